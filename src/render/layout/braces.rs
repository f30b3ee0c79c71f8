//! A derivation as `JUDGEMENT by RULE { PREMISE; PREMISE }`. Other checkers read this form, so it
//! has no side conditions, and no names unless it would be too long to be read back.

use super::fit::names::Namer;
use super::fit::view::View;
use super::fit::wording::Wording;
use super::naming::{Abbreviations, Naming};
use super::style::Style;
use crate::model::{Derivation, limits};
use crate::syntax::{Role, Text};

/// Deeper lines stand at this depth, as the braces say it all.
const DEEPEST: usize = 40;

enum Pending<'a> {
    Open(&'a Derivation),
    Close,
}

/// Gives `each` the lines in order with their indentation, until it refuses one. Returns the names.
pub fn braces<E>(
    root: &Derivation,
    style: Style,
    each: impl FnMut(usize, &Text) -> Result<(), E>,
) -> Result<Abbreviations, E> {
    let (mut wording, mut room) = (Wording::new(style), limits::SOURCE_BYTES * 7 / 8);
    let measure = |indent: usize, line: &Text| {
        room = room.checked_sub(indent + line.as_str().len()).ok_or(())?;
        Ok(())
    };
    if lines::<()>(root, &mut wording, measure).is_err() {
        wording.abbreviations = Namer::new(root, style, View::WHOLE).all(Naming::Assertions);
    }
    lines(root, &mut wording, each).map(|()| wording.abbreviations)
}

fn lines<E>(
    root: &Derivation,
    wording: &mut Wording,
    mut each: impl FnMut(usize, &Text) -> Result<(), E>,
) -> Result<(), E> {
    let mut pending = vec![(0, Pending::Open(root))];
    while let Some((depth, next)) = pending.pop() {
        let mut line = Text::default();
        if let Pending::Open(node) = next {
            let label =
                node.rule.as_ref().map_or(Text::of("?", Role::Label), |_| wording.label(node));
            line = wording.citation(depth, node, limits::SOURCE_BYTES);
            wording.abbreviations.note_uses(&line);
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
