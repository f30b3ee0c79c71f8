//! This module has the laws of stores, maps and environments (McCarthy, "Towards a Mathematical
//! Science of Computation", 1962), and compares terms up to those laws.

use super::formula::Fact;
use super::schematic::{Container, Function, Schematic};
use super::sequent::Sequent;
use crate::model::Purpose;

/// Which entries of a term may change places.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exchange {
    /// Only the updates of a store or a map.
    Updates,
    /// Those of a list too, as it stands where a judgement has an environment.
    Entries,
}

impl Schematic {
    /// The older entries and the key, if the newest entry is one that may change places.
    fn exchangeable(&self, exchange: Exchange) -> Option<(&Schematic, &Schematic)> {
        match (self.function(), self.args()) {
            (
                Some(Function::Update(Container::Store | Container::Map) | Function::Restore),
                [rest, key, _],
            ) => Some((rest, key)),
            _ if exchange == Exchange::Entries => {
                self.newest_entry().map(|(rest, key, _)| (rest, key))
            }
            _ => None,
        }
    }

    /// This term without the entries for `key`, which a newer one is about to hide.
    fn without(&self, key: &Schematic, exchange: Exchange) -> Schematic {
        match self.exchangeable(exchange) {
            Some((rest, newest)) if newest == key => rest.without(key, exchange),
            Some((rest, _)) => self.with_older_entries(rest.without(key, exchange)),
            None if self.function() == Some(&Function::Output) => {
                self.with_arg(0, self.args()[0].without(key, exchange))
            }
            None => self.clone(),
        }
    }
}

impl Sequent<'_> {
    pub fn exchange_at(&self, fact: &Fact, place: usize) -> Exchange {
        if self.theory.is_environment(fact, place) { Exchange::Entries } else { Exchange::Updates }
    }

    pub fn are_the_same_fact(&self, a: &Fact, b: &Fact) -> bool {
        let agree =
            |place: usize| self.agree(&a.args[place], &b.args[place], self.exchange_at(a, place));
        a.predicate == b.predicate
            && a.args.len() == b.args.len()
            && (a == b || (0..a.args.len()).all(agree))
    }

    /// Whether two normal forms are equal, but for the order of updates.
    pub fn are_alike(&self, a: &Schematic, b: &Schematic) -> bool {
        self.agree(a, b, Exchange::Updates)
    }

    pub fn agree(&self, a: &Schematic, b: &Schematic, exchange: Exchange) -> bool {
        if a == b {
            return true;
        } else if let Some((rest, key)) = a.exchangeable(exchange)
            && let Some(b) = self.with_newest(b, key, exchange)
            && let Some((other_rest, _)) = b.exchangeable(exchange)
        {
            let have_one_value = match (a.newest_entry(), b.newest_entry()) {
                (Some((.., value)), Some((.., other))) => self.are_alike(value, other),
                (None, None) => self.are_alike(&a.args()[2], &b.args()[2]),
                _ => false,
            };
            return have_one_value
                && self.agree(
                    &rest.without(key, exchange),
                    &other_rest.without(key, exchange),
                    exchange,
                );
        }
        a.has_head_of(b) && a.args().iter().zip(b.args()).all(|(a, b)| self.are_alike(a, b))
    }

    /// `term` with its entry for `key` moved past the newer ones, if those have other keys.
    pub fn with_newest(
        &self,
        term: &Schematic,
        key: &Schematic,
        exchange: Exchange,
    ) -> Option<Schematic> {
        let (rest, newest) = term.exchangeable(exchange)?;
        if newest == key {
            return Some(term.clone());
        } else if !self.are_distinct(newest, key) {
            return None;
        }
        let entry = self.with_newest(rest, key, exchange)?;
        let older = entry.exchangeable(exchange)?.0.clone();
        Some(entry.with_older_entries(term.with_older_entries(older)))
    }

    /// `container(key)`, where `again` gives the same lookup with other operands.
    pub(super) fn looked_up(
        &self,
        container: &Schematic,
        key: &Schematic,
        again: &dyn Fn(&[&Schematic]) -> Schematic,
    ) -> Option<Schematic> {
        match container.newest_entry() {
            Some((_, newest, value)) if self.are_alike(newest, key) => Some(value.clone()),
            _ => Some(again(&[self.deciding_part(container, key)?, key])),
        }
    }

    /// A smaller part of `container` that has the same entry for `key`, or lacks one as it does.
    fn deciding_part<'a>(
        &self,
        container: &'a Schematic,
        key: &Schematic,
    ) -> Option<&'a Schematic> {
        let is_map =
            container.constructor().is_some_and(|op| op.operator().purpose == Purpose::Map);
        match (container.function(), container.args(), container.exchangeable(Exchange::Entries)) {
            (Some(Function::Restore), [_, name, outer], _) if name == key => Some(outer),
            (.., Some((rest, newest))) => self.are_distinct(newest, key).then_some(rest),
            (Some(Function::Extend), [older, newer], _) => self
                .truth(&Fact::has_key(key, newer))
                .map(|is_newer| if is_newer { newer } else { older }),
            (Some(Function::Output), [store, _], _) => Some(store),
            (_, [entries], _) if is_map => Some(entries),
            _ => None,
        }
    }

    /// A simpler form of `σ[x ↦ v]` or `σ[x ↦ σ'(x)]`, if it has one.
    pub(super) fn updated(&self, call: &Schematic) -> Option<Schematic> {
        let [base, key, new] = call.args() else { return None };
        let older = base.without(key, Exchange::Updates);
        if older != *base {
            return Some(self.applied(call.with_arg(0, self.normal(&older))));
        }
        let Some(Function::Update(kind)) = call.function() else {
            return match new.newest_entry() {
                Some((_, newest, _)) if newest == key => {
                    Some(self.applied(new.with_arg(0, base.clone())))
                }
                _ if self.are_alike(base, new) => Some(base.clone()),
                _ => Some(self.applied(call.with_arg(2, self.deciding_part(new, key)?.clone()))),
            };
        };
        let is_set = self.truth(&Fact::has_key(key, base)) == Some(true);
        let old = || self.applied(super::translation::lookup(*kind, base.clone(), key.clone()));
        (is_set && self.are_alike(&old(), new)).then(|| base.clone())
    }
}
