//! Where the comments are.

use crate::model::{Diagnostic, Source};
use std::ops::Range;
use std::sync::Arc;

const DELIMITERS: [(&str, &str); 4] = [("//", "\n"), ("#", "\n"), ("/*", "*/"), ("(*", "*)")];

/// Where a comment may start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comments {
    /// As in a program.
    Anywhere,
    /// At the start of a line or after a space, which leaves `#` free for use in a rule's name.
    AfterSpace,
    /// Likewise, and only those that start with a slash. A declared notation may need the others.
    Slashed,
}

impl Comments {
    /// The bytes of each comment. One that is never closed runs to the end.
    pub fn of(self, text: &str) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        text.match_indices(['/', '#', '(']).filter_map(move |(start, _)| {
            let is_spaced = start == 0 || text[..start].ends_with([' ', '\n', '\t']);
            if start < end || self != Comments::Anywhere && !is_spaced {
                return None;
            }
            if self == Comments::Slashed && !text[start..].starts_with('/') {
                return None;
            }
            let (open, close) =
                DELIMITERS.iter().find(|(open, _)| text[start..].starts_with(open))?;
            let (inside, kept) = (start + open.len(), if *close == "\n" { 0 } else { close.len() });
            end = text[inside..].find(close).map_or(text.len(), |at| inside + at + kept);
            Some(start..end)
        })
    }

    /// `text` with spaces for its comments, so that every offset still holds.
    pub fn blanked(self, text: &str) -> String {
        let mut plain = String::with_capacity(text.len());
        for comment in self.of(text) {
            plain += &text[plain.len()..comment.start];
            plain.extend(text[comment].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
        let rest = &text[plain.len()..];
        plain + rest
    }

    /// An error at the comment that swallows the rest of the text, if one does.
    pub fn unclosed(self, source: &Arc<Source>) -> Option<Diagnostic> {
        let last = self.of(&source.text).last()?;
        let text = &source.text[last.clone()];
        let (open, close) = DELIMITERS.iter().find(|(open, _)| text.starts_with(open))?;
        (*close != "\n" && !text[open.len()..].ends_with(close)).then(|| {
            let error = source.error(last.start..last.start + 2, "this comment is never closed");
            error.hint(format!("end it with `{close}`"))
        })
    }
}
