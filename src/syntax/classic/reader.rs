//! Running pest over a piece of source, and the state shared while its pairs become a term.

use super::{Position, holds_command};
use crate::model::{Args, Diagnostic, Name, Op, Source, Span, Term, deep, limits};
use crate::syntax::Comments;
use pest::Parser as _;
use rpds::HashTrieSet;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

/// Enough for pest to reach the limit on nesting.
const STACK: usize = 48 << 20;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar.pest"]
struct Pest;

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;
pub type Pairs<'a> = std::iter::Peekable<pest::iterators::Pairs<'a, Rule>>;
pub type Result<T> = std::result::Result<T, Diagnostic>;

/// The concrete syntax that a language is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Grammar {
    #[default]
    Shared,
    /// The shared grammar, with a full stop after the program.
    FullStop,
    Calculator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Program,
    /// A part of a program, whose binders may be out of sight, so no name is taken for a
    /// keyword of another language.
    Excerpt,
    /// `sum`, `fact`, quantifiers and `==>` are allowed.
    Assertion,
    /// Names are metavariables, and `⊕` stands for this operator.
    Rule(Option<Op>),
}

/// A variable of an `int`, and the sequence of commands that the `int` stands in.
pub struct Declaration {
    pub variable: Term,
    pub block: Span,
}

/// What braces round a formula hold, where they are not the body of an `if` or a loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Braces {
    Block,
    Assertion,
}

/// How to read a piece of text.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub grammar: Grammar,
    pub dialect: Dialect,
    /// Whether `name(t)` builds a term, rather than applying a function.
    pub is_constructor: &'a dyn Fn(Name) -> bool,
}

impl Reading<'_> {
    pub const PLAIN: Reading<'static> =
        Reading { grammar: Grammar::Shared, dialect: Dialect::Program, is_constructor: &|_| false };

    /// The term written in these bytes of `source`.
    pub fn term(self, source: &Arc<Source>, range: Range<usize>, at: Position) -> Result<Term> {
        Reader::new(self, source, range.start).term(range, at)
    }
}

/// A term with the extent of its text, brackets included.
pub struct Phrase {
    pub term: Term,
    pub span: Span,
}

impl Phrase {
    pub fn node(op: Op, args: impl IntoIterator<Item = Term>, span: Span) -> Phrase {
        Phrase { term: Term::node_at(op, args.into_iter().collect::<Args>(), span), span }
    }

    pub fn leaf(term: Term) -> Phrase {
        Phrase { span: term.span(), term }
    }
}

pub struct Reader<'a> {
    pub reading: Reading<'a>,
    pub source: &'a Arc<Source>,
    pub warnings: Vec<Diagnostic>,
    /// The comparisons spelled `==`, which never assign.
    pub comparisons: FxHashSet<Span>,
    /// What stands in braces with a `;`, as in `{ k = 4; }`, and so is a command.
    pub blocks: FxHashSet<Span>,
    /// The names bound by `let` or `fun` so far.
    pub bound: FxHashSet<Name>,
    pub braces: Braces,
    /// Those that stand inside a block.
    pub declarations: Vec<Declaration>,
    offset: usize,
    pub depth: usize,
}

