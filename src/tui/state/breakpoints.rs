//! This module parses and holds the breakpoints at which a run stops.

use crate::denotation::usual::boolean;
use crate::engine::ScanStop;
use crate::model::{Diagnostic, Name, Op, Source, Term};
use crate::session::Session;
use crate::syntax::{Position, Reading};
use std::rc::Rc;

/// The breakpoints, each with the text that names it in the footer.
#[derive(Default)]
pub struct Breakpoints(Vec<(String, ScanStop)>);

impl Breakpoints {
    /// Adds the breakpoint that `text` describes: a line, a rule, a variable or a condition.
    pub fn add(&mut self, text: &str, session: &Session) -> Result<(), Diagnostic> {
        self.0.push((text.to_string(), parse(text, session)?));
        Ok(())
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Stops at the false invariants of this program, and no longer at those of an earlier one.
    pub fn follow_invariants(&mut self, session: &Session) {
        self.0.retain(|(_, stop)| !matches!(stop, ScanStop::Where(_)));
        if let Some(invariants) = &session.invariants {
            self.0.push(("a false invariant".into(), invariants.broken()));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_line(&self, line: usize) -> bool {
        self.0.iter().any(|(_, stop)| matches!(stop, ScanStop::Line(number, _) if *number == line))
    }

    pub fn names(&self) -> Vec<&str> {
        self.0.iter().map(|(name, _)| name.as_str()).collect()
    }

    pub fn stops(&self) -> Vec<ScanStop> {
        self.0.iter().map(|(_, stop)| stop.clone()).collect()
    }
}

fn parse(text: &str, session: &Session) -> Result<ScanStop, Diagnostic> {
    if let Ok(line) = text.trim_start_matches("line").trim_start_matches(':').trim().parse() {
        let source = session.source();
        if !(1..=source.text.lines().count()).contains(&line) {
            return Err(Diagnostic::new(format!("the program has no line {line}")));
        }
        return Ok(ScanStop::Line(line, source.clone()));
    }
    let start = &session.loaded.start;
    let is_variable = |x: Name| {
        let mut names = start.term.iter().flat_map(Term::subterms).filter_map(Term::as_var);
        let is_fresh = || session.loaded.rules.syntax.mixfix.has_prefix_of(x.as_str());
        start.store().get(x).is_some() || names.any(|name| name.spelled() == x) || is_fresh()
    };
    if let Some(rule) = session.rule_named(text)
        && !is_variable(Name::new(text))
    {
        return Ok(ScanStop::Rule(rule));
    }
    let typed = Source::new("breakpoint", text);
    let term = Reading::PLAIN.term(&typed, 0..text.len(), Position::Expression)?;
    let is_unknown = |part: &&Term| part.as_var().is_some_and(|x| !is_variable(x));
    if let Some(unknown) = term.subterms().find(is_unknown) {
        return Err(typed.error(unknown.span(), "the program has no rule or variable of this name"));
    }
    match (term.as_var(), term.op()) {
        (Some(x), _) => Ok(ScanStop::Change(Some(x))),
        (_, Some(op)) if op.is_comparison() || matches!(op, Op::NOT | Op::AND | Op::OR) => {
            let unset = session.loaded.rules.unset;
            Ok(ScanStop::Condition(Rc::new(move |store| boolean(&term, store, unset) == Ok(true))))
        }
        _ => {
            let error = typed.error(term.span(), "this is not a condition");
            Err(error.hint("write one like `i = 50`"))
        }
    }
}
