//! This module keeps a search with unknowns from doing a goal again: one that is under way further
//! down the tree, or, in a language with laws, one that has failed.

use super::answer::Answer;
use super::failed_goals::GoalKey;
use super::failure::Failure;
use super::frame::{GoalFrame, GoalQuery};
use super::{DerivationSearch, Matching};
use crate::engine::unknowns::UnknownResolver;
use crate::model::Term;
use crate::rules::Rule;

/// A premise is compared with this many of the goals that it is above, to find a circular proof.
const NEAREST: usize = 32;

impl<D: Matching> DerivationSearch<'_, D> {
    pub(super) fn has_laws(&self) -> bool {
        !self.rules.signature.binders.laws.is_empty()
    }

    fn key(&self, query: &GoalQuery) -> Option<GoalKey> {
        let laws = &self.rules.signature.binders.laws;
        let canonical = |part: &Term| {
            let part = query.known.resolved(part);
            self.inference_context().charge(u64::from(part.size()) / 8);
            (!part.is_open()).then(|| laws.canonical(&part))
        };
        Some((query.relation?, query.goal.parts().map(canonical).collect::<Option<_>>()?))
    }

    /// Returns the empty answer of `query`, if it has failed before.
    pub(super) fn earlier_failure(&self, query: &GoalQuery) -> Option<Answer> {
        let failed = &self.round.failed_goals.closest;
        if failed.is_empty() || self.round.deepest.is_some() {
            return None;
        }
        let mut failure = failed.get(&(self.key(query)?, query.bounds))?.clone();
        if let Some(failure) = &mut failure {
            failure.known = query.known.clone();
        }
        Some(Answer { failure, ..Answer::default() })
    }

    /// Notes how the work on `frame` has ended for now.
    pub(super) fn note_outcome(&mut self, frame: &GoalFrame) {
        let is_derived = !frame.answer.solutions.is_empty();
        self.round.failed_goals.discharge(self.frames.len(), is_derived);
        if !is_derived && let Some(key) = self.key(&frame.query) {
            let resolved = |failure: &Failure| {
                Box::new(failure.resolved_by(UnknownResolver::new(&failure.known)))
            };
            let closest = frame.answer.failure.as_deref().map(resolved);
            self.round.failed_goals.closest.insert((key, frame.query.bounds), closest);
        }
    }

    /// Tells whether `premise` of `frame` is a goal that is under way. Whatever would prove a goal
    /// above itself proves it in the first place.
    pub(super) fn comes_round(
        &mut self,
        frame: &GoalFrame,
        rule: &Rule,
        premise: &GoalQuery,
    ) -> bool {
        let is_whole = premise
            .relation
            .and_then(|relation| self.rules.notation.layout(relation))
            .is_some_and(|layout| layout.places.len() == premise.goal.parts().count());
        let key = (is_whole && self.has_laws()).then(|| self.key(premise)).flatten();
        let size =
            |query: &GoalQuery| query.goal.parts().map(Term::size).fold(0, u32::saturating_add);
        let is_same = |ancestor: &GoalQuery| {
            ancestor.relation == premise.relation
                && (ancestor.goal == premise.goal
                    || key.is_some()
                        && size(ancestor) == size(premise)
                        && self.key(ancestor) == key)
        };
        let depth = if is_same(&frame.query) && (is_whole || rule.passes_results_on()) {
            Some(self.frames.len())
        } else {
            let mut depths = (0..self.frames.len()).rev().take(if is_whole { NEAREST } else { 0 });
            depths.find(|depth| is_same(&self.frames[*depth].query))
        };
        if self.has_laws()
            && let Some(depth) = depth
        {
            self.round.failed_goals.assume(depth);
        }
        depth.is_some()
    }
}
