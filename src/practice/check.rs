//! Checking a whole answer: where it starts, each line, and where it ends.

use super::answer::{Answer, Entry, Form, Section};
use super::labels::labelled;
use super::legend::{Legend, Written};
use super::marks::{leading_arrow, starred, unnumbered};
use super::mistake::{Kind, Mistake};
use super::reasons::Tutor;
use super::trees::{Fault, Outline};
use crate::engine::{Outcome, Stepper, derive, run, value};
use crate::model::{Arrow, Configuration, Diagnostic, Relation, Source, limits, plural};
use crate::rules::Rules;
use crate::syntax::Charset;
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub enum Checked {
    /// With what it is: "a trace of 5 steps".
    Correct(String),
    Wrong(Mistake),
}

/// A run with no end may be left after `most` steps, if the answer says so as `trace` does.
pub fn check(
    rules: &Rules,
    start: &Configuration,
    answer: &Arc<Source>,
    charset: Charset,
    most: Option<u64>,
) -> Result<Checked, Diagnostic> {
    let answer = Answer::read(answer, rules)?;
    let tutor = Tutor { rules, printer: rules.printer(charset) };
    let mut walk = Walk {
        tutor,
        start,
        most,
        current: None,
        seen: FxHashSet::default(),
        repeats: false,
        steps: Some(0),
        line: 1,
    };
    match walk.answer(&answer) {
        Ok(what) => Ok(Checked::Correct(what)),
        Err(Fault::Wrong(mistake)) => Ok(Checked::Wrong(mistake)),
        Err(Fault::Unreadable(error)) => Err(error),
    }
}

/// A path through the configurations, as far as it is right.
struct Walk<'a> {
    tutor: Tutor<'a>,
    start: &'a Configuration,
    most: Option<u64>,
    current: Option<Configuration>,
    seen: FxHashSet<Configuration>,
    repeats: bool,
    /// `None` once some are skipped.
    steps: Option<u64>,
    line: usize,
}

