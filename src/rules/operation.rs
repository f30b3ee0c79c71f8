//! This module lists what a rule can compute, and what it can choose among.

use crate::model::{Arithmetic, Comparison, Law, NameKind, Op, Relation, Sort, Term};
use crate::syntax::declared::{ListKind, SetOperator, SetRelation};
use std::ops::Range;
use std::rc::Rc;

/// What a `Compute` instruction does. The comments give the order of the operands. A test has no
/// result: it holds or it fails.
#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    /// Gives its one operand.
    Identity,
    Arithmetic(Arithmetic),
    /// A test. `=` and `≠` take any terms, and the others integers.
    Test(Comparison),
    /// Gives the first of these words if the comparison holds, and else the second.
    Truth(Comparison, [Term; 2]),
    /// Gives the truth value of a formula with connectives.
    Formula(Rc<Formula>),
    OnStore(StoreOperation),
    /// `Γ(x)`, in a list or a map.
    Lookup,
    /// `Γ[x ↦ v]`, in a list or a map whose entries and cells have these heads.
    Update {
        entry: Op,
        cell: Op,
    },
    /// Gives a map with its entries put in order.
    Ordered,
    /// Gives a list with the items of another added where it grows.
    Extend,
    /// `e[v/x]`
    Substitute,
    /// `P[(a0, a1)/(x, y)]`
    SubstituteAll,
    /// `E[e]`
    Plug,
    /// Gives a term in which the name that its head binds at this argument is another.
    Rebind(usize),
    /// The tests `x ∈ …` and `x ∉ …`.
    Has(Collection, Membership),
    /// `generalise(Γ, τ)`
    Generalise(Scheme),
    /// `instance(s)`
    Instance(Scheme),
    /// How many characters a string has, or how many items a list, a set or a map.
    Size,
    /// Applies the `function` that has this relation.
    Call(Relation),
    /// Gives the value of this expression of the metalanguage, whose free metavariables are the
    /// operands.
    Denote(Term),
    /// Gives the truth value of `⊨ P`.
    Valid,
    /// Gives the truth value of `c keeps a`.
    Keeps,
    /// Holds if a judgement has no derivation. The operands are the judgement, as a term that the
    /// relation is searched for, and a list of the unknowns in it that a derivation may solve.
    Refute(Relation),
    /// Computes a collection, and makes a term of it.
    Gather(Rc<SetExpression>, CollectionShape),
    CompareSets(SetRelation, Rc<[SetExpression; 2]>),
    /// The list inside a map or a set.
    Entries,
    /// The value of the `given` metavariable.
    Given,
    /// Makes several substitutions or updates at once. The operands are a term and its pairs.
    Simultaneous(Box<Operation>, Pairing),
    /// The test that a term has this sort. Only unification poses it.
    Fits(Sort),
    /// The test that two terms unify. Only unification poses it.
    Unify,
}

/// An operation on a [`Store`](crate::model::Store), which is always its first operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoreOperation {
    /// `σ(x)`
    Read,
    /// `σ[x ↦ n]`
    Write,
    /// `σ1[x ↦ σ(x)]`, which also carries over that x is unset.
    Restore,
    /// Gives the truth value of `x ∈ dom(σ)` or `x ∉ dom(σ)`.
    Has(Membership),
    /// `output(σ, n)`
    Output,
    /// `next(σ)`
    Next,
    /// `rest(σ)`
    Rest,
}

/// A formula is evaluated from the left and only as far as is needed, so `m = 0 || n / m > 1`
/// never divides by zero.
#[derive(Debug, PartialEq)]
pub enum Formula {
    /// The operand of the instruction that has this index.
    Operand(usize),
    Apply(Operation, Box<[Formula]>),
    Not(Box<Formula>),
    And(Box<[Formula; 2]>),
    Or(Box<[Formula; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Membership {
    In,
    NotIn,
}

/// What stands right of `∈`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    Items,
    Keys,
    FreeNames,
}

/// The form that binds the variables of a type scheme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scheme {
    pub op: Op,
    /// Which of the form's two arguments holds the bound names.
    pub names: usize,
    /// If that argument is a list, the head of the empty list and the head of a cell.
    pub list: Option<[Op; 2]>,
    pub kind: NameKind,
    /// The sort of the types that an instance puts in the place of the bound names.
    pub monotype: Sort,
}

/// The ways to take an operand apart, or to name something.
#[derive(Clone, Copy, Debug)]
pub enum Alternatives {
    /// Each item, key or free name of the operands.
    Members(Collection),
    /// Each way to cut a list in two: the part that it grew from, and the rest.
    Cuts,
    /// Each way to split a term into a context of this sort and what is in its hole.
    Contexts(Sort),
    /// A name of this kind, or else a number, that none of the operands has.
    Fresh(Option<NameKind>),
    /// The first operand if it has a value already, and otherwise a fresh one.
    FreshIfUnknown(Option<NameKind>),
    /// The length of the operands, which are lists of one length, or that length itself.
    Length,
    /// Each number from the first operand to the second.
    Between,
    /// How many members a collection has, and those members as a family.
    Enumerated(Collection),
    /// The items of the first operand that have the second in this place.
    Keyed(usize),
    /// Each way to take a part from a term up to a law, with what is left.
    Parts(Law, PartSize),
    /// The term with a restriction widened to the top: each in turn, or any one.
    Widenings(Law, Restrictions),
}

impl Operation {
    /// Whether the [`Calculator`](super::Calculator) can carry it out, with no search.
    pub fn is_calculable(&self) -> bool {
        use Operation::*;
        matches!(
            self,
            Identity
                | Arithmetic(_)
                | Test(_)
                | Truth(..)
                | Formula(_)
                | OnStore(_)
                | Substitute
                | Rebind(_)
                | Denote(_)
                | Valid
                | Keeps
                | SubstituteAll
        )
    }
}

impl Membership {
    pub fn holds(self, is_member: bool) -> bool {
        is_member == (self == Membership::In)
    }
}

/// How the pairs of a simultaneous substitution are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    /// As one list of pairs, each of which has its name at this place.
    Listed { name: usize },
    /// As a list of names, and then a list of values.
    Zipped,
}

/// How much of a term one operand of a pattern takes, where there are laws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartSize {
    /// One operand or item.
    One,
    /// Some of them, and not all.
    Proper,
    /// Any number of them.
    Any,
    /// Some of them but not all, and no more than this many.
    AtMost(usize),
}

/// Which of a term's restrictions a pattern such as `new x P` is tried with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restrictions {
    /// The body of the pattern is a metavariable, so it holds the others.
    First,
    Each,
}

/// An operation on collections, whose operands are those of an instruction.
#[derive(Clone, Debug, PartialEq)]
pub enum SetExpression {
    Members(Collection, Range<usize>),
    Single(usize),
    Apply(SetOperator, Box<[SetExpression; 2]>),
}

/// What kind of term a collection is made into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CollectionShape {
    pub cell: Op,
    pub empty: Op,
    pub kind: ListKind,
    /// The head of the brackets round a map or a set.
    pub brackets: Option<Op>,
}
