//! The search for derivations: rules in file order, premises left to right.
//!
//! The goals form an explicit stack, because a loop's derivation is as deep as the loop is long.
//! Each goal remembers the answers to its premises, so rules that share one solve it once.

use super::failure::{Cause, Failure};
use super::matching::Context;
use super::recorder::Recorder;
use crate::model::{
    Configuration, Derivation, Judgement, Limit, Relation, Standing, Term, Undefined, limits,
};
use crate::rules::{Head, Line, Rule, Rules};
use smallvec::SmallVec;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Record {
    Nothing,
    /// Derivations, and for a goal that fails the attempt that came closest.
    Trees,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    First,
    All,
}

pub struct Solution {
    pub to: Configuration,
    pub proof: Option<Rc<Derivation>>,
}

#[derive(Default)]
pub struct Answer {
    pub solutions: SmallVec<[Solution; 1]>,
    /// Whether the search stopped with other solutions still possible.
    pub more: bool,
    pub failure: Option<Box<Failure>>,
}

pub enum Halt {
    Limit(Limit),
    /// A goal needs itself.
    Loop,
}

pub struct Solver<'r> {
    rules: &'r Rules,
    record: Record,
    /// How many goals one call of `solve` may open, and the limit to report past that.
    pub allowance: (u64, Limit),
    /// Goals opened so far, by all calls.
    pub goals: u64,
    /// Other work so far, and the most that there may be.
    pub work: Cell<u64>,
    pub most_work: u64,
    pub recorder: Option<&'r RefCell<Recorder>>,
    frames: Vec<Frame<'r>>,
    slots: Vec<Term>,
    choices: Vec<Choice>,
    answered: Vec<(Relation, Configuration, Answer)>,
}

/// A goal being solved. Its slots, choices and answered premises start at the three offsets.
struct Frame<'r> {
    relation: Relation,
    goal: Configuration,
    want: Want,
    /// The rules left to try; the first is under way.
    candidates: &'r [u16],
    slots: usize,
    choices: usize,
    answered: usize,
    answer: Answer,
    /// How far the best failure got.
    closeness: u16,
}

/// Which solution of which answered premise a line of the rule is using.
#[derive(Clone, Copy)]
struct Choice {
    line: usize,
    answer: usize,
    solution: usize,
}

#[derive(Clone, Copy)]
enum Next {
    Rule,
    Line(usize),
    Choice,
    Backtrack,
}

/// A premise that has to be solved before its goal can go on.
type Need = (Relation, Configuration, Want);

impl<'r> Solver<'r> {
    pub fn new(rules: &'r Rules, record: Record) -> Solver<'r> {
        let (frames, slots, choices, answered, work) = Default::default();
        let allowance = (limits::STEP_GOALS, Limit::StepGoals);
        Solver {
            rules,
            record,
            allowance,
            goals: 0,
            work,
            most_work: u64::MAX,
            recorder: None,
            frames,
            slots,
            choices,
            answered,
        }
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
        let (mut frame, mut next) = (self.open((relation, goal.clone(), want)), Next::Rule);
        loop {
            let halt = match self.advance(&mut frame, next) {
                Err(limit) => Halt::Limit(limit),
                Ok(Some(need)) => {
                    let premise = self.open(need);
                    self.frames.push(std::mem::replace(&mut frame, premise));
                    next = Next::Rule;
                    match self.obstacle(&frame, last_goal) {
                        Some(halt) => halt,
                        None => continue,
                    }
                }
                Ok(None) => {
                    self.slots.truncate(frame.slots);
                    self.choices.truncate(frame.choices);
                    self.answered.truncate(frame.answered);
                    let Some(parent) = self.frames.pop() else { return Ok(frame.answer) };
                    let done = std::mem::replace(&mut frame, parent);
                    let place = self.choices[self.choices.len() - 1].answer;
                    match self.answered.get_mut(place) {
                        Some(earlier) => earlier.2 = done.answer,
                        None => self.answered.push((done.relation, done.goal, done.answer)),
                    }
                    next = Next::Choice;
                    continue;
                }
            };
            self.frames.push(frame);
            return Err(halt);
        }
    }

    fn open(&mut self, (relation, goal, want): Need) -> Frame<'r> {
        self.goals += 1;
        let system = self.rules.system(relation).zip(goal.term.as_ref());
        let candidates = system.map_or(&[][..], |(system, term)| system.candidates(Head::of(term)));
        let (slots, choices, answered) =
            (self.slots.len(), self.choices.len(), self.answered.len());
        Frame {
            relation,
            goal,
            want,
            candidates,
            slots,
            choices,
            answered,
            answer: Answer::default(),
            closeness: 0,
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
            (self.work.get() > self.most_work).then_some(Halt::Limit(Limit::Work))
        }
    }

