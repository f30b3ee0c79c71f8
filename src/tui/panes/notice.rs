//! The lines above the footer: what the invariants have come to, and how the view ends once the
//! user is there. Their number decides the layout, so they are given rather than drawn.

use crate::engine::Outcome;
use crate::model::Reason;
use crate::render::trace::verdict_with;
use crate::session::{JudgementView, Observation, ProofView, Session, Staged, View};
use crate::syntax::{Mark, Role, Text};
use crate::tui::state::Workspace;
use indicatif::HumanCount;

const LONGEST: usize = 400;

pub fn text(workspace: &Workspace) -> Option<Text> {
    let (session, navigator) = (workspace.session(), &workspace.navigator);
    // Side by side, each run's title says how it ends.
    let run_ending = || run_ending(session).filter(|_| navigator.runs().beside.is_none());
    match navigator.view() {
        View::SmallStep => match (invariant(session).or_else(|| typing(session)), run_ending()) {
            (Some(mut first), Some(second)) => Some(first.say("; ").append(&second).clone()),
            (first, second) => first.or(second),
        },
        View::Graph => run_ending(),
        View::Judgement(relation) => judgement_ending(session, session.judgement(relation)?),
        View::Denotation => denotation_ending(session),
        View::Iterates => None,
        View::Proof => session.hoare.as_ref().map(proof_verdict),
    }
}

fn invariant(session: &Session) -> Option<Text> {
    let about = |line, what: &str| Text::prose(&format!("the invariant of line {line} {what}"));
    Some(match session.invariants.as_ref()?.observe(&session.timeline)? {
        Observation::FalsePrecondition => {
            Text::prose("the precondition is false in this store").marked(Mark::Failure)
        }
        Observation::FirstFalse { line, step } => {
            let what = format!("is first false at step {}", HumanCount(step));
            about(line, &what).marked(Mark::Failure)
        }
        Observation::Holds { line } => about(line, "holds"),
        Observation::Fails { line } => about(line, "is false").marked(Mark::Failure),
        Observation::Undefined { line } => about(line, "cannot be evaluated in this store"),
    })
}

fn run_ending(session: &Session) -> Option<Text> {
    let run = session.timeline.ending()?;
    let mark = if matches!(run.outcome, Outcome::Final) { Mark::Result } else { Mark::Failure };
    Some(with_first_word(
        mark,
        &verdict_with(&session.loaded.rules, &run, session.printer, Reason::with_keys),
    ))
}

/// The results of the typing that is shown beside the run, or why there are none.
fn typing(session: &Session) -> Option<Text> {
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
    judgement_ending(session, &typed).or((!results.is_empty()).then_some(line))
}

fn judgement_ending(session: &Session, view: &JudgementView) -> Option<Text> {
    if !view.is_at_last() {
        return None;
    }
    let outcome = &view.derived().outcome;
    let words = format!("{}: {}", outcome.name(), outcome.reason(session.printer)?.with_keys());
    Some(with_first_word(Mark::Failure, &words))
}

fn denotation_ending(session: &Session) -> Option<Text> {
    let view = &session.denotation;
    let calculation = view.calculation().filter(|_| view.is_at_last())?;
    match &calculation.meaning {
        Err(lack) => {
            Some(with_first_word(Mark::Failure, &format!("{}: {}", lack.name(), lack.reason())))
        }
        Ok(end) if calculation.is_cut => {
            let end = session.printer.configuration(end, None);
            let words = format!("final, after more lines than are shown: {end}");
            Some(with_first_word(Mark::Result, &words))
        }
        Ok(_) => None,
    }
}

fn proof_verdict(view: &ProofView) -> Text {
    match (view.proof(), view.prover.findings()) {
        (Err(error), _) => match error.advice() {
            Some(hint) => Text::prose(&format!("{}; {hint}", error.brief())),
            None => Text::prose(&error.brief()),
        },
        (Ok(_), Some(findings)) => findings.verdict.clone(),
        (Ok(_), None) => Text::prose("solving"),
    }
}

fn with_first_word(mark: Mark, sentence: &str) -> Text {
    let (first, rest) = sentence.split_at(sentence.find([' ', ':']).unwrap_or(sentence.len()));
    let mut text = Text::default();
    text.push((first, Role::Prose, mark));
    text.say(&rest.chars().take(1 + LONGEST).collect::<String>());
    text
}
