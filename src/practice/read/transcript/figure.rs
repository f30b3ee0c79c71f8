//! Trees that were drawn, in any way, and their outlines.

use super::labels::{Justification, Label, relates};
use super::lines::{Lines, is_beside_trees};
use super::names::Names;
use crate::model::{Diagnostic, Source};
use crate::practice::read::answer::Heading;
use crate::practice::read::marks::{depth, is_part_name, part_heading};
use crate::syntax::{Piece, is_letter};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

/// How many rows over a bar are looked through for a reference to a subderivation.
const MOST_ROWS: usize = 40;

/// A bar, with what stands round it.
pub struct Inference {
    pub labels: Vec<Label>,
    pub conclusion: Lines,
    pub above: Vec<Above>,
}

pub enum Above {
    Inference(usize),
    /// One row of a side condition, of a premise with no bar, or of a subderivation's name. An
    /// empty one parts two things that stand side by side.
    Row(usize, String),
}

impl Above {
    pub fn apart() -> Above {
        Above::Row(0, String::new())
    }
}

/// An answer: its lines of text, and the roots of its trees among them.
#[derive(Default)]
pub struct Figures {
    pub inferences: Vec<Inference>,
    pub parts: Vec<Above>,
}

/// One entry of an outline that is still to be written.
enum Item {
    Inference(usize),
    Leaf(usize, String),
}

impl Figures {
    pub fn add(&mut self, inference: Inference) -> Above {
        self.inferences.push(inference);
        Above::Inference(self.inferences.len() - 1)
    }

    /// Each tree as an outline. One under a heading such as `D₁:` goes where that name stands.
    pub fn outlines(mut self, answer: &Arc<Source>, names: &Names) -> Result<Lines, Diagnostic> {
        let unread = |inference: &Inference| Justification::of(&inference.labels, names).unread;
        if let Some(Label { line, text }) = self.inferences.iter().find_map(unread) {
            let message =
                format!("the label `{text}` is neither a rule's name nor a side condition");
            let error = answer.error(answer.nth_line_range(line), message);
            return Err(error.hint("leave it out, or put it in a comment"));
        }
        let parts = self.with_open_goals();
        let is_heading = |part: &Above| matches!(part, Above::Row(_, text) if Heading::is_in(text));
        let mut lines = Lines::new();
        for section in parts.chunk_by(|_, next| !is_heading(next)) {
            self.section(section, is_heading(&section[0]), names, &mut lines);
        }
        Ok(lines)
    }

    /// Its parts, where the text under a heading such as `D₁:` is a goal with no bar.
    fn with_open_goals(&mut self) -> Vec<Above> {
        let (mut parts, mut rest) =
            (Vec::new(), std::mem::take(&mut self.parts).into_iter().peekable());
        while let Some(part) = rest.next() {
            let is_heading =
                matches!(&part, Above::Row(_, text) if part_heading(text.trim()).is_some());
            parts.push(part);
            let mut conclusion = Lines::new();
            while let Some(Above::Row(line, text)) = rest.next_if(|own| {
                is_heading && matches!(own, Above::Row(_, text) if !is_beside_trees(text))
            }) {
                conclusion.push((line, text.trim().into()));
            }
            if let Some(&(line, _)) = conclusion.first() {
                parts.push(self.add(Inference {
                    labels: vec![Label { line, text: "?".into() }],
                    conclusion,
                    above: Vec::new(),
                }));
            }
        }
        parts
    }

    fn section(&self, parts: &[Above], has_heading: bool, names: &Names, lines: &mut Lines) {
        let named = |index: usize| match parts.get(index..index + 2)? {
            [Above::Row(_, heading), Above::Inference(root)] => {
                Some((part_heading(heading.trim())?, *root))
            }
            _ => None,
        };
        let is_own =
            |index: &usize| named(*index).or(index.checked_sub(1).and_then(named)).is_none();
        let own = Vec::from_iter((0..parts.len()).filter(is_own).map(|index| &parts[index]));
        let subderivations = (0..parts.len()).filter_map(named).collect();
        let mut writer =
            Writer { figures: self, names, subderivations, cited: VecDeque::new(), lines };
        let is_series = !has_heading
            && own.iter().filter(|part| matches!(part, Above::Inference(_))).count() > 1;
        let mut steps = 1..;
        for part in own {
            match part {
                Above::Row(line, text) => writer.lines.push((*line, text.clone())),
                Above::Inference(root) => {
                    let heading =
                        steps.next().filter(|_| is_series).map(|step| format!("Step {step}"));
                    writer.tree(heading, *root);
                }
            }
        }
        // The reader says what is wrong with a part that nothing refers to.
        let mut unused = Vec::from_iter(std::mem::take(&mut writer.subderivations));
        unused.sort_by_key(|(_, root)| *root);
        unused.into_iter().for_each(|(name, root)| writer.tree(Some(format!("{name}:")), root));
    }
}

