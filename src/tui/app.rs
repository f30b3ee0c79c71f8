//! The stepper's state, and what each event does to it.

use super::canvas::{Click, Look};
use super::disk::Watch;
use super::keys::{self, Action, Keyboard};
use super::overlay::Overlay;
use super::panes::Figure;
use super::prompt::Question;
use super::quiz::Sitting;
use super::session::{Session, Shown};
use super::travel::{Job, Player};
use super::views::View;
use crate::engine::{Direction, Stop};
use crate::files::{Loaded, Original, Request};
use crate::model::{Diagnostic, Name};
use crossterm::event::{Event, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};
use rustc_hash::FxHashSet;

pub struct App {
    pub look: Look,
    pub request: Request,
    /// The rules named on the command line, for a program typed from scratch.
    pub own_rules: Option<String>,
    pub session: Session,
    /// The same program under other rules.
    pub beside: Option<(String, Session)>,
    pub view: View,
    pub overlay: Option<Overlay>,
    /// One line for the user, until the next key.
    pub message: Option<String>,
    /// Why the program on disk does not load, while the last good one is shown.
    pub fault: Option<Diagnostic>,
    pub is_done: bool,
    keyboard: Keyboard,

    pub tree: TreeState,
    /// The tree as this frame shows it, for the panes that use its names.
    pub figure: Option<Figure>,
    pub zoom: Option<Pane>,
    /// Whether the source pane is the other way from what the screen's width suggests.
    pub is_source_toggled: bool,
    pub variable: Option<Name>,
    /// What each part of the last frame does when clicked. Later entries lie on top.
    pub clicks: Vec<(Rect, Click)>,

    pub job: Option<Job>,
    pub player: Player,
    pub breakpoints: Vec<(String, Stop)>,
    pub sought: Option<Stop>,
    /// The last turn of a loop that was reached, while the proof is in view.
    pub turn: Option<(usize, crate::model::Span)>,
    /// The quiz under way or last taken, which has the whole screen while it is open.
    pub quiz: Option<Box<Sitting>>,
    pub dull: Vec<String>,

    /// The program's text, if it is not what its file holds.
    pub draft: Option<String>,
    /// What the draft started from.
    pub saved: Original,
    pub watch: Watch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Main,
    Source,
    Trace,
    Rule,
    Store,
}

#[derive(Default)]
pub struct TreeState {
    /// `None` follows the redex.
    pub cursor: Option<usize>,
    /// The nodes that the user has folded, or unfolded if they were too large to show.
    pub toggled: FxHashSet<usize>,
    pub is_eliding: bool,
    pub is_outline: bool,
    /// The top left of the viewport, and how far the user has panned since the last frame.
    pub scroll: Option<(usize, usize)>,
    pub pan: (isize, isize),
    /// Whether the viewport stays where the user put it, rather than following the cursor.
    pub is_panned: bool,
}

impl TreeState {
    pub fn refocus(&mut self) {
        (self.cursor, self.is_panned) = (None, false);
    }

    pub fn reset(&mut self) {
        self.refocus();
        self.toggled.clear();
        self.scroll = None;
    }
}

impl App {
    pub fn new(request: Request, loaded: Loaded, look: Look) -> App {
        let mut app = App {
            look,
            own_rules: request.rules.clone(),
            request,
            watch: Watch::of(&loaded.inputs),
            session: Session::new(loaded, look.charset),
            beside: None,
            view: View::SmallStep,
            overlay: None,
            message: None,
            fault: None,
            is_done: false,
            keyboard: Keyboard::default(),
            tree: TreeState::default(),
            figure: None,
            zoom: None,
            is_source_toggled: false,
            variable: None,
            clicks: Vec::new(),
            job: None,
            player: Player::default(),
            breakpoints: Vec::new(),
            sought: None,
            turn: None,
            quiz: None,
            dull: Vec::new(),
            draft: None,
            saved: Original::new(Vec::new()),
        };
        app.greet();
        app
    }

    /// Settles the view after a program is loaded, and passes on its first warning.
    pub fn greet(&mut self) {
        if !self.views().contains(&self.view) {
            self.view = self.views()[0];
        }
        // These are about the text that was there before.
        self.breakpoints.retain(|(_, stop)| !matches!(stop, Stop::Where(_)));
        self.breakpoints.extend(
            self.session.logic.as_ref().map(|logic| ("a false invariant".into(), logic.broken())),
        );
        let warning = self.session.loaded.warnings.first();
        self.message = warning.map(|warning| format!("warning: {}", warning.brief()));
    }

