//! These types hold a rule file once its lines are read into terms. They are what the loader gives
//! to the compiler.

use crate::model::{Diagnostic, Judgement, Notation, Op, Source, Term, Typesetting, Unset};
use crate::rules::families::FamilyNames;
use crate::rules::language::ValueLocation;
use crate::syntax::declared::Passage;
use crate::syntax::{Binding, DeclaredSyntax, Grammar, Production};
use std::sync::Arc;

/// A whole rule file, with all that it inherits.
pub struct WrittenLanguage<'a> {
    pub name: &'a str,
    pub source: &'a Arc<Source>,
    pub grammar: Grammar,
    pub unset: Unset,
    pub value: ValueLocation,
    /// How its transitions are written.
    pub notation: Notation,
    pub typesetting: Vec<Typesetting>,
    /// The declared syntax, whose `relations` the compiler is still to fill in.
    pub syntax: DeclaredSyntax,
    /// The abstract syntax. The last production is that of the sort of all terms.
    pub productions: Vec<Production>,
    pub bindings: Vec<WrittenBinding<'a>>,
    /// The sections, in the order of their kinds.
    pub sections: Vec<WrittenSection<'a>>,
    pub properties: Vec<WrittenProperty<'a>>,
    /// The value of the `given` metavariable, for a program that sets none.
    pub given_value: Option<Term>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SectionKind {
    SmallStep,
    Judgement,
    Function,
}

/// A premise, a side condition, a conclusion, or one alternative of a `start` or `final` line.
#[derive(Clone)]
pub struct WrittenLine<'a> {
    /// The whole line as one term. For a transition this only lists its parts.
    pub term: Term,
    /// The judgement, if the line is a transition. On a `start` or `final` line it has one side.
    pub transition: Option<Judgement>,
    pub at: Passage<'a>,
}

#[derive(Clone)]
pub struct WrittenRule<'a> {
    pub name: &'a str,
    /// Whether the rule is one of several that are stated once, with `⊕`.
    pub is_of_family: bool,
    pub premises: Vec<WrittenLine<'a>>,
    pub conclusion: WrittenLine<'a>,
}

pub struct WrittenProperty<'a> {
    pub name: Passage<'a>,
    /// How many of the premises stand for `for all`.
    pub quantified: usize,
    pub premises: Vec<WrittenLine<'a>>,
    pub alternatives: Vec<Vec<WrittenLine<'a>>>,
    /// What follows `by induction on`.
    pub hint: Option<WrittenLine<'a>>,
}

#[derive(Clone)]
pub struct WrittenSection<'a> {
    pub kind: SectionKind,
    pub name: Passage<'a>,
    /// The index of the section's form. A section of transitions has none.
    pub form: Option<usize>,
    pub gives: Option<Passage<'a>>,
    pub starts: Vec<WrittenLine<'a>>,
    pub finals: Vec<WrittenLine<'a>>,
    pub irreducible_is_final: bool,
    pub rules: Vec<WrittenRule<'a>>,
}

/// A line of the `binders` section, for one of the heads that it is about.
pub struct WrittenBinding<'a> {
    pub binding: Binding,
    pub at: Passage<'a>,
    pub is_inherited: bool,
}

impl<'a> WrittenLine<'a> {
    pub fn of_term(term: Term, at: Passage<'a>) -> WrittenLine<'a> {
        WrittenLine { term, transition: None, at }
    }

    pub fn of_transition(judgement: Judgement, at: Passage<'a>) -> WrittenLine<'a> {
        let term = Term::node(Op::LIST, judgement.parts().into_iter().cloned());
        WrittenLine { term, transition: Some(judgement), at }
    }
}

impl<'a> WrittenSection<'a> {
    /// Returns this section with one name for all the items of each family.
    pub fn blurred(&self) -> WrittenSection<'a> {
        let mut section = self.clone();
        for WrittenRule { premises, conclusion, .. } in &mut section.rules {
            let names =
                FamilyNames::of(premises.iter().chain([&*conclusion]).map(|line| &line.term));
            for line in
                premises.iter_mut().chain([conclusion]).filter(|_| !names.families.is_empty())
            {
                line.term = names.blurred(&line.term);
                line.transition =
                    line.transition.as_ref().map(|step| step.map(|part| names.blurred(part)));
            }
        }
        section
    }

    /// Every `start` line, `final` line, premise and conclusion of the section.
    pub fn lines(&mut self) -> impl Iterator<Item = &mut WrittenLine<'a>> {
        let rules = self.rules.iter_mut();
        let in_rules =
            rules.flat_map(|rule| rule.premises.iter_mut().chain([&mut rule.conclusion]));
        self.starts.iter_mut().chain(&mut self.finals).chain(in_rules)
    }
}
