//! Checking one line of a trace against the transition function.

use super::mistake::{Kind, Mistake};
use super::tutor::{Tutor, differing};
use crate::engine::{Attempt, Graph, Need, Outcome, Step, Stepper};
use crate::model::{Configuration, Derivation, Relation};
use crate::practice::read::legend::Written;
use crate::practice::read::vocabulary::same_name;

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
    ) -> Result<Step, Mistake> {
        let mut stepper = Stepper::new(self.rules);
        let is_it = |step: &Step| written.is(&step.to, &from.store);
        if let Some(step) =
            stepper.first(from).ok().flatten().filter(|step| is_it(step) && is_by(step, names))
        {
            return Ok(step);
        }
        let steps = stepper.successors(from).unwrap_or_default();
        if let Some(step) = steps.iter().find(|step| is_it(step) && is_by(step, names)) {
            return Ok(step.clone());
        }
        if let Some(step) = steps.iter().find(|step| is_it(step)) {
            return Err(Kind::WrongRule
                .at(line, self.misnamed(step, from, names))
                .corrected(self.row(step)));
        }
        let distance = |step: &&Step| {
            step.to.term.as_ref().zip(written.term()).map_or(0, |(right, own)| {
                differing(right, own).1.iter().map(|part| part.size()).sum()
            })
        };
        let Some(nearest) = steps.iter().min_by_key(distance) else {
            return Err(match stepper.ending(from) {
                Outcome::Final => {
                    Kind::NoStep.at(line, "the line before is final, so the run is over")
                }
                other => Kind::SideCondition.at(
                    line,
                    format!(
                        "the line before takes no step: {}",
                        other.reason(self.printer).unwrap_or_default()
                    ),
                ),
            });
        };
        let (kind, reason) = self.diagnosis(from, nearest, written);
        Err(kind.at(line, reason).corrected(self.row(nearest)))
    }

    /// The step as a line of a trace.
    pub fn row(&self, step: &Step) -> String {
        let names: Vec<_> = step.derivation.nodes().map(Derivation::name).collect();
        let arrow = self.printer.notation.small_step.spellings()[self.printer.charset.pick(0, 1)];
        format!("{arrow} {}   by {}", self.printer.configuration(&step.to, None), names.join(", "))
    }

    fn diagnosis(&self, from: &Configuration, step: &Step, written: &Written) -> (Kind, String) {
        let (redex, own) = (step.redex(), written.configuration(&from.store));
        let subject = redex.conclusion.subject().map(|term| self.quoted(term)).unwrap_or_default();
        if written.is(from, &from.store) {
            return (
                Kind::NoStep,
                "this is the line before again, and a step changes something".into(),
            );
        }
        if written.has_term(step.to.term.as_ref()) {
            return self.difference(redex, from, &step.to, written);
        }
        if let Some(reason) = self.unconditionally(from, step, &own) {
            return (Kind::SideCondition, reason);
        }
        let graph = Graph::explore(self.rules, from, Some(NEARBY), &mut |_| {});
        if let Some(node) =
            graph.nodes.iter().position(|node| written.is(&node.configuration, &from.store))
        {
            let count = graph.path_to(node).len() - 1;
            return (
                Kind::TwoSteps,
                format!(
                    "this takes {count} steps, and one step rewrites only {subject}, by {}",
                    redex.name()
                ),
            );
        }
        self.elsewhere(from, &own).map_or_else(
            || self.difference(redex, from, &step.to, written),
            |reason| (Kind::WrongOrder, reason),
        )
    }

    /// The rule that would give `own` if its side condition held.
    fn unconditionally(
        &self,
        from: &Configuration,
        step: &Step,
        own: &Configuration,
    ) -> Option<String> {
        let (path, term) = (step.derivation.focus().0, from.term.as_ref()?);
        let redex = Configuration::new(term.at(&path)?.clone(), from.store.clone());
        self.rules.for_goal(Relation::SmallStep, &redex).into_iter().find_map(|rule| {
            let mut attempt = Attempt::new(self.rules, rule, &redex)?;
            let Need::Fails(None) = attempt.advance() else { return None };
            let reason = self.failing(&attempt, None);
            attempt.line += 1;
            let Need::Nothing(to) = attempt.advance() else { return None };
            (to.term.map(|new| term.replaced(&path, new)) == own.term).then_some(reason)
        })
    }

    /// Why the step may not happen where the student took it.
    fn elsewhere(&self, from: &Configuration, own: &Configuration) -> Option<String> {
        let (before, after) = from.term.as_ref().zip(own.term.as_ref())?;
        let path = differing(before, after).0;
        (1..=path.len()).rev().take(4).find_map(|depth| {
            let part = Configuration::new(before.at(&path[..depth])?.clone(), from.store.clone());
            let graph = Graph::explore(self.rules, &part, Some(NEARBY / 10), &mut |_| {});
            graph
                .nodes
                .iter()
                .find(|node| node.configuration.term.as_ref() == after.at(&path[..depth]))?;
            let reason = self.blocked(from, &path[..depth])?;
            let is_right_first = reason.contains("on the left");
            Some(if is_right_first {
                format!("the right operand steps before the left, but {reason}")
            } else {
                reason
            })
        })
    }

    /// Says which of these names is no small-step rule, if one is none.
    pub fn unknown_rule(&self, names: &[&str]) -> Option<String> {
        let name =
            names.iter().find(|name| self.rules.named(Relation::SmallStep, name).is_none())?;
        Some(format!("{} has no small-step rule called {name}", self.rules.name))
    }

    pub fn wrong_arrow(&self, relation: Relation, line: usize) -> Mistake {
        let arrow =
            self.rules.notation.arrow(relation).spellings()[self.printer.charset.pick(0, 1)];
        let reason = format!(
            "this is a {} judgement, which {} writes with `{arrow}`",
            relation.name(),
            self.rules.name
        );
        Kind::WrongArrow.at(line, reason)
    }

    fn misnamed(&self, step: &Step, from: &Configuration, names: &[&str]) -> String {
        if let Some(unknown) = self.unknown_rule(names) {
            return unknown;
        }
        let nodes: Vec<_> = step.derivation.nodes().collect();
        let is_used = |name: &&&str| nodes.iter().any(|node| same_name(node.name(), name));
        let why =
            names.iter().enumerate().find(|(_, name)| !is_used(name)).and_then(|(place, name)| {
                let node = if names.len() == nodes.len() { nodes[place] } else { step.redex() };
                let store = node
                    .conclusion
                    .from()?
                    .store
                    .as_ref()
                    .and_then(|store| store.as_store())
                    .unwrap_or(&from.store);
                let goal = Configuration::new(node.conclusion.subject()?.clone(), store.clone());
                let rule = self.rules.named(Relation::SmallStep, name)?;
                Some(self.why_not(rule, &goal).unwrap_or_else(|| {
                    format!("{} would give another configuration", rule.schema.name)
                }))
            });
        why.unwrap_or_else(|| {
            format!(
                "this step uses {}; list them from the root, or name only the axiom",
                crate::model::plural(nodes.len(), "rule")
            )
        })
    }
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