impl<'a> Reader<'a> {
    pub fn new(reading: Reading<'a>, source: &'a Arc<Source>, offset: usize) -> Reader<'a> {
        let (warnings, comparisons, blocks, bound, declarations, depth) = Default::default();
        let braces = Braces::Block;
        Reader {
            reading,
            source,
            warnings,
            comparisons,
            blocks,
            bound,
            braces,
            declarations,
            offset,
            depth,
        }
    }

    pub fn term(&mut self, range: Range<usize>, position: Position) -> Result<Term> {
        if self.reading.grammar == Grammar::Calculator {
            return self.calculator(range);
        }
        let pairs = self.pairs(Rule::program, range.clone())?;
        let term = self.commands(pairs, range.into())?.term;
        Ok(self.settled(&term, position))
    }

    /// The children of `rule`, matched against the whole range.
    pub fn pairs(&self, rule: Rule, range: Range<usize>) -> Result<Vec<Pair<'a>>> {
        let text = &self.source.text[range.clone()];
        self.check_size(text, range.start)?;
        // A short text cannot nest deeply, and a new stack costs more than parsing it.
        let needed = STACK.min((text.len() + 16) * STACK / limits::NESTING);
        // The grammar takes any text, so pest fails only when its stack runs out.
        match stacker::maybe_grow(needed, STACK, || Pest::parse(rule, text)) {
            Ok(top) => {
                let children = top.flat_map(Pair::into_inner);
                Ok(children.filter(|pair| pair.as_rule() != Rule::EOI).collect())
            }
            Err(_) => {
                let at = range.start + text.find(['(', '{']).unwrap_or(0);
                Err(self.too_deep((at..at).into()))
            }
        }
    }

    /// Refuses what is far too deep or long before pest spends time and memory on it.
    fn check_size(&self, text: &str, start: usize) -> Result<()> {
        if text.len() <= limits::NESTING {
            return Ok(());
        }
        let (mut depth, mut operators) = (0usize, 0);
        for (at, c) in Comments::Anywhere.blanked(text).char_indices() {
            match c {
                '(' | '{' => depth += 1,
                ')' | '}' => depth = depth.saturating_sub(1),
                '+' | '-' | '*' | '/' | '%' | '−' | '×' => operators += 1,
                ';' => operators = 0,
                _ => continue,
            }
            let at = Span::from(start + at..start + at);
            if depth > limits::NESTING {
                return Err(self.too_deep(at));
            }
            if operators > limits::CHAIN {
                let message =
                    format!("this command has more than the limit of {} operators", limits::CHAIN);
                return self.error(at, message, "split it into several assignments");
            }
        }
        Ok(())
    }

    /// `done := 1` derails the parse somewhere else, so this is the better error if there is one.
    pub fn assigned_keyword(&self) -> Option<Diagnostic> {
        let top = self.pairs(Rule::program, 0..self.source.text.len()).ok()?;
        let all = top
            .into_iter()
            .flat_map(|pair| [pair.clone()].into_iter().chain(pair.into_inner().flatten()));
        let span = all.map(|pair| self.span(&pair)).find(|&span| {
            let (word, rest) = (self.text(span), self.following(span));
            let is_truth = ["true", "false"].iter().any(|truth| word.eq_ignore_ascii_case(truth));
            let assigns = [":=", "::=", "←"].iter().any(|sign| rest.starts_with(sign))
                || rest.starts_with("= ") && !is_truth;
            assigns && is_keyword(word)
        })?;
        let message = format!("`{}` is a keyword, so it cannot name a variable", self.text(span));
        Some(self.source.error(span, message).hint(format!("call it `{}_`", self.text(span))))
    }

    /// Turns each `x = a` that stands where a command may into an assignment.
    pub fn settled(&self, term: &Term, position: Position) -> Term {
        let Some((op, args)) = term.view() else { return term.clone() };
        let is_command = match position {
            Position::Either => !self.compares_own_names(term),
            _ => position == Position::Command,
        };
        let term = match args {
            [Term::Var(..) | Term::Meta(..), _]
                if op == Op::EQ && is_command && !self.comparisons.contains(&term.span()) =>
            {
                &Term::node_at(Op::ASSIGN, args.iter().cloned().collect(), term.span())
            }
            _ => term,
        };
        term.map_args(|index, arg| match holds_command(op, index, is_command) {
            true => self.settled(arg, Position::Command),
            false => self.settled(arg, Position::Expression),
        })
    }

    /// Whether `term`, under its `let`s and in each branch of its `if`s, ends in no command, if
    /// `x = a` compares wherever one of those `let`s binds `x`.
    fn compares_own_names(&self, term: &Term) -> bool {
        let mut pending = vec![(term, HashTrieSet::new())];
        while let Some((term, bound)) = pending.pop() {
            match term.view() {
                Some((Op::LET, [x, _, body])) => pending.push((body, bound.insert(x))),
                Some((Op::IF, [_, yes, no])) => pending.extend([(yes, bound.clone()), (no, bound)]),
                _ if self.blocks.contains(&term.span()) => return false,
                Some((Op::EQ, [x @ Term::Var(..), _]))
                    if !bound.contains(&x) && !self.comparisons.contains(&term.span()) =>
                {
                    return false;
                }
                Some((Op::SKIP | Op::ASSIGN | Op::PRINT | Op::SEQ | Op::PAR | Op::CHOICE, _)) => {
                    return false;
                }
                // A constructor may be a command.
                Some((op, _)) if op.is_loop() || op.is_declared() => return false,
                _ => {}
            }
        }
        true
    }

    /// Reads one level further in.
    pub fn nested<T>(&mut self, at: Span, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= limits::NESTING {
            return Err(self.too_deep(at));
        }
        self.depth += 1;
        let result = deep(|| read(self));
        self.depth -= 1;
        result
    }

    fn too_deep(&self, at: Span) -> Diagnostic {
        let message = format!("this is nested deeper than the limit of {} levels", limits::NESTING);
        self.source.error(at, message).hint("check that each bracket is closed")
    }

    pub fn span(&self, pair: &Pair) -> Span {
        let start = self.offset + pair.as_span().start();
        (start..start + pair.as_str().trim_end().len()).into()
    }

    pub fn text(&self, span: Span) -> &'a str {
        span.range().map_or("", |range| &self.source.text[range])
    }

    /// What follows `span`, from the next character that is not a space.
    pub fn following(&self, span: Span) -> &'a str {
        self.source.text[span.end()..].trim_start()
    }

    pub fn error<T>(&self, at: Span, message: impl Into<String>, hint: &str) -> Result<T> {
        Err(self.source.error(at, message).hint(hint))
    }

    pub fn in_rule(&self) -> bool {
        matches!(self.reading.dialect, Dialect::Rule(_))
    }

    /// Takes the next pair if it is a `rule`, and gives its span.
    pub fn take(&self, pairs: &mut Pairs, rule: Rule) -> Option<Span> {
        pairs.next_if(|pair| pair.as_rule() == rule).map(|pair| self.span(&pair))
    }
}

pub fn children(pair: Pair) -> Pairs {
    pair.into_inner().peekable()
}

pub fn is_keyword(word: &str) -> bool {
    Pest::parse(Rule::keyword, word).is_ok_and(|found| found.as_str() == word)
}
