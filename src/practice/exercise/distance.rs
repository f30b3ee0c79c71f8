//! This module runs a program, and measures how far it is from the exercise that was asked for.

use super::constructs;
use super::requirements::{Distance, ExerciseEnding, Requirements, Untyped, has_type};
use super::taste::has_large_number;
use crate::engine::{Stepper, derive};
use crate::model::{Configuration, Derivation, Diagnostic, Op, Relation, Store, Term};
use crate::rules::{Rule, Rules};

/// A configuration that has a term.
#[derive(Clone)]
pub struct ProgramWithStore {
    pub term: Term,
    pub store: Store,
}

impl ProgramWithStore {
    pub fn start(&self) -> Configuration {
        Configuration::new(self.term.clone(), self.store.clone())
    }
}

/// What measures the distance of each program that the search tries.
pub struct Scorer<'a> {
    rules: &'a Rules,
    requirements: &'a Requirements,
    /// How the exercise that is being looked for is to end.
    pub end: ExerciseEnding,
    pub untyped: Untyped,
    /// The rules that each exercise must use.
    pub using: Vec<&'a Rule>,
    /// The constructs that those rules are about.
    wanted: Vec<Op>,
    /// The programs on the sheet so far, which are not to come again.
    pub earlier: Vec<Term>,
    /// The steps that all trial runs have taken, in the search for this exercise.
    pub work: u64,
}

/// What a trial run of a program shows.
struct ProgramTrial {
    steps: u64,
    ends_as_asked: bool,
    /// How many of the rules asked for it does not use.
    missing: usize,
    /// How often a loop goes round.
    turns: u32,
    has_large_numbers: bool,
}

impl<'a> Scorer<'a> {
    pub fn new(rules: &'a Rules, requirements: &'a Requirements) -> Result<Scorer<'a>, Diagnostic> {
        let using = requirements.rules(rules)?;
        let subjects = using.iter().filter_map(|rule| rule.schema.conclusion.subject());
        let wanted = subjects.flat_map(Term::subterms).filter_map(Term::op).collect();
        Ok(Scorer {
            rules,
            requirements,
            end: ExerciseEnding::Final,
            untyped: Untyped::Tolerated,
            using,
            wanted,
            earlier: Vec::new(),
            work: 0,
        })
    }

    /// The least distance that `term` can have. Looking at a program is cheaper than running it.
    pub fn lower_bound(&self, term: &Term) -> Distance {
        Distance { faults: 0, penalty: constructs::penalty(term, self.rules, &self.wanted).into() }
    }

    pub fn distance(&mut self, program: &ProgramWithStore) -> Distance {
        let trial = if self.requirements.relation == Relation::SMALL_STEP {
            self.run(program)
        } else {
            self.derivation(program)
        };
        self.work += trial.steps + 2;
        let term = &program.term;
        Distance { faults: self.faults(term, &trial), penalty: self.penalty(term, &trial) }
    }

    /// Tries `program` by deriving its big step. Each node of the tree counts as a step.
    fn derivation(&self, program: &ProgramWithStore) -> ProgramTrial {
        let most = 4 * self.requirements.size.end() + 16;
        let derived = derive(self.rules, self.requirements.relation, &program.start(), Some(most));
        let nodes = || derived.tree.nodes();
        let is_missing = |rule: &&&Rule| nodes().all(|node| node.name() != rule.schema.name);
        let is_turn = |node: &&Derivation| node.conclusion.subject().is_some_and(Term::is_loop);
        ProgramTrial {
            steps: derived.tree.size() as u64,
            ends_as_asked: self.end.is(&derived.outcome),
            missing: self.using.iter().filter(is_missing).count(),
            turns: nodes().filter(is_turn).count() as u32,
            has_large_numbers: nodes().any(has_large_number),
        }
    }

    /// Tries `program` by taking small steps, until it ends or is clearly too long or too large.
    fn run(&self, program: &ProgramWithStore) -> ProgramTrial {
        let mut stepper = Stepper::new(self.rules);
        let mut current = program.start();
        let mut steps = 0;
        let mut turns = 0;
        let mut missing = self.using.clone();
        let mut has_large_numbers = false;
        while steps <= 2 * self.requirements.size.end() + 8
            && current.term.as_ref().is_none_or(|term| term.size() < 400)
            && let Ok(Some(step)) = stepper.first(&current)
        {
            missing
                .retain(|rule| step.derivation.nodes().all(|node| node.name() != rule.schema.name));
            has_large_numbers |= has_large_number(step.redex());
            turns += u32::from(step.starts_turn());
            current = step.to;
            steps += 1;
            if current.store().entries().iter().any(|(_, n)| n.words() > 0) {
                break;
            }
        }
        let ends_as_asked =
            matches!(stepper.first(&current), Ok(None)) && self.end.is(&stepper.ending(&current));
        ProgramTrial { steps, ends_as_asked, missing: missing.len(), turns, has_large_numbers }
    }

    /// Tells whether `term` is to end well, and the language's typing rules it out.
    pub fn lacks_type(&self, term: &Term) -> bool {
        let typing = self
            .rules
            .type_system()
            .filter(|typing| self.rules.signature.sorts.is(term, typing.sort));
        self.end == ExerciseEnding::Final
            && typing.is_some_and(|typing| !has_type(self.rules, typing, term))
    }

    fn faults(&self, term: &Term, trial: &ProgramTrial) -> u64 {
        let is_same = |earlier: &Term| self.rules.signature.binders.are_alike(earlier, term);
        let is_repeat = self.earlier.iter().any(is_same);
        let is_untyped = self.untyped == Untyped::Refused && self.lacks_type(term);
        let misses = 2 * u64::from(!trial.ends_as_asked)
            + 2 * trial.missing as u64
            + u64::from(is_repeat || is_untyped);
        self.requirements.faults(self.end, trial.steps, misses)
    }

    fn penalty(&self, term: &Term, trial: &ProgramTrial) -> u64 {
        // A loop should go round, unless one is asked for in too few steps for that.
        let should_turn =
            *self.requirements.size.end() >= 12 || !self.wanted.iter().any(|op| op.is_loop());
        let has_idle_loop = should_turn && trial.turns < 2 && term.has_loop();
        let usual_size = 10 + trial.steps.min(12) + trial.steps / 4 + 2 * self.using.len() as u64;
        self.lower_bound(term).penalty
            + u64::from(has_idle_loop)
            + u64::from(trial.has_large_numbers)
            + u64::from(term.size()).saturating_sub(usual_size).div_ceil(3)
    }
}
