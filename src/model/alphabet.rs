//! Every head symbol so far: the classic ones, and then those that have been declared.
//!
//! Like names, operators are interned for good. So a term can be printed without its language.

use super::classic::{COUNT, OPERATORS, sign};
use super::{Fixity, Name, Op, Operator, Purpose, Symbol};
use rustc_hash::FxHashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

static DECLARED: boxcar::Vec<Operator> = boxcar::Vec::new();
static CONSTRUCTORS: LazyLock<Mutex<FxHashMap<Name, Op>>> = LazyLock::new(Mutex::default);

impl Op {
    /// A new head, unlike any other.
    pub fn declare(operator: Operator) -> Op {
        Op((COUNT + DECLARED.push(operator)) as u32)
    }

    /// The head that is written `name(t1, …, tn)`.
    pub fn constructor(name: Name) -> Op {
        // The map is whole at every moment, so another thread's panic leaves it usable.
        let mut constructors = CONSTRUCTORS.lock().unwrap_or_else(PoisonError::into_inner);
        *constructors.entry(name).or_insert_with(|| {
            let template = [Symbol::Keyword(name.as_str()), sign("("), Symbol::Operands, sign(")")];
            let operator = Operator::new("a call", Fixity::Closed, Box::leak(template.into()));
            Op::declare(operator.named(name.as_str()))
        })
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
