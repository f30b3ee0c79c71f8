//! `premise trace`

use super::{
    Console, Status,
    args::{Steps, Trace},
    run::to_end,
};
use crate::engine::Excerpt;
use crate::files::Loaded;
use crate::model::{Diagnostic, limits, plural};
use crate::render::{Detail, Report, Subject, Target};
use anyhow::Result;

pub fn trace(args: &Trace, console: &mut Console) -> Result<Status> {
    let target = console.target(Subject::Derivations, "trace")?;
    let loaded = console.load(&args.input)?;
    traced(args, &loaded, &target, console)
}

pub fn traced(args: &Trace, loaded: &Loaded, target: &Target, console: &Console) -> Result<Status> {
    let Steps { first, last } = args.steps.unwrap_or_default();
    // The limit is there to bound the output, and a range of steps does that already.
    let default = match last {
        None => limits::TRACE_STEPS.saturating_add(first),
        Some(last) => last.max(limits::RUN_STEPS),
    };
    let mut run = to_end(loaded, console.most(default))?;
    if first > run.steps {
        let message =
            format!("there is no step {first}: the run has {}", plural(run.steps, "step"));
        console.report(&Diagnostic::new(message).warning());
    }
    let steps = first..=last.unwrap_or(u64::MAX);
    let mut excerpt = Excerpt::new(&loaded.rules, &loaded.start, &mut run, steps);
    if console.most(default).is_some() {
        excerpt.bound();
    }
    console.show(
        Report::Trace(excerpt, if args.trees { Detail::Trees } else { Detail::Lines }),
        target,
        loaded,
    )?;
    Ok(Status::from(&run.outcome))
}
