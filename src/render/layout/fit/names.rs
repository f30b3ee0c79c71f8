//! Choosing how much of a tree to name.

use super::view::View;
use super::wording::{Wording, paths};
use crate::model::{Derivation, Path, Relation, Term};
use crate::render::layout::naming::{Naming, Occurrences};
use std::rc::Rc;

/// A tree with more nodes than this is never tried in one piece.
pub const LARGEST_WHOLE: usize = 400;

pub struct Namer<'a> {
    root: &'a Derivation,
    view: View<'a>,
    /// Counted only once something is to be named.
    occurrences: Option<Occurrences>,
}

impl<'a> Namer<'a> {
    pub fn new(root: &'a Derivation, view: View<'a>) -> Namer<'a> {
        Namer { root, view, occurrences: None }
    }

    /// Names as little as it takes, from `least` on, for each judgement to fit `width`.
    pub fn name_for_lines(&mut self, least: Naming, width: usize, wording: &mut Wording) {
        let least = if self.root.size() > LARGEST_WHOLE { least.max(Naming::Loops) } else { least };
        let ruler = wording.style.ruler;
        let budget = ruler.most_characters(wording.style.width);
        for naming in least.and_more() {
            self.name(naming, wording);
            let fits =
                |(index, node)| ruler.measure(&wording.conclusion(index, node, budget)) <= width;
            if self.view.nodes(self.root).take(2_000).all(fits) {
                return;
            }
        }
    }

    /// `false` if this names nothing new, so that trying again is no use.
    pub fn name(&mut self, naming: Naming, wording: &mut Wording) -> bool {
        if naming == Naming::Nothing {
            return true;
        }
        let occurrences = self.occurrences.get_or_insert_with(|| count(self.root, self.view));
        let mut chosen = occurrences.abbreviate(naming, wording.style.printer);
        for (store, name) in self.view.given {
            chosen.names.entry(store.clone()).and_modify(|own| own.clone_from(name));
        }
        let is_new = chosen.names.len() != wording.abbreviations.names.len();
        wording.abbreviations = chosen;
        is_new || naming == self.view.least_naming
    }
}

enum Visit<'a> {
    Enter(usize, &'a Derivation),
    /// With the place of the node's result.
    Leave(&'a Derivation, Path),
}

/// A node's result is counted after its premises, so stores are numbered as they arise.
fn count(root: &Derivation, view: View) -> Occurrences {
    let mut occurrences = Occurrences::roomy();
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
                // A side condition is mathematics, which gets no name, though its parts may.
                let conditions = node.conditions();
                conditions
                    .iter()
                    .flat_map(Term::args)
                    .for_each(|part| occurrences.count(part, &[]));
            }
        }
    }
    occurrences
}

/// Of the rules that prove a triple about a loop, only the loop's own has no premise about it.
fn invariant(node: &Derivation) -> Option<&Term> {
    let [pre, command, _] = node.conclusion.as_triple()?;
    let is_about_body = |premise: &Rc<Derivation>| premise.conclusion.subject() != Some(command);
    (is_loop(node) && node.premises.iter().all(is_about_body)).then_some(pre)
}

/// Whether `node` runs a whole loop, and does not just unroll it.
pub fn is_loop(node: &Derivation) -> bool {
    let is_step = node.conclusion.relation == Relation::SMALL_STEP;
    !is_step && node.conclusion.subject().is_some_and(Term::is_loop)
}
