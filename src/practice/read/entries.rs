//! Joining the lines of an answer that were wrapped, so that each entry says one thing.

use super::marks::{depth, leading_arrow, numbered, part_heading, starts_step};
use super::vocabulary::{Label, Vocabulary, is_capitals};
use crate::model::{Arrow, Order, Relation, Source};
use crate::syntax::{Piece, is_keyword};
use std::sync::Arc;

/// How many lines to look through for the arrow of a judgement.
const LOOKAHEAD: usize = 500;

#[derive(Clone)]
pub struct Line {
    pub text: String,
    pub number: usize,
    pub indent: usize,
}

/// A line, with the lines that continue it.
pub struct Entry {
    /// Named as the answer, and numbered from this line, so that errors are placed in the answer.
    pub source: Arc<Source>,
    pub line: usize,
    pub indent: usize,
}

/// An entry being put together.
pub struct Open {
    pub line: Line,
    /// Where the text after its label starts.
    body: usize,
    depth: isize,
    /// A line that starts with `no rule` wraps as a sentence does, with no indentation.
    is_prose: bool,
}

impl Line {
    pub fn piece(&self) -> Piece<'_> {
        Piece::whole(&self.text)
    }

    pub fn entry(self, answer: &Source) -> Entry {
        let source = Source::excerpt(&answer.name, self.text, self.number);
        Entry { source, line: self.number, indent: self.indent }
    }
}

impl Entry {
    pub fn piece(&self) -> Piece<'_> {
        Piece::whole(&self.source.text)
    }
}

impl Open {
    pub fn new(line: Line) -> Open {
        Open { depth: depth(&line.text), body: 0, is_prose: false, line }
    }

    fn labelled(line: Line, words: &Vocabulary) -> Open {
        let (label, body) = words.label(line.piece());
        Open { depth: depth(body.text), body: body.start, is_prose: label == Label::NoRule, line }
    }

    pub fn join(&mut self, text: &str) {
        match self.line.text.ends_with('\\') {
            true => _ = self.line.text.pop(),
            false => self.line.text.push('\n'),
        }
        self.line.text += text;
        self.depth += depth(text);
    }

    fn body(&self) -> Piece<'_> {
        self.line.piece().after(self.body.min(self.line.text.len()))
    }

    /// Whether its last line cannot be the last.
    pub fn is_cut(&self, words: &Vocabulary) -> bool {
        let mut backward = self.body().text.rsplit(char::is_whitespace);
        let [last, second, third] = [(); 3].map(|()| backward.next().unwrap_or(""));
        let is_fun =
            |word: &str| word.trim_start_matches(['(', '<', '⟨', '!', '-', '[', '`']) == "fun";
        self.depth > 0
            || last.ends_with(['\\', ','])
            || is_fun(last)
            || is_fun(second) && !last.ends_with('>')
            || is_fun(third) && last == "->"
            || last == "by" && !words.is_name(last)
    }

    /// What stands right of its arrow.
    fn result(&self) -> Option<&str> {
        self.body().at_arrow().map(|(.., to)| to.text)
    }

    fn is_condition(&self) -> bool {
        starts_with_since(self.line.piece()) && self.result().is_none()
    }

    /// Whether it is a whole line of an outline.
    fn is_whole(&self, words: &Vocabulary) -> bool {
        let is_closed = |to: &str| {
            !to.is_empty() && (!to.starts_with('<') || to.ends_with('>') || to.contains("> "))
        };
        !self.is_cut(words) && (self.is_condition() || self.result().is_some_and(is_closed))
    }
}

pub fn starts_with_since(piece: Piece) -> bool {
    piece.word().0.text.eq_ignore_ascii_case("since")
}

/// The arrow of the judgement that starts on the first of these lines, if one does.
fn judgement_arrow(lines: &[Line], words: &Vocabulary) -> Option<Arrow> {
    let (first, rest) = lines.split_first()?;
    let mut open = Open::labelled(first.clone(), words);
    let arrow = |open: &Open| open.body().at_arrow().map(|(_, arrow, _)| arrow);
    let is_prose = open.is_prose;
    let continues = |line: &&Line| {
        line.indent > first.indent
            || line.indent == first.indent && (is_prose || leading_arrow(line.piece()).is_some())
    };
    arrow(&open).or_else(|| {
        rest.iter().take(LOOKAHEAD).take_while(continues).for_each(|line| open.join(&line.text));
        arrow(&open)
    })
}

