//! A whole source file: its header, its term and, for Hoare logic, its assertions.

use super::reader::{Braces, Pair, Reader, Result, Rule};
use super::{Dialect, Grammar, Position, Reading, like_code};
use crate::model::{Diagnostic, Op, Source, Span, Term};
use crate::syntax::Comments;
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
    pub warnings: Vec<Diagnostic>,
}

/// The `{P}` and `{Q}` around a command.
#[derive(Clone, Debug)]
pub struct Contract {
    pub pre: Term,
    pub post: Term,
}

impl Program {
    pub fn parse(source: &Arc<Source>, reading: Reading, position: Position) -> Result<Program> {
        Reader::new(reading, source, 0).program(|reader| {
            let whole = 0..source.text.len();
            let mut pairs = reader.nonempty()?;
            if reading.grammar == Grammar::Calculator {
                return Ok((reader.calculator(whole)?, None));
            }
            pairs.pop_if(|last| reading.grammar == Grammar::FullStop && last.as_str() == ".");
            let commands = reader.commands(pairs, whole.into());
            let term = commands.map_err(|error| reader.assigned_keyword().unwrap_or(error))?.term;
            Ok((reader.settled(&term, position), None))
        })
    }

    /// `{P} c {Q}`
    pub fn parse_triple(source: &Arc<Source>, reading: Reading) -> Result<Program> {
        Reader::new(reading, source, 0).program(|reader| {
            let mut pairs = reader.nonempty()?;
            let first = pairs.remove(0);
            let start = reader.span(&first);
            let pre = reader.braced_assertion(Some(first), start, "a precondition `{P}` first")?;
            let last = pairs.pop();
            let end = last.as_ref().map_or(start, |last| reader.span(last)).after();
            let post = reader.braced_assertion(last, end, "a postcondition `{Q}` last")?;
            reader.braces = Braces::Assertion;
            let term = reader.commands(pairs, start.after())?.term;
            Ok((reader.settled(&term, Position::Command), Some(Contract { pre, post })))
        })
    }
}

impl<'a> Reader<'a> {
    fn nonempty(&self) -> Result<Vec<Pair<'a>>> {
        let pairs = self.pairs(Rule::program, 0..self.source.text.len())?;
        if pairs.is_empty() {
            let error =
                Diagnostic::new(format!("{} is empty: it has no program", self.source.name));
            return Err(error
                .hint("try `x := 1 + 2`")
                .usage("try `x := 1 + 2`, or see `premise examples`"));
        }
        Ok(pairs)
    }

    /// A comment that ate code explains an error as well as a wrong result, so it goes with both.
    fn program(
        mut self,
        read: impl FnOnce(&mut Self) -> Result<(Term, Option<Contract>)>,
    ) -> Result<Program> {
        self.warnings = like_code(Comments::Anywhere, self.source);
        let (annotated, contract) =
            read(&mut self).map_err(|error| error.after(self.warnings.clone()))?;
        self.warn_of_foreign_signs();
        self.warn_of_scopes(&annotated);
        let (source, term) = (self.source.clone(), erased(&annotated));
        Ok(Program { source, term, annotated, contract, warnings: self.warnings })
    }

    fn braced_assertion(&mut self, pair: Option<Pair<'a>>, at: Span, wanted: &str) -> Result<Term> {
        match pair.filter(|pair| pair.as_rule() == Rule::braces) {
            Some(pair) => Ok(self.assertion(|reader| reader.enclosed(pair))?.term),
            None => {
                self.error(at, format!("expected {wanted}"), "write `{x = 1} x := x + 1 {x = 2}`")
            }
        }
    }

    pub fn assertion<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.reading.dialect, Dialect::Assertion);
        let result = read(self);
        self.reading.dialect = outer;
        result
    }
}

/// `term` without its assertions. A loop keeps its place in the source, which identifies it.
pub fn erased(term: &Term) -> Term {
    let term = term.map_args(|_, arg| erased(arg));
    match term.view() {
        Some((Op::ANNOTATED, [b, _, c])) => {
            Term::node_at(Op::WHILE, [b.clone(), c.clone()].into_iter().collect(), term.span())
        }
        Some((Op::ASSERTED, [_, c]) | (Op::CONCLUDED, [c, _])) => c.clone(),
        _ => term,
    }
}

/// The comments that a file starts with.
#[derive(Debug, Default)]
pub struct Header {
    /// Where the value of `// rules:` is.
    pub rules: Option<Range<usize>>,
    pub store: Option<Range<usize>>,
    /// The first line that is neither.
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
            let Some(comment) = line.strip_prefix("//").or(line.strip_prefix('#')) else {
                if line.is_empty() { continue } else { break }
            };
            let setting = comment.split_once(':').map(|(key, value)| {
                (key.trim().to_lowercase(), content_end - value.trim_start().len()..content_end)
            });
            match setting {
                Some((key, value)) if key == "rules" => header.rules = Some(value),
                Some((key, value)) if key == "store" => header.store = Some(value),
                _ if header.summary.is_empty() => header.summary = comment.trim().to_string(),
                _ => {}
            }
        }
        header
    }
}