impl Walk<'_> {
    fn answer(&mut self, answer: &Answer) -> Result<String, Fault> {
        let rules = self.tutor.rules;
        for Section { entries, definitions } in &answer.sections {
            let store = self.current.as_ref().unwrap_or(self.start).store.clone();
            let legend = Legend::new(rules, &store, definitions)?;
            if answer.form == Form::Trace {
                rules.require(Relation::SmallStep)?;
                entries.iter().try_for_each(|entry| self.row(entry, &legend))?;
                continue;
            }
            let outline = Outline::read(entries, &legend, self.tutor)?;
            let Some(root) = outline.nodes.first() else { continue };
            let from = self.arrive(&root.from, root.line)?;
            let relation = if answer.form == Form::Outline {
                relation(&outline, rules)
            } else {
                Relation::SmallStep
            };
            if root.to.is_none() && relation == Relation::BigStep {
                let derived = derive(rules, &from, Some(limits::DERIVATION_NODES));
                if !matches!(derived.outcome, Outcome::Final) {
                    outline.compare(&derived.tree)?;
                    return Ok(format!(
                        "the program has no derivation ({})",
                        derived.outcome.name()
                    ));
                }
            }
            let to = outline.verify(0, relation, &from)?;
            if answer.form == Form::Outline {
                return Ok(format!("a {} derivation", relation.name()));
            }
            self.take(to, root.line);
        }
        self.ending(answer.verdict.as_ref())
    }

    /// `written` must be where the walk is.
    fn arrive(&mut self, written: &Written, line: usize) -> Result<Configuration, Mistake> {
        let (here, printer) =
            (self.current.clone().unwrap_or_else(|| self.start.clone()), self.tutor.printer);
        if !written.is(&here, &here.store) {
            let part = if written.has_term(here.term.as_ref()) { "store" } else { "term" };
            let mistake = match self.current {
                None => {
                    Kind::OtherProgram.at(line, format!("this is not the {part} that was given"))
                }
                Some(_) => Kind::WrongResult
                    .at(line, format!("this is not the {part} that the step before ends in")),
            };
            return Err(mistake.corrected(printer.configuration(&here, None)));
        }
        self.seen.insert(here.clone());
        (self.current, self.line) = (Some(here.clone()), line);
        Ok(here)
    }

    fn take(&mut self, to: Configuration, line: usize) {
        self.repeats |= !self.seen.insert(to.clone());
        (self.current, self.steps, self.line) = (Some(to), self.steps.map(|steps| steps + 1), line);
    }

    /// One entry of a trace, which may hold several configurations.
    fn row(&mut self, entry: &Entry, legend: &Legend) -> Result<(), Fault> {
        let piece = entry.piece();
        let is_term = self.current.is_none() && leading_arrow(unnumbered(piece)).is_some();
        let piece = if is_term { piece } else { unnumbered(piece) };
        let (rules, mut is_opening) = (self.tutor.rules, leading_arrow(piece).is_none());
        let mut next = Some(leading_arrow(piece).unwrap_or((false, piece)));
        while let Some((skips, piece)) = next.filter(|(_, piece)| !piece.text.is_empty()) {
            let (own, rest) =
                piece.at_arrow().map_or((piece, None), |(own, _, rest)| (own, Some(starred(rest))));
            let parts = || self.start.term.iter().flat_map(|term| term.subterms());
            let has_by = || parts().any(|part| part.as_var().is_some_and(|x| x.as_str() == "by"));
            let (own, names) = labelled(own, rules, has_by);
            let written = legend.side(&entry.source, own)?;
            match self.current.clone() {
                None => _ = self.arrive(&written, entry.line)?,
                // Each line may be a whole transition, which starts where the last one ended.
                Some(from)
                    if is_opening
                        && rest.is_some_and(|(_, to)| !to.text.is_empty())
                        && written.is(&from, &from.store) => {}
                Some(from) if skips => {
                    if let Some(name) =
                        names.iter().find(|name| rules.named(Relation::SmallStep, name).is_none())
                    {
                        let reason = format!("{} has no small-step rule called {name}", rules.name);
                        return Err(Kind::WrongRule.at(entry.line, reason).into());
                    }
                    let to = self.tutor.skip(&from, &written, entry.line)?;
                    // Skipping no steps shows no cycle.
                    if to != from {
                        self.take(to, entry.line);
                    }
                    self.steps = None;
                }
                Some(from) => {
                    self.take(self.tutor.step(&from, &written, &names, entry.line)?.to, entry.line)
                }
            }
            (next, is_opening) = (rest, false);
        }
        Ok(())
    }

    /// A trace is complete if it cannot go on, or has come round.
    fn ending(&self, verdict: Option<&Entry>) -> Result<String, Fault> {
        let Tutor { rules, printer } = self.tutor;
        let end = self
            .current
            .as_ref()
            .ok_or_else(|| Kind::StoppedEarly.at(self.line, "the answer has no configuration"))?;
        let length = self.steps.map_or("a trace that skips steps".into(), |steps| {
            format!("a trace of {}", plural(steps, "step"))
        });
        let claim = verdict
            .map(|entry| (entry.line, entry.source.text.split_whitespace().collect::<String>()));
        let (outcome, how) = match Stepper::new(rules).first(end) {
            Ok(None) if rules.is_final(end) => ("final", ""),
            Ok(None) => ("stuck", ", which is stuck"),
            Ok(Some(_)) if self.repeats => ("diverges", ", which diverges"),
            Ok(Some(step))
                if claim.as_ref().is_none_or(|(_, claim)| !claim.starts_with("limit"))
                    || !self.is_endless() =>
            {
                let reason = "the last configuration is not final, and it can still take a step";
                return Err(Kind::StoppedEarly
                    .at(self.line, reason)
                    .corrected(self.tutor.row(&step))
                    .into());
            }
            _ => ("limit", ", up to the limit"),
        };
        let right = |charset| {
            let value = value(rules, end, rules.printer(charset)).map(|value| format!(": {value}"));
            format!(
                "final after {}{}",
                plural(self.steps.unwrap_or(0), "step"),
                value.unwrap_or_default()
            )
        };
        let states = |claim: &str, charset| {
            claim == "final"
                || right(charset).replace(' ', "") == claim
                || right(charset).replace(' ', "").split(':').next() == Some(claim)
        };
        match claim {
            Some((line, claim)) if !claim.starts_with(outcome) => Err(Kind::WrongResult
                .at(line, format!("the trace above does not end like this, but in `{outcome}`"))
                .into()),
            Some((line, claim))
                if outcome == "final"
                    && self.steps.is_some()
                    && !states(&claim, Charset::Unicode)
                    && !states(&claim, Charset::Ascii) =>
            {
                Err(Kind::WrongResult
                    .at(line, "the trace above has another length or value")
                    .corrected(right(printer.charset))
                    .into())
            }
            _ => Ok(length + how),
        }
    }

    fn is_endless(&self) -> bool {
        matches!(
            run(self.tutor.rules, self.start, self.most, &mut |_| {}).outcome,
            Outcome::Limit(_) | Outcome::Diverges(_)
        )
    }
}

/// Students type `=>` for `⇓`, so an arrow that the rules do not use is taken for the big one.
fn relation(outline: &Outline, rules: &Rules) -> Relation {
    let root = &outline.nodes[0];
    let has = |relation| rules.system(relation).is_some();
    let knows = |relation| {
        outline
            .nodes
            .iter()
            .take(50)
            .filter_map(|node| node.name())
            .all(|name| rules.named(relation, name).is_some())
    };
    let is_small = root.arrow == rules.notation.small_step
        || root.arrow != rules.notation.big_step
            && matches!(root.arrow, Arrow::Single | Arrow::Long);
    let by_arrow = if has(Relation::SmallStep) && (is_small || !has(Relation::BigStep)) {
        Relation::SmallStep
    } else {
        Relation::BigStep
    };
    let is_exact = root.arrow == rules.notation.arrow(by_arrow) && outline.nodes.len() < 2;
    Relation::BOTH
        .into_iter()
        .find(|&other| {
            !is_exact
                && has(other)
                && knows(other)
                && !knows(by_arrow)
                && root.arrow != rules.notation.big_step
        })
        .unwrap_or(by_arrow)
}
