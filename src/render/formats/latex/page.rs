//! Blocks in LaTeX.

use super::symbols::{escaped, text};
use super::trees;
use super::trees::LatexStyle;
use crate::render::formats::format::Subject;
use crate::render::formats::front::Extent;
use crate::render::layout::block::{Block, Page, Row};
use crate::render::layout::diagram::Diagram;
use crate::render::layout::style::Style;
use crate::render::layout::wrap::wrap;
use crate::syntax::Text;
use std::io::{self, Write};

const PREAMBLE: &str = r"\documentclass[a4paper,10pt]{article}
\usepackage[margin=2cm]{geometry}
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
";

pub struct Latex<'a> {
    out: &'a mut dyn Write,
    trees: LatexStyle,
    extent: Extent,
    style: Style,
    is_in_rows: bool,
}

impl<'a> Latex<'a> {
    pub fn open(
        out: &'a mut dyn Write,
        title: &str,
        subject: Subject,
        trees: LatexStyle,
        extent: Extent,
        style: Style,
    ) -> io::Result<Latex<'a>> {
        let drawing = match subject {
            Subject::Graph | Subject::Syntax => "tikz",
            _ => trees.package(),
        };
        let packages =
            format!("\\usepackage{{amsmath,amssymb,stmaryrd}}\n\\usepackage{{{drawing}}}");
        match extent {
            Extent::Fragment => {
                writeln!(out, "% The preamble needs:\n% {}", packages.replace('\n', "\n% "))?
            }
            Extent::Whole => {
                writeln!(out, "{PREAMBLE}{packages}\n\\raggedbottom\n\\begin{{document}}")?;
                let title =
                    paragraph(&Text::prose(title), Style { width: style.width * 3 / 5, ..style });
                writeln!(out, "\\section*{{\\raggedright {title}}}")?;
            }
        }
        writeln!(out, "\\begingroup\\par\\raggedright")?;
        Ok(Latex { out, trees, extent, style, is_in_rows: false })
    }

    fn text(&self, line: &Text) -> String {
        text(line, self.style.printer.notation)
    }

    fn row(&mut self, row: &Row) -> io::Result<()> {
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

    fn diagram(&mut self, diagram: &Diagram) -> io::Result<()> {
        writeln!(
            self.out,
            "\\begin{{center}}\n\\begin{{tikzpicture}}[y=-36pt, >=stealth, inner sep=0pt]"
        )?;
        for (label, x, layer) in diagram.labels() {
            writeln!(self.out, "  \\node at ({}, {layer}) {{{}}};", points(x), self.text(label))?;
        }
        for stroke in diagram.strokes() {
            let [from, to] =
                [stroke.from, stroke.to].map(|(x, y)| format!("({}, {y:.2})", points(x)));
            writeln!(
                self.out,
                "  \\draw{} {from} -- {to};",
                if stroke.has_arrow { "[->]" } else { "" }
            )?;
        }
        writeln!(self.out, "\\end{{tikzpicture}}\n\\end{{center}}")
    }
}

impl Page for Latex<'_> {
    fn turn(&mut self) -> io::Result<()> {
        writeln!(self.out, "\\clearpage")
    }

    fn write(&mut self, block: Block) -> io::Result<()> {
        let is_row = matches!(block, Block::Row(_));
        if std::mem::replace(&mut self.is_in_rows, is_row) && !is_row {
            writeln!(self.out, "\\medskip")?;
        }
        match block {
            Block::Heading(words) => {
                writeln!(self.out, "\n\\subsubsection*{{{}}}", self.text(words))
            }
            Block::Paragraph(words) => {
                writeln!(self.out, "{}\\par\\smallskip", paragraph(words, self.style))
            }
            Block::Verbatim(command) => {
                let narrow = Style { width: self.style.width * 2 / 3, ..self.style };
                wrap(&Text::prose(command), narrow.width, narrow.ruler).iter().try_for_each(
                    |line| writeln!(self.out, "\\texttt{{{}}}\\par", escaped(line.as_str())),
                )
            }
            Block::Row(row) => self.row(&row),
            Block::Trees(name, trees) => {
                trees::figure(self.out, name, trees, (self.trees, self.style.printer.notation))
            }
            Block::Table(rows) => self.table(rows),
            Block::Diagram(diagram) => self.diagram(diagram),
            Block::Gap => Ok(()),
        }
    }

    fn finish(&mut self) -> io::Result<()> {
        writeln!(
            self.out,
            "\\par\\endgroup{}",
            if self.extent == Extent::Whole { "\n\\end{document}" } else { "" }
        )
    }
}

/// TeX breaks the lines, but only `wrap` can break a number that is longer than one.
fn paragraph(words: &Text, style: Style) -> String {
    wrap(words, style.width, style.ruler)
        .iter()
        .map(|line| text(line, style.printer.notation))
        .collect::<Vec<_>>()
        .join("\n")
}

fn points(tenths: usize) -> String {
    format!("{}.{}pt", tenths / 10, tenths % 10)
}
