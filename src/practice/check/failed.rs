//! Checking a derivation that fails. It has no rules to hold it together, so it is compared with
//! the attempt that gets furthest.

use super::mistake::{Fault, Kind};
use crate::model::{Configuration, Derivation, Side, Standing, Store, Term};
use crate::practice::read::legend::Written;
use crate::practice::read::outline::{Node, Outline};
use crate::practice::read::vocabulary::{Label, same_name};

impl Outline<'_> {
    pub fn compare(&self, attempt: &Derivation) -> Result<(), Fault> {
        attempt.conclusion.relation().into_iter().for_each(|own| self.root_relation.set(own));
        let mut pending = vec![(self.root(), attempt)];
        while let Some((node, right)) = pending.pop() {
            right.conclusion.relation().map_or(Ok(()), |own| self.check_arrow(node, own))?;
            if !says(node, right)
                || node.part.is_none() && node.premises.len() != right.premises.len()
            {
                let judgement = self.tutor.printer.judgement(&right.conclusion, [None; 2]);
                let reason =
                    "there is no derivation, and this is not the attempt that gets furthest";
                let mistake = Kind::WrongResult.at(node.line, reason);
                return Err(mistake.corrected(format!("{} {judgement}", right.name())).into());
            }
            self.false_condition(node, right)?.map_or(Ok(()), Err)?;
            pending.extend(node.part.map(|part| (&self.nodes[part], right)));
            let premises = node.premises.iter().map(|&premise| &self.nodes[premise]);
            pending.extend(premises.zip(right.premises.iter().map(|premise| &**premise)).rev());
        }
        Ok(())
    }
}

/// Whether the line of `node` is the conclusion of `right`, by its rule.
fn says(node: &Node, right: &Derivation) -> bool {
    let store = |side: &Side| side.store.as_ref().and_then(Term::as_store).cloned();
    let before: Store = right.conclusion.from().and_then(store).unwrap_or_default();
    let agrees = |written: Option<&Written>, side: Option<&Side>| match written.zip(side) {
        Some((written, side)) => {
            let store = store(side).unwrap_or(before.clone());
            written.is(&Configuration { term: side.term.clone(), store }, &before)
        }
        None => written.is_none() && side.is_none(),
    };
    node.names().all(|name| same_name(name, right.name()))
        && (node.label != Label::NoRule || right.standing == Standing::Unprovable)
        && agrees(Some(&node.from), right.conclusion.from())
        && agrees(node.to.as_ref(), right.conclusion.to())
}
