//! A program with its assertions, checked to make sense.

use super::assertion::Evaluator;
use crate::denotation::{Category, Fuel, Phrase};
use crate::model::{Binders, Diagnostic, Name, Op, Source, Span, Store, Term, Unset, deep};
use crate::syntax::{Grammar, Program};
use std::sync::Arc;

/// `{pre} command {post}`
#[derive(Clone)]
pub struct Triple {
    pub source: Arc<Source>,
    pub pre: Term,
    pub post: Term,
    pub command: Term,
    /// The command with its invariants and other assertions.
    pub annotated: Term,
}

impl Triple {
    /// `None` for a program with no assertions around it.
    pub fn of(program: &Program) -> Option<Result<Triple, Diagnostic>> {
        let contract = program.contract.clone()?;
        let (source, command, annotated) =
            (program.source.clone(), program.term.clone(), program.annotated.clone());
        let triple = Triple { source, pre: contract.pre, post: contract.post, command, annotated };
        let check = || {
            require_command(program)?;
            let inner = triple.annotated.subterms().filter_map(|term| match term.view()? {
                (Op::ANNOTATED, [_, assertion, _])
                | (Op::ASSERTED, [assertion, _])
                | (Op::CONCLUDED, [_, assertion]) => Some(assertion),
                _ => None,
            });
            let mut assertions = [&triple.pre, &triple.post].into_iter().chain(inner);
            assertions.try_for_each(|assertion| triple.check(assertion, Category::Boolean))
        };
        Some(check().map(|()| triple))
    }

    /// Each loop's place in the source, and its invariant.
    pub fn invariants(&self) -> impl Iterator<Item = (Span, &Term)> {
        let loops = self.annotated.subterms().filter(|term| term.op() == Some(Op::ANNOTATED));
        loops.map(|term| (term.span(), &term.args()[1]))
    }

    /// Whether an assertion holds in a store. `None` if evaluation cannot tell.
    pub fn holds(assertion: &Term, store: &Store) -> Option<bool> {
        Evaluator::new(&[], Fuel::new(Some(100_000))).truth(assertion, store)
    }

    /// In alphabetical order.
    pub fn variables(&self) -> Vec<Name> {
        variables_of([&self.pre, &self.annotated, &self.post])
    }

    fn check(&self, term: &Term, wanted: Category) -> Result<(), Diagnostic> {
        use Category::{Arithmetic as A, Boolean as B};
        let (own, parts): (_, &[_]) = match term.op() {
            None => (if matches!(term, Term::Bool(..)) { B } else { A }, &[]),
            Some(Op::NEG | Op::FACT | Op::SUM) => (A, &[A; 4]),
            Some(op) if op.is_arithmetic() => (A, &[A; 2]),
            Some(op) if op.is_comparison() => (B, &[A; 2]),
            Some(Op::NOT | Op::AND | Op::OR | Op::IMPLIES) => (B, &[B; 2]),
            Some(Op::FORALL | Op::EXISTS) => (B, &[A, B]),
            Some(op) => {
                let error = self.source.error(
                    term.span(),
                    format!("{} cannot stand in an assertion", op.description()),
                );
                return Err(error.hint(
                    "assertions have comparisons, !, &&, ||, ==>, forall, exists, sum and fact",
                ));
            }
        };
        match (own == wanted, wanted) {
            (true, _) => term
                .args()
                .iter()
                .zip(parts)
                .try_for_each(|(arg, part)| deep(|| self.check(arg, *part))),
            (_, B) => Err(self
                .source
                .error(term.span(), "expected an assertion here, but this is a number")
                .hint("compare it with something: `x != 0`")),
            _ => Err(self
                .source
                .error(term.span(), "expected a number here, but this is an assertion")
                .hint("join assertions with && or ==>")),
        }
    }
}

pub fn require_command(program: &Program) -> Result<(), Diagnostic> {
    match Phrase::of(program, Grammar::Shared, Unset::Stuck)?.category {
        Category::Command => Ok(()),
        _ => Err(program
            .source
            .error(program.term.span(), "expected a command, but this is an expression")
            .hint("assign it to a variable: `x := …`")),
    }
}

/// The free variables, in alphabetical order.
pub fn variables_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Name> {
    let mut names: Vec<_> =
        terms.into_iter().flat_map(|term| Binders::classic().free_variables(term)).collect();
    names.sort();
    names.dedup();
    names
}
