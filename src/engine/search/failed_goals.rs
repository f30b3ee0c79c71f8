//! This module remembers the goals that have failed in one round, in a language with laws. There a
//! rule matches in many ways, and the same few sequents come up in every order.
//!
//! A goal may fail only because it needs an ancestor, which is not searched again. Such a failure
//! stands as long as that ancestor has no derivation, and is forgotten when it gets one.

use super::answer::Answer;
use super::failure::Failure;
use crate::engine::unknowns::UnknownResolver;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::frame::{Bounds, GoalFrame, GoalQuery};
use super::{DerivationSearch, Matching};
use crate::model::{Relation, Term};

/// A goal with no unknowns, in the one shape that its laws give it.
type GoalKey = (Relation, Vec<Term>);

#[derive(Default)]
pub(super) struct FailedGoals {
    /// Each goal that has failed, with the attempt that came closest if trees are recorded.
    failed: IndexMap<(GoalKey, Bounds), Option<Box<Failure>>, FxBuildHasher>,
    /// The depth of each ancestor that was needed again, with how many goals had failed before.
    assumed: Vec<(usize, usize)>,
}

impl FailedGoals {
    /// Notes that the failures from now on may rest on the goal at `depth` having no derivation.
    pub(super) fn assume(&mut self, depth: usize) {
        if self.assumed.iter().all(|(other, _)| *other != depth) {
            self.assumed.push((depth, self.failed.len()));
        }
    }
}

impl<D: Matching> DerivationSearch<'_, D> {
    pub(super) fn has_laws(&self) -> bool {
        !self.rules.signature.binders.laws.is_empty()
    }

    pub(super) fn key(&self, query: &GoalQuery) -> Option<GoalKey> {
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
        let failed = &self.round.failed_goals.failed;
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
        let has_failed = frame.answer.solutions.is_empty();
        let key = has_failed.then(|| self.key(&frame.query)).flatten();
        let FailedGoals { failed, assumed } = &mut self.round.failed_goals;
        if let Some(place) = assumed.iter().position(|(depth, _)| *depth == self.frames.len()) {
            let (_, before) = assumed.remove(place);
            if !has_failed {
                failed.truncate(before);
            }
            // What rested on this goal now rests on whatever its own failure does.
            assumed.iter_mut().for_each(|(_, other)| *other = before.min(*other));
        }
        let closest =
            || {
                frame.answer.failure.as_ref().map(|failure| {
                    Box::new(failure.resolved_by(UnknownResolver::new(&failure.known)))
                })
            };
        failed.extend(key.map(|key| ((key, frame.query.bounds), closest())));
    }
}
