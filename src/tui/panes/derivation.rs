//! The tree of a step, of a big step or of a proof.

use super::Scene;
use crate::render::Naming;
use crate::render::proof::definitions;
use crate::render::sheet::capitalised;
use crate::tui::state::{FocusedTree, View, Workspace};
use crate::tui::widgets::area::{inset, inside};
use crate::tui::widgets::{Canvas, Figure, Legend};
use indicatif::HumanCount;
use ratatui::layout::Rect;

/// Only the last of a proof's named assertions are listed.
const MOST_DEFINITIONS: usize = 100;

/// The figure for a pane in this area.
pub fn fit(workspace: &Workspace, tree: &FocusedTree, area: Rect) -> Figure {
    let (navigator, session) = (&workspace.navigator, workspace.session());
    let width = inset(inside(area)).width.into();
    let mut figure = Figure::fit(tree, &navigator.tree, session.printer, width, Naming::Loops);
    if navigator.view() == View::Proof
        && let Some(proof) = session.proof()
    {
        let skipped = proof.definitions.len().saturating_sub(MOST_DEFINITIONS);
        figure.legend.extend(definitions(proof, session.printer).skip(skipped));
    }
    figure
}

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let figure = scene.figure.as_ref().expect("a tree on the screen has been fitted");
    let what = match scene.session.typed().filter(|_| scene.view == View::SmallStep) {
        Some(typed) => format!(
            "{} after step {}",
            capitalised(typed.relation().name()),
            HumanCount(scene.session.timeline.position())
        ),
        None => "Derivation".to_string(),
    };
    let title = match figure.hidden_levels {
        0 => what,
        level => format!("{what}, from level {}", HumanCount(level as u64)),
    };
    let inner = inset(canvas.title(area, &title));
    let legend = match (scene.view, scene.workspace.arrangement.zoom) {
        (View::Judgement(_) | View::Proof, None) => Legend::Elsewhere,
        _ => Legend::Pinned,
    };
    let offset = figure.draw(canvas, inner, &scene.workspace.navigator.viewport, legend);
    canvas.note_viewport(offset);
}
