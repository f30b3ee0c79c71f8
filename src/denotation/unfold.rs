//! Works out a denotation as one does on paper: one equation at a time, innermost first.
//!
//! ```text
//!   A⟦x + 1⟧{x ↦ 2}
//! = A⟦x⟧{x ↦ 2} + A⟦1⟧{x ↦ 2}
//! = 2 + A⟦1⟧{x ↦ 2}
//! = 2 + 1
//! = 3
//! ```

use super::evaluator::Evaluator;
use super::matching::matches;
use crate::model::{Concrete, Name, Op, Path, Purpose, Term, Valuation, deep, variables};
use crate::rules::OperationTable;
use crate::rules::semantics::Equation;
use crate::syntax::declared::HeadMeaning;
use std::rc::Rc;

/// Rewrites expressions by the equations of one rule file.
#[derive(Clone, Copy)]
pub struct Unfolder<'a>(pub &'a Evaluator<'a, Concrete>);

/// One line of a calculation, `= expression`.
#[derive(Clone, Debug)]
pub struct UnfoldingStep {
    pub expression: Term,
    /// The path at which `expression` differs from the line before.
    pub place: Path,
    /// The subterm that the line before has at `place`.
    pub replaced: Term,
    pub by: UnfoldingJustification,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UnfoldingJustification {
    Equation(Rc<Equation>),
    /// A step of ordinary mathematics, with its name, such as `arithmetic`.
    Mathematics(&'static str),
}

impl UnfoldingJustification {
    pub fn name(&self) -> &str {
        match self {
            UnfoldingJustification::Equation(equation) => &equation.name,
            UnfoldingJustification::Mathematics(name) => name,
        }
    }
}

impl UnfoldingStep {
    /// The phrase whose equation was used, and the last thing that its meaning was applied to.
    pub fn phrase(&self) -> Option<(&Term, Option<&Term>)> {
        let (head, applied) = self.replaced.spine();
        match (&self.by, head.as_call()?) {
            (UnfoldingJustification::Equation(_), (_, [phrase, others @ ..])) => {
                Some((phrase, applied.last().copied().or(others.last())))
            }
            _ => None,
        }
    }
}

impl Unfolder<'_> {
    /// The line after `expression`. There is none after a value, or where an operation is
    /// undefined.
    pub fn step(self, expression: &Term) -> Option<UnfoldingStep> {
        let mut place = self.next_redex(expression)?;
        let replaced = expression.at(&place)?.clone();
        let (mut result, by) = self.contract(&replaced)?;
        // The value of a variable is looked up in the same line.
        if let UnfoldingJustification::Equation(equation) = &by
            && equation.right.args().iter().all(|arg| arg.as_meta().is_some())
            && self.name_of(&result) == "lookup"
        {
            result = self.0.value(&result).ok()?;
        }
        let mut expression = expression.replaced(&place, result);
        // Two lists side by side look as their join does, so joining them takes no line.
        while let Some(next) = self.next_redex(&expression)
            && let Some(join) = expression.at(&next)
            && let Some(HeadMeaning::Join(_)) = self.0.rules.syntax.mixfix.meaning(join)
        {
            expression = expression.replaced(&next, self.contract(join)?.0);
            if place.starts_with(&next) {
                place = next;
            }
        }
        Some(UnfoldingStep { expression, place, replaced, by })
    }

    /// The path to what is worked out next, or `None` if `expression` is a value.
    pub fn next_redex(self, expression: &Term) -> Option<Path> {
        let mut place = Path::new();
        self.finds_redex(expression, &mut place).then_some(place)
    }

    fn finds_redex(self, term: &Term, place: &mut Path) -> bool {
        let strict = strict_arguments(term);
        for (index, arg) in (0..=u8::MAX).zip(&term.args()[..strict.end]).skip(strict.start) {
            place.push(index);
            if arg.op().is_some() && deep(|| self.finds_redex(arg, place)) {
                return true;
            }
            place.pop();
        }
        // A primitive operation needs to see what a fixed point is.
        let forced =
            &term.args()[strict.start..forced_arguments(term).clamp(strict.start, strict.end)];
        if let Some(index) = forced.iter().position(|arg| arg.op() == Some(Op::FIX)) {
            place.push((strict.start + index) as u8);
            return true;
        }
        self.is_redex(term)
    }

    /// Whether `term` can be worked out further, once its strict arguments are values.
    pub fn is_redex(self, term: &Term) -> bool {
        if term.purpose() != Purpose::Computed {
            return term.op() == Some(Op::CONS) && term.args()[1].op() == Some(Op::LIST)
                || term.purpose() == Purpose::Join
                || term.purpose() == Purpose::Plug
                || term.purpose() == Purpose::Map && !term.has_sorted_maps();
        }
        let rules = self.0.rules;
        match (rules.semantics.called(term), term.op()) {
            (Some((function, arguments)), _) => arguments.len() >= function.arity(),
            // The `x ↦ n` of an update is a part of that operation, and none by itself.
            _ if rules.syntax.mixfix.meaning(term).is_some() => {
                let table = OperationTable { syntax: &rules.syntax, signature: &rules.signature };
                matches!(table.operation(term, None), Ok(Some(_)))
            }
            // An updated function is a value.
            (_, Some(Op::UPDATE)) => {
                self.0.value(term).ok().is_none_or(|value| value.op() != Some(Op::UPDATE))
            }
            _ => true,
        }
    }

    /// What `redex` equals, and why. `None` if it is undefined.
    pub fn contract(self, redex: &Term) -> Option<(Term, UnfoldingJustification)> {
        let primitives = self.0.primitives();
        if let Some((function, arguments)) = self.0.rules.semantics.called(redex) {
            let (equation, values) = self.0.equation(function, &arguments)?;
            let unused = arguments[equation.parameters().len()..].iter().copied().cloned();
            let right = instance(&equation.right, &values, redex).applied_to(unused);
            return Some((right, UnfoldingJustification::Equation(equation)));
        }
        let truth = |word| primitives.truth(word).ok();
        let (result, name) = match (redex.as_application(), redex.view()?) {
            (Some([function, argument]), _) => match function.view() {
                Some((Op::LAMBDA, [pattern, body])) => {
                    (self.bound(pattern, argument, body)?, "application")
                }
                Some((Op::IDENTITY, _)) => (argument.clone(), "identity"),
                Some((Op::COMPOSED, [after, before])) => (
                    after.clone().applied_to([before.clone().applied_to([argument.clone()])]),
                    "composition",
                ),
                _ => (self.0.value(redex).ok()?, "lookup"),
            },
            (_, (Op::FIX, [functional])) => match functional.view() {
                Some((Op::LAMBDA, [pattern, body])) => (self.bound(pattern, redex, body)?, "fix"),
                _ => (functional.clone().applied_to([redex.clone()]), "fix"),
            },
            (_, (Op::CONDITIONAL, [test, yes, no])) => {
                (if truth(test)? { yes } else { no }.clone(), "logic")
            }
            (_, (op @ (Op::BOTH | Op::EITHER), [left, right])) => {
                (if truth(left)? == (op == Op::BOTH) { right } else { left }.clone(), "logic")
            }
            (_, (Op::LET_IN, [pattern, value, body])) => {
                (self.bound(pattern, value, body)?, "substitution")
            }
            (_, (Op::DENOTED, [inner])) => {
                return self.step(inner).map(|step| (step.expression, step.by));
            }
            _ => (self.0.value(redex).ok()?, self.name_of(redex)),
        };
        Some((result, UnfoldingJustification::Mathematics(name)))
    }

    /// `body`, with the names of `pattern` bound to the parts of `value`.
    fn bound(self, pattern: &Term, value: &Term, body: &Term) -> Option<Term> {
        let mut values = Valuation::new();
        matches(self.0.rules, pattern, value, &[], &mut values).then(|| body.instantiated(&values))
    }

    /// What the primitive operation at the head of `redex` is called.
    fn name_of(self, redex: &Term) -> &'static str {
        match (redex.op(), self.0.rules.syntax.mixfix.meaning(redex)) {
            (Some(Op::LOOKUP | Op::APPLIED), _) if redex.args()[0].is_store() => "lookup",
            (_, Some(HeadMeaning::Lookup)) => "lookup",
            (Some(Op::UPDATE), _) | (_, Some(HeadMeaning::Update(..) | HeadMeaning::Map)) => {
                "update"
            }
            (Some(Op::SUBST), _) | (_, Some(HeadMeaning::Substitute | HeadMeaning::Plug)) => {
                "substitution"
            }
            (Some(Op::CONS), _) | (_, Some(HeadMeaning::Join(_))) => "lists",
            (Some(Op::OUTPUT), _) => "output",
            (Some(Op::NEXT | Op::REST), _) => "input",
            (Some(Op::NEGATION), _) => "logic",
            (_, None | Some(HeadMeaning::Truth(_))) => "arithmetic",
            _ => "calculation",
        }
    }
}

