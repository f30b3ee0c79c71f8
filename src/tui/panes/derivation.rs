//! The tree, which is the hero of the screen.

use super::viewport::{self, Rest};
use crate::model::{Derivation, Term};
use crate::render::trace::verdict;
use crate::render::{
    Definition, Drawing, Entry, Fitter, Naming, Region, Ruler, Style, View as Window, outline, wrap,
};
use crate::syntax::{Printer, Role, Text, metavariable};
use crate::tui::app::{App, TreeState};
use crate::tui::canvas::{Canvas, cells};
use crate::tui::screen::inset;
use crate::tui::session::{Session, Shown};
use crate::tui::views::View;
use ratatui::layout::Rect;
use std::convert::Infallible;
use std::rc::Rc;

/// A larger tree is shown from a few levels below the cursor, with its large branches folded.
const LARGEST_WHOLE: usize = 400;
const LARGEST_BRANCH: usize = 60;
const LEVELS_BELOW: usize = 5;
/// Narrower than this, a tree is panned rather than squeezed.
const NARROWEST: usize = 30;

pub fn is_too_large(whole: &Derivation, node: &Derivation) -> bool {
    whole.size() > LARGEST_WHOLE && node.size() > LARGEST_BRANCH
}

/// The names of a small step's two stores, which the store pane shows.
pub fn store_names(tree: &Derivation, printer: Printer) -> Vec<(Term, String)> {
    let sides = [tree.conclusion.to().zip(Some("'")), tree.conclusion.from().zip(Some(""))];
    let name = |prime| metavariable(&format!("{}{prime}", printer.notation.store), printer.charset);
    let is_step = tree.conclusion.relation() == Some(crate::model::Relation::SmallStep);
    sides
        .into_iter()
        .flatten()
        .filter(|_| is_step)
        .filter_map(|(side, prime)| Some((side.store.clone()?, name(prime))))
        .collect()
}

pub struct Figure {
    drawing: Drawing,
    pub legend: Vec<Definition>,
    pub names: crate::syntax::Names,
    parts: usize,
    /// How many levels below it are out of sight.
    hidden: usize,
}

pub fn figure(
    shown: &Shown,
    cursor: usize,
    state: &TreeState,
    printer: Printer<'static>,
    width: usize,
) -> Figure {
    let line = shown.tree.ancestry(cursor);
    let hidden = if shown.tree.size() > LARGEST_WHOLE {
        line.len().saturating_sub(LEVELS_BELOW + 1)
    } else {
        0
    };
    let (base, root) = line[hidden];
    let is_folded = |index: usize, node: &Derivation| {
        let leads_to_cursor = (index + 1..index + node.size()).contains(&cursor);
        !leads_to_cursor
            && state.toggled.contains(&index)
                != (is_too_large(&shown.tree, node) && index != cursor)
    };
    let given = store_names(&shown.tree, printer);
    let window = Window { base, least_naming: Naming::Loops, is_folded: &is_folded, given: &given };
    let printer = Printer { context: if state.is_eliding { 1 } else { u32::MAX }, ..printer };
    let style = Style { height: 200, ..Style::cells(printer, width.max(NARROWEST)) };
    let mut figure = Figure {
        drawing: Drawing::default(),
        legend: Vec::new(),
        names: Default::default(),
        parts: 0,
        hidden,
    };
    if state.is_outline {
        figure.names = Fitter::new(root, style, window).names().clone();
        figure.list(root, style, window);
    } else {
        let mut fitter = Fitter::new(root, style, window);
        for part in &mut fitter {
            figure.drawing.lines.extend((figure.parts > 0).then(Text::default));
            figure.drawing.trees(part.name.as_ref(), &[part.tree], printer.charset);
            figure.parts += 1;
        }
        figure.names = fitter.names().clone();
        figure.legend = fitter.legend().collect();
    }
    figure.legend.retain(|definition| {
        given
            .iter()
            .all(|(_, name)| definition.name.tokens().next().is_none_or(|token| token.0 != name))
    });
    figure
}

impl Figure {
    fn list(&mut self, root: &Rc<Derivation>, style: Style, window: Window) {
        let Ok(()) = outline::<Infallible>(root, style, window, |entry| {
            let (node, depth, line) = match entry {
                Entry::Definition(definition) => {
                    self.legend.push(definition);
                    return Ok(());
                }
                Entry::Part(mut name) => (None, 0, name.put(":", Role::Symbol).clone()),
                Entry::Node { index, depth, line } => (Some(index), depth, line),
                Entry::Condition { depth, line } => {
                    (None, depth, Text::prose("since ").append(&line).clone())
                }
            };
            let (top, lines) = (
                self.drawing.lines.len(),
                wrap(&line, style.width.saturating_sub(2 * depth), Ruler::Cells),
            );
            self.drawing.lines.extend(
                lines.iter().map(|line| Text::default().pad(2 * depth).append(line).clone()),
            );
            let (rows, columns) = (top..top + lines.len(), 2 * depth..2 * depth + lines[0].width());
            self.drawing.regions.extend(node.map(|node| Region {
                node,
                rows,
                columns,
                label: None,
            }));
            Ok(())
        });
    }

