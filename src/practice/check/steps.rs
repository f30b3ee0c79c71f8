//! Checking one line of a trace against the transition function.

use super::mistake::{Fault, Kind};
use super::obstacle::{Obstacle, Place};
use super::tutor::Tutor;
use crate::engine::{Attempt, Cause, Graph, Progress, Step, Stepper};
use crate::model::{Configuration, Derivation, Relation, Term, plural};
use crate::practice::build::Absence;
use crate::practice::read::vocabulary::same_name;
use crate::practice::read::written::Written;
use crate::practice::subterms::differing;

/// How far to look for a line that is right but comes too soon.
const NEARBY: usize = 500;

impl Tutor<'_> {
    /// The step that `written` is, by the rules `names` if any are given.
    pub fn step(
        &self,
        from: &Configuration,
        written: &Written,
        names: &[&str],
        line: usize,
    ) -> Result<Step, Fault> {
        let mut stepper = Stepper::new(self.rules);
        let is_it = |step: &Step| {
            written.is(&step.to, from.store()) && written.has_label(step.label.as_ref())
        };
        let first = stepper.first(from);
        if let Ok(Some(step)) = &first
            && is_it(step)
            && is_by(step, names)
        {
            return Ok(step.clone());
        }
        let successors = stepper.successors(from);
        let steps = successors.as_deref().unwrap_or_default();
        if let Some(step) = steps.iter().find(|step| is_it(step) && is_by(step, names)) {
            return Ok(step.clone());
        }
        let other = |names: &[&str]| self.other_step(from, written, &|step| is_by(step, names));
        let absence = match other(names) {
            Ok(step) => return Ok(step),
            Err(absence) => absence,
        };
        let may_be_it = |step: &Step| {
            let is_open = step.to.parts().any(Term::is_open);
            is_it(step) || is_open || self.is_but_for_fresh_names(from, &step.to, written)
        };
        match successors {
            _ if self.unknown_rule(names).is_some() => {}
            Err(limit) => return Err(Fault::at_limit(line, "whether this is a step", limit)),
            Ok(_) if absence == Absence::Unsettled && steps.iter().any(may_be_it) => {
                let reason = "no derivation of this step was found, but there are too many to try";
                return Err(Fault::undecided(line, reason));
            }
            Ok(_) => {}
        }
        let unnamed = || (!names.is_empty()).then(|| other(&[]).ok())?;
        let listed = first.iter().flatten().chain(steps).find(|step| is_it(step));
        if let Some(step) = &listed.cloned().or_else(unnamed) {
            let mistake = Kind::WrongRule.at(line, self.misnamed(step, from, names));
            return Err(mistake.corrected(self.row(step)).into());
        } else if successors.is_err()
            && let Some(reason) = self.unknown_rule(names)
        {
            return Err(Kind::WrongRule.at(line, reason).into());
        }
        let Some(nearest) = steps.iter().min_by_key(|step| distance(&step.to, written)) else {
            return Err(match stepper.ending(from).reason(self.printer) {
                None => Kind::NoStep.at(line, "the line before is final, so the run is over"),
                Some(why) => {
                    Kind::SideCondition.at(line, format!("the line before takes no step: {why}"))
                }
            }
            .into());
        };
        let (kind, reason) = self.diagnosis(from, nearest, written);
        Err(kind.at(line, reason).corrected(self.row(nearest)).into())
    }

    /// The step as a line of a trace.
    pub fn row(&self, step: &Step) -> String {
        let name = |node: &Derivation| self.printer.rule_name(node.name()).to_string();
        let names: Vec<_> = step.derivation.nodes().map(name).collect();
        let arrow = self.printer.transition(step.label.as_ref());
        format!("{arrow} {}   by {}", self.printer.configuration(&step.to, None), names.join(", "))
    }

    /// What is wrong with `written`, which is no step, and is nearest to `step`.
    fn diagnosis(&self, from: &Configuration, step: &Step, written: &Written) -> (Kind, String) {
        let (redex, own) = (step.redex(), written.configuration(from.store()));
        if written.is(from, from.store()) {
            let reason = "this is the line before again, and a step changes something";
            return (Kind::NoStep, reason.into());
        }
        if let Some(slip) =
            self.slip(from, step, written).or_else(|| self.early_substitution(from, written))
        {
            return slip;
        }
        let is_declared = self.rules.declared.is_some();
        if written.has_term(step.to.term.as_ref()) && !is_declared {
            return self.difference(redex, from, &step.to, written);
        }
        if let Some(reason) =
            (!is_declared).then(|| self.unconditionally(from, step, &own)).flatten()
        {
            return (Kind::SideCondition, reason);
        }
        if let Some(count) = self.steps_to(from, written).filter(|count| *count > 1) {
            let (subject, name) = (self.subject(redex.conclusion.subject()), redex.name());
            let reason = format!(
                "this takes {count} steps, and one step rewrites only {subject}, by {name}"
            );
            return (Kind::TwoSteps, reason);
        }
        if is_declared {
            return self.departure(from, step, written);
        }
        let Some(obstacle) = self.elsewhere(from, &own) else {
            return self.difference(redex, from, &step.to, written);
        };
        let lead = match obstacle.place() {
            Some(Place::Left) => "the right operand steps before the left, but ",
            _ => "",
        };
        (Kind::WrongOrder, format!("{lead}{}", self.explain(&obstacle)))
    }

    /// How many steps lead to `written`, if a few do.
    fn steps_to(&self, from: &Configuration, written: &Written) -> Option<usize> {
        let graph = Graph::explore(self.rules, from, Some(NEARBY), &mut |_| {});
        let node =
            graph.nodes.iter().position(|node| written.is(&node.configuration, from.store()))?;
        Some(graph.path_to(node).len() - 1)
    }

    /// The rule that would give `own` if its side condition held.
    fn unconditionally(
        &self,
        from: &Configuration,
        step: &Step,
        own: &Configuration,
    ) -> Option<String> {
        let (path, term) = (step.derivation.focus().0, from.term.as_ref()?);
        let redex = Configuration::new(term.at(&path)?.clone(), from.store().clone());
        self.rules.for_goal(Relation::SMALL_STEP, &redex).into_iter().find_map(|rule| {
            let mut attempt = Attempt::new(self.rules, rule, &redex)?;
            let Progress::Fails(Cause::False) = attempt.advance() else { return None };
            let reason = self.failing(&attempt, Cause::False);
            attempt.waive()?;
            let Progress::Concludes(to) = attempt.advance() else { return None };
            (to.term.map(|new| term.replaced(&path, new)) == own.term).then_some(reason)
        })
    }

    /// Why the step may not happen where the student took it.
    fn elsewhere(&self, from: &Configuration, own: &Configuration) -> Option<Obstacle<'_>> {
        let (before, after) = from.term.as_ref().zip(own.term.as_ref())?;
        let path = differing(before, after).0;
        (1..=path.len()).rev().take(4).find_map(|depth| {
            let part = Configuration::new(before.at(&path[..depth])?.clone(), from.store().clone());
            let graph = Graph::explore(self.rules, &part, Some(NEARBY / 10), &mut |_| {});
            graph
                .nodes
                .iter()
                .find(|node| node.configuration.term.as_ref() == after.at(&path[..depth]))?;
            Obstacle::around(self.rules, from, &path[..depth])
        })
    }

    /// Says which of these names is no small-step rule, if one is none.
    pub fn unknown_rule(&self, names: &[&str]) -> Option<String> {
        let name = names.iter().find(|name| self.rules.step_rule(name).is_none())?;
        Some(self.no_such_rule(Relation::SMALL_STEP, name))
    }

    /// Why `names` are not the rules of `step`.
    fn misnamed(&self, step: &Step, from: &Configuration, names: &[&str]) -> String {
        self.unknown_rule(names).or_else(|| self.unused_rule(step, from, names)).unwrap_or_else(
            || {
                let count = plural(step.derivation.size(), "rule");
                format!("this step uses {count}; list them from the root, or name only the axiom")
            },
        )
    }

    /// Why the first of `names` that `step` does not use is not the rule for its place.
    fn unused_rule(&self, step: &Step, from: &Configuration, names: &[&str]) -> Option<String> {
        let nodes: Vec<_> = step.derivation.nodes().collect();
        let is_used = |name: &str| nodes.iter().any(|node| same_name(node.name(), name));
        let place = names.iter().position(|name| !is_used(name))?;
        let node = if names.len() == nodes.len() { nodes[place] } else { step.redex() };
        if self.rules.declared.is_some() {
            return self.why_not_for(names[place], &node.conclusion);
        }
        let side = &node.conclusion.from;
        let store = side.store().unwrap_or(from.store());
        let goal = Configuration::new(side.term.clone()?, store.clone());
        let rule = self.rules.named(Relation::SMALL_STEP, names[place])?;
        let applies = || format!("{} would give another configuration", rule.schema.name);
        Some(self.why_not(rule, &goal).unwrap_or_else(applies))
    }
}

/// The size of the subterms in which they differ. A bare store is near to anything.
fn distance(right: &Configuration, written: &Written) -> u32 {
    let Some((right, own)) = right.term.as_ref().zip(written.term()) else { return 0 };
    differing(right, own).1.iter().map(|part| part.size()).sum()
}

/// Courses list every rule from the root or from the axiom, or name just one of those two.
fn is_by(step: &Step, names: &[&str]) -> bool {
    let used: Vec<_> = step.derivation.nodes().map(Derivation::name).collect();
    let agree = |names: &mut dyn Iterator<Item = &&str>| {
        names.zip(&used).all(|(name, own)| same_name(name, own))
    };
    match names {
        [] => true,
        [only] => same_name(only, used[0]) || same_name(only, step.redex().name()),
        _ => {
            names.len() == used.len()
                && (agree(&mut names.iter()) || agree(&mut names.iter().rev()))
        }
    }
}
