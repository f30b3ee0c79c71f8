//! A derivation as an indented list, root first.

use super::document::Style;
use super::fit::{Fitter, View};
use super::naming::{Definition, Naming};
use crate::model::{Above, Derivation};
use crate::syntax::{Role, Text};
use std::collections::VecDeque;
use std::rc::Rc;

pub enum Entry {
    /// Starts a subderivation that was too deep to indent.
    Part(Text),
    Node {
        index: usize,
        depth: usize,
        line: Text,
    },
    Condition {
        depth: usize,
        line: Text,
    },
    Definition(Definition),
}

/// Gives `each` the entries in order, until it refuses one.
pub fn outline<E>(
    root: &Rc<Derivation>,
    style: Style,
    view: View,
    mut each: impl FnMut(Entry) -> Result<(), E>,
) -> Result<(), E> {
    let columns = style.width / style.ruler.ems(1);
    let deepest = (columns / 5).clamp(2, 24);
    let mut fitter = Fitter::unnamed(root, style, view);
    fitter.name_for_lines(
        view.least_naming.max(Naming::Nothing),
        &mut None,
        root,
        style.width * 2 / 3,
    );
    let name = |number| super::fit::part_name(number, style.printer.charset);
    let (mut parts, mut named, mut shown) = (VecDeque::from([(view.base, &**root)]), 0, 0);
    while let Some((index, node)) = parts.pop_front() {
        if shown > 0 {
            each(Entry::Part(name(shown)))?;
        }
        shown += 1;
        let mut pending = vec![(0, Ok((index, node)))];
        while let Some((depth, item)) = pending.pop() {
            let (index, node): (usize, &Derivation) = match item {
                Ok(node) => node,
                Err(line) => {
                    fitter.abbreviations.note_uses(&line);
                    each(Entry::Condition { depth, line })?;
                    continue;
                }
            };
            let mut line = fitter.label(node);
            line.space().append(&fitter.conclusion(index, node, style.printer.budget));
            fitter.abbreviations.note_uses(&line);
            if fitter.is_folded(index, node) {
                line.space().put(style.printer.charset.pick("⋮", ":"), Role::Symbol);
            } else if depth >= deepest && node.size() > 3 {
                named += 1;
                line.space().say("see ").append(&name(named));
                parts.push_back((index, node));
            } else {
                let (mut numbered, start) = (node.numbered(index), pending.len());
                pending.extend(node.above().iter().filter_map(|above| match above {
                    Above::Premise => {
                        numbered.next().map(|(index, premise)| (depth + 1, Ok((index, &**premise))))
                    }
                    condition => {
                        Some((depth + 1, Err(fitter.condition(condition, style.printer.budget))))
                    }
                }));
                pending[start..].reverse();
            }
            each(Entry::Node { index, depth, line })?;
        }
    }
    fitter.legend().try_for_each(|definition| each(Entry::Definition(definition)))
}
