//! A calculation is the whole chain of equalities that `denote` shows.

use super::meaning::Meaning;
use super::outcome::NoDenotation;
use super::unfold::{Unfolder, UnfoldingStep};
use crate::model::{Configuration, Term, limits};

/// How many lines of a calculation with no end are shown: enough to see where it is going.
const SHOWN_IF_ENDLESS: usize = 30;
/// The most nodes in all the lines together.
const MOST_NODES: u64 = 2_000_000;

/// A chain of equalities, from the meaning of a program to its value.
pub struct EquationalCalculation {
    pub start: Term,
    pub lines: Vec<UnfoldingStep>,
    /// Whether there would be more lines.
    pub is_cut: bool,
    /// The result, which the evaluator computes directly, even if the lines are cut.
    pub meaning: Result<Configuration, NoDenotation>,
}

impl EquationalCalculation {
    /// The calculation from `store`, within `most` turns of loops.
    pub fn of(meaning: &Meaning, store: &Term, most: Option<u64>) -> EquationalCalculation {
        let end = meaning.end(store, most);
        let is_endless = matches!(end, Err(NoDenotation::Bottom | NoDenotation::Limit(_)));
        let most_lines = if is_endless { SHOWN_IF_ENDLESS } else { limits::EQUATIONS };
        let start = meaning.expression(store);
        let mut lines: Vec<UnfoldingStep> = Vec::new();
        let mut used = 0;
        let is_cut = meaning.evaluating(Some(limits::LOOP_TESTS_IN_RULE), |evaluator| {
            loop {
                let last = lines.last().map_or(&start, |line| &line.expression);
                let Some(line) = Unfolder(evaluator).step(last) else {
                    return end.is_ok() && Unfolder(evaluator).next_redex(last).is_some();
                };
                if lines.len() >= most_lines
                    || used >= MOST_NODES
                    || u64::from(line.expression.size()) > MOST_NODES
                {
                    return true;
                }
                used += line.expression.subterms().map(weight).sum::<u64>();
                lines.push(line);
            }
        });
        EquationalCalculation { start, lines, is_cut, meaning: end }
    }
}

/// What it costs to show `part`, without its arguments.
fn weight(part: &Term) -> u64 {
    match part.as_store() {
        Some(store) => 1 + store.len() as u64 + store.bulk(),
        None if part.as_output().is_some() => 2,
        None => part.as_int().map_or(1, |n| 1 + n.words()),
    }
}
