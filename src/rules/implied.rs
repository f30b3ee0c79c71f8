//! The binders that a file's rules show, where no line of `binders` declares them.
//!
//! `(λx. e) v → e[v/x]` substitutes for the form's own name in its own part, so `λx. e` binds `x`
//! in `e`. Without that, substitution would capture variables and replace bound ones.

use super::binding::{brief, can_be_bound};
use super::mathematics::{Mathematics, metavariables};
use super::{Binding, Production, Sorts};
use crate::model::{Binder, Binders, Diagnostic, Purpose, Sort, Source, Span, Term};
use std::sync::Arc;

/// The terms of one rule.
pub struct RuleTerms<'a> {
    /// What its conclusion is about.
    pub given: Vec<&'a Term>,
    pub all: Vec<&'a Term>,
    pub source: &'a Arc<Source>,
}

pub struct Evidence<'a> {
    pub rules: Vec<RuleTerms<'a>>,
    pub mathematics: &'a dyn Mathematics,
}

/// A name, and a term in which a rule treats it as bound.
#[derive(Clone, Copy)]
struct Region<'a> {
    name: &'a Term,
    body: &'a Term,
    by: Shown,
}

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    BySubstitution,
    /// This adds a scope only to a binder that is itself implied. So `let rec f = e1 in e2`, which
    /// steps to `e2[fix f. e1 / f]`, binds `f` in `e1` too.
    ByAnotherBinder,
}

impl<'a> Evidence<'a> {
    /// Adds them to `binders`, and gives the lines that would have declared them. It fails if a
    /// rule shows one that no line could declare.
    pub fn imply(
        &self,
        productions: &[Production],
        sorts: &Sorts,
        binders: &mut Binders,
    ) -> Result<Vec<Binding>, Diagnostic> {
        let mut implied: Vec<Binding> = Vec::new();
        while let Some((form, binder)) =
            self.rules.iter().find_map(|rule| self.undeclared(rule, sorts, binders, &implied))
        {
            binders.add(form.op().expect("only a construct binds"), binder);
            match implied.iter_mut().find(|line| line.declares(form, binder.names)) {
                Some(line) => {
                    line.scopes.push(binder.scope);
                    line.scopes.sort_unstable();
                }
                None => implied.push(Binding {
                    form: in_general(form, productions, sorts),
                    names: vec![binder.names],
                    scopes: vec![binder.scope],
                }),
            }
        }
        self.rules.iter().try_for_each(|rule| self.refuse_buried_names(rule, sorts, binders))?;
        Ok(implied)
    }

    /// In `let (x = e1) in e2`, the name is in a part that is no pattern, so nothing can bind it.
    fn refuse_buried_names(
        &self,
        rule: &RuleTerms<'a>,
        sorts: &Sorts,
        binders: &Binders,
    ) -> Result<(), Diagnostic> {
        let pairs = self.suspects(rule, sorts, binders);
        let is_buried = |(region, form): &&(Region, &Term)| {
            region.by == Shown::BySubstitution && region.is_buried_in(form, sorts, binders)
        };
        let Some((region, form)) = pairs.iter().find(is_buried) else { return Ok(()) };
        let (whole, x) = (brief(form), brief(region.name));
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
        implied: &[Binding],
    ) -> Option<(&'a Term, Binder)> {
        self.suspects(rule, sorts, binders).into_iter().find_map(|(region, form)| {
            let is_shown = |binder: &Binder| {
                region.by == Shown::BySubstitution
                    || implied.iter().any(|line| line.declares(form, binder.names))
            };
            Some((form, region.binder(form, sorts, binders).filter(is_shown)?))
        })
    }

    /// Each region of the rule, with each construct that might be what binds its name.
    fn suspects(
        &self,
        rule: &RuleTerms<'a>,
        sorts: &Sorts,
        binders: &Binders,
    ) -> Vec<(Region<'a>, &'a Term)> {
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
            let is_suspect = |form: &&Term| {
                // A name that the goal also has elsewhere is free, as in `rename(x := e, x, y)`.
                let is_own_name = given_uses == 0 || given_uses == uses(form);
                is_own_name && !region.body.subterms().any(|part| part.is(form))
            };
            pairs
                .extend(parts().filter(is_construct).filter(is_suspect).map(|form| (region, form)));
        }
        pairs
    }

    fn regions(&self, term: &'a Term, binders: &Binders) -> Vec<Region<'a>> {
        if let Some([mut body, _, name]) = self.mathematics.substitution(term) {
            while let Some([inner, ..]) = self.mathematics.substitution(body) {
                body = inner;
            }
            return vec![Region { name, body, by: Shown::BySubstitution }];
        }
        let Some((op, args)) = term.view() else { return Vec::new() };
        let region = |binder: &Binder| Region {
            name: &args[binder.names],
            body: &args[binder.scope],
            by: Shown::ByAnotherBinder,
        };
        binders.of(op, args.len()).iter().map(region).collect()
    }
}

impl Region<'_> {
    /// How `form` would bind the name in a part of the body, unless it does so already.
    fn binder(&self, form: &Term, sorts: &Sorts, binders: &Binders) -> Option<Binder> {
        let (op, args) = form.view()?;
        let declares = |place: &usize| {
            is_pattern_of(&args[*place], self.name, sorts)
                && sorts.forms_like(form).all(|own| can_be_bound(own.args[*place], form, sorts))
        };
        let names = (0..args.len()).find(declares)?;
        let known = binders.of(op, args.len());

        let is_new = |binder: &Binder| {
            let conflicts = |old: &Binder| old.names == binder.scope || old.scope == binder.names;
            !known.contains(binder) && !known.iter().any(conflicts)
        };
        let scopes = (0..args.len()).filter(|place| *place != names && self.reaches(&args[*place]));
        scopes.map(|scope| Binder { arity: args.len(), names, scope }).find(is_new)
    }

    /// Whether `term` has a part of the body.
    fn reaches(&self, term: &Term) -> bool {
        metavariables(self.body).any(|part| part != self.name && holds(term, part))
    }

    /// Whether `form` can stand in its own scope, and has the name where it binds nothing.
    fn is_buried_in(&self, form: &Term, sorts: &Sorts, binders: &Binders) -> bool {
        let (Some(shape), args) = (sorts.forms_like(form).last(), form.args()) else {
            return false;
        };
        let is_scope = |place: &usize| {
            let parts = sorts.parts(shape.args[*place]);
            self.reaches(&args[*place])
                && parts.iter().any(|sort| sorts.contains(shape.sorts, *sort))
        };
        let is_declaration = |arg: &Term| {
            let is_alone = metavariables(arg).eq([self.name]);
            !self.reaches(arg)
                && (is_alone || arg.subterms().any(|part| self.has_own_place_in(part, sorts)))
        };
        !binders.binds(form)
            && (0..args.len()).any(|place| is_scope(&place))
            && args.iter().any(is_declaration)
    }

    /// Whether the name is an argument of `term` at a place for nothing but names.
    fn has_own_place_in(&self, term: &Term, sorts: &Sorts) -> bool {
        let place = term.args().iter().position(|arg| arg == self.name);
        let places = place.zip(sorts.forms_like(term).last()).map(|(place, form)| form.args[place]);
        places.is_some_and(|sort| sorts.heads(sort).len() == 1)
    }
}

fn holds(term: &Term, part: &Term) -> bool {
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
    holds(term, name) && term.subterms().all(is_bindable_part)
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
