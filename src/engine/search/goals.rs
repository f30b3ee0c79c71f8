//! This module searches for derivations depth-first with backtracking, as Prolog does: it tries
//! rules in file order, and solves premises from left to right.
//!
//! The goals form an explicit stack, because a loop's derivation is as deep as the loop is long.
//! Each goal remembers the answers to its premises, so rules that share a premise solve it once.

use super::answer::{Answer, Halt, Solution, Want};
use super::failed_goals::FailedGoals;
use super::frame::{AnsweredPremise, ChoicePoint, GoalFrame, GoalQuery, NextAction};
use super::{Application, ApplicationContext, Cause, Matching, Progress};
use crate::engine::unknowns::{InferenceContext, LineAlternative, Substitution};
use crate::model::{Concrete, Configuration, Limit, Relation, Side, Term, Undefined, limits};
use crate::rules::{Rule, Rules};
use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

/// A premise is looked for among this many of the premises that its goal has answered last.
const REMEMBERED: usize = 128;

/// What a search keeps besides the results of its goals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Record {
    Nothing,
    /// Derivations, without what their metavariables stand for.
    Outlines,
    /// Derivations, and for a goal that fails the attempt that came closest.
    Trees,
}

/// The stacks and the limits of a search over the domain `D`. It can solve many goals in turn.
pub struct DerivationSearch<'r, D = Concrete> {
    pub(super) rules: &'r Rules,
    pub(super) record: Record,
    pub context: ApplicationContext<'r, D>,
    /// How many goals one call of `solve` may open.
    pub most_goals: u64,
    /// The limit to report past `most_goals`.
    pub goal_limit: Limit,
    /// Goals opened so far, by all calls.
    pub goals: u64,
    /// The most [work](Self::work) that all calls together may do.
    pub(super) most_work: u64,
    /// If this is set, a search with unknowns runs one round, and gives the solutions that it finds
    /// within this depth.
    pub horizon: Option<usize>,
    pub(super) round: Round,
    pub(super) frames: Vec<GoalFrame<'r>>,
    pub(super) slots: Vec<Term>,
    pub(super) choices: Vec<ChoicePoint>,
    pub(super) answered: Vec<AnsweredPremise<'r>>,
}

/// One pass of a search with unknowns.
#[derive(Default)]
pub(super) struct Round {
    /// No goal is posed deeper than this.
    pub deepest: Option<usize>,
    /// The results that the root must have, if its solutions are to be complete ones.
    pub results: Option<Side>,
    /// How often a bound kept the round from trying something that could have given a new solution.
    pub cuts: i64,
    /// Whether the round left a rule untried that might have given a smaller tree.
    pub has_choice: bool,
    /// The depth of the deepest goal in all rounds so far.
    pub greatest_depth: usize,
    pub failed_goals: FailedGoals,
}

/// How the work on a goal stops for now.
enum Pause {
    /// This premise has to be solved before the goal can go on.
    Solve(GoalQuery, Want),
    /// The last premise has to find one more solution.
    Resume,
    /// The goal has its answer. If more solutions are wanted later, it goes on with this action.
    Finish(NextAction),
}

/// Whether the work on a goal goes on with another action, or pauses.
type GoalFlow = Result<ControlFlow<Pause, NextAction>, Limit>;

