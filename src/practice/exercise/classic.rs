//! How far a random program is from one that a teacher would write.

use crate::model::{Op, Order, Term, free_variables};
use crate::rules::Rules;

/// Constructs that only clutter an exercise which is about something else.
const RARE: [Op; 9] =
    [Op::Div, Op::Mod, Op::Neg, Op::Numeral, Op::Print, Op::Repeat, Op::Not, Op::And, Op::Or];

/// The number of things in `term` that nobody would write. `wanted` are the constructs asked for.
pub fn oddities(term: &Term, rules: &Rules, wanted: &[Op]) -> u32 {
    let is_rare = |op: Op| {
        !wanted.contains(&op) && (RARE.contains(&op) || op == Op::Let && !rules.has(Op::Fun))
    };
    let count = |part: &Term| {
        u32::from(is_odd(part))
            + u32::from(part.op().is_some_and(is_rare))
            + clutter(part)
            + aimlessness(part)
    };
    let lacks = |ops: [Op; 2]| {
        wanted.is_empty()
            && rules.has(ops[0])
            && !term.subterms().any(|part| part.op().is_some_and(|op| ops.contains(&op)))
    };
    let is_open = rules.notation.order == Order::TermOnly && !free_variables(term).is_empty();
    term.subterms().map(count).sum::<u32>()
        + u32::from(lacks([Op::Fun, Op::Let]))
        + u32::from(lacks([Op::Par, Op::Choice]))
        + u32::from(is_open)
}

/// How much longer than usual the expressions in a command are.
fn clutter(term: &Term) -> u32 {
    let over = |a: &Term, most: u32| a.size().saturating_sub(most).div_ceil(2);
    match term.view() {
        Some((Op::Assign, [_, a]) | (Op::Print, [a])) => over(a, 5),
        Some((op, [a0, a1])) if op.is_comparison() => over(a0, 3) + over(a1, 1),
        _ => 0,
    }
}

/// How far a loop's body is from counting a variable of its test toward the end.
fn aimlessness(term: &Term) -> u32 {
    let Some((op @ Op::While, [b, c]) | (op @ Op::Repeat, [c, b])) = term.view() else { return 0 };
    let mut comparisons = b.subterms().filter_map(Term::view).filter(|(op, _)| op.is_comparison());
    let Some((test, [x @ Term::Var(..), _])) = comparisons.next() else { return 4 };
    let is_reversed = (op == Op::Repeat) != (b.op() == Some(Op::Not));
    let toward = match test {
        Op::Gt | Op::Ge if !is_reversed => Op::Sub,
        Op::Lt | Op::Le if is_reversed => Op::Sub,
        Op::Eq if !is_reversed => return 4,
        _ => Op::Add,
    };
    let distance = |part: &Term| match part.view() {
        Some((Op::Assign, [own, a])) if own == x => match a.view() {
            Some((op, [same, step])) => {
                u32::from(op != toward) + u32::from(same != x || step.as_int().is_none())
            }
            _ => 2,
        },
        _ => 3,
    };
    c.subterms().map(distance).min().unwrap_or(3)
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
        (Op::If, [b, c0, c1]) => {
            !is_test(b)
                || c0 == c1
                || is(c0, &[Op::Skip])
                || [c0, c1].into_iter().any(|c| is(c, &[Op::If, Op::While]))
        }
        (Op::While, [b, c]) | (Op::Repeat, [c, b]) => !is_test(b) || c.has_loop(),
        (Op::For, [i, .., c]) => !uses(c, i),
        (Op::Let, [x, a, body]) => !uses(body, x) || x == body || a.as_var().is_some(),
        (Op::Fun, [x, body]) => !uses(body, x) || x == body,
        (Op::App, [function, argument]) => {
            is_number(function) || is_truth(function) || is_test(function) || is_truth(argument)
        }
        (Op::Print, [a]) => is_constant(a),
        (_, [a0, a1]) if op.is_arithmetic() || op.is_comparison() => {
            let is_other =
                |a: &Term| is_truth(a) || is_test(a) || is(a, &[Op::Fun, Op::If, Op::Let, Op::Seq]);
            let is_unit =
                |a: &Term| matches!(op, Op::Mul | Op::Div | Op::Mod) && *a == Term::int(1);
            let is_idle = a0 == a1 && op != Op::Mul
                || op.is_comparison() && is_constant(a0)
                || matches!(op, Op::Div | Op::Mod) && a1.as_int().is_none();
            is_idle || [a0, a1].into_iter().any(|a| is_other(a) || is_unit(a))
        }
        _ => false,
    }
}
