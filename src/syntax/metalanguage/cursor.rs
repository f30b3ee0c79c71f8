//! A cursor cuts a line of the metalanguage into words, signs and bracketed stretches as it goes.

use crate::model::Diagnostic;
use crate::syntax::declared::Passage;
use crate::syntax::symbols::{in_ascii, in_latin, is_closing, is_greek, is_opening};
use crate::syntax::words::plain_name;

/// The part of a line that is still to be read. It starts and ends with no space.
#[derive(Clone, Copy)]
pub struct Cursor<'a>(pub Passage<'a>);

/// What is the same in every spelling of a name, such as `σ₁` and `sigma1`.
pub fn name_key(name: &str) -> String {
    in_latin(&plain_name(name)).replace('_', "")
}

fn is_suffix(c: char) -> bool {
    c.is_numeric() || "'′″_".contains(c)
}

impl<'a> Cursor<'a> {
    pub fn text(self) -> &'a str {
        self.0.text()
    }

    /// Cuts off the first `length` bytes.
    pub fn take(&mut self, length: usize) -> Passage<'a> {
        let taken = self.0.with(self.0.piece.before(length));
        self.0 = self.0.with(self.0.piece.after(length));
        taken
    }

    /// Whether no space stands between what was read and what comes next.
    pub fn touches(self) -> bool {
        !self.0.source.text[..self.0.piece.start].ends_with(char::is_whitespace)
    }

    /// The word that comes next, which may be empty. A Greek letter is a word by itself.
    pub fn word(self) -> &'a str {
        let text = self.text();
        let Some(first) = text.chars().next().filter(|c| c.is_alphabetic()) else { return "" };
        let goes_on =
            |c: char| is_suffix(c) || !is_greek(first) && c.is_alphabetic() && !is_greek(c);
        let rest = text[first.len_utf8()..].trim_start_matches(goes_on);
        &text[..text.len() - rest.len()]
    }

    /// Cuts off the first of `spellings` that comes next, and tells whether one did.
    pub fn eat(&mut self, spellings: &[&str]) -> bool {
        let comes_next = |spelling: &&&str| {
            let is_word = spelling.chars().all(|c| c.is_ascii_alphanumeric());
            if is_word { self.word() == **spelling } else { self.text().starts_with(**spelling) }
        };
        spellings.iter().find(comes_next).map(|spelling| self.take(spelling.len())).is_some()
    }

    /// Cuts off a token of the language, as it is declared or as it is typed in ASCII.
    pub fn eat_token(&mut self, token: &str) -> bool {
        let bracket = [("⟦", "[["), ("⟧", "]]"), ("⟨", "<"), ("⟩", ">")]
            .into_iter()
            .find(|(sign, _)| *sign == token);
        let ascii = bracket.map_or_else(|| in_ascii(token), |(_, ascii)| ascii.into());
        self.eat(&[token, &ascii])
    }

    pub fn is_at(mut self, spellings: &[&str]) -> bool {
        self.eat(spellings)
    }

    /// Cuts off one of `spellings`, or else fails with `hint`.
    pub fn expect(&mut self, spellings: &[&str], hint: &str) -> Result<(), Diagnostic> {
        if self.eat(spellings) {
            return Ok(());
        }
        self.next().refuse(format!("expected `{}` here", spellings[0]), hint)
    }

    /// The next word or character, for an error to point at.
    pub fn next(mut self) -> Passage<'a> {
        let first = self.text().chars().next().map_or(0, char::len_utf8);
        self.take(first.max(self.word().len()))
    }

    /// Cuts off the text up to the next comma, or the bracket that closes the one it is in.
    pub fn take_argument(&mut self) -> Passage<'a> {
        self.take(self.length_of_enclosed(|c| c == ','))
    }

    /// Cuts off the text up to the bracket that closes the one it is in.
    pub fn take_enclosed(&mut self) -> Passage<'a> {
        self.take(self.length_of_enclosed(|_| false))
    }

    /// Cuts off a bracket, what is in it and its closer. Returns the whole, and what is in it.
    pub fn take_bracketed(&mut self) -> Result<[Passage<'a>; 2], Diagnostic> {
        let mut inner = *self;
        let (opener, closer) = [("[[", "]]"), ("⟦", "⟧"), ("{", "}")]
            .into_iter()
            .find(|(opener, _)| self.text().starts_with(opener))
            .ok_or_else(|| self.next().error("expected `⟦` here").hint("type it as `[[`"))?;
        let opening = inner.take(opener.len());
        let inside = inner.take_enclosed();
        if !inner.text().starts_with(closer) {
            return opening.refuse("this bracket is never closed", &format!("add `{closer}`"));
        }
        let whole = self.take(inner.0.piece.start + closer.len() - self.0.piece.start);
        Ok([whole, inside])
    }

    /// How many bytes come before the first closer that has no opener, or the first separator that
    /// is in no brackets.
    fn length_of_enclosed(self, is_separator: impl Fn(char) -> bool) -> usize {
        let mut depth = 0;
        for (at, c) in self.text().char_indices() {
            if depth == 0 && (is_closing(c) || is_separator(c)) {
                return at;
            }
            depth += i32::from(is_opening(c)) - i32::from(is_closing(c));
        }
        self.text().len()
    }
}
