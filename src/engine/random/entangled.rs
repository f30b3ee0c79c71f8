//! This module generates programs whose parts work on each other, by splicing small terms that
//! share one variable. It keeps the loops that have turned and then ended, and mutates those, as a
//! fuzzer that is guided by coverage does.
//!
//! ```text
//! while x < 2 do x := x + 1       has turned and ended, so it is kept
//! while x ≠ 3 do x := x + 1       is tried next, with another first value of x
//! ```

use super::generate::Generator;
use crate::model::{Derivation, Op, Sort, SortSet, Term, program_and_store};
use crate::rules::Rules;

/// A larger loop is not mutated.
const LARGEST_LOOP: u32 = 14;
/// One program in this many is new, once there are loops to mutate.
const PROGRAMS_PER_NEW_ONE: usize = 4;

/// The loops that have turned and then ended. They are grouped by their heads, so that the kind
/// which ends most easily does not crowd out the others.
#[derive(Default)]
pub(super) struct LoopCorpus(Vec<(Option<Op>, Vec<Term>)>);

impl LoopCorpus {
    /// Keeps `program` if its big step `tree` comes back to it.
    pub fn note(&mut self, program: &Term, tree: &Derivation) {
        let is_about_program =
            |node: &Derivation| program_and_store(node.conclusion.from.parts())[0] == Some(program);
        if program.size() > LARGEST_LOOP || !tree.nodes().skip(1).any(is_about_program) {
            return;
        }
        match self.0.iter_mut().find(|(head, _)| *head == program.op()) {
            Some((_, loops)) if loops.contains(program) => {}
            Some((_, loops)) => loops.push(program.clone()),
            None => self.0.push((program.op(), vec![program.clone()])),
        }
    }

    /// A program of `sort`: either one form around proven parts, or a mutation of a kept loop.
    pub fn program(&self, rules: &Rules, generator: &mut Generator, sort: SortSet) -> Option<Term> {
        if self.0.is_empty() || generator.below(PROGRAMS_PER_NEW_ONE) == 0 {
            return generator.around_proven(sort, 2);
        }
        let (_, loops) = &self.0[generator.below(self.0.len())];
        let kept = &loops[generator.below(loops.len())];
        if generator.below(3) > 0 {
            return mutated(rules, generator, kept);
        }
        let recast = recast(rules, generator, kept, sort)?;
        if generator.below(2) == 0 { Some(recast) } else { mutated(rules, generator, &recast) }
    }
}

/// Puts the parts of `term` into some form of `sort` that takes them. So a kind of loop whose rules
/// never let it turn and end still gets parts that work on each other.
fn recast(rules: &Rules, generator: &mut Generator, term: &Term, sort: SortSet) -> Option<Term> {
    let sorts = &rules.signature.sorts;
    let forms = sorts
        .all_forms()
        .iter()
        .filter(|form| form.args.len() == term.args().len() && sorts.meet(form.sorts, sort));
    let mut all = Vec::from_iter(forms.filter_map(|form| {
        let mut parts = term.args().to_vec();
        let part_of = |wanted: &Sort| {
            let place = parts.iter().position(|part| sorts.is(part, *wanted))?;
            Some(parts.remove(place))
        };
        Some(Term::node(form.op, form.args.iter().map(part_of).collect::<Option<Vec<_>>>()?))
    }));
    generator.shuffle(&mut all);
    all.pop()
}

/// Returns `term` with a new term in place of one of its proper parts.
fn mutated(rules: &Rules, generator: &mut Generator, term: &Term) -> Option<Term> {
    let sorts = &rules.signature.sorts;
    let place = generator.below(term.args().len());
    let old = term.args().get(place)?;
    let new = if !old.args().is_empty() && generator.below(2) == 0 {
        mutated(rules, generator, old)?
    } else {
        let sort = sorts.union(sorts.forms_like(term).map(|form| sorts.only(form.args[place])));
        let size = 1 + generator.below(3) as u32;
        generator.proven_term(sort).or_else(|| generator.term(sort, size))?
    };
    Some(term.replaced(&[place.try_into().ok()?], new))
}
