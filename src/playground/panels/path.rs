//! Taking a run along the successors that were chosen, to the step that is asked for.

use crate::model::Diagnostic;
use crate::playground::work::Choice;
use crate::session::{Session, Timeline};
use std::task::Poll;

/// The choices that a session's timeline has been given.
#[derive(Default)]
pub struct Path(Vec<Choice>);

impl Path {
    pub fn choices(&self) -> &[Choice] {
        &self.0
    }

    /// If time runs out, the timeline is at the furthest step that it has come to. A choice that
    /// cannot be made is dropped with those after it, and the result says so.
    pub fn follow(
        &mut self,
        session: &mut Session,
        (choices, target): (&[Choice], u64),
        has_time: &dyn Fn() -> bool,
    ) -> Poll<Option<Diagnostic>> {
        if !choices.starts_with(&self.0) {
            (session.timeline, self.0) = (Timeline::new(&session.loaded), Vec::new());
        }
        let mut warning = None;
        for &Choice { step, successor } in &choices[self.0.len()..] {
            let timeline = &mut session.timeline;
            if !go(timeline, step - 1, has_time) {
                return Poll::Pending;
            }
            let Some(next) = timeline
                .fork()
                .into_iter()
                .nth(successor)
                .filter(|_| timeline.position() == step - 1)
            else {
                let message = format!("step {step} has no successor {} to choose", successor + 1);
                warning = Some(
                    Diagnostic::new(message).hint("from there the run takes the first").warning(),
                );
                break;
            };
            timeline.choose(successor, next);
            self.0.push(Choice { step, successor });
        }
        if go(&mut session.timeline, target, has_time) {
            Poll::Ready(warning)
        } else {
            Poll::Pending
        }
    }
}

fn go(timeline: &mut Timeline, step: u64, has_time: &dyn Fn() -> bool) -> bool {
    let is_there = timeline.explore_past(step, has_time);
    timeline.go(if is_there { step } else { timeline.known() - 1 });
    is_there
}
