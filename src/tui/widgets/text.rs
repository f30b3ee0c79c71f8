//! Text as lines of terminal cells.

use crate::model::Schema;
use crate::render::{Definition, Document, Drawing, Lines, Ruler, Style, sheet, wrap};
use crate::syntax::{Printer, Text};
use std::io;

/// Narrower than this, a drawing is panned rather than squeezed.
pub const NARROWEST: usize = 30;

pub fn wrapped(text: &Text, width: usize) -> Vec<Text> {
    wrap(text, width, Ruler::Cells)
}

pub fn definition_lines<'a>(
    definitions: impl IntoIterator<Item = &'a Definition>,
    width: usize,
) -> Vec<Text> {
    definitions.into_iter().flat_map(|own| wrapped(&own.line(), width)).collect()
}

/// A rule without its name, which the title over it has.
pub fn general_rule(schema: &Schema, printer: Printer<'static>, width: usize) -> Vec<Text> {
    let tree = sheet::rule(schema, Text::default(), Style::cells(printer, width.max(12) + 1));
    let mut drawing = Drawing::default();
    drawing.trees(None, &[tree], printer.charset);
    drawing.lines.iter().map(Text::trimmed).collect()
}

/// What `write` puts in a document of this width, and what it returns.
pub fn document<T>(
    printer: Printer<'static>,
    width: u16,
    write: impl FnOnce(&mut Document) -> io::Result<T>,
) -> (Drawing, T) {
    let style = Style::cells(printer, usize::from(width).max(NARROWEST));
    let mut lines = Lines::new(style.width, printer.charset);
    let result = write(&mut Document::new(&mut lines, style));
    (lines.drawing, result.expect("lines in memory cannot fail to be written"))
}
