//! This module finds the places of judgements that hold an environment, as `Γ` is in `Γ ⊢ e : τ`.
//!
//! The rules only extend an environment, and look up names that are free in the rest of the
//! judgement. By induction on derivations, two environments that give those names the same values
//! then derive the same judgements, by trees of the same height. So a proof needs no lemma to
//! exchange two entries, or to drop a hidden one.

use super::formula::{Fact, Predicate};
use super::schematic::{Container, Function, Metavariable, Schematic};
use super::sorts::Leaves;
use super::theory::{InferenceRule, Theory};
use crate::model::{NameKind, Term};
use crate::rules::{Collection, Membership};

impl Schematic {
    /// The older entries, the key and the value, if this is `Γ, x : τ` or `σ[x ↦ v]`.
    pub fn newest_entry(&self) -> Option<(&Schematic, &Schematic, &Schematic)> {
        match (self.function(), self.args(), self.as_cell()) {
            (Some(Function::Update(_)), [rest, key, value], _) => Some((rest, key, value)),
            (_, _, Some((rest, item)))
                if item.constructor().is_some() && item.args().len() == 2 =>
            {
                Some((rest, &item.args()[0], &item.args()[1]))
            }
            _ => None,
        }
    }

    /// This entry on top of other older ones.
    pub fn with_older_entries(&self, rest: Schematic) -> Schematic {
        self.with_arg(self.rest_of_cell().unwrap_or(0), rest)
    }
}

/// An occurrence of a metavariable, with the names that are bound round it.
type Occurrence<'t> = (Metavariable, Vec<&'t Schematic>);

