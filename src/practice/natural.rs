//! How far a random program is from one that a teacher would write.

use crate::model::{Op, Term, free_variables};

/// The number of things in `term` that nobody would write.
pub fn oddities(term: &Term) -> u32 {
    term.subterms().filter(|part| is_odd(part)).count() as u32
}

fn is_odd(term: &Term) -> bool {
    let Some((op, args)) = term.view() else { return false };
    let is = |term: &Term, ops: &[Op]| term.op().is_some_and(|op| ops.contains(&op));
    let is_constant = |term: &Term| term.subterms().all(|part| part.as_var().is_none());
    let is_truth = |term: &Term| matches!(term, Term::Bool(..));
    let is_test = |term: &Term| {
        is(term, &[Op::Not, Op::And, Op::Or]) || term.op().is_some_and(Op::is_comparison)
    };
    let is_number = |term: &Term| {
        term.as_int().is_some() || term.op().is_some_and(|op| op.is_arithmetic() || op == Op::Neg)
    };
    let uses =
        |body: &Term, x: &Term| x.as_var().is_some_and(|x| free_variables(body).contains(&x));
    // A loop's body moves a variable of its test along.
    let moves = |b: &Term, c: &Term| {
        c.subterms().any(
            |part| matches!(part.view(), Some((Op::Assign, [x, a])) if uses(b, x) && uses(a, x)),
        )
    };
    match (op, args) {
        (Op::Neg, [a]) => a.as_var().is_none(),
        (Op::Not, [b]) => !is_test(b) || is(b, &[Op::Not]),
        (Op::And | Op::Or, [b0, b1]) => !is_test(b0) || !is_test(b1) || b0 == b1,
        (Op::Assign, [x, a]) => x == a || is_test(a),
        (Op::Seq, [c0, c1]) => {
            let next = if is(c1, &[Op::Seq]) { &c1.args()[0] } else { c1 };
            let is_overwritten = matches!((c0.view(), next.view()), (Some((Op::Assign, [x, _])), Some((Op::Assign, [y, a]))) if x == y && !uses(a, x));
            is(c0, &[Op::Skip, Op::Seq]) || is(c1, &[Op::Skip]) || is_overwritten
        }
        (Op::Par | Op::Choice, [c0, c1]) => is(c0, &[Op::Skip]) || is(c1, &[Op::Skip]) || c0 == c1,
        (Op::If, [b, c0, c1]) => !is_test(b) || c0 == c1 || is(c0, &[Op::Skip]),
        (Op::While, [b, c]) | (Op::Repeat, [c, b]) => {
            !is_test(b)
                || !moves(b, c)
                || c.subterms().any(|part| part.op().is_some_and(Op::is_loop))
        }
        (Op::For, [i, .., c]) => !uses(c, i),
        (Op::Let, [x, a, body]) => !uses(body, x) || x == body || x == a,
        (Op::Fun, [x, body]) => !uses(body, x),
        (Op::App, [function, argument]) => {
            is_number(function) || is_truth(function) || is_test(function) || is_truth(argument)
        }
        (Op::Print, [a]) => is_constant(a),
        (_, [a0, a1]) if op.is_arithmetic() || op.is_comparison() => {
            let is_other =
                |a: &Term| is_truth(a) || is_test(a) || is(a, &[Op::Fun, Op::If, Op::Let]);
            let is_unit =
                |a: &Term| matches!(op, Op::Mul | Op::Div | Op::Mod) && *a == Term::int(1);
            let is_idle = a0 == a1 && op != Op::Mul || op.is_comparison() && is_constant(a0);
            is_idle || [a0, a1].into_iter().any(|a| is_other(a) || is_unit(a))
        }
        _ => false,
    }
}
