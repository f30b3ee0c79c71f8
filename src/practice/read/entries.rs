//! The lines of an answer, and its entries: a line together with those that continue it.

use super::classic;
use super::marks::{depth, leading_arrow, opens_pair, starts_with_since};
use super::vocabulary::{Label, Vocabulary};
use crate::model::{Arrow, Diagnostic, Source};
use crate::syntax::{Piece, is_letter};
use std::sync::Arc;

/// How many lines to look through for the arrow of a judgement.
const LOOKAHEAD: usize = 500;

#[derive(Clone)]
pub struct Line {
    pub text: String,
    /// In the user's file.
    pub number: usize,
    /// In the text that is read, which may be a transcript of that file.
    pub row: usize,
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
pub struct PartialEntry {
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

    pub fn first_word(&self) -> &str {
        self.piece().word().0.text
    }

    /// The word in `(Stuck)` or `QED.`, unless a term may be just that.
    pub fn lone_word(&self, words: &Vocabulary) -> Option<String> {
        let word = self.text.trim_matches(['(', ')', '.', '!']);
        (!words.is_name(word)).then(|| word.to_lowercase())
    }

    /// The lines that say something. `text` is the source without its comments.
    pub fn all(text: &str, source: &Source) -> impl Iterator<Item = Line> {
        let line = |(text, row): (&str, usize)| Line {
            text: text.trim().into(),
            number: source.origin(row),
            row,
            indent: crate::syntax::columns(text.chars().take_while(|c| c.is_whitespace())),
        };
        text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).map(line)
    }

    /// As one, in which each keeps its number. A long name or number is wrapped after a backslash.
    pub fn joined(lines: &[Line]) -> Line {
        Line::joined_after(lines, is_letter)
    }

    /// Likewise, and each keeps its columns too.
    pub fn as_written(lines: &[Line]) -> Line {
        let mut lines = lines.to_vec();
        let mut is_glued = false;
        for line in &mut lines {
            line.text.insert_str(0, &" ".repeat(if is_glued { 0 } else { line.indent }));
            is_glued = line.breaks_word(is_letter);
        }
        Line::joined(&lines)
    }

    /// Likewise for a sentence, in which any long word is wrapped so.
    pub fn sentence(lines: &[Line]) -> Line {
        Line::joined_after(lines, |c| c != ' ')
    }

    fn breaks_word(&self, may_break: fn(char) -> bool) -> bool {
        self.text.strip_suffix('\\').is_some_and(|own| own.ends_with(may_break))
    }

    fn joined_after(lines: &[Line], may_break: fn(char) -> bool) -> Line {
        let mut whole = lines[0].clone();
        for pair in lines.windows(2) {
            match pair[0].breaks_word(may_break) {
                true => _ = whole.text.pop(),
                false => {
                    whole.text += &"\n".repeat(pair[1].number.saturating_sub(pair[0].number).max(1))
                }
            }
            whole.text += &pair[1].text;
        }
        whole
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

    /// An error about the whole entry.
    pub fn error(&self, message: &str, hint: &str) -> Diagnostic {
        self.source.error(self.piece().span(), message).hint(hint)
    }
}

impl PartialEntry {
    pub fn new(line: Line) -> PartialEntry {
        PartialEntry { depth: depth(&line.text), body: 0, is_prose: false, line }
    }

    pub fn labelled(line: Line, words: &Vocabulary) -> PartialEntry {
        let (label, body) = words.label(line.piece());
        PartialEntry {
            depth: depth(body.text),
            body: body.start,
            is_prose: label == Label::NoRule,
            line,
        }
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
        let body = self.body().text;
        let ends_in_by = body.rsplit(char::is_whitespace).next() == Some("by");
        self.depth > 0
            || body.ends_with(['\\', ','])
            || classic::ends_in_binder(body)
            || ends_in_by && !words.is_name("by")
    }

    /// What stands right of its arrow.
    pub fn result(&self) -> Option<&str> {
        self.body().at_arrow().map(|(.., to)| to.text)
    }

    /// Whether it wraps with no indentation, and has not come to its result.
    pub fn is_unfinished_prose(&self) -> bool {
        self.is_prose && self.result().is_none_or(str::is_empty)
    }

    /// Whether it goes from a pair to a result that no more text could extend.
    pub fn has_closed_result(&self) -> bool {
        let Some(to) = self.result() else { return false };
        let ends_in_operator = to.ends_with("->") || to.ends_with(" >");
        let ends_in_bracket = to.ends_with(['⟩', '>', '}']) && !ends_in_operator;
        opens_pair(self.body().text) && (ends_in_bracket || to.parse::<i64>().is_ok())
    }

    /// Whether it is a whole judgement or side condition.
    pub fn is_whole(&self, words: &Vocabulary) -> bool {
        !self.is_cut(words)
            && match self.result() {
                // A rule may be called `since`.
                None => starts_with_since(self.line.piece()) && !opens_pair(self.body().text),
                Some(to) if to.starts_with('<') => to.ends_with('>') || to.contains("> "),
                Some(to) => !to.is_empty(),
            }
    }
}

/// The arrow of the judgement that starts on the first of these lines, if one does.
pub fn judgement_arrow(lines: &[Line], words: &Vocabulary) -> Option<Arrow> {
    let (first, rest) = lines.split_first()?;
    let mut open = PartialEntry::labelled(first.clone(), words);
    let arrow = |open: &PartialEntry| open.body().at_arrow().map(|(_, arrow, _)| arrow);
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
