//! The taste of generated exercises, for the classic languages While and λ alone: what a teacher
//! would not write, and what chance seldom finds.

use crate::engine::Generator;
use crate::model::{Name, Op, Order, Term, free_variables};
use crate::rules::Rules;

/// Constructs that only clutter an exercise which is about something else.
const RARE: [Op; 9] =
    [Op::Div, Op::Mod, Op::Neg, Op::Numeral, Op::Print, Op::Repeat, Op::Not, Op::And, Op::Or];

/// The number of things in `term` that nobody would write. `wanted` are the constructs asked for.
pub fn penalty(term: &Term, rules: &Rules, wanted: &[Op]) -> u32 {
    let is_rare = |op: Op| {
        !wanted.contains(&op) && (RARE.contains(&op) || op == Op::Let && !rules.has(Op::Fun))
    };
    let count = |part: &Term| {
        u32::from(is_pointless(part))
            + u32::from(part.op().is_some_and(is_rare))
            + excess_length(part)
            + distance_from_counter(part)
    };
    let lacks = |ops: [Op; 2]| {
        wanted.is_empty() && rules.has(ops[0]) && !term.subterms().any(|part| is(part, &ops))
    };
    let is_open = rules.notation.order == Order::TermOnly && !free_variables(term).is_empty();
    term.subterms().map(count).sum::<u32>()
        + u32::from(lacks([Op::Fun, Op::Let]))
        + u32::from(lacks([Op::Par, Op::Choice]))
        + u32::from(is_open)
}

/// How much longer than usual the expressions in a command are.
fn excess_length(term: &Term) -> u32 {
    let over = |a: &Term, most: u32| a.size().saturating_sub(most).div_ceil(2);
    match term.view() {
        Some((Op::Assign, [_, a]) | (Op::Print, [a])) => over(a, 5),
        Some((op, [a0, a1])) if op.is_comparison() => over(a0, 3) + over(a1, 1),
        _ => 0,
    }
}

/// How far a loop's body is from counting a variable of its test toward the end.
fn distance_from_counter(term: &Term) -> u32 {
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

/// Whether the construct at the head of `term` has no effect, or parts that make no sense in it.
fn is_pointless(term: &Term) -> bool {
    let Some((op, args)) = term.view() else { return false };
    match (op, args) {
        (Op::Neg, [a]) => a.as_var().is_none(),
        (Op::Not, [b]) => !is_test(b) || is(b, &[Op::Not]),
        (Op::And | Op::Or, [b0, b1]) => !is_test(b0) || !is_test(b1) || b0 == b1,
        (Op::Assign, [x, a]) => x == a || is_test(a),
        (Op::Seq, [c0, c1]) => {
            is(c0, &[Op::Skip, Op::Seq]) || is(c1, &[Op::Skip]) || is_overwritten(c0, c1)
        }
        (Op::Par | Op::Choice, [c0, c1]) => is(c0, &[Op::Skip]) || is(c1, &[Op::Skip]) || c0 == c1,
        (Op::If, [b, c0, c1]) => {
            let is_nested = [c0, c1].into_iter().any(|c| is(c, &[Op::If, Op::While]));
            !is_test(b) || c0 == c1 || is(c0, &[Op::Skip]) || is_nested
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
            is_pointless_operation(op, a0, a1)
        }
        _ => false,
    }
}

fn is_pointless_operation(op: Op, a0: &Term, a1: &Term) -> bool {
    let is_no_number =
        |a: &Term| is_truth(a) || is_test(a) || is(a, &[Op::Fun, Op::If, Op::Let, Op::Seq]);
    let has_unit = [a0, a1].contains(&&Term::int(1));
    let is_trivial = match op {
        Op::Mul => has_unit,
        Op::Div | Op::Mod => has_unit || a0 == a1 || a1.as_int().is_none(),
        _ if op.is_comparison() => a0 == a1 || is_constant(a0),
        _ => a0 == a1,
    };
    is_trivial || is_no_number(a0) || is_no_number(a1)
}

/// Whether `command` assigns a variable that `rest` at once assigns again, without reading it.
fn is_overwritten(command: &Term, rest: &Term) -> bool {
    let next = if is(rest, &[Op::Seq]) { &rest.args()[0] } else { rest };
    match (command.view(), next.view()) {
        (Some((Op::Assign, [x, _])), Some((Op::Assign, [y, a]))) => x == y && !uses(a, x),
        _ => false,
    }
}

fn is(term: &Term, ops: &[Op]) -> bool {
    term.op().is_some_and(|op| ops.contains(&op))
}

fn is_constant(term: &Term) -> bool {
    term.subterms().all(|part| part.as_var().is_none())
}

fn is_truth(term: &Term) -> bool {
    matches!(term, Term::Bool(..))
}

fn is_test(term: &Term) -> bool {
    is(term, &[Op::Not, Op::And, Op::Or]) || term.op().is_some_and(Op::is_comparison)
}

fn is_number(term: &Term) -> bool {
    term.as_int().is_some() || term.op().is_some_and(|op| op.is_arithmetic() || op == Op::Neg)
}

fn uses(body: &Term, x: &Term) -> bool {
    x.as_var().is_some_and(|x| free_variables(body).contains(&x))
}

/// With functions, any sort of program is worth an exercise, and not only the main one.
pub fn has_functions(rules: &Rules) -> bool {
    rules.has(Op::Fun)
}

pub fn has_loops(rules: &Rules) -> bool {
    rules.has(Op::While)
}

/// Whether the first mention of `x` reads it, even in a branch that is not taken.
pub fn reads_first(term: &Term, x: Name) -> bool {
    let is_x = |part: &Term| part.as_var() == Some(x);
    term.subterms().find(|part| part.args().iter().any(is_x)).is_some_and(|first| {
        let defines = first.op().is_some_and(|op| op.assigns() || op.binds());
        !defines || first.args()[1].subterms().any(is_x)
    })
}

/// A loop around `body`. Chance alone seldom finds one that goes round and ends.
pub fn counting_loop(body: &Term, generator: &mut Generator) -> Term {
    let pick = generator.below(generator.variables.len());
    let (x, (test, step)) = (
        Term::var(generator.variables[pick]),
        [(Op::Gt, Op::Sub), (Op::Lt, Op::Add)][generator.below(2)],
    );
    let count = Term::node(Op::Assign, [x.clone(), Term::node(step, [x.clone(), Term::int(1)])]);
    Term::node(
        Op::While,
        [
            Term::node(test, [x, Term::int(generator.number())]),
            Term::node(Op::Seq, [body.clone(), count]),
        ],
    )
}
