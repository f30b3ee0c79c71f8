//! This module turns a value of the evaluator back into a term that can be shown.

use crate::model::{Op, Term, deep};
use crate::rules::semantics::FunctionSource;

/// `value` as a term of the metalanguage, with no closures and with flat lists. `source` gives
/// what the function with some index was compiled from.
pub fn written<'f>(value: &Term, source: &dyn Fn(usize) -> &'f FunctionSource) -> Term {
    let all = |values: &[Term]| {
        Vec::from_iter(values.iter().map(|value| deep(|| written(value, source))))
    };
    match value.view() {
        Some((Op::CLOSURE, [Term::Small(index, _), captured @ ..])) => {
            let mut arguments = all(captured);
            match source(*index as usize) {
                FunctionSource::Section(_, form) => {
                    let applied = arguments.split_off(form.enclosed);
                    form.head.call(arguments).applied_to(applied)
                }
                FunctionSource::Lambda(lambda, free) => {
                    lambda.instantiated(&Vec::from_iter(free.iter().copied().zip(arguments)))
                }
            }
        }
        Some((Op::CONS, _)) => {
            let mut items = Vec::new();
            let mut rest = value;
            while let Some((Op::CONS, [item, later])) = rest.view() {
                items.push(item.clone());
                rest = later;
            }
            match rest.op() {
                Some(Op::LIST) => Term::node(Op::LIST, all(&items)),
                _ => value.map_args(|_, arg| written(arg, source)),
            }
        }
        _ => value.map_args(|_, arg| written(arg, source)),
    }
}
