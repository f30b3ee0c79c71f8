//! This module makes a search with unknowns complete, whatever the order of the rules, by iterative
//! deepening (Korf, "Depth-First Iterative-Deepening: An Optimal Admissible Tree Search", 1985).
//!
//! The search runs in rounds. A rule that could be applied for ever is a guess, and each round
//! allows more guesses along a branch. If that does not soon succeed, normal derivations get rounds
//! of their own. If the search meets a limit, the rounds start again and bound the depth as well.
//! "No derivation" is said only after a round that no bound has cut short.

use super::answer::{Answer, Halt, Solution, Want};
use super::frame::{Bounds, ChoicePoint, DerivationClass, GoalFrame, GoalQuery, Refutation};
use super::goals::DerivationSearch;
use super::refutation::BRIEF_TRIALS;
use super::{Cause, Failure, Matching};
use crate::engine::unknowns::{
    FunctionResult, InferenceContext, Substitution, Unifier, UnknownResolver,
};
use crate::model::{Configuration, Limit, Relation, Side, Term, Undefined};
use crate::rules::{InstructionOrigin, Rule, Rules, Strategy, is_derivability};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A search that stays within this depth was lost in no endless branch.
const SHALLOW: usize = 100;
/// The most goals for a brief search.
const BRIEF_GOALS: u64 = 10_000;
/// The most goals for a search among normal derivations.
const NORMAL_GOALS: u64 = 200_000;
/// From this round on, the bound grows faster if the work hardly grows.
const PATIENT_ROUNDS: u32 = 16;

/// What a round allows.
#[derive(Clone, Copy)]
pub struct RoundBounds {
    pub bounds: Bounds,
    /// No goal is posed deeper than this.
    pub deepest: Option<usize>,
}

/// What a series of rounds bounds.
#[derive(Clone, Copy, PartialEq)]
enum Deepening {
    /// The guesses along a branch.
    Guesses,
    /// The guesses, with only a small part of the allowed goals.
    Brief,
    /// The guesses, in normal derivations only.
    Normal,
    /// Both the guesses and the depth.
    Depth,
}

