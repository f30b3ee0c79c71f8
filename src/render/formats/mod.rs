//! The output formats, one file or folder for each. To add one, implement `Page`, list it in
//! `format.rs`, and open it in `target.rs`. JSON and Graphviz are written from the data instead.

pub mod dot;
pub mod format;
pub mod front;
pub mod html;
pub mod json;
pub mod latex;
mod markdown;
pub mod pdf;
pub mod plain;
mod scripts;
mod svg;
pub mod target;
mod tee;
mod typst;
mod xml;
