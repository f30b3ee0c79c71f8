//! What the invariants have come to, and how a view ends once the user is there.

use super::invariants::Observation;
use super::program::Session;
use super::views::{JudgementView, Staged, View};
use crate::engine::Outcome;
use crate::model::{Reason, thousands};
use crate::render::trace::verdict_with;
use crate::syntax::{Mark, Role, Text};

const LONGEST: usize = 400;

/// Words a reason, with advice that suits what the user has at hand.
type Words = fn(&Reason) -> String;

impl Session {
    /// The remark, and then the ending.
    pub fn notice(&self, view: View, words: Words) -> Option<Text> {
        let ending = match view {
            View::SmallStep | View::Graph => run_ending(self, words),
            View::Judgement(relation) => judgement_ending(self, self.judgement(relation)?, words),
            View::Denotation => denotation_ending(self, words),
            View::Iterates | View::Proof => None,
        };
        match (self.remark(view, words), ending) {
            (Some(mut first), Some(second)) => Some(first.say("; ").append(&second).clone()),
            (first, second) => first.or(second),
        }
    }

    /// On the invariant or the type at the step in view.
    pub fn remark(&self, view: View, words: Words) -> Option<Text> {
        (view == View::SmallStep).then(|| invariant(self).or_else(|| typing(self, words)))?
    }
}

fn invariant(session: &Session) -> Option<Text> {
    let about = |line, what: &str| Text::prose(&format!("the invariant of line {line} {what}"));
    Some(match session.invariants.as_ref()?.observe(&session.timeline)? {
        Observation::FalsePrecondition => {
            Text::prose("the precondition is false in this store").marked(Mark::Failure)
        }
        Observation::FirstFalse { line, step } => {
            let what = format!("is first false at step {}", thousands(step));
            about(line, &what).marked(Mark::Failure)
        }
        Observation::Holds { line } => about(line, "holds"),
        Observation::Fails { line } => about(line, "is false").marked(Mark::Failure),
        Observation::Undefined { line } => about(line, "cannot be evaluated in this store"),
    })
}

fn run_ending(session: &Session, words: Words) -> Option<Text> {
    let run = session.timeline.ending()?;
    let mark = if matches!(run.outcome, Outcome::Final) { Mark::Result } else { Mark::Failure };
    Some(with_first_word(mark, &verdict_with(&session.loaded.rules, &run, session.printer, words)))
}

/// The results of the typing that is shown beside the run, or why there are none.
fn typing(session: &Session, words: Words) -> Option<Text> {
    let name = session.typing.as_ref()?.relation.name();
    let Some(typed) = session.typed() else {
        return Some(Text::prose(&format!(
            "the `start` line of {name} has no place for this configuration"
        )));
    };
    let mut line = Text::prose(&format!("{name}:"));
    let results = typed.derived().results(&session.loaded.rules);
    for result in &results {
        line.space().append(&session.printer.brief().term(result).marked(Mark::Result));
    }
    judgement_ending(session, &typed, words).or((!results.is_empty()).then_some(line))
}

fn judgement_ending(session: &Session, view: &JudgementView, words: Words) -> Option<Text> {
    if !view.is_at_last() {
        return None;
    }
    let outcome = &view.derived().outcome;
    let reason = words(&outcome.reason(session.printer)?);
    Some(with_first_word(Mark::Failure, &format!("{}: {reason}", outcome.name())))
}

fn denotation_ending(session: &Session, words: Words) -> Option<Text> {
    let view = &session.denotation;
    if let Some(refusal) = view.refusal() {
        return Some(Text::prose(&refusal.clone().without_usage().brief_with_advice()));
    }
    let calculation = view.calculation().filter(|_| view.is_at_last())?;
    match &calculation.meaning {
        Err(lack) => {
            let reason = words(&lack.reason());
            Some(with_first_word(Mark::Failure, &format!("{}: {reason}", lack.name())))
        }
        Ok(end) if calculation.is_cut => {
            let end = session.printer.configuration(end, None);
            let words = format!("final, after more lines than are shown: {end}");
            Some(with_first_word(Mark::Result, &words))
        }
        Ok(_) => None,
    }
}

fn with_first_word(mark: Mark, sentence: &str) -> Text {
    let (first, rest) = sentence.split_at(sentence.find([' ', ':']).unwrap_or(sentence.len()));
    let mut text = Text::default();
    text.push((first, Role::Prose, mark));
    text.say(&rest.chars().take(1 + LONGEST).collect::<String>());
    text
}
