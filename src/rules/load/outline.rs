//! An outline holds the parts of a rule file, merged with those of the files that it extends. No
//! term is read yet, as everything is read under the final syntax.

use super::spellings::Spellings;
use crate::model::{Arrow, Relation, Source, Unset};
use crate::rules::compile::written::SectionKind;
use crate::rules::language::LogicSource;
use crate::rules::language::ValueLocation;
use crate::rules::load_request::{ClaimKind, FileParts};
use crate::syntax::Grammar;
use crate::syntax::declared::{Passage, SortLine, mentions_family, stem};
use std::sync::Arc;

/// The ways to start a premise that is repeated.
pub const FOR_EACH: [&str; 5] = ["for each", "for all", "for every", "∀", "forall"];

/// The names of the judgements that a file with `assertions` has for Hoare logic.
pub const LOGICS: [&str; 2] = ["hoare", "total"];

#[derive(Clone)]
pub struct Outline<'a> {
    /// The file that is being loaded, as opposed to those that it extends.
    pub source: &'a Arc<Source>,
    /// Each file so far with the grammar that it is written in. The first extends no other.
    pub files: Vec<(&'a Arc<Source>, Grammar)>,
    pub name: Option<&'a str>,
    pub grammar: Grammar,
    pub unset: Unset,
    pub value: ValueLocation,
    pub sorts: Vec<SortLine<'a>>,
    /// The lists that have each key once.
    pub distinct: Vec<Passage<'a>>,
    /// The words that rules use as names.
    pub names: Vec<Passage<'a>>,
    /// The metavariable that a program sets, and the text of the value that it has otherwise.
    pub given: Option<(Passage<'a>, Option<Passage<'a>>)>,
    pub precedence: Vec<Passage<'a>>,
    pub binders: Vec<Passage<'a>>,
    pub laws: Vec<Passage<'a>>,
    pub sugar: Vec<Passage<'a>>,
    pub spellings: Spellings<'a>,
    pub sections: Vec<OutlinedSection<'a>>,
    pub properties: Vec<OutlinedProperty<'a>>,
    pub parts: FileParts,
    pub logic_source: LogicSource,
    /// The lines of `assertions` that declare sorts.
    pub assertions: Vec<Passage<'a>>,
}

#[derive(Clone)]
pub struct OutlinedSection<'a> {
    pub kind: SectionKind,
    pub name: Passage<'a>,
    /// The section's relation, if it is written with configurations and an arrow, and so has no
    /// `form`.
    pub transition: Option<Relation>,
    /// The `arrow` lines.
    pub arrows: Vec<(Passage<'a>, Arrow)>,
    pub form: Option<Passage<'a>>,
    pub gives: Option<Passage<'a>>,
    pub starts: Vec<Passage<'a>>,
    pub finals: Vec<Passage<'a>>,
    pub rules: Vec<OutlinedRule<'a>>,
}

/// A rule, a property, or an equation with its side conditions.
#[derive(Clone)]
pub struct OutlinedRule<'a> {
    pub name: Passage<'a>,
    /// The token that `⊕` stands for.
    pub operator: Option<&'a str>,
    pub premises: Vec<Passage<'a>>,
    pub conclusion: Passage<'a>,
}

#[derive(Clone)]
pub struct OutlinedProperty<'a> {
    pub rule: OutlinedRule<'a>,
    pub kind: ClaimKind,
    /// The metavariables after `for all`.
    pub quantified: Vec<Passage<'a>>,
    /// What follows `by induction on` on the bar.
    pub hint: Option<Passage<'a>>,
}

