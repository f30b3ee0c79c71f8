//! The objects of semantics: integers, terms, stores, configurations and derivations.

mod derivation;
mod diagnostic;
mod int;
mod judgement;
pub mod limits;
mod name;
mod op;
mod store;
mod substitution;
mod term;

pub use derivation::{Above, Derivation, Hole, Path, Premise, Schema, Standing};
pub use diagnostic::{Diagnostic, Source, Span, file_name, is_unprintable, plural, printable};
pub use int::{Int, Undefined};
pub use judgement::{Arrow, Configuration, Judgement, Notation, Order, Relation, Side};
pub use limits::Limit;
pub use name::Name;
pub use op::Op;
pub use store::{Store, Unset};
pub use substitution::{canonical, free_variables, rename, substitute, variables};
pub use term::{Args, Node, Term};

/// Runs one level of a recursion whose depth the user's input decides, on a stack that grows.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}

/// Folds one more word into a hash.
#[inline]
fn mix(hash: u32, word: u32) -> u32 {
    (hash.rotate_left(5) ^ word).wrapping_mul(0x9e37_79b1)
}
