//! Moving in time. Whatever can take long is a job, done a slice at a time between frames.

use super::app::{App, View, neighbour};
use super::session::Session;
use crate::engine::{Direction, Search, Stop, stages};
use std::time::{Duration, Instant};

const SLICE: Duration = Duration::from_millis(8);
/// How far ahead of the user the run is explored, so that a short one can show its length.
const LOOKAHEAD: u64 = 50_000;
/// Counting the turns of a longer run would make Tab wait.
const MOST_SYNCHRONISED: u64 = 200_000;
const SPEEDS: [u32; 8] = [1, 2, 4, 8, 15, 30, 60, 120];

pub enum Job {
    Seek(u64),
    /// With the name of what is sought.
    Search(Search, &'static str),
}

pub struct Player {
    speed: usize,
    due: Option<Instant>,
}

impl Default for Player {
    fn default() -> Player {
        Player { speed: 1, due: None }
    }
}

impl Player {
    pub fn is_playing(&self) -> bool {
        self.due.is_some()
    }

    pub fn play(&mut self) {
        self.due = Some(Instant::now());
    }

    pub fn pause(&mut self) {
        self.due = None;
    }

    pub fn rate(&self) -> u32 {
        SPEEDS[self.speed]
    }

    pub fn change_speed(&mut self, direction: Direction) -> String {
        self.speed = match direction {
            Direction::Forward => (self.speed + 1).min(SPEEDS.len() - 1),
            Direction::Backward => self.speed.saturating_sub(1),
        };
        format!("playing speed: {} a second", crate::model::plural(self.rate(), "step"))
    }
}

fn moved(place: usize, direction: Direction, count: usize) -> usize {
    match direction {
        Direction::Forward => (place + 1).min(count - 1),
        Direction::Backward => place.saturating_sub(1),
    }
}

impl App {
    fn sessions(&mut self) -> impl Iterator<Item = &mut Session> {
        std::iter::once(&mut self.session).chain(self.beside.as_mut().map(|(_, session)| session))
    }

    /// Side by side, the longer run goes on after the shorter has ended.
    fn position(&mut self) -> u64 {
        self.sessions().map(|session| session.position).max().unwrap_or(0)
    }

    pub fn go(&mut self, step: u64) {
        self.sessions().for_each(|session| session.go(step));
        self.tree.reset();
    }

    pub fn step(&mut self, direction: Direction) {
        self.tree.refocus();
        match (self.view, self.session.growth, self.session.step()) {
            (View::BigStep, ..) => {
                self.session.stage =
                    moved(self.session.stage, direction, stages(&self.session.big().tree))
            }
            (View::SmallStep, Some(growth), Some(step)) => {
                let next = moved(growth, direction, stages(&step.derivation) + 1);
                self.session.growth = Some(next).filter(|&next| next < stages(&step.derivation));
            }
            _ if !self.dull.is_empty() => {
                self.search(vec![Stop::Except(self.dull.clone())], direction, "")
            }
            _ => {
                let next = if direction == Direction::Forward {
                    self.position() + 1
                } else {
                    self.position().saturating_sub(1)
                };
                self.go(next);
            }
        }
    }

    pub fn jump(&mut self, target: u64) {
        self.tree.refocus();
        if self.view == View::BigStep {
            self.session.stage =
                (stages(&self.session.big().tree) - 1).min(target.try_into().unwrap_or(usize::MAX));
        } else {
            self.begin(Job::Seek(target));
        }
    }

    /// Grows the tree of the step just taken, or at step 0 of the first.
    pub fn grow(&mut self) {
        if self.view != View::SmallStep {
            return self.jump(0);
        }
        let growth = self.session.growth.xor(Some(0));
        self.go(self.session.position.max(1));
        self.session.growth = growth.filter(|_| self.session.position > 0);
    }

    pub fn choose(&mut self, index: usize) {
        if self.view != View::BigStep && self.session.choose(index) {
            self.go(self.session.position + 1);
        } else {
            self.say(format!("there is no successor {} to choose here", index + 1));
        }
    }

    pub fn cycle_choice(&mut self, direction: Direction) {
        let indices: Vec<_> = (0..self.session.fork().len()).collect();
        if indices.is_empty() {
            return self.say("there is no choice here");
        }
        self.session.choose(neighbour(
            &indices,
            self.session.history.choice(self.session.position + 1),
            direction,
        ));
    }

    pub fn turn(&mut self, direction: Direction) {
        if self.view != View::BigStep {
            return self.search(vec![Stop::Turn], direction, "turn of a loop");
        }
        let (posed, stage) = (self.session.turns_posed(), self.session.stage);
        let candidates = if direction == Direction::Forward {
            posed..posed + 1
        } else {
            posed.saturating_sub(2)..posed
        };
        match candidates
            .rev()
            .filter_map(|turn| self.session.turn_stage(turn))
            .find(|&other| other != stage)
        {
            Some(stage) => self.jump(stage as u64),
            None => self.say("no such turn of a loop"),
        }
    }

