//! A whole source file: its header, its term and, for Hoare logic, its assertions.

use super::reader::{Pair, Reader, Result, Rule};
use super::{Dialect, Grammar, Position, Reading, parse_store};
use crate::model::{Diagnostic, Op, Source, Span, Store, Term};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Program {
    pub source: Arc<Source>,
    /// What runs: the program without its invariants.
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
        let mut reader = Reader::new(reading, source, 0);
        let whole = 0..source.text.len();
        let mut pairs = reader.nonempty()?;
        if reading.grammar == Grammar::Calculator {
            let term = reader.calculator(whole)?;
            return Ok(reader.program(term, None));
        }
        pairs.pop_if(|last| reading.grammar == Grammar::FullStop && last.as_str() == ".");
        let commands = reader.commands(pairs, whole.into());
        let term = commands.map_err(|error| reader.assigned_keyword().unwrap_or(error))?.term;
        let term = reader.settled(&term, position);
        Ok(reader.program(term, None))
    }

    /// `{P} c {Q}`
    pub fn parse_triple(source: &Arc<Source>, reading: Reading) -> Result<Program> {
        let mut reader = Reader::new(reading, source, 0);
        let mut pairs = reader.nonempty()?;
        let first = pairs.remove(0);
        let start = reader.span(&first);
        let pre = reader.braced_assertion(Some(first), start, "a precondition `{P}` first")?;
        let last = pairs.pop();
        let end = last.as_ref().map_or(start, |last| reader.span(last)).after();
        let post = reader.braced_assertion(last, end, "a postcondition `{Q}` last")?;
        let term = reader.commands(pairs, start.after())?.term;
        let term = reader.settled(&term, Position::Command);
        Ok(reader.program(term, Some(Contract { pre, post })))
    }
}

impl<'a> Reader<'a> {
    fn nonempty(&self) -> Result<Vec<Pair<'a>>> {
        let pairs = self.pairs(Rule::program, 0..self.source.text.len())?;
        if pairs.is_empty() {
            let error =
                Diagnostic::new(format!("{} is empty: it has no program", self.source.name));
            return Err(error.hint("try `x := 1 + 2`, or see `premise examples`"));
        }
        Ok(pairs)
    }

    fn program(mut self, annotated: Term, contract: Option<Contract>) -> Program {
        self.warn_of_left_arrows();
        let (source, term) = (self.source.clone(), erased(&annotated));
        Program { source, term, annotated, contract, warnings: self.warnings }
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

/// `term` without its invariants. A loop keeps its place in the source, which identifies it.
pub fn erased(term: &Term) -> Term {
    match term.map_args(|_, arg| erased(arg)) {
        ref whole @ Term::Node(ref node) if node.op == Op::Annotated => {
            let args = [node.args[0].clone(), node.args[2].clone()];
            Term::node_at(Op::While, args.into_iter().collect(), whole.span())
        }
        other => other,
    }
}

/// The comments that a file starts with.
#[derive(Debug, Default)]
pub struct Header {
    /// Where the value of `// rules:` is.
    pub rules: Option<Range<usize>>,
    store: Option<Range<usize>>,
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

    pub fn store(&self, source: &Arc<Source>) -> Result<Store> {
        self.store.clone().map_or(Ok(Store::default()), |range| parse_store(source, range))
    }
}
