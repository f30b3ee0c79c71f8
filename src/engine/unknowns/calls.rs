//! This module makes the searches that stand inside one line of a rule: for the value of a
//! function, and for a derivation that `not J` denies.

use super::context::CallCounts;
use super::unifier::NoResult;
use super::{Substitution, Unifier};
use crate::engine::Cause;
use crate::model::{Configuration, Limit, Relation, Side, Term, Undefined, deep, limits};

/// A call that is nested deeper, and takes an unknown apart, meets the limit on calls at once.
/// `f(S(n)) = S(f(n))` would go on doing so, and reach that limit only after a long time.
const DEEPEST_GUESS: u64 = 100;

impl Unifier<'_, '_> {
    /// Calls `function` on `operands`, and suspends if the value depends on their unknowns.
    pub(super) fn value_of(
        &mut self,
        function: Relation,
        operands: &[Term],
    ) -> Result<Term, NoResult> {
        let layout =
            self.inference_context.rules.notation.layout(function).expect("a function has a form");
        let operands: Vec<_> = operands
            .iter()
            .map(|operand| self.known.resolved(operand))
            .chain([Term::Hole])
            .collect();
        let [given, _] = layout.sides(&operands);
        if self.inference_context.calls.get().depth >= DEEPEST_GUESS
            && self.takes_unknown_apart(function, &given)
        {
            return Err(Undefined::Limit(Limit::CallDepth).into());
        }
        let undecided = self.inference_context.undecided.take();
        // A value is accepted only if it solves no unknown of the caller, so no suspended
        // constraint need be woken. Each suspended call would otherwise try all the others.
        let mut inner = self.known.clone();
        let suspended = inner.set_aside();
        let value = self.branch(&mut inner).call(function, &given.into());
        // Which equation is the first to fit must not depend on what an unknown turns out to be.
        let is_presumed = |known: &Substitution| {
            !known.waiting().is_empty()
                || operands.iter().any(|operand| known.resolved(operand) != *operand)
        };
        match (
            self.inference_context.undecided.replace(undecided),
            value.map_err(Undefined::Limit)?,
        ) {
            (Some(_), _) => Err(NoResult::Suspends),
            (None, Some((_, known))) if is_presumed(&known) => Err(NoResult::Suspends),
            (None, Some((Some(value), known))) => {
                *self.known = known;
                for constraint in suspended {
                    self.known.suspend(constraint);
                }
                Ok(value)
            }
            (None, _) => Err(NoResult::Fails(Cause::NoEquation(function))),
        }
    }

    /// Whether the first equation of `function` has a form where `given` has an unknown.
    fn takes_unknown_apart(&self, function: Relation, given: &Side) -> bool {
        let equations = self
            .inference_context
            .rules
            .system(function)
            .into_iter()
            .flat_map(|system| &system.rules);
        equations.take(1).any(|equation| {
            let mut places = equation.schema.conclusion.from.parts().zip(given.parts());
            places.any(|(pattern, operand)| {
                pattern.op().is_some() && matches!(operand, Term::Unknown(_))
            })
        })
    }

    /// Solves `goal` by the equations of `function`, within the limits on calls.
    pub fn call(
        &self,
        function: Relation,
        goal: &Configuration,
    ) -> Result<super::FunctionResult, Limit> {
        let CallCounts { total, depth } = self.inference_context.calls.get();
        let total = if depth == 0 { 1 } else { total + 1 };
        if total > limits::CALLS || depth >= limits::CALL_DEPTH {
            return Err(if depth >= limits::CALL_DEPTH { Limit::CallDepth } else { Limit::Calls });
        }
        self.inference_context.charge(1);
        self.inference_context.calls.set(CallCounts { total, depth: depth + 1 });
        let value = deep(|| {
            self.inference_context.domain.call(self.inference_context, self.known, function, goal)
        });
        self.inference_context
            .calls
            .set(CallCounts { depth, ..self.inference_context.calls.get() });
        value
    }

    /// Tells whether `operands[0]` has no derivation, whatever the unknowns of `operands[1]` are.
    /// If that depends on any other unknown, the answer waits for it.
    pub(super) fn is_underivable(
        &mut self,
        derivability: Relation,
        operands: &[Term],
    ) -> Result<bool, NoResult> {
        let judgement = self.known.resolved(&operands[0]);
        let local: Vec<_> =
            self.known.resolved(&operands[1]).unknowns().map(Term::Unknown).collect();
        let undecided = self.inference_context.undecided.take();
        let mut inner = self.known.clone();
        inner.set_aside();
        let found =
            self.branch(&mut inner).call(derivability, &Configuration::bare(judgement.clone()));
        let is_presumed = |known: &Substitution| {
            let mut others =
                judgement.unknowns().map(Term::Unknown).filter(|unknown| !local.contains(unknown));
            !known.waiting().is_empty() || others.any(|unknown| known.resolved(&unknown) != unknown)
        };
        match (
            self.inference_context.undecided.replace(undecided),
            found.map_err(Undefined::Limit)?,
        ) {
            (_, Some((_, known))) if !is_presumed(&known) => Ok(false),
            (None, None) => Ok(true),
            _ => Err(NoResult::Suspends),
        }
    }
}
