//! Lists the output formats, and says which of them suit each kind of report.

use crate::model::Diagnostic;
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "terminal", derive(clap::ValueEnum))]
pub enum Format {
    Text,
    Outline,
    Braces,
    Markdown,
    Latex,
    Typst,
    Svg,
    Html,
    Dot,
    Json,
    Pdf,
}

impl Format {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn extension(self) -> String {
        match self {
            Format::Text | Format::Outline | Format::Braces => "txt".into(),
            Format::Markdown => "md".into(),
            Format::Latex => "tex".into(),
            Format::Typst => "typ".into(),
            _ => self.name(),
        }
    }

    /// The format that the extension of `path` stands for. A name with no extension gets text.
    pub fn of_path(path: &Path) -> Result<Format, Diagnostic> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Ok(match extension.to_lowercase().as_str() {
            "" | "txt" | "text" | "log" | "out" => Format::Text,
            "md" | "markdown" => Format::Markdown,
            "tex" => Format::Latex,
            "typ" => Format::Typst,
            "svg" => Format::Svg,
            "html" | "htm" => Format::Html,
            "dot" | "gv" => Format::Dot,
            "json" => Format::Json,
            "pdf" => Format::Pdf,
            _ => {
                let name = path.display();
                let message =
                    format!("cannot write {name}: premise does not write .{extension} files");
                let hint = "it writes .txt, .md, .pdf, .tex, .typ, .svg, .html, .dot and .json";
                return Err(Diagnostic::new(message).hint(hint));
            }
        })
    }
}

/// What a report is of, which decides the formats that make sense for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReportKind {
    /// A short answer or a listing.
    Answer,
    Derivations,
    Graph,
    Syntax,
    Document,
    /// Theorems with their proofs.
    Proofs,
}

impl ReportKind {
    pub fn formats(self) -> &'static [Format] {
        use Format::*;
        match self {
            ReportKind::Answer => &[Text, Json],
            ReportKind::Derivations => {
                &[Text, Outline, Braces, Markdown, Latex, Typst, Pdf, Svg, Html, Json]
            }
            ReportKind::Graph => &[Text, Markdown, Latex, Typst, Pdf, Svg, Html, Dot, Json],
            ReportKind::Syntax => {
                &[Text, Outline, Markdown, Latex, Typst, Pdf, Svg, Html, Dot, Json]
            }
            ReportKind::Document | ReportKind::Proofs => {
                &[Text, Markdown, Latex, Typst, Pdf, Svg, Html, Json]
            }
        }
    }

    /// The file extensions of this subject's formats, each once and with its dot.
    pub fn extensions(self) -> Vec<String> {
        let formats = self.formats().iter();
        let mut extensions =
            Vec::from_iter(formats.map(|format| format!(".{}", format.extension())));
        extensions.dedup();
        extensions
    }

    /// Fails unless this subject can be written in `format`. The error calls the report `what`.
    pub fn require(self, format: Format, what: &str) -> Result<(), Diagnostic> {
        if self.formats().contains(&format) {
            return Ok(());
        }
        let names: Vec<_> = self.formats().iter().map(|format| format.name()).collect();
        let error = Diagnostic::new(format!("{what} cannot be written as {}", format.name()));
        Err(error.hint(format!("its formats are {}", names.join(", "))))
    }
}
