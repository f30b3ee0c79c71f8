//! What the terms of a language are.

use super::{Production, Sorts};
use crate::model::{Binders, Configuration, Name, Op, Term};
use crate::syntax::{Printer, Role, Text};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The heads of a language, with their sorts and binders. Each head carries its own notation and
/// precedence, as an [`Operator`](crate::model::Operator).
#[derive(Debug)]
pub struct Signature {
    /// The `syntax` and `binders` sections, as written.
    pub productions: Vec<Production>,
    pub bindings: Vec<Binding>,
    pub sorts: Sorts,
    pub binders: Arc<Binders>,
    /// The names of its declared heads.
    pub constructors: FxHashSet<Name>,
    pub(super) renames: bool,
}

/// `form binds names in scopes`. Each name and scope is the index of an argument of the form.
#[derive(Clone, Debug)]
pub struct Binding {
    pub form: Term,
    pub names: Vec<usize>,
    pub scopes: Vec<usize>,
}

impl Signature {
    pub fn has(&self, op: Op) -> bool {
        self.sorts.forms(op).next().is_some()
    }

    /// How many commands of `program` take a number from the input.
    pub fn reads(&self, program: &Term) -> usize {
        let all = program.subterms().take_while(|_| self.has(Op::READ));
        all.filter(|part| part.op() == Some(Op::READ)).count()
    }

    /// Whether a step may rename a bound variable, so that terms must be compared up to renaming.
    pub fn renames(&self) -> bool {
        self.renames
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
    pub(super) fn declares(&self, term: &Term, place: usize) -> bool {
        self.form.op() == term.op()
            && self.form.args().len() == term.args().len()
            && self.names.contains(&place)
    }

    /// Whether the two differ only in their metavariables.
    pub fn says_the_same(&self, other: &Binding) -> bool {
        let head = |own: &Binding| (own.form.op(), own.form.args().len());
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
                line.space().append(&printer.formula(&self.form.args()[*arg]));
            }
        }
        line
    }
}
