//! Writes the preamble and the blocks of a LaTeX article, of beamer slides, or of a fragment.

use super::symbols::{text, typewriter};
use super::trees::{LatexStyle, TreeWriter};
use crate::render::formats::format::ReportKind;
use crate::render::formats::front::{DocumentExtent, Medium};
use crate::render::formats::scripts::with_code;
use crate::render::layout::block::{Block, Group, HANDWRITING, ListRow, Page, SlideFill};
use crate::render::layout::diagram::{Diagram, LAYER};
use crate::render::layout::ruler::Ruler;
use crate::render::layout::style::{Blank, Style};
use crate::render::layout::wrap::unbreakable_pieces;
use crate::render::layout::wrap::wrap_flush;
use crate::syntax::symbols::{OPENING_MARKS, REMARK_MARKS};
use crate::syntax::{Role, Text};
use std::io::{self, Write};

const ARTICLE: &str = r"\documentclass[a4paper,10pt]{article}
\usepackage[margin=2cm]{geometry}
";
const BEAMER: &str = r"\documentclass[aspectratio=169,10pt]{beamer}
\usefonttheme{serif}
\setbeamertemplate{navigation symbols}{}
\setbeamersize{text margin left=6mm, text margin right=6mm}
";
/// LuaLaTeX and XeLaTeX start with Unicode fonts, which T1 would take away. Unless they are told
/// to stop, they leave out a character that the font lacks.
const FONTS: &str = r"\tracinglostchars=3
\edef\fontsnow{\encodingdefault}\def\unicodefonts{TU}
\ifx\fontsnow\unicodefonts\else
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
\fi
";
/// Switches off what babel's languages do to `<`, `:`, `.` and the like, until the group ends. A
/// frame of beamer has read its text by then, so such a character may still be an active token.
const NO_SHORTHANDS: &str = r"\ifdefined\languageshorthands\languageshorthands{none}\fi
\ifdefined\decimalpoint\decimalpoint\fi\ifdefined\NoAutoSpacing\NoAutoSpacing\fi
\tracinglostchars3
";
/// In Turkish `=` is active, and mathpartir then cannot read its options. beamer loads kvsetkeys.
const PLAIN_EQUALS: &str = r"\catcode61 12 \ifdefined\kvsetkeys\let\setkeys\kvsetkeys\fi
";
const BEGIN: &str = r"\begingroup\par\raggedright";

pub struct Latex<'a> {
    out: &'a mut dyn Write,
    trees: LatexStyle,
    extent: DocumentExtent,
    medium: Medium,
    style: Style,
    /// Whether the last block was a row of a list.
    is_in_rows: bool,
    /// Whether a frame of beamer is open.
    is_in_frame: bool,
}

