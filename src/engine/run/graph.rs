//! Everything that a program can reach, and what that says about it.

use crate::engine::fast::{RuleList, Successors, Transition};
use crate::model::{Arithmetic, Binders, Configuration, Int, Limit, Term, limits};
use crate::rules::Rules;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// The effort allowed for each configuration that the limit allows, and for any graph at all.
const EFFORT: (u64, u64) = (100, 2_000_000);
const ROOM: (u64, u64) = (8, 200_000);

pub struct Graph {
    /// In breadth-first order from the start.
    pub nodes: Vec<Vertex>,
    /// One for each pair of configurations and label, ordered by `from`.
    pub edges: Vec<Edge>,
    /// What stopped the search, if it is incomplete.
    pub limit: Option<Limit>,
    /// The strongly connected components, each after all those that it reaches.
    components: Vec<Vec<usize>>,
    indices: FxHashMap<Configuration, usize>,
    /// If configurations must be compared up to renaming.
    binders: Option<Arc<Binders>>,
}

pub struct Vertex {
    pub configuration: Configuration,
    pub kind: Kind,
    edges: Range<usize>,
    /// The node that this one was first reached from.
    parent: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Inner,
    Final,
    Stuck,
    /// Cut off by the limit, so it may have more successors.
    Unexplored,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: Option<Term>,
    pub rules: RuleList,
}

/// What a search has spent beyond the effort of finding steps.
struct Budget {
    /// The limit on configurations, which the others follow.
    most: Option<usize>,
    compared: u64,
    room: u64,
}

impl Budget {
    /// Pays for looking up a configuration, and for `other` work on its step.
    fn compare(&mut self, to: &Configuration, other: u64, effort: u64) -> Result<(), Limit> {
        self.compared += other + to.bulk() + to.size().saturating_sub(limits::ORDINARY_NODES);
        let exceeds = |spent: u64, (each, base): (u64, u64)| {
            let allowed = |most: usize| (most as u64).saturating_mul(each).saturating_add(base);
            self.most.is_some_and(|most| spent > allowed(most))
        };
        match exceeds(effort + self.compared, EFFORT) || exceeds(self.room, ROOM) {
            true => Err(Limit::Work),
            false => Ok(()),
        }
    }
}

impl Edge {
    pub fn names(&self) -> Vec<&str> {
        self.rules.iter().map(|rule| rule.name.as_str()).collect()
    }
}

impl Graph {
    pub fn explore(
        rules: &Rules,
        start: &Configuration,
        most: Option<usize>,
        progress: &mut dyn FnMut(u64),
    ) -> Graph {
        let binders = rules.may_rename(start).then(|| rules.signature.binders.clone());
        let (nodes, edges, components, indices) = Default::default();
        let mut graph = Graph { nodes, edges, limit: None, components, indices, binders };
        graph.add(graph.key(start), start.clone(), None);
        graph.limit = graph.search(rules, most, progress).err();
        graph.components = graph.strong_components();
        graph
    }

    fn strong_components(&self) -> Vec<Vec<usize>> {
        // Where each path to a node is as long, as is usual, breadth-first order is topological.
        if self.edges.iter().all(|edge| edge.from < edge.to) {
            return (0..self.nodes.len()).rev().map(|node| vec![node]).collect();
        }
        let mut plain = DiGraph::<(), ()>::with_capacity(self.nodes.len(), self.edges.len());
        let ids: Vec<_> = self.nodes.iter().map(|_| plain.add_node(())).collect();
        plain.extend_with_edges(self.edges.iter().map(|edge| (ids[edge.from], ids[edge.to])));
        let indices = |ids: Vec<NodeIndex>| ids.into_iter().map(NodeIndex::index).collect();
        kosaraju_scc(&plain).into_iter().map(indices).collect()
    }

