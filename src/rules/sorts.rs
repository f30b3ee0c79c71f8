//! The sorts of a language, as a bottom-up tree automaton: a term's sorts follow from its head
//! and its arguments' sorts, and each node caches its own.

use super::draft::{Alternative, Production, sort_of};
use crate::model::{Name, Node, Op, Term, deep};
use std::sync::atomic::{AtomicU32, Ordering};

/// A set of sorts. The first bits are the productions, in order; the rest are nested forms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mask(u64);

impl Mask {
    pub const MOST: usize = 64;

    pub fn of(sort: usize) -> Mask {
        Mask(1 << sort)
    }

    #[inline]
    pub fn meets(self, other: Mask) -> bool {
        self.0 & other.0 != 0
    }

    pub fn union(self, other: Mask) -> Mask {
        Mask(self.0 | other.0)
    }
}

/// What rules are indexed by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head(u8);

impl Head {
    pub const COUNT: usize = Op::COUNT + 4;
    const INTEGER: Head = Head(Op::COUNT as u8);
    const BOOLEAN: Head = Head(Op::COUNT as u8 + 1);
    const VARIABLE: Head = Head(Op::COUNT as u8 + 2);
    const OTHER: Head = Head(Op::COUNT as u8 + 3);

    #[inline]
    pub fn of(term: &Term) -> Head {
        match term {
            Term::Node(node) => Head::node(node.op),
            Term::Small(..) | Term::Big(..) => Head::INTEGER,
            Term::Bool(..) => Head::BOOLEAN,
            Term::Var(..) => Head::VARIABLE,
            _ => Head::OTHER,
        }
    }

    #[inline]
    pub fn node(op: Op) -> Head {
        Head(op as u8)
    }

    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// One way to build a node: the sort of each argument, and the sorts that the node then has.
#[derive(Clone, Debug)]
pub struct Form {
    pub label: Option<Name>,
    pub args: Vec<Mask>,
    pub sorts: Mask,
}

#[derive(Debug)]
pub struct Sorts {
    /// Tells this language's entries in a node's cache from another's.
    identity: u32,
    count: usize,
    integer: Mask,
    variable: Mask,
    store: Mask,
    truths: [Mask; 2],
    /// Single numbers and variables that a production names.
    literals: Vec<(Term, Mask)>,
    forms: Vec<Vec<Form>>,
}

impl Sorts {
    /// `None` if there are more sorts than a mask holds.
    pub fn new(productions: &[Production]) -> Option<Sorts> {
        static IDENTITIES: AtomicU32 = AtomicU32::new(1);
        let (integer, variable, store, truths, literals) = Default::default();
        let identity = IDENTITIES.fetch_add(1, Ordering::Relaxed);
        let (count, forms) = (productions.len(), vec![Vec::new(); Op::COUNT]);
        let mut sorts =
            Sorts { identity, count, integer, variable, store, truths, literals, forms };
        if count > Mask::MOST {
            return None;
        }
        for (sort, production) in productions.iter().enumerate() {
            let mask = including(productions, sort);
            for alternative in &production.alternatives {
                match alternative {
                    Alternative::Integer => sorts.integer.0 |= mask.0,
                    Alternative::Variable => sorts.variable.0 |= mask.0,
                    Alternative::Store => sorts.store.0 |= mask.0,
                    Alternative::Form(form) => sorts.add(productions, form, mask)?,
                }
            }
        }
        Some(sorts)
    }

    fn add(&mut self, productions: &[Production], form: &Term, sorts: Mask) -> Option<()> {
        match form {
            Term::Meta(..) => {}
            Term::Bool(truth, _) => self.truths[usize::from(*truth)].0 |= sorts.0,
            Term::Node(node) => {
                let (label, args) = unlabelled(node);
                let mut masks = Vec::new();
                for arg in args {
                    masks.push(match arg {
                        Term::Meta(name, _) => Mask::of(sort_of(productions, name.as_str())?),
                        nested => {
                            self.count += 1;
                            let own =
                                (self.count <= Mask::MOST).then(|| Mask::of(self.count - 1))?;
                            self.add(productions, nested, own)?;
                            own
                        }
                    });
                }
                self.forms[node.op as usize].push(Form { label, args: masks, sorts });
            }
            literal => self.literals.push((literal.clone(), sorts)),
        }
        Some(())
    }

