//! `premise ast` draws the abstract syntax tree of a program.

use super::{Console, ExitReason, args::InputArgs};
use crate::engine::call_is_no_program;
use crate::render::{Report, ReportKind};

pub fn ast(input: &InputArgs, console: &mut Console) -> anyhow::Result<ExitReason> {
    let target = console.target(ReportKind::Syntax, "ast")?;
    let loaded = console.load(input)?;
    if loaded.posed.call.as_ref() == Some(&loaded.program.term) {
        return Err(call_is_no_program().into());
    }
    console.show(Report::Syntax(&loaded.program.syntax_tree()), &target, &loaded)?;
    Ok(ExitReason::Good)
}
