//! Making blocks that fit a page, out of text and derivations.

use super::block::{Block, Page, Row};
use super::braces::braces;
use super::fit::fitter::Fitter;
use super::fit::view::View;
use super::legend::Definition;
use super::naming::Naming;
use super::outline::{Entry, outline};
use super::ruler::Ruler;
use super::style::{Blank, Style};
use super::wrap::wrap;
use crate::model::{Derivation, Standing, Term};
use crate::syntax::{Role, Text, width};
use std::borrow::Borrow;
use std::io;
use std::rc::Rc;

pub struct Document<'a> {
    pub page: &'a mut dyn Page,
    pub style: Style,
    /// The width at which rows wrap. A pipe has none.
    pub row_width: Option<usize>,
    pub tree_form: TreeForm,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TreeForm {
    Drawn,
    /// An indented list.
    Outline,
    /// `JUDGEMENT by RULE { PREMISE; PREMISE }`
    Braces,
}

impl<'a> Document<'a> {
    pub fn new(page: &'a mut dyn Page, style: Style) -> Document<'a> {
        Document { page, style, row_width: Some(style.width), tree_form: TreeForm::Drawn }
    }

    fn fits_row(&self, width: usize) -> bool {
        self.row_width.is_none_or(|most| width <= most)
    }

    pub fn write(&mut self, block: Block) -> io::Result<()> {
        self.page.write(block)
    }

    pub fn heading(&mut self, words: &str) -> io::Result<()> {
        self.write(Block::Heading(&Text::prose(words)))
    }

    pub fn say(&mut self, sentence: &str) -> io::Result<()> {
        self.write(Block::Paragraph(&Text::prose(sentence)))
    }

    /// The gutter that this lead needs.
    pub fn gutter(&self, lead: &Text) -> usize {
        self.style.ruler.measure(lead) + self.style.ruler.ems(1)
    }

    pub fn row(&mut self, gutter: usize, lead: &Text, body: &Text, note: &Text) -> io::Result<()> {
        let ruler = self.style.ruler;
        let gutter = gutter.max(if lead.is_empty() { 0 } else { self.gutter(lead) });
        let needed = if note.is_empty() { 0 } else { ruler.ems(3) + ruler.measure(note) };
        let room = self.row_width.map(|width| width.saturating_sub(gutter));
        let Some(room) = room.filter(|&room| ruler.measure(body) + needed > room) else {
            let lines = std::slice::from_ref(body);
            return self.write(Block::Row(Row { gutter, lead, lines, note }));
        };
        let mut lines = wrap(body, room, ruler);
        if lines.last().is_some_and(|last| ruler.measure(last) + needed <= room) {
            return self.write(Block::Row(Row { gutter, lead, lines: &lines, note }));
        }
        let mut notes = wrap(note, room.saturating_sub(ruler.ems(3)), ruler);
        let last = notes.pop().expect("wrapping gives a line");
        lines.extend(notes.iter().map(|part| Text::default().pad(3).append(part).clone()));
        lines.push(Text::default());
        self.write(Block::Row(Row { gutter, lead, lines: &lines, note: &last }))
    }

    /// The width to pad these bodies to, so that their notes line up. `None` where spaces cannot
    /// line things up, or would carry a note far from its line.
    pub fn note_column<'t>(
        &self,
        gutter: usize,
        rows: impl Iterator<Item = (&'t Text, &'t Text)>,
    ) -> Option<usize> {
        let (body, note) = rows.fold((0, 0), |(widest, longest), (body, note)| {
            (body.width().max(widest), note.width().max(longest))
        });
        let width = gutter + body + 3 + note;
        (self.style.ruler == Ruler::Cells && width <= 100 && self.fits_row(width)).then_some(body)
    }

