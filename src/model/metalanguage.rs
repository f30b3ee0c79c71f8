//! The metalanguage is what the right side of a semantic equation is written in: a λ-calculus over
//! numbers, stores and phrases. This module takes its terms apart, and substitutes in them.
//!
//! ```text
//! C⟦c⟧σ          APPLIED(MEANING(C, c), σ)
//! λσ. σ(x)       LAMBDA(σ, LOOKUP(σ, x))
//! max(n, m)      CALL(max, n, m)
//! ```
//!
//! Its variables are metavariables, so they are never confused with those of a program.

use super::{Comparison, Name, Op, Path, Purpose, Span, Term, deep};

/// What tells the calls of one function from those of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CallHead {
    /// `C⟦c⟧`
    Bracketed(Name),
    /// `max(n, m)`, or a name alone.
    Listed(Name),
    /// A form of the declared grammar.
    Form(Op),
}

/// The comparisons of the metalanguage, which are written as those of While are.
const TESTS: [(Op, Comparison); 6] = [
    (Op::IS_EQUAL, Comparison::Equal),
    (Op::IS_UNEQUAL, Comparison::Unequal),
    (Op::IS_LESS, Comparison::Less),
    (Op::IS_AT_MOST, Comparison::AtMost),
    (Op::IS_GREATER, Comparison::Greater),
    (Op::IS_AT_LEAST, Comparison::AtLeast),
];

/// The values of some metavariables. A later entry hides an earlier one.
pub type Valuation = Vec<(Name, Term)>;

impl Op {
    /// The head of the metalanguage that makes this comparison.
    pub fn test_of(comparison: Comparison) -> Op {
        TESTS.iter().find(|(_, other)| *other == comparison).expect("each comparison has a test").0
    }

    /// What this head of the metalanguage compares.
    pub fn test(self) -> Option<Comparison> {
        TESTS.iter().find(|(op, _)| *op == self).map(|(_, comparison)| *comparison)
    }
}

impl CallHead {
    pub fn call(self, args: impl IntoIterator<Item = Term>) -> Term {
        let named = |name| std::iter::once(Term::Label(name));
        match self {
            CallHead::Bracketed(name) => Term::node(Op::MEANING, named(name).chain(args)),
            CallHead::Listed(name) => Term::node(Op::CALL, named(name).chain(args)),
            CallHead::Form(op) => Term::node(op, args),
        }
    }
}

impl Term {
    /// The head that this term has if it is a call, and the arguments that the head holds.
    pub fn as_call(&self) -> Option<(CallHead, &[Term])> {
        Some(match self.view()? {
            (Op::MEANING, [Term::Label(name), args @ ..]) => (CallHead::Bracketed(*name), args),
            (Op::CALL, [Term::Label(name), args @ ..]) => (CallHead::Listed(*name), args),
            (op, args) => (CallHead::Form(op), args),
        })
    }

    /// The function and the argument, if this is `f x` or `f(x)`.
    pub fn as_application(&self) -> Option<[&Term; 2]> {
        match self.view()? {
            (Op::APPLIED | Op::LOOKUP, [function, argument]) => Some([function, argument]),
            _ => None,
        }
    }

    /// The `f` of `f x y`, and its arguments in order.
    pub fn spine(&self) -> (&Term, Vec<&Term>) {
        let mut head = self;
        let mut arguments = Vec::new();
        while let Some([function, argument]) = head.as_application() {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    pub fn applied_to(self, arguments: impl IntoIterator<Item = Term>) -> Term {
        let apply = |function, argument| Term::node(Op::APPLIED, [function, argument]);
        arguments.into_iter().fold(self, apply)
    }

    /// Where the last argument of this call that is a store, a map or an empty list is.
    pub fn store_place(&self) -> Option<Path> {
        let is_store = |arg: &Term| arg.is_store() || arg.purpose() == Purpose::EmptyList;
        let mut place = Path::new();
        let mut term = self;
        loop {
            if let Some(index @ 1..) = term.args().iter().rposition(is_store) {
                place.push(index as u8);
                return Some(place);
            }
            term = term.as_application()?[0];
            place.push(0);
        }
    }

    /// The variables of this store or map, with their values.
    pub fn variables_with_values(&self) -> Valuation {
        match self.as_store() {
            Some(store) => {
                store.entries().into_iter().map(|(x, n)| (x, Term::int(n.clone()))).collect()
            }
            None => {
                let entry = |item: &Term| Some((item.key().as_var()?, item.args().last()?.clone()));
                self.items().into_iter().filter_map(entry).collect()
            }
        }
    }

    pub fn as_meta(&self) -> Option<Name> {
        if let Term::Meta(name, _) = self { Some(*name) } else { None }
    }

    /// The metavariables that no `λ` or `let` of this term binds, each once.
    pub fn free_metavariables(&self) -> Vec<Name> {
        let mut free = Vec::from_iter(self.as_meta());
        for (index, arg) in self.args().iter().enumerate() {
            let bound = self.bound_at(index);
            for name in deep(|| arg.free_metavariables()) {
                if !bound.contains(&name) && !free.contains(&name) {
                    free.push(name);
                }
            }
        }
        free
    }

    /// This term with `values` in the place of its free metavariables. No binder of this term may
    /// be free in a value, which is so whenever the values are closed.
    pub fn instantiated(&self, values: &[(Name, Term)]) -> Term {
        if let Some(name) = self.as_meta() {
            let value = values.iter().rfind(|(other, _)| *other == name);
            return value.map_or(self, |(_, value)| value).clone();
        }
        self.map_args(|index, arg| {
            let bound = self.bound_at(index);
            if bound.is_empty() {
                return arg.instantiated(values);
            }
            let unhidden = values.iter().filter(|(name, _)| !bound.contains(name));
            arg.instantiated(&Vec::from_iter(unhidden.cloned()))
        })
    }

    /// This term with a prime on each name of a `λ` or a `let` that `is_taken`.
    pub fn with_binders_apart(&self, is_taken: &impl Fn(Name) -> bool) -> Term {
        let term = self.map_args(|_, arg| arg.with_binders_apart(is_taken));
        let is_unused = |name| {
            !is_taken(name) && term.metavariables().all(|other| other.as_meta() != Some(name))
        };
        let clashes = term.bound_at(0).into_iter().filter(|name| is_taken(*name));
        let renaming = Vec::from_iter(
            clashes.map(|name| (name, Term::Meta(name.primed(is_unused), Span::NONE))),
        );
        if renaming.is_empty() {
            return term;
        }
        term.map_args(|index, arg| {
            if term.bound_at(index).is_empty() { arg.clone() } else { arg.instantiated(&renaming) }
        })
    }

    /// The names that this node binds in its argument `index`, or declares there.
    pub fn bound_at(&self, index: usize) -> Vec<Name> {
        match (self.view(), index) {
            (Some((Op::LAMBDA, [pattern, _])), _) | (Some((Op::LET_IN, [pattern, ..])), 0 | 2) => {
                pattern.metavariables().filter_map(Term::as_meta).collect()
            }
            _ => Vec::new(),
        }
    }
}
