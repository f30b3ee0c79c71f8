//! This module defines how the items of a family are named, as in `t1, …, tn`.
//!
//! An item is an ordinary metavariable whose name carries its index in subscript letters, so that
//! it has a sort and is printed as any other is. A name with an overbar stands for a whole family.
//!
//! ```text
//! tᵢ'     the item of the family t̄' at the index i
//! σᵢ₋₁    the item of the family σ̄ at the index i - 1
//! ```

use std::fmt;
use std::ops::{Add, Neg, Sub};

use super::{Name, Op, Term};

/// The combining character that puts a bar over the letter before it.
pub const OVERBAR: char = '\u{304}';

/// Each character of an index, and its subscript form.
const SUBSCRIPTS: [(char, char); 19] = [
    ('i', 'ᵢ'),
    ('j', 'ⱼ'),
    ('k', 'ₖ'),
    ('m', 'ₘ'),
    ('n', 'ₙ'),
    ('h', 'ₕ'),
    ('p', 'ₚ'),
    ('+', '₊'),
    ('-', '₋'),
    ('0', '₀'),
    ('1', '₁'),
    ('2', '₂'),
    ('3', '₃'),
    ('4', '₄'),
    ('5', '₅'),
    ('6', '₆'),
    ('7', '₇'),
    ('8', '₈'),
    ('9', '₉'),
];

/// Returns the character of an index that `subscript` is the lowered form of.
pub fn raised(subscript: char) -> Option<char> {
    SUBSCRIPTS.iter().find(|(_, lowered)| *lowered == subscript).map(|(plain, _)| *plain)
}

/// Returns `text` as it is read back from LaTeX, where `Tₙ` is `T_n`.
pub fn with_underscored_indices(text: &str) -> String {
    let mut written = String::new();
    let mut is_in_index = false;
    for character in text.chars() {
        let plain = raised(character);
        if !is_in_index && plain.is_some_and(char::is_alphabetic) {
            written.push('_');
        }
        is_in_index = plain.is_some();
        written.push(plain.unwrap_or(character));
    }
    written
}

fn lowered(plain: char) -> char {
    SUBSCRIPTS.iter().find(|(known, _)| *known == plain).map_or(plain, |(_, lowered)| *lowered)
}

/// A variable that stands for a length, or for a position in a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Letter {
    /// One of [`Letter::WRITTEN`].
    Written(char),
    /// The position that runs through a list with an ellipsis or an overbar.
    InList,
    /// The position that runs through repeated premises that do not name it.
    InPremises,
    /// The length of families that are written with overbars. A rule may have several.
    Unnamed(usize),
}

impl Letter {
    /// The letters that a rule may use as an index.
    pub const WRITTEN: [char; 5] = ['i', 'j', 'k', 'm', 'n'];

    fn of(character: char) -> Option<Letter> {
        match character {
            'h' => Some(Letter::InList),
            'p' => Some(Letter::InPremises),
            _ => Letter::WRITTEN.contains(&character).then_some(Letter::Written(character)),
        }
    }
}

impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Letter::Written(letter) => write!(f, "{letter}"),
            Letter::InList => f.write_str("h"),
            Letter::InPremises => f.write_str("p"),
            Letter::Unnamed(_) => f.write_str("n"),
        }
    }
}

/// A sum of letters and a number, such as `n + k` or `j - 1`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Index {
    /// Each letter with its coefficient, which is not zero. They are in order, the last first.
    letters: Vec<(Letter, i64)>,
    pub offset: i64,
}

impl Index {
    /// Reads an index that is written in plain characters, with or without spaces.
    pub fn parse(text: &str) -> Option<Index> {
        let text = text.replace('-', "+-").replace(' ', "");
        let part = |part: &str| match part.strip_prefix('-') {
            Some(rest) => Index::parse_part(rest).map(Neg::neg),
            None => Index::parse_part(part),
        };
        text.split('+').try_fold(Index::default(), |sum, next| Some(&sum + &part(next)?))
    }

    fn parse_part(text: &str) -> Option<Index> {
        match text.parse::<char>().ok().and_then(Letter::of) {
            Some(letter) => Some(letter.into()),
            None => text.parse::<u16>().ok().map(|number| i64::from(number).into()),
        }
    }

