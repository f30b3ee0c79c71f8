//! This module holds the abstract syntax of a language: its sorts, its heads and its binders.

mod production;
mod sort_sets;
mod sorts;

pub use production::{
    Production, ProductionAlternative, declared_sort, is_integer, is_store, ranges_over, sort_of,
};
pub use sorts::{Head, Overlap, Sorts};

use crate::model::{Binders, Configuration, Name, NameKind, Op, Sort, Term};
use crate::syntax::{Printer, Role, Text};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The heads of a language, with their sorts and binders. Each head carries its own notation and
/// precedence, as an [`Operator`](crate::model::Operator).
#[derive(Debug)]
pub struct Signature {
    /// One production for each sort, and last that of the sort of all terms.
    pub productions: Vec<Production>,
    /// The lines of the `binders` section, and then those that the rules imply.
    pub bindings: Vec<Binding>,
    pub sorts: Sorts,
    /// For each production that holds nothing but names, their kind.
    pub name_kinds: Vec<Option<NameKind>>,
    pub binders: Arc<Binders>,
    /// The names of its declared heads.
    pub constructors: FxHashSet<Name>,
    /// Whether a step may rename a bound variable, so that terms are compared up to renaming.
    pub renames: bool,
    /// Whether any form binds a name, be it only as a local variable of the store.
    pub has_binders: bool,
}

/// A line `form binds names in scopes`. Each name and scope is the index of an argument of the
/// form.
#[derive(Clone, Debug)]
pub struct Binding {
    pub form: Term,
    pub names: Vec<usize>,
    pub scopes: Vec<usize>,
    /// If the names are part of the items of a list, which argument of an item is its name.
    pub field: Option<usize>,
}

impl Signature {
    /// Whether the language has a form with this head.
    pub fn has(&self, op: Op) -> bool {
        self.sorts.forms(op).next().is_some()
    }

    /// How many commands of `program` take a number from the input.
    pub fn reads(&self, program: &Term) -> usize {
        if !self.has(Op::READ) {
            return 0;
        }
        program.subterms().filter(|part| part.op() == Some(Op::READ)).count()
    }

    /// The sort that `term` ranges over, if it is a metavariable or an unknown.
    pub fn sort_of(&self, term: &Term) -> Option<Sort> {
        match term {
            Term::Meta(name, _) => sort_of(&self.productions, name.as_str()),
            Term::Unknown(unknown) => Some(unknown.sort),
            _ => None,
        }
    }

    /// The kind of the names in `sort`, if it holds nothing but names.
    pub fn name_kind(&self, sort: Sort) -> Option<NameKind> {
        self.name_kinds.get(sort.index()).copied().flatten()
    }

    /// Whether `term` is a metavariable or an unknown that ranges over names alone.
    pub fn stands_for_name(&self, term: &Term) -> bool {
        self.sort_of(term).and_then(|sort| self.name_kind(sort)).is_some()
    }

    /// The sorts that the `syntax` section has a line for, or a list inside a form.
    pub fn declared_sorts(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.sorts.any().index()).map(Sort::of)
    }

    /// The representative of a configuration up to the renaming of bound variables.
    pub fn canonical(&self, configuration: &Configuration) -> Configuration {
        configuration.map(|part| self.binders.canonical(part))
    }

    /// The terms that say only that a program has ended.
    pub fn units(&self) -> impl Iterator<Item = Term> {
        let constants = self.sorts.all_forms().iter().filter(|form| form.args.is_empty());
        constants.map(|form| Term::node(form.op, [])).filter(Term::is_unit)
    }
}

impl Binding {
    /// Whether it is about forms like `term`, and has bound names at this place.
    pub fn declares(&self, term: &Term, place: usize) -> bool {
        self.form.op() == term.op()
            && self.form.args().len() == term.args().len()
            && self.names.contains(&place)
    }

    /// Returns the metavariable of the names at `place`, or of the first of them if they are a
    /// list.
    pub fn name(&self, place: usize) -> Term {
        let names = fields(&self.form.args()[place], self.field);
        names.metavariables().next().unwrap_or(&names).clone()
    }

    /// Whether the two differ only in their metavariables.
    pub fn says_the_same(&self, other: &Binding) -> bool {
        let head = |binding: &Binding| (binding.form.op(), binding.form.args().len());
        head(self) == head(other) && self.names == other.names && self.scopes == other.scopes
    }

    pub fn text(&self, printer: Printer) -> Text {
        let mut line = printer.formula(&self.form);
        for (word, args) in [("binds", &self.names), ("in", &self.scopes)] {
            line.space().say(word);
            for (count, arg) in args.iter().enumerate() {
                if count > 0 {
                    line.put(",", Role::Symbol);
                }
                let field = self.field.filter(|_| self.names.contains(arg));
                let field = field
                    .map(|field| if word == "binds" { field } else { usize::from(field == 0) });
                line.space().append(&printer.formula(&fields(&self.form.args()[*arg], field)));
            }
        }
        line
    }
}

/// Keeps one argument of each item of a list that is written with an ellipsis or an overbar.
fn fields(list: &Term, field: Option<usize>) -> Term {
    list.map_args(|_, item| field.and_then(|field| item.args().get(field)).unwrap_or(item).clone())
}
