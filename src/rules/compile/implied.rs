//! This module infers the binders that a file's rules show, where no line of `binders` declares
//! them.
//!
//! `(λx. e) v → e[v/x]` substitutes for the form's own name in its own part, so `λx. e` binds `x`
//! in `e`. Without that, substitution would capture variables and replace bound ones.

use super::vocabulary::Mathematics;
use crate::model::{Binder, Binders, Diagnostic, Errors, Purpose, Sort, Source, Span, Term};
use crate::syntax::{Binding, Printer, Production, Sorts};
use std::sync::Arc;

/// The terms of one rule.
pub struct RuleTerms<'a> {
    /// The terms that the conclusion is given.
    pub given: Vec<&'a Term>,
    /// The terms of the conclusion and of every premise.
    pub all: Vec<&'a Term>,
    pub source: &'a Arc<Source>,
}

/// All the rules of a file, from which binders are inferred.
pub struct BinderEvidence<'a> {
    pub rules: Vec<RuleTerms<'a>>,
    pub mathematics: Mathematics<'a>,
}

/// A name, and a term in which a rule treats it as bound.
#[derive(Clone)]
struct BindingRegion<'a> {
    name: &'a Term,
    body: &'a Term,
    /// The substitution or the binder.
    whole: &'a Term,
    /// The other metavariables of the body, but for those that only a function is applied to. In
    /// `wp(c, P)[a/x]`, nothing is substituted in `c` itself.
    parts: Vec<&'a Term>,
    /// The sort of the name.
    name_sort: Option<Sort>,
    /// The sorts of the metavariables in what is substituted for the name.
    value_sorts: Vec<Sort>,
    shown_by: ShownBy,
}

/// What shows that a rule treats a name as bound.
#[derive(Clone, Copy, PartialEq)]
enum ShownBy {
    Substitution,
    /// `let x = e1 in e2 → (λx. e2) e1` shows what `let` binds, once that is known of `λ`. So does
    /// a step that puts `x` and `e2` into a frame of a machine.
    AnotherBinder,
}

impl<'a> BinderEvidence<'a> {
    /// Adds to `binders` the binders that the rules show, and returns the lines that would have
    /// declared them. It is an error if a rule shows a binder that no line could declare.
    pub fn imply(
        &self,
        productions: &[Production],
        sorts: &Sorts,
        binders: &mut Binders,
        errors: &Errors,
    ) -> Vec<Binding> {
        let mut implied: Vec<Binding> = Vec::new();
        while let Some((form, binder)) =
            self.rules.iter().find_map(|rule| self.undeclared(rule, sorts, binders))
        {
            binders.add(form.op().expect("only a construct binds"), binder);
            match implied.iter_mut().find(|line| line.declares(form, binder.names)) {
                Some(line) => {
                    line.scopes.push(binder.scope);
                    line.scopes.sort_unstable();
                }
                None => implied.push(Binding {
                    field: None,
                    form: in_general(form, productions, sorts),
                    names: vec![binder.names],
                    scopes: vec![binder.scope],
                }),
            }
        }
        for rule in &self.rules {
            errors.recover(self.refuse_buried_names(rule, sorts, binders));
        }
        implied
    }

    /// Refuses a rule that treats a name as bound where nothing can bind it. In
    /// `let (x = e1) in e2`, the name is in a part that is no pattern.
    fn refuse_buried_names(
        &self,
        rule: &RuleTerms<'a>,
        sorts: &Sorts,
        binders: &Binders,
    ) -> Result<(), Diagnostic> {
        let pairs = self.candidate_binders(rule, sorts, binders);
        let is_buried = |(region, form): &&(BindingRegion, &Term)| {
            region.shown_by == ShownBy::Substitution && region.is_buried_in(form, sorts, binders)
        };
        let Some((region, form)) = pairs.iter().find(is_buried) else { return Ok(()) };
        let whole = brief(form);
        let x = brief(region.name);
        let message = format!(
            "this rule treats `{whole}` as binding {x}, which it cannot, \
             so substitution would capture"
        );
        let hint = format!(
            "under `syntax`, give {x} a place of its own in that form, \
             or a sort of patterns such as `p ::= var({x})`"
        );
        Err(rule.source.error(form.span(), message).hint(hint))
    }

    /// A form of the rule, and a binder that the rule shows it to have and that it lacks so far.
    fn undeclared(
        &self,
        rule: &RuleTerms<'a>,
        sorts: &Sorts,
        binders: &Binders,
    ) -> Option<(&'a Term, Binder)> {
        let mut pairs = self.candidate_binders(rule, sorts, binders).into_iter();
        pairs.find_map(|(region, form)| Some((form, region.binder(form, sorts, binders)?)))
    }

