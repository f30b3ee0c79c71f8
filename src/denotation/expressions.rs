//! The semantic functions A and B.

use crate::model::{Int, Op, Store, Term, Undefined, Unset, deep};

/// A⟦a⟧σ
pub fn arithmetic(a: &Term, store: &Store, unset: Unset) -> Result<Int, Undefined> {
    let value = |a| deep(|| arithmetic(a, store, unset));
    match (a, a.view()) {
        (Term::Var(x, _), _) => store.read(*x, unset),
        (_, Some((Op::Numeral, [n]))) => value(n),
        (_, Some((Op::Neg, [a]))) => value(a)?.negated(),
        (_, Some((op, [a0, a1]))) if op.is_arithmetic() => value(a0)?.arithmetic(op, &value(a1)?),
        _ => a.as_int().ok_or(Undefined::WrongKind),
    }
}

/// B⟦b⟧σ. The connectives read their right operand only if the left does not decide.
pub fn boolean(b: &Term, store: &Store, unset: Unset) -> Result<bool, Undefined> {
    let holds = |b| deep(|| boolean(b, store, unset));
    let value = |a| arithmetic(a, store, unset);
    match (b, b.view()) {
        (Term::Bool(truth, _), _) => Ok(*truth),
        (_, Some((Op::Not, [b]))) => Ok(!holds(b)?),
        (_, Some((Op::And, [b0, b1]))) => Ok(holds(b0)? && holds(b1)?),
        (_, Some((Op::Or, [b0, b1]))) => Ok(holds(b0)? || holds(b1)?),
        (_, Some((op, [a0, a1]))) if op.is_comparison() => Ok(value(a0)?.compare(op, &value(a1)?)),
        _ => Err(Undefined::WrongKind),
    }
}
