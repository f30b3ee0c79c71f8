//! Typst, with no package. The user's words are always inside string literals.

use super::scripts::Scripts;
use super::target::Extent;
use crate::render::layout::diagram::Diagram;
use crate::render::layout::document::{Block, Page, Style};
use crate::render::layout::tree::{Arrangement, Tree};
use crate::render::layout::wrap::wrap;
use crate::syntax::{Mark, Role, Text};
use std::io::{self, Write};

/// Points from one layer of a diagram to the next.
const LAYER: f32 = 36.0;

pub struct Typst<'a> {
    out: &'a mut dyn Write,
    style: Style,
}

impl<'a> Typst<'a> {
    pub fn open(
        out: &'a mut dyn Write,
        title: &str,
        extent: Extent,
        style: Style,
    ) -> io::Result<Typst<'a>> {
        writeln!(out, "{}", include_str!("prelude.typ"))?;
        if extent == Extent::Whole {
            writeln!(out, "#set page(paper: \"a4\", margin: 2cm, numbering: \"1\")")?;
            writeln!(
                out,
                "#set text(font: \"New Computer Modern\", size: 10pt, ligatures: false)"
            )?;
            writeln!(out, "#heading({})\n#v(1em)", quoted(title))?;
        }
        Ok(Typst { out, style })
    }

    fn tree(&mut self, tree: &Tree, depth: usize) -> io::Result<()> {
        let (indent, lines) =
            ("  ".repeat(depth), tree.lines.iter().map(content).collect::<Vec<_>>().join(", "));
        if tree.label.is_none() && tree.above.is_empty() {
            return writeln!(self.out, "{indent}premise-line({lines}),");
        }
        let label = tree.label.as_ref().map_or("none".into(), content);
        let stacked = if tree.arrangement == Arrangement::Stacked { " stacked: true," } else { "" };
        writeln!(self.out, "{indent}premise-rule({label}, premise-line({lines}),{stacked}")?;
        tree.above.iter().try_for_each(|(_, premise)| self.tree(premise, depth + 1))?;
        writeln!(self.out, "{indent}),")
    }

    fn diagram(&mut self, diagram: &Diagram) -> io::Result<()> {
        let point = |(x, y): (usize, f32)| format!("({}pt, {:.1}pt)", x / 10, y * LAYER + 8.0);
        let (width, height) =
            (diagram.width / 10, (diagram.layers.len() - 1) as f32 * LAYER + 16.0);
        writeln!(self.out, "#align(center, box(width: {width}pt, height: {height}pt, {{")?;
        for (label, x, layer) in diagram.labels() {
            let (dx, dy) = (x as isize / 10 - width as isize / 2, layer as f32 * LAYER);
            writeln!(
                self.out,
                "  place(top + center, dx: {dx}pt, dy: {dy}pt, box(height: 16pt, align(horizon, {})))",
                content(label)
            )?;
        }
        for stroke in diagram.strokes() {
            writeln!(
                self.out,
                "  premise-arrow({}, {}, {})",
                point(stroke.from),
                point(stroke.to),
                stroke.has_arrow
            )?;
        }
        writeln!(self.out, "}}))")
    }
}

