//! LaTeX as commands, characters and groups.

use crate::model::{Diagnostic, Notation, Source, deep};
use crate::syntax::symbols::OPENING_MARKS;
use std::sync::Arc;

/// A tree in mathpartir takes one level for each rule.
const DEEPEST: usize = 400;
/// The tokens that are searched for the `]` of an optional argument.
const LONGEST_OPTION: usize = 2_000;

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

    /// Its name, if it is a command.
    pub fn command(&self) -> Option<&str> {
        if let Kind::Command(name) = &self.kind { Some(name) } else { None }
    }

    /// Whether both are the same command or character.
    pub fn matches(&self, other: &Token) -> bool {
        match (&self.kind, &other.kind) {
            (Kind::Command(first), Kind::Command(second)) => first == second,
            (Kind::Character(first), Kind::Character(second)) => first == second,
            (Kind::Literal(first), Kind::Literal(second)) => first == second,
            _ => false,
        }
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
    // Between `\makeatletter` and `\makeatother`, the name of a command may hold `@`.
    let mut is_at_letter = false;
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
                let is_letter = |c: char| c.is_ascii_alphabetic() || c == '@' && is_at_letter;
                let letters = rest[1..].find(|c| !is_letter(c)).unwrap_or(rest.len() - 1);
                let length = 1 + letters.max(rest[1..].chars().next().map_or(0, char::len_utf8));
                let name = &rest[1..length];
                is_at_letter = name == "makeatletter" || is_at_letter && name != "makeatother";
                (Some(Kind::Command(name.into())), length)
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

    /// Puts these tokens after all the others.
    pub fn append(&mut self, tokens: Vec<Token>) {
        self.0.splice(..0, tokens.into_iter().rev());
    }

    /// The next token that is no space, which stays unread.
    pub fn peek(&self) -> Option<&Token> {
        self.0.iter().rfind(|token| !token.is_space())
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

    /// An argument in square brackets. A bracket that is never closed starts none.
    pub fn option(&mut self) -> Option<Vec<Token>> {
        self.option_if(|_| true)
    }

    /// An argument in square brackets, if what they hold passes `test`.
    pub fn option_if(&mut self, test: impl Fn(&[Token]) -> bool) -> Option<Vec<Token>> {
        let open = self.0.iter().rposition(|token| !token.is_space())?;
        if !self.0[open].is('[') {
            return None;
        }
        let mut depth = 0;
        let close = (0..=open).rev().take(LONGEST_OPTION).find(|at| {
            depth += isize::from(self.0[*at].is('[')) - isize::from(self.0[*at].is(']'));
            depth == 0
        })?;
        let inside = Vec::from_iter(self.0[close + 1..open].iter().rev().cloned());
        if !test(&inside) {
            return None;
        }
        self.0.truncate(close);
        Some(inside)
    }

    /// The tokens before `delimiter`, which is read too. Spaces inside the delimiter do not count.
    pub fn until(&mut self, delimiter: &[Token]) -> Option<Vec<Token>> {
        let mut before = Vec::new();
        while !self.take_all(delimiter) {
            before.push(self.next()?);
        }
        Some(before)
    }

    /// Reads these tokens, if they come next.
    pub fn take_all(&mut self, wanted: &[Token]) -> bool {
        let mut end = self.0.len();
        for (index, token) in wanted.iter().enumerate() {
            let is_candidate = |next: &Token| index == 0 || !next.is_space();
            match self.0[..end].iter().rposition(is_candidate) {
                Some(at) if self.0[at].matches(token) => end = at,
                _ => return false,
            }
        }
        self.0.truncate(end);
        true
    }
}

/// Whether one of these commands is among the tokens, at any depth.
pub fn mentions(tokens: &[Token], is_wanted: &dyn Fn(&str) -> bool) -> bool {
    tokens.iter().any(|token| match &token.kind {
        Kind::Command(name) => is_wanted(name),
        Kind::Group(inside) => deep(|| mentions(inside, is_wanted)),
        _ => false,
    })
}

/// Whether these tokens are `\begin{environment}` or `\end{environment}`, as `command` says.
pub fn is_boundary(tokens: &[Token], command: &str, environment: &str) -> bool {
    let Some((first, rest)) = tokens.split_first() else { return false };
    first.command() == Some(command)
        && rest.iter().find(|token| !token.is_space()).is_some_and(
            |name| matches!(&name.kind, Kind::Group(inside) if spelled(inside) == environment),
        )
}

/// The characters of some tokens, without their commands.
pub fn spelled(tokens: &[Token]) -> String {
    tokens
        .iter()
        .filter_map(|own| if let Kind::Character(c) = own.kind { Some(c) } else { None })
        .collect()
}