    pub fn letters(&self) -> impl Iterator<Item = Letter> + '_ {
        self.letters.iter().map(|(letter, _)| *letter)
    }

    /// Returns how many times `letter` is counted in this sum.
    pub fn coefficient(&self, letter: Letter) -> i64 {
        self.letters.iter().find(|(own, _)| *own == letter).map_or(0, |(_, times)| *times)
    }

    pub fn as_number(&self) -> Option<i64> {
        self.letters.is_empty().then_some(self.offset)
    }

    pub fn as_letter(&self) -> Option<Letter> {
        match (&self.letters[..], self.offset) {
            ([(letter, 1)], 0) => Some(*letter),
            _ => None,
        }
    }

    /// Returns this index with `letter` taken out.
    pub fn without(&self, letter: Letter) -> Index {
        let letters = self.letters.iter().filter(|(own, _)| *own != letter).copied().collect();
        Index { letters, offset: self.offset }
    }

    pub fn plus(&self, number: i64) -> Index {
        Index { letters: self.letters.clone(), offset: self.offset + number }
    }

    /// Computes the index, if `value` knows each of its letters.
    pub fn value(&self, value: impl Fn(Letter) -> Option<i64>) -> Option<i64> {
        let add = |sum, (letter, times): &(Letter, i64)| Some(sum + times * value(*letter)?);
        self.letters.iter().try_fold(self.offset, add)
    }
}

impl From<Letter> for Index {
    fn from(letter: Letter) -> Index {
        Index { letters: vec![(letter, 1)], offset: 0 }
    }
}

impl From<i64> for Index {
    fn from(offset: i64) -> Index {
        Index { letters: Vec::new(), offset }
    }
}

impl Add for &Index {
    type Output = Index;

    fn add(self, other: &Index) -> Index {
        let mut all: Vec<_> = self.letters().chain(other.letters()).collect();
        all.sort_by(|a, b| b.cmp(a));
        all.dedup();
        let sum = |letter| (letter, self.coefficient(letter) + other.coefficient(letter));
        let letters = all.into_iter().map(sum).filter(|(_, times)| *times != 0).collect();
        Index { letters, offset: self.offset + other.offset }
    }
}

impl Neg for Index {
    type Output = Index;

    fn neg(self) -> Index {
        let letters = self.letters.into_iter().map(|(letter, times)| (letter, -times)).collect();
        Index { letters, offset: -self.offset }
    }
}

impl Sub for &Index {
    type Output = Index;

    fn sub(self, other: &Index) -> Index {
        self + &-other.clone()
    }
}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (added, taken): (Vec<_>, Vec<_>) = self.letters.iter().partition(|(_, n)| *n > 0);
        let mut text = String::new();
        for &(letter, times) in added.into_iter().chain(taken) {
            let sign = if times > 0 { '+' } else { '-' };
            text += &format!("{sign}{letter}").repeat(times.unsigned_abs() as usize);
        }
        if self.offset != 0 || text.is_empty() {
            text += &format!("{:+}", self.offset);
        }
        f.write_str(text.trim_start_matches('+'))
    }
}

/// The positions from `low` to `high`. There are none if `high` is less than `low`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct IndexRange {
    pub low: Index,
    pub high: Index,
}

impl IndexRange {
    pub fn length(&self) -> Index {
        (&self.high - &self.low).plus(1)
    }

    pub fn shifted(&self, by: &Index) -> IndexRange {
        IndexRange { low: &self.low + by, high: &self.high + by }
    }

    pub fn letters(&self) -> impl Iterator<Item = Letter> + '_ {
        self.low.letters().chain(self.high.letters())
    }
}

impl fmt::Display for IndexRange {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}..{}", self.low, self.high)
    }
}

/// A family of metavariables. It is known by its name without an index: `t'` for `tᵢ'`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family(pub Name);

impl Family {
    /// Returns the family that a name with an overbar stands for.
    pub fn barred(name: Name) -> Option<Family> {
        let name = name.as_str();
        name.contains(OVERBAR).then(|| Family(Name::new(&name.replace(OVERBAR, ""))))
    }

    /// Returns the family of a name that has an overbar or an index.
    pub fn of(name: Name) -> Option<Family> {
        Family::barred(name).or_else(|| Some(Item::of(name)?.family))
    }

    /// Returns the name of the whole family, which has an overbar.
    pub fn whole(self) -> Name {
        self.with(&OVERBAR.to_string())
    }

