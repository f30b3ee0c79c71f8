//! This pane says why the denotation's newest line equals the one before it.

use super::{PaneScene, listing};
use crate::denotation::{UnfoldingJustification, UnfoldingStep};
use crate::render::denotation::equation_text;
use crate::syntax::{Position, Printer, Text};
use crate::tui::widgets::{Canvas, wrapped};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &PaneScene) {
    let session = scene.session;
    let printer = session.printer.naming(session.loops()).at(Position::Expression);
    let (title, text) = match session.denotation.lines_so_far().last() {
        Some(line) => justification(line, printer),
        None if session.denotation.refusal().is_some() => ("Equation".into(), Text::default()),
        None => ("Equation".into(), Text::prose("Press Right to use the first equation.")),
    };
    listing::draw(canvas, area, scene, &title, wrapped(&text, listing::width(area)));
}

/// Returns the pane's title and text for `line`.
fn justification(line: &UnfoldingStep, printer: Printer) -> (String, Text) {
    match &line.by {
        UnfoldingJustification::Equation(equation) => {
            (format!("Equation {}", equation.name), equation_text(equation, printer))
        }
        UnfoldingJustification::Mathematics(name) => {
            let short = Printer { budget: 100, ..printer };
            let mut text = short.term(&line.replaced);
            if let Some(result) = line.expression.at(&line.place) {
                text.say(" is ").append(&short.term(result));
            }
            (format!("By {name}"), text)
        }
    }
}
