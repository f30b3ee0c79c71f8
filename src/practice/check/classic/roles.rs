//! What the parts of While and λ constructs are called in a message.

use crate::model::{Op, Term};

/// Where the argument with this index stands, if "left" and "right" do not say it well.
pub fn role(term: &Term, index: u8) -> Option<&'static str> {
    match (term.op()?, index) {
        (Op::IF | Op::IF_ZERO | Op::WHILE, 0) => Some("as the test"),
        (Op::LET, 1) => Some("to bind"),
        (Op::APP, 0) => Some("as the function"),
        (Op::APP, _) => Some("as the argument"),
        _ => None,
    }
}
