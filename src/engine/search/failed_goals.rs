//! This module remembers the goals that have failed in one round, in a language with laws. There a
//! rule matches in many ways, and the same few sequents come up in every order.
//!
//! A goal may fail only because it needs an ancestor, which is not searched again. Such a failure
//! stands as long as that ancestor has no derivation, and is forgotten when it gets one.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::failure::Failure;
use super::frame::Bounds;
use crate::model::{Relation, Term};

/// A goal with no unknowns, in the one shape that its laws give it.
pub(super) type GoalKey = (Relation, Vec<Term>);

#[derive(Default)]
pub(super) struct FailedGoals {
    /// Each goal that has failed, with the attempt that came closest if trees are recorded.
    pub closest: IndexMap<(GoalKey, Bounds), Option<Box<Failure>>, FxBuildHasher>,
    /// The depth of each ancestor that was needed again, with how many goals had failed before.
    assumed: Vec<(usize, usize)>,
}

impl FailedGoals {
    /// Notes that the failures from now on may rest on the goal at `depth` having no derivation.
    pub fn assume(&mut self, depth: usize) {
        if self.assumed.iter().all(|(other, _)| *other != depth) {
            self.assumed.push((depth, self.closest.len()));
        }
    }

    /// Ends the assumption about the goal at `depth`, whose search is over for now.
    pub fn discharge(&mut self, depth: usize, is_derived: bool) {
        let Some(place) = self.assumed.iter().position(|(other, _)| *other == depth) else {
            return;
        };
        let (_, before) = self.assumed.remove(place);
        if is_derived {
            self.closest.truncate(before);
        }
        // What rested on this goal now rests on whatever its own failure does.
        self.assumed.iter_mut().for_each(|(_, other)| *other = before.min(*other));
    }
}
