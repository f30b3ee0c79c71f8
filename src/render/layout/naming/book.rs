//! Giving out names, so that none ever has two meanings.

use super::legend::Abbreviations;
use super::occurrences::{Naming, Occurrences};
use crate::model::{Configuration, Name, Term};
use crate::render::layout::classic::Category;
use crate::syntax::{Names, Printer};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

/// Past this many, old names are forgotten. They are still never given again.
const MOST_KNOWN: usize = 10_000;

/// The default one serves a single figure.
#[derive(Default)]
pub struct Namebook {
    pages: RefCell<Pages>,
    /// The loops of a run's program.
    loops: Abbreviations,
    /// The variables of that program, and other names to avoid.
    taken: FxHashSet<Name>,
    /// Whether more stores may come, so that even the first needs a number.
    is_shared: bool,
}

#[derive(Default)]
struct Pages {
    known: Names,
    counts: Counts,
}

/// For each letter, the least number that is free.
type Counts = FxHashMap<&'static str, usize>;

impl Namebook {
    /// For several figures.
    pub fn shared() -> Namebook {
        Namebook { is_shared: true, ..Namebook::default() }
    }

    /// For all the figures of a run. Its loops come back in every step, so they are named first.
    pub fn of_run(start: &Configuration, printer: Printer) -> Namebook {
        let mut occurrences = Occurrences::default();
        start.term.iter().for_each(|term| occurrences.count(term, &[]));
        let mut loops = occurrences.candidates(Naming::Loops, printer);
        loops.retain(|term| term.is_loop());
        let book = Namebook::shared();
        let loops = book.give(&loops, &occurrences, printer);
        Namebook { loops, taken: occurrences.taken, ..book }
    }

    /// Where rules are shown beside the figures, their own `c₁` must not name a term as well.
    pub fn avoiding(mut self, metavariables: impl Iterator<Item = String>) -> Namebook {
        self.taken.extend(metavariables.map(|name| Name::new(&name)));
        self
    }

    /// All that a level may name among what was `seen`.
    pub fn abbreviate(
        &self,
        seen: &Occurrences,
        naming: Naming,
        printer: Printer,
    ) -> Abbreviations {
        self.give(&seen.candidates(naming, printer), seen, printer)
    }

    pub fn loops(&self) -> &Abbreviations {
        &self.loops
    }

    /// The names that these terms would get.
    pub fn propose(&self, terms: &[&Term], seen: &Occurrences, printer: Printer) -> Names {
        let named = self.choose(terms, seen, printer).0.into_iter();
        named.map(|(term, name)| (term.clone(), name)).collect()
    }

    /// Gives each term its name, in this order.
    pub fn names_for(&self, terms: &[&Term], seen: &Occurrences, printer: Printer) -> Vec<String> {
        let (named, counts) = self.choose(terms, seen, printer);
        let mut pages = self.pages.borrow_mut();
        pages.counts = counts;
        if pages.known.len() > MOST_KNOWN {
            pages.known = self.loops.names.clone();
        }
        if self.is_shared {
            pages.known.extend(named.iter().map(|(term, name)| ((*term).clone(), name.clone())));
        }
        named.into_iter().map(|(_, name)| name).collect()
    }

    /// Likewise, to be used and defined.
    pub fn give(&self, terms: &[&Term], seen: &Occurrences, printer: Printer) -> Abbreviations {
        let names = self.names_for(terms, seen, printer);
        let mut named = Vec::from_iter(terms.iter().copied().zip(names));
        // As in a legend: terms and then stores, by letter and by number.
        named.sort_by_cached_key(|(term, name)| {
            let (category, letter) = seen.letter(term, printer);
            (category == Category::Store, category as usize, letter, name.len(), name.clone())
        });
        Abbreviations::new(named)
    }

    fn choose<'t>(
        &self,
        terms: &[&'t Term],
        seen: &Occurrences,
        printer: Printer,
    ) -> (Vec<(&'t Term, String)>, Counts) {
        let pages = self.pages.borrow();
        let mut counts = pages.counts.clone();
        let is_free = |name: &String| {
            !is_in(&seen.taken, name)
                && !is_in(&self.taken, name)
                && printer.notation.defined.get(name).is_none()
        };
        let letters = Vec::from_iter(terms.iter().map(|term| seen.letter(term, printer)));
        let named = terms.iter().zip(&letters).map(|(&term, &(category, letter))| {
            if let Some(name) = pages.known.get(term).filter(|name| is_free(name)) {
                return (term, name.clone());
            }
            let first = usize::from(category != Category::Store);
            let is_only = !counts.contains_key(letter)
                && self.may_be_bare(category)
                && letters.iter().filter(|(_, own)| *own == letter).count() == 1;
            let count = counts.entry(letter).or_insert(first);
            let numbered = std::iter::repeat_with(|| {
                *count += 1;
                format!("{letter}{}", *count - 1)
            });
            let names = is_only.then(|| letter.to_string()).into_iter().chain(numbered);
            let free = names.map(|name| printer.metavariable(&name)).find(is_free);
            (term, free.expect("there is no last number"))
        });
        (named.collect(), counts)
    }

    /// Books write `w`, `I` and `σ`. A bare `e` or `Γ` would be taken for the rule's own.
    fn may_be_bare(&self, category: Category) -> bool {
        match category {
            Category::Loop | Category::Invariant => true,
            Category::Store => !self.is_shared,
            _ => false,
        }
    }
}

/// Making a [`Name`] keeps it for good, so a few are compared as text.
fn is_in(variables: &FxHashSet<Name>, name: &str) -> bool {
    match variables.len() {
        ..=8 => variables.iter().any(|x| x.as_str() == name),
        _ => variables.contains(&Name::new(name)),
    }
}
