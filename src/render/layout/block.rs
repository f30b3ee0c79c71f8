//! A document is a sequence of blocks, and each output format is a [`Page`] that can show them.

use super::diagram::Diagram;
use super::tree::FittedTree;
use crate::syntax::Text;
use std::io;
use std::rc::Rc;

/// The height of a line to write on by hand, in points.
pub const HANDWRITING: usize = 20;

#[derive(Clone, Copy)]
pub enum Block<'a> {
    Heading(&'a Text),
    Paragraph(&'a Text),
    /// A paragraph with formulas in it, which may stand in a narrow column.
    Sentences(&'a Text),
    /// Text that is shown exactly as it was typed, or as it is to be typed.
    Verbatim(&'a str),
    /// The form of a judgement, which is set in a box, and a sentence about it.
    Form(&'a Text, &'a Text),
    Row(ListRow<'a>),
    /// An optional name, such as `D₁`, and the trees that stand side by side under it.
    Trees(Option<&'a Text>, &'a [Rc<FittedTree>]),
    /// A remark on the trees above it.
    Caption(&'a Text),
    /// A sentence about the trees above it, which is no part of an answer.
    Remark(&'a Text),
    /// The rows of a table, of which the first is the head.
    Table(&'a [Vec<Text>]),
    Diagram(&'a Diagram),
    Gap,
    /// The sign that ends a proof.
    End,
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
    /// A derivation is fitted twice, and a web page shows whichever layout suits its screen. This
    /// is the wide layout.
    ForDesk,
    /// The narrow layout of the same derivation.
    ForPhone,
    /// One case of a proof, which holds a `CaseRule` and then, beside it, its `CaseWords`.
    Case,
    CaseRule,
    CaseWords,
    /// The cases inside a case, which are indented.
    Subcases,
}

impl Group {
    /// How many hundredths of the line the rule of a case may take.
    pub const RULE_SHARE: usize = 36;
    /// How many the words beside it take.
    pub const WORDS_SHARE: usize = 61;
}

/// One entry of a list, already broken into lines that fit.
#[derive(Clone, Copy)]
pub struct ListRow<'a> {
    /// The body starts this far in, and the lead ends a space before it.
    pub gutter: usize,
    /// What stands in the gutter, such as a step's number and its arrow.
    pub lead: &'a Text,
    /// The lines of the body.
    pub lines: &'a [Text],
    /// What follows the last line, such as the rules of a step.
    pub note: &'a Text,
}

/// How the content of a slide fills it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SlideFill {
    /// The content fits in the usual type.
    Fitting,
    /// The next slide has the same content at its top, and more below.
    Growing,
    /// The content needs smaller type.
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

    /// Starts a new slide.
    fn slide(&mut self, _title: &Text, _load: SlideFill) -> io::Result<()> {
        Ok(())
    }

    /// On paper, starts a new sheet.
    fn turn(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}
