//! Moves in a classic language. It has no unknowns, so a premise is posed only once those before it
//! have their results.

use super::construction::{Construction, Node, Objection, Progress};
use crate::engine::{self, Attempt};
use crate::model::{Configuration, Judgement};
use crate::practice::check::tutor::Tutor;
use crate::rules::Rule;

impl Construction {
    /// Applies `rule` to an open goal, and passes any result down the tree.
    pub(super) fn attempt(
        &mut self,
        tutor: Tutor,
        mut at: usize,
        rule: &Rule,
    ) -> Result<(), Objection> {
        let mut result = self.advance(tutor, at, rule).map_err(Objection::Said)?;
        while let Some(found) = result {
            let Some(below) = (0..at).rfind(|own| self.nodes[*own].depth < self.nodes[at].depth)
            else {
                return match &self.target {
                    Some(target) if *target != found => Err(Objection::Said(leads_elsewhere(rule))),
                    _ => Ok(()),
                };
            };
            let Progress::Attempted(node, ..) = &self.nodes[below].progress else {
                unreachable!("a node with a premise has a rule")
            };
            let rule = tutor.rules.named(self.nodes[below].goal.relation, node.name());
            result = self
                .advance(tutor, below, rule.expect("it was applied"))
                .map_err(Objection::Said)?;
            at = below;
        }
        Ok(())
    }

    /// Follows the rule as far as its premises have results. Gives its own, if it comes to that.
    fn advance(
        &mut self,
        tutor: Tutor,
        at: usize,
        rule: &Rule,
    ) -> Result<Option<Configuration>, String> {
        let goal = self.nodes[at].goal.from.configuration();
        let mut attempt =
            Attempt::new(tutor.rules, rule, &goal).ok_or_else(|| tutor.misfit(rule, &goal))?;
        let mut premises = self.premises(at).into_iter();
        let result = loop {
            let (relation, premise) = match attempt.advance() {
                engine::Progress::Concludes(result) => break Some(result),
                engine::Progress::Fails(cause) => return Err(tutor.failing(&attempt, cause)),
                engine::Progress::Needs(relation, premise) => (relation, premise),
                engine::Progress::Offers(_) => unreachable!("a classic rule matches in one way"),
            };
            let Some(Progress::Attempted(.., Some(result))) =
                premises.next().map(|own| &self.nodes[own].progress)
            else {
                let new =
                    Node::open(self.nodes[at].depth + 1, tutor.rules.goal(relation, &premise));
                self.nodes.insert(self.branch(at).end, new);
                break None;
            };
            if !attempt.supply(result) {
                return Err(tutor.unwanted(
                    &attempt,
                    &tutor.subject(premise.term.as_ref()),
                    result,
                ));
            }
        };
        let (node, written) = (&mut self.nodes[at], rule.schema.conclusion.to.as_ref());
        let to = written.zip(result.as_ref()).map(|(written, result)| written.filled(result));
        node.goal = Judgement { to, ..node.goal.clone() };
        node.progress =
            Progress::Attempted(attempt.node(), attempt.line() as u8 + 1, result.clone());
        Ok(result)
    }
}

pub(super) fn leads_elsewhere(rule: &Rule) -> String {
    format!("{} applies too, but it leads to another configuration", rule.schema.name)
}
