//! The stepper and the disk: loading again, saving and exporting.

use super::app::App;
use super::overlay::{Doubt, Overlay};
use super::prompt::Question;
use super::session::Session;
use super::travel::Job;
use super::views::View;
use crate::engine::{Excerpt, Outcome, Run};
use crate::files::{Origin, Request, save};
use crate::hoare::{Solver, verify};
use crate::model::{Diagnostic, Limit, Source, limits};
use crate::render::proof::Proved;
use crate::render::{Detail, Format, Report, Subject, Target};
use crate::syntax::clean;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

/// The files that were read, and how each looked then.
#[derive(PartialEq)]
pub struct Watch(Vec<(PathBuf, Option<(SystemTime, u64)>)>);

impl Watch {
    pub fn of(paths: &[PathBuf]) -> Watch {
        let stamp = |path: &Path| {
            path.metadata()
                .ok()
                .filter(|about| about.is_file())
                .and_then(|about| Some((about.modified().ok()?, about.len())))
        };
        Watch(paths.iter().map(|path| (path.clone(), stamp(path))).collect())
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.0.iter().map(|(path, _)| path.clone()).collect()
    }
}

impl App {
    /// Makes this the program. On an error nothing changes.
    pub fn load(&mut self, request: Request, source: &Arc<Source>) -> Result<(), Diagnostic> {
        let loaded = request.load_text(source)?;
        (self.request, self.fault, self.job) = (request, None, None);
        self.session = Session::new(loaded, self.look.charset);
        self.tree.reset();
        self.greet();
        let (printer, is_proof) = (self.session.printer, self.view == View::Proof);
        self.session.logic.iter_mut().filter(|_| is_proof).for_each(|logic| logic.solve(printer));
        if let Some((rules, _)) = self.beside.take()
            && let Err(error) = self.set_beside(&rules)
        {
            self.say(error.brief());
        }
        self.rewatch();
        Ok(())
    }

    fn rewatch(&mut self) {
        let beside = self.beside.iter().flat_map(|(_, session)| &session.loaded.inputs);
        self.watch = Watch::of(
            &self.session.loaded.inputs.iter().chain(beside).cloned().collect::<Vec<_>>(),
        );
    }

    pub fn set_beside(&mut self, rules: &str) -> Result<(), Diagnostic> {
        let request = Request { rules: Some(rules.to_string()), ..self.request.clone() };
        let loaded = request.load_text(&self.source())?;
        loaded.rules.require(crate::model::Relation::SmallStep)?;
        self.beside = Some((rules.to_string(), Session::new(loaded, self.look.charset)));
        self.rewatch();
        self.go(self.session.position);
        Ok(())
    }

    /// The program that is being stepped.
    pub fn source(&self) -> Arc<Source> {
        self.session.loaded.program.source.clone()
    }

    pub fn load_draft(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.load(self.request.clone(), &Source::new(&self.source().name, clean(text)))
    }

    /// `true` if a file has changed. Unsaved edits win over the program's file.
    pub fn reload_if_changed(&mut self) -> bool {
        let now = Watch::of(&self.watch.paths());
        if now == self.watch || matches!(self.overlay, Some(Overlay::Editor(_))) {
            return false;
        }
        self.watch = now;
        let (position, stages) = (self.session.position, self.session.stages.clone());
        let source = match (&self.request.origin, &self.draft) {
            (origin @ Origin::File(_), None) => origin.read().map(|(source, _)| source),
            _ => Ok(self.source()),
        };
        match source.and_then(|source| self.load(self.request.clone(), &source)) {
            Ok(()) => {
                (self.job, self.session.stages) = (Some(Job::Seek(position)), stages);
                let kept = if self.draft.is_some() { "; your unsaved edits are kept" } else { "" };
                self.message.get_or_insert(format!("reloaded, as a file changed{kept}"));
            }
            Err(error) => self.fault = Some(error),
        }
        true
    }

