//! Runs: every step of one, and how it ends.

use crate::engine::{Derived, Excerpt, Outcome, Run, Step, value};
use crate::model::{Derivation, Limit, plural};
use crate::render::layout::block::Block;
use crate::render::layout::cache::LayoutCache;
use crate::render::layout::document::{Document, TreeForm};
use crate::render::layout::fit::wording::result_focus;
use crate::render::layout::legend::{Abbreviations, Definition};
use crate::render::layout::naming::loop_names;
use crate::render::layout::ruler::Ruler;
use crate::render::layout::style::{Blank, Style};
use crate::rules::Rules;
use crate::syntax::{Printer, Role, Text};
use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    let shows_trees = detail == Detail::Trees || document.tree_form != TreeForm::Drawn;
    if !shows_trees || excerpt.first == excerpt.last {
        lines(document, &mut excerpt)?;
    }
    let mut layouts = LayoutCache::default();
    for (number, step) in (excerpt.first + 1..).zip(&mut excerpt) {
        document.write(Block::Heading(Text::prose("Step ").show(number, Role::Number)))?;
        layouts.write(document, &step.derivation)?;
    }
    let run = &*excerpt.run;
    if let Outcome::Stuck(failure) = &run.outcome
        && shows_trees
        && excerpt.last == run.steps
    {
        document.heading(&format!("No step {}", run.steps + 1))?;
        document.derivation(&failure.tree)?;
    }
    match document.style.blank {
        Blank::Results => Ok(()),
        _ => document.say(&verdict(rules, run, document.style.printer)),
    }
}

/// `LMUL, LADD, VAR`
pub fn rule_list<'a>(names: impl Iterator<Item = &'a str>, printer: Printer) -> Text {
    let mut list = Text::default();
    for name in names {
        if !list.is_empty() {
            list.put(",", Role::Symbol).space();
        }
        list.append(&printer.rule_name(name));
    }
    list
}

fn rules_of(derivation: &Derivation, style: Style) -> Text {
    let mut note = Text::prose("by ");
    match style.blank {
        Blank::Rules => note.append(&Blank::gap(20)),
        _ => note.append(&rule_list(derivation.nodes().map(Derivation::name), style.printer)),
    };
    note
}

/// One configuration a line. If lines would wrap, the program's loops get names.
fn lines(document: &mut Document, excerpt: &mut Excerpt) -> io::Result<()> {
    let (style, last) = (document.style, excerpt.last);
    let arrow = |step: Option<&Step>| {
        style.printer.transition(
            step.and_then(|own| own.label.as_ref()).filter(|_| style.blank != Blank::Results),
        )
    };
    let (first_number, opening): (_, Vec<_>) =
        (excerpt.first + 1, excerpt.by_ref().take(40).collect());
    let widest =
        opening.iter().map(|step| arrow(Some(step)).width()).fold(arrow(None).width(), usize::max);
    // Labels differ in length, and the numbers stay under one another.
    let lead = |number: u64, arrow: &Text| {
        let padding =
            if style.ruler == Ruler::Cells { widest.saturating_sub(arrow.width()) } else { 0 };
        Text::default().show(number, Role::Number).space().append(arrow).pad(padding).clone()
    };
    let gutter = opening
        .iter()
        .map(Some)
        .chain([None])
        .map(|step| document.gutter(&lead(last, &arrow(step))))
        .fold(0, usize::max);
    let loops = match opening.iter().any(|step| wraps(document, gutter, step)) {
        true => loop_names(&excerpt.start, style.printer),
        false => Abbreviations::default(),
    };
    let names = loops.names.clone();
    let printer = if names.is_empty() { style.printer } else { style.printer.naming(&names) };
    first_line(
        document,
        gutter,
        excerpt.first,
        &printer.configuration(&excerpt.start, None),
        loops,
    )?;
    let cells = |step: &Step| {
        let body = match style.blank {
            Blank::Results => Blank::gap(40),
            _ => printer.configuration(&step.to, Some(result_focus(&step.derivation.focus().1))),
        };
        (arrow(Some(step)), body, rules_of(&step.derivation, style))
    };
    let opening: Vec<_> = opening.iter().map(cells).collect();
    let column = document.note_column(gutter, opening.iter().map(|(_, body, note)| (body, note)));
    let rows = opening.into_iter().chain(excerpt.by_ref().map(|step| cells(&step)));
    for (number, (arrow, body, note)) in (first_number..).zip(rows) {
        document.noted_row(gutter, &lead(number, &arrow), body, column, &note)?;
    }
    Ok(())
}

