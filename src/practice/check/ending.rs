//! Where a trace may stop: when it cannot go on, has come round, or has met the limit.

use super::mistake::{Fault, Kind, Mistake};
use super::trace::TraceChecker;
use crate::engine::{Outcome, Repeat, Step, Stepper, run};
use crate::model::{Limit, limits, plural};
use crate::practice::read::verdict::{Ending, Verdict};
use crate::practice::read::written::Sides;

/// What an answer says after its last step, and the limit that it may appeal to.
#[derive(Clone, Copy)]
pub struct Closing<'a> {
    pub verdict: Option<&'a Verdict<'a>>,
    /// The line of a closing `→ …`.
    pub ellipsis: Option<usize>,
    /// The limit on steps that is in force.
    pub most: Option<u64>,
}

impl TraceChecker<'_> {
    /// Gives what the trace is: "a trace of 5 steps, which is stuck".
    pub fn finish(&self, closing: Closing, legend: &dyn Sides) -> Result<String, Fault> {
        let Closing { verdict, ellipsis, most } = closing;
        let Some(end) = &self.current else {
            return Err(Kind::StoppedEarly.at(self.line, "the answer has no configuration").into());
        };
        let mut stepper = Stepper::new(self.tutor.rules);
        let outcome = match stepper.first(end) {
            Err(limit) => Outcome::Limit(limit),
            Ok(None) => stepper.ending(end),
            Ok(Some(step)) => {
                self.cut_short(verdict, most).ok_or_else(|| self.stopped_early(verdict, &step))?
            }
        };
        let goes_on = ellipsis.or(self.onward.map(|_| self.line));
        if let Some(line) =
            goes_on.filter(|_| matches!(outcome, Outcome::Final | Outcome::Stuck(_)))
        {
            let reason = format!("the run is {} here, and does not go on", outcome.name());
            return Err(Kind::NoStep.at(line, reason).into());
        }
        if let Some(citation) = self.announced.first() {
            let reason = "this names a rule, and no step is taken";
            return Err(Kind::WrongRule.at(citation.line, reason).into());
        }
        if let Some(verdict) = verdict {
            verdict.verify(&outcome, end, self.tutor, legend)?;
            self.check_length(verdict, &outcome)?;
        }
        let how = match outcome {
            Outcome::Final => "",
            Outcome::Stuck(_) => ", which is stuck",
            Outcome::Diverges(_) => ", which diverges",
            Outcome::Limit(_) => ", up to the limit",
        };
        Ok(self.description() + how)
    }

    fn stopped_early(&self, verdict: Option<&Verdict>, next: &Step) -> Mistake {
        let reason = "the last configuration is not final, and it can still take a step";
        let reason = match verdict.map(|own| own.ending) {
            Some(Ending::Limit) => format!("a limit proves nothing: {reason}"),
            _ => reason.into(),
        };
        let line = verdict.map_or(self.line, |own| own.entry.line);
        Kind::StoppedEarly.at(line, reason).corrected(self.tutor.row(next))
    }

    /// A verdict counts all the steps, or those up to the first repeat.
    fn check_length(&self, verdict: &Verdict, outcome: &Outcome) -> Result<(), Mistake> {
        let is_repeat = |steps| self.repeats.first().is_some_and(|[again, _]| *again == steps);
        if verdict.steps.is_none_or(|steps| is_repeat(steps) || self.has_taken(steps)) {
            return Ok(());
        }
        let right = format!("{} after {}", outcome.name(), plural(self.steps, "step"));
        let reason = "the trace above has another length";
        Err(Kind::WrongCount.at(verdict.entry.line, reason).corrected(right))
    }

    /// Why the answer may stop where there is another step, if it may.
    fn cut_short(&self, verdict: Option<&Verdict>, most: Option<u64>) -> Option<Outcome> {
        if let Some(&earliest) = self.repeats.first() {
            let said = verdict.and_then(Verdict::repeat).filter(|said| self.repeats.contains(said));
            let [again, first] = said.unwrap_or(earliest);
            return Some(Outcome::Diverges(Repeat::Step { first, again }));
        }
        let verdict = verdict.filter(|verdict| verdict.ending == Ending::Limit)?;
        let ended = |most| run(self.tutor.rules, self.start, Some(most), &mut |_| {});
        let in_force = ended(most.unwrap_or(limits::RUN_STEPS));
        if matches!(in_force.outcome, Outcome::Limit(_)) && self.has_taken(in_force.steps) {
            return Some(in_force.outcome);
        }
        // What `trace` printed under a lower limit names that limit.
        let own = verdict.steps.filter(|steps| *steps > 0 && verdict.detail.is_some())?;
        let longest = ended(most.map_or(limits::RUN_STEPS, |most| most.max(limits::RUN_STEPS)));
        let has_no_end = matches!(longest.outcome, Outcome::Limit(_) | Outcome::Diverges(_));
        has_no_end.then_some(Outcome::Limit(Limit::Steps(own)))
    }
}
