//! Warnings for indentation and spacing that say otherwise than the parse.

use super::MOST_WARNINGS;
use super::reader::Reader;
use super::reading::Dialect;
use super::swallowed::ends_in_operand;
use crate::model::{Diagnostic, Op, Source, Span, Term};
use crate::syntax::is_letter;
use std::sync::Arc;

impl Reader<'_> {
    pub fn is_indented_under(&self, head: Span, next: Span) -> bool {
        self.starts_line(next) && self.indent(next) > self.column(head)
    }

    /// `next` follows the bare body of the construct at `head`.
    pub fn warn_if_indented(&mut self, head: Span, next: Span) {
        let is_below = self.source.line_range(next.start()).start > head.start();
        let goes_on = || self.before(next).trim_start().starts_with("else");
        if is_below && self.indent(next) > self.column(head) && !goes_on() {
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

    /// The construct at `head` is the body of a `let`, and has several commands before `closer`.
    pub fn warn_if_end_of_let(&mut self, head: Span, closer: Span) {
        if self.text(closer).eq_ignore_ascii_case("end")
            && !self.text(head.to(closer)).contains('\n')
        {
            let message =
                format!("this `end` closes the `{}`, and not the `let`", self.first_word(head));
            self.warn(closer, message, "to say which is meant, use brackets in its place");
        }
    }

    /// The argument at `at` may be meant as a term of its own.
    pub fn warn_if_new_term(&mut self, at: Span) {
        let first = || self.code.range().end - self.code.text.trim_start().len();
        let is_level =
            || self.starts_line(at) && self.indent(at) <= self.indent((first()..first()).into());
        if self.reading.dialect == Dialect::Program
            && self.enclosure == 0
            && self.warnings.is_empty()
            && is_level()
        {
            let line = Span::from(at.start()..self.source.line_range(at.start()).end);
            let warning =
                self.source.error(line, "this line is read as an argument of the line before");
            let usage = "if it is one, indent it; for one result a line, use `run --each-line`";
            self.note(warning.hint("if it is one, indent it").usage(usage));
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

/// Signs of other languages that happen to parse: `x <- 3` as `x < -3`, `h = --k` as `-(-k)`.
/// `code` is the source without its comments.
pub fn foreign_signs(source: &Arc<Source>, code: &str) -> impl Iterator<Item = Diagnostic> {
    let is_misleading = |&at: &usize| {
        let (before, after) = (&code[..at], &code[at + 2..]);
        let line = before.rsplit(['\n', ';', '{']).next().unwrap_or(before);
        let is_prefix = after.starts_with(|c| is_letter(c) && !c.is_ascii_digit() || c == '(');
        let goes_on =
            after.trim_start_matches(' ').starts_with(|c| is_letter(c) || "-(".contains(c));
        let is_closer = ["end", "od", "done", "fi", "else"]
            .iter()
            .any(|word| after.trim_start().starts_with(word));
        let is_postfix = after.starts_with([' ', '-']) && goes_on && !is_closer;
        is_prefix && !ends_in_operand(before) && !line.trim().is_empty() || is_postfix
    };
    let arrow = code
        .find("<- ")
        .map(|at| (at, "this reads as `<` and a minus sign", "to assign, write `x := a`"));
    let dashes =
        code.match_indices("--").map(|(at, _)| at).take(1_000).find(is_misleading).map(|at| {
            let hint = "a decrement is a command of its own, and a comment can start with `//`";
            (at, "there is no decrement or comment here: this reads as two minus signs", hint)
        });
    let warning = |(at, message, hint)| source.error(at..at + 2, message).hint(hint).warning();
    Vec::from_iter(arrow.into_iter().chain(dashes).map(warning)).into_iter()
}

/// The columns that indentation takes.
pub fn columns(text: impl Iterator<Item = char>) -> usize {
    text.fold(0, |column, c| if c == '\t' { column / 4 * 4 + 4 } else { column + 1 })
}
