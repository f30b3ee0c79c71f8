//! This module reads the `properties` and `theorems` sections. A property is written as a rule is,
//! but several lines may stand below its bar, with `or` between them.

use super::Result;
use super::governing::with_governed_lines;
use super::inferences::family;
use super::outline::{Outline, OutlinedProperty, OutlinedRule};
use super::paragraph::{Paragraph, side_by_side};
use super::reading::{PremiseContext, RuleReader};
use crate::model::{Op, Term};
use crate::rules::compile::written::{WrittenLine, WrittenProperty};
use crate::rules::load_request::ClaimKind;
use crate::syntax::Piece;
use crate::syntax::declared::{Passage, mentions_family, stem};
use crate::syntax::symbols::{is_closing, is_opening};
use std::sync::Arc;

/// The ways to say above the bar that a claim is about every value of some metavariables.
const FOR_ALL: [&str; 4] = ["for all ", "for every ", "forall ", "∀"];

/// The ways to say below the bar that the premises never hold.
pub const CONTRADICTION: &str = "contradiction";

impl<'a> Outline<'a> {
    /// Adds the properties of one paragraph. Each replaces the inherited one of its name, and comes
    /// after all those so far, which are its lemmas.
    pub(super) fn add_properties(
        &mut self,
        mut paragraph: Paragraph<'a>,
        whole: Passage<'a>,
        kind: ClaimKind,
    ) -> Result<()> {
        let mut hint = None;
        if let Some((name, subject)) = paragraph.label.split_once(", by induction on") {
            paragraph.label = name;
            hint = Some(whole.with(subject));
        }
        let rules = family(paragraph, whole, self.grammar)?;
        for OutlinedRule { name, .. } in &rules {
            let is_named = |old: &mut OutlinedProperty| old.rule.name.text() == name.text();
            let replaced = self.properties.extract_if(.., is_named).last();
            if let Some(old) = replaced.map(|old| old.rule.name)
                && Arc::ptr_eq(old.source, name.source)
            {
                let line = old.source.line(old.piece.start);
                let hint = format!("the first is on line {line}; rename one");
                return name.refuse(format!("there are two rules called {}", name.text()), &hint);
            }
        }
        let property = |rule| OutlinedProperty { rule, kind, hint, quantified: Vec::new() };
        self.properties.extend(rules.into_iter().map(property));
        Ok(())
    }

    /// Takes each line `for all n1, n2` out of the premises of its property. That has to wait until
    /// all metavariables are declared, as `for all i` may also run through a family.
    pub(super) fn separate_quantifiers(&mut self) {
        let mut properties = std::mem::take(&mut self.properties);
        for OutlinedProperty { rule, quantified, .. } in &mut properties {
            if rule.premises.iter().any(|line| mentions_family(line.text())) {
                continue;
            }
            rule.premises.retain(|line| {
                let names = self.quantified_names(*line);
                quantified.extend(names.iter().flatten());
                names.is_none()
            });
        }
        self.properties = properties;
    }

    /// The metavariables of `line`, if it is `for all` and nothing but metavariables.
    pub(super) fn quantified_names<'t>(&self, line: Passage<'t>) -> Option<Vec<Passage<'t>>> {
        let words = FOR_ALL.into_iter().find(|words| line.text().starts_with(words))?;
        let names = line.with(line.piece.after(words.len())).list();
        let are_metavariables = names.iter().all(|name| self.is_metavariable(stem(name.text())));
        (are_metavariables && !names.is_empty()).then_some(names)
    }
}

