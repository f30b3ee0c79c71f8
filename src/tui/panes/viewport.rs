//! Showing the part of a drawing that matters.

use crate::render::{Drawing, Region};
use crate::syntax::{Role, Text};
use crate::tui::app::TreeState;
use crate::tui::canvas::{Canvas, Click, cells, row};
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use std::ops::Range;

/// Where a drawing that is smaller than its pane rests.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rest {
    /// Centred, on the bottom, so that a tree's root stays put from step to step.
    Bottom,
    Top,
}

/// The viewport moves only as far as it must to keep `cursor` in sight.
pub fn show(
    canvas: &mut Canvas,
    area: Rect,
    drawing: &Drawing,
    cursor: Option<&Region>,
    rest: Rest,
    state: &mut TreeState,
) {
    let (width, height) = (usize::from(area.width), usize::from(area.height));
    let widest = drawing.lines.iter().map(Text::width).max().unwrap_or(0);
    let (most_x, most_y) =
        (widest.saturating_sub(width), drawing.lines.len().saturating_sub(height));
    let (mut x, mut y) = state.scroll.unwrap_or((0, if rest == Rest::Bottom { most_y } else { 0 }));
    let pan = std::mem::take(&mut state.pan);
    (x, y) = (x.saturating_add_signed(pan.0), y.saturating_add_signed(pan.1));
    if let Some(cursor) = cursor.filter(|_| !state.is_panned) {
        // A node is read with its bar and what stands on it.
        y = containing(y, height, cursor.rows.start.saturating_sub(2)..cursor.rows.end + 1);
        y = containing(y, height, cursor.rows.clone());
        x = containing(x, width, cursor.columns.clone());
    }
    (x, y) = (x.min(most_x), y.min(most_y));
    state.scroll = Some((x, y));
    let (left, top) = match rest {
        Rest::Bottom => {
            (width.saturating_sub(widest) / 2, height.saturating_sub(drawing.lines.len()))
        }
        Rest::Top => (width.saturating_sub(widest).min(2), 0),
    };
    let inner = cells(area, top..height, left..width);
    for (index, line) in drawing.lines.iter().skip(y).take(height).enumerate() {
        canvas.scrolled(row(inner, index), line, x);
    }
    let placed = |rows: &Range<usize>, columns: &Range<usize>| {
        let shifted = |range: &Range<usize>, by: usize| {
            range.start.saturating_sub(by)..range.end.saturating_sub(by)
        };
        cells(inner, shifted(rows, y), shifted(columns, x))
    };
    canvas.clicks.extend(
        drawing
            .regions
            .iter()
            .map(|region| (placed(&region.rows, &region.columns), Click::Node(region.node))),
    );
    if let Some((line, columns)) = cursor.and_then(|cursor| label(drawing, cursor)) {
        canvas.emphasise(placed(&(line..line + 1), &columns), Modifier::REVERSED);
    }
    let (up, down) = canvas.look.charset.pick(("▲", "▼"), ("^", "v"));
    for (is_cut, line, sign) in [(y > 0, 0, up), (y < most_y, height.saturating_sub(1), down)] {
        if is_cut {
            canvas.right(row(area, line), &Text::of(sign, Role::Label));
        }
    }
}

fn containing(start: usize, size: usize, wanted: Range<usize>) -> usize {
    start.max(wanted.end.saturating_sub(size)).min(wanted.start)
}

/// What stands for the cursor: the node's rule name, or the `??` of a goal that has none yet.
fn label(drawing: &Drawing, node: &Region) -> Option<(usize, Range<usize>)> {
    let find = |line: usize, wanted: &dyn Fn(&str, Role, usize) -> bool| {
        let mut column = 0;
        drawing.lines.get(line)?.tokens().find_map(|(text, role, _)| {
            let start = column;
            column += crate::syntax::width(text);
            wanted(text, role, start).then_some((line, start..column))
        })
    };
    let within = |column: usize| node.columns.contains(&column);
    find(node.rows.start, &|_, role, column| role == Role::Label && column == node.columns.start)
        .or_else(|| node.label.clone())
        .or_else(|| find(node.rows.end - 1, &|text, _, column| text == "??" && within(column)))
}
