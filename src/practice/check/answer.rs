//! Checking a whole answer, section by section.

use super::declared;
use super::ending::Closing;
use super::mistake::{Doubt, Fault, Kind, Mistake, goes_no_further};
use super::omissions::Omissions;
use super::task::{Rigour, Task};
use super::trace::TraceChecker;
use super::trees::TreeChecker;
use super::tutor::Tutor;
use crate::engine::{Outcome, derive};
use crate::model::{Configuration, Diagnostic, Relation, Source, limits};
use crate::practice::read::answer::Answer;
use crate::practice::read::form::Form;
use crate::practice::read::legend::Legend;
use crate::practice::read::transcript::{Prose, require_decoded_answer, transcribed};
use crate::practice::read::verdict::Verdict;
use crate::practice::read::vocabulary::Vocabulary;
use crate::rules::Rules;
use crate::syntax::Charset;
use std::sync::Arc;

pub enum Checked {
    /// With what it is: "a trace of 5 steps".
    Correct(String, Omissions),
    Wrong(Mistake),
    /// No mistake was found, but a line could not be verified.
    Undecided(Doubt),
}

impl Checked {
    /// The verdict, and on a second line the correction if that is to be revealed.
    pub fn words(&self, reveals: bool) -> Vec<String> {
        let mistake = match self {
            Checked::Correct(what, _) => return vec![format!("correct: {what}")],
            Checked::Undecided(Doubt { line, reason }) => {
                return vec![format!("undecided at line {line}: {reason}")];
            }
            Checked::Wrong(mistake) => mistake,
        };
        let verdict = format!("wrong at line {}: {}", mistake.line, mistake.explanation());
        let correction = mistake.correction.iter().filter(|_| reveals);
        let correction = correction.map(|line| format!("the right line is: {line}"));
        std::iter::once(verdict).chain(correction).collect()
    }
}

/// Marks an answer in any of the forms that can be read.
pub fn check(
    rules: &Rules,
    task: Task,
    answer: &Arc<Source>,
    charset: Charset,
) -> Result<Checked, Diagnostic> {
    require_decoded_answer(answer, rules, &task.posed.start)?;
    let checked = in_any_form(rules, task, answer, charset)?;
    match &checked {
        Checked::Correct(_, omissions) if task.rigour == Rigour::Strict => {
            Ok(omissions.first().map_or(checked, Checked::Wrong))
        }
        // A sentence may happen to read as a term. The mistake must be there without it too.
        Checked::Wrong(Mistake { line, .. }) => {
            let Some(prose) = Prose::find(answer, rules, &task.posed.start) else {
                return Ok(checked);
            };
            match in_any_form(rules, task, &prose.rest_of_answer(), charset) {
                Ok(Checked::Wrong(mistake)) if mistake.line == *line => Ok(Checked::Wrong(mistake)),
                _ => Err(prose.error_near(*line)),
            }
        }
        _ => Ok(checked),
    }
}

/// An answer that is correct as it stands is not transcribed, so no word of it can be taken for
/// something else.
fn in_any_form(
    rules: &Rules,
    task: Task,
    answer: &Arc<Source>,
    charset: Charset,
) -> Result<Checked, Diagnostic> {
    match plain(rules, task, answer, charset) {
        correct @ Ok(Checked::Correct(..)) => correct,
        other => transcribed(answer, rules, &task.posed.start)?
            .map_or(other, |transcript| plain(rules, task, &transcript, charset)),
    }
}

fn plain(
    rules: &Rules,
    task: Task,
    answer: &Arc<Source>,
    charset: Charset,
) -> Result<Checked, Diagnostic> {
    let (start, omissions) = (&task.posed.start, Omissions::default());
    let trace =
        TraceChecker::new(Tutor { rules, printer: rules.printer(charset) }, start, &omissions);
    let checked = match rules.declared {
        Some(_) => declared::whole(answer, trace, task),
        None => {
            let words = Vocabulary::new(rules, start);
            whole(&Answer::read(answer, &words)?, trace, &words, task)
        }
    };
    match checked {
        Ok(what) => Ok(Checked::Correct(what, omissions)),
        Err(Fault::Wrong(mistake)) => Ok(Checked::Wrong(mistake)),
        Err(Fault::Undecided(doubt)) => Ok(Checked::Undecided(doubt)),
        Err(Fault::Unreadable(error)) => Err(error),
    }
}

