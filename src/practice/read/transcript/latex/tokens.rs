//! Splits LaTeX into commands, characters and groups, and reads arguments from those tokens.
//!
//! ```text
//! text            tokens
//! \frac{a}b % c   Command("frac"), Group([Character('a')]), Character('b'), Character(' ')
//! ```

use crate::model::{Diagnostic, Notation, Source, deep};
use crate::syntax::symbols::{OPENING_MARKS, REMARK_MARKS};
use std::sync::Arc;

/// How deep groups may nest. A tree in mathpartir takes one level for each rule.
const DEEPEST_GROUP: usize = 400;
/// How many tokens are searched for the `]` of an optional argument.
const LONGEST_OPTION: usize = 2_000;

#[derive(Clone)]
pub struct TexToken {
    /// The offset of the token's first byte in the answer.
    pub at: usize,
    pub kind: TexTokenKind,
}

#[derive(Clone)]
pub enum TexTokenKind {
    Command(String),
    Character(char),
    /// A token of the language, where its rule file says how that is set.
    Literal(&'static str),
    Group(Vec<TexToken>),
}

impl TexToken {
    pub fn is(&self, character: char) -> bool {
        matches!(self.kind, TexTokenKind::Character(c) if c == character)
    }

    /// Its name, if it is a command.
    pub fn command(&self) -> Option<&str> {
        if let TexTokenKind::Command(name) = &self.kind { Some(name) } else { None }
    }

    /// Whether both are the same command or character.
    pub fn matches(&self, other: &TexToken) -> bool {
        match (&self.kind, &other.kind) {
            (TexTokenKind::Command(first), TexTokenKind::Command(second)) => first == second,
            (TexTokenKind::Character(first), TexTokenKind::Character(second)) => first == second,
            (TexTokenKind::Literal(first), TexTokenKind::Literal(second)) => first == second,
            _ => false,
        }
    }

    pub fn is_space(&self) -> bool {
        matches!(self.kind, TexTokenKind::Character(c) if c.is_whitespace())
    }

