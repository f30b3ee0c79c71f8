//! The usual meanings of the built-in constructs are those that the bundled files give them. They
//! serve a file that states no equations, and whatever is built in for While, such as `prove`.

use super::evaluator::{Evaluator, RuleSearch, no_rules};
use super::outcome::NoDenotation;
use crate::model::{
    CallHead, Concrete, Domain, Limit, Name, Relation, Schema, Store, Term, Undefined, Unset,
    Valuation, limits,
};
use crate::rules::semantics::Authorship;
use crate::rules::{Calculator, Operation, Rules, builtin};
use crate::syntax::Grammar;
use std::rc::Rc;

/// The search for equations that need none.
struct NoSearch;

impl RuleSearch for NoSearch {
    fn compute(&self, _: &Rules, _: &Operation, _: &[Term]) -> Result<Term, Undefined> {
        Err(Undefined::WrongKind)
    }

    fn equation(&self, _: &Rules, _: Relation, _: &[Term]) -> Option<(Rc<Schema>, Valuation)> {
        None
    }
}

/// C⟦c⟧σ, within `most` turns of loops.
pub fn command(c: &Term, store: &Store, unset: Unset, most: u64) -> Result<Store, NoDenotation> {
    value("C", c, store, unset, most)?.as_store().cloned().ok_or(Undefined::WrongKind.into())
}

/// B⟦b⟧σ
pub fn boolean(b: &Term, store: &Store, unset: Unset) -> Result<bool, Undefined> {
    value("B", b, store, unset, 0)?.as_truth().ok_or(Undefined::WrongKind)
}

/// The value of the semantic `function` of While for `phrase` and `store`.
pub fn value(
    function: &str,
    phrase: &Term,
    store: &Store,
    unset: Unset,
    most: u64,
) -> Result<Term, Undefined> {
    let rules = builtin::usual(Grammar::Shared);
    let calculator = Calculator::new(&rules, &Concrete, unset, no_rules);
    let call = CallHead::Bracketed(Name::new(function))
        .call([Term::meta("c")])
        .applied_to([Term::meta("σ")]);
    let evaluator = Evaluator::new(&rules, &calculator, &NoSearch, Some(most));
    evaluator.run(&rules.code_in_rule(&call), &[phrase.clone(), Term::Store(store.clone())])
}

/// The value of an `expression` that a rule of `rules` has, whose free metavariables are
/// `operands`.
pub fn in_rule<D: Domain>(
    calculator: &Calculator<D>,
    search: &dyn RuleSearch,
    expression: &Term,
    operands: &[Term],
) -> Result<Term, Undefined> {
    let file = calculator.rules;
    let is_stated = |(head, _)| file.semantics.index(head).is_some();
    let usual = (file.semantics.authorship == Authorship::Inherited
        && file.has_built_in_constructs()
        || expression
            .spine()
            .0
            .as_call()
            .is_some_and(|call| matches!(call.0, CallHead::Bracketed(_)) && !is_stated(call)))
    .then(|| builtin::usual(Grammar::Shared));
    let rules = usual.as_deref().unwrap_or(file);
    let nesting = &rules.semantics.nesting;
    if nesting.get() >= limits::DENOTATIONS_IN_RULES {
        return Err(Undefined::Limit(Limit::CallDepth));
    }
    nesting.set(nesting.get() + 1);
    let evaluator = Evaluator::new(rules, calculator, search, Some(limits::LOOP_TESTS_IN_RULE));
    let value = evaluator.run(&rules.code_in_rule(expression), operands);
    nesting.set(nesting.get() - 1);
    value
}
