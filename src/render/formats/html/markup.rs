//! Turns blocks and lines into HTML. A tree becomes nested boxes, so that it can wrap on a phone.

use crate::render::formats::scripts::{Scripts, with_code};
use crate::render::formats::xml::{escaped, mark_class};
use crate::render::layout::block::{Block, Group, ListRow};
use crate::render::layout::diagram::Diagram;
use crate::render::layout::tree::{FittedTree, PremiseArrangement};
use crate::render::layout::wrap::{TextToken, is_between_clauses, is_hyphenated};
use crate::syntax::{Mark, Role, Text};
use std::rc::Rc;

/// Given the index of a tree's node, returns the node's HTML attributes, each after a space.
pub type Attributes<'a> = &'a dyn Fn(usize) -> String;

pub const NO_ATTRIBUTES: Attributes = &|_| String::new();

pub fn block(block: &Block, attributes: Attributes) -> String {
    match block {
        Block::Heading(words) => format!("<h2>{}</h2>", line(words)),
        Block::Paragraph(words) | Block::Sentences(words) | Block::Remark(words) => {
            format!("<p>{}</p>", line(&with_code(words)))
        }
        Block::Caption(words) => format!("<p class=caption>{}</p>", line(words)),
        Block::Form(form, gloss) => {
            format!("<p><span class=form>{}</span> {}</p>", line(form), grouped(gloss))
        }
        Block::Room(lines) => format!("<div class=room style=height:{}em></div>", 2 * lines),
        Block::Verbatim(command) => format!("<pre>{}</pre>", escaped(command)),
        Block::Row(row) => list_row(row),
        Block::Trees(name, trees) => figure(*name, trees, attributes),
        Block::Table(rows) => table(rows),
        Block::Diagram(diagram) => picture(diagram),
        Block::Gap => "<p></p>".into(),
        Block::End => "<p class=end>∎</p>".into(),
    }
}

fn list_row(row: &ListRow) -> String {
    let gutter = row.gutter as f32 / 100.0;
    let lead = line(row.lead);
    let note = line(row.note);
    let body = rejoined(row.lines);
    format!(
        "<div class=row><span style=min-width:{gutter}em>{lead}</span>\
         <span>{body}</span><span>{note}</span></div>"
    )
}

fn figure(name: Option<&Text>, trees: &[Rc<FittedTree>], attributes: Attributes) -> String {
    let mut out = String::from("<figure>");
    if let Some(name) = name {
        out += &format!("<figcaption>{}:</figcaption>", line(name));
    }
    out += "<div class=trees>";
    out.extend(trees.iter().map(|tree| boxes(tree, label_room(tree), attributes)));
    out + "</div></figure>"
}

fn table(rows: &[Vec<Text>]) -> String {
    let mut out = String::from("<figure><table>");
    for (index, cells) in rows.iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        out += "<tr>";
        out.extend(cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", line(cell))));
        out += "</tr>";
    }
    out + "</table></figure>"
}

fn right_spine(tree: &FittedTree) -> impl Iterator<Item = &FittedTree> {
    std::iter::successors(Some(tree), |tree| tree.above.last().map(|(_, last)| &**last))
}

/// The width of the widest label on the right edge of `tree`. A label hangs outside its bar, so a
/// tree with something to its right keeps this much room.
fn label_room(tree: &FittedTree) -> Option<usize> {
    right_spine(tree).filter_map(|tree| tree.label.as_ref()).map(Text::width).max()
}

/// Writes `tree` as nested boxes, with `room` for labels on its right.
fn boxes(tree: &FittedTree, room: Option<usize>, attributes: Attributes) -> String {
    let mut out = match room {
        Some(room) => format!("<div class=tree style=--label:{room}>"),
        None => "<div class=tree>".into(),
    };
    if let Some(((_, last), others)) = tree.above.split_last() {
        out += match tree.arrangement {
            PremiseArrangement::Stacked => "<div class=stacked role=group aria-label=premises>",
            PremiseArrangement::SideBySide => "<div class=above role=group aria-label=premises>",
        };
        out.extend(
            others.iter().map(|(_, premise)| boxes(premise, label_room(premise), attributes)),
        );
        // In a stack, each premise has a box that must hold its label.
        let room =
            if tree.arrangement == PremiseArrangement::Stacked { label_room(last) } else { None };
        out += &boxes(last, room, attributes);
        out += "</div>";
    }
    if let Some(label) = &tree.label {
        out += &format!("<div class=bar><span>{}</span></div>", line(label));
    }
    let lines = Vec::from_iter(tree.lines.iter().map(grouped)).join("<br>");
    format!("{out}<div{}>{lines}</div></div>", tree.node.map_or_else(String::new, attributes))
}