    pub fn last_write(&mut self) {
        let Some(x) = self.variable else {
            return self.say("first pick a variable, with v or a click");
        };
        self.search(vec![Stop::Write(x)], Direction::Backward, "write of this variable");
    }

    pub fn search(&mut self, stops: Vec<Stop>, direction: Direction, what: &'static str) {
        if !matches!(self.view, View::SmallStep | View::Graph) {
            return self.say("this key works on small steps: Tab goes there");
        }
        self.begin(Job::Search(Search::new(stops, direction, self.session.position), what));
    }

    fn begin(&mut self, job: Job) {
        self.job = Some(job);
        self.work();
    }

    /// Does one slice of the job.
    fn work(&mut self) {
        let start = Instant::now();
        while start.elapsed() < SLICE {
            match self.job.take() {
                None => return,
                Some(Job::Seek(target)) => {
                    let explores = |session: &mut Session| {
                        session.history.known() <= target && session.history.explore()
                    };
                    match self.sessions().map(explores).fold(false, |any, own| any | own) {
                        true => self.job = Some(Job::Seek(target)),
                        false => self.go(target),
                    }
                }
                Some(Job::Search(mut search, what)) => {
                    match (search.advance(&mut self.session.history), search.direction) {
                        (None, _) => self.job = Some(Job::Search(search, what)),
                        (Some(Some(step)), _) => self.go(step),
                        (Some(None), Direction::Forward) if what.is_empty() => self.go(search.at),
                        (Some(None), Direction::Backward) if what.is_empty() => self.go(0),
                        (Some(None), Direction::Forward) => self.say(format!("no later {what}")),
                        (Some(None), Direction::Backward) => self.say(format!("no earlier {what}")),
                    }
                }
            }
        }
    }

    /// Abandons the job, if there is one. A seek stays where it has got to.
    pub fn stop_job(&mut self) -> bool {
        match self.job.take() {
            None => return false,
            Some(Job::Seek(target)) => {
                let open = self.sessions().filter(|session| session.history.end().is_none());
                let reached = open.map(|session| session.history.known().saturating_sub(1)).min();
                self.go(reached.unwrap_or(target).min(target));
            }
            Some(Job::Search(..)) => {}
        }
        self.say("stopped");
        true
    }

    /// Does what is due. `true` if the screen may have changed.
    pub fn tick(&mut self) -> bool {
        if self.job.is_some() {
            self.work();
            return true;
        }
        if self.player.due.is_some_and(|due| due <= Instant::now()) {
            let place = |app: &mut App| (app.position(), app.session.stage, app.session.growth);
            let before = place(self);
            self.step(Direction::Forward);
            let has_moved = place(self) != before || self.job.is_some();
            self.player.due =
                has_moved.then(|| Instant::now() + Duration::from_secs(1) / self.player.rate());
            return true;
        }
        let (start, was_looking) = (Instant::now(), self.is_looking_ahead());
        while self.is_looking_ahead() && start.elapsed() < SLICE / 2 {
            self.sessions().for_each(|session| _ = session.history.explore());
        }
        self.reload_if_changed() || was_looking && !self.is_looking_ahead()
    }

    fn is_looking_ahead(&mut self) -> bool {
        self.sessions().any(|session| {
            session.history.end().is_none()
                && session.history.known() < session.position + LOOKAHEAD
        })
    }

    /// How long to wait for an event before the next tick.
    pub fn patience(&mut self) -> Duration {
        let idle = if self.job.is_some() || self.is_looking_ahead() {
            Duration::ZERO
        } else {
            Duration::from_millis(200)
        };
        self.player.due.map_or(idle, |due| idle.min(due.saturating_duration_since(Instant::now())))
    }

    /// Changes the view, and keeps the place: the same turn of the same loop.
    pub fn switch(&mut self, view: View) {
        let place = self.turns(self.view);
        self.view = view;
        self.tree.reset();
        if let Some(turns) = place.filter(|turns| self.turns(view) != Some(*turns)) {
            let target = match (turns.checked_sub(1), view) {
                (None, _) => Some(0),
                (Some(turn), View::BigStep) => {
                    self.session.turn_stage(turn).map(|stage| stage as u64)
                }
                (Some(turn), _) => self.turn_steps(MOST_SYNCHRONISED).nth(turn),
            };
            target.into_iter().for_each(|target| self.jump(target));
        }
    }

    /// How many turns of loops have begun by the place that a view is at.
    fn turns(&mut self, view: View) -> Option<usize> {
        let position = self.session.position;
        match view {
            View::BigStep => Some(self.session.turns_posed()),
            _ => (position <= MOST_SYNCHRONISED).then(|| self.turn_steps(position).count()),
        }
    }

    fn turn_steps(&mut self, last: u64) -> impl Iterator<Item = u64> {
        let last = self.session.history.reach(last);
        let history = &self.session.history;
        let steps = (1..=last).scan(self.session.loaded.start.clone(), move |from, number| {
            let step = history.step_from(number, from)?;
            *from = step.to.clone();
            Some(step.starts_turn().then_some(number))
        });
        steps.flatten()
    }
}
