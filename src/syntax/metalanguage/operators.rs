//! Reads the binders and the operators of the metalanguage, by precedence climbing.

use super::cursor::Cursor;
use super::reader::{FreeNames, MAPS_TO, MetalanguageReader, Result, starts_with_digit};
use crate::model::{Fixity, Level, Op, Term, deep, limits};

/// Each infix operator with its spellings. One that starts another comes after it.
const INFIX: [(Op, &[&str]); 15] = [
    (Op::CONS, &["::"]),
    (Op::EITHER, &["||", "∨", "\\/", "or"]),
    (Op::BOTH, &["&&", "∧", "/\\", "and"]),
    (Op::IS_UNEQUAL, &["≠", "!=", "<>"]),
    (Op::IS_AT_MOST, &["≤", "<="]),
    (Op::IS_AT_LEAST, &["≥", ">="]),
    (Op::IS_EQUAL, &["==", "="]),
    (Op::IS_LESS, &["<"]),
    (Op::IS_GREATER, &[">"]),
    (Op::PLUS, &["+"]),
    (Op::MINUS, &["-", "−"]),
    (Op::TIMES, &["×", "*", "·", "⋅"]),
    (Op::QUOTIENT, &["/", "div"]),
    (Op::REMAINDER, &["%", "mod"]),
    (Op::COMPOSED, &["∘", "◦", "o", "circ"]),
];
const LAMBDA: [&str; 3] = ["λ", "\\", "lambda"];
const NEGATION: [&str; 3] = ["!", "¬", "not"];

impl MetalanguageReader<'_, '_> {
    /// Reads all the rest of the text as one expression.
    pub fn rest(&mut self) -> Result<Term> {
        let term = self.expression()?;
        if self.cursor.text().is_empty() {
            return Ok(term);
        }
        self.cursor.next().refuse(
            "the expression cannot go on with this",
            "an equation has λ, application, ∘, `if`, `let`, `fix`, arithmetic and comparisons; \
             the language's own phrases stand between ⟦ and ⟧",
        )
    }

    /// Reads a pattern, whose names are in scope afterwards.
    pub fn pattern(&mut self, read: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        let outer = std::mem::replace(&mut self.free_names, FreeNames::Bound);
        let pattern = read(self);
        self.free_names = outer;
        pattern
    }

    pub fn expression(&mut self) -> Result<Term> {
        self.operators(Level::LOOSEST)
    }

    /// Reads an expression that has no comparison and no connective outside brackets.
    pub fn sum(&mut self) -> Result<Term> {
        self.operators(Level::SUM)
    }

    /// Reads an expression whose operators are at the level `loosest` or tighter.
    fn operators(&mut self, loosest: Level) -> Result<Term> {
        self.depth += 1;
        if self.depth > limits::EQUATION_NESTING {
            let message = format!("this is nested more than {} deep", limits::EQUATION_NESTING);
            return self.cursor.next().refuse(message, "name a part of it");
        }
        let term = deep(|| self.climb(loosest));
        self.depth -= 1;
        term
    }

    fn climb(&mut self, loosest: Level) -> Result<Term> {
        let start = self.cursor;
        let mut left = self.prefixed()?;
        while let Some((op, spellings)) = self.infix()
            && let Fixity::Infix(level) = op.operator().fixity
            && level >= loosest
        {
            self.cursor.eat(spellings);
            let right = self.operators(op.operator().reach().unwrap_or(level))?;
            left = self.node(op, [left, right], start);
        }
        Ok(left)
    }

    /// The infix operator that comes next.
    pub(super) fn infix(&self) -> Option<(Op, &'static [&'static str])> {
        if self.cursor.is_at(&MAPS_TO) || self.bound(self.cursor.word()).is_some() {
            return None;
        }
        INFIX.into_iter().find(|(_, spellings)| self.cursor.is_at(spellings))
    }

    pub(super) fn is_at_lambda(&self) -> bool {
        self.cursor.is_at(&LAMBDA) && self.infix().is_none()
    }

    pub(super) fn prefixed(&mut self) -> Result<Term> {
        let start = self.cursor;
        let is_literal = start.text().strip_prefix(['-', '−']).is_some_and(starts_with_digit);
        if self.cursor.eat(&LAMBDA) {
            self.abstraction(start)
        } else if self.bound(self.cursor.word()).is_none() && self.cursor.eat(&["μ", "µ"]) {
            let functional = self.abstraction(start)?;
            Ok(self.node(Op::FIX, [functional], start))
        } else if self.cursor.eat(&["if"]) {
            let hint = "write `if … then … else …`";
            let test = self.expression()?;
            self.cursor.expect(&["then"], hint)?;
            let yes = self.expression()?;
            self.cursor.expect(&["else"], hint)?;
            let no = self.expression()?;
            Ok(self.node(Op::CONDITIONAL, [test, yes, no], start))
        } else if self.cursor.eat(&["let"]) {
            self.definition(start)
        } else if self.cursor.eat(&NEGATION) {
            let operand = self.operators(Level::NOT)?;
            Ok(self.node(Op::NEGATION, [operand], start))
        } else if !is_literal && self.cursor.eat(&["-", "−"]) {
            let operand = self.operators(Level::NEGATE)?;
            Ok(self.node(Op::NEGATIVE, [operand], start))
        } else {
            self.application()
        }
    }

    /// Reads the `x y. e` of `λx y. e`.
    fn abstraction(&mut self, start: Cursor) -> Result<Term> {
        let outer = self.scope.len();
        let mut patterns = vec![self.pattern(|reader| reader.atom(None))?];
        while !self.cursor.word().is_empty() {
            patterns.push(self.pattern(|reader| reader.atom(None))?);
        }
        self.cursor.expect(&["."], "write `λσ. …`")?;
        let body = self.expression()?;
        self.scope.truncate(outer);
        let abstracted = |body, pattern| self.node(Op::LAMBDA, [pattern, body], start);
        Ok(patterns.into_iter().rfold(body, abstracted))
    }

    /// Reads the `x = e1 in e2` of a `let`.
    fn definition(&mut self, start: Cursor) -> Result<Term> {
        let hint = "write `let m = … in …`";
        let outer = self.scope.len();
        let pattern = self.pattern(|reader| reader.atom(None))?;
        let names = self.scope.split_off(outer);
        self.cursor.expect(&["="], hint)?;
        let value = self.expression()?;
        self.cursor.expect(&["in"], hint)?;
        self.scope.extend(names);
        let body = self.expression()?;
        self.scope.truncate(outer);
        Ok(self.node(Op::LET_IN, [pattern, value, body], start))
    }
}
