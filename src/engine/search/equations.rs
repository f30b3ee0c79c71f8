//! This module does for a semantic equation what only the search can: it calls a function that is
//! compiled as rules, and carries out the operations on lists, maps and sets.

use super::EvaluationOutcome;
use super::application::Denoting;
use crate::denotation::RuleSearch;
use crate::denotation::in_rule;
use crate::engine::cause::Cause;
use crate::engine::unknowns::{InferenceContext, Substitution, Unifier};
use crate::model::Domain;
use crate::model::{
    Concrete, Judgement, Name, Relation, Schema, Term, Undefined, Valuation, limits,
};
use crate::rules::Calculator;
use crate::rules::{Operation, Rules};
use std::rc::Rc;

pub struct EngineSearch;

impl RuleSearch for EngineSearch {
    fn compute(
        &self,
        rules: &Rules,
        operation: &Operation,
        operands: &[Term],
    ) -> Result<Term, Undefined> {
        let inference_context = &InferenceContext::new(rules, &Concrete);
        let mut known = Substitution::default();
        let mut unifier = Unifier { inference_context, known: &mut known, rule: "" };
        match unifier.compute(operation, operands, || None) {
            Ok(value) => value.map(|value| known.resolved(&value)).ok_or(Undefined::WrongKind),
            Err(Cause::Undefined(why)) => Err(why),
            Err(Cause::NoEquation(function)) => {
                Err(Undefined::NoEquation(Name::new(function.name())))
            }
            Err(Cause::Absent) => Err(operands
                .last()
                .and_then(Term::as_var)
                .map_or(Undefined::WrongKind, Undefined::Unset)),
            Err(_) => Err(Undefined::WrongKind),
        }
    }

    fn equation(
        &self,
        rules: &Rules,
        function: Relation,
        arguments: &[Term],
    ) -> Option<(Rc<Schema>, Valuation)> {
        let [from, _] =
            rules.notation.layout(function)?.sides(&[arguments, &[Term::Hole]].concat());
        let goal = rules.reopened(&Judgement { relation: function, from, to: None });
        let found = super::derive::derive_goal(rules, &goal, Some(limits::LOOP_TESTS_IN_RULE));
        if !matches!(found.outcome, EvaluationOutcome::Final) {
            return None;
        }
        let derivation = found.tree;

        let schema = derivation.rule.clone()?;
        let values = schema.metavariables.iter().zip(&derivation.bindings);
        let values =
            values.map(|(name, value)| Some((*name, value.clone()?))).collect::<Option<_>>()?;
        Some((schema, values))
    }
}

impl<D: Domain> Denoting for D {
    fn denote(
        calculator: &Calculator<D>,
        expression: &Term,
        operands: &[Term],
    ) -> Result<Term, Undefined> {
        in_rule(calculator, &EngineSearch, expression, operands)
    }
}
