//! The reduction graph. The user's place in it is that of the run.

use crate::engine::Graph;
use crate::files::Loaded;
use std::cell::OnceCell;
use std::rc::Rc;

/// The stepper must answer at once, so this is less than a command allows.
const MOST_CONFIGURATIONS: usize = 5_000;

pub struct GraphView {
    loaded: Rc<Loaded>,
    graph: OnceCell<Graph>,
}

impl GraphView {
    pub fn new(loaded: Rc<Loaded>) -> GraphView {
        GraphView { loaded, graph: OnceCell::new() }
    }

    pub fn explored(&self) -> &Graph {
        let Loaded { rules, start, .. } = &*self.loaded;
        let explore = || Graph::explore(rules, start, Some(MOST_CONFIGURATIONS), &mut |_| {});
        self.graph.get_or_init(explore)
    }
}
