//! This module scores what a teacher would not write, in a language of which nothing is known but
//! its signature.

use crate::model::{Derivation, Name, Purpose, Sort, Term};
use crate::rules::Rules;
use rustc_hash::FxHashMap;

/// Whether a metavariable of this node stands for a number that is tedious by hand.
pub fn has_large_number(node: &Derivation) -> bool {
    node.bound().filter_map(|(_, term)| term.as_int()).any(|n| n > 999.into() || n < (-99).into())
}

/// The points that `term` gets for things that a teacher would not write.
pub fn penalty(term: &Term, rules: &Rules) -> u64 {
    let mut uses = FxHashMap::<Name, u64>::default();
    for x in term.subterms().filter_map(Term::as_var) {
        *uses.entry(x).or_default() += 1;
    }
    // A name that stands once is never used, or never bound.
    let lonely = uses.values().filter(|count| **count == 1).count() as u64;
    let signature = &rules.signature;
    let is_bindable = |x: &Name| {
        let mut names = signature
            .bindings
            .iter()
            .flat_map(|binding| binding.names.iter().map(|at| binding.name(*at)));
        names.any(|name| {
            signature.sort_of(&name).and_then(|sort| signature.name_kind(sort)) == Some(x.kind())
        })
    };
    let free =
        signature.binders.free_variables(term).into_iter().filter(is_bindable).count() as u64;
    let flaws = term.subterms().map(|part| flaws(part, rules) + idle_operands(part, rules));
    lonely + 2 * free + flaws.sum::<u64>()
}

fn is_constant(term: &Term) -> bool {
    term.op().is_some() && term.args().is_empty()
}

/// How many arguments of `term` are the one constant of their sort, beside another argument of that
/// sort. Examples are `skip; c`, `0 + P` and `⊥ ∧ p`.
fn idle_operands(term: &Term, rules: &Rules) -> u64 {
    if term.purpose() != Purpose::Ordinary {
        return 0;
    }
    let sorts = &rules.signature.sorts;
    let constants = || sorts.all_forms().iter().filter(|form| form.args.is_empty());
    let form = sorts.all_forms().iter().find(|form| Some(form.op) == term.op());
    let Some(form) = form else { return 0 };
    let is_idle = |(arg, sort): &(&Term, &Sort)| {
        is_constant(arg)
            && form.args.iter().filter(|other| other == sort).count() > 1
            && constants().filter(|constant| sorts.contains(constant.sorts, **sort)).count() == 1
    };
    term.args().iter().zip(&form.args).filter(is_idle).count() as u64
}

/// The points for the flaws of the construct at the head of `term`.
fn flaws(term: &Term, rules: &Rules) -> u64 {
    let binders = &rules.signature.binders;
    let args = term.args();
    // Locations and stored contexts arise in a run, and no program has them.
    let arises_in_runs = *term == Term::Hole
        || term.as_var().is_some_and(|x| rules.syntax.mixfix.has_prefix_of(x.as_str()));
    let has_equal_neighbours = term.purpose() == Purpose::Ordinary
        && args.windows(2).any(|pair| pair[0] == pair[1] && !is_constant(&pair[0]));
    let has_fixed_test =
        matches!(args, [test, _, _] if is_constant(test) || test.as_int().is_some());
    let has_equal_branches = matches!(args, [_, first, second] if first == second);
    let is_labelled = |item: &Term| item.key().as_var().is_some() && item.key() != item;
    let repeats_key = term.repeated_item().is_some_and(is_labelled);
    let is_idle = |x: Name| {
        !args.iter().any(|arg| arg.as_var().is_none() && binders.is_free(arg, x))
            && args.iter().filter(|arg| arg.as_var() == Some(x)).count() < 2
    };
    let shadows =
        |x: Name| args.iter().flat_map(Term::subterms).any(|inner| binders.binds_name(inner, x));
    let binding =
        binders.declared(term).map(|x| u64::from(is_idle(x)) + u64::from(shadows(x))).sum::<u64>();
    3 * u64::from(arises_in_runs || repeats_key)
        + u64::from(has_equal_neighbours || has_equal_branches)
        + u64::from(has_fixed_test)
        + binding
}
