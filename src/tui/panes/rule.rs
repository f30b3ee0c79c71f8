//! The general rule of the node under the cursor, and what its metavariables stand for.

use super::Scene;
use crate::model::{Derivation, Span, Standing, Term};
use crate::syntax::{Names, Position, Printer, Role, Text};
use crate::tui::state::View;
use crate::tui::widgets::area::{inset, size};
use crate::tui::widgets::{Canvas, general_rule, store_names, wrapped};
use ratatui::layout::Rect;

const GAP: usize = 3;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let node = scene.tree.node();
    let Some(schema) = &node.rule else {
        let inner = inset(canvas.title(area, "Rule"));
        let words = Text::prose(why_none(node, scene));
        return canvas.lines(inner, &wrapped(&words, inner.width.into()));
    };
    let inner = inset(
        canvas.title(area, &format!("Rule {}", scene.session.printer.rule_name(&schema.name))),
    );
    let (width, height) = size(inner);
    let mut lines = general_rule(schema, scene.session.printer, width);
    let bindings = bindings(node, scene, width);
    if lines.len() + bindings.len() < height {
        lines.push(Text::default());
    }
    canvas.lines(inner, lines.iter().chain(&bindings));
}

fn why_none(node: &Derivation, scene: &Scene) -> &'static str {
    let session = scene.session;
    match (scene.view, session.timeline.outcome(), session.small_step.growth) {
        _ if node.standing == Standing::Unprovable => "No rule applies here.",
        (View::SmallStep, Some(_), None) => "There is no step to take.",
        (View::SmallStep, None, None) => "Press Right to take the first step.",
        (View::Proof, ..) => "The proof cannot be built: see below.",
        _ => "Which rule proves this goal? Press Right to see.",
    }
}

/// As many to a line as fit.
fn bindings(node: &Derivation, scene: &Scene, width: usize) -> Vec<Text> {
    let printer = Printer { budget: width, ..scene.session.printer }.at(Position::Expression);
    let names = names(node, scene);
    let mut lines: Vec<Text> = Vec::new();
    for (name, term) in node.bound() {
        let mut binding = printer.term(&Term::Meta(name, Span::NONE));
        let value = printer.naming(&names).term(term);
        if binding.as_str() == value.as_str()
            && (term.as_store().is_some() || term.is_environment())
        {
            continue;
        }
        binding.space().put("=", Role::Symbol).space().append(&value);
        match lines.last_mut().filter(|last| last.width() + GAP + binding.width() <= width) {
            Some(last) => _ = last.pad(GAP).append(&binding),
            None => lines.push(binding),
        }
    }
    lines
}

/// The names that the other panes show.
fn names(node: &Derivation, scene: &Scene) -> Names {
    let (session, printer) = (scene.session, scene.session.printer);
    let mut names = scene.figure.as_ref().map_or(&session.loops, |figure| &figure.names).clone();
    // `c₀ = c₁` would read as an equation between the rule's own metavariables.
    let own: Vec<_> = node.bound().map(|(name, _)| printer.metavariable(name.as_str())).collect();
    names.retain(|term, name| {
        term.as_store().is_some() || term.is_environment() || !own.contains(name)
    });
    names.extend(store_names(&scene.tree.root, printer));
    names
}
