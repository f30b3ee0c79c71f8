//! This module exports the current view to a file.

use super::message::Message;
use super::workspace::Workspace;
use crate::files::save;
use crate::model::Diagnostic;
use crate::render::{Detail, Format, ReportKind, Target};
use crate::session::{Session, SessionView, TreeShape};
use crate::validity::Solver;
use std::path::Path;

/// Returns the format that the extension of `path` picks, or an error if `subject` cannot be
/// written in it.
pub fn format(subject: ReportKind, path: &Path) -> Result<Format, Diagnostic> {
    let format = Format::of_path(path)?;
    subject.require(format, "this view").map(|()| format)
}

/// Exports the current view to `path`. `detail` matters only to a trace.
pub fn write(workspace: &mut Workspace, path: &Path, detail: Detail) -> Result<(), Diagnostic> {
    let inputs = workspace.file.inputs();
    let navigator = &mut workspace.navigator;
    let view = navigator.view();
    let format = match (format(view.report_kind(), path)?, navigator.tree.shape) {
        (Format::Text, TreeShape::Outline) if view.has_tree() => Format::Outline,
        (format, _) => format,
    };
    let session = navigator.session_mut();
    let solver = if view == SessionView::Proof { solver(session)? } else { None };
    let target = Target::new(format, view.report_kind(), session.printer.charset);
    let mut export = session.export(view, solver.as_ref())?;
    save(path, &inputs, |out| export.write(out, &target, detail))?;
    let message = match export.steps() {
        Some(steps) => Message::ExportedTrace(steps, path.into()),
        None => Message::ExportedView(export.view(), path.into()),
    };
    workspace.say(message);
    Ok(())
}

/// Finds the solver with which to export a proof. The prover's thread returns only text, so the
/// export asks the solver again.
fn solver(session: &Session) -> Result<Option<Solver>, Diagnostic> {
    if session.proof().is_some()
        && session.hoare.iter().any(|view| view.prover.findings().is_none())
    {
        let error = Diagnostic::new("the solver is still at work");
        return Err(error.hint("export once the verdict is there"));
    }
    Solver::find(None, Solver::PATIENCE)
}
