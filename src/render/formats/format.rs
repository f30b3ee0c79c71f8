//! The list of output formats, and what each can show.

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

    /// By its extension, or else text.
    pub fn of_path(path: &Path) -> Result<Format, Diagnostic> {
        let extension = path.extension().and_then(|own| own.to_str()).unwrap_or("");
        Ok(match extension.to_lowercase().as_str() {
            "md" | "markdown" => Format::Markdown,
            "tex" => Format::Latex,
            "typ" => Format::Typst,
            "svg" => Format::Svg,
            "html" | "htm" => Format::Html,
            "dot" | "gv" => Format::Dot,
            "json" => Format::Json,
            "pdf" => Format::Pdf,
            "png" | "jpg" | "docx" => {
                let error = Diagnostic::new(format!("premise does not write .{extension} files"));
                return Err(error.hint("write a .pdf or .svg file, and convert that"));
            }
            _ => Format::Text,
        })
    }
}

/// What a report is of, which decides the formats that make sense for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A short answer or a listing.
    Answer,
    Derivations,
    Graph,
    Syntax,
    Document,
}

impl Subject {
    pub fn formats(self) -> &'static [Format] {
        use Format::*;
        match self {
            Subject::Answer => &[Text, Json],
            Subject::Derivations => {
                &[Text, Outline, Braces, Markdown, Latex, Typst, Pdf, Svg, Html, Json]
            }
            Subject::Graph => &[Text, Markdown, Latex, Typst, Pdf, Svg, Html, Dot, Json],
            Subject::Syntax => &[Text, Outline, Markdown, Latex, Typst, Pdf, Svg, Html, Dot, Json],
            Subject::Document => &[Text, Markdown, Latex, Typst, Pdf, Svg, Html, Json],
        }
    }

    pub fn require(self, format: Format, what: &str) -> Result<(), Diagnostic> {
        if self.formats().contains(&format) {
            return Ok(());
        }
        let names: Vec<_> = self.formats().iter().map(|format| format.name()).collect();
        let error = Diagnostic::new(format!("{what} cannot be written as {}", format.name()));
        Err(error.hint(format!("its formats are {}", names.join(", "))))
    }
}
