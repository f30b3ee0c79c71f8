//! What the names in the tree stand for. If not all fit, those nearest the cursor are shown.

use super::{Scene, derivation, listing};
use crate::render::Definition;
use crate::syntax::Text;
use crate::tui::widgets::area::inside;
use crate::tui::widgets::{Canvas, definition_lines};
use ratatui::layout::Rect;

pub fn rows(scene: &Scene, width: usize) -> usize {
    scene.figure.as_ref().map_or(0, |figure| definition_lines(&figure.legend, width).len())
}

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    match &scene.figure {
        Some(figure) => {
            draw_nearest(canvas, area, scene, &figure.legend, &figure.lines_from_cursor())
        }
        None => draw_nearest(
            canvas,
            area,
            scene,
            &derivation::fit(scene.workspace, &scene.tree, area).legend,
            &[],
        ),
    }
}

/// `lines` are those of the main pane, from the most wanted.
pub fn draw_nearest(
    canvas: &mut Canvas,
    area: Rect,
    scene: &Scene,
    legend: &[Definition],
    lines: &[&Text],
) {
    let width = listing::width(area);
    if scene.workspace.arrangement.zoom.is_some() {
        return listing::draw(canvas, area, scene, "Where", definition_lines(legend, width));
    }
    let mut nearest = Vec::from_iter(legend.iter().enumerate());
    let distance = |own: &Definition| {
        let uses = |line: &&Text| line.tokens().any(|(name, ..)| own.defines(name));
        lines.iter().position(uses).unwrap_or(usize::MAX)
    };
    nearest.sort_by_cached_key(|(_, own)| distance(own));
    let (height, mut used) = (usize::from(inside(area).height), 0);
    let fitting = nearest.iter().take_while(|(_, own)| {
        used += definition_lines([*own], width).len();
        used <= height
    });
    let count = fitting.count().max(1).min(nearest.len());
    nearest[..count].sort_by_key(|(place, _)| *place);
    let mut lines = definition_lines(nearest[..count].iter().map(|(_, own)| *own), width);
    // The rest is counted, and not begun.
    if count < nearest.len() {
        lines.resize(lines.len().max(height) + nearest.len() - count, Text::default());
    }
    listing::draw(canvas, area, scene, "Where", lines);
}
