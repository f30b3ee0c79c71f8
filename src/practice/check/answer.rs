//! Checking a whole answer, section by section.

use super::derivation::derivation;
use super::ending::Closing;
use super::mistake::{Fault, Mistake, UndecidedLine};
use super::omissions::Omissions;
use super::task::{MarkingTask, Rigour};
use super::trace::TraceChecker;
use super::tutor::Tutor;
use super::unfolding::unfolding;
use crate::model::{Diagnostic, Judgement, Relation, Source};
use crate::practice::read::answer::WrittenAnswer;
use crate::practice::read::body::SectionBody;
use crate::practice::read::legend::Legend;
use crate::practice::read::transcript::{Prose, require_decoded_answer, transcribed};
use crate::practice::read::verdict::Verdict;
use crate::practice::read::vocabulary::Vocabulary;
use crate::practice::read::{WrittenUnfolding, unfolding_text};
use crate::rules::Rules;
use crate::syntax::Charset;
use std::sync::Arc;

/// The outcome of marking an answer that could be read.
pub enum Checked {
    /// Holds a description of the answer, such as "a trace of 5 steps", and what it leaves out.
    Correct(String, Omissions),
    Wrong(Mistake),
    /// No mistake was found, but a line could not be verified.
    Undecided(UndecidedLine),
}

impl Checked {
    pub fn of_fault(fault: Fault) -> Result<Checked, Diagnostic> {
        Checked::of(Err(fault), Omissions::default())
    }

    fn of(outcome: Result<String, Fault>, omissions: Omissions) -> Result<Checked, Diagnostic> {
        match outcome {
            Ok(description) => Ok(Checked::Correct(description, omissions)),
            Err(Fault::Wrong(mistake)) => Ok(Checked::Wrong(mistake)),
            Err(Fault::Undecided(undecided)) => Ok(Checked::Undecided(undecided)),
            Err(Fault::Unreadable(error)) => Err(error),
        }
    }

    /// Strict marking takes what a correct answer leaves out for a mistake.
    fn under(self, rigour: Rigour) -> Checked {
        match &self {
            Checked::Correct(_, omissions) if rigour == Rigour::Strict => {
                omissions.first().map_or(self, Checked::Wrong)
            }
            _ => self,
        }
    }

    /// The verdict, and on a second line the correction if that is to be revealed.
    pub fn words(&self, reveals: bool) -> Vec<String> {
        let mistake = match self {
            Checked::Correct(description, _) => return vec![format!("correct: {description}")],
            Checked::Undecided(UndecidedLine { line, reason }) => {
                return vec![format!("undecided at line {line}: {reason}")];
            }
            Checked::Wrong(mistake) => mistake,
        };
        let verdict = format!("wrong at line {}: {}", mistake.line, mistake.explanation());
        let mut lines = vec![verdict];
        if reveals && let Some(correction) = &mistake.correction {
            lines.push(format!("the right line is: {correction}"));
        }
        lines
    }
}