    /// Returns the name of the item at `index`.
    pub fn at(self, index: &Index) -> Name {
        match index.as_number() {
            Some(number) => self.with(&number.to_string()),
            None => self.with(&index.to_string().chars().map(lowered).collect::<String>()),
        }
    }

    fn with(self, mark: &str) -> Name {
        let (stem, primes) = split_primes(self.0.as_str());
        Name::new(&format!("{stem}{mark}{primes}"))
    }
}

/// One item of a family.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Item {
    pub family: Family,
    pub index: Index,
}

impl Item {
    /// Reads a name that ends in an index. Whether a name such as `t1` is really an item depends
    /// on the rule, which may have no such family.
    pub fn of(name: Name) -> Option<Item> {
        let (name, primes) = split_primes(name.as_str());
        let stem = name.trim_end_matches(|c| raised(c).is_some());
        let (stem, index) = if stem.len() < name.len() {
            (stem, name[stem.len()..].chars().filter_map(raised).collect())
        } else {
            let stem = name.strip_suffix(|c: char| c.is_ascii_digit())?;
            (stem.strip_suffix('_').unwrap_or(stem), name[stem.len()..].to_string())
        };
        let family = Family(Name::new(&format!("{stem}{primes}")));
        Some(Item { family, index: Index::parse(&index)? })
    }
}

fn split_primes(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches('\'').len())
}

/// Returns the name of a metavariable without its index or overbar, if it has either.
pub fn without_index(name: &str) -> Option<String> {
    let is_mark = |c: char| c == OVERBAR || raised(c).is_some();
    name.contains(is_mark).then(|| name.replace(is_mark, ""))
}

/// Spells the index of a name in plain characters, as it may be typed: `tj-1` for `tⱼ₋₁`.
pub fn with_plain_index(name: &str) -> String {
    name.chars().map(|c| raised(c).unwrap_or(c)).collect()
}

/// While a rule is applied, the items of a family are kept in a Braun tree of terms, which is
/// cheap to copy for backtracking. Each node has an item and two subtrees, and a label is no item.
impl Term {
    /// Tells whether this is a metavariable with an overbar.
    pub fn is_barred(&self) -> bool {
        matches!(self, Term::Meta(name, _) if Family::barred(*name).is_some())
    }

    pub fn empty_family() -> Term {
        Term::Label(Name::new(""))
    }

    pub fn family_item(&self, position: i64) -> Option<&Term> {
        match (self.args(), position) {
            ([item, ..], 0) => Some(item).filter(|item| !matches!(item, Term::Label(_))),
            ([_, subtrees @ ..], 1..) => {
                subtrees[position as usize % 2].family_item((position - 1) / 2)
            }
            _ => None,
        }
    }

    /// Returns the items of a family, in no particular order.
    pub fn family_items(&self) -> Vec<&Term> {
        let subtrees = self.args().iter().skip(1).flat_map(Term::family_items);
        self.family_item(0).into_iter().chain(subtrees).collect()
    }

    /// Returns the family with `item` at `position`, which is not negative.
    pub fn with_family_item(&self, position: i64, item: Term) -> Term {
        let mut args =
            if self.op().is_some() { self.args().to_vec() } else { vec![self.clone(); 3] };
        if position == 0 {
            args[0] = item;
        } else {
            let side = 1 + position as usize % 2;
            args[side] = args[side].with_family_item((position - 1) / 2, item);
        }
        Term::node(Op::LIST, args)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_is_written_as_it_was_read() {
        for text in ["1", "i", "j-1", "n+k", "n-i+1", "0"] {
            assert_eq!(Index::parse(text).unwrap().to_string(), text);
        }
        assert_eq!(Index::parse("k + n - k"), Index::parse("n"));
        assert_eq!(Index::parse("x"), None);
        assert_eq!(Index::parse(""), None);
    }

    #[test]
    fn a_name_tells_its_family_and_its_index() {
        let family = Family(Name::new("t'"));
        for index in ["j-1", "3"].map(|text| Index::parse(text).unwrap()) {
            assert_eq!(Item::of(family.at(&index)), Some(Item { family, index }));
        }
        assert_eq!(Family::barred(family.whole()), Some(family));
        assert_eq!(Item::of(Name::new("t'")), None);
    }
}
