//! Rule files: read, checked, and compiled into matchers.
//!
//! `reader` turns a file into a [`draft::Draft`], on top of the one that it extends. `compile`
//! turns the draft into [`Rules`]. Every mistake is found on the way, before anything runs.

mod admit;
mod binders;
pub mod builtin;
mod compile;
mod draft;
mod inference;
mod pattern;
mod reader;
mod shape;
mod sorts;

pub use draft::{Alternative, Production, ValueOf};
pub use pattern::{Expression, Line, Pattern, Rule, Sided};
pub use reader::Resolver;
pub use shape::{Congruence, Shape};
pub use sorts::{Head, Mask, Sorts};

use crate::model::{Diagnostic, Notation, Op, Relation, Side, Source, Unset};
use crate::syntax::{Charset, Grammar, Printer};
use std::sync::Arc;

/// A language: its syntax, its notation, and a system of rules for each relation that it defines.
#[derive(Debug)]
pub struct Rules {
    pub name: String,
    pub summary: String,
    pub source: Arc<Source>,
    pub notation: Notation,
    pub grammar: Grammar,
    pub unset: Unset,
    pub value: ValueOf,
    pub productions: Vec<Production>,
    pub sorts: Sorts,
    /// About the file and those that it extends.
    pub warnings: Vec<Diagnostic>,
    systems: [Option<System>; 2],
}

/// The rules of one relation.
#[derive(Debug)]
pub struct System {
    pub rules: Vec<Rule>,
    /// The `start` and `final` lines, as written.
    pub starts: Vec<Side>,
    pub finals: Vec<Side>,
    pub start_patterns: Vec<Sided<Pattern>>,
    pub final_patterns: Vec<Sided<Pattern>>,
    /// Whether every configuration with no step is final.
    pub irreducible_is_final: bool,
    /// For each head symbol, the rules that can match it, in file order.
    by_head: Vec<Vec<u16>>,
}

impl Rules {
    pub fn load(source: &Arc<Source>, resolver: Resolver) -> Result<Rules, Diagnostic> {
        compile::compile(reader::read(source, resolver, &[])?, source)
    }

    #[inline]
    pub fn system(&self, relation: Relation) -> Option<&System> {
        self.systems[relation as usize].as_ref()
    }

    pub fn require(&self, relation: Relation) -> Result<&System, Diagnostic> {
        self.system(relation).ok_or_else(|| {
            let other = if relation == Relation::BigStep { "trace" } else { "derive" };
            Diagnostic::new(format!("{} has no {} rules", self.name, relation.name()))
                .hint(format!("use `premise {other}`, or choose other rules with --rules"))
        })
    }

    pub fn printer(&self, charset: Charset) -> Printer<'static> {
        Printer::new(charset, self.notation)
    }

    pub fn has(&self, op: Op) -> bool {
        self.sorts.forms(op).next().is_some()
    }
}

impl System {
    /// Whether no rule is about the head with this index.
    pub fn is_inert(&self, head: usize) -> bool {
        self.by_head[head].is_empty()
    }

    /// The indices of the rules that can match a term with this head.
    #[inline]
    pub fn candidates(&self, head: Head) -> &[u16] {
        &self.by_head[head.index()]
    }
}
