//! This module shows that a goal has no derivation, or none with a new result, where a search would
//! go round for ever, as it does under a rule of transitivity.
//!
//! It is tabled resolution with depth abstraction (Sato and Tamaki, "Enumeration of Success
//! Patterns in Logic Programs", 1984). Each goal that comes up gets a table of answers, and a goal
//! that comes round again only reads its table. The rules are applied until no table grows.
//! Whatever is deeper than the first goal is cut back to an unknown, so that there are only so many
//! answers.
//!
//! ```text
//! S(Z) < Z     needs   S(Z) < ?m,   whose answers are S(S(Z)) and S(S(S(?)))
//!              and     ?m < Z       for each of those, which has none
//! ```
//!
//! The tables hold every true answer and perhaps more. So they derive nothing themselves: they only
//! tell the search that it may stop, once it has as many answers as its goal's table.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::answer::{Answer, Solution};
use super::frame::{GoalFrame, GoalQuery, Refutation};
use super::inference::{InferenceRequest, Inferrer};
use super::{DerivationSearch, Matching};
use crate::engine::unknowns::{Substitution, UnknownResolver};
use crate::model::{Judgement, Side, Term};
use crate::rules::Rules;

/// How many rule applications and answers are tried before the attempt is given up.
const MOST_TRIALS: u64 = 20_000;
/// This many may be tried under any limit on the search.
const FEWEST_TRIALS: u64 = 250;
/// The most, for an attempt that may well be in vain and so has to be cheap.
pub(super) const BRIEF_TRIALS: u64 = 1_000;
/// A larger goal is not tried.
const LARGEST_GOAL: u32 = 200;
/// The most verdicts that are kept for one language.
const MOST_KEPT: usize = 10_000;

/// The tables are incomplete, so they prove nothing.
struct GivenUp;

struct Tables<'r> {
    inferrer: Inferrer<'r>,
    /// Terms are cut back to this depth.
    depth: usize,
    goals: Vec<(Judgement, Vec<Judgement>)>,
    places: FxHashMap<Vec<Term>, usize>,
    answers: FxHashSet<(usize, Vec<Term>)>,
    has_grown: bool,
    trials_left: Cell<u64>,
}

impl<D: Matching> DerivationSearch<'_, D> {
    /// Tells whether a goal of a system that guesses is sure to have no derivation.
    pub(super) fn is_refuted(&self, query: &GoalQuery, trials: u64) -> bool {
        let trials = trials.min(self.most_trials());
        self.guessing_goal(query)
            .is_some_and(|goal| self.rules.most_answers(&goal, 0, trials).is_some())
    }

    /// The most trials that one attempt may take, which is a small part of what the search may.
    pub(super) fn most_trials(&self) -> u64 {
        (self.most_goals / 32).clamp(FEWEST_TRIALS, MOST_TRIALS)
    }

    /// Notes the cuts below `frame`, which is pausing. They count for nothing if it has found every
    /// answer that its goal has.
    pub(super) fn settle_cuts(&mut self, frame: &mut GoalFrame) {
        frame.cuts += self.round.cuts;
        if frame.cuts > 0 && frame.candidates.is_empty() && self.has_every_answer(frame) {
            self.round.cuts -= std::mem::take(&mut frame.cuts);
            self.round.has_choice = true;
        }
    }

    fn has_every_answer(&self, frame: &GoalFrame) -> bool {
        let GoalFrame { query, answer: Answer { solutions, .. }, .. } = frame;
        let is_first_of_its_system =
            self.frames.last().is_none_or(|parent| parent.query.relation != query.relation);
        let is_unconditional =
            |solution: &Solution| solution.known.waiting().len() <= query.known.waiting().len();
        let are_all_different = || !self.has_laws() && solutions.iter().all(is_unconditional);
        if solutions.is_empty()
            || query.bounds.refutation != Refutation::Tried
            || !is_first_of_its_system
            || !are_all_different()
        {
            return false;
        }
        self.guessing_goal(query).is_some_and(|goal| {
            let is_closed = !goal.parts().into_iter().any(Term::is_open);
            is_closed
                || self
                    .rules
                    .most_answers(&goal, solutions.len(), BRIEF_TRIALS.min(self.most_trials()))
                    .is_some()
        })
    }

    /// Returns the goal of `query`, if its system guesses and it has all its places.
    fn guessing_goal(&self, query: &GoalQuery) -> Option<Judgement> {
        let system = self.rules.system(query.relation?)?;
        if !system.may_guess || !system.rules.iter().any(|rule| rule.is_guess) {
            return None;
        }
        let goal =
            self.rules.goal(system.relation, &query.goal).map(|part| query.known.resolved(part));
        let places = self.rules.notation.layout(system.relation)?.places.len();
        let is_whole = places == goal.parts().len();
        is_whole.then(|| Judgement { to: goal.to.or(Some(Side::new(None, []))), ..goal })
    }
}