/// Marks an answer in any of the forms that can be read.
pub fn check(
    rules: &Rules,
    task: MarkingTask,
    answer: &Arc<Source>,
    charset: Charset,
) -> Result<Checked, Diagnostic> {
    require_decoded_answer(answer, rules, &task.posed.start)?;
    if let Some(denotation) = task.denotation
        && task.relation.is_none()
        && let Some(text) = unfolding_text(answer, rules, &task.posed.start)
    {
        let (meaning, store) = denotation()?;
        let omissions = Omissions::default();
        let written = WrittenUnfolding::read(&text, &meaning, &store)?;
        let checked =
            Checked::of(unfolding(&meaning, &store, &written, &omissions, charset), omissions)?;
        return Ok(checked.under(task.rigour));
    }
    let answer = &derivation_of_proof(answer, rules);
    let checked = in_any_form(rules, task, answer, charset)?;
    match &checked {
        Checked::Correct(..) => Ok(checked.under(task.rigour)),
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

/// Refuses an `answer` that is no unfolding, where nothing else is asked for.
pub fn require_unfolding(
    rules: &Rules,
    task: MarkingTask,
    answer: &Arc<Source>,
) -> Result<(), Diagnostic> {
    let error = || {
        answer
            .error(0..0, "this does not start with the call of a function")
            .hint("write one expression a line, as `premise denote` prints them")
    };
    unfolding_text(answer, rules, &task.posed.start).map(drop).ok_or_else(error)
}

/// An answer that is correct as it stands is not transcribed, so no word of it can be taken for
/// something else.
fn in_any_form(
    rules: &Rules,
    task: MarkingTask,
    answer: &Arc<Source>,
    charset: Charset,
) -> Result<Checked, Diagnostic> {
    match check_as_written(rules, task, answer, charset) {
        correct @ Ok(Checked::Correct(..)) => correct,
        other => transcribed(answer, rules, &task.posed.start)?
            .map_or(other, |transcript| check_as_written(rules, task, &transcript, charset)),
    }
}

/// Marks an answer without transcribing it.
fn check_as_written(
    rules: &Rules,
    task: MarkingTask,
    answer: &Arc<Source>,
    charset: Charset,
) -> Result<Checked, Diagnostic> {
    let omissions = Omissions::default();
    let tutor = Tutor { rules, printer: rules.printer(charset) };
    let outcome =
        check_sections(answer, TraceChecker::new(tutor, &task.posed.start, &omissions), task);
    Checked::of(outcome, omissions)
}

/// Checks an answer section by section, and returns its description: "a trace of 5 steps".
fn check_sections(
    source: &Arc<Source>,
    mut trace: TraceChecker,
    task: MarkingTask,
) -> Result<String, Fault> {
    let rules = trace.tutor.rules;
    let goals = task.posed.relations().filter_map(|relation| task.posed.goal(rules, relation).ok());
    let question = Vec::from_iter(goals.flat_map(Judgement::parts));
    let words = Vocabulary::new(rules, question.iter().copied());
    let answer = WrittenAnswer::read(source, &words)?;
    let verdict = answer.verdict.as_ref().map(Verdict::read).transpose()?;
    let closing = Closing { verdict: verdict.as_ref(), ellipsis: answer.ellipsis, most: task.most };

    let mut description = String::new();
    for (index, section) in answer.sections.iter().enumerate() {
        let here = trace.here().clone();
        let legend = Legend::new(
            &words,
            here.parts().chain(question.iter().copied()),
            &section.definitions,
        )?;
        let next = answer.sections.get(index + 1);
        match (legend.body_of(section, source)?, section.heading, next) {
            (SectionBody::Tree(tree), None, None) => {
                description = derivation(Some(tree), &legend, &mut trace, closing, task)?
            }
            (SectionBody::Empty, None, None) => {
                description = derivation(None, &legend, &mut trace, closing, task)?
            }
            (body, heading, _) => {
                let first_line = section
                    .lines
                    .first()
                    .map(|line| line.number)
                    .or(heading.map(|heading| heading.line));
                task.admit(Relation::SMALL_STEP, first_line.unwrap_or(1))?;
                trace.section(body, heading, &legend)?;
                if next.is_none() {
                    description = trace.finish(closing, &legend)?;
                }
            }
        }
        legend.verify_unused()?;
    }
    Ok(description)
}

/// `answer` without what `prove` prints after a Hoare derivation. None of that is a part of it.
fn derivation_of_proof(answer: &Arc<Source>, rules: &Rules) -> Arc<Source> {
    let is_after = |line: &&str| {
        let is_heading = ["The program, decorated", "Obligations"].iter().any(|heading| {
            line.trim() == *heading
                || line.starts_with('\\') && line.contains(&format!("{{{heading}}}"))
        });
        is_heading || line.contains("Here ") && line.contains(" is the value of the variant ")
    };
    let kept = Vec::from_iter(answer.text.lines().take_while(|line| !is_after(line)));
    if rules.triples().next().is_none() || kept.len() == answer.text.lines().count() {
        return answer.clone();
    }
    answer.with_text(kept.join("\n"))
}
