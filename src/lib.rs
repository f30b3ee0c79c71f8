mod cli;
mod denotation;
mod engine;
mod files;
mod hoare;
mod model;
mod practice;
mod render;
mod rules;
mod syntax;
mod tui;

#[doc(hidden)]
pub use cli::main as command_line;
