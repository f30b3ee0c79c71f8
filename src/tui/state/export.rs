//! Writing the current view to a file.

use super::message::Message;
use super::session::Session;
use super::timeline::Timeline;
use super::tree::Shape;
use super::views::View;
use super::workspace::Workspace;
use crate::engine::{Excerpt, Outcome, Run};
use crate::files::save;
use crate::hoare::{Proof, Solver, Verification, verify};
use crate::model::{Diagnostic, Limit, limits};
use crate::render::proof::Proved;
use crate::render::{Detail, Format, Listing, Report, Subject, Target};
use std::path::Path;

pub fn subject(view: View) -> Subject {
    match view {
        View::SmallStep | View::Judgement(_) | View::Proof => Subject::Derivations,
        View::Denotation | View::Iterates => Subject::Document,
        View::Graph => Subject::Graph,
    }
}

/// The format that `path` asks for, if such a subject can be written in it.
pub fn format(subject: Subject, path: &Path) -> Result<Format, Diagnostic> {
    let format = match path.extension().and_then(|extension| extension.to_str()) {
        Some(extension) => Format::of_extension(extension)?,
        None => Format::Text,
    };
    subject.require(format, "this view").map(|()| format)
}

/// `detail` matters only to a trace.
pub fn write(workspace: &mut Workspace, path: &Path, detail: Detail) -> Result<(), Diagnostic> {
    let navigator = &mut workspace.navigator;
    let view = navigator.view();
    let format = match (format(subject(view), path)?, navigator.tree.shape) {
        (Format::Text, Shape::Outline) if view.has_tree() => Format::Outline,
        (format, _) => format,
    };
    let timeline = &mut navigator.session_mut().timeline;
    let (mut run, chosen) = (run_so_far(timeline), timeline.history().all_chosen());
    let session = workspace.session();
    let (rules, start) = (&session.loaded.rules, &session.loaded.start);
    let verification;
    let typed = session.typed().filter(|_| view == View::SmallStep);
    let report = match view {
        _ if typed.is_some() => Report::Derivation(typed.as_ref().expect("it is shown").derived()),
        View::SmallStep => {
            let mut excerpt = Excerpt::whole(rules, start, &mut run);
            excerpt.chosen = chosen;
            excerpt.bound();
            Report::Trace(excerpt, detail)
        }
        View::Judgement(relation) => {
            let missing = || Diagnostic::new("the program has no such derivation");
            Report::Derivation(session.judgement(relation).ok_or_else(missing)?.derived())
        }
        View::Denotation | View::Iterates => {
            let missing = || Diagnostic::new("the program has no denotation");
            let calculation = session.denotation.calculation().ok_or_else(missing)?;
            let table = session.iterates.table.as_ref().filter(|_| view == View::Iterates);
            Report::Denotation(start, calculation, table)
        }
        View::Proof => {
            let proof;
            (proof, verification) = verified(session)?;
            Report::Proof(Proved { proof, verification: &verification, advice: None })
        }
        View::Graph => Report::Graph(session.graph.explored()),
    };
    let target = Target::new(format, subject(view), session.printer.charset);
    let listing = Some(Listing { name: session.loaded.name(), text: &session.source().text });
    save(path, &workspace.file.inputs(), |out| report.write(out, &target, rules, listing))?;
    workspace.say(match typed.map_or(view, |own| View::Judgement(own.relation())) {
        View::SmallStep => Message::ExportedTrace(run.steps, path.into()),
        view => Message::ExportedView(view, path.into()),
    });
    Ok(())
}

/// The run up to the user's step, and at least as far as a trace usually goes.
fn run_so_far(timeline: &mut Timeline) -> Run {
    let wanted = timeline.position().max(limits::TRACE_STEPS);
    let history = timeline.history();
    let steps = history.reach(wanted);
    history.end().filter(|run| run.steps == steps).cloned().unwrap_or_else(|| Run {
        outcome: Outcome::Limit(Limit::Steps(steps)),
        steps,
        end: history.configuration(steps),
    })
}

/// The prover's thread gave only words, so the solver is asked again.
fn verified(session: &Session) -> Result<(&Proof, Verification), Diagnostic> {
    let parts = || {
        let hoare = session.hoare.as_ref()?;
        Some((hoare.triple().ok()?, hoare.proof().ok()?, &hoare.prover))
    };
    let (triple, proof, prover) =
        parts().ok_or_else(|| Diagnostic::new("there is no proof to export"))?;
    if prover.findings().is_none() {
        let error = Diagnostic::new("the solver is still at work");
        return Err(error.hint("export once the verdict is there"));
    }
    Ok((proof, verify(triple, proof, Solver::find(None, Solver::PATIENCE)?.as_ref())))
}
