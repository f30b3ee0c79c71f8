//! A diagram in terminal cells. Between two layers each node has a track of its own, and each
//! edge arrives in a column of its own, so that no two edges can be confused.

use super::cells::{Drawing, Region};
use super::diagram::{Diagram, Link};
use crate::syntax::{Charset, Mark, Role, Text};

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;

#[derive(Clone, Copy, Default)]
struct Cell {
    arms: u8,
    /// The spot whose edges pass here.
    owner: usize,
    is_marked: bool,
    is_tip: bool,
}

pub fn draw(diagram: &Diagram, charset: Charset, drawing: &mut Drawing) {
    for (layer, spots) in diagram.layers.iter().enumerate() {
        let row = drawing.lines.len();
        drawing.lines.push(Text::default());
        for &node in spots {
            let spot = &diagram.spots[node];
            let Some(text) = &spot.text else {
                let is_marked = diagram.links.iter().any(|link| link.to == node && link.is_marked);
                put(
                    drawing.at(row, spot.centre()),
                    Cell { arms: UP | DOWN, is_marked, ..Cell::default() },
                    charset,
                );
                continue;
            };
            let left = spot.left + (spot.width - text.width()) / 2;
            drawing.at(row, left).append(text);
            drawing.regions.push(Region {
                node,
                rows: row..row + 1,
                columns: left..left + text.width(),
                label: None,
            });
        }
        for cells in channel(diagram, layer) {
            drawing.lines.push(Text::default());
            for (column, cell) in cells.into_iter().enumerate().filter(|(_, cell)| cell.arms != 0) {
                put(drawing.at(drawing.lines.len() - 1, column), cell, charset);
            }
        }
    }
}

/// The rows between a layer and the next.
fn channel(diagram: &Diagram, layer: usize) -> Vec<Vec<Cell>> {
    let sources = &diagram.layers[layer];
    let mut links: Vec<Link> =
        diagram.links.iter().copied().filter(|link| sources.contains(&link.from)).collect();
    links.sort_by_key(|link| diagram.spots[link.from].centre());
    let ports: Vec<_> = links.iter().map(|link| port(diagram, &links, link)).collect();
    // A node's track spans its edges. Tracks that do not overlap share a row.
    let mut tracks: Vec<(usize, usize, usize, usize)> = Vec::new();
    for &source in sources {
        let own =
            links.iter().zip(&ports).filter(|(link, _)| link.from == source).map(|(_, port)| *port);
        let centre = diagram.spots[source].centre();
        let (left, right) =
            own.fold((centre, centre), |(left, right), port| (left.min(port), right.max(port)));
        let is_free = |row: &usize| {
            tracks.iter().all(|&(_, own, l, r)| own != *row || r + 1 < left || right + 1 < l)
        };
        let row = if left == right { 0 } else { (0..).find(is_free).unwrap_or(0) };
        tracks.push((source, row, left, right));
    }
    let bent =
        tracks.iter().filter(|(.., left, right)| left != right).map(|(_, row, ..)| row + 1).max();
    let height = if links.is_empty() {
        0
    } else {
        (bent.unwrap_or(0) + usize::from(diagram.is_directed)).max(1)
    };
    let mut rows = vec![vec![Cell::default(); diagram.width + 2]; height];
    for (link, &port) in links.iter().zip(&ports) {
        let centre = diagram.spots[link.from].centre();
        let track =
            tracks.iter().find(|(source, ..)| *source == link.from).map_or(0, |(_, row, ..)| *row);
        let mut add = |row: usize, column: usize, arms: u8| {
            let cell = &mut rows[row][column];
            // Where two edges cross, the upright one is drawn over the other.
            if cell.arms == 0 || cell.owner != link.from && arms & (UP | DOWN) != 0 {
                *cell = Cell { owner: link.from, ..Cell::default() };
            }
            if cell.owner == link.from {
                cell.arms |= arms;
                cell.is_marked |= link.is_marked;
            }
        };
        (0..track).for_each(|row| add(row, centre, UP | DOWN));
        (track + 1..height).for_each(|row| add(row, port, UP | DOWN));
        let (left, right) = (centre.min(port), centre.max(port));
        for column in left..=right {
            let arm = |is_there: bool, arm: u8| if is_there { arm } else { 0 };
            add(
                track,
                column,
                arm(column == centre, UP)
                    | arm(column == port, DOWN)
                    | arm(column > left, LEFT)
                    | arm(column < right, RIGHT),
            );
        }
        rows[height - 1][port].is_tip =
            diagram.is_directed && diagram.spots[link.to].text.is_some();
    }
    rows
}

/// The column in which `link` arrives. It is never under another node's stem, which it would join.
fn port(diagram: &Diagram, links: &[Link], link: &Link) -> usize {
    let (stem, target) = (diagram.spots[link.from].centre(), &diagram.spots[link.to]);
    let arriving: Vec<_> = links.iter().filter(|other| other.to == link.to).collect();
    let place = arriving.iter().position(|other| other.from == link.from).unwrap_or(0);
    let half = (target.width / (2 * arriving.len())).clamp(1, 4);
    let column = target.centre() + 2 * half * place + half - half * arriving.len();
    let is_foreign_stem = links
        .iter()
        .any(|other| other.from != link.from && diagram.spots[other.from].centre() == column);
    match () {
        () if arriving.len() == 1
            && target.width > 2
            && stem.abs_diff(column) == 1
            && diagram.is_directed =>
        {
            stem
        }
        () if is_foreign_stem => column + 1,
        () => column,
    }
}

fn put(line: &mut Text, cell: Cell, charset: Charset) {
    const LIGHT: [&str; 16] =
        [" ", "│", "│", "│", "─", "┘", "┐", "┤", "─", "└", "┌", "├", "─", "┴", "┬", "┼"];
    const HEAVY: [&str; 16] =
        [" ", "┃", "┃", "┃", "━", "┛", "┓", "┫", "━", "┗", "┏", "┣", "━", "┻", "┳", "╋"];
    let glyph = match (charset, cell.arms & (UP | DOWN) != 0, cell.arms & (LEFT | RIGHT) != 0) {
        _ if cell.is_tip => charset.pick("▼", "v"),
        (Charset::Unicode, ..) if cell.is_marked => HEAVY[usize::from(cell.arms)],
        (Charset::Unicode, ..) => LIGHT[usize::from(cell.arms)],
        _ if cell.is_marked => "#",
        (_, true, true) => "+",
        (_, true, false) => "|",
        _ => "-",
    };
    line.push((glyph, Role::Bar, if cell.is_marked { Mark::Result } else { Mark::None }));
}
