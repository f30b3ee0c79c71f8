//! One variable over the run so far.

use crate::model::{Int, Name};
use crate::syntax::{Mark, Role, Text};
use crate::tui::canvas::{Canvas, row};
use crate::tui::screen::inset;
use crate::tui::session::Session;
use ratatui::layout::Rect;

pub fn plot(canvas: &mut Canvas, area: Rect, session: &Session, x: Name) {
    let inner = inset(canvas.frame(area, &format!("{x} over time; w: last write")));
    let (width, height) = (usize::from(inner.width), usize::from(inner.height).saturating_sub(1));
    let last = session.history.end().map_or(session.furthest, |run| run.steps);
    let samples = session.history.sample(last, width.max(1) as u64);
    let values: Vec<Option<&Int>> = samples.iter().map(|(_, store)| store.get(x)).collect();
    let (Some(low), Some(high)) = (values.iter().flatten().min(), values.iter().flatten().max())
    else {
        return;
    };
    let now = samples.iter().rposition(|(step, _)| *step <= session.position).unwrap_or(0);
    let eighths = |n: &Int| {
        let share =
            (n.approximate() - low.approximate()) / (high.approximate() - low.approximate());
        1 + (if share.is_finite() { share } else { 0.5 } * (8 * height).saturating_sub(1) as f64)
            as usize
    };
    let blocks = canvas.look.charset.pick(
        [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"],
        [" ", "_", "_", ".", ".", ":", ":", "#", "#"],
    );
    for level in 0..height {
        let mut line = Text::default();
        for column in 0..width {
            let index = column * values.len() / width;
            let filled = values[index].map_or(0, eighths).saturating_sub(8 * level).min(8);
            let is_now =
                index == now && (column == 0 || (column - 1) * values.len() / width != now);
            let glyph = if is_now && filled < 8 {
                canvas.look.charset.pick("│", "|")
            } else {
                blocks[filled]
            };
            line.push((
                glyph,
                if is_now { Role::Bar } else { Role::Label },
                if is_now { Mark::Result } else { Mark::None },
            ));
        }
        canvas.line(row(inner, height - 1 - level), &line);
    }
    canvas.line(row(inner, height), &Text::prose(&format!("{low} to {high}, steps 0-{last}")));
}
