//! A reduction graph: its picture, and what it shows.

use super::trace::rule_list;
use crate::engine::{Graph, Kind};
use crate::model::plural;
use crate::render::layout::diagram::{Diagram, Link};
use crate::render::layout::document::{Blank, Block, Document, Style};
use crate::render::layout::naming::loop_names;
use crate::render::layout::ruler::Ruler;
use crate::syntax::{Mark, Printer, Role, Text};
use std::io;

const MOST_DRAWN: usize = 150;
const MOST_RESULTS: usize = 20;

/// `path` holds the nodes to mark, in order.
pub fn picture(document: &mut Document, graph: &Graph, path: &[usize]) -> io::Result<()> {
    let style = document.style;
    let mut loops = loop_names(&graph.nodes[0].configuration, style.printer);
    let printer = style.printer.naming(&loops.names);
    let full = |node: usize| match style.blank {
        Blank::Results if node > 0 => Blank::gap(16),
        _ => printer.configuration(&graph.nodes[node].configuration, None),
    };
    let layers = graph.layers();
    let drawn = |label: &dyn Fn(usize) -> Text| {
        let is_small = graph.nodes.len() <= MOST_DRAWN && graph.edges.len() <= 4 * MOST_DRAWN;
        is_small
            .then(|| diagram(graph, &layers, path, style, label))
            .filter(|diagram| diagram.width + style.ruler.ems(1) <= style.width)
    };
    let is_one_page = style.ruler == Ruler::Cells || layers.iter().all(|&layer| layer < 18);
    let is_compact =
        graph.nodes[0].configuration.term.as_ref().is_none_or(|term| term.size() < 500);
    // Only the list names the rules.
    if let Some(diagram) =
        (is_one_page && is_compact && style.blank != Blank::Rules).then(|| drawn(&full)).flatten()
    {
        document.write(Block::Diagram(&diagram))?;
    } else {
        if let Some(diagram) = drawn(&number).filter(|_| is_one_page && graph.fork().is_some()) {
            document.write(Block::Diagram(&diagram))?;
        }
        list(document, graph, &layers, path, &full)?;
    }
    let start = full(0);
    loops.note_uses(&start);
    document.write(Block::Gap)?;
    document.legend(loops.legend(style.printer))
}

fn number(node: usize) -> Text {
    Text::of(&format!("#{node}"), Role::Number)
}

fn mark(node: usize, path: &[usize]) -> Mark {
    match path.last() {
        Some(&last) if last == node => Mark::Redex,
        _ if path.contains(&node) => Mark::Result,
        _ => Mark::None,
    }
}

/// An edge that closes a cycle is written beside its node, so that every line goes down.
fn diagram(
    graph: &Graph,
    layers: &[usize],
    path: &[usize],
    style: Style,
    label: &dyn Fn(usize) -> Text,
) -> Diagram {
    let goes_down = |from: usize, to: usize| layers[to] > layers[from];
    let node = |node: usize| {
        let mut text = label(node).marked(mark(node, path));
        if !text.as_str().starts_with('#')
            && graph.edges.iter().any(|edge| edge.to == node && !goes_down(edge.from, node))
        {
            text = number(node).space().append(&text).clone();
        }
        for edge in graph.leaving(node).iter().filter(|edge| !goes_down(node, edge.to)) {
            text.space()
                .put(style.printer.charset.pick("↺", "back to"), Role::Symbol)
                .space()
                .append(&number(edge.to));
        }
        match graph.nodes[node].kind {
            Kind::Stuck => _ = text.space().append(&Text::prose("stuck").marked(Mark::Failure)),
            Kind::Unexplored => {
                _ = text.space().put(style.printer.charset.pick("…", "..."), Role::Symbol)
            }
            _ => {}
        }
        (text, layers[node])
    };
    let link =
        |(from, to)| Link { from, to, is_marked: path.windows(2).any(|pair| pair == [from, to]) };
    let edges: Vec<_> = graph
        .edges
        .iter()
        .filter(|edge| goes_down(edge.from, edge.to))
        .map(|edge| link((edge.from, edge.to)))
        .collect();
    Diagram::layered((0..graph.nodes.len()).map(node).collect(), &edges, style.ruler)
}