impl<'a> Outline<'a> {
    pub fn new(source: &'a Arc<Source>, grammar: Grammar, parts: FileParts) -> Outline<'a> {
        Outline {
            source,
            parts,
            logic_source: LogicSource::Itself,
            assertions: Vec::new(),
            files: Vec::new(),
            name: None,
            grammar,
            unset: Unset::default(),
            value: ValueLocation::default(),
            sorts: Vec::new(),
            distinct: Vec::new(),
            names: Vec::new(),
            given: None,
            precedence: Vec::new(),
            binders: Vec::new(),
            laws: Vec::new(),
            sugar: Vec::new(),
            spellings: Spellings::default(),
            sections: Vec::new(),
            properties: Vec::new(),
        }
    }

    pub fn has_own_grammar(&self) -> bool {
        self.grammar == Grammar::Own
    }

    /// Tells whether any rule writes a family, or quantifies over its premises.
    pub fn has_families(&self) -> bool {
        let settings =
            self.sections.iter().flat_map(|section| section.starts.iter().chain(&section.finals));
        self.lines_of_rules().chain(settings.copied()).any(|line| mentions_family(line.text()))
            || self.rules().flat_map(|rule| &rule.premises).any(|line| is_quantified(line.text()))
    }

    /// Every rule, equation and property.
    fn rules(&self) -> impl Iterator<Item = &OutlinedRule<'a>> {
        let properties = self.properties.iter().map(|property| &property.rule);
        self.sections.iter().flat_map(|section| &section.rules).chain(properties)
    }

    /// The premises and the conclusion of every rule, equation and property.
    pub fn lines_of_rules(&self) -> impl Iterator<Item = Passage<'a>> {
        self.rules().flat_map(|rule| rule.premises.iter().chain([&rule.conclusion])).copied()
    }

    /// The index in [`Outline::files`] of the file that has this passage.
    pub fn file_of(&self, at: Passage) -> usize {
        let found = self.files.iter().position(|(file, _)| Arc::ptr_eq(file, at.source));
        found.unwrap_or(self.files.len() - 1)
    }

    /// Whether `at` is in a file that the one being loaded extends.
    pub fn is_inherited(&self, at: Passage) -> bool {
        self.file_of(at) + 1 < self.files.len()
    }

    /// The section of `relation`, if that relation is a transition of this file.
    pub fn transition(&self, relation: Relation) -> Option<&OutlinedSection<'a>> {
        self.sections.iter().find(|section| section.transition == Some(relation))
    }

    /// The sections that have, or should have, a `form` line.
    pub fn sections_with_forms(&self) -> impl Iterator<Item = &OutlinedSection<'a>> {
        self.sections.iter().filter(|section| section.transition.is_none())
    }

    /// Whether `at` is in an `assertions` section.
    pub fn is_assertion(&self, at: Passage) -> bool {
        self.assertions.iter().any(|line| {
            Arc::ptr_eq(line.source, at.source) && line.piece.range().contains(&at.piece.start)
        })
    }

    pub fn is_metavariable(&self, word: &str) -> bool {
        self.sorts.iter().flat_map(|line| &line.names).any(|name| stem(name.text()) == word)
    }

    /// The parts of a line between its bars.
    pub fn alternatives(&self, line: Passage<'a>) -> Vec<Passage<'a>> {
        if self.has_own_grammar() {
            return line.alternatives();
        }
        // The built-in grammar has `||`, and no other token with a bar in it.
        let text = line.text();
        let is_alone = |at: usize| !text[..at].ends_with('|') && !text[at + 1..].starts_with('|');
        let is_quoted = |at: usize| text[..at].matches('"').count() % 2 == 1;
        let bars =
            line.piece.outermost().filter(|&(at, c)| c == '|' && is_alone(at) && !is_quoted(at));
        let mut parts = line.piece.split_at(bars.map(|(at, _)| at));
        if parts.len() > 1 && parts[0].text.is_empty() {
            parts.remove(0);
        }
        parts.into_iter().map(|part| line.with(part)).collect()
    }
}

/// Tells whether a premise may be a quantifier over other premises.
fn is_quantified(text: &str) -> bool {
    FOR_EACH.iter().any(|words| text.starts_with(words))
}
