//! This module reads a program of a language. If the program has a construct that the language
//! lacks, the error names a bundled language that has it.

use super::compile::OperationTable;
use super::language::Rules;
use crate::model::{Binders, Diagnostic, Op, Source, Term};
use crate::rules::builtin;
use crate::syntax::{Program, ProgramReadings, ProgramSorts, TermReader};
use std::sync::Arc;

/// The bundled languages to suggest, in order, each with the constructs that it is suggested for.
/// `beta` is for an open term, as call by value is stuck at a free variable.
const LANGUAGES_BY_CONSTRUCT: [(&str, &[Op]); 5] = [
    ("imp-plus", &[Op::READ, Op::FOR, Op::ABORT, Op::TUPLE]),
    ("imp-par", &[Op::PAR, Op::CHOICE]),
    ("aexp", &[Op::NUMERAL]),
    ("cbv", &[Op::FUN]),
    ("beta", &[Op::FUN]),
];

/// A longer program is not read again under other rules.
const LONGEST_PROGRAM_TO_REREAD: usize = 100_000;

impl Rules {
    pub fn reader(&self) -> TermReader<'_> {
        TermReader {
            language: &self.name,
            grammar: self.grammar,
            naming: self.naming,
            notation: self.notation,
            signature: &self.signature,
            syntax: &self.syntax,
        }
    }

    pub fn vocabulary(&self) -> OperationTable<'_> {
        OperationTable { syntax: &self.syntax, signature: &self.signature }
    }

    /// Reads `source` as a program, in every way in which it can be taken. `store` is the text of
    /// the first store, whose names the program may use.
    pub fn read_program(
        &self,
        source: &Arc<Source>,
        store: &str,
    ) -> Result<ProgramReadings, Diagnostic> {
        let read_under =
            |other: &Rules| other.readings(source, store).map(|readings| readings.program);
        let readings = self
            .readings(source, store)
            .map_err(|error| self.with_language_hint(error, read_under))?;
        Ok(ProgramReadings { program: readings.program.unambiguous()?, ..readings })
    }

    #[cfg(test)]
    pub fn parse(&self, source: &Arc<Source>) -> Result<Program, Diagnostic> {
        self.read_program(source, "").map(|readings| readings.program)
    }

    /// Reads a Hoare triple, `{P} c {Q}`.
    pub fn parse_triple(&self, source: &Arc<Source>, store: &str) -> Result<Program, Diagnostic> {
        let read = |rules: &Rules| {
            rules.reader().triple(source, store, rules.program_sorts().of_transitions)
        };
        read(self).map_err(|error| self.with_language_hint(error, read))?.unambiguous()
    }

    /// Whether the text is a program of this language, though it may have a second meaning.
    pub fn can_read(&self, source: &Arc<Source>) -> bool {
        self.readings(source, "").is_ok()
    }

    pub(super) fn readings(
        &self,
        source: &Arc<Source>,
        store: &str,
    ) -> Result<ProgramReadings, Diagnostic> {
        self.reader().program(source, store, &self.program_sorts())
    }

    fn program_sorts(&self) -> ProgramSorts {
        ProgramSorts {
            of_transitions: self.signature.sorts.union(self.start_sorts()),
            of_starts: self
                .starts
                .iter()
                .map(|start| start.sort)
                .chain(self.denoted_sorts())
                .collect(),
        }
    }

    /// `error` with a hint, if a bundled language can `read` the program by a construct that this
    /// one lacks.
    fn with_language_hint(
        &self,
        error: Diagnostic,
        read: impl Fn(&Rules) -> Result<Program, Diagnostic>,
    ) -> Diagnostic {
        let is_short = error
            .place
            .as_ref()
            .is_some_and(|(source, _)| source.text.len() < LONGEST_PROGRAM_TO_REREAD);
        if !is_short || !self.has_transitions() {
            return error;
        }
        let is_suitable = |(name, ops): &&(&str, &[Op])| {
            let is_lacking = |op: Op| ops.contains(&op) && !self.signature.has(op);
            if !ops.iter().copied().any(is_lacking) {
                return false;
            }
            let program =
                builtin::load(name).and_then(|other| read(&Rules { naming: self.naming, ..other }));
            program.is_ok_and(|Program { term, .. }| {
                let heads = || term.subterms().filter_map(Term::op);
                let is_closed = || Binders::built_in().free_variables(&term).is_empty();
                heads().any(is_lacking)
                    && (*name != "cbv" || heads().any(Op::is_command) || is_closed())
            })
        };
        match LANGUAGES_BY_CONSTRUCT.iter().find(is_suitable) {
            Some((name, _)) => {
                error.hint(format!("use {name}")).usage(format!("use --rules {name}"))
            }
            None => error,
        }
    }
}
