//! This module lays a proof out for a reader. Cases that differ only in their operator become one,
//! with `⊕`. The plain text and the typeset page are both made from the result.

use super::kernel::{
    Argument, CaseHeading, CaseSubject, Fact, Justification, Lemma, ProofBlock, ProofLine,
    WrittenProof,
};
use super::printing::{FactPrinter, GAP, joined, statement_text, typed};
use crate::model::Schema;
use crate::rules::FactReader;
use crate::syntax::{Charset, Role, Text};
use std::fmt::Write;
use std::rc::Rc;

pub struct ShownArgument {
    pub induction: Option<ShownSubject>,
    pub body: ShownBlock,
}

#[derive(Clone, PartialEq)]
pub enum ShownSubject {
    Derivation(Text),
    Structure(Text),
}

#[derive(Clone)]
pub struct ShownBlock {
    pub lines: Vec<ShownLine>,
    /// What follows `By cases on`. The first cases of an induction have no such line.
    pub subject: Option<ShownSubject>,
    pub cases: Vec<ShownCase>,
}

#[derive(Clone)]
pub struct ShownLine {
    pub alternatives: Vec<Vec<Text>>,
    pub reason: ShownReason,
    /// Whether the line gives a name to the value of a call, as `p = n + m` does.
    pub is_naming: bool,
}

#[derive(Clone, PartialEq)]
pub enum ShownReason {
    None,
    Definition,
    Arithmetic,
    Hypothesis,
    /// One rule or lemma, or one for each of the rules that share the case.
    Citations(Vec<String>),
    Inversion(Text),
}

#[derive(Clone)]
pub struct ShownCase {
    pub heading: ShownHeading,
    pub block: ShownBlock,
}

#[derive(Clone)]
pub enum ShownHeading {
    Rules(Vec<Rc<Schema>>),
    Facts(Vec<Text>),
}

impl PartialEq for ShownHeading {
    fn eq(&self, other: &ShownHeading) -> bool {
        self.text() == other.text()
    }
}

impl ShownHeading {
    /// What follows `Case`.
    fn text(&self) -> String {
        match self {
            ShownHeading::Rules(rules) => {
                Vec::from_iter(rules.iter().map(|rule| rule.name.as_str())).join(", ")
            }
            ShownHeading::Facts(facts) => typed(&joined(facts.iter().cloned(), GAP)),
        }
    }
}

#[derive(Clone, Copy)]
pub struct ProofPrinter<'p> {
    pub facts: FactPrinter<'p>,
    pub reader: &'p FactReader<'p, 'p>,
}

