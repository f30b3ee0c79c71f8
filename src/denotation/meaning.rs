//! This module finds the call whose value a program means, and reads that value as a run's end.

use super::evaluator::{Evaluator, RuleSearch, no_rules};
use super::matching::matches;
use super::outcome::NoDenotation;
use crate::model::{
    CallHead, Concrete, Configuration, Diagnostic, Name, Op, Purpose, Store, Term, Undefined,
    Unset, Valuation,
};
use crate::rules::semantics::{Authorship, Evaluation};
use crate::rules::{Calculator, Operation, Rules, ValueLocation, builtin};
use crate::syntax::Program;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A program that has a denotation, with the equations that give it.
#[derive(Clone)]
pub struct Meaning {
    /// The file that has the equations.
    pub rules: Rc<Rules>,
    pub search: &'static dyn RuleSearch,
    pub program: Term,
    /// Whether the equations are the usual ones, which the program's file does not state itself.
    pub is_assumed: bool,
    /// The `start` lines that the program fits, each with the program in its place.
    starts: Vec<Term>,
    unset: Unset,
    value: ValueLocation,
}

impl Meaning {
    /// The meaning of `program` under `file`. `call` is the call that the program is, if it is one.
    pub fn of(
        file: &Rc<Rules>,
        search: &'static dyn RuleSearch,
        program: &Program,
        call: Option<&Term>,
    ) -> Result<Meaning, Diagnostic> {
        let under = |rules: Rc<Rules>| {
            let starts = match call {
                Some(call) => vec![call.clone()],
                None => starts(&rules, program, file)?,
            };
            require_equations(&rules, &starts[0], program, file)?;
            let term = call.unwrap_or(&program.term);
            Ok(Meaning {
                is_assumed: call.is_none()
                    && file.has_built_in_constructs()
                    && has_only_usual_equations(&rules),
                rules,
                search,
                program: term.clone(),
                starts,
                unset: file.unset,
                value: file.value,
            })
        };
        let usual = || under(builtin::usual(file.grammar));
        match file.semantics.authorship {
            _ if call.is_some() || !file.has_built_in_constructs() => under(file.clone()),
            Authorship::Bundled => under(file.clone()).or_else(|_| usual()),
            Authorship::User if !file.semantics.starts.is_empty() => under(file.clone()),
            _ => usual(),
        }
    }

    /// Gives `work` an evaluator for `most` turns of loops.
    pub fn evaluating<T>(
        &self,
        most: Option<u64>,
        work: impl FnOnce(&Evaluator<Concrete>) -> T,
    ) -> T {
        let calculator = Calculator::new(&self.rules, &Concrete, self.unset, no_rules);
        work(&Evaluator::new(&self.rules, &calculator, self.search, most))
    }

    /// The store or the map that the `start` line has, in whose place a run's store goes.
    pub fn empty_store(&self) -> Term {
        let store = self.starts.iter().find_map(|start| start.at(&start.store_place()?));
        store.cloned().unwrap_or(Term::Store(Store::default()))
    }

    pub fn sets(store: &Term, x: Name) -> bool {
        store.variables_with_values().iter().any(|(other, _)| *other == x)
    }

    /// `store` with the number `n` for `x`. Where a number stands for the whole store, that is `n`.
    pub fn with_value(&self, store: &Term, x: Name, n: i64) -> Term {
        let update = Term::node(Op::UPDATE, [store.clone(), Term::var(x), Term::int(n)]);
        self.evaluating(Some(0), |evaluator| evaluator.value(&update)).unwrap_or(Term::int(n))
    }

    /// The expression whose value the program has from `store`.
    pub fn expression(&self, store: &Term) -> Term {
        let call = self.calls(store).next().unwrap_or_else(|| self.starts[0].clone());
        match self.value {
            ValueLocation::Variable(z) if call.store_place().is_some() => {
                Term::node(Op::LOOKUP, [call, Term::var(z)])
            }
            _ => call,
        }
    }

    /// The `start` lines that can take `store`. One that names inputs takes only a store that sets
    /// exactly those.
    fn calls(&self, store: &Term) -> impl Iterator<Item = Term> {
        let entries = store.variables_with_values();
        self.starts.iter().filter_map(move |start| {
            let inputs = start.free_metavariables();
            if inputs.is_empty() {
                let given = start.store_place().and_then(|place| {
                    Some(start.replaced(&place, merged(start.at(&place)?, store)))
                });
                return Some(given.unwrap_or_else(|| start.clone()));
            }
            let is_set = |input: &Name| entries.iter().find(|(x, _)| x.as_str() == input.as_str());
            let values: Option<Valuation> =
                inputs.iter().map(|input| Some((*input, is_set(input)?.1.clone()))).collect();
            (entries.len() == inputs.len()).then_some(start.instantiated(&values?))
        })
    }

    /// The meaning at `store`, as a final configuration.
    pub fn end(&self, store: &Term, most: Option<u64>) -> Result<Configuration, NoDenotation> {
        // Where the value is a variable's, the end still has the whole store.
        let has_store = |call: &Term| {
            !matches!(self.value, ValueLocation::Variable(_)) || call.store_place().is_some()
        };
        let call = self.calls(store).find(has_store).unwrap_or_else(|| self.expression(store));
        let value = match self.evaluating(most, |evaluator| evaluator.value(&call)) {
            Err(why @ (Undefined::Bottom | Undefined::Limit(_))) => return Err(why.into()),
            Err(why) => self.by_search(&call).ok_or(why)?,
            Ok(value) => value,
        };
        let first = store.as_store().cloned().unwrap_or_default();
        Ok(match (value.as_store(), value.view()) {
            (Some(end), _) => Configuration::new(None, end.clone()),
            (_, Some((Op::LIST, numbers))) if self.value == ValueLocation::Output => {
                let print = |store: Store, n: &Term| {
                    store.printing(n.as_int().ok_or(Undefined::WrongKind)?)
                };
                Configuration::new(None, numbers.iter().try_fold(first, print)?)
            }
            _ if !self.rules.has_built_in_constructs() => Configuration::bare(value),
            _ => Configuration::new(value, first),
        })
    }

