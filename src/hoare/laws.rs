//! Laws of equivalence, applied under any context to bring a command to a normal form.

use super::goals::not;
use crate::model::{Op, Term, deep};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Law {
    Unrolling,
    Repeat,
    Unit,
    Associativity,
    Distribution,
    Negation,
    ConstantTest,
}

impl Law {
    pub fn name(self) -> &'static str {
        match self {
            Law::Unrolling => "unrolling a loop",
            Law::Repeat => "`repeat c until b` is `c; while !b do c`",
            Law::Unit => "`skip` is a unit of `;`",
            Law::Associativity => "`;` is associative",
            Law::Distribution => "`;` distributes over `if`",
            Law::Negation => "negating a test swaps the branches",
            Law::ConstantTest => "a constant test picks its branch",
        }
    }
}

/// The commands that `c` runs one after another. None is a sequence or `skip`.
pub fn normal(c: &Term, used: &mut BTreeSet<Law>) -> Vec<Term> {
    let (mut commands, mut pending) = (Vec::new(), vec![c]);
    while let Some(c) = pending.pop() {
        let mut inner = |c| deep(|| normal(c, used));
        match c.view() {
            Some((Op::SEQ, [c0, c1])) => {
                used.extend((c0.op() == Some(Op::SEQ)).then_some(Law::Associativity));
                used.extend([c0, c1].iter().any(|c| c.op() == Some(Op::SKIP)).then_some(Law::Unit));
                pending.extend([c1, c0]);
            }
            Some((Op::SKIP, _)) => {}
            Some((Op::IF, [b, c0, c1])) => {
                commands.extend(conditional(b, [inner(c0), inner(c1)], used))
            }
            Some((Op::WHILE, [Term::Bool(false, _), _])) => _ = used.insert(Law::ConstantTest),
            Some((Op::WHILE, [b, body])) => commands.push(the_loop(b, &inner(body))),
            Some((Op::REPEAT, [body, b])) => {
                let body = inner(body);
                used.insert(Law::Repeat);
                commands.extend(body.iter().cloned().chain([the_loop(&negated(b), &body)]));
            }
            Some((Op::LET, [x, a, body])) => {
                commands.push(Term::node(Op::LET, [x.clone(), a.clone(), sequence(&inner(body))]))
            }
            _ => commands.push(c.clone()),
        }
    }
    commands
}

pub fn sequence(commands: &[Term]) -> Term {
    let joined =
        commands.iter().cloned().rev().reduce(|rest, first| Term::node(Op::SEQ, [first, rest]));
    joined.unwrap_or_else(|| Term::node(Op::SKIP, []))
}

fn the_loop(b: &Term, body: &[Term]) -> Term {
    Term::node(Op::WHILE, [negated(&negated(b)), sequence(body)])
}

fn negated(b: &Term) -> Term {
    match b.view() {
        Some((Op::NOT, [inner])) => inner.clone(),
        _ => not(b),
    }
}

fn conditional(b: &Term, [mut yes, mut no]: [Vec<Term>; 2], used: &mut BTreeSet<Law>) -> Vec<Term> {
    if let Term::Bool(truth, _) = b {
        used.insert(Law::ConstantTest);
        return if *truth { yes } else { no };
    }
    let shared =
        yes.iter().rev().zip(no.iter().rev()).take_while(|(own, other)| own == other).count();
    used.extend((shared > 0).then_some(Law::Distribution));
    no.truncate(no.len() - shared);
    let rest = yes.split_off(yes.len() - shared);
    // `if b then (c; while b do c) else skip` is the loop, and so is `if b then while b do c`.
    let rolled = |test: &Term, taken: &[Term], other: &[Term]| {
        let (last, body) = taken.split_last().filter(|_| other.is_empty())?;
        let is_loop = matches!(last.view(), Some((Op::WHILE, [own, _])) if own == test);
        (is_loop && (body.is_empty() || *last == the_loop(test, body))).then(|| last.clone())
    };
    let first = match (rolled(b, &yes, &no).or_else(|| rolled(&negated(b), &no, &yes)), b.view()) {
        (Some(the_loop), _) => {
            used.insert(Law::Unrolling);
            the_loop
        }
        (None, Some((Op::NOT, [inner]))) => {
            used.insert(Law::Negation);
            Term::node(Op::IF, [inner.clone(), sequence(&no), sequence(&yes)])
        }
        _ => Term::node(Op::IF, [b.clone(), sequence(&yes), sequence(&no)]),
    };
    [vec![first], rest].concat()
}