fn picture(diagram: &Diagram) -> String {
    const LAYER: f32 = 360.0;
    let width = diagram.width;
    let height = (diagram.layers.len() - 1) as f32 * LAYER + 200.0;
    let y = |layer: f32| layer * LAYER + 100.0;
    let strokes = diagram.strokes().map(|stroke| {
        let arrow = if stroke.has_arrow { " marker-end=url(#arrow)" } else { "" };
        format!(
            "<path d=\"M{} {:.0}L{} {:.0}\"{arrow} />",
            stroke.from.0,
            y(stroke.from.1),
            stroke.to.0,
            y(stroke.to.1)
        )
    });
    let labels = diagram.labels().map(|(label, x, layer)| {
        format!(
            "<span style=left:{}em;top:{}em>{}</span>",
            x as f32 / 100.0,
            y(layer as f32) / 100.0,
            line(label)
        )
    });
    format!(
        "<figure><div class=diagram style=--width:{}>\
         <svg aria-hidden=true viewBox=\"0 0 {width} {height}\">\
         <marker id=arrow viewBox=\"0 0 8 6\" refX=8 refY=3 \
         markerWidth=8 markerHeight=6 orient=auto>\
         <polygon points=\"0,0 8,3 0,6\" /></marker>{}</svg>{}</div></figure>",
        width as f32 / 100.0,
        strokes.collect::<String>(),
        labels.collect::<String>()
    )
}

/// Joins wrapped `lines` into one again, for the browser to break at the width that it has.
fn rejoined(lines: &[Text]) -> String {
    let mut whole = Text::default();
    for line in lines {
        let is_cut = is_hyphenated(line);
        let line = if is_cut { &line.without_last() } else { line };
        whole.append(&line.flush()).pad(usize::from(!is_cut));
    }
    grouped(&whole.trimmed())
}

/// Writes `text` in nested boxes, so that a browser breaks the line where a person would: first at
/// the arrow, then between commands, and inside a command only if it must.
pub fn grouped(text: &Text) -> String {
    fn nested(tokens: &[TextToken], breaks: &[fn(TextToken, TextToken) -> bool]) -> String {
        let Some((is_break, weaker)) = breaks.split_first() else {
            return line(&tokens.iter().copied().collect());
        };
        let is_gap =
            |at: &usize| tokens[*at].1 == Role::Space && is_break(tokens[at - 1], tokens[at + 1]);
        let gaps = Vec::from_iter((1..tokens.len().saturating_sub(1)).filter(is_gap));
        if gaps.is_empty() {
            return nested(tokens, weaker);
        }
        let mut out = String::new();
        let mut start = 0;
        for end in gaps.into_iter().chain([tokens.len()]) {
            out += &format!("<span class=unit>{}</span>", nested(&tokens[start..end], weaker));
            out += &nested(tokens.get(end..end + 1).unwrap_or_default(), &[]);
            start = end + 1;
        }
        out
    }
    let between_phrases = |before: TextToken, next: TextToken| {
        before.1 == Role::Prose || next.1 == Role::Prose || next.0 == "|"
    };
    let at_arrow = |before: TextToken, next: TextToken| {
        next.1 == Role::Arrow && before.1 != Role::Arrow || ["⊢", "⇒"].contains(&next.0)
    };
    nested(&Vec::from_iter(text.tokens()), &[between_phrases, at_arrow, is_between_clauses])
}

/// Writes `line` as inline markup, with its marks, and with no hints on where to break it.
pub fn line(line: &Text) -> String {
    let stretch = |(mark, tokens): (Mark, Vec<(&str, Role)>)| {
        let inner: String = tokens.into_iter().map(|(text, role)| token(text, role)).collect();
        match mark_class(mark) {
            Some(class) => format!("<mark class={class}>{inner}</mark>"),
            None => inner,
        }
    };
    line.stretches().into_iter().map(stretch).collect()
}

fn token(text: &str, role: Role) -> String {
    match role {
        Role::Keyword => format!("<b>{}</b>", escaped(text)),
        Role::Code => format!("<code>{}</code>", escaped(text)),
        Role::Symbol | Role::Arrow if text == "->" => "&rarr;".into(),
        Role::Variable => format!("<i>{}</i>", escaped(text)),
        Role::Meta | Role::Function => {
            let Scripts { stem, lower, upper, primes, has_overbar } = Scripts::of(text);
            let script = |tag, digits: String| {
                if digits.is_empty() { digits } else { format!("<{tag}>{digits}</{tag}>") }
            };
            format!(
                "<i{}>{}</i>{}{}{}",
                if has_overbar { " class=barred" } else { "" },
                escaped(stem),
                script("sub", lower.replace('-', "−")),
                script("sup", upper),
                "′".repeat(primes)
            )
        }
        Role::Label => format!("<abbr tabindex=0>{}</abbr>", escaped(text)),
        Role::Blank => format!("<span class=blank style=width:{}em></span>", text.len() * 3 / 5),
        Role::Space if text.len() > 1 => "&ensp;".repeat(text.len()),
        _ => escaped(text),
    }
}

/// The tag that opens `group`, which `</div>` closes.
pub fn opening(group: Group) -> String {
    let class = match group {
        Group::Opening => "opening",
        Group::Question => "question",
        Group::ForDesk => "desk",
        Group::ForPhone => "phone",
        Group::Case => "case",
        Group::CaseRule => "case-rule",
        Group::CaseWords => "case-words",
        Group::Subcases => "subcases",
    };
    format!("<div class={class}>")
}
