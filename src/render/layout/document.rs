//! What every output format is asked to show.

use super::diagram::Diagram;
use super::fit::{Fitter, View};
use super::naming::{Definition, Naming};
use super::outline::{Entry, outline};
use super::ruler::Ruler;
use super::tree::Tree;
use super::wrap::wrap;
use crate::model::{Derivation, Standing};
use crate::syntax::{Printer, Role, Text, width};
use std::borrow::Borrow;
use std::io;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Style {
    pub printer: Printer<'static>,
    pub ruler: Ruler,
    /// In the ruler's units.
    pub width: usize,
    /// The most lines in one part of a tree.
    pub height: usize,
    pub blank: Blank,
}

impl Style {
    pub fn cells(printer: Printer<'static>, width: usize) -> Style {
        Style { printer, ruler: Ruler::Cells, width, height: 60, blank: Blank::Nothing }
    }
}

/// What a worksheet leaves for the student.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Blank {
    #[value(skip)]
    Nothing,
    Rules,
    Results,
}

impl Blank {
    pub fn gap(characters: usize) -> Text {
        Text::of(&"_".repeat(characters), Role::Blank)
    }

    /// A goal with a gap for its `??`.
    pub fn fill(goal: &Text) -> Text {
        let mut line = Text::default();
        for token in goal.tokens() {
            match token {
                ("??", Role::Symbol, _) => _ = line.append(&Blank::gap(12)),
                token => line.push(token),
            }
        }
        line
    }
}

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

pub struct Document<'a> {
    pub page: &'a mut dyn Page,
    pub style: Style,
    /// The width at which rows wrap, which a pipe leaves unbounded.
    pub row_width: usize,
    /// Whether derivations are lists rather than trees.
    pub is_outline: bool,
}

impl<'a> Document<'a> {
    pub fn new(page: &'a mut dyn Page, style: Style) -> Document<'a> {
        Document { page, style, row_width: style.width, is_outline: false }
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
        let room = self.row_width.saturating_sub(gutter);
        let needed = if note.is_empty() { 0 } else { ruler.ems(3) + ruler.measure(note) };
        if ruler.measure(body) + needed <= room {
            return self.write(Block::Row(Row {
                gutter,
                lead,
                lines: std::slice::from_ref(body),
                note,
            }));
        }
        let mut lines = wrap(body, room, ruler);
        if lines.last().map_or(0, |last| ruler.measure(last)) + needed <= room {
            return self.write(Block::Row(Row { gutter, lead, lines: &lines, note }));
        }
        let mut notes = wrap(note, room.saturating_sub(ruler.ems(3)), ruler);
        let last = notes.pop().unwrap_or_default();
        lines.extend(notes.iter().map(|part| Text::default().pad(3).append(part).clone()));
        lines.push(Text::default());
        self.write(Block::Row(Row { gutter, lead, lines: &lines, note: &last }))
    }

    /// The width to pad these bodies to, so that their notes line up. It is 0 where spaces cannot
    /// line things up, or would carry a note far from its line.
    pub fn note_column<'t>(
        &self,
        gutter: usize,
        rows: impl Iterator<Item = (&'t Text, &'t Text)>,
    ) -> usize {
        let (body, note) = rows.fold((0, 0), |(widest, longest), (body, note)| {
            (body.width().max(widest), note.width().max(longest))
        });
        let fits = gutter + body + 3 + note <= self.row_width.min(100);
        if self.style.ruler == Ruler::Cells && fits { body } else { 0 }
    }

    pub fn noted_row(
        &mut self,
        gutter: usize,
        lead: &Text,
        mut body: Text,
        column: usize,
        note: &Text,
    ) -> io::Result<()> {
        if gutter + column + 3 + note.width() <= self.row_width {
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
        if self.is_outline {
            return self.outline(root);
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
        let given = root.conclusion.from().and_then(|from| from.store.as_ref());
        let given = given
            .filter(|_| self.style.blank == Blank::Results)
            .map(|store| self.style.printer.term(store));
        self.legend(fitter.legend().map(|Definition { name, body }| {
            let is_found = given
                .as_ref()
                .is_some_and(|given| body.as_str().starts_with('{') && body != *given);
            Definition { name, body: if is_found { Blank::gap(30) } else { body } }
        }))
    }

    fn outline(&mut self, root: &Rc<Derivation>) -> io::Result<()> {
        let (nothing, mut is_first) = (Text::default(), true);
        outline(root, self.style, View::WHOLE, |entry| match entry {
            Entry::Part(mut name) => {
                self.write(Block::Gap)?;
                self.row(0, &nothing, name.put(":", Role::Symbol), &nothing)
            }
            Entry::Node { depth, line, .. } => {
                self.row(self.style.ruler.ems(2 * depth), &nothing, &line, &nothing)
            }
            Entry::Condition { depth, line } => self.row(
                self.style.ruler.ems(2 * depth),
                &nothing,
                Text::prose("since ").append(&line),
                &nothing,
            ),
            Entry::Definition(definition) => {
                self.definition(&definition, std::mem::take(&mut is_first))
            }
        })
    }

    pub fn legend(
        &mut self,
        definitions: impl Iterator<Item = impl Borrow<Definition>>,
    ) -> io::Result<()> {
        definitions
            .enumerate()
            .try_for_each(|(place, definition)| self.definition(definition.borrow(), place == 0))
    }

    fn definition(&mut self, definition: &Definition, is_first: bool) -> io::Result<()> {
        let word = Text::prose("where");
        let mut line = Text::roomy();
        line.append(&definition.name).space().append(&definition.body);
        self.row(
            self.gutter(&word),
            &if is_first { word } else { Text::default() },
            &line,
            &Text::default(),
        )
    }
}
