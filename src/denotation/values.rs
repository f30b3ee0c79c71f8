//! The primitive operations of the metalanguage: arithmetic, comparisons, lookups and updates.

use crate::model::{Arithmetic, Comparison, Domain, Op, Purpose, Span, Term, Undefined};
use crate::rules::semantics::{Check, Code, PatternTest};
use crate::rules::{Calculator, Operation, Rules, StoreOperation};

type Result<T> = std::result::Result<T, Undefined>;

pub struct Primitives<'a, D> {
    pub rules: &'a Rules,
    pub calculator: &'a Calculator<'a, D>,
}

impl<D: Domain> Primitives<'_, D> {
    #[inline(always)]
    fn calculate(&self, operation: Operation, operands: &[&Term]) -> Result<Term> {
        self.calculator.apply(&operation, &operands, Span::NONE)
    }

    #[inline(always)]
    fn number(&self, term: &Term) -> Result<D::Number> {
        self.calculator.domain.as_number(term).ok_or(Undefined::WrongKind)
    }

    #[inline(always)]
    pub fn arithmetic(&self, operation: Arithmetic, n: &Term, m: &Term) -> Result<Term> {
        let result = self.calculator.arithmetic(operation, &self.number(n)?, &self.number(m)?)?;
        Ok(D::term(result, Span::NONE))
    }

    /// The language's word for whether the comparison holds. Functions cannot be compared.
    #[inline(always)]
    pub fn test(&self, comparison: Comparison, left: &Term, right: &Term) -> Result<Term> {
        if is_function(left) && is_function(right) {
            return Err(Undefined::WrongKind);
        }
        let holds = self.calculator.compare(comparison, &&[left, right][..])?;
        Ok(self.rules.semantics.vocabulary.truths[usize::from(!holds)].clone())
    }

    #[inline(always)]
    pub fn truth(&self, word: &Term) -> Result<bool> {
        let truths = &self.rules.semantics.vocabulary.truths;
        let declared = || truths.iter().position(|truth| truth == word).map(|index| index == 0);
        word.as_truth().or_else(declared).ok_or(Undefined::WrongKind)
    }

    pub fn are_equal(&self, a: &Term, b: &Term) -> Result<bool> {
        self.calculator.are_equal(a, b).map_err(Into::into)
    }

    #[inline(always)]
    pub fn passes(
        &self,
        PatternTest(variable, check): &PatternTest,
        arguments: &[&Term],
    ) -> Result<bool> {
        let part = variable.value(arguments);
        match check {
            Check::Head(op, count) => Ok(part.op() == Some(*op) && part.args().len() == *count),
            Check::Sort(sort) => Ok(self.rules.signature.sorts.is(part, *sort)),
            Check::Equals(leaf) => self.are_equal(
                part,
                &self.calculator.domain.literal(leaf, Span::NONE).map_err(Into::into)?,
            ),
            Check::SameAs(other) => self.are_equal(part, other.value(arguments)),
        }
    }

    /// The value of `code`, if it is arithmetic on numbers and on the variables of a store, and has
    /// one. It makes no terms, and so is the quick way through most of a loop.
    pub fn integer(&self, code: &Code, arguments: &[&Term]) -> Option<D::Number> {
        let Calculator { domain, unset, .. } = self.calculator;
        match code {
            Code::Constant(n @ Term::Small(..)) => {
                domain.as_number(&domain.literal(n, Span::NONE).ok()?)
            }
            Code::Apply(function, keys) => match (&**function, &keys[..]) {
                (Code::Variable(store), [Code::Constant(Term::Var(x, _))]) => {
                    domain.read(D::as_store(store.value(arguments))?, *x, *unset).ok()
                }
                _ => None,
            },
            Code::Arithmetic(operation, parts) => {
                let n = self.integer(&parts[0], arguments)?;
                self.calculator
                    .arithmetic(*operation, &n, &self.integer(&parts[1], arguments)?)
                    .ok()
            }
            _ => None,
        }
    }

    /// `σ(x)`, if σ is a store and x a variable.
    #[inline(always)]
    pub fn read(&self, store: &Term, key: &Term) -> Option<Result<Term>> {
        let n =
            self.calculator.domain.read(D::as_store(store)?, key.as_var()?, self.calculator.unset);
        Some(n.map(|n| D::term(n, Span::NONE)))
    }

    /// `σ(x)`, in a store, a map or a list of pairs.
    pub fn looked_up(&self, environment: &Term, key: &Term) -> Result<Term> {
        if let Some(value) = self.read(environment, key) {
            return value;
        }
        self.rules.syntax.mixfix.update_heads(environment).ok_or(Undefined::WrongKind)?;
        for (_, entry) in environment.cells().filter_map(Term::as_cell) {
            self.calculator.charge(1);
            if self.are_equal(entry.key(), key)? {
                return entry.args().last().cloned().ok_or(Undefined::WrongKind);
            }
        }
        Err(key.as_var().map_or(Undefined::WrongKind, Undefined::Unset))
    }

    /// `σ[x ↦ v]`. A store holds only numbers, so with any other value it is updated as a function
    /// is.
    #[inline(always)]
    pub fn updated(&self, store: &Term, key: &Term, value: &Term) -> Result<Term> {
        match (D::as_store(store), key.as_var(), self.calculator.domain.as_number(value)) {
            (Some(store), Some(x), Some(n)) => Ok(D::set(store, x, Some(n))),
            _ => self.updated_environment(store, key, value),
        }
    }

    #[inline(never)]
    fn updated_environment(&self, environment: &Term, key: &Term, value: &Term) -> Result<Term> {
        let Some([entry, cell]) = self.rules.syntax.mixfix.update_heads(environment) else {
            if !is_function(environment) && D::as_store(environment).is_none() {
                return Err(Undefined::WrongKind);
            }
            let rest = self.without(environment, key)?;
            return Ok(Term::node(Op::UPDATE, [rest, key.clone(), value.clone()]));
        };
        let entry = Term::node(entry, [key.clone(), value.clone()]);
        let longer = Term::cell(cell, environment.entries().clone(), entry);
        if environment.purpose() != Purpose::Map {
            return Ok(longer);
        }
        self.calculator.charge(longer.cells().count() as u64);
        Ok(environment.replaced(&[0], longer).sorted_map())
    }

    /// `function` without its update at `key`, if it has one.
    fn without(&self, function: &Term, key: &Term) -> Result<Term> {
        let mut later = Vec::new();
        let mut rest = function;
        while let Some((Op::UPDATE, [earlier, other, _])) = rest.view() {
            self.calculator.charge(1);
            if self.are_equal(other, key)? {
                let update = |rest, update: &Term| update.replaced(&[0], rest);
                return Ok(later.into_iter().rfold(earlier.clone(), update));
            }
            later.push(rest);
            rest = earlier;
        }
        Ok(function.clone())
    }

    /// `σ'[x ↦ σ(x)]`, if σ' and σ are stores.
    pub fn restored(&self, store: &Term, key: &Term, outer: &Term) -> Option<Result<Term>> {
        D::as_store(store).and(D::as_store(outer))?;
        Some(self.calculate(Operation::OnStore(StoreOperation::Restore), &[store, key, outer]))
    }
}

#[inline(always)]
fn is_function(value: &Term) -> bool {
    matches!(
        value.op(),
        Some(
            Op::CLOSURE
                | Op::IDENTITY
                | Op::COMPOSED
                | Op::FIX
                | Op::ITERATE
                | Op::NOWHERE
                | Op::UPDATE
        )
    )
}
