//! This module gives a test the programs of `use_chains`, and shares the effort between those and
//! the ordinary cases by counting the tries that each kind has taken.

use super::backward::BackwardGenerator;
use super::roles::RuleRoles;
use super::use_chains::grow_with_uses;
use crate::model::{Relation, Term};
use crate::rules::{Property, Rules, Start};

/// The size that the backward generator takes its fuel from, for a whole program.
const FUELLED_SIZE: u32 = 30;
/// For each of the first so many tries that ordinary cases take, these get `EARLY_SHARE` tries.
const EARLY_TRIES: u64 = 30_000;
const EARLY_SHARE: u64 = 3;
/// After that, they get one try for so many.
const LATE_TRIES_PER_TRY: u64 = 4;
/// A slow ordinary case is made up for over several rounds, with this many cases in each.
const MOST_CASES_AT_ONCE: usize = 4;

/// Generates programs that use what they define, for each judgement that has variables.
pub(super) struct UseGenerator<'r> {
    backward: BackwardGenerator<'r>,
    roles: Vec<RuleRoles<'r>>,
}

impl<'r> UseGenerator<'r> {
    pub fn new(rules: &'r Rules, seed: u64) -> UseGenerator<'r> {
        // With the same seed, these cases would repeat the choices of the ordinary ones.
        let other_seed = !seed;
        let roles = rules.judgements().filter_map(|system| RuleRoles::of(rules, system.relation));
        UseGenerator { backward: BackwardGenerator::new(rules, other_seed), roles: roles.collect() }
    }

    pub fn has_variables(&self, relation: Relation) -> bool {
        self.roles.iter().any(|roles| roles.relation == relation)
    }

    /// Whether a premise of `property` is of a judgement that has variables.
    pub fn serves(&self, property: &Property) -> bool {
        let mut premises = property.premises.iter().filter_map(|line| line.judgement());
        premises.any(|premise| self.has_variables(premise.relation))
    }

    /// The cases that are due, now that the ordinary ones have taken `spent` tries in all. The two
    /// kinds share the effort by that count and not by the clock, so that a seed gives one report.
    pub fn cases_after(&mut self, property: &Property, spent: u64) -> Vec<Vec<Term>> {
        let early = spent.min(EARLY_TRIES);
        let allowed = EARLY_SHARE * early + (spent - early) / LATE_TRIES_PER_TRY;
        let mut cases = Vec::new();
        for _ in 0..MOST_CASES_AT_ONCE {
            if self.backward.spent < allowed {
                cases.extend(self.case(property));
            }
        }
        cases
    }

    fn case(&mut self, property: &Property) -> Option<Vec<Term>> {
        self.backward.case_grown_by(property, FUELLED_SIZE, &|backward, goal, partial| {
            grow_with_uses(backward, &self.roles, goal, partial)
        })
    }

    /// Does what [`BackwardGenerator::program`] does, with such a program.
    pub fn program(&mut self, start: &Start) -> Option<Term> {
        self.backward.program_grown_by(start, FUELLED_SIZE, &|backward, goal, partial| {
            grow_with_uses(backward, &self.roles, goal, partial)
        })
    }
}