impl<'r> DerivationSearch<'r> {
    /// A search for goals of `relation` that have no unknowns.
    pub fn new(rules: &'r Rules, relation: Relation, record: Record) -> DerivationSearch<'r> {
        DerivationSearch::over(rules, relation, record, &Concrete)
    }

    /// A search for goals of any relation, which may have unknowns.
    pub fn with_unknowns(rules: &'r Rules, record: Record) -> DerivationSearch<'r> {
        DerivationSearch::sharing(
            rules,
            record,
            &Concrete,
            Some(InferenceContext::new(rules, &Concrete)),
        )
    }
}

impl<'r, D: Matching> DerivationSearch<'r, D> {
    /// A search over `domain`, which uses unknowns only if the rules of `relation` need them.
    pub fn over(
        rules: &'r Rules,
        relation: Relation,
        record: Record,
        domain: &'r D,
    ) -> DerivationSearch<'r, D> {
        let inference_context =
            rules.has_unknowns(relation).then(|| InferenceContext::new(rules, domain));
        DerivationSearch::sharing(rules, record, domain, inference_context)
    }

    /// A search that uses the given inference context, as a function call uses its caller's.
    pub(super) fn sharing(
        rules: &'r Rules,
        record: Record,
        domain: &'r D,
        inference_context: Option<Rc<InferenceContext<'r>>>,
    ) -> DerivationSearch<'r, D> {
        DerivationSearch {
            rules,
            record,
            context: ApplicationContext {
                inference_context,
                ..ApplicationContext::new(rules, domain)
            },
            most_goals: limits::STEP_GOALS,
            goal_limit: Limit::StepGoals,
            goals: 0,
            most_work: u64::MAX,
            horizon: None,
            round: Round::default(),
            frames: Vec::new(),
            slots: Vec::new(),
            choices: Vec::new(),
            answered: Vec::new(),
        }
    }

    /// The work so far that was not a constant for each goal.
    #[inline]
    pub fn work(&self) -> u64 {
        self.context.calculator.work.get()
            + self
                .context
                .inference_context
                .as_ref()
                .map_or(0, |inference_context| inference_context.work.get())
    }

    #[inline(always)]
    pub fn has_unknowns(&self) -> bool {
        self.context.inference_context.is_some()
    }

    /// Starts the count of the work of one step.
    #[inline]
    pub fn begin_step(&self) {
        if let Some(inference_context) = &self.context.inference_context {
            inference_context.allow(limits::FIRST_STEP_WORK, Limit::StepWork);
        }
    }

    /// Allows at most `most` [work](Self::work), also in the functions that the rules call.
    pub fn allow_work(&mut self, most: u64) {
        self.most_work = most;
        if let Some(inference_context) = &self.context.inference_context {
            inference_context.allow(most, Limit::Work);
        }
    }

    /// The goals and other work of all calls so far.
    #[inline]
    pub fn effort(&self) -> u64 {
        self.goals + self.work()
    }

    /// Finds the first solution of `goal` in `relation`, or all of them.
    #[inline]
    pub fn solve(
        &mut self,
        relation: Relation,
        goal: &Configuration,
        want: Want,
    ) -> Result<Answer, Halt> {
        let query = GoalQuery::new(relation, goal.clone());
        match self.context.inference_context {
            None => self.pass(query, want, self.goals.saturating_add(self.most_goals)),
            Some(_) => self.solve_in_rounds(query, want),
        }
    }

    /// Searches once, within the bounds of `query` and of the round. It halts when the count of
    /// opened goals passes `last_goal`.
    pub(super) fn pass(
        &mut self,
        query: GoalQuery,
        want: Want,
        last_goal: u64,
    ) -> Result<Answer, Halt> {
        self.frames.clear();
        self.slots.clear();
        self.choices.clear();
        self.answered.clear();
        let mut frame = self.open(query, want);
        let mut next = NextAction::Rule;
        let halt = loop {
            let premise;
            (premise, next) = match self.advance(&mut frame, next) {
                Err(limit) => break Halt::Limit(limit),
                Ok(Pause::Solve(query, want)) => (self.open(query, want), NextAction::Rule),
                Ok(Pause::Resume) => self.resume(&frame),
                Ok(Pause::Finish(onward)) => {
                    if self.has_unknowns() {
                        self.settle_cuts(&mut frame);
                        if self.has_laws() {
                            self.note_outcome(&frame);
                        }
                    }
                    frame.answer.more = !frame.candidates.is_empty();
                    self.round.has_choice |= frame.answer.more;
                    let Some(parent) = self.frames.pop() else {
                        self.slots.clear();
                        self.answered.clear();
                        return self.exceeded().map_or(Ok(frame.answer), Err);
                    };
                    let done = std::mem::replace(&mut frame, parent);
                    self.remember(&frame, done, onward);
                    next = NextAction::Choice;
                    continue;
                }
            };
            self.frames.push(std::mem::replace(&mut frame, premise));
            if let Some(halt) = self.reason_to_halt(&frame, last_goal) {
                break halt;
            }
        };
        self.frames.push(frame);
        Err(halt)
    }