    /// Each region of the rule, with each construct that might be what binds its name.
    fn candidate_binders(
        &self,
        rule: &RuleTerms<'a>,
        sorts: &Sorts,
        binders: &Binders,
    ) -> Vec<(BindingRegion<'a>, &'a Term)> {
        let parts = || rule.all.iter().copied().flat_map(Term::subterms);
        let is_construct = |term: &&Term| {
            let is_condition = term.op().is_some_and(|op| op.is_comparison());
            let is_list = matches!(term.purpose(), Purpose::Cell(_) | Purpose::Map);
            sorts.forms_like(term).next().is_some() && !is_condition && !is_list
        };
        let mut pairs = Vec::new();
        for region in parts().flat_map(|term| self.regions(term, binders)) {
            let uses = |term: &Term| term.subterms().filter(|part| *part == region.name).count();
            let given_uses: usize = rule.given.iter().map(|term| uses(term)).sum();
            let is_candidate = |form: &&Term| {
                // A name that the goal also has elsewhere is free, as in `rename(x := e, x, y)`.
                let is_only_in_form = given_uses == 0 || given_uses == uses(form);
                let is_given = |part: &Term| {
                    rule.given
                        .iter()
                        .flat_map(|term| term.subterms())
                        .any(|given| std::ptr::eq(given, part))
                };
                // A closure that is made of a `λ` need not bind anything, as it has an environment.
                let is_shown = region.shown_by == ShownBy::Substitution
                    || is_given(form) && !is_given(region.whole);
                is_only_in_form && is_shown && !region.body.subterms().any(|part| part.is(form))
            };
            pairs.extend(
                parts()
                    .filter(is_construct)
                    .filter(is_candidate)
                    .map(|form| (region.clone(), form)),
            );
        }
        pairs
    }

