//! Reads the lines under `precedence` that choose between two readings of one text, where levels
//! cannot.
//!
//! ```text
//! prefer f(e) over e1 e2         the reading with the first form at the top is taken
//! shortest x <- m1; m2           each place in turn takes as little of the text as it can
//! longest x <- m1; m2            or as much
//! ```

use std::cmp::Ordering;

use super::Result;
use super::heads::Heads;
use super::precedence::{NO_SUCH_FORM, named};
use super::productions::Syntax;
use super::sort_analysis::SortAnalysis;
use super::words::Passage;
use crate::model::{Errors, Op, Term};

#[derive(Debug, Default)]
pub struct Preferences {
    /// Each form that is preferred, with the form that it is preferred to.
    pairs: Vec<[Op; 2]>,
    /// For a form, how the end of a place compares in the reading that is preferred.
    extents: Vec<(Op, Ordering)>,
}

impl Preferences {
    pub fn read(
        lines: &[Passage],
        syntax: &Syntax,
        analysis: &SortAnalysis,
        heads: &Heads,
        errors: &Errors,
    ) -> Preferences {
        let ops = |at: Passage| -> Result<Vec<Op>> {
            let form = syntax.cited(at)?;
            match named(&form, syntax, analysis) {
                none if none.is_empty() => at.refuse("the language has no such form", NO_SUCH_FORM),
                constructors => {
                    Ok(constructors.into_iter().map(|constructor| heads.ops[constructor]).collect())
                }
            }
        };
        let mut preferences = Preferences::default();
        let mut add = |line: Passage| {
            let (word, rest) = line.piece.word();
            let rest = line.with(rest);
            match (word.text, rest.at_word("over")) {
                ("prefer", Some((first, second))) => {
                    let others = ops(second)?;
                    for op in ops(first)? {
                        preferences.pairs.extend(others.iter().map(|other| [op, *other]));
                    }
                }
                ("prefer", None) => {
                    return line
                        .refuse("expected `over` in this line", "write `prefer f(e) over e1 e2`");
                }
                ("shortest", _) => preferences
                    .extents
                    .extend(ops(rest)?.into_iter().map(|op| (op, Ordering::Less))),
                ("longest", _) => preferences
                    .extents
                    .extend(ops(rest)?.into_iter().map(|op| (op, Ordering::Greater))),
                _ => {}
            }
            Ok(())
        };
        for line in lines {
            errors.recover(add(*line));
        }
        preferences
    }

    /// Tells whether the reading `a` is preferred to `b`.
    pub fn prefers(&self, a: &Term, b: &Term) -> bool {
        let Some((first, second)) = a.op().zip(b.op()) else { return false };
        self.pairs.contains(&[first, second])
            || first == second && self.prefers_operands(first, a.args(), b.args())
    }

    /// Tells whether `a` is preferred to `b`, as the operands of a form with the head `op`.
    pub fn prefers_operands(&self, op: Op, a: &[Term], b: &[Term]) -> bool {
        let end = |operand: &Term| operand.span().range().map(|range| range.end);
        self.extents
            .iter()
            .any(|(own, wanted)| *own == op && a.iter().map(end).cmp(b.iter().map(end)) == *wanted)
    }
}
