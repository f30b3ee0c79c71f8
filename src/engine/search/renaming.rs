//! This module renames a name that a rule binds, where the rule needs it to be new. That makes the
//! variable convention hold, which rules on paper take for granted.

use crate::engine::unknowns::Substitution;
use crate::model::{Binders, Name, Purpose, Term, variables};
use crate::rules::{KeyClash, Renaming};
use rustc_hash::FxHashSet;

/// Carries out one [`Renaming`] on the slots of a rule that is under way.
pub struct Renamer<'a> {
    pub binders: &'a Binders,
    pub known: &'a Substitution,
    pub renaming: &'a Renaming,
    /// All that the rule has bound so far.
    pub slots: &'a mut [Term],
}

impl Renamer<'_> {
    fn value(&self, slot: usize) -> Term {
        self.known.resolved(&self.slots[slot])
    }

    /// The bound names, in the written order.
    pub fn names(&self) -> Vec<Name> {
        self.value(self.renaming.name).subterms().filter_map(Term::as_var).collect()
    }

    /// Whether the pattern only seems to match. `λx. λy. x` seems to match `λa. λa. a`, but there
    /// the variable belongs to the inner binder.
    pub fn is_false_match(&self) -> bool {
        let outer = self.renaming.outer_names.iter().filter_map(|slot| self.value(*slot).as_var());
        outer.into_iter().any(|name| self.names().contains(&name))
    }

    /// Whether `name` is free where the rule takes for granted that it is not.
    pub fn breaks_assumption(&self, name: Name) -> bool {
        self.renaming.assumed.iter().any(|slot| match self.renaming.keys {
            KeyClash::Clash => self.binders.is_free(&self.value(*slot), name),
            KeyClash::AreHidden => self.is_free_but_for_keys(&self.value(*slot), name),
        })
    }

    fn is_free_but_for_keys(&self, term: &Term, name: Name) -> bool {
        match term.purpose() {
            Purpose::Map | Purpose::Set | Purpose::Cell(_) => {
                term.items().into_iter().any(|item| match item.args() {
                    [Term::Var(..), value] => self.binders.is_free(value, name),
                    _ => self.binders.is_free(item, name),
                })
            }
            _ => self.binders.is_free(term, name),
        }
    }

    /// Whether `name` is free in anything that the rule has bound.
    pub fn is_free(&self, name: Name) -> bool {
        (0..self.slots.len()).any(|slot| self.binders.is_free(&self.value(slot), name))
    }

    /// `old` with as many primes as make it new to the whole rule.
    pub fn unused(&self, old: Name) -> Name {
        let values = (0..self.slots.len()).map(|slot| self.value(slot));
        let used: FxHashSet<_> = values.flat_map(|value| variables(&value)).collect();
        old.primed(|name| !used.contains(&name))
    }

    /// Renames each bound name that clashes.
    pub fn rename_clashes(&mut self) {
        for old in self.names() {
            let is_free = |slot: &usize| self.binders.is_free(&self.value(*slot), old);
            if self.renaming.stated.iter().any(is_free) || self.breaks_assumption(old) {
                self.rename(old, self.unused(old));
            }
        }
    }

    /// Renames the bound name `old` to `new`, in its binder and wherever no inner binder hides it.
    pub fn rename(&mut self, old: Name, new: Name) {
        let Renaming { name, scopes, .. } = self.renaming;
        let hides = |inner: &usize| variables(&self.value(*inner)).contains(&old);
        let visible = scopes.iter().filter(|scope| !scope.inner_names.iter().any(hides));
        for slot in Vec::from_iter(visible.map(|scope| scope.slot).chain([*name])) {
            self.slots[slot] = self.binders.rename(&self.value(slot), old, new);
        }
    }
}
