//! This module has the steps that turn one sequent into others: a case analysis, and the use of a
//! rule or a lemma. Whatever satisfies the first sequent satisfies one of the others.
//!
//! A bound name of a rule is taken to be fresh. If the judgement shows which name it is, as
//! `λx. e` does, it is taken to be that one where this is safe (Berghofer and Urban, "Nominal
//! Inversion Principles", 2008).

use super::formula::{Fact, Lemma, Statement};
use super::schematic::{Assignment, Metavariable, Schematic};
use super::sequent::{Height, Sequent};
use super::sorts::SortAlternative;
use super::theory::{BoundName, InferenceRule, RuleRole};
use crate::model::Purpose;

/// One case of a case analysis.
#[derive(Clone)]
pub struct Branch<'t> {
    /// The last rule of the derivation, if the cases are those of a judgement.
    pub rule: Option<&'t InferenceRule>,
    /// The premises of that rule, or else the equation that gives a metavariable its form.
    pub facts: Vec<Fact>,
    pub sequent: Sequent<'t>,
}

impl<'t> Branch<'t> {
    /// Whether the case cannot arise, as no rule concludes one of its premises.
    pub fn is_impossible(&self) -> bool {
        self.facts.iter().any(|premise| self.sequent.has_no_rule(premise))
    }
}

