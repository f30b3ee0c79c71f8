//! Choosing the stores and long terms that get names, and their names.

use super::classic;
use super::classic::Category;
use super::legend::Abbreviations;
use crate::model::{Configuration, Name, Purpose, Term};
use crate::syntax::Printer;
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
    /// The environments that stand inside another term.
    inner: FxHashSet<Term>,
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
                Term::Var(x, _) => _ = self.taken.insert(x.spelled()),
                Term::Node(_) | Term::Store(_) => match self.places.get_mut(term) {
                    Some(places) => *places += 1,
                    None => {
                        self.places.insert(term.clone(), 1);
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

    pub fn abbreviate(&self, naming: Naming, printer: Printer) -> Abbreviations {
        let group = |category: Category| {
            (
                category.letter(printer.notation),
                usize::from(category != Category::Store),
                Vec::new(),
            )
        };
        let mut groups = Vec::from(Category::ALL.map(group));
        for term in self.order.iter().filter(|term| self.is_named(term, naming, printer)) {
            let index = match term.op().and_then(|op| op.operator().letter).map(distinct) {
                None if self.invariants.contains(term) => Category::Invariant as usize,
                None => Category::of(term) as usize,
                Some(letter) => {
                    groups.iter().rposition(|(own, ..)| *own == letter).unwrap_or_else(|| {
                        groups.push((letter, 1, Vec::new()));
                        groups.len() - 1
                    })
                }
            };
            groups[index].2.push(term);
        }
        let mut chosen = Abbreviations::default();
        for (letter, first, terms) in groups {
            // A bare `Γ` in a side condition is the context below its bar.
            let plain =
                (terms.len() == 1 && !terms[0].is_environment()).then(|| letter.to_string());
            let numbered = (first..).map(|number: usize| format!("{letter}{number}"));
            let names = plain.into_iter().chain(numbered);
            let free = names.map(|name| printer.metavariable(&name)).filter(|name| {
                !self.is_taken(name) && printer.notation.defined.get(name).is_none()
            });
            for (term, name) in terms.into_iter().zip(free) {
                chosen.define(term.clone(), name);
            }
        }
        chosen
    }

    fn is_named(&self, term: &Term, naming: Naming, printer: Printer) -> bool {
        let Some(op) = term.op() else { return naming >= Naming::Stores };
        let is_declared = printer.notation.declared.is_some();
        if is_declared
            && (op.operator().letter.is_none() || term.purpose() == Purpose::Configuration)
        {
            return false;
        }
        let least_width = match naming {
            // An environment is named as a store is, unless it is only ever a part of one other
            // term.
            _ if term.is_environment() && self.places[term] == 1 && self.inner.contains(term) => {
                return false;
            }
            Naming::Stores | Naming::Loops | Naming::LongTerms if term.is_environment() => {
                SHORT * 2 / 3
            }
            Naming::ShortTerms if term.is_environment() => SHORT / 2,
            Naming::Nothing | Naming::Stores => return false,
            _ if self.invariants.contains(term) => SHORT / 2,
            _ if op.is_loop() => SHORT,
            Naming::Loops => return false,
            _ if self.places[term] < 2 || !is_declared && classic::is_mathematics(op) => {
                return false;
            }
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

/// `D₁` is a part of a derivation.
fn distinct(letter: &'static str) -> &'static str {
    if letter == "D" { "Δ" } else { letter }
}

/// Names for the loops of a program, which come back in every step.
pub fn loop_names(start: &Configuration, printer: Printer) -> Abbreviations {
    let mut occurrences = Occurrences::default();
    start.term.iter().for_each(|term| occurrences.count(term, &[]));
    occurrences.abbreviate(Naming::Loops, printer)
}
