//! This module defines the state that all branches of one search with unknowns share. Backtracking
//! does not undo it.

use super::{Substitution, SuspendedConstraint};
use crate::model::{
    Configuration, Limit, Name, NameKind, Relation, Sort, Term, Undefined, Unknown, variables,
};
use crate::rules::{Operation, Rules};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// The result of a call with the substitution after it, or `None` if no equation fits. The term is
/// `None` for a function that only tests its argument.
pub type FunctionResult = Option<(Option<Term>, Substitution)>;

/// The search's [`Domain`](crate::model::Domain), behind a pointer. An operation has no other way
/// to look at a number.
pub trait DynDomain {
    /// The result of a [calculable](Operation::is_calculable) operation on terms with no unknowns.
    fn calculate(
        &self,
        inference_context: &InferenceContext,
        operation: &Operation,
        operands: &[Term],
    ) -> Result<Term, Undefined>;

    fn are_equal(&self, a: &Term, b: &Term) -> Result<bool, Undefined>;
    /// Returns `term` with integers in place of its registers, as is needed to put keys in order.
    fn revealed(&self, term: &Term) -> Result<Term, Undefined>;

    /// Solves `goal` by the equations of `function`, in a nested search over the same domain.
    fn call<'r>(
        &'r self,
        inference_context: &Rc<InferenceContext<'r>>,
        known: &Substitution,
        function: Relation,
        goal: &Configuration,
    ) -> Result<FunctionResult, Limit>;
}

/// The supply of unknowns, the limits and the domain of one search with unknowns.
pub struct InferenceContext<'r> {
    pub rules: &'r Rules,
    pub(super) domain: &'r dyn DynDomain,
    pub next_unknown: Cell<u32>,
    root: RefCell<RootGoal>,
    /// The function calls that are counted against the limits.
    pub(super) calls: Cell<CallCounts>,
    /// The work so far that was not a constant for each goal.
    pub work: Cell<u64>,
    pub capture: Cell<Capture>,
    /// The fresh names that have been spelled, by their kind and number.
    spelled: RefCell<FxHashMap<(NameKind, u32), Option<Name>>>,
    /// The most `work` that is allowed, and the limit to report past it.
    most_work: Cell<(u64, Limit)>,
    /// How many goals the search of a negated premise may open, if that is fewer than for a step.
    pub negation_goals: Cell<Option<u64>>,
    /// A limit that was met by code that could only report a failure. The search checks for it.
    pub exceeded: Cell<Option<Limit>>,
    /// A rule that could be neither used nor ruled out.
    pub undecided: Cell<Option<Name>>,
    /// What the last failing side condition computed, if it got that far. If it had been suspended,
    /// the result that it had to give comes second.
    pub found: RefCell<Vec<Term>>,
    /// The last suspended constraint that failed when it was woken.
    pub failed_constraint: Cell<Option<Rc<SuspendedConstraint>>>,
    /// The numbers of the unknowns that stand for any term at all, and so are never solved.
    pub rigid: RefCell<FxHashSet<u32>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct CallCounts {
    /// The calls since the outermost one began.
    pub total: u64,
    /// The calls that are under way.
    pub depth: u64,
}

/// The terms of the goal that the search started from.
#[derive(Default)]
struct RootGoal {
    given: Vec<Term>,
    results: Vec<Term>,
    /// The names in what is given, and in the results.
    names: OnceCell<[FxHashSet<Name>; 2]>,
    free_names: OnceCell<FxHashSet<Name>>,
}

