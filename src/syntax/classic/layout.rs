//! Warnings for indentation and spacing that say otherwise than the parse.

use super::MOST_WARNINGS;
use super::reader::Reader;
use super::swallowed::ends_in_operand;
use crate::model::{Diagnostic, Op, Span, Term};
use crate::syntax::{Comments, is_letter};

impl Reader<'_> {
    pub fn is_indented_under(&self, head: Span, next: Span) -> bool {
        self.starts_line(next) && self.indent(next) > self.column(head)
    }

    /// `next` follows the bare body of the construct at `head`.
    pub fn warn_if_indented(&mut self, head: Span, next: Span) {
        if self.is_indented_under(head, next) {
            let word = self.first_word(head);
            let message = format!("this is indented as if inside the `{word}`, but it is outside");
            self.warn(next, message, "a bare body is one command; write `{ c1; c2 }` for more");
        }
    }

    /// `body` runs from `head` to a closer.
    pub fn warn_if_outdented(&mut self, head: Span, body: &Term) {
        if !self.starts_line(body.span()) || self.indent(body.span()) <= self.indent(head) {
            return;
        }
        let mut rest = body;
        while let Some((Op::SEQ, [_, next])) = rest.view() {
            if self.starts_line(next.span()) && self.indent(next.span()) <= self.indent(head) {
                let line = self.source.line(head.start());
                let message =
                    format!("this is inside the block opened on line {line}, but not indented so");
                return self.warn(
                    next.span(),
                    message,
                    "a closer belongs to the nearest opener; is one missing?",
                );
            }
            rest = next;
        }
    }

    pub fn warn_if_dangling(&mut self, head: Span, otherwise: Span) {
        if self.starts_line(otherwise) && self.indent(otherwise) < self.indent(head) {
            let line = self.source.line(head.start());
            let message = format!("this `else` belongs to the `if` on line {line}");
            self.warn(
                otherwise,
                message,
                "to give it to an outer `if`, put the inner one in brackets",
            );
        }
    }

    pub fn warn_if_outer_closer(&mut self, head: Span, closer: Span) {
        if self.starts_line(closer) && self.indent(closer) < self.indent(head) {
            let [own, opener] = [closer, head].map(|at| self.first_word(at));
            let line = self.source.line(head.start());
            let message = format!(
                "this `{own}` closes the `{opener}` on line {line}, \
                 though it is not lined up with it"
            );
            self.warn(
                closer,
                message,
                "a closer belongs to the nearest opener: \
                 close that one too, or put it in brackets",
            );
        }
    }

    /// Signs of other languages that happen to parse: `x <- 3` as `x < -3`, `--k` as `-(-k)`.
    pub fn warn_of_foreign_signs(&mut self) {
        if !["<- ", "--"].iter().any(|sign| self.source.text.contains(sign)) {
            return;
        }
        let code = Comments::Anywhere.blanked(&self.source.text);
        if let Some(at) = code.find("<- ") {
            let message = "this reads as `<` and a minus sign".into();
            self.warn((at..at + 2).into(), message, "to assign, write `x := a`");
        }
        let is_decrement = |&at: &usize| {
            let (before, after) = (&code[..at], &code[at + 2..]);
            let is_prefix = after.starts_with(|c| is_letter(c) && !c.is_ascii_digit() || c == '(');
            let is_postfix = before.ends_with(is_letter) && after.starts_with([' ', '\n', '-']);
            is_prefix && !ends_in_operand(before) || is_postfix
        };
        if let Some(at) = code.match_indices("--").map(|(at, _)| at).find(is_decrement) {
            let message = "there is no decrement: this reads as two minus signs".into();
            self.warn((at..at + 2).into(), message, "write `x := x - 1` as a command of its own");
        }
    }

    fn first_word(&self, at: Span) -> String {
        self.text(at).chars().take_while(|c| ![' ', '(', '\n'].contains(c)).collect()
    }

    pub fn warn(&mut self, at: Span, message: String, hint: &str) {
        self.note(self.source.error(at, message).hint(hint));
    }

    pub fn note(&mut self, warning: Diagnostic) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning.warning());
        }
    }

    fn before(&self, at: Span) -> &str {
        &self.source.text[self.source.line_range(at.start()).start..at.start()]
    }

    pub fn starts_line(&self, at: Span) -> bool {
        at != Span::NONE && self.before(at).trim_start().is_empty()
    }

    fn indent(&self, at: Span) -> usize {
        columns(self.before(at).chars().take_while(|c| c.is_whitespace()))
    }

    /// Where a command lined up with the one at `at` would start.
    fn column(&self, at: Span) -> usize {
        let before = self.before(at);
        let opener = before.rfind(['(', '{']).filter(|&open| !before[open..].contains([')', '}']));
        match opener {
            Some(_) => columns(before.chars()),
            None if before.trim_end().ends_with(';') => self.indent(at),
            None => columns(before.chars()),
        }
    }
}

/// The columns that indentation takes.
pub fn columns(text: impl Iterator<Item = char>) -> usize {
    text.fold(0, |column, c| if c == '\t' { column / 4 * 4 + 4 } else { column + 1 })
}
