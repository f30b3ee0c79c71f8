//! One program under one rule set, and where the user is in each view of it.

use super::logic::Logic;
use super::views::View;
use crate::denotation::{Calculation, Fuel, Iterates, Phrase, Range};
use crate::engine::{Derived, Graph, History, Outcome, Step, Stepper, derive, stage, stages};
use crate::files::Loaded;
use crate::hoare::{Proof, Triple};
use crate::model::{Configuration, Derivation, Diagnostic, Judgement, Relation, Standing, Term};
use crate::render::loop_names;
use crate::syntax::{Charset, Names, Printer};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;

/// The stepper must answer at once, so its big-step trees and graphs are smaller than a command's.
const MOST_GOALS: u64 = 2_000_000;
const MOST_TURNS: u64 = 500_000;
const MOST_COLUMNS: usize = 40;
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
    /// Where the user is in each view that does not go by steps.
    pub stages: FxHashMap<View, usize>,
    pub phrase: Option<Phrase>,
    pub iterates: Option<Iterates>,
    pub logic: Option<Logic>,
    calculation: OnceCell<Calculation>,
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
        let (big, graph, calculation, stages, iterates) = Default::default();
        let phrase = Phrase::of(&loaded.program, loaded.rules.grammar, loaded.rules.unset).ok();
        let logic = Triple::of(&loaded.program).and_then(Result::ok).map(Logic::new);
        Session {
            loaded,
            printer,
            loops,
            history,
            position: 0,
            furthest: 0,
            growth: None,
            stages,
            phrase,
            iterates,
            logic,
            calculation,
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
            Outcome::Stuck(failure) if self.stage(View::BigStep) + 1 >= stages(&big.tree) => {
                Shown {
                    tree: big.tree.clone(),
                    focus: index_of_last(&big.tree, failure.path().len()),
                }
            }
            _ => grown(&big.tree, self.stage(View::BigStep)),
        }
    }

    pub fn stage(&self, view: View) -> usize {
        self.stages.get(&view).map_or(0, |stage| (self.stage_count(view) - 1).min(*stage))
    }

    pub fn stage_count(&self, view: View) -> usize {
        match view {
            View::BigStep => stages(&self.big().tree),
            View::Denotation => {
                1 + self.calculation().map_or(0, |calculation| calculation.lines.len())
            }
            View::Iterates => 1 + self.iterates.as_ref().map_or(0, |iterates| iterates.count),
            View::Proof => self.proof().map_or(1, |proof| proof.tree.size()),
            View::SmallStep | View::Graph => 1,
        }
    }

    pub fn calculation(&self) -> Option<&Calculation> {
        let phrase = self.phrase.as_ref()?;
        Some(self.calculation.get_or_init(|| {
            Calculation::of(phrase, &self.loaded.start.store, &mut Fuel::new(Some(MOST_TURNS)))
        }))
    }

    /// Makes the table of iterates, with columns enough to fill a countdown's.
    pub fn tabulate(&mut self, over: &[Range]) -> Result<(), Diagnostic> {
        let phrase =
            Phrase::of(&self.loaded.program, self.loaded.rules.grammar, self.loaded.rules.unset)?;
        let over = Range::checked(over, &phrase.term)?;
        self.iterates =
            Iterates::of(&phrase, &self.loaded.start.store, &over, MOST_COLUMNS, Some(MOST_TURNS));
        if let Some(iterates) = &mut self.iterates {
            let last = iterates.rows.iter().filter_map(|row| Some(row.settled.as_ref()?.0)).max();
            iterates.count = last.unwrap_or(0).max(Iterates::USUAL_COUNT);
        }
        self.stages.remove(&View::Iterates);
        Ok(())
    }

    pub fn proof(&self) -> Option<&Proof> {
        self.logic.as_ref()?.proof().as_ref().ok()
    }

    /// The whole proof, or just its goal if it cannot be built.
    pub fn proof_shown(&self) -> Shown {
        let goal = || {
            let (program, truth) = (&self.loaded.program, Term::truth(true));
            let [pre, post] = program
                .contract
                .clone()
                .map_or([truth.clone(), truth], |contract| [contract.pre, contract.post]);
            Derivation::open(
                Judgement::Triple { pre, command: program.term.clone(), post },
                Standing::Reached(0),
            )
        };
        Shown {
            tree: self.proof().map_or_else(goal, |proof| proof.tree.clone()),
            focus: self.stage(View::Proof),
        }
    }

    /// Why there is no proof to show.
    pub fn proof_fault(&self) -> Option<Diagnostic> {
        match &self.logic {
            Some(logic) => logic.proof().as_ref().err().cloned(),
            None => Triple::of(&self.loaded.program)?.err(),
        }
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

fn grown(tree: &Rc<Derivation>, number: usize) -> Shown {
    let stage = stage(tree, number);
    Shown { tree: stage.tree, focus: stage.current }
}

/// The index of the node that this many last premises lead to, counting the root.
fn index_of_last(tree: &Rc<Derivation>, depth: usize) -> usize {
    tree.ancestry(tree.size() - 1).get(depth - 1).map_or(0, |(index, _)| *index)
}
