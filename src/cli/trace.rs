//! `premise trace`

use super::{Console, Status, args::Trace, run::to_end};
use crate::engine::Excerpt;
use crate::model::{Diagnostic, limits, plural};
use crate::render::{Detail, Report, Subject};
use anyhow::Result;

pub fn trace(args: &Trace, console: &mut Console) -> Result<Status> {
    let target = console.target(Subject::Derivations, "trace")?;
    let loaded = console.load(&args.input)?;
    let steps = args.steps.clone().unwrap_or(0..=u64::MAX);
    // The limit is there to bound the output, and a range of steps does that already.
    let default = match *steps.end() {
        u64::MAX => limits::TRACE_STEPS.saturating_add(*steps.start()),
        end => end.max(limits::RUN_STEPS),
    };
    let mut run = to_end(&loaded, console.most(default))?;
    if *steps.start() > run.steps {
        let message = format!(
            "there is no step {}: the run has {}",
            steps.start(),
            plural(run.steps, "step")
        );
        console.report(&Diagnostic::new(message).warning());
    }
    let mut excerpt = Excerpt::new(&loaded.rules, &loaded.start, &mut run, steps);
    if console.most(default).is_some() {
        excerpt.bound();
    }
    console.show(
        Report::Trace(excerpt, if args.trees { Detail::Trees } else { Detail::Lines }),
        &target,
        &loaded,
    )?;
    Ok(Status::from(&run.outcome))
}
