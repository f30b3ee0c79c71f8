//! How each construct is spelled when it is printed.

use super::Charset;
use crate::model::{Op, Term};

#[rustfmt::skip]
pub fn template(op: Op, args: &[Term], charset: Charset) -> &'static [Piece] {
    use Piece::*;
    const COMMA: Piece = Sign(",", ",");
    const OPEN: Piece = Sign("(", "(");
    const CLOSE: Piece = Sign(")", ")");
    const MINUS: Piece = Sign("-", "-");
    const DOT: Piece = Sign(".", ".");
    match op {
        // `-5` is a literal, so a minus sign must not touch a number.
        Op::Neg if starts_with_minus(&args[0]) => &[MINUS, Gap, Last],
        Op::Neg if starts_with_digit(&args[0]) => &[MINUS, OPEN, Enclosed, CLOSE],
        Op::Neg => &[MINUS, Last],
        // `!x = 1` parses back too, but nobody reads it that way.
        Op::Not if args[0].op().is_some_and(Op::is_comparison) => &[Sign("!", "!"), OPEN, Enclosed, CLOSE],
        Op::Not => &[Sign("!", "!"), Last],
        Op::Numeral => &[Sign("⌜", "[|"), Enclosed, Sign("⌝", "|]")],
        Op::Skip => &[Word("skip")],
        Op::If => &[Word("if"), Gap, Inner, Gap, Word("then"), Gap, Branch, Gap, Word("else"), Gap, Body],
        Op::While => &[Word("while"), Gap, Inner, Gap, Word("do"), Gap, Body],
        Op::Annotated => &[Word("while"), Gap, Inner, Gap, Word("invariant"), Gap, Inner, Gap, Word("do"), Gap, Body],
        Op::Asserted => &[OPEN, Sign("{", "{"), Enclosed, Sign("}", "}"), Gap, Enclosed, CLOSE],
        Op::Concluded => &[OPEN, Enclosed, Gap, Sign("{", "{"), Enclosed, Sign("}", "}"), CLOSE],
        Op::Repeat => &[Word("repeat"), Gap, Enclosed, Gap, Word("until"), Gap, Last],
        Op::For => &[Word("for"), Gap, Inner, Gap, Sign(":=", ":="), Gap, Inner, Gap, Word("to"), Gap, Inner, Gap, Word("do"), Gap, Body],
        Op::Print => &[Word("print"), Gap, Last],
        Op::Let => &[Word("let"), Gap, Inner, Gap, Sign("=", "="), Gap, Inner, Gap, Word("in"), Gap, Body],
        Op::Fun => &[Word("fun"), Gap, Inner, Gap, Sign("->", "->"), Gap, Last],
        Op::On => &[Word("ON"), Gap, Last],
        Op::Off => &[Word("OFF")],
        Op::IfZero => &[Word("IF"), Gap, Inner, COMMA, Gap, Inner, COMMA, Gap, Last],
        Op::Forall if charset == Charset::Ascii => &[Word("forall"), Gap, Inner, DOT, Gap, Last],
        Op::Exists if charset == Charset::Ascii => &[Word("exists"), Gap, Inner, DOT, Gap, Last],
        Op::Forall => &[Sign("∀", ""), Inner, DOT, Gap, Last],
        Op::Exists => &[Sign("∃", ""), Inner, DOT, Gap, Last],
        Op::Sum => &[Word("sum"), OPEN, Inner, COMMA, Gap, Inner, COMMA, Gap, Inner, COMMA, Gap, Inner, CLOSE],
        Op::Fact => &[Word("fact"), OPEN, Inner, CLOSE],
        Op::Lookup => &[Tight, OPEN, Inner, CLOSE],
        Op::Update => &[Tight, Sign("[", "["), Inner, Gap, Sign("↦", "->"), Gap, Inner, Sign("]", "]")],
        Op::Subst => &[Tight, Sign("[", "["), Tight, Sign("/", "/"), Inner, Sign("]", "]")],
        _ => &[],
    }
}

/// One piece of a construct's printed form. The last six each take the next argument.
#[derive(Clone, Copy)]
pub enum Piece {
    Word(&'static str),
    Sign(&'static str, &'static str),
    Gap,
    /// An expression that a keyword or a bracket ends.
    Inner,
    /// Any term, ended likewise.
    Enclosed,
    /// One command, ended likewise.
    Branch,
    /// One command, open to the right.
    Body,
    /// An operand, open to the right.
    Last,
    Tight,
}

/// An infix operator, in Unicode and in ASCII.
pub fn spelling(op: Op) -> (&'static str, &'static str) {
    let same = |text| (text, text);
    match op {
        Op::Add => same("+"),
        Op::Sub => same("-"),
        Op::Mul => same("*"),
        Op::Times => ("×", "*"),
        Op::Div => same("/"),
        Op::Mod => same("%"),
        Op::Ne => ("≠", "!="),
        Op::Lt => same("<"),
        Op::Le => ("≤", "<="),
        Op::Gt => same(">"),
        Op::Ge => ("≥", ">="),
        Op::And => same("&&"),
        Op::Or => same("||"),
        Op::Implies => ("⇒", "==>"),
        Op::Assign => same(":="),
        Op::Choice => same("[]"),
        Op::Cons => same("::"),
        _ => same("="),
    }
}

/// The function at the head of an application, which is printed first.
fn head(mut term: &Term) -> &Term {
    while let Some((Op::App, [function, _])) = term.view() {
        term = function;
    }
    term
}

fn starts_with_digit(term: &Term) -> bool {
    head(term).as_int().is_some()
}

fn starts_with_minus(term: &Term) -> bool {
    term.op() == Some(Op::Neg) || head(term).as_int().is_some_and(|n| n.is_negative())
}
