//! This module unifies terms, with the occurs check (Robinson, "A Machine-Oriented Logic Based on
//! the Resolution Principle", 1965).
//!
//! An unknown has a sort, and is solved only by a term of that sort. Terms that differ only in
//! their bound names unify.
//!
//! ```text
//! ?a -> int  with  bool -> ?b    gives ?a = bool and ?b = int
//! ?a         with  ?a -> int     fails the occurs check
//! ```

use super::substitution::SuspendedConstraint;
use super::{InferenceContext, Substitution};
use crate::engine::cause::Cause;
use crate::model::{Limit, Name, Purpose, Sort, Term, Undefined, Unknown, deep, limits};
use crate::rules::{Operation, Overlap, Sorts};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Extends the substitution `known` on behalf of one rule. A method that fails may leave anything
/// in `known`, which the search then drops.
pub struct Unifier<'a, 'r> {
    pub inference_context: &'a Rc<InferenceContext<'r>>,
    pub known: &'a mut Substitution,
    /// The name of the rule that is being applied.
    pub rule: &'a str,
}

/// Why an operation gives no result.
pub(super) enum NoResult {
    Fails(Cause),
    /// The operation needs the value of an unknown that is not solved yet.
    Suspends,
}

impl From<Undefined> for NoResult {
    fn from(why: Undefined) -> NoResult {
        NoResult::Fails(why.into())
    }
}