    pub fn save(&mut self) {
        match self.request.origin.clone() {
            Origin::File(_) if self.draft.is_none() => self.say("no changes to save"),
            Origin::File(path) if self.is_overtaken(&path) => {
                self.overlay = Some(Overlay::Confirm(Doubt::SaveOver(path)));
            }
            Origin::File(path) => self.save_as(&path),
            _ => self.ask(Question::SaveAs),
        }
    }

    /// Whether the file is no longer what the edits started from.
    fn is_overtaken(&self, path: &Path) -> bool {
        crate::files::read(path).is_ok_and(|(source, _)| source.text != self.saved)
    }

    pub fn save_as(&mut self, path: &Path) {
        let text = self.draft.clone().unwrap_or_else(|| self.source().text.clone());
        if let Err(error) = save(path, &[], |out| out.write_all(text.as_bytes())) {
            return self.say(error.brief());
        }
        let request = Request { origin: Origin::File(path.to_path_buf()), ..self.request.clone() };
        (self.draft, self.request) = (None, request.clone());
        self.fault =
            self.load(request, &Source::new(path.display().to_string(), clean(&text))).err();
        self.watch = Watch::of(&[self.watch.paths(), vec![path.to_path_buf()]].concat());
        self.say(format!("saved {}", path.display()));
    }

    fn subject(&self) -> Subject {
        match self.view {
            View::Graph => Subject::Graph,
            view if view.has_tree() => Subject::Derivations,
            _ => Subject::Document,
        }
    }

    /// The format that `path` asks for, if this view can be written in it.
    pub fn export_format(&self, path: &Path) -> Result<Format, Diagnostic> {
        let format = Format::of_extension(
            path.extension().and_then(|extension| extension.to_str()).unwrap_or_default(),
        )?;
        self.subject().require(format, "this view").map(|()| format)
    }

    pub fn export(&mut self, path: &Path, detail: Detail) -> Result<(), Diagnostic> {
        let format = match self.export_format(path)? {
            Format::Text if self.tree.is_outline && self.view.has_tree() => Format::Outline,
            format => format,
        };
        let target = Target::new(format, self.subject(), self.look.charset);
        let session = &mut self.session;
        let last = session.history.reach(session.position.max(limits::TRACE_STEPS));
        let ended = session.history.end().filter(|run| run.steps == last).cloned();
        let mut run = ended.unwrap_or_else(|| Run {
            outcome: Outcome::Limit(Limit::Steps(last)),
            steps: last,
            end: session.history.configuration(last),
        });
        let loaded = &session.loaded;
        let verification;
        let report = match self.view {
            View::Denotation | View::Iterates => {
                let calculation = session
                    .calculation()
                    .ok_or_else(|| Diagnostic::new("the program has no denotation"))?;
                Report::Denotation(
                    &loaded.start,
                    calculation,
                    session.iterates.as_ref().filter(|_| self.view == View::Iterates),
                )
            }
            View::Proof => {
                let (logic, proof) = session
                    .logic
                    .as_ref()
                    .zip(session.proof())
                    .ok_or_else(|| Diagnostic::new("there is no proof to export"))?;
                if logic.findings.is_none() {
                    return Err(Diagnostic::new("the solver is still at work")
                        .hint("export once the verdict is there"));
                }
                verification =
                    verify(&logic.triple, proof, Solver::find(None, Solver::PATIENCE)?.as_ref());
                Report::Proof(Proved { proof, verification: &verification, advice: None })
            }
            View::BigStep => Report::Derivation(session.big()),
            View::Graph => Report::Graph(session.graph()),
            View::SmallStep => {
                let mut excerpt = Excerpt::whole(&loaded.rules, &loaded.start, &mut run);
                excerpt.chosen = session.history.all_chosen();
                excerpt.bound();
                Report::Trace(excerpt, detail)
            }
        };
        save(path, &self.watch.paths(), |out| {
            report.write(out, &target, &loaded.rules, &loaded.program.source.name)
        })?;
        let what = if self.view == View::SmallStep {
            crate::model::plural(run.steps, "step")
        } else {
            format!("the {} view", self.view.name())
        };
        self.say(format!("exported {what} to {}", path.display()));
        Ok(())
    }
}
