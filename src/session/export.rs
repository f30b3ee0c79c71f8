//! The whole of a view, as a document.

use super::program::Session;
use super::timeline::Timeline;
use super::views::{JudgementView, View};
use crate::denotation::{Calculation, Iterates};
use crate::engine::{Excerpt, Outcome, Run, Step};
use crate::hoare::{Proof, Solver, Verification, verify};
use crate::model::{Diagnostic, Limit, limits};
use crate::render::proof::Proved;
use crate::render::{Detail, Listing, Report, Target};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::rc::Rc;

/// All that can fail has been done, so only writing is left.
pub struct Export<'s> {
    session: &'s Session,
    view: View,
    content: Content<'s>,
}

enum Content<'s> {
    /// With the steps that the user chose.
    Run(Run, BTreeMap<u64, Step>),
    Typing(Rc<JudgementView>),
    Judgement(&'s JudgementView),
    Denotation(&'s Calculation, Option<&'s Iterates>),
    Proof(&'s Proof, Verification),
    Graph,
}

impl Session {
    /// Only a proof has a use for the solver.
    pub fn export(
        &mut self,
        view: View,
        solver: Option<&Solver>,
    ) -> Result<Export<'_>, Diagnostic> {
        let missing = |what| Diagnostic::new(format!("the program has no {what}"));
        let content = match (view, self.typed()) {
            (View::SmallStep, Some(typed)) => Content::Typing(typed),
            (View::SmallStep, None) => {
                Content::Run(run_so_far(&mut self.timeline), self.timeline.history().all_chosen())
            }
            (View::Judgement(relation), _) => Content::Judgement(
                self.judgement(relation).ok_or_else(|| missing("such derivation"))?,
            ),
            (View::Denotation | View::Iterates, _) => Content::Denotation(
                self.denotation.calculation().ok_or_else(|| {
                    self.denotation.refusal().cloned().unwrap_or_else(|| missing("denotation"))
                })?,
                self.iterates.table.as_ref().filter(|_| view == View::Iterates),
            ),
            (View::Proof, _) => {
                let triple = self.hoare.as_ref().and_then(|own| own.triple().ok());
                let (triple, proof) =
                    triple.zip(self.proof()).ok_or_else(|| missing("proof to export"))?;
                Content::Proof(proof, verify(triple, proof, solver))
            }
            (View::Graph, _) => Content::Graph,
        };
        Ok(Export { session: self, view, content })
    }

    pub fn listing(&self) -> Listing<'_> {
        Listing { name: self.loaded.name(), text: &self.source().text }
    }
}

impl Export<'_> {
    /// The one that it is of. A typing that stands in for a step counts as its judgement.
    pub fn view(&self) -> View {
        match &self.content {
            Content::Typing(typed) => View::Judgement(typed.relation()),
            _ => self.view,
        }
    }

    /// How many it has, if it is of a run.
    pub fn steps(&self) -> Option<u64> {
        if let Content::Run(run, _) = &self.content { Some(run.steps) } else { None }
    }

    /// `detail` matters only to a trace.
    pub fn write(
        &mut self,
        out: &mut dyn Write,
        target: &Target,
        detail: Detail,
    ) -> io::Result<()> {
        let (rules, start) = (&self.session.loaded.rules, &self.session.loaded.start);
        let report = match &mut self.content {
            Content::Run(run, chosen) => {
                let mut excerpt = Excerpt::whole(rules, start, run);
                excerpt.chosen = chosen.clone();
                excerpt.bound();
                Report::Trace(excerpt, detail)
            }
            Content::Typing(view) => Report::Derivation(view.derived()),
            Content::Judgement(view) => Report::Derivation(view.derived()),
            Content::Denotation(calculation, table) => {
                Report::Denotation(start, calculation, *table)
            }
            Content::Proof(proof, verification) => {
                Report::Proof(Proved { proof, verification, advice: None })
            }
            Content::Graph => Report::Graph(self.session.graph.explored()),
        };
        report.write(out, target, rules, Some(self.session.listing()))
    }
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
