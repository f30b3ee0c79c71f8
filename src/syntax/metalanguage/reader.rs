//! This module holds what a reader of the metalanguage knows: its place, and the names in scope.

use super::cursor::{Cursor, name_key};
use super::vocabulary::{MetalanguageVocabulary, PhraseReader};
use crate::model::{Diagnostic, Name, Op, Span, Term};
use crate::syntax::declared::Passage;

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

pub(super) const MAPS_TO: [&str; 5] = ["↦", "|->", "->", "→", ":="];

/// What a name means if nothing binds it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FreeNames {
    /// It is an error, as on the right of an equation.
    Refused,
    /// It is a new metavariable, as in a pattern.
    Bound,
    /// It is a metavariable that gets its value elsewhere, as in a side condition of a rule.
    Open,
    /// It is a variable of the program, as in a line of an unfolding.
    OfProgram,
}

pub struct MetalanguageReader<'r, 'a> {
    pub vocabulary: &'r MetalanguageVocabulary,
    pub phrases: PhraseReader<'r, 'a>,
    pub cursor: Cursor<'a>,
    /// The metavariables that are bound where the cursor is.
    pub scope: Vec<Name>,
    pub free_names: FreeNames,
    /// What the names of a legend stand for.
    pub abbreviations: &'r [(Name, Term)],
    pub(super) depth: usize,
}

impl<'r, 'a> MetalanguageReader<'r, 'a> {
    pub fn new(
        vocabulary: &'r MetalanguageVocabulary,
        phrases: PhraseReader<'r, 'a>,
        text: Passage<'a>,
        free_names: FreeNames,
    ) -> MetalanguageReader<'r, 'a> {
        MetalanguageReader {
            vocabulary,
            phrases,
            cursor: Cursor(text),
            scope: Vec::new(),
            free_names,
            abbreviations: &[],
            depth: 0,
        }
    }

    /// The metavariable in scope that `word` spells.
    pub(super) fn bound(&self, word: &str) -> Option<Name> {
        let key = name_key(word);
        self.scope.iter().copied().rfind(|name| name_key(name.as_str()) == key)
    }

    /// A node whose text goes from `start` to the cursor.
    pub(super) fn node(&self, op: Op, args: impl IntoIterator<Item = Term>, start: Cursor) -> Term {
        Term::node_at(op, args.into_iter().collect(), self.span_from(start))
    }

    pub(super) fn span_from(&self, start: Cursor) -> Span {
        start.0.piece.before(start.text().len() - self.cursor.text().len()).span()
    }
}

pub(super) fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}
