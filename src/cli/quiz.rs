//! `premise quiz`

use super::{Console, Status, args::Quiz, step::open};
use crate::files::{Origin, Request};
use crate::model::{Diagnostic, Relation};
use crate::practice::{CLASSIC_ONLY, Requirements, exercises};
use crate::syntax::Charset;
use crate::tui::interact;
use std::hash::{BuildHasher, RandomState};

pub fn quiz(args: &Quiz, console: &mut Console) -> anyhow::Result<Status> {
    let request = match console.request(&args.input) {
        Some(request) => request,
        None => generated(args, console)?,
    };
    if !console.is_interactive(Some(&request)) {
        return Err(Diagnostic::new("a quiz needs a terminal with a full screen")
            .hint("for a sheet to print, use `premise exercise`")
            .into());
    }
    let mut app = open(Some(request), console)?;
    let has_steps = app.rules().system(Relation::SMALL_STEP).is_some();
    app.only_quiz(if args.big_step || !has_steps {
        Relation::BIG_STEP
    } else {
        Relation::SMALL_STEP
    })?;
    let summary = interact(app)?.quiz_summary();
    console.emit(|out| summary.iter().try_for_each(|line| writeln!(out, "{line}")))?;
    Ok(Status::Good)
}

fn generated(args: &Quiz, console: &mut Console) -> anyhow::Result<Request> {
    let rules = console.load_rules(&console.options.rules.clone().unwrap_or("imp".into()))?;
    rules.require_classic("quiz", CLASSIC_ONLY)?;
    let seed = args.seed.unwrap_or_else(|| RandomState::new().hash_one(0));
    let start =
        exercises(&rules, &Requirements { seed, count: 1, steps: 3..=5, using: Vec::new() })?
            .swap_remove(0)
            .start;
    let printer = rules.printer(Charset::Ascii);
    let term = start.term.as_ref().expect("an exercise has a program");
    let text = printer.term(term).to_string();
    Ok(Request {
        store: Some(printer.store(start.store()).to_string()),
        ..console.request_for(Origin::Text(text))
    })
}
