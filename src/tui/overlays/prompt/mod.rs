//! A question on the bottom line. A bad answer is kept, with the reason above it.
//!
//! Each question is one function in the files beside this, with its words and what it does.

pub mod files;
pub mod program;
pub mod travel;

use super::{Extent, Overlay, Transition, draw_prompt};
use crate::model::Diagnostic;
use crate::syntax::{Role, Text, clean};
use crate::tui::input::Input;
use crate::tui::state::Workspace;
use crate::tui::widgets::area::{above, inset, last_row};
use crate::tui::widgets::{Canvas, ErrorPanel, Field};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

type Answered = Result<Transition, Diagnostic>;
type OnAnswer = Box<dyn Fn(&str, &mut Workspace) -> Answered>;

struct Question {
    label: &'static str,
    help: &'static str,
    expects: Expects,
    on_answer: OnAnswer,
}

#[derive(Clone, Copy)]
enum Expects {
    /// Cleaned as a program's text is. An empty answer drops the question.
    Phrase,
    /// Cleaned likewise, and may be empty.
    List,
    /// Taken as it was typed. An empty answer drops the question.
    FileName,
}

struct Prompt {
    question: Question,
    /// What Tab swaps the question for.
    alternative: Option<Question>,
    field: Field,
    error: Option<Diagnostic>,
}

impl Question {
    fn new(
        label: &'static str,
        help: &'static str,
        expects: Expects,
        on_answer: impl Fn(&str, &mut Workspace) -> Answered + 'static,
    ) -> Question {
        Question { label, help, expects, on_answer: Box::new(on_answer) }
    }

    fn ask(self, suggestion: &str) -> Transition {
        self.ask_or(None, suggestion)
    }

    fn ask_or(self, alternative: Option<Question>, suggestion: &str) -> Transition {
        let field = Field::new(suggestion);
        Transition::open(Prompt { question: self, alternative, field, error: None })
    }

    fn answer(&self, typed: &str, workspace: &mut Workspace) -> Answered {
        let cleaned = clean(typed);
        match (self.expects, typed, cleaned.trim()) {
            (Expects::Phrase, _, "") | (Expects::FileName, "", _) => Ok(Transition::Close),
            (Expects::Phrase | Expects::List, _, text) | (Expects::FileName, text, _) => {
                (self.on_answer)(text, workspace)
            }
        }
    }
}

impl Overlay for Prompt {
    fn handle(&mut self, input: &Input, workspace: &mut Workspace) -> Transition {
        match (input.code(), &mut self.alternative) {
            (Some(KeyCode::Esc), _) => return Transition::Close,
            (Some(KeyCode::Enter), _) => {
                match self.question.answer(&self.field.text(), workspace) {
                    Ok(transition) => return transition,
                    Err(error) => self.error = Some(error),
                }
            }
            (Some(KeyCode::Tab), Some(other)) => std::mem::swap(&mut self.question, other),
            _ => self.field.handle(input),
        }
        Transition::Stay
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect, _: &Workspace) {
        let Question { label, help, .. } = self.question;
        let (help_row, field_row) = (last_row(above(screen, 1)), last_row(screen));
        canvas.clear(help_row);
        canvas.clear(field_row);
        if let Some(error) = &self.error {
            ErrorPanel::new(error, above(screen, 2)).draw(canvas, "Error");
        }
        canvas.line(inset(help_row), &Text::of(help, Role::Label));
        draw_prompt(canvas, screen, label, &self.field);
    }

    fn extent(&self) -> Extent {
        Extent::Bottom(2)
    }
}
