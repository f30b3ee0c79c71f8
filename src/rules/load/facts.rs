//! This module reads the facts of a written proof. A fact is written as a line of a property is, in
//! the grammar and with the metavariables of its rule file.

use super::Result;
use super::loading::with_reader;
use super::paragraph::side_by_side;
use super::reading::{PremiseContext, RuleReader};
use crate::model::{Op, Premise, Relation, Sort, Term};
use crate::rules::Rules;
use crate::syntax::MathematicsMarker;
use crate::syntax::declared::{Nonterminal, Passage, stem};

pub struct FactReader<'r, 'a> {
    reader: &'r RuleReader<'r, 'a>,
    rules: &'r Rules,
}

impl Rules {
    /// Runs `work` with a reader of facts. The loader's grammar is not kept, so it is made again.
    pub fn with_fact_reader<T>(&self, work: impl FnOnce(&FactReader) -> T) -> T {
        with_reader(self, |reader| work(&FactReader { reader, rules: self }))
    }
}

impl<'a> FactReader<'_, 'a> {
    /// Reads one fact. `operator` is the token that `⊕` stands for.
    pub fn fact(&self, at: Passage<'a>, operator: Option<&str>) -> Result<Premise> {
        if let Some(equation) = self.shape_of_metavariable(at, operator) {
            return Ok(Premise::Condition(equation));
        }
        let mut lines =
            self.reader.premise_lines(at, PremiseContext { section: None, operator })?;
        let [line] = &mut lines[..] else {
            return at.refuse("a proof cannot repeat a fact", "write out each one");
        };
        self.reader.expand(line)?;
        let declared = || self.rules.syntax.judgement(&line.term, self.rules.notation);
        let Some(mut judgement) = line.transition.clone().or_else(declared) else {
            return Ok(Premise::Condition(line.term.clone()));
        };
        // The `n + m` of `a ⇓ n + m` is a number, as it is in the conclusion of a rule.
        if let Some(result) = judgement.to.as_mut().and_then(|to| to.term.as_mut())
            && let Some(syntax) = &self.reader.grammar.built_in
            && judgement.relation == Relation::BIG_STEP
        {
            *result = MathematicsMarker(&syntax.productions).big_step_result(result);
        }
        Ok(Premise::Judgement(judgement))
    }

    /// Reads `e = n + m` or `b = (a0 = a1)` as a statement of what form a term has. In a rule these
    /// would be a sum and a test to be worked out.
    fn shape_of_metavariable(&self, at: Passage<'a>, operator: Option<&str>) -> Option<Term> {
        let (left, right) = at.piece.split_once("=")?;
        let left = self.metavariable(at.with(left))?;
        let signature = &self.rules.signature;
        let sort = signature.sort_of(&left)?;
        let right = self.reader.term_of_sort(at.with(right), Some(sort), operator).ok()?;
        let right = self.reader.expanded(&right, at).ok()?;
        let is_form = right.op().is_some_and(|op| signature.sorts.has_form(sort, op));
        is_form.then(|| Term::node(Op::EQ, [left, right]))
    }

    /// The metavariable that `at` is, if it is one and nothing more.
    pub fn metavariable(&self, at: Passage<'a>) -> Option<Term> {
        if !self.reader.outline.is_metavariable(stem(at.text())) {
            return None;
        }
        let term = self.reader.metavariable(at).ok()?.term;
        term.as_meta().is_some().then_some(term)
    }

    /// The metavariables of `line`, if it is `for all n1, n2`.
    pub fn quantified(&self, line: Passage<'a>) -> Option<Vec<Term>> {
        let names = self.reader.outline.quantified_names(line)?;
        names.into_iter().map(|name| self.metavariable(name)).collect()
    }

    /// Cuts a line above a bar into its premises.
    pub fn premises(&self, line: Passage<'a>) -> Vec<Passage<'a>> {
        side_by_side(line.piece).into_iter().map(|premise| line.with(premise)).collect()
    }

    /// Cuts a statement into its alternatives, and each of those into its facts.
    pub fn alternatives(&self, statement: Passage<'a>) -> Result<Vec<Vec<Passage<'a>>>> {
        self.reader.alternatives_of(statement)
    }

    /// The token that `⊕` stands for in each rule of this name that has one.
    pub fn operators(&self, name: &str) -> Vec<&'a str> {
        let rules = self.reader.outline.sections.iter().flat_map(|section| &section.rules);
        let named = rules.filter(|rule| rule.name.text() == name);
        let mut operators = Vec::from_iter(named.filter_map(|rule| rule.operator));
        operators.sort_unstable();
        operators.dedup();
        operators
    }
}

impl<'a> RuleReader<'_, 'a> {
    /// Reads a term that may have mathematics in it. It has this `sort`, if one is given.
    pub(super) fn term_of_sort(
        &self,
        at: Passage<'a>,
        sort: Option<Sort>,
        operator: Option<&str>,
    ) -> Result<Term> {
        let sorts = self.grammar.mixfix.syntax.all();
        let sorts = sorts.filter(|other| sort.is_none_or(|sort| sort == *other));
        let roots = Vec::from_iter(sorts.map(Nonterminal::Term));
        let declared = || self.declared_line(at, &roots, operator).map(|line| line.term);
        match self.grammar.built_in {
            Some(_) if self.grammar.mixfix.is_empty() => self.part(at, operator),
            Some(_) => self.part(at, operator).or_else(|_| declared()),
            None => declared(),
        }
    }
}
