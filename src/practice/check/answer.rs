//! Checking a whole answer, section by section.

use super::mistake::{Fault, Kind, Mistake};
use super::trace::Walk;
use super::tutor::Tutor;
use super::verdict::Verdict;
use crate::engine::{Outcome, Stepper, derive};
use crate::model::{Configuration, Diagnostic, Relation, Source, limits};
use crate::practice::read::answer::{Answer, Form, Heading, Section};
use crate::practice::read::legend::Legend;
use crate::practice::read::outline::Outline;
use crate::practice::read::vocabulary::Vocabulary;
use crate::rules::Rules;
use crate::syntax::Charset;
use std::sync::Arc;

pub enum Checked {
    /// With what it is: "a trace of 5 steps".
    Correct(String),
    Wrong(Mistake),
}

/// A run with no end may be left after `most` steps, if the answer says so as `trace` does.
pub fn check(
    rules: &Rules,
    start: &Configuration,
    answer: &Arc<Source>,
    charset: Charset,
    most: Option<u64>,
) -> Result<Checked, Diagnostic> {
    let words = Vocabulary::new(rules, start);
    let answer = Answer::read(answer, &words)?;
    let walk = Walk::new(Tutor { rules, printer: rules.printer(charset) }, start);
    match whole(&answer, walk, &words, most) {
        Ok(what) => Ok(Checked::Correct(what)),
        Err(Fault::Wrong(mistake)) => Ok(Checked::Wrong(mistake)),
        Err(Fault::Unreadable(error)) => Err(error),
    }
}

fn whole(
    answer: &Answer,
    mut walk: Walk,
    words: &Vocabulary,
    most: Option<u64>,
) -> Result<String, Fault> {
    let verdict = answer.verdict.as_ref().map(Verdict::read).transpose()?;
    let (last, earlier) = answer.sections.split_last().expect("an answer has a line");
    for section in earlier {
        let legend = Legend::new(words, walk.here().store.clone(), &section.definitions)?;
        walk.section(section, &legend)?;
        legend.verify_unused()?;
    }
    let legend = Legend::new(words, walk.here().store.clone(), &last.definitions)?;
    let what = if earlier.is_empty() && last.heading.is_none() && last.form == Form::Outline {
        derivation(
            &Outline::read(&last.entries, &legend, walk.tutor)?,
            walk,
            verdict.as_ref(),
            answer.ellipsis,
            most,
        )?
    } else {
        walk.section(last, &legend)?;
        walk.finish(verdict.as_ref(), answer.ellipsis, most, &legend)?
    };
    legend.verify_unused()?;
    Ok(what)
}

/// An answer that is one tree, of either relation.
fn derivation(
    outline: &Outline,
    mut walk: Walk,
    verdict: Option<&Verdict>,
    ellipsis: Option<usize>,
    most: Option<u64>,
) -> Result<String, Fault> {
    let (root, tutor) = (outline.root(), walk.tutor);
    let from = walk.arrive(&root.from, root.line)?;
    let relation = outline.relation(&from);
    let goes_no_further =
        |line| Err(Kind::NoStep.at(line, "nothing follows what this tree ends in"));
    if relation == Relation::SmallStep {
        walk.take(outline.verify_root(relation, &from)?, 1, root.line);
        ellipsis.filter(|_| !walk.can_step()).map_or(Ok(()), goes_no_further)?;
        verdict.map(|own| walk.finish(Some(own), None, most, outline.legend)).transpose()?;
        return Ok("a small-step derivation".into());
    }
    let derived =
        root.to.is_none().then(|| derive(tutor.rules, &from, Some(limits::DERIVATION_NODES)));
    let (outcome, end) = match derived.map(|derived| (derived.outcome, derived.tree)) {
        None | Some((Outcome::Final, _)) => (Outcome::Final, outline.verify_root(relation, &from)?),
        Some((Outcome::Limit(_), _)) => {
            let reason = "a limit proves nothing: this goal is left open, and may have a result";
            return Err(Kind::StoppedEarly.at(root.line, reason).into());
        }
        Some((outcome, attempt)) => outline.compare(&attempt).map(|()| (outcome, from))?,
    };
    ellipsis
        .filter(|_| !matches!(outcome, Outcome::Diverges(_)))
        .map_or(Ok(()), goes_no_further)?;
    if let Some(verdict) = verdict {
        verdict.verify(&outcome, &end, tutor, outline.legend)?;
        if verdict.steps.is_some() {
            return Err(Kind::WrongCount
                .at(verdict.entry.line, "a big-step derivation takes no steps")
                .into());
        }
    }
    Ok(match outcome {
        Outcome::Final => "a big-step derivation".into(),
        _ => format!("the program has no derivation ({})", outcome.name()),
    })
}

impl Walk<'_> {
    /// Some rows of a trace, or the tree of one step.
    fn section(&mut self, section: &Section, legend: &Legend) -> Result<(), Fault> {
        self.tutor.rules.require(Relation::SmallStep)?;
        section.heading.map_or(Ok(()), |heading| self.heading(heading, section))?;
        if section.form == Form::Trace {
            return section.entries.iter().try_for_each(|entry| self.row(entry, legend));
        }
        if section.entries.is_empty() {
            return Ok(());
        }
        let outline = Outline::read(&section.entries, legend, self.tutor)?;
        let root = outline.root();
        let from = self.arrive(&root.from, root.line)?;
        if let Some(heading) = section.heading.filter(|_| root.to.is_none())
            && let Outcome::Stuck(failure) = Stepper::new(self.tutor.rules).ending(&from)
            && !self.can_step()
        {
            if heading.is_taken {
                return Err(Kind::NoStep.at(heading.line, "there is no such step").into());
            }
            return outline.compare(&failure.tree);
        }
        self.take(outline.verify_root(Relation::SmallStep, &from)?, 1, root.line);
        Ok(())
    }

    fn can_step(&self) -> bool {
        matches!(Stepper::new(self.tutor.rules).first(self.here()), Ok(Some(_)))
    }

    fn heading(
        &self,
        Heading { line, step, is_taken }: Heading,
        section: &Section,
    ) -> Result<(), Mistake> {
        if !step.checked_sub(1).is_some_and(|before| self.has_taken(before)) {
            let mistake = Kind::WrongCount.at(line, format!("step {step} does not come next"));
            return Err(mistake.corrected(format!("the same, numbered {}", self.steps + 1)));
        }
        match is_taken {
            true if section.entries.is_empty() => {
                Err(Kind::NoStep.at(line, "no step stands under this heading"))
            }
            false if self.can_step() => {
                Err(Kind::StoppedEarly.at(line, format!("there is a step {step}")))
            }
            _ => Ok(()),
        }
    }
}
