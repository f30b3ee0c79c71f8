//! Splits a text into lexemes by the longest match. A lexeme may be several terminals at once, and
//! the parser settles which.

use super::Result;
use super::form::DeclaredForm;
use super::glossary::Glossary;
use super::lexicon::{Lexicon, NamePrefix, SpellingUsage, Terminal, TextKind};
use super::productions::Syntax;
use super::words::{Passage, continues_word, digits, word_length};
use crate::model::{LiteralSort, Name, NameKind, Sort};
use crate::syntax::comments::blanked;
use crate::syntax::symbols::{is_closing, is_greek};
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

const MOST_LEXEMES: usize = 500_000;

pub struct Lexeme {
    /// Where it is in the source.
    pub range: Range<usize>,
    pub terminals: Terminals,
    /// The terminal that it forms with the next lexeme, which touches it, as in `[[` or `?a`.
    pub with_next: Option<Terminal>,
}

pub type Terminals = SmallVec<[Terminal; 2]>;

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub syntax: &'a Syntax,
    pub lexicon: &'a Lexicon,
    pub dialect: TextKind,
    /// Whether shadowed spellings count.
    pub is_liberal: bool,
    /// The token that `⊕` stands for.
    pub operator: Option<&'a str>,
    pub glossary: Option<&'a dyn Glossary>,
}

