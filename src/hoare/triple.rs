//! A program with its assertions, checked to make sense.

use super::assertion::Evaluator;
use super::invariants::{Loop, settled};
use crate::denotation::{Category, Fuel, Phrase};
use crate::model::{Binders, Diagnostic, Name, Op, Source, Span, Store, Term, Unset, deep};
use crate::syntax::{Correctness, Grammar, Program, Reading};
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
    pub termination: Termination,
}

/// Whether the proof is to show that the program ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    Unclaimed,
    /// Some loops have a variant, and the one on this line has none.
    OpenAt(usize),
    Claimed,
}

impl Termination {
    pub fn correctness(self) -> Correctness {
        if self == Termination::Claimed { Correctness::Total } else { Correctness::Partial }
    }
}

impl Triple {
    /// `None` for a program with no assertions around it.
    pub fn of(program: &Program) -> Option<Result<Triple, Diagnostic>> {
        let contract = program.contract.clone()?;
        let (source, command) = (program.source.clone(), program.term.clone());
        let triple = || {
            require_command(program)?;
            let annotated = settled(&program.annotated, &source)?;
            let termination = termination(&annotated, contract.correctness, &source)?;
            let (pre, post) = (contract.pre, contract.post);
            let triple = Triple { source, pre, post, command, annotated, termination };
            triple.check_assertions().map(|()| triple)
        };
        Some(triple())
    }

    /// For a thread that has only the text of a triple that was read before.
    pub fn read(source: &Arc<Source>) -> Option<Triple> {
        let accept = |program| require_command(&program).map(|()| program);
        Triple::of(&Reading::PLAIN.triple(source, &accept).ok()?)?.ok()
    }

    /// Whether [`Triple::read`] gives this triple. Its rules, and the names in its first store, may
    /// have made its words mean something else.
    pub fn reads_back(&self) -> bool {
        Triple::read(&self.source).is_some_and(|read| {
            [&read.pre, &read.annotated, &read.post] == [&self.pre, &self.annotated, &self.post]
        })
    }

    fn check_assertions(&self) -> Result<(), Diagnostic> {
        let inner = self.annotated.subterms().filter_map(|term| match term.view()? {
            (Op::INVARIANT | Op::ASSERTED, [assertion, _]) | (Op::CONCLUDED, [_, assertion]) => {
                Some((assertion, Category::Boolean))
            }
            (Op::VARIANT, [variant, _]) => Some((variant, Category::Arithmetic)),
            _ => None,
        });
        let outer = [&self.pre, &self.post].map(|own| (own, Category::Boolean));
        outer.into_iter().chain(inner).try_for_each(|(term, wanted)| self.check(term, wanted))
    }

    /// Each loop's place in the source, and its invariant.
    pub fn invariants(&self) -> impl Iterator<Item = (Span, &Term)> {
        Loop::all(&self.annotated).filter_map(|own| Some((own.bare.span(), own.invariant?)))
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
                .hint("join assertions with && or ==>; a variant is a number")),
        }
    }
}

/// A `for` needs no variant.
fn termination(
    c: &Term,
    correctness: Correctness,
    source: &Arc<Source>,
) -> Result<Termination, Diagnostic> {
    let open = Loop::all(c).find(|own| own.variant.is_none() && own.bare.op() != Some(Op::FOR));
    match (open.map(|own| own.bare.span()), correctness) {
        (Some(at), Correctness::Total) => {
            let hint = "add `variant e`, where e is at least 0 and falls in every turn";
            Err(source.error(at, "this loop has no variant").hint(hint))
        }
        (_, Correctness::Partial) if Loop::all(c).all(|own| own.variant.is_none()) => {
            Ok(Termination::Unclaimed)
        }
        (Some(at), _) => Ok(Termination::OpenAt(source.line(at.start()))),
        (None, _) => Ok(Termination::Claimed),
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
