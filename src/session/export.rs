//! Exports the whole of a view as a document.

use super::program::Session;
use super::timeline::Timeline;
use super::views::{JudgementView, SessionView};
use crate::denotation::{EquationalCalculation, Iterates};
use crate::engine::{EvaluationOutcome, Excerpt, FinishedRun, Step};
use crate::hoare::{Proof, Verification, verify};
use crate::model::{Diagnostic, Limit, limits};
use crate::render::proof::ProofReport;
use crate::render::{Detail, Listing, Report, Target};
use crate::validity::Solver;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::rc::Rc;

/// A view that is ready to be written. Everything else that can fail has been done.
pub struct Export<'s> {
    session: &'s Session,
    view: SessionView,
    content: ExportContent<'s>,
}

enum ExportContent<'s> {
    /// A run, and the steps that the user chose in it, by their numbers.
    Run(FinishedRun, BTreeMap<u64, Step>),
    Typing(Rc<JudgementView>),
    Judgement(&'s JudgementView),
    Denotation(&'s EquationalCalculation, Option<&'s Iterates>),
    Proof(&'s Proof, Verification),
    Graph,
}

impl Session {
    /// Computes all that an export of `view` shows. Only a proof uses `solver`.
    pub fn export(
        &mut self,
        view: SessionView,
        solver: Option<&Solver>,
    ) -> Result<Export<'_>, Diagnostic> {
        let missing = |what| Diagnostic::new(format!("the program has no {what}"));
        let content = match (view, self.typed()) {
            (SessionView::SmallStep, Some(typed)) => ExportContent::Typing(typed),
            (SessionView::SmallStep, None) => ExportContent::Run(
                run_so_far(&mut self.timeline),
                self.timeline.history().all_chosen(),
            ),
            (SessionView::Judgement(relation), _) => ExportContent::Judgement(
                self.judgement(relation).ok_or_else(|| missing("such derivation"))?,
            ),
            (SessionView::Denotation | SessionView::Iterates, _) => ExportContent::Denotation(
                self.denotation.calculation().ok_or_else(|| {
                    self.denotation.refusal().cloned().unwrap_or_else(|| missing("denotation"))
                })?,
                if view == SessionView::Iterates { self.iterates.table.as_ref() } else { None },
            ),
            (SessionView::Proof, _) => {
                let triple = self.hoare.as_ref().and_then(|hoare| hoare.triple().ok());
                let (triple, proof) =
                    triple.zip(self.proof()).ok_or_else(|| missing("proof to export"))?;
                ExportContent::Proof(proof, verify(triple, proof, solver))
            }
            (SessionView::Graph, _) => ExportContent::Graph,
        };
        Ok(Export { session: self, view, content })
    }

    /// The program's name and text, for the opening of a document.
    pub fn listing(&self) -> Listing<'_> {
        Listing { name: self.loaded.name(), text: &self.source().text }
    }
}

impl Export<'_> {
    /// The view that is exported. A typing that stands in for a step counts as its judgement.
    pub fn view(&self) -> SessionView {
        match &self.content {
            ExportContent::Typing(typed) => SessionView::Judgement(typed.relation()),
            _ => self.view,
        }
    }

    /// The number of steps, if the export is of a run.
    pub fn steps(&self) -> Option<u64> {
        if let ExportContent::Run(run, _) = &self.content { Some(run.steps) } else { None }
    }

    /// Writes the document to `out`. `detail` matters only to a trace.
    pub fn write(
        &mut self,
        out: &mut dyn Write,
        target: &Target,
        detail: Detail,
    ) -> io::Result<()> {
        let rules = &self.session.loaded.rules;
        let start = &self.session.loaded.start;
        let report = match &mut self.content {
            ExportContent::Run(run, chosen) => {
                let mut excerpt = Excerpt::whole(rules, start, run);
                excerpt.chosen = chosen.clone();
                excerpt.bound();
                Report::Trace(excerpt, detail)
            }
            ExportContent::Typing(view) => Report::Derivation(view.derived()),
            ExportContent::Judgement(view) => Report::Derivation(view.derived()),
            ExportContent::Denotation(calculation, table) => {
                Report::Denotation(start, calculation, *table)
            }
            ExportContent::Proof(proof, verification) => {
                Report::Proof(ProofReport { proof, verification, advice: None })
            }
            ExportContent::Graph => Report::Graph(self.session.graph.explored()),
        };
        report.write(out, target, rules, Some(self.session.listing()))
    }
}

/// The run up to the user's step, and at least as far as a trace usually goes.
fn run_so_far(timeline: &mut Timeline) -> FinishedRun {
    let wanted = timeline.position().max(limits::TRACE_STEPS);
    let history = timeline.history();
    let steps = history.reach(wanted);
    history.end().filter(|run| run.steps == steps).cloned().unwrap_or_else(|| FinishedRun {
        outcome: EvaluationOutcome::Limit(Limit::Steps(steps)),
        steps,
        end: history.configuration(steps),
    })
}
