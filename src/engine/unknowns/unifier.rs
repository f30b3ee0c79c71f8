//! Unification, with sorts and the occurs check, and up to the renaming of bound variables.

use super::known::Waiting;
use super::{Inquiry, Known};
use crate::model::{Limit, Name, Sort, Term, Unknown, deep, limits};
use crate::rules::{Operation, Overlap, Sorts};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A method that fails may leave anything in `known`, which the search then drops.
pub struct Unifier<'a, 'r> {
    pub inquiry: &'a Rc<Inquiry<'r>>,
    pub known: &'a mut Known,
    /// The name of the rule that is being applied.
    pub rule: &'a str,
}

impl<'r> Unifier<'_, 'r> {
    pub(super) fn sorts(&self) -> &'r Sorts {
        &self.inquiry.rules.signature.sorts
    }

    /// For the same rule, on another line of search.
    pub(super) fn branch<'b>(&'b self, known: &'b mut Known) -> Unifier<'b, 'r> {
        Unifier { inquiry: self.inquiry, known, rule: self.rule }
    }

    pub(super) fn wait(&mut self, operation: Operation, operands: Vec<Term>, result: Option<Term>) {
        self.known.wait(Rc::new(Waiting {
            operation,
            operands,
            result,
            rule: Name::new(self.rule),
        }));
    }

    pub fn unify(&mut self, a: &Term, b: &Term) -> bool {
        self.unify_within(a, b, &mut u64::from(limits::TERM_NODES))
    }

    /// Terms that share their parts can be far larger than the room that they take.
    fn unify_within(&mut self, a: &Term, b: &Term, steps: &mut u64) -> bool {
        let (a, b) = (self.known.head(a).clone(), self.known.head(b).clone());
        if a.is(&b) {
            return true;
        } else if !a.is_open() && !b.is_open() {
            return self.are_alike(&a, &b);
        }
        let Some(left) = steps.checked_sub(1) else {
            self.inquiry.exceeded.set(Some(Limit::TermNodes));
            return false;
        };
        *steps = left;
        match (&a, &b) {
            (Term::Unknown(x), Term::Unknown(y)) => self.identify(*x, *y),
            (Term::Unknown(unknown), term) | (term, Term::Unknown(unknown)) => {
                self.solve(*unknown, term)
            }
            (Term::Node(x), Term::Node(y)) if x.op == y.op => match self.aligned(&a, &b) {
                Aligned::As([a, b]) => deep(|| {
                    a.args().iter().zip(b.args()).all(|(a, b)| self.unify_within(a, b, steps))
                }),
                Aligned::Never => false,
                Aligned::NotYet => {
                    self.wait(Operation::Unify, vec![a, b], None);
                    true
                }
            },
            _ => false,
        }
    }

    /// Of terms with no unknowns.
    fn are_alike(&self, a: &Term, b: &Term) -> bool {
        let Inquiry { rules, means, .. } = &**self.inquiry;
        let are_equal =
            |a: &Term, b: &Term| self.inquiry.unless_refused(means.are_equal(a, b)) == Some(true);
        let binders = &rules.signature.binders;
        are_equal(a, b)
            || rules.signature.renames()
                && binders.renamed_alike(a, b).is_some_and(|[a, b]| are_equal(&a, &b))
    }

    /// Two nodes with one head, renamed so that they bind the same names.
    pub(super) fn aligned(&self, a: &Term, b: &Term) -> Aligned {
        let binders = &self.inquiry.rules.signature.binders;
        let mut pair = [a.clone(), b.clone()];
        for binder in a.op().map_or(&[][..], |op| binders.of(op, a.args().len())) {
            let declared =
                pair.each_ref().map(|own| self.known.resolved(&own.args()[binder.names]));
            if declared[0] == declared[1] || declared.iter().any(Term::is_open) {
                continue;
            }
            pair = pair.each_ref().map(|own| self.known.resolved(own));
            let Some(settled) = (0..2).find(|side| !pair[*side].is_open()) else {
                return Aligned::NotYet;
            };
            match binders.rebound(&pair[settled], binder.names, &declared[1 - settled]) {
                Some(renamed) => pair[settled] = renamed,
                None => return Aligned::Never,
            }
        }
        Aligned::As(pair)
    }

    /// A rigid unknown is the one that stays, or else the narrower sort, or else the older.
    fn identify(&mut self, x: Unknown, y: Unknown) -> bool {
        let (old, new) = if x.number < y.number { (x, y) } else { (y, x) };
        let is_rigid = |own| self.inquiry.is_rigid(own);
        match is_rigid(old) || !is_rigid(new) && self.sorts().is_part(old.sort, new.sort) {
            true => self.solve(new, &Term::Unknown(old)),
            false => self.solve(old, &Term::Unknown(new)),
        }
    }

    fn solve(&mut self, unknown: Unknown, value: &Term) -> bool {
        let is_free = !self.inquiry.is_rigid(unknown) && !self.occurs(unknown, value);
        if !is_free || !self.constrain(value, unknown.sort) {
            return false;
        }
        self.known.solve(unknown, value.clone());
        true
    }

    pub fn occurs(&self, unknown: Unknown, term: &Term) -> bool {
        self.find_unknown(term, &mut |own| own.number == unknown.number)
    }

    /// Whether some unsolved unknown in `term` passes `test`, which sees each at most once.
    pub(super) fn find_unknown(&self, term: &Term, test: &mut dyn FnMut(Unknown) -> bool) -> bool {
        let (mut pending, mut unknowns, mut nodes) = (
            Vec::from_iter(term.is_open().then_some(term)),
            FxHashSet::default(),
            FxHashSet::default(),
        );
        while let Some(term) = pending.pop() {
            match term {
                Term::Unknown(own) if unknowns.insert(own.number) => match self.known.value(*own) {
                    Some((value, _)) => pending.push(value),
                    None if test(*own) => return true,
                    None => {}
                },
                // A list is too long for that to pay, and its cells are never met twice by much.
                Term::Node(node)
                    if term.is_open()
                        && (term.as_cell().is_some() || nodes.insert(Rc::as_ptr(node))) =>
                {
                    pending.extend(node.args.iter().rev().filter(|arg| arg.is_open()));
                }
                _ => {}
            }
        }
        self.inquiry.charge(nodes.len() as u64 / 16);
        false
    }

    /// Narrows the unknowns of `term` so that it has this sort. `false` if it cannot have it.
    pub fn constrain(&mut self, term: &Term, sort: Sort) -> bool {
        self.narrow(term, sort).unwrap_or_else(|| {
            self.wait(Operation::Fits(sort), vec![term.clone()], None);
            true
        })
    }

    /// `None` if there are several ways.
    pub(super) fn narrow(&mut self, term: &Term, sort: Sort) -> Option<bool> {
        let (sorts, term) = (self.sorts(), self.known.head(term).clone());
        let is_sure = sorts.is(&term, sort);
        if is_sure || !term.is_open() {
            return Some(is_sure);
        }
        if let Term::Unknown(unknown) = term {
            return match sorts.overlap(unknown.sort, sort) {
                Overlap::Part(part) => {
                    self.known.solve(unknown, self.inquiry.narrowed(unknown, part));
                    Some(true)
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
            None => Some(self.known.resolved(&term))
                .filter(|own| !own.is_open() || sorts.is(own, sort))
                .map(|own| sorts.is(&own, sort)),
        }
    }
}

pub(super) enum Aligned {
    As([Term; 2]),
    Never,
    /// An unknown in the scope of each might turn out to use the name.
    NotYet,
}
