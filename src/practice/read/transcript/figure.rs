//! Holds the trees that an answer draws, with dashes or in LaTeX, and writes them as outlines.
//!
//! An outline has a line for each inference, with its premises and side conditions indented under
//! it.
//!
//! ```text
//! tree                                    outline
//! ----- INT   ----- INT                   ADD: 1 + 2 ⇓ 3
//! 1 ⇓ 1       2 ⇓ 2       3 = 1 + 2        INT: 1 ⇓ 1
//! --------------------------------- ADD    INT: 2 ⇓ 2
//! 1 + 2 ⇓ 3                                since 3 = 1 + 2
//! ```

use super::labels::{BarJustification, BarLabel, has_relation};
use super::lines::{NumberedLines, is_beside_trees};
use super::names::NameClassifier;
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
pub struct DrawnInference {
    pub labels: Vec<BarLabel>,
    pub conclusion: NumberedLines,
    pub above: Vec<FigurePart>,
}

/// One of the things that stand over a bar, or at the top level of an answer.
pub enum FigurePart {
    /// An index into [`Figures::inferences`].
    Inference(usize),
    /// A line number, and one row of a side condition, of a premise with no bar, or of a
    /// subderivation's name. An empty row separates two things that stand side by side.
    Row(usize, String),
}

impl FigurePart {
    pub fn separator() -> FigurePart {
        FigurePart::Row(0, String::new())
    }
}

/// An answer: its lines of text, and the roots of its trees among them.
#[derive(Default)]
pub struct Figures {
    pub inferences: Vec<DrawnInference>,
    pub parts: Vec<FigurePart>,
}

/// One entry of an outline that is still to be written.
enum OutlineEntry {
    Inference(usize),
    /// A line number, and the text of an entry that has nothing under it.
    Leaf(usize, String),
}

impl Figures {
    pub fn add(&mut self, inference: DrawnInference) -> FigurePart {
        self.inferences.push(inference);
        FigurePart::Inference(self.inferences.len() - 1)
    }

    /// The answer's lines, with each tree as an outline. A tree under a heading such as `D₁:` goes
    /// where that name stands.
    pub fn outlines(
        mut self,
        answer: &Arc<Source>,
        names: &NameClassifier,
    ) -> Result<NumberedLines, Diagnostic> {
        let unread =
            |inference: &DrawnInference| BarJustification::of(&inference.labels, names).unread;
        if let Some(BarLabel { line, text }) = self.inferences.iter().find_map(unread) {
            let message =
                format!("the label `{text}` is neither a rule's name nor a side condition");
            let error = answer.error(answer.nth_line_range(line), message);
            return Err(error.hint("leave it out, or put it in a comment"));
        }
        let parts = self.take_parts_with_open_goals();
        let is_heading =
            |part: &FigurePart| matches!(part, FigurePart::Row(_, text) if Heading::is_in(text));
        let mut lines = NumberedLines::new();
        for section in parts.chunk_by(|_, next| !is_heading(next)) {
            self.write_section(section, is_heading(&section[0]), names, &mut lines);
        }
        Ok(lines)
    }

    /// Takes out the answer's parts. Text under a heading such as `D₁:` becomes an open goal: an
    /// inference with the label `?` and no premises.
    fn take_parts_with_open_goals(&mut self) -> Vec<FigurePart> {
        let mut parts = Vec::new();
        let mut rest = std::mem::take(&mut self.parts).into_iter().peekable();
        while let Some(part) = rest.next() {
            let is_heading =
                matches!(&part, FigurePart::Row(_, text) if part_heading(text.trim()).is_some());
            parts.push(part);
            let mut conclusion = NumberedLines::new();
            while let Some(FigurePart::Row(line, text)) = rest.next_if(|next| {
                is_heading && matches!(next, FigurePart::Row(_, text) if !is_beside_trees(text))
            }) {
                conclusion.push((line, text.trim().into()));
            }
            if let Some(&(line, _)) = conclusion.first() {
                parts.push(self.add(DrawnInference {
                    labels: vec![BarLabel { line, text: "?".into() }],
                    conclusion,
                    above: Vec::new(),
                }));
            }
        }
        parts
    }

    /// Adds the outlines of one section to `lines`. Several trees with no heading are numbered as
    /// steps.
    fn write_section(
        &self,
        parts: &[FigurePart],
        has_heading: bool,
        names: &NameClassifier,
        lines: &mut NumberedLines,
    ) {
        let named = |index: usize| match parts.get(index..index + 2)? {
            [FigurePart::Row(_, heading), FigurePart::Inference(root)] => {
                Some((part_heading(heading.trim())?, *root))
            }
            _ => None,
        };
        // The main parts are all but the subderivations and their headings.
        let is_main =
            |index: &usize| named(*index).or(index.checked_sub(1).and_then(named)).is_none();
        let main_parts =
            Vec::from_iter((0..parts.len()).filter(is_main).map(|index| &parts[index]));
        let subderivations = (0..parts.len()).filter_map(named).collect();
        let mut writer =
            OutlineWriter { figures: self, names, subderivations, cited: VecDeque::new(), lines };
        let is_series = !has_heading
            && main_parts.iter().filter(|part| matches!(part, FigurePart::Inference(_))).count()
                > 1;
        let mut step = 0;
        for part in main_parts {
            match part {
                FigurePart::Row(line, text) => writer.lines.push((*line, text.clone())),
                FigurePart::Inference(root) => {
                    step += 1;
                    let heading = if is_series { Some(format!("Step {step}")) } else { None };
                    writer.tree(heading, *root);
                }
            }
        }
        // The reader says what is wrong with a part that nothing refers to.
        let mut unused = Vec::from_iter(std::mem::take(&mut writer.subderivations));
        unused.sort_by_key(|(_, root)| *root);
        for (name, root) in unused {
            writer.tree(Some(format!("{name}:")), root);
        }
    }
}

