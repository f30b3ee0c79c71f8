//! The reduction graph, with the path taken so far marked.

use super::viewport::{self, Rest};
use crate::render::graph;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Click};
use crate::tui::screen::inset;
use ratatui::layout::Rect;

/// Only this many of the last steps are marked, and fewer if their terms are large.
const LONGEST_PATH: u64 = 200;
const MOST_NODES: u64 = 50_000;

pub fn graph(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let session = &app.session;
    let graph = session.graph();
    let inner =
        inset(canvas.frame(area, &format!("Graph: {}", graph::size(graph, session.printer))));
    let length = LONGEST_PATH.min(MOST_NODES / session.configuration().size().max(1));
    let steps = (session.position.saturating_sub(length)..=session.position).rev();
    let mut path: Vec<_> =
        steps.map_while(|step| graph.index(&session.history.configuration(step))).collect();
    path.reverse();
    let drawing = super::denotation::drawn(session, inner.width, |document| {
        graph::picture(document, graph, &path).and_then(|()| graph::findings(document, graph))
    });
    let listed = || {
        let line = drawing
            .lines
            .iter()
            .position(|line| line.tokens().any(|token| token.2 == crate::syntax::Mark::Redex))?;
        Some(crate::render::Region { node: 0, rows: line..line + 1, columns: 0..1, label: None })
    };
    let current = drawing
        .regions
        .iter()
        .find(|region| Some(&region.node) == path.last())
        .cloned()
        .or_else(listed);
    let first_click = canvas.clicks.len();
    viewport::show(canvas, inner, &drawing, current.as_ref(), Rest::Top, &mut app.tree);
    // A click on a node goes back to it, or on to it.
    let fork = session.fork();
    let first = session.position + 1 - path.len() as u64;
    for (area, click) in canvas.clicks.split_off(first_click) {
        let Click::Node(node) = click else { continue };
        let back = path
            .iter()
            .rposition(|own| *own == node)
            .map(|place| Click::Step(first + place as u64));
        let chosen =
            fork.iter().position(|step| graph.index(&step.to) == Some(node)).map(Click::Successor);
        let next =
            path.last().filter(|last| graph.leaving(**last).iter().any(|edge| edge.to == node));
        canvas.clicks.extend(
            back.or(chosen)
                .or(next.map(|_| Click::Step(session.position + 1)))
                .map(|click| (area, click)),
        );
    }
}
