//! Compiled rules. A metavariable is a slot, and slots are numbered in the order they are bound.

use super::{Mask, Shape};
use crate::model::{Op, Relation, Schema, Term};
use std::rc::Rc;

#[derive(Debug)]
pub struct Rule {
    pub schema: Rc<Schema>,
    pub from: Sided<Pattern>,
    pub lines: Vec<Line>,
    pub to: Sided<Expression>,
    /// How many slots are bound before each line, and after the last.
    pub bound: Vec<usize>,
    pub shape: Shape,
}

/// The parts of one side of an arrow.
#[derive(Debug, PartialEq)]
pub struct Sided<T> {
    pub term: Option<T>,
    pub store: Option<T>,
}

#[derive(Debug)]
pub enum Line {
    Solve {
        relation: Relation,
        from: Sided<Expression>,
        to: Sided<Pattern>,
    },
    /// `pattern = value`, with something new on the left.
    Define(Pattern, Expression),
    Test(Expression),
}

#[derive(Debug, PartialEq)]
pub enum Pattern {
    /// The first occurrence of a metavariable.
    Bind(usize, Mask),
    /// A later one.
    Same(usize),
    Leaf(Term),
    Node(Op, Box<[Pattern]>),
}

#[derive(Debug, PartialEq)]
pub enum Expression {
    Slot(usize),
    /// The whole term left of the conclusion's arrow, which is shared rather than built again.
    Subject,
    Leaf(Term),
    Build(Op, Box<[Expression]>),
    Compute(Op, Box<[Expression]>),
    /// `σ1[x ↦ σ(x)]`, which also carries over that x is unset.
    Restore(Box<[Expression; 3]>),
    /// `output(σ, n)`
    Output(Box<[Expression; 2]>),
    /// `A⟦a⟧σ`
    Arithmetic(Box<[Expression; 2]>),
    /// `B⟦b⟧σ`
    Boolean(Box<[Expression; 2]>),
}

impl Rule {
    pub fn slots(&self) -> usize {
        self.schema.metavariables.len()
    }
}

impl Pattern {
    /// How many levels of nodes it looks at.
    pub fn depth(&self) -> usize {
        match self {
            Pattern::Node(_, args) => 1 + args.iter().map(Pattern::depth).max().unwrap_or(0),
            _ => 0,
        }
    }

    /// Whether no metavariable occurs twice.
    pub fn is_linear(&self) -> bool {
        match self {
            Pattern::Same(_) => false,
            Pattern::Node(_, args) => args.iter().all(Pattern::is_linear),
            _ => true,
        }
    }
}
