//! LaTeX: a trace, or trees in bussproofs, ebproof, mathpartir, proof.sty or fractions.

mod commands;
mod flow;
mod reader;
mod tokens;
mod trees;

use super::lines::Lines;
use super::names::Names;
use crate::model::{Diagnostic, Source};
use std::sync::Arc;

/// Whether it has a command that a λ written as a backslash would hardly be taken for.
pub fn is_latex(text: &str) -> bool {
    text.split('\\').skip(1).any(|rest| {
        let (name, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
        name.len() > 1
            && !after.starts_with('.')
            && (after.starts_with(['{', '[', '*']) || commands::symbols(name).next().is_some())
    })
}

pub fn transcribed(answer: &Arc<Source>, names: &Names) -> Result<Lines, Diagnostic> {
    let tokens = tokens::read(answer, names.rules.notation)?;
    Ok(reader::Reader::new(answer, names).document(tokens)?.outlines(names))
}
