//! `premise rules` lists the built-in rule sets, or typesets, prints or tests one rule set.

use super::progress::Spinner;
use super::{Console, ExitReason, args};
use crate::agreement::Agreement;
use crate::engine::{AuditBudget, AuditVerdict, audit};
use crate::induction::{self, TheoremVerdict};
use crate::model::Diagnostic;
use crate::render::json::Json;
use crate::render::{Format, FrontMatter, Report, ReportKind};
use crate::rules::Rules;
use crate::rules::builtin;
use crate::syntax::{Charset, Header, Text};
use anyhow::Result;
use serde_json::json;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// How many random programs are run, with no `--count`.
const DEFAULT_PROGRAMS: u32 = 3_000;
/// How many cases test each property, with no `--count`.
const DEFAULT_CASES: u32 = 20_000;
/// How long each part of the testing may take, with no `--count`.
const TIME_LIMIT: Duration = Duration::from_secs(7);

pub fn rules(args: &args::RulesArgs, console: &mut Console) -> Result<ExitReason> {
    let Some(name) = args.name.clone().or(console.options.rules.clone()) else {
        if args.source || args.test || args.prove.is_some() {
            return Err(Diagnostic::new("no rule set was named")
                .hint("write `premise rules imp --source`")
                .into());
        }
        return list(console);
    };
    let rules = console.load_rules(&name)?;
    if args.source {
        console.require_verbatim("rules --source", &["rules"])?;
        return console.emit_copy(&rules.source.text).map(|()| ExitReason::Good);
    }
    if let Some(only) = &args.prove {
        return prove(&*rules.with_all_claims()?, only.as_deref(), &name, console);
    }
    if !args.test {
        let target = console.target(ReportKind::Document, "rules")?;
        return console
            .emit(|out| Report::Sheet.write(out, &target, &rules, None))
            .map(|()| ExitReason::Good);
    }
    let target = console.target(ReportKind::Answer, "rules --test")?;
    let count = args.count;
    let budget = AuditBudget {
        programs: count.unwrap_or(DEFAULT_PROGRAMS) as usize,
        cases: count.unwrap_or(DEFAULT_CASES) as usize,
        start_clock: &move || {
            let deadline = Instant::now() + TIME_LIMIT;
            Box::new(move || count.is_some() || Instant::now() < deadline)
        },
    };
    let rules = Rc::new(rules);
    let (audit, agreement) = Spinner::during("testing", "", |_| {
        (audit(&rules, args.seed, budget), Agreement::of(&rules, args.seed, budget))
    });
    console
        .emit(|out| Report::Audit(&audit, &agreement, &name).write(out, &target, &rules, None))?;
    Ok(match audit.verdict() {
        _ if agreement.has_fault() => ExitReason::Bad,
        AuditVerdict::NothingFound => ExitReason::Good,
        AuditVerdict::Fault => ExitReason::Bad,
        AuditVerdict::Undecided => ExitReason::Unknown,
    })
}

/// Proves each property of `rules`, or the `only` one. `address` is what has named the rules.
fn prove(
    rules: &Rules,
    only: Option<&str>,
    address: &str,
    console: &Console,
) -> Result<ExitReason> {
    let target = console.target(ReportKind::Proofs, "rules --prove")?;
    let only = only.map(|name| rules.property_named(name)).transpose()?;
    if rules.properties.is_empty() {
        return Err(Diagnostic::new(format!("{} has no properties to prove", rules.name))
            .hint("state one under `properties`, in a file that extends it")
            .into());
    }
    // A proof in JSON is the text that `check` takes, in the rule file's own signs.
    let charset = if target.format == Format::Json { Charset::Unicode } else { target.charset() };
    let theorems = Spinner::during("proving", "", |_| induction::prove(rules, only, charset));
    console
        .emit(|out| Report::Theorems(&theorems, Some(address)).write(out, &target, rules, None))?;
    let verdicts = || theorems.iter().map(|theorem| &theorem.verdict);
    Ok(if verdicts().any(|verdict| matches!(verdict, TheoremVerdict::Refuted(_))) {
        ExitReason::Bad
    } else if verdicts().all(|verdict| matches!(verdict, TheoremVerdict::Proved(_))) {
        ExitReason::Good
    } else {
        ExitReason::Unknown
    })
}

fn list(console: &Console) -> Result<ExitReason> {
    let target = console.target(ReportKind::Answer, "rules")?;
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
        target.document(out, &FrontMatter::default(), |document| document.fields(&rows))
    })?;
    Ok(ExitReason::Good)
}