impl<'t> Sequent<'t> {
    /// The sequent in which the premises of `lemma` are assumed.
    pub fn assuming(theory: &'t super::theory::Theory<'t>, lemma: &Lemma) -> Sequent<'t> {
        let mut sequent = Sequent::new(theory);
        lemma.variables.iter().for_each(|variable| sequent.declare(*variable));
        sequent.assume_all(lemma.premises.iter().map(|premise| (premise, Height::Unknown)));
        sequent
    }

    /// Whether the conclusion of `rule` may be `judgement`, which is in normal form.
    pub fn may_conclude(&self, rule: &InferenceRule, judgement: &Fact) -> bool {
        let mut pairs = rule.conclusion().args.iter().zip(&judgement.args);
        pairs.all(|(pattern, term)| self.theory.sorts.may_equal(pattern, term))
    }

    fn has_no_rule(&self, fact: &Fact) -> bool {
        let Some(relation) = fact.relation() else { return false };
        let judgement = fact.map(|arg| self.normal(arg));
        !self.theory.rules_to_invert(relation).any(|rule| self.may_conclude(rule, &judgement))
    }

    /// One case for each rule that can conclude `judgement`, if that is a known judgement.
    pub fn inversion(&self, judgement: &Fact) -> Option<Vec<Branch<'t>>> {
        self.by_rules(judgement, self.theory.rules_to_invert(judgement.relation()?))
    }

    /// As [`Sequent::inversion`], with the rules as they are written. Each premise is then lower
    /// than the judgement, as an induction needs.
    pub fn rule_cases(&self, judgement: &Fact) -> Option<Vec<Branch<'t>>> {
        self.by_rules(judgement, self.theory.rules_of(judgement.relation()?).iter())
    }

    fn by_rules(
        &self,
        judgement: &Fact,
        rules: impl Iterator<Item = &'t InferenceRule>,
    ) -> Option<Vec<Branch<'t>>> {
        let height = self.height(judgement)?;
        let judgement = judgement.map(|arg| self.normal(arg));
        let branches = rules.filter(|rule| self.may_conclude(rule, &judgement)).map(|rule| {
            let mut sequent = self.clone();
            let mut renaming = Assignment::default();
            for (pattern, term) in rule.conclusion().args.iter().zip(&judgement.args) {
                self.choose_names(rule, &judgement, [pattern, term], &mut renaming);
            }
            let fresh =
                Vec::from_iter(rule.bound_names.iter().filter(|bound| !renaming.has(bound.name)));
            let mut facts = sequent.introduce(&rule.lemma.variables, &fresh, &mut renaming);
            let conclusion = rule.conclusion().instantiated(&renaming);
            facts.extend(
                judgement.args.iter().zip(&conclusion.args).map(|(a, b)| Fact::equal(a, b)),
            );
            let premises = Vec::from_iter(
                rule.lemma.premises.iter().map(|premise| premise.instantiated(&renaming)),
            );
            // What is left when one frame is taken off a context has a derivation of the same
            // height.
            let below = if height == Height::Unknown || rule.role == RuleRole::Framed {
                height
            } else {
                Height::Lower
            };
            sequent.assume_all(facts.iter().chain(&premises).map(|fact| (fact, below)));
            Branch { rule: Some(rule), facts: premises, sequent }
        });
        Some(branches.filter(|branch| !branch.sequent.is_absurd()).collect())
    }

    /// Gives each of `variables` that `renaming` lacks a new copy. Returns the facts that each of
    /// the `fresh` names occurs in nothing but its scope.
    fn introduce(
        &mut self,
        variables: &[Metavariable],
        fresh: &[&BoundName],
        renaming: &mut Assignment,
    ) -> Vec<Fact> {
        let old = Vec::from_iter(self.unsolved().map(Schematic::from));
        for variable in variables {
            if !renaming.has(*variable) {
                renaming.set(*variable, self.new_copy(*variable).into());
            }
        }
        let mut facts = Vec::new();
        for bound in fresh {
            let name = Schematic::from(bound.name).instantiated(renaming);
            let outside = renaming
                .iter()
                .filter(|(variable, _)| *variable != bound.name && !bound.scope.contains(variable));
            facts.extend(
                old.iter()
                    .chain(outside.map(|(_, term)| term))
                    .map(|term| Fact::fresh(&name, term)),
            );
        }
        facts
    }

    /// Lets each name that `pattern` binds be the one that `term` has in its place, if the rule's
    /// name can be swapped for that one.
    fn choose_names(
        &self,
        rule: &InferenceRule,
        judgement: &Fact,
        [pattern, term]: [&Schematic; 2],
        chosen: &mut Assignment,
    ) {
        if !pattern.is_rigid() || !pattern.has_head_of(term) {
            return;
        }
        let binders = self.theory.binders(pattern);
        for binder in binders {
            let name = &term.args()[binder.names];
            let bound = rule
                .bound_names
                .iter()
                .find(|bound| pattern.args()[binder.names] == bound.name.into());
            let Some(bound) = bound.filter(|bound| bound.can_be_chosen) else { return };
            let is_shown_here = |variable: Metavariable| {
                let names = self.theory.bound_in(pattern, binder.scope);
                names
                    .chain([&pattern.args()[binder.scope]])
                    .any(|part| part.contains(&variable.into()))
            };
            let matters = |variable| {
                bound.apart.contains(&variable)
                    || bound.scope.contains(&variable) && !is_shown_here(variable)
            };
            let mut places = rule.conclusion().args.iter().zip(&judgement.args);
            // Under a binder of the same name, it would seem to be fresh for what it occurs in.
            let is_safe = self.theory.sorts.has_sort(name, bound.name.sort)
                && chosen.iter().all(|(_, earlier)| self.are_distinct(earlier, name))
                && places.all(|(place, arg)| {
                    !place.variables().any(matters) || self.is_fresh(name, arg)
                });
            match chosen.get(bound.name) {
                Some(earlier) if earlier == name => {}
                None if is_safe => chosen.set(bound.name, name.clone()),
                _ => return,
            }
        }
        for (pattern, term) in pattern.args().iter().zip(term.args()) {
            self.choose_names(rule, judgement, [pattern, term], chosen);
        }
    }

    /// One case for each form that `variable` can have, unless its sort has no forms to tell apart.
    pub fn forms(&self, variable: Metavariable) -> Option<Vec<Branch<'t>>> {
        let sorts = &self.theory.sorts;
        let is_unordered = |form: &Schematic| {
            let purposes =
                form.subterms().filter_map(Schematic::constructor).map(|op| op.operator().purpose);
            purposes.into_iter().any(|purpose| matches!(purpose, Purpose::Map | Purpose::Set))
        };
        let alternatives = sorts.alternatives(variable.sort);
        if !self.variables().contains(&variable)
            || matches!(alternatives, [] | [SortAlternative::Leaves(_)])
            || sorts.forms(variable.sort).any(is_unordered)
        {
            return None;
        }
        let mut branches = Vec::new();
        for alternative in alternatives {
            let form = match alternative {
                SortAlternative::Form(form) => form.clone(),
                SortAlternative::Leaves(leaves) => {
                    let sort = sorts.of_leaves(*leaves)?;
                    Metavariable {
                        name: self.theory.letter_of(sort).unwrap_or(variable.name),
                        sort,
                        copy: 1,
                    }
                    .into()
                }
            };
            let whole = Fact::has_sort(&form, variable.sort);
            let bound = self.theory.bound_names(&[], &whole).ok()?;
            let mut sequent = self.clone();
            let mut renaming = Assignment::default();
            let mut facts = sequent.introduce(
                &Vec::from_iter(form.variables()),
                &Vec::from_iter(&bound),
                &mut renaming,
            );
            let equation = Fact::equal(&variable.into(), &form.instantiated(&renaming));
            facts.push(equation.clone());
            sequent.assume_all(facts.iter().map(|fact| (fact, Height::Unknown)));
            if !sequent.is_absurd() {
                branches.push(Branch { rule: None, facts: vec![equation], sequent });
            }
        }
        Some(branches)
    }

    /// This sequent with one more name of the sort of `model`, which occurs in nothing so far.
    pub fn with_fresh_name(&self, model: Metavariable) -> Sequent<'t> {
        let mut sequent = self.clone();
        if self.theory.sorts.name_kind(model.sort).is_some() {
            let bound = BoundName {
                name: model,
                scope: Vec::new(),
                apart: Vec::new(),
                can_be_chosen: true,
            };
            let facts = sequent.introduce(&[model], &[&bound], &mut Assignment::default());
            sequent.assume_all(facts.iter().map(|fact| (fact, Height::Unknown)));
        }
        sequent
    }

    /// The cases in which a side condition holds and in which it does not, if it has a truth value.
    pub fn excluded_middle(&self, condition: &Fact) -> Option<[Sequent<'t>; 2]> {
        let is_declared =
            condition.variables().all(|variable| self.variables().contains(&variable));
        if !is_declared || condition.args.iter().any(|arg| self.value(arg).is_none()) {
            return None;
        }
        Some([condition.clone(), condition.complement()?].map(|fact| {
            let mut sequent = self.clone();
            sequent.assume(&fact);
            sequent
        }))
    }

    /// One sequent for each alternative that `lemma` concludes, if its premises hold for the terms
    /// of `assignment`.
    pub fn apply_lemma(&self, lemma: &Lemma, assignment: &Assignment) -> Option<Vec<Sequent<'t>>> {
        let is_exact = lemma.variables.iter().all(|variable| assignment.has(*variable))
            && assignment.iter().all(|(variable, _)| lemma.variables.contains(&variable));
        if !is_exact || !self.satisfies(&lemma.premises, assignment) {
            return None;
        }
        let mut sequent = self.clone();
        let mut renaming = assignment.clone();
        sequent.introduce(&lemma.existentials(), &[], &mut renaming);
        let Statement(alternatives) = lemma.conclusion.instantiated(&renaming);
        let assuming = |facts: &Vec<Fact>| {
            let mut sequent = sequent.clone();
            sequent.assume_all(facts.iter().map(|fact| (fact, Height::Unknown)));
            sequent
        };
        Some(alternatives.iter().map(assuming).collect())
    }

    /// As [`Sequent::apply_lemma`]. A rule concludes nothing where its conclusion has no value.
    pub fn apply_rule(
        &self,
        rule: &InferenceRule,
        assignment: &Assignment,
    ) -> Option<Vec<Sequent<'t>>> {
        let conclusion = rule.conclusion().instantiated(assignment);
        if conclusion.args.iter().all(|arg| self.value(arg).is_some()) {
            self.apply_lemma(&rule.lemma, assignment)
        } else {
            None
        }
    }
}
