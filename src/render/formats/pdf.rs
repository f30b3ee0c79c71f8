//! PDF, by way of whichever typesetter is installed.

use super::format::Format;
use crate::model::Diagnostic;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub struct Typesetter {
    name: &'static str,
    path: PathBuf,
    /// What it reads.
    pub format: Format,
}

/// Typst is first, as it needs no package and has a font for every script.
const ALL: [(&str, Format); 3] =
    [("typst", Format::Typst), ("pdflatex", Format::Latex), ("lualatex", Format::Latex)];

impl Typesetter {
    /// The first on the PATH, among those that read `only` if that is given.
    pub fn find(only: Option<Format>) -> Result<Typesetter, Diagnostic> {
        let mut suitable = ALL.into_iter().filter(|own| only.is_none_or(|format| format == own.1));
        let found = suitable.find_map(|(name, format)| {
            Some(Typesetter { name, path: which::which(name).ok()?, format })
        });
        found.ok_or_else(|| match only {
            Some(_) => Diagnostic::new("--latex-style needs pdflatex or lualatex to make a PDF")
                .hint("install TeX Live or MiKTeX, or leave the flag out and install Typst"),
            None => {
                Diagnostic::new("a PDF needs typst, pdflatex or lualatex, and none is installed")
                    .hint(
                        "install Typst (`cargo install --locked typst-cli`), TeX Live or MiKTeX; \
                     or write an .html file, and print that from a browser",
                    )
            }
        })
    }

    /// Typesets what `source` writes, in a folder of its own.
    pub fn run(
        &self,
        out: &mut dyn Write,
        source: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let (file, arguments) = match self.format {
            Format::Typst => ("premise.typ", &["compile"][..]),
            _ => (
                "premise.tex",
                &["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"][..],
            ),
        };
        let folder = tempfile::tempdir()?;
        let mut written = BufWriter::new(fs::File::create(folder.path().join(file))?);
        source(&mut written).and_then(|()| written.flush())?;
        let mut command = Command::new(&self.path);
        command.args(arguments).arg(file).current_dir(&folder).stdin(Stdio::null());
        let complaint = match (command.output(), fs::read(folder.path().join("premise.pdf"))) {
            (Ok(output), Ok(pdf)) if output.status.success() => return out.write_all(&pdf),
            (Ok(output), _) => {
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into()
            }
            (Err(error), _) => format!("error: {error}"),
        };
        Err(io::Error::other(self.failure(&complaint)))
    }

    fn failure(&self, log: &str) -> Diagnostic {
        let mut errors =
            log.lines().filter_map(|own| own.strip_prefix("! ").or(own.strip_prefix("error: ")));
        let first = errors.next().unwrap_or("it gave no reason");
        let hint = match self.format {
            Format::Typst => {
                "write a .typ file to see the place, or add --latex-style bussproofs to use LaTeX"
            }
            _ if first.contains("not found") => {
                "install that package: on Debian and Ubuntu, texlive-science and \
                 texlive-latex-extra have all that is needed"
            }
            _ => "write a .tex file, and compile that to see the whole log",
        };
        Diagnostic::new(format!("{} could not make the PDF: {first}", self.name)).hint(hint)
    }
}
