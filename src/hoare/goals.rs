//! The builder keeps an assertion as a list of conjuncts. Each conjunct is a [`Goal`], which
//! records why and where it is needed, so that a failed obligation is reported at its source line.

use super::obligation::ObligationPurpose;
use crate::model::{Binders, Name, Op, Span, Term, deep};

#[derive(Clone)]
pub struct Goal {
    pub purpose: ObligationPurpose,
    pub at: Span,
    pub term: Term,
    /// In a goal that a variant decreases, the ghost variable that holds the variant's value before
    /// the iteration.
    pub ghost: Option<Name>,
}

impl Goal {
    pub fn new(purpose: ObligationPurpose, at: Span, term: Term) -> Goal {
        Goal { purpose, at, term, ghost: None }
    }

    /// The goal that an assertion written in the program holds.
    pub fn asserted(assertion: &Term) -> Goal {
        Goal::new(ObligationPurpose::Assertion, assertion.span(), assertion.clone())
    }

    /// `test ⇒ self`
    pub fn given(self, test: &Term) -> Goal {
        Goal { term: Term::node(Op::IMPLIES, [test.clone(), self.term]), ..self }
    }

    /// Whether this goal must be carried backward past `assertion`. An assertion that does not
    /// mention the goal's ghost variable cannot imply the goal.
    pub fn outlives(&self, assertion: &Term) -> bool {
        self.ghost.is_some_and(|ghost| !Binders::built_in().is_free(assertion, ghost))
    }
}

/// The goals that say that evaluating `term` never divides by 0. A divisor to the right of `&&` or
/// `||` matters only if the left operand does not decide.
pub fn divisor_goals(term: &Term) -> Vec<Goal> {
    let mut parts: Vec<_> = term.args().iter().map(|arg| deep(|| divisor_goals(arg))).collect();
    match term.view() {
        Some((Op::DIV | Op::MOD, [_, divisor])) => {
            let is_safe = Term::node(Op::NE, [divisor.clone(), Term::int(0)]);
            parts.push(vec![Goal::new(ObligationPurpose::Divisor, term.span(), is_safe)]);
        }
        Some((op @ (Op::AND | Op::OR), [left, _])) => {
            let reached = if op == Op::AND { left.clone() } else { not(left) };
            for goal in &mut parts[1] {
                goal.term = Term::node(Op::IMPLIES, [reached.clone(), goal.term.clone()]);
            }
        }
        _ => {}
    }
    // The first part is the long one in a chain, so it is extended rather than copied.
    let mut parts = parts.into_iter();
    let Some(mut all) = parts.next() else { return Vec::new() };
    all.extend(parts.flatten());
    all
}

/// The conjunction of `goals`, which is `true` if there are none.
pub fn conjunction(goals: &[Goal]) -> Term {
    goals
        .iter()
        .map(|goal| goal.term.clone())
        .reduce(|all, next| and(&all, &next))
        .unwrap_or(Term::truth(true))
}

pub fn and(left: &Term, right: &Term) -> Term {
    Term::node(Op::AND, [left.clone(), right.clone()])
}

pub fn not(b: &Term) -> Term {
    Term::node(Op::NOT, [b.clone()])
}
