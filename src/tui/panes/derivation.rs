//! The tree of a step, of a big step or of a proof. Before the first step, the program as well.

use super::Scene;
use super::source::as_typed;
use crate::model::{Standing, Term, thousands};
use crate::render::proof::definitions;
use crate::render::sheet::capitalised;
use crate::session::{FocusedTree, Session, View};
use crate::tui::state::Workspace;
use crate::tui::widgets::area::{inset, inside};
use crate::tui::widgets::{Canvas, Figure, Pinned};
use ratatui::layout::Rect;

/// Only the last of a proof's named assertions are listed.
const MOST_DEFINITIONS: usize = 100;

/// The figure for a pane in this area.
pub fn fit(workspace: &Workspace, tree: &FocusedTree, area: Rect) -> Figure {
    let (navigator, session) = (&workspace.navigator, workspace.session());
    let (view, width) = (navigator.view(), inset(inside(area)).width.into());
    let (printer, given) = (session.printer_for(view), given(workspace, tree));
    let mut figure = Figure::fit(tree, &navigator.tree, printer, width, &session.book, &given);
    if let Some(proof) = session.proof().filter(|_| view == View::Proof) {
        let skipped = proof.definitions.len().saturating_sub(MOST_DEFINITIONS);
        figure.legend.extend(definitions(proof, printer).skip(skipped));
    }
    if view == View::SmallStep {
        define_loops(&mut figure, session);
    }
    figure
}

/// The names that the store pane defines.
pub fn given(workspace: &Workspace, tree: &FocusedTree) -> Vec<(Term, String)> {
    workspace.session().store_names(workspace.navigator.view(), tree)
}

/// Adds the loops that the trace pane names to the legend.
pub fn define_loops(figure: &mut Figure, session: &Session) {
    if session.timeline.position() == 0 {
        return;
    }
    let mut loops = session.book.loops().clone();
    loops.note_uses(
        &session.printer.naming(session.loops()).configuration(&session.loaded.start, None),
    );
    let mut legend = loops.legend(session.printer);
    legend.retain(|new| figure.legend.iter().all(|old| old.name != new.name));
    figure.legend.extend(legend);
}

/// Whether nothing has been derived yet from a program that is more than its goal.
pub fn shows_program(scene: &Scene) -> bool {
    let root = &scene.tree.root;
    root.rule.is_none()
        && root.standing == Standing::Reached(0)
        && scene.view != View::Proof
        && scene.session.place(scene.view) == 0
        && scene.session.goal().is_none()
}

fn pinned(scene: &Scene, width: usize) -> Pinned {
    match (scene.view, scene.workspace.arrangement.zoom) {
        _ if shows_program(scene) => Pinned::Program(as_typed(scene.session.source(), width)),
        (View::Judgement(_) | View::Proof, None) => Pinned::Nothing,
        _ => Pinned::Legend,
    }
}

pub fn rows(scene: &Scene, width: usize) -> usize {
    scene.figure.as_ref().map_or(0, |figure| figure.height(&pinned(scene, width), width))
}

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let figure = scene.figure.as_ref().expect("a tree on the screen has been fitted");
    let what = match scene.session.typed().filter(|_| scene.view == View::SmallStep) {
        Some(typed) => format!(
            "{} after step {}",
            capitalised(typed.relation().name()),
            thousands(scene.session.timeline.position())
        ),
        None if shows_program(scene) => "Program".to_string(),
        None => "Derivation".to_string(),
    };
    let title = match figure.hidden_levels {
        0 => what,
        level => format!("{what}, from level {}", thousands(level as u64)),
    };
    let inner = inset(canvas.title(area, &title));
    let pinned = pinned(scene, inner.width.into());
    let offset = figure.draw(canvas, inner, &scene.workspace.navigator.viewport, &pinned);
    canvas.note_viewport(offset);
}