impl<'a> Latex<'a> {
    pub fn open(
        out: &'a mut dyn Write,
        title: &str,
        subject: ReportKind,
        trees: LatexStyle,
        (extent, medium): (DocumentExtent, Medium),
        style: Style,
    ) -> io::Result<Latex<'a>> {
        let drawing = match subject {
            ReportKind::Graph | ReportKind::Syntax => "tikz",
            _ => trees.package(),
        };
        let packages =
            format!("\\usepackage{{amsmath,amssymb,stmaryrd}}\n\\usepackage{{{drawing}}}");
        let mut page =
            Latex { out, trees, extent, medium, style, is_in_rows: false, is_in_frame: false };
        let title = Text::prose(title);
        if extent == DocumentExtent::Fragment {
            writeln!(page.out, "% The preamble needs:\n% {}", packages.replace('\n', "\n% "))?;
        } else {
            let class = if medium == Medium::Paper { ARTICLE } else { BEAMER };
            writeln!(page.out, "{class}{FONTS}{packages}\n\\raggedbottom\n\\begin{{document}}")?;
        }
        match (extent, medium) {
            (DocumentExtent::Whole, Medium::Paper) => {
                let title = paragraph(&title, Style { width: style.width * 3 / 5, ..style });
                writeln!(page.out, "\\section*{{\\raggedright {title}}}\n{BEGIN}")?
            }
            (DocumentExtent::Fragment, Medium::Paper) => {
                writeln!(page.out, "% In beamer, a long one needs [allowframebreaks].\n{BEGIN}")?;
                page.shield_from_babel()?
            }
            (DocumentExtent::Whole, Medium::Slides) => page.slide(&title, SlideFill::Crowded)?,
            (DocumentExtent::Fragment, Medium::Slides) => {
                writeln!(page.out, "% These are whole frames: paste them between your own.")?;
                writeln!(page.out, "\\begingroup")?;
                page.shield_from_babel()?
            }
        }
        Ok(page)
    }

    /// Writes the opening of a fragment, which may go into a document in any language.
    fn shield_from_babel(&mut self) -> io::Result<()> {
        let [start, end] = OPENING_MARKS;
        let equals = if self.trees == LatexStyle::Mathpartir { PLAIN_EQUALS } else { "" };
        writeln!(self.out, "{start}\n{NO_SHORTHANDS}{equals}{end}")
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.is_in_rows = false;
        if std::mem::take(&mut self.is_in_frame) {
            writeln!(self.out, "\\end{{frame}}")?;
        }
        Ok(())
    }

    /// A fragment's heading is only bold text. Sections are left to the document that it goes into,
    /// and in beamer they print nothing.
    fn heading(&mut self, words: &Text) -> io::Result<()> {
        let words = self.text(words);
        match self.extent {
            DocumentExtent::Whole => writeln!(self.out, "\n\\subsubsection*{{{words}}}"),
            DocumentExtent::Fragment => {
                writeln!(self.out, "\n\\medskip{{\\bfseries {words}}}\\par\\nopagebreak\\smallskip")
            }
        }
    }

    /// Writes `text` in a typewriter font. It does not use `verbatim`, which cannot stand in a
    /// frame and has no symbols.
    fn listing(&mut self, text: &str) -> io::Result<()> {
        let columns = (self.style.width / 54).max(20);
        writeln!(self.out, "{{\\ttfamily")?;
        for line in text.lines().flat_map(|line| split_to_width(line, columns)) {
            writeln!(self.out, "\\mbox{{{}}}\\par", typewriter(line))?;
        }
        writeln!(self.out, "}}\\medskip")
    }

    fn text(&self, line: &Text) -> String {
        text(line, self.style.printer.notation)
    }

    fn row(&mut self, row: &ListRow) -> io::Result<()> {
        for (index, line) in row.lines.iter().enumerate() {
            let lead = if index == 0 && !row.lead.is_empty() {
                self.text(row.lead) + "\\ "
            } else {
                String::new()
            };
            write!(self.out, "\\makebox[{}][r]{{{lead}}}{}", points(row.gutter), self.text(line))?;
            if index + 1 == row.lines.len() && !row.note.is_empty() {
                write!(self.out, "\\hspace*{{\\fill}}{}", self.text(row.note))?;
            }
            let keep = if index + 1 < row.lines.len() { "" } else { "\\vspace{2pt}" };
            writeln!(self.out, "\\par{keep}")?;
        }
        Ok(())
    }

    fn table(&mut self, rows: &[Vec<Text>]) -> io::Result<()> {
        let columns = "c".repeat(rows[0].len() - 1);
        writeln!(self.out, "\\begin{{center}}\\renewcommand{{\\arraystretch}}{{1.3}}")?;
        writeln!(self.out, "\\begin{{tabular}}{{@{{}}l|{columns}@{{}}}}")?;
        for (index, cells) in rows.iter().enumerate() {
            let cells: Vec<_> = cells.iter().map(|cell| self.text(cell)).collect();
            writeln!(
                self.out,
                "{} \\\\{}",
                cells.join(" & "),
                if index == 0 { " \\hline" } else { "" }
            )?;
        }
        writeln!(self.out, "\\end{{tabular}}\n\\end{{center}}")
    }

    /// Draws `diagram` in TikZ. The code has no options, no `--` and no negative number, as `=`,
    /// `>` and `-` are active in some of babel's languages.
    fn diagram(&mut self, diagram: &Diagram) -> io::Result<()> {
        let top = diagram.layers.len() as f32;
        let point = |(x, y): (usize, f32)| format!("({}, {:.1}pt)", points(x), (top - y) * LAYER);
        writeln!(self.out, "\\begin{{center}}\n\\begin{{tikzpicture}}")?;
        for axis in ['x', 'y'] {
            writeln!(self.out, "  \\pgfkeyssetvalue{{/pgf/inner {axis}sep}}{{0pt}}")?;
        }
        for (label, x, layer) in diagram.labels() {
            let place = point((x, layer as f32));
            writeln!(self.out, "  \\node at {place} {{{}}};", self.text(label))?;
        }
        for stroke in diagram.strokes() {
            let head = if stroke.has_arrow { "stealth" } else { "" };
            let [from, to] = [stroke.from, stroke.to].map(point);
            writeln!(self.out, "  \\pgfsetarrowsend{{{head}}}\\draw {from} to {to};")?;
        }
        writeln!(self.out, "\\end{{tikzpicture}}\n\\end{{center}}")
    }
}

