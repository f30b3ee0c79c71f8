//! A rule file as it is written, merged with the files that it extends.

use super::{Binding, Production};
use crate::model::{
    Arrow, Diagnostic, Judgement, Name, Notation, Premise, Relation, Side, Source, Span, Unset,
};
use crate::syntax::Grammar;
use std::sync::Arc;

#[derive(Default)]
pub struct Draft {
    pub name: String,
    pub notation: Notation,
    pub grammar: Grammar,
    pub unset: Unset,
    pub value: ValueOf,
    pub productions: Vec<Production>,
    pub bindings: Vec<(Binding, Origin)>,
    pub sections: Vec<Section>,
    pub warnings: Vec<Diagnostic>,
}

/// Where a finished program's value is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ValueOf {
    #[default]
    Term,
    Variable(Name),
    Output,
}

/// The rules of one relation.
pub struct Section {
    pub relation: Relation,
    pub origin: Origin,
    pub starts: Vec<(Side, Origin)>,
    pub finals: Vec<(Side, Origin)>,
    pub irreducible_is_final: bool,
    pub rules: Vec<Written>,
}

#[derive(Clone)]
pub struct Origin {
    pub source: Arc<Source>,
    pub span: Span,
}

pub struct Written {
    pub name: String,
    pub origin: Origin,
    /// Whether it is one of several that are stated once, with `⊕`.
    pub is_of_family: bool,
    pub premises: Vec<(Premise, Span)>,
    pub conclusion: (Judgement, Span),
    /// Each arrow that is not the section's own, to check once the other section's is known.
    pub foreign_arrows: Vec<(Arrow, Span)>,
}

impl Draft {
    pub fn section(&self, relation: Relation) -> Option<&Section> {
        self.sections.iter().find(|section| section.relation == relation)
    }
}

impl Section {
    pub fn new(relation: Relation, origin: Origin) -> Section {
        let (starts, finals, rules) = Default::default();
        Section { relation, origin, starts, finals, irreducible_is_final: false, rules }
    }
}

impl Origin {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.span, message)
    }
}
