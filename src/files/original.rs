//! A file as it was saved, so that an edit changes no byte that the user did not.

use crate::syntax::encoding_of;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use similar::{Algorithm, DiffTag};
use std::ops::Range;

pub struct Original {
    pub bytes: Vec<u8>,
    encoding: &'static Encoding,
    /// The length of the byte-order mark.
    mark: usize,
    lines: Vec<Line>,
}

struct Line {
    text: String,
    bytes: Range<usize>,
    /// Empty on a last line that has none.
    ending: Range<usize>,
}

impl Original {
    pub fn new(bytes: Vec<u8>) -> Original {
        let (encoding, mark) = encoding_of(&bytes);
        let mut original = Original { bytes, encoding, mark, lines: Vec::new() };
        let endings = ["\r\r\n", "\r\n", "\n", "\r"].map(|ending| original.ascii(ending));
        let (mut start, unit, end) = (mark, endings[2].len(), original.bytes.len());
        while start < end {
            let ending_at = |at: usize| {
                let ending = endings.iter().find(|ending| original.bytes[at..].starts_with(ending));
                ending.map(|ending| at..at + ending.len())
            };
            let ending = (start..end).step_by(unit).find_map(ending_at).unwrap_or(end..end);
            let bytes = std::mem::replace(&mut start, ending.end)..ending.start;
            let text =
                encoding.decode_without_bom_handling(&original.bytes[bytes.clone()]).0.into();
            original.lines.push(Line { text, bytes, ending });
        }
        original
    }

    /// What an editor shows: every character as it is, with `\n` after each line.
    pub fn text(&self) -> String {
        self.lines.iter().flat_map(|line| [&line.text, "\n"]).collect()
    }

    /// The file with `text` in it. `None` if its encoding lacks one of the new characters.
    pub fn revised(&self, text: &str) -> Option<Vec<u8>> {
        let old: Vec<_> = self.lines.iter().map(|line| line.text.as_str()).collect();
        let new: Vec<_> = text.lines().collect();
        let own_ending =
            |line: &Line| Some(&self.bytes[line.ending.clone()]).filter(|e| !e.is_empty());
        let newline = self.ascii("\n");
        let usual = self.lines.first().and_then(own_ending).unwrap_or(&newline);
        let (mut out, mut last_ending) = (self.bytes[..self.mark].to_vec(), usual);
        for change in similar::capture_diff_slices(Algorithm::Myers, &old, &new) {
            let (tag, before, after) = change.as_tag_tuple();
            let mut before = self.lines[before].iter();
            for text in &new[after] {
                let line = before.next();
                match line.filter(|_| tag == DiffTag::Equal) {
                    Some(line) => out.extend(&self.bytes[line.bytes.clone()]),
                    None => out.extend(self.encoded(text)?),
                }
                last_ending = line.and_then(own_ending).unwrap_or(usual);
                out.extend(last_ending);
            }
        }
        if !new.is_empty() && self.lines.last().is_some_and(|last| last.ending.is_empty()) {
            out.truncate(out.len() - last_ending.len());
        }
        Some(out)
    }

    /// In UTF-8, with its line endings, for text that the file's own encoding cannot hold.
    pub fn as_utf8(&self) -> Original {
        let text = self.encoding.decode_without_bom_handling(&self.bytes[self.mark..]).0;
        Original::new(text.into_owned().into_bytes())
    }

    fn ascii(&self, text: &str) -> Vec<u8> {
        self.encoded(text).expect("every encoding has ASCII")
    }

    fn encoded(&self, text: &str) -> Option<Vec<u8>> {
        match self.encoding {
            own if own == UTF_8 => Some(text.into()),
            own if own == UTF_16LE => {
                Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
            }
            own if own == UTF_16BE => {
                Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
            }
            own => {
                let (bytes, _, is_lossy) = own.encode(text);
                (!is_lossy).then(|| bytes.into_owned())
            }
        }
    }
}