    fn search(
        &mut self,
        rules: &Rules,
        most: Option<usize>,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(), Limit> {
        let (mut successors, mut from) = (Successors::new(rules), 0);
        let mut budget = Budget { most, compared: 0, room: 0 };
        while let Some(node) = self.nodes.get(from) {
            let steps = successors.of(&node.configuration)?;
            let kind = match steps.is_empty() {
                false => Kind::Inner,
                true if rules.is_final(&node.configuration) => Kind::Final,
                true => Kind::Stuck,
            };
            self.nodes[from].edges = self.edges.len()..self.edges.len();
            for Transition { to, label, rules } in steps {
                let renamed = to.term.as_ref().filter(|_| self.binders.is_some());
                let size = renamed.map_or(0, |term| u64::from(term.size()));
                budget.compare(&to, size + rules.len() as u64 / 4, successors.effort())?;
                let key = self.key(&to);
                let to = match self.indices.get(&key) {
                    Some(&known) => known,
                    None if most == Some(self.nodes.len()) => {
                        return Err(Limit::Configurations(self.nodes.len()));
                    }
                    None => {
                        budget.room += rules.len() as u64 + size;
                        self.add(key, to, Some(from))
                    }
                };
                self.connect(Edge { from, to, label, rules });
            }
            self.nodes[from].kind = kind;
            from += 1;
            if from % 4096 == 0 {
                progress(from as u64);
            }
        }
        Ok(())
    }

    /// Of several steps between two configurations, the first gives the edge its rules.
    fn connect(&mut self, new: Edge) {
        if self.leaving(new.from).iter().all(|old| old.to != new.to || old.label != new.label) {
            self.nodes[new.from].edges.end += 1;
            self.edges.push(new);
        }
    }

    fn key(&self, configuration: &Configuration) -> Configuration {
        match &self.binders {
            Some(binders) => configuration.map(|part| binders.canonical(part)),
            None => configuration.clone(),
        }
    }

    fn add(
        &mut self,
        key: Configuration,
        configuration: Configuration,
        parent: Option<usize>,
    ) -> usize {
        self.indices.insert(key, self.nodes.len());
        self.nodes.push(Vertex { configuration, kind: Kind::Unexplored, edges: 0..0, parent });
        self.nodes.len() - 1
    }

    pub fn index(&self, configuration: &Configuration) -> Option<usize> {
        // Renaming a huge term only to find it absent would take long.
        let size = configuration.size();
        self.nodes.iter().find(|node| node.configuration.size() == size)?;
        self.indices.get(&self.key(configuration)).copied()
    }

    pub fn leaving(&self, node: usize) -> &[Edge] {
        &self.edges[self.nodes[node].edges.clone()]
    }

    pub fn of_kind(&self, kind: Kind) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].kind == kind).collect()
    }

    /// The first configuration with two successors.
    pub fn fork(&self) -> Option<usize> {
        self.nodes.iter().position(|node| node.edges.len() > 1)
    }

    /// `None` if the part explored does not settle it.
    pub fn is_deterministic(&self) -> Option<bool> {
        self.settled(self.fork().is_some())
    }

    pub fn is_confluent(&self) -> Option<bool> {
        self.settled(self.separation().is_some())
    }

    fn settled(&self, is_refuted: bool) -> Option<bool> {
        (is_refuted || self.limit.is_none()).then_some(!is_refuted)
    }

    /// Two configurations with no common reduct. A finite graph is confluent exactly when it has
    /// one component that cannot be left.
    pub fn separation(&self) -> Option<[usize; 2]> {
        let mut component_of = vec![0; self.nodes.len()];
        for (number, component) in self.components.iter().enumerate() {
            component.iter().for_each(|&node| component_of[node] = number);
        }
        let stays = |&node: &usize| {
            self.nodes[node].kind != Kind::Unexplored
                && self.leaving(node).iter().all(|edge| component_of[edge.to] == component_of[node])
        };
        let closed = self.components.iter().filter(|component| component.iter().all(stays));
        let mut ends: Vec<_> =
            closed.filter_map(|component| component.iter().copied().min()).collect();
        ends.sort_unstable();
        ends.first_chunk().copied()
    }

    /// The earliest configuration that can come back to itself.
    pub fn cycle(&self) -> Option<usize> {
        let loops = |component: &&Vec<usize>| {
            component.len() > 1
                || self.leaving(component[0]).iter().any(|edge| edge.to == edge.from)
        };
        self.components.iter().filter(loops).flatten().copied().min()
    }

    /// The number of paths from the start to an end, if it is finite and known.
    pub fn paths(&self) -> Option<Int> {
        if self.limit.is_some() || self.cycle().is_some() {
            return None;
        }
        let mut counts = vec![Int::from(1); self.nodes.len()];
        for &node in
            self.components.iter().flatten().filter(|&&node| self.nodes[node].kind == Kind::Inner)
        {
            let mut onward = self.leaving(node).iter().map(|edge| &counts[edge.to]);
            counts[node] = onward
                .try_fold(Int::ZERO, |sum, count| sum.arithmetic(Arithmetic::Add, count))
                .ok()?;
        }
        counts.into_iter().next()
    }

    /// A shortest path from the start.
    pub fn path_to(&self, node: usize) -> Vec<usize> {
        let mut path: Vec<_> =
            std::iter::successors(Some(node), |&node| self.nodes[node].parent).collect();
        path.reverse();
        path
    }

    /// Each node's layer. Every edge goes down, except those that close a cycle.
    pub fn layers(&self) -> Vec<usize> {
        let mut order: Vec<usize> = Vec::with_capacity(self.nodes.len());
        for component in self.components.iter().rev() {
            order.extend(component);
            let start = order.len() - component.len();
            order[start..].sort_unstable();
        }
        let (mut layers, mut is_placed) =
            (vec![0; self.nodes.len()], vec![false; self.nodes.len()]);
        for node in order {
            is_placed[node] = true;
            for edge in self.leaving(node).iter().filter(|edge| !is_placed[edge.to]) {
                layers[edge.to] = layers[edge.to].max(layers[node] + 1);
            }
        }
        layers
    }
}
