//! The examples by topic, in a list that ends with a new program.

use super::{Editor, Overlay, Transition, confirm, draw_keys};
use crate::files::examples::{Example, TOPICS, programs};
use crate::syntax::{Role, Text};
use crate::tui::input::Input;
use crate::tui::state::Workspace;
use crate::tui::widgets::area::{above, inset, row, rows};
use crate::tui::widgets::{Canvas, Click};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

const PREVIEW_HEIGHT: usize = 8;

pub struct Picker {
    entries: Vec<Program>,
    cursor: usize,
}

#[derive(Clone, Copy)]
enum Program {
    Example(Example),
    New,
}

#[derive(PartialEq)]
enum Row {
    Topic(&'static str),
    /// With its index among the entries.
    Entry(usize),
}

fn list() -> Vec<Row> {
    let topics = TOPICS.iter().map(|topic| (topic.title, topic.programs().count()));
    let (mut rows, mut entries) = (Vec::new(), 0..);
    for (title, count) in topics.chain([("Your own", 1)]) {
        rows.push(Row::Topic(title));
        rows.extend(entries.by_ref().take(count).map(Row::Entry));
    }
    rows
}

impl Default for Picker {
    fn default() -> Picker {
        let entries = programs().map(Program::Example).chain([Program::New]).collect();
        Picker { entries, cursor: 0 }
    }
}

impl Program {
    fn pick(self, workspace: &mut Workspace) -> Transition {
        if workspace.file.is_edited() {
            let question = "Open it and lose your unsaved edits?";
            return confirm::ask(question, move |workspace| self.open(workspace));
        }
        self.open(workspace)
    }

    fn open(self, workspace: &mut Workspace) -> Transition {
        match self {
            Program::Example(example) => {
                let result = workspace.open_example(example);
                workspace.report(result);
                Transition::Close
            }
            Program::New => {
                workspace.open_blank();
                Transition::open(Editor::new(""))
            }
        }
    }

    fn name_and_summary(self) -> (&'static str, String) {
        match self {
            Program::Example(example) => (example.name(), example.summary()),
            Program::New => ("(new)", "Type a program of your own.".into()),
        }
    }

    fn preview(self) -> Vec<Text> {
        let Program::Example(example) = self else { return Vec::new() };
        let code = example.text.lines().filter(|line| !line.starts_with("//"));
        code.map(|line| Text::of(line, Role::Prose)).collect()
    }
}

impl Overlay for Picker {
    fn handle(&mut self, input: &Input, workspace: &mut Workspace) -> Transition {
        match (input, input.code()) {
            (Input::Entry(index), _) => self.entries[*index].pick(workspace),
            (_, Some(KeyCode::Enter | KeyCode::Right)) => self.entries[self.cursor].pick(workspace),
            (_, Some(KeyCode::Char('e'))) => Program::New.pick(workspace),
            (_, Some(KeyCode::Char('q'))) => confirm::quit(workspace),
            (_, Some(KeyCode::Esc)) => Transition::Close,
            _ => {
                let last = self.entries.len() - 1;
                self.cursor = input.scroll(self.cursor, last).unwrap_or(self.cursor);
                Transition::Stay
            }
        }
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect, _: &Workspace) {
        let area = above(screen, 1);
        let inner = canvas.frame(area, "premise: choose a program");
        let (height, count) = (usize::from(inner.height), self.entries.len());
        let has_preview = height >= 2 * PREVIEW_HEIGHT;
        let all = list();
        let listed = if has_preview { (height - PREVIEW_HEIGHT).min(all.len()) } else { height };
        let place = all.iter().position(|own| *own == Row::Entry(self.cursor)).unwrap_or(0);
        let first = place.saturating_sub(listed / 2).min(all.len().saturating_sub(listed));
        for (index, own) in all[first..].iter().take(listed).enumerate() {
            match *own {
                Row::Topic(title) => {
                    canvas.line(inset(row(inner, index)), &Text::of(title, Role::Keyword))
                }
                Row::Entry(entry) => self.draw_entry(canvas, row(inner, index), entry),
            }
        }
        if has_preview {
            let below = rows(area, listed + 1..area.height.into());
            let inner = canvas.frame(below, &format!("{} of {count}", self.cursor + 1));
            canvas.lines(inset(inner), &self.entries[self.cursor].preview());
        }
        draw_keys(canvas, screen, "Up/Down choose  Enter open  e type a program  q quit");
    }
}

impl Picker {
    fn draw_entry(&self, canvas: &mut Canvas, area: Rect, index: usize) {
        let (name, summary) = self.entries[index].name_and_summary();
        let sign = if index == self.cursor { canvas.pointer() } else { " " };
        let mut line = Text::of(sign, Role::Keyword);
        canvas.line(area, line.show(format_args!("  {name:<12}"), Role::Label).say(&summary));
        canvas.on_click(area, Click::Entry(index));
        if index == self.cursor {
            canvas.highlight(area);
        }
    }
}
