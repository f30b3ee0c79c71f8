//! A [`Triple`] is a command with its assertions. Making one checks that each assertion is a
//! formula and each variant a number, and works out whether termination is claimed.

use super::category::SyntacticCategory;
use super::invariants::{Loop, attach_loop_annotations};
use crate::denotation::Meaning;
use crate::engine::EngineSearch;
use crate::model::Judgement;
use crate::model::{Binders, Diagnostic, Name, Op, Source, Span, Store, Term, deep};
use crate::rules::Rules;
use crate::rules::builtin;
use crate::syntax::Charset;
use crate::syntax::{Correctness, Grammar, Program, Reading};
use crate::validity::AssertionEvaluator;
use std::sync::Arc;

/// `{pre} command {post}`
#[derive(Clone)]
pub struct Triple {
    pub source: Arc<Source>,
    pub pre: Term,
    pub post: Term,
    /// The command with no annotations.
    pub command: Term,
    /// The command with its invariants and other assertions.
    pub annotated: Term,
    pub termination: Termination,
    /// Whether it is written `[P] c [Q]`, which insists that the program ends.
    pub claim: Correctness,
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
    /// The triple that `program` is, or `None` if it has no precondition and postcondition.
    pub fn of(program: &Program) -> Option<Result<Triple, Diagnostic>> {
        let contract = program.contract.clone()?;
        let source = program.source.clone();
        let triple = || {
            require_command(program)?;
            let annotated = attach_loop_annotations(&program.annotated, &source)?;
            let termination = termination(&annotated, contract.correctness, &source)?;
            let triple = Triple {
                source,
                pre: contract.pre,
                post: contract.post,
                command: program.term.clone(),
                annotated,
                termination,
                claim: contract.correctness,
            };
            triple.check_assertions().map(|()| triple)
        };
        Some(triple())
    }

    /// The triple as a goal of each judgement of `logic` that can prove it. A proof that the
    /// program ends does for a triple that does not claim so.
    pub fn goals(&self, logic: &Rules) -> Result<Vec<Judgement>, Diagnostic> {
        let mut relations = Vec::from_iter(logic.triples());
        relations.retain(|(_, correctness)| {
            *correctness == Correctness::Total || self.claim == Correctness::Partial
        });
        relations.sort_by_key(|(_, correctness)| *correctness != self.termination.correctness());
        if relations.is_empty() {
            let form = if self.claim == Correctness::Total { "[P] c [Q]" } else { "{P} c {Q}" };
            let message = format!("{} has no judgement of the form `{form}`", logic.name);
            return Err(
                Diagnostic::new(message).hint("`premise rules imp --source` has one to start from")
            );
        }
        let goal = |(relation, _)| {
            let parts = [&self.pre, &self.command, &self.post].map(Term::clone);
            let goal = logic.triple(relation, parts).expect("a triple has a form");
            // The file may have forms of its own for assertions, so they are read by its grammar.
            let text = logic.printer(Charset::Unicode).judgement(&goal, [None; 2]).to_string();
            let is_sorted =
                goal.parts().into_iter().all(|part| logic.signature.sorts.is_sorted(part));
            let read = || {
                logic
                    .read_program(&Source::new(&self.source.name, text), "")
                    .map(|readings| readings.goal)
            };
            Ok(if is_sorted { goal } else { read()?.unwrap_or(goal) })
        };
        relations.into_iter().map(goal).collect()
    }

    /// Parses a triple again, for a thread that has only its text.
    pub fn read(source: &Arc<Source>) -> Option<Triple> {
        let accept = |program| require_command(&program).map(|()| program);
        Triple::of(&Reading::PLAIN.triple(source, &accept).ok()?)?.ok()
    }

    /// Whether [`Triple::read`] gives this triple. The rules and the first store under which it was
    /// loaded may have made its words mean something else.
    pub fn reads_back(&self) -> bool {
        Triple::read(&self.source).is_some_and(|read| {
            [&read.pre, &read.annotated, &read.post] == [&self.pre, &self.annotated, &self.post]
        })
    }

