//! This module applies the two laws that a process calculus adds to those of `P | Q`. They are the
//! last two lines of Definition 9.7 in Milner's "Communicating and Mobile Systems":
//!
//! ```text
//! new x (P | Q) ≡ P | new x Q   if x ∉ fv(P)       new x 0 ≡ 0       new x new y P ≡ new y new x P
//! !P ≡ P | !P
//! ```
//!
//! Terms are compared by way of his standard form, in which every restriction is at the top. The
//! operands are then grouped by the restricted names that they share, and each group's restrictions
//! are put in an order that does not depend on what the names are called.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::binders::{Binders, level_name, variables};
use super::{Law, Name, Term, deep};

/// A term as `new x1 … new xn (P1 | … | Pk)`, where the names `xi` all differ.
#[derive(Clone)]
pub struct StandardForm<'b> {
    binders: &'b Binders,
    law: Law,
    /// Each restriction, from the outside in. Only the part before its body counts.
    restrictions: Vec<Term>,
    operands: Vec<Term>,
    /// How many names are bound around the term. A canonical form calls them by their levels.
    depth: usize,
}

/// Returns `restriction` with another body, which is its last argument.
fn with_body(restriction: &Term, body: Term) -> Term {
    let last = restriction.args().len() - 1;
    restriction.map_args(|place, arg| if place == last { body.clone() } else { arg.clone() })
}

fn body(form: &Term) -> &Term {
    form.args().last().expect("a restriction or a replication has a body")
}

impl Binders {
    /// Returns the body of `restriction`, if none of its names is used there.
    pub fn without_idle_restriction(&self, restriction: &Term) -> Term {
        let is_used = self.declared(restriction).any(|x| self.is_free(body(restriction), x));
        if is_used { restriction } else { body(restriction) }.clone()
    }
}

impl<'b> StandardForm<'b> {
    pub fn of(term: &Term, law: Law, binders: &'b Binders) -> StandardForm<'b> {
        let mut form =
            StandardForm { binders, law, restrictions: Vec::new(), operands: Vec::new(), depth: 0 };
        let mut spelt = variables(term);
        let mut taken = binders.free_variables(term);
        let mut pending = vec![term.clone()];
        while let Some(mut part) = pending.pop() {
            if part.op() == Some(law.op) {
                pending.extend(law.operands(&part).0.into_iter().rev());
            } else if law.is_restriction(&part) {
                for x in binders.declared(&part).collect_vec() {
                    if !taken.insert(x) {
                        let fresh = x.primed(|name| !spelt.contains(&name));
                        spelt.insert(fresh);
                        part = binders.rebind(&part, x, fresh);
                    }
                }
                pending.push(body(&part).clone());
                form.restrictions.push(part);
            } else {
                form.operands.extend(law.operands(&part).0);
            }
        }
        form
    }

    /// Lists the term with each of its restrictions in turn at the top. The others keep to the
    /// operands that use them.
    pub fn widenings(&self) -> impl Iterator<Item = Term> {
        (0..self.restrictions.len()).map(|place| {
            let (restriction, inside) = self.opened(place);
            with_body(&restriction, inside.joined(inside.groups().iter().map(StandardForm::term)))
        })
    }

    fn joined(&self, operands: impl IntoIterator<Item = Term>) -> Term {
        self.law.combined(operands.into_iter().collect(), None).expect("the law has a unit")
    }

    fn term(&self) -> Term {
        let inside = self.joined(self.operands.clone());
        self.restrictions.iter().rfold(inside, |term, restriction| with_body(restriction, term))
    }

    /// Takes off the restriction at `place`, so that its names are free in what is left.
    fn opened(&self, place: usize) -> (Term, StandardForm<'b>) {
        let mut inside = self.clone();
        (inside.restrictions.remove(place), inside)
    }

    fn uses(&self, operand: &Term, restriction: &Term) -> bool {
        self.binders.declared(restriction).any(|x| self.binders.is_free(operand, x))
    }

    /// Splits the operands into the smallest groups that share no restriction.
    fn groups(&self) -> Vec<StandardForm<'b>> {
        let empty = StandardForm { restrictions: Vec::new(), operands: Vec::new(), ..*self };
        let alone =
            |operand: &Term| StandardForm { operands: vec![operand.clone()], ..empty.clone() };
        let mut groups = self.operands.iter().map(alone).collect_vec();
        for restriction in self.restrictions.iter().rev() {
            let is_user = |group: &StandardForm| {
                group.operands.iter().any(|operand| self.uses(operand, restriction))
            };
            let Some(first) = groups.iter().position(is_user) else { continue };
            let mut merged =
                StandardForm { restrictions: vec![restriction.clone()], ..empty.clone() };
            for group in groups.extract_if(.., |group| is_user(group)) {
                merged.restrictions.extend(group.restrictions);
                merged.operands.extend(group.operands);
            }
            groups.insert(first, merged);
        }
        groups
    }

