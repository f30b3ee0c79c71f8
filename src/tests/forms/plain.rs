//! Terms as a textbook has them, with nothing cached or shared: a list is a vector, and bound names
//! are compared by their de Bruijn indices.

use crate::model::{Law, Name, Op, Purpose, Term};
use crate::rules::Rules;
use std::cell::Cell;

#[derive(Clone, Debug, PartialEq)]
pub enum Plain {
    Leaf(Term),
    /// A de Bruijn index: how many bound names stand between a variable and its binder.
    Index(usize),
    Node(Op, Vec<Plain>),
    List(Vec<Plain>),
    Map(Vec<Plain>),
    /// The members of a set or a multiset, or the operands of a form that has laws.
    Operands(Law, Vec<Plain>),
}

impl Plain {
    pub fn parts(&self) -> &[Plain] {
        match self {
            Plain::Node(_, parts) | Plain::List(parts) | Plain::Map(parts) => parts,
            Plain::Operands(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn map(&self, mut change: impl FnMut(usize, &Plain) -> Plain) -> Plain {
        let parts = self.parts().iter().enumerate().map(|(at, part)| change(at, part)).collect();
        match self {
            Plain::Node(op, _) => Plain::Node(*op, parts),
            Plain::List(_) => Plain::List(parts),
            Plain::Map(_) => Plain::Map(parts),
            Plain::Operands(law, _) => Plain::Operands(*law, parts),
            leaf => leaf.clone(),
        }
    }

    /// The names in this term, bound or not, from left to right.
    pub fn names(&self) -> Vec<Name> {
        match self {
            Plain::Leaf(leaf) => Vec::from_iter(leaf.as_var()),
            _ => self.parts().iter().flat_map(Plain::names).collect(),
        }
    }

    /// This term with `new` in place of each `old`, with no regard for binders.
    pub fn replaced(&self, old: &Plain, new: &Plain) -> Plain {
        if self == old { new.clone() } else { self.map(|_, part| part.replaced(old, new)) }
    }
}

pub fn name(x: Name) -> Plain {
    Plain::Leaf(Term::var(x))
}

/// What the `binders` and `laws` sections say.
pub struct Scoping<'a> {
    rules: &'a Rules,
    invented: Cell<u32>,
}

impl<'a> Scoping<'a> {
    pub fn new(rules: &'a Rules) -> Scoping<'a> {
        Scoping { rules, invented: Cell::new(0) }
    }

    pub fn plain(&self, term: &Term) -> Plain {
        let items = || term.items().into_iter().map(|item| self.plain(item)).collect();
        match (term.purpose(), term.view()) {
            (_, None) => Plain::Leaf(term.clone()),
            (Purpose::EmptyList, _) => Plain::List(Vec::new()),
            (Purpose::Cell(_), Some((op, _))) => self.list(op, items()),
            (Purpose::Map, _) => Plain::Map(items()),
            (Purpose::Set, Some((_, args))) => self.plain(&args[0]),
            (_, Some((op, args))) => {
                self.node(op, args.iter().map(|arg| self.plain(arg)).collect())
            }
        }
    }

    fn law(&self, op: Op) -> Option<Law> {
        self.rules.signature.binders.laws.0.iter().copied().find(|law| law.op == op)
    }

    pub fn list(&self, cell: Op, items: Vec<Plain>) -> Plain {
        match self.law(cell) {
            Some(law) => Plain::Operands(law, items),
            None => Plain::List(items),
        }
    }

    pub fn node(&self, op: Op, parts: Vec<Plain>) -> Plain {
        match self.law(op) {
            Some(law) => Plain::Operands(law, parts),
            None => Plain::Node(op, parts),
        }
    }

    /// The names that `term` binds in this part, which may be where they are declared.
    fn bound_in(&self, term: &Plain, part: usize) -> Vec<Name> {
        let lines = self.rules.signature.bindings.iter();
        let lines = lines
            .filter(|binding| matches!(term, Plain::Node(op, _) if binding.form.op() == Some(*op)));
        if lines.clone().any(|binding| binding.names.contains(&part)) {
            return term.parts()[part].names();
        }
        let lines = lines.filter(|binding| binding.scopes.contains(&part));
        lines.flat_map(|binding| &binding.names).flat_map(|at| term.parts()[*at].names()).collect()
    }

    /// The one shape of all the terms that `law` makes equal, given operands that are in theirs.
    pub fn normal_form(&self, law: Law, parts: Vec<Plain>) -> Plain {
        let unit = law.unit.map(|unit| self.plain(&unit.term()));
        let mut operands = Vec::new();
        for part in parts {
            match part {
                Plain::Operands(own, inner)
                    if own == law && law.is_associative && !law.is_of_list() =>
                {
                    operands.extend(inner)
                }
                _ if Some(&part) == unit.as_ref() && !law.is_of_list() => {}
                _ => operands.push(part),
            }
        }
        if law.is_commutative {
            operands.sort_by_cached_key(unplaced);
        }
        if law.is_idempotent {
            operands.dedup();
        }
        match operands.len() {
            0 => unit.unwrap(),
            1 if !law.is_of_list() => operands.remove(0),
            _ => Plain::Operands(law, operands),
        }
    }

    pub fn nameless(&self, term: &Plain, scope: &[Name]) -> Plain {
        match self.law_of_scopes(term) {
            Some(law) => self.least_standard_form(law, term, scope),
            None => self.nameless_as_it_stands(term, scope),
        }
    }

    pub fn law_of_scopes(&self, term: &Plain) -> Option<Law> {
        let mut laws = self.rules.signature.binders.laws.0.iter().copied();
        laws.find(|law| match term {
            Plain::Operands(other, _) => law == other && law.changes_operands(),
            Plain::Node(op, _) => law.restriction == Some(*op),
            _ => false,
        })
    }

    fn nameless_as_it_stands(&self, term: &Plain, scope: &[Name]) -> Plain {
        let index = scope.iter().rev().position(|x| name(*x) == *term).map(Plain::Index);
        let inner =
            |at, part: &Plain| self.nameless(part, &[scope, &self.bound_in(term, at)].concat());
        match index.unwrap_or_else(|| term.map(inner)) {
            Plain::Map(mut entries) => {
                entries.sort_by_cached_key(unplaced);
                Plain::Map(entries)
            }
            Plain::Operands(law, parts) => self.normal_form(law, parts),
            other => other,
        }
    }

    pub fn are_alike(&self, a: &Plain, b: &Plain) -> bool {
        self.nameless(a, &[]) == self.nameless(b, &[])
    }

    pub fn free_names(&self, term: &Plain) -> Vec<Name> {
        self.nameless(term, &[]).names()
    }

    /// Every bound name is first made one that was never seen, so none can capture.
    pub fn substituted(&self, term: &Plain, pairs: &[Plain]) -> Plain {
        fn replaced(term: &Plain, pairs: &[Plain]) -> Plain {
            match pairs.iter().find(|pair| pair.parts()[0] == *term) {
                Some(pair) => pair.parts()[1].clone(),
                None => term.map(|_, part| replaced(part, pairs)),
            }
        }
        replaced(&self.apart(term), pairs)
    }

    pub fn apart(&self, term: &Plain) -> Plain {
        let number = self.invented.replace(self.invented.get() + 1);
        let renamed = |part: Plain, x: Name| {
            part.replaced(
                &name(x),
                &name(Name::of_kind(&format!("{}#{number}", x.as_str()), x.kind())),
            )
        };
        term.map(|at, part| self.bound_in(term, at).into_iter().fold(self.apart(part), renamed))
    }
}

/// A text by which terms can be sorted, which does not depend on their places in any source.
pub fn unplaced(term: &Plain) -> String {
    let head = match term {
        Plain::Leaf(leaf) => format!("{:?} {:?}", leaf.as_var(), leaf.as_int()),
        Plain::Index(index) => index.to_string(),
        Plain::Node(op, _) | Plain::Operands(Law { op, .. }, _) => format!("{op:?}"),
        Plain::List(_) | Plain::Map(_) => String::new(),
    };
    format!("{head}({})", Vec::from_iter(term.parts().iter().map(unplaced)).join(", "))
}
