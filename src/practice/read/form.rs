//! Telling an outline from a trace, by how it opens.

use super::entries::{Line, judgement_arrow};
use super::marks::{leading_arrow, opens_pair, starts_step};
use super::vocabulary::{Label, Vocabulary, is_capitals};
use crate::model::{Arrow, Order, Relation};
use crate::syntax::is_keyword;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Trace,
    Outline,
}

impl Form {
    pub fn of(lines: &[Line], words: &Vocabulary) -> Form {
        match lines {
            [] => Form::Trace,
            _ if opens_as_printed_trace(lines, words) => Form::Trace,
            _ if opens_with_root(lines, words) => Form::Outline,
            [first, second, ..] if is_premise_of(second, first, words) => Form::Outline,
            _ => Form::Trace,
        }
    }
}

/// A root has a label, or is a big step.
fn opens_with_root(lines: &[Line], words: &Vocabulary) -> bool {
    let (first, rules, arrow) = (&lines[0], words.rules, judgement_arrow(lines, words));
    let is_big =
        arrow == Some(rules.notation.big_step) && rules.system(Relation::BIG_STEP).is_some();
    match words.label(first.piece()) {
        (Label::Rule(name), rest) if !words.may_start_term(name) => !rest.text.is_empty(),
        _ if arrow.is_none() => false,
        (Label::Rule(name), rest) => {
            let has_colon = first.text[name.len()..].starts_with(':');
            is_big || has_colon || opens_pair(rest.text) || is_keyword_in_capitals(name, words)
        }
        (Label::NoRule, _) => true,
        (Label::Unsaid, _) if first.text.starts_with('?') => is_big,
        (Label::Unsaid, _) if has_unknown_label(first, words) => true,
        // A trace may use the big arrow too, but at the start of its later lines.
        (Label::Unsaid, _) => {
            is_big && (arrow == Some(Arrow::Down) || first.piece().at_arrow().is_some())
        }
    }
}

/// A word that is no rule is still meant as one, if a judgement about a pair follows.
fn has_unknown_label(line: &Line, words: &Vocabulary) -> bool {
    line.text.starts_with(char::is_alphabetic)
        && opens_pair(line.piece().word().1.text)
        && has_judgement(line, words)
}

fn is_premise_of(line: &Line, above: &Line, words: &Vocabulary) -> bool {
    line.indent > above.indent && has_judgement(above, words) && has_judgement(line, words)
}

/// `trace` indents the first configuration, and no arrow stands right under it.
fn opens_as_printed_trace(lines: &[Line], words: &Vocabulary) -> bool {
    let first = &lines[0];
    let goes_on =
        |line: &Line| line.indent == first.indent && leading_arrow(line.piece()).is_some();
    first.indent > 0
        && words.may_start_term(&first.text)
        && first.piece().at_arrow().is_none()
        && !lines.iter().any(goes_on)
}

fn has_judgement(line: &Line, words: &Vocabulary) -> bool {
    let (_, body) = words.label(line.piece());
    !starts_step(line.piece()) && body.at_arrow().is_some_and(|(.., to)| !to.text.is_empty())
}

/// `LET let x = 1 in x → 1`, where terms stand bare.
fn is_keyword_in_capitals(name: &str, words: &Vocabulary) -> bool {
    is_capitals(name) && is_keyword(name) && words.rules.notation.order == Order::TermOnly
}
