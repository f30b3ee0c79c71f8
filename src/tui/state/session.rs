//! One program under one rule set: its run, and each view of it.

use super::invariants::Invariants;
use super::timeline::Timeline;
use super::tree::FocusedTree;
use super::views::{
    BigStepView, DenotationView, GraphView, IteratesView, ProofView, SmallStepView, Staged, View,
};
use crate::engine::Outcome;
use crate::files::Loaded;
use crate::hoare::Proof;
use crate::model::{Relation, Source};
use crate::render::loop_names;
use crate::syntax::{Charset, Names, Printer};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

pub struct Session {
    pub loaded: Rc<Loaded>,
    pub printer: Printer<'static>,
    /// Short names for the program's loops.
    pub loops: Names,
    pub timeline: Timeline,
    pub invariants: Option<Invariants>,
    pub small_step: SmallStepView,
    pub big_step: BigStepView,
    pub denotation: DenotationView,
    pub iterates: IteratesView,
    pub hoare: Option<ProofView>,
    pub graph: GraphView,
}

impl Session {
    pub fn new(loaded: Loaded, charset: Charset) -> Session {
        let loaded = Rc::new(loaded);
        let printer = Printer { budget: 1_000, ..loaded.rules.printer(charset) };
        let hoare = ProofView::new(&loaded.program);
        Session {
            printer,
            loops: loop_names(&loaded.start, printer).names,
            timeline: Timeline::new(&loaded),
            invariants: hoare.as_ref().and_then(|hoare| hoare.triple().ok()).map(Invariants::new),
            small_step: SmallStepView::default(),
            big_step: BigStepView::new(loaded.clone()),
            denotation: DenotationView::new(&loaded),
            iterates: IteratesView::default(),
            hoare,
            graph: GraphView::new(loaded.clone()),
            loaded,
        }
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.loaded.program.source
    }

    /// The name of a small-step rule, as its file spells it.
    pub fn rule_named(&self, name: &str) -> Option<String> {
        self.loaded.rules.named(Relation::SMALL_STEP, name).map(|rule| rule.schema.name.clone())
    }

    pub fn proof(&self) -> Option<&Proof> {
        self.hoare.as_ref()?.proof().ok()
    }

    /// The views that this program has under these rules.
    pub fn tabs(&self) -> Vec<View> {
        let has = |relation| self.loaded.rules.system(relation).is_some();
        let tabs = [
            has(Relation::SMALL_STEP).then_some(View::SmallStep),
            has(Relation::BIG_STEP).then_some(View::BigStep),
            self.denotation.exists().then_some(View::Denotation),
            self.hoare.is_some().then_some(View::Proof),
            has(Relation::SMALL_STEP).then_some(View::Graph),
        ];
        tabs.into_iter().flatten().collect()
    }

    pub fn staged(&self, view: View) -> Option<&dyn Staged> {
        match view {
            View::SmallStep | View::Graph => None,
            View::BigStep => Some(&self.big_step),
            View::Denotation => Some(&self.denotation),
            View::Iterates => Some(&self.iterates),
            View::Proof => Some(self.hoare.as_ref()?),
        }
    }

    pub fn staged_mut(&mut self, view: View) -> Option<&mut dyn Staged> {
        match view {
            View::SmallStep | View::Graph => None,
            View::BigStep => Some(&mut self.big_step),
            View::Denotation => Some(&mut self.denotation),
            View::Iterates => Some(&mut self.iterates),
            View::Proof => Some(self.hoare.as_mut()?),
        }
    }

    /// The stage or the step that the user is at in a view.
    pub fn place(&self, view: View) -> u64 {
        self.staged(view).map_or(self.timeline.position(), |staged| staged.stage() as u64)
    }

    /// A view with no tree of its own has that of the run.
    pub fn tree(&self, view: View) -> FocusedTree {
        match (view, &self.hoare) {
            (View::BigStep, _) => self.big_step.tree(),
            (View::Proof, Some(hoare)) => hoare.tree(),
            _ => self.small_step.tree(&self.loaded, &self.timeline),
        }
    }

    /// Whether a view has been stepped to the program's result.
    pub fn is_at_result(&self, view: View) -> bool {
        match view {
            View::SmallStep | View::Graph => {
                self.timeline.position() > 0
                    && matches!(self.timeline.outcome(), Some(Outcome::Final))
            }
            View::BigStep => self.big_step.is_at_result(),
            View::Denotation => self.denotation.is_at_result(),
            View::Iterates | View::Proof => false,
        }
    }

    pub fn go(&mut self, step: u64) {
        self.timeline.go(step);
        self.small_step.growth = None;
    }

    pub fn has_unchecked_invariants(&self) -> bool {
        self.invariants.as_ref().is_some_and(|invariants| invariants.is_behind(&self.timeline))
    }

    /// Checks the invariants up to the user's step, or until the deadline.
    pub fn check_invariants(&mut self, deadline: Instant) {
        let Some(invariants) = &mut self.invariants else { return };
        while invariants.is_behind(&self.timeline) && Instant::now() < deadline {
            invariants.catch_up(&mut self.timeline);
        }
    }
}
