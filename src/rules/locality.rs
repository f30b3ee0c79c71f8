//! This module finds how many operands of `P | Q | …` one step can involve. The rule that passes a
//! step on, `P | Q → P' | Q`, then need not try every subset of them for `P`.
//!
//! ```text
//! τ.P + M → P                          one operand
//! x(y).P | x⟨z⟩.Q → {z/y}P | Q         two
//! kill | P → 0                         any number, so there is no bound
//! ```

use super::{Rule, Rules};
use crate::model::{Law, Laws, Op, Premise, Purpose, Relation, Term};

impl Rules {
    /// Returns the most operands that a rule of `relation` looks at, if there is a bound and a
    /// rule passes a step on.
    pub fn widest_redex(&self, relation: Relation, law: Law) -> Option<usize> {
        let laws = &self.signature.binders.laws;
        let rules = &self.system(relation)?.rules;
        let is_passing = |rule: &Rule| {
            rule.is_passing && rule.schema.conclusion.subject().and_then(Term::op) == Some(law.op)
        };
        if !law.is_commutative || !rules.iter().any(is_passing) {
            return None;
        }
        let mut others = rules.iter().filter(|rule| !is_passing(rule));
        others.try_fold(1, |most, rule| Some(width(rule, law, laws)?.max(most)))
    }
}

fn width(rule: &Rule, law: Law, laws: &Laws) -> Option<usize> {
    let mut subject = rule.schema.conclusion.subject()?;
    if only_reshapes(rule) || law.is_restriction(subject) && passes_under(rule, subject) {
        return Some(1);
    }
    while law.is_restriction(subject) {
        subject = subject.args().last()?;
    }
    // Without its unit, `P + M` could be `P` alone, which may be any number of operands.
    let is_one = |operand: &Term| match laws.of(operand) {
        Some(inner) => inner.operands(operand).0.iter().any(|part| part.op().is_some()),
        None => {
            operand.op().is_some()
                && !matches!(operand.purpose(), Purpose::Computed | Purpose::Plug)
                && !law.is_restriction(operand)
        }
    };
    let (operands, _) = law.operands(subject);
    operands.iter().all(is_one).then_some(operands.len())
}

/// Tells whether `rule` is STRUCT, which says only that congruent terms take the same steps.
fn only_reshapes(rule: &Rule) -> bool {
    let is_metavariable = |term: &Term| matches!(term, Term::Meta(..));
    let is_idle = |premise: &Premise| match premise {
        Premise::Condition(line) => {
            line.op() == Some(Op::CONGRUENT) && line.args().iter().all(is_metavariable)
        }
        Premise::Judgement(line) => line.parts().into_iter().all(is_metavariable),
    };
    rule.passes_results_on()
        && rule.schema.premises.iter().all(is_idle)
        && rule.schema.conclusion.parts().into_iter().all(is_metavariable)
}

/// Tells whether `rule` is RES, which passes a step of the body of `restriction` on.
fn passes_under(rule: &Rule, restriction: &Term) -> bool {
    let [Premise::Judgement(premise)] = &rule.schema.premises[..] else { return false };
    let body = |part: &Term| match part.args().last() {
        Some(body @ Term::Meta(..)) if part.op() == restriction.op() => body.clone(),
        _ => part.clone(),
    };
    rule.schema.conclusion.map(body) == *premise
}
