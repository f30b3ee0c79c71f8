//! One frame: it is laid out first, and then drawn from what that step has settled.

use super::layout::{self, Content, Legend, Tile};
use super::overlays::{Extent, Overlay};
use super::panes::{self, Scene};
use super::state::{Slot, Workspace};
use super::widgets::area::{above, inset, inside};
use super::widgets::{Canvas, Click, Drawn, ErrorPanel, Look, wrapped};
use crate::session::View;
use crate::syntax::Text;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};

const MOST_NOTICE_LINES: usize = 3;

pub fn draw(
    buffer: &mut Buffer,
    look: Look,
    workspace: &Workspace,
    overlay: Option<&dyn Overlay>,
) -> Drawn {
    let area = buffer.area;
    let mut canvas = Canvas::new(buffer, look);
    if let Extent::Bottom(rows) = overlay.map_or(Extent::Bottom(1), Overlay::extent) {
        Screen::lay_out(workspace, above(area, rows - 1)).draw(&mut canvas);
    }
    if let Some(overlay) = overlay {
        overlay.draw(&mut canvas, area, workspace);
    } else if let Some(error) = &workspace.file.error {
        ErrorPanel::new(error, above(area, 1)).draw(&mut canvas, "The file on disk has an error");
    }
    canvas.finish()
}

pub struct Screen<'a> {
    scene: Scene<'a>,
    header: Rect,
    pub tiles: Vec<Tile<'a>>,
    notice: (Rect, Vec<Text>),
    footer: Rect,
}

impl<'a> Screen<'a> {
    pub fn lay_out(workspace: &'a Workspace, area: Rect) -> Screen<'a> {
        let notice = panes::notice::text(workspace);
        let lines = notice.map_or(Vec::new(), |notice| wrapped(&notice, inset(area).width.into()));
        let parts = Layout::vertical([
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(lines.len().min(MOST_NOTICE_LINES) as u16),
            Constraint::Length(1),
        ]);
        let [header, body, notice, footer] = parts.areas(area);
        let usual = layout::tiles(workspace, body, Legend::Needed);
        let (view, tree) = (workspace.navigator.view(), workspace.navigator.focused_tree());
        let main = usual.iter().find(|tile| matches!(tile.content, Content::Slot(Slot::Main)));
        let figure = main
            .filter(|_| view.has_tree())
            .map(|main| panes::derivation::fit(workspace, &tree, main.area));
        let session = workspace.session();
        let calculation = (view == View::Denotation)
            .then(|| panes::denotation::fit(session, main.map_or(body, |own| own.area)));
        let scene = Scene { workspace, session, view, tree, figure, calculation };
        let mut tiles = layout::tiles(workspace, body, legend(&scene));
        layout::rebalance(&mut tiles, |tile| rows(tile, &scene));
        Screen { scene, header, tiles, notice: (notice, lines), footer }
    }

    fn draw(&self, canvas: &mut Canvas) {
        panes::header::draw(canvas, inset(self.header), &self.scene);
        self.draw_borders(canvas);
        self.tiles.iter().for_each(|tile| self.draw_pane(canvas, tile));
        canvas.lines(inset(self.notice.0), &self.notice.1);
        panes::footer::draw(canvas, inset(self.footer), &self.scene);
    }

    /// The borders are all that panes share. With those drawn, each has cells of its own.
    pub fn draw_borders(&self, canvas: &mut Canvas) {
        for tile in &self.tiles {
            canvas.border(tile.area);
            if let Content::Slot(slot) = tile.content {
                canvas.on_click(tile.area, Click::Slot(slot));
            }
        }
    }

    pub fn draw_pane(&self, canvas: &mut Canvas, tile: &Tile) {
        let (area, scene) = (tile.area, &self.scene);
        match tile.content {
            Content::Slot(slot) => pane(slot, scene)(canvas, area, scene),
            Content::StepOf(session) => panes::beside::draw(canvas, area, scene, session),
            Content::TraceOf(session) => {
                panes::trace::draw_run(canvas, area, session, &[], &panes::trace::loops(session))
            }
        }
    }
}

fn legend(scene: &Scene) -> Legend {
    let has_names = match scene.view {
        View::Denotation => scene.calculation.as_ref().is_some_and(|own| !own.legend.is_empty()),
        _ if panes::derivation::shows_program(scene) => return Legend::InMain,
        _ => scene.figure.as_ref().is_some_and(|own| !own.legend.is_empty()),
    };
    if has_names { Legend::Needed } else { Legend::Needless }
}

/// Which pane fills a slot.
fn pane(slot: Slot, scene: &Scene) -> fn(&mut Canvas, Rect, &Scene) {
    match (slot, scene.view) {
        (Slot::Main | Slot::Trace | Slot::Store, View::Iterates) => panes::iterates::draw,
        (Slot::Main, View::Graph) => panes::graph::draw,
        (Slot::Main, View::Denotation) => panes::denotation::draw,
        (Slot::Main, View::SmallStep | View::Judgement(_) | View::Proof) => panes::derivation::draw,
        (Slot::Trace, View::Denotation) => panes::abbreviations::draw,
        (Slot::Trace, View::Judgement(_) | View::Proof) => panes::legend::draw,
        (Slot::Trace, View::SmallStep | View::Graph) => panes::trace::draw,
        (Slot::Rule, View::Graph) => panes::outcomes::draw,
        (Slot::Rule, View::Iterates) => panes::functional::draw,
        (Slot::Rule, View::Denotation) => panes::equation::draw,
        (Slot::Rule, View::SmallStep) if scene.workspace.variable.is_some() => panes::plot::draw,
        (Slot::Rule, _) => panes::rule::draw,
        (Slot::Store, View::Proof) => panes::obligations::draw,
        (Slot::Store, _) => panes::store::draw,
        (Slot::Source, _) => panes::source::draw,
    }
}

/// The rows that a pane needs to show all that it has. One that follows the user's place needs
/// none in particular, and one that is not measured keeps what it has.
fn rows(tile: &Tile, scene: &Scene) -> usize {
    let (width, own) = (panes::listing::width(tile.area), inside(tile.area).height.into());
    let Content::Slot(slot) = tile.content else { return own };
    match (slot, scene.view) {
        (_, View::Graph | View::Iterates | View::Denotation) => own,
        (Slot::Main, _) => panes::derivation::rows(scene, width),
        (Slot::Source, _) => 0,
        (Slot::Trace, View::SmallStep) => 1 + scene.session.timeline.fork().len().min(9),
        (Slot::Trace, _) => panes::legend::rows(scene, width),
        (Slot::Rule, View::SmallStep) if scene.workspace.variable.is_some() => own,
        (Slot::Rule, _) => panes::rule::rows(scene, width),
        (Slot::Store, View::Proof) => panes::obligations::lines(scene, width).len(),
        (Slot::Store, _) => panes::store::rows(scene, width),
    }
}
