//! A derivation as `JUDGEMENT by RULE { PREMISE; PREMISE }`. Other checkers read this form, so it
//! has no side conditions and no names.

use super::fit::wording::Wording;
use super::style::Style;
use crate::model::Derivation;
use crate::syntax::{Role, Text};

/// Deeper lines stand at this depth, as the braces say it all.
const DEEPEST: usize = 40;

enum Pending<'a> {
    Open(&'a Derivation),
    Close,
}

/// Gives `each` the lines in order with their indentation, until it refuses one.
pub fn braces<E>(
    root: &Derivation,
    style: Style,
    mut each: impl FnMut(usize, &Text) -> Result<(), E>,
) -> Result<(), E> {
    let (wording, mut pending) = (Wording::new(style), vec![(0, Pending::Open(root))]);
    while let Some((depth, next)) = pending.pop() {
        let mut line = Text::default();
        if let Pending::Open(node) = next {
            let label =
                node.rule.as_ref().map_or(Text::of("?", Role::Label), |_| wording.label(node));
            line = wording.conclusion(depth, node, usize::MAX);
            line.say(" by ").append(&label).space().put("{", Role::Symbol);
            if !node.premises.is_empty() {
                pending.push((depth, Pending::Close));
                pending
                    .extend(node.premises.iter().rev().map(|own| (depth + 1, Pending::Open(own))));
                each(2 * depth.min(DEEPEST), &line)?;
                continue;
            }
        }
        line.put("}", Role::Symbol);
        if let Some((_, Pending::Open(_))) = pending.last() {
            line.put(";", Role::Symbol);
        }
        each(2 * depth.min(DEEPEST), &line)?;
    }
    Ok(())
}
