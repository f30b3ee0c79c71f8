//! This module chooses what to split a case on. A line with `or` comes early, then a question
//! that keeps a call from being worked out, then a judgement, and last a metavariable.

use super::describing::justification;
use super::forward::MOST_RULES;
use super::progress::{Draft, Prover};
use crate::induction::kernel::{
    CaseSubject, Fact, Fit, Function, Justification, Metavariable, Predicate, ProofLine, Schematic,
    Sequent, Statement,
};
use crate::rules::Collection;

pub enum Split {
    /// The alternatives of a line.
    Line(ProofLine),
    On(CaseSubject),
}

impl<'c> Prover<'c> {
    pub(super) fn choose_split(&self, draft: &Draft<'c>) -> Option<Split> {
        let terms = self.terms_in_play(draft.sequent());
        let sequent = draft.sequent();
        let on_condition = |condition: &Fact| {
            let condition = super::describing::tidied(sequent, condition);
            let cases = sequent.excluded_middle(&condition)?;
            let alternatives = vec![vec![condition.clone()], vec![condition.complement()?]];
            cases.iter().all(|case| !case.is_absurd()).then(|| {
                Split::Line(ProofLine::new(Statement(alternatives), Justification::Equalities))
            })
        };
        let on_variable = |variable: Metavariable| {
            (variable.is_written() && sequent.forms(variable).is_some())
                .then_some(Split::On(CaseSubject::Structure(variable)))
        };
        let parts = || terms.iter().flat_map(Schematic::subterms);
        let wishes = self.wishes.take();
        let keys = self
            .goals(sequent)
            .into_iter()
            .chain(sequent.conditions().iter().cloned())
            .filter_map(|fact| key_in_question(&fact));
        let blocked = parts()
            .filter_map(|call| blocking_condition(sequent, call))
            .chain(keys)
            .find_map(|condition| on_condition(&condition));
        let inversion = || {
            self.judgement_to_split(draft)
                .map(|judgement| Split::On(CaseSubject::Derivation(judgement)))
        };
        let operand =
            || parts().filter_map(|call| blocking_variable(sequent, call)).find_map(on_variable);
        let enumeration = || {
            parts()
                .filter_map(Schematic::as_variable)
                .filter(|variable| self.is_enumeration(*variable))
                .find_map(on_variable)
        };
        let wish = || {
            wishes
                .iter()
                .filter(|wish| wish.as_equation().is_none() || self.compares_integers(wish))
                .find_map(on_condition)
        };
        let in_the_way = self.variables_in_the_way(sequent);
        let deciding = || {
            in_the_way
                .iter()
                .copied()
                .filter(|variable| self.is_enumeration(*variable))
                .find_map(on_variable)
        };
        let split = deciding()
            .or_else(|| self.disjunction(draft))
            .or(blocked)
            .or_else(inversion)
            .or_else(operand);
        split
            .or_else(enumeration)
            .or_else(|| in_the_way.iter().copied().find_map(on_variable))
            .or_else(wish)
    }

    /// The facts of the claim in normal form, with a wildcard for each thing that is to be found.
    fn goals(&self, sequent: &Sequent) -> Vec<Fact> {
        let claim = self.checker.claim;
        let wildcards = claim
            .existentials()
            .into_iter()
            .map(|variable| (variable, Schematic::Wildcard(variable.sort)))
            .collect();
        claim
            .conclusion
            .facts()
            .map(|fact| fact.instantiated(&wildcards).map(|arg| sequent.normal(arg)))
            .collect()
    }

    fn terms_in_play(&self, sequent: &Sequent) -> Vec<Schematic> {
        let judgements = sequent.judgements().iter().map(|(judgement, _)| judgement.clone());
        let facts =
            self.goals(sequent).into_iter().chain(judgements).chain(self.wishes.borrow().clone());
        sequent
            .rewrites()
            .iter()
            .flatten()
            .cloned()
            .chain(facts.flat_map(|fact| fact.args))
            .collect()
    }

    /// A line with `or` that the hypothesis or a lemma gives.
    fn disjunction(&self, draft: &Draft<'c>) -> Option<Split> {
        let sequent = draft.sequent();
        self.forward_lemmas().filter(|cited| cited.lemma().conclusion.0.len() > 1).find_map(
            |cited| {
                let statement = self
                    .instances(sequent, cited)
                    .iter()
                    .find_map(|instance| self.news(sequent, cited, instance))?;
                Some(Split::Line(ProofLine::new(statement, justification(cited))))
            },
        )
    }