    pub fn shown(&mut self) -> Shown {
        match self.view {
            View::BigStep => self.session.big_step(),
            View::Proof => self.session.proof_shown(),
            _ => self.session.small_step(),
        }
    }

    pub fn cursor(&self, shown: &Shown) -> usize {
        self.tree.cursor.unwrap_or(shown.focus).min(shown.tree.size() - 1)
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some(message.into());
    }

    pub fn handle(&mut self, event: &Event) {
        match event {
            Event::Key(key) => {
                self.keyboard.meant(*key).into_iter().for_each(|key| self.obey(&Event::Key(key)))
            }
            _ => self.obey(event),
        }
    }

    fn obey(&mut self, event: &Event) {
        match event {
            Event::Key(key) if keys::is_control(*key, 'c') => self.interrupt(),
            Event::Key(_) | Event::Paste(_) | Event::Mouse(_) if self.overlay.is_some() => {
                self.overlay_event(event)
            }
            Event::Key(key) => keys::action(*key).into_iter().for_each(|action| self.act(action)),
            Event::Mouse(mouse) => self.mouse(*mouse),
            _ => {}
        }
    }

    pub fn clicked(&self, mouse: MouseEvent) -> Option<Click> {
        let place = Position::new(mouse.column, mouse.row);
        self.clicks.iter().rfind(|(area, _)| area.contains(place)).map(|(_, click)| *click)
    }

    fn mouse(&mut self, mouse: MouseEvent) {
        let click = self.clicked(mouse);
        let is_over_tree = matches!(click, Some(Click::Pane(Pane::Main) | Click::Node(_)));
        match (mouse.kind, click) {
            (MouseEventKind::ScrollUp, _) if is_over_tree => self.act(Action::Pan(0, -2)),
            (MouseEventKind::ScrollDown, _) if is_over_tree => self.act(Action::Pan(0, 2)),
            (MouseEventKind::ScrollUp, _) => self.act(Action::Step(Direction::Backward)),
            (MouseEventKind::ScrollDown, _) => self.act(Action::Step(Direction::Forward)),
            (MouseEventKind::Down(MouseButton::Left), Some(click)) => match click {
                Click::Step(number) => self.go(number),
                Click::Node(index) => self.tree.cursor = Some(index),
                Click::Successor(index) => self.act(Action::Choose(index)),
                Click::Variable(x) => self.variable = Some(x).filter(|x| self.variable != Some(*x)),
                Click::View(view) => self.switch(view),
                Click::Pane(_) | Click::Entry(_) => {}
            },
            _ => {}
        }
    }

