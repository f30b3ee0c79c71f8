//! Running to the end, in constant memory, and saying which of the four ends it is.

use super::circuit::Circuit;
use super::{Failure, Machine, Stepper};
use crate::model::{Configuration, Int, Judgement, Limit, Op};
use crate::rules::{Rules, ValueOf};
use crate::syntax::Printer;

#[derive(Clone, Debug)]
pub enum Outcome {
    Final,
    Stuck(Failure),
    Diverges(Repeat),
    Limit(Limit),
}

#[derive(Clone, Debug)]
pub enum Repeat {
    /// The configuration after step `again` is the one after step `first`.
    Step { first: u64, again: u64 },
    /// A big-step goal is among its own premises.
    Goal(Judgement),
}

#[derive(Clone, Debug)]
pub struct Run {
    pub outcome: Outcome,
    pub steps: u64,
    pub end: Configuration,
}

impl Outcome {
    pub fn name(&self) -> &'static str {
        match self {
            Outcome::Final => "final",
            Outcome::Stuck(_) => "stuck",
            Outcome::Diverges(_) => "diverges",
            Outcome::Limit(_) => "limit",
        }
    }

    pub fn reason(&self, printer: Printer) -> Option<String> {
        Some(match self {
            Outcome::Final => return None,
            Outcome::Stuck(failure) => failure.explain(printer),
            Outcome::Diverges(Repeat::Step { first, again }) => {
                format!("step {again} repeats step {first}")
            }
            Outcome::Diverges(Repeat::Goal(goal)) => {
                let goal =
                    goal.from().map(|side| printer.brief().side(side, None)).unwrap_or_default();
                format!("the derivation of `{goal}` needs itself as a premise")
            }
            Outcome::Limit(limit) => limit.to_string(),
        })
    }
}

/// What a finished program comes to, if it is more than its store.
pub fn value(rules: &Rules, end: &Configuration, printer: Printer) -> Option<String> {
    match rules.value {
        ValueOf::Term => {
            let term = end.term.as_ref().filter(|term| term.op() != Some(Op::Skip))?;
            Some(printer.term(term).to_string())
        }
        ValueOf::Variable(x) => end.store.read(x, rules.unset).ok().map(|n| n.to_string()),
        ValueOf::Output => {
            let printed: Vec<_> = end.store.printed().into_iter().map(Int::to_string).collect();
            Some(format!("[{}]", printed.join(", ")))
        }
    }
}

/// Takes the first step in file order until the run ends. `progress` hears the count now and then.
pub fn run(
    rules: &Rules,
    start: &Configuration,
    most: Option<u64>,
    progress: &mut dyn FnMut(u64),
) -> Run {
    Explorer::new(0, start.clone()).finish(rules, most, progress)
}

/// A run that can be paused. It finds a repeat by Brent's method: each configuration is compared
/// with one earlier one, which moves up at each power of two.
pub struct Explorer {
    origin: (u64, Configuration),
    pub steps: u64,
    pub current: Configuration,
    /// How deep the last step was, and the other work of the last advance.
    pub weight: u64,
    watched: Option<Watched>,
    next_watch: u64,
    /// The goals searched and the other work of the steps that were not replayed.
    pub effort: u64,
    most_effort: u64,
    circuit: Circuit,
    /// How many of the steps it took.
    pub replayed: u64,
    /// The step at which to try the circuit next, and how long to wait if that comes to little.
    next_try: u64,
    pause: u64,
}

/// A shorter run is over before a circuit would pay.
const WARM_UP: u64 = 2_000;

struct Watched {
    step: u64,
    focus: (Configuration, usize),
    whole: Configuration,
}

impl Explorer {
    pub fn new(steps: u64, current: Configuration) -> Explorer {
        let origin = (steps, current.clone());
        Explorer {
            origin,
            steps,
            current,
            weight: 0,
            watched: None,
            next_watch: steps + 1,
            effort: 0,
            most_effort: u64::MAX,
            circuit: Circuit::default(),
            replayed: 0,
            next_try: steps + WARM_UP,
            pause: 1,
        }
    }