struct OutlineWriter<'a> {
    figures: &'a Figures,
    names: &'a NameClassifier<'a>,
    /// The root of each subderivation that nothing has referred to yet, by its name.
    subderivations: FxHashMap<&'a str, usize>,
    /// The name and the root of each subderivation that is to follow the present tree.
    cited: VecDeque<(String, usize)>,
    lines: &'a mut NumberedLines,
}

impl OutlineWriter<'_> {
    /// Writes the outline of the tree at `root`, and then those of the subderivations it cites.
    fn tree(&mut self, heading: Option<String>, root: usize) {
        self.outline(heading, root);
        while let Some((name, root)) = self.cited.pop_front() {
            self.outline(Some(format!("{name}:")), root);
        }
    }

    fn outline(&mut self, heading: Option<String>, root: usize) {
        let first_line = |inference: &DrawnInference| inference.conclusion[0].0;
        if let Some(heading) = heading {
            self.lines.push((first_line(&self.figures.inferences[root]), heading));
        }
        let mut pending = vec![(0, OutlineEntry::Inference(root))];
        while let Some((depth, entry)) = pending.pop() {
            let (number, text) = match entry {
                OutlineEntry::Leaf(number, text) => (number, text),
                OutlineEntry::Inference(index) => {
                    let inference = &self.figures.inferences[index];
                    let BarJustification { rule, conditions, .. } =
                        BarJustification::of(&inference.labels, self.names);
                    let mut entries = self.entries(&inference.above);
                    for BarLabel { line, text } in conditions {
                        entries.push(OutlineEntry::Leaf(line, self.leaf(&text)));
                    }
                    pending.extend(entries.into_iter().rev().map(|entry| (depth + 1, entry)));
                    let text = joined(inference.conclusion.iter().map(|(_, row)| row.as_str()));
                    (first_line(inference), labelled(rule.as_deref(), &text))
                }
            };
            self.lines.push((number, " ".repeat(depth) + &text));
        }
    }

    /// The entries for what stands `above` one bar. Several rows may make one entry.
    fn entries(&mut self, mut above: &[FigurePart]) -> Vec<OutlineEntry> {
        let mut entries = Vec::new();
        while let Some((first, rest)) = above.split_first() {
            let (entry, count) = match first {
                FigurePart::Inference(index) => (OutlineEntry::Inference(*index), 0),
                FigurePart::Row(_, text) if text.is_empty() => {
                    above = rest;
                    continue;
                }
                FigurePart::Row(line, name) if is_part_name(name) => {
                    self.reference(*line, name, rest)
                }
                FigurePart::Row(line, _) => {
                    let (text, count) = match self.citing_rows(above) {
                        Some(citing) if citing.start == 0 => {
                            (joined(rows(&above[..citing.end])), citing.end)
                        }
                        Some(citing) => first_statement(&above[..citing.start], self.names),
                        None => first_statement(above, self.names),
                    };
                    let text = self.citation(&text).unwrap_or_else(|| self.leaf(&text));
                    (OutlineEntry::Leaf(*line, text), count - 1)
                }
            };
            entries.push(entry);
            above = &rest[count..];
        }
        entries
    }

    /// The first rows that repeat the conclusion of a subderivation, and then refer to it.
    fn citing_rows(&self, above: &[FigurePart]) -> Option<Range<usize>> {
        let rows: Vec<_> = rows(above).take_while(|row| !row.is_empty()).take(MOST_ROWS).collect();
        let text = |range: Range<usize>| joined(rows[range].iter().copied());
        let end = (1..=rows.len()).find(|end| cited_name(&text(0..*end)).is_some())?;
        let name = cited_name(&text(0..end))?.to_string();
        let conclusion = &self.figures.inferences[*self.subderivations.get(&*name)?].conclusion;
        let wanted = String::from_iter(conclusion.iter().map(|(_, row)| without_spacing(row)))
            + "see"
            + &name;
        (0..end)
            .map(|start| start..end)
            .find(|range| without_spacing(&text(range.clone())) == wanted)
    }

    /// The entry for the `name` of a subderivation, and how many of the rows `below` the name it
    /// takes in. Rows that repeat its conclusion are dropped. Rows that state another judgement
    /// become an entry that ends in `see D₁`.
    fn reference(
        &mut self,
        line: usize,
        name: &str,
        below: &[FigurePart],
    ) -> (OutlineEntry, usize) {
        let root = self.subderivations.remove(name);
        let conclusion = root.iter().flat_map(|root| &self.figures.inferences[*root].conclusion);
        let wanted = String::from_iter(conclusion.map(|(_, row)| without_spacing(row)));
        let mut so_far = String::new();
        let same = rows(below).position(|row| {
            so_far += &without_spacing(row);
            so_far == wanted
        });
        let (text, count) = first_statement(below, self.names);
        let is_other = same.is_none()
            && (self.is_judgement(&text) || self.names.have_one_form(&text, &wanted))
            && (wanted.contains('=') || !text.contains('='));
        match root {
            Some(root) if !is_other => {
                (OutlineEntry::Inference(root), same.map_or(0, |last| last + 1))
            }
            _ if !is_other => (OutlineEntry::Leaf(line, name.into()), 0),
            _ => {
                if let Some(root) = root {
                    self.cited.push_back((name.to_string(), root));
                }
                (OutlineEntry::Leaf(line, format!("{text} see {name}")), count)
            }
        }
    }

    /// Returns `text` if it ends in `see D₁`. That subderivation is then to follow.
    fn citation(&mut self, text: &str) -> Option<String> {
        let name = cited_name(text)?;
        if let Some(root) = self.subderivations.remove(name) {
            self.cited.push_back((name.to_string(), root));
        }
        Some(text.into())
    }

    fn is_judgement(&self, text: &str) -> bool {
        let rules = self.names.rules;
        // In a program logic an arrow is an implication, and a triple ends in its postcondition.
        if rules.triples().next().is_some()
            && text.contains(['⇒', '⊨', '⟹', '→', '>'])
            && !text.contains(['⟨', '{'])
            && !text.starts_with('<')
        {
            return text.starts_with(['[', '⊢']) && text.ends_with(']');
        }
        let has_forms = !rules.syntax.relations.is_empty();
        rules.has_transitions() && Piece::whole(text).at_arrow().is_some()
            || has_forms && ["⊢", "|-", "⇓"].iter().any(|sign| text.contains(sign))
    }

    /// The line of an outline for `text`, which is a premise with no bar or a side condition. Where
    /// judgements have a `form`, only the grammar can tell which.
    fn leaf(&self, text: &str) -> String {
        let (judgement, label) = text
            .rsplit_once(" by ")
            .map_or((text, None), |(judgement, name)| (judgement, self.names.cited(name)));
        match text.strip_suffix(" ×") {
            _ if label.is_some() => labelled(label.as_deref(), judgement),
            Some(condition) => format!("since {condition} ✗"),
            None if self.names.rules.has_transitions() && self.is_judgement(text) => text.into(),
            None => format!("since {}", text.strip_prefix("since ").unwrap_or(text)),
        }
    }
}

