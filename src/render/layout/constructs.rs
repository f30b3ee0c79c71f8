//! This module holds what layout knows of the built-in constructs of While and λ: the letters that
//! books give their terms, how their stores change, and where their lines break.

use crate::model::{Notation, Op, Store, Term};

/// The kinds of term that get names, in the order of a legend. Each kind has its own letter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TermCategory {
    Store,
    Loop,
    FixedPoint,
    Command,
    Function,
    Expression,
    Assertion,
    Invariant,
}

impl TermCategory {
    /// The category of `term`. It is never `Invariant`, as only a proof shows which terms those
    /// are.
    pub fn of(term: &Term) -> TermCategory {
        let term = term.ending();
        match term.op() {
            None if term.as_store().is_some() => TermCategory::Store,
            Some(op) if op.is_loop() => TermCategory::Loop,
            Some(op) if op.is_command() => TermCategory::Command,
            Some(Op::FIX) => TermCategory::FixedPoint,
            Some(Op::FUN) => TermCategory::Function,
            Some(Op::AND | Op::OR | Op::IMPLIES | Op::FORALL | Op::EXISTS | Op::NOT) => {
                TermCategory::Assertion
            }
            Some(op) if op.is_comparison() => TermCategory::Assertion,
            _ => TermCategory::Expression,
        }
    }

    pub fn letter(self, notation: Notation) -> &'static str {
        match self {
            TermCategory::Store => notation.store.as_str(),
            TermCategory::Loop => "w",
            TermCategory::FixedPoint => "W",
            TermCategory::Command => "c",
            TermCategory::Function => "f",
            TermCategory::Expression => "e",
            TermCategory::Assertion => "P",
            TermCategory::Invariant => "I",
        }
    }
}

/// Whether `term` is a `fix` that means the same wherever it stands, and so can have a name.
pub fn is_fixed_point(term: &Term) -> bool {
    term.op() == Some(Op::FIX) && term.free_metavariables().is_empty()
}

/// Whether `op` states a side condition, whose meaning a name would hide.
pub fn is_mathematics(op: Op) -> bool {
    op.is_declared()
        || matches!(op, Op::LOOKUP | Op::UPDATE | Op::SUBST | Op::MEANING | Op::RENAMED)
        || matches!(op, Op::NEXT | Op::REST)
}

/// Writes a large store `new` as one change to the store `old`, such as `σ₃[x ↦ 1]`, so that a
/// legend stays linear in the run. Returns `None` if `new` is small, or is not one change away.
pub fn store_change(old: &Term, new: &Store) -> Option<Term> {
    const LARGE: usize = 8;
    let before = old.as_store()?;
    let is_large = new.printed_count() > LARGE || new.len() > LARGE;
    if !is_large || before.input().len() != new.input().len() {
        return None;
    }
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
pub fn may_end_line(token: &str) -> bool {
    matches!(token, "do" | "then" | "in" | "," | "->" | "&&" | "||")
}
