//! This module keeps track of which rules the random cases of a test have used.

use crate::model::{Derivation, Relation, Schema};
use crate::rules::{Rule, Rules};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;
use std::rc::Rc;

/// The rules that some derivation has used.
#[derive(Default)]
pub(super) struct Coverage(FxHashSet<*const Schema>);

impl Coverage {
    pub fn note(&mut self, tree: &Derivation) {
        self.0.extend(
            tree.nodes()
                .filter_map(|node| node.rule.as_ref().map(|rule| Rc::as_ptr(rule.written()))),
        );
    }

    /// Returns a number that is the same for the same set of rules.
    pub fn digest(&self) -> u64 {
        self.0.iter().map(|rule| FxBuildHasher.hash_one(rule)).fold(0, u64::wrapping_add)
    }

    pub fn has(&self, rule: &Rule) -> bool {
        self.0.contains(&Rc::as_ptr(&rule.schema))
    }

    /// The rules that no derivation has used. An equation of a function is in no tree, and so is
    /// left out.
    pub fn unfired<'r>(&self, rules: &'r Rules) -> impl Iterator<Item = (Relation, &'r Rule)> {
        let all = rules
            .judgements()
            .flat_map(|system| system.rules.iter().map(|rule| (system.relation, rule)));
        all.filter(|(_, rule)| !self.has(rule))
    }
}
