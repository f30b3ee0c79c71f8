//! This module says what a sheet of exercises is asked to be, and how far a candidate is from that.

use crate::engine::{DerivationResult, EvaluationOutcome, FinishedRun, derive_goal};
use crate::model::{Configuration, Diagnostic, Judgement, Relation, Term, plural};
use crate::rules::{Rule, Rules, Start};
use oorandom::Rand32;
use std::ops::RangeInclusive;

/// What a missed requirement adds to a distance.
const FAULT_COST: u64 = 6;
/// What a point of bad taste adds to a distance.
const PENALTY_COST: u64 = 4;

pub struct Requirements {
    pub relation: Relation,
    pub seed: u64,
    pub count: usize,
    /// How many of the `count` exercises are to be stuck.
    pub underivable: usize,
    /// The steps of a run, or the rules of any other derivation.
    pub size: RangeInclusive<u64>,
    /// The names of the rules that each exercise must use.
    pub using: Vec<String>,
}

/// An exercise with its solution.
pub enum Exercise {
    Run(Configuration, FinishedRun),
    Goal(Judgement, DerivationResult),
}

/// How an exercise is to end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExerciseEnding {
    Final,
    Stuck,
}

/// How far a candidate is from the exercise that was asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Distance {
    /// The cost of the requirements that the candidate misses.
    pub faults: u64,
    /// The points for what a teacher would not write.
    pub penalty: u64,
}

impl Distance {
    pub fn total(self) -> u64 {
        self.faults + PENALTY_COST * self.penalty
    }
}

impl ExerciseEnding {
    pub fn is(self, outcome: &EvaluationOutcome) -> bool {
        matches!(
            (self, outcome),
            (ExerciseEnding::Final, EvaluationOutcome::Final)
                | (ExerciseEnding::Stuck, EvaluationOutcome::Stuck(_))
        )
    }
}

impl Exercise {
    /// Whether the run gets stuck, or the goal has no derivation.
    pub fn fails(&self) -> bool {
        let (Exercise::Run(_, FinishedRun { outcome, .. })
        | Exercise::Goal(_, DerivationResult { outcome, .. })) = self;
        ExerciseEnding::Stuck.is(outcome)
    }

    /// The goal of the exercise. For a run, it is the goal of the first step.
    pub fn goal(&self, rules: &Rules) -> Judgement {
        match self {
            Exercise::Goal(goal, _) => goal.clone(),
            Exercise::Run(start, _) => rules.reopened(&rules.goal(Relation::SMALL_STEP, start)),
        }
    }
}

impl Requirements {
    /// How each exercise of the sheet is to end. The stuck ones stand at random places, so that
    /// their place does not give them away.
    pub fn ends(&self) -> Vec<ExerciseEnding> {
        let mut random = Rand32::new(self.seed);
        let mut ends = vec![ExerciseEnding::Final; self.count - self.underivable];
        for _ in 0..self.underivable {
            ends.insert(
                random.rand_range(0..ends.len() as u32 + 1) as usize,
                ExerciseEnding::Stuck,
            );
        }
        ends
    }

    /// The rules that `using` names. Each is of the relation that is practised, or of any section
    /// that has a `form`.
    pub fn rules<'r>(&self, rules: &'r Rules) -> Result<Vec<&'r Rule>, Diagnostic> {
        let system = rules.require(self.relation)?;
        let others = || {
            rules
                .sections()
                .map(|section| section.relation)
                .filter(|relation| !rules.notation.is_transition(*relation))
        };
        let rule = |name: &String| {
            let mut relations = [self.relation].into_iter().chain(others());
            relations.find_map(|relation| rules.named(relation, name.trim())).ok_or_else(|| {
                let mut names: Vec<_> =
                    system.rules.iter().map(|rule| rule.schema.name.as_str()).collect();
                names.dedup();
                Diagnostic::new(format!(
                    "{} has no {} rule called {name}",
                    rules.name,
                    self.relation.name()
                ))
                .hint(format!("its rules are {}", names.join(", ")))
            })
        };
        self.using.iter().map(rule).collect()
    }

    /// The faults of a candidate whose solution has this `size`, and which `misses` so many other
    /// requirements. A candidate that is stuck ends early, so it may be smaller.
    pub fn faults(&self, end: ExerciseEnding, size: u64, misses: u64) -> u64 {
        let low = *self.size.start();
        let high = *self.size.end();
        let low = if end == ExerciseEnding::Stuck { low.div_ceil(2) } else { low };
        let off = low.saturating_sub(size) + size.saturating_sub(high);
        FAULT_COST * misses + (FAULT_COST * off).div_ceil(low.max(4))
    }

    /// The error for a search that has `found` so many exercises, and not the next, which was to
    /// have this `end`.
    pub fn too_few(&self, rules: &Rules, found: usize, end: ExerciseEnding) -> Diagnostic {
        let name = &rules.name;
        let low = self.size.start();
        let high = self.size.end();
        let is_run = self.relation == Relation::SMALL_STEP;
        let noun = if is_run { "program" } else { "goal" };
        let amount =
            if found == 0 { format!("no {noun}") } else { format!("only {}", plural(found, noun)) };
        let mut message = match (end, is_run) {
            (ExerciseEnding::Final, true) => {
                format!("the search found {amount} of {name} ending in {low} to {high} steps")
            }
            (ExerciseEnding::Final, false) => {
                format!("the search found {amount} of {name} derived with {low} to {high} rules")
            }
            (ExerciseEnding::Stuck, _) => format!(
                "the search found too few {noun}s of {name} of this size that are surely stuck"
            ),
        };
        if !self.using.is_empty() {
            message += &format!(" and using {}", self.using.join(", "));
        }
        let flag = if is_run { "--steps" } else { "--size" };
        Diagnostic::new(message).hint(match end {
            ExerciseEnding::Stuck => {
                "every goal may be derivable, or the search endless: drop --underivable".into()
            }
            ExerciseEnding::Final => format!(
                "the request may be impossible: widen {flag}, or ask for fewer rules or \
                 {noun}s"
            ),
        })
    }
}

/// How a search treats a program with no type. It insists only after it has settled on such a one,
/// because each seed is to keep the programs that it gave, where they had types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Untyped {
    Tolerated,
    Refused,
}

/// The goals that the typing of one candidate may take.
const TYPING_GOALS: u64 = 2_000;

/// Tells whether the judgement that `typing` starts is derivable for `program`.
pub fn has_type(rules: &Rules, typing: &Start, program: &Term) -> bool {
    rules.started(typing, program, None).is_ok_and(|goal| {
        matches!(derive_goal(rules, &goal, Some(TYPING_GOALS)).outcome, EvaluationOutcome::Final)
    })
}
