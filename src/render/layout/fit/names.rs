//! Choosing what to name in a tree: as little as lets it fit.

use super::view::View;
use super::wording::paths;
use crate::model::{Derivation, Path, Relation, Store, Term};
use crate::render::layout::naming::{Abbreviations, Namebook, Naming, Occurrences, body};
use crate::render::layout::style::Style;
use crate::syntax::{Names, Printer};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

/// A tree with more nodes than this is never tried in one piece.
pub const LARGEST_WHOLE: usize = 400;

/// Finding out which names are needless may lay out this many nodes. A run has many steps, so each
/// gets less.
const MOST_NODES: usize = 16_000;
const MOST_NODES_OF_A_STEP: usize = 800;

pub struct Namer<'a> {
    root: &'a Derivation,
    view: View<'a>,
    style: Style,
    own_book: Namebook,
    /// Counted only once something is to be named.
    occurrences: OnceCell<Occurrences>,
}

impl<'a> Namer<'a> {
    pub fn new(root: &'a Derivation, style: Style, view: View<'a>) -> Namer<'a> {
        Namer { root, view, style, own_book: Namebook::default(), occurrences: OnceCell::new() }
    }

    fn occurrences(&self) -> &Occurrences {
        self.occurrences.get_or_init(|| count(self.root, self.view))
    }

    fn book(&self) -> &Namebook {
        self.view.book.unwrap_or(&self.own_book)
    }

    /// The terms that are still to get a name.
    fn candidates(&self, naming: Naming) -> Vec<&Term> {
        if naming == Naming::Nothing {
            return Vec::new();
        }
        let mut all = self.occurrences().candidates(naming, self.style.printer);
        all.retain(|term| self.view.given.iter().all(|(own, _)| own != *term));
        // No name is shorter than `{}`, though a series of stores starts with one.
        let mut stores = all.iter().filter_map(|term| term.as_store());
        if self.view.least_naming == Naming::Nothing && stores.all(|own| *own == Store::default()) {
            all.retain(|term| term.as_store().is_none());
        }
        all
    }

    /// The names of one level, to try out.
    fn proposal(&self, naming: Naming) -> Names {
        let mut names = match &self.candidates(naming)[..] {
            [] => Names::default(),
            terms => self.book().propose(terms, self.occurrences(), self.style.printer),
        };
        names.extend(self.view.given.iter().cloned());
        names
    }

    /// The lowest of `levels` at which `misfits` is least, with its names and that number.
    pub fn lowest(
        &self,
        levels: impl Iterator<Item = Naming>,
        mut misfits: impl FnMut(&mut Names) -> usize,
    ) -> (Naming, Names, usize) {
        let (mut best, mut last) = (None::<(_, Names, _)>, None);
        for naming in levels {
            let mut names = self.proposal(naming);
            if last.replace(names.clone()).is_some_and(|last| last == names) {
                continue;
            }
            let count = misfits(&mut names);
            if best.as_ref().is_none_or(|(.., least)| count < *least) {
                best = Some((naming, names, count));
            }
            if count == 0 {
                break;
            }
        }
        best.expect("there is a level")
    }

    /// Drops each of the level's `names` without which the figure is still `is_good`, and makes
    /// the rest final. If `least` has the names of loops, those stay.
    pub fn settle(
        &self,
        (least, naming): (Naming, Naming),
        mut names: Names,
        mut is_good: impl FnMut(&mut Names) -> bool,
    ) -> Abbreviations {
        // Stores are named all together or not at all, so that they read as a series.
        let mut terms = self.candidates(naming);
        terms.retain(|term| term.as_store().is_none());
        let is_step = self.root.conclusion.relation == Relation::SMALL_STEP;
        let most = if is_step { MOST_NODES_OF_A_STEP } else { MOST_NODES };
        if self.root.size() > LARGEST_WHOLE
            || terms.is_empty()
            || terms.len() * self.root.size() > most
        {
            return self.give(&names);
        }
        // Whether it could go.
        let mut drop = |term: &Term| {
            let entry = names.remove_entry(term);
            let is_needless = is_good(&mut names);
            names.extend(entry.filter(|_| !is_needless));
            is_needless
        };
        let seen = self.occurrences();
        seen.sort_by_rarity(&mut terms);
        terms.sort_by_key(|term| !seen.is_assertion(term));
        // The usual names go only if all the others have.
        let (usual, others): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|term| seen.is_usual(term));
        if others.into_iter().filter(|own| !drop(own)).count() == 0 && least < Naming::Loops {
            usual.into_iter().for_each(|own| _ = drop(own));
        }
        self.shorten_definitions(&mut names);
        self.give(&names)
    }

    /// All that a level may name.
    pub fn all(&self, naming: Naming) -> Abbreviations {
        self.give(&self.proposal(naming))
    }

    fn give(&self, names: &Names) -> Abbreviations {
        let is_new = |term: &&Term| {
            names.contains_key(term) && self.view.given.iter().all(|(own, _)| own != *term)
        };
        let mut given = Abbreviations::default();
        if names.keys().any(|term| is_new(&term)) {
            let seen = self.occurrences();
            let terms = Vec::from_iter(seen.terms().filter(is_new));
            given = self.book().give(&terms, seen, self.style.printer);
        }
        // Where two are equal, the last is the one that the step starts from.
        self.view.given.iter().rev().for_each(|(term, name)| given.add(term, name.clone()));
        given
    }

    /// Names the largest parts of each definition that would not fit a line.
    fn shorten_definitions(&self, names: &mut Names) {
        let Style { printer, ruler, width, .. } = self.style;
        let brief = Printer { budget: ruler.most_characters(width), ..printer };
        let fits = |term: &Term, names: &mut Names| {
            ruler.measure(&body(term, names, brief)) + ruler.ems(12) <= width
        };
        let mut pending = Vec::from_iter(names.keys().filter(|own| own.op().is_some()).cloned());
        let mut candidates = None;
        while let Some(term) = largest(&mut pending) {
            if fits(&term, names) {
                continue;
            }
            let candidates = candidates
                .get_or_insert_with(|| FxHashSet::from_iter(self.candidates(Naming::ShortTerms)));
            let mut parts = outermost(&term, |own| names.contains_key(own), candidates);
            while let Some(part) = largest(&mut parts).filter(|_| !fits(&term, names)) {
                names.insert(part.clone(), "xxx".into());
                pending.push(part);
            }
        }
    }
}

