//! Writes the prelude and the blocks of a Typst document, of slides, or of a fragment.

use super::symbols::{content, quoted};
use crate::render::formats::front::{DocumentExtent, Medium};
use crate::render::formats::scripts::with_code;
use crate::render::layout::block::{Block, Group, HANDWRITING, ListRow, Page, SlideFill};
use crate::render::layout::diagram::{Diagram, LAYER};
use crate::render::layout::style::{Blank, Style};
use crate::render::layout::tree::{FittedTree, NodeVisibility, PremiseArrangement};
use crate::render::layout::wrap::unbreakable_pieces;
use crate::render::layout::wrap::wrap_flush;
use crate::syntax::Text;
use std::io::{self, Write};
use std::rc::Rc;

pub struct Typst<'a> {
    out: &'a mut dyn Write,
    style: Style,
    medium: Medium,
    is_in_slide: bool,
}

impl<'a> Typst<'a> {
    pub fn open(
        out: &'a mut dyn Write,
        title: &str,
        (extent, medium): (DocumentExtent, Medium),
        style: Style,
    ) -> io::Result<Typst<'a>> {
        writeln!(out, "{}", include_str!("prelude.typ"))?;
        if extent == DocumentExtent::Whole {
            let page = match medium {
                Medium::Paper => "paper: \"a4\", margin: 2cm, numbering: \"1\"",
                Medium::Slides => "width: 160mm, height: 100mm, margin: 6mm",
            };
            writeln!(out, "#set page({page})")?;
            writeln!(
                out,
                "#set text(font: \"New Computer Modern\", size: 10pt, ligatures: false)"
            )?;
        }
        let mut page = Typst { out, style, medium, is_in_slide: false };
        match (extent, medium) {
            (DocumentExtent::Whole, Medium::Paper) => {
                writeln!(page.out, "#heading({})\n#v(1em)", quoted(title))?
            }
            (DocumentExtent::Whole, Medium::Slides) => {
                page.slide(&Text::prose(title), SlideFill::Crowded)?
            }
            (DocumentExtent::Fragment, _) => {}
        }
        Ok(page)
    }

    fn paragraph(&self, words: &Text) -> String {
        let lines = wrap_flush(&with_code(words), self.style.width, self.style.ruler);
        Vec::from_iter(lines.iter().map(|line| self.content(line))).join(" + [ ] + ")
    }

    /// Writes one line of a tree. A hidden line keeps its room, and a worksheet's lines are taller.
    fn line(&self, line: &Text, is_shown: bool) -> String {
        let strut = if self.style.blank == Blank::Nothing { "" } else { "premise-blank(0pt) + " };
        let line = format!("{strut}{}", self.content(line));
        if is_shown { line } else { format!("hide({line})") }
    }

    fn content(&self, line: &Text) -> String {
        content(line, self.style.printer.notation)
    }

    fn row(&mut self, row: &ListRow) -> io::Result<()> {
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
                cells.iter().map(|cell| self.content(cell)).collect::<Vec<_>>().join(", ")
            )?;
        }
        writeln!(self.out, "))")
    }

    fn figure(&mut self, name: Option<&Text>, trees: &[Rc<FittedTree>]) -> io::Result<()> {
        write!(self.out, "#block(breakable: false, width: 100%, spacing: 1.6em, ")?;
        if let Some(name) = name {
            write!(self.out, "{} + [:] + ", self.content(name))?;
        }
        writeln!(self.out, "context premise-trees(")?;
        trees.iter().try_for_each(|tree| self.tree(tree, 1))?;
        writeln!(self.out, "))")
    }

    fn tree(&mut self, tree: &FittedTree, depth: usize) -> io::Result<()> {
        let indent = "  ".repeat(depth);
        let lines =
            tree.lines.iter().map(|line| self.line(line, tree.ink != NodeVisibility::Nothing));
        let lines = Vec::from_iter(lines).join(", ");
        if tree.label.is_none() && tree.above.is_empty() {
            return writeln!(self.out, "{indent}premise-line({lines}),");
        }
        let label = tree.label.as_ref().map_or("none".into(), |label| self.content(label));
        let stacked =
            if tree.arrangement == PremiseArrangement::Stacked { " stacked: true," } else { "" };
        let hidden = if tree.ink == NodeVisibility::All { "" } else { " hidden: true," };
        writeln!(
            self.out,
            "{indent}premise-rule({label}, premise-line({lines}),{stacked}{hidden}"
        )?;
        tree.above.iter().try_for_each(|(_, premise)| self.tree(premise, depth + 1))?;
        writeln!(self.out, "{indent}),")
    }

    fn diagram(&mut self, diagram: &Diagram) -> io::Result<()> {
        let point = |(x, y): (usize, f32)| format!("({}pt, {:.1}pt)", x / 10, y * LAYER + 8.0);
        let width = diagram.width / 10;
        let height = (diagram.layers.len() - 1) as f32 * LAYER + 16.0;
        writeln!(self.out, "#align(center, box(width: {width}pt, height: {height}pt, {{")?;
        for (label, x, layer) in diagram.labels() {
            let dx = x as isize / 10 - width as isize / 2;
            let dy = layer as f32 * LAYER;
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

    fn slide(&mut self, title: &Text, load: SlideFill) -> io::Result<()> {
        self.finish()?;
        self.is_in_slide = true;
        let place = if load == SlideFill::Fitting { "horizon" } else { "top" };
        writeln!(self.out, "#premise-slide({}, {place})[", quoted(title.as_str()))
    }

    fn finish(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.is_in_slide) { writeln!(self.out, "]") } else { Ok(()) }
    }

    fn begin(&mut self, group: Group) -> io::Result<()> {
        match group {
            Group::Question => writeln!(self.out, "#block(breakable: false)["),
            Group::Case => {
                let columns = format!("({}%, {}%)", Group::RULE_SHARE, Group::WORDS_SHARE);
                writeln!(
                    self.out,
                    "#block(breakable: false, spacing: 1.4em, grid(columns: {columns}, \
                     column-gutter: 1fr,"
                )
            }
            Group::CaseRule | Group::CaseWords => writeln!(self.out, "["),
            Group::Subcases => writeln!(self.out, "#pad(left: 1.2em)["),
            _ => Ok(()),
        }
    }

    fn end(&mut self, group: Group) -> io::Result<()> {
        match (group, self.medium) {
            (Group::Question | Group::Subcases, _) => writeln!(self.out, "]"),
            (Group::Case, _) => writeln!(self.out, "))"),
            (Group::CaseRule | Group::CaseWords, _) => writeln!(self.out, "],"),
            (_, Medium::Paper) => writeln!(self.out, "#line(length: 100%, stroke: 0.4pt)"),
            (_, Medium::Slides) => Ok(()),
        }
    }

    fn write(&mut self, block: Block) -> io::Result<()> {
        match block {
            Block::Heading(words) => {
                writeln!(self.out, "#heading(level: 3, {})", quoted(words.as_str()))
            }
            Block::Paragraph(words) | Block::Remark(words) => {
                writeln!(self.out, "#block({})", self.paragraph(words))
            }
            Block::Sentences(words) => {
                let pieces = unbreakable_pieces(words, self.style.width, self.style.ruler);
                let pieces = Vec::from_iter(
                    pieces.iter().map(|piece| format!("box({})", self.content(piece))),
                );
                writeln!(self.out, "#block(spacing: 0.9em, ({},).join([ ]))", pieces.join(", "))
            }
            Block::Caption(words) => {
                let words = self.paragraph(words);
                writeln!(self.out, "#v(-0.8em)\n#align(center, {words})\n#v(0.4em)")
            }
            Block::Form(form, gloss) => {
                let form = self.content(form);
                let gloss = self.paragraph(gloss);
                writeln!(
                    self.out,
                    "#block(sticky: true, above: 1.2em, premise-form({form}) + {gloss})"
                )
            }
            Block::Room(lines) => {
                writeln!(self.out, "#block(height: {}pt)", lines * HANDWRITING)
            }
            Block::Verbatim(command) => {
                writeln!(self.out, "#raw(block: true, {})", quoted(command))
            }
            Block::Row(row) => self.row(&row),
            Block::Trees(name, trees) => self.figure(name, trees),
            Block::Table(rows) => self.table(rows),
            Block::Diagram(diagram) => self.diagram(diagram),
            Block::Gap => writeln!(self.out, "#v(0.4em)"),
            Block::End => writeln!(
                self.out,
                "#block(above: 0.4em, width: 100%, align(right, square(size: 5pt, fill: black)))"
            ),
        }
    }
}
