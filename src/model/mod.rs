//! This module defines the objects of semantics: integers, terms, stores, configurations,
//! judgements and derivations.

mod alphabet;
mod binders;
mod canonical;
mod configuration;
pub mod constructs;
mod derivation;
mod diagnostic;
mod domain;
mod errors;
mod family;
mod int;
mod interner;
mod judgement;
mod laws;
pub mod limits;
mod list;
mod literals;
mod metalanguage;
mod name;
mod notation;
mod op;
mod operator;
mod reason;
mod rebuilding;
mod register;
mod route;
mod row;
mod scopes;
mod sort;
mod store;
mod style;
mod term;
mod trie;
mod unzipping;

pub use binders::{Binder, Binders, substituted, variables};
pub use configuration::{Configuration, Side, program_and_store};
pub use derivation::{AboveBar, Derivation, Moments, Premise, ProofStatus, Schema};
pub use diagnostic::{
    Diagnostic, DiagnosticLine, Severity, Source, Span, file_name, is_unprintable, plural,
    printable, thousands,
};
pub use domain::{Concrete, Domain};
pub use errors::Errors;
pub use family::{
    Family, Index, IndexRange, Item, Letter, OVERBAR, raised, with_plain_index,
    with_underscored_indices, without_index,
};
pub use int::{Arithmetic, Comparison, Int, Undefined};
pub use judgement::{Closure, Half, Judgement, JudgementItem, JudgementLayout, Relation, SidePart};
pub use laws::{Law, Laws, Unit};
pub use limits::Limit;
pub use list::key_order;
pub use literals::LiteralSort;
pub use metalanguage::{CallHead, Valuation};
pub use name::{Name, NameKind};
pub use notation::{Arrow, DeclaredTokens, Notation, Order, Typesetting};
pub use op::Op;
pub use operator::{
    Fixity, FormIdentity, Level, ListGrowth, ListSpelling, Opening, Operand, OperandEnd, Operator,
    Purpose, Statements, TemplateSymbol, starts_like_loop,
};
pub use reason::{Advice, Reason};
pub use rebuilding::try_args;
pub use register::{Register, Registers};
pub use route::{Hole, Path, Route, RouteStep};
pub use row::Row;
pub use scopes::StandardForm;
pub use sort::{Sort, SortSet, Unknown, lettered};
pub use store::{Store, Unset};
pub use style::{Lambda, ProgramDefinitions, ProgramStyle};
pub use term::{Args, Term, TermNode};
pub use unzipping::ListedNames;

/// Runs one level of a recursion whose depth the user's input decides, on a stack that grows.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    with_stack(256 << 10, 8 << 20, level)
}

#[cfg(not(target_family = "wasm"))]
pub use stacker::maybe_grow as with_stack;

/// A browser's stack cannot grow. When it is full the page starts the engine again.
#[cfg(target_family = "wasm")]
#[inline(always)]
pub fn with_stack<R>(_needed: usize, _fresh: usize, work: impl FnOnce() -> R) -> R {
    work()
}

/// Folds one more word into a hash.
#[inline]
fn mix(hash: u32, word: u32) -> u32 {
    (hash.rotate_left(5) ^ word).wrapping_mul(0x9e37_79b1)
}
