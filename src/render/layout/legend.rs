//! The names that a figure uses, and the legend that defines them.

use super::classic;
use super::style::Blank;
use crate::model::Term;
use crate::syntax::{Names, Printer, Role, Text};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Abbreviations {
    pub names: Names,
    order: Vec<Term>,
    used: FxHashSet<String>,
}

/// `σ₁ = {x ↦ 1}` or `w ≡ while …`
pub struct Definition {
    pub name: Text,
    pub body: Text,
}

impl Definition {
    fn new(name: &str, sign: &str, body: Text) -> Definition {
        let mut name = Text::of(name, Role::Meta);
        name.space().put(sign, Role::Symbol);
        Definition { name, body }
    }
}

impl Abbreviations {
    pub fn define(&mut self, term: Term, name: String) {
        self.order.push(term.clone());
        self.names.insert(term, name);
    }

    pub fn note_uses(&mut self, text: &Text) {
        for name in names_in(text) {
            if !self.used.contains(name) {
                self.used.insert(name.to_string());
            }
        }
    }

    /// The names in use, and those that their definitions use: terms, then stores.
    pub fn legend(self, printer: Printer) -> impl Iterator<Item = Definition> {
        self.legend_hiding(printer, |_| false)
    }

    /// With a gap for each store that would be written out and `is_hidden`.
    pub fn legend_hiding(
        mut self,
        printer: Printer,
        is_hidden: impl Fn(&Term) -> bool,
    ) -> impl Iterator<Item = Definition> {
        let order = std::mem::take(&mut self.order).into_iter();
        let (stores, terms): (Vec<_>, Vec<_>) = order.partition(|term| term.as_store().is_some());
        let terms = self.define_terms(&terms, printer);
        let mut previous: Option<Term> = None;
        let stores = stores.into_iter().filter_map(move |store| {
            let name = self.names.get(&store).filter(|name| self.used.contains(*name))?;
            let old = previous.replace(store.clone());
            let body = match old.and_then(|old| classic::store_change(&old, store.as_store()?)) {
                Some(change) => printer.naming(&self.names).formula(&change),
                None if is_hidden(&store) => Blank::gap(30),
                None => printer.term(&store),
            };
            Some(Definition::new(name, "=", body))
        });
        terms.into_iter().chain(stores)
    }

    /// Defines those of `terms` that are in use, or come into use by these definitions.
    fn define_terms(&mut self, terms: &[Term], printer: Printer) -> Vec<Definition> {
        let names: Vec<_> = terms.iter().map(|term| self.names[term].clone()).collect();
        let places: FxHashMap<_, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let used = places.iter().filter(|(name, _)| self.used.contains(**name));
        let mut pending: Vec<_> = used.map(|(_, place)| *place).collect();
        let mut bodies = vec![None; terms.len()];
        while let Some(place) = pending.pop() {
            if bodies[place].is_none() {
                let body = self.body(&terms[place], printer);
                pending.extend(names_in(&body).filter_map(|name| places.get(name)));
                self.note_uses(&body);
                bodies[place] = Some(body);
            }
        }
        let sign = |term: &Term| {
            if term.is_environment() { "=" } else { printer.charset.pick("≡", "=") }
        };
        let defined = names.iter().zip(terms).zip(bodies);
        defined
            .filter_map(|((name, term), body)| Some(Definition::new(name, sign(term), body?)))
            .collect()
    }

    /// `term` in full, with every name but its own.
    fn body(&mut self, term: &Term, printer: Printer) -> Text {
        let own = self.names.remove_entry(term);
        let body = Printer { context: None, ..printer.naming(&self.names) }.formula(term);
        self.names.extend(own);
        body
    }
}

fn names_in(text: &Text) -> impl Iterator<Item = &str> {
    text.tokens().filter(|(_, role, _)| *role == Role::Meta).map(|(name, ..)| name)
}
