//! A derivation fitted to a width, with the names that it took.

use super::area::{rows, size};
use super::canvas::Canvas;
use super::clicks::Click;
use super::picture::{Anchor, Picture};
use super::text::{NARROWEST, definition_lines, wrapped};
use crate::model::{Derivation, Standing, Term};
use crate::render::{
    Definition, Drawing, Entry, Fitter, Namebook, Naming, Region, Style, View as Window, outline,
};
use crate::session::{Context, FocusedTree, Shape, TreeState};
use crate::syntax::{Names, Printer, Text};
use crate::tui::state::{Offset, Viewport};
use ratatui::layout::Rect;
use std::convert::Infallible;
use std::rc::Rc;

/// In rows.
const NEAR: usize = 50;

pub struct Figure {
    pub legend: Vec<Definition>,
    pub names: Names,
    /// How many levels below it are out of sight.
    pub hidden_levels: usize,
    drawing: Drawing,
    anchor: Anchor,
    cursor: usize,
}

/// What stands at the top of a figure's pane, where it does not move the tree.
pub enum Pinned {
    /// The legend has a pane of its own.
    Nothing,
    Legend,
    /// These lines, and then the legend.
    Program(Vec<Text>),
}

impl Figure {
    /// The names that are `given` are defined elsewhere.
    pub fn fit(
        tree: &FocusedTree,
        state: &TreeState,
        printer: Printer<'static>,
        width: usize,
        book: &Namebook,
        given: &[(Term, String)],
    ) -> Figure {
        let hidden_levels = tree.hidden_levels();
        let (base, root) = tree.ancestry()[hidden_levels];
        let is_folded = &|index: usize, node: &Derivation| state.is_folded(tree, index, node);
        // `n = σ(y)` says what fails, and `n = {}(y)` does not.
        let fails = matches!(root.standing, Standing::FailsAt(_));
        let least_naming = if fails { Naming::Stores } else { Naming::Nothing };
        let window = Window { base, least_naming, is_folded, given, book: Some(book) };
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
        figure.legend.retain(|entry| !given.iter().any(|(_, name)| entry.defines(name)));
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
        self.legend = fitter.legend();
    }

    fn add_outline(&mut self, root: &Rc<Derivation>, style: Style, window: Window) {
        let Ok(names) = outline::<Infallible>(root, style, window, |entry| {
            match entry {
                Entry::Definition(definition) => self.legend.push(definition),
                Entry::Part(heading) => self.add_entry(None, 0, &heading, style),
                Entry::Node { index, depth, line } => {
                    self.add_entry(Some(index), depth, &line, style)
                }
                Entry::Condition { depth, line } => self.add_entry(None, depth, &line, style),
            }
            Ok(())
        });
        self.names = names;
    }

    fn add_entry(&mut self, node: Option<usize>, depth: usize, text: &Text, style: Style) {
        let (top, indent) = (self.drawing.lines.len(), 2 * depth);
        let lines = wrapped(text, style.width.saturating_sub(indent));
        let (rows, columns) = (top..top + lines.len(), indent..indent + lines[0].width());
        let indented = lines.iter().map(|line| Text::default().pad(indent).append(line).clone());
        self.drawing.lines.extend(indented);
        self.drawing.regions.extend(node.map(|node| Region { node, rows, columns, label: None }));
    }

    /// Those that its legend defines.
    pub fn defined_names(&self) -> Names {
        let mut names = self.names.clone();
        names.retain(|_, name| self.legend.iter().any(|own| own.defines(name)));
        names
    }

    /// The lines round the cursor, from the nearest.
    pub fn lines_from_cursor(&self) -> Vec<&Text> {
        let row = self.picture(&self.drawing).cursor.map_or(0, |own| own.rows.start);
        let near =
            self.drawing.lines.iter().enumerate().skip(row.saturating_sub(NEAR)).take(2 * NEAR);
        let mut near = Vec::from_iter(near);
        near.sort_by_key(|(own, _)| own.abs_diff(row));
        near.into_iter().map(|(_, line)| line).collect()
    }

    fn pinned_lines(&self, pinned: &Pinned, width: usize) -> Vec<Text> {
        let mut lines = match pinned {
            Pinned::Nothing => return Vec::new(),
            Pinned::Legend => Vec::new(),
            Pinned::Program(lines) => [&lines[..], &[Text::default()]].concat(),
        };
        lines.extend(definition_lines(&self.legend, width));
        lines
    }

    /// The rows that it takes to show all of it.
    pub fn height(&self, pinned: &Pinned, width: usize) -> usize {
        self.pinned_lines(pinned, width).len() + self.drawing.lines.len()
    }

    /// Gives where the viewport came to rest.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        viewport: &Viewport,
        pinned: &Pinned,
    ) -> Offset {
        let (width, height) = size(area);
        let (top, click) =
            (self.pinned_lines(pinned, width), |index| Some(Click::Derivation(index)));
        let Some(spare) = height.checked_sub(top.len() + self.drawing.lines.len()) else {
            // What has no room to be pinned scrolls with the tree, so that it can be reached.
            let drawing =
                self.drawing.under(top, if self.anchor == Anchor::Bottom { width } else { 0 });
            let picture = match pinned {
                Pinned::Program(_) => {
                    Picture { drawing: &drawing, cursor: None, anchor: Anchor::Top }
                }
                _ => self.picture(&drawing),
            };
            return picture.draw(canvas, area, viewport, click);
        };
        canvas.lines(area, &top);
        let floor = match self.anchor {
            // On a tall screen the root stands a little above the border.
            Anchor::Bottom => (height.saturating_sub(12) / 3).min(spare),
            Anchor::Top => 0,
        };
        let gap = usize::from(!top.is_empty() && spare > floor);
        let room = rows(area, top.len() + gap..height - floor);
        self.picture(&self.drawing).draw(canvas, room, viewport, click)
    }

    fn picture<'a>(&self, drawing: &'a Drawing) -> Picture<'a> {
        let cursor = drawing.regions.iter().find(|region| region.node == self.cursor);
        Picture { drawing, cursor, anchor: self.anchor }
    }
}