/// The `right` side of an equation for the `call`. None of its binders has the name of one of the
/// program's variables.
fn instance(right: &Term, values: &Valuation, call: &Term) -> Term {
    let has_binder =
        right.subterms().any(|part| matches!(part.op(), Some(Op::LAMBDA | Op::LET_IN)));
    if !has_binder {
        return right.instantiated(values);
    }
    let taken = variables(call);
    let is_taken = |name: Name| taken.iter().any(|other| other.as_str() == name.as_str());
    right.with_binders_apart(&is_taken).instantiated(values)
}

/// The indices of the arguments that are worked out before the operation is.
fn strict_arguments(term: &Term) -> std::ops::Range<usize> {
    match term.view() {
        Some((Op::LAMBDA, _)) => 0..0,
        Some((Op::CONDITIONAL | Op::BOTH | Op::EITHER, _)) => 0..1,
        Some((Op::LET_IN, _)) => 1..2,
        // σ'[x ↦ σ(x)] also carries over that x is unset.
        Some((Op::UPDATE, [_, key, value])) if is_lookup_of(value, key) => 0..1,
        _ => 0..term.args().len(),
    }
}

/// How many of the first arguments must be more than a `fix`.
fn forced_arguments(term: &Term) -> usize {
    match term.op() {
        Some(Op::APPLIED | Op::LOOKUP | Op::UPDATE | Op::CONDITIONAL) => 1,
        Some(op) if op.test().is_some() || op.arithmetic().is_some() => 2,
        _ => 0,
    }
}

/// Whether `term` looks `key` up in a store.
fn is_lookup_of(term: &Term, key: &Term) -> bool {
    matches!(term.view(), Some((Op::LOOKUP, [Term::Store(_), same])) if same == key)
}
