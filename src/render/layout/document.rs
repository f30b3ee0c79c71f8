//! A [`Document`] turns text and derivations into blocks that fit a page, and writes them to it.

use super::block::{Block, Group, ListRow, Page};
use super::braces::braces;
use super::fit::fitter::Fitter;
use super::fit::view::DerivationView;
use super::naming::{LegendEntry, Namebook, NamingLevel};
use super::outline::{OutlineLine, outline};
use super::ruler::Ruler;
use super::style::{Blank, Stacking, Style};
use super::wrap::{wrap, wrap_flush};
use crate::model::{Derivation, ProofStatus, Term};
use crate::syntax::{Text, width};
use std::borrow::Borrow;
use std::io;
use std::rc::Rc;

pub struct Document<'a> {
    pub page: &'a mut dyn Page,
    pub style: Style,
    /// The width at which rows wrap. It is `None` for a pipe, where they never do.
    pub row_width: Option<usize>,
    pub tree_form: TreeForm,
    /// A second width to fit each derivation to.
    pub phone_width: Option<usize>,
    /// The names that the steps of a run share, while those steps are being written.
    pub book: Option<Rc<Namebook>>,
}

/// A derivation with more nodes is not worth a second layout for phones.
const LARGEST_FOR_PHONE: usize = 2_000;

/// How derivations are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TreeForm {
    /// With the premises above a bar, and the conclusion below it.
    Drawn,
    /// An indented list.
    Outline,
    /// `JUDGEMENT by RULE { PREMISE; PREMISE }`
    Braces,
}

