//! Trees that are drawn with dashes. What belongs to a bar is what stands over and under it.

use super::figure::{Above, Figures, Inference};
use super::labels::Label;
use super::lines::{Lines, is_beside_trees};
use super::names::Names;
use crate::model::{Diagnostic, Source};
use crate::practice::read::marks::is_part_name;
use crate::syntax::width;
use std::ops::Range;
use std::sync::Arc;

const DASHES: &[char] = &['-', '─', '—', '━', '_', '―'];
const SHORTEST_BAR: usize = 3;

/// A bar, or some text with no gap in it.
struct Cell {
    line: usize,
    columns: Range<usize>,
    text: String,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// With the index of its inference.
    Bar(usize),
    Label,
    Conclusion(usize),
    Leaf,
}

pub fn transcribed(lines: Lines, answer: &Arc<Source>, names: &Names) -> Result<Lines, Diagnostic> {
    if !lines.iter().any(|(_, line)| has_bar(line)) {
        return Ok(lines);
    }
    let mut figures = Figures::default();
    for block in
        lines.chunk_by(|(_, own), (_, next)| !is_beside_trees(own) && !is_beside_trees(next))
    {
        // A line of dashes with nothing under it only rules something off.
        let block = block
            .split_last()
            .filter(|(last, _)| is_ruled(&last.1))
            .map_or(block, |(_, rest)| rest);
        if block.iter().any(|(_, line)| has_bar(line)) {
            let root = Drawing::new(block, &mut figures).root(names).map_err(
                |(line, message, hint)| {
                    answer.error(answer.nth_line_range(line), message).hint(hint)
                },
            )?;
            figures.parts.push(Above::Inference(root));
        } else {
            figures.parts.extend(block.iter().map(|(line, text)| Above::Row(*line, text.clone())));
        }
    }
    figures.outlines(answer, names)
}

fn is_ruled(line: &str) -> bool {
    has_bar(line) && line.trim().trim_matches(DASHES).is_empty()
}

fn has_bar(line: &str) -> bool {
    bars(line).next().is_some()
}

/// The bytes of each. The shaft of an arrow is none.
fn bars(line: &str) -> impl Iterator<Item = Range<usize>> {
    let starts = line.match_indices(DASHES).filter(|(at, _)| !line[..*at].ends_with(DASHES));
    starts.filter_map(|(start, _)| {
        let rest = line[start..].trim_start_matches(DASHES);
        let (end, word) = (line.len() - rest.len(), rest.split(' ').next().unwrap_or(rest));
        let is_shaft = rest.starts_with(['>', '→']) || word.ends_with("->");
        (line[start..end].chars().count() >= SHORTEST_BAR && !is_shaft).then_some(start..end)
    })
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> isize {
    a.end.min(b.end) as isize - a.start.max(b.start) as isize
}

/// A line, a message and a hint.
type Flaw = (usize, &'static str, &'static str);

struct Drawing<'a> {
    rows: Vec<Vec<Cell>>,
    figures: &'a mut Figures,
    /// The first of the inferences that are its own, and the columns of each one's bar.
    first: usize,
    extents: Vec<Range<usize>>,
}

