//! What every output format is asked to show.

use super::diagram::Diagram;
use super::tree::Tree;
use crate::syntax::Text;
use std::io;
use std::rc::Rc;

/// The height of a line to write on by hand, in points.
pub const HANDWRITING: usize = 20;

#[derive(Clone, Copy)]
pub enum Block<'a> {
    Heading(&'a Text),
    Paragraph(&'a Text),
    /// Text as it was typed, or is to be.
    Verbatim(&'a str),
    /// The form of a judgement, in a box, and what there is to say of it.
    Form(&'a Text, &'a Text),
    Row(Row<'a>),
    /// Trees side by side, under a name.
    Trees(Option<&'a Text>, &'a [Rc<Tree>]),
    /// A remark on the trees above it.
    Caption(&'a Text),
    /// The first row is the head.
    Table(&'a [Vec<Text>]),
    Diagram(&'a Diagram),
    Gap,
    /// On paper, this many empty lines to write on.
    Room(usize),
}

/// Blocks that belong together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    /// The program and its result.
    Opening,
    /// An exercise and the room for its answer, which stay on one page.
    Question,
    /// One derivation is fitted twice, and a web page shows whichever suits its screen.
    ForDesk,
    ForPhone,
}

/// One entry of a list, already broken into lines that fit.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// The body starts this far in, and the lead ends a space before it.
    pub gutter: usize,
    pub lead: &'a Text,
    pub lines: &'a [Text],
    /// At the end of the last line.
    pub note: &'a Text,
}

/// What a slide holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Load {
    Fitting,
    /// The next slide has the same at its top, and more.
    Growing,
    /// It needs smaller type.
    Crowded,
}

/// An output format, which knows how a block looks.
pub trait Page {
    fn write(&mut self, block: Block) -> io::Result<()>;

    fn begin(&mut self, _group: Group) -> io::Result<()> {
        Ok(())
    }

    fn end(&mut self, _group: Group) -> io::Result<()> {
        Ok(())
    }

    /// What follows is a slide of its own.
    fn slide(&mut self, _title: &Text, _load: Load) -> io::Result<()> {
        Ok(())
    }

    /// On paper, what follows starts a new sheet.
    fn turn(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}
