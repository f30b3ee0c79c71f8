//! Turns an answer as a student wrote it into a *transcript*: the plain form that the readers take.
//!
//! LaTeX and trees with bars become outlines, and a rule's name goes after `by`, wherever it stood.
//! Each line of the transcript remembers the line that it came from.
//!
//! ```text
//! answer                      transcript
//! Name: A. Student
//! (1 + 2) * 4                 (1 + 2) * 4
//! → 3 * 4   [ADD]             → 3 * 4 by ADD
//! →[MUL] 12.                  → 12 by MUL
//! ```

mod bars;
mod citations;
mod figure;
mod labels;
mod latex;
mod lines;
mod names;
mod prose;
mod skips;

pub use prose::Prose;

use super::marks::starts_step;
use super::verdict::is_verdict;
use crate::model::{Configuration, Diagnostic, Source};
use crate::rules::Rules;
use crate::syntax::declared::stem;
use crate::syntax::symbols::in_latin;
use crate::syntax::{Charset, Comments, Piece, is_letter, require_decoded};
use lines::{NumberedLines, end_sentence};
use names::NameClassifier;
use std::sync::Arc;

/// The words that start a line about the answer, rather than a line of it.
const CAPTION_WORDS: &str = "name student author id number matriculation email e-mail group date \
                             course exercise problem question task homework assignment sheet \
                             answer solution";

/// The transcript of `answer`, or `None` if the answer is plain already. `start` is the
/// configuration that the question is about.
pub fn transcribed(
    answer: &Arc<Source>,
    rules: &Rules,
    start: &Configuration,
) -> Result<Option<Arc<Source>>, Diagnostic> {
    let names = NameClassifier::new(rules, start);
    let comments = comments_under(rules);
    let text = comments.blanked(&answer.text);
    let written: NumberedLines =
        (1..).zip(text.lines().map(|line| line.trim_end().to_string())).collect();
    let mut lines = if latex::is_latex(&answer.text) {
        latex::transcribed(answer, &names)?
    } else if comments.unclosed(answer).is_some() {
        return Ok(None);
    } else {
        bars::transcribed(without_captions(written.clone(), &names), answer, &names)?
    };
    lines = without_captions(lines, &names);
    let end = lines.iter().position(|(_, line)| is_verdict(line)).unwrap_or(lines.len());
    let mut closing = lines.split_off(end);
    if let Some((_, last)) = lines.iter_mut().rfind(|(_, line)| !line.is_empty()) {
        end_sentence(last);
    }
    mark_renamings(&mut lines, rules);
    citations::move_names(&mut lines, &names);
    closing.extend(skips::mark_skips(&mut lines));
    unnumber_first_step(&mut lines, start);
    lines.extend(closing);
    Ok(if lines == written { None } else { Some(answer.transcript(&lines)) })
}

/// A written proof without its LaTeX, comments and captions.
pub fn plain_proof(answer: &Arc<Source>, rules: &Rules) -> Result<Arc<Source>, Diagnostic> {
    require_decoded(answer, Piece::whole(&comments_under(rules).blanked(&answer.text)))?;
    let mut lines = plain_lines(answer, rules, &Configuration::bare(None))?;
    for (_, line) in &mut lines {
        *line = with_greek_letters(&line.replace(['′', '’'], "'").replace('″', "''"), rules);
    }
    Ok(answer.transcript(&lines))
}

/// `line` with each Greek metavariable that is spelled in ASCII, such as `tau'`, as the file has
/// it.
fn with_greek_letters(line: &str, rules: &Rules) -> String {
    let printer = rules.printer(Charset::Ascii);
    let declared = rules.signature.productions.iter().flat_map(|sort| &sort.names);
    // The configurations of a run are γ, in a file that does not declare them.
    let letters = Vec::from_iter(declared.map(|name| name.as_str()).chain(["γ"]));
    let respelled = |word: &str| {
        let letter = stem(word);
        let is_spelled =
            |greek: &&&str| printer.metavariable(greek) == letter || in_latin(greek) == letter;
        match letters.iter().find(is_spelled) {
            Some(greek) if !letters.contains(&letter) && !rules.syntax.mixfix.has_token(letter) => {
                word.replacen(letter, greek, 1)
            }
            _ => word.to_string(),
        }
    };
    let characters = Vec::from_iter(line.chars());
    let runs = characters.chunk_by(|a, b| is_letter(*a) == is_letter(*b));
    runs.map(|run| respelled(&String::from_iter(run))).collect()
}