    /// The oldest judgement whose form leaves only some of its rules.
    fn judgement_to_split(&self, draft: &Draft<'c>) -> Option<Fact> {
        let sequent = draft.sequent();
        let mut judgements = sequent.judgements().iter().map(|(judgement, _)| judgement);
        let is_telling = |judgement: &&Fact| {
            let all = judgement
                .relation()
                .map_or(0, |relation| self.checker.theory.rules_to_invert(relation).count());
            let count = self.rules_that_may_give(sequent, judgement);
            let is_particular = judgement.subterms().any(|part| {
                let is_narrow = |variable: Metavariable| {
                    self.is_narrow(variable)
                        && judgement.args[..judgement.args.len() - 1]
                            .iter()
                            .any(|arg| arg.contains(part))
                };
                part.as_variable().is_some_and(is_narrow) || part.is_rigid() && self.is_phrase(part)
            });
            count <= MOST_RULES
                && (count < all && (is_particular || count <= 3) || all <= 2)
                && !draft.is_spent(judgement)
        };
        judgements.find(is_telling).cloned()
    }

    /// Whether `term` is more than a wrapper, such as a configuration is.
    fn is_phrase(&self, term: &Schematic) -> bool {
        let sorts = &self.checker.theory.sorts;
        let is_recursive = |sort| {
            sorts
                .forms(sort)
                .flat_map(Schematic::variables)
                .any(|place| sorts.overlap(place.sort, sort))
        };
        sorts
            .declared()
            .any(|sort| sorts.has_sort(term, sort) && is_recursive(sort) && !sorts.is_list(sort))
    }

    /// Whether `variable` stands for only some of the terms of another sort, as `v` does.
    fn is_narrow(&self, variable: Metavariable) -> bool {
        let sorts = &self.checker.theory.sorts;
        sorts.declared().any(|sort| {
            sorts.includes(sort, variable.sort)
                && !sorts.includes(variable.sort, sort)
                && self.is_phrase(&variable.into())
        })
    }

    /// Whether the sort of `variable` has a few forms, none of which has a part of that sort.
    fn is_enumeration(&self, variable: Metavariable) -> bool {
        let sorts = &self.checker.theory.sorts;
        let mut places = sorts.forms(variable.sort).flat_map(Schematic::variables);
        sorts.alternatives(variable.sort).len() <= 4
            && places.all(|place| sorts.forms(place.sort).all(|form| form.args().is_empty()))
    }

    /// The metavariables whose forms decide which rule gives the claim.
    fn variables_in_the_way(&self, sequent: &Sequent) -> Vec<Metavariable> {
        let theory = self.checker.theory;
        let mut variables = Vec::new();
        for goal in self.goals(sequent) {
            let rules = goal.relation().map_or(&[][..], |relation| theory.rules_of(relation));
            for rule in rules.iter().filter(|rule| sequent.may_conclude(rule, &goal)) {
                let pairs = goal
                    .args
                    .iter()
                    .zip(&rule.conclusion().args)
                    .filter(|(_, pattern)| pattern.is_rigid());
                variables.extend(
                    pairs.filter_map(|(term, pattern)| theory.undecided_variable(term, pattern)),
                );
            }
            variables.extend(
                goal.as_equation().and_then(|[term, form]| theory.undecided_variable(term, form)),
            );
        }
        variables.retain(|variable| theory.sorts.alternatives(variable.sort).len() <= 4);
        variables
    }
}

/// Whether the key of `x ∈ dom(σ[y ↦ n])` is that of the newest entry.
fn key_in_question(fact: &Fact) -> Option<Fact> {
    let (Predicate::Member(Collection::Keys, _), [key, whole]) = (fact.predicate, &fact.args[..])
    else {
        return None;
    };
    Some(Fact::equal(key, newest_key(whole)?))
}

fn newest_key(container: &Schematic) -> Option<&Schematic> {
    match container.function() {
        Some(Function::Restore) => Some(&container.args()[1]),
        _ => container.newest_entry().map(|(_, key, _)| key),
    }
}

/// A side condition that keeps `call` from being worked out.
fn blocking_condition(sequent: &Sequent, call: &Schematic) -> Option<Fact> {
    match (call.function()?, call.args()) {
        (Function::Lookup(_), [container, key]) => Some(Fact::equal(key, newest_key(container)?)),
        (Function::Substitute, [body, _, name]) => {
            sequent.theory.sorts.kind_of(body).map(|_| Fact::equal(body, name))
        }
        _ => match sequent.candidates(call).next()? {
            (_, Fit::If(_, conditions)) => conditions.into_iter().next(),
            _ => None,
        },
    }
}

/// A metavariable whose form keeps `call` from being worked out, if it has few forms.
fn blocking_variable(sequent: &Sequent, call: &Schematic) -> Option<Metavariable> {
    if call.function() == Some(&Function::Plug) {
        let is_equated = sequent.rewrites().iter().any(|[plug, _]| plug == call);
        return if is_equated { call.args()[0].as_variable() } else { None };
    }
    let (equation, _) = sequent.candidates(call).next()?;
    let mut pairs = call.args().iter().zip(&equation.patterns);
    let variable =
        pairs.find_map(|(term, pattern)| sequent.theory.undecided_variable(term, pattern))?;
    (sequent.theory.sorts.alternatives(variable.sort).len() <= 4).then_some(variable)
}
