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

use std::cmp::Reverse;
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

/// Gives the canonical form of a part that stands under this many bound names.
type Canonical<'f> = &'f dyn Fn(&Term, usize) -> Term;

/// Returns `restriction` with another body, which is its last argument.
fn with_body(restriction: &Term, body: Term) -> Term {
    restriction.replaced(&[restriction.args().len() as u8 - 1], body)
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
    pub(super) fn least(mut self, depth: usize, canonical: Canonical) -> Term {
        self.depth = depth;
        while let Some(smaller) = self.without_copies(canonical) {
            self = smaller;
        }
        self.ordered(canonical)
    }

    fn ordered(&self, canonical: Canonical) -> Term {
        let nested = |group: &StandardForm| {
            let nestings = group
                .first_restrictions(canonical)
                .into_iter()
                .map(|place| group.nested(place, canonical));
            let least = nestings.min_by_key(|term| FxBuildHasher.hash_one(term));
            least.unwrap_or_else(|| canonical(&group.term(), self.depth))
        };
        self.binders.laws.canonical(&self.joined(self.groups().iter().map(nested)))
    }

    /// Returns the canonical form in which the restriction at `place` comes first.
    fn nested(&self, place: usize, canonical: Canonical) -> Term {
        let (mut restriction, mut inside) = self.opened(place);
        for x in self.binders.declared(&restriction).collect_vec() {
            let level = level_name(inside.depth);
            inside.depth += 1;
            restriction = self.binders.rebind(&restriction, x, level);
            for operand in &mut inside.operands {
                *operand = self.binders.rename(operand, x, level);
            }
        }
        with_body(&restriction, deep(|| inside.ordered(canonical)))
    }

    /// Lists the places of the restrictions that may come first: those whose names are used in
    /// the least way. Of two that can change places without changing the term, one is enough.
    fn first_restrictions(&self, canonical: Canonical) -> Vec<usize> {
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
            FxBuildHasher.hash_one(canonical(&blurred, self.depth + 1))
        };
        let are_symmetric = |a: usize, b: usize| {
            let marked = |a, b| {
                canonical(&renamed(&renamed(&inside, a, "first"), b, "other"), self.depth + 1)
            };
            // A restriction with more than a name, such as a type, may differ in that.
            self.restrictions[a].args().len() == 2 && marked(a, b) == marked(b, a)
        };
        let mut firsts = Vec::new();
        for place in places.clone().min_set_by_key(way_of_use) {
            if !firsts.iter().any(|first| are_symmetric(*first, place)) {
                firsts.push(place);
            }
        }
        firsts
    }

    /// Lists each replication among the operands, and those that unfolding them brings out, with
    /// the canonical groups of its body. A group that is the whole body of one replication can be
    /// made and taken away at will, so the other bodies are listed without it.
    fn replications(&self, canonical: Canonical) -> Vec<(Term, Vec<Term>)> {
        let mut found: Vec<(Term, Vec<Term>)> = Vec::new();
        let mut pending = self.operands.clone();
        while let Some(part) = pending.pop() {
            if self.law.is_replication(&part) && found.iter().all(|(known, _)| *known != part) {
                let copy = StandardForm::of(body(&part), self.law, self.binders);
                let groups = copy.groups().iter().map(StandardForm::term).collect_vec();
                found.push((
                    part,
                    groups.iter().map(|group| canonical(group, self.depth + 1)).collect(),
                ));
                pending.extend(groups);
            }
        }
        let mut settled = Vec::new();
        while let Some(place) = found.iter().position(|(_, groups)| groups.len() == 1) {
            let (replication, only) = found.remove(place);
            found.iter_mut().for_each(|(_, groups)| groups.retain(|group| *group != only[0]));
            settled.push((replication, only));
        }
        found.retain(|(_, groups)| !groups.is_empty());
        found.sort_by_key(|(_, groups)| Reverse(groups.len()));
        settled.extend(found);
        settled
    }

    /// Takes away the copies of the body of one replication, if there are any.
    fn without_copies(&self, canonical: Canonical) -> Option<StandardForm<'b>> {
        let form = |term: &Term| canonical(term, self.depth + 1);
        self.replications(canonical).into_iter().find_map(|(replication, copy)| {
            let (shared, private): (Vec<_>, Vec<_>) = (self.restrictions.iter().cloned())
                .partition(|restriction| self.uses(&replication, restriction));
            let groups = StandardForm { restrictions: private, ..self.clone() }.groups();
            let forms = groups.iter().map(|group| form(&group.term())).collect_vec();
            let present = forms.iter().counts();
            let mut removed = copy.into_iter().counts();
            let copies = removed.iter().map(|(part, each)| present.get(part).unwrap_or(&0) / each);
            let copies = copies.min().filter(|copies| *copies > 0)?;
            removed.values_mut().for_each(|each| *each *= copies);
            let mut left = StandardForm { restrictions: shared, operands: Vec::new(), ..*self };
            for (group, form) in groups.into_iter().zip(&forms) {
                match removed.get_mut(form) {
                    Some(count @ 1..) => *count -= 1,
                    _ => {
                        left.restrictions.extend(group.restrictions);
                        left.operands.extend(group.operands);
                    }
                }
            }
            Some(left)
        })
    }
}
