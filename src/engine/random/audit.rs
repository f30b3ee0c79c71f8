//! This module is `rules --test`, which tries a rule file on random cases. It can find a fault, and
//! never proves that there is none.
//!
//! `properties` tries what the file claims. `runs` tries what is expected of any language: a step
//! has one result, a program does not get stuck, and small steps and big steps agree.

use super::coverage::Coverage;
use super::properties::{PropertyTrial, TrialBudget, derive_random_goals, test_properties};
use super::runs::{Finding, RunTester, TestProgram};
use crate::model::{Relation, Schema};
use crate::rules::Rules;
use std::rc::Rc;

/// What testing a rule file has found.
pub struct Audit {
    /// How many programs were run.
    pub programs: usize,
    /// How many of the programs ended before any limit.
    pub ended: usize,
    /// How many goals were derived, only to see which rules can apply.
    pub goals: usize,
    /// The smallest program found of each kind.
    pub findings: Vec<(Finding, TestProgram)>,
    /// The kinds of finding that are reported, and not counted as faults.
    pub tolerated: Vec<Finding>,
    /// The rules that no derivation has used.
    pub unfired: Vec<(Relation, Rc<Schema>)>,
    pub properties: Vec<PropertyTrial>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AuditVerdict {
    NothingFound,
    Fault,
    /// No fault was found, but something that was to be tested could not be.
    Undecided,
}

/// How much testing to do.
#[derive(Clone, Copy)]
pub struct AuditBudget<'a> {
    pub programs: usize,
    /// How many cases to try for each property.
    pub cases: usize,
    /// Starts a clock for one part of the testing. The closure that it returns says whether that
    /// part may go on.
    pub start_clock: &'a dyn Fn() -> Box<dyn Fn() -> bool>,
}

/// Tests `rules` on the random cases that `seed` gives.
pub fn audit(rules: &Rules, seed: u64, budget: AuditBudget) -> Audit {
    let mut coverage = Coverage::default();
    let mut properties = Vec::new();
    if !rules.properties.is_empty() {
        let goes_on = &*(budget.start_clock)();
        let budget = TrialBudget { cases: budget.cases, goals: u64::MAX, goes_on };
        properties = test_properties(rules, &rules.properties, seed, budget, &mut coverage);
    }
    // A counterexample is what the reader needs to see, and at once.
    let is_refuted = properties.iter().any(|trial| trial.counterexample.is_some());
    let mut runs = RunTester::new(rules, &mut coverage);
    if !is_refuted {
        runs.test(seed, budget.programs, &*(budget.start_clock)());
    }
    let RunTester { programs, ended, smallest, .. } = runs;
    let mut goals = 0;
    if properties.is_empty() {
        goals =
            derive_random_goals(rules, seed, budget.cases, &*(budget.start_clock)(), &mut coverage);
    }

    // A file with properties says for itself what it claims, and labels are there to tell steps
    // apart.
    let tolerated = if !properties.is_empty() {
        vec![Finding::Nondeterministic, Finding::Stuck]
    } else if rules.has_labels() {
        vec![Finding::Nondeterministic]
    } else {
        Vec::new()
    };
    let findings = Finding::ALL
        .into_iter()
        .zip(smallest)
        .filter_map(|(finding, program)| Some((finding, program?)));
    let unfired = coverage.unfired(rules).map(|(relation, rule)| (relation, rule.schema.clone()));
    Audit {
        programs,
        ended,
        goals,
        findings: findings.collect(),
        tolerated,
        unfired: unfired.collect(),
        properties,
    }
}

impl Audit {
    pub fn verdict(&self) -> AuditVerdict {
        let is_fault = |(finding, _): &(Finding, _)| !self.tolerated.contains(finding);
        if self.findings.iter().any(is_fault)
            || self.properties.iter().any(|trial| trial.counterexample.is_some())
        {
            AuditVerdict::Fault
        } else if self.is_empty() || self.properties.iter().any(PropertyTrial::is_undecided) {
            AuditVerdict::Undecided
        } else {
            AuditVerdict::NothingFound
        }
    }

    /// Whether there was no property to try, and nothing else could be tested either.
    pub fn is_empty(&self) -> bool {
        self.properties.is_empty()
            && if self.programs > 0 { self.ended == 0 } else { self.goals == 0 }
    }

    /// The programs, goals and cases together.
    pub fn total(&self) -> usize {
        self.programs + self.goals + self.properties.iter().map(|trial| trial.tried).sum::<usize>()
    }
}
