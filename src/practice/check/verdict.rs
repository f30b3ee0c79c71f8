//! Checking the line on how a run or a derivation ends.

use super::mistake::{Fault, MistakeKind};
use super::tutor::Tutor;
use crate::engine::{EvaluationOutcome, value};
use crate::model::{Configuration, Relation, with_underscored_indices};
use crate::practice::read::legend::Legend;
use crate::practice::read::verdict::{ClaimedEnding, Verdict, is_formal_reason};
use crate::syntax::{Charset, Printer, clean, tokens};
use unicode_normalization::UnicodeNormalization;

impl Verdict<'_> {
    /// Checks that the verdict names the true `outcome`, and the true value or reason if it gives
    /// one. `end` is the last configuration.
    pub fn verify(
        &self,
        outcome: &EvaluationOutcome,
        end: &Configuration,
        tutor: Tutor,
        legend: &Legend,
    ) -> Result<(), Fault> {
        let rules = tutor.rules;
        let line = self.entry.line;
        let name = outcome.name();
        if self.ending != ending(outcome) {
            let reason = format!("what stands above does not end like this, but in `{name}`");
            return Err(MistakeKind::WrongResult.at(line, reason).into());
        }
        let Some(detail) = self.detail else { return Ok(()) };
        let printers = [rules.notation, rules.notation.plain()]
            .map(|notation| {
                [Charset::Unicode, Charset::Ascii].map(|charset| Printer::new(charset, notation))
            })
            .concat();
        // A typeset reason has a font in the place of backticks, and may lose its subscripts.
        let plain = |text: &str| String::from_iter(clean(text).replace('`', "").nfkc());
        let said = plain(detail.text.trim_end_matches('.'));
        let is_said = |truth: String| {
            let spellings = [with_underscored_indices(&truth), truth];
            spellings.iter().any(|truth| tokens(&plain(truth)).eq(tokens(&said)))
        };
        let reason = if matches!(outcome, EvaluationOutcome::Final) {
            // A command has no value, and then nothing is to be said.
            let values =
                printers.iter().map(|printer| value(rules, end, *printer).unwrap_or_default());
            let is_value = values.into_iter().any(is_said);
            let is_end = || {
                legend
                    .configuration(self.entry.passage().with(detail))
                    .is_ok_and(|written| written.after(end).is(end))
            };
            let has_configurations =
                rules.has_transitions() || rules.system(Relation::SMALL_STEP).is_some();
            if is_value || has_configurations && is_end() {
                return Ok(());
            }
            "what stands above has another value"
        } else {
            let prose = detail.text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
            let truths = printers.into_iter().filter_map(|printer| outcome.reason(printer));
            if is_usual(&prose, outcome) || truths.flat_map(|why| why.quotations()).any(is_said) {
                return Ok(());
            }
            if !is_surely_wrong(&prose, outcome) {
                let message = "a reason in your own words cannot be checked";
                let hint = format!("write `{name}`, and then your words after `//`");
                return Err(self.entry.source.error(detail.span(), message).hint(hint).into());
            }
            "this is not the reason"
        };
        let printer = rules.printer(tutor.printer.charset);
        let why = outcome.reason(printer).map(|why| why.to_string());
        let truth = why.or_else(|| value(rules, end, printer));
        let right = truth.map_or(name.into(), |truth| format!("{name}: {truth}"));
        Err(MistakeKind::WrongResult.at(line, reason).corrected(right).into())
    }
}

fn ending(outcome: &EvaluationOutcome) -> ClaimedEnding {
    match outcome {
        EvaluationOutcome::Final => ClaimedEnding::Final,
        EvaluationOutcome::Stuck(_) => ClaimedEnding::Stuck,
        EvaluationOutcome::Diverges(_) => ClaimedEnding::Diverges,
        EvaluationOutcome::Limit(_) => ClaimedEnding::Limit,
    }
}

/// Whether `prose` is one of the short reasons that courses give, and true.
fn is_usual(prose: &str, outcome: &EvaluationOutcome) -> bool {
    match prose.trim_end_matches('.') {
        "no rule applies" => matches!(outcome, EvaluationOutcome::Stuck(_)),
        "division by zero" => divides_by_zero(outcome),
        _ => false,
    }
}

/// Whether `prose`, which is not the true reason as premise words it, cannot be a paraphrase of
/// that reason either.
fn is_surely_wrong(prose: &str, outcome: &EvaluationOutcome) -> bool {
    is_formal_reason(prose) || prose.contains("division by zero") && !divides_by_zero(outcome)
}

fn divides_by_zero(outcome: &EvaluationOutcome) -> bool {
    matches!(outcome, EvaluationOutcome::Stuck(failure) if failure.is_division_by_zero())
}
