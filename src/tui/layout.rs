//! Dividing the room between the header and the footer. Neighbours share a border.

use super::state::{Slot, WIDE, Workspace};
use crate::session::{Session, View};
use ratatui::layout::{Constraint, Layout, Rect, Spacing};

/// On a lower screen the main pane has all the room.
const LOWEST_DIVIDED: u16 = 12;
/// No pane gives up these.
const LEAST_ROWS: usize = 4;

pub struct Tile<'a> {
    pub area: Rect,
    pub content: Content<'a>,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Slot(Slot),
    /// The two halves of one of the runs that are side by side.
    StepOf(&'a Session),
    TraceOf(&'a Session),
}

/// Whether the main pane has names that need a pane for their definitions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Legend {
    Needed,
    Needless,
    /// The main pane has the program, and its names with it.
    InMain,
}

pub fn tiles(workspace: &Workspace, area: Rect, legend: Legend) -> Vec<Tile<'_>> {
    if let Some(slot) = workspace.arrangement.zoom {
        return vec![Tile { area, content: Content::Slot(slot) }];
    }
    let (view, runs) = (workspace.navigator.view(), workspace.navigator.runs());
    let lower_height = match view {
        _ if area.height < LOWEST_DIVIDED => 0,
        View::Graph => (area.height / 4).max(8),
        View::Iterates => (area.height / 4).max(7),
        _ => (area.height * 3 / 8).clamp(9, 18).min(area.height / 2),
    };
    let overlap = Spacing::Overlap(u16::from(lower_height > 0));
    let rows = Layout::vertical([Constraint::Fill(1), Constraint::Length(lower_height)]);
    let [upper, lower] = rows.spacing(overlap.clone()).areas(area);
    let (above, below) = match (&runs.beside, view) {
        (Some(beside), View::SmallStep) => {
            let both = [&runs.main, &beside.session];
            let steps = both.map(|session| (Content::StepOf(session), Constraint::Fill(1)));
            let traces = both.map(|session| (Content::TraceOf(session), Constraint::Fill(1)));
            (steps.to_vec(), traces.to_vec())
        }
        _ => {
            let has_room =
                view == View::SmallStep && runs.main.typing.is_some() && area.width >= WIDE;
            let step = has_room.then_some((Content::StepOf(&runs.main), Constraint::Fill(2)));
            let main = (Content::Slot(Slot::Main), Constraint::Fill(3));
            (step.into_iter().chain([main]).collect(), lower_row(workspace, area.width, legend))
        }
    };
    let mut tiles = side_by_side(upper, &above, overlap.clone());
    tiles.extend(side_by_side(lower, &below, overlap));
    tiles
}

/// Moves the border between the two rows, so that one that is cut off gets the blank rows of the
/// other. Otherwise it stays, and a tree's root with it. `needs` gives the rows inside a tile.
pub fn rebalance(tiles: &mut [Tile], needs: impl Fn(&Tile) -> usize) {
    let top = tiles[0].area;
    let (upper, lower) = tiles.split_at_mut(tiles.partition_point(|own| own.area.y == top.y));
    let Some(bottom) = lower.first().map(|own| own.area).filter(|own| own.height > 2) else {
        return;
    };
    let spare = |row: &[Tile], area: Rect| {
        let most = row.iter().map(&needs).fold(LEAST_ROWS, usize::max).min(1_000);
        i32::from(area.height) - 2 - most as i32
    };
    let down = match (spare(upper, top), spare(lower, bottom)) {
        (lack @ ..=0, blank @ 1..) => blank.min(-lack),
        (blank @ 1.., lack @ ..=0) => -blank.min(-lack),
        _ => 0,
    } as i16;
    upper.iter_mut().for_each(|own| own.area.height = top.height.saturating_add_signed(down));
    for Tile { area, .. } in lower {
        (area.y, area.height) =
            (area.y.saturating_add_signed(down), area.height.saturating_add_signed(-down));
    }
}

fn side_by_side<'a>(
    area: Rect,
    row: &[(Content<'a>, Constraint)],
    spacing: Spacing,
) -> Vec<Tile<'a>> {
    let areas =
        Layout::horizontal(row.iter().map(|(_, width)| *width)).spacing(spacing).split(area);
    row.iter().zip(&*areas).map(|(&(content, _), &area)| Tile { area, content }).collect()
}

fn lower_row(workspace: &Workspace, width: u16, legend: Legend) -> Vec<(Content<'_>, Constraint)> {
    let (view, session) = (workspace.navigator.view(), workspace.session());
    let mut slots = workspace.arrangement.lower_slots(width).to_vec();
    // Where a run has its trace, other views have their legend, or else the source.
    if let Some(place) = slots.iter().position(|own| *own == Slot::Trace && !view.follows_run()) {
        match legend {
            Legend::Needed => {}
            Legend::Needless if place == 0 && view != View::Iterates => slots[0] = Slot::Source,
            Legend::Needless | Legend::InMain => _ = slots.remove(place),
        }
    }
    let share = |slot| match (slot, view) {
        (Slot::Store, View::Graph) | (Slot::Store | Slot::Trace, View::Iterates) => None,
        (Slot::Rule, View::Graph) => Some(Constraint::Fill(13)),
        (Slot::Store, View::Proof) => Some(Constraint::Fill(7)),
        (Slot::Store, _) if !session.has_store(view) => None,
        (Slot::Store, _) => Some(Constraint::Length(store_width(session, width))),
        (Slot::Source, _) if slots.contains(&Slot::Trace) => Some(Constraint::Fill(7)),
        (Slot::Rule, _) => Some(Constraint::Fill(8)),
        (Slot::Source | Slot::Trace | Slot::Main, _) => Some(Constraint::Fill(9)),
    };
    slots.iter().filter_map(|&slot| Some((Content::Slot(slot), share(slot)?))).collect()
}

/// In steps of six, so that the panes do not shift with every digit.
fn store_width(session: &Session, screen_width: u16) -> u16 {
    let (entries, printer) = (session.timeline.configuration().entries(), session.printer.brief());
    let widths = entries
        .iter()
        .take(20)
        .map(|entry| entry.iter().map(|own| printer.term(own).width()).sum());
    let wanted = (widths.fold(0, usize::max).min(24) as u16 + 6).next_multiple_of(6);
    wanted.max(12).max(screen_width / 8).min(screen_width / 4)
}
