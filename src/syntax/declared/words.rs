//! The words of a declaration, which is split before any token is known.

use crate::model::{Diagnostic, Source};
use crate::syntax::Piece;
use crate::syntax::symbols::{is_closing, is_greek, is_opening};
use crate::syntax::words::plain_digit;
use std::sync::Arc;

pub const HOLES: [&str; 3] = ["[·]", "[.]", "□"];
const ELLIPSES: [&str; 2] = ["…", "..."];

/// A piece of some source.
#[derive(Clone, Copy)]
pub struct Passage<'a> {
    pub source: &'a Arc<Source>,
    pub piece: Piece<'a>,
}

#[derive(Clone, Copy)]
pub struct Word<'a> {
    /// With any quotes.
    pub at: Passage<'a>,
    pub kind: Kind,
    /// Whether a space stands before it.
    pub is_spaced: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Letters,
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

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.piece.span(), message)
    }

    pub fn refuse<T>(self, message: impl Into<String>, hint: &str) -> Result<T, Diagnostic> {
        Err(self.error(message).hint(hint))
    }

    pub(super) fn words(self) -> Vec<Word<'a>> {
        let (text, mut words, mut end) = (self.text(), Vec::new(), 0);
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
        let found = self.words().into_iter().rfind(|own| own.at.text() == word)?;
        let at = found.at.piece.start - self.piece.start;
        Some((self.with(self.piece.before(at)), self.with(self.piece.after(at + word.len()))))
    }

    /// `⟨e, σ⟩ → ⟨e', σ'⟩` in three: two halves that have the same tokens and several places, and
    /// what is between them.
    pub fn mirrored(self, is_place: impl Fn(&str) -> bool) -> Option<[&'a str; 3]> {
        let words = self.words();
        let shape = |word: &Word<'a>| Some(word.text()).filter(|text| !is_place(stem(text)));
        let length = (1..words.len().div_ceil(2)).rfind(|length| {
            let (left, right) = (&words[..*length], &words[words.len() - length..]);
            let places = left.iter().filter(|word| shape(word).is_none()).count();
            places > 1 && left.iter().map(shape).eq(right.iter().map(shape))
        })?;
        let (end, start) =
            (words[length - 1].at.piece.range().end, words[words.len() - length].at.piece.start);
        let (text, [end, start]) = (self.text(), [end, start].map(|at| at - self.piece.start));
        Some([&text[..end], &text[end..start], &text[start..]])
    }

    /// The text inside its quotes, if it has them.
    pub fn unquoted(self) -> &'a str {
        self.words()
            .first()
            .filter(|word| word.kind == Kind::Quoted)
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
    /// Without its quotes.
    pub fn text(self) -> &'a str {
        let text = self.at.text();
        if self.kind == Kind::Quoted { &text[1..text.len() - 1] } else { text }
    }

    pub fn opens(self) -> bool {
        self.kind == Kind::Symbol && self.text().starts_with(is_opening)
    }

    pub fn closes(self) -> bool {
        self.kind == Kind::Symbol && self.text().starts_with(is_closing)
    }
}

fn first_word(text: &str) -> (Kind, usize) {
    let starting = |all: &[&str], text: &str| {
        all.iter().find(|own| text.starts_with(**own)).map(|own| own.len())
    };
    let stands_alone = |c: char| is_opening(c) || is_closing(c) || ",;_".contains(c);
    let quoted =
        text.strip_prefix('"').and_then(|rest| rest.find(['"', '\n'])).filter(|at| *at > 0);
    let first = text.chars().next().expect("a word has a character");
    if let Some(length) = starting(&HOLES, text) {
        (Kind::Hole, length)
    } else if let Some(length) = starting(&ELLIPSES, text) {
        (Kind::Ellipsis, length)
    } else if let Some(length) = quoted.filter(|at| text[at + 1..].starts_with('"')) {
        (Kind::Quoted, length + 2)
    } else if first.is_alphabetic() {
        (Kind::Letters, word_length(text))
    } else if first.is_ascii_digit() {
        (Kind::Number, digits(text))
    } else if stands_alone(first) {
        (Kind::Symbol, first.len_utf8())
    } else {
        let ends = |&(at, c): &(usize, char)| {
            let is_word = c.is_alphabetic() || c.is_ascii_digit() || c == '"';
            let is_special = starting(&ELLIPSES, &text[at..]).is_some() || c == '□';
            at > 0 && (c.is_whitespace() || is_word || is_special || stands_alone(c))
        };
        (Kind::Symbol, text.char_indices().find(ends).map_or(text.len(), |(at, _)| at))
    }
}

/// The bytes of the word that `text` starts with.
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

/// The bytes at the start of `text` that could go on with a word.
pub fn tail_length(text: &str) -> usize {
    text.len() - text.trim_start_matches(continues_word).len()
}

pub fn continues_word(c: char) -> bool {
    crate::syntax::is_letter(c) && !is_greek(c)
}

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
