//! Cutting an answer into sections, definitions and the verdict, before any term is read.
//!
//! Every line goes into some part, and each part is verified. Only comments and a closing `QED`
//! claim nothing.

use super::definitions::separate;
use super::entries::{Entry, Line, Open, is_outline, outline_entries, trace_entries};
use super::marks::{definition, leading_arrow, starts_step};
use super::vocabulary::Vocabulary;
use crate::model::{Diagnostic, Source};
use crate::practice::check::verdict::OUTCOMES;
use crate::syntax::{Comments, Piece, tokens};
use std::sync::Arc;

pub struct Answer {
    pub sections: Vec<Section>,
    /// The line of a closing `→ …`, which says that the run goes on.
    pub ellipsis: Option<usize>,
    /// The line on how the run ends, which `trace` prints last.
    pub verdict: Option<Entry>,
}

/// One step of `trace --format outline`, or else the whole answer.
pub struct Section {
    pub heading: Option<Heading>,
    pub form: Form,
    pub entries: Vec<Entry>,
    pub definitions: Vec<Entry>,
}

/// `Step 3`, or `No step 3` above the failed derivation of a stuck run.
#[derive(Clone, Copy)]
pub struct Heading {
    pub line: usize,
    pub step: u64,
    pub is_taken: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Trace,
    Outline,
}

type Result<T> = std::result::Result<T, Diagnostic>;

impl Answer {
    pub fn read(source: &Arc<Source>, words: &Vocabulary) -> Result<Answer> {
        let mut lines = lines(source, words)?;
        let ellipsis = take_flourish(&mut lines, words);
        let verdict = take_verdict(&mut lines, source, words)?;
        if lines.is_empty() {
            return Err(Diagnostic::new(format!("{} is empty: it has no answer", source.name))
                .hint("write one configuration a line, as `premise trace` prints them"));
        }
        let is_all_outlines = heading(&lines[0], words).is_some();
        let section = |lines: &[Line]| {
            let heading = heading(&lines[0], words);
            let (body, definitions) = separate(&lines[usize::from(heading.is_some())..], words);
            let is_failure = heading.is_some_and(|heading| !heading.is_taken);
            let (form, entries) = match is_all_outlines || is_failure || is_outline(&body, words) {
                true => (Form::Outline, outline_entries(&body, words)),
                false => (Form::Trace, trace_entries(body, words)),
            };
            let [entries, definitions] = [entries, definitions]
                .map(|all| all.into_iter().map(|open| open.line.entry(source)).collect());
            Section { heading, form, entries, definitions }
        };
        let sections = lines.chunk_by(|_, next| heading(next, words).is_none()).map(section);
        Ok(Answer { sections: sections.collect(), ellipsis, verdict })
    }
}

fn unreadable(line: &Line, source: &Source, message: &str, hint: &str) -> Diagnostic {
    let Entry { source, .. } = line.clone().entry(source);
    source.error(0..source.text.len(), message).hint(hint)
}

/// The lines that say something. Stores that are defined at the top get a `where`.
fn lines(source: &Arc<Source>, words: &Vocabulary) -> Result<Vec<Line>> {
    if let Some(error) = Comments::AfterSpace.unclosed(source) {
        return Err(error);
    }
    let text = Comments::AfterSpace.blanked(&source.text);
    let line = |(text, number): (&str, usize)| Line {
        text: words.unbracketed(text.trim()),
        number,
        indent: crate::syntax::columns(text.chars().take_while(|c| c.is_whitespace())),
    };
    let numbered = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let mut lines: Vec<_> = numbered.map(line).collect();
    if let Some(bar) =
        lines.iter().find(|line| line.text.contains("───") || line.text.contains("----"))
    {
        let hint = "write it as an outline, as `--format outline` prints it";
        return Err(unreadable(bar, source, "a tree with bars cannot be checked", hint));
    }
    for line in &mut lines {
        let text = line.text.strip_prefix("let ").unwrap_or(&line.text);
        match definition(Piece::whole(text)) {
            Some((_, body)) if body.text.starts_with('{') && body.text.ends_with('}') => {
                line.text = format!("where {text}")
            }
            _ => break,
        }
    }
    Ok(lines)
}

