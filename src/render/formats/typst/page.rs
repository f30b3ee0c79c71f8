//! Blocks in Typst.

use super::symbols::{content, quoted};
use crate::render::formats::front::Extent;
use crate::render::layout::block::{Block, Page, Row};
use crate::render::layout::diagram::Diagram;
use crate::render::layout::style::Style;
use crate::render::layout::tree::{Arrangement, Tree};
use crate::render::layout::wrap::wrap;
use crate::syntax::Text;
use std::io::{self, Write};
use std::rc::Rc;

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

    fn content(&self, line: &Text) -> String {
        content(line, self.style.printer.notation)
    }

    fn row(&mut self, row: &Row) -> io::Result<()> {
        let gutter = row.gutter.div_ceil(10);
        for (index, line) in row.lines.iter().enumerate() {
            let lead = if index == 0 { self.content(row.lead) } else { "[]".into() };
            let note =
                if index + 1 == row.lines.len() { self.content(row.note) } else { "[]".into() };
            writeln!(self.out, "#premise-row({gutter}pt, {lead}, {}, {note})", self.content(line))?;
        }
        Ok(())
    }

    fn table(&mut self, rows: &[Vec<Text>]) -> io::Result<()> {
        let lines = "(x, y) => (bottom: if y == 0 { 0.4pt }, right: if x == 0 { 0.4pt })";
        writeln!(self.out, "#align(center, table(columns: {}, stroke: {lines},", rows[0].len())?;
        for cells in rows {
            writeln!(
                self.out,
                "  {},",
                cells.iter().map(|own| self.content(own)).collect::<Vec<_>>().join(", ")
            )?;
        }
        writeln!(self.out, "))")
    }

    fn figure(&mut self, name: Option<&Text>, trees: &[Rc<Tree>]) -> io::Result<()> {
        write!(self.out, "#block(breakable: false, width: 100%, spacing: 1.6em, ")?;
        if let Some(name) = name {
            write!(self.out, "{} + [:] + ", self.content(name))?;
        }
        writeln!(self.out, "context premise-trees(")?;
        trees.iter().try_for_each(|tree| self.tree(tree, 1))?;
        writeln!(self.out, "))")
    }

    fn tree(&mut self, tree: &Tree, depth: usize) -> io::Result<()> {
        let (indent, lines) = (
            "  ".repeat(depth),
            tree.lines.iter().map(|own| self.content(own)).collect::<Vec<_>>().join(", "),
        );
        if tree.label.is_none() && tree.above.is_empty() {
            return writeln!(self.out, "{indent}premise-line({lines}),");
        }
        let label = tree.label.as_ref().map_or("none".into(), |own| self.content(own));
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
            let boxed = format!("box(height: 16pt, align(horizon, {}))", self.content(label));
            writeln!(self.out, "  place(top + center, dx: {dx}pt, dy: {dy}pt, {boxed})")?;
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
                let lines: Vec<_> = wrap(words, self.style.width, self.style.ruler)
                    .iter()
                    .map(|own| self.content(own))
                    .collect();
                writeln!(self.out, "#block({})", lines.join(" + [ ] + "))
            }
            Block::Verbatim(command) => {
                writeln!(self.out, "#raw(block: true, {})", quoted(command))
            }
            Block::Row(row) => self.row(&row),
            Block::Trees(name, trees) => self.figure(name, trees),
            Block::Table(rows) => self.table(rows),
            Block::Diagram(diagram) => self.diagram(diagram),
            Block::Gap => writeln!(self.out, "#v(0.4em)"),
        }
    }
}
