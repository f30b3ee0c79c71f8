//! This module defines the laws that make different terms equal: associativity, commutativity,
//! idempotence and units. A set or a multiset is a list with such laws.
//!
//! A term keeps the order in which it was written, so that it looks as its writer expects. Only its
//! units and its repeats are dropped. To compare two terms, each is put in a canonical order.
//!
//! ```text
//! (b | 0) | a     is kept as   b | a     and compared as   a | b
//! ```

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Op, Purpose, Term, deep, key_order};

/// The laws of one binary form, or of the cells of one list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Law {
    pub op: Op,
    pub is_associative: bool,
    pub is_commutative: bool,
    pub is_idempotent: bool,
    pub unit: Option<Unit>,
    /// Whether `a | b | c` is read as `a | (b | c)`, so that it is built that way too.
    pub groups_right: bool,
    /// The head of a binder such as `new x P`, whose scope can widen over the other operands.
    pub restriction: Option<Op>,
    /// The head of a form such as `!P`, which stands for any number of operands `P`.
    pub replication: Option<Op>,
}

/// The term that an operator leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Constant(Op),
    Number(i64),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Laws(pub Vec<Law>);

impl Unit {
    pub fn of(term: &Term) -> Option<Unit> {
        match term {
            Term::Small(number, _) => Some(Unit::Number(*number)),
            _ => term.op().filter(|_| term.args().is_empty()).map(Unit::Constant),
        }
    }

    pub fn term(self) -> Term {
        match self {
            Unit::Constant(op) => Term::node(op, []),
            Unit::Number(number) => Term::int(number),
        }
    }
}

impl Law {
    /// Returns the laws of a multiset with these heads.
    pub fn of_multiset(cell: Op, empty: Op) -> Law {
        Law {
            is_associative: true,
            is_commutative: true,
            unit: Some(Unit::Constant(empty)),
            ..Law::none(cell)
        }
    }

    /// Returns the laws of a form for which none has been stated.
    pub fn none(op: Op) -> Law {
        Law {
            op,
            is_associative: false,
            is_commutative: false,
            is_idempotent: false,
            unit: None,
            groups_right: false,
            restriction: None,
            replication: None,
        }
    }

    pub fn is_restriction(self, term: &Term) -> bool {
        self.restriction.is_some() && term.op() == self.restriction
    }

    pub fn is_replication(self, term: &Term) -> bool {
        self.replication.is_some() && term.op() == self.replication
    }

    /// Tells whether the laws can change which operands a term has.
    pub fn changes_operands(self) -> bool {
        self.restriction.or(self.replication).is_some()
    }

    pub fn is_of_list(self) -> bool {
        matches!(self.op.operator().purpose, Purpose::Cell(_))
    }

    /// Returns the operands of `term` in written order, and the end of a list if that is not empty.
    /// A term with another head is its own only operand.
    pub fn operands(self, term: &Term) -> (Vec<Term>, Option<Term>) {
        let is_unit = |term: &Term| self.unit.is_some() && Unit::of(term) == self.unit;
        if self.is_of_list() {
            let end = term
                .cells()
                .last()
                .and_then(Term::as_cell)
                .map_or(term.entries(), |(rest, _)| rest);
            return (
                term.items().into_iter().cloned().collect(),
                Some(end.clone()).filter(|end| !is_unit(end)),
            );
        }
        let mut operands = Vec::new();
        let mut pending = vec![term];
        while let Some(part) = pending.pop() {
            if part.op() == Some(self.op) && (self.is_associative || std::ptr::eq(part, term)) {
                pending.extend(part.args().iter().rev());
            } else if !is_unit(part) {
                operands.push(part.clone());
            }
        }
        (operands, None)
    }

    /// Makes one term of `operands`, on top of `end` if they are a list's. Without a unit, no term
    /// has none.
    pub fn combined(self, operands: Vec<Term>, end: Option<Term>) -> Option<Term> {
        let unit = self.unit.map(Unit::term);
        let operands = operands.into_iter();
        if self.is_of_list() {
            Some(operands.fold(end.or(unit)?, |list, item| Term::cell(self.op, list, item)))
        } else if self.groups_right {
            operands.rev().reduce(|right, left| Term::node(self.op, [left, right])).or(unit)
        } else {
            operands.reduce(|left, right| Term::node(self.op, [left, right])).or(unit)
        }
    }
}

impl Laws {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns the laws of the head of `term`.
    pub fn of(&self, term: &Term) -> Option<Law> {
        self.0.iter().find(|law| Some(law.op) == term.op()).copied()
    }

    /// Returns the laws under which `term` has a standard form other than itself.
    pub fn of_scopes(&self, term: &Term) -> Option<Law> {
        let mut laws = self.0.iter().copied().filter(|law| law.changes_operands());
        laws.find(|law| Some(law.op) == term.op() || law.is_restriction(term))
    }

    /// Tells whether the head of `term` is a binder whose scope can widen.
    pub fn is_restriction(&self, term: &Term) -> bool {
        self.0.iter().any(|law| law.is_restriction(term))
    }

    /// Drops the units and the repeats among the operands of `term`.
    pub fn tidied(&self, term: &Term) -> Term {
        let Some(law) = self.of(term) else { return term.clone() };
        let (mut operands, end) = law.operands(term);
        if law.is_idempotent {
            let mut seen = FxHashSet::default();
            operands.retain(|operand| seen.insert(self.canonical(operand)));
        }
        match law.combined(operands, end) {
            Some(Term::Node(node)) if node.op == law.op => {
                Term::node_at(node.op, node.args.clone(), term.span())
            }
            tidied => tidied.unwrap_or_else(|| term.clone()),
        }
    }

    /// Tidies every part of `term`.
    pub fn all_tidied(&self, term: &Term) -> Term {
        match self.of(term) {
            Some(law) => {
                self.tidied(&self.with_operands(law, term, |operand| self.all_tidied(operand)))
            }
            None => term.map_args(|_, arg| self.all_tidied(arg)),
        }
    }

    fn with_operands(&self, law: Law, term: &Term, change: impl Fn(&Term) -> Term) -> Term {
        let (operands, end) = law.operands(term);
        let changed = operands.iter().map(|operand| deep(|| change(operand))).collect();
        law.combined(changed, end).unwrap_or_else(|| term.clone())
    }

    /// Returns a term that is the same for all the terms that the laws make equal to `term`.
    pub fn canonical(&self, term: &Term) -> Term {
        let Some(law) = self.of(term) else { return term.map_args(|_, arg| self.canonical(arg)) };
        let (mut operands, end) =
            law.operands(&self.with_operands(law, term, |operand| self.canonical(operand)));
        if law.is_commutative {
            operands.sort_by(|a, b| {
                key_order(a, b)
                    .then_with(|| FxBuildHasher.hash_one(a).cmp(&FxBuildHasher.hash_one(b)))
            });
        }
        if law.is_idempotent {
            operands.dedup();
        }
        law.combined(operands, end).unwrap_or_else(|| term.clone())
    }
}

impl Term {
    /// Tells whether this is `a = b` or `a ≡ b`, which mean the same.
    pub fn is_equation(&self) -> bool {
        matches!(self.op(), Some(Op::EQ | Op::CONGRUENT))
    }

    /// Puts `terms` side by side under a head with no laws, so that two such rows unify place by
    /// place.
    pub fn row(terms: impl IntoIterator<Item = Term>) -> Term {
        Term::node(Op::LIST, terms)
    }
}