fn list(
    document: &mut Document,
    graph: &Graph,
    layers: &[usize],
    path: &[usize],
    full: &dyn Fn(usize) -> Text,
) -> io::Result<()> {
    let mut order: Vec<_> = (0..graph.nodes.len()).collect();
    order.sort_by_key(|&node| layers[node]);
    let gutter = document.gutter(&number(graph.nodes.len() - 1));
    let arrow = document.style.printer.charset.pick("→", "->");
    for node in order {
        let mut note = Text::default();
        for edge in graph.leaving(node) {
            if !note.is_empty() {
                note.put(",", Role::Symbol).space();
            }
            note.put(arrow, Role::Symbol).space().append(&number(edge.to)).space();
            note.append(&match document.style.blank {
                Blank::Rules => Blank::gap(8),
                _ => rule_list(edge.names().last().copied().into_iter()),
            });
        }
        note.say(match graph.nodes[node].kind {
            Kind::Inner => "",
            Kind::Final => "final",
            Kind::Stuck => "stuck",
            Kind::Unexplored if note.is_empty() => "not explored",
            Kind::Unexplored => " and perhaps more",
        });
        document.row(gutter, &number(node), &full(node).marked(mark(node, path)), &note)?;
    }
    Ok(())
}

/// "11 terms, 16 edges, 8 paths"
pub fn size(graph: &Graph, printer: Printer) -> String {
    let noun = if printer.notation.order == crate::model::Order::TermOnly {
        "term"
    } else {
        "configuration"
    };
    let mut size =
        format!("{}, {}", plural(graph.nodes.len(), noun), plural(graph.edges.len(), "edge"));
    size += &match (graph.paths(), graph.limit, graph.cycle()) {
        (Some(paths), ..) => format!(", {}", plural(paths, "path")),
        (_, Some(_), _) => " so far".to_string(),
        (.., Some(_)) => ", infinitely many paths".to_string(),
        _ => String::new(),
    };
    size
}

/// A graph that is cut off claims only what it has shown.
pub fn findings(document: &mut Document, graph: &Graph) -> io::Result<()> {
    let printer = Printer { budget: 400, ..document.style.printer };
    let show = |node: usize| printer.configuration(&graph.nodes[node].configuration, None);
    let verdict = |known: Option<bool>| {
        Text::prose(known.map_or("unknown", |yes| if yes { "yes" } else { "no" }))
    };
    let mut fields = vec![
        ("size:", Text::prose(&size(graph, printer))),
        ("deterministic:", verdict(graph.is_deterministic())),
    ];
    if let Some(fork) = graph.fork() {
        fields[1].1.say(", as ").append(&show(fork)).say(" steps to");
        for edge in graph.leaving(fork).iter().take(MOST_RESULTS) {
            fields.push((
                "",
                show(edge.to).say(" by ").append(&rule_list(edge.names().into_iter())).clone(),
            ));
        }
    }
    let separation = graph.separation();
    fields.push((
        "confluent:",
        verdict(graph.is_confluent())
            .say(if separation.is_some() { ", as these two paths never meet:" } else { "" })
            .clone(),
    ));
    for end in separation.into_iter().flatten() {
        let path = graph.path_to(end);
        let rules = path.windows(2).filter_map(|pair| {
            graph.leaving(pair[0]).iter().find(|edge| edge.to == pair[1])?.names().pop()
        });
        fields.push(("", show(end).say(" after ").append(&rule_list(rules)).clone()));
    }
    for (name, kind) in [("results:", Kind::Final), ("stuck:", Kind::Stuck)] {
        let nodes = graph.of_kind(kind);
        fields.extend(
            nodes
                .iter()
                .take(MOST_RESULTS)
                .enumerate()
                .map(|(place, &node)| (if place == 0 { name } else { "" }, show(node))),
        );
        match nodes.len() {
            0 => fields.push((
                name,
                Text::prose(if graph.limit.is_some() { "none so far" } else { "none" }),
            )),
            count if count > MOST_RESULTS => {
                fields.push(("", Text::prose(&format!("and {} more", count - MOST_RESULTS))))
            }
            _ => {}
        }
    }
    fields.push((
        "cycles:",
        match graph.cycle() {
            Some(node) => Text::prose("yes, through ").append(&show(node)).clone(),
            None => Text::prose(if graph.limit.is_some() { "none so far" } else { "none" }),
        },
    ));
    fields.extend(graph.limit.map(|limit| ("incomplete:", Text::prose(&limit.to_string()))));
    document.write(Block::Gap)?;
    document.fields(&fields)
}
