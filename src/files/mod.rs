//! Reads inputs, from files, bundled examples or text, and writes results.

pub mod examples;
mod finder;
mod load;
mod original;
mod question;
mod save;
mod text;

pub use load::Asked;
pub use load::{INPUT_NAME, LoadedProgram, ProgramOrigin, Request, RuleSet, STORE_NAME};
pub use original::OriginalFile;
pub use question::Marking;
pub use save::{
    ignore_broken_pipe, refuse_to_overwrite_edits, refuse_to_overwrite_inputs, save, save_privately,
};
pub use text::{read, shown};