/// The word in `(Stuck)` or `QED.`, unless a term may be just that.
fn lone_word(line: &Line, words: &Vocabulary) -> Option<String> {
    let word = line.text.trim_matches(['(', ')', '.', '!']);
    (!words.is_name(word)).then(|| word.to_lowercase())
}

/// Takes a closing `QED` or `→ …`, and gives the line of the latter.
fn take_flourish(lines: &mut Vec<Line>, words: &Vocabulary) -> Option<usize> {
    let [_, .., last] = &lines[..] else { return None };
    let rest = leading_arrow(last.piece()).map_or(&*last.text, |(_, rest)| rest.text);
    let is_end = ["∎", "□"].contains(&rest) || lone_word(last, words).as_deref() == Some("qed");
    let ellipsis = ["...", "…"].contains(&rest).then_some(last.number);
    lines.pop_if(|_| is_end || ellipsis.is_some());
    ellipsis
}

/// Takes the line on how the run ends. Only definitions may follow it.
fn take_verdict(
    lines: &mut Vec<Line>,
    source: &Source,
    words: &Vocabulary,
) -> Result<Option<Entry>> {
    let Some(margin) = lines.first().map(|line| line.indent) else { return Ok(None) };
    let has_arrows = lines.iter().any(|line| starts_step(line.piece()));
    let verdict = |line: &Line| {
        let bare = lone_word(line, words).filter(|word| OUTCOMES.contains(&word.as_str()));
        let is_verdict = OUTCOMES.iter().any(|word| {
            let Some(rest) = line.text.strip_prefix(word) else { return false };
            let has_reason = rest.starts_with(':') && !rest.starts_with(":=");
            if !words.is_name(word) && !words.is_rule(word) {
                return has_reason || rest.starts_with(" after ");
            }
            let has_count = matches!(tokens(rest).take(3).collect::<Vec<_>>()[..],
                ["after", count, "step" | "steps"] if count.parse::<u64>().is_ok());
            let is_at_margin = line.indent <= margin && line.number > lines[0].number;
            is_at_margin && (has_reason || has_count || rest.is_empty() && has_arrows)
        });
        bare.or_else(|| is_verdict.then(|| line.text.clone()))
    };
    let found = lines.iter().enumerate().find_map(|(at, line)| Some((at, verdict(line)?)));
    let Some((first, text)) = found else { return Ok(None) };
    let is_definition = |line: &Line| {
        line.text
            .strip_prefix("where ")
            .is_some_and(|rest| definition(Piece::whole(rest)).is_some())
    };
    // A wrapped value may have a variable called `final` alone on a line.
    let is_second = |line: &Line| verdict(line).is_some() && !words.is_name(&line.text);
    let (mut open, mut end) = (Open::new(Line { text, ..lines[first].clone() }), first + 1);
    while let Some(next) = lines.get(end).filter(|next| next.number == lines[end - 1].number + 1) {
        let is_quoted = open.line.text.matches('`').count() % 2 == 1;
        let is_new = is_definition(next) || starts_step(next.piece()) || is_second(next);
        let is_wrapped = open.line.text.contains([' ', ':']) && !is_new;
        if !(is_wrapped || is_quoted || open.is_cut(words)) || end > first + 1_000 {
            break;
        }
        open.join(&next.text);
        end += 1;
    }
    if let Some(extra) = separate(&lines[end..], words).0.first() {
        let hint = "end with the verdict, or start this line with `//`";
        return Err(unreadable(extra, source, "this line comes after the verdict", hint));
    }
    lines.drain(first..end);
    Ok(Some(open.line.entry(source)))
}

fn heading(line: &Line, words: &Vocabulary) -> Option<Heading> {
    let (is_taken, rest) = match line.text.strip_prefix("Step ") {
        Some(rest) => (true, rest),
        None => (false, line.text.strip_prefix("No step ")?),
    };
    let step = rest.trim_end_matches(':').parse().ok()?;
    let may_be_term = line.indent > 0 && words.is_name(line.piece().word().0.text);
    (!may_be_term).then_some(Heading { line: line.number, step, is_taken })
}
