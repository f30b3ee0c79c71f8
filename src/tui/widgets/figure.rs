//! A derivation fitted to a width, with the names that it took.

use super::area::{rows, size};
use super::canvas::Canvas;
use super::clicks::Click;
use super::picture::{Anchor, Picture};
use super::text::{NARROWEST, definition_lines, is_named, wrapped};
use crate::model::{Configuration, Derivation, Relation, Side, Standing, Term};
use crate::render::{
    Definition, Drawing, Entry, Fitter, Naming, Region, Style, View as Window, outline,
};
use crate::syntax::{Names, Printer, Role, Text};
use crate::tui::state::{Context, FocusedTree, Offset, Shape, TreeState, Viewport};
use ratatui::layout::Rect;
use std::convert::Infallible;
use std::rc::Rc;

/// A large tree is shown from this many levels below the cursor.
const LEVELS_BELOW: usize = 5;

pub struct Figure {
    pub legend: Vec<Definition>,
    pub names: Names,
    /// How many levels below it are out of sight.
    pub hidden_levels: usize,
    drawing: Drawing,
    anchor: Anchor,
    cursor: usize,
}

#[derive(Clone, Copy)]
pub enum Legend {
    /// At the top, where it does not move the tree.
    Pinned,
    /// In a pane of its own.
    Elsewhere,
}

/// The names of a small step's two stores, which the store pane shows.
pub fn store_names(tree: &Derivation, printer: Printer) -> Vec<(Term, String)> {
    if tree.conclusion.relation != Relation::SMALL_STEP {
        return Vec::new();
    }
    let sides = [(tree.conclusion.to.as_ref(), "'"), (Some(&tree.conclusion.from), "")];
    let stores = |(side, prime): (Option<&Side>, &str)| -> Vec<_> {
        let whole = Configuration::bare(side.and_then(|own| own.term.clone()));
        let store = side.and_then(|own| own.state.only()).filter(|own| own.as_store().is_some());
        let letter = |map: &Term| {
            map.op().map_or(Some(printer.notation.store.as_str()), |op| op.operator().letter)
        };
        let named = |map: &Term| {
            Some((map.clone(), printer.metavariable(&format!("{}{prime}", letter(map)?))))
        };
        // Several maps may have one letter.
        store
            .into_iter()
            .chain(whole.maps().filter(|_| whole.maps().count() == 1))
            .filter_map(named)
            .collect()
    };
    sides.into_iter().flat_map(stores).collect()
}

impl Figure {
    pub fn fit(
        tree: &FocusedTree,
        state: &TreeState,
        printer: Printer<'static>,
        width: usize,
        least_naming: Naming,
    ) -> Figure {
        let ancestry = tree.ancestry();
        let hidden_levels =
            if tree.is_large() { ancestry.len().saturating_sub(LEVELS_BELOW + 1) } else { 0 };
        let (base, root) = ancestry[hidden_levels];
        let is_folded = &|index: usize, node: &Derivation| state.is_folded(tree, index, node);
        let given = &store_names(&tree.root, printer);
        let window = Window { base, least_naming, is_folded, given };
        let context = match state.context {
            Context::Whole => None,
            Context::Elided => Some(1),
        };
        let style = Style::cells(Printer { context, ..printer }, width.max(NARROWEST));
        let style = Style { height: 200, ..style };
        let mut figure = Figure {
            legend: Vec::new(),
            names: Names::default(),
            hidden_levels,
            drawing: Drawing::default(),
            anchor: Anchor::Top,
            cursor: tree.focus,
        };
        match state.shape {
            Shape::Tree => figure.add_trees(root, style, window),
            Shape::Outline => figure.add_outline(root, style, window),
        }
        if tree.node().standing == Standing::Asked {
            // The cursor is on the whole goal, as it has no rule.
            let regions = figure.drawing.regions.iter_mut().filter(|own| own.node == tree.focus);
            regions.for_each(|own| own.label = Some((own.rows.end - 1, own.columns.clone())));
        }
        figure.legend.retain(|entry| !given.iter().any(|(_, name)| is_named(entry, name)));
        figure
    }

    fn add_trees(&mut self, root: &Rc<Derivation>, style: Style, window: Window) {
        let mut fitter = Fitter::new(root, style, window);
        for (index, part) in fitter.by_ref().enumerate() {
            self.drawing.lines.extend((index > 0).then(Text::default));
            self.drawing.trees(part.name.as_ref(), &[part.tree], style.printer.charset);
            self.anchor = if index == 0 { Anchor::Bottom } else { Anchor::Top };
        }
        self.names = fitter.names().clone();
        self.legend = fitter.legend().collect();
    }

    fn add_outline(&mut self, root: &Rc<Derivation>, style: Style, window: Window) {
        self.names = Fitter::new(root, style, window).names().clone();
        let Ok(()) = outline::<Infallible>(root, style, window, |entry| {
            match entry {
                Entry::Definition(definition) => self.legend.push(definition),
                Entry::Part(mut name) => {
                    self.add_entry(None, 0, name.put(":", Role::Symbol), style)
                }
                Entry::Node { index, depth, line } => {
                    self.add_entry(Some(index), depth, &line, style)
                }
                Entry::Condition { depth, line } => {
                    self.add_entry(None, depth, Text::prose("since ").append(&line), style)
                }
            }
            Ok(())
        });
    }

    fn add_entry(&mut self, node: Option<usize>, depth: usize, text: &Text, style: Style) {
        let (top, indent) = (self.drawing.lines.len(), 2 * depth);
        let lines = wrapped(text, style.width.saturating_sub(indent));
        let (rows, columns) = (top..top + lines.len(), indent..indent + lines[0].width());
        let indented = lines.iter().map(|line| Text::default().pad(indent).append(line).clone());
        self.drawing.lines.extend(indented);
        self.drawing.regions.extend(node.map(|node| Region { node, rows, columns, label: None }));
    }

    /// Gives where the viewport came to rest.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        viewport: &Viewport,
        legend: Legend,
    ) -> Offset {
        let ((width, height), drawing) = (size(area), &self.drawing);
        let mut legend = match legend {
            Legend::Pinned => definition_lines(&self.legend, width),
            Legend::Elsewhere => Vec::new(),
        };
        legend.truncate(height.saturating_sub(drawing.lines.len()).max(height / 5));
        canvas.lines(area, &legend);
        let spare = height.saturating_sub(legend.len() + drawing.lines.len());
        let floor = match self.anchor {
            // On a tall screen the root stands a little above the border.
            Anchor::Bottom => (height.saturating_sub(12) / 3).min(spare),
            Anchor::Top => 0,
        };
        let cursor = drawing.regions.iter().find(|region| region.node == self.cursor);
        let picture = Picture { drawing, cursor, anchor: self.anchor };
        let room = rows(area, legend.len()..height - floor);
        picture.draw(canvas, room, viewport, |index| Some(Click::Derivation(index)))
    }
}
