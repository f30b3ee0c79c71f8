//! What a rule does with its premises: where its redex is, and whether it only passes a step on.

use super::{Expression, Line, Pattern, Sort};
use crate::conditions::substitution;
use crate::model::{Hole, Judgement, Path, Premise, Relation, Side, Term};

#[derive(Debug)]
pub enum Shape {
    /// Side conditions only.
    Axiom,
    /// One premise, which steps the subterm at `path` in the same state; then side conditions.
    Delegating {
        path: Path,
        congruence: Option<Congruence>,
    },
    General,
}

/// The conclusion is the subject with the premise's result in the place of the subterm.
#[derive(Debug)]
pub struct Congruence {
    /// The sort that the result must have.
    pub result: Sort,
    /// The sorts that places of the state must have, before the step or after it.
    pub state: Vec<(usize, Sort)>,
    /// Whether the premise insists on leaving the state as it is.
    pub keeps_state: bool,
}

/// The first small-step premise whose subject is a proper part of the conclusion's.
pub fn hole(premises: &[Premise], conclusion: &Judgement) -> Option<Hole> {
    let subject = stepped(conclusion)?;
    let judgements = premises.iter().filter_map(|premise| match premise {
        Premise::Judgement(judgement) => Some(judgement),
        Premise::Condition(_) => None,
    });
    judgements.enumerate().find_map(|(premise, inner)| {
        let from = find(subject, stepped(inner)?).filter(|path| !path.is_empty())?;
        let to = result(conclusion).zip(result(inner)).and_then(|(whole, part)| find(whole, part));
        Some(Hole { premise, from, to })
    })
}

fn stepped(judgement: &Judgement) -> Option<&Term> {
    judgement.subject().filter(|_| judgement.relation == Relation::SMALL_STEP)
}

fn result(judgement: &Judgement) -> Option<&Term> {
    judgement.to.as_ref()?.term.as_ref()
}

fn find(whole: &Term, part: &Term) -> Option<Path> {
    if whole == part {
        return Some(Path::new());
    }
    // What is computed, such as a substitution, has no place that lasts.
    let args = if substitution(whole).is_some() { &[] } else { whole.args() };
    args.iter().zip(0..).find_map(|(arg, index)| Some([vec![index], find(arg, part)?].concat()))
}

/// Whatever is not shown to be simpler is `General`.
pub fn classify(
    from: &Side<Pattern>,
    lines: &[Line],
    to: &Side<Expression>,
    hole: Option<&Hole>,
) -> Shape {
    if !lines.iter().any(Line::is_premise) {
        return Shape::Axiom;
    }
    let ([Line::Premise { from: input, to: output, .. }, conditions @ ..], Some(hole)) =
        (lines, hole)
    else {
        return Shape::General;
    };
    let Some(Expression::Slot(subterm)) = input.term else { return Shape::General };
    if !passes(&from.state, &input.state) || conditions.iter().any(Line::is_premise) {
        return Shape::General;
    }
    let congruence = congruence(from, subterm, output, to).filter(|_| conditions.is_empty());
    Shape::Delegating { path: hole.from.clone(), congruence }
}

/// Whether `built` is the goal's own state, of which `given` asks nothing but sorts.
fn passes(given: &[Pattern], built: &[Expression]) -> bool {
    let passes = |place: usize| match (&given[place], &built[place]) {
        (Pattern::Bind(slot, _), Expression::Slot(used)) => slot == used,
        (Pattern::Bind(..) | Pattern::Any, Expression::Kept(kept)) => *kept == place,
        _ => false,
    };
    given.len() == built.len() && (0..given.len()).all(passes)
}

/// `output` matches what the subterm in the slot `old` steps to.
fn congruence(
    from: &Side<Pattern>,
    old: usize,
    output: &Side<Pattern>,
    to: &Side<Expression>,
) -> Option<Congruence> {
    let Some(Pattern::Bind(new, result)) = output.term else { return None };
    let width = from.state.len();
    if !rebuilds(from.term.as_ref()?, to.term.as_ref()?, old, new)
        || output.state.len() != width
        || to.state.len() != width
    {
        return None;
    }
    let is_taken = |place: usize| match (&output.state[place], &to.state[place]) {
        (Pattern::Bind(slot, _), Expression::Slot(used)) => slot == used,
        _ => false,
    };
    let is_kept = |place: usize| match (&from.state[place], &output.state[place]) {
        (Pattern::Bind(slot, _), Pattern::Same(same)) => slot == same,
        (_, after) => *after == Pattern::Any,
    };
    let keeps_state = (0..width).all(is_kept) && passes(&from.state, &to.state);
    let places = from.state.iter().enumerate().chain(output.state.iter().enumerate());
    let sort = |(place, pattern): (usize, &Pattern)| match pattern {
        Pattern::Bind(_, sort) => Some((place, *sort)),
        _ => None,
    };
    let mut state: Vec<_> = places.filter_map(sort).collect();
    state.dedup();
    (keeps_state || (0..width).all(is_taken)).then_some(Congruence { result, state, keeps_state })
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
