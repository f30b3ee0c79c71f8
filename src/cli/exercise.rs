//! `premise exercise`

use super::progress::Progress;
use super::{Console, Status, args::Exercise};
use crate::model::{Diagnostic, limits};
use crate::practice::{CLASSIC_ONLY, Requirements, exercises};
use crate::render::exercises::Solutions;
use crate::render::{Report, Subject};

pub fn exercise(args: Exercise, console: &mut Console) -> anyhow::Result<Status> {
    let target = console.target(Subject::Document, "exercise")?;
    let rules = console.load_rules(&console.options.rules.clone().unwrap_or("imp".into()))?;
    rules.require_classic("exercise", CLASSIC_ONLY)?;
    if args.steps.first > limits::EXERCISE_STEPS {
        let message =
            format!("an exercise takes at most the limit of {} steps", limits::EXERCISE_STEPS);
        return Err(Diagnostic::new(message).hint("lower --steps").into());
    }
    let steps =
        args.steps.first..=args.steps.last.into_iter().fold(limits::EXERCISE_STEPS, u64::min);
    let requirements =
        Requirements { seed: args.seed, count: args.count as usize, steps, using: args.using };
    let found = Progress::during("searching", "", |_| exercises(&rules, &requirements))?;
    let solutions = if args.solutions { Solutions::Shown } else { Solutions::Withheld };
    console.emit(|out| Report::Exercises(&found, solutions).write(out, &target, &rules, None))?;
    Ok(Status::Good)
}
