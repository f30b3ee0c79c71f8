//! Matching and evaluating while a step is recorded, when each integer is the index of a register.
//!
//! Whatever looked at such an integer unseen would get a wrong value. So each pattern, expression
//! and kind of term is named here as recorded, or as one that only moves integers about, and all
//! else is refused. No `match` here may end in an arm that lets the rest through.

use super::matching::{Context, matches};
use super::recorder::{Recorder, UNRECORDABLE};
use crate::model::{Configuration, Op, Span, Term, Undefined};
use crate::rules::{Expression, Pattern, Sided};
use std::cell::RefCell;

pub struct Recording<'a> {
    pub context: &'a Context<'a>,
    pub recorder: &'a RefCell<Recorder>,
}

impl Recording<'_> {
    #[cold]
    pub fn matches_side(
        &self,
        side: &Sided<Pattern>,
        of: &Configuration,
        slots: &mut [Term],
    ) -> Result<bool, Undefined> {
        let term_matches = match (&side.term, &of.term) {
            (Some(pattern), Some(term)) => self.matches(pattern, term, slots)?,
            (pattern, term) => pattern.is_none() && term.is_none(),
        };
        match side.store.as_ref().filter(|_| term_matches) {
            Some(pattern) => self.matches(pattern, &Term::Store(of.store.clone()), slots),
            None => Ok(term_matches),
        }
    }

    #[cold]
    pub fn matches(
        &self,
        pattern: &Pattern,
        term: &Term,
        slots: &mut [Term],
    ) -> Result<bool, Undefined> {
        let sorts = &self.context.rules.sorts;
        match pattern {
            Pattern::Bind(..) if sorts.has_literal_integers() => Err(UNRECORDABLE),
            Pattern::Bind(..) => Ok(matches(pattern, term, slots, sorts)),
            Pattern::Same(slot) => self.recorder.borrow_mut().equal(&slots[*slot], term),
            Pattern::Leaf(leaf) => {
                let mut recorder = self.recorder.borrow_mut();
                let leaf = recorder.literal(leaf)?;
                recorder.equal(&leaf, term)
            }
            Pattern::Node(op, patterns) => {
                if term.op() != Some(*op) || term.args().len() != patterns.len() {
                    return Ok(false);
                }
                for (pattern, arg) in patterns.iter().zip(term.args()) {
                    if !self.matches(pattern, arg, slots)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }

    #[cold]
    pub fn evaluate(
        &self,
        expression: &Expression,
        slots: &[Term],
        span: Span,
    ) -> Result<Term, Undefined> {
        let Recording { context, recorder } = *self;
        let unset = context.rules.unset;
        let value = |of| context.evaluate(of, slots);
        let int = |of| context.int(of, slots);
        let store = |of| context.store(of, slots);
        let number = |n| Term::int_at(n, span);
        let truth = |truth| Term::Bool(truth, span);
        match expression {
            // These only move what their parts give, and their parts come back here.
            Expression::Slot(_)
            | Expression::Subject
            | Expression::Build(..)
            | Expression::Restore(_)
            | Expression::Leaf(Term::Bool(..) | Term::Var(..) | Term::Label(_))
            | Expression::Compute(Op::Update | Op::Subst | Op::Not | Op::And | Op::Or, _) => {
                context.plain(expression, slots, span)
            }
            Expression::Leaf(Term::Small(n, _)) => Ok(number(recorder.borrow_mut().constant(*n))),
            Expression::Leaf(empty @ Term::Store(store)) if store.is_empty() => Ok(empty.clone()),
            Expression::Arithmetic(args) => {
                let (a, store) = (value(&args[0])?, store(&args[1])?);
                recorder.borrow_mut().arithmetic(&a, &store, unset).map(number)
            }
            Expression::Boolean(args) => {
                let (b, store) = (value(&args[0])?, store(&args[1])?);
                recorder.borrow_mut().boolean(&b, &store, unset).map(truth)
            }
            Expression::Compute(Op::Lookup, args) => {
                let (x, store) = (context.variable(&args[1], slots)?, store(&args[0])?);
                recorder.borrow_mut().arithmetic(&Term::var(x), &store, unset).map(number)
            }
            Expression::Compute(op @ (Op::Eq | Op::Ne), args) => {
                let (left, right) = (value(&args[0])?, value(&args[1])?);
                let is_equal = recorder.borrow_mut().equal(&left, &right)?;
                Ok(truth(is_equal == (*op == Op::Eq)))
            }
            Expression::Compute(Op::Neg, args) => {
                let (n, mut recorder) = (int(&args[0])?, recorder.borrow_mut());
                let zero = recorder.constant(0);
                recorder.compute(Op::Sub, &zero, &n).map(number)
            }
            Expression::Compute(op, args) if op.is_comparison() => {
                let (n, m) = (int(&args[0])?, int(&args[1])?);
                recorder.borrow_mut().compare(*op, &n, &m).map(truth)
            }
            Expression::Compute(op, args) if op.is_arithmetic() => {
                let (n, m) = (int(&args[0])?, int(&args[1])?);
                recorder.borrow_mut().compute(*op, &n, &m).map(number)
            }
            _ => Err(UNRECORDABLE),
        }
    }
}
