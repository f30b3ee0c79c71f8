//! Reads the name of an item of a family, in each way that it may be typed.
//!
//! ```text
//! tj+1   t_j+1   t_{j+1}   tⱼ₊₁     are all   tⱼ₊₁
//! t̄      t_bar                      are both  t̄
//! ```

use unicode_normalization::UnicodeNormalization;

use super::productions::Syntax;
use super::words::{ASCII_OVERBAR, ELLIPSES, OVERLINE, continues_word, digits, plain_metavariable};
use crate::model::{Family, Index, Letter, Name, OVERBAR, Sort, raised};

/// A metavariable with an index or an overbar, as it stands at the start of a text.
pub struct IndexedName {
    pub length: usize,
    pub name: Name,
    pub sort: Sort,
}

/// Tells whether `text` has any sign of a family.
pub fn mentions_family(text: &str) -> bool {
    ELLIPSES.iter().chain(&[ASCII_OVERBAR, "for each"]).any(|sign| text.contains(sign))
        || !text.is_ascii() && text.nfd().any(|c| c == OVERBAR || c == OVERLINE)
}

impl Syntax {
    /// Reads a declared metavariable with an overbar, or with an index that has a letter.
    pub fn indexed_name(&self, text: &str) -> Option<IndexedName> {
        let letters = text.char_indices().take_while(|(_, c)| c.is_alphabetic());
        let ends: Vec<_> = letters.map(|(at, c)| at + c.len_utf8()).collect();
        ends.into_iter().rev().find_map(|end| self.with_stem(text, end))
    }

    /// Returns the one name for all the spellings of a metavariable.
    pub fn metavariable(&self, text: &str) -> Name {
        match self.sort_of(text).map_or_else(|| self.indexed_name(text), |_| None) {
            Some(item) => item.name,
            None => Name::new(&plain_metavariable(text)),
        }
    }

    fn with_stem(&self, text: &str, end: usize) -> Option<IndexedName> {
        // A letter and its bar may be one character, as in `ē`.
        let parts: String = text[..end].nfd().collect();
        let stem: String = parts.strip_suffix(OVERBAR).unwrap_or(&parts).nfc().collect();
        let sort = self.sort_of(&stem)?;
        let rest = text[end..].trim_start_matches('\'');
        let early_primes = text.len() - end - rest.len();
        let after_bar = rest.strip_prefix([OVERBAR, OVERLINE]).or(rest.strip_prefix(ASCII_OVERBAR));
        let (index, rest) = match after_bar.or(parts.ends_with(OVERBAR).then_some(rest)) {
            Some(rest) => (None, rest),
            None => index(rest).map(|(index, rest)| (Some(index), rest))?,
        };
        let after = rest.trim_start_matches('\'');
        let primes = "'".repeat(early_primes + rest.len() - after.len());
        let family = Family(Name::new(&format!("{stem}{primes}")));
        let name = index.map_or(family.whole(), |index| family.at(&index));
        (!after.starts_with(continues_word)).then_some(IndexedName {
            length: text.len() - after.len(),
            name,
            sort,
        })
    }
}

/// Reads an index that has a letter, and returns it with the rest of the text.
fn index(text: &str) -> Option<(Index, &str)> {
    let after_subscripts = text.trim_start_matches(|c| raised(c).is_some());
    let (written, rest) = if let Some(braced) = text.strip_prefix("_{") {
        braced.split_once('}').map(|(inside, rest)| (inside.to_string(), rest))?
    } else if after_subscripts.len() < text.len() {
        (text.chars().map_while(raised).collect(), after_subscripts)
    } else {
        let text = text.strip_prefix('_').unwrap_or(text);
        let (written, rest) = text.split_at(unbraced_length(text)?);
        (written.to_string(), rest)
    };
    let index = written_index(&written)?;
    index.as_number().is_none().then_some((index, rest))
}

/// Reads an index in which only the letters of [`Letter::WRITTEN`] occur.
pub fn written_index(text: &str) -> Option<Index> {
    let index = Index::parse(&text.replace('−', "-"))?;
    let is_written = index.letters().all(|letter| matches!(letter, Letter::Written(_)));
    is_written.then_some(index)
}

/// Returns the length of a letter and what is added to it with no space between, as in `n+k`.
fn unbraced_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix(Letter::WRITTEN)?;
    while let Some(operand) = rest.strip_prefix(['+', '-', '−']) {
        let after = operand.strip_prefix(Letter::WRITTEN).unwrap_or(&operand[digits(operand)..]);
        if after.len() == operand.len() || after.starts_with(char::is_alphanumeric) {
            break;
        }
        rest = after;
    }
    Some(text.len() - rest.len())
}