/// `text` without its spaces, and without the backslashes that mark where it was wrapped.
fn without_spacing(text: &str) -> String {
    text.split(|c: char| c.is_whitespace() || c == '\\').collect()
}

/// The `D₁` of a text that ends in `see D₁`.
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

/// The text of the rows that `above` starts with, up to its first inference.
fn rows(above: &[FigurePart]) -> impl Iterator<Item = &str> {
    above.iter().map_while(|part| {
        if let FigurePart::Row(_, text) = part { Some(text.as_str()) } else { None }
    })
}

/// Joins `rows` with spaces, except where a long name or number was wrapped after a backslash.
fn joined<'a>(rows: impl Iterator<Item = &'a str>) -> String {
    rows.fold(String::new(), |whole, row| {
        match whole.strip_suffix('\\').filter(|start| start.ends_with(is_letter)) {
            Some(start) => format!("{start}{row}"),
            None if whole.is_empty() => row.into(),
            None => whole + " " + row,
        }
    })
}

/// Joins the first rows of `above` that together say one thing. Returns their text, and how many
/// they are.
fn first_statement(above: &[FigurePart], names: &NameClassifier) -> (String, usize) {
    let mut text = String::new();
    let mut count = 0;
    for row in rows(above).take_while(|row| !row.is_empty()) {
        if cited_name(&text).is_some() || is_part_name(row) && !text.ends_with(" see") {
            break;
        }
        let is_cut = depth(&text) > 0
            || text.ends_with(|c| "=,\\+-*/.:;→⇓⇒⊢×∪∩∖⊎∈∉⊆".contains(c))
            || text.ends_with("->")
            || text.ends_with("=>");
        let goes_on = row.starts_with(|c| "=→⇓⇒)]✗".contains(c))
            || row.starts_with("->")
            || row.strip_prefix("by ").is_some_and(|rest| !rest.starts_with(':'))
            || names.starts_with_arrow(row);
        let is_statement = |text: &str| {
            has_relation(text)
                || names.is_denial(text)
                || text.match_indices(' ').any(|(at, _)| names.starts_with_arrow(&text[at + 1..]))
        };
        if count > 0 && !is_cut && !goes_on && is_statement(&text) && is_statement(row) {
            break;
        }
        text = joined([&*text, row].into_iter());
        count += 1;
    }
    (text, count)
}