    /// The regions that the head of `term` makes: that of a substitution, or one for each binder.
    fn regions(&self, term: &'a Term, binders: &Binders) -> Vec<BindingRegion<'a>> {
        let region = |name: &'a Term, body: &'a Term, value: Option<&Term>| BindingRegion {
            name,
            body,
            whole: term,
            parts: self.uncomputed(body).into_iter().filter(|part| *part != name).collect(),
            name_sort: self.mathematics.sort_of(name),
            value_sorts: value
                .into_iter()
                .flat_map(Term::metavariables)
                .filter_map(|part| self.mathematics.sort_of(part))
                .collect(),
            shown_by: if value.is_some() { ShownBy::Substitution } else { ShownBy::AnotherBinder },
        };
        if let Some([body, value, name]) = self.mathematics.substitution(term) {
            return vec![region(name, body, Some(value))];
        }
        let Some((op, args)) = term.view() else { return Vec::new() };
        let binders = binders.of(op, args.len()).iter();
        binders.map(|binder| region(&args[binder.names], &args[binder.scope], None)).collect()
    }

    /// The metavariables that stand in `term` as they are, or with a substitution made in them.
    fn uncomputed(&self, term: &'a Term) -> Vec<&'a Term> {
        match (self.mathematics.substitution(term), term) {
            (Some([body, ..]), _) => self.uncomputed(body),
            (_, Term::Meta(..)) => vec![term],
            _ if term.purpose() == Purpose::Computed => Vec::new(),
            _ => term.args().iter().flat_map(|arg| self.uncomputed(arg)).collect(),
        }
    }
}

impl BindingRegion<'_> {
    /// How `form` would bind the name in a part of the body, unless it does so already.
    fn binder(&self, form: &Term, sorts: &Sorts, binders: &Binders) -> Option<Binder> {
        let (op, args) = form.view()?;
        let declares = |place: &usize| {
            is_pattern_of(&args[*place], self.name, sorts)
                && sorts.forms_like(form).all(|shape| {
                    can_be_bound(shape.args[*place], form, sorts)
                        && self.may_declare(shape.args[*place], sorts)
                })
        };
        let names = (0..args.len()).find(declares)?;
        let known = binders.of(op, args.len());
        let is_new = |binder: &Binder| {
            let conflicts = |old: &Binder| old.names == binder.scope || old.scope == binder.names;
            !known.contains(binder) && !known.iter().any(conflicts)
        };
        let is_name = |place: usize| {
            sorts.forms_like(form).all(|shape| sorts.has_only_names(shape.args[place]))
        };
        let scopes = (0..args.len())
            .filter(|place| *place != names && !is_name(*place) && self.reaches(&args[*place]));
        scopes.map(|scope| Binder { arity: args.len(), names, scope }).find(is_new)
    }

    /// Whether a place of this sort is for names or patterns. In the step of unification
    /// `X = T, C → C[T/X]`, the place of `X` is for types, as what is substituted shows.
    fn may_declare(&self, place: Sort, sorts: &Sorts) -> bool {
        let is_for_values = self.value_sorts.iter().any(|value| sorts.is_part(*value, place));
        self.name_sort == Some(place)
            || sorts.has_only_names(place)
            || self.shown_by == ShownBy::Substitution && !is_for_values
    }

    /// Whether `term` has a part of the body.
    fn reaches(&self, term: &Term) -> bool {
        self.parts.iter().any(|part| has_subterm(term, part))
    }

    /// Whether `form` can stand in its own scope, and has the name where it binds nothing.
    fn is_buried_in(&self, form: &Term, sorts: &Sorts, binders: &Binders) -> bool {
        let Some(shape) = sorts.forms_like(form).last() else { return false };
        let args = form.args();
        let holds_form = |place: usize| {
            sorts.parts(shape.args[place]).iter().any(|sort| sorts.contains(shape.sorts, *sort))
        };
        let is_scope = |place: usize| self.reaches(&args[place]) && holds_form(place);
        let is_declaration = |(place, arg): (usize, &Term)| {
            let is_alone = arg.metavariables().eq([self.name]) && holds_form(place);
            !self.reaches(arg)
                && (is_alone || arg.subterms().any(|part| self.has_name_place_in(part, sorts)))
        };
        !binders.binds(form)
            && (0..args.len()).any(is_scope)
            && args.iter().enumerate().any(is_declaration)
    }

    /// Whether the name is an argument of `term` at a place for nothing but names.
    fn has_name_place_in(&self, term: &Term, sorts: &Sorts) -> bool {
        let place = term.args().iter().position(|arg| arg == self.name);
        let places = place.zip(sorts.forms_like(term).last()).map(|(place, form)| form.args[place]);
        places.is_some_and(|sort| sorts.has_only_names(sort))
    }
}

fn has_subterm(term: &Term, part: &Term) -> bool {
    term.subterms().any(|inner| inner == part)
}

/// Whether `term` is `name`, or a pattern with it. In `x := a` and `φ[a/x]` it is a mere part.
fn is_pattern_of(term: &Term, name: &Term, sorts: &Sorts) -> bool {
    let is_bindable_part = |part: &Term| {
        let mut shapes = sorts.forms_like(part);
        let has_terms = |sort: &Sort| {
            sorts.contains(sorts.of_variables(), *sort) && sorts.heads(*sort).len() > 1
        };
        part.args().is_empty()
            || shapes.any(|shape| {
                !shape
                    .args
                    .iter()
                    .any(|sort| has_terms(sort) && !sorts.contains(shape.sorts, *sort))
            })
    };
    has_subterm(term, name) && term.subterms().all(is_bindable_part)
}

/// `form` with a metavariable of its own at each place.
fn in_general(form: &Term, productions: &[Production], sorts: &Sorts) -> Term {
    let places = &sorts.forms_like(form).last().expect("it is a construct").args;
    let mut used: Vec<Term> = Vec::new();
    form.map_args(|place, arg| {
        let sort_name = productions.get(places[place].index()).map(|sort| sort.names[0]);
        let sort_name = sort_name.filter(|name| name.as_str().starts_with(char::is_alphabetic));
        let is_unused = |name| {
            let term = Term::Meta(name, Span::NONE);
            !used.contains(&term) && !form.args()[place + 1..].contains(&term)
        };
        let general = match (arg, sort_name) {
            (Term::Meta(..), _) if !used.contains(arg) => arg.clone(),
            (_, Some(name)) => Term::Meta(name.primed(is_unused), Span::NONE),
            (_, None) => Term::meta("…"),
        };
        used.push(general.clone());
        general
    })
}

/// Whether the terms of `sort` are variables or patterns of them, which cannot hold `form` itself.
pub fn can_be_bound(sort: Sort, form: &Term, sorts: &Sorts) -> bool {
    let parts = sorts.parts(sort);
    let can_hold = |set| parts.iter().any(|part| sorts.contains(set, *part));
    can_hold(sorts.of_variables()) && !sorts.forms_like(form).any(|shape| can_hold(shape.sorts))
}

/// `term` as it is quoted in a message.
pub fn brief(term: &Term) -> String {
    Printer::default().brief().term(term).to_string()
}
