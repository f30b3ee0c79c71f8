//! Moves the names of rules, from arrows and from beside steps, to after a `by`.
//!
//! ```text
//! before                  after
//! 1 + 2 --ADD--> 3        1 + 2 → 3 by ADD
//! 1 + 2 →_ADD 3           1 + 2 → 3 by ADD
//! 1 + 2 → 3   [ADD]       1 + 2 → 3 by ADD
//! 1 + 2 → 3   -- ADD      1 + 2 → 3 by ADD
//! ```

use super::lines::{NumberedLines, opens_legend};
use super::names::NameClassifier;
use crate::model::Arrow;
use crate::practice::read::marks::{depth, occurrences, starts_step, starts_with_since};
use crate::syntax::{Piece, is_keyword, is_letter};
use std::ops::Range;

/// The bytes that a list of names may take.
const LONGEST_NAME_LIST: usize = 200;
/// The characters that draw the shaft of an arrow.
const SHAFTS: &[char] = &['-', '—', '─', '='];

/// An arrow that has names, and the plain arrow to put in its place.
struct ArrowWithRules {
    bytes: Range<usize>,
    arrow: String,
    rules: Option<String>,
}

pub fn move_names(lines: &mut NumberedLines, names: &NameClassifier) {
    // The names on the last arrow, which go after its configuration.
    let mut pending: Option<String> = None;
    for index in 0..lines.len() {
        let continues_list = index > 0 && lines[index - 1].1.ends_with(',');
        let mut rest = &*without_remark(&lines[index].1, names);
        let mut line = String::new();
        while let Some(named) = named_arrow(rest, names) {
            line += &with_pending_names(&rest[..named.bytes.start], &mut pending, names);
            line += &named.arrow;
            rest = &rest[named.bytes.end..];
            pending = named.rules;
        }
        let next = lines.get(index + 1).map_or("", |(_, next)| next.trim_start());
        let is_last = next.is_empty()
            || opens_legend(next)
            || starts_step(Piece::whole(next))
            || named_arrow(next, names).is_some();
        let rest = if continues_list { rest.into() } else { with_by(rest, names) };
        if is_last && !rest.trim().is_empty() {
            line += &with_pending_names(&rest, &mut pending, names);
        } else {
            line += &rest;
        }
        lines[index].1 = line.trim_end().into();
    }
}

/// `text` with the pending names after its first configuration.
fn with_pending_names(text: &str, pending: &mut Option<String>, names: &NameClassifier) -> String {
    if text.trim().is_empty() {
        return text.into();
    }
    let Some(rules) = pending.take() else { return text.into() };
    let first = if names.rules.has_transitions() { Piece::whole(text).at_arrow() } else { None };
    let (configuration, rest) =
        text.split_at(first.map_or(text.len(), |(before, ..)| before.range().end));
    format!("{configuration} by {rules} {rest}")
}

/// `line` without what follows `--`. Any words there are a remark, but `-- ADD` becomes `by ADD`.
fn without_remark(line: &str, names: &NameClassifier) -> String {
    let Some((before, _, after)) = occurrences(Piece::whole(line), "--").next() else {
        return line.into();
    };
    if names.is_term("--") || after.text.contains("->") {
        return line.into();
    }
    let kept = &line[..before.range().end];
    match names.cited_or_unknown(after.text) {
        Some(rules) if !before.text.is_empty() => format!("{kept} by {rules}"),
        _ => kept.into(),
    }
}

/// The first arrow in `text` that must be replaced by a plain one.
fn named_arrow(text: &str, names: &NameClassifier) -> Option<ArrowWithRules> {
    let starts = text
        .char_indices()
        .filter(|&(at, c)| "-—─=→⟶⇒⟹⇓⇝~".contains(c) && !text[..at].ends_with(SHAFTS));
    starts.map(|(at, _)| at).find_map(|at| {
        names_on_shaft(text, at, names).or_else(|| names_after_head(text, at, names))
    })
}

