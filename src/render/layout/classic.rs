//! What layout knows of the classic languages, While and λ: the letters that books give their
//! terms, how their stores change, and where their lines break.

use crate::model::{Notation, Op, Store, Term};

/// Each has a letter of its own for its names. They are in the order of a legend.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Category {
    Store,
    Loop,
    Command,
    Function,
    Expression,
    Assertion,
    Invariant,
}

impl Category {
    /// A term does not show that it is an invariant.
    pub fn of(term: &Term) -> Category {
        let term = term.ending();
        match term.op() {
            None if term.as_store().is_some() => Category::Store,
            Some(op) if op.is_loop() => Category::Loop,
            Some(op) if op.is_command() => Category::Command,
            Some(Op::FUN) => Category::Function,
            Some(Op::AND | Op::OR | Op::IMPLIES | Op::FORALL | Op::EXISTS | Op::NOT) => {
                Category::Assertion
            }
            Some(op) if op.is_comparison() => Category::Assertion,
            _ => Category::Expression,
        }
    }

    pub fn letter(self, notation: Notation) -> &'static str {
        match self {
            Category::Store => notation.store.as_str(),
            Category::Loop => "w",
            Category::Command => "c",
            Category::Function => "f",
            Category::Expression => "e",
            Category::Assertion => "P",
            Category::Invariant => "I",
        }
    }
}

/// Whether a name would hide what a side condition says.
pub fn is_mathematics(op: Op) -> bool {
    op.is_declared()
        || matches!(op, Op::LOOKUP | Op::UPDATE | Op::SUBST | Op::MEANING | Op::RENAMED)
        || matches!(op, Op::NEXT | Op::REST)
}

/// A large store as one change to the one before, so that a legend stays linear in the run.
pub fn store_change(old: &Term, new: &Store) -> Option<Term> {
    const LARGE: usize = 8;
    let before = old.as_store().filter(|_| new.printed_count() > LARGE || new.len() > LARGE)?;
    (before.input().len() == new.input().len()).then_some(())?;
    let newly_printed = new.printed_count().checked_sub(before.printed_count())?;
    match (before.differences(new).as_slice(), newly_printed) {
        (&[x], 0) => {
            let value = Term::int(new.get(x)?.clone());
            Some(Term::node(Op::UPDATE, [old.clone(), Term::var(x), value]))
        }
        ([], 1) => {
            let last = Term::int(new.last_printed(1).pop()?.clone());
            Some(Term::output(old.clone(), last))
        }
        _ => None,
    }
}

/// Whether a line should never end in this keyword, which belongs with its variable.
pub fn is_binder(keyword: &str) -> bool {
    keyword == "fun"
}

/// Whether a line reads well if it starts with this keyword.
pub fn opens_clause(keyword: &str) -> bool {
    matches!(keyword, "else" | "par" | "until" | "invariant")
}

/// Whether a line reads well if it ends in this keyword or sign.
pub fn leads_on(token: &str) -> bool {
    matches!(token, "do" | "then" | "in" | "," | "->" | "&&" | "||")
}