    /// The tokens that this one gives as an argument: the inside of a group, or else itself.
    pub fn into_argument(self) -> Vec<TexToken> {
        match self.kind {
            TexTokenKind::Group(inside) => inside,
            _ => vec![self],
        }
    }
}

/// The length of the comment that `text` starts with. The opening of a document that premise wrote
/// counts as one comment, and so does a remark.
fn comment_length(text: &str) -> usize {
    let marks =
        [OPENING_MARKS, REMARK_MARKS].into_iter().find(|[start, _]| text.starts_with(start));
    let last = marks.and_then(|[_, end]| text.find(end)).unwrap_or(0);
    text[last..].find('\n').map_or(text.len(), |length| last + length)
}

/// The tokens of `answer`, without its comments. It is an error if the braces do not match.
pub fn read(answer: &Arc<Source>, notation: Notation) -> Result<Vec<TexToken>, Diagnostic> {
    let typeset = notation.tokens.iter().flat_map(|tokens| &tokens.typesetting);
    let typeset = Vec::from_iter(typeset.filter_map(|entry| {
        Some((entry.latex.as_deref().filter(|latex| latex.contains('\\'))?, entry.token))
    }));
    // For each group that is open, the offset of its brace and the tokens before it.
    let mut open = Vec::new();
    let mut tokens = Vec::new();
    let mut at = 0;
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
        let literal = typeset
            .iter()
            .filter(|(latex, _)| rest.starts_with(latex) && is_whole(latex))
            .max_by_key(|(latex, _)| latex.len());
        let (kind, length) = match (literal, first) {
            (Some((latex, token)), _) => (Some(TexTokenKind::Literal(token.as_str())), latex.len()),
            (_, '%') => (None, comment_length(rest)),
            (_, '\\') => {
                let is_letter = |c: char| c.is_ascii_alphabetic() || c == '@' && is_at_letter;
                let letters = rest[1..].find(|c| !is_letter(c)).unwrap_or(rest.len() - 1);
                let length = 1 + letters.max(rest[1..].chars().next().map_or(0, char::len_utf8));
                let name = &rest[1..length];
                is_at_letter = name == "makeatletter" || is_at_letter && name != "makeatother";
                (Some(TexTokenKind::Command(name.into())), length)
            }
            (_, '{') if open.len() >= DEEPEST_GROUP => {
                return Err(error(
                    at,
                    &format!("this is nested deeper than the limit of {DEEPEST_GROUP} groups"),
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
                tokens.push(TexToken { at: start, kind: TexTokenKind::Group(inside) });
                (None, 1)
            }
            _ => (Some(TexTokenKind::Character(first)), first.len_utf8()),
        };
        if let Some(kind) = kind {
            tokens.push(TexToken { at, kind });
        }
        at += length;
    }
    open.pop().map_or(Ok(tokens), |(start, _)| Err(error(start, "this brace is never closed")))
}

/// The tokens that are still to be read, the next one last.
pub struct TexInput(Vec<TexToken>);

impl TexInput {
    pub fn new(tokens: Vec<TexToken>) -> TexInput {
        TexInput(tokens.into_iter().rev().collect())
    }

    pub fn next(&mut self) -> Option<TexToken> {
        self.0.pop()
    }

    /// Puts these tokens before all the others.
    pub fn unread(&mut self, tokens: Vec<TexToken>) {
        self.0.extend(tokens.into_iter().rev());
    }

    /// Puts these tokens after all the others.
    pub fn append(&mut self, tokens: Vec<TexToken>) {
        self.0.splice(..0, tokens.into_iter().rev());
    }

    /// The next token that is no space, which stays unread.
    pub fn peek(&self) -> Option<&TexToken> {
        self.0.iter().rfind(|token| !token.is_space())
    }

    /// Reads the next token that is no space.
    pub fn next_non_space(&mut self) -> Option<TexToken> {
        self.next_if(|_| true)
    }

    /// Reads the next token that is no space, if it passes `test`.
    pub fn next_if(&mut self, test: impl Fn(&TexToken) -> bool) -> Option<TexToken> {
        let at = self.0.iter().rposition(|token| !token.is_space())?;
        if test(&self.0[at]) { self.0.drain(at..).next() } else { None }
    }

    /// Whether this character comes next, with no space before it.
    pub fn touches(&self, character: char) -> bool {
        self.0.last().is_some_and(|token| token.is(character))
    }

    /// Drops the spaces that come next in this line, if what follows them passes `test`.
    pub fn skip_spaces(&mut self, test: impl Fn(&TexToken) -> bool) {
        if let Some(at) = self.0.iter().rposition(|token| !token.is(' '))
            && test(&self.0[at])
        {
            self.0.truncate(at + 1);
        }
    }

    /// Reads `character` if it comes next, after any spaces, and returns whether it did.
    pub fn take(&mut self, character: char) -> bool {
        self.next_if(|token| token.is(character)).is_some()
    }

    /// Reads a mandatory argument, which is a group or one token.
    pub fn argument(&mut self) -> Vec<TexToken> {
        self.next_non_space().map_or(Vec::new(), TexToken::into_argument)
    }

    /// Reads an argument in square brackets. A bracket that is never closed starts none.
    pub fn option(&mut self) -> Option<Vec<TexToken>> {
        self.option_if(|_| true)
    }

    /// Reads an argument in square brackets, if what they hold passes `test`.
    pub fn option_if(&mut self, test: impl Fn(&[TexToken]) -> bool) -> Option<Vec<TexToken>> {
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
    pub fn until(&mut self, delimiter: &[TexToken]) -> Option<Vec<TexToken>> {
        let mut before = Vec::new();
        while !self.take_all(delimiter) {
            before.push(self.next()?);
        }
        Some(before)
    }

    /// Reads these tokens, if they come next.
    pub fn take_all(&mut self, wanted: &[TexToken]) -> bool {
        let mut end = self.0.len();
        for (index, token) in wanted.iter().enumerate() {
            let is_candidate = |next: &TexToken| index == 0 || !next.is_space();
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
pub fn mentions(tokens: &[TexToken], is_wanted: &dyn Fn(&str) -> bool) -> bool {
    tokens.iter().any(|token| match &token.kind {
        TexTokenKind::Command(name) => is_wanted(name),
        TexTokenKind::Group(inside) => deep(|| mentions(inside, is_wanted)),
        _ => false,
    })
}

/// Whether these tokens are `\begin{environment}` or `\end{environment}`, as `command` says.
pub fn is_boundary(tokens: &[TexToken], command: &str, environment: &str) -> bool {
    let Some((first, rest)) = tokens.split_first() else { return false };
    let names_environment = |name: &TexToken| match &name.kind {
        TexTokenKind::Group(inside) => spelled(inside) == environment,
        _ => false,
    };
    first.command() == Some(command)
        && rest.iter().find(|token| !token.is_space()).is_some_and(names_environment)
}

/// The characters of some tokens, without their commands.
pub fn spelled(tokens: &[TexToken]) -> String {
    tokens
        .iter()
        .filter_map(
            |token| if let TexTokenKind::Character(c) = token.kind { Some(c) } else { None },
        )
        .collect()
}
