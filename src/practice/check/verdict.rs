//! Checking the line on how a run or a derivation ends.

use super::mistake::{Fault, Kind};
use super::tutor::Tutor;
use crate::engine::{Outcome, value};
use crate::model::Configuration;
use crate::practice::read::legend::Legend;
use crate::practice::read::verdict::{Ending, Verdict};
use crate::practice::read::written::Written;
use crate::syntax::{Charset, tokens};

/// How the reasons of premise go. One that has these words and is not the true one is wrong; of
/// any other prose, that cannot be told.
const PHRASES: [&str; 8] = [
    "lead to `",
    "leads to `",
    "`, ",
    "no rule applies to `",
    "the derivation of `",
    "repeats step",
    "the limit of",
    "the limit on",
];

impl Verdict<'_> {
    /// Its outcome, and its value or reason, must be the true ones.
    pub fn verify(
        &self,
        outcome: &Outcome,
        end: &Configuration,
        tutor: Tutor,
        legend: &Legend,
    ) -> Result<(), Fault> {
        let (rules, line, name) = (tutor.rules, self.entry.line, outcome.name());
        if self.ending != ending(outcome) {
            let reason = format!("what stands above does not end like this, but in `{name}`");
            return Err(Kind::WrongResult.at(line, reason).into());
        }
        let Some(detail) = self.detail else { return Ok(()) };
        let truth = |charset| {
            let printer = rules.printer(charset);
            outcome
                .reason(printer)
                .map(|why| why.to_string())
                .or_else(|| value(rules, end, printer))
        };
        // A command has no value, and then nothing is to be said.
        let truths = [Charset::Unicode, Charset::Ascii].map(|own| truth(own).unwrap_or_default());
        let said: Vec<_> = tokens(detail.text.trim_end_matches('.')).collect();
        let reason = if matches!(outcome, Outcome::Final) {
            let is_value = truths.iter().any(|truth| tokens(truth).eq(said.iter().copied()));
            let is_end = |own: Written| own.is(end, end.store());
            if is_value || legend.side(&self.entry.source, detail).is_ok_and(is_end) {
                return Ok(());
            }
            "what stands above has another value"
        } else {
            let prose = detail.text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
            if is_usual(&prose, outcome) || truths.iter().any(|truth| has_clause(truth, &said)) {
                return Ok(());
            }
            if !is_surely_wrong(&prose, outcome) {
                let message = "a reason in your own words cannot be checked";
                let hint = format!("write `{name}`, and then your words after `//`");
                return Err(self.entry.source.error(detail.span(), message).hint(hint).into());
            }
            "this is not the reason"
        };
        let right =
            truth(tutor.printer.charset).map_or(name.into(), |own| format!("{name}: {own}"));
        Err(Kind::WrongResult.at(line, reason).corrected(right).into())
    }
}

fn ending(outcome: &Outcome) -> Ending {
    match outcome {
        Outcome::Final => Ending::Final,
        Outcome::Stuck(_) => Ending::Stuck,
        Outcome::Diverges(_) => Ending::Diverges,
        Outcome::Limit(_) => Ending::Limit,
    }
}

/// Whether `prose` is one of the short reasons that courses give, and true.
fn is_usual(prose: &str, outcome: &Outcome) -> bool {
    match prose.trim_end_matches('.') {
        "no rule applies" => matches!(outcome, Outcome::Stuck(_)),
        "division by zero" => divides_by_zero(outcome),
        _ => false,
    }
}

/// Of `prose` that is not the true reason.
fn is_surely_wrong(prose: &str, outcome: &Outcome) -> bool {
    PHRASES.iter().any(|phrase| prose.contains(phrase))
        || prose.contains("division by zero") && !divides_by_zero(outcome)
}

fn divides_by_zero(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Stuck(failure) if failure.is_division_by_zero())
}

/// Whether `said` is one or more whole clauses of `reason`.
fn has_clause(reason: &str, said: &[&str]) -> bool {
    let all: Vec<_> = tokens(reason).collect();
    let is_unquoted = |at: usize| all[..at].iter().filter(|token| **token == "`").count() % 2 == 0;
    let starts = |&at: &usize| at == 0 || all[at - 1] == "where" && is_unquoted(at);
    let ends =
        |at: usize| all.get(at).is_none_or(|next| [";", ":"].contains(next) && is_unquoted(at));
    (0..all.len()).filter(starts).any(|at| all[at..].starts_with(said) && ends(at + said.len()))
}
