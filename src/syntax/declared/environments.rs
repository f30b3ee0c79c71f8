//! Adds the productions for lists and maps of entries: a lookup `σ(x)` and an update `σ[x ↦ v]` in
//! a rule, and a store as the user gives it.

use super::collections::ListKind;
use super::form::{DeclaredForm, Edge, FormClass};
use super::heads::HeadMeaning;
use super::mathematics::{NON_INTEGER_COST, REPLACEMENTS, UNLIKELY, call};
use super::table::{Nonterminal, SemanticAction, TableBuilder, term, token};
use crate::model::{Op, Sort};

/// A list or a map with items of two places.
struct Environment {
    item: Sort,
    key: Sort,
    value: Sort,
    /// The head of an item.
    entry: Op,
    /// The number of the list's constructor.
    list: usize,
    is_map: bool,
}

/// A list form of some sort.
struct ListForm<'a> {
    form: &'a DeclaredForm,
    /// Whether the list stands inside the brackets of a map.
    is_map: bool,
}

impl<'a> TableBuilder<'a> {
    /// The lists of `sort`, and those inside its maps.
    fn lists(&self, sort: Sort) -> Vec<ListForm<'a>> {
        let syntax = self.syntax;
        let list = |index: usize| {
            let form = &syntax.forms[index];
            match form.class {
                FormClass::Map => {
                    let is_map = syntax.kind_of(form) == ListKind::Sequence;
                    Some(ListForm { form: syntax.list(form.places().next()?)?, is_map })
                }
                FormClass::List => Some(ListForm { form, is_map: false }),
                _ => None,
            }
        };
        self.analysis.forms(sort).filter_map(list).collect()
    }

    fn environments(&self, sort: Sort) -> Vec<Environment> {
        let mut environments = Vec::new();
        for ListForm { form: list, is_map } in self.lists(sort) {
            let item = list.edge(Edge::Last).expect("a list has an item");
            for entry in self.analysis.forms(item).map(|form| &self.syntax.forms[form]) {
                if let (FormClass::Construct, &[key, value]) =
                    (entry.class, &entry.places().collect::<Vec<_>>()[..])
                {
                    let entry = self.heads.ops[entry.constructor];
                    let list = list.constructor;
                    environments.push(Environment { item, key, value, entry, list, is_map });
                }
            }
        }
        environments
    }

    /// Adds updates, lookups, `dom(…)` and membership for the lists and maps of `sort`.
    pub fn add_environment(&mut self, sort: Sort) {
        let atom = Nonterminal::Atom(sort);
        let domain = Nonterminal::Domain(sort);
        for (index, environment) in self.environments(sort).into_iter().enumerate() {
            let pair = Nonterminal::Update(sort, index);
            let update = HeadMeaning::Update(environment.entry, environment.list);
            // In a map, `σ[n/x]` is an update too.
            for sign in usize::from(!environment.is_map)..REPLACEMENTS.len() {
                self.add_pair(pair, sign, environment.key, environment.value);
            }
            self.add_pattern(atom, "^ [ _ ]", update.clone(), &[call(atom), call(pair)], 0);
            // A substitution may be written in front as well, and in a list of equations it is one.
            if environment.is_map || self.analysis.has_only_names(environment.key) {
                let open = self.nonterminals_of(sort).open;
                let operand = Nonterminal::Substituted(sort);
                for head in [open, operand] {
                    self.add_pattern(
                        head,
                        "[ _ ] ^",
                        update.clone(),
                        &[call(pair), call(operand)],
                        0,
                    );
                }
            }
            // Substituting in a map of numbers could only overwrite its keys.
            if environment.is_map && self.analysis.is_integer(environment.value) {
                let open = self.nonterminals_of(sort).open;
                self.add_pattern(atom, "^ { _ }", update.clone(), &[call(atom), call(pair)], 0);
                self.add_pattern(open, "{ _ } ^", update, &[call(pair), call(atom)], 0);
            }
            self.add_lookups(atom, &environment);
            self.add_membership(term(environment.key), call(domain), UNLIKELY);
        }
        self.add_item_lookups(sort);
        self.add_pattern(domain, "dom ( _ )", HeadMeaning::Domain, &[term(sort)], 0);
        for item in self.lists(sort).into_iter().filter_map(|list| list.form.edge(Edge::Last)) {
            self.add_membership(term(item), term(sort), UNLIKELY);
            if self
                .lists(sort)
                .iter()
                .any(|list| self.syntax.kind_of(list.form) != ListKind::Sequence)
            {
                // A set may be asked about what could never be in it, as `τ` is in `α ∉ L`.
                self.add_membership(call(Nonterminal::Any), term(sort), 4 * UNLIKELY);
            }
        }
    }

    /// Adds the lookup `σ(x)` wherever a value may stand, and in arithmetic if the value may be an
    /// integer. `atom` reads the `σ`.
    fn add_lookups(&mut self, atom: Nonterminal, &Environment { key, value, .. }: &Environment) {
        let head_and_cost =
            |wanted| Some((Nonterminal::Atom(wanted), self.cost_as(value, wanted)?));
        let mut heads: Vec<_> = self.syntax.all().filter_map(head_and_cost).collect();
        if self.analysis.has_integers(value) {
            heads.push((
                Nonterminal::Factor,
                if self.analysis.is_integer(value) { 0 } else { NON_INTEGER_COST },
            ));
        }
        for (head, cost) in heads {
            self.add_pattern(head, "^ ( _ )", HeadMeaning::Lookup, &[call(atom), term(key)], cost);
        }
    }

    /// Adds the ways to give a store of each sort: as a term, as `x = 1, y = 2`, or as entries in
    /// the language's own forms.
    pub fn add_stores(&mut self) {
        for sort in self.named_sorts() {
            let store = Nonterminal::Store(sort);
            let entries = Nonterminal::Entries(sort);
            let listed = Nonterminal::Listed(sort);
            let entry = Nonterminal::Entry(sort);
            self.add(store, vec![term(sort)], SemanticAction::Same, 0);
            let Some(first) = self.environments(sort).into_iter().next() else { continue };
            let list = self.heads.lists[&first.list];
            self.add(store, vec![call(entries)], SemanticAction::Same, UNLIKELY);
            self.add(
                store,
                vec![token("{"), call(entries), token("}")],
                SemanticAction::Same,
                UNLIKELY,
            );
            self.add(entries, vec![call(listed)], SemanticAction::Same, 0);
            self.add(
                entries,
                vec![call(entries), token(","), call(listed)],
                SemanticAction::Node(list.join),
                0,
            );
            self.add(listed, vec![call(entry)], SemanticAction::Node(list.item), 0);
            self.add(entry, vec![term(first.item)], SemanticAction::Same, 0);
            let equation = vec![term(first.key), token("="), term(first.value)];
            self.add(entry, equation, SemanticAction::Node(first.entry), UNLIKELY);
        }
    }

    /// Adds the programs that start with a value for the `given` metavariable.
    pub fn add_given(&mut self) {
        let Some((_, given)) = self.syntax.given else { return };
        for sort in self.syntax.all().map(Some).chain([None]) {
            let program = call(sort.map_or(Nonterminal::Goal, Nonterminal::Term));
            let head = Nonterminal::AfterGiven(sort);
            self.add(head, vec![program], SemanticAction::Same, 0);
            self.add(head, vec![term(given), program], SemanticAction::Node(Op::PAIR), 1);
        }
    }

    /// Adds `CT(C)`, which is the item of a list whose first name is `C`.
    fn add_item_lookups(&mut self, sort: Sort) {
        for item in self.lists(sort).into_iter().filter_map(|list| list.form.edge(Edge::Last)) {
            let forms = self.analysis.forms(item).map(|form| &self.syntax.forms[form]);
            let keys = forms.filter(|form| form.places().count() > 2).filter_map(|form| {
                form.places().enumerate().find(|(_, key)| self.analysis.has_only_names(*key))
            });
            for (key_place, key) in Vec::from_iter(keys.take(1)) {
                let operands = [call(Nonterminal::Atom(sort)), term(key)];
                self.add_pattern(
                    Nonterminal::Atom(item),
                    "^ ( _ )",
                    HeadMeaning::ItemLookup { key_place },
                    &operands,
                    UNLIKELY,
                );
            }
        }
    }
}