impl ProofPrinter<'_> {
    pub fn argument(&self, argument: &Argument) -> ShownArgument {
        let mut body = self.block(&argument.body);
        if argument.opens_with_induction() {
            body.subject = None;
        }
        ShownArgument {
            induction: argument.induction.as_ref().map(|subject| self.subject(subject)),
            body,
        }
    }

    fn subject(&self, subject: &CaseSubject) -> ShownSubject {
        match subject {
            CaseSubject::Derivation(judgement) => {
                ShownSubject::Derivation(self.facts.fact(judgement))
            }
            CaseSubject::Structure(variable) => {
                ShownSubject::Structure(self.facts.term(&(*variable).into()))
            }
        }
    }

    fn line(&self, line: &ProofLine) -> ShownLine {
        let reason = match &line.justification.parts()[0] {
            Justification::Equalities | Justification::Several(_) => ShownReason::None,
            Justification::Definition => ShownReason::Definition,
            Justification::Arithmetic => ShownReason::Arithmetic,
            Justification::Hypothesis => ShownReason::Hypothesis,
            Justification::Citation(name) => ShownReason::Citations(vec![name.clone()]),
            Justification::Inversion(judgement) => {
                ShownReason::Inversion(self.facts.fact(judgement))
            }
        };
        let mut sides = line.statement.facts().map(Fact::as_equation);
        let is_naming = sides.all(|sides| {
            sides.is_some_and(|[name, value]| {
                name.as_variable().is_some() && value.function().is_some() && !value.contains(name)
            })
        });
        ShownLine { alternatives: self.facts.alternatives(&line.statement), reason, is_naming }
    }

    fn block(&self, block: &ProofBlock) -> ShownBlock {
        let subject = block.analysis.as_ref().and_then(|analysis| analysis.subject.as_ref());
        let rules = match subject {
            Some(CaseSubject::Derivation(judgement)) => judgement
                .relation()
                .map_or(&[][..], |relation| self.facts.theory.rules_of(relation)),
            _ => &[],
        };
        let mut cases: Vec<ShownCase> = Vec::new();
        // For each of `cases`, the same case with `⊕` for its operator.
        let mut general: Vec<Option<ShownBlock>> = Vec::new();
        for case in block.cases() {
            let block = self.block(&case.block);
            let name = match &case.heading {
                CaseHeading::Rule(name) => name,
                CaseHeading::Facts(facts) => {
                    cases.push(ShownCase {
                        heading: ShownHeading::Facts(self.facts.facts(facts)),
                        block,
                    });
                    general.push(None);
                    continue;
                }
            };
            let schema = rules
                .iter()
                .find(|rule| rule.lemma.name == *name)
                .expect("the search names a rule")
                .schema
                .clone();
            let abstracted = match self.reader.operators(name)[..] {
                [operator] => {
                    block.map(&|text| with_placeholder(text, operator, self.facts.printer.charset))
                }
                _ => block.clone(),
            };
            let shared = general
                .iter()
                .enumerate()
                .find_map(|(index, other)| Some((index, other.as_ref()?.merged(&abstracted)?)));
            match shared.map(|(index, merged)| (&mut cases[index], &mut general[index], merged)) {
                Some((
                    ShownCase { heading: ShownHeading::Rules(names), block },
                    general,
                    merged,
                )) => {
                    if names.iter().all(|other| other.name != *name) {
                        names.push(schema);
                        *block = merged.clone();
                        *general = Some(merged);
                    }
                }
                _ => {
                    cases.push(ShownCase { heading: ShownHeading::Rules(vec![schema]), block });
                    general.push(Some(abstracted));
                }
            }
        }
        ShownBlock {
            lines: block.lines.iter().map(|line| self.line(line)).collect(),
            subject: subject.map(|subject| self.subject(subject)),
            cases,
        }
    }

    /// The text that `check` takes.
    pub fn text(&self, proof: &WrittenProof) -> String {
        let mut text = String::new();
        for (lemma, argument) in &proof.lemmas {
            self.write_lemma(lemma, &mut text);
            self.argument(argument).write(2, &mut text);
            text.push('\n');
        }
        if !proof.lemmas.is_empty() {
            text.push_str("Proof\n");
        }
        self.argument(&proof.main).write(0, &mut text);
        text
    }

    fn write_lemma(&self, lemma: &Lemma, text: &mut String) {
        _ = writeln!(text, "Lemma {}", lemma.name);
        for line in self.facts.paragraph(lemma, "") {
            _ = writeln!(text, "  {line}");
        }
        text.push('\n');
    }
}

/// `text` with `⊕` for each token that is `operator`, or is the mathematics that it stands for.
fn with_placeholder(text: &Text, operator: &str, charset: Charset) -> Text {
    const SPELLINGS: [[&str; 2]; 6] =
        [["*", "×"], ["<=", "≤"], [">=", "≥"], ["!=", "≠"], ["&&", "∧"], ["||", "∨"]];
    let is_operator = |token: &str| {
        token == operator
            || SPELLINGS.iter().any(|pair| pair.contains(&token) && pair.contains(&operator))
    };
    let mut result = Text::default();
    let mut tokens = text.tokens().peekable();
    // The first sign of `b = (a0 = a1)` is the fact's own.
    let is_equation =
        matches!(Vec::from_iter(text.tokens().take(3))[..], [(_, Role::Meta, _), _, ("=", ..)]);
    for (index, (token, role, mark)) in tokens.by_ref().enumerate() {
        let token = if is_operator(token) && !(is_equation && index == 2) {
            charset.pick("⊕", "@")
        } else {
            token
        };
        result.push((token, role, mark));
    }
    result
}

impl ShownSubject {
    pub fn text(&self) -> &Text {
        match self {
            ShownSubject::Derivation(text) | ShownSubject::Structure(text) => text,
        }
    }
}

impl ShownReason {
    /// What follows `by`.
    fn text(&self) -> Option<String> {
        Some(match self {
            ShownReason::None => return None,
            ShownReason::Definition => "definition".into(),
            ShownReason::Arithmetic => "arithmetic".into(),
            ShownReason::Hypothesis => "IH".into(),
            ShownReason::Citations(names) => names.join(", "),
            ShownReason::Inversion(judgement) => format!("inversion of {}", typed(judgement)),
        })
    }
}