/// The lines of `answer` without LaTeX, comments and captions, and with nothing else changed.
pub fn plain_lines(
    answer: &Arc<Source>,
    rules: &Rules,
    start: &Configuration,
) -> Result<NumberedLines, Diagnostic> {
    let names = NameClassifier::new(rules, start);
    let lines = if latex::is_latex(&answer.text) {
        latex::transcribed(answer, &names)?
    } else {
        (1..).zip(comments_under(rules).blanked(&answer.text).lines().map(String::from)).collect()
    };
    Ok(without_captions(lines, &names))
}

/// Refuses bytes that could not be decoded, unless they are in a part that the transcript leaves
/// out, such as a comment or the student's name.
pub fn require_decoded_answer(
    answer: &Arc<Source>,
    rules: &Rules,
    start: &Configuration,
) -> Result<(), Diagnostic> {
    let is_lost = |text: &str| text.contains(char::REPLACEMENT_CHARACTER);
    if !is_lost(&answer.text) {
        return Ok(());
    }
    let comments = comments_under(rules);
    let code = comments.blanked(&answer.text);
    let first_line = match transcribed(answer, rules, start) {
        Ok(Some(transcript)) => match transcript.text.lines().position(is_lost) {
            Some(index) => transcript.origin(index + 1),
            None => return Ok(()),
        },
        _ => 1,
    };
    // A line of the transcript may come from several, so its bytes can also be further up.
    let whole = Piece::whole(&code);
    require_decoded(answer, whole.after(answer.nth_line_range(first_line).start))?;
    require_decoded(answer, whole)
}

fn comments_under(rules: &Rules) -> Comments {
    rules.reader().answer_comments()
}

/// Blanks opening lines such as `Name: A. Student` and `Exercise 3`.
fn without_captions(mut lines: NumberedLines, names: &NameClassifier) -> NumberedLines {
    let is_caption = |line: &str| {
        let (key, has_colon) =
            line.split_once(':').map_or((line, false), |(key, rest)| (key, !rest.starts_with('=')));
        let mut words = key.split_whitespace();
        let is_known = |word: &str| {
            CAPTION_WORDS.split_whitespace().any(|caption| caption.eq_ignore_ascii_case(word))
                && !names.is_rule(word)
                && !names.is_term(word)
        };
        let is_short = |word: &str| {
            has_colon || word.starts_with(|c: char| c.is_ascii_digit()) || word.len() <= 3
        };
        // `Answer: 22` claims something.
        let is_claim = ["answer:", "solution:"].iter().any(|prefix| {
            line.trim().to_lowercase().strip_prefix(prefix).is_some_and(|rest| !rest.is_empty())
        });
        words.next().is_some_and(is_known) && words.all(is_short) && !is_claim
    };
    let opening = lines.iter_mut().take_while(|(_, line)| line.is_empty() || is_caption(line));
    for (_, line) in opening {
        line.clear();
    }
    lines
}

/// In a trace of the λ-calculus, a line that starts with `=α`, `≡` or `=` has the same term again,
/// with other bound names or with a definition written out. That is a path of no steps.
fn mark_renamings(lines: &mut NumberedLines, rules: &Rules) {
    const SIGNS: [&str; 8] = ["=_α", "≡_α", "→_α", "=α", "≡α", "→α", "≡", "= "];
    let is_trace = lines.iter().any(|(_, line)| starts_step(Piece::whole(line.trim())));
    if !is_trace || !rules.signature.renames {
        return;
    }
    for (_, line) in lines {
        if let Some(rest) = SIGNS.iter().find_map(|sign| line.trim_start().strip_prefix(sign)) {
            *line = format!("→^0 {rest}");
        }
    }
}

/// In a trace with no first configuration, `1 →` numbers a step, and is no term.
fn unnumber_first_step(lines: &mut NumberedLines, start: &Configuration) {
    let is_number = start.term.as_ref().is_some_and(|term| term.op().is_none());
    if let Some((_, first)) = lines.iter_mut().find(|(_, line)| !line.is_empty())
        && let Some(rest) = first.trim_start().strip_prefix("1 ")
        && starts_step(Piece::whole(rest.trim_start()))
        && !is_number
    {
        *first = rest.into();
    }
}