struct Writer<'a> {
    figures: &'a Figures,
    names: &'a Names<'a>,
    /// Those that nothing has referred to yet.
    subderivations: FxHashMap<&'a str, usize>,
    /// Those that are to follow, under their names.
    cited: VecDeque<(String, usize)>,
    lines: &'a mut Lines,
}

impl Writer<'_> {
    fn tree(&mut self, heading: Option<String>, root: usize) {
        self.outline(heading, root);
        while let Some((name, root)) = self.cited.pop_front() {
            self.outline(Some(format!("{name}:")), root);
        }
    }

    fn outline(&mut self, heading: Option<String>, root: usize) {
        let line = |own: &Inference| own.conclusion[0].0;
        self.lines.extend(heading.map(|text| (line(&self.figures.inferences[root]), text)));
        let mut pending = vec![(0, Item::Inference(root))];
        while let Some((depth, item)) = pending.pop() {
            let (number, text) = match item {
                Item::Leaf(number, text) => (number, text),
                Item::Inference(index) => {
                    let own = &self.figures.inferences[index];
                    let Justification { rule, conditions, .. } =
                        Justification::of(&own.labels, self.names);
                    let mut items = self.items(&own.above);
                    for Label { line, text } in conditions {
                        items.push(Item::Leaf(line, self.leaf(&text)));
                    }
                    pending.extend(items.into_iter().rev().map(|item| (depth + 1, item)));
                    let text = joined(own.conclusion.iter().map(|(_, row)| row.as_str()));
                    (line(own), labelled(rule.as_deref(), &text))
                }
            };
            self.lines.push((number, " ".repeat(depth) + &text));
        }
    }

    fn items(&mut self, mut above: &[Above]) -> Vec<Item> {
        let mut items = Vec::new();
        while let Some((first, rest)) = above.split_first() {
            let (item, count) = match first {
                Above::Inference(index) => (Item::Inference(*index), 0),
                Above::Row(_, text) if text.is_empty() => {
                    above = rest;
                    continue;
                }
                Above::Row(line, name) if is_part_name(name) => self.reference(*line, name, rest),
                Above::Row(line, _) => {
                    let (text, count) = match self.citing_rows(above) {
                        Some(citing) if citing.start == 0 => {
                            (joined(rows(&above[..citing.end])), citing.end)
                        }
                        Some(citing) => statement(&above[..citing.start], self.names),
                        None => statement(above, self.names),
                    };
                    (
                        Item::Leaf(*line, self.citation(&text).unwrap_or_else(|| self.leaf(&text))),
                        count - 1,
                    )
                }
            };
            items.push(item);
            above = &rest[count..];
        }
        items
    }

    /// The first rows that repeat the conclusion of a subderivation, and then refer to it.
    fn citing_rows(&self, above: &[Above]) -> Option<Range<usize>> {
        let rows: Vec<_> = rows(above).take_while(|row| !row.is_empty()).take(MOST_ROWS).collect();
        let text = |range: Range<usize>| joined(rows[range].iter().copied());
        let end = (1..=rows.len()).find(|end| cited_name(&text(0..*end)).is_some())?;
        let name = cited_name(&text(0..end))?.to_string();
        let conclusion = &self.figures.inferences[*self.subderivations.get(&*name)?].conclusion;
        let wanted =
            String::from_iter(conclusion.iter().map(|(_, row)| solid(row))) + "see" + &name;
        (0..end).map(|start| start..end).find(|range| solid(&text(range.clone())) == wanted)
    }

    /// A subderivation's name, and how many of the rows after it repeat its conclusion.
    fn reference(&mut self, line: usize, name: &str, below: &[Above]) -> (Item, usize) {
        let root = self.subderivations.remove(name);
        let conclusion = root.iter().flat_map(|root| &self.figures.inferences[*root].conclusion);
        let (wanted, mut so_far) =
            (String::from_iter(conclusion.map(|(_, row)| solid(row))), String::new());
        let same = rows(below).position(|row| {
            so_far += &solid(row);
            so_far == wanted
        });
        let (text, count) = statement(below, self.names);
        let is_other = same.is_none()
            && (self.is_judgement(&text) || self.names.have_one_form(&text, &wanted))
            && (wanted.contains('=') || !text.contains('='));
        match root {
            Some(root) if !is_other => (Item::Inference(root), same.map_or(0, |last| last + 1)),
            _ if !is_other => (Item::Leaf(line, name.into()), 0),
            _ => {
                self.cited.extend(root.map(|root| (name.to_string(), root)));
                (Item::Leaf(line, format!("{text} see {name}")), count)
            }
        }
    }

    /// The same text, if it ends in `see D₁`. That subderivation is then to follow.
    fn citation(&mut self, text: &str) -> Option<String> {
        let name = cited_name(text)?;
        self.cited.extend(self.subderivations.remove(name).map(|root| (name.to_string(), root)));
        Some(text.into())
    }

    fn is_judgement(&self, text: &str) -> bool {
        match self.names.rules.declared {
            None => Piece::whole(text).at_arrow().is_some(),
            Some(_) => ["⊢", "|-", "⇓"].iter().any(|sign| text.contains(sign)),
        }
    }

    /// In a declared notation only the grammar can tell a premise from a side condition.
    fn leaf(&self, text: &str) -> String {
        let (last, label) = text
            .rsplit_once(" by ")
            .map_or((text, None), |(own, name)| (own, self.names.cited(name)));
        match text.strip_suffix(" ×") {
            _ if label.is_some() => labelled(label.as_deref(), last),
            Some(condition) => format!("since {condition} ✗"),
            None if self.names.rules.declared.is_none() && self.is_judgement(text) => text.into(),
            None => format!("since {}", text.strip_prefix("since ").unwrap_or(text)),
        }
    }
}

