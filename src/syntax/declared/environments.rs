//! The productions for lists and maps of entries: looking up and updating in a rule, and a store.

use super::form::{Class, Edge, Form};
use super::heads::Meaning;
use super::mathematics::{REPLACEMENTS, UNLIKELY, WIDE, call};
use super::table::{Build, Builder, Nonterminal, term, token};
use crate::model::{Op, Sort};

/// A list or a map with items of two places.
struct Environment {
    item: Sort,
    key: Sort,
    value: Sort,
    entry: Op,
    list: usize,
    is_map: bool,
}

impl<'a> Builder<'a> {
    /// The list forms of a sort, each with whether it stands inside a map.
    fn lists(&self, sort: Sort) -> Vec<(&'a Form, bool)> {
        let syntax = self.syntax;
        let list = |form: usize| match &syntax.forms[form] {
            own if own.class == Class::Map => Some((syntax.list(own.places().next()?)?, true)),
            own => (own.class == Class::List).then_some((own, false)),
        };
        self.families.forms(sort).filter_map(list).collect()
    }

    fn environments(&self, sort: Sort) -> Vec<Environment> {
        let mut all = Vec::new();
        for (list, is_map) in self.lists(sort) {
            let item = list.edge(Edge::Last).expect("a list has an item");
            for entry in self.families.forms(item).map(|form| &self.syntax.forms[form]) {
                if let (Class::Construct, &[key, value]) =
                    (entry.class, &entry.places().collect::<Vec<_>>()[..])
                {
                    let (entry, list) = (self.heads.ops[entry.constructor], list.constructor);
                    all.push(Environment { item, key, value, entry, list, is_map });
                }
            }
        }
        all
    }

    pub fn add_environment(&mut self, sort: Sort) {
        let (atom, domain) = (Nonterminal::Atom(sort), Nonterminal::Domain(sort));
        for (index, own) in self.environments(sort).into_iter().enumerate() {
            let (pair, update) =
                (Nonterminal::Update(sort, index), Meaning::Update(own.entry, own.list));
            // In a map, `σ[n/x]` is an update too.
            for sign in usize::from(!own.is_map)..REPLACEMENTS.len() {
                self.add_pair(pair, sign, own.key, own.value);
            }
            self.add_written(atom, "^ [ _ ]", update.clone(), &[call(atom), call(pair)], 0);
            // A substitution may be written in front as well, and in a list of equations it is one.
            if own.is_map || self.families.has_only_names(own.key) {
                let ([open, _], operand) = (self.homes(sort), Nonterminal::Substituted(sort));
                for head in [open, operand] {
                    self.add_written(
                        head,
                        "[ _ ] ^",
                        update.clone(),
                        &[call(pair), call(operand)],
                        0,
                    );
                }
            }
            // Substituting in a map of numbers could only overwrite its keys.
            if own.is_map && self.families.is_integer(own.value) {
                let [open, _] = self.homes(sort);
                self.add_written(atom, "^ { _ }", update.clone(), &[call(atom), call(pair)], 0);
                self.add_written(open, "{ _ } ^", update, &[call(pair), call(atom)], 0);
            }
            self.add_lookups(atom, &own);
            self.add_membership(term(own.key), call(domain));
        }
        self.add_written(domain, "dom ( _ )", Meaning::Domain, &[term(sort)], 0);
        for item in self.lists(sort).into_iter().filter_map(|(list, _)| list.edge(Edge::Last)) {
            self.add_membership(term(item), term(sort));
        }
    }

    /// Wherever a value may stand, and in arithmetic if it may be an integer.
    fn add_lookups(&mut self, atom: Nonterminal, &Environment { key, value, .. }: &Environment) {
        let home = |wanted| Some((Nonterminal::Atom(wanted), self.cost_as(value, wanted)?));
        let mut homes: Vec<_> = self.syntax.all().filter_map(home).collect();
        if self.families.has_integers(value) {
            homes.push((
                Nonterminal::Factor,
                if self.families.is_integer(value) { 0 } else { WIDE },
            ));
        }
        for (home, cost) in homes {
            self.add_written(home, "^ ( _ )", Meaning::Lookup, &[call(atom), term(key)], cost);
        }
    }

    /// `x = 1, y = 2`, or the entries as the language writes them.
    pub fn add_stores(&mut self) {
        for sort in self.named_sorts() {
            let (store, entries) = (Nonterminal::Store(sort), Nonterminal::Entries(sort));
            let (listed, entry) = (Nonterminal::Listed(sort), Nonterminal::Entry(sort));
            self.add(store, vec![term(sort)], Build::Same, 0);
            let Some(first) = self.environments(sort).into_iter().next() else { continue };
            let list = self.heads.lists[&first.list];
            self.add(store, vec![call(entries)], Build::Same, UNLIKELY);
            self.add(store, vec![token("{"), call(entries), token("}")], Build::Same, UNLIKELY);
            self.add(entries, vec![call(listed)], Build::Same, 0);
            self.add(
                entries,
                vec![call(entries), token(","), call(listed)],
                Build::Node(list.join),
                0,
            );
            self.add(listed, vec![call(entry)], Build::Node(list.item), 0);
            self.add(entry, vec![term(first.item)], Build::Same, 0);
            let equation = vec![term(first.key), token("="), term(first.value)];
            self.add(entry, equation, Build::Node(first.entry), UNLIKELY);
        }
    }
}
