//! The output formats, and the choices that go with them.

use super::{Blank, Colour, Document, Page, Plain, Style};
use crate::model::Diagnostic;
use crate::syntax::{Charset, Printer};
use std::io::{self, Write};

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
}

impl Target {
    pub fn new(format: Format, charset: Charset) -> Target {
        Target { format, charset, colour: Colour::Off, width: None, blank: Blank::Nothing }
    }

    /// Opens a document in this format, and lets `fill` write its blocks.
    pub fn document(
        &self,
        out: &mut dyn Write,
        printer: Printer<'static>,
        title: &str,
        fill: impl FnOnce(&mut Document) -> io::Result<()>,
    ) -> io::Result<()> {
        let style = Style { blank: self.blank, ..Style::cells(printer, self.width.unwrap_or(100)) };
        let row_width = self.width.unwrap_or(usize::MAX);
        let mut page = Plain::new(out, row_width, self.charset, self.colour);
        page.write(super::Block::Title(title))?;
        fill(&mut Document {
            page: &mut page,
            style,
            row_width,
            is_outline: self.format == Format::Outline,
        })?;
        page.finish()
    }
}