impl<'a> Document<'a> {
    pub fn new(page: &'a mut dyn Page, style: Style) -> Document<'a> {
        Document {
            page,
            style,
            row_width: Some(style.width),
            tree_form: TreeForm::Drawn,
            phone_width: None,
            book: None,
        }
    }

    /// Puts the blocks that `fill` writes into `group`.
    pub fn group(
        &mut self,
        group: Group,
        fill: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.page.begin(group)?;
        fill(self)?;
        self.page.end(group)
    }

    /// Whether the document is typeset, and so may be printed and written on.
    pub fn is_paper(&self) -> bool {
        self.style.ruler != Ruler::Cells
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

    /// Writes `sentence` as a paragraph.
    pub fn say(&mut self, sentence: &str) -> io::Result<()> {
        self.write(Block::Paragraph(&Text::prose(sentence)))
    }

    /// Writes a remark on a tree. As text it is a comment, so that the tree is still an answer.
    pub fn remark(&mut self, words: &Text) -> io::Result<()> {
        if self.style.ruler != Ruler::Cells {
            return self.write(Block::Remark(words));
        }
        let lines = wrap_flush(words, self.style.width.saturating_sub(3), Ruler::Cells);
        self.write(Block::Verbatim(
            &Vec::from_iter(lines.iter().map(|line| format!("// {line}"))).join("\n"),
        ))
    }

    /// The width of the gutter that a row needs for `lead`.
    pub fn gutter(&self, lead: &Text) -> usize {
        self.style.ruler.measure(lead) + self.style.ruler.ems(1)
    }

    /// Writes a row, and wraps `body` if it is too long. The `note` follows the body's last line if
    /// there is room, and otherwise has lines of its own.
    pub fn row(&mut self, gutter: usize, lead: &Text, body: &Text, note: &Text) -> io::Result<()> {
        let ruler = self.style.ruler;
        let gutter = gutter.max(if lead.is_empty() { 0 } else { self.gutter(lead) });
        let needed = if note.is_empty() { 0 } else { ruler.ems(3) + ruler.measure(note) };
        let room = match self.row_width.map(|width| width.saturating_sub(gutter)) {
            Some(room) if ruler.measure(body) + needed > room => room,
            _ => {
                let lines = std::slice::from_ref(body);
                return self.write(Block::Row(ListRow { gutter, lead, lines, note }));
            }
        };
        let mut lines = wrap(body, room, ruler);
        if lines.last().is_some_and(|last| ruler.measure(last) + needed <= room) {
            return self.write(Block::Row(ListRow { gutter, lead, lines: &lines, note }));
        }
        let mut notes = wrap(note, room.saturating_sub(ruler.ems(3)), ruler);
        let last = notes.pop().expect("wrapping gives a line");
        lines.extend(notes.iter().map(|part| Text::default().pad(3).append(part).clone()));
        lines.push(Text::default());
        self.write(Block::Row(ListRow { gutter, lead, lines: &lines, note: &last }))
    }

    /// The width to pad the bodies of `rows` to, so that their notes line up. Each row is a body
    /// and its note. Returns `None` where spaces cannot line things up, or would carry a note far
    /// from its line.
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

    /// Writes a row with `body` padded to `column`, which comes from [`Self::note_column`]. The
    /// body is not padded if the row would then be too wide.
    pub fn noted_row(
        &mut self,
        gutter: usize,
        lead: &Text,
        mut body: Text,
        column: Option<usize>,
        note: &Text,
    ) -> io::Result<()> {
        if let Some(column) = column
            && self.fits_row(gutter + column + 3 + note.width())
        {
            body.pad(column.saturating_sub(body.width()));
        }
        self.row(gutter, lead, &body, note)
    }

    /// Writes a row for each name and its value. The names are flush left where spaces can line
    /// them up.
    pub fn fields(&mut self, fields: &[(&str, Text)]) -> io::Result<()> {
        let widest = fields.iter().map(|(name, _)| width(name)).max().unwrap_or(0);
        let gutter =
            fields.iter().map(|(name, _)| self.gutter(&Text::prose(name))).max().unwrap_or(0);
        fields.iter().try_for_each(|(name, value)| {
            let padding = if self.style.ruler == Ruler::Cells { widest - width(name) } else { 0 };
            self.row(gutter, Text::prose(name).pad(padding), value, &Text::default())
        })
    }

    /// Writes a derivation in the document's [`TreeForm`], with the definitions of the names that
    /// it uses.
    pub fn derivation(&mut self, root: &Rc<Derivation>) -> io::Result<()> {
        match self.tree_form {
            TreeForm::Drawn => {}
            TreeForm::Outline => return self.outline(root),
            TreeForm::Braces => {
                let style = self.style;
                let mut names = braces(root, style, |indent, line| self.indented(indent, line))?;
                return self.legend(names.legend(style.printer));
            }
        }
        let book = self.book.clone();
        let view = DerivationView { book: book.as_deref(), ..self.view_of(root) };
        let width = match self.phone_width {
            Some(width) if root.size() <= LARGEST_FOR_PHONE => width,
            _ => return self.parts(root, self.style, view),
        };
        let mut parts = Fitter::new(root, self.style, DerivationView { book: None, ..view });
        if parts.all(|part| part.tree.width <= width) {
            return self.parts(root, self.style, view);
        }
        // The two layouts agree on their names.
        let shared = Namebook::shared();
        let view = DerivationView { book: view.book.or(Some(&shared)), ..view };
        self.group(Group::ForDesk, |document| document.parts(root, document.style, view))?;
        let narrow = Style { width, stacking: Stacking::Boxed, ..self.style };
        self.group(Group::ForPhone, |document| document.parts(root, narrow, view))
    }

    /// The view that shows all of `root`. It names the stores of an unfinished or failed
    /// derivation, and of a worksheet, even where they would fit.
    pub fn view_of(&self, root: &Derivation) -> DerivationView<'static> {
        // `n = σ(y)` says what fails, and `n = {}(y)` does not.
        // On a worksheet, a store written out in one premise would be the answer to the one before.
        let is_plain = matches!(root.standing, ProofStatus::Proved | ProofStatus::Reached(0))
            && self.style.blank != Blank::Results;
        DerivationView {
            least_naming: if is_plain { NamingLevel::Nothing } else { NamingLevel::Stores },
            ..DerivationView::WHOLE
        }
    }

    /// Writes the parts that `root` is cut into. Each is followed by the definitions of the names
    /// that it is the first to use.
    pub fn parts(
        &mut self,
        root: &Rc<Derivation>,
        style: Style,
        view: DerivationView,
    ) -> io::Result<()> {
        let mut fitter = Fitter::new(root, style, view);
        while let Some(part) = fitter.next() {
            self.write(Block::Trees(part.name.as_ref(), &[part.tree]))?;
            self.legend(self.definitions(&mut fitter, root))?;
        }
        Ok(())
    }

    /// The definitions of the names that `fitter` has brought into use since its last legend. A
    /// worksheet gives the first store, and leaves the others to be found.
    pub fn definitions(&self, fitter: &mut Fitter, root: &Derivation) -> Vec<LegendEntry> {
        let given = if self.style.blank == Blank::Results {
            root.conclusion.from.state.only()
        } else {
            None
        };
        let is_hidden = |store: &Term| given.is_some_and(|given| given != store);
        fitter.abbreviations().legend_hiding(self.style.printer, is_hidden)
    }

    fn outline(&mut self, root: &Rc<Derivation>) -> io::Result<()> {
        let ruler = self.style.ruler;
        let mut defined = 0;
        let book = self.book.clone();
        outline(
            root,
            self.style,
            DerivationView { book: book.as_deref(), ..DerivationView::WHOLE },
            |entry| match entry {
                OutlineLine::Part(heading) => {
                    self.write(Block::Gap)?;
                    self.indented(0, &heading)
                }
                OutlineLine::Node { depth, line, .. } | OutlineLine::Condition { depth, line } => {
                    self.indented(ruler.ems(2 * depth), &line)
                }
                OutlineLine::Definition(definition) => {
                    defined += 1;
                    self.definition(0, defined - 1, &definition)
                }
            },
        )
        .map(drop)
    }

    /// Writes a row with no lead and no note.
    pub fn indented(&mut self, gutter: usize, body: &Text) -> io::Result<()> {
        self.row(gutter, &Text::default(), body, &Text::default())
    }

    /// Writes the `definitions`, one a row, after the word "where".
    pub fn legend(
        &mut self,
        definitions: impl IntoIterator<Item = impl Borrow<LegendEntry>>,
    ) -> io::Result<()> {
        self.legend_at(0, definitions)
    }

    /// Writes a legend that is indented by `margin`.
    pub fn legend_at(
        &mut self,
        margin: usize,
        definitions: impl IntoIterator<Item = impl Borrow<LegendEntry>>,
    ) -> io::Result<()> {
        for (index, definition) in definitions.into_iter().enumerate() {
            self.definition(margin, index, definition.borrow())?;
        }
        Ok(())
    }

    /// Writes the definition that has this `index` in its legend.
    fn definition(
        &mut self,
        margin: usize,
        index: usize,
        definition: &LegendEntry,
    ) -> io::Result<()> {
        let word = Text::prose("where");
        let nothing = Text::default();
        let lead = if index == 0 { &word } else { &nothing };
        self.row(margin + self.gutter(&word), lead, &definition.line(), &nothing)
    }
}