/// Reads an arrow such as `--ADD-->`, `-[ADD]->` or `=ADD=>` at the byte `start` of `text`.
fn names_on_shaft(text: &str, start: usize, names: &NameClassifier) -> Option<ArrowWithRules> {
    let inside = text[start..].trim_start_matches(SHAFTS);
    let shaft_end = text.len() - inside.len();
    let shaft = &text[start..shaft_end];
    if shaft.is_empty() {
        return None;
    }
    let mut heads = inside.char_indices().take(LONGEST_NAME_LIST).filter(|&(at, c)| match c {
        '>' => inside[..at].ends_with(SHAFTS),
        _ => "→⟶⇒".contains(c),
    });
    let (at, head) = heads.next()?;
    let label = inside[..at].trim_end_matches(SHAFTS);
    let bytes = start..shaft_end + at + head.len_utf8();
    let is_long = shaft.chars().count() > 1;
    let is_double = shaft.starts_with('=');
    if is_double != inside[..at].ends_with('=') && head == '>' || !is_long && label.starts_with(' ')
    {
        return None;
    }
    let is_sure = is_long || label.starts_with('[');
    let rules = if is_sure {
        names.cited_or_unknown(label)
    } else if names.is_term(label) {
        None
    } else {
        names.cited(label)
    };
    if names.rules.has_labels() && (rules.is_none() || names.cited(label).is_none()) {
        if !is_long || is_double || label.is_empty() {
            return None;
        }
        // The label of a transition has one dash on each side.
        return Some(ArrowWithRules { bytes, arrow: format!("-{}->", label.trim()), rules: None });
    }
    let arrow = if is_double { "=>" } else { names.rules.notation.small_step.spellings()[0] };
    Some(ArrowWithRules { bytes, arrow: format!(" {arrow} "), rules: Some(rules?) })
}

/// Reads an arrow such as `->[ADD]`, `-> (ADD)`, `→_ADD` or `→^{ADD}` at the byte `start` of
/// `text`. A subscript that is neither a name nor `β` says nothing, and is dropped.
fn names_after_head(text: &str, start: usize, names: &NameClassifier) -> Option<ArrowWithRules> {
    let mut spellings = Arrow::ALL.into_iter().flat_map(Arrow::spellings);
    let head = spellings.find(|spelling| text[start..].starts_with(**spelling))?;
    let arrow_length = head.len() + usize::from(text[start + head.len()..].starts_with('*'));
    let after = &text[start + arrow_length..];
    let is_script = after.starts_with(['_', '^']);
    let touches = !after.starts_with(' ');
    let rest = if is_script { &after[1..] } else { after.trim_start() };
    let length = match rest.chars().next()? {
        '[' | '(' | '{' => {
            1 + rest.bytes().take(LONGEST_NAME_LIST).position(|byte| b"])}".contains(&byte))?
        }
        _ if is_script => rest.find(|c| !is_letter(c) && c != '-').unwrap_or(rest.len()),
        _ => return None,
    };
    let label = if is_script { rest[..length].trim_matches(['{', '}']) } else { &rest[..length] };
    let rules = if is_script || touches && rest.starts_with('[') {
        names.cited_or_unknown(label)
    } else {
        names.cited(label).filter(|cited| !names.is_term(cited))
    };
    let is_idle_subscript = after.starts_with('_') && label != "β";
    if rules.is_none() && !is_idle_subscript {
        return None;
    }
    let bytes = start..text.len() - rest.len() + length;
    let arrow = format!("{} ", &text[start..start + arrow_length]);
    Some(ArrowWithRules { bytes, arrow, rules })
}

/// `line` with `by` before a closing `VAR`, `[VAR]` or `(by VAR)`.
fn with_by(line: &str, names: &NameClassifier) -> String {
    let whole = Piece::whole(line);
    let is_start = |&(at, c): &(usize, char)| {
        line.len() - at <= LONGEST_NAME_LIST
            && c != ' '
            && ("[(".contains(c) || line[..at].ends_with([' ', '\t']))
    };
    let cited = whole.outermost().filter(is_start).find_map(|(at, c)| {
        let before = line[..at].trim_end();
        let rest = &line[at..];
        let last = before.rsplit(|c| !is_letter(c)).next().unwrap_or(before);
        let is_operator = names.rules.has_transitions()
            && is_keyword(last)
            && !["true", "false", "skip"].contains(&&*last.to_lowercase());
        let is_arrow = before.ends_with("->") || before.ends_with("=>");
        let is_ended = before.ends_with(|c| is_letter(c) || ")]}>⟩⌝∅⊥".contains(c))
            && !is_operator
            && !is_arrow;
        // `~r` is a term where the program has `r`, even if a rule is called `~R`.
        let is_in_terms = |word: &&str| {
            names.is_term(word) || names.is_term(word.trim_start_matches(|c| !is_letter(c)))
        };
        let is_term = c != '[' && names.listed_words(rest).iter().any(is_in_terms);
        let rules = if rest.starts_with("(by ") || rest.starts_with("[by ") {
            names.cited_or_unknown(rest)?
        } else if is_term {
            return None;
        } else {
            names.cited(rest)?
        };
        if is_ended && depth(before) <= 0 { Some((before, rules)) } else { None }
    });
    let Some((before, rules)) = cited else { return line.into() };
    let has_by = occurrences(Piece::whole(before), "by").next().is_some()
        || line[before.len()..].trim_start().starts_with("by ");
    let is_condition = starts_with_since(Piece::whole(before.trim_start()));
    if has_by || is_condition || opens_legend(before) {
        line.into()
    } else {
        format!("{before} by {rules}")
    }
}
