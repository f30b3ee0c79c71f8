//! The derivations of a search that records them: proofs, failed attempts and unfinished trees.

use super::goals::{Answered, Choice, Frame, Record, Search};
use super::{Cause, Failure};
use crate::model::{Configuration, Derivation, Judgement, Relation, Standing, Term};
use crate::rules::Rule;
use std::rc::Rc;

/// At the same line, an error says more than a mere guard.
enum Gravity {
    Guard = 1,
    Error = 2,
}

impl<D> Search<'_, D> {
    pub(super) fn note_failure(&self, frame: &mut Frame, line: usize, cause: Cause) {
        let gravity = match cause {
            Cause::Undefined(_) => Gravity::Error,
            _ => Gravity::Guard,
        };
        self.keep_failure(frame, line, cause, gravity);
    }

    /// That a value takes no step explains nothing, so such a premise is passed over.
    pub(super) fn pass_on_failure(&self, frame: &mut Frame, choice: Choice) {
        let Answered { relation, goal, answer } = &self.answered[choice.answer];
        if *relation != Relation::SMALL_STEP || !self.rules.is_final(goal) {
            let cause = answer.failure.as_ref().map_or(Cause::NoRule, |failure| failure.cause);
            self.keep_failure(frame, choice.line, cause, Gravity::Error);
        }
    }

    /// The attempt that got furthest is kept.
    fn keep_failure(&self, frame: &mut Frame, line: usize, cause: Cause, gravity: Gravity) {
        let closeness = 2 * line as u16 + gravity as u16;
        if closeness > frame.closeness && frame.answer.solutions.is_empty() {
            let premises = self.premises(&self.choices[frame.choices..]);
            let tree = self.partial(frame, line, premises, Standing::FailsAt(line as u8));
            frame.answer.failure = Some(Box::new(Failure { tree, cause }));
            frame.closeness = closeness;
        }
    }

    fn premises(&self, choices: &[Choice]) -> Vec<Rc<Derivation>> {
        let tree = |choice: &Choice| {
            let Answered { relation, goal, answer } = &self.answered[choice.answer];
            let proof =
                answer.solutions.get(choice.solution).and_then(|solution| solution.proof.clone());
            proof.or_else(|| Some(answer.failure.as_ref()?.tree.clone())).unwrap_or_else(|| {
                Derivation::open(self.rules.goal(*relation, goal), Standing::Unprovable)
            })
        };
        choices.iter().map(tree).collect()
    }

    pub(super) fn proof(&self, frame: &Frame, rule: &Rule, to: &Configuration) -> Rc<Derivation> {
        let to = rule.schema.conclusion.to.as_ref().map(|written| written.filled(to));
        let conclusion = Judgement { to, ..self.rules.goal(frame.relation, &frame.goal) };
        let bindings = match self.record {
            Record::Trees => self.bindings(frame, rule, rule.lines.len()),
            Record::Outlines | Record::Nothing => Box::default(),
        };
        let premises = self.premises(&self.choices[frame.choices..]);
        Derivation::new(Some(rule.schema.clone()), conclusion, bindings, premises, Standing::Proved)
    }

    /// The goal's rule, as far as this line.
    fn partial(
        &self,
        frame: &Frame,
        line: usize,
        premises: Vec<Rc<Derivation>>,
        standing: Standing,
    ) -> Rc<Derivation> {
        let rule = frame.rule().expect("a goal that has reached a line has a rule under way");
        let (goal, bindings) =
            (self.rules.goal(frame.relation, &frame.goal), self.bindings(frame, rule, line));
        Derivation::new(Some(rule.schema.clone()), goal, bindings, premises, standing)
    }

    fn bindings(&self, frame: &Frame, rule: &Rule, line: usize) -> Box<[Option<Term>]> {
        self.slots[frame.slots..][..rule.bound[line]].iter().cloned().map(Some).collect()
    }

    /// After a halt: the goals that were open, from the root.
    pub fn open_goals(&self) -> impl Iterator<Item = (Relation, &Configuration)> {
        self.frames.iter().map(|frame| (frame.relation, &frame.goal))
    }

    /// After a halt: the derivation so far, with the open goal at `depth` left bare.
    pub fn unfinished(&self, depth: usize) -> Rc<Derivation> {
        let top = &self.frames[depth];
        let bare = Derivation::open(self.rules.goal(top.relation, &top.goal), Standing::Reached(0));
        self.frames[..=depth].windows(2).rfold(bare, |above, pair| {
            let choices = &self.choices[pair[0].choices..pair[1].choices];
            let (last, done) = choices.split_last().expect("an open goal is some rule's premise");
            let mut premises = self.premises(done);
            premises.push(above);
            self.partial(&pair[0], last.line, premises, Standing::Reached(last.line as u8 + 1))
        })
    }
}
