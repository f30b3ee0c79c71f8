//! This module says what the families of a rule mean: `t1, …, tn`, `for each i` and overbars.
//!
//! A rule with families is read into a normal form, in which every repetition has one item and a
//! range. That is compiled into loops. When the rule is applied, the lengths are known, and the
//! derivation carries the rule unrolled, so that no other part of premise needs to know of them.
//!
//! ```text
//! written    Γ ⊢ t1 : T1  …  Γ ⊢ tn : Tn    over   Γ ⊢ {t1, …, tn} : {T1, …, Tn}
//! normal     Γ ⊢ tₚ : Tₚ for p in 1..n      over   Γ ⊢ {tₕ for h in 1..n} : {Tₕ for h in 1..n}
//! unrolled   Γ ⊢ t1 : T1     Γ ⊢ t2 : T2    over   Γ ⊢ {t1, t2} : {T1, T2}
//! ```

mod ellipsis;
mod instruction;
mod normalising;
mod ranges;
mod unrolling;

use std::ops::Range;

use rustc_hash::FxHashSet;

pub use instruction::{Loop, SlotIndex};
pub use unrolling::{Demand, DemandKind, Unmet, Unroller};

use crate::model::{
    Comparison, Family, Index, IndexRange, Item, Judgement, Letter, Op, Premise, Purpose, Span,
    Term,
};
use crate::syntax::declared::ListHeads;

/// A rule with families, in normal form.
#[derive(Debug)]
pub struct Families {
    /// The lines above the bar. A line that is repeated stands once.
    pub lines: Vec<Premise>,
    pub conclusion: Judgement,
    pub repetitions: Vec<Repetition>,
    pub segments: Vec<Segment>,
    /// The range of each letter that picks out one position, as `j` does in `tj`.
    pub positions: Vec<(Letter, IndexRange)>,
    /// The letters that the rule also uses as integer metavariables, with those metavariables.
    pub integers: Vec<(Letter, Term)>,
    pub names: FamilyNames,
}

/// Tells which metavariables of a rule are items of its families.
#[derive(Debug, Default)]
pub struct FamilyNames {
    pub families: Vec<Family>,
    /// The families that start at 0. In any other, a name such as `t0` stands for itself.
    from_zero: FxHashSet<Family>,
    /// The letters that index nothing, as `i` in `m(v̄, ti, t̄)`.
    idle: FxHashSet<Letter>,
}

/// The direction in which a repetition goes through its range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

/// A stretch of a list that has one item for each position in a range.
#[derive(Clone, Debug)]
pub struct Segment {
    /// What stands for the stretch in the lines of the normal form.
    pub term: Term,
    /// The item at the position [`Letter::InList`].
    pub item: Term,
    pub range: IndexRange,
    pub direction: Direction,
    pub list: ListHeads,
}

/// Lines above the bar that hold once for each position in a range.
#[derive(Clone, Debug)]
pub struct Repetition {
    pub lines: Range<usize>,
    pub letter: Letter,
    pub range: IndexRange,
    pub direction: Direction,
    /// In `∀x ∈ dom(Γ). J`, the pattern of a member and the collection.
    pub members: Option<[Term; 2]>,
    /// The letters that may pick out another position each time round.
    pub local: Vec<Letter>,
    /// The lines as the rule file has them, with their heading or their ellipsis.
    pub written: Vec<Premise>,
}

/// What is wrong with the families of a rule.
pub struct Misuse {
    pub at: Span,
    pub message: String,
    pub hint: String,
}

impl Misuse {
    fn of<T>(at: Span, message: impl Into<String>, hint: impl Into<String>) -> Result<T, Misuse> {
        Err(Misuse { at, message: message.into(), hint: hint.into() })
    }
}

impl Direction {
    pub fn reversed(self) -> Direction {
        match self {
            Direction::Ascending => Direction::Descending,
            Direction::Descending => Direction::Ascending,
        }
    }

    /// Returns what is added to a position to get the next.
    pub fn step(self) -> i64 {
        if self == Direction::Ascending { 1 } else { -1 }
    }
}

