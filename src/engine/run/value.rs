//! What a finished program comes to.

use crate::model::{Configuration, Defined, Int, Notation};
use crate::rules::{Rules, ValueOf};
use crate::syntax::Printer;

/// `None` if it is no more than its store. A defined name is written out.
pub fn value(rules: &Rules, end: &Configuration, printer: Printer) -> Option<String> {
    match rules.value {
        ValueOf::Term => {
            let notation = Notation { defined: Defined::default(), ..printer.notation };
            Some(
                Printer { notation, ..printer }
                    .term(end.term.as_ref().filter(|term| !term.is_unit())?)
                    .to_string(),
            )
        }
        ValueOf::Variable(x) => end.store().read(x, rules.unset).ok().map(|n| n.to_string()),
        ValueOf::Output => {
            let printed: Vec<_> = end.store().printed().into_iter().map(Int::to_string).collect();
            Some(format!("[{}]", printed.join(", ")))
        }
    }
}
