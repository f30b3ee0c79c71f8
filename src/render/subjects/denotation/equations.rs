//! This module shows the calculation of a denotation, equation by equation.

use crate::denotation::{
    EquationalCalculation, NoDenotation, UnfoldingJustification, UnfoldingStep,
};
use crate::engine::value;
use crate::render::layout::document::Document;
use crate::render::layout::naming::{Abbreviations, Namebook, NamingLevel, Occurrences};
use crate::render::layout::style::{Blank, Style};
use crate::rules::Rules;
use crate::rules::semantics::Equation;
use crate::syntax::{Charset, Focus, Mark, Position, Printer, Role, Text};
use std::io;
use std::ops::Range;

pub fn denotation(
    document: &mut Document,
    rules: &Rules,
    calculation: &EquationalCalculation,
) -> io::Result<()> {
    working(document, rules, calculation, usize::MAX)?;
    match calculation.meaning {
        Err(lack) => document.say(&format!("{}: {}", lack.name(), lack.reason())),
        Ok(_) => Ok(()),
    }
}

/// Writes the lines of `calculation`, and the equations that they use. After `most` lines it skips
/// to the result.
pub fn working(
    document: &mut Document,
    rules: &Rules,
    calculation: &EquationalCalculation,
    most: usize,
) -> io::Result<()> {
    let printer = document.style.printer;
    let shown = calculation.lines.len().min(most);
    lines(document, calculation, 0..shown + 1, DefinitionPlacement::InPlace)?;
    if calculation.is_cut || shown < calculation.lines.len() {
        let sign = Text::of("=", Role::Symbol);
        let dots = Text::of(printer.charset.pick("…", "..."), Role::Symbol);
        document.row(0, &sign, &dots, &Text::prose("and so on"))?;
        let result = match &calculation.meaning {
            Ok(end) if !rules.has_transitions() => printer.configuration(end, None),
            Ok(end) => value(rules, end, printer)
                .map_or_else(|| printer.store(end.store()), |value| Text::of(&value, Role::Number)),
            Err(lack) => undefined_text(*lack, printer.charset),
        };
        document.row(0, &sign, &result, &Text::default())?;
    }
    equations(document, calculation)
}

/// Lists the equations that were used, each once.
fn equations(document: &mut Document, calculation: &EquationalCalculation) -> io::Result<()> {
    let mut used = Vec::new();
    for line in &calculation.lines {
        if let UnfoldingJustification::Equation(equation) = &line.by
            && !used.contains(&&**equation)
        {
            used.push(&**equation);
        }
    }
    document.heading("Equations")?;
    listed_equations(document, &used)
}

/// Writes each of `equations` after its name.
pub fn listed_equations(document: &mut Document, equations: &[&Equation]) -> io::Result<()> {
    let Style { printer, ruler, .. } = document.style;
    let label = |name| Text::of(name, Role::Label);
    let widest = equations.iter().map(|equation| document.gutter(&label(&equation.name))).max();
    let gutter = widest.unwrap_or(0) + ruler.ems(1);
    equations.iter().try_for_each(|equation| {
        let general = equation_text(equation, printer);
        document.row(gutter, label(&equation.name).space(), &general, &Text::default())
    })
}

/// Where the names in a calculation are defined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DefinitionPlacement {
    /// Each name is defined under the line that first uses it.
    InPlace,
    /// The caller defines the names.
    Elsewhere,
}

/// Writes the lines of `calculation` in `range`, where line 0 is the start. Returns the names that
/// they use.
pub fn lines(
    document: &mut Document,
    calculation: &EquationalCalculation,
    range: Range<usize>,
    legends: DefinitionPlacement,
) -> io::Result<Abbreviations> {
    let style = document.style;
    let line = |number: usize| number.checked_sub(1).map(|index| &calculation.lines[index]);
    let expression = |number| {
        line(number).map_or((&calculation.start, &[][..]), |line| (&line.expression, &line.place))
    };
    let printer = style.printer.at(Position::Expression);
    let brief = Printer { budget: style.ruler.most_characters(style.width), ..printer };
    let fits = |number| {
        style.ruler.measure(&brief.term(expression(number).0)) + style.ruler.ems(18) <= style.width
    };
    let mut occurrences = Occurrences::default();
    if !(0..=calculation.lines.len()).take(200).all(fits) {
        (0..range.end).map(expression).for_each(|(term, place)| occurrences.count(term, place));
    }
    let mut names = Namebook::shared().abbreviate(&occurrences, NamingLevel::Loops, printer);
    let sign = Text::of("=", Role::Symbol);
    let nothing = Text::default();
    let gutter = document.gutter(&sign);
    for number in range {
        let (term, place) = expression(number);
        let named = if term.as_store().is_some() { printer } else { printer.naming(&names.names) };
        let body = match (line(number), style.blank) {
            (None, _) => named.term(term),
            (_, Blank::Results) => Blank::gap(40),
            _ => named.focused(term, Some(Focus::Term(place, Mark::Result))),
        };
        names.note_uses(&body);
        match line(number) {
            Some(line) => document.row(gutter, &sign, &body, &reason(line, style.blank))?,
            None => document.row(gutter, &nothing, &body, &nothing)?,
        }
        if legends == DefinitionPlacement::InPlace {
            document.legend_at(gutter + style.ruler.ems(2), names.legend(printer))?;
        }
    }
    Ok(names)
}

fn reason(line: &UnfoldingStep, blank: Blank) -> Text {
    let mut note = Text::prose("by ");
    match (&line.by, blank) {
        (_, Blank::Rules) => note.append(&Blank::gap(12)),
        (UnfoldingJustification::Equation(equation), _) => note.put(&equation.name, Role::Label),
        (UnfoldingJustification::Mathematics(name), _) => note.say(name),
    };
    note
}

/// What is shown in place of a meaning that is missing: `⊥`, "error" or "unknown".
pub fn undefined_text(lack: NoDenotation, charset: Charset) -> Text {
    match lack {
        NoDenotation::Bottom => Text::of(charset.pick("⊥", "bottom"), Role::Symbol),
        NoDenotation::Error(_) => Text::prose("error").marked(Mark::Failure),
        NoDenotation::Limit(_) => Text::prose("unknown"),
    }
}

/// `equation` as the file states it, with its side conditions.
pub fn equation_text(equation: &Equation, printer: Printer) -> Text {
    let mut text = printer.formula(&equation.general());
    for (index, condition) in equation.conditions.iter().enumerate() {
        text.say(if index == 0 { "   where " } else { ", " })
            .append(&printer.formula(&condition.written()));
    }
    text
}
