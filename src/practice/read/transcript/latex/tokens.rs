//! LaTeX as commands, characters and groups.

use crate::model::{Diagnostic, Notation, Source};
use crate::syntax::symbols::OPENING_MARKS;
use std::sync::Arc;

/// A tree in mathpartir takes one level for each rule.
const DEEPEST: usize = 400;

#[derive(Clone)]
pub struct Token {
    /// Its first byte.
    pub at: usize,
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    Command(String),
    Character(char),
    /// A token of the language, where its rule file says how that is set.
    Literal(&'static str),
    Group(Vec<Token>),
}

impl Token {
    pub fn is(&self, character: char) -> bool {
        matches!(self.kind, Kind::Character(own) if own == character)
    }

    pub fn is_space(&self) -> bool {
        matches!(self.kind, Kind::Character(own) if own.is_whitespace())
    }

    /// What it holds as an argument.
    pub fn opened(self) -> Vec<Token> {
        match self.kind {
            Kind::Group(inside) => inside,
            _ => vec![self],
        }
    }
}

/// The opening of one of premise's own documents counts as one comment.
fn comment_length(text: &str) -> usize {
    let [start, end] = OPENING_MARKS;
    let last = text.starts_with(start).then(|| text.find(end)).flatten().unwrap_or(0);
    text[last..].find('\n').map_or(text.len(), |length| last + length)
}

pub fn read(answer: &Arc<Source>, notation: Notation) -> Result<Vec<Token>, Diagnostic> {
    let typeset = notation.declared.iter().flat_map(|own| &own.typesetting);
    let typeset = Vec::from_iter(typeset.filter_map(|own| {
        Some((own.latex.as_deref().filter(|own| own.contains('\\'))?, own.token))
    }));
    let (mut open, mut tokens, mut at) = (Vec::new(), Vec::new(), 0);
    let error = |at: usize, message: &str| {
        answer.error(at..at + 1, message).hint("check that each `{` has its `}`")
    };
    while let Some(first) = answer.text[at..].chars().next() {
        let rest = &answer.text[at..];
        let is_whole = |latex: &str| {
            !latex.ends_with(char::is_alphabetic)
                || !rest[latex.len()..].starts_with(char::is_alphabetic)
        };
        let own = typeset
            .iter()
            .filter(|(latex, _)| rest.starts_with(latex) && is_whole(latex))
            .max_by_key(|(latex, _)| latex.len());
        let (kind, length) = match (own, first) {
            (Some((latex, token)), _) => (Some(Kind::Literal(token.as_str())), latex.len()),
            (_, '%') => (None, comment_length(rest)),
            (_, '\\') => {
                let letters =
                    rest[1..].find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len() - 1);
                let length = 1 + letters.max(rest[1..].chars().next().map_or(0, char::len_utf8));
                (Some(Kind::Command(rest[1..length].into())), length)
            }
            (_, '{') if open.len() >= DEEPEST => {
                return Err(error(
                    at,
                    &format!("this is nested deeper than the limit of {DEEPEST} groups"),
                ));
            }
            (_, '{') => {
                open.push((at, std::mem::take(&mut tokens)));
                (None, 1)
            }
            (_, '}') => {
                let (start, outer) =
                    open.pop().ok_or_else(|| error(at, "this brace closes nothing"))?;
                let inside = std::mem::replace(&mut tokens, outer);
                tokens.push(Token { at: start, kind: Kind::Group(inside) });
                (None, 1)
            }
            _ => (Some(Kind::Character(first)), first.len_utf8()),
        };
        tokens.extend(kind.map(|kind| Token { at, kind }));
        at += length;
    }
    open.pop().map_or(Ok(tokens), |(start, _)| Err(error(start, "this brace is never closed")))
}

/// The tokens that are still to be read, the next one last.
pub struct Input(Vec<Token>);

impl Input {
    pub fn new(tokens: Vec<Token>) -> Input {
        Input(tokens.into_iter().rev().collect())
    }

    pub fn next(&mut self) -> Option<Token> {
        self.0.pop()
    }

    pub fn unread(&mut self, tokens: Vec<Token>) {
        self.0.extend(tokens.into_iter().rev());
    }

    /// The next token that is no space, if it passes `test`.
    pub fn next_if(&mut self, test: impl Fn(&Token) -> bool) -> Option<Token> {
        let at = self.0.iter().rposition(|own| !own.is_space()).filter(|at| test(&self.0[*at]))?;
        self.0.drain(at..).next()
    }

    /// Whether this character comes next, with no space before it.
    pub fn touches(&self, character: char) -> bool {
        self.0.last().is_some_and(|own| own.is(character))
    }

    /// Drops the spaces that come next in this line, if what follows them passes `test`.
    pub fn skip_spaces(&mut self, test: impl Fn(&Token) -> bool) {
        let next = self.0.iter().rposition(|own| !own.is(' ')).filter(|at| test(&self.0[*at]));
        self.0.truncate(next.map_or(self.0.len(), |at| at + 1));
    }

    pub fn take(&mut self, character: char) -> bool {
        self.next_if(|own| own.is(character)).is_some()
    }

    pub fn argument(&mut self) -> Vec<Token> {
        self.next_if(|_| true).map_or(Vec::new(), Token::opened)
    }

    /// One in square brackets.
    pub fn option(&mut self) -> Option<Vec<Token>> {
        self.take('[')
            .then(|| std::iter::from_fn(|| self.next().filter(|own| !own.is(']'))).collect())
    }
}

/// The characters of some tokens, without their commands.
pub fn spelled(tokens: &[Token]) -> String {
    tokens
        .iter()
        .filter_map(|own| if let Kind::Character(c) = own.kind { Some(c) } else { None })
        .collect()
}
