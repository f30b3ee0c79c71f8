//! The line on how a run or a derivation ends: `final after 5 steps: 24`, `stuck: …`.

use super::mistake::{Fault, Kind};
use super::tutor::Tutor;
use crate::engine::{Outcome, value};
use crate::model::{Configuration, Diagnostic};
use crate::practice::read::entries::Entry;
use crate::practice::read::legend::Legend;
use crate::syntax::{Charset, Piece, tokens};

pub const OUTCOMES: [&str; 4] = ["final", "stuck", "diverges", "limit"];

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

pub struct Verdict<'a> {
    pub entry: &'a Entry,
    pub outcome: &'a str,
    pub steps: Option<u64>,
    /// The value, or the reason.
    pub detail: Option<Piece<'a>>,
}

impl<'a> Verdict<'a> {
    pub fn read(entry: &'a Entry) -> Result<Verdict<'a>, Diagnostic> {
        let whole = entry.piece();
        let (head, detail) =
            whole.split_once(":").map_or((whole, None), |(head, rest)| (head, Some(rest)));
        let words: Vec<_> = head.text.trim_end_matches('.').split_whitespace().collect();
        let read = match words[..] {
            [outcome] => Some((outcome, None)),
            [outcome, "after", count, "step" | "steps"] => {
                count.parse().ok().map(|n| (outcome, Some(n)))
            }
            _ => None,
        };
        let (outcome, steps) = read.ok_or_else(|| {
            let hint = "write it like `final after 5 steps: 24`, or just `final`";
            entry.source.error(head.span(), "this is not a verdict that can be checked").hint(hint)
        })?;
        Ok(Verdict {
            entry,
            outcome,
            steps,
            detail: detail.filter(|detail| !detail.text.is_empty()),
        })
    }

    /// The two steps of `step 3 repeats step 0`.
    pub fn repeat(&self) -> Option<[u64; 2]> {
        match tokens(self.detail?.text).collect::<Vec<_>>()[..] {
            ["step", again, "repeats", "step", first] => {
                Some([again.parse().ok()?, first.parse().ok()?])
            }
            _ => None,
        }
    }

    /// Its outcome, and its value or reason, must be the true ones.
    pub fn verify(
        &self,
        outcome: &Outcome,
        end: &Configuration,
        tutor: Tutor,
        legend: &Legend,
    ) -> Result<(), Fault> {
        let (rules, line) = (tutor.rules, self.entry.line);
        if self.outcome != outcome.name() {
            let reason =
                format!("what stands above does not end like this, but in `{}`", outcome.name());
            return Err(Kind::WrongResult.at(line, reason).into());
        }
        let Some(detail) = self.detail else { return Ok(()) };
        let truth = |charset| {
            let printer = rules.printer(charset);
            outcome.reason(printer).or_else(|| value(rules, end, printer)).unwrap_or_default()
        };
        let truths = [Charset::Unicode, Charset::Ascii].map(truth);
        let wrong = |reason: &str| {
            let mistake = Kind::WrongResult.at(line, reason);
            let (name, right) = (outcome.name(), truth(tutor.printer.charset));
            Err(mistake
                .corrected(if right.is_empty() { name.into() } else { format!("{name}: {right}") })
                .into())
        };
        let said: Vec<_> = tokens(detail.text.trim_end_matches('.')).collect();
        if matches!(outcome, Outcome::Final) {
            let is_end =
                || legend.side(&self.entry.source, detail).is_ok_and(|own| own.is(end, &end.store));
            let is_right =
                truths.iter().any(|truth| tokens(truth).eq(said.iter().copied())) || is_end();
            return if is_right { Ok(()) } else { wrong("what stands above has another value") };
        }
        let prose = detail.text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        let blames_division = |text: &str| text.contains("division by zero");
        let is_usual = match prose.trim_end_matches('.') {
            "no rule applies" => matches!(outcome, Outcome::Stuck(_)),
            "division by zero" => blames_division(&truths[0]),
            _ => false,
        };
        if is_usual || truths.iter().any(|truth| has_clause(truth, &said)) {
            return Ok(());
        }
        if PHRASES.iter().any(|phrase| prose.contains(phrase))
            || blames_division(&prose) && !blames_division(&truths[0])
        {
            return wrong("this is not the reason");
        }
        let error =
            self.entry.source.error(detail.span(), "a reason in your own words cannot be checked");
        Err(error.hint(format!("write `{}`, and then your words after `//`", self.outcome)).into())
    }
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
