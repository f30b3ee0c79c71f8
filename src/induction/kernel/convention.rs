//! This module tests whether a proof may take the bound names of a rule to be fresh. That is not so
//! for every rule (Urban, Berghofer and Norrish, "Barendregt's Variable Convention in Rule
//! Inductions", 2007).
//!
//! The test asks whether swapping a bound name for a fresh one, in the name's scope and nowhere
//! else, turns a use of the rule into another use with the same conclusion. Each line must then be
//! unchanged, or else be swapped as a whole, which keeps it true:
//!
//! ```text
//! Γ, x : τ ⊢ e : τ'          swapped as a whole, but for Γ, whose entry for x is hidden
//! --------------------
//! Γ ⊢ λx:τ. e : τ → τ'       unchanged, as e is under the binder
//! ```

use super::formula::{Fact, Predicate, variables_of};
use super::schematic::{Function, Metavariable, Schematic};
use super::sorts::Leaves;
use super::theory::{BoundName, Theory};
use crate::model::{Comparison, NameKind};
use crate::rules::{Collection, Membership};

/// Where the metavariables of a line stand, as seen from one bound name.
#[derive(Default)]
struct Sightings {
    /// Those under a binder of the name.
    inside: Vec<Metavariable>,
    /// The others, but for the older keys and the rest of an environment with an entry for the
    /// name.
    outside: Vec<Metavariable>,
    /// Those keys, and that rest.
    hidden: Vec<Metavariable>,
}

/// The test of one name of one rule.
struct Swap<'a> {
    theory: &'a Theory<'a>,
    name: Metavariable,
    kind: NameKind,
    /// The metavariables that are swapped so far.
    scope: Vec<Metavariable>,
}

