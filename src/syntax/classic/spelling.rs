//! Gives the printer another template where grammar.pest or a person would misread the usual one.

use crate::model::TemplateSymbol::{Function, Keyword, Sign, Space};
use crate::model::constructs::{APPLY, COMPARE, ENCLOSED, INNER, LAST, TIGHT, last, sign};
use crate::model::{Lambda, Level, Op, TemplateSymbol, Term};
use crate::syntax::Charset;

const OPEN: TemplateSymbol = sign("(");
const CLOSE: TemplateSymbol = sign(")");
/// The function of an application.
const APPLIED: TemplateSymbol = APPLY.left();
const OPEN_MEANING: TemplateSymbol = Sign("⟦", "[[");
const CLOSE_MEANING: TemplateSymbol = Sign("⟧", "]]");

/// The template to use instead of the operator's own, if any. `is_command` says that a command may
/// stand here.
#[inline]
pub fn respelled(
    op: Op,
    args: &[Term],
    charset: Charset,
    is_command: bool,
    lambda: Lambda,
) -> Option<&'static [TemplateSymbol]> {
    let is_ascii = charset == Charset::Ascii;
    Some(match (op, args) {
        // `-5` is a literal, so a minus sign must not touch a number.
        (Op::NEG | Op::NEGATIVE, [a]) if starts_with_minus(a) => {
            const { &[sign("-"), Space, last(Level::NEGATE)] }
        }
        (Op::NEG | Op::NEGATIVE, [a]) if starts_with_digit(a) => {
            const { &[sign("-"), OPEN, ENCLOSED, CLOSE] }
        }
        // `!x = 1` parses back too, but nobody reads it that way.
        (Op::NOT | Op::NEGATION, [b])
            if b.op().is_some_and(|op| op.is_comparison() || op.test().is_some()) =>
        {
            const { &[sign("!"), OPEN, ENCLOSED, CLOSE] }
        }
        // `-2 ^ n` is `-(2 ^ n)`, so a negative base has brackets.
        (Op::POWER, [a, _]) if starts_with_minus(a) && a.op().is_none() => {
            const { &[OPEN, ENCLOSED, CLOSE, Space, sign("^"), Space, last(Level::NEGATE)] }
        }
        (Op::NEG, [a]) if a.op() == Some(Op::POWER) => {
            const { &[sign("-"), OPEN, ENCLOSED, CLOSE] }
        }
        // `x = a` would assign.
        (Op::EQ, [Term::Var(..) | Term::Meta(..), _]) if is_command => {
            const { &[COMPARE.left(), Space, sign("=="), Space, COMPARE.right()] }
        }
        (Op::FUN, _) if lambda == Lambda::Letter => {
            const { &[Sign("λ", "\\"), INNER, sign("."), Space, LAST] }
        }
        (Op::FORALL, _) if is_ascii => {
            const { &[Keyword("forall"), Space, INNER, sign("."), Space, LAST] }
        }
        (Op::EXISTS, _) if is_ascii => {
            const { &[Keyword("exists"), Space, INNER, sign("."), Space, LAST] }
        }
        (Op::MEANING, [Term::Label(function), _, Term::Store(_) | Term::Meta(..)])
            if matches!(function.as_str(), "A" | "B" | "C") =>
        {
            &[Function, OPEN_MEANING, ENCLOSED, CLOSE_MEANING, TIGHT]
        }
        (Op::MEANING, [_, _, _]) => {
            &[Function, OPEN_MEANING, ENCLOSED, CLOSE_MEANING, OPEN, ENCLOSED, CLOSE]
        }
        (Op::LOOKUP, [function, argument])
            if argument.as_var().is_none()
                && matches!(function.op(), Some(Op::APPLIED | Op::MEANING)) =>
        {
            return spelled_application(function, argument)
                .or(Some(Op::APPLIED.operator().template));
        }
        (Op::CALL, [_]) => &[Function],
        (Op::APPLIED, [function, argument]) => return spelled_application(function, argument),

        _ => return None,
    })
}

/// The template of an application in the metalanguage, unless a space is all that it needs. Books
/// write `A⟦a⟧σ` and `E⟦e⟧(n)`, and put brackets round any argument that is not one symbol.
fn spelled_application(function: &Term, argument: &Term) -> Option<&'static [TemplateSymbol]> {
    let is_after_bracket = function.op() == Some(Op::MEANING);
    let is_number = |name: &str| name.starts_with(['n', 'm']);
    Some(match argument {
        Term::Meta(name, _) if is_after_bracket && is_number(name.as_str()) => {
            &[APPLIED, OPEN, ENCLOSED, CLOSE]
        }
        Term::Meta(..) if is_after_bracket => &[APPLIED, TIGHT],
        _ if argument.is_store() || argument.op() == Some(Op::TUPLED) => {
            return is_after_bracket.then_some(&[APPLIED, TIGHT]);
        }
        Term::Meta(..) => return None,
        _ if argument.op().is_some() && argument.args().is_empty() => return None,
        _ if function.op() == Some(Op::APPLIED) => &[APPLIED, Space, OPEN, ENCLOSED, CLOSE],
        _ => &[APPLIED, OPEN, ENCLOSED, CLOSE],
    })
}

/// Whether `term` starts with a sign that would join the function before it: `f -5`, `f [|5|]`.
pub fn is_split_as_argument(term: &Term, charset: Charset) -> bool {
    term.as_int().is_some_and(|n| n.is_negative())
        || term.op() == Some(Op::NUMERAL) && charset == Charset::Ascii
}

/// The function at the head of an application, which is printed first.
fn head(mut term: &Term) -> &Term {
    while let Some((Op::APP, [function, _])) = term.view() {
        term = function;
    }
    term
}

fn starts_with_digit(term: &Term) -> bool {
    head(term).as_int().is_some()
}

fn starts_with_minus(term: &Term) -> bool {
    matches!(term.op(), Some(Op::NEG | Op::NEGATIVE))
        || head(term).as_int().is_some_and(|n| n.is_negative())
}
