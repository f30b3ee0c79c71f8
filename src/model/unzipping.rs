//! This module lets the names in the items of a list bind, as those of `letrec` do. The names are
//! taken out of the items into one more argument, where they bind as any others do.
//!
//! ```text
//! letrec f = a, g = b in c      is treated as      letrec _ = a, _ = b in c   with   [g, f]
//! ```

use super::{Args, Op, Term, deep};

/// Says where the bound names stand, in a form that has them in the items of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListedNames {
    pub op: Op,
    pub arity: usize,
    /// Which argument of the form is the list.
    pub list: usize,
    /// Which argument of each item is its name.
    pub field: usize,
}

impl ListedNames {
    pub(super) fn is_of(&self, term: &Term) -> bool {
        term.op() == Some(self.op) && term.args().len() == self.arity
    }

    pub(super) fn unzipped(&self, term: &Term) -> Term {
        let mut names = Vec::new();
        let list = self.with_names(&term.args()[self.list], &mut |name| {
            names.push(name.clone());
            Term::truth(true)
        });
        let mut args: Args = term.args().into();
        args[self.list] = list;
        args.push(Term::node(Op::LIST, names));
        Term::node_at(self.op, args, term.span())
    }

    pub(super) fn zipped(&self, term: &Term) -> Term {
        let mut args: Args = term.args()[..self.arity].into();
        let mut names = term.args()[self.arity].args().iter();
        args[self.list] = self.with_names(&args[self.list], &mut |_| {
            names.next().expect("each item has a name").clone()
        });
        Term::node_at(self.op, args, term.span())
    }

    /// Replaces the name of each item of `list`, from the newest item to the oldest.
    fn with_names(&self, list: &Term, change: &mut impl FnMut(&Term) -> Term) -> Term {
        let Some((rest, item)) = list.as_cell() else { return list.clone() };
        let item =
            item.map_args(|place, arg| if place == self.field { change(arg) } else { arg.clone() });
        Term::cell(
            list.op().expect("a cell has a head"),
            deep(|| self.with_names(rest, change)),
            item,
        )
    }
}
