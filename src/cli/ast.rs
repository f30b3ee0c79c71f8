//! `premise ast`

use super::{Console, Status, args::Input};
use crate::render::{Report, Subject};

pub fn ast(input: &Input, console: &mut Console) -> anyhow::Result<Status> {
    let target = console.target(Subject::Syntax, "ast")?;
    let loaded = console.load(input)?;
    console.show(Report::Syntax(&loaded.program.syntax_tree()), &target, &loaded)?;
    Ok(Status::Good)
}
