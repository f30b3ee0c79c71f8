//! This module shows every step of a run, and how a run or a derivation ends.

use super::results::freedom;
use super::steps::lines;
use crate::engine::{DerivationResult, EvaluationOutcome, Excerpt, FinishedRun, value};
use crate::model::{Derivation, Limit, Reason, plural};
use crate::render::layout::block::Block;
use crate::render::layout::cache::LayoutCache;
use crate::render::layout::document::{Document, TreeForm};
use crate::render::layout::naming::Namebook;
use crate::render::layout::style::Blank;
use crate::rules::Rules;
use crate::syntax::{Printer, Role, Text};
use std::io;
use std::rc::Rc;

/// Whether a trace shows a line or a tree for each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Detail {
    Lines,
    Trees,
}

pub fn trace(
    document: &mut Document,
    rules: &Rules,
    mut excerpt: Excerpt,
    detail: Detail,
) -> io::Result<()> {
    let book = Rc::new(Namebook::of_run(&excerpt.start, document.style.printer));
    let shows_trees = detail == Detail::Trees || document.tree_form != TreeForm::Drawn;
    if !shows_trees || excerpt.first == excerpt.last {
        lines(document, &mut excerpt, &book)?;
    }
    document.book = Some(book);
    let mut layouts = LayoutCache::default();
    for (number, step) in (excerpt.first + 1..).zip(&mut excerpt) {
        document.write(Block::Heading(&step_title(number)))?;
        layouts.write(document, &step.derivation)?;
    }
    let run = &*excerpt.run;
    if shows_trees && let Some((title, tree)) = failed_step(&excerpt) {
        document.write(Block::Heading(&title))?;
        document.derivation(tree)?;
    }
    document.book = None;
    match document.style.blank {
        Blank::Results => Ok(()),
        _ => document.say(&verdict(rules, run, document.style.printer)),
    }
}

pub fn step_title(number: u64) -> Text {
    Text::prose("Step ").show(number, Role::Number).clone()
}

/// The title and the tree of the step that cannot be taken, if the excerpt ends where the run is
/// stuck.
pub fn failed_step<'e>(excerpt: &'e Excerpt) -> Option<(Text, &'e Rc<Derivation>)> {
    let run = &*excerpt.run;
    let EvaluationOutcome::Stuck(failure) = &run.outcome else { return None };
    (excerpt.last == run.steps)
        .then(|| (Text::prose(&format!("No step {}", run.steps + 1)), &failure.tree))
}

/// How `run` ends, in words: "final after 5 steps: 24".
pub fn verdict(rules: &Rules, run: &FinishedRun, printer: Printer) -> String {
    verdict_with(rules, run, printer, Reason::to_string)
}

/// The [`verdict`] of `run`, in which `words` words the reason that it did not finish.
pub fn verdict_with(
    rules: &Rules,
    run: &FinishedRun,
    printer: Printer,
    words: fn(&Reason) -> String,
) -> String {
    let reason = run.outcome.reason(printer).as_ref().map(words);
    summary(run, reason.or_else(|| value(rules, &run.end, printer)))
}

fn summary(run: &FinishedRun, detail: Option<impl std::fmt::Display>) -> String {
    let summary = format!("{} after {}", run.outcome.name(), plural(run.steps, "step"));
    match detail {
        Some(detail) => format!("{summary}: {detail}"),
        None => summary,
    }
}

/// Writes what the command `run` prints.
pub fn result(document: &mut Document, rules: &Rules, run: &FinishedRun) -> io::Result<()> {
    let printer = document.style.printer;
    let mut fields = Vec::new();
    match (&run.outcome, &run.end.term) {
        (EvaluationOutcome::Final, _) => {
            if let Some(value) = value(rules, &run.end, printer) {
                fields.push(("value:", Text::prose(&value)));
            }
        }
        (_, Some(term)) => fields.push(("term:", Printer { budget: 2_000, ..printer }.term(term))),
        _ => {}
    }
    let entries = run.end.store().entries();
    if !entries.is_empty() || fields.is_empty() {
        fields.push((
            "store:",
            printer.store(&entries.into_iter().map(|(x, n)| (x, n.clone())).collect()),
        ));
    }
    let unread = Vec::from_iter(run.end.store().input().map(ToString::to_string));
    if !unread.is_empty() {
        fields.push(("unread:", Text::prose(&unread.join(", "))));
    }
    if run.end.store().printed_count() > 0 && rules.value != crate::rules::ValueLocation::Output {
        fields.push(("printed:", printed(run, printer)));
    }
    document.fields(&fields)?;
    if let EvaluationOutcome::Stuck(failure) = &run.outcome
        && failure.tree.size() <= 12
    {
        document.derivation(&failure.tree)?;
    }
    document.say(&summary(run, run.outcome.reason(printer)))
}

/// Writes the result of `run` on one line.
pub fn brief(document: &mut Document, rules: &Rules, run: &FinishedRun) -> io::Result<()> {
    let printer = rules.printer(document.style.printer.charset);
    document.say(&match (&run.outcome, value(rules, &run.end, printer)) {
        (EvaluationOutcome::Final, Some(value)) => value,
        (EvaluationOutcome::Final, None) => printer.store(run.end.store()).to_string(),
        _ => verdict(rules, run, printer),
    })
}

/// The output of `run`. Where its very size ended the run, only its beginning is shown.
fn printed(run: &FinishedRun, printer: Printer) -> Text {
    let is_flood = matches!(run.outcome, EvaluationOutcome::Limit(Limit::PrintedBits));
    let all = run.end.store().printed();
    let mut line = Text::default();
    for (index, n) in all.iter().enumerate() {
        if index > 0 {
            line.put(",", Role::Symbol).space();
        }
        if is_flood && line.width() > 2_000 {
            line.put(printer.charset.pick("…", "..."), Role::Symbol);
            line.say(&format!(" and {} more", all.len() - index));
            break;
        }
        line.show(n, Role::Number);
    }
    line
}

/// Writes what the command `derive` prints.
pub fn derived(
    document: &mut Document,
    rules: &Rules,
    derived: &DerivationResult,
) -> io::Result<()> {
    document.derivation(&derived.tree)?;
    if let Some(why) = failure(derived, document.style.printer) {
        document.say(&why)?;
    } else if let Some(freedom) = freedom(rules, &derived.tree.conclusion, document.style.printer)
        && document.style.blank == Blank::Nothing
    {
        document.remark(Text::prose("Here ").append(&freedom).say("."))?;
    }
    Ok(())
}

/// Why there is no derivation, if there is none.
pub fn failure(derived: &DerivationResult, printer: Printer) -> Option<String> {
    Some(format!("{}: {}", derived.outcome.name(), derived.outcome.reason(printer)?))
}
