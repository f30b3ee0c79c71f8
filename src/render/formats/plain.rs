//! Text, for a terminal or a file.

use crate::render::layout::cells::Drawing;
use crate::render::layout::document::{Block, Page};
use crate::syntax::{Charset, Mark, Role, Text};
use std::io::{self, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Off,
    On,
}

/// A page that keeps its lines, for the formats that are made of cells.
pub struct Lines {
    pub drawing: Drawing,
    width: usize,
    charset: Charset,
    previous: Option<Kind>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Heading,
    Text,
    Rows,
    Figure,
    Gap,
}

impl Lines {
    pub fn new(width: usize, charset: Charset) -> Lines {
        Lines { drawing: Drawing::default(), width, charset, previous: None }
    }
}

impl Page for Lines {
    fn write(&mut self, block: Block) -> io::Result<()> {
        let kind = match block {
            Block::Heading(_) => Kind::Heading,
            Block::Paragraph(_) | Block::Verbatim(_) => Kind::Text,
            Block::Row(_) => Kind::Rows,
            Block::Gap => Kind::Gap,
            _ => Kind::Figure,
        };
        let is_joined = match self.previous.replace(kind) {
            None | Some(Kind::Heading) => true,
            Some(previous) => {
                kind == Kind::Gap || previous == kind && matches!(kind, Kind::Text | Kind::Rows)
            }
        };
        if !is_joined {
            self.drawing.lines.push(Text::default());
        }
        self.drawing.block(&block, self.width, self.charset);
        Ok(())
    }
}

pub struct Plain<'a> {
    out: &'a mut dyn Write,
    lines: Lines,
    colour: Colour,
}

impl<'a> Plain<'a> {
    pub fn new(
        out: &'a mut dyn Write,
        width: usize,
        charset: Charset,
        colour: Colour,
    ) -> Plain<'a> {
        Plain { out, lines: Lines::new(width, charset), colour }
    }
}

impl Page for Plain<'_> {
    fn write(&mut self, block: Block) -> io::Result<()> {
        let is_heading = matches!(block, Block::Heading(_));
        self.lines.write(block)?;
        self.lines.drawing.regions.clear();
        for line in self.lines.drawing.lines.drain(..) {
            match self.colour {
                Colour::Off => self.out.write_all(line.as_str().as_bytes())?,
                Colour::On if is_heading => write!(self.out, "\x1b[1m{line}\x1b[0m")?,
                Colour::On => paint(&line, self.out)?,
            }
            self.out.write_all(b"\n")?;
        }
        Ok(())
    }
}

/// The terminal's own palette, which its user has made readable on their background.
fn paint(line: &Text, out: &mut dyn Write) -> io::Result<()> {
    let mut current = "0";
    for (text, role, mark) in line.tokens() {
        let code = match (mark, role) {
            (Mark::Redex, _) => "0;4;35",
            (Mark::Result, _) => "0;1;32",
            (Mark::Failure, _) => "0;1;4;31",
            (_, Role::Keyword) => "0;1",
            (_, Role::Label) => "0;36",
            _ => "0",
        };
        if std::mem::replace(&mut current, code) != code {
            write!(out, "\x1b[{code}m")?;
        }
        out.write_all(text.as_bytes())?;
    }
    if current == "0" { Ok(()) } else { out.write_all(b"\x1b[0m") }
}
