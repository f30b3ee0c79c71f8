//! The search for derivations: rules in file order, premises left to right.
//!
//! The goals form an explicit stack, because a loop's derivation is as deep as the loop is long.
//! Each goal remembers the answers to its premises, so rules that share one solve it once.

use super::answer::{Answer, Halt, Solution, Want};
use super::{Application, Cause, Context, Matching, Progress};
use crate::model::{Concrete, Configuration, Limit, Relation, Term, Undefined, limits};
use crate::rules::{Rule, Rules};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Record {
    Nothing,
    /// Derivations, without what their metavariables stand for.
    Outlines,
    /// Derivations, and for a goal that fails the attempt that came closest.
    Trees,
}

pub struct Search<'r, D = Concrete> {
    pub(super) rules: &'r Rules,
    pub(super) record: Record,
    pub context: Context<'r, D>,
    /// How many goals one call of `solve` may open, and the limit to report past that.
    pub allowance: (u64, Limit),
    /// Goals opened so far, by all calls.
    goals: u64,
    /// The most other work that there may be, by all calls.
    pub most_work: u64,
    pub(super) frames: Vec<Frame<'r>>,
    pub(super) slots: Vec<Term>,
    pub(super) choices: Vec<Choice>,
    pub(super) answered: Vec<Answered>,
}

/// A goal being solved. Its slots, choices and answered premises start at the three offsets.
pub(super) struct Frame<'r> {
    pub relation: Relation,
    pub goal: Configuration,
    want: Want,
    rules: &'r [Rule],
    /// The indices of the rules left to try; the first is under way.
    candidates: &'r [u16],
    pub slots: usize,
    pub choices: usize,
    answered: usize,
    pub answer: Answer,
    /// How far the best failure got.
    pub closeness: u16,
}

pub(super) struct Answered {
    pub relation: Relation,
    pub goal: Configuration,
    pub answer: Answer,
}

/// Which solution of which answered premise a line of the rule is using.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub line: usize,
    pub answer: usize,
    pub solution: usize,
}

/// What to do next for a goal.
enum Next {
    Rule,
    Line(usize),
    Choice,
    Backtrack,
    /// A premise has to be solved before the goal can go on.
    Solve(Relation, Configuration, Want),
    Finish,
}

impl<'r> Frame<'r> {
    pub fn rule(&self) -> Option<&'r Rule> {
        self.candidates.first().map(|index| &self.rules[usize::from(*index)])
    }

    /// With a solution in hand, the search goes on only as far as is free.
    fn is_content(&self) -> bool {
        self.want == Want::First && !self.answer.solutions.is_empty()
    }
}

impl<'r> Search<'r> {
    pub fn new(rules: &'r Rules, record: Record) -> Search<'r> {
        Search::over(rules, record, &Concrete)
    }
}

impl<'r, D: Matching> Search<'r, D> {
    pub fn over(rules: &'r Rules, record: Record, domain: &'r D) -> Search<'r, D> {
        Search {
            rules,
            record,
            context: Context::new(rules, domain),
            allowance: (limits::STEP_GOALS, Limit::StepGoals),
            goals: 0,
            most_work: u64::MAX,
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
    }

    /// The goals and other work of all calls so far.
    #[inline]
    pub fn effort(&self) -> u64 {
        self.goals + self.work()
    }

    pub fn solve(
        &mut self,
        relation: Relation,
        goal: &Configuration,
        want: Want,
    ) -> Result<Answer, Halt> {
        self.frames.clear();
        self.slots.clear();
        self.choices.clear();
        self.answered.clear();
        let last_goal = self.goals.saturating_add(self.allowance.0);
        let (mut frame, mut next) = (self.open(relation, goal.clone(), want), Next::Rule);
        let halt = loop {
            next = match self.advance(&mut frame, next) {
                Err(limit) => break Halt::Limit(limit),
                Ok(Some((relation, goal, want))) => {
                    let premise = self.open(relation, goal, want);
                    self.frames.push(std::mem::replace(&mut frame, premise));
                    match self.obstacle(&frame, last_goal) {
                        Some(halt) => break halt,
                        None => Next::Rule,
                    }
                }
                Ok(None) => {
                    self.slots.truncate(frame.slots);
                    self.choices.truncate(frame.choices);
                    self.answered.truncate(frame.answered);
                    let Some(parent) = self.frames.pop() else { return Ok(frame.answer) };
                    self.remember(std::mem::replace(&mut frame, parent));
                    Next::Choice
                }
            };
        };
        self.frames.push(frame);
        Err(halt)
    }

    #[inline]
    fn open(&mut self, relation: Relation, goal: Configuration, want: Want) -> Frame<'r> {
        self.goals += 1;
        let (rules, candidates) = match self.rules.system(relation).zip(goal.term.as_ref()) {
            Some((system, term)) => (&system.rules[..], system.candidates(term)),
            None => (&[][..], &[][..]),
        };
        Frame {
            relation,
            goal,
            want,
            rules,
            candidates,
            slots: self.slots.len(),
            choices: self.choices.len(),
            answered: self.answered.len(),
            answer: Answer::default(),
            closeness: 0,
        }
    }

    /// Keeps the answer to the premise that the last choice is about.
    #[inline]
    fn remember(&mut self, Frame { relation, goal, answer, .. }: Frame) {
        let place = self.choices[self.choices.len() - 1].answer;
        match self.answered.get_mut(place) {
            Some(earlier) => earlier.answer = answer,
            None => self.answered.push(Answered { relation, goal, answer }),
        }
    }

