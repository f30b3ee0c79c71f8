//! The parts of a compiled rule: what it matches, what it builds, and the lines above its bar.

use super::operation::{Alternatives, Operation};
use super::sorts::Sorts;
use crate::conditions::Primitive;
use crate::model::{Op, Path, Relation, Side, Sort, Term};

#[derive(Debug)]
pub enum Line {
    Premise {
        relation: Relation,
        from: Side<Expression>,
        to: Side<Pattern>,
    },
    /// `pattern = value`, with something new on the left.
    Define(Pattern, Expression),
    Test(Expression),
    /// The next slot is a new unknown.
    Unknown(Sort),
    /// It waits for what it must know of its operands. A test has no pattern for its result.
    Compute(Operation, Box<[Expression]>, Option<Pattern>),
    /// It has any number of results, as a premise has.
    Choose(Alternatives, Box<[Expression]>, Side<Pattern>),
}

#[derive(Debug, PartialEq)]
pub enum Pattern {
    /// The first occurrence of the metavariable in this slot.
    Bind(usize, Sort),
    /// A later one.
    Same(usize),
    Leaf(Term),
    Node(Op, Box<[Pattern]>),
    /// A place that the rule leaves out.
    Any,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Slot(usize),
    /// The goal's whole term, which is shared rather than built again.
    Subject,
    /// This place of the goal's state, which the rule leaves out and so leaves alone.
    Kept(usize),
    Leaf(Term),
    Build(Op, Box<[Expression]>),
    Compute(Primitive, Box<[Expression]>),
}

/// A head that a pattern asks for at one of its arguments. The rules for a configuration all have
/// one head, and this tells most of them apart without matching.
#[derive(Clone, Copy, Debug)]
pub struct Clue {
    place: usize,
    op: Op,
}

impl Clue {
    #[inline]
    pub fn rules_out(self, term: &Term) -> bool {
        let differs = |arg: &Term| arg.op() != Some(self.op) && !matches!(arg, Term::Unknown(_));
        term.args().get(self.place).is_some_and(differs)
    }
}

impl Line {
    /// Any other line is settled on the spot, so the fast paths take it as a side condition.
    pub fn is_premise(&self) -> bool {
        match self {
            Line::Premise { .. } | Line::Choose(..) => true,
            Line::Define(..) | Line::Test(_) => false,
            Line::Unknown(_) | Line::Compute(..) => false,
        }
    }
}

impl Pattern {
    pub fn clue(&self) -> Option<Clue> {
        let Pattern::Node(_, args) = self else { return None };
        args.iter().enumerate().find_map(|(place, arg)| match arg {
            Pattern::Node(op, _) => Some(Clue { place, op: *op }),
            _ => None,
        })
    }

    /// How many levels of nodes it looks at.
    pub fn depth(&self) -> usize {
        match self {
            Pattern::Node(_, args) => 1 + args.iter().map(Pattern::depth).fold(0, usize::max),
            _ => 0,
        }
    }

    /// Where `term` first departs from this pattern, and what the pattern has there.
    pub fn clash(&self, sorts: &Sorts, term: &Term) -> Option<(Path, &Pattern)> {
        match self {
            Pattern::Bind(_, sort) if sorts.is(term, *sort) => None,
            Pattern::Leaf(leaf) if leaf.is(term) => None,
            Pattern::Node(op, args)
                if term.op() == Some(*op) && args.len() == term.args().len() =>
            {
                args.iter().zip(term.args()).zip(0..).find_map(|((arg, part), index)| {
                    let (path, inner) = arg.clash(sorts, part)?;
                    Some(([vec![index], path].concat(), inner))
                })
            }
            _ => Some((Path::new(), self)),
        }
    }
}
