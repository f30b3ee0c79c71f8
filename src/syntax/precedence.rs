//! The one table of precedence. The parser climbs it, and the printer places brackets by it.

use crate::model::Op;

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Choice,
    Par,
    Seq,
    Command,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Negate,
    Apply,
    Atom,
}

/// How an infix operator binds: its own level, and the loosest that each operand may be.
#[derive(Clone, Copy)]
pub struct Infix {
    pub level: Level,
    pub left: Level,
    pub right: Level,
}

pub fn infix(op: Op) -> Option<Infix> {
    use Level::*;
    let (left, level, right) = match op {
        Op::Choice => (Par, Choice, Choice),
        Op::Par => (Seq, Par, Par),
        Op::Seq | Op::Total => (Command, Seq, Seq),
        Op::Assign | Op::Renamed => (Implies, Command, Command),
        Op::Implies | Op::Cons => (Or, Implies, Implies),
        Op::Or => (Or, Or, And),
        Op::And => (And, And, Not),
        Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => (Sum, Compare, Sum),
        Op::Add | Op::Sub => (Sum, Sum, Product),
        Op::Mul | Op::Times | Op::Div | Op::Mod => (Product, Product, Negate),
        Op::App => (Apply, Apply, Atom),
        _ => return None,
    };
    Some(Infix { level, left, right })
}

/// For a construct that ends in an operand, the loosest operator that the operand takes in.
pub fn reach(op: Op) -> Option<Level> {
    match op {
        Op::Neg => Some(Level::Negate),
        Op::Not => Some(Level::Not),
        Op::If | Op::Let | Op::Fun | Op::Forall | Op::Exists | Op::IfZero => Some(Level::Command),
        Op::While | Op::Annotated | Op::Repeat | Op::For | Op::Print => Some(Level::Command),
        _ => None,
    }
}

/// Whether argument `index` of `op` stands where a command may, so that `x = a` there assigns.
pub fn holds_command(op: Op, index: usize, is_command: bool) -> bool {
    match (op, index) {
        (Op::Seq | Op::Par | Op::Choice, _) => true,
        (Op::While, 1) | (Op::Annotated, 2) | (Op::Repeat, 0) | (Op::For, 3) => true,
        (Op::Asserted, 1) | (Op::Concluded, 0) => true,
        (Op::If, 1 | 2) | (Op::Let, 2) => is_command,
        _ => false,
    }
}
