//! This pane shows the loop whose iterates are tabulated, and its functional.

use super::PaneScene;
use crate::render::denotation::functional;
use crate::tui::widgets::area::inset;
use crate::tui::widgets::{Canvas, wrapped};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &PaneScene) {
    let title = "The loop, and the functional whose least fixed point it means";
    let inner = inset(canvas.title(area, title));
    let printer = scene.session.printer;
    let Some(iterates) = &scene.session.iterates.table else { return };
    let the_loop = iterates.the_loop.iter().map(|the_loop| printer.term(the_loop));
    let texts = the_loop.chain([functional(iterates, printer)]);
    canvas.lines(inner, &Vec::from_iter(texts.flat_map(|text| wrapped(&text, inner.width.into()))));
}
