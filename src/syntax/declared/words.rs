//! Splits a declaration into words. No token of the language is known yet, so a word is told by its
//! characters alone.

use crate::model::{Diagnostic, OVERBAR, Source};
use crate::syntax::Piece;
use crate::syntax::symbols::{is_closing, is_greek, is_opening};
use crate::syntax::words::plain_digit;
use std::sync::Arc;

/// How an overbar is typed in ASCII, as in `t_bar`.
pub const ASCII_OVERBAR: &str = "_bar";
/// Some keyboards give the combining overline for an overbar.
pub const OVERLINE: char = '\u{305}';

pub const HOLES: [&str; 3] = ["[·]", "[.]", "□"];
pub const ELLIPSES: [&str; 3] = ["…", "...", "⋯"];

/// A piece of some source.
#[derive(Clone, Copy)]
pub struct Passage<'a> {
    pub source: &'a Arc<Source>,
    pub piece: Piece<'a>,
}

#[derive(Clone, Copy)]
pub struct Word<'a> {
    /// Where it is, with any quotes.
    pub at: Passage<'a>,
    pub kind: WordKind,
    /// Whether a space stands before it.
    pub is_spaced: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WordKind {
    Letters,
    /// A metavariable with an overbar, in the item of a list.
    Barred,
    Number,
    Symbol,
    Quoted,
    Hole,
    Ellipsis,
}

impl<'a> Passage<'a> {
    pub fn whole(source: &'a Arc<Source>) -> Passage<'a> {
        Passage { source, piece: Piece::whole(&source.text) }
    }

    pub fn text(self) -> &'a str {
        self.piece.text
    }

    /// Another piece of the same source.
    pub fn with(self, piece: Piece<'a>) -> Passage<'a> {
        Passage { piece, ..self }
    }

    /// The passage at this `range` of the same file.
    pub fn at(self, range: std::ops::Range<usize>) -> Passage<'a> {
        self.with(Piece::whole(&self.source.text).cut(range))
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.piece.span(), message)
    }

    /// Fails with an error at this passage.
    pub fn refuse<T>(self, message: impl Into<String>, hint: &str) -> Result<T, Diagnostic> {
        Err(self.error(message).hint(hint))
    }

    pub(super) fn words(self) -> Vec<Word<'a>> {
        let text = self.text();
        let mut words = Vec::new();
        let mut end = 0;
        while let Some(skipped) = text[end..].find(|c: char| !c.is_whitespace()) {
            let (kind, length) = first_word(&text[end + skipped..]);
            let at = self.with(self.piece.cut(end + skipped..end + skipped + length));
            words.push(Word { at, kind, is_spaced: skipped > 0 });
            end += skipped + length;
        }
        words
    }

    /// The parts between the bars that stand alone, outside brackets.
    pub fn alternatives(self) -> Vec<Passage<'a>> {
        let mut depth = 0usize;
        let bars = self.words().into_iter().filter(|word| {
            depth = (depth + usize::from(word.opens())).saturating_sub(word.closes().into());
            depth == 0 && word.at.text() == "|"
        });
        let mut parts = self.piece.split_at(bars.map(|bar| bar.at.piece.start - self.piece.start));
        if parts.len() > 1 && parts[0].text.is_empty() {
            parts.remove(0);
        }
        parts.into_iter().map(|part| self.with(part)).collect()
    }

    /// What stands before and after the last time that `word` stands alone.
    pub fn at_word(self, word: &str) -> Option<(Passage<'a>, Passage<'a>)> {
        let found = self.words().into_iter().rfind(|candidate| candidate.at.text() == word)?;
        let at = found.at.piece.start - self.piece.start;
        Some((self.with(self.piece.before(at)), self.with(self.piece.after(at + word.len()))))
    }

    /// Cuts a form such as `⟨e, σ⟩ → ⟨e', σ'⟩` in three: a left half, what is between, and a right
    /// half. The halves have the same tokens and several places.
    pub fn mirrored(self, is_place: impl Fn(&str) -> bool) -> Option<[&'a str; 3]> {
        let words = self.words();
        let shape =
            |word: &Word<'a>| if is_place(stem(word.text())) { None } else { Some(word.text()) };
        let length = (1..words.len().div_ceil(2)).rfind(|length| {
            let left = &words[..*length];
            let right = &words[words.len() - length..];
            let places = left.iter().filter(|word| shape(word).is_none()).count();
            places > 1 && left.iter().map(shape).eq(right.iter().map(shape))
        })?;
        let end = words[length - 1].at.piece.range().end - self.piece.start;
        let start = words[words.len() - length].at.piece.start - self.piece.start;
        let text = self.text();
        Some([&text[..end], &text[end..start], &text[start..]])
    }

    /// The text inside its quotes, if it has them.
    pub fn unquoted(self) -> &'a str {
        self.words()
            .first()
            .filter(|word| word.kind == WordKind::Quoted)
            .map_or(self.text(), |word| word.text())
    }

    pub fn is_ellipsis(self) -> bool {
        ELLIPSES.contains(&self.text())
    }

    /// The words between its commas and spaces, but for `and`.
    pub fn list(self) -> Vec<Passage<'a>> {
        let words = self.words().into_iter().map(|word| word.at);
        words.filter(|word| ![",", "and"].contains(&word.text())).collect()
    }
}

