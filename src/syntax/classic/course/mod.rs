//! Programs as courses write them.
//!
//! A text is respelled if grammar.pest cannot read it as it stands, or would take a course's word
//! or sign for something else. Each spelling of some course is then written over with the grammar's
//! own, or with spaces. Every offset stays, so names and messages still come from what the user
//! wrote.

mod assertions;
mod breaks;
mod foreign;
mod header;
mod items;
mod lets;
mod names;
mod script;
mod signs;
mod words;

pub use foreign::is_foreign;
pub use items::{Item, Items, Parting};
pub use script::{Mark, Script};
pub use signs::with_arrows_assigning;
pub use words::is_course_word;
