//! `premise derive` prints the derivation of a goal.

use super::progress::Spinner;
use super::status::leak;
use super::{Console, ExitReason, args::DeriveArgs};
use crate::engine;
use crate::files::LoadedProgram;
use crate::model::{Judgement, limits};
use crate::render::{Report, ReportKind, Target};

pub fn derive(args: &DeriveArgs, console: &mut Console) -> anyhow::Result<ExitReason> {
    let target = console.target(ReportKind::Derivations, "derive")?;
    let loaded = console.load(&args.input)?;
    if args.all {
        let goal = loaded.posed.goal_named(&loaded.rules, args.judgement.as_deref())?;
        let most = most_applications(&loaded, goal, console);
        let all =
            Spinner::during("deriving", "", |_| engine::derive_all(&loaded.rules, goal, most));
        // If there is no result, the derivation that came closest says why.
        if !all.conclusions.is_empty() {
            console.show(Report::Results(&all), &target, &loaded)?;
            return Ok(if all.limit.is_some() { ExitReason::Unknown } else { ExitReason::Good });
        }
    }
    print_derivation(&loaded, args.judgement.as_deref(), &target, console)
}

/// Derives the goal of the `loaded` program in the named or the default `judgement`, and prints it.
pub fn print_derivation(
    loaded: &LoadedProgram,
    judgement: Option<&str>,
    target: &Target,
    console: &Console,
) -> anyhow::Result<ExitReason> {
    let goal = loaded.posed.goal_named(&loaded.rules, judgement)?;
    let most = most_applications(loaded, goal, console);
    let derived =
        Spinner::during("deriving", "", |_| engine::derive_goal(&loaded.rules, goal, most));
    console.show(Report::Derivation(&derived), target, loaded)?;
    let status = ExitReason::from(&derived.outcome);
    leak(derived);
    Ok(status)
}

fn most_applications(loaded: &LoadedProgram, goal: &Judgement, console: &Console) -> Option<u64> {
    let may_guess = loaded.rules.may_guess(goal);
    console.most(if may_guess { limits::GUESSING_NODES } else { limits::DERIVATION_NODES })
}