impl Rules {
    /// Returns the most answers that `goal`, which has all its places, can have. There is no
    /// telling if that is more than `enough`, or if the tables need more than this many `trials`.
    fn most_answers(&self, goal: &Judgement, enough: usize, trials: u64) -> Option<usize> {
        let is_too_large =
            goal.parts().iter().map(|part| part.size()).fold(0, u32::saturating_add) > LARGEST_GOAL;
        if is_too_large
            || goal
                .parts()
                .into_iter()
                .flat_map(Term::subterms)
                .any(|part| matches!(part, Term::Register(..) | Term::Registers(_)))
        {
            return None;
        }
        let goal = variant(goal, &Substitution::default());
        let question =
            [key(&goal), vec![Term::int(enough as i64), Term::int(trials as i64)]].concat();
        if let Some(verdict) = self.answer_counts.borrow().get(&question) {
            return *verdict;
        }
        // A rule that calls for this same goal while it is being decided gets no verdict.
        self.answer_counts.borrow_mut().insert(question.clone(), None);
        let mut tables = Tables {
            inferrer: Inferrer::new(
                self,
                goal.parts().into_iter().cloned().collect(),
                goal.next_unknown(),
            ),
            depth: 1 + goal.parts().into_iter().map(depth).max().unwrap_or(0),
            goals: Vec::new(),
            places: FxHashMap::default(),
            answers: FxHashSet::default(),
            has_grown: false,
            trials_left: Cell::new(trials),
        };
        tables.inferrer.inference_context().negation_goals.set(Some(trials));
        let verdict = tables.count(&goal, enough).ok();
        let mut kept = self.answer_counts.borrow_mut();
        if kept.len() > MOST_KEPT {
            kept.clear();
        }
        kept.insert(question, verdict);
        verdict
    }
}

impl Tables<'_> {
    fn count(&mut self, goal: &Judgement, enough: usize) -> Result<usize, GivenUp> {
        self.place(goal.clone());
        while std::mem::take(&mut self.has_grown) {
            for place in (0..self.goals.len()).rev() {
                self.extend(place)?;
                let answers = &self.goals[0].1;
                // An answer with an unknown stands for any number.
                if answers.len() > enough
                    || answers.iter().flat_map(Judgement::parts).any(Term::is_open)
                {
                    return Err(GivenUp);
                }
            }
        }
        Ok(self.goals[0].1.len())
    }

    /// Returns the place of the table of `goal`, which is begun if there is none.
    fn place(&mut self, goal: Judgement) -> usize {
        *self.places.entry(key(&goal)).or_insert_with(|| {
            self.goals.push((goal, Vec::new()));
            self.has_grown = true;
            self.goals.len() - 1
        })
    }

    fn spend(&self) -> Result<(), GivenUp> {
        self.trials_left.update(|trials| trials.saturating_sub(1));
        let context = self.inferrer.inference_context();
        let is_doubtful = context.exceeded.get().is_some() || context.undecided.get().is_some();
        if self.trials_left.get() == 0 || is_doubtful { Err(GivenUp) } else { Ok(()) }
    }

    /// Applies each rule once to the goal at `place`, with the answers so far for its premises.
    fn extend(&mut self, place: usize) -> Result<(), GivenUp> {
        let goal = self.inferrer.freshened(std::slice::from_ref(&self.goals[place].0)).remove(0);
        let nothing = Substitution::default();
        for rule in self.inferrer.candidates(&goal, &nothing) {
            // A length or a fresh name would be chosen here, and the other choices lost.
            let ways =
                match self.inferrer.ways(rule, &goal, &nothing, InferenceRequest::open(usize::MAX))
                {
                    Ok(_) if rule.chooses_freely() || self.inferrer.has_guessed.take() => {
                        return Err(GivenUp);
                    }
                    Err(refusal) if refusal.is_undecided() || self.inferrer.has_guessed.take() => {
                        return Err(GivenUp);
                    }
                    ways => ways.unwrap_or_default(),
                };
            self.spend()?;
            for way in ways {
                self.join(place, &goal, &way.premises, &way.known)?;
            }
        }
        Ok(())
    }

    fn join(
        &mut self,
        place: usize,
        goal: &Judgement,
        premises: &[Judgement],
        known: &Substitution,
    ) -> Result<(), GivenUp> {
        let Some((premise, later)) = premises.split_first() else {
            let answer = self.abstracted(goal, known);
            if self.answers.insert((place, key(&answer))) {
                self.goals[place].1.push(answer);
                self.has_grown = true;
            }
            return Ok(());
        };
        // A transition is taken to hold, with any result.
        if self.inferrer.rules().notation.is_transition(premise.relation) {
            return self.join(place, goal, later, known);
        }
        let table = self.place(self.abstracted(premise, known));
        for index in 0..self.goals[table].1.len() {
            let answer = self.inferrer.freshened(&self.goals[table].1[index..=index]).remove(0);
            let known =
                self.inferrer.unified(known, premise.parts().into_iter().zip(answer.parts()));
            self.spend()?;
            if let Some(known) = known {
                self.join(place, goal, later, &known)?;
            }
        }
        Ok(())
    }

    /// Returns `judgement` as far as it is known, cut back to the depth of the tables.
    fn abstracted(&self, judgement: &Judgement, known: &Substitution) -> Judgement {
        variant(&judgement.map(|part| self.cut_back(&known.resolved(part), self.depth)), known)
    }

    fn cut_back(&self, term: &Term, depth: usize) -> Term {
        if depth == 0 && !term.args().is_empty() {
            return self
                .inferrer
                .inference_context()
                .unknown(self.inferrer.rules().signature.sorts.any());
        }
        term.map_args(|_, arg| self.cut_back(arg, depth.saturating_sub(1)))
    }
}

fn depth(term: &Term) -> usize {
    term.args().iter().map(|arg| 1 + depth(arg)).max().unwrap_or(0)
}

/// Numbers the unknowns of `judgement` from the start.
fn variant(judgement: &Judgement, known: &Substitution) -> Judgement {
    let mut resolver = UnknownResolver::renumbering(known);
    judgement.map(|part| resolver.term(part))
}

/// Returns what tells one goal from another. Unknowns with one number are equal as terms, so their
/// sorts are listed too.
fn key(goal: &Judgement) -> Vec<Term> {
    let sorts = goal
        .parts()
        .into_iter()
        .flat_map(Term::unknowns)
        .map(|unknown| Term::int(unknown.sort.index() as i64));
    [Term::meta(goal.relation.name())]
        .into_iter()
        .chain(goal.parts().into_iter().cloned())
        .chain(sorts)
        .collect()
}
