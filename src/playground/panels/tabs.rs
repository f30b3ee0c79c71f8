//! Decides which tab the work asks for, and makes that tab's panel and its downloads.

use super::build::{ReplayedTree, build};
use super::check::check;
use super::panel::{Panel, PanelContext};
use super::{documents, properties, run};
use crate::model::{Diagnostic, Relation};
use crate::playground::buttons::toggle;
use crate::playground::download;
use crate::playground::screen::DownloadedFile;
use crate::playground::work::{Download, Patch, ViewCommand, Work, WorkField, word};
use crate::render::html::escaped;
use crate::render::{Detail, Report, ReportKind};
use crate::session::{Session, SessionView};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    View(SessionView),
    /// Holds the judgement that the answer must be of, or `None` if any will do.
    Check(Option<Relation>),
    Build,
    Properties,
    Rules,
}

impl Tab {
    /// The tab that `work` asks for. A view that this program lacks gives way to its main view.
    pub fn asked(work: &Work, session: &Session) -> Tab {
        let rules = &session.loaded.rules;
        let posed = &session.loaded.posed;
        let relation = |name| posed.goal_named(rules, name).ok().map(|goal| goal.relation);
        let [of, named] =
            [WorkField::Of, WorkField::Judgement].map(|field| relation(Some(work.get(field)?)));
        let view = match work.command() {
            Some(ViewCommand::Check) => return Tab::Check(named),
            Some(ViewCommand::Build) => return Tab::Build,
            Some(ViewCommand::Properties) => return Tab::Properties,
            Some(ViewCommand::Rules) => return Tab::Rules,
            Some(ViewCommand::Step) => Some(SessionView::SmallStep),
            Some(ViewCommand::Derive) => {
                of.or(named).or(relation(None)).map(SessionView::Judgement)
            }
            Some(ViewCommand::Denote) => Some(SessionView::Denotation),
            Some(ViewCommand::Prove) => Some(SessionView::Proof),
            Some(ViewCommand::Graph) => Some(SessionView::Graph),
            None => work.place(WorkField::Step).map(|_| SessionView::SmallStep),
        };
        let tabs = session.tabs();
        match view {
            Some(view) if tabs.contains(&view) => Tab::View(view),
            _ if tabs.is_empty() => Tab::Rules,
            _ => Tab::View(session.main_view()),
        }
    }

    fn command(self) -> ViewCommand {
        match self {
            Tab::View(SessionView::SmallStep) => ViewCommand::Step,
            Tab::View(SessionView::Judgement(_)) => ViewCommand::Derive,
            Tab::View(SessionView::Denotation | SessionView::Iterates) => ViewCommand::Denote,
            Tab::View(SessionView::Proof) => ViewCommand::Prove,
            Tab::View(SessionView::Graph) => ViewCommand::Graph,
            Tab::Check(_) => ViewCommand::Check,
            Tab::Build => ViewCommand::Build,
            Tab::Properties => ViewCommand::Properties,
            Tab::Rules => ViewCommand::Rules,
        }
    }

    fn name(self) -> String {
        if let Tab::View(view) = self { view.name().into() } else { word(self.command()) }
    }

    /// A button for each tab, with this tab's pressed.
    pub fn bar(self, session: &Session) -> String {
        let check = if let Tab::Check(_) = self { self } else { Tab::Check(None) };
        let button = |tab: Tab| {
            let patch = Patch::of(WorkField::View, word(tab.command())).without(WorkField::Stage);
            let patch = match tab {
                Tab::View(SessionView::Judgement(relation)) => {
                    patch.with(WorkField::Of, relation.name())
                }
                _ => patch.without(WorkField::Of),
            };
            toggle(&escaped(&tab.name()), &patch, tab == self)
        };
        session
            .tabs()
            .into_iter()
            .map(Tab::View)
            .chain([check, Tab::Build, Tab::Properties, Tab::Rules])
            .map(button)
            .collect()
    }

    pub fn panel(self, context: &mut PanelContext) -> Panel {
        match self {
            Tab::View(SessionView::SmallStep) => run::step(context),
            Tab::View(SessionView::Graph) => run::graph(context),
            Tab::View(SessionView::Judgement(relation)) => documents::derivation(context, relation),
            Tab::View(SessionView::Denotation | SessionView::Iterates) => {
                documents::denotation(context)
            }
            Tab::View(SessionView::Proof) => documents::proof(context),
            Tab::Check(relation) => check(context, relation),
            Tab::Build => build(context),
            Tab::Properties => properties::properties(context),
            Tab::Rules => documents::rules(context),
        }
    }

    fn subject(self) -> Option<ReportKind> {
        match self {
            Tab::View(view) => Some(view.report_kind()),
            Tab::Check(_) => None,
            Tab::Build => Some(ReportKind::Derivations),
            Tab::Properties => Some(ReportKind::Proofs),
            Tab::Rules => Some(ReportKind::Document),
        }
    }

    /// The entries of this tab's download menu.
    pub fn formats(self, session: &Session) -> String {
        let is_run = self == Tab::View(SessionView::SmallStep) && session.typed().is_none();
        let details = if is_run { &[Detail::Lines, Detail::Trees][..] } else { &[Detail::Lines] };
        self.subject().map_or_else(String::new, |subject| download::formats(subject, details))
    }

    pub fn file(
        self,
        context: &mut PanelContext,
        download: Download,
    ) -> Result<DownloadedFile, Diagnostic> {
        let subject = self.subject().ok_or_else(|| Diagnostic::new("this view has no export"))?;
        let loaded = context.session.loaded.clone();
        let name = self.name();
        let rules = &loaded.rules;
        let about = (subject, name.as_str());
        match self {
            Tab::View(view) => {
                let mut export = context.session.export(view, None)?;
                download
                    .file(&loaded, about, |out, target| export.write(out, target, download.detail))
            }
            Tab::Build => {
                let ReplayedTree { workbench, .. } =
                    ReplayedTree::of(context.session, context.work)?;
                let report = Report::Tree(workbench.tree());
                let listing = context.session.listing();
                download.file(&loaded, about, |out, target| {
                    report.write(out, target, rules, Some(listing))
                })
            }
            Tab::Properties => {
                let rules = rules.with_all_claims()?;
                let theorems = properties::verdicts(context.work, &rules)?;
                let report = Report::Theorems(&theorems, None);
                download.file(&loaded, about, |out, target| report.write(out, target, &rules, None))
            }
            _ => download
                .file(&loaded, about, |out, target| Report::Sheet.write(out, target, rules, None)),
        }
    }
}
