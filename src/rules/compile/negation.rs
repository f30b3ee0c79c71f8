//! This module compiles the premises `not J`, which hold by negation as failure (Clark, "Negation
//! as Failure", 1978).
//!
//! Each form of judgement that is negated gets a hidden relation, whose one rule derives the
//! judgement. The premise holds if a search of that relation ends with nothing. That means
//! something only if the rules are stratified: no judgement may depend on its own negation.

use super::Result;
use super::assembly::Assembly;
use super::written::{WrittenLine, WrittenRule, WrittenSection};
use crate::model::{Judgement, Op, Premise, Relation, Side, Term, Unknown};
use crate::rules::language::reachable;
use crate::rules::{ProductionAlternative, Strategy, System, derivability, negated};
use crate::syntax::is_store;

impl Assembly<'_> {
    /// Adds what is needed to decide each `not J` among `lines`.
    pub(super) fn add_negations(&mut self, lines: &[WrittenLine]) {
        for line in lines {
            if let Some(judgement) = negated(&line.term) {
                let added = self.add_derivability(judgement, line);
                self.errors.recover(added);
            }
        }
    }

    fn add_derivability(&mut self, judgement: &Term, line: &WrittenLine) -> Result<()> {
        let mut count = 0;
        let sort = self.vocabulary.signature.sorts.any();
        let mut any = |_: &Term| {
            count += 1;
            Term::Unknown(Unknown { number: count, sort })
        };
        let (general, premise) = match self.transition(judgement) {
            Some(step) if step.from.state.is_empty() && self.has_store() => {
                return line.at.refuse(
                    "this transition does not say in which store",
                    "write `not ⟨e, σ⟩ → ⟨e', σ'⟩`",
                );
            }
            Some(step) => {
                let step = step.map(any);
                (step.as_term(), WrittenLine::of_transition(step, line.at))
            }
            None => {
                let general = judgement.map_args(|_, place| any(place));
                (general.clone(), WrittenLine::of_term(general, line.at))
            }
        };
        let relation = derivability(judgement);
        let conclusion = Judgement {
            relation,
            from: Side::new(Some(general), []),
            to: Some(Side::new(None, [])),
        };
        let written = WrittenRule {
            name: "not",
            is_of_family: false,
            premises: vec![premise],
            conclusion: line.clone(),
        };
        let rule = self.compiled(&written, conclusion, false)?.finding;
        let earlier = self.systems.extract_if(.., |system| system.relation == relation);
        let mut rules: Vec<_> = earlier.flat_map(|system| system.rules).collect();
        rules.retain(|other| other.schema.conclusion != rule.schema.conclusion);
        rules.push(rule);
        self.systems.push(System::new(
            relation,
            Strategy::Property,
            rules,
            &self.vocabulary.signature.sorts,
        ));
        Ok(())
    }

    fn has_store(&self) -> bool {
        let mut productions = self.vocabulary.signature.productions.iter();
        productions
            .any(|production| production.alternatives.contains(&ProductionAlternative::Store))
    }

    /// Reads back a built-in transition that is written as a term.
    fn transition(&self, judgement: &Term) -> Option<Judgement> {
        let (relation, [from, to]) = match judgement.view()? {
            (Op::STEPS, [from, to]) => (Relation::SMALL_STEP, [from, to]),
            (Op::EVALUATES, [from, to]) => (Relation::BIG_STEP, [from, to]),
            _ => return None,
        };
        let side = |side: &Term| match side.view() {
            Some((Op::PAIR, parts)) => Side::of_parts(parts.to_vec()),
            _ if is_store(&self.vocabulary.signature.productions, side) => {
                Side::new(None, [side.clone()])
            }
            _ => Side::new(Some(side.clone()), []),
        };
        Some(Judgement { relation, from: side(from), to: Some(side(to)) })
    }

    /// Refuses each premise `not J` of `section` in which J depends on the section's own judgement.
    pub fn check_stratified(&self, relation: Relation, section: &WrittenSection) {
        for rule in &section.rules {
            for line in &rule.premises {
                let Some(judgement) = negated(&line.term) else { continue };
                if !reachable(&self.systems, derivability(judgement)).contains(&relation) {
                    continue;
                }
                let denied = match self.premise(&WrittenLine::of_term(judgement.clone(), line.at)) {
                    Premise::Judgement(denied) => Some(denied),
                    Premise::Condition(_) => self.transition(judgement),
                };
                let own = relation.name();
                let message =
                    match denied.map(|denied| denied.relation).filter(|denied| *denied != relation)
                    {
                        Some(denied) => format!(
                            "`{own}` depends on its own negation: {} denies `{}`, which depends \
                         on `{own}`",
                            rule.name,
                            denied.name()
                        ),
                        None => format!("`{own}` depends on its own negation, in {}", rule.name),
                    };
                let hint = format!(
                    "state what is meant by a judgement that does not use `{own}`, as `e \
                     val` says that `e` takes no step"
                );
                self.errors.add(line.at.error(message).hint(hint));
            }
        }
    }
}
