//! This module finds the first recursion of a program, with the arguments that it first gets.
//!
//! A recursion is a `fix`, or an equation that has its own left side on its right. Such an equation
//! defines a least fixed point too: `C⟦w⟧σ = … C⟦w⟧ …` stands for `C⟦w⟧ = fix (λφ. λσ. … φ …)`.

use super::matching::matches;
use super::meaning::Meaning;
use super::unfold::Unfolder;
use crate::model::{Name, Op, Term, Valuation, limits};
use crate::rules::Rules;
use crate::rules::semantics::Equation;

/// A functional whose fixed point is applied to some arguments.
pub struct Recursion {
    pub functional: Term,
    pub arguments: Vec<Term>,
}

/// The first part of the program whose equation is recursive.
pub fn first_loop(meaning: &Meaning) -> Option<&Term> {
    let rules = &*meaning.rules;
    let equations = rules.semantics.functions.iter().flat_map(|function| {
        function
            .equations
            .iter()
            .filter(|equation| is_recursive(rules, equation))
            .map(move |equation| (function, equation))
    });
    let equations = Vec::from_iter(equations);
    meaning.program.subterms().find(|part| {
        equations.iter().any(|(function, equation)| {
            let pattern =
                equation.parameters().first().copied().filter(|pattern| pattern.op().is_some());
            let known = function.form.parameters.first().copied().flatten();
            pattern.is_some_and(|pattern| {
                matches(rules, pattern, part, known.as_slice(), &mut Valuation::new())
            })
        })
    })
}

/// Whether the right side of `equation` has a `fix`, a call of a function that has one, or the
/// phrase of its left side.
fn is_recursive(rules: &Rules, equation: &Equation) -> bool {
    let has_fix = |term: &Term| term.subterms().any(|part| part.op() == Some(Op::FIX));
    let phrase = equation.parameters().first().copied();
    let is_helper_with_fix = |part: &Term| {
        part.op() == Some(Op::CALL)
            && rules.semantics.called(part).is_some_and(|(function, _)| {
                function.equations.iter().any(|other| has_fix(&other.right))
            })
    };
    has_fix(&equation.right)
        || equation.right.subterms().any(|part| Some(part) == phrase || is_helper_with_fix(part))
}

impl Recursion {
    /// Unfolds `expression` until it comes to a recursion, which is that of `the_loop` if there is
    /// one. On the way, a conditional takes the branch that has the loop, and a command that has no
    /// result changes nothing.
    pub fn reached(
        unfolder: Unfolder,
        expression: &Term,
        the_loop: Option<&Term>,
    ) -> Option<Recursion> {
        let has_loop = |term: &Term| {
            the_loop.is_none_or(|the_loop| term.subterms().any(|part| part == the_loop))
        };
        let mut expression = expression.clone();
        let mut is_inside = the_loop.is_none();
        for _ in 0..limits::EQUATIONS {
            let place = unfolder.next_redex(&expression)?;
            let ancestors = Vec::from_iter(
                (0..=place.len()).filter_map(|depth| expression.at(&place[..depth])),
            );
            let redex = *ancestors.last()?;
            if is_inside && let Some((Op::FIX, [functional])) = redex.view() {
                let is_applied = |depth: &usize| {
                    place[*depth] == 0 && ancestors[*depth].as_application().is_some()
                };
                let outermost =
                    (0..place.len()).rev().take_while(is_applied).last().unwrap_or(place.len());
                let values = ancestors[outermost]
                    .spine()
                    .1
                    .into_iter()
                    .map(|argument| unfolder.0.value(argument).ok());
                return Some(Recursion {
                    functional: functional.clone(),
                    arguments: values.collect::<Option<_>>()?,
                });
            } else if let Some((_, arguments)) = unfolder.0.rules.semantics.called(redex)
                && the_loop.is_none_or(|the_loop| arguments.first() == Some(&the_loop))
            {
                is_inside = true;
                if let Some(recursion) = Recursion::of_equation(unfolder, redex) {
                    return Some(recursion);
                }
            }
            let shortcut = ancestors.iter().enumerate().find_map(|(depth, term)| {
                let result = match term.view()? {
                    _ if is_inside => return None,
                    (Op::CONDITIONAL, [_, yes, no]) => {
                        [yes, no].into_iter().find(|branch| has_loop(branch))?.clone()
                    }
                    _ if has_loop(term) => return None,
                    _ => unfolder.0.value(term).ok().or_else(|| last_store(term))?,
                };
                Some(expression.replaced(&place[..depth], result))
            });
            expression = match shortcut {
                Some(shorter) => shorter,
                None => unfolder.step(&expression)?.expression,
            };
        }
        None
    }

