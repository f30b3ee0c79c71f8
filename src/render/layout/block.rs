//! What every output format is asked to show.

use super::diagram::Diagram;
use super::tree::Tree;
use crate::syntax::Text;
use std::io;
use std::rc::Rc;

pub enum Block<'a> {
    Heading(&'a Text),
    Paragraph(&'a Text),
    /// A line to be copied, which is never broken.
    Verbatim(&'a str),
    Row(Row<'a>),
    /// Trees side by side, under a name.
    Trees(Option<&'a Text>, &'a [Rc<Tree>]),
    /// The first row is the head.
    Table(&'a [Vec<Text>]),
    Diagram(&'a Diagram),
    Gap,
}

/// One entry of a list, already broken into lines that fit.
pub struct Row<'a> {
    /// The body starts this far in, and the lead ends a space before it.
    pub gutter: usize,
    pub lead: &'a Text,
    pub lines: &'a [Text],
    /// At the end of the last line.
    pub note: &'a Text,
}

/// An output format, which knows how a block looks.
pub trait Page {
    fn write(&mut self, block: Block) -> io::Result<()>;

    /// On paper, what follows starts a new sheet.
    fn turn(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}
