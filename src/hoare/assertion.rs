//! The truth of an assertion in a store, as far as evaluation can tell.

use crate::denotation::Fuel;
use crate::model::{Int, Name, Op, Store, Term, deep, free_variables};

/// How far from 0 an unbounded quantifier is searched for the value that decides it.
const REACH: i64 = 12;

/// Every answer is exact. `None` is a division by zero, a quantifier that only the solver can
/// decide, or too much work.
pub struct Evaluator<'a> {
    /// What `A1`, `A2`, … stand for.
    definitions: &'a [(Name, Term)],
    fuel: Fuel,
}

impl<'a> Evaluator<'a> {
    pub fn new(definitions: &'a [(Name, Term)], fuel: Fuel) -> Evaluator<'a> {
        Evaluator { definitions, fuel }
    }

    pub fn truth(&mut self, assertion: &Term, store: &Store) -> Option<bool> {
        self.fuel.spend(1).ok()?;
        deep(|| match (assertion, assertion.view()) {
            (Term::Bool(truth, _), _) => Some(*truth),
            (Term::Meta(name, _), _) => {
                self.truth(&self.definitions.iter().find(|(own, _)| own == name)?.1, store)
            }
            (_, Some((Op::Subst, [inner, a, Term::Var(x, _)]))) => {
                let n = self.value(a, store);
                self.truth(inner, &store.restored(*x, n))
            }
            (_, Some((Op::Not, [inner]))) => Some(!self.truth(inner, store)?),
            (_, Some((op @ (Op::And | Op::Or | Op::Implies), [left, right]))) => {
                let decisive = Some(op != Op::And);
                let left = self.truth(left, store).map(|truth| truth != (op == Op::Implies));
                let right = if left == decisive { decisive } else { self.truth(right, store) };
                if right == decisive { decisive } else { left.and(right) }
            }
            (_, Some((op @ (Op::Forall | Op::Exists), [Term::Var(i, _), body]))) => {
                self.quantified(op, *i, body, store)
            }
            (_, Some((op, [left, right]))) => {
                Some(self.value(left, store)?.compare(op, &self.value(right, store)?))
            }
            _ => None,
        })
    }

    fn value(&mut self, a: &Term, store: &Store) -> Option<Int> {
        let n = deep(|| match (a, a.view()) {
            (Term::Var(x, _), _) => store.get(*x).cloned(),
            (_, Some((Op::Neg, [a]))) => self.value(a, store)?.negated().ok(),
            (_, Some((Op::Fact, [a]))) => {
                (1..=self.small(a, store)?).try_fold(Int::from(1), |product, k| {
                    self.fuel.spend(1 + product.words()).ok()?;
                    product.arithmetic(Op::Mul, &k.into()).ok()
                })
            }
            (_, Some((Op::Sum, [Term::Var(m, _), low, high, a]))) => (self.small(low, store)?
                ..=self.small(high, store)?)
                .try_fold(Int::ZERO, |sum, k| {
                    sum.arithmetic(Op::Add, &self.value(a, &store.with(*m, k.into()))?).ok()
                }),
            (_, Some((op, [left, right]))) => {
                self.value(left, store)?.arithmetic(op, &self.value(right, store)?).ok()
            }
            _ => a.as_int(),
        })?;
        self.fuel.spend(1 + n.words()).ok().map(|()| n)
    }

    fn small(&mut self, a: &Term, store: &Store) -> Option<i64> {
        if let Int::Small(n) = self.value(a, store)? { Some(n) } else { None }
    }

    /// One value can decide a quantifier one way. The other way needs bounds, as in
    /// `forall i. 0 <= i && i < n ==> …`.
    fn quantified(&mut self, op: Op, i: Name, body: &Term, store: &Store) -> Option<bool> {
        let decisive = op == Op::Exists;
        let guard = match body.view() {
            Some((Op::Implies, [guard, _])) if !decisive => Some(guard),
            _ => decisive.then_some(body),
        };
        let (mut low, mut high, mut pending) = (None, None, Vec::from_iter(guard));
        while let Some(part) = pending.pop() {
            let Some((op, [left, right])) = part.view() else { continue };
            let (is_left, other) = match (op, left.as_var() == Some(i), right.as_var() == Some(i)) {
                (Op::And, ..) => {
                    pending.extend([left, right]);
                    continue;
                }
                (Op::Eq | Op::Lt | Op::Le | Op::Gt | Op::Ge, is_left, is_right)
                    if is_left != is_right =>
                {
                    (is_left, if is_left { right } else { left })
                }
                _ => continue,
            };
            let bound =
                (!free_variables(other).contains(&i)).then(|| self.small(other, store)).flatten();
            let is_upper = matches!(op, Op::Lt | Op::Le) == is_left;
            high = high.or(bound.filter(|_| op == Op::Eq || is_upper));
            low = low.or(bound.filter(|_| op == Op::Eq || !is_upper));
        }
        let mut is_complete = low.and(high).is_some();
        let first = low.unwrap_or(high.map_or(-REACH, |high| high.saturating_sub(2 * REACH)));
        for k in first..=high.unwrap_or(first.saturating_add(2 * REACH)) {
            self.fuel.spend(1).ok()?;
            match self.truth(body, &store.with(i, k.into())) {
                Some(truth) if truth == decisive => return Some(decisive),
                truth => is_complete &= truth.is_some(),
            }
        }
        is_complete.then_some(!decisive)
    }
}
