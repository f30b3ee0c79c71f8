//! A text as a row of words and signs, which can be written over.

use crate::syntax::classic::reader::is_keyword;
use crate::syntax::is_letter;
use std::ops::Range;

/// Those of more than one character, the longer first.
const SIGNS: [&str; 30] = [
    "::=", "->>", "==>", "|->", ":=", "->", "=>", "==", "!=", "<=", ">=", "<>", "++", "--", "+=",
    "-=", "*=", "/=", "%=", "&&", "||", "/\\", "\\/", ";;", "::", "**", "[]", "[|", "|]", "..",
];

pub const ASSIGNS: &[&str] = &[":=", "::=", "←", "≔", "+=", "-=", "*=", "/=", "%="];
pub const LAMBDAS: &[&str] = &["λ", "\\", "fun"];
pub const SEMICOLONS: &[&str] = &[";", ";;"];
pub const CLOSERS: &[&str] = &["end", "od", "done", "fi", "endif", "endwhile", "endfor"];
/// The keywords that start a command.
pub const COMMANDS: &[&str] =
    &["while", "for", "repeat", "begin", "print", "int", "skip", Mark::READ, Mark::ABORT];

/// What grammar.pest has no spelling for.
pub struct Mark;

impl Mark {
    pub const NAME: &str = "\u{01}";
    pub const READ: &str = "\u{02}";
    pub const FROM_INPUT: &str = "\u{03}";
    pub const ABORT: &str = "\u{04}";
    pub const STEP: &str = "\u{05}";
    pub const REC: &str = "\u{06}";
    pub const OPEN_LET: &str = "\u{07}";
    pub const CLOSE_LET: &str = "\u{08}";
    pub const VARIANT: &str = "\u{0e}";
    pub const REQUIRES: &str = "\u{10}";
    pub const ENSURES: &str = "\u{11}";
    pub const ASSERT: &str = "\u{12}";
    pub const FALSE: &str = "\u{13}";
    pub const TRUE: &str = "\u{14}";
    pub const INVARIANT: &str = "\u{15}";
    pub const LINE_BREAK: &str = "\u{1e}";
    const FILLER: u8 = 0x1f;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class<'a> {
    /// One that the program binds, which is never taken for a keyword.
    Bound,
    /// Any other word that is no keyword.
    Free,
    Number,
    /// A keyword or a sign, with what it now reads as.
    Fixed(&'a str),
}

#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    pub text: &'a str,
    pub start: usize,
    pub class: Class<'a>,
    /// Its column, if it starts a line.
    pub indent: Option<usize>,
}

/// What stands before the first lexeme and after the last.
const EDGE: Lexeme = Lexeme { text: "", start: 0, class: Class::Fixed(""), indent: Some(0) };

impl Lexeme<'_> {
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is(self, any: &[&str]) -> bool {
        matches!(self.class, Class::Fixed(own) if any.iter().any(|it| it.eq_ignore_ascii_case(own)))
    }

    /// Whether it is written as one of these, and is no name of the program.
    pub fn spells(self, any: &[&str]) -> bool {
        self.class != Class::Bound && any.iter().any(|it| it.eq_ignore_ascii_case(self.text))
    }

    pub fn is_word(self) -> bool {
        self.text != "λ" && self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    pub fn is_name(self) -> bool {
        matches!(self.class, Class::Bound | Class::Free)
    }

    pub fn is_edge(self) -> bool {
        self.text.is_empty()
    }

    fn is_atom(self) -> bool {
        !matches!(self.class, Class::Fixed(_))
            || self.is(&["true", "false", "⊤", "⊥", "skip", Mark::TRUE, Mark::FALSE, Mark::ABORT])
    }

    pub fn ends_operand(self) -> bool {
        self.is_atom()
            || self.is(&[")", "}", "]", "⌝", "|]", Mark::STEP, Mark::FROM_INPUT, Mark::CLOSE_LET])
    }

    pub fn starts_operand(self) -> bool {
        self.is_atom() || self.is(LAMBDAS) || self.is(&["(", "{", "⌜", "!", "¬", "~", "not"])
    }

    /// Whether an expression must come next, and not a command.
    pub fn wants_operand(self) -> bool {
        const WORDS: &[&str] = &["if", "while", "until", "print", "to", "not", "and", "or", "mod"];
        let is_sign = !self.is_word() && !self.is_edge() && !self.ends_operand();
        self.is(WORDS)
            || is_sign
                && !self.is(SEMICOLONS)
                && !self.is(&["{", "[]", "++", "--", Mark::LINE_BREAK])
    }

    /// How many more brackets are open after it.
    pub fn opens(self) -> isize {
        isize::from(self.is(&["(", "{", "["])) - isize::from(self.is(&[")", "}", "]"]))
    }
}

#[derive(Clone)]
pub struct Script<'a> {
    pub text: &'a str,
    pub lexemes: Vec<Lexeme<'a>>,
    code: Vec<u8>,
}

