//! Sentences in an answer. They claim nothing that can be checked, and are no mistake either.

use super::names::Names;
use crate::model::{Configuration, Diagnostic, Source};
use crate::practice::read::marks::starts_step;
use crate::practice::read::verdict::is_verdict;
use crate::rules::Rules;
use crate::syntax::{Comments, Piece};
use std::sync::Arc;

/// The words that the forms of an answer have themselves.
const MARKS: &str =
    "by since where see no rule step and then renamed to fails fresh dom fv in notin via axiom";

pub struct Prose<'a> {
    answer: &'a Arc<Source>,
    /// The numbers of its lines. There is at least one.
    lines: Vec<usize>,
}

impl<'a> Prose<'a> {
    /// `start` is what the answer is an answer to.
    pub fn find(
        answer: &'a Arc<Source>,
        rules: &Rules,
        start: &Configuration,
    ) -> Option<Prose<'a>> {
        let (names, text) = (Names::new(rules, start), Comments::Slashed.blanked(&answer.text));
        let body = (1..).zip(text.lines().map(str::trim)).take_while(|(_, line)| !is_verdict(line));
        let sentences = body.filter(|(_, line)| is_sentence(line, &names));
        let lines: Vec<_> = sentences.map(|(number, _)| number).collect();
        (!lines.is_empty()).then_some(Prose { answer, lines })
    }

    /// The answer with these lines left empty.
    pub fn rest_of_answer(&self) -> Arc<Source> {
        let kept =
            |(number, line)| if self.lines.binary_search(&number).is_ok() { "" } else { line };
        let lines: Vec<_> = (1..).zip(self.answer.text.lines()).map(kept).collect();
        self.answer.with_text(lines.join("\n"))
    }

    /// Points at the sentence that is nearest to this line.
    pub fn error_near(&self, line: usize) -> Diagnostic {
        let nearest = self.lines.iter().min_by_key(|number| number.abs_diff(line));
        let range = self.answer.nth_line_range(*nearest.expect("prose has a line"));
        let error = self.answer.error(range, "this looks like a sentence, which cannot be checked");
        error.hint("start a remark with `//`")
    }
}

/// A sentence has two words in a row that mean nothing here, or one and then a stop, or one and
/// no symbols. A Greek letter is mathematics.
fn is_sentence(line: &str, names: &Names) -> bool {
    let is_foreign = |word: &str| {
        let word = word.trim_end_matches(['.', ',', ':', ';', '!', '?']);
        word.chars().all(|c| c.is_alphabetic() && !('Α'..='ω').contains(&c))
            && (word.chars().count() > 1 || word == "I")
            && !names.is_rule(word)
            && !names.is_term(word)
            && !MARKS.split(' ').any(|mark| mark.eq_ignore_ascii_case(word))
    };
    let words: Vec<_> = line.split_whitespace().collect();
    let opens_with_capital = line.starts_with(char::is_uppercase);
    let is_closed = opens_with_capital && line.ends_with(['.', ':', '!']) && is_foreign(words[0]);
    let is_word =
        |word: &&str| word.trim_end_matches(['.', ',', ':']).chars().all(char::is_alphabetic);
    let is_title = words.iter().all(is_word)
        && words.iter().any(|word| is_foreign(word) && (opens_with_capital || word.len() > 3));
    let has_phrase = words.windows(2).any(|pair| pair.iter().all(|word| is_foreign(word)));
    (is_closed || is_title || has_phrase)
        && !line.starts_with('%')
        && !starts_step(Piece::whole(line))
}
