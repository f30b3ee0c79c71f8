//! Where the user is, and the moves from there: through a run, between views and within a tree.

use super::job::{Job, SLICE, slice};
use super::message::{Message, Sought};
use super::runs::{Beside, Runs};
use super::turns::{self, Progress, Turn};
use super::viewport::Viewport;
use crate::denotation::Range;
use crate::engine::{Direction, Scan, Stop};
use crate::model::Diagnostic;
use crate::session::{FocusedTree, IteratesView, Session, Shape, TreeState, View, clamped, cycled};
use std::task::Poll;
use std::time::Instant;

pub struct Navigator {
    pub tree: TreeState,
    pub viewport: Viewport,
    /// The rules whose steps are passed over.
    pub hidden_rules: Vec<String>,
    runs: Runs,
    view: View,
    /// The turn of a loop that the last view had reached.
    came_from: Option<Turn>,
    job: Option<Job>,
}

/// The user's place in every view, which outlasts the program that it was taken in.
pub struct Bookmark {
    step: u64,
    stages: Vec<(View, usize)>,
}

/// What is shown.
impl Navigator {
    pub fn new(session: Session) -> Navigator {
        Navigator {
            tree: TreeState::default(),
            viewport: Viewport::default(),
            hidden_rules: Vec::new(),
            view: session.tabs()[0],
            runs: Runs { main: session, beside: None },
            came_from: None,
            job: None,
        }
    }

    pub fn show_main_view(&mut self) {
        self.show(self.session().main_view());
    }

    pub fn runs(&self) -> &Runs {
        &self.runs
    }

    pub fn session(&self) -> &Session {
        &self.runs.main
    }

    pub fn session_mut(&mut self) -> &mut Session {
        &mut self.runs.main
    }

    pub fn view(&self) -> View {
        self.view
    }

    /// The view's tree, focused on the node under the cursor.
    pub fn focused_tree(&self) -> FocusedTree {
        self.tree.focus(self.session().tree(self.view))
    }

    /// Starts on another session, in the same view if it has that.
    pub fn replace(&mut self, session: Session) {
        let had_typing = self.session().typing.is_some();
        (self.runs.main, self.job) = (session, None);
        if had_typing {
            self.runs.main.toggle_typing();
        }
        self.show(self.namesake(self.view).unwrap_or(self.session().tabs()[0]));
    }

    /// The tab of the same name. A judgement of rules that were loaded again is another one.
    fn namesake(&self, view: View) -> Option<View> {
        self.session().tabs().into_iter().find(|tab| tab.name() == view.name())
    }

    /// Forgets what was chosen for the sake of this program.
    pub fn start_afresh(&mut self) {
        (self.runs.beside, self.view) = (None, View::SmallStep);
        self.hidden_rules.clear();
        self.runs.main.typing = None;
    }

    pub fn set_beside(&mut self, beside: Beside) {
        self.runs.beside = Some(beside);
        self.go(self.session().timeline.position());
    }

    pub fn take_beside(&mut self) -> Option<Beside> {
        self.runs.beside.take()
    }

    pub fn bookmark(&self) -> Bookmark {
        let session = self.session();
        let stage = |view| Some((view, session.staged(view)?.wanted()));
        let stages = session.tabs().into_iter().filter_map(stage).collect();
        Bookmark { step: session.timeline.position(), stages }
    }

    pub fn resume(&mut self, bookmark: Bookmark) {
        self.job = Some(Job::Seek(bookmark.step));
        for (view, stage) in bookmark.stages {
            if let Some(staged) = self.namesake(view).and_then(|own| self.runs.main.staged_mut(own))
            {
                staged.want(stage);
            }
        }
    }
}

/// Between views.
impl Navigator {
    fn show(&mut self, view: View) {
        self.view = view;
        self.reset_tree();
        let Session { hoare, printer, .. } = &mut self.runs.main;
        if let (View::Proof, Some(hoare)) = (view, hoare) {
            hoare.solve(printer.charset);
        }
    }

