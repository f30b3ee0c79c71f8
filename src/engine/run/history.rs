//! A history is a run that can be visited at any step, in either direction.
//!
//! Only checkpoints are kept. A step is found again from the checkpoint before it, and gets a
//! derivation only when someone looks at it.

use super::explorer::{Explorer, FinishedRun};
use crate::engine::fast::RefocusingMachine;
use crate::engine::search::{Step, Stepper};
use crate::model::{Configuration, Store};
use crate::rules::Rules;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

const FIRST_INTERVAL: u64 = 64;
/// Roughly the nodes that the checkpoints, and likewise the cached trees, may hold.
const MOST_WEIGHT: u64 = 250_000;
const CHECKPOINT_WEIGHT: u64 = 32;

pub struct History {
    pub rules: Rc<Rules>,
    /// The configuration after each of some numbers of steps, with its weight.
    checkpoints: BTreeMap<u64, (Configuration, u64)>,
    /// The total weight of the checkpoints.
    weight: u64,
    /// The number of steps from the last checkpoint to the next.
    interval: u64,
    /// The steps that take a successor other than the first, by their number. Each has the index of
    /// its successor.
    choices: BTreeMap<u64, (usize, Step)>,
    explorer: Explorer,
    end: Option<FinishedRun>,
    /// The steps that were looked at, by their number. `None` for a step whose tree is too deep to
    /// build.
    cache: FxHashMap<u64, Option<Step>>,
    cached_weight: u64,
}

impl History {
    pub fn new(rules: Rc<Rules>, start: Configuration) -> History {
        History {
            rules,
            checkpoints: BTreeMap::from([(0, (start.clone(), 0))]),
            weight: 0,
            interval: FIRST_INTERVAL,
            choices: BTreeMap::new(),
            explorer: Explorer::new(0, start),
            end: None,
            cache: FxHashMap::default(),
            cached_weight: 0,
        }
    }

    /// The last step that is known to exist.
    pub fn known(&self) -> u64 {
        self.end.as_ref().map_or(self.explorer.steps, |run| run.steps)
    }

    pub fn end(&self) -> Option<&FinishedRun> {
        self.end.as_ref()
    }

    /// Runs on to the next checkpoint. Returns `false` if the run has ended.
    pub fn explore(&mut self) -> bool {
        if self.end.is_none() {
            self.end = self.explorer.advance(&self.rules, self.interval);
            let weight = CHECKPOINT_WEIGHT + self.explorer.weight;
            if self.end.is_none() {
                self.checkpoints
                    .insert(self.explorer.steps, (self.explorer.current.clone(), weight));
                self.weight += weight;
            }
            if self.weight > MOST_WEIGHT {
                self.thin();
            }
        }
        self.end.is_none()
    }

    /// Drops every second checkpoint.
    fn thin(&mut self) {
        let mut keeps = [true, false].into_iter().cycle();
        self.checkpoints.retain(|_, _| keeps.next() == Some(true));
        self.weight = self.checkpoints.values().map(|(_, weight)| weight).sum();
        self.interval =
            self.interval.max(self.explorer.steps / self.checkpoints.len() as u64).min(1 << 16);
    }

    /// The step nearest to `step` that exists. One step further is explored too, to see the end.
    pub fn reach(&mut self, step: u64) -> u64 {
        while self.known() <= step && self.explore() {}
        step.min(self.known())
    }

    /// The configuration after `step` steps, all of which must be known.
    pub fn configuration(&self, step: u64) -> Configuration {
        if let Some(Some(cached_step)) = self.cache.get(&step) {
            return cached_step.to.clone();
        }
        if let Some(run) = &self.end
            && run.steps == step
        {
            return run.end.clone();
        }
        let checkpoint = self.checkpoints.range(..=step).next_back().map(|(at, (to, _))| (*at, to));
        let choice = self.choices.range(..=step).next_back().map(|(at, (_, step))| (*at, &step.to));
        let nearest = checkpoint.into_iter().chain(choice).max_by_key(|(at, _)| *at);
        let (at, from) = nearest.expect("the start is always a checkpoint");
        let mut machine = RefocusingMachine::new(&self.rules, from.clone());
        machine.retrace(step - at);
        machine.configuration()
    }

    /// The stores at about `count` steps spread over `0..=last`. A long run gives checkpoints.
    pub fn sample(&self, last: u64, count: u64) -> Vec<(u64, Store)> {
        let count = count.min(last + 1);
        let at = |index: u64| {
            let step = index * last / (count - 1).max(1);
            if let Some((step, (configuration, _))) = self.checkpoints.range(..=step).next_back()
                && last / count > 2 * self.interval
            {
                (*step, configuration.integers().into_owned())
            } else {
                (step, self.configuration(step).integers().into_owned())
            }
        };
        (0..count).map(at).collect()
    }

    /// The step with this number, from 1.
    pub fn step(&mut self, number: u64) -> Option<Step> {
        if number == 0 || self.reach(number) < number {
            return None;
        }
        if let Some(step) = self.cache.get(&number) {
            return step.clone();
        }
        let step = self.step_from(number, &self.configuration(number - 1));
        let weight =
            step.as_ref().map_or(0, |step| step.derivation.size()) as u64 * 4 + CHECKPOINT_WEIGHT;
        self.cached_weight += weight;
        if self.cached_weight > MOST_WEIGHT {
            self.cache.clear();
            self.cached_weight = weight;
        }
        self.cache.insert(number, step.clone());
        step
    }

    /// The step with this number, given the configuration before it.
    pub fn step_from(&self, number: u64, from: &Configuration) -> Option<Step> {
        match self.choices.get(&number) {
            Some((_, step)) => Some(step.clone()),
            None => Stepper::new(&self.rules).first(from).ok()?,
        }
    }

    /// The configuration after step `number`, if that step was chosen.
    pub fn chosen(&self, number: u64) -> Option<&Configuration> {
        self.choices.get(&number).map(|(_, step)| &step.to)
    }

    /// The steps that were chosen, by their number.
    pub fn all_chosen(&self) -> BTreeMap<u64, Step> {
        self.choices.iter().map(|(number, (_, step))| (*number, step.clone())).collect()
    }

    /// The index of the successor that step `number` takes.
    pub fn choice(&self, number: u64) -> usize {
        self.choices.get(&number).map_or(0, |(index, _)| *index)
    }

    /// Makes `step`, the successor with this index, step `number`. What came after is forgotten.
    pub fn choose(&mut self, number: u64, index: usize, step: Step) {
        if index == self.choice(number) && number <= self.known() {
            return;
        }
        let forgotten = self.checkpoints.split_off(&number);
        self.weight -= forgotten.values().map(|(_, weight)| weight).sum::<u64>();
        self.choices.split_off(&number);
        self.cache.clear();
        self.cached_weight = 0;
        self.explorer = Explorer::new(number, step.to.clone());
        self.end = None;
        self.choices.insert(number, (index, step));
    }
}
