//! This module sorts the rules of a typing judgement by their shapes, into the introductions and
//! eliminations of natural deduction. It knows no construct by name.
//!
//! ```text
//! Γ ⊢ x : τ              if τ = Γ(x)                    an assumption
//! Γ ⊢ ref e : τ ref      if Γ ⊢ e : τ                   an introduction
//! Γ ⊢ !e : τ             if Γ ⊢ e : τ ref               an elimination
//! Γ ⊢ λx. e : τ → τ'     if Γ, x : τ ⊢ e : τ'           an introduction that binds
//! ```

use crate::model::{Judgement, Purpose, Relation, Schema, Side, Sort, Term};
use crate::rules::{Rule, Rules};
use itertools::Itertools;

/// The rules of a judgement that has variables, by what they do.
pub(super) struct RuleRoles<'r> {
    pub relation: Relation,
    /// The sort of the names that the context gives a type.
    pub variable_sort: Sort,
    /// The sorts of the other names that a rule's subject binds, such as type variables.
    pub other_bound_sorts: Vec<Sort>,
    /// The axioms for a variable.
    pub assumptions: Vec<&'r Rule>,
    /// The other axioms.
    pub constants: Vec<&'r Rule>,
    /// The rules with premises that give a type of one form, and ask for none.
    pub introductions: Vec<&'r Rule>,
    /// The rules that ask for a type of one form or change a type, each with the premise that does.
    pub eliminations: Vec<(&'r Rule, usize)>,
    /// The rules that put two parts of a program together.
    pub joins: Vec<Join<'r>>,
}

/// A rule, with one premise for a term that is evaluated and another for the rest of the program.
#[derive(Clone, Copy)]
pub(super) struct Join<'r> {
    pub rule: &'r Rule,
    pub first: usize,
    pub rest: usize,
    pub kind: JoinKind<'r>,
}

#[derive(Clone, Copy)]
pub(super) enum JoinKind<'r> {
    /// The rest has no name for the first term, as in `e1; e2`.
    Sequence,
    /// The rule names the first term in the rest, as in `let x = e1 in e2`.
    Definition,
    /// The rest is the body of this introduction, which may name the first term: `(λx. e2) e1`.
    Redex(&'r Rule),
}

impl<'r> RuleRoles<'r> {
    /// Returns `None` unless some rule of `relation` binds a variable that another looks up.
    pub fn of(rules: &'r Rules, relation: Relation) -> Option<RuleRoles<'r>> {
        if relation.is_run() || rules.notation.is_transition(relation) {
            return None;
        }
        let signature = &rules.signature;
        let name_sorts = |rule: &Rule| {
            let parts = rule.schema.conclusion.subject().into_iter().flat_map(Term::subterms);
            let names = parts.filter(|part| signature.stands_for_name(part));
            Vec::from_iter(names.filter_map(|name| signature.sort_of(name)))
        };
        let all = &rules.system(relation)?.rules;
        let (axioms, others): (Vec<_>, Vec<_>) =
            all.iter().partition(|rule| own_premises(&rule.schema).next().is_none());
        let (mut assumptions, constants): (Vec<_>, Vec<_>) = axioms.into_iter().partition(|rule| {
            rule.schema.conclusion.subject().is_some_and(|term| signature.stands_for_name(term))
        });
        let binding = others.iter().filter(|rule| binds(&rule.schema));
        let bound_sorts = Vec::from_iter(binding.flat_map(|rule| name_sorts(rule)));
        assumptions.retain(|rule| bound_sorts.contains(&name_sorts(rule)[0]));
        let variable_sort = name_sorts(assumptions.first()?)[0];
        let has_binder = |rule: &&&Rule| {
            rule.schema.conclusion.subject().is_some_and(|term| signature.binders.binds(term))
        };
        let other_bound_sorts = others.iter().filter(has_binder).flat_map(|rule| name_sorts(rule));
        let other_bound_sorts = other_bound_sorts.filter(|sort| *sort != variable_sort).collect();
        let introductions = Vec::from_iter(others.iter().copied().filter(|rule| {
            gives_one_form(&rule.schema.conclusion) && eliminated(rule).next().is_none()
        }));
        let eliminations =
            others.iter().flat_map(|rule| eliminated(rule).map(move |place| (*rule, place)));
        Some(RuleRoles {
            relation,
            variable_sort,
            other_bound_sorts,
            assumptions,
            constants,
            eliminations: eliminations.collect(),
            joins: others.iter().flat_map(|rule| joins(rule, &introductions)).collect(),
            introductions,
        })
    }
}

/// The premises of `rule` that are of the judgement that it concludes, with their places.
fn own_premises(rule: &Schema) -> impl Iterator<Item = (usize, &Judgement)> {
    rule.judgements().enumerate().filter(|(_, line)| line.relation == rule.conclusion.relation)
}

/// Whether `premise` has another context than the conclusion of `rule`.
pub(super) fn is_under_binder(rule: &Schema, premise: &Judgement) -> bool {
    premise.from.state != rule.conclusion.from.state
}

fn binds(rule: &Schema) -> bool {
    own_premises(rule).any(|(_, premise)| is_under_binder(rule, premise))
}

fn result_form(judgement: &Judgement) -> Option<&Term> {
    let mut results = judgement.to.iter().flat_map(Side::parts);
    results.find(|term| term.op().is_some() && term.purpose() != Purpose::Computed)
}

fn gives_one_form(judgement: &Judgement) -> bool {
    result_form(judgement).is_some()
}

/// The places of the premises whose type `rule` takes apart, or changes as subsumption does.
fn eliminated(rule: &Rule) -> impl Iterator<Item = usize> {
    let is_eliminated = |premise: &Judgement| {
        !is_under_binder(&rule.schema, premise) && (rule.is_guess || gives_one_form(premise))
    };
    own_premises(&rule.schema).filter(move |(_, line)| is_eliminated(line)).map(|(place, _)| place)
}

fn joins<'r>(rule: &'r Rule, introductions: &[&'r Rule]) -> Vec<Join<'r>> {
    let schema = &*rule.schema;
    let mut all = Vec::new();
    let premises = Vec::from_iter(own_premises(schema));
    for (&(first, earlier), &(rest, later)) in premises.iter().tuple_combinations() {
        if is_under_binder(schema, earlier) {
            continue;
        }
        if is_under_binder(schema, later) {
            all.push(Join { rule, first, rest, kind: JoinKind::Definition });
            continue;
        }
        all.push(Join { rule, first, rest, kind: JoinKind::Sequence });
        let form = result_form(earlier).and_then(Term::op);
        let abstractions = introductions.iter().filter(|other| {
            binds(&other.schema) && result_form(&other.schema.conclusion).and_then(Term::op) == form
        });
        let redex = |other| Join { rule, first: rest, rest: first, kind: JoinKind::Redex(other) };
        all.extend(abstractions.copied().map(redex));
    }
    all
}