impl Page for Typst<'_> {
    fn turn(&mut self) -> io::Result<()> {
        writeln!(self.out, "#colbreak()")
    }

    fn write(&mut self, block: Block) -> io::Result<()> {
        match block {
            Block::Heading(words) => {
                writeln!(self.out, "#heading(level: 3, {})", quoted(words.as_str()))
            }
            Block::Paragraph(words) => {
                let lines: Vec<_> =
                    wrap(words, self.style.width, self.style.ruler).iter().map(content).collect();
                writeln!(self.out, "#block({})", lines.join(" + [ ] + "))
            }
            Block::Verbatim(command) => {
                writeln!(self.out, "#raw(block: true, {})", quoted(command))
            }
            Block::Row(row) => row.lines.iter().enumerate().try_for_each(|(index, line)| {
                let only =
                    |is_shown: bool, text| if is_shown { content(text) } else { "[]".into() };
                let (lead, note) =
                    (only(index == 0, row.lead), only(index + 1 == row.lines.len(), row.note));
                writeln!(
                    self.out,
                    "#premise-row({}pt, {lead}, {}, {note})",
                    row.gutter.div_ceil(10),
                    content(line)
                )
            }),
            Block::Trees(name, trees) => {
                let name =
                    name.map(|name| format!("{} + [:] + ", content(name))).unwrap_or_default();
                writeln!(
                    self.out,
                    "#block(breakable: false, width: 100%, spacing: 1.6em, {name}context premise-trees("
                )?;
                trees.iter().try_for_each(|tree| self.tree(tree, 1))?;
                writeln!(self.out, "))")
            }
            Block::Table(rows) => {
                let lines = "(x, y) => (bottom: if y == 0 { 0.4pt }, right: if x == 0 { 0.4pt })";
                writeln!(
                    self.out,
                    "#align(center, table(columns: {}, stroke: {lines},",
                    rows[0].len()
                )?;
                rows.iter().try_for_each(|cells| {
                    writeln!(
                        self.out,
                        "  {},",
                        cells.iter().map(content).collect::<Vec<_>>().join(", ")
                    )
                })?;
                writeln!(self.out, "))")
            }
            Block::Diagram(diagram) => self.diagram(diagram),
            Block::Gap => writeln!(self.out, "#v(0.4em)"),
        }
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

/// A line as content: words as strings, and the rest as mathematics.
fn content(line: &Text) -> String {
    let mut out = String::from("[");
    for (mark, tokens) in line.stretches() {
        let is_word =
            |(_, role): &(&str, Role)| matches!(role, Role::Prose | Role::Label | Role::Blank);
        let is_sentence = tokens.iter().all(|token| is_word(token) || token.1 == Role::Space);
        let body: String = tokens
            .iter()
            .map(|&(token, role)| if is_sentence { word(token, role) } else { math(token, role) })
            .collect();
        out += &match (is_sentence, mark) {
            (true, _) => body,
            (_, Mark::None) => format!("${}$", body.trim_end()),
            _ => format!("$underline({})$", body.trim_end()),
        };
    }
    out + "]"
}

fn word(token: &str, role: Role) -> String {
    match role {
        Role::Label => format!("#premise-label({});", quoted(token)),
        Role::Blank => format!("#premise-blank({}pt);", token.len() * 6),
        Role::Space if token == " " => "#\" \";".into(),
        Role::Space => format!("#h({}pt);", token.len() * 3),
        _ => format!("#{};", quoted(token)),
    }
}

/// Every space is written out, so a line is as wide here as the ruler says.
fn math(token: &str, role: Role) -> String {
    match role {
        Role::Keyword => format!("#strong({});", quoted(token)),
        Role::Variable | Role::Meta | Role::Function => {
            let Scripts { stem, lower, upper, primes } = Scripts::of(token);
            let is_letter = stem.chars().count() == 1
                && stem.chars().all(|c| c.is_ascii_alphabetic() || ('Α'..='ω').contains(&c));
            let stem = match role {
                Role::Function => format!("cal({stem})"),
                _ if is_letter => stem.to_string(),
                _ => format!("#emph({})", quoted(stem)),
            };
            let scripts: String = [("b", lower), ("t", upper)]
                .iter()
                .filter(|(_, digits)| !digits.is_empty())
                .map(|(place, digits)| format!(", {place}: {digits}"))
                .collect();
            let stem = if scripts.is_empty() { stem } else { format!("attach({stem}{scripts})") };
            format!("{stem}{}{}", if stem.starts_with('#') { ";" } else { "" }, "'".repeat(primes))
        }
        Role::Space => format!("#h({}pt);", token.len() as f32 * 2.75),
        Role::Number | Role::Symbol | Role::Arrow => {
            let shown = match token {
                "->" => "→",
                "*" => "∗",
                other => other,
            };
            format!("#premise-sign({});", quoted(&shown.replace('-', "−")))
        }
        _ => word(token, role),
    }
}
