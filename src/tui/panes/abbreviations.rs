//! What the names in the denotation's newest line stand for.

use super::{Scene, listing};
use crate::render::Definition;
use crate::render::denotation::{Legends, lines};
use crate::tui::state::Staged;
use crate::tui::widgets::{Canvas, definition_lines, document};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let lines = definition_lines(&legend(scene, canvas.screen_width()), listing::width(area));
    listing::draw(canvas, area, scene, "Where", lines);
}

/// The width of the pane above decides whether there are names at all.
pub fn legend(scene: &Scene, screen_width: u16) -> Vec<Definition> {
    let (view, printer) = (&scene.session.denotation, scene.session.printer);
    let Some(calculation) = view.calculation() else { return Vec::new() };
    let range = view.stage().saturating_sub(1)..view.stage() + 1;
    let (_, legend) = document(printer, screen_width.saturating_sub(4), |page| {
        Ok(lines(page, calculation, range, Legends::Elsewhere)?.legend(printer))
    });
    legend
}
