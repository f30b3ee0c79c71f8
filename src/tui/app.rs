//! The application holds all of the stepper's state, and routes each event to the open overlay or
//! to the key bindings.

use super::commands;
use super::input::{Keyboard, OverlayInput, is_control};
use super::keys::{self, Action};
use super::overlays::UnfolderOverlay;
use super::overlays::{
    BuilderOverlay, ConfirmOverlay, EditorOverlay, Exit, Overlay, OverlayChange, OverlayExtent,
    PickerOverlay, QuizOverlay, confirm,
};
use super::screen;
use super::state::{Slot, Workspace};
use super::widgets::{Appearance, Click, Clicks};
use crate::engine::Direction;
use crate::files::{LoadedProgram, Request, RuleSet};
use crate::model::{Diagnostic, Judgement};
use crate::practice::Construction;
use crate::practice::UnfoldingByHand;
use crossterm::event::{Event, KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use std::any::Any;
use std::path::PathBuf;
use std::time::Duration;

/// The stepper, without a terminal: it takes events, and draws into a buffer.
pub struct App {
    look: Appearance,
    workspace: Workspace,
    overlay: Option<Box<dyn Overlay>>,
    keyboard: Keyboard,
    /// The click targets of the last frame.
    clicks: Clicks,
    is_done: bool,
}

impl App {
    pub fn new(request: Request, loaded: LoadedProgram, look: Appearance) -> App {
        App {
            look,
            workspace: Workspace::new(request, loaded, look.charset),
            overlay: None,
            keyboard: Keyboard::default(),
            clicks: Clicks::default(),
            is_done: false,
        }
    }

    pub fn loaded(&self) -> &LoadedProgram {
        &self.workspace.session().loaded
    }

    /// Runs the program under the rule set named `rules` too, and shows the two runs side by side.
    pub fn set_beside(&mut self, rules: &str) -> Result<(), Diagnostic> {
        self.workspace.set_beside(rules)
    }

    /// Opens the list of examples. `rules` will apply to a program that is typed from scratch.
    pub fn open_picker(&mut self, rules: Option<RuleSet>) {
        self.workspace.default_rules = rules;
        self.overlay = Some(Box::new(PickerOverlay::default()));
    }

    /// Opens a quiz on `goal`. Leaving the quiz quits the stepper.
    pub fn open_standalone_quiz(&mut self, goal: &Judgement) -> Result<(), Diagnostic> {
        self.overlay =
            Some(Box::new(QuizOverlay::new(self.workspace.session(), goal, Exit::Shell)?));
        Ok(())
    }

    /// Opens `tree` to be built by hand. Leaving the builder quits the stepper. `file` is the path
    /// that the tree was read from, if any.
    pub fn open_standalone_builder(&mut self, tree: Construction, file: Option<PathBuf>) {
        self.overlay =
            Some(Box::new(BuilderOverlay::new(&self.workspace, tree, file, Exit::Shell)));
    }

    pub fn open_unfolder(&mut self, unfolding: UnfoldingByHand) {
        self.overlay = Some(Box::new(UnfolderOverlay::new(unfolding)));
    }

    /// The score of the open quiz, and the rules most often missed.
    pub fn quiz_summary(&self) -> Vec<String> {
        self.overlay::<QuizOverlay>().into_iter().flat_map(QuizOverlay::summary).collect()
    }

    /// The open overlay, if it is of this type.
    fn overlay<T: Overlay>(&self) -> Option<&T> {
        let overlay: &dyn Any = self.overlay.as_deref()?;
        overlay.downcast_ref()
    }

    pub(super) fn is_done(&self) -> bool {
        self.is_done
    }

    /// Whether a job, such as a seek or a search, is under way.
    pub(super) fn is_busy(&self) -> bool {
        self.workspace.navigator.job().is_some()
    }

    /// How long to wait for an event before the next tick.
    pub(super) fn idle_time(&self) -> Duration {
        self.workspace.idle_time()
    }

    /// Does the background work that is due. Returns `true` if the screen may have changed.
    pub(super) fn tick(&mut self) -> bool {
        if self.workspace.advance() {
            return true;
        }
        let has_looked_ahead = self.workspace.navigator.look_ahead();
        // A tree that is being built or asked about belongs to the rules that it began under.
        let blocks_reload = self.overlay::<EditorOverlay>().is_some()
            || self.overlay::<BuilderOverlay>().is_some()
            || self.overlay::<QuizOverlay>().is_some();
        let has_reloaded = !blocks_reload && self.workspace.reload_if_changed();
        has_looked_ahead || has_reloaded
    }

    /// Draws a frame, and keeps its click targets and viewport offset for the next event.
    pub(super) fn draw(&mut self, buffer: &mut Buffer) {
        if let Some(overlay) = &mut self.overlay {
            overlay.lay_out(buffer.area);
        }
        let feedback = screen::draw(buffer, self.look, &self.workspace, self.overlay.as_deref());
        self.clicks = feedback.clicks;
        let in_front =
            self.overlay.as_mut().filter(|overlay| overlay.extent() == OverlayExtent::Screen);
        match (feedback.viewport, in_front) {
            (Some(offset), Some(overlay)) => overlay.record_offset(offset),
            (Some(offset), None) => self.workspace.navigator.viewport.record_offset(offset),
            (None, _) => {}
        }
    }

    /// Saves unsaved work in new files, unless the user chose to quit. Returns the files' paths.
    pub(super) fn rescue(&self) -> Vec<Result<PathBuf, Diagnostic>> {
        if self.is_done {
            return Vec::new();
        }
        let tree = self.overlay::<BuilderOverlay>().and_then(BuilderOverlay::unsaved);
        let tree = tree.map(|tree| self.workspace.rescue_tree(tree));
        let program = self.workspace.file.rescue();
        program.into_iter().chain(tree).collect()
    }

    pub(super) fn handle(&mut self, event: &Event) {
        let change = match event {
            Event::Key(key) => self.keyboard.interpret(*key).and_then(|key| self.key(key)),
            Event::Mouse(mouse) if self.overlay.is_some() => self.mouse_in_overlay(*mouse),
            Event::Mouse(mouse) => self.mouse(*mouse),
            Event::Paste(text) => self.send(OverlayInput::paste(text)),
            _ => None,
        };
        match change {
            None => return,
            Some(OverlayChange::Stay) => {}
            Some(OverlayChange::Close) => self.overlay = None,
            Some(OverlayChange::Open(overlay)) => self.overlay = Some(overlay),
            Some(OverlayChange::Quit) => self.is_done = true,
        }
        // Most jobs are over in one slice, and so are never seen under way.
        self.workspace.work();
    }

    /// Handles a key. Like the other event handlers, it returns `None` if the event is ignored.
    fn key(&mut self, key: KeyEvent) -> Option<OverlayChange> {
        if is_control(key, 'c') {
            Some(self.interrupt())
        } else if self.overlay.is_some() {
            self.send(OverlayInput::Key(key))
        } else {
            Some(commands::run(keys::action(key)?, &mut self.workspace))
        }
    }

    /// Handles Ctrl-C, which quits from anywhere. If it asks about unsaved work, a second Ctrl-C
    /// answers yes.
    fn interrupt(&mut self) -> OverlayChange {
        let overlay = self.overlay.as_deref_mut().map(|overlay| overlay as &mut dyn Any);
        if let Some(builder) = overlay.and_then(|overlay| overlay.downcast_mut::<BuilderOverlay>())
            && let OverlayChange::Stay = builder.leave(Exit::Shell)
        {
            OverlayChange::Stay
        } else if self.overlay::<ConfirmOverlay>().is_some_and(ConfirmOverlay::is_about_quitting) {
            OverlayChange::Quit
        } else {
            confirm::quit(&self.workspace)
        }
    }

    /// Passes `input` to the open overlay.
    fn send(&mut self, input: OverlayInput) -> Option<OverlayChange> {
        let overlay = self.overlay.as_mut()?;
        self.workspace.message = None;
        Some(overlay.handle(&input, &mut self.workspace))
    }

    fn target(&self, mouse: MouseEvent) -> Option<Click> {
        self.clicks.at(Position::new(mouse.column, mouse.row))
    }

    fn mouse_in_overlay(&mut self, mouse: MouseEvent) -> Option<OverlayChange> {
        self.send(match (mouse.kind, self.target(mouse)) {
            (MouseEventKind::ScrollUp, _) => OverlayInput::Wheel(Direction::Backward),
            (MouseEventKind::ScrollDown, _) => OverlayInput::Wheel(Direction::Forward),
            (MouseEventKind::Down(MouseButton::Left), Some(Click::Entry(index))) => {
                OverlayInput::Entry(index)
            }
            (MouseEventKind::Down(MouseButton::Left), Some(Click::Derivation(index))) => {
                OverlayInput::Node(index)
            }
            _ => return None,
        })
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Option<OverlayChange> {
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