/// An outline starts with a label or a big step, or has a judgement on a line that is further in.
pub fn is_outline(lines: &[Line], words: &Vocabulary) -> bool {
    let Some(first) = lines.first().filter(|_| !opens_as_printed_trace(lines, words)) else {
        return false;
    };
    let (rules, arrow) = (words.rules, judgement_arrow(lines, words));
    let is_big =
        arrow == Some(rules.notation.big_step) && rules.system(Relation::BigStep).is_some();
    // A trace may use the big arrow too, but at the start of its later lines.
    let is_no_step = arrow == Some(Arrow::Down) || first.piece().at_arrow().is_some();
    let opens_tree = match words.label(first.piece()) {
        (Label::Rule(name), rest) if !words.may_start_term(name) => !rest.text.is_empty(),
        (Label::Rule(name), rest) => {
            let has_colon = first.text[name.len()..].starts_with(':');
            is_big
                || arrow.is_some()
                    && (has_colon || opens_pair(rest) || is_keyword_in_capitals(name, words))
        }
        (Label::NoRule, _) => arrow.is_some(),
        (Label::Unsaid, rest) if rest.start > 0 => is_big,
        // A word that is no rule is still meant as one, if a configuration follows.
        (Label::Unsaid, rest) => {
            let is_word = rest.text.starts_with(char::is_alphabetic);
            is_big && is_no_step
                || is_word && opens_pair(rest.word().1) && has_judgement(first, words)
        }
    };
    let is_premise = |next: &Line| next.indent > first.indent && has_judgement(next, words);
    opens_tree || has_judgement(first, words) && lines.get(1).is_some_and(is_premise)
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

fn opens_pair(piece: Piece) -> bool {
    piece.text.starts_with(['⟨', '<'])
}

/// `LET let x = 1 in x → 1`, where terms stand bare.
fn is_keyword_in_capitals(name: &str, words: &Vocabulary) -> bool {
    is_capitals(name) && is_keyword(name) && words.rules.notation.order == Order::TermOnly
}

pub fn trace_entries(lines: Vec<Line>, words: &Vocabulary) -> Vec<Open> {
    let has_arrows = lines.iter().skip(1).any(|line| starts_step(line.piece()));
    let ends_in_arrow = |text: &str| {
        let text = text.trim_end_matches('*');
        Arrow::ALL.into_iter().flat_map(Arrow::spellings).any(|arrow| text.ends_with(arrow))
    };
    let continues = |open: &Open, line: &Line| {
        if starts_step(line.piece()) {
            return open.is_cut(words) && numbered(line.piece()).0.is_none();
        }
        let is_further_in = line.indent > open.line.indent
            && !line.text.starts_with(['⟨', '<', '{'])
            && !ends_in_arrow(&open.line.text);
        let first = line.piece().word().0.text;
        let is_label = first.eq_ignore_ascii_case("by") && !words.is_name(first);
        has_arrows || open.is_cut(words) || is_label || is_further_in
    };
    let mut entries: Vec<Open> = Vec::new();
    for line in lines {
        match entries.last_mut().filter(|open| continues(open, &line)) {
            Some(open) => open.join(&line.text),
            None => entries.push(Open::new(line)),
        }
    }
    entries
}

pub fn outline_entries(lines: &[Line], words: &Vocabulary) -> Vec<Open> {
    let mut entries: Vec<Open> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        match entries.last_mut().filter(|open| !starts_entry(open, &lines[index..], words)) {
            Some(open) => open.join(&line.text),
            None => entries.push(Open::labelled(line.clone(), words)),
        }
    }
    entries
}

/// Whether the first of `lines` starts an entry of an outline, rather than continuing `open`.
fn starts_entry(open: &Open, lines: &[Line], words: &Vocabulary) -> bool {
    let (line, above) = (&lines[0], &open.line);
    let first = line.piece().word().0.text;
    if open.is_prose && line.indent == above.indent && open.result().is_none_or(str::is_empty) {
        return false;
    }
    if line.indent < above.indent
        || [line, above].iter().any(|each| part_heading(&each.text).is_some())
        || starts_with_since(line.piece())
            && !words.is_name(first)
            && !open.line.text.ends_with('\\')
    {
        return true;
    }
    let is_level = line.indent == above.indent;
    let is_node = match words.label(line.piece()) {
        (Label::Rule(name), _) if words.is_rule(name) && !words.may_start_term(name) => true,
        (Label::Unsaid, _) if leading_arrow(line.piece()).is_some() => false,
        _ => judgement_arrow(lines, words).is_some(),
    };
    // A long side condition wraps as a sentence does, so its sign may come some lines on.
    let rest = lines.iter().take_while(|next| next.indent >= line.indent).take(4);
    let is_since = starts_with_since(line.piece())
        && rest
            .take_while(|each| each.piece().at_arrow().is_none())
            .any(|each| is_statement(&each.text));
    if is_node || is_since {
        // A line that is no further in continues nothing, so one slip does not swallow the rest.
        return is_level && !open.is_cut(words) || open.is_whole(words);
    }
    // A side condition needs no `since` where it cannot be the rest of the line above.
    let is_ended = |to: &str| {
        let is_closed = to.ends_with(['⟩', '>', '}']) && !to.ends_with("->") && !to.ends_with(" >");
        (is_closed || to.parse::<i64>().is_ok()) && open.body().text.starts_with(['⟨', '<'])
    };
    line.text.starts_with(char::is_alphanumeric)
        && is_statement(&line.text)
        && open.is_whole(words)
        && open.result().is_some_and(|to| is_level || is_ended(to))
}

fn is_statement(text: &str) -> bool {
    text.contains(['=', '<', '>', '≠', '≤', '≥']) || text.contains("renamed")
}
