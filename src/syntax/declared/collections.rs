//! Defines the kinds of list that a file may declare, and the signs of the operations on sets.

use super::words::{Passage, Word, WordKind};

/// How a list is written where it is declared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ListStyle {
    /// `t, …`
    #[default]
    Open,
    /// `t1, …, tn`
    TwoEnded,
    /// `t̄`
    Barred,
}

/// What a list tells apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ListKind {
    #[default]
    Sequence,
    /// The order of the items does not matter.
    Multiset,
    /// Nor does it matter how often one occurs.
    Set,
}

impl ListKind {
    /// Splits the word `set` or `multiset` from the end of an alternative that declares a list.
    pub fn of(at: Passage) -> (Passage, ListKind) {
        let words = at.words();
        let kind = match words.split_last() {
            Some((last, rest)) if last.is_spaced && rest.iter().any(is_ellipsis) => {
                match last.at.text() {
                    "set" => ListKind::Set,
                    "multiset" => ListKind::Multiset,
                    _ => return (at, ListKind::Sequence),
                }
            }
            _ => return (at, ListKind::Sequence),
        };
        (at.with(at.piece.before(words[words.len() - 1].at.piece.start - at.piece.start)), kind)
    }
}

pub(super) fn is_ellipsis(word: &Word) -> bool {
    word.kind == WordKind::Ellipsis
}

/// Each sign, and then the other ways to type it. The first of those is its spelling in ASCII.
pub const SET_SIGNS: &[&[&str]] = &[
    &["∪", "union"],
    &["∩", "inter"],
    &["∖", "\\"],
    &["⊎", "uplus"],
    &["⊆", "subseteq"],
    &["⊈", "notsubseteq"],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOperator {
    Union,
    Intersection,
    Difference,
    /// The union of two collections that have nothing in common.
    DisjointUnion,
    /// The entries of the second map, and those of the first that have other keys.
    Override,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetRelation {
    Equal,
    Unequal,
    Subset,
    NotSubset,
}

pub fn ascii_spelling(sign: &str) -> Option<&'static str> {
    SET_SIGNS.iter().find(|spellings| spellings[0] == sign).map(|spellings| spellings[1])
}
