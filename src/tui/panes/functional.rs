//! The loop whose iterates are shown, and its functional.

use super::Scene;
use crate::render::denotation::functional;
use crate::tui::widgets::area::inset;
use crate::tui::widgets::{Canvas, wrapped};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let title = "The loop, and the functional whose least fixed point it means";
    let (inner, printer) = (inset(canvas.title(area, title)), scene.session.printer);
    let Some(iterates) = &scene.session.iterates.table else { return };
    let texts = [printer.term(&iterates.the_loop), functional(&iterates.the_loop, printer)];
    canvas.lines(inner, &texts.map(|text| wrapped(&text, inner.width.into())).concat());
}