impl<'a> Word<'a> {
    /// The text of the word, without its quotes.
    pub fn text(self) -> &'a str {
        let text = self.at.text();
        if self.kind == WordKind::Quoted { &text[1..text.len() - 1] } else { text }
    }

    pub fn opens(self) -> bool {
        self.kind == WordKind::Symbol && self.text().starts_with(is_opening)
    }

    pub fn closes(self) -> bool {
        self.kind == WordKind::Symbol && self.text().starts_with(is_closing)
    }
}

/// The kind and the length in bytes of the word that `text` starts with.
fn first_word(text: &str) -> (WordKind, usize) {
    let starting = |prefixes: &[&str], text: &str| {
        prefixes.iter().find(|prefix| text.starts_with(**prefix)).map(|prefix| prefix.len())
    };
    let stands_alone = |c: char| is_opening(c) || is_closing(c) || ",;_".contains(c);
    let quoted =
        text.strip_prefix('"').and_then(|rest| rest.find(['"', '\n'])).filter(|at| *at > 0);
    let first = text.chars().next().expect("a word has a character");
    if let Some(length) = starting(&HOLES, text) {
        (WordKind::Hole, length)
    } else if let Some(length) = starting(&ELLIPSES, text) {
        (WordKind::Ellipsis, length)
    } else if let Some(length) = quoted.filter(|at| text[at + 1..].starts_with('"')) {
        (WordKind::Quoted, length + 2)
    } else if first.is_alphabetic() {
        let (word, rest) = text.split_at(word_length(text));
        let after_bar = rest
            .strip_prefix([OVERBAR, OVERLINE])
            .map_or(rest, |rest| rest.trim_start_matches('\''));
        (WordKind::Letters, word.len() + rest.len() - after_bar.len())
    } else if first.is_ascii_digit() {
        (WordKind::Number, digits(text))
    } else if stands_alone(first) {
        (WordKind::Symbol, first.len_utf8())
    } else {
        let ends = |&(at, c): &(usize, char)| {
            let is_word = c.is_alphabetic() || c.is_ascii_digit() || c == '"';
            let is_special = starting(&ELLIPSES, &text[at..]).is_some() || c == '□';
            at > 0 && (c.is_whitespace() || is_word || is_special || stands_alone(c))
        };
        (WordKind::Symbol, text.char_indices().find(ends).map_or(text.len(), |(at, _)| at))
    }
}

/// The length in bytes of the word that `text` starts with, or 0 if it starts with no letter.
pub fn word_length(text: &str) -> usize {
    match text.chars().next() {
        Some(first) if is_greek(first) => {
            let rest = &text[first.len_utf8()..];
            text.len() - rest.trim_start_matches(is_decoration).len()
        }
        Some(first) if first.is_alphabetic() => tail_length(text),
        _ => 0,
    }
}

/// How many bytes at the start of `text` could go on with a word.
pub fn tail_length(text: &str) -> usize {
    text.len() - text.trim_start_matches(continues_word).len()
}

pub fn continues_word(c: char) -> bool {
    crate::syntax::is_letter(c) && !is_greek(c)
}

/// How many digits `text` starts with.
pub fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn is_decoration(c: char) -> bool {
    c.is_ascii_digit() || matches!(c, '\'' | '₀'..='₉')
}

/// The declared name behind a metavariable: `e` for `e1'`.
pub fn stem(name: &str) -> &str {
    name.trim_end_matches(|c| is_decoration(c) || c == '_')
}

/// `e1` for `e₁` and `e_1`, which are the same metavariable.
pub fn plain_metavariable(name: &str) -> String {
    let (stem, rest) = name.split_at(stem(name).len());
    stem.chars().chain(rest.chars().filter(|c| *c != '_').map(plain_digit)).collect()
}
