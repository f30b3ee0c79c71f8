//! A whole source file: its header, its term and, for Hoare logic, its assertions.

use super::position::Position;
use super::reader::{Reader, Result};
use super::reading::Grammar;
use crate::model::{Diagnostic, Habits, Op, Source, Term, deep};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Program {
    pub source: Arc<Source>,
    /// What runs: the program without its invariants and other assertions.
    pub term: Term,
    /// The program with them.
    pub annotated: Term,
    pub contract: Option<Contract>,
    pub habits: Habits,
    pub warnings: Vec<Diagnostic>,
}

/// The `{P}` and `{Q}` around a command.
#[derive(Clone, Debug)]
pub struct Contract {
    pub pre: Term,
    pub post: Term,
    pub correctness: Correctness,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Correctness {
    Partial,
    /// The program must also end.
    Total,
}

impl<'a> Reader<'a> {
    /// All the code, as one term.
    pub fn whole(&mut self, position: Position) -> Result<Term> {
        if self.reading.grammar == Grammar::Calculator {
            return self.calculator();
        }
        let has_stop = self.reading.grammar == Grammar::FullStop;
        let term =
            self.all_commands(|pairs| _ = pairs.pop_if(|last| has_stop && last.as_str() == "."))?;
        Ok(self.settled(&term, position))
    }

    pub fn into_program(mut self, annotated: Term, contract: Option<Contract>) -> Program {
        self.warn_of_scopes(&annotated);
        self.warn_of_letters(&annotated);
        let Reader { source, habits, warnings, .. } = self;
        let (source, term) = (source.clone(), erased(&annotated));
        Program { source, term, annotated, contract, habits, warnings }
    }
}

impl Program {
    /// With its assertions, and the invariant of a `while` in its head.
    pub fn syntax_tree(&self) -> Term {
        fn folded(term: &Term) -> Term {
            let term = term.map_args(|_, arg| folded(arg));
            match (term.view(), term.args().last().and_then(Term::view)) {
                (Some((Op::INVARIANT, [invariant, _])), Some((Op::WHILE, [b, c]))) => {
                    Term::node(Op::ANNOTATED, [b, invariant, c].map(Term::clone))
                }
                _ => term,
            }
        }
        folded(&self.annotated)
    }
}

/// `term` without its assertions. A loop keeps its place in the source, which identifies it.
pub fn erased(term: &Term) -> Term {
    fn erase(term: &Term) -> Term {
        match annotated_command(term) {
            Some(command) => deep(|| erase(command)),
            None if term.op() == Some(Op::SEQ) => term.map_chain(Op::SEQ, erase),
            None => term.map_args(|_, arg| erase(arg)),
        }
    }
    // Most programs have none, and looking is much quicker than rebuilding.
    if term.subterms().any(|part| annotated_command(part).is_some()) {
        erase(term)
    } else {
        term.clone()
    }
}

fn annotated_command(term: &Term) -> Option<&Term> {
    match term.view()? {
        (Op::ASSERTED | Op::INVARIANT | Op::VARIANT, [_, c]) | (Op::CONCLUDED, [c, _]) => Some(c),
        _ => None,
    }
}

/// The comments that a file starts with.
#[derive(Debug, Default)]
pub struct Header {
    /// Where the value of `// rules:` is.
    pub rules: Option<Range<usize>>,
    pub store: Option<Range<usize>>,
    pub input: Option<Range<usize>>,
    /// The first line that is none of these.
    pub summary: String,
}

impl Header {
    pub fn of(source: &Source) -> Header {
        let mut header = Header::default();
        let mut end = 0;
        for line in source.text.split_inclusive('\n') {
            let content_end = end + line.trim_end().len();
            end += line.len();
            let line = line.trim();
            let Some(comment) = ["//", "#", "-- "].iter().find_map(|sign| line.strip_prefix(sign))
            else {
                if line.is_empty() { continue } else { break }
            };
            let setting = comment.split_once(':').map(|(key, value)| {
                (key.trim().to_lowercase(), content_end - value.trim_start().len()..content_end)
            });
            match setting {
                Some((key, value)) if key == "rules" => header.rules = Some(value),
                Some((key, value)) if key == "store" => header.store = Some(value),
                Some((key, value)) if key == "input" => header.input = Some(value),
                _ if header.summary.is_empty() => header.summary = comment.trim().to_string(),
                _ => {}
            }
        }
        header
    }
}