    /// The value of a call of a first-order function, as a rule would find it. The search goes on
    /// to the next equation if the right side of one is stuck.
    fn by_search(&self, call: &Term) -> Option<Term> {
        let (function, _) = self.rules.semantics.called(call)?;
        let Evaluation::Either(relation) = function.evaluation else { return None };
        self.search.compute(&self.rules, &Operation::Call(relation), call.args()).ok()
    }
}

/// The store of a `start` line, with all that `given` sets.
fn merged(written: &Term, given: &Term) -> Term {
    let Some((written, mut store)) = written.as_store().zip(given.as_store().cloned()) else {
        // A map that is given has the entries of the written one already.
        return if given.cells().next().is_some() { given } else { written }.clone();
    };
    for (x, n) in written.entries() {
        if store.get(x).is_none() {
            store = store.with(x, n.clone());
        }
    }
    Term::Store(store)
}

/// The `start` lines of `rules` that `program` fits, each with the program in its place.
fn starts(rules: &Rules, program: &Program, file: &Rules) -> Result<Vec<Term>, Diagnostic> {
    let sorts = &rules.signature.sorts;
    let filled = |start: &Term| {
        let name = *start.free_metavariables().first()?;
        let sort = rules.program_sort(start)?;
        sorts.is(&program.term, sort).then(|| start.instantiated(&[(name, program.term.clone())]))
    };
    let starts = Vec::from_iter(rules.semantics.starts.iter().filter_map(filled));
    if !starts.is_empty() {
        return Ok(starts);
    } else if rules.semantics.starts.is_empty() {
        let message =
            format!("{} has no function with a `start` line, so it gives no denotation", file.name);
        return Err(Diagnostic::new(message)
            .hint("add one such as `start C⟦c⟧ {}` to a `function`, or give a whole call"));
    }
    let is_first_misfit = |part: &&Term| {
        !sorts.is_sorted(part)
            && (part.op().is_some_and(|op| sorts.forms(op).next().is_none())
                || part.args().iter().all(|arg| sorts.is_sorted(arg)))
    };
    Err(no_denotation(
        program.term.subterms().find(is_first_misfit).unwrap_or(&program.term),
        program,
        file,
    ))
}

/// Fails if the equations lead from `call` to a part of the program that has none.
fn require_equations(
    rules: &Rules,
    call: &Term,
    program: &Program,
    file: &Rules,
) -> Result<(), Diagnostic> {
    let mut pending = vec![call.spine().0.clone()];
    let mut seen = FxHashSet::default();
    // An equation may build ever larger phrases.
    let most = 20 * call.size() as usize + 100;
    while let Some(call) = pending.pop() {
        let Some((function, arguments)) = rules.semantics.called(&call) else { continue };
        let (CallHead::Bracketed(_), [phrase]) = (function.form.head, &arguments[..]) else {
            continue;
        };
        if seen.len() > most || !seen.insert(call.clone()) {
            continue;
        }
        let mut has_equation = phrase.as_meta().is_some();
        for equation in &function.equations {
            let mut values = Valuation::new();
            if matches(
                rules,
                equation.parameters()[0],
                phrase,
                function.form.parameters[0].as_slice(),
                &mut values,
            ) {
                has_equation = true;
                let calls = equation.right.subterms().filter(|part| part.op() == Some(Op::MEANING));
                let is_built = |call: &&Term| {
                    call.args()[1].subterms().all(|part| part.purpose() != Purpose::Computed)
                };
                let first = pending.len();
                pending.extend(calls.filter(is_built).map(|call| call.instantiated(&values)));
                pending[first..].reverse();
                if equation.conditions.is_empty() {
                    break;
                }
            }
        }
        if !has_equation && phrase.metavariables().next().is_none() {
            return Err(no_denotation(phrase, program, file));
        }
    }
    Ok(())
}

fn no_denotation(part: &Term, program: &Program, file: &Rules) -> Diagnostic {
    let what = match part.op() {
        Some(op) if op.is_mixfix() => format!("`{}`", op.description()),
        op => op.map_or("this", Op::description).into(),
    };
    let hint = if !file.has_built_in_constructs() || !builtin::has(file) {
        "give it an equation in a `function` of the rule file"
    } else {
        "imp, imp-plus, calc and assign have equations, and a rule file may state its own"
    };
    program.source.error(part.span(), format!("{what} has no denotation here")).hint(hint)
}

/// Whether each equation and each `start` line of `rules` is a bundled one, or a copy of one.
fn has_only_usual_equations(rules: &Rules) -> bool {
    if rules.semantics.authorship != Authorship::User {
        return true;
    }
    let usual = &builtin::usual(rules.grammar).semantics;
    let mut equations =
        rules.semantics.of_metalanguage().flat_map(|(function, _)| &function.equations);
    equations.all(|equation| usual.has(equation))
        && rules.semantics.starts.iter().all(|start| usual.starts.contains(start))
}
