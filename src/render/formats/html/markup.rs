//! Blocks as HTML. A tree is nested boxes, so that it can wrap on a phone.

use crate::render::formats::scripts::Scripts;
use crate::render::layout::diagram::Diagram;
use crate::render::layout::document::Block;
use crate::render::layout::tree::{Arrangement, Tree};
use crate::syntax::{Mark, Role, Text};

/// For HTML and SVG, in an element or in an attribute.
pub fn escaped(text: &str) -> String {
    let text =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

pub fn block(block: &Block) -> String {
    match block {
        Block::Heading(words) => format!("<h2>{}</h2>", line(words)),
        Block::Paragraph(words) => format!("<p>{}</p>", line(words)),
        Block::Verbatim(command) => format!("<pre>{}</pre>", escaped(command)),
        Block::Row(row) => format!(
            "<div class=row><span style=min-width:{}em>{}</span><span>{}</span><span>{}</span></div>",
            row.gutter as f32 / 100.0,
            line(row.lead),
            lines(row.lines.iter().filter(|line| !line.is_empty())),
            line(row.note)
        ),
        Block::Trees(name, trees) => {
            let name = name
                .map(|name| format!("<figcaption>{}:</figcaption>", line(name)))
                .unwrap_or_default();
            // On a phone, the lines of a tree with no branches can wrap.
            let is_chain =
                trees.iter().flat_map(|tree| right_spine(tree)).all(|tree| tree.above.len() <= 1);
            let class = if is_chain { "\"trees chain\"" } else { "trees" };
            format!(
                "<figure>{name}<div class={class}>{}</div></figure>",
                trees.iter().map(|each| boxes(each, true)).collect::<String>()
            )
        }
        Block::Table(rows) => {
            let row = |(index, cells): (usize, &Vec<Text>)| {
                let tag = if index == 0 { "th" } else { "td" };
                format!(
                    "<tr>{}</tr>",
                    cells
                        .iter()
                        .map(|cell| format!("<{tag}>{}</{tag}>", line(cell)))
                        .collect::<String>()
                )
            };
            format!(
                "<figure><table>{}</table></figure>",
                rows.iter().enumerate().map(row).collect::<String>()
            )
        }
        Block::Diagram(diagram) => picture(diagram),
        Block::Gap => "<p></p>".into(),
    }
}

fn right_spine(tree: &Tree) -> impl Iterator<Item = &Tree> {
    std::iter::successors(Some(tree), |tree| tree.above.last().map(|(_, last)| &**last))
}

/// A label hangs outside its bar, so a tree with something to its right keeps room for it.
fn boxes(tree: &Tree, keeps_room: bool) -> String {
    let room = right_spine(tree)
        .filter_map(|tree| tree.label.as_ref())
        .map(Text::width)
        .max()
        .filter(|_| keeps_room);
    let room = room.map(|room| format!(" style=--label:{room}")).unwrap_or_default();
    let above: String = tree
        .above
        .iter()
        .enumerate()
        .map(|(index, (_, premise))| boxes(premise, index + 1 < tree.above.len()))
        .collect();
    let class = if tree.arrangement == Arrangement::Stacked { "stacked" } else { "above" };
    let above = if above.is_empty() { above } else { format!("<div class={class}>{above}</div>") };
    let bar = tree
        .label
        .as_ref()
        .map(|label| format!("<div class=bar><span>{}</span></div>", line(label)))
        .unwrap_or_default();
    format!("<div class=tree{room}>{above}{bar}<div>{}</div></div>", lines(tree.lines.iter()))
}

fn picture(diagram: &Diagram) -> String {
    const LAYER: f32 = 360.0;
    let (width, height) = (diagram.width, (diagram.layers.len() - 1) as f32 * LAYER + 200.0);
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
        "<figure><div class=diagram style=width:{}em><svg viewBox=\"0 0 {width} {height}\">\
         <marker id=arrow viewBox=\"0 0 8 6\" refX=8 refY=3 markerWidth=8 markerHeight=6 orient=auto>\
         <polygon points=\"0,0 8,3 0,6\" /></marker>{}</svg>{}</div></figure>",
        width as f32 / 100.0,
        strokes.collect::<String>(),
        labels.collect::<String>()
    )
}

fn lines<'a>(lines: impl Iterator<Item = &'a Text>) -> String {
    lines.map(line).collect::<Vec<_>>().join("<br>")
}

pub fn line(line: &Text) -> String {
    let stretch = |(mark, tokens): (Mark, Vec<(&str, Role)>)| {
        let inner: String = tokens.into_iter().map(|(text, role)| token(text, role)).collect();
        match mark {
            Mark::None => inner,
            _ => format!("<mark class={}>{inner}</mark>", format!("{mark:?}").to_lowercase()),
        }
    };
    line.stretches().into_iter().map(stretch).collect()
}

fn token(text: &str, role: Role) -> String {
    match role {
        Role::Keyword => format!("<b>{}</b>", escaped(text)),
        Role::Variable => format!("<i>{}</i>", escaped(text)),
        Role::Meta | Role::Function => {
            let Scripts { stem, lower, upper, primes } = Scripts::of(text);
            let script = |tag, digits: String| {
                if digits.is_empty() { digits } else { format!("<{tag}>{digits}</{tag}>") }
            };
            format!(
                "<i>{}</i>{}{}{}",
                escaped(stem),
                script("sub", lower),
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
