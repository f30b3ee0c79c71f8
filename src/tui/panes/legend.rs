//! What the names in the tree stand for. Those in the node under the cursor come first.

use super::Scene;
use crate::render::Naming;
use crate::syntax::Role;
use crate::tui::widgets::area::inset;
use crate::tui::widgets::{Canvas, Figure, definition_lines, is_named};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let inner = inset(canvas.title(area, "Where"));
    let (printer, width) = (scene.session.printer, inner.width.into());
    let figure = match &scene.figure {
        Some(figure) => figure,
        None => &Figure::fit(
            &scene.tree,
            &scene.workspace.navigator.tree,
            printer,
            width,
            Naming::Loops,
        ),
    };
    let line = printer.naming(&figure.names).judgement(&scene.tree.node().conclusion, [None; 2]);
    let (used, others): (Vec<_>, Vec<_>) = figure.legend.iter().partition(|definition| {
        line.tokens().any(|(name, role, _)| role == Role::Meta && is_named(definition, name))
    });
    canvas.lines(inner, &definition_lines(used.into_iter().chain(others), width));
}
