//! What the passes that both kinds of rule file share need to know of a rule's mathematics.

use super::Production;
use super::production::declared_sort;
use crate::conditions;
use crate::model::{Op, Sort, Term};

pub trait Mathematics {
    /// The sort that `term` ranges over, if it is a metavariable.
    fn sort_of(&self, term: &Term) -> Option<Sort>;

    /// The e, v and x of `e[v/x]`.
    fn substitution<'t>(&self, term: &'t Term) -> Option<[&'t Term; 3]>;

    /// What a side condition keeps `name` apart from, if it says such a thing.
    fn separation<'t>(&self, condition: &'t Term, name: &Term) -> Option<Separation<'t>>;
}

pub enum Separation<'t> {
    /// `x ≠ y`, `x ∉ fv(e)`
    From(&'t Term),
    /// `x fresh`
    FromEverything,
}

impl<'t> Separation<'t> {
    /// That of `name ≠ other`, written either way round.
    pub fn of_inequality(condition: &'t Term, name: &Term) -> Option<Separation<'t>> {
        match condition.view()? {
            (Op::NE, [left, right]) if left == name => Some(Separation::From(right)),
            (Op::NE, [left, right]) if right == name => Some(Separation::From(left)),
            _ => None,
        }
    }
}

/// The mathematics of a classic rule file with this `syntax` section.
pub struct Classic<'a>(pub &'a [Production]);

impl Mathematics for Classic<'_> {
    fn sort_of(&self, term: &Term) -> Option<Sort> {
        let Term::Meta(name, _) = term else { return None };
        Some(declared_sort(self.0, *name))
    }

    fn substitution<'t>(&self, term: &'t Term) -> Option<[&'t Term; 3]> {
        conditions::substitution(term).map(<[Term; 3]>::each_ref)
    }

    fn separation<'t>(&self, condition: &'t Term, name: &Term) -> Option<Separation<'t>> {
        Separation::of_inequality(condition, name)
    }
}

/// The metavariables of a term, and its `?`s.
pub fn metavariables(term: &Term) -> impl Iterator<Item = &Term> {
    term.subterms().filter(|part| matches!(part, Term::Meta(..) | Term::Unknown(_)))
}