impl<'r> InferenceContext<'r> {
    pub fn new(rules: &'r Rules, domain: &'r dyn DynDomain) -> Rc<InferenceContext<'r>> {
        Rc::new(InferenceContext {
            rules,
            domain,
            next_unknown: Cell::new(0),
            root: RefCell::default(),
            calls: Cell::default(),
            work: Cell::new(0),
            capture: Cell::default(),
            spelled: RefCell::default(),
            most_work: Cell::new((u64::MAX, Limit::Work)),
            negation_goals: Cell::new(None),
            exceeded: Cell::new(None),
            undecided: Cell::new(None),
            found: RefCell::default(),
            failed_constraint: Cell::new(None),
            rigid: RefCell::default(),
        })
    }

    /// Starts on a goal that has the terms `given` and asks for `results`. New unknowns are
    /// numbered after theirs.
    pub fn begin(&self, given: Vec<Term>, results: Vec<Term>) {
        let open =
            given.iter().chain(&results).filter(|term| term.is_open()).flat_map(Term::subterms);
        let next =
            |term: &Term| if let Term::Unknown(unknown) = term { unknown.number + 1 } else { 0 };
        self.next_unknown.set(open.map(next).fold(0, u32::max));
        self.root.replace(RootGoal { given, results, ..RootGoal::default() });
        self.exceeded.take();
        self.undecided.take();
    }

    /// Makes a new unknown of this sort.
    pub fn unknown(&self, sort: Sort) -> Term {
        let number = self.next_unknown.replace(self.next_unknown.get().saturating_add(1));
        if number == u32::MAX {
            self.exceeded.set(Some(Limit::TermNodes));
        }
        Term::Unknown(Unknown { number, sort })
    }

    #[inline]
    pub fn is_rigid(&self, unknown: Unknown) -> bool {
        self.rigid.borrow().contains(&unknown.number)
    }

    /// Makes a new unknown of the narrower `sort` to stand for `unknown`. It is rigid if `unknown`
    /// is.
    pub(super) fn narrowed(&self, unknown: Unknown, sort: Sort) -> Term {
        if self.is_rigid(unknown) {
            self.rigid.borrow_mut().insert(self.next_unknown.get());
        }
        self.unknown(sort)
    }

    /// Unwraps an answer of the domain, for a caller that cannot return an error. A refusal is
    /// noted in `exceeded`.
    pub(super) fn unless_refused<T>(&self, answer: Result<T, Undefined>) -> Option<T> {
        answer.inspect_err(|_| self.exceeded.set(Some(Limit::Registers))).ok()
    }

    /// Adds to the work so far, and notes in `exceeded` if that passes the allowance.
    pub fn charge(&self, work: u64) {
        self.work.set(self.work.get() + work);
        let (most, limit) = self.most_work.get();
        if self.work.get() > most {
            self.exceeded.set(Some(limit));
        }
    }

    /// Charges for a walk through this many nodes. A short walk is free, as it is part of the
    /// constant cost of a goal.
    pub fn charge_walk(&self, nodes: u64) {
        const SHORT: u64 = 400;
        self.charge(nodes.saturating_sub(SHORT));
    }

    /// Allows this much more work, which the functions that are called share.
    pub fn allow(&self, work: u64, limit: Limit) {
        self.most_work.set((self.work.get().saturating_add(work), limit));
    }

    /// The fresh name with this number, unless the language cannot have that as a name.
    pub(super) fn numbered_name(&self, kind: NameKind, number: u32) -> Option<Name> {
        let mut spelled = self.spelled.borrow_mut();
        *spelled
            .entry((kind, number))
            .or_insert_with(|| self.rules.syntax.mixfix.numbered_name(kind, number))
    }

    /// Whether the goal has this name free.
    pub(super) fn has_free(&self, name: Name) -> bool {
        let root = self.root.borrow();
        let binders = &self.rules.signature.binders;
        let terms = || root.given.iter().chain(&root.results);
        let free = || terms().flat_map(|term| binders.free_variables(term)).collect();
        root.free_names.get_or_init(free).contains(&name)
    }

    /// Calls `look` with the names in what the goal gives, and the names in the results that it
    /// asks for.
    pub(super) fn names<T>(&self, look: impl FnOnce(&[FxHashSet<Name>; 2]) -> T) -> T {
        let root = self.root.borrow();
        look(root.names.get_or_init(|| {
            self.charge_walk(root.given.iter().map(|term| u64::from(term.size())).sum());
            [&root.given, &root.results].map(|terms| terms.iter().flat_map(variables).collect())
        }))
    }
}

/// What is done about an unknown that a binder might capture.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Capture {
    /// The operation goes ahead, and the unknown may not have the bound name.
    #[default]
    Forbid,
    /// The operation is suspended. That suits a generator, which solves every unknown in the end.
    Await,
}
