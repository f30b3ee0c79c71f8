//! A program that has been read from a whole file, with its assertions if it is a Hoare triple.

use super::position::Position;
use super::reader::{Reader, Result};
use super::reading::Grammar;
use crate::model::{Diagnostic, Op, ProgramStyle, Source, Term, deep};
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Program {
    pub source: Arc<Source>,
    /// What runs: the program without its invariants and other assertions.
    pub term: Term,
    /// The program with its invariants and other assertions.
    pub annotated: Term,
    pub contract: Option<Contract>,
    /// The writer's spelling of functions and defined names, which a trace keeps.
    pub style: ProgramStyle,
    /// The first place at which its writer may have meant something else than was read.
    pub ambiguity: Option<Diagnostic>,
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
    /// Reads all the code as one term.
    pub fn whole(&mut self, position: Position) -> Result<Term> {
        if self.reading.grammar == Grammar::Calculator {
            return self.calculator();
        }
        let has_stop = self.reading.grammar == Grammar::FullStop;
        let term =
            self.all_commands(|pairs| _ = pairs.pop_if(|last| has_stop && last.as_str() == "."))?;
        Ok(self.settled(&term, position))
    }

    /// Checks the names of `annotated`, and makes it a program. `defined` has the names that
    /// the file defines before its term.
    pub fn into_program(
        mut self,
        annotated: Term,
        contract: Option<Contract>,
        defined: &FxHashSet<&str>,
    ) -> Program {
        let conditions = contract.iter().flat_map(|contract| [&contract.pre, &contract.post]);
        self.check_scopes(std::iter::once(&annotated).chain(conditions));
        self.check_letters(&annotated, defined);
        let Reader { source, style, ambiguity, .. } = self;
        let source = source.clone();
        let term = erased(&annotated);
        Program { source, term, annotated, contract, style, ambiguity }
    }
}

impl Program {
    /// The program that is this `term`, with no assertions and no style of its own.
    pub fn of_term(source: &Arc<Source>, term: Term) -> Program {
        Program {
            source: source.clone(),
            annotated: term.clone(),
            term,
            contract: None,
            style: Default::default(),
            ambiguity: None,
        }
    }

    /// Refuses a program that has two likely meanings.
    pub fn unambiguous(self) -> Result<Program> {
        match self.ambiguity {
            Some(error) => Err(error),
            None => Ok(self),
        }
    }

    /// The program with its assertions, and with the invariant of each `while` in the loop's head.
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
