//! LaTeX: a trace, or trees in bussproofs, ebproof, mathpartir, proof.sty, semantic or fractions.

mod beside;
mod bussproofs;
mod commands;
mod conditionals;
mod declarations;
mod ebproof;
mod flow;
mod keys;
mod layout;
mod macros;
mod nested;
mod packages;
mod reader;
mod tokens;
mod trees;

use super::lines::Lines;
use super::names::Names;
use crate::model::{Diagnostic, Source};
use packages::Infer;
use reader::Reader;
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

/// An answer that loads no package for `\infer` is read with one order of its arguments, and with
/// the other if that leaves a bar with no judgement under it.
pub fn transcribed(answer: &Arc<Source>, names: &Names) -> Result<Lines, Diagnostic> {
    let tokens = tokens::read(answer, names.rules.notation)?;
    let [likely, other] = match answer.text.contains("mathpar") {
        true => [Infer::Mathpartir, Infer::ProofSty],
        false => [Infer::ProofSty, Infer::Mathpartir],
    };
    let mut reader = Reader::new(answer, names, likely);
    let mut figures = reader.document(tokens.clone());
    if let Err(error) = &figures
        && reader.is_guess_refuted
    {
        let error = error.clone();
        reader = Reader::new(answer, names, other);
        figures = reader.document(tokens);
        if reader.is_guess_refuted {
            return Err(error);
        }
    }
    figures?.outlines(answer, names)
}
