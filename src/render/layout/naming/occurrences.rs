//! This module counts the stores and terms of a figure, and decides which of them are worth a name.

use crate::model::{Name, Purpose, Term};
use crate::render::layout::constructs::{self, TermCategory};
use crate::syntax::{Printer, TermAbbreviations};
use rustc_hash::{FxHashMap, FxHashSet};

/// How much is abbreviated. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NamingLevel {
    Nothing,
    Stores,
    Loops,
    LongTerms,
    ShortTerms,
    /// The assertions of a Hoare proof. They come last, as they are what the proof is about.
    Assertions,
}

impl NamingLevel {
    /// This level, and then each level above it.
    pub fn and_more(self) -> impl Iterator<Item = NamingLevel> {
        use NamingLevel::*;
        [Nothing, Stores, Loops, LongTerms, ShortTerms, Assertions]
            .into_iter()
            .filter(move |naming| *naming >= self)
    }
}

/// A term narrower than this, with its own parts named, reads better than any name.
const SHORT: usize = 15;
const SHORT_LOOP: usize = 18;
/// An environment or an invariant stands in many lines, so a shorter one is worth a name.
const SHORT_STATE: usize = 9;
const LONG: usize = 40;

/// The stores and terms of a figure, in the order of their first appearance.
#[derive(Default)]
pub struct Occurrences {
    order: Vec<Term>,
    /// In how many different places each term stands.
    counts: FxHashMap<Term, u32>,
    /// The environments that stand inside another term.
    inner: FxHashSet<Term>,
    /// Names that the program uses, so that no abbreviation may.
    pub(super) taken: FxHashSet<Name>,
    /// The loop invariants of a Hoare proof.
    pub invariants: FxHashSet<Term>,
    /// Whether the figure is a Hoare proof. There, whatever is no command is an assertion, or a
    /// part of one.
    pub is_proof: bool,
}

impl Occurrences {
    /// An empty count, with the capacity for one small step's tree.
    pub fn preallocated() -> Occurrences {
        let counts = FxHashMap::with_capacity_and_hasher(32, Default::default());
        Occurrences { order: Vec::with_capacity(32), counts, ..Occurrences::default() }
    }

    /// Keeps `name` from being given to any term.
    pub fn avoid(&mut self, name: &str) {
        self.taken.insert(Name::new(name));
    }

    /// Counts `term` and its subterms. `marked` is the path to a marked subterm. The terms round
    /// that one are not counted, as a name would hide the mark.
    pub fn count(&mut self, mut term: &Term, marked: &[u8]) {
        let mut later = smallvec::SmallVec::<[_; 16]>::new();
        for &index in marked {
            let Some((before, [inner, after @ ..])) =
                term.args().split_at_checked(usize::from(index))
            else {
                break;
            };
            before.iter().for_each(|part| self.count(part, &[]));
            later.extend(after.iter().rev());
            term = inner;
        }
        later.push(term);
        while let Some(term) = later.pop() {
            match term {
                Term::Var(x, _) => _ = self.taken.insert(x.spelled()),
                Term::Node(_) | Term::Store(_) => match self.counts.get_mut(term) {
                    Some(count) => *count += 1,
                    None => {
                        self.counts.insert(term.clone(), 1);
                        self.order.push(term.clone());
                        if term
                            .op()
                            .is_some_and(|op| op.is_declared() && op.operator().letter.is_some())
                            && term.purpose() != Purpose::Configuration
                        {
                            self.inner.extend(
                                term.args().iter().filter(|arg| arg.is_environment()).cloned(),
                            );
                        }
                        later.extend(term.args().iter().rev());
                    }
                },
                _ => {}
            }
        }
    }

