//! `premise quiz`

use super::{Console, Status, args::Quiz, step::open};
use crate::files::{Loaded, Request};
use crate::model::{Diagnostic, Relation};
use crate::practice::{Requirements, exercises};
use crate::tui::interact;
use std::hash::{BuildHasher, RandomState};

pub fn quiz(args: &Quiz, console: &mut Console) -> anyhow::Result<Status> {
    let request = match console.request(&args.input) {
        Some(request) => request,
        None => generated(args, console)?,
    };
    let has_screen = console.is_interactive(Some(&request));
    let mut app = open(Some(request), console)?;
    app.loaded().require_no_triple("quiz")?;
    if !has_screen {
        return Err(Diagnostic::new("a quiz needs a terminal with a full screen")
            .hint("for a sheet to print, use `premise exercise`")
            .into());
    }
    let Loaded { rules, posed, .. } = app.loaded();
    let goal = match judgement(args) {
        None if posed.relations().next() == Some(Relation::SMALL_STEP) => {
            posed.goal(rules, Relation::SMALL_STEP)?
        }
        Some(_) if args.big_step && rules.declared.is_none() => {
            posed.goal(rules, Relation::BIG_STEP)?
        }
        name => posed.goal_named(rules, name)?,
    };
    app.only_quiz(&goal.clone())?;
    let summary = interact(app)?.quiz_summary();
    console.emit(|out| summary.iter().try_for_each(|line| writeln!(out, "{line}")))?;
    Ok(Status::Good)
}

fn generated(args: &Quiz, console: &mut Console) -> anyhow::Result<Request> {
    let rules = console.rules_to_practise()?;
    let (seed, relation) = (
        args.seed.unwrap_or_else(|| RandomState::new().hash_one(0)),
        rules.relation_to_practise(judgement(args))?,
    );
    // A classic seed gives one program, whichever tree is asked for.
    let relation = match rules.system(Relation::SMALL_STEP).filter(|_| rules.declared.is_none()) {
        Some(system) => system.relation,
        None => relation,
    };
    let size = if relation == Relation::SMALL_STEP { 3..=5 } else { 4..=8 };
    let requirements =
        Requirements { relation, seed, count: 1, underivable: 0, size, using: Vec::new() };
    Ok(console.request_of(&rules, &exercises(&rules, &requirements)?[0].goal(&rules)))
}

fn judgement(args: &Quiz) -> Option<&str> {
    args.judgement.as_deref().or(args.big_step.then_some(Relation::BIG_STEP.name()))
}
