//! `premise run`

use super::progress::Progress;
use super::{Console, Status, args::Input};
use crate::engine::{self, Run};
use crate::files::Loaded;
use crate::model::limits;
use crate::render::{Report, Subject};
use anyhow::Result;

pub fn run(input: &Input, console: &mut Console) -> Result<Status> {
    let target = console.target(Subject::Answer, "run")?;
    let loaded = console.load(input)?;
    let run = to_end(&loaded, console.most(limits::RUN_STEPS))?;
    console.show(Report::Run(&run), &target, &loaded)?;
    Ok(Status::from(&run.outcome))
}

pub fn to_end(loaded: &Loaded, most: Option<u64>) -> Result<Run> {
    loaded.require_steps()?;
    Ok(Progress::during("running", "steps", |progress| {
        engine::run(&loaded.rules, &loaded.start, most, progress)
    }))
}
