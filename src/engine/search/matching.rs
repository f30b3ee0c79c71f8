//! This module matches a rule's patterns against terms, and binds the rule's slots. In a search
//! with unknowns, it falls back on unification.

use crate::engine::unknowns::{InferenceContext, Unifier};
use crate::model::{Concrete, Configuration, Domain, Op, Side, Term};
use crate::rules::{Calculator, Pattern, Sort, Sorts};
use std::convert::Infallible;

/// What a pattern asks of a term, beyond its head.
pub trait Matching: Domain {
    fn has_sort(&self, sorts: &Sorts, term: &Term, sort: Sort) -> Result<bool, Self::Refusal>;
    /// Whether `term` is this leaf of a rule.
    fn is_leaf(&self, term: &Term, leaf: &Term) -> Result<bool, Self::Refusal>;
}

impl Matching for Concrete {
    #[inline(always)]
    fn has_sort(&self, sorts: &Sorts, term: &Term, sort: Sort) -> Result<bool, Infallible> {
        Ok(sorts.is(term, sort))
    }

    #[inline]
    fn is_leaf(&self, term: &Term, leaf: &Term) -> Result<bool, Infallible> {
        Ok(leaf.is(term))
    }
}

/// Binds the slots of one rule. They are bound in order, so they are the top of `stack`, from
/// `base` on.
pub struct Matcher<'a, 'r, D> {
    pub calculator: &'a Calculator<'r, D>,
    pub sorts: &'a Sorts,
    pub stack: &'a mut Vec<Term>,
    pub base: usize,
    /// Where there may be unknowns, what does not match as it stands may still unify.
    pub unifier: Option<Unifier<'a, 'r>>,
}

impl<D: Matching> Matcher<'_, '_, D> {
    /// Returns whether the configuration `of` matches `side`, and binds slots as far as it does.
    #[inline]
    pub fn side(&mut self, side: &Side<Pattern>, of: &Configuration) -> Result<bool, D::Refusal> {
        let is_matched = match (&side.term, &of.term) {
            (Some(pattern), Some(term)) => self.term(pattern, term)?,
            (pattern, term) => pattern.is_none() && term.is_none(),
        };
        match (side.state.only(), of.state.only()) {
            _ if !is_matched => Ok(false),
            (Some(pattern), Some(term)) => self.term(pattern, term),
            _ => self.all(&side.state, &of.state),
        }
    }

    #[inline(always)]
    pub fn term(&mut self, pattern: &Pattern, term: &Term) -> Result<bool, D::Refusal> {
        match pattern {
            Pattern::Bind(slot, sort) => {
                debug_assert_eq!(self.base + slot, self.stack.len(), "slots are bound in order");
                let fits = self.calculator.domain.has_sort(self.sorts, term, *sort)?
                    || self.unifies(pattern, term);
                if fits {
                    self.stack.push(term.clone());
                }
                Ok(fits)
            }
            Pattern::Same(slot) if self.unifier.is_none() => {
                self.calculator.are_equal(&self.stack[self.base + slot], term)
            }
            Pattern::Same(slot) => {
                Ok(self.calculator.domain.equal(&self.stack[self.base + slot], term)?
                    || self.unifies(pattern, term))
            }
            Pattern::Leaf(leaf) => {
                Ok(self.calculator.domain.is_leaf(term, leaf)? || self.unifies(pattern, term))
            }
            Pattern::Node(op, patterns) if term.op() == Some(*op) => {
                self.all(patterns, term.args())
            }
            Pattern::Node(..) => {
                Ok(matches!(term, Term::Unknown(_)) && self.unifies(pattern, term))
            }
            Pattern::Hold(_) => {
                self.stack.push(term.clone());
                Ok(true)
            }
            Pattern::Any => Ok(true),
        }
    }

    #[inline(always)]
    fn unifies(&mut self, pattern: &Pattern, term: &Term) -> bool {
        self.unifier.is_some() && self.unify(pattern, term)
    }

    #[inline(never)]
    fn unify(&mut self, pattern: &Pattern, term: &Term) -> bool {
        let Some(unifier) = &mut self.unifier else { return false };
        match (pattern, unifier.known.head(term).clone()) {
            (Pattern::Bind(_, sort), term) => {
                term.is_open() && unifier.constrain(&term, *sort) || self.sorts.is(&term, *sort)
            }
            (Pattern::Node(..), term) if !matches!(term, Term::Unknown(_)) => {
                self.term(pattern, &term).is_ok_and(|fits| fits)
            }
            (_, term) => {
                let instance = instance(pattern, unifier.inference_context, self.stack, self.base);
                unifier.unify(&instance, &term)
            }
        }
    }

    fn all(&mut self, patterns: &[Pattern], terms: &[Term]) -> Result<bool, D::Refusal> {
        if patterns.len() != terms.len() {
            return Ok(false);
        }
        for (pattern, term) in patterns.iter().zip(terms) {
            if !self.term(pattern, term)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether `term` matches, if each repeated metavariable and each register is taken to fit. It
/// binds nothing, and looks no deeper than the pattern goes.
#[inline(always)]
pub fn may_match(pattern: &Pattern, term: &Term, sorts: &Sorts) -> bool {
    match pattern {
        Pattern::Bind(_, sort) => sorts.is(term, *sort),
        Pattern::Same(_) | Pattern::Hold(_) | Pattern::Any => true,
        Pattern::Leaf(leaf) => leaf.is(term) || matches!(term, Term::Register(..)),
        Pattern::Node(op, patterns) => node_may_match(*op, patterns, term, sorts),
    }
}

fn node_may_match(op: Op, patterns: &[Pattern], term: &Term, sorts: &Sorts) -> bool {
    let Some((head, args)) = term.view() else { return false };
    head == op
        && args.len() == patterns.len()
        && patterns.iter().zip(args).all(|(pattern, arg)| may_match(pattern, arg, sorts))
}

/// The term that `pattern` stands for, with a new unknown in each slot that it binds.
pub fn instance(
    pattern: &Pattern,
    inference_context: &InferenceContext,
    stack: &mut Vec<Term>,
    base: usize,
) -> Term {
    match pattern {
        Pattern::Bind(_, sort) => {
            stack.push(inference_context.unknown(*sort));
            stack[stack.len() - 1].clone()
        }
        Pattern::Same(slot) => stack[base + slot].clone(),
        Pattern::Hold(slot) => {
            let any = inference_context.rules.signature.sorts.any();
            instance(&Pattern::Bind(*slot, any), inference_context, stack, base)
        }
        Pattern::Leaf(leaf) => leaf.clone(),
        Pattern::Node(op, args) => {
            Term::node(*op, args.iter().map(|arg| instance(arg, inference_context, stack, base)))
        }
        Pattern::Any => inference_context.unknown(inference_context.rules.signature.sorts.any()),
    }
}