    /// The recursion of the equation for `call`, if the call's own head comes up again in it.
    fn of_equation(unfolder: Unfolder, call: &Term) -> Option<Recursion> {
        let (function, arguments) = unfolder.0.rules.semantics.called(call)?;
        let (equation, values) = unfolder.0.equation(function, &arguments)?;
        let parameters = equation.parameters();
        let (phrase, later) = parameters.split_first()?;
        let itself = Term::meta("φ");
        let body = with_calls_named(unfolder, &equation.right, &equation.left, phrase, &itself);
        if !equation.conditions.is_empty() || !body.free_metavariables().contains(&Name::new("φ"))
        {
            return None;
        }
        let abstracted = |body, pattern: &Term| Term::node(Op::LAMBDA, [pattern.clone(), body]);
        let functional =
            [&itself].into_iter().chain(later.iter().copied()).rev().fold(body, abstracted);
        let arguments = arguments[1..].iter().copied().cloned().collect();
        Some(Recursion { functional: functional.instantiated(&values), arguments })
    }
}

/// `term`, with `itself` in the place of each call of the function of `left` on `phrase`. A call on
/// a phrase that the equation builds round that one is unfolded first.
fn with_calls_named(
    unfolder: Unfolder,
    term: &Term,
    left: &Term,
    phrase: &Term,
    itself: &Term,
) -> Term {
    let named = |term: &Term| with_calls_named(unfolder, term, left, phrase, itself);
    let semantics = &unfolder.0.rules.semantics;
    let head = |call: &Term| Some(call.spine().0.as_call()?.0);
    if let Some((function, arguments)) = semantics.called(term)
        && let [first, later @ ..] = &arguments[..]
    {
        if *first == phrase && head(term) == head(left) {
            let apply =
                |function, argument: &&Term| Term::node(Op::LOOKUP, [function, named(argument)]);
            return later.iter().fold(itself.clone(), apply);
        }
        let is_built = first.op().is_some()
            && (first.args().is_empty()
                || first.args().iter().any(|arg| arg.subterms().any(|part| part == phrase)));
        if is_built
            && let Some((equation, values)) = unfolder.0.equation(function, &arguments)
            && equation.parameters()[0].op().is_some()
            && equation
                .right
                .subterms()
                .all(|part| part.op() != Some(Op::MEANING) || part.args()[1].as_meta().is_some())
        {
            let unused = arguments[equation.parameters().len()..].iter().copied().cloned();
            let is_taken = |name| {
                term.free_metavariables().contains(&name)
                    && !values.iter().any(|(other, _)| *other == name)
            };
            return named(
                &equation
                    .right
                    .with_binders_apart(&is_taken)
                    .instantiated(&values)
                    .applied_to(unused),
            );
        }
    }
    term.map_args(|_, arg| named(arg))
}

/// The store that `term` is about: the last argument of a call, or what it updates.
fn last_store(term: &Term) -> Option<Term> {
    let store = match term.view()? {
        (Op::APPLIED, [_, store]) | (Op::UPDATE | Op::OUTPUT, [store, ..]) => store,
        _ => return None,
    };
    store.is_store().then(|| store.clone())
}