/// Without the spaces and the marks of wrapping.
fn solid(text: &str) -> String {
    text.split(|c: char| c.is_whitespace() || c == '\\').collect()
}

fn cited_name(text: &str) -> Option<&str> {
    text.rsplit_once(" see ").map(|(_, name)| name.trim()).filter(|name| is_part_name(name))
}

fn labelled(label: Option<&str>, text: &str) -> String {
    match label {
        None | Some("") => text.into(),
        Some(word @ ("?" | "no rule")) => format!("{word} {text}"),
        Some(name) => format!("{name}: {text}"),
    }
}

fn rows(above: &[Above]) -> impl Iterator<Item = &str> {
    above
        .iter()
        .map_while(|own| if let Above::Row(_, text) = own { Some(text.as_str()) } else { None })
}

/// A long name or number is wrapped after a backslash.
fn joined<'a>(rows: impl Iterator<Item = &'a str>) -> String {
    rows.fold(String::new(), |whole, row| {
        match whole.strip_suffix('\\').filter(|own| own.ends_with(is_letter)) {
            Some(start) => format!("{start}{row}"),
            None if whole.is_empty() => row.into(),
            None => whole + " " + row,
        }
    })
}

/// The first rows that together say one thing, and their number.
fn statement(above: &[Above], names: &Names) -> (String, usize) {
    let (mut text, mut count) = (String::new(), 0);
    for row in rows(above).take_while(|row| !row.is_empty()) {
        if cited_name(&text).is_some() || is_part_name(row) && !text.ends_with(" see") {
            break;
        }
        let is_cut = depth(&text) > 0
            || text.ends_with(|c| "=,\\+-*/.:;→⇓⇒⊢×".contains(c))
            || text.ends_with("->")
            || text.ends_with("=>");
        let goes_on = row.starts_with(|c| "=→⇓⇒)]✗".contains(c))
            || row.starts_with("->")
            || row.strip_prefix("by ").is_some_and(|rest| !rest.starts_with(':'))
            || names.starts_with_arrow(row);
        if count > 0 && !is_cut && !goes_on && relates(&text) && relates(row) {
            break;
        }
        (text, count) = (joined([&*text, row].into_iter()), count + 1);
    }
    (text, count)
}
