//! This module reads and writes the value of the `given` metavariable, such as a class table.
//!
//! A program sets it by starting with it. A trace or a tree has no place for it, so there it stands
//! in a comment at the top, from which a saved tree gets it back:
//!
//! ```text
//! // given CT:
//! //   class A extends Object { A() { super(); } }
//! ```

use std::sync::Arc;

use super::Rules;
use crate::model::{Diagnostic, Purpose, Source, TemplateSymbol, Term};
use crate::syntax::declared::{Nonterminal, Passage, TextKind};
use crate::syntax::{Piece, Printer, Text};

const MARGIN: &str = "//   ";

impl Rules {
    /// Returns these rules with the value that `source` sets for the `given` metavariable, if any.
    pub fn given_by(self, source: &Arc<Source>) -> Result<Rules, Diagnostic> {
        let mixfix = &self.syntax.mixfix;
        let Some((_, sort)) = mixfix.syntax.given else { return Ok(self) };
        let in_program = self.readings(source, "").ok().and_then(|readings| readings.given);
        let value = match (in_program, self.text_of_comment(source)) {
            (None, Some(text)) => {
                let passage = Passage { source, piece: Piece::whole(&text) };
                mixfix.read(passage, TextKind::Program, &[Nonterminal::Term(sort)])?.pop().flatten()
            }
            (value, _) => value,
        };
        Ok(Rules { given_value: value.or(self.given_value), ..self })
    }

    fn heading_of_comment(&self) -> Option<String> {
        self.syntax.mixfix.syntax.given.map(|(name, _)| format!("// given {name}:"))
    }

    /// Returns the text of `source` with spaces for everything but the value in its comment.
    fn text_of_comment(&self, source: &Source) -> Option<String> {
        let heading = self.heading_of_comment()?;
        let mut lines = Piece::lines(&source.text).skip_while(|line| line.text.trim() != heading);
        lines.next()?;
        let mut text = String::new();
        for line in lines.take_while(|line| line.text.starts_with(MARGIN)) {
            text += &" ".repeat(line.start + MARGIN.len() - text.len());
            text += &line.text[MARGIN.len()..];
        }
        Some(text)
    }

    /// Returns the items of the given value if it is a list, and otherwise that value alone.
    pub fn given_items(&self) -> Vec<&Term> {
        match &self.given_value {
            Some(value) if value.as_cell().is_some() && is_juxtaposed(value) => value.items(),
            Some(value) if value.purpose() != Purpose::EmptyList => vec![value],
            _ => Vec::new(),
        }
    }

    /// Returns the comment that shows the given value, unless that is empty. `wrap` breaks an item
    /// into lines that leave room for a margin of the given width.
    pub fn given_comment(
        &self,
        printer: Printer,
        wrap: impl Fn(&Text, usize) -> Vec<Text>,
    ) -> Option<String> {
        let printer = Printer { budget: usize::MAX, ..printer };
        let items = self.given_items().into_iter();
        let lines = items.flat_map(|item| wrap(&printer.term(item), MARGIN.len()));
        let lines: String = lines.map(|line| format!("\n{MARGIN}{line}")).collect();
        Some(self.heading_of_comment()? + &lines).filter(|_| !lines.is_empty())
    }
}

/// Tells whether nothing but a space stands between the items of `list`.
fn is_juxtaposed(list: &Term) -> bool {
    let is_token = |symbol: &TemplateSymbol| {
        !matches!(symbol, TemplateSymbol::Place(_) | TemplateSymbol::Space)
    };
    list.op().is_some_and(|op| !op.operator().template.iter().any(is_token))
}