impl FamilyNames {
    /// Finds the families that some terms mention by a letter or an overbar.
    pub fn of<'t>(terms: impl IntoIterator<Item = &'t Term>) -> FamilyNames {
        let mut names = FamilyNames::default();
        for part in terms.into_iter().flat_map(Term::subterms) {
            let Term::Meta(name, _) = part else { continue };
            let item = Item::of(*name).filter(|item| item.index.as_number().is_none());
            if let Some(family) = Family::barred(*name).or(item.map(|item| item.family)) {
                names.add(family);
            }
        }
        names
    }

    fn add(&mut self, family: Family) {
        if !self.families.contains(&family) {
            self.families.push(family);
        }
    }

    pub fn item(&self, term: &Term) -> Option<Item> {
        let Term::Meta(name, _) = term else { return None };
        let item = Item::of(*name).filter(|item| self.families.contains(&item.family))?;
        let is_apart = item.index.as_number() == Some(0) && !self.from_zero.contains(&item.family)
            || item.index.letters().any(|letter| self.idle.contains(&letter));
        (!is_apart).then_some(item)
    }

    /// Gives all the items of a family one name. That is enough to tell what a rule is given and
    /// what it finds.
    pub fn blurred(&self, term: &Term) -> Term {
        match self.item(term) {
            Some(item) => Term::Meta(item.family.whole(), term.span()),
            None => term.map_args(|_, arg| self.blurred(arg)),
        }
    }
}

impl Families {
    /// Returns the lists of `line` whose length the rest of the rule does not speak of.
    pub fn segments_only_in(&self, line: &Term) -> Vec<&Segment> {
        let parts = self.lines.iter().flat_map(Premise::parts).chain(self.conclusion.parts());
        let mut elsewhere: Vec<_> = parts
            .filter(|part| *part != line)
            .flat_map(Term::subterms)
            .flat_map(|part| match (self.segment(part), self.names.item(part)) {
                (Some(segment), _) => Vec::from_iter(segment.range.letters()),
                (_, item) => Vec::from_iter(item.iter().flat_map(|item| item.index.letters())),
            })
            .collect();
        elsewhere.extend(self.repetitions.iter().flat_map(|repetition| repetition.range.letters()));
        elsewhere.extend(self.positions.iter().flat_map(|(_, range)| range.letters()));
        let is_local =
            |segment: &&Segment| segment.range.letters().any(|letter| !elsewhere.contains(&letter));
        line.subterms().filter_map(|part| self.segment(part)).filter(is_local).collect()
    }

    pub fn segment(&self, term: &Term) -> Option<&Segment> {
        if term.purpose() != Purpose::Range {
            return None;
        }
        self.segments.iter().find(|segment| segment.term == *term)
    }

    /// Returns the subterms of `term`, with the item of each segment in the place of its ends.
    pub fn parts<'t>(&'t self, term: &'t Term) -> Vec<&'t Term> {
        let inner = match self.segment(term) {
            Some(segment) => std::slice::from_ref(&segment.item),
            None => term.args(),
        };
        [term].into_iter().chain(inner.iter().flat_map(|part| self.parts(part))).collect()
    }

    /// Returns the letters that must be known before `term` can be built or matched.
    pub fn letters(&self, term: &Term) -> Vec<Letter> {
        let mut letters = Vec::new();
        for part in self.parts(term) {
            letters.extend(self.segment(part).iter().flat_map(|segment| segment.range.letters()));
            letters.extend(self.names.item(part).iter().flat_map(|item| item.index.letters()));
            letters.extend(indices(part).iter().flat_map(Index::letters));
        }
        letters.retain(|letter| *letter != Letter::InList);
        letters
    }

    pub fn position(&self, letter: Letter) -> Option<&IndexRange> {
        self.positions.iter().find(|(own, _)| *own == letter).map(|(_, range)| range)
    }

    pub fn integer(&self, letter: Letter) -> Option<&Term> {
        self.integers.iter().find(|(own, _)| *own == letter).map(|(_, term)| term)
    }

    /// Blurs a term of the normal form, as [`FamilyNames::blurred`] does.
    pub fn blurred(&self, term: &Term) -> Term {
        match self.segment(term) {
            Some(segment) => segment.list.of([self.blurred(&segment.item)]),
            None if term.op().is_none() => self.names.blurred(term),
            None => term.map_args(|_, arg| self.blurred(arg)),
        }
    }
}

/// Returns the indices that a label spells: one, or the two ends of a range.
fn indices(label: &Term) -> Vec<Index> {
    let Term::Label(text) = label else { return Vec::new() };
    text.as_str().split("..").filter_map(Index::parse).collect()
}

/// Returns the comparisons that a condition on indices makes, such as `1 ≤ j ≤ n` or `i ≠ j`.
pub fn index_comparisons(condition: &Term) -> Option<Vec<(Index, Comparison, Index)>> {
    let op = condition.op()?;
    let all: Vec<_> = condition.args().iter().flat_map(indices).collect();
    let at_most = |a: &Index, b: &Index| (a.clone(), Comparison::AtMost, b.clone());
    match (op, &all[..]) {
        (Op::INDEX_BETWEEN, [low, index, high]) | (Op::INDEX_IN, [index, low, high]) => {
            Some(vec![at_most(low, index), at_most(index, high)])
        }
        (_, [left, right]) => Some(vec![(left.clone(), op.comparison()?, right.clone())]),
        _ => None,
    }
}
