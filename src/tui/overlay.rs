//! What takes the keys while it is open.

use super::app::App;
use super::canvas::Click;
use super::editor::Editor;
use super::prompt::Prompt;
use crate::files::examples::programs;
use crate::files::{Origin, Original, Request};
use crate::render::Detail;
use crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};
use std::path::PathBuf;

pub enum Overlay {
    /// With how far it is scrolled.
    Help(usize),
    /// With the entry under the cursor. The one after the examples is a new program.
    Picker(usize),
    Prompt(Box<Prompt>),
    Editor(Box<Editor>),
    Confirm(Doubt),
    Quiz,
}

/// Something that would lose the user's work, and so waits for a `y`.
pub enum Doubt {
    Quit,
    Open(usize),
    ExportOver(PathBuf, Detail),
    SaveOver(PathBuf),
}

impl Doubt {
    pub fn question(&self) -> String {
        match self {
            Doubt::Quit => "Quit and lose your unsaved edits? (y/n)".into(),
            Doubt::Open(_) => "Open it and lose your unsaved edits? (y/n)".into(),
            Doubt::ExportOver(path, _) | Doubt::SaveOver(path) => {
                format!("Replace {}? (y/n)", path.display())
            }
        }
    }
}

impl App {
    pub fn open_picker(&mut self) {
        self.overlay = Some(Overlay::Picker(0));
    }

    pub fn quit(&mut self) {
        match self.draft {
            Some(_) => self.overlay = Some(Overlay::Confirm(Doubt::Quit)),
            None => self.is_done = true,
        }
    }

    /// Ctrl-C quits from anywhere. Pressed again, it answers the question.
    pub fn interrupt(&mut self) {
        self.is_done = matches!(self.overlay, Some(Overlay::Confirm(Doubt::Quit)));
        self.quit();
    }

    pub fn overlay_event(&mut self, event: &Event) {
        let code = match event {
            Event::Key(key) => key.code,
            Event::Mouse(mouse) => match (mouse.kind, self.clicked(*mouse), &mut self.overlay) {
                (MouseEventKind::ScrollUp, ..) => KeyCode::Up,
                (MouseEventKind::ScrollDown, ..) => KeyCode::Down,
                (
                    MouseEventKind::Down(MouseButton::Left),
                    Some(Click::Entry(entry)),
                    Some(Overlay::Picker(own)),
                ) => {
                    *own = entry;
                    KeyCode::Enter
                }
                (
                    MouseEventKind::Down(MouseButton::Left),
                    Some(Click::Entry(entry)),
                    Some(Overlay::Quiz),
                ) => KeyCode::Char(char::from(b'1' + entry as u8)),
                _ => return,
            },
            _ => KeyCode::Null,
        };
        self.message = None;
        let moved = |place: usize, last: usize| match code {
            KeyCode::Up | KeyCode::Char('k') => Some(place.saturating_sub(1)),
            KeyCode::Down | KeyCode::Char('j') => Some(last.min(place + 1)),
            KeyCode::PageUp => Some(place.saturating_sub(10)),
            KeyCode::PageDown => Some(last.min(place + 10)),
            KeyCode::Home => Some(0),
            KeyCode::End => Some(last),
            _ => None,
        };
        match self.overlay.take() {
            None => {}
            Some(Overlay::Help(scroll)) => self.overlay = moved(scroll, 60).map(Overlay::Help),
            Some(Overlay::Quiz) => self.quiz_event(event, code),
            Some(Overlay::Prompt(prompt)) => self.prompt_event(prompt, event),
            Some(Overlay::Editor(editor)) => self.editor_event(editor, event),
            Some(Overlay::Picker(entry)) => match code {
                KeyCode::Enter | KeyCode::Right => self.pick(entry),
                KeyCode::Char('e') => self.pick(programs().count()),
                KeyCode::Char('q') => self.quit(),
                KeyCode::Esc => {}
                _ => {
                    self.overlay =
                        Some(Overlay::Picker(moved(entry, programs().count()).unwrap_or(entry)))
                }
            },
            Some(Overlay::Confirm(doubt)) => match code {
                KeyCode::Char('y' | 'Y') => self.proceed(doubt),
                KeyCode::Char('n' | 'N') | KeyCode::Esc => {}
                _ => self.overlay = Some(Overlay::Confirm(doubt)),
            },
        }
    }

    fn pick(&mut self, entry: usize) {
        match self.draft {
            Some(_) => self.overlay = Some(Overlay::Confirm(Doubt::Open(entry))),
            None => self.proceed(Doubt::Open(entry)),
        }
    }

    fn proceed(&mut self, doubt: Doubt) {
        let result = match doubt {
            Doubt::Quit => {
                self.is_done = true;
                return;
            }
            Doubt::SaveOver(path) => return self.save_as(&path),
            Doubt::ExportOver(path, detail) => self.export(&path, detail),
            Doubt::Open(entry) => {
                let example = programs().nth(entry);
                let request = match example {
                    Some(example) => Request::new(Origin::Example(example)),
                    None => Request {
                        rules: self.own_rules.clone(),
                        ..Request::new(Origin::Text("skip".into()))
                    },
                };
                (self.draft, self.beside, self.variable, self.view) =
                    (None, None, None, super::views::View::SmallStep);
                self.breakpoints.clear();
                self.dull.clear();
                let result = request
                    .origin
                    .read()
                    .and_then(|(source, _)| self.load(request.clone(), &source));
                if example.is_none() {
                    (self.request, self.saved) = (request, Original::new(Vec::new()));
                    return self.edit_text("");
                }
                result
            }
        };
        result.unwrap_or_else(|error| self.say(error.brief()));
    }
}
