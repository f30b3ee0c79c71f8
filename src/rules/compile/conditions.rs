//! This module lowers the side conditions of a rule: equations, comparisons, membership, freshness
//! and negated premises.

use super::lowering::{Lowering, Result};
use crate::model::{Comparison, Op, Premise, Term};
use crate::rules::operation::Membership;
use crate::rules::rule::Instruction;
use crate::rules::{
    Alternatives, Collection, Expression, Operation, Pattern, derivability, negated,
};
use crate::syntax::declared::HeadMeaning;

impl Lowering<'_> {
    pub(super) fn condition(&mut self, condition: &Term) -> Result<()> {
        self.is_demanding = true;
        if self.index_condition(condition)? {
            return Ok(());
        } else if let Some(judgement) = negated(condition) {
            return self.negation(condition, judgement);
        }
        if let Some(truth) = self.vocabulary.truth_value(condition) {
            let (operation, operands) = self.computation(&truth, None)?;
            self.push(Instruction::Compute(
                operation,
                operands,
                Some(Pattern::Leaf(Term::truth(true))),
            ));
            return Ok(());
        }
        let args = condition.args();
        let comparison = condition.op().and_then(|op| op.comparison());
        match (comparison, self.vocabulary.syntax.mixfix.meaning(condition)) {
            (Some(Comparison::Equal), _) => self.equation(&args[0], &args[1]),
            (Some(comparison), _) => {
                let operands = self.expressions(args)?;
                self.push(Instruction::Compute(Operation::Test(comparison), operands, None));
                Ok(())
            }
            (_, Some(HeadMeaning::CompareSets(_))) => {
                let (operation, operands) = self.computation(condition, None)?;
                self.push(Instruction::Compute(operation, operands, None));
                Ok(())
            }
            (_, Some(HeadMeaning::Fresh)) => self.freshness(&args[0]),
            (_, Some(HeadMeaning::Any)) => self.any(&args[0]),
            (_, Some(HeadMeaning::Member)) => self.membership(&args[0], Membership::In, &args[1]),
            _ => self.membership(&args[0], Membership::NotIn, &args[1]),
        }
    }

    /// Lowers `not J`. A metavariable that occurs nowhere else stands for anything at all.
    fn negation(&mut self, line: &Term, judgement: &Term) -> Result<()> {
        let lines = self.premises.iter().flat_map(Premise::parts).chain(self.conclusion.parts());
        let elsewhere: Vec<_> =
            lines.filter(|other| *other != line).flat_map(Term::metavariables).collect();
        let is_item = |part: &Term| self.is_family_bound(part).is_some();
        let local = judgement.metavariables().filter(|part| {
            !elsewhere.contains(part) && !is_item(part) && self.slot(part).is_none()
        });
        let local = Term::node(Op::LIST, local.cloned());
        self.any(&local)?;
        let lists = self.free_lists(line);
        let judgement_value = self.expression(judgement)?;
        let mut free = self.expressions(local.args())?.into_vec();
        free.extend(lists.into_iter().map(Expression::Slot));
        let operands = [judgement_value, Expression::Build(Op::LIST, free.into())].into();
        self.push(Instruction::Compute(Operation::Refute(derivability(judgement)), operands, None));
        // They stand for no one term, so a derivation shows them as they are written.
        for slot in self
            .rule
            .slots
            .iter_mut()
            .filter(|slot| slot.as_ref().is_some_and(|held| local.args().contains(held)))
        {
            *slot = None;
        }
        Ok(())
    }

    /// Lets the metavariables of `term` that are not bound stand for any values.
    pub(super) fn any(&mut self, term: &Term) -> Result<()> {
        let was_demanding = std::mem::replace(&mut self.is_demanding, false);
        let unbound = self.rule.unbound.len();
        self.expression(term)?;
        self.rule.unbound.truncate(unbound);
        self.is_demanding = was_demanding;
        Ok(())
    }

    /// Compiles `element ∈ set` or `element ∉ set`. Either may give `element` its value.
    fn membership(&mut self, element: &Term, membership: Membership, set: &Term) -> Result<()> {
        let (collection, sets) = self.vocabulary.collection(set);
        let operands = self.expressions(sets)?;
        if membership == Membership::NotIn {
            self.pick_fresh(element, operands.to_vec());
        } else if collection == Collection::Items || !self.is_bound(element) {
            self.choose(Alternatives::Members(collection), operands, std::slice::from_ref(element));
            return Ok(());
        }
        let operands = [self.expression(element)?].into_iter().chain(operands).collect();
        self.push(Instruction::Compute(Operation::Has(collection, membership), operands, None));
        Ok(())
    }

    /// Compiles `left = right`: one side is computed, and the other is matched against it.
    fn equation(&mut self, left: &Term, right: &Term) -> Result<()> {
        // A disjoint union is computed if it can be, and otherwise it splits the other side.
        let is_computed = |side: &Term| {
            self.vocabulary.is_computed(side)
                && (self.is_bound(side) || self.vocabulary.splitting(side).is_none())
        };
        let readiness = |side: &Term| (is_computed(side), self.is_bound(side));
        let (value, pattern) =
            if readiness(left) > readiness(right) { (left, right) } else { (right, left) };
        let (operation, operands) = self.computation(value, Some(pattern))?;
        let first_new_slot = self.rule.slots.len();
        let result = self.pattern(pattern);
        self.push(Instruction::Compute(operation, operands, Some(result)));
        self.add_renamings([pattern], first_new_slot);
        Ok(())
    }

    /// If `name` ranges over names or numbers and has no value by then, gives it one that none of
    /// the `avoided` terms has.
    pub(super) fn pick_fresh(&mut self, name: &Term, mut avoided: Vec<Expression>) {
        let Some(sort) = self.vocabulary.sort_of(name) else { return };
        let kind = self.vocabulary.signature.name_kind(sort);
        let sorts = &self.vocabulary.signature.sorts;
        let is_number = sorts.contains(sorts.of_integers(), sort) && sorts.heads(sort).len() == 1;
        if kind.is_none() && !is_number {
            return;
        }
        let is_given =
            self.conclusion.from.parts().flat_map(Term::metavariables).any(|given| given == name);
        let alternatives = match self.slot(name) {
            None if self.is_bound(name) => return,
            None => Alternatives::Fresh(kind),
            // Only a result can be bound and still have no value.
            Some(_) if is_given => return,
            Some(slot) => {
                avoided.insert(0, Expression::Slot(slot));
                Alternatives::FreshIfUnknown(kind)
            }
        };
        self.choose(alternatives, avoided.into(), std::slice::from_ref(name));
    }

    /// Compiles `x fresh`, which says that `x` is free in nothing that the goal gives.
    fn freshness(&mut self, name: &Term) -> Result<()> {
        let scopes = self.scopes_of(name);
        let given = self.conclusion.from.parts().flat_map(Term::metavariables);
        let slots = given
            .filter(|metavariable| *metavariable != name)
            .filter_map(|metavariable| self.slot(metavariable))
            .filter(|slot| !scopes.contains(slot));
        let given_families = self.families.iter().flat_map(|families| {
            let own = families.slots_in(name);
            let all = self.conclusion.from.parts().flat_map(|part| families.slots_in(part));
            all.filter(move |slot| !own.contains(slot))
        });
        let others: Vec<_> = slots.chain(given_families).map(Expression::Slot).collect();
        let is_new = !self.is_bound(name);
        self.pick_fresh(name, others.clone());
        if !is_new {
            let operands = [self.expression(name)?].into_iter().chain(others).collect();
            self.push(Instruction::Compute(
                Operation::Has(Collection::FreeNames, Membership::NotIn),
                operands,
                None,
            ));
        }
        Ok(())
    }

    /// The slots in which a binder of the goal binds `name`.
    fn scopes_of(&self, name: &Term) -> Vec<usize> {
        let binders = &self.vocabulary.signature.binders;
        let nodes = self.conclusion.from.parts().flat_map(Term::subterms).filter_map(Term::view);
        let scopes = nodes.flat_map(|(op, args)| {
            binders
                .of(op, args.len())
                .iter()
                .filter(|binder| args[binder.names] == *name)
                .map(|binder| &args[binder.scope])
        });
        scopes
            .flat_map(Term::metavariables)
            .filter(|metavariable| *metavariable != name)
            .filter_map(|metavariable| self.slot(metavariable))
            .collect()
    }
}
