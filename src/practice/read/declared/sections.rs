//! Cutting an answer into sections, definitions and the verdict, and telling a trace from a tree.

use super::Result;
use super::rows::{RowReader, Rows};
use super::terms::Terms;
use super::trees::{Citation, Labels, Tree};
use crate::model::{Diagnostic, Name, Relation, Source};
use crate::practice::read::answer::{Heading, no_answer};
use crate::practice::read::entries::{Entry, Line};
use crate::practice::read::marks::{definition, leading_arrow, occurrences, starts_with_since};
use crate::practice::read::verdict::is_verdict;
use crate::rules::Rules;
use crate::syntax::declared::{Mixfix, Passage};
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub struct Answer<'r> {
    /// There is at least one.
    pub sections: Vec<Section<'r>>,
    /// The line of a closing `→ …`.
    pub ellipsis: Option<usize>,
    pub verdict: Option<Entry>,
}

/// One step of `trace --format outline`, or else the whole answer.
pub struct Section<'r> {
    pub heading: Option<Heading>,
    pub terms: Terms<'r>,
    pub body: Body,
}

pub enum Body {
    Empty,
    Trace(Rows),
    Tree(Tree),
}

impl<'r> Answer<'r> {
    /// `taken` has the names of the program.
    pub fn read(
        rules: &'r Rules,
        source: &Arc<Source>,
        taken: &'r FxHashSet<Name>,
    ) -> Result<Self> {
        let mixfix = &rules.declared.as_ref().expect("the notation is declared").mixfix;
        let mut lines: Vec<_> =
            Line::all(&mixfix.blanked(Passage::whole(source))?, source).collect();
        if lines.is_empty() {
            return Err(no_answer(source));
        }
        let ellipsis = take_closing_mark(&mut lines);
        let verdict = take_verdict(&mut lines).map(|own| own.entry(source));
        let chunks = lines.chunk_by(|_, next| next.indent > 0 || Heading::of(next).is_none());
        let section = |lines: &[Line]| {
            let heading = lines.first().and_then(Heading::of);
            let (body, definitions) = separate(&lines[usize::from(heading.is_some())..], mixfix);
            let definitions = definitions.iter().map(|own| Line::joined(own).entry(source));
            let terms = Terms::new(rules, taken, definitions.collect())?;
            Ok(Section { heading, body: terms.body_of(&body, heading, source)?, terms })
        };
        let chunks = chunks.chain(lines.is_empty().then_some(&[][..]));
        Ok(Answer { sections: chunks.map(section).collect::<Result<_>>()?, ellipsis, verdict })
    }
}

impl Terms<'_> {
    fn body_of(&self, lines: &[Line], heading: Option<Heading>, answer: &Source) -> Result<Body> {
        if lines.is_empty() {
            return Ok(Body::Empty);
        } else if let Some(tree) = self.braced(lines, answer) {
            return tree.map(Body::Tree);
        }
        let has_steps = self.rules.system(Relation::SMALL_STEP).is_some();
        let is_tree = match self.opening(lines, answer) {
            _ if heading.is_some() || !has_steps => true,
            Some((root, count)) if root.judgement.relation == Relation::SMALL_STEP => {
                // `e → e' by RULE` is a row as well, unless something stands under it.
                let (labels, first) = (Labels::of(self.rules), lines[0].piece());
                let has_by = lines[..count]
                    .iter()
                    .any(|line| occurrences(line.piece(), "by").next().is_some());
                let is_named_first = root.citation != Citation::Unsaid
                    && (self.sure_label(first, &labels).is_some()
                        || labels.leading(first).is_some() && !has_by);
                let is_step = |line: &Line| {
                    let (first, rest) = line.piece().word();
                    let is_numbered =
                        first.text.parse::<u64>().is_ok() && leading_arrow(rest).is_some();
                    line.indent <= lines[0].indent
                        && (is_numbered || leading_arrow(line.piece()).is_some())
                };
                is_named_first
                    || !lines[count..].iter().any(is_step)
                        && lines.get(count).is_some_and(|next| {
                            next.indent > lines[0].indent
                                && (starts_with_since(next.piece())
                                    || self.opening(&lines[count..], answer).is_some())
                        })
            }
            Some(_) => true,
            None => false,
        };
        if is_tree {
            return self.outline(lines, answer).map(Body::Tree);
        }
        // Of two errors, the one that lies further on is about what was meant.
        RowReader::new(self).rows(lines, answer).map(Body::Trace).map_err(|error| {
            let place = |own: &Diagnostic| (own.line(), own.offset());
            let as_tree = self.outline(lines, answer).err();
            as_tree
                .filter(|own| self.is_labelled(&lines[0]) || place(own) > place(&error))
                .unwrap_or(error)
        })
    }

    fn is_labelled(&self, line: &Line) -> bool {
        self.sure_label(line.piece(), &Labels::of(self.rules)).is_some()
    }
}

/// Takes a closing `QED` or `→ …`, and gives the line of the latter.
fn take_closing_mark(lines: &mut Vec<Line>) -> Option<usize> {
    let [_, .., last] = &lines[..] else { return None };
    let rest = leading_arrow(last.piece()).map_or(&*last.text, |(_, rest)| rest.text);
    let ellipsis = ["...", "…"].contains(&rest).then_some(last.number);
    let is_end = ["∎", "QED", "QED."].contains(&&*last.text);
    lines.pop_if(|_| is_end || ellipsis.is_some());
    ellipsis
}

/// The last line at the margin that says how it all ends, with the lines that it wraps over.
fn take_verdict(lines: &mut Vec<Line>) -> Option<Line> {
    let margin = lines.iter().map(|line| line.indent).min()?;
    let first = lines.iter().position(|line| line.indent == margin && is_verdict(&line.text))?;
    let wraps = |pair: &[Line]| pair[1].row == pair[0].row + 1 && !opens_legend(&pair[1]);
    let may_wrap = lines[first].text.contains([' ', ':']);
    let end =
        first + 1 + lines[first..].windows(2).take_while(|pair| may_wrap && wraps(pair)).count();
    // Anything but definitions after it makes it a part of the answer, and so unreadable.
    lines
        .get(end)
        .is_none_or(opens_legend)
        .then(|| Line::sentence(&lines.drain(first..end).collect::<Vec<_>>()))
}

fn opens_legend(line: &Line) -> bool {
    let (word, rest) = line.piece().word();
    word.text == "where" && (rest.text.is_empty() || definition(rest).is_some())
}

/// The lines of the answer proper, and those of each definition after a `where`.
fn separate(lines: &[Line], mixfix: &Mixfix) -> (Vec<Line>, Vec<Vec<Line>>) {
    let (mut body, mut definitions) = (Vec::new(), Vec::<Vec<Line>>::new());
    // While in a legend, the column of its names.
    let mut column = None;
    for line in lines {
        let (_, rest) = line.piece().word();
        let may_open = !mixfix.has_token("where") || line.indent <= lines[0].indent;
        if may_open && opens_legend(line) {
            let indent = line.indent + rest.start;
            column = Some(if rest.text.is_empty() { usize::MAX } else { indent });
            let first = Line { text: rest.text.into(), indent, ..*line };
            definitions.extend((!rest.text.is_empty()).then(|| vec![first]));
            continue;
        }
        match (column, definitions.last_mut()) {
            (Some(names), Some(open)) if line.indent > names => open.push(line.clone()),
            (Some(_), _) if definition(line.piece()).is_some() => {
                column = Some(line.indent);
                definitions.push(vec![line.clone()]);
            }
            _ => {
                column = None;
                body.push(line.clone());
            }
        }
    }
    (body, definitions)
}
