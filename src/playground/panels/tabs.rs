//! Which panel is asked for, and what each can be saved as.

use super::build::{Building, build};
use super::check::check;
use super::panel::{Context, Panel};
use super::{documents, run};
use crate::model::{Diagnostic, Relation};
use crate::playground::buttons::toggle;
use crate::playground::download;
use crate::playground::screen::File;
use crate::playground::work::{Command, Download, Field, Patch, Work, word};
use crate::render::html::escaped;
use crate::render::{Detail, Report, Subject};
use crate::session::{Session, View};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    View(View),
    /// With the judgement that the answer must be of, if it must.
    Check(Option<Relation>),
    Build,
    Rules,
}

impl Tab {
    /// A view that this program does not have gives way to its main one.
    pub fn asked(work: &Work, session: &Session) -> Tab {
        let (rules, posed) = (&session.loaded.rules, &session.loaded.posed);
        let relation = |name| posed.goal_named(rules, name).ok().map(|goal| goal.relation);
        let [of, named] = [Field::Of, Field::Judgement].map(|own| relation(Some(work.get(own)?)));
        let view = match work.command() {
            Some(Command::Check) => return Tab::Check(named),
            Some(Command::Build) => return Tab::Build,
            Some(Command::Rules) => return Tab::Rules,
            Some(Command::Step) => Some(View::SmallStep),
            Some(Command::Derive) => of.or(named).or(relation(None)).map(View::Judgement),
            Some(Command::Denote) => Some(View::Denotation),
            Some(Command::Prove) => Some(View::Proof),
            Some(Command::Graph) => Some(View::Graph),
            None => work.place(Field::Step).map(|_| View::SmallStep),
        };
        let tabs = session.tabs();
        let usual = || tabs.first().map(|_| session.main_view());
        view.filter(|own| tabs.contains(own)).or_else(usual).map_or(Tab::Rules, Tab::View)
    }

    fn command(self) -> Command {
        match self {
            Tab::View(View::SmallStep) => Command::Step,
            Tab::View(View::Judgement(_)) => Command::Derive,
            Tab::View(View::Denotation | View::Iterates) => Command::Denote,
            Tab::View(View::Proof) => Command::Prove,
            Tab::View(View::Graph) => Command::Graph,
            Tab::Check(_) => Command::Check,
            Tab::Build => Command::Build,
            Tab::Rules => Command::Rules,
        }
    }

    fn name(self) -> String {
        if let Tab::View(view) = self { view.name().into() } else { word(self.command()) }
    }

    /// A button for each tab.
    pub fn bar(self, session: &Session) -> String {
        let check = if let Tab::Check(_) = self { self } else { Tab::Check(None) };
        let button = |tab: Tab| {
            let patch = Patch::of(Field::View, word(tab.command())).without(Field::Stage);
            let patch = match tab {
                Tab::View(View::Judgement(own)) => patch.with(Field::Of, own.name()),
                _ => patch.without(Field::Of),
            };
            toggle(&escaped(&tab.name()), &patch, tab == self)
        };
        session
            .tabs()
            .into_iter()
            .map(Tab::View)
            .chain([check, Tab::Build, Tab::Rules])
            .map(button)
            .collect()
    }

    pub fn panel(self, context: &mut Context) -> Panel {
        match self {
            Tab::View(View::SmallStep) => run::step(context),
            Tab::View(View::Graph) => run::graph(context),
            Tab::View(View::Judgement(relation)) => documents::derivation(context, relation),
            Tab::View(View::Denotation | View::Iterates) => documents::denotation(context),
            Tab::View(View::Proof) => documents::proof(context),
            Tab::Check(relation) => check(context, relation),
            Tab::Build => build(context),
            Tab::Rules => documents::rules(context),
        }
    }

    fn subject(self) -> Option<Subject> {
        match self {
            Tab::View(view) => Some(view.subject()),
            Tab::Check(_) => None,
            Tab::Build => Some(Subject::Derivations),
            Tab::Rules => Some(Subject::Document),
        }
    }

    pub fn formats(self, session: &Session) -> String {
        let is_run = self == Tab::View(View::SmallStep) && session.typed().is_none();
        let details = if is_run { &[Detail::Lines, Detail::Trees][..] } else { &[Detail::Lines] };
        self.subject().map_or_else(String::new, |subject| download::formats(subject, details))
    }

    pub fn file(self, context: &mut Context, download: Download) -> Result<File, Diagnostic> {
        let subject = self.subject().ok_or_else(|| Diagnostic::new("this view has no export"))?;
        let (loaded, name) = (context.session.loaded.clone(), self.name());
        let (rules, about) = (&loaded.rules, (subject, name.as_str()));
        match self {
            Tab::View(view) => {
                let mut export = context.session.export(view, None)?;
                download
                    .file(&loaded, about, |out, target| export.write(out, target, download.detail))
            }
            Tab::Build => {
                let Building { workbench, .. } = Building::of(context.session, context.work)?;
                let (report, listing) = (Report::Tree(workbench.tree()), context.session.listing());
                download.file(&loaded, about, |out, target| {
                    report.write(out, target, rules, Some(listing))
                })
            }
            _ => download
                .file(&loaded, about, |out, target| Report::Sheet.write(out, target, rules, None)),
        }
    }
}