impl Page for Latex<'_> {
    fn turn(&mut self) -> io::Result<()> {
        writeln!(self.out, "\\clearpage")
    }

    fn slide(&mut self, title: &Text, load: SlideFill) -> io::Result<()> {
        self.end_frame()?;
        self.is_in_frame = true;
        let options = match load {
            SlideFill::Fitting => "c",
            SlideFill::Growing => "t",
            SlideFill::Crowded => "t,shrink",
        };
        writeln!(self.out, "\\begin{{frame}}[{options}]{{{}}}\\raggedright", self.text(title))
    }

    fn begin(&mut self, group: Group) -> io::Result<()> {
        match group {
            Group::Opening => writeln!(self.out, "{}", OPENING_MARKS[0]),
            Group::Case => writeln!(self.out, "\\medskip\\noindent%"),
            Group::CaseRule | Group::CaseWords => {
                let share =
                    if group == Group::CaseRule { Group::RULE_SHARE } else { Group::WORDS_SHARE };
                writeln!(
                    self.out,
                    "\\begin{{minipage}}[t]{{0.{share}\\linewidth}}\\vspace{{0pt}}\\raggedright"
                )
            }
            Group::Subcases => writeln!(self.out, "\\begingroup\\advance\\leftskip by 1.2em"),
            _ => writeln!(self.out, "\\begin{{minipage}}[t]{{\\linewidth}}"),
        }
    }

    fn end(&mut self, group: Group) -> io::Result<()> {
        let rule = if self.medium == Medium::Paper { "\\smallskip\\hrule\\bigskip\n" } else { "" };
        match group {
            Group::Opening => writeln!(self.out, "{rule}{}", OPENING_MARKS[1]),
            Group::Case => writeln!(self.out, "\\par\\smallskip"),
            Group::CaseRule => {
                writeln!(self.out, "\\vspace{{-\\bigskipamount}}\\end{{minipage}}\\hfill%")
            }
            Group::CaseWords => writeln!(self.out, "\\end{{minipage}}%"),
            Group::Subcases => writeln!(self.out, "\\par\\endgroup"),
            _ => writeln!(self.out, "\\end{{minipage}}\\par"),
        }
    }

    fn write(&mut self, block: Block) -> io::Result<()> {
        let is_row = matches!(block, Block::Row(_));
        if std::mem::replace(&mut self.is_in_rows, is_row) && !is_row {
            writeln!(self.out, "\\medskip")?;
        }
        match block {
            Block::Heading(words) => self.heading(words),
            Block::Paragraph(words) => {
                writeln!(self.out, "{}\\par\\smallskip", paragraph(words, self.style))
            }
            Block::Sentences(words) => {
                let pieces = unbreakable_pieces(words, self.style.width, self.style.ruler);
                writeln!(
                    self.out,
                    "{}\\par\\smallskip",
                    Vec::from_iter(pieces.iter().map(|piece| self.text(piece))).join("\n")
                )
            }
            Block::Remark(words) => {
                let [start, end] = REMARK_MARKS;
                writeln!(
                    self.out,
                    "{start}\n{}\\par\\smallskip\n{end}",
                    paragraph(words, self.style)
                )
            }
            Block::Caption(words) => {
                let words = paragraph(words, self.style);
                writeln!(
                    self.out,
                    "\\nopagebreak\\vspace{{-8pt}}{{\\centering {words}\\par}}\\bigskip\\medskip"
                )
            }
            Block::Form(form, gloss) => {
                let form = self.text(form);
                let gloss = paragraph(gloss, self.style);
                writeln!(self.out, "\\fbox{{{form}}}\\quad {gloss}\\par\\nopagebreak\\bigskip")
            }
            Block::Verbatim(text) => self.listing(text),
            Block::Row(row) => self.row(&row),
            Block::Trees(name, trees) => {
                let notation = self.style.printer.notation;
                let is_worksheet = self.style.blank != Blank::Nothing;
                TreeWriter { style: self.trees, notation, is_worksheet }
                    .figure(self.out, name, trees)
            }
            Block::Table(rows) => self.table(rows),
            Block::Diagram(diagram) => self.diagram(diagram),
            Block::Gap => writeln!(self.out, "\\medskip"),
            Block::End => {
                writeln!(self.out, "\\nopagebreak\\noindent\\hfill\\rule{{5pt}}{{5pt}}\\par")
            }
            // An empty box, since space would vanish at the foot of a page.
            Block::Room(lines) => {
                writeln!(self.out, "\\rule{{0pt}}{{{}pt}}\\par", lines * HANDWRITING)
            }
        }
    }

    fn finish(&mut self) -> io::Result<()> {
        match self.medium {
            Medium::Paper => writeln!(self.out, "\\par\\endgroup")?,
            Medium::Slides => self.end_frame()?,
        }
        match (self.extent, self.medium) {
            (DocumentExtent::Whole, _) => writeln!(self.out, "\\end{{document}}"),
            (DocumentExtent::Fragment, Medium::Slides) => writeln!(self.out, "\\endgroup"),
            (DocumentExtent::Fragment, Medium::Paper) => Ok(()),
        }
    }
}

/// Splits `line` into pieces of at most `columns` columns, at a space where it can.
fn split_to_width(mut line: &str, columns: usize) -> Vec<&str> {
    let mut pieces = Vec::new();
    loop {
        let mut used = 0;
        let overflows = |&(at, c): &(usize, char)| {
            used += Ruler::Points.token(c.encode_utf8(&mut [0; 4]), Role::Code);
            at > 0 && used > 53 * columns
        };
        let Some((end, _)) = line.char_indices().find(overflows) else { break };
        let space = line[..end].rfind(' ').filter(|at| *at > end / 2);
        let piece;
        (piece, line) = line.split_at(space.unwrap_or(end));
        pieces.push(piece);
    }
    pieces.push(line);
    pieces
}

/// TeX breaks the lines, but only `wrap` can break a number that is longer than one.
fn paragraph(words: &Text, style: Style) -> String {
    wrap_flush(&with_code(words), style.width, style.ruler)
        .iter()
        .map(|line| text(line, style.printer.notation))
        .collect::<Vec<_>>()
        .join("\n")
}

fn points(tenths: usize) -> String {
    format!("{}.{}pt", tenths / 10, tenths % 10)
}
