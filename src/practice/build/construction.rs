//! A derivation that is being built. Each move makes a new one.

use crate::engine::{Deferred, Inference, Refusal, Substitution, UnknownResolver};
use crate::model::{Derivation, Judgement, ProofStatus, Term, Unknown};
use crate::practice::check::tutor::Tutor;
use crate::practice::check::wording::Wording;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::rc::Rc;

/// A derivation that may have open goals and unknowns.
#[derive(Clone)]
pub struct Construction {
    /// The nodes in pre-order, so a node's place here is its index in the tree.
    pub(super) nodes: Vec<ConstructionNode>,
    pub(super) known: Substitution,
    pub(super) next_unknown: u32,
    /// The unknown that the user knows by each letter. One keeps its letter until it is solved.
    pub(super) letters: Vec<Option<Unknown>>,
}

#[derive(Clone)]
pub(super) struct ConstructionNode {
    pub depth: usize,
    pub goal: Judgement,
    /// How a rule has been applied to it. An open goal has none.
    pub inference: Option<Rc<Inference>>,
    pub deferred: Vec<Deferred>,
}

/// Why a move cannot be made.
pub enum Objection {
    Refused(Refusal),
    /// The reason, already in words.
    Said(String),
}

/// One node of a tree that is to be copied. A tree is a list of sketches in pre-order.
pub struct Sketch {
    /// The name of the node's rule, or `None` for an open goal.
    pub rule: Option<String>,
    pub judgement: Judgement,
    /// The other ways to read the judgement, if it comes from a file.
    pub alternatives: Vec<Judgement>,
    pub depth: usize,
}

impl ConstructionNode {
    pub fn open(depth: usize, goal: Judgement) -> ConstructionNode {
        ConstructionNode { depth, goal, inference: None, deferred: Vec::new() }
    }

    pub fn is_open(&self) -> bool {
        self.inference.is_none()
    }
}

impl Sketch {
    /// A sketch of each node of `tree`, in pre-order.
    pub fn of(tree: &Derivation) -> Vec<Sketch> {
        let mut sketches = Vec::new();
        let mut pending = vec![(0, tree)];
        while let Some((depth, node)) = pending.pop() {
            let rule = node.rule.as_ref().map(|rule| rule.name.clone());
            sketches.push(Sketch {
                rule,
                judgement: node.conclusion.clone(),
                alternatives: Vec::new(),
                depth,
            });
            pending.extend(node.premises.iter().rev().map(|premise| (depth + 1, &**premise)));
        }
        sketches
    }
}

impl Construction {
    pub fn new(goal: Judgement) -> Construction {
        let next_unknown = goal.next_unknown();
        Construction {
            nodes: vec![ConstructionNode::open(0, goal)],
            known: Substitution::default(),
            next_unknown,
            letters: Vec::new(),
        }
        .lettered()
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The indices of the open goals.
    pub fn open_goals(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.nodes.len()).filter(|at| self.nodes[*at].is_open())
    }

    /// Whether it is a derivation: no goal is open, and no side condition is left undecided.
    pub fn is_finished(&self) -> bool {
        let is_done = |node: &ConstructionNode| !node.is_open() && node.deferred.is_empty();
        self.nodes.iter().all(is_done) && self.known.waiting().is_empty()
    }

    /// The indices of a node and of all above it.
    pub(super) fn branch(&self, at: usize) -> Range<usize> {
        let above =
            self.nodes[at + 1..].iter().take_while(|node| node.depth > self.nodes[at].depth);
        at..at + 1 + above.count()
    }

    /// The indices of the premises of the node `at`.
    pub(super) fn premises(&self, at: usize) -> Vec<usize> {
        self.branch(at)
            .filter(|above| self.nodes[*above].depth == self.nodes[at].depth + 1)
            .collect()
    }

    /// The goal of the node `at`, with each solved unknown replaced by its value.
    pub(super) fn goal(&self, at: usize) -> Judgement {
        self.nodes[at].goal.map(|part| self.known.resolved(part))
    }

    /// The number of the letter by which the user knows `unknown`, if it has one.
    pub(super) fn letter(&self, unknown: Unknown) -> Option<u32> {
        self.letters
            .iter()
            .position(|holder| holder.is_some_and(|holder| holder.number == unknown.number))
            .map(|index| index as u32)
    }

    pub(super) fn explain(&self, tutor: Tutor, objection: &Objection) -> String {
        match objection {
            Objection::Said(reason) => reason.clone(),
            Objection::Refused(refusal) => {
                Wording { tutor, letter: &|unknown| self.letter(unknown) }.explain(refusal, &[]).1
            }
        }
    }

    /// Gives a letter to each unknown that is new to the tree: never one that the last tree used,
    /// unless this is the end.
    pub(super) fn lettered(mut self) -> Construction {
        let tree = self.resolved();
        let unknowns: Vec<_> = unknowns_of(&tree).collect();
        if self.is_finished() {
            self.letters.clear();
        }
        for unknown in &unknowns {
            if self.letter(*unknown).is_some() {
                continue;
            }
            match self.letters.iter().position(Option::is_none) {
                Some(free) => self.letters[free] = Some(*unknown),
                None => self.letters.push(Some(*unknown)),
            }
        }
        let numbers: FxHashSet<_> = unknowns.iter().map(|unknown| unknown.number).collect();
        for holder in &mut self.letters {
            holder.take_if(|unknown| !numbers.contains(&unknown.number));
        }
        self
    }

    /// The tree as it is shown, in which each unknown is numbered by its letter.
    pub fn tree(&self) -> Rc<Derivation> {
        let shown = |unknown: Unknown| Unknown {
            number: self.letter(unknown).unwrap_or(unknown.number),
            ..unknown
        };
        self.resolved()
            .map(&mut |term| term.map_unknowns(&mut |unknown| Term::Unknown(shown(unknown))))
    }

    /// The tree with each solved unknown replaced by its value.
    pub(super) fn resolved(&self) -> Rc<Derivation> {
        let mut resolver = UnknownResolver::new(&self.known);
        // The trees to the right of the node in hand, with their depths. The last is the nearest.
        let mut done: Vec<(usize, Rc<Derivation>)> = Vec::new();
        for ConstructionNode { depth, goal, inference, .. } in self.nodes.iter().rev() {
            let first = done.partition_point(|(other_depth, _)| other_depth <= depth);
            let premises: Vec<_> = done.drain(first..).rev().map(|(_, tree)| tree).collect();
            let is_proved = premises.iter().all(|premise| premise.standing == ProofStatus::Proved);
            let standing = match inference {
                None => ProofStatus::Asked,
                Some(_) if is_proved => ProofStatus::Proved,
                Some(inference) => ProofStatus::Reached(inference.rule.premises.len() as u32),
            };
            let rule = inference.as_ref().map(|inference| inference.rule.clone());
            let bindings = inference.as_ref().map_or(&[][..], |inference| &inference.bindings);
            let bindings = bindings
                .iter()
                .map(|binding| binding.as_ref().map(|term| resolver.term(term)))
                .collect();
            let goal = goal.map(|part| resolver.term(part));
            done.push((*depth, Derivation::new(rule, goal, bindings, premises, standing)));
        }
        done.pop().expect("a tree has a root").1
    }
}

/// The unknowns of the judgements from the root up, and then those that only side conditions have.
pub(super) fn unknowns_of(tree: &Derivation) -> impl Iterator<Item = Unknown> {
    let others = tree.nodes().flat_map(Derivation::bound).map(|(_, term)| term);
    tree.nodes().flat_map(|node| node.conclusion.parts()).chain(others).flat_map(Term::unknowns)
}