impl Theory<'_> {
    /// Starts from every place of every judgement, and strikes out those that a rule uses in some
    /// other way, until none is left to strike out.
    pub(super) fn find_environments(&mut self) {
        for definition in &mut self.relations {
            let places = definition.rules.first().map_or(0, |rule| rule.conclusion().args.len());
            definition.environments = (0..places).collect();
        }
        loop {
            let misused = self.relations.iter().enumerate().find_map(|(index, definition)| {
                let is_misused = |place: &&usize| {
                    definition
                        .rules
                        .iter()
                        .any(|rule| self.uses_as_environment(rule, **place).is_none())
                };
                Some((index, *definition.environments.iter().find(is_misused)?))
            });
            let Some((index, place)) = misused else { return };
            self.relations[index].environments.retain(|other| *other != place);
        }
    }

    fn uses_as_environment(&self, rule: &InferenceRule, place: usize) -> Option<()> {
        let conclusion = rule.conclusion();
        let environment = &conclusion.args[place];
        let (container, entry) = self.sorts.entry(environment.as_variable()?.sort)?;
        let kind = self.sorts.kind_of(&entry.args()[0])?;
        let mut shown = Vec::new();
        for (_, arg) in conclusion.args.iter().enumerate().filter(|(other, _)| *other != place) {
            // A function may drop the names of its operands.
            if arg.contains(environment) || self.computes_with(arg, kind) {
                return None;
            }
            self.occurrences(arg, kind, &[], &mut shown);
        }
        let is_free = |name: &Schematic, added: &[&Schematic]| {
            let is_shown = |(other, bound): &Occurrence| {
                name.as_variable() == Some(*other)
                    && bound.iter().all(|bound| added.contains(bound))
            };
            shown.iter().any(is_shown)
        };
        let bound_names = self.names_bound_by(rule.lemma.facts());
        let is_bound =
            |name: &Schematic| name.as_variable().is_some_and(|name| bound_names.contains(&name));
        let is_only_looked_up = |term: &Schematic| {
            let is_lookup = |part: &&Schematic| {
                part.function() == Some(&Function::Lookup(container))
                    && part.args()[0] == *environment
                    && is_free(&part.args()[1], &[])
            };
            term.subterms().filter(|part| *part == environment).count()
                == term.subterms().filter(is_lookup).count()
        };
        let keeps_to_it = |premise: &Fact| match premise.predicate {
            Predicate::Member(Collection::Keys | Collection::FreeNames, Membership::NotIn)
                if is_bound(&premise.args[0]) && premise.args[1] == *environment =>
            {
                true
            }
            Predicate::Member(Collection::Keys, _) if premise.args[1] == *environment => {
                is_free(&premise.args[0], &[])
            }
            _ => (0..premise.args.len()).all(|place| {
                is_only_looked_up(&premise.args[place])
                    || self.passes_on(premise, place, environment, kind, &is_free)
            }),
        };
        let has_plain_values =
            entry.args()[1].variables().all(|value| !self.holds_name(value, kind));
        (container != Container::Store
            && has_plain_values
            && rule.lemma.premises.iter().all(keeps_to_it))
        .then_some(())
    }

    /// Whether `premise` has `environment` at this `place` with some entries added, and has no free
    /// name that neither those entries nor the conclusion have.
    fn passes_on(
        &self,
        premise: &Fact,
        place: usize,
        environment: &Schematic,
        kind: NameKind,
        is_free: &dyn Fn(&Schematic, &[&Schematic]) -> bool,
    ) -> bool {
        let mut rest = &premise.args[place];
        let mut added = Vec::new();
        while let Some((older, key, value)) = rest.newest_entry() {
            if key.contains(environment) || value.contains(environment) {
                return false;
            }
            added.push(key);
            rest = older;
        }
        let mut used = Vec::new();
        for (_, arg) in premise.args.iter().enumerate().filter(|(other, _)| *other != place) {
            let is_name = |part: &Schematic| matches!(part, Schematic::Literal(Term::Var(..)));
            let calls = |part: &Schematic| {
                matches!(part.function(), Some(Function::Call(_) | Function::Opaque(..)))
            };
            if arg
                .subterms()
                .any(|part| is_name(part) || calls(part) && self.may_give_name(part, kind))
            {
                return false;
            }
            self.occurrences(arg, kind, &[], &mut used);
        }
        let is_accounted_for = |(variable, bound): &Occurrence| {
            let variable = Schematic::from(*variable);
            added.contains(&&variable) || is_free(&variable, &[&added[..], bound].concat())
        };
        self.is_environment(premise, place)
            && rest == environment
            && used.iter().all(is_accounted_for)
    }

    fn holds_name(&self, variable: Metavariable, kind: NameKind) -> bool {
        self.sorts.may_hold(variable.sort, Leaves::Names(kind))
    }

    /// Whether the result of a function may have a name of this kind in it.
    fn may_give_name(&self, call: &Schematic, kind: NameKind) -> bool {
        let mut nameless =
            self.sorts.all().filter(|sort| !self.sorts.may_hold(*sort, Leaves::Names(kind)));
        !nameless.any(|sort| self.sorts.has_sort(call, sort))
    }

    /// Whether a function in `term` is given a metavariable that may have a name of this kind.
    fn computes_with(&self, term: &Schematic, kind: NameKind) -> bool {
        let mut calls = term.subterms().filter(|part| part.function().is_some());
        calls.any(|call| call.variables().any(|variable| self.holds_name(variable, kind)))
    }

    /// Adds each occurrence of a metavariable that may have a free name of this kind to `found`.
    fn occurrences<'t>(
        &self,
        term: &'t Schematic,
        kind: NameKind,
        bound: &[&'t Schematic],
        found: &mut Vec<Occurrence<'t>>,
    ) {
        if let Some(variable) = term.as_variable()
            && self.holds_name(variable, kind)
            && !bound.contains(&term)
        {
            found.push((variable, bound.to_vec()));
        }
        let is_substitution = self.substituted_name(term).is_some();
        for (place, arg) in term.args().iter().enumerate() {
            if !(self.declares(term, place) || is_substitution && place == 2) {
                let target = if place == 0 { self.substituted_name(term) } else { None };
                let names = self.bound_in(term, place).chain(target);
                let names = names.filter(|name| self.sorts.kind_of(name) == Some(kind));
                self.occurrences(
                    arg,
                    kind,
                    &Vec::from_iter(bound.iter().copied().chain(names)),
                    found,
                );
            }
        }
    }
}
