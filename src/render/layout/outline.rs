//! A derivation as an indented list, root first.

use super::fit::names::{LARGEST_WHOLE, Namer};
use super::fit::view::View;
use super::fit::wording::{Wording, part_name};
use super::naming::{Definition, Naming};
use super::style::Style;
use crate::model::{Above, Derivation};
use crate::syntax::{Names, Role, Text};
use std::collections::VecDeque;
use std::rc::Rc;

pub enum Entry {
    /// The heading of a subderivation that was too deep to indent.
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

/// What stands above a bar, and is still to be listed.
enum Pending<'a> {
    Premise(usize, &'a Derivation),
    Condition(Text),
}

/// Gives `each` the entries in order, until it refuses one. Returns the names.
pub fn outline<E>(
    root: &Rc<Derivation>,
    style: Style,
    view: View,
    mut each: impl FnMut(Entry) -> Result<(), E>,
) -> Result<Names, E> {
    let mut wording = Wording::new(style);
    name_for_lines(root, view, &mut wording);
    let mut lister = Lister { view, wording, parts: VecDeque::new(), named: 0 };
    lister.part(view.base, root, &mut each)?;
    while let Some((mut name, index, node)) = lister.parts.pop_front() {
        name.put(":", Role::Symbol);
        each(Entry::Part(name))?;
        lister.part(index, node, &mut each)?;
    }
    let legend = lister.wording.abbreviations.legend(style.printer);
    legend.into_iter().map(Entry::Definition).try_for_each(each)?;
    Ok(lister.wording.abbreviations.names)
}

/// Names as little as it takes for each judgement to fit a line, beside its rule's name.
fn name_for_lines(root: &Rc<Derivation>, view: View, wording: &mut Wording) {
    let (Style { ruler, width, .. }, namer) =
        (wording.style, Namer::new(root, wording.style, view));
    let mut misfits = |names: &mut Names| {
        wording.trying(names, |wording| {
            let (budget, room) = (ruler.most_characters(width).saturating_mul(4), width * 2 / 3);
            let lines = view.nodes(root).take(2_000);
            let widths =
                lines.map(|(index, node)| ruler.measure(&wording.conclusion(index, node, budget)));
            widths.map(|own| own.saturating_sub(1) / room.max(1)).sum::<usize>()
        })
    };
    let least = match root.size() {
        size if size > LARGEST_WHOLE => Naming::Loops,
        // A store reads badly when it is broken over lines.
        _ if misfits(&mut Names::default()) > 0 => view.least_naming.max(Naming::Stores),
        _ => view.least_naming,
    };
    let (naming, names, reached) = namer.lowest(least.and_more(), &mut misfits);
    wording.abbreviations = namer.settle((least, naming), names, |names| misfits(names) <= reached);
}

struct Lister<'a> {
    view: View<'a>,
    wording: Wording,
    /// The subderivations that were split off and are still to come: name, index and root.
    parts: VecDeque<(Text, usize, &'a Derivation)>,
    named: usize,
}

impl<'a> Lister<'a> {
    fn part<E>(
        &mut self,
        index: usize,
        root: &'a Derivation,
        each: &mut impl FnMut(Entry) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut pending = vec![(0, Pending::Premise(index, root))];
        while let Some((depth, next)) = pending.pop() {
            match next {
                Pending::Condition(condition) => {
                    self.wording.abbreviations.note_uses(&condition);
                    let mut line = Text::prose("since ");
                    line.append(&condition);
                    each(Entry::Condition { depth, line })?;
                }
                Pending::Premise(index, node) => {
                    let (line, above) = self.node(index, node, depth);
                    pending.extend(above.into_iter().rev().map(|own| (depth + 1, own)));
                    each(Entry::Node { index, depth, line })?;
                }
            }
        }
        Ok(())
    }

    /// Its line, and what is listed under that.
    fn node(
        &mut self,
        index: usize,
        node: &'a Derivation,
        depth: usize,
    ) -> (Text, Vec<Pending<'a>>) {
        let Style { printer, ruler, width, .. } = self.wording.style;
        let deepest = (width / ruler.ems(1) / 5).clamp(2, 24);
        let mut line = self.wording.label(node);
        let mut tokens =
            printer.notation.declared.iter().flat_map(|notation| &notation.labels_like_tokens);
        if tokens.any(|token| token.as_str() == node.name()) {
            line.put(":", Role::Symbol);
        }
        line.space().append(&self.wording.conclusion(index, node, printer.budget));
        self.wording.abbreviations.note_uses(&line);
        if self.view.hides_premises(index, node) {
            line.space().put(printer.charset.pick("⋮", ":"), Role::Symbol);
            return (line, Vec::new());
        }
        if depth >= deepest && node.size() > 3 {
            self.named += 1;
            let name = part_name(self.named, printer.charset);
            line.space().say("see ").append(&name);
            self.parts.push_back((name, index, node));
            return (line, Vec::new());
        }
        let mut premises = node.numbered(index);
        let pending = |above: Above| match above {
            Above::Premise => premises.next().map(|(index, own)| Pending::Premise(index, own)),
            condition => {
                Some(Pending::Condition(self.wording.condition(node, &condition, printer.budget)))
            }
        };
        (line, node.above().into_iter().filter_map(pending).collect())
    }
}
