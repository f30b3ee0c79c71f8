//! This module names the hidden relations by which a premise `not J` is decided.

use crate::model::{Half, JudgementLayout, Name, Op, Relation, SidePart, Term};

/// The name of each hidden relation. It has a space, so that no file can declare it.
const HIDDEN_NAME: &str = "not J";

/// Returns the judgement that `condition` denies, if it is `not J`.
pub fn negated(condition: &Term) -> Option<&Term> {
    if let Some((Op::UNDERIVABLE, [judgement])) = condition.view() { Some(judgement) } else { None }
}

/// Returns the hidden relation that holds of a judgement, given as a term, if it has a derivation.
pub fn derivability(judgement: &Term) -> Relation {
    let op = judgement.op().expect("a judgement has a head");
    let layout =
        JudgementLayout { op, places: vec![(Half::From, SidePart::Term)], gives: Vec::new() };
    Relation::declare(Name::new(HIDDEN_NAME), 0, layout.interned())
}

/// Tells whether `relation` is one of those that [`derivability`] returns.
pub fn is_derivability(relation: Relation) -> bool {
    relation.name() == HIDDEN_NAME
}
