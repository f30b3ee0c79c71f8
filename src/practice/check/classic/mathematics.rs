//! The mathematics in the side conditions of classic rules, and the ways in which it is written.

use crate::denotation::boolean;
use crate::model::{Diagnostic, Name, Op, Store, Term, Unset, deep};
use crate::practice::read::legend::Legend;
use crate::syntax::plain_name;
use rustc_hash::FxHashMap;

/// Brings side conditions to one spelling, with the names of an answer expanded.
pub struct Normaliser<'a> {
    pub legend: &'a Legend<'a>,
    /// The stores that were written out, by the names that stand in for them.
    pub literals: FxHashMap<String, Store>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Store,
    /// A piece of program, where `s` is a variable even if a store has that name.
    Syntax,
    Value,
}

impl Normaliser<'_> {
    pub fn condition(&self, condition: &Term) -> Result<Term, Diagnostic> {
        Ok(self.legend.binders().canonical(&self.term(condition, Place::Value)?))
    }

    fn term(&self, term: &Term, place: Place) -> Result<Term, Diagnostic> {
        let Some((op, args)) = term.view() else {
            return match term {
                Term::Meta(name, _) => self.name(name.as_str(), place),
                Term::Var(x, _) => Ok(variable(x.as_str())),
                leaf => Ok(leaf.clone()),
            };
        };
        // The grammar reads `next(σ)` as an application.
        let (op, args) = match (op, args) {
            (Op::APP, [Term::Meta(name, _), store @ ..]) if place == Place::Value => {
                let function = [("next", Op::NEXT), ("rest", Op::REST)]
                    .into_iter()
                    .find(|own| own.0 == name.as_str());
                function.map_or((op, args), |(_, op)| (op, store))
            }
            _ => (op, args),
        };
        let normal = |(index, arg)| deep(|| self.term(arg, place.of_argument(op, index)));
        let args: Vec<_> = args.iter().enumerate().map(normal).collect::<Result<_, _>>()?;
        Ok(match (op, args.first().and_then(Term::as_int)) {
            // `-5` is a number, however it came about.
            (Op::NEG, Some(n)) => n.negated().map_or_else(|_| term.clone(), Term::int),
            (Op::TIMES, _) => Term::node(Op::MUL, args),
            (Op::LOOKUP, _) => Term::node(Op::APP, args),
            _ => Term::node(op, args),
        })
    }

    fn name(&self, name: &str, place: Place) -> Result<Term, Diagnostic> {
        let store = match self.literals.get(name) {
            Some(store) => Some(store.clone()),
            None if place == Place::Store || self.legend.defines(name) => {
                self.legend.named_store(name)?
            }
            None => None,
        };
        if let Some(store) = store.filter(|_| place != Place::Syntax) {
            return Ok(Term::Store(store));
        }
        match self.legend.value(name)?.filter(|value| value.as_store().is_none()) {
            Some(value) => self.term(&value, place),
            None => Ok(variable(name)),
        }
    }
}

impl Place {
    fn of_argument(self, op: Op, index: usize) -> Place {
        match (op, index) {
            _ if self == Place::Syntax => self,
            (Op::APP | Op::LOOKUP | Op::UPDATE | Op::NEXT | Op::REST, 0) | (Op::MEANING, 2) => {
                Place::Store
            }
            (Op::UPDATE | Op::APP | Op::MEANING, 1) | (Op::SUBST, _) => Place::Syntax,
            _ => Place::Value,
        }
    }
}

fn variable(name: &str) -> Term {
    Term::var(Name::new(&plain_name(name)))
}

/// The note `x renamed to y`, if `text` is one.
pub fn renaming(text: &str) -> Option<Term> {
    let [old, "renamed", "to", new] = text.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    Some(Term::node(Op::RENAMED, [old, new].map(|name| Term::var(Name::new(name)))))
}

/// An equation may be turned round, and `true = (1 < 2)` is `1 < 2`.
pub fn ways_to_say(condition: Term) -> Vec<Term> {
    let Some((Op::EQ, [left, right])) = condition.view() else { return vec![condition] };
    let plain = match (left, right) {
        (Term::Bool(true, _), test) | (test, Term::Bool(true, _)) => Some(test.clone()),
        (Term::Bool(false, _), test) | (test, Term::Bool(false, _)) => {
            Some(Term::node(Op::NOT, [test.clone()]))
        }
        _ => None,
    };
    let turned = Term::node(Op::EQ, [right.clone(), left.clone()]);
    plain.into_iter().chain([turned, condition.clone()]).collect()
}

/// Whether a normal condition compares numbers and what stores hold, and does so rightly.
pub fn is_true(condition: &Term, unset: Unset) -> bool {
    let condition = looked_up(condition, unset);
    let holds = |test: &Term| boolean(test, &Store::default(), Unset::Stuck) == Ok(true);
    ways_to_say(condition).iter().any(holds)
}

/// With its value for each `σ(x)` that has one.
fn looked_up(term: &Term, unset: Unset) -> Term {
    match term.view() {
        Some((Op::APP, [Term::Store(store), Term::Var(x, _)])) => {
            store.read(*x, unset).map_or(term.clone(), Term::int)
        }
        _ => term.map_args(|_, arg| deep(|| looked_up(arg, unset))),
    }
}
