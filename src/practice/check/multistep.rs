//! `->*`: several steps in one line of a trace.

use super::mistake::{Kind, Mistake};
use super::tutor::Tutor;
use crate::engine::{Graph, Machine, Stepper};
use crate::model::Configuration;
use crate::practice::read::legend::Written;
use crate::practice::read::vocabulary::same_name;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// How far to look along the first path, and among all paths.
const LONGEST: u64 = 5_000_000;
const WIDEST: usize = 50_000;

pub struct Skip {
    from: Configuration,
    pub to: Configuration,
    /// The steps of the path that was found. There may be others.
    pub length: u64,
}

impl Tutor<'_> {
    /// The skip to `written`, if any number of steps lead to it.
    pub fn skip(
        &self,
        from: &Configuration,
        written: &Written,
        line: usize,
    ) -> Result<Skip, Mistake> {
        let store = written.store.as_ref().unwrap_or(&from.store);
        let mut machine = Machine::new(self.rules, from.clone());
        let (mut work, mut length) = (0, 0);
        while work + machine.effort() < 10 * LONGEST {
            if machine.store() == store {
                let here = machine.configuration();
                if written.is(&here, store) {
                    return Ok(Skip { from: from.clone(), to: here, length });
                }
                let size = here.term.map_or(0, |term| term.size().min(1_000));
                work += 10 + machine.focus().1 as u64 + u64::from(size);
            }
            (work, length) = (work + 10, length + 1);
            if machine.step() != Ok(true) {
                break;
            }
        }
        let graph = self.graph(from);
        let Some(node) = graph.nodes.iter().position(|node| written.is(&node.configuration, store))
        else {
            let reach =
                graph.limit.map_or(String::new(), |_| format!(" among the first {LONGEST} steps"));
            let reason = format!("no path from the line before comes to this configuration{reach}");
            return Err(Kind::WrongResult.at(line, reason));
        };
        let length = graph.path_to(node).len() as u64 - 1;
        Ok(Skip { from: from.clone(), to: graph.nodes[node].configuration.clone(), length })
    }

    /// Whether these skips can take exactly `steps` together.
    pub fn can_take(&self, skips: &[Skip], steps: u64) -> bool {
        let mut work = 0;
        let add = |totals: BTreeSet<u64>, skip| {
            let lengths = self.lengths(skip, steps, &mut work);
            work += (totals.len() * lengths.len()) as u64;
            let sums = totals.iter().flat_map(|total| lengths.iter().map(move |own| total + own));
            sums.take(LONGEST as usize).filter(|sum| *sum <= steps).collect()
        };
        skips.iter().map(|skip| skip.length).sum::<u64>() == steps
            || skips.iter().fold(BTreeSet::from([0]), add).contains(&steps)
    }

    /// The length of one of its paths that is not empty.
    pub fn positive_length(&self, skip: &Skip) -> Option<u64> {
        let is_positive = |length: &u64| *length > 0;
        Some(skip.length)
            .filter(is_positive)
            .or_else(|| self.lengths(skip, WIDEST as u64, &mut 0).into_iter().find(is_positive))
    }

    /// The lengths of its paths, up to `most`, as far as the `work` of all skips together allows.
    fn lengths(&self, skip: &Skip, most: u64, work: &mut u64) -> BTreeSet<u64> {
        const NODE_WORK: u64 = 30;
        let mut lengths = BTreeSet::from([skip.length]);
        if *work > LONGEST {
            return lengths;
        }
        let graph = self.graph(&skip.from);
        let (end, mut layer) = (graph.index(&skip.to), BTreeSet::from([0]));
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
    pub fn can_use(&self, skip: &Skip, names: &[&str]) -> bool {
        let without = |missing: &[usize], used: &[&str]| {
            let mut missing = missing.to_vec();
            for own in used {
                let place = missing.iter().position(|&index| same_name(own, names[index]));
                place.map(|place| missing.remove(place));
            }
            missing
        };
        let all: Vec<_> = (0..names.len()).collect();
        let (mut stepper, mut here, mut missing) =
            (Stepper::new(self.rules), skip.from.clone(), all.clone());
        for _ in 0..skip.length {
            let Ok(Some(step)) = stepper.first(&here) else { break };
            let used: Vec<_> = step.derivation.nodes().map(|node| node.name()).collect();
            missing = without(&missing, &used);
            here = step.to;
        }
        if missing.is_empty() && here == skip.to {
            return true;
        }
        let graph = self.graph(&skip.from);
        let end = graph.index(&skip.to);
        let (mut pending, mut seen) = (vec![(0, all)], FxHashSet::default());
        while let Some((node, missing)) = pending.pop().filter(|_| seen.len() < 10 * WIDEST) {
            if Some(node) == end && missing.is_empty() {
                return true;
            }
            let next =
                graph.leaving(node).iter().map(|edge| (edge.to, without(&missing, &edge.names())));
            pending.extend(next.filter(|state| seen.insert(state.clone())));
        }
        false
    }

    fn graph(&self, from: &Configuration) -> Graph {
        Graph::explore(self.rules, from, Some(WIDEST), &mut |_| {})
    }
}
