//! `premise derive`

use super::progress::Progress;
use super::{Console, Status, args::Input};
use crate::engine;
use crate::model::{Relation, limits};
use crate::render::{Report, Subject};

pub fn derive(input: &Input, console: &mut Console) -> anyhow::Result<Status> {
    let target = console.target(Subject::Derivations, "derive")?;
    let loaded = console.load(input)?;
    loaded.rules.require(Relation::BIG_STEP)?;
    let most = console.most(limits::DERIVATION_NODES);
    let derived = Progress::during("deriving", "", |_| {
        engine::derive(&loaded.rules, Relation::BIG_STEP, &loaded.start, most)
    });
    console.show(Report::Derivation(&derived), &target, &loaded)?;
    let status = Status::from(&derived.outcome);
    // The process is about to end, and freeing millions of nodes one by one would only delay it.
    std::mem::forget(derived);
    Ok(status)
}