    fn rule(&self, frame: &Frame) -> Option<&'r Rule> {
        Some(&self.rules.system(frame.relation)?.rules[usize::from(*frame.candidates.first()?)])
    }

    /// Works on a goal until it is settled or needs a premise solved.
    fn advance(&mut self, frame: &mut Frame<'r>, mut next: Next) -> Result<Option<Need>, Limit> {
        while let Some(rule) = self.rule(frame) {
            // With a solution in hand, the search goes on only as far as is free.
            let is_content = frame.want == Want::First && !frame.answer.solutions.is_empty();
            let context = Context {
                rules: self.rules,
                goal: &frame.goal,
                work: &self.work,
                recorder: self.recorder,
            };
            next = match next {
                Next::Rule => {
                    self.slots.resize(frame.slots + rule.slots(), Term::GAP);
                    let slots = &mut self.slots[frame.slots..];
                    match context.matches_side(&rule.from, &frame.goal, slots) {
                        Ok(true) => Next::Line(0),
                        Ok(false) => Next::Backtrack,
                        Err(undefined) => self.undefined(frame, 0, undefined)?,
                    }
                }
                Next::Line(line) => match rule.lines.get(line) {
                    Some(Line::Solve { relation, from, .. }) => {
                        match context.configuration(from, &self.slots[frame.slots..]) {
                            Ok(goal) => {
                                let known = &self.answered[frame.answered..];
                                let place =
                                    known.iter().position(|(r, g, _)| r == relation && *g == goal);
                                let answer = frame.answered + place.unwrap_or(known.len());
                                self.choices.push(Choice { line, answer, solution: 0 });
                                match place {
                                    Some(_) => Next::Choice,
                                    None if is_content => break,
                                    None => return Ok(Some((*relation, goal, frame.want))),
                                }
                            }
                            Err(undefined) => self.undefined(frame, line, undefined)?,
                        }
                    }
                    Some(condition) => {
                        match context.holds(condition, &mut self.slots[frame.slots..]) {
                            Ok(true) => Next::Line(line + 1),
                            Ok(false) => self.fail(frame, line, Cause::False),
                            Err(undefined) => self.undefined(frame, line, undefined)?,
                        }
                    }
                    None if is_content => break,
                    None => match context.configuration(&rule.to, &self.slots[frame.slots..]) {
                        Ok(to) => {
                            let proof = (self.record == Record::Trees)
                                .then(|| self.proof(frame, rule, &to));
                            frame.answer.solutions.push(Solution { to, proof });
                            frame.answer.failure = None;
                            self.work.set(self.work.get() + u64::from(frame.want == Want::All));
                            if self.work.get() > self.most_work {
                                return Err(Limit::Work);
                            }
                            Next::Backtrack
                        }
                        Err(undefined) => self.undefined(frame, line, undefined)?,
                    },
                },
                Next::Choice => {
                    let choice = self.choices[self.choices.len() - 1];
                    let (relation, goal, answer) = &self.answered[choice.answer];
                    match (answer.solutions.get(choice.solution), &rule.lines[choice.line]) {
                        (Some(solution), Line::Solve { to, .. }) => {
                            let slots = &mut self.slots[frame.slots..];
                            match context.matches_side(to, &solution.to, slots) {
                                Ok(true) => Next::Line(choice.line + 1),
                                Ok(false) => self.fail(frame, choice.line, Cause::Mismatch),
                                Err(undefined) => self.undefined(frame, choice.line, undefined)?,
                            }
                        }
                        _ if answer.more && is_content => break,
                        _ if answer.more => return Ok(Some((*relation, goal.clone(), Want::All))),
                        _ => {
                            if answer.solutions.is_empty() && self.record == Record::Trees {
                                self.pass_on_failure(frame, choice);
                            }
                            self.choices.pop();
                            Next::Backtrack
                        }
                    }
                }
                Next::Backtrack => match self.choices[frame.choices..].last_mut() {
                    Some(choice) => {
                        choice.solution += 1;
                        Next::Choice
                    }
                    None => {
                        frame.candidates = &frame.candidates[1..];
                        Next::Rule
                    }
                },
            };
        }
        frame.answer.more = !frame.candidates.is_empty();
        Ok(None)
    }

    fn undefined(&self, frame: &mut Frame, line: usize, why: Undefined) -> Result<Next, Limit> {
        match why {
            Undefined::Limit(limit) => Err(limit),
            _ => Ok(self.fail(frame, line, Cause::Undefined(why))),
        }
    }

    /// That a value takes no step explains nothing, so such a premise is passed over.
    fn pass_on_failure(&self, frame: &mut Frame, choice: Choice) {
        let (relation, goal, answer) = &self.answered[choice.answer];
        if *relation == Relation::BigStep || !self.rules.is_final(goal) {
            let cause = answer.failure.as_ref().map_or(Cause::NoRule, |failure| failure.cause);
            self.keep_failure(frame, choice.line, cause, true);
        }
    }

    fn fail(&self, frame: &mut Frame, line: usize, cause: Cause) -> Next {
        if self.record == Record::Trees {
            self.keep_failure(frame, line, cause, matches!(cause, Cause::Undefined(_)));
        }
        Next::Backtrack
    }

    /// The attempt that got furthest is kept. At the same line, an error beats a mere guard.
    fn keep_failure(&self, frame: &mut Frame, line: usize, cause: Cause, is_error: bool) {
        let closeness = 2 * line as u16 + 1 + u16::from(is_error);
        if let Some(rule) = self
            .rule(frame)
            .filter(|_| closeness > frame.closeness && frame.answer.solutions.is_empty())
        {
            let premises = self.premises(&self.choices[frame.choices..]);
            let tree = self.partial(frame, rule, line, premises, Standing::FailsAt(line as u8));
            frame.answer.failure = Some(Box::new(Failure { tree, cause }));
            frame.closeness = closeness;
        }
    }

    fn premises(&self, choices: &[Choice]) -> Vec<Rc<Derivation>> {
        let tree = |choice: &Choice| {
            let (relation, goal, answer) = &self.answered[choice.answer];
            let proof =
                answer.solutions.get(choice.solution).and_then(|solution| solution.proof.clone());
            proof.or_else(|| Some(answer.failure.as_ref()?.tree.clone())).unwrap_or_else(|| {
                Derivation::open(self.rules.goal(*relation, goal), Standing::Unprovable)
            })
        };
        choices.iter().map(tree).collect()
    }

    fn proof(&self, frame: &Frame, rule: &Rule, to: &Configuration) -> Rc<Derivation> {
        let written = &rule.schema.conclusion;
        let conclusion = Judgement::Transition {
            relation: frame.relation,
            from: self.rules.notation.side(&frame.goal),
            to: written.to().map(|side| side.filled(to)),
        };
        let bindings = self.slots[frame.slots..].iter().cloned().map(Some).collect();
        let premises = self.premises(&self.choices[frame.choices..]);
        Derivation::new(Some(rule.schema.clone()), conclusion, bindings, premises, Standing::Proved)
    }

    fn partial(
        &self,
        frame: &Frame,
        rule: &Rule,
        line: usize,
        premises: Vec<Rc<Derivation>>,
        standing: Standing,
    ) -> Rc<Derivation> {
        let bindings =
            self.slots[frame.slots..][..rule.bound[line]].iter().cloned().map(Some).collect();
        let goal = self.rules.goal(frame.relation, &frame.goal);
        Derivation::new(Some(rule.schema.clone()), goal, bindings, premises, standing)
    }

    /// After a halt: the goals that were open, from the root.
    pub fn open_goals(&self) -> impl Iterator<Item = (Relation, &Configuration)> {
        self.frames.iter().map(|frame| (frame.relation, &frame.goal))
    }

    /// After a halt: the derivation so far, with the open goal at `depth` left bare.
    pub fn unfinished(&self, depth: usize) -> Rc<Derivation> {
        let top = &self.frames[depth];
        let mut tree =
            Derivation::open(self.rules.goal(top.relation, &top.goal), Standing::Reached(0));
        for pair in self.frames[..=depth].windows(2).rev() {
            let choices = &self.choices[pair[0].choices..pair[1].choices];
            if let (Some(rule), Some((last, done))) = (self.rule(&pair[0]), choices.split_last()) {
                let mut premises = self.premises(done);
                premises.push(tree);
                tree = self.partial(
                    &pair[0],
                    rule,
                    last.line,
                    premises,
                    Standing::Reached(last.line as u8 + 1),
                );
            }
        }
        tree
    }
}

impl Halt {
    /// Within one small step, a rule that needs itself is a fault of the rules, not of the program.
    pub fn in_step(self) -> Limit {
        match self {
            Halt::Limit(limit) => limit,
            Halt::Loop => Limit::Depth,
        }
    }
}

impl Rules {
    /// The judgement `from → ??`.
    pub fn goal(&self, relation: Relation, from: &Configuration) -> Judgement {
        Judgement::Transition { relation, from: self.notation.side(from), to: None }
    }
}