impl Theory<'_> {
    /// The names that a rule binds, or else the first that cannot be taken to be fresh.
    pub(super) fn bound_names(
        &self,
        premises: &[Fact],
        conclusion: &Fact,
    ) -> Result<Vec<BoundName>, Metavariable> {
        let names = self.names_bound_by(premises.iter().chain([conclusion]));
        names
            .into_iter()
            .map(|name| self.bound_name(name, premises, conclusion).ok_or(name))
            .collect()
    }

    /// The metavariables that stand where a binder has its name.
    pub(super) fn names_bound_by<'f>(
        &self,
        facts: impl Iterator<Item = &'f Fact>,
    ) -> Vec<Metavariable> {
        let mut names = Vec::new();
        for part in facts.flat_map(Fact::subterms) {
            for name in
                self.binders(part).iter().flat_map(|binder| part.args()[binder.names].as_variable())
            {
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        names
    }

    fn bound_name(
        &self,
        name: Metavariable,
        premises: &[Fact],
        conclusion: &Fact,
    ) -> Option<BoundName> {
        let kind = self.sorts.name_kind(name.sort)?;
        let mut swap = Swap { theory: self, name, kind, scope: Vec::new() };
        let apart = Vec::from_iter(premises.iter().filter_map(|line| swap.kept_apart(line)));
        let concluded = variables_of([conclusion]);
        loop {
            let count = swap.scope.len();
            for line in premises.iter().chain([conclusion]) {
                let seen = swap.sightings(line);
                let is_swapped = seen.outside.iter().any(|variable| swap.moves(*variable));
                let others = if is_swapped { seen.outside } else { Vec::new() };
                for variable in seen.inside.into_iter().chain(others) {
                    if !swap.moves(variable) && !apart.contains(&variable) {
                        swap.scope.push(variable);
                    }
                }
            }
            if swap.scope.len() == count {
                break;
            }
        }
        let changes = |variables: &[Metavariable]| variables.iter().any(|other| swap.moves(*other));
        let seen = swap.sightings(conclusion);
        let lines = Vec::from_iter(premises.iter().map(|line| swap.sightings(line)));
        // A premise that is swapped as a whole has no store, which would be swapped with it.
        let swaps_a_store = swap.scope.iter().any(|variable| {
            self.sorts.may_hold(variable.sort, Leaves::Stores) && concluded.contains(variable)
        });
        if changes(&seen.outside) || changes(&seen.hidden) || swaps_a_store {
            return None;
        }
        let mut telling = lines.iter().flat_map(|line| &line.inside).chain(&apart);
        let can_be_chosen = telling.all(|variable| concluded.contains(variable));
        Some(BoundName { name, scope: swap.scope, apart, can_be_chosen })
    }
}

impl Swap<'_> {
    fn moves(&self, variable: Metavariable) -> bool {
        variable == self.name || self.scope.contains(&variable)
    }

    /// The metavariable in which `line` says that the name does not occur.
    fn kept_apart(&self, line: &Fact) -> Option<Metavariable> {
        let sorts = &self.theory.sorts;
        let [a, b] = [line.args.first()?.as_variable()?, line.args.get(1)?.as_variable()?];
        let other = if a == self.name { b } else { a };
        let has_name = |place: &Schematic| place.variables().any(|part| self.may_have_name(part));
        let says_so = match line.predicate {
            Predicate::Compare(Comparison::Unequal) => {
                [a, b].contains(&self.name) && sorts.name_kind(other.sort).is_some()
            }
            Predicate::Member(Collection::FreeNames, Membership::NotIn) => {
                a == self.name && !sorts.may_hold(b.sort, Leaves::Stores)
            }
            Predicate::Member(Collection::Keys, Membership::NotIn) => {
                let (_, entry) = sorts.entry(b.sort)?;
                a == self.name
                    && sorts.kind_of(&entry.args()[0]).is_some()
                    && !has_name(&entry.args()[1])
            }
            _ => false,
        };
        (says_so && other != self.name).then_some(other)
    }

    fn may_have_name(&self, variable: Metavariable) -> bool {
        let holds = |leaves| self.theory.sorts.may_hold(variable.sort, leaves);
        holds(Leaves::Names(self.kind)) || holds(Leaves::Stores)
    }

    fn sightings(&self, line: &Fact) -> Sightings {
        let mut seen = Sightings::default();
        for (place, mut arg) in line.args.iter().enumerate() {
            let mut is_hidden = false;
            let mut note = |part: &Schematic, is_hidden: bool| match part.as_variable() {
                Some(variable) if is_hidden && self.may_have_name(variable) => {
                    seen.hidden.push(variable)
                }
                _ => self.look(part, &mut seen),
            };
            while self.theory.is_environment(line, place)
                && let Some((rest, key, value)) = arg.newest_entry()
            {
                note(key, is_hidden);
                note(value, false);
                is_hidden |= key.as_variable() == Some(self.name);
                arg = rest;
            }
            note(arg, is_hidden);
        }
        seen
    }

    /// Notes the metavariables of `term`, which is under no binder of the name.
    fn look(&self, term: &Schematic, seen: &mut Sightings) {
        if let Some(variable) = term.as_variable() {
            return seen.outside.extend(self.may_have_name(variable).then_some(variable));
        }
        let is_name = |part: &Schematic| part.as_variable() == Some(self.name);
        // A result with no names in it, such as a size, is the same if all the operands are
        // swapped.
        let is_invariant = match term.function() {
            Some(Function::Call(index)) => {
                let result = Metavariable { sort: self.theory.sorts.results[*index], ..self.name };
                !self.may_have_name(result) && term.variables().any(|variable| self.moves(variable))
            }
            _ => false,
        };
        let binders = self.theory.binders(term);
        for (place, arg) in term.args().iter().enumerate() {
            let is_target = self.theory.substituted_name(term).is_some_and(is_name);
            let declaration = binders.iter().position(|binder| binder.names == place);
            // Of two names with one scope, the later stands under the earlier.
            let is_under_earlier = declaration.is_some_and(|later| {
                let mut earlier = binders[..later].iter();
                earlier.any(|binder| {
                    binder.scope == binders[later].scope && is_name(&term.args()[binder.names])
                })
            });
            if is_invariant
                || is_under_earlier
                || is_target && place == 0
                || self.theory.bound_in(term, place).any(is_name)
            {
                let is_other =
                    |part: &Metavariable| *part != self.name && self.may_have_name(*part);
                seen.inside.extend(arg.variables().filter(is_other));
            } else if !(is_name(arg) && (declaration.is_some() || is_target && place == 2)) {
                self.look(arg, seen);
            }
        }
    }
}
