//! What a rule does with its premises: where its redex is, and whether it only passes a step on.

use super::{Expression, Line, Mask, Pattern, Sided};
use crate::model::{Hole, Judgement, Path, Premise, Relation, Term};

#[derive(Debug)]
pub enum Shape {
    /// Side conditions only.
    Axiom,
    /// One premise, which steps the subterm at `path` in the same store; then side conditions.
    Delegating {
        path: Path,
        congruence: Option<Congruence>,
    },
    General,
}

/// The conclusion is the subject with the premise's result in the place of the subterm.
#[derive(Clone, Copy, Debug)]
pub struct Congruence {
    /// The sort that the result must have.
    pub result: Mask,
    /// Whether the premise insists on leaving the store as it is.
    pub keeps_store: bool,
}

/// The first small-step premise whose subject is a proper part of the conclusion's.
pub fn hole(premises: &[Premise], conclusion: &Judgement) -> Option<Hole> {
    let subject =
        conclusion.subject().filter(|_| conclusion.relation() == Some(Relation::SmallStep))?;
    let judgements = premises.iter().filter_map(|premise| match premise {
        Premise::Judgement(judgement) => Some(judgement),
        Premise::Condition(_) => None,
    });
    judgements.enumerate().find_map(|(premise, inner)| {
        let part = inner.subject().filter(|_| inner.relation() == Some(Relation::SmallStep))?;
        let from = find(subject, part).filter(|path| !path.is_empty())?;
        let result = |judgement: &Judgement| judgement.to()?.term.clone();
        let to =
            result(conclusion).zip(result(inner)).and_then(|(whole, part)| find(&whole, &part));
        Some(Hole { premise, from, to })
    })
}

fn find(whole: &Term, part: &Term) -> Option<Path> {
    if whole == part {
        return Some(Path::new());
    }
    // What is computed, such as a substitution, has no place that lasts.
    let args = if whole.op() == Some(crate::model::Op::Subst) { &[] } else { whole.args() };
    args.iter().zip(0..).find_map(|(arg, index)| Some([vec![index], find(arg, part)?].concat()))
}

pub fn classify(
    from: &Sided<Pattern>,
    lines: &[Line],
    to: &Sided<Expression>,
    hole: Option<&Hole>,
) -> Shape {
    let is_judgement = |line: &Line| matches!(line, Line::Solve { .. });
    if !lines.iter().any(is_judgement) {
        return Shape::Axiom;
    }
    let ([Line::Solve { from: input, to: output, .. }, conditions @ ..], Some(hole)) =
        (lines, hole)
    else {
        return Shape::General;
    };
    let store = match from.store {
        Some(Pattern::Bind(slot, _)) => Some(Expression::Slot(slot)),
        _ => None,
    };
    let Some(Expression::Slot(subterm)) = input.term else { return Shape::General };
    if input.store != store || conditions.iter().any(is_judgement) {
        return Shape::General;
    }
    let congruence = || {
        let Some(Pattern::Bind(new, result)) = output.term else { return None };
        let (after, keeps_store) = match output.store {
            Some(Pattern::Bind(slot, _)) => (Some(Expression::Slot(slot)), false),
            Some(Pattern::Same(slot)) if store == Some(Expression::Slot(slot)) => {
                (Some(Expression::Slot(slot)), true)
            }
            None => (None, true),
            // Such as a store that stands inside the term.
            Some(_) => return None,
        };
        let rebuilds = rebuilds(from.term.as_ref()?, to.term.as_ref()?, subterm, new);
        let passes_store = to.store == after || keeps_store && to.store == store;
        (conditions.is_empty() && rebuilds && passes_store)
            .then_some(Congruence { result, keeps_store })
    };
    Shape::Delegating { path: hole.from.clone(), congruence: congruence() }
}

/// Whether `built` is `pattern` again, with the slot `new` for `old`.
fn rebuilds(pattern: &Pattern, built: &Expression, old: usize, new: usize) -> bool {
    match (pattern, built) {
        (Pattern::Bind(slot, _), Expression::Slot(used)) => {
            *used == if *slot == old { new } else { *slot }
        }
        (Pattern::Leaf(leaf), Expression::Leaf(same)) => leaf == same,
        (Pattern::Node(op, args), Expression::Build(same, parts)) => {
            let each = args.iter().zip(parts).all(|(arg, part)| rebuilds(arg, part, old, new));
            op == same && args.len() == parts.len() && each
        }
        _ => false,
    }
}
