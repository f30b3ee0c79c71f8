//! A search's domain, as the operations of a declared notation use it.

use super::Matching;
use super::goals::{Record, Search};
use crate::engine::unknowns::{Inquiry, Known, Means, Value};
use crate::model::{Arithmetic, Comparison, Configuration, Limit, Relation, Span, Term, Undefined};
use std::rc::Rc;

fn numbers<D: Matching>(domain: &D, n: &Term, m: &Term) -> Result<[D::Number; 2], Undefined> {
    domain.as_number(n).zip(domain.as_number(m)).map(Into::into).ok_or(Undefined::WrongKind)
}

impl<D: Matching> Means for D {
    fn computed(&self, operation: Arithmetic, n: &Term, m: &Term) -> Result<Term, Undefined> {
        let [n, m] = numbers(self, n, m)?;
        Ok(D::term(self.arithmetic(operation, &n, &m)?, Span::NONE))
    }

    fn holds(&self, comparison: Comparison, n: &Term, m: &Term) -> Result<bool, Undefined> {
        let [n, m] = numbers(self, n, m)?;
        self.compare(comparison, &n, &m).map_err(Into::into)
    }

    fn are_equal(&self, a: &Term, b: &Term) -> Result<bool, Undefined> {
        self.equal(a, b).map_err(Into::into)
    }

    fn revealed(&self, term: &Term) -> Result<Term, Undefined> {
        self.exact(term).map_err(Into::into)
    }

    fn call<'r>(
        &'r self,
        inquiry: &Rc<Inquiry<'r>>,
        known: &Known,
        function: Relation,
        goal: &Configuration,
    ) -> Result<Value, Limit> {
        Search::sharing(inquiry.rules, Record::Nothing, self, Some(inquiry.clone()))
            .value(known, function, goal)
    }
}