    fn check_assertions(&self) -> Result<(), Diagnostic> {
        let inner = self.annotated.subterms().filter_map(|term| match term.view()? {
            (Op::INVARIANT | Op::ASSERTED, [assertion, _]) | (Op::CONCLUDED, [_, assertion]) => {
                Some((assertion, SyntacticCategory::Boolean))
            }
            (Op::VARIANT, [variant, _]) => Some((variant, SyntacticCategory::Arithmetic)),
            _ => None,
        });
        let outer =
            [&self.pre, &self.post].map(|assertion| (assertion, SyntacticCategory::Boolean));
        outer.into_iter().chain(inner).try_for_each(|(term, wanted)| self.check(term, wanted))
    }

    /// Each loop's place in the source, and its invariant.
    pub fn invariants(&self) -> impl Iterator<Item = (Span, &Term)> {
        Loop::all(&self.annotated)
            .filter_map(|the_loop| Some((the_loop.bare.span(), the_loop.invariant?)))
    }

    /// Whether an assertion holds in a store. `None` if evaluation cannot tell.
    pub fn holds(assertion: &Term, store: &Store) -> Option<bool> {
        AssertionEvaluator::new(&[], 1_100_000).truth(assertion, store)
    }

    /// The free variables of the command and of its assertions, in alphabetical order.
    pub fn variables(&self) -> Vec<Name> {
        variables_of([&self.pre, &self.annotated, &self.post])
    }

    /// Fails unless `term` is in the assertion language, and is of the `wanted` category.
    fn check(&self, term: &Term, wanted: SyntacticCategory) -> Result<(), Diagnostic> {
        use SyntacticCategory::{Arithmetic as A, Boolean as B};
        let (found, parts): (_, &[_]) = match term.op() {
            None => (if matches!(term, Term::Bool(..)) { B } else { A }, &[]),
            Some(
                Op::NEG | Op::FACT | Op::SUM | Op::POWER | Op::MIN | Op::MAX | Op::ABS | Op::GCD,
            ) => (A, &[A; 4]),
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
                    "assertions have comparisons, !, &&, ||, ==>, forall, exists, \
                     ^, min, max, abs, gcd, sum and fact",
                ));
            }
        };
        match (found == wanted, wanted) {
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

/// Whether the proof of `c` is to show termination. Under total `correctness`, a loop with no
/// variant is an error, unless it is a `for`.
fn termination(
    c: &Term,
    correctness: Correctness,
    source: &Arc<Source>,
) -> Result<Termination, Diagnostic> {
    let without_variant = Loop::all(c)
        .find(|the_loop| the_loop.variant.is_none() && the_loop.bare.op() != Some(Op::FOR));
    match (without_variant.map(|the_loop| the_loop.bare.span()), correctness) {
        (Some(at), Correctness::Total) => {
            let hint = "add `variant e`, where e is at least 0 and falls in every turn";
            Err(source.error(at, "this loop has no variant").hint(hint))
        }
        (_, Correctness::Partial) if Loop::all(c).all(|the_loop| the_loop.variant.is_none()) => {
            Ok(Termination::Unclaimed)
        }
        (Some(at), _) => Ok(Termination::OpenAt(source.line(at.start()))),
        (None, _) => Ok(Termination::Claimed),
    }
}

/// Fails unless `program` is a command of While.
pub fn require_command(program: &Program) -> Result<(), Diagnostic> {
    Meaning::of(&builtin::usual(Grammar::Shared), &EngineSearch, program, None)?;
    match SyntacticCategory::of(&program.term) {
        Some(SyntacticCategory::Command) => Ok(()),
        _ => Err(program
            .source
            .error(program.term.span(), "expected a command, but this is an expression")
            .hint("assign it to a variable: `x := …`")),
    }
}

/// The free variables of `terms`, in alphabetical order.
pub fn variables_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Name> {
    let mut names: Vec<_> =
        terms.into_iter().flat_map(|term| Binders::built_in().free_variables(term)).collect();
    names.sort();
    names.dedup();
    names
}