    pub fn act(&mut self, action: Action) {
        self.message = None;
        let was_playing = self.player.is_playing();
        if !matches!(
            action,
            Action::Speed(_) | Action::Zoom | Action::ZoomNext | Action::Elide | Action::Outline
        ) {
            self.player.pause();
            if self.stop_job() && action == Action::Cancel {
                return;
            }
        }
        match action {
            Action::Step(direction) => self.step(direction),
            Action::Start => self.jump(0),
            Action::End => self.jump(u64::MAX),
            Action::GoTo => self.ask(Question::GoTo),
            Action::Play if was_playing => {}
            Action::Play => self.player.play(),
            Action::Speed(direction) => self.message = Some(self.player.change_speed(direction)),
            Action::Choose(index) => self.choose(index),
            Action::NextChoice(direction) => self.cycle_choice(direction),
            Action::StoreChange(direction) => {
                self.search(vec![Stop::Change(None)], direction, "store change")
            }
            Action::Turn(direction) => self.turn(direction),
            Action::Hide => self.ask(Question::Dull),
            Action::Find => self.ask(Question::Find),
            Action::FindAgain(direction) => match self.sought.clone() {
                Some(stop) => self.search(vec![stop], direction, "match"),
                None => self.ask(Question::Find),
            },
            Action::Break => self.ask(Question::Breakpoint),
            Action::ClearBreaks => {
                self.breakpoints.clear();
                self.say("no breakpoints");
            }
            Action::Continue(_) if self.breakpoints.is_empty() => {
                self.say("no breakpoints: b adds one")
            }
            Action::Continue(direction) => {
                let stops = self.breakpoints.iter().map(|(_, stop)| stop.clone()).collect();
                self.search(stops, direction, "breakpoint");
            }
            Action::Variable => self.next_variable(),
            Action::LastWrite => self.last_write(),
            Action::CursorUp | Action::CursorDown => {
                self.move_cursor((action == Action::CursorUp) != self.tree.is_outline)
            }
            Action::Fold => self.fold(),
            Action::Grow => self.grow(),
            Action::Elide => self.tree.is_eliding ^= true,
            Action::Outline => {
                (self.tree.is_outline, self.tree.is_panned) = (!self.tree.is_outline, false)
            }
            Action::Pan(x, y) => self.pan(x.into(), y.into()),
            Action::View(direction) => {
                self.switch(neighbour(&self.views(), self.view.tab(), direction))
            }
            Action::Zoom => self.zoom = self.zoom.xor(Some(Pane::Main)),
            Action::ZoomNext => {
                let panes = [Pane::Main, Pane::Trace, Pane::Rule, Pane::Store, Pane::Source];
                self.zoom =
                    Some(neighbour(&panes, self.zoom.unwrap_or(Pane::Main), Direction::Forward));
            }
            Action::Source => self.is_source_toggled ^= true,
            Action::Beside if self.beside.take().is_some() => {}
            Action::Beside => self.ask(Question::Beside),
            Action::Edit => self.edit(),
            Action::EditStore => self.ask(Question::Store),
            Action::EditRules => self.ask(Question::Rules),
            Action::Open => self.open_picker(),
            Action::Save => self.save(),
            Action::Export => self.ask(Question::Export(crate::render::Detail::Lines)),
            Action::Quiz => self.start_quiz(),
            Action::Iterates if self.view == View::Iterates => self.switch(View::Denotation),
            Action::Iterates => self.ask(Question::Over),
            Action::Help => self.overlay = Some(Overlay::Help(0)),
            Action::Cancel => (self.zoom, self.variable, self.session.growth) = (None, None, None),
            Action::Quit => self.quit(),
        }
    }

    fn pan(&mut self, x: isize, y: isize) {
        self.tree.pan = (self.tree.pan.0 + x, self.tree.pan.1 + y);
        self.tree.is_panned = true;
    }

    /// Pre-order visits every node, and on a chain of rules it is just up and down.
    fn move_cursor(&mut self, is_onward: bool) {
        if !self.view.has_tree() {
            return self.pan(0, if is_onward == self.tree.is_outline { 1 } else { -1 });
        }
        let shown = self.shown();
        let cursor = self.cursor(&shown);
        let is_folded = |&(index, node): &(usize, &std::rc::Rc<crate::model::Derivation>)| {
            self.tree.toggled.contains(&index) && !super::panes::is_too_large(&shown.tree, node)
        };
        let line = shown.tree.ancestry(cursor);
        let next = match line.last().filter(|last| is_folded(last)) {
            _ if !is_onward => cursor.saturating_sub(1),
            Some((_, node)) => cursor + node.size(),
            None => cursor + 1,
        };
        if next < shown.tree.size() {
            self.tree.cursor = Some(
                shown
                    .tree
                    .ancestry(next)
                    .into_iter()
                    .find(is_folded)
                    .map_or(next, |(index, _)| index),
            );
            self.tree.is_panned = false;
        }
    }

    fn fold(&mut self) {
        if !self.view.has_tree() {
            return self.say("this view has no tree to fold");
        }
        let shown = self.shown();
        let cursor = self.cursor(&shown);
        if shown.tree.ancestry(cursor).last().is_some_and(|(_, node)| node.premises.is_empty()) {
            return self.say("nothing to fold above this rule: move to one with premises");
        }
        self.tree.cursor = Some(cursor);
        if !self.tree.toggled.remove(&cursor) {
            self.tree.toggled.insert(cursor);
        }
    }

    fn next_variable(&mut self) {
        let names: Vec<_> =
            self.session.configuration().store.entries().into_iter().map(|(x, _)| x).collect();
        self.variable =
            names.iter().copied().find(|x| self.variable.is_none_or(|current| *x > current));
        if names.is_empty() {
            self.say("the store has no variables yet");
        }
    }
}

/// The next or the previous of `all`, going round.
pub fn neighbour<T: Copy + PartialEq>(all: &[T], current: T, direction: Direction) -> T {
    let place = all.iter().position(|each| *each == current).unwrap_or(0);
    all[(place + if direction == Direction::Forward { 1 } else { all.len() - 1 }) % all.len()]
}
