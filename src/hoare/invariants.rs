//! Giving each loop its invariant and its variant, wherever the program writes them.
//!
//! The rules are sound for any invariant, so a wrong guess here can only make a proof fail.

use super::goals::and;
use crate::model::{Diagnostic, Op, Source, Term, deep};
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

/// A loop of a program that has been [`settled`].
#[derive(Clone, Copy)]
pub struct Loop<'a> {
    pub variant: Option<&'a Term>,
    /// It holds before every turn.
    pub invariant: Option<&'a Term>,
    /// With the assertions in its body.
    pub bare: &'a Term,
}

impl<'a> Loop<'a> {
    pub fn of(term: &'a Term) -> Option<Loop<'a>> {
        let inside = |op, term: &'a Term| match term.view() {
            Some((own, [claim, c])) if own == op => (Some(claim), c),
            _ => (None, term),
        };
        let (variant, rest) = inside(Op::VARIANT, term);
        let (invariant, bare) = inside(Op::INVARIANT, rest);
        bare.is_loop().then_some(Loop { variant, invariant, bare })
    }

    /// Those of `program`, from the outside in.
    pub fn all(program: &'a Term) -> impl Iterator<Item = Loop<'a>> {
        let mut all = Vec::from_iter(program.subterms().filter_map(Loop::of));
        all.dedup_by(|inner, outer| inner.bare.is(outer.bare));
        all.into_iter()
    }

    pub fn body(self) -> &'a Term {
        &self.bare.args()[body_index(self.bare)]
    }
}

fn body_index(the_loop: &Term) -> usize {
    if the_loop.op() == Some(Op::REPEAT) { 0 } else { the_loop.args().len() - 1 }
}

/// `c` with each loop's invariant right round it, and its variant round that.
pub fn settled(c: &Term, source: &Arc<Source>) -> Result<Term> {
    let (mut core, [mut assertions, mut invariants, mut variants]) = (c, [const { Vec::new() }; 3]);
    while let Some((op @ (Op::ASSERTED | Op::INVARIANT | Op::VARIANT), [claim, inner])) =
        core.view()
    {
        match op {
            Op::ASSERTED => assertions.push(claim.clone()),
            Op::INVARIANT => invariants.push(claim.clone()),
            _ => variants.push(claim.clone()),
        }
        core = inner;
    }
    let core = match invariants.iter().chain(&variants).next() {
        _ if core.is_loop() => settled_loop(core, assertions.last(), invariants, variants, source)?,
        Some(stray) => {
            let error = source.error(stray.span(), "this belongs to no loop");
            return Err(error.hint("write it between a loop's test and its `do`"));
        }
        None => core.try_map_args(|_, arg| settled(arg, source))?,
    };
    Ok(assertions.into_iter().rfold(core, |c, assertion| around(Op::ASSERTED, assertion, c)))
}

fn around(op: Op, claim: Term, c: Term) -> Term {
    let span = c.span();
    Term::node_at(op, [claim, c].into_iter().collect(), span)
}

fn settled_loop(
    the_loop: &Term,
    before: Option<&Term>,
    mut invariants: Vec<Term>,
    mut variants: Vec<Term>,
    source: &Arc<Source>,
) -> Result<Term> {
    let index = body_index(the_loop);
    let mut body = the_loop.args()[index].clone();
    for (op, own) in [(Op::INVARIANT, &mut invariants), (Op::VARIANT, &mut variants)] {
        let is_lacking = own.is_empty();
        while let Some((claim, rest)) = is_lacking.then(|| without_first(&body, op)).flatten() {
            own.push(claim);
            body = rest;
        }
    }
    if let [_, second, ..] = &variants[..] {
        return Err(source
            .error(second.span(), "this loop has a variant already")
            .hint("keep one"));
    }
    let written = invariants.into_iter().reduce(|all, next| and(&all, &next));
    let invariant = written.or_else(|| inferred(the_loop, before, variants.first(), &mut body));
    let whole = the_loop.replaced(&[index as u8], deep(|| settled(&body, source))?);
    let whole = invariant.into_iter().fold(whole, |c, own| around(Op::INVARIANT, own, c));
    Ok(variants.into_iter().fold(whole, |c, own| around(Op::VARIANT, own, c)))
}

/// The invariant of a decorated loop. A `repeat` whose body ends in it is left without one.
fn inferred(
    the_loop: &Term,
    before: Option<&Term>,
    variant: Option<&Term>,
    body: &mut Term,
) -> Option<Term> {
    let (opening, last) = (without_first(body, Op::ASSERTED), without_last(body).map(|own| own.0));
    let first = opening.as_ref().map(|(first, _)| match first.view() {
        Some((Op::AND, [rest, last]))
            if last.op() == Some(Op::EQ) && last.args().first() == variant =>
        {
            rest
        }
        _ => first,
    });
    if the_loop.op() == Some(Op::REPEAT) {
        return first.or(before.filter(|_| last.is_none())).cloned();
    }
    let test = &the_loop.args()[0];
    match (first.and_then(Term::view), last, opening.clone()) {
        (Some((Op::AND, [own, other] | [other, own])), ..) if other == test => Some(own.clone()),
        // The body of a `for` ends in the invariant of the next number.
        (_, Some(last), _) if the_loop.op() == Some(Op::WHILE) => Some(last),
        // `while b do {I} c`. As an assertion, it would forget the test.
        (.., Some((first, rest))) => {
            *body = rest;
            Some(without_bounds(&first, the_loop).clone())
        }
        _ => before.cloned(),
    }
}

/// `assertion` without its last conjuncts, if they keep the variable of a `for` within its bounds.
fn without_bounds<'a>(mut assertion: &'a Term, the_loop: &Term) -> &'a Term {
    let Some((Op::FOR, [x, first, last, _])) = the_loop.view() else { return assertion };
    let bounds = [[first, x], [x, last]].map(|sides| Term::node(Op::LE, sides.map(Term::clone)));
    while let Some((Op::AND, [rest, bound])) = assertion.view()
        && bounds.contains(bound)
    {
        assertion = rest;
    }
    assertion
}

/// The first annotation of this kind that `c` starts with, and `c` without it. One in the head
/// of an inner loop is that loop's own, and so is a variant before it.
fn without_first(c: &Term, op: Op) -> Option<(Term, Term)> {
    let index = match c.view()? {
        (own, [claim, inner]) if own == op => {
            let is_inner = claim.span().start() > crate::syntax::erased(inner).span().start()
                || op == Op::VARIANT && crate::syntax::erased(inner).is_loop();
            return (!is_inner).then(|| (claim.clone(), inner.clone()));
        }
        (Op::ASSERTED | Op::INVARIANT | Op::VARIANT, _) => 1,
        (Op::SEQ | Op::CONCLUDED, _) => 0,
        _ => return None,
    };
    let (claim, rest) = deep(|| without_first(&c.args()[index], op))?;
    Some((claim, c.replaced(&[index as u8], rest)))
}

/// The assertion that `c` ends in, and `c` without it.
pub fn without_last(c: &Term) -> Option<(Term, Term)> {
    match c.view()? {
        (Op::CONCLUDED, [rest, assertion]) => Some((assertion.clone(), rest.clone())),
        (Op::SEQ | Op::ASSERTED, [_, last]) => {
            let (assertion, rest) = deep(|| without_last(last))?;
            Some((assertion, c.replaced(&[1], rest)))
        }
        _ => None,
    }
}
