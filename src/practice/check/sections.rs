//! Checking one section of a trace: some rows, or the tree of one step under its heading.

use super::mistake::{Fault, Kind};
use super::trace::TraceChecker;
use super::trees::TreeChecker;
use crate::engine::{Failure, Outcome, Stepper};
use crate::model::Relation;
use crate::practice::read::answer::{Heading, HeadingKind, Section};
use crate::practice::read::form::Form;
use crate::practice::read::legend::Legend;

impl TraceChecker<'_> {
    pub fn section(&mut self, section: &Section, legend: &Legend) -> Result<(), Fault> {
        self.tutor.rules.require(Relation::SMALL_STEP)?;
        if let Some(heading) = section.heading {
            self.heading(heading, section.entries.is_empty())?;
        }
        match section.form {
            Form::Trace => section.entries.iter().try_for_each(|entry| self.row(entry, legend)),
            Form::Outline if section.entries.is_empty() => Ok(()),
            Form::Outline => {
                self.tree(&TreeChecker::new(&section.entries, legend, self.tutor)?, section.heading)
            }
        }
    }

    /// The derivation of the next step, or the attempt at one where the run is stuck.
    fn tree(&mut self, tree: &TreeChecker, heading: Option<Heading>) -> Result<(), Fault> {
        let root = tree.outline.root();
        self.omissions.leave_unnamed(tree.outline.unnamed());
        let from = self.arrive(&root.from, root.line)?;
        if let Some(heading) = heading.filter(|_| root.to.is_none())
            && let Some(failure) = self.failure(root.line)?
        {
            return match heading.kind {
                HeadingKind::Step => {
                    Err(Kind::NoStep.at(heading.line, "there is no such step").into())
                }
                HeadingKind::NoStep => tree.compare(&failure.tree),
            };
        }
        self.take(tree.verify_root(Relation::SMALL_STEP, &from)?, 1, root.line);
        Ok(())
    }

    /// Why the run is stuck where the trace is, if it is.
    pub fn failure(&self, line: usize) -> Result<Option<Failure>, Fault> {
        let at_limit = |limit| Fault::at_limit(line, "whether the run goes on", limit);
        if self.has_step().map_err(at_limit)? {
            return Ok(None);
        }
        match Stepper::new(self.tutor.rules).ending(self.here()) {
            Outcome::Stuck(failure) => Ok(Some(failure)),
            Outcome::Limit(limit) => Err(at_limit(limit)),
            _ => Ok(None),
        }
    }

    pub fn heading(&self, heading: Heading, is_empty: bool) -> Result<(), Fault> {
        let Heading { line, step, kind } = heading;
        if step == 0 || !self.has_taken(step - 1, line)? {
            let mistake = Kind::WrongCount.at(line, format!("step {step} does not come next"));
            return Err(mistake.corrected(format!("the same, numbered {}", self.steps + 1)).into());
        }
        match kind {
            HeadingKind::Step if is_empty => {
                Err(Kind::NoStep.at(line, "no step stands under this heading").into())
            }
            HeadingKind::NoStep if self.has_step() == Ok(true) => {
                Err(Kind::StoppedEarly.at(line, format!("there is a step {step}")).into())
            }
            _ => Ok(()),
        }
    }
}
