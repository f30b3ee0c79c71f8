//! A sheet of exercises, and their solutions.

use super::trace::{Detail, trace};
use crate::engine::Excerpt;
use crate::practice::Exercise;
use crate::render::layout::document::Document;
use crate::render::layout::style::Blank;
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
    let (printer, blank) = (document.style.printer, document.style.blank);
    document.say(&format!(
        "Take small steps under {} until each run ends. Name the rules of each step.",
        rules.name
    ))?;
    let number = |index: usize| Text::prose(&format!("{}.", index + 1));
    let gutter = document.gutter(&number(exercises.len()));
    let runs = |document: &mut Document, title| {
        exercises.iter().zip(1..).try_for_each(|(Exercise { start, run }, number)| {
            document.heading(&format!("{title} {number}"))?;
            trace(document, rules, Excerpt::whole(rules, start, &mut run.clone()), Detail::Lines)
        })
    };
    match blank {
        Blank::Nothing => exercises.iter().enumerate().try_for_each(|(index, exercise)| {
            document.row(
                gutter,
                &number(index),
                &printer.configuration(&exercise.start, None),
                &Text::default(),
            )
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
