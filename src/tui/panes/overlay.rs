//! The help, the picker, the editor, and questions and errors along the bottom.

use crate::files::examples::programs;
use crate::model::Diagnostic;
use crate::render::{Ruler, wrap};
use crate::syntax::{Mark, Role, Text, width};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Click, cells, row};
use crate::tui::keys::GROUPS;
use crate::tui::overlay::Overlay;
use crate::tui::screen::{inset, last_row};
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use ratatui::widgets::Widget;

pub fn overlay(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let (width, height) = (usize::from(area.width), usize::from(area.height));
    let above = |rows: usize| cells(area, 0..height.saturating_sub(rows), 0..width);
    let footer = match &mut app.overlay {
        None => {
            return app.fault.iter().for_each(|fault| {
                _ = error(canvas, above(1), fault, "The file on disk has an error")
            });
        }
        Some(Overlay::Help(scroll)) => {
            help(canvas, above(1), scroll);
            "Click a step, node or variable; the wheel scrolls. Any key closes this."
        }
        Some(Overlay::Quiz) => super::quiz::quiz(canvas, above(1), app),
        Some(Overlay::Picker(entry)) => {
            picker(canvas, above(1), *entry);
            "Up/Down choose  Enter open  e type a program  q quit"
        }
        Some(Overlay::Editor(editor)) => {
            let taken = editor
                .error
                .as_ref()
                .map_or(0, |fault| error(canvas, above(1), fault, "Error").saturating_sub(1));
            let inner = canvas.frame(
                above(1 + taken),
                &format!("Edit {}", app.session.loaded.program.source.name),
            );
            editor.error.iter().for_each(|fault| _ = error(canvas, above(1), fault, "Error"));
            if !inner.is_empty() {
                editor.area.render(inner, canvas.buffer);
            }
            "Esc step this program  Ctrl-S save  Ctrl-Z undo  Ctrl-C quit"
        }
        Some(Overlay::Confirm(doubt)) => {
            canvas.clear(last_row(area));
            return canvas.line(inset(last_row(area)), &Text::of(&doubt.question(), Role::Keyword));
        }
        Some(Overlay::Prompt(prompt)) => {
            let (question, help) = prompt.question.wording(app.view);
            canvas.clear(cells(area, height.saturating_sub(2)..height, 0..width));
            prompt.error.iter().for_each(|fault| _ = error(canvas, above(2), fault, "Error"));
            canvas.line(inset(last_row(above(1))), &Text::of(help, Role::Label));
            canvas.line(inset(last_row(area)), &Text::of(&format!("{question}:"), Role::Keyword));
            let field = cells(last_row(area), 0..1, question.len() + 3..width);
            if !field.is_empty() {
                prompt.field.0.render(field, canvas.buffer);
            }
            return;
        }
    };
    canvas.line(inset(last_row(area)), &Text::prose(footer));
}

/// Draws a diagnostic over the bottom of `area`, and says how many rows it took.
pub fn error(canvas: &mut Canvas, area: Rect, fault: &Diagnostic, title: &str) -> usize {
    let (room, height) = (usize::from(area.width).saturating_sub(4), usize::from(area.height));
    let rendered = fault.at_width(room);
    let shown = rendered.lines().filter(|line| line.trim() != "|");
    let lines: Vec<_> = shown
        .flat_map(|line| match line.trim_start().strip_prefix("= ") {
            Some(hint) => wrap(&Text::prose(hint), room, Ruler::Cells),
            None if line.starts_with("error") => wrap(&Text::prose(line), room, Ruler::Cells),
            None if line.contains('^') => vec![Text::of(line, Role::Bar).marked(Mark::Result)],
            None => vec![Text::of(line, Role::Prose)],
        })
        .collect();
    let taken = (lines.len() + 2).min(height);
    let panel = cells(area, height - taken..height, 0..area.width.into());
    canvas.clear(cells(panel, 1..taken, 0..area.width.into()));
    canvas.clear(cells(panel, 0..1, 1..usize::from(area.width).saturating_sub(1)));
    let inner = inset(canvas.frame(panel, title));
    canvas.lines(inner, &lines);
    taken
}

fn help(canvas: &mut Canvas, area: Rect, scroll: &mut usize) {
    const COLUMN: usize = 38;
    let inner = inset(canvas.frame(area, "Keys"));
    let mut lines = Vec::new();
    for (group, bindings) in GROUPS {
        lines.push(Text::of(group, Role::Keyword));
        for binding in *bindings {
            let names = binding.names(canvas.look.charset).join(" ");
            lines.push(
                Text::default()
                    .space()
                    .put(&names, Role::Label)
                    .pad(11usize.saturating_sub(width(&names)).max(1))
                    .say(binding.help)
                    .clone(),
            );
        }
    }
    let columns = (usize::from(inner.width) / COLUMN).clamp(1, 2);
    let length = lines.len().div_ceil(columns);
    *scroll = length.saturating_sub(inner.height.into()).min(*scroll);
    for (index, column) in lines.chunks(length).enumerate() {
        let end = if index + 1 == columns { inner.width.into() } else { (index + 1) * COLUMN };
        canvas.lines(
            cells(inner, 0..inner.height.into(), index * COLUMN..end),
            column.iter().skip(*scroll),
        );
    }
}

fn picker(canvas: &mut Canvas, area: Rect, chosen: usize) {
    let inner = canvas.frame(area, "premise: choose a program");
    let mut entries: Vec<_> =
        programs().map(|example| (example.name(), example.summary())).collect();
    entries.push(("(new)", "Type a program of your own.".to_string()));
    let preview = programs()
        .nth(chosen)
        .map_or("", |example| example.text)
        .lines()
        .filter(|line| !line.starts_with("//"));
    let preview: Vec<_> = preview.map(|line| Text::of(line, Role::Prose)).collect();
    let (width, height) = (usize::from(inner.width), usize::from(inner.height));
    let listed = if height >= 16 { (height - 8).min(entries.len()) } else { height };
    let skipped = chosen.saturating_sub(listed / 2).min(entries.len().saturating_sub(listed));
    for (index, (name, summary)) in entries.iter().enumerate().skip(skipped).take(listed) {
        let mut line =
            Text::of(if index == chosen { canvas.pointer() } else { " " }, Role::Keyword);
        let place = row(inner, index - skipped);
        canvas.line(place, line.show(format_args!("{name:<12}"), Role::Label).say(summary));
        canvas.clicks.push((place, Click::Entry(index)));
        canvas
            .emphasise(place, if index == chosen { Modifier::REVERSED } else { Modifier::empty() });
    }
    if listed < height {
        let below = canvas.frame(
            cells(area, listed + 1..height + 2, 0..width + 2),
            &format!("{} of {}", chosen + 1, entries.len()),
        );
        canvas.lines(inset(below), &preview);
    }
}
