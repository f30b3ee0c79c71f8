//! What the names in the denotation's newest line stand for.

use super::Scene;
use crate::render::denotation::lines;
use crate::tui::state::Staged;
use crate::tui::widgets::area::inset;
use crate::tui::widgets::{Canvas, definition_lines, document};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let (inner, view) = (inset(canvas.title(area, "Where")), &scene.session.denotation);
    let Some(calculation) = view.calculation() else { return };
    let (printer, range) =
        (scene.session.printer, view.stage().saturating_sub(1)..view.stage() + 1);
    // As wide as the pane above, which decides whether there are names at all.
    let width = canvas.screen_width().saturating_sub(4);
    let (_, legend) = document(printer, width, |page| {
        Ok(Vec::from_iter(lines(page, calculation, range)?.legend(printer)))
    });
    canvas.lines(inner, &definition_lines(&legend, inner.width.into()));
}
