//! `premise run`

use super::progress::Progress;
use super::status::leave;
use super::{Console, Status, args};
use crate::engine::{self, Run};
use crate::files::Loaded;
use crate::model::limits;
use crate::render::{Report, Subject, Target};
use anyhow::Result;

pub fn run(args: &args::Run, console: &mut Console) -> Result<Status> {
    let target = console.target(Subject::Answer, "run")?;
    if args.each_line {
        return each_line(&args.input, &target, console);
    }
    let loaded = console.load(&args.input)?;
    let run = to_end(&loaded, console.most(limits::RUN_STEPS))?;
    console.show(Report::Run(&run), &target, &loaded)?;
    leave(loaded);
    Ok(Status::from(&run.outcome))
}

fn each_line(input: &args::Input, target: &Target, console: &mut Console) -> Result<Status> {
    let (lines, all): (Vec<_>, Vec<_>) = console.required(input)?.load_each()?.into_iter().unzip();
    // The terms share their rules and definitions, and so some of their warnings.
    let mut seen = rustc_hash::FxHashSet::default();
    let warnings = all.iter().flat_map(|own| &own.warnings);
    warnings.filter(|own| seen.insert(own.to_string())).for_each(|own| console.report(own));
    console.inputs.extend(all[0].inputs.iter().cloned());
    let runs = all.iter().map(|own| to_end(own, console.most(limits::RUN_STEPS)));
    let runs = runs.collect::<Result<Vec<_>>>()?;
    let results = Vec::from_iter(
        lines.into_iter().zip(&all).zip(&runs).map(|((line, own), run)| (line, &*own.rules, run)),
    );
    console.show(Report::Runs(&results), target, &all[0])?;
    Ok(runs.iter().map(|run| Status::from(&run.outcome)).max().unwrap_or(Status::Good))
}

pub fn to_end(loaded: &Loaded, most: Option<u64>) -> Result<Run> {
    loaded.require_steps()?;
    Ok(Progress::during("running", "steps", |progress| {
        engine::run(&loaded.rules, &loaded.start, most, progress)
    }))
}
