//! The general rule of the node under the cursor, and what its metavariables stand for.

use super::derivation::store_names;
use crate::model::{Schema, Span, Term};
use crate::render::{Drawing, Style, sheet};
use crate::syntax::{Names, Position, Printer, Role, Text, metavariable};
use crate::tui::app::App;
use crate::tui::canvas::Canvas;
use crate::tui::screen::inset;
use crate::tui::views::View;
use ratatui::layout::Rect;

pub fn rule(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let shown = app.shown();
    let Some((_, node)) = shown.tree.ancestry(app.cursor(&shown)).pop() else { return };
    let Some(schema) = &node.rule else {
        let inner = inset(canvas.frame(area, "Rule"));
        let words = match (app.view, app.session.outcome(), app.session.growth) {
            _ if node.standing == crate::model::Standing::Unprovable => "No rule applies here.",
            (View::SmallStep, Some(_), None) => "There is no step to take.",
            (View::SmallStep, _, None) => "Press Right to take the first step.",
            (View::Proof, ..) => "The proof cannot be built: see below.",
            _ => "Which rule proves this goal? Press Right to see.",
        };
        return canvas.lines(
            inner,
            &crate::render::wrap(
                &Text::prose(words),
                inner.width.into(),
                crate::render::Ruler::Cells,
            ),
        );
    };
    let inner = inset(canvas.frame(area, &format!("Rule {}", schema.name)));
    let width = usize::from(inner.width);
    let mut lines = general(schema, app.session.printer, width);
    let mut names: Names = app
        .figure
        .as_ref()
        .map_or_else(|| app.session.loops.clone(), |figure| figure.names.clone());
    // `c₀ = c₁` would read as an equation between the rule's own metavariables.
    let own: Vec<_> =
        node.bound().map(|(name, _)| metavariable(name.as_str(), app.look.charset)).collect();
    names.retain(|term, name| term.as_store().is_some() || !own.contains(name));
    names.extend(store_names(&shown.tree, app.session.printer));
    let printer = Printer { budget: width, ..app.session.printer }.at(Position::Expression);
    let mut bindings: Vec<Text> = Vec::new();
    for (name, term) in node.bound() {
        let (mut binding, value) =
            (printer.term(&Term::Meta(name, Span::NONE)), printer.naming(&names).term(term));
        if binding.as_str() == value.as_str() && term.as_store().is_some() {
            continue;
        }
        binding.space().put("=", Role::Symbol).space().append(&value);
        match bindings.last_mut().filter(|last| last.width() + 3 + binding.width() <= width) {
            Some(last) => _ = last.pad(3).append(&binding),
            None => bindings.push(binding),
        }
    }
    lines.extend((lines.len() + bindings.len() < inner.height.into()).then(Text::default));
    canvas.lines(inner, lines.iter().chain(&bindings));
}

/// The rule without its name, which the pane's title has.
fn general(schema: &Schema, printer: Printer<'static>, width: usize) -> Vec<Text> {
    let mut drawing = Drawing::default();
    drawing.trees(
        None,
        &[sheet::rule(schema, Text::default(), Style::cells(printer, width.max(12) + 1))],
        printer.charset,
    );
    drawing.lines.iter().map(Text::trimmed).collect()
}
