//! This module carries out the instructions of a rule in a search that may meet unknowns.

use super::Cause;
use super::application::{Application, Progress};
use super::matching::{Matching, instance, may_match};
use crate::engine::unknowns::{InferenceContext, SplitFilter, Unifier};
use crate::model::{Configuration, Relation, Side, Term, Undefined};
use crate::rules::{
    Alternatives, Expression, Instruction, PartSize, Pattern, Restrictions, Rule, Rules, Strategy,
};
use smallvec::SmallVec;
use std::rc::Rc;

impl<'a, D: Matching> Application<'a, D> {
    pub(super) fn inference_context(&self) -> &'a Rc<InferenceContext<'a>> {
        self.context.inference_context.as_ref().expect("only a search with unknowns comes here")
    }

    fn operands(&self, operands: &[Expression]) -> Result<SmallVec<[Term; 3]>, Undefined> {
        let mut values = SmallVec::new();
        for operand in operands {
            values.push(self.value(operand)?);
        }
        Ok(values)
    }

    /// Carries out an instruction that is neither a premise nor a choice. Returns whether its
    /// result is what the rule asks for.
    #[inline(never)]
    pub(super) fn carry_out(&mut self, line: &Instruction) -> Result<bool, Cause> {
        let inference_context = self.inference_context();
        let rule = self.rule;
        let base = self.base;
        self.stack.truncate(base + rule.bound[self.line]);
        inference_context.found.take();
        let (operation, operands, pattern) = match line {
            Instruction::Compute(operation, operands, pattern) => {
                (operation, self.operands(operands)?, pattern)
            }
            Instruction::Unknown(sort) => {
                self.stack.push(inference_context.unknown(*sort));
                return Ok(true);
            }
            Instruction::Family(instruction) => return self.step_through(instruction),
            _ => unreachable!("a premise or a choice is posed, and not carried out"),
        };
        let stand_in = || {
            pattern.as_ref().map(|pattern| instance(pattern, inference_context, self.stack, base))
        };
        let result = Unifier { inference_context, known: self.known, rule: &rule.schema.name }
            .compute(operation, &operands, stand_in)?;
        let before = self.known.clone();
        if let Some((pattern, result)) = pattern.as_ref().zip(result)
            && !self.matcher(rule.bound[self.line]).term(pattern, &result).map_err(Into::into)?
        {
            *self.known = before;
            inference_context.found.replace(vec![result]);
            return Ok(false);
        }
        self.wake().map(|()| true)
    }

    /// Resolves the `goal` of a premise. If its `results` are to guide the search, an instance of
    /// them is added after its state.
    #[inline(never)]
    pub(super) fn posed(
        &mut self,
        relation: Relation,
        goal: Configuration,
        results: &Side<Pattern>,
    ) -> Configuration {
        let inference_context = self.inference_context();
        let known = &*self.known;
        let subject = goal.term.as_ref().map(|term| known.resolved(term));
        if inference_context.rules.notation.is_transition(relation) {
            return Configuration {
                term: subject,
                state: goal.state.iter().map(|part| known.resolved(part)).collect(),
            };
        }
        let is_relational = inference_context
            .rules
            .system(relation)
            .is_some_and(|system| system.strategy == Strategy::Relational);
        let has_results = self.rule.to.term.is_none()
            && self.rule.schema.conclusion.to.as_ref().is_some_and(|to| to.term.is_some());
        let is_open = |part: &Term| known.resolved(part).is_open();
        if !(is_relational
            || subject.as_ref().is_some_and(Term::is_open)
            || has_results && goal.state.iter().any(is_open))
        {
            return Configuration { term: subject, state: goal.state };
        }
        self.stack.truncate(self.base + self.rule.bound[self.line]);
        let results: Vec<_> = results
            .parts()
            .map(|pattern| instance(pattern, inference_context, self.stack, self.base))
            .collect();
        Configuration {
            term: subject,
            state: goal.state.iter().chain(&results).map(|part| known.resolved(part)).collect(),
        }
    }

    /// Lists the alternatives of a `Choose` instruction, without those that plainly cannot match
    /// `patterns`.
    #[inline(never)]
    pub(super) fn offer(
        &mut self,
        alternatives: Alternatives,
        operands: &[Expression],
        patterns: &Side<Pattern>,
    ) -> Result<Progress, Undefined> {
        let inference_context = self.inference_context();
        let rule = self.rule;
        let operands = self.operands(operands)?;
        let rules = inference_context.rules;
        let sorts = self.context.sorts;
        let is_context = matches!(alternatives, Alternatives::Contexts(_));
        let pattern = if is_context { patterns.state.first() } else { patterns.term.as_ref() };
        let passed = if rule.is_passing && is_context {
            rules.system(rule.schema.conclusion.relation)
        } else {
            None
        };
        // The step that is passed on is of the very part in the hole, if a configuration is no
        // more than a term.
        let is_bare = rule.schema.hole.as_ref().is_some_and(|hole| !hole.is_wrapped);
        let bare = if is_bare { passed } else { None };
        let may_step = |part: &Term| {
            let may_apply = |reduction: &Rule| {
                reduction.from.term.as_ref().is_some_and(|pattern| may_match(pattern, part, sorts))
            };
            bare.is_none_or(|system| system.reductions(part).any(may_apply))
        };
        let admits = |part: &Term| {
            part.is_open()
                || pattern.is_none_or(|pattern| may_match(pattern, part, sorts)) && may_step(part)
        };
        let is_stuck = |part: &Term| part.op().is_some() && !rules.may_be_final(part);
        let filter = SplitFilter {
            admits: &admits,
            is_stuck: if passed.is_some() { Some(&is_stuck) } else { None },
        };
        let widest = |law| rules.widest_redex(rule.schema.conclusion.relation, law);
        let alternatives = match alternatives {
            Alternatives::Parts(law, PartSize::Proper) if rule.is_passing => {
                Alternatives::Parts(law, widest(law).map_or(PartSize::Proper, PartSize::AtMost))
            }
            // The operands that take the step are picked out first, and only then widened over.
            Alternatives::Widenings(law, Restrictions::First)
                if widest(law).is_some_and(|most| law.operands(&operands[0]).0.len() > most) =>
            {
                return Ok(Progress::Fails(Cause::False));
            }
            other => other,
        };
        inference_context.found.take();
        let all = Unifier { inference_context, known: self.known, rule: &rule.schema.name }
            .alternatives(alternatives, &operands, &filter);
        Ok(if all.is_empty() { Progress::Fails(Cause::False) } else { Progress::Offers(all) })
    }
}

impl Rules {
    /// Whether `term` has the form of one of the configurations on the `final` line.
    fn may_be_final(&self, term: &Term) -> bool {
        let finals = self.finals.and_then(|finals| self.system(finals));
        let mut patterns = finals
            .into_iter()
            .flat_map(|system| &system.rules)
            .filter_map(|rule| rule.from.term.as_ref());
        patterns.any(|pattern| may_match(pattern, term, &self.signature.sorts))
    }
}
