//! Moving in time. Whatever can take long is a job, done a slice at a time between frames.

use super::app::{App, neighbour};
use super::session::Session;
use super::views::View;
use crate::engine::{Direction, Search, Stop, stages};
use std::time::{Duration, Instant};

const SLICE: Duration = Duration::from_millis(8);
/// How far ahead of the user the run is explored, so that a short one can show its length.
const LOOKAHEAD: u64 = 50_000;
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
        self.watch_invariants();
    }

    /// Does one slice of checking the invariants up to where the user is. `true` if there was any.
    fn watch_invariants(&mut self) -> bool {
        let (Session { logic: Some(logic), history, position, .. }, start) =
            (&mut self.session, Instant::now())
        else {
            return false;
        };
        let was_behind = logic.is_behind(*position);
        while logic.is_behind(*position) && start.elapsed() < SLICE {
            logic.catch_up(history);
        }
        was_behind
    }

    pub fn step(&mut self, direction: Direction) {
        self.tree.refocus();
        match (self.view, self.session.growth, self.session.step()) {
            (view, ..) if view.stage_name().is_some() => self.jump(moved(
                self.session.stage(view),
                direction,
                self.session.stage_count(view),
            ) as u64),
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
        if self.view.stage_name().is_some() {
            self.session.stages.insert(
                self.view,
                target.min(self.session.stage_count(self.view) as u64 - 1) as usize,
            );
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
        if self.view.stage_name().is_none() && self.session.choose(index) {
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
        if self.view.stage_name().is_none() {
            return self.search(vec![Stop::Turn], direction, "turn of a loop");
        }
        let (view, stage) = (self.view.tab(), self.session.stage(self.view) as u64);
        let mut turns = self.turns(view).map(|(place, _)| place);
        let found = if direction == Direction::Forward {
            turns.find(|&place| place > stage)
        } else {
            turns.by_ref().take_while(|&place| place < stage).last()
        };
        drop(turns);
        match found {
            Some(stage) => self.jump(stage),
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
            let place =
                |app: &mut App| (app.position(), app.session.stage(app.view), app.session.growth);
            let before = place(self);
            self.step(Direction::Forward);
            let has_moved = place(self) != before || self.job.is_some();
            self.player.due =
                has_moved.then(|| Instant::now() + Duration::from_secs(1) / self.player.rate());
            return true;
        }
        if self.watch_invariants()
            || self.session.logic.as_mut().is_some_and(|logic| logic.collect())
        {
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
        let is_watching =
            self.session.logic.as_ref().is_some_and(|logic| logic.is_behind(self.session.position));
        let idle = if self.job.is_some() || is_watching || self.is_looking_ahead() {
            Duration::ZERO
        } else {
            Duration::from_millis(200)
        };
        self.player.due.map_or(idle, |due| idle.min(due.saturating_duration_since(Instant::now())))
    }
}
