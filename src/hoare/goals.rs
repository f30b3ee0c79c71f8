//! The conjuncts of an assertion, each with what it is there for.

use super::obligation::Purpose;
use crate::model::{Binders, Name, Op, Span, Term, deep};

#[derive(Clone)]
pub struct Goal {
    pub purpose: Purpose,
    pub at: Span,
    pub term: Term,
    /// For a variant that must fall, the variable that holds its value before the turn.
    pub ghost: Option<Name>,
}

impl Goal {
    pub fn new(purpose: Purpose, at: Span, term: Term) -> Goal {
        Goal { purpose, at, term, ghost: None }
    }

    pub fn asserted(assertion: &Term) -> Goal {
        Goal::new(Purpose::Assertion, assertion.span(), assertion.clone())
    }

    /// `test ⇒ self`
    pub fn given(self, test: &Term) -> Goal {
        Goal { term: Term::node(Op::IMPLIES, [test.clone(), self.term]), ..self }
    }

    /// Whether it is to be taken past `assertion`, which knows nothing of its ghost.
    pub fn outlives(&self, assertion: &Term) -> bool {
        self.ghost.is_some_and(|ghost| !Binders::classic().is_free(assertion, ghost))
    }
}

/// `term[values/targets]`, all at once.
pub fn substituted(term: &Term, values: &Term, targets: &Term) -> Term {
    let (binders, names) = (Binders::classic(), targets.components().filter_map(Term::as_var));
    if let Some(x) = targets.as_var() {
        return binders.substitute(term, values, x).0;
    }
    // By way of names that no program has.
    let (names, mut term): (Vec<_>, _) =
        (names.map(|x| (x, Name::new(&format!("#{x}")))).collect(), term.clone());
    names.iter().for_each(|(x, between)| term = binders.rename(&term, *x, *between));
    let pairs = names.iter().zip(values.components());
    pairs.fold(term, |term, ((_, between), a)| binders.substitute(&term, a, *between).0)
}

/// That each divisor that evaluation reaches is not 0.
pub fn divisors(term: &Term) -> Vec<Goal> {
    let mut parts: Vec<_> = term.args().iter().map(|arg| deep(|| divisors(arg))).collect();
    match term.view() {
        Some((Op::DIV | Op::MOD, [_, divisor])) => {
            let is_safe = Term::node(Op::NE, [divisor.clone(), Term::int(0)]);
            parts.push(vec![Goal::new(Purpose::Divisor, term.span(), is_safe)]);
        }
        Some((op @ (Op::AND | Op::OR), [left, _])) => {
            let reached = if op == Op::AND { left.clone() } else { not(left) };
            parts[1].iter_mut().for_each(|goal| {
                goal.term = Term::node(Op::IMPLIES, [reached.clone(), goal.term.clone()])
            });
        }
        _ => {}
    }
    // The first part is the long one in a chain, so it is extended rather than copied.
    let mut parts = parts.into_iter();
    let Some(mut all) = parts.next() else { return Vec::new() };
    all.extend(parts.flatten());
    all
}

pub fn all(goals: &[Goal]) -> Term {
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
