//! What a rule in a declared notation can compute, and choose among. Any operand may still hold
//! unknowns, so the engine carries these out.

use crate::model::{Arithmetic, Comparison, NameKind, Op, Relation, Sort, Term};

/// The comments give the order of the operands. A test gives nothing.
#[derive(Clone, Debug)]
pub enum Operation {
    /// Its one operand.
    Identity,
    Arithmetic(Arithmetic),
    /// `=` and `≠` take any terms, and the others integers.
    Test(Comparison),
    /// The first of these words if the comparison holds, and else the second.
    Truth(Comparison, [Term; 2]),
    /// `σ(x)`
    Lookup,
    /// `σ[x ↦ v]`, with the heads of an entry and of a cell.
    Update {
        entry: Op,
        cell: Op,
    },
    /// A map, with its entries put in order.
    Ordered,
    /// A list, and another whose items are added where it grows.
    Extend,
    /// `e[v/x]`
    Substitute,
    /// `E[e]`
    Plug,
    /// A term, with the name that its head binds at this argument changed to another.
    Rebind(usize),
    /// `x ∈ …`, or `x ∉ …` if it is `false`.
    Has(Collection, bool),
    /// `generalise(Γ, τ)`
    Generalise(Scheme),
    Instance(Scheme),
    Call(Relation),
    /// Tests that only unification poses: that a term has this sort, and that two are equal.
    Fits(Sort),
    Unify,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    Items,
    Keys,
    FreeNames,
}

/// The form that binds the variables of a type scheme.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    pub op: Op,
    /// Which of its two arguments has the names.
    pub names: usize,
    /// If that is a list, the heads of its empty one and of its cells.
    pub list: Option<[Op; 2]>,
    pub kind: NameKind,
    /// The sort of what an instance has in the place of a name.
    pub monotype: Sort,
}

/// The ways to take an operand apart, or to name something.
#[derive(Clone, Copy, Debug)]
pub enum Alternatives {
    Members(Collection),
    /// A list in two: the part that it grew from, and the rest.
    Cuts,
    /// A context of this sort, and what is in its hole.
    Contexts(Sort),
    /// A name of this kind, or else a number, that none of the operands has.
    Fresh(Option<NameKind>),
    /// Likewise, unless the first operand already is one.
    FreshIfUnknown(Option<NameKind>),
}