    /// Counts one more place for `term`, if it has been counted before. A rule that has a
    /// metavariable for a term may write a name there.
    pub fn count_again(&mut self, term: &Term) {
        if let Some(count) = self.counts.get_mut(term) {
            *count += 1;
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.order.iter()
    }

    /// The terms that the level `naming` may name, in the order of their first appearance.
    pub fn candidates(&self, naming: NamingLevel, printer: Printer) -> Vec<&Term> {
        let wanted = |term| Some((term, self.least_width(term, naming, printer)?));
        let all = Vec::from_iter(self.order.iter().filter_map(wanted));
        // From the inside out, since `f₁ 3` is short however long `f₁` is.
        let mut by_size = all.clone();
        by_size.retain(|(_, least)| *least > 0);
        by_size.sort_by_key(|(term, _)| term.size());
        let mut chosen = TermAbbreviations::default();
        for (term, least) in by_size {
            let inner = if self.is_usual(term) { None } else { Some(&chosen) };
            let named = Printer { budget: least, names: inner, ..printer };
            if named.reach([term], least) || named.term(term).width() >= least {
                chosen.insert(term.clone(), "xx".into());
            }
        }
        let kept = all.into_iter().filter(|(term, least)| *least == 0 || chosen.contains_key(term));
        kept.map(|(term, _)| term).collect()
    }

    /// How wide `term` must be to get a name. `None` if it gets none at this level.
    fn least_width(&self, term: &Term, naming: NamingLevel, printer: Printer) -> Option<usize> {
        let Some(op) = term.op() else { return (naming >= NamingLevel::Stores).then_some(0) };
        if constructs::is_fixed_point(term) && naming >= NamingLevel::Loops {
            return Some(SHORT_LOOP);
        }
        // A declared form is named by the letter of its sort, and any other term by a usual one.
        let needs_letter = printer.notation.tokens.is_some() && !printer.notation.has_store();
        if needs_letter && op.operator().letter.is_none()
            || term.purpose() == Purpose::Configuration
        {
            return None;
        }
        Some(match naming {
            NamingLevel::Nothing => return None,
            // An environment is named as a store is, unless it is only ever a part of one other
            // term.
            _ if term.is_environment() && self.counts[term] == 1 && self.inner.contains(term) => {
                return None;
            }
            NamingLevel::Stores | NamingLevel::Loops | NamingLevel::LongTerms
                if term.is_environment() =>
            {
                SHORT_STATE + 3
            }
            _ if term.is_environment() => SHORT_STATE,
            NamingLevel::Stores => return None,
            _ if self.invariants.contains(term) => SHORT_STATE,
            _ if op.is_loop() => SHORT_LOOP,
            NamingLevel::Loops => return None,
            _ if self.counts[term] < 2 || !needs_letter && constructs::is_mathematics(op) => {
                return None;
            }
            NamingLevel::Assertions if self.is_assertion(term) => SHORT_LOOP,
            _ if self.is_proof && !term.is_command() => return None,
            NamingLevel::LongTerms => LONG,
            NamingLevel::ShortTerms | NamingLevel::Assertions => SHORT,
        })
    }

    /// Whether a reader expects `term` to have a name, as a loop has `w` and an invariant has `I`.
    pub fn is_usual(&self, term: &Term) -> bool {
        term.is_loop() || self.invariants.contains(term)
    }

    pub fn is_assertion(&self, term: &Term) -> bool {
        self.is_proof && TermCategory::of(term) == TermCategory::Assertion
    }

    /// Sorts `terms` into the order in which to try doing without their names. The rarest come
    /// first, and so a term comes before its parts.
    pub fn sort_by_rarity(&self, terms: &mut [&Term]) {
        if terms.len() < 2 {
            return;
        }
        let mut by_size = Vec::from_iter(&self.order);
        by_size.sort_by_key(|term| std::cmp::Reverse(term.size()));
        let mut times = FxHashMap::<&Term, u64>::default();
        for term in by_size {
            let total = times.entry(term).or_default();
            *total = total.saturating_add(self.counts[term].into());
            let total = *total;
            for part in term.args().iter().filter(|part| part.op().is_some()) {
                let inner = times.entry(part).or_default();
                *inner = inner.saturating_add(total - 1);
            }
        }
        terms.sort_by_key(|term| (times[term], std::cmp::Reverse(term.size())));
    }

    /// The category of `term`, and the letter that its name starts with.
    pub(super) fn letter(&self, term: &Term, printer: Printer) -> (TermCategory, &'static str) {
        let letter = |term: &Term| term.op().and_then(|op| op.operator().letter);
        // A tuple of types has the head of a tuple of terms, so it is called after its items.
        let by_items = || match term.args() {
            [list] if term.purpose() == Purpose::Ordinary => letter(list.as_cell()?.1),
            _ => None,
        };
        let category = match letter(term).or_else(by_items) {
            // `D₁` is a part of a derivation.
            Some("D") => return (TermCategory::Expression, "Δ"),
            Some(letter) => return (TermCategory::Expression, letter),
            None if self.invariants.contains(term) => TermCategory::Invariant,
            None => TermCategory::of(term),
        };
        (category, category.letter(printer.notation))
    }
}
