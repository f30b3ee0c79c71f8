//! This module decides what follows `by arithmetic`. Two integers are equal if they are the same
//! polynomial. Anything else is put to the SMT solver, if there is one.

use super::formula::{Fact, Predicate};
use super::schematic::{Function, Schematic};
use super::sequent::Sequent;
use crate::model::{Arithmetic, Comparison, Name, Op, Term};
use crate::validity::is_valid;
use std::collections::BTreeMap;

/// How many definitions such as `p = n + m` are followed, one inside another.
const DEEPEST_DEFINITION: usize = 12;
const MOST_MONOMIALS: usize = 200;

/// The coefficient of each product of unknown integers.
type Polynomial = BTreeMap<Vec<usize>, i64>;

/// The integers of one question that are not sums, differences or products.
struct Unknowns<'s> {
    sequent: &'s Sequent<'s>,
    terms: Vec<Schematic>,
}

impl Sequent<'_> {
    /// The comparison and the normal forms of the two sides, if `fact` compares two integers.
    fn on_integers(&self, fact: &Fact) -> Option<(Comparison, [Schematic; 2])> {
        let (Predicate::Compare(comparison), [a, b]) = (fact.predicate, &fact.args[..]) else {
            return None;
        };
        let sides = [self.value(a)?, self.value(b)?];
        let sorts = &self.theory.sorts;
        sides.iter().all(|side| sorts.has_sort(side, sorts.integers)).then_some((comparison, sides))
    }

    /// Whether `fact` says that two integers are equal which are the same polynomial.
    pub fn is_identity(&self, fact: &Fact) -> bool {
        let Some((Comparison::Equal, sides)) = self.on_integers(fact) else { return false };
        let mut unknowns = Unknowns { sequent: self, terms: Vec::new() };
        let [a, b] = sides.map(|side| unknowns.polynomial(&side, DEEPEST_DEFINITION));
        a.is_some() && a == b
    }

    /// Whether the facts about integers contradict each other. `None` if that is not decided.
    pub fn is_absurd_by_arithmetic(&self) -> Option<bool> {
        let mut unknowns = Unknowns { sequent: self, terms: Vec::new() };
        let sorts = &self.theory.sorts;
        let equations = self.rewrites().iter().map(|[call, value]| Fact::equal(call, value));
        let mut assumptions = Vec::new();
        for fact in equations.chain(self.conditions().iter().cloned()) {
            if let Predicate::Compare(comparison) = fact.predicate
                && fact.args.iter().all(|side| sorts.has_sort(side, sorts.integers))
            {
                let sides = fact.args.iter().map(|side| unknowns.formula(side));
                assumptions.push(Term::node(operator(comparison), sides));
            }
        }
        match assumptions.into_iter().reduce(|a, b| Term::node(Op::AND, [a, b])) {
            Some(all) => is_valid(&Term::node(Op::NOT, [all])).ok(),
            None => Some(false),
        }
    }
}

fn operator(comparison: Comparison) -> Op {
    let operators = [Op::EQ, Op::NE, Op::LT, Op::LE, Op::GT, Op::GE];
    operators
        .into_iter()
        .find(|op| op.comparison() == Some(comparison))
        .expect("each comparison has a sign")
}

impl Unknowns<'_> {
    fn index(&mut self, term: &Schematic) -> usize {
        self.terms.iter().position(|known| known == term).unwrap_or_else(|| {
            self.terms.push(term.clone());
            self.terms.len() - 1
        })
    }

    fn formula(&mut self, term: &Schematic) -> Term {
        let op = match (term, term.function()) {
            (Schematic::Literal(number), _) => return number.clone(),
            (_, Some(Function::Arithmetic(Arithmetic::Add))) => Op::ADD,
            (_, Some(Function::Arithmetic(Arithmetic::Subtract))) => Op::SUB,
            (_, Some(Function::Arithmetic(Arithmetic::Multiply))) => Op::MUL,
            _ => return Term::var(Name::new(&format!("n{}", self.index(term)))),
        };
        Term::node(op, term.args().iter().map(|arg| self.formula(arg)))
    }

    /// `None` if it would be too large.
    fn polynomial(&mut self, term: &Schematic, depth: usize) -> Option<Polynomial> {
        let sequent = self.sequent;
        let is_ring = |call: &Schematic| match call.function() {
            Some(Function::Arithmetic(operation)) => !operation.divides(),
            _ => false,
        };
        let definition = sequent
            .rewrites()
            .iter()
            .find(|[call, value]| value == term && is_ring(call) && !call.contains(term));
        let call = match (term, definition) {
            (Schematic::Literal(number), _) => {
                return sum([(Vec::new(), number.as_int()?.word()?)]);
            }
            _ if is_ring(term) => term,
            (_, Some([call, _])) => call,
            _ => return sum([(vec![self.index(term)], 1)]),
        };
        let a = self.polynomial(&call.args()[0], depth.checked_sub(1)?)?;
        let b = self.polynomial(&call.args()[1], depth - 1)?;
        let mut monomials = Vec::new();
        match call.function() {
            Some(Function::Arithmetic(Arithmetic::Multiply)) => {
                for ((left, n), (right, m)) in
                    a.iter().flat_map(|left| b.iter().map(move |right| (left, right)))
                {
                    let mut factors = [&left[..], right].concat();
                    factors.sort_unstable();
                    monomials.push((factors, n.checked_mul(*m)?));
                }
            }
            function => {
                let sign =
                    if function == Some(&Function::Arithmetic(Arithmetic::Add)) { 1 } else { -1 };
                monomials.extend(a);
                for (factors, m) in b {
                    monomials.push((factors, m.checked_mul(sign)?));
                }
            }
        }
        sum(monomials)
    }
}

fn sum(monomials: impl IntoIterator<Item = (Vec<usize>, i64)>) -> Option<Polynomial> {
    let mut polynomial = Polynomial::new();
    for (factors, coefficient) in monomials {
        let total = polynomial.entry(factors).or_default();
        *total = total.checked_add(coefficient)?;
    }
    polynomial.retain(|_, coefficient| *coefficient != 0);
    (polynomial.len() <= MOST_MONOMIALS).then_some(polynomial)
}