    pub fn finish(
        &mut self,
        rules: &Rules,
        most: Option<u64>,
        progress: &mut dyn FnMut(u64),
    ) -> Run {
        const BETWEEN_REPORTS: u64 = 1 << 17;
        /// How far past the limit to look for a repeat that happened within it.
        const GRACE: u64 = 1 << 20;
        self.most_effort =
            most.map_or(u64::MAX, |most| most.saturating_mul(5).saturating_add(100_000_000));
        let most = most.unwrap_or(u64::MAX);
        while self.steps < most {
            if let Some(run) = self.advance(rules, BETWEEN_REPORTS.min(most - self.steps)) {
                return run;
            }
            progress(self.steps);
        }
        let end = self.current.clone();
        // If a configuration has repeated by now, this one is on the cycle, and comes round again.
        let within = |run: &Run| run.steps <= most;
        let ended = self
            .advance(rules, 1)
            .or_else(|| self.watch_current().advance(rules, most.min(GRACE) + 2));
        ended.filter(within).unwrap_or(Run {
            outcome: Outcome::Limit(Limit::Steps(most)),
            steps: most,
            end,
        })
    }

    fn watch_current(&mut self) -> &mut Explorer {
        self.next_watch = self.steps + 1;
        self
    }

    /// Takes `count` more steps, unless the run ends first.
    pub fn advance(&mut self, rules: &Rules, count: u64) -> Option<Run> {
        let mut machine = Machine::new(rules, self.current.clone());
        let spare = self.most_effort.saturating_sub(self.effort);
        let mut outcome = None;
        let (last, mut effort) = (self.steps + count, 0);
        while self.steps < last {
            if self.steps >= self.next_try && self.steps + 1 < self.next_watch {
                let mut current = machine.configuration();
                if self.replay(rules, &mut current, last) {
                    if let Some(watched) =
                        self.watched.as_ref().filter(|watched| watched.whole == current)
                    {
                        return Some(self.first_repeat(rules, self.steps - watched.step));
                    }
                    effort += machine.effort();
                    machine = Machine::new(rules, current);
                    continue;
                }
            }
            match if effort + machine.effort() > spare { Err(Limit::Work) } else { machine.step() }
            {
                Ok(true) => self.steps += 1,
                Ok(false) => outcome = Some(Stepper::new(rules).ending(&machine.configuration())),
                Err(limit) => outcome = Some(Outcome::Limit(limit)),
            }
            if outcome.is_some() {
                break;
            }
            let (focus, depth) = machine.focus();
            if let Some(watched) = &self.watched
                && watched.focus.1 == depth
                && watched.focus.0 == *focus
                && watched.whole == machine.configuration()
            {
                return Some(self.first_repeat(rules, self.steps - watched.step));
            }
            if self.steps == self.next_watch {
                let whole = machine.configuration();
                self.watched =
                    Some(Watched { step: self.steps, focus: (focus.clone(), depth), whole });
                self.next_watch += self.steps - self.origin.0;
            }
        }
        self.current = machine.configuration();
        self.effort += effort + machine.effort();
        self.weight = machine.focus().1 as u64 + machine.effort() / count.max(1);
        outcome.map(|outcome| Run { outcome, steps: self.steps, end: self.current.clone() })
    }

    /// Goes on by the circuit, short of the next step to watch. `false` if it takes no step.
    fn replay(&mut self, rules: &Rules, current: &mut Configuration, last: u64) -> bool {
        let Some(watched) = &self.watched else { return false };
        let most = last.min(self.next_watch - 1) - self.steps;
        let age = self.steps - self.origin.0;
        let taken = self.circuit.run(rules, current, &watched.whole.store, most, age);
        self.steps += taken;
        self.replayed += taken;
        self.pause =
            if taken == most || taken > WARM_UP { 1 } else { (2 * self.pause).min(1 << 18) };
        self.next_try = self.steps + if taken == most { 0 } else { self.pause };
        taken > 0
    }

    /// Two machines `period` steps apart first agree where the cycle starts.
    fn first_repeat(&self, rules: &Rules, period: u64) -> Run {
        let (mut first, origin) = self.origin.clone();
        let (mut behind, mut ahead) =
            (Machine::new(rules, origin.clone()), Machine::new(rules, origin));
        // Both retrace steps that have already succeeded.
        (0..period).for_each(|_| _ = ahead.step());
        while behind.store() != ahead.store() || behind.configuration() != ahead.configuration() {
            _ = (behind.step(), ahead.step());
            first += 1;
        }
        let again = first + period;
        Run {
            outcome: Outcome::Diverges(Repeat::Step { first, again }),
            steps: again,
            end: ahead.configuration(),
        }
    }
}
