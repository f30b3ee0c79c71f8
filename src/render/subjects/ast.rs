//! A program's abstract syntax tree.

use crate::model::{Op, Term};
use crate::render::layout::diagram::{Diagram, Link};
use crate::render::layout::document::{Block, Document};
use crate::render::layout::ruler::Ruler;
use crate::syntax::{Position, Printer, Role, Text};
use std::io;

const MOST_DRAWN: u32 = 200;
/// Past this depth an outline gives the depth as a number instead of indenting further.
const DEEPEST: usize = 20;

pub struct Node {
    pub label: Text,
    pub depth: usize,
    pub children: Vec<usize>,
}

/// The nodes in pre-order.
pub fn nodes(term: &Term, printer: Printer) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::new();
    let mut pending = vec![(term, None::<usize>)];
    while let Some((term, parent)) = pending.pop() {
        let index = nodes.len();
        let depth = parent.map_or(0, |parent| nodes[parent].depth + 1);
        parent.into_iter().for_each(|parent| nodes[parent].children.push(index));
        let args = term.args().iter().filter(|arg| !matches!(arg, Term::Label(_)));
        pending.extend(args.rev().map(|arg| (arg, Some(index))));
        nodes.push(Node { label: label(term, printer), depth, children: Vec::new() });
    }
    nodes
}

/// A construct is labelled with its operator or first keyword, as the printer spells it.
fn label(term: &Term, printer: Printer) -> Text {
    match term.view() {
        None => printer.term(term),
        Some((Op::App, _)) => Text::of("apply", Role::Keyword),
        Some((Op::Asserted | Op::Concluded, _)) => Text::of("assert", Role::Keyword),
        Some((Op::Numeral, _)) => Text::of("numeral", Role::Keyword),
        Some(_) => {
            let hollow = term.map_args(|_, arg| {
                if matches!(arg, Term::Label(_)) {
                    arg.clone()
                } else {
                    Term::var(crate::model::Name::new("_"))
                }
            });
            let text = printer.at(Position::Expression).term(&hollow);
            let head =
                text.tokens().find(|(_, role, _)| matches!(role, Role::Keyword | Role::Symbol));
            head.map(|(text, role, _)| Text::of(text, role)).unwrap_or_default()
        }
    }
}

/// A drawing if it fits, and otherwise an outline.
pub fn ast(document: &mut Document, term: &Term) -> io::Result<()> {
    let style = document.style;
    let nodes = nodes(term, style.printer);
    let is_one_page = style.ruler == Ruler::Cells || nodes.iter().all(|node| node.depth < 18);
    if term.size() <= MOST_DRAWN && is_one_page && !document.is_outline {
        let links = nodes.iter().enumerate().flat_map(|(from, node)| {
            node.children.iter().map(move |&to| Link { from, to, is_marked: false })
        });
        let labels = nodes.iter().map(|node| (node.label.clone(), node.depth)).collect();
        let diagram = Diagram::tree(labels, &links.collect::<Vec<_>>(), style.ruler);
        if diagram.width <= style.width {
            return document.write(Block::Diagram(&diagram));
        }
    }
    for node in nodes {
        let depth = if node.depth > DEEPEST {
            Text::of(&format!("[{}]", node.depth), Role::Prose)
        } else {
            Text::default()
        };
        document.row(
            style.ruler.ems(2 * node.depth.min(DEEPEST)),
            &depth,
            &node.label,
            &Text::default(),
        )?;
    }
    Ok(())
}
