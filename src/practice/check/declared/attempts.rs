//! Checking a derivation that fails. It has no rules to hold it together, so it is compared with
//! the attempt that gets furthest.

use super::conditions::verify_conditions;
use crate::model::{Derivation, Half, Standing, Term};
use crate::practice::check::mistake::Fault;
use crate::practice::check::tutor::Tutor;
use crate::practice::read::declared::{Citation, Claim, Terms, Tree, is_gap};
use crate::rules::Rules;

pub fn compare(
    tree: &Tree,
    attempt: &Derivation,
    terms: &Terms,
    tutor: Tutor,
) -> Result<(), Fault> {
    let (mut pending, names) = (vec![(&tree.claims[0], attempt)], terms.names());
    while let Some((claim, right)) = pending.pop() {
        let has_premises = match claim.part {
            Some((_, root)) => root.is_some(),
            None => claim.premises.len() == right.premises.len(),
        };
        if !has_premises || !says(claim, right, tutor.rules) {
            return Err(tutor.other_attempt(claim.line, right).into());
        }
        verify_conditions(claim, right, (terms, &names), tutor)?;
        pending.extend(
            claim.part.iter().filter_map(|(_, root)| Some((&tree.claims[(*root)?], right))),
        );
        let premises = claim.premises.iter().map(|premise| &tree.claims[*premise]);
        pending.extend(premises.zip(right.premises.iter().map(|own| &**own)).rev());
    }
    Ok(())
}

/// Whether the line of `claim` is the conclusion of `right`, by its rule.
fn says(claim: &Claim, right: &Derivation, rules: &Rules) -> bool {
    let (own, conclusion) = (&claim.judgement, &right.conclusion);
    let is_cited = match &claim.citation {
        Citation::Rule(name) => {
            rules.named(own.relation, name).is_some_and(|rule| rule.schema.name == right.name())
        }
        Citation::NoRule => right.standing == Standing::Unprovable,
        Citation::Open => right.rule.is_none(),
        Citation::Unsaid => true,
    };
    let agrees = |place: &(Half, _)| match (own.at(*place), conclusion.at(*place)) {
        (Some(Term::Unknown(gap)), None) => is_gap(*gap),
        (Some(own), Some(right)) => rules.signature.binders.are_alike(own, right),
        _ => false,
    };
    let layout =
        rules.notation.layout(own.relation).filter(|_| own.relation == conclusion.relation);
    is_cited && layout.is_some_and(|layout| layout.places.iter().all(agrees))
}
