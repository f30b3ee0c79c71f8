//! The step of one of two runs that are side by side.

use super::Scene;
use crate::render::Naming;
use crate::render::trace::verdict;
use crate::tui::state::{Session, Viewport};
use crate::tui::widgets::area::inset;
use crate::tui::widgets::{Canvas, Figure, Legend};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene, session: &Session) {
    let rules = &session.loaded.rules;
    let status = match session.timeline.ending() {
        Some(run) => verdict(rules, &run, session.printer),
        None => format!("step {}", session.timeline.position()),
    };
    let inner = inset(canvas.title(area, &format!("{}: {status}", rules.name)));
    let (tree, state) = (
        session.small_step.tree(&session.loaded, &session.timeline),
        scene.workspace.navigator.tree.untouched(),
    );
    let figure = Figure::fit(&tree, &state, session.printer, inner.width.into(), Naming::Loops);
    figure.draw(canvas, inner, &Viewport::default(), Legend::Pinned);
}
