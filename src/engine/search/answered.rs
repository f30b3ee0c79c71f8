//! Putting a premise aside once it has an answer, and taking it up again for another.

use super::Matching;
use super::frame::{Answered, Frame, Nested, Next, Suspended};
use super::goals::Search;

impl<'r, D: Matching> Search<'r, D> {
    /// Where the answer to the premise of the last choice of `parent` is kept.
    #[inline]
    fn place_of_answer(&self, parent: &Frame) -> usize {
        parent.answered + self.choices[self.choices.len() - 1].answer
    }

    #[inline]
    pub(super) fn remember(&mut self, parent: &Frame, mut frame: Frame<'r>, next: Next) {
        let answer = std::mem::take(&mut frame.answer);
        let answered = if answer.more && self.context.inquiry.is_some() {
            Answered {
                question: frame.question.clone(),
                answer,
                suspended: Some(self.suspend(frame, next)),
            }
        } else {
            self.slots.truncate(frame.slots);
            self.choices.truncate(frame.choices);
            self.answered.truncate(frame.answered);
            Answered { question: frame.question, answer, suspended: None }
        };
        let place = self.place_of_answer(parent);
        match self.answered.get_mut(place) {
            Some(earlier) => *earlier = answered,
            None => self.answered.push(answered),
        }
    }

    fn suspend(&mut self, frame: Frame<'r>, next: Next) -> Box<Suspended<'r>> {
        let slots = self.slots.split_off(frame.slots);
        let choices = self.choices.split_off(frame.choices);
        let answered = Nested(self.answered.split_off(frame.answered));
        self.inquiry().charge_walk(answered.0.len() as u64);
        Box::new(Suspended { frame, next, slots, choices, answered })
    }

    /// Puts the premise of the last choice back on the stacks, to find one more solution.
    pub(super) fn resume(&mut self, parent: &Frame) -> (Frame<'r>, Next) {
        self.goals += 1;
        let place = self.place_of_answer(parent);
        let Answered { answer, suspended, .. } = &mut self.answered[place];
        let Suspended { mut frame, next, slots, choices, mut answered } =
            *suspended.take().expect("it has more");
        (frame.enough, frame.answer) = (answer.solutions.len() + 1, std::mem::take(answer));
        (frame.slots, frame.choices) = (self.slots.len(), self.choices.len());
        frame.answered = self.answered.len();
        self.slots.extend(slots);
        self.choices.extend(choices);
        self.answered.append(&mut answered.0);
        (frame, next)
    }
}
