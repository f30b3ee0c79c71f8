//! `premise rules`

use super::progress::Progress;
use super::{Console, Status, args};
use crate::engine::{Verdict, audit, test_properties};
use crate::model::Diagnostic;
use crate::render::json::Json;
use crate::render::{Format, Front, Report, Subject};
use crate::rules::builtin;
use crate::syntax::{Header, Text};
use anyhow::Result;
use serde_json::json;
use std::time::{Duration, Instant};

/// With no `--count`: the programs of a classic language, and the cases of a property with the time
/// that they all may take.
const PROGRAMS: u32 = 3_000;
const CASES: u32 = 20_000;
const PATIENCE: Duration = Duration::from_secs(7);

pub fn rules(args: &args::Rules, console: &mut Console) -> Result<Status> {
    let Some(name) = args.name.clone().or(console.options.rules.clone()) else {
        if args.source || args.test {
            return Err(Diagnostic::new("no rule set was named")
                .hint("write `premise rules imp --source`")
                .into());
        }
        return list(console);
    };
    let rules = console.load_rules(&name)?;
    if args.source {
        console.require_verbatim("rules --source", &["rules"])?;
        return console.emit_copy(&rules.source.text).map(|()| Status::Good);
    }
    if !args.test {
        let target = console.target(Subject::Document, "rules")?;
        return console
            .emit(|out| Report::Sheet.write(out, &target, &rules, None))
            .map(|()| Status::Good);
    }
    let target = console.target(Subject::Answer, "rules --test")?;
    let deadline = Instant::now() + PATIENCE;
    let goes_on = || args.count.is_some() || Instant::now() < deadline;
    let audit = Progress::during("testing", "", |_| match rules.declared {
        None => audit(&rules, args.seed, args.count.unwrap_or(PROGRAMS) as usize),
        Some(_) => {
            test_properties(&rules, args.seed, args.count.unwrap_or(CASES) as usize, &goes_on)
        }
    });
    console.emit(|out| Report::Audit(&audit, &name).write(out, &target, &rules, None))?;
    Ok(match audit.verdict() {
        Verdict::NothingFound => Status::Good,
        Verdict::Fault => Status::Bad,
        Verdict::Undecided => Status::Unknown,
    })
}

fn list(console: &Console) -> Result<Status> {
    let target = console.target(Subject::Answer, "rules")?;
    let summary =
        |name| Header::of(&builtin::source(name).expect("a listed name is built in")).summary;
    console.emit(|out| {
        if target.format == Format::Json {
            let mut json = Json::open(out, None)?;
            json.list(
                "rule_sets",
                builtin::names().map(|name| json!({"name": name, "summary": summary(name)})),
            )?;
            return json.close();
        }
        let rows: Vec<_> =
            builtin::names().map(|name| (name, Text::prose(&summary(name)))).collect();
        target.document(out, &Front::default(), |document| document.fields(&rows))
    })?;
    Ok(Status::Good)
}
