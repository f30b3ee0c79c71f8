//! The calculator carries out an operation whose operands have no unknowns, over any [`Domain`].

use super::language::Rules;
use super::operation::{Formula, Operation, StoreOperation};
use crate::model::substituted;
use crate::model::{Arithmetic, Comparison, Domain, Name, Span, Term, Undefined, Unset};
use crate::syntax::Signature;
use crate::validity::is_valid;
use std::borrow::Cow;
use std::cell::Cell;

/// The operands of one operation, each evaluated only when it is asked for.
pub trait Operands {
    fn get(&self, index: usize) -> Result<Cow<'_, Term>, Undefined>;
}

impl Operands for &[Term] {
    fn get(&self, index: usize) -> Result<Cow<'_, Term>, Undefined> {
        Ok(Cow::Borrowed(&self[index]))
    }
}

impl Operands for &[&Term] {
    #[inline(always)]
    fn get(&self, index: usize) -> Result<Cow<'_, Term>, Undefined> {
        Ok(Cow::Borrowed(self[index]))
    }
}

/// Gives the value of an expression of the metalanguage, from those of its free metavariables.
pub type Denote<D> = fn(&Calculator<D>, &Term, &[Term]) -> Result<Term, Undefined>;

/// What the operations need to know of a language, and the work that they have done.
pub struct Calculator<'a, D> {
    pub domain: &'a D,
    pub rules: &'a Rules,
    pub signature: &'a Signature,
    pub denote: Denote<D>,
    pub unset: Unset,
    /// Counts what does not take constant time: substitution, and arithmetic on big integers.
    pub work: Cell<u64>,
}

impl<'a, D> Calculator<'a, D> {
    pub fn new(
        rules: &'a Rules,
        domain: &'a D,
        unset: Unset,
        denote: Denote<D>,
    ) -> Calculator<'a, D> {
        Calculator { domain, rules, signature: &rules.signature, denote, unset, work: Cell::new(0) }
    }
}

