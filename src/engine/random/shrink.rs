//! This module shrinks a program, or a case of a property, greedily: one edit at a time, while it
//! still shows a fault.
//!
//! ```text
//! (3 * 5) + (x / 0)    becomes    x / 0    if the fault is a division by zero
//! ```

use crate::model::{Configuration, Term};
use crate::rules::Rules;
use crate::syntax::Signature;
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// Shrinks `program` until `shows` holds of no program that is one edit smaller. The store then
/// keeps only the variables that the program uses, if `shows` still holds.
pub fn shrink(
    rules: &Rules,
    mut program: Configuration,
    shows: &dyn Fn(&Configuration) -> bool,
) -> Configuration {
    while let Some(term) = &program.term {
        let mut terms = smaller(rules, term);
        terms.retain(|term| rules.is_runnable(term));
        terms.sort_by_key(Term::size);
        match terms.into_iter().map(|term| program.with_term(term)).find(shows) {
            Some(smaller) => program = smaller,
            None => break,
        }
    }
    let Some(term) = &program.term else { return program };
    if program.store().is_empty() {
        return program;
    }
    let used = rules.signature.binders.free_variables(term);
    let entries = program.store().entries().into_iter().filter(|(x, _)| used.contains(x));
    let tidy = program.with_store(entries.map(|(x, n)| (x, n.clone())).collect());
    if shows(&tidy) { tidy } else { program }
}

/// The terms one edit smaller than `term`.
pub fn smaller(rules: &Rules, term: &Term) -> Vec<Term> {
    let constants = [Term::int(0), Term::int(1), Term::truth(true), Term::truth(false)];
    edits(term, &Vec::from_iter(constants.into_iter().chain(rules.signature.units())))
}

/// The cases that are one edit smaller than `inputs` and of which `suits` holds, with the smallest
/// first. A part that stands in several places, as a type does, may also change in all at once.
pub(super) fn smaller_cases(
    inputs: &[Term],
    leaves: &[Term],
    suits: impl Fn(&[Term]) -> bool,
) -> Vec<Vec<Term>> {
    let leaves = Vec::from_iter(leaves.iter().filter(|leaf| !is_arbitrary(leaf)).cloned());
    let mut cases = Vec::new();
    for (place, term) in inputs.iter().enumerate() {
        for new in edits(term, &leaves) {
            cases.push([&inputs[..place], &[new], &inputs[place + 1..]].concat());
        }
    }
    let mut parts = FxHashSet::default();
    for old in inputs.iter().flat_map(Term::subterms).filter(|part| parts.insert(*part)) {
        for new in old.subterms().skip(1).chain(&leaves) {
            cases.push(inputs.iter().map(|term| replaced(term, old, new)).collect());
        }
    }
    lighter_cases(inputs, cases, suits)
}

/// The cases in which a part of `inputs` gives way to a form of two terms, each from within that
/// part or from `leaves`. So two steps that a fault needs can lose all that stands between them.
pub(super) fn regrouped_cases(
    signature: &Signature,
    inputs: &[Term],
    leaves: &[Term],
    suits: impl Fn(&[Term]) -> bool,
) -> Vec<Vec<Term>> {
    let sorts = &signature.sorts;
    let leaves = Vec::from_iter(leaves.iter().filter(|leaf| !is_arbitrary(leaf)));
    let mut cases = Vec::new();
    for old in inputs.iter().flat_map(Term::subterms).unique().filter(|part| part.size() > 3) {
        let pieces = Vec::from_iter(old.subterms().skip(1).chain(leaves.iter().copied()).unique());
        for form in sorts.all_forms().iter().filter(|form| form.args.len() == 2) {
            let fitting =
                |place: usize| pieces.iter().filter(move |piece| sorts.is(piece, form.args[place]));
            for (left, right) in fitting(0).cartesian_product(fitting(1)) {
                let new = Term::node(form.op, [(*left).clone(), (*right).clone()]);
                if new.size() < old.size()
                    && sorts.meet(sorts.proper_sorts(&new), sorts.proper_sorts(old))
                {
                    let new = signature.binders.laws.tidied(&new);
                    cases.push(inputs.iter().map(|term| replaced(term, old, &new)).collect());
                }
            }
        }
    }
    let mut cases = lighter_cases(inputs, cases, suits);
    // A fault that has come through the other edits needs most of what is left.
    cases.reverse();
    cases
}

/// Those of `cases` that weigh less than `inputs` and suit, with the lightest first.
fn lighter_cases(
    inputs: &[Term],
    mut cases: Vec<Vec<Term>>,
    suits: impl Fn(&[Term]) -> bool,
) -> Vec<Vec<Term>> {
    let mut seen = FxHashSet::default();
    let first_weight = weight(inputs);
    cases.retain(|case| {
        suits(case)
            && weight(case) < first_weight
            && case.iter().all(Term::has_sorted_maps)
            && seen.insert(case.clone())
    });
    cases.sort_by_cached_key(|case| weight(case));
    cases
}

/// What shrinking lessens: the nodes, then the names, and then the numbers other than 0 and 1.
fn weight(terms: &[Term]) -> [usize; 3] {
    let tests: [fn(&Term) -> bool; 3] = [|_| true, |part| part.as_var().is_some(), is_arbitrary];
    tests.map(|test| terms.iter().flat_map(Term::subterms).filter(|part| test(part)).count())
}

fn is_arbitrary(term: &Term) -> bool {
    term.as_int().is_some_and(|n| n != 0.into() && n != 1.into())
        || term.as_store().is_some_and(|store| !store.is_empty())
}

/// The terms that are `term` with one part replaced by a subterm of that part, or by one of
/// `leaves`.
fn edits(term: &Term, leaves: &[Term]) -> Vec<Term> {
    let mut all: Vec<Term> = term.subterms().skip(1).cloned().collect();
    all.extend(leaves.iter().filter(|leaf| leaf.size() < term.size()).cloned());
    for (arg, index) in term.args().iter().zip(0..) {
        all.extend(edits(arg, leaves).into_iter().map(|new| term.replaced(&[index], new)));
    }
    all
}

/// Returns `term` with `new` wherever `old` stands, with no regard to binders.
pub(super) fn replaced(term: &Term, old: &Term, new: &Term) -> Term {
    if term == old { new.clone() } else { term.map_args(|_, arg| replaced(arg, old, new)) }
}
