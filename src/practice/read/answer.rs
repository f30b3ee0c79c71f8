//! Cutting an answer into sections, definitions and the verdict, before any term is read.
//!
//! Every line goes into some part, and each part is verified. Only comments and a closing `QED`
//! claim nothing.

use super::braces::{Braced, Braces};
use super::definitions::separate;
use super::entries::{Entry, Line, PartialEntry};
use super::form::Form;
use super::joining::{outline_entries, trace_entries};
use super::marks::{definition, leading_arrow};
use super::verdict::take_verdict;
use super::vocabulary::Vocabulary;
use crate::model::{Diagnostic, Source};
use crate::syntax::{Comments, Piece};
use std::sync::Arc;

pub struct Answer {
    /// There is none if the answer is just `no derivation`.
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
    pub kind: HeadingKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HeadingKind {
    Step,
    NoStep,
}

type Result<T> = std::result::Result<T, Diagnostic>;

impl Answer {
    pub fn read(source: &Arc<Source>, words: &Vocabulary) -> Result<Answer> {
        let mut lines = lines(source, words)?;
        let ellipsis = take_closing_mark(&mut lines, words);
        let verdict = take_verdict(&mut lines, source, words)?;
        let is_denial = verdict.as_ref().is_some_and(|entry| entry.source.text == "no derivation");
        if lines.is_empty() && !is_denial {
            return Err(no_answer(source));
        }
        // An answer that opens with a heading is `trace --format outline`.
        let form = lines.first().and_then(|line| heading(line, words)).map(|_| Form::Outline);
        let sections = lines
            .chunk_by(|_, next| heading(next, words).is_none())
            .map(|lines| Section::read(lines, form, source, words));
        Ok(Answer { sections: sections.collect::<Result<_>>()?, ellipsis, verdict })
    }
}

impl Section {
    /// `form` is that of every section, if it is known.
    fn read(
        lines: &[Line],
        form: Option<Form>,
        source: &Source,
        words: &Vocabulary,
    ) -> Result<Section> {
        let heading = heading(&lines[0], words);
        let (body, definitions) = separate(&lines[usize::from(heading.is_some())..], words);
        let outline = unbraced(&body, form, source, words)?;
        let form = match heading {
            _ if outline.is_some() => Form::Outline,
            Some(Heading { kind: HeadingKind::NoStep, .. }) => Form::Outline,
            _ => form.unwrap_or_else(|| Form::of(&body, words)),
        };
        let entries = match (outline, form) {
            (Some(lines), _) => lines.into_iter().map(PartialEntry::new).collect(),
            (None, Form::Outline) => outline_entries(&body, words),
            (None, Form::Trace) => trace_entries(body, words),
        };
        let [entries, definitions] = [entries, definitions]
            .map(|all| all.into_iter().map(|open| open.line.entry(source)).collect());
        Ok(Section { heading, form, entries, definitions })
    }
}

/// The lines that say something. Stores that are defined at the top get a `where`.
fn lines(source: &Arc<Source>, words: &Vocabulary) -> Result<Vec<Line>> {
    if let Some(error) = Comments::AfterSpace.unclosed(source) {
        return Err(error);
    }
    let text = Comments::AfterSpace.blanked(&source.text);
    let plain =
        |line: Line| Line { text: words.unbracketed(&line.text).unwrap_or(line.text), ..line };
    let mut lines: Vec<_> = Line::all(&text, source).map(plain).collect();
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

pub fn no_answer(source: &Source) -> Diagnostic {
    Diagnostic::new(format!("{} is empty: it has no answer", source.name))
        .hint("write one configuration a line, as `premise trace` prints them")
}

/// The lines of an outline that says what `body` says in braces, if that is its form.
fn unbraced(
    body: &[Line],
    form: Option<Form>,
    source: &Source,
    words: &Vocabulary,
) -> Result<Option<Vec<Line>>> {
    if !body.iter().any(|line| line.text.contains('{')) {
        return Ok(None);
    }
    let whole = Line::as_written(body).entry(source);
    let is_rule = |name: &str| {
        words.leading_rule(Piece::whole(name)).is_some_and(|(_, rest)| rest.text.is_empty())
    };
    let braces = Braces { source: &whole.source, is_rule: &is_rule };
    let judgement = |piece: Piece| match piece.at_arrow() {
        Some(_) => Ok(piece.text.to_string()),
        None => Err(whole.source.error(piece.span(), "expected a judgement, with an arrow")),
    };
    let line = |node: Braced<String>| {
        let colon = if node.rule == "?" { "" } else { ":" };
        let text = format!("{}{colon} {}", node.rule, node.judgement);
        Line { text, number: node.line, row: node.line, indent: node.depth }
    };
    match braces.read(judgement) {
        // In a trace, `by SKIP` may stand above an empty store.
        Ok(nodes) if braces.is_meant() || nodes.len() > 1 || form.is_some() => {
            Ok(Some(nodes.into_iter().map(line).collect()))
        }
        Err(error) if braces.is_meant() => Err(error),
        _ => Ok(None),
    }
}

/// Takes a closing `QED` or `→ …`, and gives the line of the latter.
fn take_closing_mark(lines: &mut Vec<Line>, words: &Vocabulary) -> Option<usize> {
    let [_, .., last] = &lines[..] else { return None };
    let rest = leading_arrow(last.piece()).map_or(&*last.text, |(_, rest)| rest.text);
    let is_end = ["∎", "□"].contains(&rest) || last.lone_word(words).as_deref() == Some("qed");
    let ellipsis = ["...", "…"].contains(&rest).then_some(last.number);
    lines.pop_if(|_| is_end || ellipsis.is_some());
    ellipsis
}

fn heading(line: &Line, words: &Vocabulary) -> Option<Heading> {
    Heading::of(line).filter(|_| line.indent == 0 || !words.is_name(line.first_word()))
}

impl Heading {
    pub fn is_in(text: &str) -> bool {
        Heading::of(&Line { text: text.trim().into(), number: 0, row: 0, indent: 0 }).is_some()
    }

    pub fn of(line: &Line) -> Option<Heading> {
        let (kind, rest) = match line.text.strip_prefix("Step ") {
            Some(rest) => (HeadingKind::Step, rest),
            None => (HeadingKind::NoStep, line.text.strip_prefix("No step ")?),
        };
        Some(Heading { line: line.number, step: rest.trim_end_matches(':').parse().ok()?, kind })
    }
}