impl<'a> RuleReader<'_, 'a> {
    pub fn properties(&mut self) -> Vec<WrittenProperty<'a>> {
        let mut all = Vec::new();
        for property in &self.outline.properties {
            // A theorem about constructs that a later file has dropped says nothing of that file.
            if property.kind == ClaimKind::Theorem
                && self.outline.is_inherited(property.rule.conclusion)
            {
                all.extend(
                    self.property(property).ok().filter(|theorem| self.has_relations_of(theorem)),
                );
            } else {
                let rule = std::slice::from_ref(&property.rule);
                all.extend(self.read_each(rule, |reader, _| reader.property(property)));
            }
        }
        all
    }

    fn has_relations_of(&self, property: &WrittenProperty) -> bool {
        let lines = property.premises.iter().chain(property.alternatives.iter().flatten());
        let mut transitions = lines.filter_map(|line| line.transition.as_ref());
        transitions.all(|transition| self.outline.transition(transition.relation).is_some())
    }

    fn property(&self, property: &OutlinedProperty<'a>) -> Result<WrittenProperty<'a>> {
        let rule = &property.rule;
        let read = |lines: &[Passage<'a>]| {
            let context = PremiseContext { section: None, operator: rule.operator };
            let lines = lines.iter().map(|at| self.premise_lines(*at, context));
            let mut lines = with_governed_lines(self.all_or_last_error(rule, lines)?.concat())?;
            lines.iter_mut().try_for_each(|line| self.expand(line)).map(|()| lines)
        };
        let quantified: Vec<_> =
            property.quantified.iter().map(|at| self.metavariable(*at)).collect::<Result<_>>()?;
        let every_value = |name: &WrittenLine<'a>| {
            WrittenLine::of_term(Term::node(Op::EQ, vec![name.term.clone(); 2]), name.at)
        };
        let mut premises = Vec::from_iter(quantified.iter().map(every_value));
        premises.extend(read(&rule.premises)?);
        let alternatives = self.alternatives_of(rule.conclusion)?;
        let hint = match property.hint {
            Some(at) if self.outline.is_metavariable(stem(at.text())) => {
                Some(self.metavariable(at)?)
            }
            Some(at) => read(&[at])?.pop(),
            None => None,
        };
        Ok(WrittenProperty {
            name: rule.name,
            quantified: quantified.len(),
            premises,
            alternatives: alternatives.iter().map(|lines| read(lines)).collect::<Result<_>>()?,
            hint,
        })
    }

    /// Reads a text that is one metavariable.
    pub(super) fn metavariable(&self, at: Passage<'a>) -> Result<WrittenLine<'a>> {
        let sort = self.grammar.sort_of(at.text());
        let term = self.phrase(at, sort).or_else(|_| self.term_of_sort(at, sort, None))?;
        Ok(WrittenLine::of_term(term, at))
    }

    /// Cuts what stands below a bar into its alternatives, and each of those into its lines.
    /// `contradiction` has no alternatives.
    pub(super) fn alternatives_of(&self, claim: Passage<'a>) -> Result<Vec<Vec<Passage<'a>>>> {
        if claim.text() == CONTRADICTION && !self.grammar.mixfix.has_token(CONTRADICTION) {
            return Ok(Vec::new());
        }
        let lines = Piece::lines(claim.text())
            .map(|line| claim.piece.cut(line.range()))
            .flat_map(side_by_side);
        let lines: Vec<_> = lines.flat_map(|line| self.around_or(claim.with(line))).collect();
        let alternative = |lines: &[Passage<'a>]| match lines {
            [] => {
                claim.refuse("an alternative is missing here", "write a claim on each side of `or`")
            }
            _ => Ok(lines.to_vec()),
        };
        lines.split(|line| line.text() == "or").map(alternative).collect()
    }

    /// `line` cut round each `or`. That word needs no wide spaces, unless it may be a part of a
    /// term.
    fn around_or(&self, line: Passage<'a>) -> Vec<Passage<'a>> {
        let Some((before, after)) = line.at_word("or") else { return vec![line] };
        let is_in_term = if self.outline.has_own_grammar() {
            self.grammar.mixfix.has_token("or")
        } else {
            before.text().matches(is_opening).count() > before.text().matches(is_closing).count()
        };
        if is_in_term {
            return vec![line];
        }
        let word = line.piece.after(before.text().len()).before("or".len());
        let parts = self.around_or(before).into_iter().chain([line.with(word), after]);
        parts.filter(|part| !part.text().is_empty()).collect()
    }
}