    /// Changes the view, and keeps the place: the same turn of the same loop.
    pub fn switch(&mut self, view: View) {
        let (progress, is_over) = (self.progress(), self.session().is_at_result(self.view));
        let turn = if let Progress::In(turn) = progress { Some(turn) } else { None };
        let came_from = std::mem::replace(&mut self.came_from, turn);
        self.show(view);
        let session = &mut self.runs.main;
        let target = match (view, progress) {
            (View::Proof, Progress::In(turn)) => turns::place_in_proof(session, turn),
            (View::Proof, Progress::BeforeLoops) if came_from.is_some() => Some(0),
            (View::Proof, _) => None,
            _ if is_over => return self.jump_to_end(),
            _ => turns::place_of(session, view, progress),
        };
        if let Some(place) = target {
            self.jump(place);
        }
    }

    fn progress(&mut self) -> Progress {
        if !self.session().loaded.program.term.has_loop() {
            Progress::Unknown
        } else if self.view == View::Proof {
            let proof = self.focused_tree();
            turns::progress_in_proof(&mut self.runs.main, &proof, self.came_from)
        } else {
            turns::progress(&mut self.runs.main, self.view.tab())
        }
    }

    pub fn next_tab(&mut self, direction: Direction) {
        let tabs = self.session().tabs();
        // A program that fails to open can leave a view that the one before it does not have.
        let current = tabs.iter().position(|tab| *tab == self.view.tab()).unwrap_or(0);
        self.switch(tabs[cycled(current, direction, tabs.len())]);
    }

    pub fn show_iterates(&mut self, over: &[Range]) -> Result<(), Diagnostic> {
        self.runs.main.iterates = IteratesView::over(over, &self.session().loaded)?;
        self.switch(View::Denotation);
        self.view = View::Iterates;
        Ok(())
    }
}

/// Through the steps or the stages. A move that may be long only starts a job.
impl Navigator {
    /// To a step of the run, at once.
    pub fn go(&mut self, step: u64) {
        self.runs.go(step);
        self.reset_tree();
        self.runs.main.check_invariants(&slice());
    }

    /// To the step or the stage nearest to `target`.
    pub fn jump(&mut self, target: u64) {
        self.refocus();
        match self.runs.main.staged_mut(self.view) {
            Some(staged) => staged.want(target.min(staged.last() as u64) as usize),
            None => self.job = Some(Job::Seek(target)),
        }
    }

    pub fn jump_to_end(&mut self) {
        self.jump(u64::MAX);
    }

    pub fn step(&mut self, direction: Direction) {
        self.refocus();
        let session = &mut self.runs.main;
        let is_growing = self.view == View::SmallStep && session.small_step.growth.is_some();
        if let Some(staged) = session.staged_mut(self.view) {
            staged.want(clamped(staged.stage(), direction, staged.last()));
        } else if is_growing && let Some(step) = session.timeline.step() {
            session.small_step.grow(&step, direction);
        } else if !self.hidden_rules.is_empty() {
            let shown = vec![Stop::Except(self.hidden_rules.clone())];
            self.job = Some(Job::Skip(Scan::new(shown, direction, session.timeline.position())));
        } else {
            self.go(match direction {
                Direction::Forward => self.runs.position() + 1,
                Direction::Backward => self.runs.position().saturating_sub(1),
            });
        }
    }

    /// Everything that a step may change.
    pub fn place(&self) -> impl PartialEq + use<> {
        (self.runs.position(), self.session().place(self.view), self.session().small_step.growth)
    }

    /// Grows the tree of the step just taken, or at step 0 of the first.
    pub fn toggle_growing(&mut self) {
        if self.view != View::SmallStep {
            return self.jump(0);
        }
        self.runs.main.typing = None;
        let was_growing = self.session().small_step.growth.is_some();
        self.go(self.session().timeline.position().max(1));
        if !was_growing && self.session().timeline.position() > 0 {
            self.runs.main.small_step.growth = Some(0);
        }
    }

    /// Shows the typing of each configuration of the run in the place of its step, or the step
    /// again.
    pub fn toggle_typing(&mut self) -> Result<(), Message> {
        if self.view != View::SmallStep {
            return Err(Message::NeedsSmallSteps);
        }
        self.runs.main.small_step.growth = None;
        self.reset_tree();
        self.runs.main.toggle_typing().then_some(()).ok_or(Message::NoTyping)
    }

