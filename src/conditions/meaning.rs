//! What each kind of side condition computes.

use crate::denotation::Valuation;
use crate::model::{Arithmetic, Binders, Comparison, Domain, Span, Term, Undefined, Unset};
use std::borrow::Cow;
use std::cell::Cell;

/// A function that a rule may call. The comments give the order of the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Arithmetic(Arithmetic),
    Negate,
    /// Of integers.
    Order(Comparison),
    /// Of any terms.
    Equal,
    Unequal,
    Not,
    And,
    Or,
    /// `σ(x)`
    Lookup,
    /// `σ[x ↦ n]`
    Update,
    /// `σ1[x ↦ σ(x)]`, which also carries over that x is unset.
    Restore,
    /// `output(σ, n)`
    Output,
    /// `next(σ)`
    Next,
    /// `rest(σ)`
    Rest,
    /// `t[v/x]`
    Substitute,
    /// `A⟦a⟧σ`
    Value,
    /// `B⟦b⟧σ`
    Truth,
}

/// The operands of one call, each evaluated only when it is asked for.
pub trait Operands {
    fn get(&self, index: usize) -> Result<Cow<'_, Term>, Undefined>;

    /// The operand, which must be of the kind that `view` takes.
    #[inline(always)]
    fn read<T>(&self, index: usize, view: impl Fn(&Term) -> Option<T>) -> Result<T, Undefined> {
        view(&*self.get(index)?).ok_or(Undefined::WrongKind)
    }
}

/// What the primitives need to know of a language, and the work that they have done.
pub struct Calculator<'a, D> {
    pub domain: &'a D,
    pub binders: &'a Binders,
    pub unset: Unset,
    /// Counts what does not take constant time: substitution, and arithmetic on big integers.
    pub work: Cell<u64>,
}

impl<D: Domain> Calculator<'_, D> {
    /// The result counts as coming from `span`.
    #[inline]
    pub fn call(
        &self,
        primitive: Primitive,
        operands: &impl Operands,
        span: Span,
    ) -> Result<Term, Undefined> {
        let Calculator { domain, unset, .. } = *self;
        let term = |index| operands.get(index);
        let number = |index| operands.read(index, |term| domain.as_number(term));
        let truth = |index| operands.read(index, Term::as_truth);
        let variable = |index| operands.read(index, Term::as_var);
        let equal = || domain.equal(&*term(0)?, &*term(1)?).map_err(Into::into);
        Ok(match primitive {
            Primitive::Arithmetic(operation) => {
                D::term(self.arithmetic(operation, &number(0)?, &number(1)?)?, span)
            }
            Primitive::Negate => D::term(domain.negate(&number(0)?)?, span),
            Primitive::Order(comparison) => {
                let holds = domain.compare(comparison, &number(0)?, &number(1)?);
                Term::Bool(holds.map_err(Into::into)?, span)
            }
            Primitive::Equal => Term::Bool(equal()?, span),
            Primitive::Unequal => Term::Bool(!equal()?, span),
            Primitive::Not => Term::Bool(!truth(0)?, span),
            Primitive::And => Term::Bool(truth(0)? && truth(1)?, span),
            Primitive::Or => Term::Bool(truth(0)? || truth(1)?, span),
            Primitive::Lookup => {
                let x = variable(1)?;
                D::term(domain.read(store::<D>(&*term(0)?)?, x, unset)?, span)
            }
            Primitive::Update => D::set(store::<D>(&*term(0)?)?, variable(1)?, Some(number(2)?)),
            Primitive::Restore => {
                let x = variable(1)?;
                let outer = D::get(store::<D>(&*term(2)?)?, x);
                D::set(store::<D>(&*term(0)?)?, x, outer)
            }
            Primitive::Output => domain.print(store::<D>(&*term(0)?)?, number(1)?)?,
            Primitive::Next => D::term(D::input(store::<D>(&*term(0)?)?)?.0, span),
            Primitive::Rest => D::input(store::<D>(&*term(0)?)?)?.1,
            Primitive::Substitute => {
                let body = term(0)?;
                self.charge(body.size().into());
                self.binders.substitute(&body, &*term(1)?, variable(2)?).0
            }
            Primitive::Value => {
                let (a, state) = (term(0)?, term(1)?);
                let n = self.valuation(&a, &state)?.arithmetic(&a)?;
                self.charge(D::words(&n));
                D::term(n, span)
            }
            Primitive::Truth => {
                let (b, state) = (term(0)?, term(1)?);
                Term::Bool(self.valuation(&b, &state)?.boolean(&b)?, span)
            }
        })
    }

    #[inline]
    fn arithmetic(
        &self,
        operation: Arithmetic,
        n: &D::Number,
        m: &D::Number,
    ) -> Result<D::Number, Undefined> {
        let (short, long) = (D::words(n).min(D::words(m)), D::words(n).max(D::words(m)));
        if long > 0 {
            let is_linear = matches!(operation, Arithmetic::Add | Arithmetic::Subtract);
            self.charge(long * if is_linear { 1 } else { 1 + short.isqrt() });
        }
        self.domain.arithmetic(operation, n, m)
    }

    fn valuation<'t>(&'t self, of: &Term, state: &'t Term) -> Result<Valuation<'t, D>, Undefined> {
        let store = store::<D>(state)?;
        self.charge(u64::from(of.size()) / 4);
        Ok(Valuation { domain: self.domain, store, unset: self.unset })
    }

    #[inline]
    pub fn charge(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }
}

#[inline]
fn store<D: Domain>(term: &Term) -> Result<&D::Store, Undefined> {
    D::as_store(term).ok_or(Undefined::WrongKind)
}
