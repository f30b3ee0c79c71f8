//! The store, with what the step changed marked, and what the program has printed.

use super::Scene;
use crate::denotation::Unfolded;
use crate::model::{Name, Side, Store, Term};
use crate::syntax::{Mark, Role, Text, metavariable, width};
use crate::tui::state::View;
use crate::tui::widgets::area::{above, inset, last_row, row, rows};
use crate::tui::widgets::{Canvas, Click};
use ratatui::layout::Rect;

struct Change {
    before: Store,
    after: Store,
}

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let (change, printer) = (Change::shown(scene), scene.session.printer);
    let title = if scene.view == View::SmallStep {
        let prime = if change.before == change.after { "" } else { "'" };
        let name = format!("{}{prime}", printer.notation.store);
        format!("Store {}", metavariable(&name, printer.charset))
    } else {
        "Store".into()
    };
    let inner = canvas.title(area, &title);
    let printed = change.printed(inner.width.into());
    let list = above(inner, printed.len());
    change.draw_variables(canvas, list, scene);
    let (count, room) = (change.after.entries().len(), usize::from(list.height));
    if count > room {
        canvas.right(inset(last_row(area)), &Text::prose(&format!(" +{} ", count - room)));
    }
    canvas.lines(rows(inner, count.min(room)..inner.height.into()), &printed);
}

impl Change {
    /// Across the step, the big-step node under the cursor, or the denotation's newest line.
    fn shown(scene: &Scene) -> Change {
        let session = scene.session;
        match scene.view {
            View::Denotation => {
                let newest = |lines| newest_store(lines).unwrap_or(session.loaded.start.store());
                let lines = session.denotation.lines_so_far();
                let earlier = &lines[..lines.len().saturating_sub(1)];
                Change { before: newest(earlier).clone(), after: newest(lines).clone() }
            }
            View::BigStep => {
                let conclusion = &scene.tree.node().conclusion;
                let before = conclusion.from.configuration().store().clone();
                let after = conclusion.to.as_ref().and_then(Side::store).unwrap_or(&before).clone();
                Change { before, after }
            }
            _ => {
                let (timeline, step) = (&session.timeline, session.timeline.position());
                let before = timeline.configuration_at(step.saturating_sub(1)).store().clone();
                Change { before, after: timeline.configuration().store().clone() }
            }
        }
    }

    fn touches(&self, x: Name) -> bool {
        self.before.get(x) != self.after.get(x)
    }

    /// Scrolled to the variable that is picked, or else to the first that has changed.
    fn draw_variables(&self, canvas: &mut Canvas, area: Rect, scene: &Scene) {
        let (entries, room) = (self.after.entries(), usize::from(area.height));
        let picked = entries.iter().position(|(x, _)| Some(*x) == scene.workspace.variable);
        let wanted = picked.or_else(|| entries.iter().position(|(x, _)| self.touches(*x)));
        let skipped = wanted.map_or(0, |place| (place + 1).saturating_sub(room));
        let listed = || entries.iter().skip(skipped).take(room);
        let widest = listed().map(|(x, _)| width(x.as_str())).fold(0, usize::max);
        for (index, (x, n)) in listed().enumerate() {
            let (sign, mark) =
                if self.touches(*x) { ("*", Mark::Result) } else { (" ", Mark::None) };
            let value = scene.session.printer.term(&Term::int((*n).clone())).marked(mark);
            let (mut line, area) = (Text::of(sign, Role::Symbol), row(area, index));
            line.put(x.as_str(), Role::Variable).pad(widest + 2 - width(x.as_str())).append(&value);
            canvas.line(area, &line);
            canvas.on_click(area, Click::Variable(*x));
            if scene.workspace.variable == Some(*x) {
                canvas.highlight(area);
            }
        }
    }

    /// A heading and the last numbers that fit, if there are any.
    fn printed(&self, width: usize) -> Vec<Text> {
        let printed = self.after.last_printed(width / 2);
        let Some((newest, older)) = printed.split_last() else { return Vec::new() };
        let is_new = self.after.printed_count() > self.before.printed_count();
        let mark = if is_new { Mark::Result } else { Mark::None };
        let mut line = Text::of(&newest.to_string(), Role::Number).marked(mark);
        for n in older.iter().rev() {
            let longer = Text::default().show(n, Role::Number).space().append(&line).clone();
            if longer.width() >= width {
                break;
            }
            line = longer;
        }
        vec![Text::of(" printed", Role::Keyword), Text::default().space().append(&line).clone()]
    }
}

fn newest_store(lines: &[Unfolded]) -> Option<&Store> {
    lines.iter().rev().find_map(|line| line.expression.at(&line.place)?.as_store())
}
