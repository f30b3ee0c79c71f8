//! The stepper as a whole: it hands each event to the part that it is for.

use super::commands;
use super::input::{Input, Keyboard, is_control};
use super::keys::{self, Action};
use super::overlays::{
    Builder, Confirm, Editor, Exit, Extent, Overlay, Picker, Quiz, Transition, confirm,
};
use super::screen;
use super::state::{Slot, Workspace};
use super::widgets::{Click, Clicks, Look};
use crate::engine::Direction;
use crate::files::{Loaded, Request, RuleSet};
use crate::model::{Diagnostic, Judgement};
use crate::practice::Construction;
use crossterm::event::{Event, KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use std::any::Any;
use std::path::PathBuf;
use std::time::Duration;

pub struct App {
    look: Look,
    workspace: Workspace,
    overlay: Option<Box<dyn Overlay>>,
    keyboard: Keyboard,
    /// Those of the last frame.
    clicks: Clicks,
    is_done: bool,
}

impl App {
    pub fn new(request: Request, loaded: Loaded, look: Look) -> App {
        App {
            look,
            workspace: Workspace::new(request, loaded, look.charset),
            overlay: None,
            keyboard: Keyboard::default(),
            clicks: Clicks::default(),
            is_done: false,
        }
    }

    pub fn loaded(&self) -> &Loaded {
        &self.workspace.session().loaded
    }

    pub fn set_beside(&mut self, rules: &str) -> Result<(), Diagnostic> {
        self.workspace.set_beside(rules)
    }

    /// `rules` are for a program typed from scratch.
    pub fn open_picker(&mut self, rules: Option<RuleSet>) {
        self.workspace.default_rules = rules;
        self.overlay = Some(Box::new(Picker::default()));
    }

    /// Opens a quiz that ends the stepper when it is left.
    pub fn only_quiz(&mut self, goal: &Judgement) -> Result<(), Diagnostic> {
        self.overlay = Some(Box::new(Quiz::new(self.workspace.session(), goal, Exit::Shell)?));
        Ok(())
    }

    /// Likewise for building this tree, which may come from a file.
    pub fn only_build(&mut self, tree: Construction, file: Option<PathBuf>) {
        self.overlay = Some(Box::new(Builder::new(&self.workspace, tree, file, Exit::Shell)));
    }

    /// The score of the open quiz, and the rules most often missed.
    pub fn quiz_summary(&self) -> Vec<String> {
        self.overlay::<Quiz>().into_iter().flat_map(Quiz::summary).collect()
    }

    /// The open overlay, if it is of this type.
    fn overlay<T: Overlay>(&self) -> Option<&T> {
        let overlay: &dyn Any = self.overlay.as_deref()?;
        overlay.downcast_ref()
    }

    pub(super) fn is_done(&self) -> bool {
        self.is_done
    }

    /// Whether a long move is under way.
    pub(super) fn is_busy(&self) -> bool {
        self.workspace.navigator.job().is_some()
    }

    /// How long to wait for an event before the next tick.
    pub(super) fn idle_time(&self) -> Duration {
        self.workspace.idle_time()
    }

    /// Does what is due. `true` if the screen may have changed.
    pub(super) fn tick(&mut self) -> bool {
        if self.workspace.advance() {
            return true;
        }
        let has_looked_ahead = self.workspace.navigator.look_ahead();
        // A tree that is being built or asked about belongs to the rules that it began under.
        let is_held = self.overlay::<Editor>().is_some()
            || self.overlay::<Builder>().is_some()
            || self.overlay::<Quiz>().is_some();
        let has_reloaded = !is_held && self.workspace.reload_if_changed();
        has_looked_ahead || has_reloaded
    }

    /// Draws a frame, and keeps what the next event needs to know of it.
    pub(super) fn draw(&mut self, buffer: &mut Buffer) {
        if let Some(overlay) = &mut self.overlay {
            overlay.lay_out(buffer.area);
        }
        let drawn = screen::draw(buffer, self.look, &self.workspace, self.overlay.as_deref());
        self.clicks = drawn.clicks;
        let in_front = self.overlay.as_mut().filter(|own| own.extent() == Extent::Screen);
        match (drawn.viewport, in_front) {
            (Some(offset), Some(overlay)) => overlay.settle(offset),
            (Some(offset), None) => self.workspace.navigator.viewport.settle(offset),
            (None, _) => {}
        }
    }

    /// Keeps the work that was cut off in new files, and gives their paths.
    pub(super) fn rescue(&self) -> Vec<Result<PathBuf, Diagnostic>> {
        if self.is_done {
            return Vec::new();
        }
        let tree = self.overlay::<Builder>().and_then(Builder::unsaved);
        let tree = tree.map(|tree| self.workspace.rescue_tree(tree));
        let program = self.workspace.file.rescue();
        program.into_iter().chain(tree).collect()
    }

    pub(super) fn handle(&mut self, event: &Event) {
        let transition = match event {
            Event::Key(key) => self.keyboard.meant(*key).and_then(|key| self.key(key)),
            Event::Mouse(mouse) if self.overlay.is_some() => self.mouse_in_overlay(*mouse),
            Event::Mouse(mouse) => self.mouse(*mouse),
            Event::Paste(text) => self.send(Input::paste(text)),
            _ => None,
        };
        match transition {
            None => return,
            Some(Transition::Stay) => {}
            Some(Transition::Close) => self.overlay = None,
            Some(Transition::Open(overlay)) => self.overlay = Some(overlay),
            Some(Transition::Quit) => self.is_done = true,
        }
        // Most jobs are over in one slice, and so are never seen under way.
        self.workspace.work();
    }

    /// Here and below, `None` is for an event that means nothing.
    fn key(&mut self, key: KeyEvent) -> Option<Transition> {
        if is_control(key, 'c') {
            Some(self.interrupt())
        } else if self.overlay.is_some() {
            self.send(Input::Key(key))
        } else {
            Some(commands::run(keys::action(key)?, &mut self.workspace))
        }
    }

    /// Ctrl-C quits from anywhere. Pressed again, it answers the question.
    fn interrupt(&mut self) -> Transition {
        let overlay = self.overlay.as_deref_mut().map(|own| own as &mut dyn Any);
        if let Some(builder) = overlay.and_then(|own| own.downcast_mut::<Builder>())
            && let Transition::Stay = builder.leave(Exit::Shell)
        {
            Transition::Stay
        } else if self.overlay::<Confirm>().is_some_and(Confirm::is_about_quitting) {
            Transition::Quit
        } else {
            confirm::quit(&self.workspace)
        }
    }

    fn send(&mut self, input: Input) -> Option<Transition> {
        let overlay = self.overlay.as_mut()?;
        self.workspace.message = None;
        Some(overlay.handle(&input, &mut self.workspace))
    }

    fn target(&self, mouse: MouseEvent) -> Option<Click> {
        self.clicks.at(Position::new(mouse.column, mouse.row))
    }

    fn mouse_in_overlay(&mut self, mouse: MouseEvent) -> Option<Transition> {
        self.send(match (mouse.kind, self.target(mouse)) {
            (MouseEventKind::ScrollUp, _) => Input::Wheel(Direction::Backward),
            (MouseEventKind::ScrollDown, _) => Input::Wheel(Direction::Forward),
            (MouseEventKind::Down(MouseButton::Left), Some(Click::Entry(index))) => {
                Input::Entry(index)
            }
            (MouseEventKind::Down(MouseButton::Left), Some(Click::Derivation(index))) => {
                Input::Node(index)
            }
            _ => return None,
        })
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Option<Transition> {
        let target = self.target(mouse);
        let is_over_tree = matches!(target, Some(Click::Slot(Slot::Main) | Click::Derivation(_)));
        let action = match mouse.kind {
            MouseEventKind::ScrollUp if is_over_tree => Action::Pan(0, -2),
            MouseEventKind::ScrollDown if is_over_tree => Action::Pan(0, 2),
            MouseEventKind::ScrollUp => Action::Step(Direction::Backward),
            MouseEventKind::ScrollDown => Action::Step(Direction::Forward),
            MouseEventKind::Down(MouseButton::Left) => {
                return Some(commands::click(target?, &mut self.workspace));
            }
            _ => return None,
        };
        Some(commands::run(action, &mut self.workspace))
    }

    #[cfg(test)]
    pub(super) fn workspace(&self) -> &Workspace {
        &self.workspace
    }
}
