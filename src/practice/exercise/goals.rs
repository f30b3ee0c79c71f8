//! This module generates exercises for a judgement with a `form`.
//!
//! Candidates come from running the rules backward, and the best is then improved by hill climbing,
//! a subterm at a time. The search counts its tries and never the clock, so a seed gives one sheet
//! everywhere.

use super::programs::random_place;
use super::requirements::{Distance, Exercise, ExerciseEnding, Requirements, Untyped, has_type};
use super::taste::{self, has_large_number};
use crate::engine::{BackwardGenerator, Stepper, derive_goal, run};
use crate::model::{
    Configuration, Derivation, Diagnostic, Judgement, Relation, Sort, Term, Unknown, limits,
};
use crate::rules::{Rule, Rules, Start};
use std::collections::BTreeSet;

/// The candidates that one round starts from.
const CANDIDATES_PER_ROUND: usize = 150;
/// The changes to its best candidate that one round tries.
const CHANGES_PER_ROUND: usize = 250;
/// The most rounds for one exercise.
const MOST_ROUNDS: usize = 40;
/// After each so many rounds, a candidate with one more point of penalty will do.
const ROUNDS_PER_TOLERATED_PENALTY: usize = 6;
/// The most trials for one exercise, once some candidate meets the requirements. Until then, the
/// search may take three times as many.
const MOST_TRIALS: usize = 6_000;
/// Making candidates costs the most, so once there are so many they are used again.
const FULL_STOCK: usize = 900;
/// A trial that may have to guess counts as so many trials.
const COST_OF_GUESSING_TRIAL: usize = 25;
/// The most goals that a trial may open if it may have to guess.
const MOST_GOALS_WHEN_GUESSING: u64 = 2_000;

/// A program, or where there is no `start` line a whole judgement as one term.
type Candidate = Term;

struct GoalSearch<'a> {
    rules: &'a Rules,
    requirements: &'a Requirements,
    /// The rules that each exercise must use.
    using: Vec<&'a Rule>,
    /// The `start` line of the judgement that is practised.
    start: Option<&'a Start>,
    /// The `start` line of the judgement that says which programs make sense, if that is another.
    typing: Option<&'a Start>,
    backward: BackwardGenerator<'a>,
    /// The candidates that have been made so far.
    stock: Vec<Candidate>,
    /// The sheet so far: each candidate, and the rules of its solution.
    earlier: Vec<(Candidate, Vec<String>)>,
    /// The rules that some candidate has used, and the sheet has not.
    unused: BTreeSet<String>,
    /// How the exercise that is being looked for is to end.
    end: ExerciseEnding,
    untyped: Untyped,
    /// The trials that the search for this exercise has used up.
    trials: usize,
    /// What a missed requirement weighs. It grows while no candidate meets them all.
    urgency: u64,
}

/// What solving a candidate shows.
#[derive(Default)]
struct GoalTrial {
    size: u64,
    ends_as_asked: bool,
    /// The names of the rules of the solution, sorted, each as often as it is used.
    rules: Vec<String>,
    has_large_numbers: bool,
}

pub fn exercises(rules: &Rules, requirements: &Requirements) -> Result<Vec<Exercise>, Diagnostic> {
    let relation = requirements.relation;
    let start = rules.starts.iter().find(|start| start.relation == relation);
    let typing = rules.typing().filter(|typing| {
        typing.relation != relation && start.is_some_and(|start| start.sort == typing.sort)
    });
    let mut backward = BackwardGenerator::new(rules, requirements.seed);
    backward.generator.numbers = (1..=9).collect();
    let using = requirements.rules(rules)?;
    let mut search = GoalSearch {
        rules,
        requirements,
        using,
        start,
        typing,
        backward,
        stock: Vec::new(),
        earlier: Vec::new(),
        unused: BTreeSet::new(),
        end: ExerciseEnding::Final,
        untyped: Untyped::Tolerated,
        trials: 0,
        urgency: 1,
    };
    search.find_usable_rules();
    let exercise = |(found, end)| {
        let near_miss = if end == ExerciseEnding::Stuck { search.near_miss() } else { None };
        let candidate = near_miss.or_else(|| search.best_typed(end));
        let candidate = candidate.ok_or_else(|| requirements.too_few(rules, found, end))?;
        let goal = search.goal(&candidate).expect("it has been tried");
        let used = search.trial(&goal).rules;
        search.unused.retain(|rule| !used.contains(rule));
        search.earlier.push((candidate, used));
        let start = Configuration::bare(goal.from.term.clone());
        Ok(if relation == Relation::SMALL_STEP {
            Exercise::Run(start.clone(), run(rules, &start, None, &mut |_| {}))
        } else {
            Exercise::Goal(goal.clone(), derive_goal(rules, &goal, Some(limits::GUESSING_NODES)))
        })
    };
    requirements.ends().into_iter().enumerate().map(exercise).collect()
}

