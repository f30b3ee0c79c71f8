//! Lists the formats that the panel in view can be downloaded in, and makes the file.

use super::buttons::quoted;
use super::screen::DownloadedFile;
use super::work::{Download, OneOffAction};
use crate::files::LoadedProgram;
use crate::model::Diagnostic;
use crate::render::{Blank, Detail, Format, Medium, ReportKind, Target};
use crate::syntax::Charset;
use std::io::{self, Write};

/// A browser holds a file in memory until it is saved, and several times over.
const MOST_MEGABYTES: usize = 100;

/// The entries of the download menu for `subject`. `details` has two levels if the subject is a
/// run. PDF is left out, as it needs a typesetter.
pub fn formats(subject: ReportKind, details: &[Detail]) -> String {
    use Format::*;
    let kinds = [
        (
            "Document",
            Medium::Paper,
            Blank::Nothing,
            &[Html, Latex, Typst, Svg, Markdown, Text, Outline, Braces, Dot, Json][..],
        ),
        ("Slides", Medium::Slides, Blank::Nothing, &[Latex, Typst]),
        ("Worksheet without rules", Medium::Paper, Blank::Rules, &[Html, Latex, Typst]),
        ("Worksheet without results", Medium::Paper, Blank::Results, &[Html, Latex, Typst]),
    ];
    let mut menu = String::new();
    for (kind, medium, blank, formats) in kinds {
        if medium == Medium::Slides && subject != ReportKind::Derivations {
            continue;
        }
        menu += &format!("<optgroup label=\"{kind}\">");
        for &format in formats.iter().filter(|format| subject.formats().contains(format)) {
            // These formats have each step's tree in any case.
            let has_trees = matches!(format, Outline | Braces | Json)
                || format == Html && blank == Blank::Nothing;
            for &detail in &details[..if has_trees { 1 } else { details.len() }] {
                let download = Download { format, medium, detail, blank };
                let value = quoted(&OneOffAction::Download(download));
                let label = download.label();
                menu += &format!("<option value={value}>{label}</option>");
            }
        }
        menu += "</optgroup>";
    }
    menu
}

impl Download {
    /// The text of this download's entry. A closed menu shows no group, so the entry says it all.
    fn label(self) -> String {
        let format = match self.format {
            Format::Latex => "LaTeX".into(),
            Format::Html | Format::Svg | Format::Dot | Format::Json => {
                self.format.name().to_uppercase()
            }
            other => format!("{other:?}"),
        };
        let kind = match (self.medium, self.blank) {
            (Medium::Slides, _) => " slides",
            (_, Blank::Rules) => ", rules left blank",
            (_, Blank::Results) => ", results left blank",
            (_, Blank::Cases) => ", cases left blank",
            (_, Blank::Nothing) => "",
        };
        format + kind + if self.detail == Detail::Trees { ", with trees" } else { "" }
    }

    /// The file that `write` makes, called after the program and after `what` it shows.
    pub fn file(
        self,
        loaded: &LoadedProgram,
        (subject, what): (ReportKind, &str),
        write: impl FnOnce(&mut dyn Write, &Target) -> io::Result<()>,
    ) -> Result<DownloadedFile, Diagnostic> {
        subject.require(self.format, "this view")?;
        let usual = Target::new(self.format, subject, Charset::Unicode);
        let mut out = BoundedBuffer(Vec::new());
        write(&mut out, &Target { medium: self.medium, blank: self.blank, ..usual }).map_err(
            |error| error.downcast().unwrap_or_else(|other| Diagnostic::new(other.to_string())),
        )?;
        let stem = loaded.name().and_then(|name| name.split('.').next()).unwrap_or("program");
        Ok(DownloadedFile {
            name: format!("{stem}-{what}.{}", self.format.extension()),
            text: String::from_utf8(out.0).expect("each format but PDF is text"),
        })
    }
}

/// A buffer that refuses to grow past [`MOST_MEGABYTES`].
struct BoundedBuffer(Vec<u8>);

impl Write for BoundedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MOST_MEGABYTES << 20 {
            let message = format!("the file would outgrow the limit of {MOST_MEGABYTES} MB");
            let hint = "try a shorter run, or the installed premise, which has no such limit";
            return Err(io::Error::other(Diagnostic::new(message).hint(hint)));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
