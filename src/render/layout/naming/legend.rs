//! The names that a figure uses, and the legend that defines them.

use crate::model::Term;
use crate::render::layout::classic;
use crate::render::layout::style::Blank;
use crate::syntax::{Names, Printer, Role, Text};
use rustc_hash::FxHashMap;

/// A large store is given as a change to the one before, if no more than this many must then be
/// defined ahead of their use.
const LONGEST_CHAIN: usize = 16;

#[derive(Clone, Default)]
pub struct Abbreviations {
    pub names: Names,
    /// In the order of a legend.
    entries: Vec<(Term, State)>,
    places: FxHashMap<String, usize>,
    /// The places of those that are used, and not yet defined.
    pending: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unused,
    Used,
    Defined,
}

/// `σ₁ = {x ↦ 1}` or `w ≡ while …`
#[derive(Clone)]
pub struct Definition {
    pub name: Text,
    pub body: Text,
}

impl Definition {
    pub fn new(name: &str, sign: &str, body: Text) -> Definition {
        let mut name = Text::of(name, Role::Meta);
        name.space().put(sign, Role::Symbol);
        Definition { name, body }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.name.tokens().next().is_some_and(|(first, ..)| first == name)
    }

    pub fn line(&self) -> Text {
        let mut line = Text::roomy();
        line.append(&self.name).space().append(&self.body);
        line
    }
}

impl Abbreviations {
    pub fn new(named: Vec<(&Term, String)>) -> Abbreviations {
        let mut all = Abbreviations::default();
        named.into_iter().for_each(|(term, name)| all.add(term, name));
        all
    }

    /// Nothing changes if the term has a name here.
    pub fn add(&mut self, term: &Term, name: String) {
        if !self.names.contains_key(term) {
            self.places.insert(name.clone(), self.entries.len());
            self.entries.push((term.clone(), State::Unused));
            self.names.insert(term.clone(), name);
        }
    }

    pub fn note_uses(&mut self, text: &Text) {
        for (name, ..) in text.tokens().filter(|(_, role, _)| *role == Role::Meta) {
            if let Some(&place) = self.places.get(name) {
                self.note_use(place);
            }
        }
    }

    fn note_use(&mut self, place: usize) {
        if self.entries[place].1 == State::Unused {
            self.entries[place].1 = State::Used;
            self.pending.push(place);
        }
    }

    /// For a page that must stand by itself.
    pub fn forget_definitions(&mut self) {
        self.entries.iter_mut().for_each(|(_, state)| *state = State::Unused);
        self.pending.clear();
    }

    /// The names that have come into use since the last legend, and those that their definitions
    /// use.
    pub fn legend(&mut self, printer: Printer) -> Vec<Definition> {
        self.legend_hiding(printer, |_| false)
    }

    /// With a gap for each store that would be written out and `is_hidden`.
    pub fn legend_hiding(
        &mut self,
        printer: Printer,
        is_hidden: impl Fn(&Term) -> bool,
    ) -> Vec<Definition> {
        let mut defined = Vec::new();
        while let Some(place) = self.pending.pop() {
            let term = self.entries[place].0.clone();
            let is_store = term.as_store().is_some();
            let body = match self.store_change(place) {
                Some(change) => printer.naming(&self.names).formula(&change),
                None if is_store && is_hidden(&term) => Blank::gap(30),
                None => body(&term, &mut self.names, printer),
            };
            self.note_uses(&body);
            self.entries[place].1 = State::Defined;
            let is_value = is_store || term.is_environment();
            let sign = if is_value { "=" } else { printer.charset.pick("≡", "=") };
            defined.push((place, Definition::new(&self.names[&term], sign, body)));
        }
        defined.sort_by_key(|(place, _)| *place);
        defined.into_iter().map(|(_, definition)| definition).collect()
    }

    fn store_change(&self, place: usize) -> Option<Term> {
        let (new, earlier) = (self.entries[place].0.as_store()?, &self.entries[..place]);
        let mut chain = earlier.iter().rev().take(LONGEST_CHAIN);
        chain.find(|(term, state)| *state != State::Unused && term.as_store().is_some())?;
        classic::store_change(&earlier.last()?.0, new)
    }
}

/// `term` in full, with every name but its own.
pub fn body(term: &Term, names: &mut Names, printer: Printer) -> Text {
    let own = names.remove_entry(term);
    let body = Printer { context: None, ..printer.naming(names) }.formula(term);
    names.extend(own);
    body
}
