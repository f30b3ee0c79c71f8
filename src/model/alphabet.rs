//! Every head symbol so far: the classic ones, and then those that have been declared.
//!
//! Like names, operators are interned for good. So a term can be printed without its language.

use super::classic::{COUNT, OPERATORS, sign};
use super::{Fixity, Name, Op, Operator, Purpose, Symbol};
use rustc_hash::FxHashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

static DECLARED: boxcar::Vec<Operator> = boxcar::Vec::new();
static KNOWN: LazyLock<Mutex<FxHashMap<Identity, Op>>> = LazyLock::new(Mutex::default);

/// A constructor's name, or else the text of a language with the number of one of its heads.
type Identity = (Name, Option<usize>);

impl Op {
    /// The head with this number in the language that has this text. Loading a file again makes
    /// no new heads.
    pub fn declare(language: Name, number: usize, operator: impl FnOnce() -> Operator) -> Op {
        Op::interned((language, Some(number)), operator)
    }

    /// The head that is written `name(t1, …, tn)`.
    pub fn constructor(name: Name) -> Op {
        Op::interned((name, None), || {
            let template = [Symbol::Keyword(name.as_str()), sign("("), Symbol::Operands, sign(")")];
            Operator::new("a call", Fixity::Closed, Box::leak(template.into())).named(name.as_str())
        })
    }

    fn interned(identity: Identity, operator: impl FnOnce() -> Operator) -> Op {
        // The map is whole at every moment, so another thread's panic leaves it usable.
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(identity).or_insert_with(|| Op((COUNT + DECLARED.push(operator())) as u32))
    }

    #[inline]
    pub fn is_declared(self) -> bool {
        self.index() >= COUNT
    }

    /// The name that it was declared under. A classic head has none.
    pub fn declared_name(self) -> Option<&'static str> {
        self.is_declared().then(|| self.operator().name)
    }

    #[inline]
    pub fn operator(self) -> &'static Operator {
        OPERATORS.get(self.index()).unwrap_or_else(|| &DECLARED[self.index() - COUNT])
    }

    pub fn description(self) -> &'static str {
        self.operator().description
    }

    pub fn is_loop(self) -> bool {
        self.operator().purpose == Purpose::Loop
    }
}
