//! Joining the lines of an answer that were wrapped, so that each entry says one thing.

use super::entries::{Line, PartialEntry, judgement_arrow};
use super::marks::{leading_arrow, numbered, part_heading, starts_step, starts_with_since};
use super::vocabulary::{Label, Vocabulary};
use crate::model::Arrow;

pub fn trace_entries(lines: Vec<Line>, words: &Vocabulary) -> Vec<PartialEntry> {
    // Where steps start with arrows, a line with none can only continue another.
    let has_arrows = lines.iter().skip(1).any(|line| starts_step(line.piece()));
    let continues = |open: &PartialEntry, line: &Line| match starts_step(line.piece()) {
        true => open.is_cut(words) && numbered(line.piece()).0.is_none(),
        false => has_arrows || continues_row(open, line, words),
    };
    let mut entries: Vec<PartialEntry> = Vec::new();
    for line in lines {
        match entries.last_mut().filter(|open| continues(open, &line)) {
            Some(open) => open.join(&line.text),
            None => entries.push(PartialEntry::new(line)),
        }
    }
    entries
}

/// In a trace whose rows do not start with arrows.
fn continues_row(open: &PartialEntry, line: &Line, words: &Vocabulary) -> bool {
    let first = line.first_word();
    let is_label = first.eq_ignore_ascii_case("by") && !words.is_name(first);
    let is_configuration = line.text.starts_with(['⟨', '<', '{']) || ends_in_arrow(&open.line.text);
    open.is_cut(words) || is_label || line.indent > open.line.indent && !is_configuration
}

fn ends_in_arrow(text: &str) -> bool {
    let text = text.trim_end_matches('*');
    Arrow::ALL.into_iter().flat_map(Arrow::spellings).any(|arrow| text.ends_with(arrow))
}

pub fn outline_entries(lines: &[Line], words: &Vocabulary) -> Vec<PartialEntry> {
    let mut entries: Vec<PartialEntry> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        match entries.last_mut().filter(|open| !starts_entry(open, &lines[index..], words)) {
            Some(open) => open.join(&line.text),
            None => entries.push(PartialEntry::labelled(line.clone(), words)),
        }
    }
    entries
}

/// Whether the first of `lines` starts an entry of an outline, rather than continuing `open`.
fn starts_entry(open: &PartialEntry, lines: &[Line], words: &Vocabulary) -> bool {
    let (line, above) = (&lines[0], &open.line);
    let is_level = line.indent == above.indent;
    if is_level && open.is_unfinished_prose() {
        return false;
    }
    if is_set_apart(line, above, words) {
        return true;
    }
    match Content::of(lines, words) {
        // A line that is no further in continues nothing, so one slip does not swallow the rest.
        Content::Judgement | Content::Condition if is_level => !open.is_cut(words),
        Content::Judgement | Content::Condition => open.is_whole(words),
        // A side condition needs no `since` where it cannot be the rest of the line above.
        Content::Statement if is_level => open.is_whole(words) && open.result().is_some(),
        Content::Statement => open.is_whole(words) && open.has_closed_result(),
        Content::Fragment => false,
    }
}

/// Whether the indentation, a heading or the word `since` parts two lines, whatever else they say.
fn is_set_apart(line: &Line, above: &Line, words: &Vocabulary) -> bool {
    let has_heading = part_heading(&line.text).or(part_heading(&above.text)).is_some();
    let has_since = starts_with_since(line.piece()) && !words.is_name(line.first_word());
    line.indent < above.indent || has_heading || has_since && !above.text.ends_with('\\')
}

/// What a line of an outline seems to start, whatever stands above it.
enum Content {
    Judgement,
    /// A statement that opens with `since`.
    Condition,
    /// An equation, a comparison or a renaming.
    Statement,
    Fragment,
}

impl Content {
    /// Of the first of `lines`. Its arrow or its sign may come some lines on.
    fn of(lines: &[Line], words: &Vocabulary) -> Content {
        let line = &lines[0];
        if starts_judgement(lines, words) {
            Content::Judgement
        } else if starts_with_since(line.piece()) && starts_statement(lines) {
            Content::Condition
        } else if line.text.starts_with(char::is_alphanumeric) && is_statement(line) {
            Content::Statement
        } else {
            Content::Fragment
        }
    }
}

fn starts_judgement(lines: &[Line], words: &Vocabulary) -> bool {
    match words.label(lines[0].piece()).0 {
        Label::Rule(name) if words.is_rule(name) && !words.may_start_term(name) => true,
        Label::Unsaid if leading_arrow(lines[0].piece()).is_some() => false,
        _ => judgement_arrow(lines, words).is_some(),
    }
}

/// A long side condition wraps as a sentence does, with no indentation.
fn starts_statement(lines: &[Line]) -> bool {
    let may_be_part =
        |line: &&Line| line.indent >= lines[0].indent && line.piece().at_arrow().is_none();
    lines.iter().take(4).take_while(may_be_part).any(is_statement)
}

fn is_statement(line: &Line) -> bool {
    line.text.contains(['=', '<', '>', '≠', '≤', '≥']) || line.text.contains("renamed")
}
