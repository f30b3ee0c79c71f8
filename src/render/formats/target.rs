//! The output formats, and the choices that go with them.

use super::html;
use super::latex::{Latex, LatexStyle};
use super::markdown::Markdown;
use super::plain::{Colour, Plain};
use super::svg::Svg;
use super::typst::Typst;
use crate::model::{Diagnostic, Schema};
use crate::render::layout::document::{Blank, Document, Page, Style};
use crate::render::layout::ruler::Ruler;
use crate::render::report::Subject;
use crate::syntax::{Charset, Printer};
use std::io::{self, Write};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Outline,
    Markdown,
    Latex,
    Typst,
    Svg,
    Html,
    Dot,
    Json,
}

impl Format {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn of_extension(extension: &str) -> Result<Format, Diagnostic> {
        Ok(match extension.to_lowercase().as_str() {
            "md" | "markdown" => Format::Markdown,
            "tex" => Format::Latex,
            "typ" => Format::Typst,
            "svg" => Format::Svg,
            "html" | "htm" => Format::Html,
            "dot" | "gv" => Format::Dot,
            "json" => Format::Json,
            "pdf" | "png" | "jpg" | "docx" => {
                let error = Diagnostic::new(format!("premise does not write .{extension} files"));
                return Err(error.hint("write a .tex, .typ or .svg file, and convert that"));
            }
            _ => Format::Text,
        })
    }
}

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

/// How much of a LaTeX or Typst document is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// The part to paste into another.
    Fragment,
}

/// What a document needs before its first block.
pub struct Front {
    pub title: String,
    pub printer: Printer<'static>,
    /// The rules that a web page shows under the pointer.
    pub rules: Vec<Rc<Schema>>,
}

impl Front {
    pub fn titled(title: &str, printer: Printer<'static>) -> Front {
        Front { title: title.into(), printer, rules: Vec::new() }
    }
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
        let (ruler, usual) = match (self.format, self.latex_style, self.extent) {
            (Format::Html, ..) => (Ruler::Boxes, html::WIDTH),
            (Format::Latex | Format::Typst, style, extent) => (
                if self.format == Format::Latex && style == LatexStyle::Mathpartir {
                    Ruler::Boxes
                } else {
                    Ruler::Points
                },
                // The text of an A4 page with margins of 2 cm, and that of LaTeX's plain article.
                if extent == Extent::Whole { 4_750 } else { 3_400 },
            ),
            (Format::Markdown, ..) => (Ruler::Cells, 88),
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
        let is_text = matches!(self.format, Format::Text | Format::Outline);
        let row_width = if is_text { self.width.unwrap_or(usize::MAX) } else { style.width };
        let mut page: Box<dyn Page> = match self.format {
            Format::Markdown => Box::new(Markdown::open(out, &front.title, style)?),
            Format::Latex => Box::new(Latex::open(out, &front.title, self, style)?),
            Format::Typst => Box::new(Typst::open(out, &front.title, self.extent, style)?),
            Format::Svg => Box::new(Svg::open(out, &front.title, style)),
            Format::Html => Box::new(html::Html::open(out, front, self.blank)?),
            _ => Box::new(Plain::new(out, row_width, self.charset, self.colour)),
        };
        fill(&mut Document {
            page: &mut *page,
            style,
            row_width,
            is_outline: self.format == Format::Outline,
        })?;
        page.finish()
    }
}
