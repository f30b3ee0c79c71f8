//! A rule that passes steps through evaluation contexts, seen as a congruence for each frame.

use super::{Congruence, Sorts};
use crate::model::{Purpose, Schema, Sort, Term};

/// `E[e] → E[e']` if `e → e'`, where that is the only rule to pass a step through a context.
#[derive(Debug)]
pub struct ContextRule {
    /// For each head, its frames in the order of the syntax.
    frames: Vec<Vec<Frame>>,
    pub congruence: Congruence,
}

#[derive(Clone, Debug)]
struct Frame {
    hole: usize,
    args: Vec<Sort>,
}

impl ContextRule {
    /// `None` unless each frame of the context has a context of the same sort inside it.
    pub fn of(
        rule: &Schema,
        sorts: &Sorts,
        contexts: &[bool],
        sort_of: impl Fn(&Term) -> Option<Sort>,
    ) -> Option<ContextRule> {
        let plugged =
            |term: Option<&Term>| match term.filter(|own| own.purpose() == Purpose::Plug)?.args() {
                [context, inner] => sort_of(context).zip(sort_of(inner)),
                _ => None,
            };
        let conclusion = &rule.conclusion;
        let (context, result) = plugged(conclusion.subject())?;
        let mut inner = inner_contexts(sorts, context, contexts);
        let keeps_sort = plugged(conclusion.to.as_ref()?.term.as_ref())? == (context, result);
        let congruence = Congruence { result, state: Vec::new(), keeps_state: false };
        (keeps_sort && inner.all(|own| own == context))
            .then(|| ContextRule { frames: frames(sorts, context), congruence })
    }

    /// The arguments of `term` at which a frame has its hole, in the order of the syntax.
    pub fn holes<'a>(
        &'a self,
        term: &'a Term,
        sorts: &'a Sorts,
    ) -> impl Iterator<Item = usize> + 'a {
        let frames = term.op().and_then(|op| self.frames.get(op.index()));
        let fits = |Frame { hole, args }: &&Frame| {
            let mut places = term.args().iter().zip(args).enumerate();
            args.len() == term.args().len()
                && places.all(|(at, (arg, sort))| at == *hole || sorts.is(arg, *sort))
        };
        frames.map_or(&[][..], Vec::as_slice).iter().filter(fits).map(|frame| frame.hole)
    }
}

fn frames(sorts: &Sorts, context: Sort) -> Vec<Vec<Frame>> {
    let mut by_head = Vec::new();
    for form in sorts.all_forms().iter().filter(|form| sorts.contains(form.sorts, context)) {
        let hole = form.args.iter().position(|own| *own == context);
        by_head.resize(by_head.len().max(form.op.index() + 1), Vec::new());
        by_head[form.op.index()].extend(hole.map(|hole| Frame { hole, args: form.args.clone() }));
    }
    by_head
}

/// The sorts of the contexts that stand inside the frames of `context`.
pub fn inner_contexts<'a>(
    sorts: &'a Sorts,
    context: Sort,
    is_context: &'a [bool],
) -> impl Iterator<Item = Sort> + 'a {
    let frames = sorts.all_forms().iter().filter(move |form| sorts.contains(form.sorts, context));
    frames.flat_map(|form| &form.args).copied().filter(|own| is_context[own.index()])
}
