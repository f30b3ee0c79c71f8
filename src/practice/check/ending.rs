//! Where a trace may stop: when it cannot go on, has come round, or has met the limit.

use super::mistake::{Fault, Kind};
use super::trace::Walk;
use super::verdict::Verdict;
use crate::engine::{Outcome, Repeat, Stepper, run};
use crate::model::{Limit, limits, plural};
use crate::practice::read::legend::Legend;

impl Walk<'_> {
    /// `ellipsis` is the line of a closing `→ …`, and `most` the limit on steps that is in force.
    pub fn finish(
        &self,
        verdict: Option<&Verdict>,
        ellipsis: Option<usize>,
        most: Option<u64>,
        legend: &Legend,
    ) -> Result<String, Fault> {
        let Some(end) = &self.current else {
            return Err(Kind::StoppedEarly.at(self.line, "the answer has no configuration").into());
        };
        let mut stepper = Stepper::new(self.tutor.rules);
        let outcome = match stepper.first(end) {
            Err(limit) => Outcome::Limit(limit),
            Ok(None) => stepper.ending(end),
            Ok(Some(step)) => self.cut_short(verdict, most).ok_or_else(|| {
                let reason = "the last configuration is not final, and it can still take a step";
                let mistake = match verdict {
                    Some(Verdict { outcome: "limit", entry, .. }) => Kind::StoppedEarly
                        .at(entry.line, format!("a limit proves nothing: {reason}")),
                    _ => Kind::StoppedEarly
                        .at(verdict.map_or(self.line, |own| own.entry.line), reason),
                };
                mistake.corrected(self.tutor.row(&step))
            })?,
        };
        let goes_on = ellipsis.or(self.onward.map(|_| self.line));
        if let Some(line) =
            goes_on.filter(|_| matches!(outcome, Outcome::Final | Outcome::Stuck(_)))
        {
            let reason = format!("the run is {} here, and does not go on", outcome.name());
            return Err(Kind::NoStep.at(line, reason).into());
        }
        if let Some(&(_, line)) = self.announced.first() {
            return Err(Kind::WrongRule.at(line, "this names a rule, and no step is taken").into());
        }
        if let Some(verdict) = verdict {
            verdict.verify(&outcome, end, self.tutor, legend)?;
            let is_repeat = |steps| self.repeats.first().is_some_and(|[again, _]| *again == steps);
            if verdict.steps.is_some_and(|steps| !is_repeat(steps) && !self.has_taken(steps)) {
                let mistake =
                    Kind::WrongCount.at(verdict.entry.line, "the trace above has another length");
                return Err(mistake
                    .corrected(format!("{} after {}", outcome.name(), plural(self.steps, "step")))
                    .into());
            }
        }
        let how = match outcome {
            Outcome::Final => "",
            Outcome::Stuck(_) => ", which is stuck",
            Outcome::Diverges(_) => ", which diverges",
            Outcome::Limit(_) => ", up to the limit",
        };
        Ok(self.description() + how)
    }

    /// Why the answer may stop where there is another step, if it may.
    fn cut_short(&self, verdict: Option<&Verdict>, most: Option<u64>) -> Option<Outcome> {
        if let Some(&earliest) = self.repeats.first() {
            let said = verdict.and_then(Verdict::repeat).filter(|said| self.repeats.contains(said));
            let [again, first] = said.unwrap_or(earliest);
            return Some(Outcome::Diverges(Repeat::Step { first, again }));
        }
        let verdict = verdict.filter(|verdict| verdict.outcome == "limit")?;
        let ended = |most| run(self.tutor.rules, self.start, Some(most), &mut |_| {});
        let in_force = ended(most.unwrap_or(limits::RUN_STEPS));
        if matches!(in_force.outcome, Outcome::Limit(_)) && self.has_taken(in_force.steps) {
            return Some(in_force.outcome);
        }
        // What `trace` printed under a lower limit names that limit.
        let own = verdict.steps.filter(|steps| *steps > 0 && verdict.detail.is_some())?;
        let longest = ended(most.unwrap_or(0).max(limits::RUN_STEPS));
        let has_no_end = matches!(longest.outcome, Outcome::Limit(_) | Outcome::Diverges(_));
        has_no_end.then_some(Outcome::Limit(Limit::Steps(own)))
    }
}
