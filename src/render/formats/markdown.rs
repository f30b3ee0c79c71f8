//! Writes Markdown for GitHub. Trees and aligned rows go in code blocks, where nothing is markup.

use crate::render::layout::block::{Block, Page};
use crate::render::layout::lines::CellPage;
use crate::render::layout::style::Style;
use crate::syntax::Text;
use std::io::{self, Write};

pub struct Markdown<'a> {
    out: &'a mut dyn Write,
    style: Style,
    /// The code block that is open.
    code: CellPage,
}

impl<'a> Markdown<'a> {
    pub fn open(out: &'a mut dyn Write, title: &str, style: Style) -> io::Result<Markdown<'a>> {
        writeln!(out, "# {}", escaped(title))?;
        Ok(Markdown { out, style, code: CellPage::new(style.width, style.printer.charset) })
    }
}

impl Page for Markdown<'_> {
    fn write(&mut self, block: Block) -> io::Result<()> {
        let text = match block {
            Block::Heading(words) => format!("## {}", escaped(words.as_str())),
            Block::Paragraph(words) | Block::Sentences(words) | Block::Remark(words) => {
                escaped(words.as_str())
            }
            Block::Table(rows) => table(rows),
            // A long list is cut into blocks, so that it need not be held whole.
            Block::Row(_) | Block::Trees(..) if self.code.drawing.lines.len() > 5_000 => {
                return self.finish().and_then(|()| self.code.write(block));
            }
            _ => return self.code.write(block),
        };
        self.finish()?;
        writeln!(self.out, "\n{text}")
    }

    /// Writes the open code block, if it has lines. Its fence is longer than any run of backticks
    /// inside it.
    fn finish(&mut self) -> io::Result<()> {
        let empty = CellPage::new(self.style.width, self.style.printer.charset);
        let lines = std::mem::replace(&mut self.code, empty).drawing.lines;
        let Some(longest) =
            lines.iter().flat_map(|line| line.as_str().split(|c| c != '`')).map(str::len).max()
        else {
            return Ok(());
        };
        let fence = "`".repeat(3.max(longest + 1));
        writeln!(self.out, "\n{fence}text")?;
        lines.iter().try_for_each(|line| writeln!(self.out, "{line}"))?;
        writeln!(self.out, "{fence}")
    }
}

fn table(rows: &[Vec<Text>]) -> String {
    let cell = |cell: &Text| format!("| {} ", escaped(cell.as_str()));
    let mut lines: Vec<_> =
        rows.iter().map(|row| row.iter().map(cell).collect::<String>() + "|").collect();
    lines.insert(1, "| --- ".repeat(rows[0].len()) + "|");
    lines.join("\n")
}

fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        let starts_list = out.chars().all(|c| c.is_ascii_digit()) && "-+=.)".contains(c);
        if starts_list || "\\`*_[]<>|#&~$@".contains(c) {
            out.push('\\');
        }
        out.push(c);
    }
    out
}