impl<'r, D: Matching> DerivationSearch<'r, D> {
    pub(super) fn inference_context(&self) -> &Rc<InferenceContext<'r>> {
        self.context.inference_context.as_ref().expect("only a search with unknowns comes here")
    }

    /// Solves `goal` by the equations of `function`, starting from the substitution `known`.
    pub(super) fn value(
        &mut self,
        known: &Substitution,
        function: Relation,
        goal: &Configuration,
    ) -> Result<FunctionResult, Limit> {
        let query = GoalQuery { known: known.clone(), ..GoalQuery::new(function, goal.clone()) };
        if let Some(goals) = self.inference_context().negation_goals.get()
            && goals < self.most_goals
            && is_derivability(function)
        {
            (self.most_goals, self.goal_limit) = (goals, Limit::Goals(goals));
        }
        let (answer, _) =
            self.deepen(&query, Want::First, Deepening::Guesses).map_err(Halt::in_step)?;
        Ok(answer.solutions.into_iter().next().map(|found| (found.to.term, found.known)))
    }

    /// Solves `query` for any results at all, and resolves the unknowns of each solution.
    pub(super) fn solve_in_rounds(&mut self, query: GoalQuery, want: Want) -> Result<Answer, Halt> {
        let relation = query.relation.expect("a root has a relation");

        let given: Vec<_> = query.goal.parts().cloned().collect();
        self.inference_context().begin(given.clone(), Vec::new());
        let places = self.rules.notation.layout(relation).map_or(0, |layout| layout.places.len());
        let results = Vec::from_iter(
            (given.len()..places)
                .map(|_| self.inference_context().unknown(self.rules.signature.sorts.any())),
        );
        let query = self.root(query, Side::of_parts(results.clone()));
        let (mut answer, _) = self.rounds(&query, want)?;
        for solution in &mut answer.solutions {
            let mut resolver = UnknownResolver::renumbering(&solution.known);
            solution.to = if self.rules.notation.is_transition(relation) {
                solution.to.map(|part| resolver.term(part))
            } else {
                Side::of_parts(results.iter().map(|result| resolver.term(result))).into()
            };
            // Without any other unknown, the tree has nothing to put in.
            if solution.known.solved() as usize > solution.to.parts().count()
                || solution.to.parts().any(Term::is_open)
                || query.goal.parts().any(Term::is_open)
            {
                solution.proof =
                    solution.proof.as_ref().map(|tree| tree.map(&mut |term| resolver.term(term)));
            }
        }
        answer.failure = answer.failure.map(|failure| Box::new(failure.resolved()));
        Ok(answer)
    }

    /// Prepares `query` as the root of a search that is to find `results`. They become part of the
    /// goal if they can guide the search, and are otherwise compared with each solution.
    pub(super) fn root(&mut self, query: GoalQuery, results: Side) -> GoalQuery {
        let goal = &query.goal;
        let system = query.relation.and_then(|relation| self.rules.system(relation));
        let is_transition =
            query.relation.is_some_and(|relation| self.rules.notation.is_transition(relation));
        let is_telling = results.parts().any(|result| !matches!(result, Term::Unknown(_)));
        let needs_results = match system.map(|system| system.strategy) {
            _ if is_transition => false,
            Some(Strategy::Directed) => {
                goal.term.as_ref().is_some_and(Term::is_open)
                    || is_telling && goal.state.iter().any(Term::is_open)
            }
            strategy => strategy == Some(Strategy::Relational),
        };
        let (posed, awaited) = if needs_results {
            (results, Side::new(None, []))
        } else {
            (Side::new(None, []), results)
        };
        let state = goal.state.iter().chain(posed.parts()).cloned().collect();
        self.round.results = Some(awaited);
        GoalQuery { goal: Configuration { term: goal.term.clone(), state }, ..query }
    }

    /// Runs rounds until one settles `query`, and returns its answer with its bounds.
    pub(super) fn rounds(
        &mut self,
        query: &GoalQuery,
        want: Want,
    ) -> Result<(Answer, RoundBounds), Halt> {
        if let Some(depth) = self.horizon {
            let round_bounds = RoundBounds { bounds: Bounds::NONE, deepest: Some(depth) };
            let last_goal = self.goals.saturating_add(self.most_goals);
            return Ok((self.within(round_bounds, query, want, last_goal)?, round_bounds));
        }
        let settled = match self.shortcut(query, want) {
            Some(settled) => Ok(settled),
            None => self.deepen(query, want, Deepening::Guesses),
        };
        let (answer, round_bounds) = match settled {
            Err(halt @ Halt::Limit(Limit::Goals(_) | Limit::StepGoals))
                if self.round.greatest_depth < SHALLOW =>
            {
                Err(halt)
            }
            Err(halt) if want == Want::First => {
                self.deepen(query, want, Deepening::Depth).map_err(|_| halt)
            }
            settled => settled,
        }?;
        if let Some(rule) = self.inference_context().undecided.get()
            && (want == Want::All || answer.solutions.is_empty())
        {
            return Err(Halt::Limit(Limit::Undecided(rule)));
        }
        Ok((answer, round_bounds))
    }

    /// Where the rules may guess, tries a brief search and then one among normal derivations. There
    /// are far fewer of those, but finding none proves nothing, so it then returns `None`.
    fn shortcut(&mut self, query: &GoalQuery, want: Want) -> Option<(Answer, RoundBounds)> {
        if want != Want::First || !self.rules.system(query.relation?)?.may_guess {
            return None;
        }
        self.deepen(query, want, Deepening::Brief).ok().or_else(|| {
            if self.is_refuted(query, BRIEF_TRIALS) {
                return None;
            }
            let normal = self.deepen(query, want, Deepening::Normal);
            normal.ok().filter(|(answer, _)| !answer.solutions.is_empty())
        })
    }

    /// Runs rounds with a growing bound, until one is not cut short or finds the one solution that
    /// is wanted.
    fn deepen(
        &mut self,
        query: &GoalQuery,
        want: Want,
        deepening: Deepening,
    ) -> Result<(Answer, RoundBounds), Halt> {
        let (class, goals) = match deepening {
            Deepening::Brief => (DerivationClass::Any, (self.most_goals / 8).min(BRIEF_GOALS)),
            Deepening::Normal => (DerivationClass::Normal, (self.most_goals / 2).min(NORMAL_GOALS)),
            _ => (DerivationClass::Any, self.most_goals),
        };
        let last_goal = self.goals.saturating_add(goals);
        let mut bound = 0u32;
        let mut stride = 1u32;
        let mut cost = 0;
        let refutation = match deepening {
            Deepening::Guesses if self.is_refuted(query, self.most_trials()) => Refutation::Done,
            Deepening::Guesses => Refutation::Tried,
            _ => Refutation::Untried,
        };
        loop {
            let deepest = (deepening == Deepening::Depth).then_some(bound as usize);
            let round_bounds = RoundBounds {
                bounds: Bounds { guesses: bound, class, refutation, ..Bounds::NONE },
                deepest,
            };
            let before = self.goals;
            let answer = self.within(round_bounds, query, want, last_goal)?;
            if self.round.cuts == 0 || want == Want::First && !answer.solutions.is_empty() {
                return Ok((answer, round_bounds));
            } else if self.goals > last_goal {
                return Err(Halt::Limit(self.goal_limit));
            }
            let earlier = std::mem::replace(&mut cost, self.goals - before);
            let is_slow = bound >= PATIENT_ROUNDS
                && cost * u64::from(bound - stride) <= earlier * u64::from(bound + stride);
            stride = if is_slow { (2 * stride).min(bound) } else { stride.div_ceil(4) };
            bound = bound.saturating_add(stride);
        }
    }

    /// Runs one round.
    pub(super) fn within(
        &mut self,
        round_bounds: RoundBounds,
        query: &GoalQuery,
        want: Want,
        last_goal: u64,
    ) -> Result<Answer, Halt> {
        self.round.deepest = round_bounds.deepest;
        self.round.cuts = 0;
        self.round.failed_goals = Default::default();
        self.round.has_choice = false;
        self.pass(GoalQuery { bounds: round_bounds.bounds, ..query.clone() }, want, last_goal)
    }

    /// Whether applying `rule` counts as a guess. A rule with premises does so for an unknown
    /// subject, as it makes that subject up and can go on doing so.
    fn is_guess(&self, frame: &GoalFrame, rule: &Rule) -> bool {
        let is_blind = matches!(frame.query.goal.term, Some(Term::Unknown(_)));
        rule.is_guess || is_blind && rule.instructions.iter().any(|line| line.is_premise())
    }

    /// Whether the bounds allow a rule that matches.
    pub(super) fn allows(&mut self, frame: &GoalFrame, rule: &Rule) -> bool {
        if frame.query.bounds.class == DerivationClass::Neutral && !rule.is_neutral {
            return false;
        }
        let is_spent = frame.query.bounds.guesses == 0 && self.is_guess(frame, rule);
        self.round.cuts += i64::from(is_spent && frame.query.bounds.refutation != Refutation::Done);
        let passes_twice = rule.is_passing && frame.query.bounds.is_passed;
        !is_spent && !passes_twice
    }

    /// The number of nodes in the derivations of the premises that the current rule has solved.
    fn size_so_far(&self, frame: &GoalFrame) -> u32 {
        let size = |choice: &ChoicePoint| {
            self.answered[frame.first_answered + choice.answer]
                .answer
                .solutions
                .get(choice.solution)
                .map_or(0, |solution| solution.size)
        };
        self.choices[frame.first_choice..].iter().map(size).fold(0, u32::saturating_add)
    }

    /// Gives `premise` its bounds, and returns whether it is to be posed.
    pub(super) fn bound(
        &mut self,
        frame: &GoalFrame,
        rule: &Rule,
        premise: &mut GoalQuery,
    ) -> bool {
        if self.comes_round(frame, rule, premise) {
            return false;
        }
        let Bounds { guesses, room, class, refutation, .. } = frame.query.bounds;
        let is_refuted = refutation == Refutation::Tried
            && premise.relation != frame.query.relation
            && self.is_refuted(premise, BRIEF_TRIALS);
        let room = if room == u32::MAX {
            room
        } else {
            (room - 1).saturating_sub(self.size_so_far(frame))
        };
        premise.bounds = Bounds {
            guesses: if is_refuted { 0 } else { guesses - u32::from(self.is_guess(frame, rule)) },
            refutation: if is_refuted { Refutation::Done } else { refutation },
            room,
            is_passed: rule.is_passing,
            class: match class {
                DerivationClass::Any => DerivationClass::Any,
                _ if rule.is_guess && self.choices.len() == frame.first_choice => {
                    DerivationClass::Neutral
                }
                _ => DerivationClass::Normal,
            },
        };
        self.round.greatest_depth = self.round.greatest_depth.max(self.frames.len());
        let is_cut =
            room == 0 || self.round.deepest.is_some_and(|deepest| self.frames.len() >= deepest);
        self.round.cuts += i64::from(is_cut);
        !is_cut
    }

    fn is_function(&self, frame: &GoalFrame) -> bool {
        self.rules
            .system(frame.relation())
            .is_some_and(|system| matches!(system.strategy, Strategy::FirstFit | Strategy::Setting))
    }

    /// Whether a failure at this line is that of a function's value, once its equation has fitted.
    pub(super) fn is_settled_by(&self, frame: &GoalFrame, rule: &Rule, line: usize) -> bool {
        rule.serves[line] == InstructionOrigin::Results
            && self
                .rules
                .system(frame.relation())
                .is_some_and(|system| system.strategy == Strategy::FirstFit)
    }

    /// Adds a solution, unless it says nothing new or is not what the root wants.
    pub(super) fn admit(
        &mut self,
        frame: &mut GoalFrame,
        mut solution: Solution,
    ) -> Result<(), Limit> {
        solution.size = self.size_so_far(frame).saturating_add(1);
        let query = &frame.query;
        let is_function = self.is_function(frame);
        let is_unconditional = solution.known.waiting().len() <= query.known.waiting().len();
        // A goal with nothing to find has no second solution, only another tree.
        let is_last = is_function
            || solution.to.parts().next().is_none()
                && is_unconditional
                && query.bounds.room == u32::MAX
                && !query.goal.parts().any(Term::is_open);
        let is_wanted = !self.frames.is_empty() || self.completes(frame, &mut solution)?;
        if is_wanted && (!is_unconditional || self.is_new(frame, &solution)) {
            frame.answer.solutions.push(solution);
        }
        if is_last && (is_wanted || is_function) {
            self.round.has_choice |= !is_function
                && (frame.candidates.len() > 1 || self.choices.len() > frame.first_choice);
            frame.candidates = &[];
        }
        Ok(())
    }

    /// Whether a solution of the root has the results that are wanted, and leaves no constraint
    /// suspended.
    fn completes(&self, frame: &mut GoalFrame, solution: &mut Solution) -> Result<bool, Limit> {
        let Some(results) = &self.round.results else { return Ok(true) };
        let before = solution.known.clone();
        let mut unifier = Unifier {
            inference_context: self.inference_context(),
            known: &mut solution.known,
            rule: "the goal",
        };
        let found = Side::from(solution.to.clone());
        let agrees = results.parts().next().is_none()
            || results
                .pairs(&found)
                .is_some_and(|mut pairs| pairs.all(|(wanted, found)| unifier.unify(wanted, found)));
        let failure = if agrees {
            match unifier.wake() {
                Ok(()) => None,
                Err(Cause::Undefined(Undefined::Limit(limit))) => return Err(limit),
                Err(cause) => {
                    Some((cause, self.inference_context().found.take(), solution.known.clone()))
                }
            }
        } else {
            Some((Cause::OtherResults, results.parts().cloned().collect(), before))
        };
        if let Some((cause, terms, known)) = failure {
            if frame.closeness < u32::MAX {
                let failure =
                    |tree| Box::new(Failure { tree, cause, terms, known, obstacle: None });
                frame.answer.failure = solution.proof.clone().map(failure);
                frame.closeness = u32::MAX;
            }
            return Ok(false);
        }
        let suspended_rule = solution.known.waiting().first().map(|constraint| constraint.rule);
        self.inference_context()
            .undecided
            .set(suspended_rule.or(self.inference_context().undecided.get()));
        Ok(suspended_rule.is_none())
    }

    /// Whether no earlier solution resolves to the same terms. Where the size of the tree is
    /// bounded, a solution with a smaller tree is new too.
    fn is_new(&self, frame: &mut GoalFrame, solution: &Solution) -> bool {
        let GoalFrame { query, answer, seen, .. } = frame;
        let signature = &self.rules.signature;
        let meaning = |solution: &Solution| -> Vec<Term> {
            let mut resolver = UnknownResolver::renumbering(&solution.known);
            let open = query.goal.parts().filter(|part| part.is_open());
            let terms = open.chain(solution.to.parts()).map(|part| resolver.term(part));
            terms
                .map(
                    |term| {
                        if signature.renames { signature.binders.canonical(&term) } else { term }
                    },
                )
                .collect()
        };
        let Some(first) = answer.solutions.first() else { return true };
        let is_unconditional = first.known.waiting().len() <= query.known.waiting().len();
        let seen = seen.get_or_insert_with(|| {
            let mut seen = Box::<FxHashMap<_, _>>::default();
            if is_unconditional {
                seen.insert(meaning(first), first.size);
            }
            seen
        });
        let meaning = meaning(solution);
        self.context
            .calculator
            .charge(meaning.iter().map(|term| u64::from(term.size())).sum::<u64>() / 16);
        let is_new = seen
            .get(&meaning)
            .is_none_or(|size| query.bounds.room != u32::MAX && solution.size < *size);
        if is_new {
            seen.insert(meaning, solution.size);
        }
        is_new
    }
}

impl Rules {
    /// The results that a premise was posed with, if it was.
    pub(super) fn results_in(&self, query: &GoalQuery) -> Option<Configuration> {
        let Side { term, state } = self.goal(query.relation?, &query.goal).to?;
        Some(Configuration { term, state })
    }
}