impl<'a> Drawing<'a> {
    fn new(block: &[(usize, String)], figures: &'a mut Figures) -> Drawing<'a> {
        let first = figures.inferences.len();
        let mut drawing = Drawing { rows: Vec::new(), figures, first, extents: Vec::new() };
        block.iter().for_each(|(line, text)| drawing.add_row(*line, text));
        drawing
    }

    fn add_row(&mut self, line: usize, text: &str) {
        let text = text.split('\t').map(String::from).reduce(|all, next| {
            let gap = " ".repeat(8 - width(&all) % 8).replacen(
                ' ',
                "  ",
                usize::from(width(&all) % 8 == 7),
            );
            all + &gap + &next
        });
        let text = text.expect("a split has a part");
        let (mut row, mut end, mut column) = (Vec::new(), 0, 0);
        let mut push = |bytes: Range<usize>, role, row: &mut Vec<Cell>| {
            let start = column + width(&text[end..bytes.start]);
            (end, column) = (bytes.end, start + width(&text[bytes.clone()]));
            row.push(Cell { line, columns: start..column, text: text[bytes].into(), role });
        };
        let mut from = 0;
        for bar in bars(&text).chain(std::iter::once(text.len()..text.len())) {
            for part in text[from..bar.start].split_inclusive("  ") {
                let start = from + part.len() - part.trim_start().len();
                from += part.len();
                (!part.trim().is_empty())
                    .then(|| push(start..start + part.trim().len(), Role::Leaf, &mut row));
            }
            from = bar.end;
            if !bar.is_empty() {
                push(bar, Role::Bar(self.figures.inferences.len()), &mut row);
                self.extents.push(row[row.len() - 1].columns.clone());
                self.figures.add(Inference {
                    labels: Vec::new(),
                    conclusion: Vec::new(),
                    above: Vec::new(),
                });
            }
        }
        self.rows.push(row);
    }

    fn root(mut self, names: &Names) -> Result<usize, Flaw> {
        for row in 0..self.rows.len() {
            self.take_labels(row, names);
            self.take_conclusions(row, names);
        }
        // What stands on each bar: its columns, its row, and itself.
        let mut standing = Vec::from_iter(self.extents.iter().map(|_| Vec::new()));
        let mut root = None;
        for (row, cell) in self
            .rows
            .iter()
            .enumerate()
            .flat_map(|(row, own)| own.iter().map(move |cell| (row, cell)))
        {
            let own = match cell.role {
                Role::Bar(index) if self.figures.inferences[index].conclusion.is_empty() => {
                    return Err((
                        cell.line,
                        "nothing stands under this bar",
                        "write its conclusion on the next line",
                    ));
                }
                Role::Bar(index) => Above::Inference(index),
                Role::Leaf => Above::Row(cell.line, cell.text.clone()),
                _ => continue,
            };
            match (self.bar_under(row, cell), own) {
                (Some(bar), own) => {
                    standing[bar - self.first].push((cell.columns.clone(), row, own))
                }
                (None, Above::Inference(index)) if root.is_none() => root = Some(index),
                _ => {
                    return Err((
                        cell.line,
                        "a part of this line stands over no bar",
                        "make each bar reach under all its premises",
                    ));
                }
            }
        }
        for (inference, own) in self.figures.inferences[self.first..].iter_mut().zip(standing) {
            inference.above = in_order(own);
        }
        Ok(root.expect("the lowest bar stands over none"))
    }

    /// A name touches its bar, or else is a rule's. In one row they are all on the same side,
    /// and whatever else touches a bar is its second label.
    fn take_labels(&mut self, row: usize, names: &Names) {
        let cells = &mut self.rows[row];
        let is_left = cells.first().zip(cells.get(1)).is_some_and(|(first, second)| {
            matches!(second.role, Role::Bar(_))
                && overlap(&first.columns, &second.columns) >= -2
                && names.cited(&first.text).is_some()
        });
        let side_of_names = if is_left { -1 } else { 1 };
        for side in [side_of_names, -side_of_names] {
            for index in 0..cells.len() {
                let beside = index.wrapping_add_signed(side);
                if let (Role::Bar(bar), Some(label)) = (cells[index].role, cells.get(beside))
                    && label.role == Role::Leaf
                    && (overlap(&cells[index].columns, &label.columns) >= -1
                        || side == side_of_names && names.cited(&label.text).is_some())
                {
                    let label = Label { line: label.line, text: label.text.clone() };
                    self.figures.inferences[bar].labels.push(label);
                    cells[beside].role = Role::Label;
                }
            }
        }
    }

    /// A conclusion stands under its bar, and may go on in the next rows.
    fn take_conclusions(&mut self, row: usize, names: &Names) {
        let Some(([.., over], [cells, ..])) = self.rows.split_at_mut_checked(row) else { return };
        let mut last: Option<usize> = None;
        for cell in cells.iter_mut().filter(|cell| cell.role == Role::Leaf) {
            let owners = over.iter().filter_map(|own| match own.role {
                Role::Bar(index) | Role::Conclusion(index) => Some(index),
                _ => None,
            });
            let shares = owners
                .map(|index| (overlap(&self.extents[index - self.first], &cell.columns), index));
            let owner = shares.max().filter(|(share, _)| *share > 0).map(|(_, index)| index);
            match (names.cited(&cell.text).filter(|own| !names.is_term(own)), last, owner) {
                (Some(name), Some(index), _) => {
                    let labels = &mut self.figures.inferences[index].labels;
                    if labels.is_empty() {
                        cell.role = Role::Label;
                        labels.push(Label { line: cell.line, text: name });
                    }
                }
                (Some(name), None, None) => cell.text = format!("by {name}"),
                (.., Some(index)) => {
                    cell.role = Role::Conclusion(index);
                    self.figures.inferences[index].conclusion.push((cell.line, cell.text.clone()));
                }
                _ => {}
            }
            last = owner;
        }
    }

    /// The first bar below a cell, or else the nearest one right under what it stands for.
    fn bar_under(&self, row: usize, cell: &Cell) -> Option<usize> {
        let best = |own: &Vec<Cell>| {
            let bars = own.iter().filter_map(|bar| match bar.role {
                Role::Bar(index) => Some((overlap(&bar.columns, &cell.columns), index)),
                _ => None,
            });
            bars.max()
        };
        let next = self.rows.get(row + if cell.role == Role::Leaf { 1 } else { 2 });
        // A bar that is drawn short still reaches as far as its name.
        let has_name_under = next.is_some_and(|own| {
            own.iter()
                .any(|name| name.role == Role::Label && overlap(&name.columns, &cell.columns) > 0)
        });
        if has_name_under && cell.role == Role::Leaf {
            return best(next?).map(|(_, index)| index);
        }
        let below = self.rows[row + 1..].iter().filter_map(best).find(|(share, _)| *share > 0);
        below.or_else(|| best(next?)).map(|(_, index)| index)
    }
}

/// From left to right, and from the top down where they share columns.
fn in_order(mut all: Vec<(Range<usize>, usize, Above)>) -> Vec<Above> {
    all.sort_by_key(|(columns, ..)| columns.start);
    let (mut group, mut end) = (0, 0);
    let mut keyed = Vec::from_iter(all.into_iter().map(|(columns, row, own)| {
        group += usize::from(columns.start >= end);
        end = end.max(columns.end);
        ((group, row), own)
    }));
    keyed.sort_by_key(|(key, _)| *key);
    let (mut ordered, mut last) = (Vec::new(), 0);
    for ((group, _), own) in keyed {
        let ends_in_name =
            matches!(ordered.last(), Some(Above::Row(_, text)) if is_part_name(text));
        ordered.extend((ends_in_name && group != last).then(Above::apart));
        ordered.push(own);
        last = group;
    }
    ordered
}