impl GoalSearch<'_> {
    /// Fills `unused` with the rules that small goals can show.
    fn find_usable_rules(&mut self) {
        for candidate in self.batch(false) {
            let Some(goal) = self.goal(&candidate) else { continue };
            let trial = self.trial(&goal);
            if trial.ends_as_asked {
                self.unused.extend(trial.rules);
            }
        }
    }

    /// A candidate that meets the requirements and has this `end`, with no penalty or failing that
    /// the least.
    fn best(&mut self, end: ExerciseEnding) -> Option<Candidate> {
        self.end = end;
        self.trials = 0;
        self.urgency = 1;
        let mut best: Option<(u64, Candidate)> = None;
        for round in 1..=MOST_ROUNDS {
            if let Some((Distance { faults: 0, penalty }, found)) =
                self.round(round > 1 && best.is_none())
                && self.can_be_typed_in(&found)
                && best.as_ref().is_none_or(|(least, _)| penalty < *least)
            {
                best = Some((penalty, found));
            }
            self.urgency += u64::from(best.is_none());
            let tolerated = (round / ROUNDS_PER_TOLERATED_PENALTY) as u64;
            let is_good = best.as_ref().is_some_and(|(least, _)| *least <= tolerated);
            let most_trials = if best.is_some() { MOST_TRIALS } else { 3 * MOST_TRIALS };
            if is_good || self.trials > most_trials {
                break;
            }
        }
        best.map(|(_, candidate)| candidate)
    }

    /// The best candidate, among those with a type if the language has typing. A judgement that
    /// gives no types rules no program out, and is only a matter of taste.
    fn best_typed(&mut self, end: ExerciseEnding) -> Option<Candidate> {
        let best = self.best(end)?;
        if self.rules.type_system().is_none() || !self.lacks_type(&best) {
            return Some(best);
        }
        self.untyped = Untyped::Refused;
        let best = self.best(end);
        self.untyped = Untyped::Tolerated;
        best
    }

    fn lacks_type(&self, candidate: &Candidate) -> bool {
        self.end == ExerciseEnding::Final
            && self.typing.is_some_and(|typing| !has_type(self.rules, typing, candidate))
    }

    /// A good goal with one small change that makes it stuck, so that it takes work to tell.
    fn near_miss(&mut self) -> Option<Candidate> {
        let sound = self.best(ExerciseEnding::Final)?;
        self.end = ExerciseEnding::Stuck;
        self.trials = 0;
        self.urgency = MOST_ROUNDS as u64;
        let mut best = None;
        for _ in 0..CHANGES_PER_ROUND {
            if let Some(changed) = self.changed(&sound, &[])
                && changed.size() == sound.size()
            {
                self.offer(changed, &mut best);
            }
        }
        let (distance, candidate) = best?;
        (distance.faults == 0 && self.can_be_typed_in(&candidate)).then_some(candidate)
    }

    /// Whether the reader would take `candidate`. It refuses a list that is declared `distinct` and
    /// has a key twice.
    fn can_be_typed_in(&self, candidate: &Candidate) -> bool {
        self.rules.syntax.mixfix.distinct.repeated_key(candidate).is_none()
    }

    /// Takes the best candidate of a [batch](GoalSearch::batch), and improves it by random changes.
    fn round(&mut self, needs_new: bool) -> Option<(Distance, Candidate)> {
        let fresh = self.batch(needs_new);
        let mut best = None;
        for candidate in &fresh {
            self.offer(candidate.clone(), &mut best);
        }
        for _ in 0..CHANGES_PER_ROUND {
            let (distance, candidate) = best.as_ref()?;
            if distance.total() == 0 {
                break;
            }
            if let Some(changed) = self.changed(candidate, &fresh) {
                self.offer(changed, &mut best);
            }
        }
        best
    }

    /// Candidates to start from, those that look best first. They come from the stock once that is
    /// full, unless the search `needs_new` ones.
    fn batch(&mut self, needs_new: bool) -> Vec<Candidate> {
        self.backward.filling = self.urgency.min(4) as usize;
        let mut fresh: Vec<_> = if self.stock.len() < FULL_STOCK || needs_new {
            let fresh: Vec<_> =
                (0..CANDIDATES_PER_ROUND).filter_map(|_| self.random_candidate()).collect();
            self.stock.extend_from_slice(&fresh);
            fresh
        } else {
            self.backward.generator.shuffle(&mut self.stock);
            self.stock[..CANDIDATES_PER_ROUND].to_vec()
        };
        fresh.sort_by_cached_key(|candidate| taste::penalty(candidate, self.rules));
        fresh
    }

    /// Puts `candidate` in `best` if it is no worse. Its looks are judged first, as that is cheaper
    /// than solving it.
    fn offer(&mut self, candidate: Candidate, best: &mut Option<(Distance, Candidate)>) {
        let bound = best.as_ref().map_or(u64::MAX, |(distance, _)| distance.total());
        let looks = Distance { faults: 0, penalty: taste::penalty(&candidate, self.rules) };
        if bound > 0
            && looks.total() <= bound
            && self.trials <= 3 * MOST_TRIALS
            && let Some(distance) = self.distance(&candidate, looks.penalty)
            && distance.total() <= bound
        {
            *best = Some((distance, candidate));
        }
    }

    /// A new candidate, which is made by running some judgement's rules backward, or else at
    /// random.
    fn random_candidate(&mut self) -> Option<Candidate> {
        let rules = self.rules;
        let low = *self.requirements.size.start() as usize;
        let high = *self.requirements.size.end() as usize;
        let size =
            (low + self.backward.generator.below(high.min(2 * low + 4) - low + 2)).max(1) as u32;
        let Some(start) = self.start else {
            let goal = self.backward.instance(&rules.blank(self.requirements.relation), size)?;
            let layout = rules.notation.layout(goal.relation)?;
            return Some(Term::node(
                layout.op,
                layout.places.iter().filter_map(|place| goal.at(*place)).cloned(),
            ));
        };
        let is_run = start.relation == Relation::SMALL_STEP;
        // For a run, its own rules give a redex, which is of use as a part.
        let through = match self.backward.generator.below(4) {
            0 if is_run => Some(start),
            0 => self.typing,
            _ if is_run => self.typing,
            _ => self.typing.or(Some(start)),
        };
        let Some(through) = through else {
            let size = 3 + self.backward.generator.below(size.min(12) as usize + 6) as u32;
            return self.backward.generator.term(rules.signature.sorts.only(start.sort), size);
        };
        let blank = rules
            .started(through, &Term::Unknown(Unknown { number: 0, sort: start.sort }), None)
            .ok()?;
        let size = match (is_run, through.relation == start.relation) {
            (true, true) => 1,
            (true, false) => 2 * size,
            (false, _) => size,
        };
        let goal = self.backward.instance(&blank, size)?;
        // The program is where the unknown stood.
        let places = blank.given().into_iter().zip(goal.given());
        let mut parts = places.flat_map(|(old, new)| {
            [(old, new)].into_iter().chain(old.args().iter().zip(new.args()))
        });
        parts
            .find(|(old, _)| matches!(old, Term::Unknown(unknown) if unknown.sort == start.sort))
            .map(|(_, new)| new.clone())
    }

    /// `candidate` with one subterm replaced: by another of its parts, by a term around that
    /// subterm, by one of the `fresh` candidates, or by a random term.
    fn changed(&mut self, candidate: &Candidate, fresh: &[Candidate]) -> Option<Candidate> {
        let generator = &mut self.backward.generator;
        let sorts = &self.rules.signature.sorts;
        // What the rules have made is more likely to make sense. Half of the picks miss.
        let made = fresh.get(generator.below(2 * fresh.len())).cloned();
        let path = (0..4).find_map(|_| random_place(candidate, generator))?;
        let old = candidate.at(&path)?;
        let size = 1 + generator.below(5) as u32;
        let old_sorts: Vec<Sort> =
            self.rules.signature.declared_sorts().filter(|sort| sorts.is(old, *sort)).collect();
        let sort = sorts.only(*old_sorts.get(generator.below(old_sorts.len()))?);
        let new = match generator.below(5) {
            0 | 1 if made.is_some() => made?,
            _ if made.is_some() => {
                let around = made?;
                around.replaced(&random_place(&around, generator)?, old.clone())
            }
            0 => old.at(&random_place(old, generator)?)?.clone(),
            1 => candidate.at(&random_place(candidate, generator)?)?.clone(),
            2 => {
                let around = generator.term(sort, 2 + size)?;
                around.replaced(&random_place(&around, generator)?, old.clone())
            }
            _ => generator.term(sort, size)?,
        };
        let whole = candidate.replaced(&path, new);
        let fits = match self.start {
            Some(start) => sorts.is(&whole, start.sort),
            None => {
                !path.is_empty()
                    && whole
                        .args()
                        .iter()
                        .zip(self.rules.places(self.requirements.relation))
                        .all(|(arg, sort)| sorts.is(arg, sort))
            }
        };
        (fits && whole != *candidate && whole.has_sorted_maps()).then_some(whole)
    }

    /// The goal that `candidate` poses. On a sheet with goals that fail, a judgement with no
    /// `start` line states its results, as a `??` in their place might have an answer.
    fn goal(&self, candidate: &Candidate) -> Option<Judgement> {
        let notation = self.rules.notation;
        match self.start {
            Some(start) => self.rules.started(start, candidate, None).ok(),
            None if self.requirements.underivable > 0 => {
                self.rules.syntax.judgement(candidate, notation)
            }
            None => Some(self.rules.reopened(&self.rules.syntax.judgement(candidate, notation)?)),
        }
    }

    /// The most goals that the trial of `goal` may open.
    fn goal_limit(&self, goal: &Judgement) -> u64 {
        if self.rules.may_guess(goal) {
            MOST_GOALS_WHEN_GUESSING
        } else {
            100 + 20 * self.requirements.size.end()
        }
    }

    /// Solves `candidate` to find its distance. `looks` is the penalty that it has before that.
    fn distance(&mut self, candidate: &Candidate, looks: u64) -> Option<Distance> {
        let goal = self.goal(candidate)?;
        let binders = &self.rules.signature.binders;
        self.trials += if self.rules.may_guess(&goal) { COST_OF_GUESSING_TRIAL } else { 1 };
        let trial = self.trial(&goal);
        let missing =
            self.using.iter().filter(|rule| !trial.rules.contains(&rule.schema.name)).count();
        let is_same = |earlier: &Candidate| {
            self.goal(earlier).is_some_and(|other| {
                other.parts().into_iter().zip(goal.parts()).all(|(a, b)| binders.are_alike(a, b))
            })
        };
        let is_repeat = self.earlier.iter().any(|(earlier, _)| is_same(earlier));
        let is_untyped = self.lacks_type(candidate);
        let misses = 2 * u64::from(!trial.ends_as_asked)
            + 2 * missing as u64
            + u64::from(is_repeat)
            + u64::from(is_untyped && self.untyped == Untyped::Refused);
        let faults = self.urgency * self.requirements.faults(self.end, trial.size, misses);
        Some(Distance {
            faults,
            penalty: looks + self.dullness(candidate, &trial) + 3 * u64::from(is_untyped),
        })
    }

    /// The penalty for what only the solution shows: few different rules, no rule that is new to
    /// the sheet, or much of `candidate` that it passes over.
    fn dullness(&self, candidate: &Candidate, trial: &GoalTrial) -> u64 {
        let mut different = trial.rules.clone();
        different.dedup();
        let rule_count =
            self.rules.system(self.requirements.relation).map_or(0, |system| system.rules.len());
        let wanted = (trial.size as usize).min(rule_count.div_ceil(2)).min(4);
        let usual_nodes = if self.requirements.relation == Relation::SMALL_STEP {
            8 + 2 * trial.size.min(10) + trial.size / 3
        } else {
            7 + 3 * trial.size / 2
        };
        let is_stale =
            !self.unused.is_empty() && !different.iter().any(|rule| self.unused.contains(rule));
        let nodes = candidate.subterms().count() as u64;

        wanted.saturating_sub(different.len()) as u64
            + u64::from(is_stale)
            + nodes.saturating_sub(usual_nodes).div_ceil(3)
            + u64::from(trial.has_large_numbers)
            + u64::from(self.earlier.iter().any(|(_, rules)| *rules == trial.rules))
    }

    fn trial(&self, goal: &Judgement) -> GoalTrial {
        let mut trial = GoalTrial::default();
        if goal.relation == Relation::SMALL_STEP {
            let mut stepper = Stepper::new(self.rules);
            let mut here = Configuration::bare(goal.from.term.clone());
            while trial.size <= 2 * self.requirements.size.end() + 4
                && here.size() < 600
                && !trial.has_large_numbers
            {
                let Ok(step) = stepper.first(&here) else { break };
                let Some(step) = step else {
                    trial.ends_as_asked = self.end.is(&stepper.ending(&here));
                    break;
                };
                trial.note(&step.derivation);
                here = step.to;
                trial.size += 1;
            }
        } else {
            let derived = derive_goal(self.rules, goal, Some(self.goal_limit(goal)));
            trial.note(&derived.tree);
            trial.size = derived.tree.size() as u64;
            trial.ends_as_asked = self.end.is(&derived.outcome);
        }
        trial.rules.sort();
        trial
    }
}

impl GoalTrial {
    /// Records the rules of `tree`, and whether it has a large number.
    fn note(&mut self, tree: &Derivation) {
        self.rules.extend(tree.nodes().map(|node| node.name().to_string()));
        self.has_large_numbers |= tree.nodes().any(has_large_number);
    }
}
