//! `->*`: several steps in one line of a trace.

use super::mistake::{Kind, Mistake};
use super::tutor::Tutor;
use crate::engine::{Graph, Machine, Stepper};
use crate::model::{Configuration, Derivation, Store};
use crate::practice::read::vocabulary::same_name;
use crate::practice::read::written::Written;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// How far to look along the first path, and among all paths.
const LONGEST: u64 = 5_000_000;
const WIDEST: usize = 50_000;

/// Any number of steps, from one configuration to another.
pub struct MultiStep {
    from: Configuration,
    to: Configuration,
    /// The same with the writer's own fresh names, if those are others.
    renamed: Option<Configuration>,
    /// The steps of the path that was found. There may be others.
    pub length: u64,
}

impl MultiStep {
    /// Where the trace goes on.
    pub fn end(&self) -> Configuration {
        self.renamed.as_ref().unwrap_or(&self.to).clone()
    }
}

impl Tutor<'_> {
    /// The steps to `written`, if any number of them lead to it.
    pub fn multistep(
        &self,
        from: &Configuration,
        written: &Written,
        line: usize,
    ) -> Result<MultiStep, Mistake> {
        let store = written.store.as_ref().unwrap_or(from.store());
        if let Some(found) = self.along_first_path(from, written, store) {
            return Ok(found);
        }
        let graph = self.graph(from);
        let Some(node) = graph.nodes.iter().position(|node| written.is(&node.configuration, store))
        else {
            let ends = graph.nodes.iter().map(|node| &node.configuration);
            let mut ends = ends.filter(|end| end.term.is_none() && end.store() == store);
            if let Some((kind, reason)) = ends.find_map(|end| self.late_end(end, written)) {
                return Err(kind.at(line, reason));
            }
            let reach =
                graph.limit.map_or(String::new(), |_| format!(" among the first {LONGEST} steps"));
            let reason = format!("no path from the line before comes to this configuration{reach}");
            return Err(Kind::WrongResult.at(line, reason));
        };
        let length = graph.path_to(node).len() as u64 - 1;
        let to = graph.nodes[node].configuration.clone();
        Ok(MultiStep { from: from.clone(), to, length, renamed: None })
    }

    /// `store` is that of `written`. Stores are compared first, as that is cheap.
    fn along_first_path(
        &self,
        from: &Configuration,
        written: &Written,
        store: &Store,
    ) -> Option<MultiStep> {
        let mut machine = Machine::new(self.rules, from.clone());
        let (mut work, mut length) = (0, 0);
        while work + machine.effort() < 10 * LONGEST {
            if machine.store() == store {
                let here = machine.configuration();
                if written.is(&here, store) {
                    return Some(MultiStep { from: from.clone(), to: here, length, renamed: None });
                } else if self.is_but_for_fresh_names(from, &here, written) {
                    let renamed = Some(Configuration::bare(written.term().cloned()));
                    return Some(MultiStep { from: from.clone(), to: here, length, renamed });
                }
                let size = here.term.map_or(0, |term| term.size().min(1_000));
                work += 10 + machine.focus().1 as u64 + u64::from(size);
            }
            (work, length) = (work + 10, length + 1);
            if machine.step() != Ok(true) {
                break;
            }
        }
        None
    }

    /// Whether these multisteps can take exactly `steps` together.
    pub fn can_take(&self, multisteps: &[MultiStep], steps: u64) -> bool {
        let mut work = 0;
        let add = |totals: BTreeSet<u64>, multistep| {
            let lengths = self.lengths(multistep, steps, &mut work);
            work += (totals.len() * lengths.len()) as u64;
            let sums = totals.iter().flat_map(|total| lengths.iter().map(move |own| total + own));
            sums.take(LONGEST as usize).filter(|sum| *sum <= steps).collect()
        };
        multisteps.iter().map(|multistep| multistep.length).sum::<u64>() == steps
            || multisteps.iter().fold(BTreeSet::from([0]), add).contains(&steps)
    }

    /// The length of one of its paths that is not empty.
    pub fn positive_length(&self, multistep: &MultiStep) -> Option<u64> {
        let is_positive = |length: &u64| *length > 0;
        Some(multistep.length).filter(is_positive).or_else(|| {
            self.lengths(multistep, WIDEST as u64, &mut 0).into_iter().find(is_positive)
        })
    }

    /// The lengths of its paths, up to `most`, as far as the `work` done on them all allows.
    fn lengths(&self, multistep: &MultiStep, most: u64, work: &mut u64) -> BTreeSet<u64> {
        const NODE_WORK: u64 = 30;
        let mut lengths = BTreeSet::from([multistep.length]);
        if *work > LONGEST {
            return lengths;
        }
        let graph = self.graph(&multistep.from);
        let (end, mut layer) = (graph.index(&multistep.to), BTreeSet::from([0]));
        *work += NODE_WORK * graph.nodes.len() as u64;
        for length in 0..=most {
            lengths.extend(end.filter(|end| layer.contains(end)).map(|_| length));
            layer =
                layer.iter().flat_map(|&node| graph.leaving(node)).map(|edge| edge.to).collect();
            *work += layer.len() as u64;
            if layer.is_empty() || *work > LONGEST {
                break;
            }
        }
        lengths
    }

    /// Whether one of its paths uses all of these rules, each as often as it is named.
    pub fn can_use(&self, multistep: &MultiStep, names: &[&str]) -> bool {
        self.first_path_uses(multistep, names) || self.some_path_uses(multistep, names)
    }

    fn first_path_uses(&self, multistep: &MultiStep, names: &[&str]) -> bool {
        let mut stepper = Stepper::new(self.rules);
        let (mut here, mut missing) = (multistep.from.clone(), names.to_vec());
        for _ in 0..multistep.length {
            let Ok(Some(step)) = stepper.first(&here) else { break };
            missing = without(missing, step.derivation.nodes().map(Derivation::name));
            here = step.to;
        }
        missing.is_empty() && here == multistep.to
    }

    fn some_path_uses(&self, multistep: &MultiStep, names: &[&str]) -> bool {
        let graph = self.graph(&multistep.from);
        let end = graph.index(&multistep.to);
        let (mut pending, mut seen) = (vec![(0, names.to_vec())], FxHashSet::default());
        while let Some((node, missing)) = pending.pop().filter(|_| seen.len() < 10 * WIDEST) {
            if Some(node) == end && missing.is_empty() {
                return true;
            }
            let edges = graph.leaving(node).iter();
            let next = edges.map(|edge| (edge.to, without(missing.clone(), edge.names())));
            pending.extend(next.filter(|state| seen.insert(state.clone())));
        }
        false
    }

    fn graph(&self, from: &Configuration) -> Graph {
        Graph::explore(self.rules, from, Some(WIDEST), &mut |_| {})
    }
}

/// Strikes one name out for each rule that is used.
fn without<'n, 'u>(
    mut names: Vec<&'n str>,
    used: impl IntoIterator<Item = &'u str>,
) -> Vec<&'n str> {
    for own in used {
        if let Some(place) = names.iter().position(|name| same_name(own, name)) {
            names.remove(place);
        }
    }
    names
}
