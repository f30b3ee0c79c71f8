//! This module stores the answer to a premise, and resumes the premise's search when backtracking
//! needs another solution.

use super::Matching;
use super::frame::{AnsweredPremise, GoalFrame, NestedAnswers, NextAction, SuspendedFrame};
use super::goals::DerivationSearch;

impl<'r, D: Matching> DerivationSearch<'r, D> {
    /// The index in `answered` for the premise of the last choice point of `parent`.
    #[inline]
    fn place_of_answer(&self, parent: &GoalFrame) -> usize {
        parent.first_answered + self.choices[self.choices.len() - 1].answer
    }

    /// Stores the answer of `frame`, which is a premise of `parent`. In a search with unknowns, a
    /// frame that may have more solutions is suspended, to go on at `next`.
    #[inline]
    pub(super) fn remember(
        &mut self,
        parent: &GoalFrame,
        mut frame: GoalFrame<'r>,
        next: NextAction,
    ) {
        let answer = std::mem::take(&mut frame.answer);
        let answered = if answer.more && self.context.inference_context.is_some() {
            AnsweredPremise {
                query: frame.query.clone(),
                answer,
                suspended: Some(self.suspend(frame, next)),
            }
        } else {
            self.slots.truncate(frame.first_slot);
            self.choices.truncate(frame.first_choice);
            self.answered.truncate(frame.first_answered);
            AnsweredPremise { query: frame.query, answer, suspended: None }
        };
        let place = self.place_of_answer(parent);
        match self.answered.get_mut(place) {
            Some(earlier) => *earlier = answered,
            None => self.answered.push(answered),
        }
    }

    fn suspend(&mut self, frame: GoalFrame<'r>, next: NextAction) -> Box<SuspendedFrame<'r>> {
        let slots = self.slots.split_off(frame.first_slot);
        let choices = self.choices.split_off(frame.first_choice);
        let answered = NestedAnswers(self.answered.split_off(frame.first_answered));
        self.inference_context().charge_walk(answered.0.len() as u64);
        Box::new(SuspendedFrame { frame, next, slots, choices, answered })
    }

    /// Puts the premise of the last choice point back on the stacks, to find one more solution.
    pub(super) fn resume(&mut self, parent: &GoalFrame) -> (GoalFrame<'r>, NextAction) {
        self.goals += 1;
        let place = self.place_of_answer(parent);
        let AnsweredPremise { answer, suspended, .. } = &mut self.answered[place];
        let SuspendedFrame { mut frame, next, slots, choices, mut answered } =
            *suspended.take().expect("it has more");
        frame.enough = answer.solutions.len() + 1;
        frame.cuts -= self.round.cuts;
        frame.answer = std::mem::take(answer);
        frame.first_slot = self.slots.len();
        frame.first_choice = self.choices.len();
        frame.first_answered = self.answered.len();
        self.slots.extend(slots);
        self.choices.extend(choices);
        self.answered.append(&mut answered.0);
        (frame, next)
    }
}