impl Lexer<'_> {
    /// The lexemes of `passage`. The last of them is [`Terminal::End`].
    pub fn split(self, passage: Passage) -> Result<Vec<Lexeme>> {
        let text = passage.text();
        let start = passage.piece.start;
        let mut lexemes = Vec::<Lexeme>::new();
        let mut end = 0;
        loop {
            let at = self.skip(passage, end)?;
            if at == text.len() {
                let range = start + end..start + end;
                lexemes.push(Lexeme {
                    range,
                    terminals: smallvec![Terminal::End],
                    with_next: None,
                });
                return Ok(lexemes);
            }
            if lexemes.len() == MOST_LEXEMES {
                let message = format!("this text has more tokens than the limit of {MOST_LEXEMES}");
                return Err(passage.source.error(start + at..start + at, message));
            }
            let starts_item =
                self.lexicon.has_s_expressions && text[..at].ends_with(char::is_whitespace);
            let follows_operand = !starts_item && lexemes.last().is_some_and(ends_operand);
            let (mut length, mut terminals) = self.first_lexeme(&text[at..], follows_operand);
            if self.glossary.is_some()
                && let Some(name) = self.glossary_name(&text[at..], length)?
            {
                (length, terminals) = name;
            }
            if at == end
                && let Some(last) = lexemes.last_mut()
            {
                last.with_next = joined(&text[last.range.start - start..at + length]);
            }
            end = at + length;
            lexemes.push(Lexeme { range: start + at..start + end, terminals, with_next: None });
        }
    }

    /// The length and the terminals of the name that `text` starts with, if the glossary has it and
    /// it is no shorter than the `longest` other match.
    fn glossary_name(self, text: &str, longest: usize) -> Result<Option<(usize, Terminals)>> {
        let length = word_length(text);
        let Some(glossary) = self.glossary else { return Ok(None) };
        if length < longest {
            return Ok(None);
        }
        let terminals =
            |sorts: &[Sort]| sorts.iter().copied().map(Terminal::Metavariable).collect();
        Ok(glossary.meaning(&text[..length])?.map(|entry| (length, terminals(&entry.sorts))))
    }

    /// The text with spaces for its comments, so that every offset and line still holds.
    pub fn blanked(self, passage: Passage) -> Result<String> {
        let text = passage.text();
        let mut comments = Vec::<Range<usize>>::new();
        let has_strings =
            self.lexicon.kinds.iter().any(|kind| kind.literal_sort == Some(LiteralSort::String));
        let mut string_end = 0;
        for (at, _) in text.match_indices(['/', '(', '"']) {
            if at < string_end {
                continue;
            }
            if has_strings
                && comments.last().is_none_or(|last| at >= last.end)
                && let Some(length) = LiteralSort::String.length(&text[at..])
            {
                string_end = at + length;
            } else if comments.last().is_none_or(|last| at >= last.end)
                && self.comment(text, at).is_some()
            {
                comments.push(at..self.skip(passage, at)?);
            }
        }
        Ok(blanked(text, comments))
    }

    /// Where the next token is, past spaces and comments.
    fn skip(self, passage: Passage, mut at: usize) -> Result<usize> {
        let text = passage.text();
        loop {
            at = text.len() - text[at..].trim_start().len();
            let Some((open, close)) = self.comment(text, at) else { return Ok(at) };
            at = match text[at + open.len()..].find(close) {
                Some(length) => at + open.len() + length + close.len(),
                None if close == "\n" => text.len(),
                None => {
                    let opening = passage.with(passage.piece.cut(at..at + open.len()));
                    return opening
                        .refuse("this comment is never closed", &format!("end it with `{close}`"));
                }
            };
        }
    }

    /// The delimiters of a comment that starts here. A language's own tokens come first.
    fn comment(self, text: &str, at: usize) -> Option<(&'static str, &'static str)> {
        if self.dialect != TextKind::Program {
            return None;
        }
        let rest = &text[at..];
        let is_token =
            |open: &str| self.lexicon.starting(rest).any(|entry| entry.typed.starts_with(open));
        if rest.starts_with("//") {
            (!is_token("//") || at == 0 || text[..at].ends_with('\n')).then_some(("//", "\n"))
        } else if rest.starts_with("/*") {
            (!is_token("/*")).then_some(("/*", "*/"))
        } else {
            // `(*p)` and `(* 1 2)` are terms of some languages.
            let is_closed = || rest.find("*)").is_some_and(|end| end > 1);
            let opens_form = || self.syntax.forms.iter().any(DeclaredForm::starts_with_star);
            (rest.starts_with("(*") && !opens_form() && is_closed()).then_some(("(*", "*)"))
        }
    }

    /// The length and the terminals of the lexeme that `text` starts with.
    fn first_lexeme(self, text: &str, follows_operand: bool) -> (usize, Terminals) {
        if let Some(operator) = self.operator {
            let is_free = |sign: &&str| *sign == "⊕" || !self.lexicon.is_spelled(sign);
            if let Some(sign) =
                ["⊕", "@"].into_iter().filter(is_free).find(|sign| text.starts_with(sign))
            {
                return (
                    sign.len(),
                    Lexer { operator: None, ..self }.first_lexeme(operator, true).1,
                );
            }
        }
        let mut longest = LongestMatch::default();
        self.match_token(text, &mut longest);
        self.match_number(text, follows_operand, &mut longest);
        self.match_literal(text, follows_operand, &mut longest);
        self.match_name(text, &mut longest);
        if let Some(rest) = text.strip_prefix('?') {
            let is_token = self.lexicon.is_spelled("?");
            let name = if rest.starts_with('?') { 1 } else { word_length(rest) };
            longest.offer(if is_token { 1 } else { 1 + name }, Some(Terminal::Unknown));
        }
        longest.offer(text.chars().next().map_or(0, char::len_utf8), None);
        (longest.length, longest.terminals)
    }

    /// Whether a spelling with this `usage` counts in the present text.
    fn counts(self, usage: SpellingUsage) -> bool {
        match usage {
            SpellingUsage::Always | SpellingUsage::Unreserved => true,
            SpellingUsage::Mathematics => self.dialect != TextKind::Program,
            SpellingUsage::Shadowed => self.is_liberal,
        }
    }

    /// Offers `longest` each token that `text` starts with, unless the token ends inside a word.
    fn match_token(self, text: &str, longest: &mut LongestMatch) {
        for entry in self.lexicon.starting(text) {
            let is_cut = entry.typed.ends_with(char::is_alphanumeric)
                && entry.typed.ends_with(continues_word)
                && text[entry.typed.len()..].starts_with(continues_word);
            for (token, _) in
                entry.tokens.iter().filter(|(_, usage)| !is_cut && self.counts(*usage))
            {
                longest.offer(entry.typed.len(), Some(Terminal::Token(*token)));
            }
        }
    }

    fn match_number(self, text: &str, follows_operand: bool, longest: &mut LongestMatch) {
        let has_sign = text.starts_with('-') && !follows_operand && self.lexicon.has_integers;
        let length = digits(&text[usize::from(has_sign)..]);
        if length > 0 {
            let number = &text[..usize::from(has_sign) + length];
            longest.offer(number.len(), Some(Terminal::Integer));
            longest.offer(number.len(), Some(Terminal::Token(Name::new(number))));
        }
    }

    /// Offers a string or a decimal. A minus sign after an operand is not a part of one.
    fn match_literal(self, text: &str, follows_operand: bool, longest: &mut LongestMatch) {
        for (kind, NamePrefix { literal_sort, .. }) in (0..).map(NameKind).zip(&self.lexicon.kinds)
        {
            if let Some(length) = literal_sort.and_then(|sort| sort.length(text))
                && !(follows_operand && text.starts_with('-'))
            {
                longest.offer(length, Some(Terminal::Name(kind)));
            }
        }
    }

    /// Offers `longest` the metavariable, the quoted word or the name that `text` starts with.
    fn match_name(self, text: &str, longest: &mut LongestMatch) {
        let word = &text[..word_length(text)];
        let sort = if self.dialect == TextKind::Rule { self.syntax.sort_of(word) } else { None };
        if self.dialect == TextKind::Rule
            && self.syntax.has_families
            && let Some(item) = self.syntax.indexed_name(text)
            && (sort.is_none() || item.length > word.len())
        {
            return longest.offer(item.length, Some(Terminal::Metavariable(item.sort)));
        }
        // `λ1` and `Λ'a` start with a keyword.
        if sort.is_none() && word.starts_with(is_greek) && longest.length > 0 {
            return;
        }
        longest.offer(word.len(), sort.map(Terminal::Metavariable));
        let quoted = text.strip_prefix('"').and_then(|rest| Some(rest.split_once('"')?.0));
        if let Some(quoted) =
            quoted.filter(|quoted| !quoted.is_empty() && self.dialect == TextKind::Rule)
        {
            let (length, terminals) =
                Lexer { dialect: TextKind::Program, ..self }.first_lexeme(quoted, false);
            if length == quoted.len() {
                for terminal in terminals {
                    longest.offer(length + 2, Some(terminal));
                }
            }
            return;
        }
        let kinds = (0..).map(NameKind).zip(&self.lexicon.kinds);
        for (kind, NamePrefix { prefix, .. }) in
            kinds.filter(|(_, kind)| kind.literal_sort.is_none())
        {
            // In a rule, any other word is more likely a metavariable that was never declared.
            let is_allowed = self.dialect != TextKind::Rule
                || sort.is_none() && !prefix.as_str().is_empty()
                || self.syntax.constants.iter().any(|name| name.as_str() == word);
            if is_allowed
                && let Some(length) = self.lexicon.name_length(text, kind)
                && !self.lexicon.is_reserved(&text[..length])
            {
                longest.offer(length, Some(Terminal::Name(kind)));
            }
        }
    }
}

