//! Tells the user that a text has two readings, and what would settle it.

use super::form::{DeclaredForm, Edge, FormClass};
use super::heads::{HeadMeaning, Heads};
use super::precedence::{OperandOwner, PrecedenceLevels};
use super::productions::{DeclaredAlternative, Syntax};
use super::words::Passage;
use crate::model::{Diagnostic, Term};
use std::ops::Range;

/// An operand with more characters than this is shown without its middle.
const LONGEST_OPERAND: usize = 40;

/// What is needed to word the error for an ambiguous `passage`.
pub struct Ambiguity<'a> {
    pub syntax: &'a Syntax,
    pub heads: &'a Heads,
    pub levels: &'a PrecedenceLevels,
    pub passage: Passage<'a>,
}

impl Ambiguity<'_> {
    /// The error for the two readings `a` and `b`. It points at the smallest part in which they
    /// differ.
    pub fn error(&self, [mut a, mut b]: [&Term; 2]) -> Diagnostic {
        while let Some(inner) = differing_part(a, b) {
            [a, b] = inner;
        }
        let range = a.span().range().or(b.span().range()).unwrap_or(self.passage.piece.range());
        let mut first = self.bracketed(a, &range);
        let mut second = self.bracketed(b, &range);
        if first == second {
            first = format!("{first}, as {}", self.describe(a));
            second = format!("{second}, as {}", self.describe(b));
        }
        let message = format!("this has two readings: {first} and {second}");
        self.passage.source.error(range, message).hint(self.hint(a, b))
    }

    /// The text of `term`, which covers `whole`, with brackets round each operand that is not
    /// closed.
    fn bracketed(&self, term: &Term, whole: &Range<usize>) -> String {
        let text = &self.passage.source.text;
        let mut shown = String::new();
        let mut end = whole.start;
        for operand in term.args().iter().map(|arg| self.without_list_wrapper(arg)) {
            let Some(range) = operand.span().range().filter(|range| range.start >= end) else {
                continue;
            };
            let before = text[..range.start].trim_end();
            let after = text[range.end..].trim_start();
            let is_enclosed = before.ends_with('(') && after.starts_with(')');
            let is_open =
                self.form(operand).map_or(!operand.args().is_empty(), |form| !form.is_closed());
            let inside = shortened(&text[range.clone()]);
            shown += &text[end..range.start];
            shown += &if is_open && !is_enclosed && range != *whole {
                format!("({inside})")
            } else {
                inside
            };
            end = range.end;
        }
        shown += &text[end.min(whole.end)..whole.end];
        format!("`{}`", shown.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    /// The item of `term` if it is a list of one item, and otherwise `term` itself.
    fn without_list_wrapper<'t>(&self, term: &'t Term) -> &'t Term {
        match self.heads.meaning(term) {
            Some(HeadMeaning::Item(_)) => &term.args()[0],
            _ => term,
        }
    }

    fn form(&self, term: &Term) -> Option<&DeclaredForm> {
        let constructor = self.heads.ops.iter().position(|op| Some(*op) == term.op())?;
        self.syntax.forms.iter().find(|form| form.constructor == constructor)
    }

    fn describe(&self, term: &Term) -> String {
        match (term, self.form(term), self.heads.meaning(term)) {
            (_, Some(form), _) => format!("`{}`", form.written),
            (.., Some(HeadMeaning::Item(_))) => "a list of one item".into(),
            (.., Some(HeadMeaning::Substitute)) => "a substitution".into(),
            (.., Some(HeadMeaning::Lookup)) => "a lookup".into(),
            (.., Some(HeadMeaning::Update(..))) => "an update".into(),
            (Term::Var(name, _), ..) => {
                let declares = |sort: &_| {
                    self.syntax
                        .alternatives(*sort)
                        .contains(&DeclaredAlternative::Name(name.kind()))
                };
                let sort = self.syntax.all().find(declares).and_then(|sort| self.syntax.name(sort));
                sort.map_or("a name".into(), |sort| format!("a name of `{sort}`"))
            }
            (Term::Node(_), ..) => "mathematics".into(),
            _ => "a term by itself".into(),
        }
    }

    /// The hint that says how to choose between the readings `a` and `b`.
    fn hint(&self, a: &Term, b: &Term) -> String {
        const BRACKETS: &str = "write the brackets that you mean";
        let settled_by = |[first, second]: [String; 2]| {
            format!(
                "{BRACKETS}, or add under `precedence` the line `{first}` for the first \
                 reading, or `{second}` for the second"
            )
        };
        let can_have_level =
            |form: &&DeclaredForm| form.class != FormClass::List && !form.class.is_statement();
        let Some((a_form, b_form)) =
            self.form(a).filter(can_have_level).zip(self.form(b).filter(can_have_level))
        else {
            return format!("{BRACKETS}, or give one of the two forms another token");
        };
        // In the reading where the left form takes the operand, the right one is at the top.
        let first_end = |term: &Term| {
            term.args().first().and_then(|arg| arg.span().range()).map(|range| range.end)
        };
        let is_a_right = a_form.is_open(Edge::First)
            && (!b_form.is_open(Edge::First) || first_end(a) > first_end(b));
        let (left, right) = if is_a_right { (b_form, a_form) } else { (a_form, b_form) };
        let competes = left.is_open(Edge::Last) && right.is_open(Edge::First);
        let [left_text, right_text] = [left, right].map(|form| form.written.as_str());
        match self.levels.operand_owner(left, right) {
            OperandOwner::Neither if competes => {
                format!("{BRACKETS}: `precedence` has `none` for `{left_text}`")
            }
            OperandOwner::Either if competes && left.constructor == right.constructor => {
                format!(
                    "{BRACKETS}, or add `left {left_text}` or `right {left_text}` \
                     under `precedence`"
                )
            }
            OperandOwner::Either if competes => format!(
                "{BRACKETS}, or add `left {left_text}` and `left {right_text}` under `precedence`, \
                 with the tighter one first"
            ),
            _ if a_form.constructor == b_form.constructor => {
                let ends = |term: &Term| {
                    Vec::from_iter(
                        term.args().iter().map(|arg| arg.span().range().map(|range| range.end)),
                    )
                };
                let [first, second] = if ends(a) < ends(b) {
                    ["shortest", "longest"]
                } else {
                    ["longest", "shortest"]
                };
                settled_by([first, second].map(|word| format!("{word} {left_text}")))
            }
            _ => {
                settled_by([[a_form, b_form], [b_form, a_form]].map(|[taken, other]| {
                    format!("prefer {} over {}", taken.written, other.written)
                }))
            }
        }
    }
}

/// The first argument in which two readings differ, if they have the same head and that argument
/// covers the same text in both.
fn differing_part<'t>(a: &'t Term, b: &'t Term) -> Option<[&'t Term; 2]> {
    let mut pairs = a.args().iter().zip(b.args()).filter(|(a, b)| a != b);
    let (in_a, in_b) = pairs.next()?;
    let covers_same_text = in_a.span() == in_b.span() && in_a.span().range().is_some();
    (a.op() == b.op() && covers_same_text).then_some([in_a, in_b])
}

fn shortened(text: &str) -> String {
    let count = text.chars().count();
    if count <= LONGEST_OPERAND {
        return text.into();
    }
    let start: String = text.chars().take(15).collect();
    let end: String = text.chars().skip(count - 15).collect();
    format!("{start} … {end}")
}
