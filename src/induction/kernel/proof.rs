//! This module defines a written proof, as the checker takes it and the search gives it.

use super::formula::{Fact, Lemma, Statement};
use super::schematic::Metavariable;

/// The proof of a claim, after those of the lemmas that its writer states.
#[derive(Clone, Debug, Default)]
pub struct WrittenProof {
    pub lemmas: Vec<(Lemma, Argument)>,
    pub main: Argument,
}

/// The proof of one claim.
#[derive(Clone, Debug, Default)]
pub struct Argument {
    pub induction: Option<CaseSubject>,
    pub body: ProofBlock,
}

/// Some lines, and then perhaps some cases. Each `line` is a line's number in the text, or else 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ProofBlock {
    pub lines: Vec<ProofLine>,
    pub analysis: Option<CaseAnalysis>,
    /// The line that says that the rest is similar.
    pub sketch: Option<usize>,
    /// The line that opens the block.
    pub line: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ProofLine {
    pub statement: Statement,
    pub justification: Justification,
    pub line: usize,
}

/// What follows `by`.
#[derive(Clone, Debug, PartialEq)]
pub enum Justification {
    /// The line has no `by`.
    Equalities,
    Definition,
    Arithmetic,
    Hypothesis,
    /// A rule or a lemma.
    Citation(String),
    Inversion(Fact),
    /// Any of these, each for some of the facts of the line.
    Several(Vec<Justification>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct CaseAnalysis {
    /// With no subject, the cases are the alternatives of a line above.
    pub subject: Option<CaseSubject>,
    pub cases: Vec<ProofCase>,
    pub line: usize,
}

/// What an induction or a case analysis is on.
#[derive(Clone, Debug, PartialEq)]
pub enum CaseSubject {
    Derivation(Fact),
    Structure(Metavariable),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ProofCase {
    pub heading: CaseHeading,
    pub block: ProofBlock,
}

#[derive(Clone, Debug, PartialEq)]
pub enum CaseHeading {
    Rule(String),
    Facts(Vec<Fact>),
}

impl ProofLine {
    pub fn new(statement: Statement, justification: Justification) -> ProofLine {
        ProofLine { statement, justification, line: 0 }
    }
}

impl ProofBlock {
    pub fn cases(&self) -> &[ProofCase] {
        self.analysis.as_ref().map_or(&[], |analysis| &analysis.cases)
    }

    /// Its lines, and those of its cases.
    pub fn all_lines(&self) -> Vec<&ProofLine> {
        let inner = self.cases().iter().flat_map(|case| case.block.all_lines());
        self.lines.iter().chain(inner).collect()
    }

    /// The name of each rule and lemma that it cites.
    pub fn citations(&self) -> Vec<&str> {
        let justifications =
            self.all_lines().into_iter().flat_map(|line| line.justification.parts());
        justifications
            .filter_map(|justification| match justification {
                Justification::Citation(name) => Some(name.as_str()),
                _ => None,
            })
            .collect()
    }
}

impl Justification {
    pub fn parts(&self) -> &[Justification] {
        match self {
            Justification::Several(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }
}

impl Argument {
    /// Whether its first cases are those of its induction.
    pub fn opens_with_induction(&self) -> bool {
        let analysis = self.body.analysis.as_ref();
        self.induction.is_some()
            && self.body.lines.is_empty()
            && analysis.is_some_and(|analysis| analysis.subject == self.induction)
    }
}