impl<D: Domain> Calculator<'_, D> {
    /// The result of a [calculable](Operation::is_calculable) operation, which for a test is its
    /// truth value. It counts as coming from `span` in the source.
    #[inline]
    pub fn apply(
        &self,
        operation: &Operation,
        operands: &impl Operands,
        span: Span,
    ) -> Result<Term, Undefined> {
        Ok(match operation {
            Operation::Identity => operands.get(0)?.into_owned(),
            Operation::Arithmetic(arithmetic) => {
                let [n, m] = [self.number(operands, 0)?, self.number(operands, 1)?];
                D::term(self.arithmetic(*arithmetic, &n, &m)?, span)
            }
            Operation::Test(comparison) => Term::Bool(self.compare(*comparison, operands)?, span),
            Operation::Truth(comparison, words) => {
                let word = &words[usize::from(!self.compare(*comparison, operands)?)];
                self.domain.literal(word, span).map_err(Into::into)?
            }
            Operation::Formula(formula) => self.formula(formula, operands, span)?,
            Operation::OnStore(operation) => self.on_store(*operation, operands, span)?,
            Operation::Substitute => {
                let body = operands.get(0)?;
                self.charge(body.size().into());
                let value = operands.get(1)?;
                self.signature.binders.substitute(&body, &value, variable(operands, 2)?).0
            }
            Operation::Rebind(place) => {
                self.with_declared_names(&*operands.get(0)?, *place, &*operands.get(1)?)
            }
            Operation::Valid => Term::Bool(
                is_valid(&self.domain.exact(&*operands.get(0)?).map_err(Into::into)?)?,
                span,
            ),
            Operation::Keeps => {
                Term::Bool(self.keeps(&*operands.get(0)?, &*operands.get(1)?), span)
            }
            Operation::SubstituteAll => {
                substituted(&*operands.get(0)?, &*operands.get(1)?, &*operands.get(2)?)
            }
            Operation::Denote(expression) => self.denoted(expression, operands, span)?,
            _ => unreachable!("a language with any other operation is searched with unknowns"),
        })
    }

    #[inline(never)]
    fn denoted(
        &self,
        expression: &Term,
        operands: &dyn Operands,
        span: Span,
    ) -> Result<Term, Undefined> {
        let count = expression.free_metavariables().len();
        let values = (0..count).map(|index| operands.get(index).map(Cow::into_owned));
        let value = (self.denote)(self, expression, &values.collect::<Result<Vec<_>, _>>()?)?;
        Ok(match (self.domain.as_number(&value), value.as_truth()) {
            (Some(n), _) => D::term(n, span),
            (_, Some(truth)) => Term::Bool(truth, span),
            _ => value,
        })
    }

    /// Whether `command` assigns none of the free variables of `term`. A declared form may assign
    /// any variable that is one of its operands.
    fn keeps(&self, command: &Term, term: &Term) -> bool {
        let free = self.signature.binders.free_variables(term);
        let targets = command.subterms().flat_map(|part| match part.view() {
            Some((op, args)) if op.is_declared() => args,
            Some((op, args)) => op.operator().target.map_or(&[][..], |index| &args[index..=index]),
            None => &[],
        });
        !targets.flat_map(Term::components).filter_map(Term::as_var).any(|x| free.contains(&x))
    }

    /// Whether two terms are equal up to the names of their bound variables.
    #[inline]
    pub fn are_equal(&self, a: &Term, b: &Term) -> Result<bool, D::Refusal> {
        if self.domain.equal(a, b)? {
            return Ok(true);
        } else if !self.signature.renames {
            return Ok(false);
        }
        match self.signature.binders.canonical_pair(a, b) {
            Some([a, b]) => self.domain.equal(&a, &b),
            None => Ok(false),
        }
    }

    /// Adds `work` to the count of work done.
    #[inline]
    pub fn charge(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }

    #[inline(always)]
    fn number(&self, operands: &impl Operands, index: usize) -> Result<D::Number, Undefined> {
        self.domain.as_number(&*operands.get(index)?).ok_or(Undefined::WrongKind)
    }

    #[inline]
    pub fn compare(
        &self,
        comparison: Comparison,
        operands: &impl Operands,
    ) -> Result<bool, Undefined> {
        let holds = match comparison {
            Comparison::Equal | Comparison::Unequal => self
                .are_equal(&*operands.get(0)?, &*operands.get(1)?)
                .map(|are_equal| are_equal == (comparison == Comparison::Equal)),
            _ => self.domain.compare(
                comparison,
                &self.number(operands, 0)?,
                &self.number(operands, 1)?,
            ),
        };
        holds.map_err(Into::into)
    }

    #[inline]
    pub fn arithmetic(
        &self,
        operation: Arithmetic,
        n: &D::Number,
        m: &D::Number,
    ) -> Result<D::Number, Undefined> {
        let longer = D::words(n).max(D::words(m));
        if longer > 0 {
            let shorter = D::words(n).min(D::words(m));
            let is_linear = matches!(operation, Arithmetic::Add | Arithmetic::Subtract);
            self.charge(longer * if is_linear { 1 } else { 1 + shorter.isqrt() });
        }
        self.domain.arithmetic(operation, n, m)
    }

    #[inline]
    fn on_store(
        &self,
        operation: StoreOperation,
        operands: &impl Operands,
        span: Span,
    ) -> Result<Term, Undefined> {
        let first = operands.get(0)?;
        let store = D::as_store(&first).ok_or(Undefined::WrongKind)?;

        Ok(match operation {
            StoreOperation::Read => {
                D::term(self.domain.read(store, variable(operands, 1)?, self.unset)?, span)
            }
            StoreOperation::Write => {
                D::set(store, variable(operands, 1)?, Some(self.number(operands, 2)?))
            }
            StoreOperation::Restore => {
                let x = variable(operands, 1)?;
                let outer = operands.get(2)?;
                D::set(store, x, D::get(D::as_store(&outer).ok_or(Undefined::WrongKind)?, x))
            }
            StoreOperation::Has(membership) => {
                Term::Bool(membership.holds(D::get(store, variable(operands, 1)?).is_some()), span)
            }
            StoreOperation::Output => self.domain.print(store, self.number(operands, 1)?)?,
            StoreOperation::Next => D::term(D::input(store)?.0, span),
            StoreOperation::Rest => D::input(store)?.1,
        })
    }

    #[inline(never)]
    fn formula(
        &self,
        formula: &Formula,
        operands: &dyn Operands,
        span: Span,
    ) -> Result<Term, Undefined> {
        let holds =
            |part| self.formula(part, operands, span)?.as_truth().ok_or(Undefined::WrongKind);
        Ok(match formula {
            Formula::Operand(index) => operands.get(*index)?.into_owned(),
            Formula::Apply(operation, parts) => {
                let values = parts.iter().map(|part| self.formula(part, operands, span));
                self.apply(operation, &values.collect::<Result<Vec<_>, _>>()?.as_slice(), span)?
            }
            Formula::Not(part) => Term::Bool(!holds(part)?, span),
            Formula::And(parts) => Term::Bool(holds(&parts[0])? && holds(&parts[1])?, span),
            Formula::Or(parts) => Term::Bool(holds(&parts[0])? || holds(&parts[1])?, span),
        })
    }

    /// `term` with the names that it binds at argument `place` renamed to `names`. It is unchanged
    /// if it cannot be renamed so.
    #[inline(never)]
    fn with_declared_names(&self, term: &Term, place: usize, names: &Term) -> Term {
        let binders = &self.signature.binders;
        if !binders.binds(term) || place >= term.args().len() {
            return term.clone();
        }
        binders.with_declared_names(term, place, names).unwrap_or_else(|| term.clone())
    }
}

#[inline(always)]
fn variable(operands: &impl Operands, index: usize) -> Result<Name, Undefined> {
    operands.get(index)?.as_var().ok_or(Undefined::WrongKind)
}