/// Takes it out. Of those that are as large, the choice does not depend on their order.
fn largest(terms: &mut Vec<Term>) -> Option<Term> {
    let key = |at: &usize| (terms[*at].size(), terms[*at].span().range().map(|own| own.start));
    Some(terms.swap_remove((0..terms.len()).max_by_key(key)?))
}

/// The `candidates` inside `term` that are inside no other, nor inside what `is_named`.
fn outermost(
    term: &Term,
    is_named: impl Fn(&Term) -> bool,
    candidates: &FxHashSet<&Term>,
) -> Vec<Term> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = Vec::from_iter(term.args());
    while let Some(part) = pending.pop() {
        match part {
            _ if part.op().is_none() || is_named(part) || !seen.insert(part) => {}
            _ if candidates.contains(part) => found.push(part.clone()),
            _ => pending.extend(part.args()),
        }
    }
    found
}

enum Visit<'a> {
    Enter(usize, &'a Derivation),
    /// With the place of the node's result.
    Leave(&'a Derivation, Path),
}

/// A node's result is counted after its premises, so stores are numbered as they arise.
fn count(root: &Derivation, view: View) -> Occurrences {
    let mut occurrences = Occurrences::roomy();
    occurrences.is_proof = root.conclusion.as_triple().is_some();
    let mut pending = Vec::with_capacity(32);
    pending.push(Visit::Enter(view.base, root));
    while let Some(visit) = pending.pop() {
        match visit {
            Visit::Enter(index, node) => {
                // The empty path lets the whole of an unmarked term be named.
                let (redex, result) = paths(node).unwrap_or_default();
                for part in node.conclusion.given() {
                    occurrences.count(part, &redex);
                }
                occurrences.invariants.extend(invariant(node).cloned());
                pending.push(Visit::Leave(node, result.unwrap_or_default()));
                let start = pending.len();
                pending.extend(
                    view.premises(index, node).map(|(index, own)| Visit::Enter(index, own)),
                );
                pending[start..].reverse();
            }
            Visit::Leave(node, result) => {
                let parts = node.conclusion.to.as_ref().into_iter().flat_map(|to| to.parts());
                parts.for_each(|part| occurrences.count(part, &result));
                // The head of a step's result shows, so names go just under it.
                let made = node.conclusion.to.as_ref().and_then(|to| to.term.as_ref()?.at(&result));
                let made = made.filter(|_| node.conclusion.relation == Relation::SMALL_STEP);
                made.iter().flat_map(|own| own.args()).for_each(|own| occurrences.count_again(own));
                // A side condition is mathematics, which gets no name, though its parts may.
                let conditions = node.conditions();
                conditions
                    .iter()
                    .flat_map(Term::args)
                    .for_each(|part| occurrences.count(part, &[]));
                node.bound().for_each(|(_, term)| occurrences.count_again(term));
            }
        }
    }
    occurrences
}

/// What a rule of Hoare logic calls `I`.
fn invariant(node: &Derivation) -> Option<&Term> {
    node.conclusion.as_triple()?;
    node.binding("I")
}
