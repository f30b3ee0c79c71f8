//! Choosing how much of a tree to name.

use super::wording::paths;
use super::{Fitter, LARGEST_WHOLE, is_loop};
use crate::model::{Derivation, Judgement, Term};
use crate::render::layout::naming::{Census, Naming};
use std::rc::Rc;

impl Fitter<'_> {
    /// Names as little as it takes, from `least` on, for each judgement to fit `width`.
    pub fn name_for_lines(
        &mut self,
        least: Naming,
        census: &mut Option<Census>,
        root: &Rc<Derivation>,
        width: usize,
    ) {
        let least = if root.size() > LARGEST_WHOLE { least.max(Naming::Loops) } else { least };
        for naming in Naming::ALL.into_iter().filter(|naming| *naming >= least) {
            self.name(naming, census, root);
            let fits = |(index, node)| {
                self.style.ruler.measure(&self.conclusion(index, node, self.budget())) <= width
            };
            if self.visible(root).take(2_000).all(fits) {
                return;
            }
        }
    }

    /// `false` if this names nothing new, so that trying again is no use.
    pub(super) fn name(
        &mut self,
        naming: Naming,
        census: &mut Option<Census>,
        root: &Rc<Derivation>,
    ) -> bool {
        if naming == Naming::Nothing {
            return true;
        }
        let before = self.abbreviations.names.len();
        self.abbreviations =
            census.get_or_insert_with(|| self.census(root)).abbreviate(naming, self.style.printer);
        for (store, name) in self.view.given {
            self.abbreviations.names.entry(store.clone()).and_modify(|own| own.clone_from(name));
        }
        self.wholes.clear();
        naming == self.view.least_naming || self.abbreviations.names.len() != before
    }

    /// A node's result is counted after its premises, so stores are numbered as they arise.
    fn census(&self, root: &Rc<Derivation>) -> Census {
        let mut census = Census::roomy();
        let mut pending = Vec::with_capacity(32);
        pending.push((self.view.base, &**root, false));
        while let Some((index, node, is_leaving)) = pending.pop() {
            let (redex, result) = paths(node).unwrap_or_default();
            let (parts, path): (smallvec::SmallVec<_>, _) =
                match (is_leaving, node.conclusion.from()) {
                    (false, Some(from)) => (from.parts().collect(), redex),
                    (false, None) => (node.conclusion.parts(), redex),
                    (true, _) => (
                        node.conclusion.to().into_iter().flat_map(|to| to.parts()).collect(),
                        result.unwrap_or_default(),
                    ),
                };
            parts.into_iter().for_each(|part| census.count(part, &path));
            if is_leaving {
                // A side condition is mathematics, which gets no name, though its parts may.
                let conditions = node.conditions();
                conditions.iter().flat_map(Term::args).for_each(|part| census.count(part, &[]));
                continue;
            }
            // Only the rule for a loop has a premise about another command: the loop's body.
            if let Judgement::Triple { pre, command, .. } = &node.conclusion
                && is_loop(node)
                && node.premises.iter().all(|premise| premise.conclusion.subject() != Some(command))
            {
                census.invariants.insert(pre.clone());
            }
            pending.push((index, node, true));
            let start = pending.len();
            pending.extend(
                self.premises(index, node).map(|(index, premise)| (index, &**premise, false)),
            );
            pending[start..].reverse();
        }
        census
    }
}
