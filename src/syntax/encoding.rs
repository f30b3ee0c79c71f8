//! Which encoding some bytes are in.

use super::Comments;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

/// The encoding, and the length of its byte-order mark.
///
/// A legacy encoding can only be guessed, and a few letters of a comment are too little to guess
/// from. So the code decides wherever it can, and comments cannot change how it reads.
pub fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    let unmarked = || match str::from_utf8(bytes) {
        Ok(_) => UTF_8,
        Err(_) => likeliest(bytes),
    };
    Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_utf16(bytes).unwrap_or_else(unmarked), 0))
}

/// The characters beyond ASCII that make a difference to the meaning, with their offsets.
pub fn beyond_ascii(text: &str) -> Vec<(usize, char)> {
    let is_setting = |comment: &str| {
        let comment = comment.trim_start_matches(['/', '#', '-', ' ', '\t']).to_lowercase();
        let keys = ["rules", "store", "input"];
        comment.split_once(':').is_some_and(|(key, _)| keys.contains(&key.trim()))
    };
    let text = text.replace('\r', "\n");
    let mut prose =
        Comments::Dashed.of(&text).filter(|at| !is_setting(&text[at.clone()])).peekable();
    let is_code = |&(at, c): &(usize, char)| {
        while prose.next_if(|comment| comment.end <= at).is_some() {}
        !c.is_ascii() && !prose.peek().is_some_and(|comment| comment.contains(&at))
    };
    text.char_indices().filter(is_code).collect()
}

/// Programs are mostly ASCII, so in UTF-16 most of every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(parity, _)| zeros(parity) * 4 > bytes.len() && zeros(1 - parity) * 8 < bytes.len())
        .map(|(_, encoding)| encoding)
}

fn likeliest(bytes: &[u8]) -> &'static Encoding {
    let code = |encoding: &'static Encoding| -> Vec<char> {
        let text = encoding.decode_without_bom_handling(bytes).0;
        beyond_ascii(&text).into_iter().map(|(_, c)| c).collect()
    };
    let fits = |encoding: &&'static Encoding| !encoding.decode_without_bom_handling(bytes).1;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let detected = Some(detector.guess(None, Utf8Detection::Deny))
        .filter(|guess| !guess.is_single_byte() && fits(guess));
    let as_utf8 = code(UTF_8);
    if as_utf8.is_empty() {
        return detected.unwrap_or(WINDOWS_1252);
    }
    let is_lost = |c: &char| *c == char::REPLACEMENT_CHARACTER;
    if as_utf8.iter().all(is_notation) {
        return UTF_8;
    }
    let mut eastern =
        detected.into_iter().chain([GBK, SHIFT_JIS, EUC_KR, EUC_JP, BIG5]).filter(fits);
    if let Some(encoding) = eastern.find(|encoding| code(encoding).iter().all(is_notation)) {
        return encoding;
    }
    let is_western = |c: &char| c.is_alphabetic() || "×÷¬·–’“”\u{a0}\u{ad}".contains(*c);
    match (as_utf8.iter().filter(|c| is_lost(c)).count(), detected) {
        (0, _) => UTF_8,
        (lost, _) if lost == as_utf8.len() && code(WINDOWS_1252).iter().all(is_western) => {
            WINDOWS_1252
        }
        (_, Some(detected)) => detected,
        (lost, None) if lost == as_utf8.len() => WINDOWS_1252,
        _ => UTF_8,
    }
}

/// What a course writes beyond ASCII, names aside: Greek, arrows, operators, brackets, bars, and
/// the wide forms of an East Asian keyboard.
fn is_notation(c: &char) -> bool {
    matches!(c, 'Α'..='ω' | '←'..='⋿' | '⟦'..='⟿' | '〈' | '〉' | '！'..='～' | '₀'..='₉')
        || "×÷¬·′─□\u{3000}".contains(*c)
}