/// The length of the longest match so far, and every terminal that matches at that length.
#[derive(Default)]
struct LongestMatch {
    length: usize,
    terminals: Terminals,
}

impl LongestMatch {
    fn offer(&mut self, length: usize, terminal: Option<Terminal>) {
        if length > self.length {
            *self = LongestMatch { length, terminals: Terminals::new() };
        }
        if length == self.length
            && let Some(terminal) = terminal
            && !self.terminals.contains(&terminal)
        {
            self.terminals.push(terminal);
        }
    }
}

/// Whether an operand can end in `lexeme`, so that a `-` after it is no part of a number.
fn ends_operand(lexeme: &Lexeme) -> bool {
    lexeme.terminals.iter().any(|terminal| match terminal {
        Terminal::Token(token) => token.as_str().ends_with(is_closing),
        Terminal::Unknown => lexeme.terminals.len() == 1,
        _ => true,
    })
}

/// The terminal that two lexemes form when they touch. `pair` is the text of both.
fn joined(pair: &str) -> Option<Terminal> {
    match pair {
        "[[" => Some(Terminal::Token(Name::new("⟦"))),
        "]]" => Some(Terminal::Token(Name::new("⟧"))),
        "??" => Some(Terminal::Unknown),
        _ => pair
            .strip_prefix('?')
            .filter(|name| word_length(name) == name.len())
            .map(|_| Terminal::Unknown),
    }
}
