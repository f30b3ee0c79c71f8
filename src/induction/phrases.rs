//! This module tells the kinds of line in a proof apart, by the words that people open them with.

use crate::syntax::declared::Passage;

#[derive(Clone, Copy)]
pub enum Phrase<'a> {
    /// `By induction on`, with what follows.
    Induction(Passage<'a>),
    /// `By cases on`, with what follows.
    Cases(Passage<'a>),
    /// `Case`, with what follows.
    Case(Passage<'a>),
    /// `Lemma`, with its name.
    Lemma(Passage<'a>),
    /// The bar of a lemma's claim.
    Bar,
    /// `The other cases are similar.`
    Similar,
    /// A word that claims nothing, such as `Proof` or `QED`.
    Aside,
    /// A statement, with what follows its `by`.
    Facts(Passage<'a>, Option<Passage<'a>>),
}

const INDUCTION: [&str; 4] =
    ["induction on ", "rule induction on ", "structural induction on ", "induction over "];
const CASES: [&str; 4] =
    ["cases on ", "case analysis on ", "case analysis of ", "a case analysis on "];
const SUBJECT: [&str; 5] = [
    "the derivation of ",
    "a derivation of ",
    "the structure of ",
    "the length of ",
    "the height of the derivation of ",
];
const ASIDES: [&str; 10] =
    ["proof", "qed", "q.e.d", "∎", "□", "■", "done", "immediate", "trivial", "as required"];

/// What follows the first of `openings` that `at` starts with, in either case.
pub fn after_any<'a>(at: Passage<'a>, openings: &[&str]) -> Option<Passage<'a>> {
    let starts = |opening: &&&str| {
        at.text().get(..opening.len()).is_some_and(|start| start.eq_ignore_ascii_case(opening))
    };
    openings.iter().find(starts).map(|opening| at.with(at.piece.after(opening.len())))
}

/// `at` without a closing full stop or colon.
fn unpunctuated(at: Passage) -> Passage {
    at.with(at.piece.before(at.text().strip_suffix(['.', ':']).unwrap_or(at.text()).len()))
}

impl<'a> Phrase<'a> {
    pub fn of(line: Passage<'a>) -> Phrase<'a> {
        let line = unpunctuated(line);
        let line = after_any(line, &["proof. ", "proof: "]).unwrap_or(line);
        let text = line.text().to_lowercase();
        let method =
            after_any(line, &["by ", "we proceed by ", "proceed by ", "proof by "]).unwrap_or(line);
        let subject = |at| after_any(at, &SUBJECT).unwrap_or(at);
        let says_similar = ["similar", "analogous"].iter().any(|word| text.contains(word));
        if let Some(at) = after_any(method, &INDUCTION) {
            Phrase::Induction(subject(at))
        } else if let Some(at) = after_any(method, &CASES) {
            Phrase::Cases(subject(at))
        } else if says_similar && text.chars().all(|c| c.is_alphanumeric() || " ,-'".contains(c)) {
            Phrase::Similar
        } else if let Some(at) = after_any(line, &["Case ", "Cases ", "Subcase ", "Subcases "])
            // `case e of …` is a term.
            && (line.text().starts_with(char::is_uppercase) || !text.contains(" of "))
        {
            Phrase::Case(at)
        } else if let Some(at) = after_any(line, &["Lemma "]) {
            Phrase::Lemma(at)
        } else if ["---", "───", "———"].iter().any(|bar| text.starts_with(bar)) {
            Phrase::Bar
        } else if ASIDES.contains(&text.as_str()) || text.starts_with("proof of ") {
            Phrase::Aside
        } else {
            let words = line.text();
            let by = ["  by ", "\tby "]
                .iter()
                .find_map(|by| words.find(by))
                .or_else(|| words.rfind(" by "));
            let Some(by) = by else { return Phrase::Facts(line, None) };
            let statement = line.piece.before(words[..by].trim_end().trim_end_matches(',').len());
            Phrase::Facts(line.with(statement), Some(line.with(line.piece.after(by).word().1)))
        }
    }
}
