//! `premise equiv`

use super::{Console, Status, args::Equiv, prove::solving};
use crate::files::Origin;
use crate::hoare::{Equivalence, equivalence};
use crate::model::Diagnostic;
use crate::render::{Report, Subject};

pub fn equiv(args: &Equiv, console: &mut Console) -> anyhow::Result<Status> {
    let target = console.target(Subject::Answer, "equiv")?;
    let Ok([first, second]) = <[Origin; 2]>::try_from(args.origins.0.clone()) else {
        return Err(Diagnostic::new("equiv compares two commands")
            .hint("name two files, or write -e 'x := 1; skip' -e 'x := 1'")
            .into());
    };
    let (first, second) =
        (console.open(&console.request_for(first))?, console.open(&console.request_for(second))?);
    first.require_meaning("equiv")?;
    second.require_meaning("equiv")?;
    let found =
        solving(&args.solving, |solver| equivalence([&first.program, &second.program], solver))??;
    console.show(Report::Equivalence(&found), &target, &first)?;
    Ok(match found {
        Equivalence::Equivalent(_) => Status::Good,
        Equivalence::Different { .. } => Status::Bad,
        Equivalence::Unknown(_) => Status::Unknown,
    })
}
