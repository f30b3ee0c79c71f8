//! The store, with what the step changed marked.

use crate::model::{Derivation, Side, Store};
use crate::syntax::{Mark, Role, Text, metavariable, width};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Click, row};
use crate::tui::views::View;
use ratatui::layout::Rect;
use ratatui::style::Modifier;

pub fn store(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let (before, after) = stores(app);
    let printer = app.session.printer;
    let prime = if before == after { "" } else { "'" };
    let title = match app.view {
        View::SmallStep => format!(
            "Store {}",
            metavariable(&format!("{}{prime}", printer.notation.store), printer.charset)
        ),
        _ => "Store".to_string(),
    };
    let inner = canvas.frame(area, &title);
    let (entries, height) = (after.entries(), usize::from(inner.height));
    let printed = after.last_printed(usize::from(inner.width) / 2);
    let room = height.saturating_sub(if printed.is_empty() { 0 } else { 2 });
    let is_changed = |x| before.get(x) != after.get(x);
    let wanted = entries
        .iter()
        .position(|(x, _)| Some(*x) == app.variable)
        .or(entries.iter().position(|(x, _)| is_changed(*x)));
    let skipped = wanted.map_or(0, |place| (place + 1).saturating_sub(room));
    let widest =
        entries.iter().skip(skipped).take(room).map(|(x, _)| width(x.as_str())).max().unwrap_or(0);
    for (index, (x, n)) in entries.iter().skip(skipped).take(room).enumerate() {
        let mut line = Text::of(if is_changed(*x) { "*" } else { " " }, Role::Symbol);
        line.put(x.as_str(), Role::Variable).pad(widest + 2 - width(x.as_str()));
        let value = printer.term(&crate::model::Term::int((*n).clone()));
        line.append(&value.marked(if is_changed(*x) { Mark::Result } else { Mark::None }));
        canvas.line(row(inner, index), &line);
        canvas.clicks.push((row(inner, index), Click::Variable(*x)));
        if app.variable == Some(*x) {
            canvas.emphasise(row(inner, index), Modifier::REVERSED);
        }
    }
    if entries.len() > room {
        canvas.right(
            crate::tui::screen::inset(crate::tui::screen::last_row(area)),
            &Text::prose(&format!(" +{} ", entries.len() - room)),
        );
    }
    if let Some((newest, older)) = printed.split_last() {
        let is_new = after.printed_count() > before.printed_count();
        let mut line = Text::of(&newest.to_string(), Role::Number).marked(if is_new {
            Mark::Result
        } else {
            Mark::None
        });
        for n in older.iter().rev() {
            let longer = Text::default().show(n, Role::Number).space().append(&line).clone();
            if longer.width() >= inner.width.into() {
                break;
            }
            line = longer;
        }
        let top = entries.len().min(room);
        canvas.line(row(inner, top), &Text::of(" printed", Role::Keyword));
        canvas.line(row(inner, top + 1), Text::default().space().append(&line));
    }
}

/// The stores on the two sides of the step, or of the big-step node under the cursor.
fn stores(app: &mut App) -> (Store, Store) {
    if let Some(calculation) =
        (app.view == View::Denotation).then(|| app.session.calculation()).flatten()
    {
        // The newest store in the calculation so far.
        let newest = |count: usize| {
            let results = calculation.lines[..count]
                .iter()
                .rev()
                .filter_map(|line| line.expression.at(&line.place)?.as_store());
            results.chain([&app.session.loaded.start.store]).next().cloned().unwrap_or_default()
        };
        let line = app.session.stage(View::Denotation);
        return (newest(line.saturating_sub(1)), newest(line));
    }
    if app.view != View::BigStep {
        let session = &app.session;
        return (
            session.history.configuration(session.position.saturating_sub(1)).store,
            session.configuration().store,
        );
    }
    let shown = app.shown();
    let of = |side: Option<&Side>| side?.store.as_ref()?.as_store().cloned();
    let node: &Derivation =
        shown.tree.ancestry(app.cursor(&shown)).pop().map_or(&shown.tree, |(_, node)| node);
    let before = of(node.conclusion.from()).unwrap_or_default();
    (before.clone(), of(node.conclusion.to()).unwrap_or(before))
}