/// Whether the line of `step` leaves no room for a usual list of rules.
fn wraps(document: &Document, gutter: usize, step: &Step) -> bool {
    let Style { printer, ruler, .. } = document.style;
    document.row_width.is_some_and(|width| {
        let brief = Printer { budget: ruler.most_characters(width), ..printer };
        gutter + ruler.measure(&brief.configuration(&step.to, None)) + ruler.ems(20) > width
    })
}

/// The configuration after `steps` steps, and under it the loops that it names.
fn first_line(
    document: &mut Document,
    gutter: usize,
    steps: u64,
    start: &Text,
    mut loops: Abbreviations,
) -> io::Result<()> {
    let (printer, nothing, mut lead) = (document.style.printer, Text::default(), Text::default());
    if steps > 0 {
        lead.show(steps, Role::Number).pad(1 + printer.transition(None).width());
    }
    document.row(gutter, &lead, start, &nothing)?;
    loops.note_uses(start);
    let word = Text::prose("where");
    let gutter = gutter + document.gutter(&word);
    for (place, Definition { mut name, body }) in loops.legend(printer).enumerate() {
        let lead = if place == 0 { &word } else { &nothing };
        document.row(gutter, lead, name.space().append(&body), &nothing)?;
    }
    Ok(())
}

/// "final after 5 steps: 24"
pub fn verdict(rules: &Rules, run: &Run, printer: Printer) -> String {
    let reason = run.outcome.reason(printer).map(|why| why.to_string());
    summary(run, reason.or_else(|| value(rules, &run.end, printer)))
}

fn summary(run: &Run, detail: Option<impl std::fmt::Display>) -> String {
    let summary = format!("{} after {}", run.outcome.name(), plural(run.steps, "step"));
    match detail {
        Some(detail) => format!("{summary}: {detail}"),
        None => summary,
    }
}

/// What `run` prints.
pub fn result(document: &mut Document, rules: &Rules, run: &Run) -> io::Result<()> {
    let printer = document.style.printer;
    let mut fields = Vec::new();
    match (&run.outcome, &run.end.term) {
        (Outcome::Final, _) => fields
            .extend(value(rules, &run.end, printer).map(|value| ("value:", Text::prose(&value)))),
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
    fields.extend((!unread.is_empty()).then(|| ("unread:", Text::prose(&unread.join(", ")))));
    if run.end.store().printed_count() > 0 && rules.value != crate::rules::ValueOf::Output {
        fields.push(("printed:", printed(run, printer)));
    }
    document.fields(&fields)?;
    if let Outcome::Stuck(failure) = &run.outcome
        && failure.tree.size() <= 12
    {
        document.derivation(&failure.tree)?;
    }
    document.say(&summary(run, run.outcome.reason(printer)))
}

/// The result of a run, on one line.
pub fn brief(document: &mut Document, rules: &Rules, run: &Run) -> io::Result<()> {
    let printer = rules.printer(document.style.printer.charset);
    document.say(&match (&run.outcome, value(rules, &run.end, printer)) {
        (Outcome::Final, Some(value)) => value,
        (Outcome::Final, None) => printer.store(run.end.store()).to_string(),
        _ => verdict(rules, run, printer),
    })
}

/// The output. Where its very size ended the run, nobody wants more than its beginning.
fn printed(run: &Run, printer: Printer) -> Text {
    let is_flood = matches!(run.outcome, Outcome::Limit(Limit::PrintedBits));
    let (all, mut line) = (run.end.store().printed(), Text::default());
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

/// What `derive` prints.
pub fn derived(document: &mut Document, derived: &Derived) -> io::Result<()> {
    document.derivation(&derived.tree)?;
    match derived.outcome.reason(document.style.printer) {
        Some(reason) => document.say(&format!("{}: {reason}", derived.outcome.name())),
        None => Ok(()),
    }
}
