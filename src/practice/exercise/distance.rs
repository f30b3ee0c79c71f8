//! How far a program is from the exercise that was asked for.

use super::classic;
use crate::engine::{Outcome, Stepper};
use crate::model::{Configuration, Diagnostic, Int, Op, Relation, Store, Term};
use crate::rules::{Rule, Rules};
use std::ops::RangeInclusive;

/// What a missed requirement costs, and what a point of bad taste does.
const FAULT: u64 = 6;
const PENALTY: u64 = 4;

pub struct Requirements {
    pub seed: u64,
    pub count: usize,
    pub steps: RangeInclusive<u64>,
    /// The rules that each run must use.
    pub using: Vec<String>,
}

/// A configuration that has a term.
#[derive(Clone)]
pub struct Program {
    pub term: Term,
    pub store: Store,
}

impl Program {
    pub fn start(&self) -> Configuration {
        Configuration::new(self.term.clone(), self.store.clone())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Distance {
    /// For the requirements that it misses.
    pub faults: u64,
    /// For what a teacher would not write.
    pub penalty: u64,
}

impl Distance {
    pub fn total(self) -> u64 {
        self.faults + PENALTY * self.penalty
    }
}

pub struct Scorer<'a> {
    rules: &'a Rules,
    steps: RangeInclusive<u64>,
    pub using: Vec<&'a Rule>,
    /// The constructs that those rules are about.
    wanted: Vec<Op>,
    /// The programs on the sheet so far, which are not to come again.
    pub earlier: Vec<Term>,
    /// The steps that it has taken.
    pub work: u64,
}

/// What a trial run of a program shows.
struct Trial {
    steps: u64,
    ends: bool,
    /// How many of the rules asked for it does not use.
    missing: usize,
    /// How often a loop goes round.
    turns: u32,
    has_large_numbers: bool,
}

impl<'a> Scorer<'a> {
    pub fn new(rules: &'a Rules, requirements: &Requirements) -> Result<Scorer<'a>, Diagnostic> {
        let system = rules.require(Relation::SMALL_STEP)?;
        let rule = |name: &String| {
            rules.named(Relation::SMALL_STEP, name.trim()).ok_or_else(|| {
                let names: Vec<_> =
                    system.rules.iter().map(|own| own.schema.name.as_str()).collect();
                Diagnostic::new(format!("{} has no small-step rule called {name}", rules.name))
                    .hint(format!("its rules are {}", names.join(", ")))
            })
        };
        let using = requirements.using.iter().map(rule).collect::<Result<Vec<_>, _>>()?;
        let subjects = using.iter().filter_map(|rule| rule.schema.conclusion.subject());
        let wanted = subjects.flat_map(Term::subterms).filter_map(Term::op).collect();
        let steps = requirements.steps.clone();
        Ok(Scorer { rules, steps, using, wanted, earlier: Vec::new(), work: 0 })
    }

    /// The least distance that `term` can have. Looking at a program is cheaper than running it.
    pub fn lower_bound(&self, term: &Term) -> Distance {
        Distance { faults: 0, penalty: classic::penalty(term, self.rules, &self.wanted).into() }
    }

    pub fn distance(&mut self, program: &Program) -> Distance {
        let trial = self.trial(program);
        self.work += trial.steps + 2;
        let term = &program.term;
        Distance { faults: self.faults(term, &trial), penalty: self.penalty(term, &trial) }
    }

    fn trial(&self, program: &Program) -> Trial {
        let (mut stepper, mut current) = (Stepper::new(self.rules), program.start());
        let (mut steps, mut turns, mut missing) = (0, 0, self.using.clone());
        let is_large = |n: Int| n > 999.into() || n < (-99).into();
        let mut has_large_numbers = false;
        while steps <= 2 * self.steps.end() + 8
            && current.term.as_ref().is_none_or(|term| term.size() < 400)
            && let Ok(Some(step)) = stepper.first(&current)
        {
            missing
                .retain(|rule| step.derivation.nodes().all(|node| node.name() != rule.schema.name));
            has_large_numbers |=
                step.redex().bound().filter_map(|(_, term)| term.as_int()).any(is_large);
            turns += u32::from(step.starts_turn());
            (current, steps) = (step.to, steps + 1);
            if current.store().entries().iter().any(|(_, n)| n.words() > 0) {
                break;
            }
        }
        let ends = matches!(stepper.first(&current), Ok(None))
            && matches!(stepper.ending(&current), Outcome::Final);
        Trial { steps, ends, missing: missing.len(), turns, has_large_numbers }
    }

    fn faults(&self, term: &Term, trial: &Trial) -> u64 {
        let (low, high) = (*self.steps.start(), *self.steps.end());
        let is_same = |own: &Term| self.rules.signature.binders.are_alike(own, term);
        let is_repeat = self.earlier.iter().any(is_same);
        let misses = 2 * u64::from(!trial.ends) + 2 * trial.missing as u64 + u64::from(is_repeat);
        let steps_off = low.saturating_sub(trial.steps) + trial.steps.saturating_sub(high);
        FAULT * misses + (FAULT * steps_off).div_ceil(low.max(4))
    }

    fn penalty(&self, term: &Term, trial: &Trial) -> u64 {
        // A loop should go round, unless one is asked for in too few steps for that.
        let should_turn = *self.steps.end() >= 12 || !self.wanted.iter().any(|op| op.is_loop());
        let has_idle_loop = should_turn && trial.turns < 2 && term.has_loop();
        let usual_size = 10 + trial.steps.min(12) + trial.steps / 4 + 2 * self.using.len() as u64;
        self.lower_bound(term).penalty
            + u64::from(has_idle_loop)
            + u64::from(trial.has_large_numbers)
            + u64::from(term.size()).saturating_sub(usual_size).div_ceil(3)
    }
}