    fn definitions(&self, width: usize) -> Vec<Text> {
        let line = |definition: &Definition| {
            wrap(definition.name.clone().space().append(&definition.body), width, Ruler::Cells)
        };
        self.legend.iter().flat_map(line).collect()
    }
}

pub fn derivation(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let shown = app.shown();
    let cursor = app.cursor(&shown);
    let mut figure = figure(
        &shown,
        cursor,
        &app.tree,
        app.session.printer,
        usize::from(area.width).saturating_sub(4),
    );
    if let Some(proof) = (app.view == View::Proof).then(|| app.session.proof()).flatten() {
        let named = crate::render::proof::definitions(proof, app.session.printer);
        figure.legend.extend(named.skip(proof.definitions.len().saturating_sub(100)));
    }
    let title = match figure.hidden {
        0 => "Derivation".to_string(),
        hidden => format!("Derivation, from level {}", indicatif::HumanCount(hidden as u64)),
    };
    let inner = inset(canvas.frame(area, &title));
    let has_legend = app.view == View::SmallStep || app.zoom.is_some();
    draw(canvas, inner, &figure, cursor, &mut app.tree, has_legend);
    app.figure = Some(figure);
}

/// The legend is pinned at the top, where it does not move the tree.
pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    figure: &Figure,
    cursor: usize,
    state: &mut TreeState,
    has_legend: bool,
) {
    let (width, height) = (usize::from(area.width), usize::from(area.height));
    let mut legend = if has_legend { figure.definitions(width) } else { Vec::new() };
    legend.truncate(height.saturating_sub(figure.drawing.lines.len()).max(height / 5));
    canvas.lines(area, &legend);
    let spare = height.saturating_sub(legend.len() + figure.drawing.lines.len());
    let rest = if figure.parts == 1 { Rest::Bottom } else { Rest::Top };
    // On a tall screen the root stands a little above the border.
    let floor = if rest == Rest::Bottom { (height.saturating_sub(12) / 3).min(spare) } else { 0 };
    let region = figure.drawing.regions.iter().find(|region| region.node == cursor);
    viewport::show(
        canvas,
        cells(area, legend.len()..height - floor, 0..width),
        &figure.drawing,
        region,
        rest,
        state,
    );
}

/// The names in the node under the cursor come first.
pub fn legend(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let inner = inset(canvas.frame(area, "Where"));
    let shown = app.shown();
    let cursor = app.cursor(&shown);
    let mut figure = app.figure.take().unwrap_or_else(|| {
        figure(&shown, cursor, &app.tree, app.session.printer, inner.width.into())
    });
    if let Some((_, node)) = shown.tree.ancestry(cursor).pop() {
        let line = app.session.printer.naming(&figure.names).judgement(&node.conclusion, [None; 2]);
        let is_used =
            |name: &str| line.tokens().any(|(text, role, _)| role == Role::Meta && text == name);
        figure.legend.sort_by_key(|definition| {
            !definition.name.tokens().next().is_some_and(|token| is_used(token.0))
        });
    }
    canvas.lines(inner, &figure.definitions(inner.width.into()));
    app.figure = Some(figure);
}

pub fn side_by_side(canvas: &mut Canvas, upper: [Rect; 2], lower: [Rect; 2], app: &mut App) {
    let Some((_, other)) = &mut app.beside else { return };
    let sessions: [&mut Session; 2] = [&mut app.session, other];
    for ((session, upper), lower) in sessions.into_iter().zip(upper).zip(lower) {
        let rules = session.loaded.rules.clone();
        let status = match session.history.end().filter(|_| session.outcome().is_some()) {
            Some(run) => verdict(&rules, run, session.printer),
            None => format!("step {}", session.position),
        };
        let inner = inset(canvas.frame(upper, &format!("{}: {status}", rules.name)));
        let mut state = TreeState {
            is_eliding: app.tree.is_eliding,
            is_outline: app.tree.is_outline,
            ..TreeState::default()
        };
        let shown = session.small_step();
        let figure = figure(&shown, shown.focus, &state, session.printer, inner.width.into());
        draw(canvas, inner, &figure, shown.focus, &mut state, true);
        super::trace(canvas, lower, session, &[]);
    }
}
