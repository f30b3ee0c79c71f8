//! A file as it was saved, so that an edit changes no byte that the user did not.

use crate::syntax::{beyond_ascii, encoding_of};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use similar::Algorithm;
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

    /// The file with `text` in it. `None` if its encoding lacks one of the new characters, and its
    /// code needs that encoding. Where only comments do, they stay, and new code is UTF-8.
    pub fn revised(&self, text: &str) -> Option<Vec<u8>> {
        let has_plain_code = || beyond_ascii(&self.text()).is_empty();
        self.spliced(text, self.encoding)
            .or_else(|| has_plain_code().then(|| self.spliced(text, UTF_8))?)
    }

    fn spliced(&self, text: &str, encoding: &'static Encoding) -> Option<Vec<u8>> {
        let old: Vec<_> = self.lines.iter().map(|line| line.text.as_str()).collect();
        let new: Vec<_> = text.lines().collect();
        let own_ending =
            |line: &Line| Some(&self.bytes[line.ending.clone()]).filter(|e| !e.is_empty());
        let newline = self.ascii("\n");
        let usual = self.lines.first().and_then(own_ending).unwrap_or(&newline);
        let (mut out, mut last_ending) = (self.bytes[..self.mark].to_vec(), usual);
        for change in similar::capture_diff_slices(Algorithm::Myers, &old, &new) {
            let (_, before, after) = change.as_tag_tuple();
            let mut before = self.lines[before].iter();
            for text in &new[after] {
                let line = before.next();
                out.extend(match line {
                    Some(line) => self.edited(line, text, encoding)?,
                    None => encoded(text, encoding)?,
                });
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

    /// `line` as `text`, with its own bytes at both ends as far as the two agree.
    fn edited(&self, line: &Line, text: &str, encoding: &'static Encoding) -> Option<Vec<u8>> {
        fn shared(own: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
            own.zip(other).take_while(|(own, other)| own == other).map(|(c, _)| c.len_utf8()).sum()
        }
        let (old, bytes) = (&line.text, &self.bytes[line.bytes.clone()]);
        let front = shared(old.chars(), text.chars());
        let back = shared(old[front..].chars().rev(), text[front..].chars().rev());
        // A byte that could not be decoded has no length in the text, so count from either end.
        let place = |at: usize| {
            let length = |part| encoded(part, self.encoding).map(|own| own.len());
            let from_end = length(&old[at..]).and_then(|rest| bytes.len().checked_sub(rest));
            [length(&old[..at]), from_end].into_iter().flatten().find(|&place| {
                let before =
                    bytes.get(..place).map(|own| self.encoding.decode_without_bom_handling(own).0);
                before.is_some_and(|before| before == old[..at])
            })
        };
        let Some((start, end)) = place(front).zip(place(old.len() - back)) else {
            return encoded(text, encoding);
        };
        Some(
            [&bytes[..start], &encoded(&text[front..text.len() - back], encoding)?, &bytes[end..]]
                .concat(),
        )
    }

    fn ascii(&self, text: &str) -> Vec<u8> {
        encoded(text, self.encoding).expect("every encoding has ASCII")
    }
}

fn encoded(text: &str, encoding: &'static Encoding) -> Option<Vec<u8>> {
    let units = |bytes: fn(u16) -> [u8; 2]| Some(text.encode_utf16().flat_map(bytes).collect());
    match encoding {
        own if own == UTF_16LE => units(u16::to_le_bytes),
        own if own == UTF_16BE => units(u16::to_be_bytes),
        own => {
            let (bytes, _, is_lossy) = own.encode(text);
            (!is_lossy).then(|| bytes.into_owned())
        }
    }
}
