//! This module writes a sheet of exercises, and their solutions.

use super::opening::name_line;
use super::trace::{Detail, derived, trace};
use crate::engine::{EvaluationOutcome, Excerpt};
use crate::model::{Judgement, Term};
use crate::practice::Exercise;
use crate::render::layout::block::{Block, Group};
use crate::render::layout::document::Document;
use crate::render::layout::style::{Blank, Style};
use crate::rules::Rules;
use crate::syntax::Text;
use std::io;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Solutions {
    Withheld,
    Shown,
}

pub fn sheet(
    document: &mut Document,
    rules: &Rules,
    exercises: &[Exercise],
    solutions: Solutions,
) -> io::Result<()> {
    let Style { printer, blank, .. } = document.style;
    if document.is_paper() {
        name_line(document)?;
    }
    document.say(&instructions(rules, exercises))?;
    document.write(Block::Gap)?;
    let number = |index: usize| Text::prose(&format!("{}.", index + 1));
    let gutter = document.gutter(&number(exercises.len()));
    let runs = |document: &mut Document, title| {
        exercises.iter().zip(1..).try_for_each(|(exercise, number)| {
            document.heading(&format!("{title} {number}"))?;
            match exercise {
                Exercise::Run(start, run) => trace(
                    document,
                    rules,
                    Excerpt::whole(rules, start, &mut run.clone()),
                    Detail::Lines,
                ),
                // The gaps in an attempt would show that it fails.
                Exercise::Goal(goal, answer)
                    if document.style.blank != Blank::Nothing
                        && !matches!(answer.outcome, EvaluationOutcome::Final) =>
                {
                    document.indented(0, &printer.judgement(&asked(goal), [None; 2]))
                }
                Exercise::Goal(_, answer) => derived(document, rules, answer),
            }
        })
    };
    match blank {
        Blank::Nothing => exercises.iter().enumerate().try_for_each(|(index, exercise)| {
            let question = match exercise {
                Exercise::Run(start, _) => printer.configuration(start, None),
                Exercise::Goal(goal, _) => printer.judgement(&asked(goal), [None; 2]),
            };
            document.group(Group::Question, |document| {
                document.row(gutter, &number(index), &question, &Text::default())?;
                if document.is_paper() {
                    document.write(Block::Room(room(exercise)))?;
                }
                Ok(())
            })
        })?,
        _ => runs(document, "Exercise")?,
    }
    document.style.blank = Blank::Nothing;
    if solutions == Solutions::Withheld {
        return Ok(());
    }
    document.page.turn()?;
    runs(document, "Solution")
}

/// How many lines an answer takes by hand. The number is rounded up, so as not to give the answer
/// away.
fn room(exercise: &Exercise) -> usize {
    let needed = match exercise {
        Exercise::Run(_, run) => run.steps as usize + 1,
        Exercise::Goal(_, derived) => derived.tree.size(),
    };
    needed.next_multiple_of(3).clamp(6, 30)
}

fn instructions(rules: &Rules, exercises: &[Exercise]) -> String {
    let name = &rules.name;
    let has_failure = exercises.iter().any(Exercise::fails);
    match (exercises.first(), has_failure) {
        (Some(Exercise::Goal(..)), false) => {
            format!("Derive each judgement under {name}. Name the rule of each node.")
        }
        (Some(Exercise::Goal(..)), true) => {
            format!("Derive each judgement under {name}, or say why it has no derivation.")
        }
        (_, false) => format!(
            "Take small steps under {name} until each run ends. Name the rules of each step."
        ),
        (_, true) => format!(
            "Take small steps under {name} until each run ends or is stuck. \
             Name the rules of each step."
        ),
    }
}

/// `goal` as a question, with `??` for its results if they are all to be found.
pub fn asked(goal: &Judgement) -> Judgement {
    let is_open =
        goal.to.iter().flat_map(|to| to.parts()).all(|part| matches!(part, Term::Unknown(_)));
    if is_open { goal.goal() } else { goal.clone() }
}