impl ShownArgument {
    fn write(&self, indent: usize, text: &mut String) {
        if let Some(subject) = &self.induction {
            _ = writeln!(text, "{:indent$}By induction on {}.", "", typed(subject.text()));
        } else if self.body.lines.is_empty()
            && self.body.cases.is_empty()
            && self.body.subject.is_none()
        {
            _ = writeln!(text, "{:indent$}Immediate.", "");
        }
        self.body.write(indent, true, text);
    }
}

impl ShownBlock {
    fn map(&self, change: &dyn Fn(&Text) -> Text) -> ShownBlock {
        let all = |texts: &Vec<Text>| Vec::from_iter(texts.iter().map(change));
        let line = |line: &ShownLine| ShownLine {
            alternatives: line.alternatives.iter().map(all).collect(),
            is_naming: line.is_naming,
            reason: match &line.reason {
                ShownReason::Inversion(judgement) => ShownReason::Inversion(change(judgement)),
                other => other.clone(),
            },
        };
        let case = |case: &ShownCase| ShownCase {
            heading: match &case.heading {
                ShownHeading::Facts(facts) => ShownHeading::Facts(all(facts)),
                other => other.clone(),
            },
            block: case.block.map(change),
        };
        let subject = self.subject.as_ref().map(|subject| match subject {
            ShownSubject::Derivation(judgement) => ShownSubject::Derivation(change(judgement)),
            other => other.clone(),
        });
        ShownBlock {
            lines: self.lines.iter().map(line).collect(),
            subject,
            cases: self.cases.iter().map(case).collect(),
        }
    }

    /// The one block that says what these two say, if they differ only in the rules that they cite.
    fn merged(&self, other: &ShownBlock) -> Option<ShownBlock> {
        let line = |(a, b): (&ShownLine, &ShownLine)| {
            let reason = match (&a.reason, &b.reason) {
                (ShownReason::Citations(names), ShownReason::Citations(others)) => {
                    let new = others.iter().filter(|name| !names.contains(name));
                    ShownReason::Citations(names.iter().chain(new).cloned().collect())
                }
                (reason, other) => (reason == other).then(|| reason.clone())?,
            };
            (a.alternatives == b.alternatives).then(|| ShownLine { reason, ..a.clone() })
        };
        let case = |(a, b): (&ShownCase, &ShownCase)| {
            let block = a.block.merged(&b.block)?;
            (a.heading == b.heading).then(|| ShownCase { heading: a.heading.clone(), block })
        };
        if self.lines.len() != other.lines.len()
            || self.cases.len() != other.cases.len()
            || self.subject != other.subject
        {
            return None;
        }
        Some(ShownBlock {
            lines: self.lines.iter().zip(&other.lines).map(line).collect::<Option<_>>()?,
            subject: self.subject.clone(),
            cases: self.cases.iter().zip(&other.cases).map(case).collect::<Option<_>>()?,
        })
    }

    /// Writes the block. The cases of a `spaced` one have a blank line before each.
    fn write(&self, indent: usize, is_spaced: bool, text: &mut String) {
        /// Reasons are lined up, but not beyond this column.
        const FURTHEST_COLUMN: usize = 52;
        let statements =
            Vec::from_iter(self.lines.iter().map(|line| statement_text(&line.alternatives)));
        let justified =
            statements.iter().zip(&self.lines).filter(|(_, line)| line.reason != ShownReason::None);
        let widths = justified.map(|(statement, _)| statement.width());
        let column = widths.filter(|width| indent + width <= FURTHEST_COLUMN).max().unwrap_or(0);
        for (statement, line) in statements.iter().zip(&self.lines) {
            let padding = column.saturating_sub(statement.width());
            let reason =
                line.reason.text().map(|reason| format!("{:padding$}{GAP}by {reason}", ""));
            _ = writeln!(text, "{:indent$}{}{}", "", typed(statement), reason.unwrap_or_default());
        }
        if let Some(subject) = &self.subject {
            _ = writeln!(text, "{:indent$}By cases on {}.", "", typed(subject.text()));
        }
        for ShownCase { heading, block } in &self.cases {
            let heading = heading.text();
            _ = writeln!(text, "{}{:indent$}Case {heading}", if is_spaced { "\n" } else { "" }, "");
            block.write(indent + 2, false, text);
        }
    }
}
