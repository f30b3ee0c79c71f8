//! Programs as courses write them.
//!
//! A text that grammar.pest reads as it stands keeps that meaning. Any other is respelled: each
//! spelling of some course is written over with the grammar's own, or with spaces. Every offset
//! stays, so names and messages still come from what the user wrote.

mod assertions;
mod breaks;
mod foreign;
mod header;
mod items;
mod lets;
mod names;
mod script;
mod words;

pub use foreign::is_foreign;
pub use items::{Item, Items, Parting};
pub use script::{Mark, Script};
