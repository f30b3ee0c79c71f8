//! One program under one rule set, and where the user is in each view of it.

use crate::engine::{
    Derived, Graph, History, Outcome, Step, Stepper, derive, posed_at, stage, stages,
};
use crate::files::Loaded;
use crate::model::{Configuration, Derivation, Relation, Standing};
use crate::render::loop_names;
use crate::syntax::{Charset, Names, Printer};
use std::cell::OnceCell;
use std::rc::Rc;

/// The stepper must answer at once, so its big-step trees and graphs are smaller than a command's.
const MOST_GOALS: u64 = 2_000_000;
const MOST_CONFIGURATIONS: usize = 5_000;
/// All the successors of a larger term would take too long to find at every step.
const LARGEST_FORKING: u32 = 3_000;

pub struct Session {
    pub loaded: Loaded,
    pub printer: Printer<'static>,
    pub loops: Names,
    pub history: History,
    pub position: u64,
    /// The last step that the user has seen.
    pub furthest: u64,
    /// How far this step's tree has grown, while it is being grown.
    pub growth: Option<usize>,
    /// How far the big-step tree has grown.
    pub stage: usize,
    big: OnceCell<Derived>,
    graph: OnceCell<Graph>,
}

/// A tree to show, and the node that the cursor rests on unless it is moved.
pub struct Shown {
    pub tree: Rc<Derivation>,
    pub focus: usize,
}

impl Session {
    pub fn new(loaded: Loaded, charset: Charset) -> Session {
        let printer = Printer { budget: 1_000, ..loaded.rules.printer(charset) };
        let loops = loop_names(&loaded.start, printer).names;
        let mut history = History::new(loaded.rules.clone(), loaded.start.clone());
        history.reach(0);
        let (big, graph) = Default::default();
        Session {
            loaded,
            printer,
            loops,
            history,
            position: 0,
            furthest: 0,
            growth: None,
            stage: 0,
            big,
            graph,
        }
    }

    pub fn go(&mut self, step: u64) {
        self.position = self.history.reach(step);
        self.furthest = self.furthest.max(self.position);
        self.growth = None;
    }

    pub fn step(&mut self) -> Option<Step> {
        self.history.step(self.position)
    }

    pub fn configuration(&self) -> Configuration {
        self.history.configuration(self.position)
    }

    /// How the run ends, if it ends here.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.history.end().filter(|run| run.steps == self.position).map(|run| &run.outcome)
    }

    /// The successors, if there is a choice.
    pub fn fork(&self) -> Vec<Step> {
        let from = self.configuration();
        let is_small = from.term.as_ref().is_some_and(|term| term.size() <= LARGEST_FORKING);
        let steps =
            is_small.then(|| Stepper::new(&self.loaded.rules).successors(&from).ok()).flatten();
        steps.filter(|steps| steps.len() > 1).unwrap_or_default()
    }

    pub fn choose(&mut self, index: usize) -> bool {
        let Some(step) = self.fork().into_iter().nth(index) else { return false };
        if index != self.history.choice(self.position + 1) {
            self.furthest = self.position;
        }
        self.history.choose(self.position + 1, index, step);
        true
    }

    /// The step just taken. A stuck run shows its failed derivation, and step 0 its goal.
    pub fn small_step(&mut self) -> Shown {
        if let (Some(Outcome::Stuck(failure)), None) = (self.outcome(), self.growth) {
            return Shown {
                tree: failure.tree.clone(),
                focus: index_of_last(&failure.tree, failure.path().len()),
            };
        }
        let Some(step) = self.step() else {
            let goal = self.loaded.rules.goal(Relation::SmallStep, &self.loaded.start);
            return Shown { tree: Derivation::open(goal, Standing::Reached(0)), focus: 0 };
        };
        if let Some(growth) = self.growth {
            return grown(&step.derivation, growth);
        }
        let focus = step.derivation.nodes().position(|node| std::ptr::eq(node, step.redex()));
        Shown { focus: focus.unwrap_or(0), tree: step.derivation }
    }

    pub fn big(&self) -> &Derived {
        self.big.get_or_init(|| derive(&self.loaded.rules, &self.loaded.start, Some(MOST_GOALS)))
    }

    pub fn big_step(&self) -> Shown {
        let big = self.big();
        match &big.outcome {
            Outcome::Stuck(failure) if self.stage + 1 >= stages(&big.tree) => Shown {
                tree: big.tree.clone(),
                focus: index_of_last(&big.tree, failure.path().len()),
            },
            _ => grown(&big.tree, self.stage),
        }
    }

    /// The stage at which each turn of a loop is posed.
    pub fn turn_stage(&self, turn: usize) -> Option<usize> {
        let tree = &self.big().tree;
        let mut turns = tree.nodes().enumerate().filter(|(_, node)| is_turn(node));
        turns.nth(turn).map(|(index, _)| posed_at(tree, index))
    }

    /// How many turns of loops the big-step tree has posed so far.
    pub fn turns_posed(&self) -> usize {
        self.big_step().tree.nodes().filter(|node| is_turn(node)).count()
    }

    pub fn graph(&self) -> &Graph {
        self.graph.get_or_init(|| {
            Graph::explore(
                &self.loaded.rules,
                &self.loaded.start,
                Some(MOST_CONFIGURATIONS),
                &mut |_| {},
            )
        })
    }
}

fn is_turn(node: &Derivation) -> bool {
    node.conclusion.subject().and_then(|term| term.op()).is_some_and(|op| op.is_loop())
}

fn grown(tree: &Rc<Derivation>, number: usize) -> Shown {
    let stage = stage(tree, number);
    Shown { tree: stage.tree, focus: stage.current }
}

/// The index of the node that this many last premises lead to, counting the root.
fn index_of_last(tree: &Rc<Derivation>, depth: usize) -> usize {
    tree.ancestry(tree.size() - 1).get(depth - 1).map_or(0, |(index, _)| *index)
}