    #[inline]
    pub fn of(&self, term: &Term) -> Mask {
        let general = match term {
            Term::Node(node) => {
                let (identity, sorts) = node.sorts.get();
                return if identity == self.identity { Mask(sorts) } else { self.of_node(node) };
            }
            Term::Small(..) | Term::Big(..) => self.integer,
            Term::Var(..) => self.variable,
            Term::Bool(truth, _) => return self.truths[usize::from(*truth)],
            Term::Store(_) => return self.store,
            Term::Meta(..) | Term::Label(_) => return Mask(0),
        };
        if self.literals.is_empty() { general } else { self.of_literal(term, general) }
    }

    fn of_literal(&self, term: &Term, general: Mask) -> Mask {
        let own = self.literals.iter().filter(|(literal, _)| literal.is(term));
        own.fold(general, |all, (_, sorts)| all.union(*sorts))
    }

    fn of_node(&self, node: &Node) -> Mask {
        let (label, args) = unlabelled(node);
        let of_arg =
            |arg: &Term| if arg.size() > 64 { deep(|| self.of(arg)) } else { self.of(arg) };
        let mut sorts = Mask(0);
        for form in &self.forms[node.op as usize] {
            let fits = form.label == label && form.args.len() == args.len();
            if fits && args.iter().zip(&form.args).all(|(arg, sort)| of_arg(arg).meets(*sort)) {
                sorts.0 |= form.sorts.0;
            }
        }
        node.sorts.set((self.identity, sorts.0));
        sorts
    }

    pub fn has_literal_integers(&self) -> bool {
        self.literals.iter().any(|(literal, _)| literal.as_int().is_some())
    }

    pub fn has_stores_in_terms(&self) -> bool {
        self.forms.iter().flatten().flat_map(|form| &form.args).any(|arg| arg.meets(self.store))
    }

    /// Whether some form like `term` takes one of these sorts as the argument with this index.
    pub fn takes(&self, term: &Term, index: usize, sorts: Mask) -> bool {
        let place = index.checked_sub(usize::from(term.op() == Some(Op::Call)));
        place.is_some_and(|place| self.forms_like(term).any(|form| form.args[place].meets(sorts)))
    }

    pub fn forms(&self, op: Op) -> impl Iterator<Item = &Form> {
        self.forms[op as usize].iter()
    }

    /// The forms with the same head, name and number of arguments as `term`.
    pub fn forms_like<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = &'a Form> {
        let node = if let Term::Node(node) = term { Some(node) } else { None };
        node.into_iter().flat_map(|node| {
            let (label, args) = unlabelled(node);
            self.forms(node.op)
                .filter(move |form| form.label == label && form.args.len() == args.len())
        })
    }

    /// The indices of the heads that a term of this sort can have.
    pub fn heads(&self, sort: Mask) -> Vec<usize> {
        let nodes = self
            .forms
            .iter()
            .enumerate()
            .flat_map(|(op, forms)| forms.iter().map(move |form| (op, form.sorts)));
        let leaves = [
            (Head::INTEGER, self.integer),
            (Head::VARIABLE, self.variable),
            (Head::BOOLEAN, self.truths[0].union(self.truths[1])),
        ];
        let literals = self.literals.iter().map(|(term, sorts)| (Head::of(term), *sorts));
        let leaves = leaves.into_iter().chain(literals).map(|(head, sorts)| (head.index(), sorts));
        let mut heads: Vec<_> = nodes
            .chain(leaves)
            .filter(|(_, sorts)| sorts.meets(sort))
            .map(|(head, _)| head)
            .collect();
        heads.sort_unstable();
        heads.dedup();
        heads
    }
}

/// The name of a `name(t1, …, tn)`, and the arguments proper.
#[inline]
fn unlabelled(node: &Node) -> (Option<Name>, &[Term]) {
    match node.args.as_slice() {
        [Term::Label(name), args @ ..] => (Some(*name), args),
        args => (None, args),
    }
}

/// `sort`, and every sort that has it as an alternative, directly or not.
fn including(productions: &[Production], sort: usize) -> Mask {
    let mut mask = Mask::of(sort);
    loop {
        let before = mask;
        for (outer, production) in productions.iter().enumerate() {
            let includes = |alternative: &Alternative| {
                matches!(alternative, Alternative::Form(Term::Meta(name, _))
                    if sort_of(productions, name.as_str()).is_some_and(|inner| before.meets(Mask::of(inner))))
            };
            if production.alternatives.iter().any(includes) {
                mask = mask.union(Mask::of(outer));
            }
        }
        if mask == before {
            return mask;
        }
    }
}
