//! This module gives the functions that are compiled as rules their equations over the
//! metalanguage, so that `denote` can unfold them too.

use super::functions::{Condition, Equation, Evaluation, SemanticFunction, is_pattern};
use crate::model::{CallHead, Name, Op, Premise, Schema, Term};
use crate::rules::language::{Rules, Strategy, System};
use crate::syntax::metalanguage::FunctionForm;
use std::rc::Rc;

pub fn first_order_functions(rules: &Rules) -> Vec<SemanticFunction> {
    let systems = rules.sections().filter(|system| system.strategy == Strategy::FirstFit);
    systems.filter_map(|system| function(rules, system)).collect()
}

fn function(rules: &Rules, system: &System) -> Option<SemanticFunction> {
    let relation = system.relation;
    let (index, _) = rules.syntax.relations.iter().find(|(_, other)| *other == relation)?;
    // The form of a call comes just after that of its equation.
    let call = &rules.syntax.mixfix.syntax.forms[index + 1];
    let head = CallHead::Form(rules.syntax.mixfix.op(call));
    let parameters = Vec::from_iter(call.places().map(Some));
    let equations = system.rules.iter().map(|rule| {
        let needs_search = !rule.renamings.is_empty() || rule.families.is_some();
        if needs_search { None } else { searchless(rules, head, &rule.schema).map(Rc::new) }
    });
    let equations: Option<Vec<_>> = equations.collect();
    Some(SemanticFunction {
        name: relation.name().into(),
        form: FunctionForm { head, enclosed: parameters.len(), parameters },
        evaluation: match equations {
            Some(_) => Evaluation::Either(relation),
            None => Evaluation::Search(relation),
        },
        equations: equations.unwrap_or_default(),
    })
}

impl Equation {
    /// The equation that `schema` is, without its side conditions. Its calls have this `head`.
    pub fn of_schema(rules: &Rules, head: CallHead, schema: &Schema) -> Option<Equation> {
        let layout = rules.notation.layout(schema.conclusion.relation)?;
        let places = layout.places.iter().map(|place| schema.conclusion.at(*place).cloned());
        let mut parts: Vec<_> = places.collect::<Option<_>>()?;
        let right = parts.pop()?;
        Some(Equation {
            name: schema.name.clone(),
            left: head.call(parts),
            right,
            conditions: Vec::new(),
        })
    }
}

/// The equation that `schema` is, if matching and calculating are enough to apply it.
fn searchless(rules: &Rules, head: CallHead, schema: &Schema) -> Option<Equation> {
    let mut equation = Equation::of_schema(rules, head, schema)?;
    let laws = &rules.syntax.mixfix.laws;
    let can_match =
        |term: &Term| is_pattern(term) && term.subterms().all(|part| laws.of(part).is_none());
    let is_closed = |term: &Term, bound: &[Name]| {
        !term.is_open() && term.free_metavariables().iter().all(|name| bound.contains(name))
    };
    let mut bound = equation.left.free_metavariables();
    for premise in &schema.premises {
        let Premise::Condition(condition) = premise else { return None };
        let (op, [left, right]) = condition.view()? else { return None };
        let test = Op::test_of(op.comparison()?);
        let (pattern, value) = if is_closed(left, &bound) { (right, left) } else { (left, right) };
        if is_closed(condition, &bound) {
            equation.conditions.push(Condition::Holds(Term::node(test, condition.args().to_vec())));
        } else if op == Op::EQ && can_match(pattern) && is_closed(value, &bound) {
            bound.extend(pattern.free_metavariables());
            equation.conditions.push(Condition::Matches(pattern.clone(), value.clone()));
        } else {
            return None;
        }
    }
    let is_plain = equation.left.args().iter().all(can_match) && is_closed(&equation.right, &bound);
    is_plain.then_some(equation)
}
