//! Evaluates an assertion in a store, in a logic of three values: true, false and unknown.

use crate::model::{Arithmetic, Binders, Int, Name, Op, Store, Term, deep};

/// How far from 0 an unbounded quantifier is searched for a witness or a counterexample.
const SEARCH_RADIUS: i64 = 12;

/// Evaluates assertions until its fuel runs out.
pub struct AssertionEvaluator<'a> {
    /// What the named assertions `A1`, `A2`, … stand for.
    definitions: &'a [(Name, Term)],
    /// How much more work it may do, where a node counts one.
    fuel: u64,
}

impl<'a> AssertionEvaluator<'a> {
    pub fn new(definitions: &'a [(Name, Term)], fuel: u64) -> AssertionEvaluator<'a> {
        AssertionEvaluator { definitions, fuel }
    }

    fn spend(&mut self, work: u64) -> Option<()> {
        self.fuel = self.fuel.checked_sub(work)?;
        Some(())
    }

    /// Whether `assertion` holds in `store`. Every answer is exact. `None` means a division by
    /// zero, a quantifier that only the solver can decide, or too much work.
    pub fn truth(&mut self, assertion: &Term, store: &Store) -> Option<bool> {
        self.spend(1)?;
        deep(|| match (assertion, assertion.view()) {
            (Term::Bool(truth, _), _) => Some(*truth),
            (Term::Meta(name, _), _) => {
                self.truth(&self.definitions.iter().find(|(defined, _)| defined == name)?.1, store)
            }
            (_, Some((Op::SUBST, [inner, values, targets]))) => {
                let pairs = targets.components().filter_map(Term::as_var).zip(values.components());
                let after = pairs.fold(store.clone(), |after, (x, a)| {
                    after.with_optional(x, self.value(a, store))
                });
                self.truth(inner, &after)
            }
            (_, Some((Op::NOT, [inner]))) => Some(!self.truth(inner, store)?),
            (_, Some((op @ (Op::AND | Op::OR | Op::IMPLIES), [left, right]))) => {
                // `p ==> q` is `!p || q`, and one operand with this value decides the whole.
                let decisive = Some(op != Op::AND);
                let left = self.truth(left, store).map(|truth| truth != (op == Op::IMPLIES));
                let right = if left == decisive { decisive } else { self.truth(right, store) };
                if right == decisive { decisive } else { left.and(right) }
            }
            (_, Some((op @ (Op::FORALL | Op::EXISTS), [Term::Var(i, _), body]))) => {
                self.quantified(op, *i, body, store)
            }
            (_, Some((op, [left, right]))) => {
                Some(op.comparison()?.holds(&self.value(left, store)?, &self.value(right, store)?))
            }
            _ => None,
        })
    }

    pub fn value(&mut self, a: &Term, store: &Store) -> Option<Int> {
        let n = deep(|| match (a, a.view()) {
            (Term::Var(x, _), _) => store.get(*x).cloned(),
            (_, Some((Op::NEG, [a]))) => self.value(a, store)?.negated().ok(),
            (_, Some((Op::ABS, [a]))) => absolute(self.value(a, store)?),
            (_, Some((Op::MIN, [a, b]))) => Some(self.value(a, store)?.min(self.value(b, store)?)),
            (_, Some((Op::MAX, [a, b]))) => Some(self.value(a, store)?.max(self.value(b, store)?)),
            (_, Some((Op::GCD, [a, b]))) => {
                let mut n = self.value(a, store)?;
                let mut m = self.value(b, store)?;
                while m != Int::ZERO {
                    self.spend(1 + n.words())?;
                    let remainder = n.arithmetic(Arithmetic::Remainder, &m).ok()?;
                    n = std::mem::replace(&mut m, remainder);
                }
                absolute(n)
            }
            (_, Some((Op::POWER, [base, exponent]))) => {
                let base = self.value(base, store)?;
                (0..self.word_value(exponent, store)?).try_fold(Int::from(1), |product, _| {
                    self.spend(1 + product.words())?;
                    product.arithmetic(Arithmetic::Multiply, &base).ok()
                })
            }
            (_, Some((Op::FACT, [a]))) => {
                (1..=self.word_value(a, store)?).try_fold(Int::from(1), |product, k| {
                    self.spend(1 + product.words())?;
                    product.arithmetic(Arithmetic::Multiply, &k.into()).ok()
                })
            }
            (_, Some((Op::SUM, [Term::Var(m, _), low, high, a]))) => {
                let mut range = self.word_value(low, store)?..=self.word_value(high, store)?;
                range.try_fold(Int::ZERO, |sum, k| {
                    let summand = self.value(a, &store.with(*m, k.into()))?;
                    sum.arithmetic(Arithmetic::Add, &summand).ok()
                })
            }
            (_, Some((op, [left, right]))) => self
                .value(left, store)?
                .arithmetic(op.arithmetic()?, &self.value(right, store)?)
                .ok(),
            _ => a.as_int(),
        })?;
        self.spend(1 + n.words()).map(|()| n)
    }

    /// The value of `a`, if it fits in a machine word.
    fn word_value(&mut self, a: &Term, store: &Store) -> Option<i64> {
        self.value(a, store)?.word()
    }

    /// The truth of `forall i. body` or `exists i. body`. One value of `i` can refute a `forall` or
    /// prove an `exists`. The opposite answer needs bounds on `i`, as in
    /// `forall i. 0 <= i && i < n ==> …`.
    fn quantified(&mut self, op: Op, i: Name, body: &Term, store: &Store) -> Option<bool> {
        let decisive = op == Op::EXISTS;
        let guard = match body.view() {
            Some((Op::IMPLIES, [guard, _])) if !decisive => Some(guard),
            _ => decisive.then_some(body),
        };
        let (low, high) = self.bounds(i, guard, store);
        let mut is_complete = low.and(high).is_some();
        let first = low
            .unwrap_or(high.map_or(-SEARCH_RADIUS, |high| high.saturating_sub(2 * SEARCH_RADIUS)));
        for k in first..=high.unwrap_or(first.saturating_add(2 * SEARCH_RADIUS)) {
            self.spend(1)?;
            match self.truth(body, &store.with(i, k.into())) {
                Some(truth) if truth == decisive => return Some(decisive),
                truth => is_complete &= truth.is_some(),
            }
        }
        is_complete.then_some(!decisive)
    }

    /// The first lower and upper bounds on `i` among the conjuncts of `guard`, taken as inclusive.
    fn bounds(
        &mut self,
        i: Name,
        guard: Option<&Term>,
        store: &Store,
    ) -> (Option<i64>, Option<i64>) {
        let mut low = None;
        let mut high = None;
        let mut pending = Vec::from_iter(guard);
        while let Some(part) = pending.pop() {
            let (smaller, larger) = match part.view() {
                Some((Op::AND, conjuncts)) => {
                    pending.extend(conjuncts);
                    continue;
                }
                Some((Op::EQ | Op::LT | Op::LE, [left, right])) => (left, right),
                Some((Op::GT | Op::GE, [left, right])) => (right, left),
                _ => continue,
            };
            let is_upper = smaller.as_var() == Some(i);
            let other = if is_upper { larger } else { smaller };
            let is_bound = is_upper || larger.as_var() == Some(i);
            if !is_bound || Binders::built_in().is_free(other, i) {
                continue;
            }
            let bound = self.word_value(other, store);
            let is_equation = part.op() == Some(Op::EQ);
            if is_equation || is_upper {
                high = high.or(bound);
            }
            if is_equation || !is_upper {
                low = low.or(bound);
            }
        }
        (low, high)
    }
}

fn absolute(n: Int) -> Option<Int> {
    if n.is_negative() { n.negated().ok() } else { Some(n) }
}
