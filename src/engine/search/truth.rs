//! This module decides a side condition that is written with terms and belongs to no rule.

use super::{Cause, Inferrer};
use crate::engine::unknowns::{Substitution, Unifier};
use crate::model::{Comparison, Op, Term, Undefined, deep};
use crate::rules::{Membership, Operation, OperationTable, derivability, negated};
use crate::syntax::declared::HeadMeaning;

impl Inferrer<'_> {
    /// Whether `condition` holds, or `None` if a limit or an unknown keeps that from being told.
    pub fn is_true(&self, condition: &Term) -> Option<bool> {
        let mut known = Substitution::default();
        let holds =
            Evaluator { unifier: self.unifier(&mut known), vocabulary: self.rules().vocabulary() }
                .test(condition);
        let is_at_limit = matches!(holds, Err(Cause::Undefined(Undefined::Limit(_))))
            || self.inference_context().exceeded.take().is_some();
        (known.waiting().is_empty() && !is_at_limit).then_some(holds.is_ok())
    }
}

struct Evaluator<'a, 'r> {
    unifier: Unifier<'a, 'r>,
    vocabulary: OperationTable<'a>,
}

impl Evaluator<'_, '_> {
    fn test(&mut self, condition: &Term) -> Result<(), Cause> {
        if let Some(judgement) = negated(condition) {
            let refute = Operation::Refute(derivability(judgement));
            return self.apply(&refute, [judgement, judgement]).map(drop);
        } else if let Some(truth) = self.vocabulary.truth_value(condition) {
            let truth = self.value(&truth)?;
            return if truth.as_truth() == Some(true) { Ok(()) } else { Err(Cause::False) };
        }
        if let Some(HeadMeaning::CompareSets(_)) = self.vocabulary.syntax.mixfix.meaning(condition)
        {
            let (operation, operands) =
                self.vocabulary.operation(condition, None).ok().flatten().ok_or(Cause::False)?;
            return self.apply(&operation, &operands).map(drop);
        }
        let [left, right] = condition.args() else { return Err(Cause::False) };
        let comparison = condition.op().and_then(Op::comparison);
        let meaning = self.vocabulary.syntax.mixfix.meaning(condition);
        let (operation, others) = match (comparison, meaning) {
            (Some(Comparison::Equal), _) => (Operation::Unify, std::slice::from_ref(right)),
            (Some(comparison), _) => (Operation::Test(comparison), std::slice::from_ref(right)),
            (_, Some(HeadMeaning::Member | HeadMeaning::NotMember)) => {
                let (collection, sets) = self.vocabulary.collection(right);
                let membership = if meaning == Some(&HeadMeaning::Member) {
                    Membership::In
                } else {
                    Membership::NotIn
                };
                (Operation::Has(collection, membership), sets)
            }
            _ => return Err(Cause::False),
        };
        self.apply(&operation, [left].into_iter().chain(others)).map(drop)
    }

    fn value(&mut self, term: &Term) -> Result<Term, Cause> {
        match self.vocabulary.operation(term, None).or(Err(Cause::False))? {
            Some((operation, operands)) => self.apply(&operation, &operands)?.ok_or(Cause::False),
            None => term.try_map_args(|_, arg| deep(|| self.value(arg))),
        }
    }

    fn apply<'t>(
        &mut self,
        operation: &Operation,
        operands: impl IntoIterator<Item = &'t Term>,
    ) -> Result<Option<Term>, Cause> {
        let mut values = Vec::new();
        for operand in operands {
            // A map that is written out is put in order as it stands.
            values.push(match operation {
                Operation::Ordered => operand.clone(),
                _ => deep(|| self.value(operand))?,
            });
        }
        self.unifier.compute(operation, &values, || None)
    }
}
