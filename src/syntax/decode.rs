//! Files as people really save them, turned into the text that they meant.

use super::encoding::{beyond_ascii, encoding_of};
use crate::model::{Diagnostic, Source, limits};
use encoding_rs::UTF_8;
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;

/// The text in `bytes`, and a warning if its encoding had to be guessed.
pub fn decode(name: &str, bytes: &[u8]) -> Result<(Arc<Source>, Option<Diagnostic>), Diagnostic> {
    if bytes.len() > limits::SOURCE_BYTES {
        let megabytes = limits::SOURCE_BYTES >> 20;
        return Err(Diagnostic::new(format!("{name} is larger than the limit of {megabytes} MB")));
    }
    let (encoding, skip) = encoding_of(bytes);
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[skip..]);
    let text = uncoloured(&text);
    if text.bytes().any(|byte| byte.is_ascii_control() && !matches!(byte, b'\t'..=b'\r' | 0x1a))
        || bytes.starts_with(b"%PDF")
    {
        return Err(Diagnostic::new(format!("{name} is a binary file, not text"))
            .hint("save it as plain text in UTF-8; a PDF or Word file cannot be read"));
    }
    let source = Source::new(name, clean(&text));
    let is_guessed = encoding.output_encoding() != UTF_8;
    if !malformed && !is_guessed {
        return Ok((source, None));
    }
    let code = beyond_ascii(&source.text);
    let lost = code.iter().find(|(_, c)| malformed && *c == char::REPLACEMENT_CHARACTER);
    // Bad bytes in a comment do no harm, but half a unit of UTF-16 means that the rest is lost.
    let is_cut = malformed && encoding != UTF_8;
    let cut = source.text.strip_suffix(char::REPLACEMENT_CHARACTER).filter(|_| is_cut);
    if let Some(at) = lost.map(|(at, _)| *at).or(cut.map(str::len)) {
        let message = format!("these bytes are not valid {}", encoding.name());
        let hint = "the file is cut short or mixes two encodings; save it again as UTF-8";
        return Err(source.error(at..at, message).hint(hint));
    }
    let warning = (is_guessed && !code.is_empty()).then(|| {
        let encoding = encoding.name().replace("windows", "Windows");
        let warning = Diagnostic::new(format!("{name} is not UTF-8, so it was read as {encoding}"));
        warning.hint("save it as UTF-8").warning()
    });
    Ok((source, warning))
}

/// Without the colour codes of output that was saved from a terminal.
fn uncoloured(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let mut plain: String = parts.by_ref().take(1).collect();
    for part in parts {
        match part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => plain += rest,
            None => plain.extend(["\x1b[", part]),
        }
    }
    plain
}

/// Undoes what editors, PDFs and web pages do to text. Line numbers are kept.
pub fn clean(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t')) {
        return unfenced(text.into());
    }
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            '\n' | '\t' => plain.push(c),
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' | '\x1a' => {}
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fe0e}' | '\u{fe0f}' => {}
            '′' | '’' | 'ʹ' => plain.push('\''),
            '″' => plain.push_str("''"),
            '“' | '”' => plain.push('"'),
            '\u{2329}' | '\u{3008}' => plain.push('⟨'),
            '\u{232a}' | '\u{3009}' => plain.push('⟩'),
            '–' | '‐' | '‑' => plain.push('-'),
            // Ligatures, full-width forms and the italic alphabets of typeset mathematics.
            'ﬀ'..='ﬆ' | '！'..='～' | 'ℎ' | '𝐀'..='𝟿' => plain.extend(c.nfkc()),
            _ if c.is_whitespace() => plain.push(' '),
            _ if c.is_control() => plain.push(char::REPLACEMENT_CHARACTER),
            _ => plain.push(c),
        }
    }
    unfenced(if plain.is_ascii() { plain } else { plain.nfc().collect() })
}

/// Blanks the two lines of a Markdown fence around the whole text.
fn unfenced(text: String) -> String {
    let body = text.trim();
    let Some(fence) = ["```", "~~~"].into_iter().find(|fence| body.starts_with(fence)) else {
        return text;
    };
    let fences = text.lines().filter(|line| line.trim_start().starts_with(fence)).count();
    if fences != 2 || !body.ends_with(fence) {
        return text;
    }
    let blanked = |line| if str::trim_start(line).starts_with(fence) { "" } else { line };
    text.split('\n').map(blanked).collect::<Vec<_>>().join("\n")
}
