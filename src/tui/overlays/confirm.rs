//! A question before something that would lose the user's work.

use super::{Extent, Overlay, Transition};
use crate::syntax::{Role, Text};
use crate::tui::input::Input;
use crate::tui::state::Workspace;
use crate::tui::widgets::Canvas;
use crate::tui::widgets::area::{inset, last_row};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

pub struct Confirm {
    question: String,
    on_yes: OnYes,
}

enum OnYes {
    Quit,
    Run(Box<dyn Fn(&mut Workspace) -> Transition>),
}

pub fn ask(
    question: impl Into<String>,
    on_yes: impl Fn(&mut Workspace) -> Transition + 'static,
) -> Transition {
    Transition::open(Confirm { question: question.into(), on_yes: OnYes::Run(Box::new(on_yes)) })
}

/// Asks first if there are unsaved edits.
pub fn quit(workspace: &Workspace) -> Transition {
    if !workspace.file.is_edited() {
        return Transition::Quit;
    }
    let question = "Quit and lose your unsaved edits?".into();
    Transition::open(Confirm { question, on_yes: OnYes::Quit })
}

impl Confirm {
    pub fn is_about_quitting(&self) -> bool {
        matches!(self.on_yes, OnYes::Quit)
    }
}

impl Overlay for Confirm {
    fn handle(&mut self, input: &Input, workspace: &mut Workspace) -> Transition {
        match (input.code(), &self.on_yes) {
            (Some(KeyCode::Char('y' | 'Y')), OnYes::Quit) => Transition::Quit,
            (Some(KeyCode::Char('y' | 'Y')), OnYes::Run(action)) => action(workspace),
            (Some(KeyCode::Char('n' | 'N') | KeyCode::Esc), _) => Transition::Close,
            _ => Transition::Stay,
        }
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect, _: &Workspace) {
        let question = Text::of(&format!("{} (y/n)", self.question), Role::Keyword);
        canvas.clear(last_row(screen));
        canvas.line(inset(last_row(screen)), &question);
    }

    fn extent(&self) -> Extent {
        Extent::Bottom(1)
    }
}