fn whole(
    answer: &Answer,
    mut trace: TraceChecker,
    words: &Vocabulary,
    task: Task,
) -> Result<String, Fault> {
    let most = task.most;
    let verdict = answer.verdict.as_ref().map(Verdict::read).transpose()?;
    let closing = Closing { verdict: verdict.as_ref(), ellipsis: answer.ellipsis, most };
    let Some((last, earlier)) = answer.sections.split_last() else {
        return denial(answer.verdict.as_ref().map_or(1, |entry| entry.line), &trace, task);
    };
    let first_line = answer.sections[0].entries.first().map_or(1, |entry| entry.line);
    for section in earlier {
        let legend = Legend::new(words, trace.here().store().clone(), &section.definitions)?;
        trace.section(section, &legend)?;
        legend.verify_unused()?;
    }
    let legend = Legend::new(words, trace.here().store().clone(), &last.definitions)?;
    let what = if earlier.is_empty() && last.heading.is_none() && last.form == Form::Outline {
        derivation(&TreeChecker::new(&last.entries, &legend, trace.tutor)?, trace, closing, task)?
    } else {
        task.admit(Relation::SMALL_STEP, first_line)?;
        trace.section(last, &legend)?;
        trace.finish(closing, &legend)?
    };
    legend.verify_unused()?;
    Ok(what)
}

/// An answer that says only that the program has no big-step derivation.
fn denial(line: usize, trace: &TraceChecker, task: Task) -> Result<String, Fault> {
    let rules = trace.tutor.rules;
    rules.require(Relation::BIG_STEP)?;
    task.admit(Relation::BIG_STEP, line)?;
    match derive(rules, Relation::BIG_STEP, trace.start, Some(limits::DERIVATION_NODES)).outcome {
        Outcome::Final => Err(Kind::WrongResult.at(line, "the program has a derivation").into()),
        Outcome::Limit(limit) => Err(Fault::at_limit(line, "whether there is a derivation", limit)),
        outcome => Ok(format!("the program has no derivation ({})", outcome.name())),
    }
}

/// An answer that is one tree, of either relation.
fn derivation(
    tree: &TreeChecker,
    mut trace: TraceChecker,
    closing: Closing,
    task: Task,
) -> Result<String, Fault> {
    let root = tree.outline.root();
    let from = trace.arrive(&root.from, root.line)?;
    let relation = tree.relation(&from);
    task.admit(relation, root.line)?;
    trace.omissions.leave_unnamed(tree.outline.unnamed());
    if relation == Relation::BIG_STEP {
        return big_step(tree, from, closing);
    }
    trace.take(tree.verify_root(Relation::SMALL_STEP, &from)?, 1, root.line);
    if let Some(line) = closing.ellipsis
        && trace.has_step() == Ok(false)
    {
        return Err(goes_no_further(line));
    }
    if closing.verdict.is_some() {
        trace.finish(Closing { ellipsis: None, ..closing }, tree.legend)?;
    }
    Ok("a small-step derivation".into())
}

fn big_step(tree: &TreeChecker, from: Configuration, closing: Closing) -> Result<String, Fault> {
    if let Some(verdict) = closing.verdict
        && verdict.is_cut_off()
        && tree.outline.root().to.is_none()
    {
        return Err(Fault::cut_off(verdict.entry.line));
    }
    let (outcome, end) = big_step_outcome(tree, from)?;
    if let Some(line) = closing.ellipsis.filter(|_| !matches!(outcome, Outcome::Diverges(_))) {
        return Err(goes_no_further(line));
    }
    if let Some(verdict) = closing.verdict {
        verdict.verify(&outcome, &end, tree.tutor, tree.legend)?;
        if verdict.steps.is_some() {
            let reason = "a big-step derivation takes no steps";
            return Err(Kind::WrongCount.at(verdict.entry.line, reason).into());
        }
    }
    Ok(match outcome {
        Outcome::Final => "a big-step derivation".into(),
        _ => format!("the program has no derivation ({})", outcome.name()),
    })
}

/// How the tree ends, and where. A root with `??` for its result claims that there is none.
fn big_step_outcome(
    tree: &TreeChecker,
    from: Configuration,
) -> Result<(Outcome, Configuration), Fault> {
    let root = tree.outline.root();
    if root.to.is_none() {
        let derived =
            derive(tree.tutor.rules, Relation::BIG_STEP, &from, Some(limits::DERIVATION_NODES));
        match derived.outcome {
            Outcome::Final => {}
            Outcome::Limit(limit) => {
                return Err(Fault::at_limit(root.line, "whether this goal has a result", limit));
            }
            outcome => return tree.compare(&derived.tree).map(|()| (outcome, from)),
        }
    }
    Ok((Outcome::Final, tree.verify_root(Relation::BIG_STEP, &from)?))
}
