//! The stepper and the disk: loading again, saving and exporting.

use super::app::App;
use super::overlay::{Doubt, Overlay};
use super::prompt::Question;
use super::session::Session;
use super::travel::Job;
use super::views::View;
use crate::engine::{Excerpt, Outcome, Run};
use crate::files::{Origin, Request, read, save, shown};
use crate::hoare::{Solver, verify};
use crate::model::{Diagnostic, Limit, Source, limits};
use crate::render::proof::Proved;
use crate::render::{Detail, Format, Report, Subject, Target};
use crate::syntax::decode;
use std::ffi::OsString;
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
        self.load(self.request.clone(), &decode(&self.source().name, text.as_bytes())?.0)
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
            Origin::File(path) if self.on_disk().is_some_and(|now| now != self.saved.bytes) => {
                self.overlay = Some(Overlay::Confirm(Doubt::SaveOver(path)));
            }
            Origin::File(path) => self.save_as(&path),
            _ => self.ask(Question::SaveAs),
        }
    }

    /// The bytes of the program's file, if it has one that is still text.
    pub fn on_disk(&self) -> Option<Vec<u8>> {
        let Origin::File(path) = &self.request.origin else { return None };
        (path.is_file() && read(path).is_ok()).then(|| std::fs::read(path).ok())?
    }

    /// What saving writes, and what must be said of it.
    fn revision(&self) -> (Vec<u8>, &'static str) {
        let Some(draft) = &self.draft else { return (self.source().text.clone().into(), "") };
        self.saved.revised(draft).map(|bytes| (bytes, "")).unwrap_or_else(|| {
            let bytes = self.saved.as_utf8().revised(draft).expect("UTF-8 has every character");
            (bytes, " as UTF-8, since its own encoding lacks a character that you typed")
        })
    }

    pub fn save_as(&mut self, path: &Path) {
        let (bytes, remark) = self.revision();
        if let Err(error) = save(path, &[], |out| out.write_all(&bytes)) {
            return self.say(error.brief());
        }
        let request = Request { origin: Origin::File(path.to_path_buf()), ..self.request.clone() };
        (self.draft, self.request) = (None, request.clone());
        self.fault =
            decode(&shown(path), &bytes).and_then(|(source, _)| self.load(request, &source)).err();
        self.watch = Watch::of(&[self.watch.paths(), vec![path.to_path_buf()]].concat());
        self.say(format!("saved {}{remark}", shown(path)));
    }

    /// Keeps edits that a signal or a lost terminal cut off in a new file, and says where.
    pub fn rescue(&self) -> Option<String> {
        self.draft.as_ref().filter(|_| !self.is_done)?;
        let own = match &self.request.origin {
            Origin::File(path) => path.as_os_str(),
            _ => "program".as_ref(),
        };
        let numbers = std::iter::once(String::new()).chain((2..).map(|number| number.to_string()));
        let named =
            |number| PathBuf::from(OsString::from_iter([own, format!(".save{number}").as_ref()]));
        let path = numbers.map(named).find(|path| path.symlink_metadata().is_err())?;
        Some(match save(&path, &[], |out| out.write_all(&self.revision().0)) {
            Ok(()) => format!("your unsaved edits are in {}", shown(&path)),
            Err(error) => error.brief(),
        })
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
