//! What a reduction graph shows. One that is cut off claims only what it has seen.

use crate::engine::{Graph, Kind};
use crate::model::{Order, plural};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::render::subjects::trace::rule_list;
use crate::syntax::{Printer, Text};
use std::io;

const MOST_RESULTS: usize = 20;

type Field = (&'static str, Text);

/// "11 terms, 16 edges, 8 paths"
pub fn size(graph: &Graph, printer: Printer) -> String {
    let noun = if printer.notation.order == Order::TermOnly && printer.notation.declared.is_none() {
        "term"
    } else {
        "configuration"
    };
    let size =
        format!("{}, {}", plural(graph.nodes.len(), noun), plural(graph.edges.len(), "edge"));
    match graph.paths() {
        Some(paths) => format!("{size}, {}", plural(paths, "path")),
        None if graph.limit.is_some() => size + " so far",
        None if graph.cycle().is_some() => size + ", infinitely many paths",
        None => size,
    }
}

pub fn findings(document: &mut Document, graph: &Graph) -> io::Result<()> {
    let printer = Printer { budget: 400, ..document.style.printer };
    let findings = Findings { graph, printer };
    let mut fields = vec![("size:", Text::prose(&size(graph, printer)))];
    fields.extend(findings.determinism());
    fields.extend(findings.confluence());
    fields.extend(findings.ends("results:", Kind::Final));
    fields.extend(findings.ends("stuck:", Kind::Stuck));
    fields.push(findings.cycles());
    fields.extend(graph.limit.map(|limit| ("incomplete:", Text::prose(&limit.to_string()))));
    document.write(Block::Gap)?;
    document.fields(&fields)
}

struct Findings<'a> {
    graph: &'a Graph,
    printer: Printer<'a>,
}

impl Findings<'_> {
    fn show(&self, node: usize) -> Text {
        self.printer.configuration(&self.graph.nodes[node].configuration, None)
    }

    fn none(&self) -> Text {
        Text::prose(if self.graph.limit.is_some() { "none so far" } else { "none" })
    }

    fn determinism(&self) -> Vec<Field> {
        let mut lines = vec![answer(self.graph.is_deterministic())];
        if let Some(fork) = self.graph.fork() {
            lines[0].say(", as ").append(&self.show(fork)).say(" steps to");
            for edge in self.graph.leaving(fork).iter().take(MOST_RESULTS) {
                let rules = rule_list(edge.names().into_iter(), self.printer);
                let mut line = edge.label.as_ref().map_or_else(Text::default, |own| {
                    self.printer.transition(Some(own)).space().clone()
                });
                lines.push(line.append(&self.show(edge.to)).say(" by ").append(&rules).clone());
            }
        }
        under("deterministic:", lines)
    }

    fn confluence(&self) -> Vec<Field> {
        let graph = self.graph;
        let mut lines = vec![answer(graph.is_confluent())];
        if let Some(ends) = graph.separation() {
            lines[0].say(", as these two paths never meet:");
            for end in ends {
                let path = graph.path_to(end);
                let axioms = path.windows(2).filter_map(|pair| {
                    graph.leaving(pair[0]).iter().find(|edge| edge.to == pair[1])?.names().pop()
                });
                lines.push(
                    self.show(end).say(" after ").append(&rule_list(axioms, self.printer)).clone(),
                );
            }
        }
        under("confluent:", lines)
    }

    fn ends(&self, name: &'static str, kind: Kind) -> Vec<Field> {
        let nodes = self.graph.of_kind(kind);
        let mut lines: Vec<_> =
            nodes.iter().take(MOST_RESULTS).map(|&node| self.show(node)).collect();
        if nodes.is_empty() {
            lines.push(self.none());
        } else if nodes.len() > MOST_RESULTS {
            lines.push(Text::prose(&format!("and {} more", nodes.len() - MOST_RESULTS)));
        }
        under(name, lines)
    }

    fn cycles(&self) -> Field {
        let through = |node| Text::prose("yes, through ").append(&self.show(node)).clone();
        ("cycles:", self.graph.cycle().map_or_else(|| self.none(), through))
    }
}

fn answer(known: Option<bool>) -> Text {
    Text::prose(known.map_or("unknown", |yes| if yes { "yes" } else { "no" }))
}

/// Lines that share one name.
fn under(name: &'static str, lines: Vec<Text>) -> Vec<Field> {
    std::iter::once(name).chain(std::iter::repeat("")).zip(lines).collect()
}