    /// A loop shows by Brent's method: each goal is compared with the one at the last power of two.
    fn obstacle(&self, new: &Frame, last_goal: u64) -> Option<Halt> {
        let earlier = &self.frames[(1 << self.frames.len().ilog2()) - 1];
        if earlier.goal == new.goal && earlier.relation == new.relation {
            Some(Halt::Loop)
        } else if self.frames.len() > limits::DERIVATION_DEPTH {
            Some(Halt::Limit(Limit::Depth))
        } else if self.goals > last_goal {
            Some(Halt::Limit(self.allowance.1))
        } else {
            (self.work() > self.most_work).then_some(Halt::Limit(Limit::Work))
        }
    }

    /// Works on a goal until it is settled, or gives a premise that must be solved first.
    fn advance(
        &mut self,
        frame: &mut Frame<'r>,
        mut next: Next,
    ) -> Result<Option<(Relation, Configuration, Want)>, Limit> {
        while let Some(rule) = frame.rule() {
            next = match next {
                Next::Rule => match self.application(frame, rule, 0).start() {
                    Ok(true) => Next::Line(0),
                    Ok(false) => Next::Backtrack,
                    Err(why) => self.fail(frame, 0, why.into())?,
                },
                Next::Line(line) => self.follow(frame, rule, line)?,
                Next::Choice => self.choose(frame, rule)?,
                Next::Backtrack => self.backtrack(frame),
                Next::Solve(relation, goal, want) => return Ok(Some((relation, goal, want))),
                Next::Finish => break,
            };
        }
        frame.answer.more = !frame.candidates.is_empty();
        Ok(None)
    }

    #[inline]
    fn application<'a>(
        &'a mut self,
        frame: &'a Frame,
        rule: &'a Rule,
        line: usize,
    ) -> Application<'a, D> {
        let (context, stack) = (&self.context, &mut self.slots);
        Application { context, rule, goal: &frame.goal, stack, base: frame.slots, line }
    }

    /// Follows the rule from this line to its next premise, or to its end.
    #[inline]
    fn follow(&mut self, frame: &mut Frame, rule: &Rule, line: usize) -> Result<Next, Limit> {
        let mut application = self.application(frame, rule, line);
        let progress = match application.check_conditions() {
            Ok(()) if application.line == rule.lines.len() && frame.is_content() => {
                return Ok(Next::Finish);
            }
            Ok(()) => application.pose(),
            Err(cause) => Progress::Fails(cause),
        };
        let line = application.line;
        match progress {
            Progress::Needs(relation, goal) => Ok(self.ask(frame, line, relation, goal)),
            Progress::Fails(cause) => self.fail(frame, line, cause),
            Progress::Concludes(to) => self.conclude(frame, rule, to),
        }
    }

    #[inline]
    fn ask(&mut self, frame: &Frame, line: usize, relation: Relation, goal: Configuration) -> Next {
        let known = &self.answered[frame.answered..];
        let place = known.iter().position(|own| own.relation == relation && own.goal == goal);
        let answer = frame.answered + place.unwrap_or(known.len());
        self.choices.push(Choice { line, answer, solution: 0 });
        match place {
            Some(_) => Next::Choice,
            None if frame.is_content() => Next::Finish,
            None => Next::Solve(relation, goal, frame.want),
        }
    }

    #[inline]
    fn conclude(&self, frame: &mut Frame, rule: &Rule, to: Configuration) -> Result<Next, Limit> {
        let proof = (self.record != Record::Nothing).then(|| self.proof(frame, rule, &to));
        frame.answer.solutions.push(Solution { to, proof });
        frame.answer.failure = None;
        self.context.calculator.charge(u64::from(frame.want == Want::All));
        if self.work() > self.most_work { Err(Limit::Work) } else { Ok(Next::Backtrack) }
    }

    /// Gives the rule the solution that its last choice stands at.
    #[inline]
    fn choose(&mut self, frame: &mut Frame, rule: &Rule) -> Result<Next, Limit> {
        let choice @ Choice { line, .. } = self.choices[self.choices.len() - 1];
        let Answered { relation, goal, answer } = &self.answered[choice.answer];
        if let Some(solution) = answer.solutions.get(choice.solution) {
            let (context, stack, base) = (&self.context, &mut self.slots, frame.slots);
            let mut application =
                Application { context, rule, goal: &frame.goal, stack, base, line };
            return match application.supply(&solution.to) {
                Ok(()) => Ok(Next::Line(line + 1)),
                Err(cause) => self.fail(frame, line, cause),
            };
        }
        if answer.more {
            let others = || Next::Solve(*relation, goal.clone(), Want::All);
            return Ok(if frame.is_content() { Next::Finish } else { others() });
        }
        if answer.solutions.is_empty() && self.record == Record::Trees {
            self.pass_on_failure(frame, choice);
        }
        self.choices.pop();
        Ok(Next::Backtrack)
    }

    /// Moves on to the last premise's next solution, or else to the next rule.
    #[inline]
    fn backtrack(&mut self, frame: &mut Frame) -> Next {
        match self.choices[frame.choices..].last_mut() {
            Some(choice) => {
                choice.solution += 1;
                Next::Choice
            }
            None => {
                frame.candidates = &frame.candidates[1..];
                Next::Rule
            }
        }
    }

    fn fail(&self, frame: &mut Frame, line: usize, cause: Cause) -> Result<Next, Limit> {
        if let Cause::Undefined(Undefined::Limit(limit)) = cause {
            return Err(limit);
        }
        if self.record == Record::Trees {
            self.note_failure(frame, line, cause);
        }
        Ok(Next::Backtrack)
    }
}