impl<'r> Unifier<'_, 'r> {
    pub(super) fn sorts(&self) -> &'r Sorts {
        &self.inference_context.rules.signature.sorts
    }

    /// A unifier for the same rule that extends another substitution.
    pub(super) fn branch<'b>(&'b self, known: &'b mut Substitution) -> Unifier<'b, 'r> {
        Unifier { inference_context: self.inference_context, known, rule: self.rule }
    }

    /// Adds a suspended constraint: `operation` on `operands` has to give `result`.
    pub(super) fn suspend(
        &mut self,
        operation: Operation,
        operands: Vec<Term>,
        result: Option<Term>,
    ) {
        self.known.suspend(Rc::new(SuspendedConstraint {
            operation,
            operands,
            result,
            rule: Name::new(self.rule),
        }));
    }

    /// Resolves `term` for a caller that will walk through all of it, and charges for that walk. A
    /// term that shares its parts can be too large to walk: then the search is at a limit, and this
    /// returns a hole.
    pub(super) fn resolved_for_walk(&self, term: &Term) -> Term {
        let term = self.known.resolved(term);
        if term.size() > limits::TERM_NODES {
            self.inference_context.exceeded.set(Some(Limit::TermNodes));
            return Term::Hole;
        }
        self.inference_context.charge_walk(term.size().into());
        term
    }

    /// Makes `a` and `b` equal, and returns whether that is possible. What cannot be decided yet is
    /// suspended.
    pub fn unify(&mut self, a: &Term, b: &Term) -> bool {
        self.unify_within(a, b, &mut u64::from(limits::TERM_NODES))
    }

    /// Unifies in at most `steps` steps, as terms that share their parts can be far larger than the
    /// memory that they take.
    fn unify_within(&mut self, a: &Term, b: &Term, steps: &mut u64) -> bool {
        let a = self.known.head(a).clone();
        let b = self.known.head(b).clone();
        if a.is(&b) {
            return true;
        } else if !a.is_open() && !b.is_open() {
            return self.are_alike(&a, &b);
        }
        if *steps % 1_024 == 1 {
            self.inference_context.charge(4 * 1_024);
        }
        let Some(left) = steps.checked_sub(1) else {
            self.inference_context.exceeded.set(Some(Limit::TermNodes));
            return false;
        };
        *steps = left;
        match (&a, &b) {
            (Term::Unknown(x), Term::Unknown(y)) => self.identify(*x, *y),
            (Term::Unknown(unknown), term) | (term, Term::Unknown(unknown)) => {
                self.solve(*unknown, term)
            }
            _ if a.op().is_some() && a.op() == b.op() || self.shared_law(&a, &b).is_some() => {
                match self.aligned(&a, &b) {
                    Alignment::As([a, b]) => deep(|| {
                        a.args().iter().zip(b.args()).all(|(a, b)| self.unify_within(a, b, steps))
                    }),
                    Alignment::Never => false,
                    Alignment::NotYet => {
                        self.suspend(Operation::Unify, vec![a, b], None);
                        true
                    }
                }
            }
            _ => false,
        }
    }

    /// Whether two terms with no unknowns are equal up to their bound names.
    fn are_alike(&self, a: &Term, b: &Term) -> bool {
        if a.size() == b.size() && a.op().is_some() && self.resolved_for_walk(a).is(&Term::Hole) {
            return false;
        }
        let InferenceContext { rules, domain, .. } = &**self.inference_context;
        if let Some((a, b)) = a.as_store().zip(b.as_store())
            && a.reads_alike(b, rules.unset)
        {
            return true;
        }
        let are_equal = |a: &Term, b: &Term| {
            self.inference_context.unless_refused(domain.are_equal(a, b)) == Some(true)
        };
        let binders = &rules.signature.binders;
        are_equal(a, b)
            || rules.signature.has_binders
                && binders.canonical_pair(a, b).is_some_and(|[a, b]| are_equal(&a, &b))
    }

    /// Renames two nodes with the same head so that they bind the same names.
    pub(super) fn aligned(&mut self, a: &Term, b: &Term) -> Alignment {
        if let Some(alignment) = self.aligned_by_law(a, b) {
            return alignment;
        }
        let binders = &self.inference_context.rules.signature.binders;
        let mut pair = [a.clone(), b.clone()];
        for binder in a.op().map_or(&[][..], |op| binders.of(op, a.args().len())) {
            let declared =
                pair.each_ref().map(|side| self.known.resolved(&side.args()[binder.names]));
            if declared[0] == declared[1] || declared.iter().any(Term::is_open) {
                continue;
            }
            pair = pair.each_ref().map(|side| self.resolved_for_walk(side));
            // Renaming a side with no unknowns constrains none.
            let first = usize::from(pair[0].is_open());
            let renamed = [first, 1 - first].into_iter().find_map(|side| {
                match self.with_declared_names(&pair[side], binder.names, &declared[1 - side]) {
                    Err(NoResult::Suspends) => None,
                    renamed => Some((side, renamed)),
                }
            });
            match renamed {
                Some((side, Ok(renamed))) => pair[side] = renamed,
                Some((_, Err(_))) => return Alignment::Never,
                None => return Alignment::NotYet,
            }
        }
        Alignment::As(pair)
    }

    /// Solves one of two unknowns by the other. The one that stays unsolved is the rigid one, or
    /// else that of the narrower sort, or else the older.
    fn identify(&mut self, x: Unknown, y: Unknown) -> bool {
        let (old, new) = if x.number < y.number { (x, y) } else { (y, x) };
        let is_rigid = |unknown| self.inference_context.is_rigid(unknown);
        if is_rigid(old) || !is_rigid(new) && self.sorts().is_part(old.sort, new.sort) {
            self.solve(new, &Term::Unknown(old))
        } else {
            self.solve(old, &Term::Unknown(new))
        }
    }

    fn solve(&mut self, unknown: Unknown, value: &Term) -> bool {
        let is_solvable = !self.inference_context.is_rigid(unknown) && !self.occurs(unknown, value);
        if !is_solvable
            || !self.constrain(value, unknown.sort)
            || !self.passes_on_exclusions(unknown, value)
        {
            return false;
        }
        self.known.solve(unknown, value.clone());
        true
    }

    pub fn occurs(&self, unknown: Unknown, term: &Term) -> bool {
        self.find_unknown(term, &mut |other| other.number == unknown.number)
    }

    /// Whether some unsolved unknown in `term` passes `test`, which sees each at most once.
    pub(super) fn find_unknown(&self, term: &Term, test: &mut dyn FnMut(Unknown) -> bool) -> bool {
        let mut pending = Vec::from_iter(term.is_open().then_some(term));
        let mut seen_unknowns = FxHashSet::default();
        let mut seen_nodes = FxHashSet::default();
        while let Some(term) = pending.pop() {
            match term {
                Term::Unknown(unknown) if seen_unknowns.insert(unknown.number) => {
                    match self.known.value(*unknown) {
                        Some((value, _)) => pending.push(value),
                        None if test(*unknown) => return true,
                        None => {}
                    }
                }
                // A list's cells are not remembered, as they are many and seldom met twice.
                Term::Node(node)
                    if term.is_open()
                        && (term.as_cell().is_some() || seen_nodes.insert(Rc::as_ptr(node))) =>
                {
                    pending.extend(node.args.iter().rev().filter(|arg| arg.is_open()));
                }
                _ => {}
            }
        }
        self.inference_context.charge(seen_nodes.len() as u64 / 16);
        self.inference_context.charge_walk(2 * (seen_nodes.len() + seen_unknowns.len()) as u64);
        false
    }

    /// Narrows the unknowns of `term` so that it has `sort`, and returns whether it can have that
    /// sort. If there are several ways, the check is suspended.
    pub fn constrain(&mut self, term: &Term, sort: Sort) -> bool {
        self.narrow(term, sort).unwrap_or_else(|| {
            self.suspend(Operation::Fits(sort), vec![term.clone()], None);
            true
        })
    }

    /// Does what [`Unifier::constrain`] does, but returns `None` if there are several ways.
    pub(super) fn narrow(&mut self, term: &Term, sort: Sort) -> Option<bool> {
        let sorts = self.sorts();
        let term = self.known.head(term).clone();
        // The value of `S1 ∪ S2` in `x ∈ S1 ∪ S2` is a list that no sort has.
        let is_any_list =
            sort == sorts.any() && matches!(term.purpose(), Purpose::Cell(_) | Purpose::EmptyList);
        let is_sure = is_any_list || sorts.is(&term, sort);
        if is_sure || !term.is_open() {
            return Some(is_sure);
        }
        if let Term::Unknown(unknown) = term {
            return match sorts.overlap(unknown.sort, sort) {
                Overlap::Part(part) => {
                    let narrowed = self.inference_context.narrowed(unknown, part);
                    self.known.solve(unknown, narrowed.clone());
                    Some(self.passes_on_exclusions(unknown, &narrowed))
                }
                Overlap::Nothing => Some(false),
                Overlap::Unclear => None,
            };
        }
        let may_fit = |(arg, sort): (&Term, &Sort)| arg.is_open() || sorts.is(arg, *sort);
        let forms = sorts.forms_like(&term).filter(|form| {
            sorts.contains(form.sorts, sort) && term.args().iter().zip(&form.args).all(may_fit)
        });
        let forms: Vec<_> = forms.collect();
        let covers = |wide: &[Sort], narrow: &[Sort]| {
            narrow.iter().zip(wide).all(|(part, whole)| sorts.is_part(*part, *whole))
        };
        match forms.iter().find(|form| forms.iter().all(|other| covers(&form.args, &other.args))) {
            Some(form) => Some(deep(|| {
                term.args().iter().zip(&form.args).all(|(arg, sort)| self.constrain(arg, *sort))
            })),
            None if forms.is_empty() => Some(false),
            None => {
                let resolved = self.known.resolved(&term);
                let has_sort = sorts.is(&resolved, sort);
                if has_sort || !resolved.is_open() { Some(has_sort) } else { None }
            }
        }
    }
}

/// Whether two nodes can be renamed to bind the same names.
pub(super) enum Alignment {
    /// The two nodes after the renaming.
    As([Term; 2]),
    Never,
    /// In each node, an unknown under the binder might turn out to use the name.
    NotYet,
}