    /// Returns the canonical form of a term that stands under `depth` bound names.
    pub(super) fn canonical(mut self, depth: usize) -> Term {
        self.depth = depth;
        while let Some(smaller) = self.without_a_copy() {
            self = smaller;
        }
        self.ordered()
    }

    fn ordered(&self) -> Term {
        let nested = |group: &StandardForm| {
            let nestings = group.first_restrictions().into_iter().map(|place| group.nested(place));
            let least = nestings.min_by_key(|term| FxBuildHasher.hash_one(term));
            least.unwrap_or_else(|| self.binders.canonical_at(&group.term(), self.depth))
        };
        self.binders.laws.canonical(&self.joined(self.groups().iter().map(nested)))
    }

    /// Returns the canonical form in which the restriction at `place` comes first.
    fn nested(&self, place: usize) -> Term {
        let (mut restriction, mut inside) = self.opened(place);
        for x in self.binders.declared(&restriction).collect_vec() {
            let level = level_name(inside.depth);
            inside.depth += 1;
            restriction = self.binders.rebind(&restriction, x, level);
            for operand in &mut inside.operands {
                *operand = self.binders.rename(operand, x, level);
            }
        }
        with_body(&restriction, deep(|| inside.ordered()))
    }

    /// Lists the places of the restrictions that may come first: those whose names are used in
    /// the least way. Of two that can change places without changing the term, one is enough.
    fn first_restrictions(&self) -> Vec<usize> {
        let places = 0..self.restrictions.len();
        if places.len() < 2 {
            return places.collect();
        }
        let names = |place: usize| self.binders.declared(&self.restrictions[place]);
        let inside = self.joined(self.operands.clone());
        let renamed = |term: &Term, place: usize, mark: &str| {
            names(place).enumerate().fold(term.clone(), |term, (index, x)| {
                let marked = Name::new(&format!("#{}{mark}{index}", self.depth));
                self.binders.rename(&term, x, marked)
            })
        };
        let way_of_use = |place: &usize| {
            let marked = renamed(&inside, *place, "first");
            let others = places.clone().filter(|other| other != place);
            let blurred = others.fold(marked, |term, other| renamed(&term, other, "other"));
            FxBuildHasher.hash_one(self.binders.canonical_at(&blurred, self.depth + 1))
        };
        let are_symmetric = |a: usize, b: usize| {
            let marked = |a, b| renamed(&renamed(&inside, a, "first"), b, "other");
            self.restrictions[a].args().len() == 2 && self.are_alike(&marked(a, b), &marked(b, a))
        };
        let mut firsts = Vec::new();
        for place in places.clone().min_set_by_key(way_of_use) {
            if !firsts.iter().any(|first| are_symmetric(*first, place)) {
                firsts.push(place);
            }
        }
        firsts
    }

    fn are_alike(&self, a: &Term, b: &Term) -> bool {
        self.binders.canonical_at(a, self.depth + 1) == self.binders.canonical_at(b, self.depth + 1)
    }

    /// Lists the groups of the body of `replication`.
    fn copy(&self, replication: &Term) -> Vec<Term> {
        let copy = StandardForm::of(body(replication), self.law, self.binders);
        copy.groups().iter().map(StandardForm::term).collect()
    }

    /// Takes away one copy of the body of a replication, if there is one.
    fn without_a_copy(&self) -> Option<StandardForm<'b>> {
        let is_replication = |term: &Term| self.law.is_replication(term);
        let mut replications = self.operands.clone();
        replications.retain(is_replication);
        while let Some(replication) = replications.pop() {
            let copy = self.copy(&replication);
            replications.extend(copy.iter().filter(|part| is_replication(part)).cloned());
            let (shared, private): (Vec<_>, Vec<_>) = (self.restrictions.iter().cloned())
                .partition(|restriction| self.uses(&replication, restriction));
            let mut groups = StandardForm { restrictions: private, ..self.clone() }.groups();
            let is_removed = |part: &Term| {
                let is_part = |group: &StandardForm| self.are_alike(&group.term(), part);
                groups.iter().position(is_part).map(|place| groups.remove(place)).is_some()
            };
            if !copy.is_empty() && copy.iter().all(is_removed) {
                let private = groups.iter().flat_map(|group| group.restrictions.clone());
                return Some(StandardForm {
                    restrictions: shared.into_iter().chain(private).collect(),
                    operands: groups.into_iter().flat_map(|group| group.operands).collect(),
                    ..*self
                });
            }
        }
        None
    }
}
