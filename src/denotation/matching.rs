//! This module finds the equation that applies to a call, by matching the terms as they are
//! written.

use super::evaluator::Evaluator;
use crate::model::{Concrete, Op, Sort, Term, Undefined, Valuation};
use crate::rules::Rules;
use crate::rules::semantics::{Condition, Equation, Evaluation, SemanticFunction};
use std::rc::Rc;

/// Tells whether `term` matches `pattern`, and adds what that binds to `values`. Every term at this
/// place has one of the `known` sorts.
pub fn matches(
    rules: &Rules,
    pattern: &Term,
    term: &Term,
    known: &[Sort],
    values: &mut Valuation,
) -> bool {
    match (pattern, pattern.view(), term.view()) {
        (Term::Meta(name, _), ..) => {
            let earlier = values.iter().find(|(other, _)| other == name && name.as_str() != "_");
            let fits = earlier
                .is_none_or(|(_, earlier)| rules.signature.binders.are_alike(earlier, term))
                && rules
                    .sort_to_test(pattern, known)
                    .is_none_or(|sort| rules.signature.sorts.is(term, sort));
            values.push((*name, term.clone()));
            fits
        }
        (_, Some((Op::CONS, [first, rest])), Some((Op::LIST, [item, later @ ..]))) => {
            matches(rules, first, item, &[], values)
                && matches(rules, rest, &Term::node(Op::LIST, later.to_vec()), &[], values)
        }
        (_, Some((op, patterns)), Some((other, args))) => {
            op == other
                && patterns.len() == args.len()
                && patterns.iter().zip(args).enumerate().all(|(index, (part, arg))| {
                    matches(rules, part, arg, &rules.sorts_at(pattern, index), values)
                })
        }
        _ => pattern == term,
    }
}

impl Evaluator<'_, Concrete> {
    /// The first equation of `function` that fits `arguments`, with the values of its names.
    pub(super) fn equation(
        &self,
        function: &SemanticFunction,
        arguments: &[&Term],
    ) -> Option<(Rc<Equation>, Valuation)> {
        if let Evaluation::Search(relation) = function.evaluation {
            let arguments = Vec::from_iter(arguments.iter().copied().cloned());
            let (schema, values) = self.search.equation(self.rules, relation, &arguments)?;
            return Some((
                Rc::new(Equation::of_schema(self.rules, function.form.head, &schema)?),
                values,
            ));
        }
        for equation in &function.equations {
            let mut values = Valuation::new();
            let parameters = equation.parameters();
            let mut places = parameters.iter().zip(arguments).zip(&function.form.parameters);
            if parameters.len() <= arguments.len()
                && places.all(|((pattern, term), known)| {
                    matches(self.rules, pattern, term, known.as_slice(), &mut values)
                })
                && self.conditions_hold(function, equation, &mut values)?
            {
                return Some((equation.clone(), values));
            }
        }
        None
    }

    /// Whether the side conditions of `equation` hold, or `None` if one has no end.
    fn conditions_hold(
        &self,
        function: &SemanticFunction,
        equation: &Equation,
        values: &mut Valuation,
    ) -> Option<bool> {
        let known = function.sorts_of_conditions(self.rules);
        for condition in &equation.conditions {
            let (pattern, expression) = match condition {
                Condition::Holds(test) => (&self.rules.semantics.vocabulary.truths[0], test),
                Condition::Matches(pattern, value) => (pattern, value),
            };
            match self.value(&expression.instantiated(values)) {
                Ok(value) if matches(self.rules, pattern, &value, known.as_slice(), values) => {}
                Err(Undefined::Bottom | Undefined::Limit(_)) => return None,
                _ => return Some(false),
            }
        }
        Some(true)
    }
}
