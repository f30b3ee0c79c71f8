//! The big-step tree, goal by goal.

use super::{Staged, TurnStart};
use crate::engine::{Derived, Outcome, derive, posed_at, stages};
use crate::files::Loaded;
use crate::model::Relation;
use crate::tui::state::tree::FocusedTree;
use std::cell::OnceCell;
use std::rc::Rc;

/// The stepper must answer at once, so this is less than a command allows.
const MOST_GOALS: u64 = 2_000_000;

pub struct BigStepView {
    loaded: Rc<Loaded>,
    derived: OnceCell<Derived>,
    stage: usize,
}

impl BigStepView {
    pub fn new(loaded: Rc<Loaded>) -> BigStepView {
        BigStepView { loaded, derived: OnceCell::new(), stage: 0 }
    }

    pub fn derived(&self) -> &Derived {
        let Loaded { rules, start, .. } = &*self.loaded;
        self.derived.get_or_init(|| derive(rules, Relation::BIG_STEP, start, Some(MOST_GOALS)))
    }

    pub fn tree(&self) -> FocusedTree {
        let Derived { outcome, tree, .. } = self.derived();
        match outcome {
            Outcome::Stuck(failure) if self.is_at_last() => FocusedTree::failed(tree, failure),
            _ => FocusedTree::grown(tree, self.stage()),
        }
    }

    pub fn is_at_result(&self) -> bool {
        self.is_at_last() && matches!(self.derived().outcome, Outcome::Final)
    }

    pub fn turns(&self) -> impl Iterator<Item = TurnStart> {
        posed_at(&self.derived().tree)
            .filter_map(|(stage, node)| TurnStart::of(stage as u64, node.conclusion.subject()))
    }
}

impl Staged for BigStepView {
    fn unit(&self) -> &'static str {
        "stage"
    }

    fn last(&self) -> usize {
        stages(&self.derived().tree) - 1
    }

    fn wanted(&self) -> usize {
        self.stage
    }

    fn want(&mut self, stage: usize) {
        self.stage = stage;
    }
}