impl<'a> Script<'a> {
    /// `text` has no comments.
    pub fn new(text: &'a str) -> Script<'a> {
        let (mut lexemes, mut end) = (Vec::new(), 0);
        while let Some(skipped) = text[end..].find(|c: char| !c.is_whitespace()) {
            let (gap, start) = (&text[end..end + skipped], end + skipped);
            let margin = gap.rsplit_once('\n').map(|(_, own)| own).or((end == 0).then_some(gap));
            let own = &text[start..start + first_length(&text[start..])];
            let indent = margin.map(|own| crate::syntax::columns(own.chars()));
            lexemes.push(Lexeme { text: own, start, class: class_of(own), indent });
            end = start + own.len();
        }
        Script { text, lexemes, code: text.into() }
    }

    /// What pest is to read.
    pub fn code(&self) -> String {
        String::from_utf8(self.code.clone()).expect("only whole characters are written over")
    }

    pub fn indices(&self) -> Range<usize> {
        0..self.lexemes.len()
    }

    pub fn at(&self, index: usize) -> Lexeme<'a> {
        self.lexemes.get(index).copied().unwrap_or(EDGE)
    }

    pub fn before(&self, index: usize) -> Lexeme<'a> {
        self.at(index.wrapping_sub(1))
    }

    /// The index of the first lexeme from this one on that fails `test`.
    pub fn skip(&self, index: usize, test: impl Fn(Lexeme) -> bool) -> usize {
        (index..self.lexemes.len()).find(|&at| !test(self.at(at))).unwrap_or(self.lexemes.len())
    }

    /// The bracket that closes the one at `open`.
    pub fn closer(&self, open: usize) -> Option<usize> {
        let mut depth = 0;
        (open..self.lexemes.len()).find(|&at| {
            depth += self.at(at).opens();
            depth <= 0
        })
    }

    /// Whether a command may start here.
    pub fn starts_command(&self, index: usize) -> bool {
        let first = (0..index).rev().take(20).take_while(|&at| self.at(at).is(&["("])).last();
        let (own, before) = (self.at(first.unwrap_or(index)), self.before(first.unwrap_or(index)));
        before.is_edge()
            || before.is(SEMICOLONS)
            || before.is(CLOSERS)
            || before.is(&["{", "}", "then", "else", "do", "in", "begin", "repeat", "par", "[]"])
            || before.is(&[Mark::LINE_BREAK])
            || before.is(&[")"]) && own.is_word()
            || own.indent.is_some() && !before.wants_operand()
    }

    /// Whether a command may end before this lexeme.
    pub fn ends_command(&self, index: usize) -> bool {
        let own = self.at(index);
        own.indent.is_some()
            || own.is(SEMICOLONS)
            || own.is(CLOSERS)
            || own.is(&[")", "}", "{", "else", "until", "par", "[]", "."])
    }

    /// Makes the lexeme read as `new`, which is no longer than it.
    pub fn respell(&mut self, index: usize, new: &'static str) {
        self.write(self.at(index).range(), new);
        self.lexemes[index].class = Class::Fixed(new);
    }

    pub fn write(&mut self, bytes: Range<usize>, new: &str) {
        self.code[bytes.clone()].fill(Mark::FILLER);
        self.code[bytes.start..][..new.len()].copy_from_slice(new.as_bytes());
    }

    /// The lexemes stay in the row until [`Script::tidy`].
    pub fn blank(&mut self, indices: Range<usize>) {
        for lexeme in &mut self.lexemes[indices] {
            self.code[lexeme.range()].fill(b' ');
            lexeme.class = Class::Fixed(" ");
        }
    }

    /// Drops the lexemes that have been blanked. What follows one that started a line then does.
    pub fn tidy(&mut self) {
        let mut indent = None;
        self.lexemes.retain_mut(|lexeme| {
            lexeme.indent = lexeme.indent.or(indent.take());
            let is_blank = lexeme.is(&[" "]);
            indent = lexeme.indent.filter(|_| is_blank);
            !is_blank
        });
    }
}

/// The bytes of the word or sign that `text` starts with.
fn first_length(text: &str) -> usize {
    let is_part =
        |c: char| is_letter(c) || !c.is_ascii() && unicode_ident::is_xid_continue(c) && c != '·';
    let first = text.chars().next().map_or(0, char::len_utf8);
    match text.find(|c| !is_part(c)).unwrap_or(text.len()) {
        _ if text.starts_with(['λ', '\'']) => first,
        0 => SIGNS.iter().find(|sign| text.starts_with(**sign)).map_or(first, |sign| sign.len()),
        word => word,
    }
}

fn class_of(text: &str) -> Class<'_> {
    match text.chars().next() {
        Some('0'..='9') => Class::Number,
        Some(c) if c != 'λ' && (c.is_alphabetic() || c == '_') && !is_keyword(text) => Class::Free,
        _ => Class::Fixed(text),
    }
}
