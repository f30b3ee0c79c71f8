//! `premise exercise`

use super::progress::Progress;
use super::{
    Console, Status,
    args::{Exercise, Options},
};
use crate::model::{Diagnostic, Relation, limits, plural};
use crate::practice::{Requirements, exercises};
use crate::render::exercises::Solutions;
use crate::render::{Report, Subject};

pub fn exercise(args: Exercise, console: &mut Console) -> anyhow::Result<Status> {
    let target = console.target(Subject::Document, "exercise")?;
    let Options { hoare, store, numbers, .. } = &console.options;
    let flags = [("--hoare", *hoare), ("--store", store.is_some()), ("--input", numbers.is_some())];
    if let Some((flag, _)) = flags.into_iter().find(|(_, is_given)| *is_given) {
        let error = Diagnostic::new(format!("{flag} does not apply to `exercise`"));
        return Err(error
            .hint("it invents its own programs and stores, and sets no triples")
            .into());
    }
    let rules = console.rules_to_practise()?;
    let relation = rules.relation_to_practise(args.judgement.as_deref())?;
    if args.steps.first > limits::EXERCISE_STEPS {
        let (unit, flag) = if relation == Relation::SMALL_STEP {
            ("steps", "--steps")
        } else {
            ("rules", "--size")
        };
        let message =
            format!("an exercise takes at most the limit of {} {unit}", limits::EXERCISE_STEPS);
        return Err(Diagnostic::new(message).hint(format!("lower {flag}")).into());
    }
    if args.underivable > args.count {
        let error =
            Diagnostic::new(format!("the sheet has only {}", plural(args.count, "exercise")));
        return Err(error.hint("lower --underivable, or raise --count").into());
    }
    let size =
        args.steps.first..=args.steps.last.into_iter().fold(limits::EXERCISE_STEPS, u64::min);
    let (seed, count, underivable) = (args.seed, args.count as usize, args.underivable as usize);
    let requirements = Requirements { relation, seed, count, underivable, size, using: args.using };
    let found = Progress::during("searching", "", |_| exercises(&rules, &requirements))?;
    let solutions = if args.solutions { Solutions::Shown } else { Solutions::Withheld };
    console.emit(|out| Report::Exercises(&found, solutions).write(out, &target, &rules, None))?;
    Ok(Status::Good)
}
