//! The denotation, as far as the user's line.

use super::Scene;
use crate::render::denotation::{Legends, lines};
use crate::syntax::{Mark, Role, Text};
use crate::tui::state::Staged;
use crate::tui::widgets::area::inset;
use crate::tui::widgets::{Anchor, Canvas, Picture, document, rows_region};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let (inner, view) = (inset(canvas.title(area, "Denotation")), &scene.session.denotation);
    let Some(calculation) = view.calculation() else { return };
    let range = view.stage().saturating_sub(inner.height.into())..view.stage() + 1;
    let (mut drawing, _) = document(scene.session.printer, inner.width, |page| {
        lines(page, calculation, range, Legends::Elsewhere)
    });
    // Only the newest line has its change marked. The first of all has no sign.
    let newest = drawing.lines.iter().rposition(has_sign_in_margin).unwrap_or(0);
    drawing.lines[..newest].iter_mut().for_each(|line| *line = line.clone().marked(Mark::None));
    let cursor = rows_region(newest..drawing.lines.len());
    let picture = Picture { drawing: &drawing, cursor: Some(&cursor), anchor: Anchor::Top };
    let offset = picture.draw(canvas, inner, &scene.workspace.navigator.viewport, |_| None);
    canvas.note_viewport(offset);
}

/// The rows that a long line wraps onto are indented instead.
fn has_sign_in_margin(row: &Text) -> bool {
    let first = row.tokens().find(|(text, ..)| !text.is_empty());
    first.is_some_and(|(_, role, _)| role == Role::Symbol)
}
