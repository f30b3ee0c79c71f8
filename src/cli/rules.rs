//! `premise rules`

use super::progress::Progress;
use super::{Console, Status, args};
use crate::engine::audit;
use crate::model::Diagnostic;
use crate::practice::CLASSIC_ONLY;
use crate::render::json::Json;
use crate::render::{Format, Front, Report, Subject};
use crate::rules::builtin;
use crate::syntax::{Header, Printer, Text};
use anyhow::Result;
use serde_json::json;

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
        return console
            .emit(|out| out.write_all(rules.source.text.as_bytes()))
            .map(|()| Status::Good);
    }
    if !args.test {
        let target = console.target(Subject::Document, "rules")?;
        return console
            .emit(|out| Report::Sheet.write(out, &target, &rules, None))
            .map(|()| Status::Good);
    }
    rules.require_classic("rules --test", CLASSIC_ONLY)?;
    let target = console.target(Subject::Answer, "rules --test")?;
    let audit = Progress::during("testing", "", |_| audit(&rules, args.seed, args.count as usize));
    console.emit(|out| Report::Audit(&audit).write(out, &target, &rules, None))?;
    Ok(if audit.findings.is_empty() { Status::Good } else { Status::Bad })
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
        target.document(out, &Front::titled("Rule sets", Printer::default()), |document| {
            document.fields(&rows)
        })
    })?;
    Ok(Status::Good)
}
