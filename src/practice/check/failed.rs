//! Checking a derivation that fails. It has no rules to hold it together, so it is compared with
//! the attempt that gets furthest.

use super::conditions::false_condition;
use super::mistake::Fault;
use super::trees::TreeChecker;
use crate::model::{Configuration, Derivation, Side, Standing};
use crate::practice::read::outline::Claim;
use crate::practice::read::vocabulary::{Label, same_name};
use crate::practice::read::written::Written;

impl TreeChecker<'_> {
    pub fn compare(&self, attempt: &Derivation) -> Result<(), Fault> {
        self.root_relation.set(attempt.conclusion.relation);
        let claims = &self.outline.claims;
        let mut pending = vec![(self.outline.root(), attempt)];
        while let Some((claim, right)) = pending.pop() {
            self.compare_line(claim, right)?;
            pending.extend(claim.part.map(|part| (&claims[part], right)));
            let premises = claim.premises.iter().map(|&premise| &claims[premise]);
            pending.extend(premises.zip(right.premises.iter().map(|premise| &**premise)).rev());
        }
        Ok(())
    }

    fn compare_line(&self, claim: &Claim, right: &Derivation) -> Result<(), Fault> {
        let printer = self.tutor.printer;
        self.check_arrow(claim, right.conclusion.relation)?;
        let has_premises = claim.part.is_some() || claim.premises.len() == right.premises.len();
        if !says(claim, right) || !has_premises {
            return Err(self.tutor.other_attempt(claim.line, right).into());
        }
        false_condition(claim, right, self.legend, printer)?.map_or(Ok(()), |own| Err(own.into()))
    }
}

/// Whether the line of `claim` is the conclusion of `right`, by its rule.
fn says(claim: &Claim, right: &Derivation) -> bool {
    let from = right.conclusion.from.configuration();
    let before = from.store();
    let agrees = |written: Option<&Written>, side: Option<&Side>| match written.zip(side) {
        Some((written, side)) => {
            let store = side.store().unwrap_or(before).clone();
            written.is(&Configuration::new(side.term.clone(), store), before)
        }
        None => written.is_none() && side.is_none(),
    };
    claim.names().all(|name| same_name(name, right.name()))
        && (claim.label != Label::NoRule || right.standing == Standing::Unprovable)
        && agrees(Some(&claim.from), Some(&right.conclusion.from))
        && agrees(claim.to.as_ref(), right.conclusion.to.as_ref())
}