    pub fn noted_row(
        &mut self,
        gutter: usize,
        lead: &Text,
        mut body: Text,
        column: Option<usize>,
        note: &Text,
    ) -> io::Result<()> {
        if let Some(column) =
            column.filter(|column| self.fits_row(gutter + column + 3 + note.width()))
        {
            body.pad(column.saturating_sub(body.width()));
        }
        self.row(gutter, lead, &body, note)
    }

    /// Rows of a name and its value. The names are flush left where spaces can line them up.
    pub fn fields(&mut self, fields: &[(&str, Text)]) -> io::Result<()> {
        let widest = fields.iter().map(|(name, _)| width(name)).max().unwrap_or(0);
        let gutter =
            fields.iter().map(|(name, _)| self.gutter(&Text::prose(name))).max().unwrap_or(0);
        fields.iter().try_for_each(|(name, value)| {
            let padding = if self.style.ruler == Ruler::Cells { widest - width(name) } else { 0 };
            self.row(gutter, Text::prose(name).pad(padding), value, &Text::default())
        })
    }

    pub fn derivation(&mut self, root: &Rc<Derivation>) -> io::Result<()> {
        match self.tree_form {
            TreeForm::Drawn => {}
            TreeForm::Outline => return self.outline(root),
            TreeForm::Braces => {
                let style = self.style;
                let names = braces(root, style, |indent, line| self.indented(indent, line))?;
                return self.legend(names.legend(style.printer));
            }
        }
        // `n = σ(y)` says what fails, and `n = {}(y)` does not.
        // On a worksheet, a store written out in one premise would be the answer to the one before.
        let is_plain = root.standing == Standing::Proved && self.style.blank != Blank::Results;
        let least_naming = if is_plain { Naming::Nothing } else { Naming::Stores };
        self.named_derivation(root, least_naming)
    }

    /// A tree with at least this much named, even where it would fit without.
    pub fn named_derivation(
        &mut self,
        root: &Rc<Derivation>,
        least_naming: Naming,
    ) -> io::Result<()> {
        let mut fitter = Fitter::new(root, self.style, View { least_naming, ..View::WHOLE });
        for part in &mut fitter {
            self.write(Block::Trees(part.name.as_ref(), &[part.tree]))?;
        }
        // A worksheet gives the first store, and leaves the others to be found.
        let given = root.conclusion.from.state.only();
        let given = given.filter(|_| self.style.blank == Blank::Results);
        let is_hidden = |store: &Term| given.is_some_and(|given| given != store);
        self.legend(fitter.into_abbreviations().legend_hiding(self.style.printer, is_hidden))
    }

    fn outline(&mut self, root: &Rc<Derivation>) -> io::Result<()> {
        let (ruler, mut defined) = (self.style.ruler, 0);
        outline(root, self.style, View::WHOLE, |entry| match entry {
            Entry::Part(mut name) => {
                self.write(Block::Gap)?;
                self.indented(0, name.put(":", Role::Symbol))
            }
            Entry::Node { depth, line, .. } => self.indented(ruler.ems(2 * depth), &line),
            Entry::Condition { depth, line } => {
                self.indented(ruler.ems(2 * depth), Text::prose("since ").append(&line))
            }
            Entry::Definition(definition) => {
                defined += 1;
                self.definition(defined - 1, &definition)
            }
        })
    }

    /// A row with no lead and no note.
    pub fn indented(&mut self, gutter: usize, body: &Text) -> io::Result<()> {
        self.row(gutter, &Text::default(), body, &Text::default())
    }

    pub fn legend(
        &mut self,
        definitions: impl Iterator<Item = impl Borrow<Definition>>,
    ) -> io::Result<()> {
        definitions.enumerate().try_for_each(|(place, own)| self.definition(place, own.borrow()))
    }

    fn definition(&mut self, place: usize, definition: &Definition) -> io::Result<()> {
        let (word, nothing, mut line) = (Text::prose("where"), Text::default(), Text::roomy());
        line.append(&definition.name).space().append(&definition.body);
        self.row(self.gutter(&word), if place == 0 { &word } else { &nothing }, &line, &nothing)
    }
}
