//! Choosing the stores and long terms that get names, and their names.

use super::classic;
use super::classic::Category;
use super::legend::Abbreviations;
use crate::model::{Configuration, Name, Term};
use crate::syntax::{Printer, metavariable};
use rustc_hash::{FxHashMap, FxHashSet};

/// How much is abbreviated. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    Nothing,
    Stores,
    Loops,
    LongTerms,
    ShortTerms,
}

impl Naming {
    /// This much, and then each level above it.
    pub fn and_more(self) -> impl Iterator<Item = Naming> {
        [Naming::Nothing, Naming::Stores, Naming::Loops, Naming::LongTerms, Naming::ShortTerms]
            .into_iter()
            .filter(move |naming| *naming >= self)
    }
}

/// A loop or a repeated term narrower than this reads better than any name.
const SHORT: usize = 18;
const LONG: usize = 40;

/// The stores and terms of a figure, in the order of their first appearance.
#[derive(Default)]
pub struct Occurrences {
    order: Vec<Term>,
    /// In how many different places each stands.
    places: FxHashMap<Term, u32>,
    /// Names that the program uses, so that no abbreviation may.
    taken: FxHashSet<Name>,
    pub invariants: FxHashSet<Term>,
}

impl Occurrences {
    /// With room for one small step's tree.
    pub fn roomy() -> Occurrences {
        let places = FxHashMap::with_capacity_and_hasher(32, Default::default());
        Occurrences { order: Vec::with_capacity(32), places, ..Occurrences::default() }
    }

    pub fn avoid(&mut self, name: &str) {
        self.taken.insert(Name::new(name));
    }

    /// A term that holds the mark is not counted, as a name would hide the mark.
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
                Term::Var(x, _) => _ = self.taken.insert(*x),
                Term::Node(_) | Term::Store(_) => match self.places.get_mut(term) {
                    Some(places) => *places += 1,
                    None => {
                        self.places.insert(term.clone(), 1);
                        self.order.push(term.clone());
                        later.extend(term.args().iter().rev());
                    }
                },
                _ => {}
            }
        }
    }

    pub fn abbreviate(&self, naming: Naming, printer: Printer) -> Abbreviations {
        let mut groups = Category::ALL.map(|category| (category, Vec::new()));
        for term in self.order.iter().filter(|term| self.is_named(term, naming, printer)) {
            let is_invariant = self.invariants.contains(term);
            let category = if is_invariant { Category::Invariant } else { Category::of(term) };
            groups[category as usize].1.push(term);
        }
        let mut chosen = Abbreviations::default();
        for (category, terms) in groups {
            let letter = category.letter(printer.notation);
            let first = if category == Category::Store { 0 } else { 1 };
            let plain = (terms.len() == 1).then(|| letter.to_string());
            let numbered = (first..).map(|number: usize| format!("{letter}{number}"));
            let names = plain.into_iter().chain(numbered);
            let free = names
                .map(|name| metavariable(&name, printer.charset))
                .filter(|name| !self.is_taken(name));
            for (term, name) in terms.into_iter().zip(free) {
                chosen.define(term.clone(), name);
            }
        }
        chosen
    }

    fn is_named(&self, term: &Term, naming: Naming, printer: Printer) -> bool {
        let Some(op) = term.op() else { return naming >= Naming::Stores };
        let least_width = match naming {
            Naming::Nothing | Naming::Stores => return false,
            _ if self.invariants.contains(term) => SHORT / 2,
            _ if op.is_loop() => SHORT,
            Naming::Loops => return false,
            _ if self.places[term] < 2 || classic::is_mathematics(op) => return false,
            Naming::LongTerms => LONG,
            Naming::ShortTerms => SHORT,
        };
        printer.reach([term], least_width)
            || Printer { budget: least_width, ..printer }.term(term).width() >= least_width
    }

    fn is_taken(&self, name: &str) -> bool {
        self.taken.iter().take(8).any(|x| x.as_str() == name)
            || self.taken.len() > 8 && self.taken.contains(&Name::new(name))
    }
}

/// Names for the loops of a program, which come back in every step.
pub fn loop_names(start: &Configuration, printer: Printer) -> Abbreviations {
    let mut occurrences = Occurrences::default();
    start.term.iter().for_each(|term| occurrences.count(term, &[]));
    occurrences.abbreviate(Naming::Loops, printer)
}
