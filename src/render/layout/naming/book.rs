//! A [`Namebook`] gives out names, so that no name ever has two meanings.

use super::legend::Abbreviations;
use super::occurrences::{NamingLevel, Occurrences};
use crate::model::{Configuration, Name, Term};
use crate::render::layout::constructs::TermCategory;
use crate::syntax::{Printer, TermAbbreviations};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

/// Past this many names, the old ones are forgotten. They are still never given again.
const MOST_KNOWN: usize = 10_000;

/// The names that have been given out. The default namebook serves a single figure.
#[derive(Default)]
pub struct Namebook {
    issued: RefCell<IssuedNames>,
    /// The loops of a run's program.
    loops: Abbreviations,
    /// The variables of that program, and other names to avoid.
    taken: FxHashSet<Name>,
    /// Whether more stores may come, so that even the first needs a number.
    is_shared: bool,
}

#[derive(Default)]
struct IssuedNames {
    known: TermAbbreviations,
    next_numbers: NextNumbers,
}

/// For each letter, the least number that is free.
type NextNumbers = FxHashMap<&'static str, usize>;

impl Namebook {
    /// A namebook for several figures.
    pub fn shared() -> Namebook {
        Namebook { is_shared: true, ..Namebook::default() }
    }

    /// A namebook for all the figures of the run from `start`. The program's loops come back in
    /// every step, so they are named first.
    pub fn of_run(start: &Configuration, printer: Printer) -> Namebook {
        let mut occurrences = Occurrences::default();
        if let Some(term) = &start.term {
            occurrences.count(term, &[]);
        }
        let mut loops = occurrences.candidates(NamingLevel::Loops, printer);
        loops.retain(|term| term.is_loop());
        let book = Namebook::shared();
        let loops = book.assign(&loops, &occurrences, printer);
        Namebook { loops, taken: occurrences.taken, ..book }
    }

    /// Never gives out any of `metavariables`. Where rules are shown beside the figures, their own
    /// `c₁` must not name a term as well.
    pub fn avoiding(mut self, metavariables: impl Iterator<Item = String>) -> Namebook {
        self.taken.extend(metavariables.map(|name| Name::new(&name)));
        self
    }

    /// Gives a name to every term among those `seen` that the level `naming` may name.
    pub fn abbreviate(
        &self,
        seen: &Occurrences,
        naming: NamingLevel,
        printer: Printer,
    ) -> Abbreviations {
        self.assign(&seen.candidates(naming, printer), seen, printer)
    }

    pub fn loops(&self) -> &Abbreviations {
        &self.loops
    }

    /// The names that `terms` would get. Nothing is given out.
    pub fn propose(
        &self,
        terms: &[&Term],
        seen: &Occurrences,
        printer: Printer,
    ) -> TermAbbreviations {
        let named = self.choose(terms, seen, printer).0.into_iter();
        named.map(|(term, name)| (term.clone(), name)).collect()
    }

    /// Gives each of `terms` a name, and returns the names in the same order.
    pub fn assign_names(
        &self,
        terms: &[&Term],
        seen: &Occurrences,
        printer: Printer,
    ) -> Vec<String> {
        let (named, next_numbers) = self.choose(terms, seen, printer);
        let mut issued = self.issued.borrow_mut();
        issued.next_numbers = next_numbers;
        if issued.known.len() > MOST_KNOWN {
            issued.known = self.loops.names.clone();
        }
        if self.is_shared {
            issued.known.extend(named.iter().map(|(term, name)| ((*term).clone(), name.clone())));
        }
        named.into_iter().map(|(_, name)| name).collect()
    }

    /// Gives each of `terms` a name, and returns the names ready to be used and defined.
    pub fn assign(&self, terms: &[&Term], seen: &Occurrences, printer: Printer) -> Abbreviations {
        let names = self.assign_names(terms, seen, printer);
        let mut named = Vec::from_iter(terms.iter().copied().zip(names));
        // As in a legend: terms and then stores, by letter and by number.
        named.sort_by_cached_key(|(term, name)| {
            let (category, letter) = seen.letter(term, printer);
            (category == TermCategory::Store, category as usize, letter, name.len(), name.clone())
        });
        Abbreviations::new(named)
    }

    /// Pairs each of `terms` with the name that it has, or else with a free one. Also returns the
    /// numbers that would be free afterwards.
    fn choose<'t>(
        &self,
        terms: &[&'t Term],
        seen: &Occurrences,
        printer: Printer,
    ) -> (Vec<(&'t Term, String)>, NextNumbers) {
        let issued = self.issued.borrow();
        let mut next_numbers = issued.next_numbers.clone();
        let is_free = |name: &String| {
            !is_in(&seen.taken, name)
                && !is_in(&self.taken, name)
                && printer.notation.defined.get(name).is_none()
        };
        let letters = Vec::from_iter(terms.iter().map(|term| seen.letter(term, printer)));
        let named = terms.iter().zip(&letters).map(|(&term, &(category, letter))| {
            if let Some(name) = issued.known.get(term).filter(|name| is_free(name)) {
                return (term, name.clone());
            }
            let first = usize::from(category != TermCategory::Store);
            let is_only = !next_numbers.contains_key(letter)
                && self.may_be_bare(category)
                && letters.iter().filter(|(_, other)| *other == letter).count() == 1;
            let count = next_numbers.entry(letter).or_insert(first);
            let numbered = std::iter::repeat_with(|| {
                *count += 1;
                format!("{letter}{}", *count - 1)
            });
            let bare = if is_only { Some(letter.to_string()) } else { None };
            let names = bare.into_iter().chain(numbered);
            let free = names.map(|name| printer.metavariable(&name)).find(is_free);
            (term, free.expect("there is no last number"))
        });
        (named.collect(), next_numbers)
    }

    /// Whether a name of this category may go without a number. Books write `w`, `I` and `σ`, but a
    /// bare `e` or `Γ` would be taken for the rule's own.
    fn may_be_bare(&self, category: TermCategory) -> bool {
        match category {
            TermCategory::Loop | TermCategory::FixedPoint | TermCategory::Invariant => true,
            TermCategory::Store => !self.is_shared,
            _ => false,
        }
    }
}

/// Whether `name` is one of `variables`. Making a [`Name`] keeps it for good, so a few variables
/// are compared as text.
fn is_in(variables: &FxHashSet<Name>, name: &str) -> bool {
    match variables.len() {
        ..=8 => variables.iter().any(|x| x.as_str() == name),
        _ => variables.contains(&Name::new(name)),
    }
}
