//! Changing the program without leaving.

use super::app::App;
use super::keys::{is_control, pasted};
use super::overlay::Overlay;
use crate::files::Original;
use crate::model::Diagnostic;
use crate::syntax::clean;
use crossterm::event::{Event, KeyCode};
use ratatui::style::{Modifier, Style};
use ratatui_textarea::{CursorMove, TextArea};

pub struct Editor {
    pub area: TextArea<'static>,
    pub error: Option<Diagnostic>,
    /// Whether the text has changed since the error.
    is_stale: bool,
}

impl Editor {
    fn text(&self) -> String {
        self.area.lines().join("\n") + "\n"
    }
}

impl App {
    pub fn edit(&mut self) {
        if self.draft.is_none() {
            // A file is edited as it is on disk, even if it no longer loads.
            let bytes = self.on_disk().unwrap_or_else(|| self.source().text.clone().into_bytes());
            self.saved = Original::new(bytes);
        }
        self.edit_text(&self.draft.clone().unwrap_or_else(|| self.saved.text()));
    }

    pub fn edit_text(&mut self, text: &str) {
        let mut area = TextArea::from(text.lines());
        area.set_cursor_line_style(Style::default());
        area.set_line_number_style(Style::default().add_modifier(Modifier::DIM));
        area.set_tab_length(2);
        area.move_cursor(CursorMove::Bottom);
        area.move_cursor(CursorMove::End);
        self.overlay =
            Some(Overlay::Editor(Box::new(Editor { area, error: None, is_stale: false })));
    }

    /// The text is kept as the draft after every key, so that no way out can lose it.
    pub fn editor_event(&mut self, mut editor: Box<Editor>, event: &Event) {
        match event {
            Event::Key(key)
                if key.code == KeyCode::Esc && editor.error.is_some() && !editor.is_stale =>
            {
                return self.say("still stepping the last good program; e opens your text again");
            }
            Event::Key(key)
                if key.code == KeyCode::Esc
                    && clean(&editor.text()).trim() == self.source().text.trim() =>
            {
                return;
            }
            Event::Key(key) if is_control(*key, 's') => {
                self.fault = self.load_draft(&editor.text()).err();
                return self.save();
            }
            Event::Key(key) if key.code == KeyCode::Esc || is_control(*key, 'r') => match self
                .load_draft(&editor.text())
            {
                Ok(()) => return,
                Err(error) => {
                    if let Some((source, span)) =
                        error.place.as_ref().filter(|(source, _)| source.name == self.source().name)
                    {
                        let column = source.text
                            [source.line_range(span.start()).start..span.start()]
                            .chars()
                            .count();
                        let small = |number: usize| number.try_into().unwrap_or(u16::MAX);
                        editor.area.move_cursor(CursorMove::Jump(
                            small(source.line(span.start()) - 1),
                            small(column),
                        ));
                    }
                    (editor.error, editor.is_stale) = (Some(error), false);
                }
            },
            Event::Key(key) if is_control(*key, 'z') => editor.is_stale |= editor.area.undo(),
            Event::Key(key) => editor.is_stale |= editor.area.input(*key),
            Event::Paste(text) => editor.is_stale |= editor.area.insert_str(pasted(text)),
            _ => {}
        }
        self.draft = Some(editor.text()).filter(|text| text.trim() != self.saved.text().trim());
        self.overlay = Some(Overlay::Editor(editor));
    }
}
