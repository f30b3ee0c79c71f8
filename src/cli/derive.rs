//! `premise derive`

use super::progress::Progress;
use super::status::leave;
use super::{Console, Status, args::Derive};
use crate::engine;
use crate::files::Loaded;
use crate::model::limits;
use crate::render::{Report, Subject, Target};

pub fn derive(args: &Derive, console: &mut Console) -> anyhow::Result<Status> {
    let target = console.target(Subject::Derivations, "derive")?;
    let loaded = console.load(&args.input)?;
    derived(&loaded, args.judgement.as_deref(), &target, console)
}

pub fn derived(
    loaded: &Loaded,
    judgement: Option<&str>,
    target: &Target,
    console: &Console,
) -> anyhow::Result<Status> {
    let goal = loaded.posed.goal_named(&loaded.rules, judgement)?;
    let most = console.most(if loaded.rules.may_guess(goal) {
        limits::GUESSING_NODES
    } else {
        limits::DERIVATION_NODES
    });
    let derived =
        Progress::during("deriving", "", |_| engine::derive_goal(&loaded.rules, goal, most));
    console.show(Report::Derivation(&derived), target, loaded)?;
    let status = Status::from(&derived.outcome);
    leave(derived);
    Ok(status)
}
