//! What the names in the denotation's lines stand for, the newest first.

use super::{Calculation, Scene, legend};
use crate::tui::widgets::Canvas;
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let Calculation { drawing, legend } =
        scene.calculation.as_ref().expect("its lines have been set");
    legend::draw_nearest(canvas, area, scene, legend, &Vec::from_iter(drawing.lines.iter().rev()));
}
