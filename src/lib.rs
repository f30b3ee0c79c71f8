//! The semantics of small languages, with the proof tree of every step.
//!
//! This is the library behind the `premise` command. Load a [`Language`], parse a program into a
//! [`Configuration`], and then take steps, run it, or derive its result.
//!
//! ```
//! use premise::{Language, Outcome};
//!
//! let arith = Language::builtin("arith")?;
//! let start = arith.parse("(foo + 2) * (bar + 1)", "foo = 4, bar = 3")?;
//!
//! let (next, tree) = start.successors()?.remove(0);
//! assert_eq!(next.term().as_deref(), Some("(4 + 2) * (bar + 1)"));
//! assert_eq!(tree.rules(), ["LMUL", "LADD", "VAR"]);
//! println!("{}", tree.render(80));
//!
//! let run = start.run(Some(1_000))?;
//! assert_eq!((run.outcome, run.steps), (Outcome::Final, 5));
//! assert_eq!(run.end.term().as_deref(), Some("24"));
//!
//! let derived = start.derive(Some(1_000))?;
//! assert_eq!(derived.tree.rules()[0], "MUL");
//! # Ok::<(), premise::Diagnostic>(())
//! ```

// Much of the core has no caller but the commands. The usual build still finds what has none.
#![cfg_attr(not(feature = "terminal"), allow(dead_code, unused_imports))]

// In layers: a module imports only from those before it.
mod system;

mod model;

mod syntax;

mod validity;

mod rules;

mod denotation;

mod engine;

mod agreement;

mod hoare;

mod practice;

mod induction;

mod render;

mod files;

mod session;

// Only the browser calls it, but every build compiles it.
#[cfg_attr(not(feature = "playground"), allow(dead_code))]
mod playground;

#[cfg(feature = "terminal")]
mod tui;

#[cfg(feature = "terminal")]
mod cli;

mod facade;

#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;

#[cfg(test)]
mod tests;

pub use facade::{Configuration, Derivation, Derived, Language, Outcome, Run};
pub use model::Diagnostic;

/// The binary's entry point, which is no part of the library's interface.
#[cfg(feature = "terminal")]
#[doc(hidden)]
pub use cli::main as command_line;
