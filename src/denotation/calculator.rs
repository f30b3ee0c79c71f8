//! The calculator's semantic functions P, S and E.

use crate::model::{Int, Op, Store, Term, Undefined, deep};

/// P⟦ON S⟧ = S⟦S⟧(0), as `store` with each total printed.
pub fn program(p: &Term, store: &Store) -> Result<Store, Undefined> {
    let (mut s, mut last, mut store) =
        (p.args().first().ok_or(Undefined::WrongKind)?, Int::ZERO, store.clone());
    while let Some((Op::TOTAL, [e, rest])) = s.view() {
        last = expression(e, &last)?;
        (s, store) = (rest, store.printing(last.clone())?);
    }
    Ok(store)
}

/// E⟦E⟧(n)
fn expression(e: &Term, last: &Int) -> Result<Int, Undefined> {
    let value = |e| deep(|| expression(e, last));
    match e.view() {
        Some((Op::IF_ZERO, [e1, e2, e3])) => value(if value(e1)? == Int::ZERO { e2 } else { e3 }),
        Some((op, [e1, e2])) => {
            let (n, m) = (value(e1)?, value(e2)?);
            n.arithmetic(op.arithmetic().ok_or(Undefined::WrongKind)?, &m)
        }
        // LASTANSWER is the only variable.
        _ => Ok(e.as_int().unwrap_or_else(|| last.clone())),
    }
}