    #[inline]
    fn open(&mut self, query: GoalQuery, want: Want) -> GoalFrame<'r> {
        self.goals += 1;
        let system = query.relation.and_then(|relation| self.rules.system(relation));
        let goal = &query.goal;
        let (rules, candidates) = match system.zip(goal.term.as_ref()) {
            Some((system, term)) => (system.rules_for(goal), system.candidates(term)),
            None => (&[][..], &[][..]),
        };
        GoalFrame {
            known: Substitution::default(),
            query,
            enough: if want == Want::First { 1 } else { usize::MAX },
            rules,
            candidates,
            first_slot: self.slots.len(),
            first_choice: self.choices.len(),
            first_answered: self.answered.len(),
            answer: Answer::default(),
            closeness: 0,
            cuts: -self.round.cuts,
            seen: None,
        }
    }

    #[inline]
    fn exceeded(&self) -> Option<Halt> {
        self.context.inference_context.as_ref()?.exceeded.take().map(Halt::Limit)
    }

    /// Says why the search must halt now that the goal `new` is open, if it must.
    ///
    /// A goal that needs itself is found by comparing each goal with the one at the last depth that
    /// is a power of two (Brent, "An Improved Monte Carlo Factorization Algorithm", 1980).
    fn reason_to_halt(&self, new: &GoalFrame, last_goal: u64) -> Option<Halt> {
        let earlier = &self.frames[(1 << self.frames.len().ilog2()) - 1].query;
        let new = &new.query;
        if earlier.goal == new.goal
            && earlier.relation == new.relation
            && earlier.bounds == new.bounds
            && self.round.deepest.is_none()
        {
            Some(Halt::Loop)
        } else if self.frames.len() > limits::DERIVATION_DEPTH {
            Some(Halt::Limit(Limit::Depth))
        } else if self.goals > last_goal {
            Some(Halt::Limit(self.goal_limit))
        } else if self.work() > self.most_work {
            Some(Halt::Limit(Limit::Work))
        } else {
            self.exceeded()
        }
    }

    /// Works on a goal until it is settled, or needs a premise solved first.
    fn advance(&mut self, frame: &mut GoalFrame<'r>, mut next: NextAction) -> Result<Pause, Limit> {
        while let Some(rule) = frame.rule() {
            let step = match next {
                NextAction::Rule => self.begin(frame, rule)?,
                NextAction::Line(line) => self.follow(frame, rule, line)?,
                NextAction::Choice => self.choose(frame, rule)?,
                NextAction::Backtrack => Continue(self.backtrack(frame)),
            };
            match step {
                Continue(onward) => next = onward,
                Break(pause) => return Ok(pause),
            }
        }
        Ok(Pause::Finish(NextAction::Rule))
    }

    #[inline]
    fn application<'a>(
        &'a mut self,
        frame: &'a mut GoalFrame,
        rule: &'a Rule,
        line: usize,
    ) -> Application<'a, D> {
        let context = &self.context;
        let stack = &mut self.slots;
        let goal = &frame.query.goal;
        let known = &mut frame.known;
        Application { context, rule, goal, stack, base: frame.first_slot, line, known }
    }

    #[inline]
    fn begin(&mut self, frame: &mut GoalFrame, rule: &Rule) -> GoalFlow {
        frame.known = frame.query.known.clone();
        Ok(match self.application(frame, rule, 0).start() {
            Err(why) => return self.fail(frame, rule, 0, why.into()),
            Ok(false) => Continue(NextAction::Backtrack),
            Ok(true) if self.has_unknowns() && !self.allows(frame, rule) => {
                Continue(NextAction::Backtrack)
            }
            // A call may never end, so it is made only if another solution is needed.
            Ok(true) if rule.has_call && frame.has_enough() => {
                Break(Pause::Finish(NextAction::Line(0)))
            }
            Ok(true) => Continue(NextAction::Line(0)),
        })
    }

    /// Follows the rule from this line to its next premise, or to its end.
    #[inline]
    fn follow(&mut self, frame: &mut GoalFrame, rule: &Rule, line: usize) -> GoalFlow {
        let has_enough = frame.has_enough();
        let mut application = self.application(frame, rule, line);
        let progress = match application.check_conditions() {
            Ok(()) if application.line == rule.instructions.len() && has_enough => {
                return Ok(Break(Pause::Finish(NextAction::Line(application.line))));
            }
            Ok(()) => application.pose(),
            Err(cause) => Progress::Fails(cause),
        };
        let line = application.line;
        match progress {
            Progress::Needs(relation, goal) => Ok(self.ask(frame, rule, line, relation, goal)),
            Progress::Offers(alternatives) => self.take(frame, line, alternatives),
            Progress::Fails(cause) => self.fail(frame, rule, line, cause),
            Progress::Concludes(to) => self.conclude(frame, rule, to),
        }
    }

    /// Poses the premise at `line`, and reuses the answer if this goal has solved it before.
    #[inline]
    fn ask(
        &mut self,
        frame: &GoalFrame,
        rule: &Rule,
        line: usize,
        relation: Relation,
        goal: Configuration,
    ) -> ControlFlow<Pause, NextAction> {
        let mut query = GoalQuery { known: frame.known.clone(), ..GoalQuery::new(relation, goal) };
        if self.has_unknowns() {
            if !self.bound(frame, rule, &mut query) {
                return Continue(NextAction::Backtrack);
            }
            if let Some(answer) = self.earlier_failure(&query) {
                self.answered.push(AnsweredPremise {
                    query: query.clone(),
                    answer,
                    suspended: None,
                });
            }
        }
        let answered = &self.answered[frame.first_answered..];
        // A rule that asks the same thing twice needs new unknowns the second time.
        let in_use = if self.has_unknowns() { &self.choices[frame.first_choice..] } else { &[] };
        let serves = |place: &usize| {
            answered[*place].query.is(&query) && in_use.iter().all(|choice| choice.answer != *place)
        };
        let place = (0..answered.len()).rev().take(REMEMBERED).find(serves);
        if place.is_none() && frame.has_enough() {
            return Break(Pause::Finish(NextAction::Line(line)));
        }
        self.choices.push(ChoicePoint {
            line,
            answer: place.unwrap_or(answered.len()),
            solution: 0,
            slots: self.snapshot(frame),
        });
        if place.is_some() {
            Continue(NextAction::Choice)
        } else {
            Break(Pause::Solve(query, frame.want()))
        }
    }

    /// Takes the alternatives of a line as the solutions of a premise.
    fn take(
        &mut self,
        frame: &GoalFrame,
        line: usize,
        alternatives: Vec<LineAlternative>,
    ) -> GoalFlow {
        self.context.calculator.charge(alternatives.len() as u64);
        let solutions = alternatives
            .into_iter()
            .map(|(to, known)| Solution { to, proof: None, known, size: 0 })
            .collect();
        self.choices.push(ChoicePoint {
            line,
            answer: self.answered.len() - frame.first_answered,
            solution: 0,
            slots: self.snapshot(frame),
        });
        let query = GoalQuery { relation: None, ..frame.query.clone() };
        let answer = Answer { solutions, ..Answer::default() };
        self.answered.push(AnsweredPremise { query, answer, suspended: None });
        self.go_on(NextAction::Choice)
    }

    /// Adds the solution with the results `to`, and then backtracks for more.
    #[inline]
    fn conclude(&mut self, frame: &mut GoalFrame, rule: &Rule, to: Configuration) -> GoalFlow {
        let proof = (self.record != Record::Nothing).then(|| self.proof(frame, rule, &to));
        let solution = Solution { to, proof, known: frame.known.clone(), size: 0 };
        if self.has_unknowns() {
            self.admit(frame, solution)?;
        } else {
            frame.answer.solutions.push(solution);
        }
        if !frame.answer.solutions.is_empty() {
            frame.answer.failure = None;
        }
        self.context.calculator.charge(u64::from(frame.want() == Want::All));
        self.go_on(NextAction::Backtrack)
    }

    #[inline]
    fn go_on(&self, next: NextAction) -> GoalFlow {
        if self.work() > self.most_work { Err(Limit::Work) } else { Ok(Continue(next)) }
    }

    #[inline]
    fn snapshot(&self, frame: &GoalFrame) -> Option<Rc<Vec<Term>>> {
        frame.rule()?.families.as_ref().map(|_| Rc::new(self.slots[frame.first_slot..].to_vec()))
    }

    /// Gives the rule the solution that its last choice point stands at.
    #[inline]
    fn choose(&mut self, frame: &mut GoalFrame, rule: &Rule) -> GoalFlow {
        let choice = &self.choices[self.choices.len() - 1];
        let line = choice.line;
        if let Some(slots) = &choice.slots {
            self.slots.truncate(frame.first_slot);
            self.slots.extend_from_slice(slots);
        }
        let AnsweredPremise { query, answer, suspended } =
            &self.answered[frame.first_answered + choice.answer];
        if let Some(solution) = answer.solutions.get(choice.solution) {
            frame.known = solution.known.clone();
            let context = &self.context;
            let stack = &mut self.slots;
            let goal = &frame.query.goal;
            let known = &mut frame.known;
            let mut application =
                Application { context, rule, goal, stack, base: frame.first_slot, line, known };
            let posed_results = if self.context.inference_context.is_some() {
                self.rules.results_in(query)
            } else {
                None
            };
            let supplied = match posed_results {
                Some(results) => application.supply(&results),
                None => application.supply(&solution.to),
            };
            return match supplied {
                Ok(()) => Ok(Continue(NextAction::Line(line + 1))),
                Err(cause) => {
                    frame.known = solution.known.clone();
                    self.fail(frame, rule, line, cause)
                }
            };
        }
        if answer.more {
            return Ok(Break(match suspended {
                _ if frame.has_enough() => Pause::Finish(NextAction::Choice),
                Some(_) => Pause::Resume,
                None => Pause::Solve(query.clone(), Want::All),
            }));
        }
        if answer.solutions.is_empty() && self.record == Record::Trees {
            self.pass_on_failure(frame, choice);
        }
        self.choices.pop();
        Ok(Continue(NextAction::Backtrack))
    }

    /// Moves on to the last premise's next solution, or else to the next rule.
    #[inline]
    fn backtrack(&mut self, frame: &mut GoalFrame) -> NextAction {
        match self.choices[frame.first_choice..].last_mut() {
            Some(choice) => {
                choice.solution += 1;
                NextAction::Choice
            }
            None => {
                frame.candidates = &frame.candidates[1..];
                NextAction::Rule
            }
        }
    }

    /// Backtracks after `rule` has failed at `line`, unless the cause is a limit.
    fn fail(&self, frame: &mut GoalFrame, rule: &Rule, line: usize, cause: Cause) -> GoalFlow {
        if let Cause::Undefined(Undefined::Limit(limit)) = cause {
            return Err(limit);
        }
        if self.record == Record::Trees {
            self.note_failure(frame, line, cause);
        }
        // A pattern that only seemed to match has not fitted.
        if self.has_unknowns() && cause != Cause::NoRule && self.is_settled_by(frame, rule, line) {
            frame.candidates = &[];
        }
        Ok(Continue(NextAction::Backtrack))
    }
}