    pub fn take_successor(&mut self, index: usize) -> Result<(), Message> {
        let timeline = &mut self.runs.main.timeline;
        let fork = if self.view.follows_run() { timeline.fork() } else { Vec::new() };
        timeline.choose(index, fork.into_iter().nth(index).ok_or(Message::NoSuccessor(index))?);
        self.go(self.session().timeline.position() + 1);
        Ok(())
    }

    pub fn cycle_choice(&mut self, direction: Direction) -> Result<(), Message> {
        let timeline = &mut self.runs.main.timeline;
        let mut fork = timeline.fork();
        if fork.is_empty() {
            return Err(Message::NoChoice);
        }
        let index = cycled(timeline.choice(), direction, fork.len());
        timeline.choose(index, fork.swap_remove(index));
        Ok(())
    }

    pub fn next_turn(&mut self, direction: Direction) -> Result<(), Message> {
        if self.view.follows_run() {
            return self.search(vec![Stop::Turn], direction, Sought::Turn);
        }
        let stage = turns::neighbour(&mut self.runs.main, self.view, direction);
        self.jump(stage.ok_or(Message::NoSuchTurn)?);
        Ok(())
    }

    pub fn search(
        &mut self,
        stops: Vec<Stop>,
        direction: Direction,
        sought: Sought,
    ) -> Result<(), Message> {
        if !self.view.follows_run() {
            return Err(Message::NeedsSmallSteps);
        }
        let search = Scan::new(stops, direction, self.session().timeline.position());
        self.job = Some(Job::Search(search, sought));
        Ok(())
    }
}

/// Between frames.
impl Navigator {
    pub fn job(&self) -> Option<&Job> {
        self.job.as_ref()
    }

    /// Does one slice of the job, if there is one.
    pub fn work(&mut self) -> Result<(), Message> {
        let has_time = slice();
        while let Some(job) = self.job.as_mut().filter(|_| has_time()) {
            if let Poll::Ready(step) = job.advance(&mut self.runs) {
                self.job = None;
                self.go(step?);
            }
        }
        Ok(())
    }

    /// A seek stays where it has got to.
    pub fn abandon_job(&mut self) {
        if let Some(Job::Seek(target)) = self.job.take() {
            self.go(self.runs.reachable(target));
        }
    }

    /// Explores the runs a little further. `true` if that has just gone far enough.
    pub fn look_ahead(&mut self) -> bool {
        let was_needed = self.runs.needs_lookahead();
        self.runs.look_ahead(Instant::now() + SLICE / 2);
        was_needed && !self.runs.needs_lookahead()
    }
}

/// Within the tree.
impl Navigator {
    fn refocus(&mut self) {
        self.tree.deselect();
        self.viewport.follow_cursor();
    }

    fn reset_tree(&mut self) {
        self.tree = self.tree.untouched();
        self.viewport.reset();
    }

    /// `Forward` is down the screen. A view with no tree is panned instead.
    pub fn move_cursor(&mut self, direction: Direction) {
        if !self.view.has_tree() {
            return self.viewport.pan(0, if direction == Direction::Forward { 1 } else { -1 });
        }
        // A tree has its root at the bottom, and an outline at the top.
        let in_preorder = match (self.tree.shape, direction) {
            (Shape::Outline, _) => direction,
            (Shape::Tree, Direction::Forward) => Direction::Backward,
            (Shape::Tree, Direction::Backward) => Direction::Forward,
        };
        if let Some(index) = self.tree.neighbour(&self.focused_tree(), in_preorder) {
            self.tree.select(index);
            self.viewport.follow_cursor();
        }
    }

    pub fn toggle_fold(&mut self) -> Result<(), Message> {
        if !self.view.has_tree() {
            return Err(Message::NoTree);
        }
        let tree = self.focused_tree();
        if tree.node().premises.is_empty() {
            return Err(Message::NothingToFold);
        }
        self.tree.toggle_fold(&tree);
        Ok(())
    }

    pub fn toggle_shape(&mut self) {
        self.tree.toggle_shape();
        self.viewport.follow_cursor();
    }
}
