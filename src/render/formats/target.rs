//! A format with the choices that go with it, and opening a document in it.

use super::format::{Format, Subject};
use super::front::{Extent, Front};
use super::html;
use super::latex::{Latex, LatexStyle};
use super::markdown::Markdown;
use super::plain::{Colour, Plain};
use super::svg::Svg;
use super::typst::Typst;
use crate::render::layout::block::Page;
use crate::render::layout::document::{Document, TreeForm};
use crate::render::layout::ruler::Ruler;
use crate::render::layout::style::{Blank, Style};
use crate::syntax::{Charset, Printer};
use std::io::{self, Write};

#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub format: Format,
    pub charset: Charset,
    pub colour: Colour,
    /// In characters. With none, trees get a default and lines of text do not wrap.
    pub width: Option<usize>,
    pub blank: Blank,
    pub subject: Subject,
    pub latex_style: LatexStyle,
    pub extent: Extent,
}

impl Target {
    pub fn new(format: Format, subject: Subject, charset: Charset) -> Target {
        let (colour, blank, latex_style, extent) =
            (Colour::Off, Blank::Nothing, LatexStyle::Bussproofs, Extent::Whole);
        Target { format, charset, colour, width: None, blank, subject, latex_style, extent }
    }

    /// A typesetter has its own way to write every symbol.
    pub fn charset(&self) -> Charset {
        if matches!(self.format, Format::Latex | Format::Typst) {
            Charset::Unicode
        } else {
            self.charset
        }
    }

    fn style(&self, printer: Printer<'static>) -> Style {
        // The text of an A4 page with margins of 2 cm, and that of LaTeX's plain article.
        let paper = if self.extent == Extent::Whole { 4_750 } else { 3_400 };
        let (ruler, usual) = match self.format {
            Format::Html => (Ruler::Boxes, html::WIDTH),
            Format::Latex if self.latex_style == LatexStyle::Mathpartir => (Ruler::Boxes, paper),
            Format::Latex | Format::Typst => (Ruler::Points, paper),
            Format::Markdown => (Ruler::Cells, 88),
            _ => (Ruler::Cells, 100),
        };
        let width = self.width.map_or(usual, |width| ruler.ems(width));
        match ruler {
            Ruler::Cells => Style { blank: self.blank, ..Style::cells(printer, width) },
            // TeX's largest box is 16,384 pt.
            _ => Style { printer, ruler, width: width.min(150_000), height: 44, blank: self.blank },
        }
    }

    /// Opens a document in this format, and lets `fill` write its blocks.
    pub fn document(
        &self,
        out: &mut dyn Write,
        front: &Front,
        fill: impl FnOnce(&mut Document) -> io::Result<()>,
    ) -> io::Result<()> {
        let style = self.style(front.printer);
        let is_text = matches!(self.format, Format::Text | Format::Outline | Format::Braces);
        let row_width = if is_text { self.width } else { Some(style.width) };
        let mut page: Box<dyn Page> = match self.format {
            Format::Markdown => Box::new(Markdown::open(out, &front.title, style)?),
            Format::Latex => Box::new(Latex::open(
                out,
                &front.title,
                self.subject,
                self.latex_style,
                self.extent,
                style,
            )?),
            Format::Typst => Box::new(Typst::open(out, &front.title, self.extent, style)?),
            Format::Svg => Box::new(Svg::open(out, &front.title, style)),
            Format::Html => Box::new(html::Html::open(out, front, self.blank)?),
            Format::Text | Format::Outline | Format::Braces => {
                Box::new(Plain::new(out, row_width, self.charset, self.colour))
            }
            Format::Dot | Format::Json => return Err(io::Error::other("this format has no pages")),
        };
        let tree_form = match self.format {
            Format::Outline => TreeForm::Outline,
            Format::Braces => TreeForm::Braces,
            _ => TreeForm::Drawn,
        };
        fill(&mut Document { page: &mut *page, style, row_width, tree_form })?;
        page.finish()
    }
}
