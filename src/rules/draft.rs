//! A rule file as it is written, merged with the files that it extends.

use crate::model::{
    Arrow, Diagnostic, Judgement, Name, Notation, Op, Premise, Side, Source, Span, Term, Unset,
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
    pub sections: [Option<Section>; 2],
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

/// `n, m ::= …`: a sort, and the metavariables that range over it.
#[derive(Clone, Debug)]
pub struct Production {
    pub names: Vec<Name>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Alternative {
    Variable,
    Integer,
    Store,
    Form(Term),
}

pub struct Section {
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
    pub premises: Vec<(Premise, Span)>,
    pub conclusion: (Judgement, Span),
    /// Each arrow that is not the section's own, to check once the other section's is known.
    pub foreign_arrows: Vec<(Arrow, Span)>,
}

/// The declared name behind a metavariable: `e` for `e1'`.
pub fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit() || matches!(c, '\'' | '_' | '₀'..='₉'))
}

/// The index of the production that `name` ranges over.
pub fn sort_of(productions: &[Production], name: &str) -> Option<usize> {
    let stem = if stem(name) == "sigma" { "σ" } else { stem(name) };
    productions.iter().position(|sort| sort.names.iter().any(|own| own.as_str() == stem))
}

pub fn names_store(productions: &[Production], name: &str) -> bool {
    sort_of(productions, name)
        .is_some_and(|sort| productions[sort].alternatives == [Alternative::Store])
}

/// Whether `term` stands for a store.
pub fn is_store(productions: &[Production], term: &Term) -> bool {
    match term {
        Term::Meta(name, _) => names_store(productions, name.as_str()),
        _ => term.op() == Some(Op::Update) || is_output(term),
    }
}

/// `output(σ, n)`
pub fn is_output(term: &Term) -> bool {
    matches!(term.view(), Some((Op::Call, [Term::Label(name), _, _])) if name.as_str() == "output")
}
