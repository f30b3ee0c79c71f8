//! This module draws conclusions from the facts, without a look at the claim. It inverts each
//! judgement that only one rule can give, and uses the hypothesis and the lemmas wherever their
//! premises are known.

use super::describing::{conclusion, described, justification};
use super::progress::{Draft, Prover};
use super::standard::is_transitivity;
use crate::induction::kernel::{
    Assignment, Branch, Citable, Fact, Justification, Lemma, Measure, ProofLine, Schematic,
    Sequent, Statement, variables_of,
};
use crate::induction::naming::named;

/// A judgement that more rules than this may give is not inverted, to see how many really do.
pub const MOST_RULES: usize = 8;
/// How many instances of one lemma are looked at in one pass.
const MOST_INSTANCES: usize = 24;
/// No conclusions are drawn in a sequent with this many judgements.
const MOST_JUDGEMENTS: usize = 40;

impl<'c> Prover<'c> {
    pub(super) fn rules_that_may_give(&self, sequent: &Sequent, judgement: &Fact) -> usize {
        let rules = judgement
            .relation()
            .into_iter()
            .flat_map(|relation| self.checker.theory.rules_to_invert(relation));
        rules.filter(|rule| sequent.may_conclude(rule, judgement)).count()
    }

    /// The cases of `judgement` that can arise.
    pub(super) fn possible_cases(
        &self,
        sequent: &Sequent<'c>,
        judgement: &Fact,
    ) -> Vec<Branch<'c>> {
        let mut branches = sequent.inversion(judgement).unwrap_or_default();
        self.spend(1 + branches.len());
        branches.retain(|branch| !branch.is_impossible());
        branches
    }

    /// Inverts each judgement once, if that needs no cases. Tells whether it has added a line.
    pub(super) fn invert(&self, draft: &mut Draft<'c>) -> bool {
        let count = draft.lines.len();
        for (judgement, _) in draft.sequent().judgements().to_vec() {
            let sequent = draft.sequent();
            let judgement = judgement.map(|arg| sequent.normal(arg));
            if sequent.is_absurd()
                || sequent.judgements().len() > MOST_JUDGEMENTS
                || draft.is_spent(&judgement)
            {
                continue;
            }
            let pairs = self.pairs_of_states(&judgement);
            if self.rules_that_may_give(sequent, &judgement) > MOST_RULES && pairs.is_empty() {
                continue;
            }
            let branches = self.possible_cases(sequent, &judgement);
            let statement = match &branches[..] {
                [] => Statement::CONTRADICTION,
                [only] => Statement::all_of(named(sequent, &described(sequent, only))),
                _ => Statement::all_of(
                    pairs
                        .into_iter()
                        .filter(|pair| branches.iter().all(|branch| branch.sequent.holds(pair))),
                ),
            };
            if branches.len() <= 1 {
                draft.spent.push(judgement.clone());
            }
            if statement != Statement::all_of([]) {
                let branches = Vec::from_iter(branches.into_iter().map(|branch| branch.sequent));
                draft
                    .add(ProofLine::new(statement, Justification::Inversion(judgement)), &branches);
            }
        }
        draft.lines.len() > count
    }

    /// The equations between the stores of `judgement`, which all of its rules may leave the same.
    fn pairs_of_states(&self, judgement: &Fact) -> Vec<Fact> {
        let sorts = &self.checker.theory.sorts;
        let is_state = |term: &&Schematic| {
            sorts.has_sort(term, sorts.stores)
                || term.as_variable().is_some_and(|state| sorts.entry(state.sort).is_some())
        };
        let parts = judgement
            .args
            .iter()
            .flat_map(|arg| if arg.is_rigid() { arg.args() } else { std::slice::from_ref(arg) });
        match Vec::from_iter(parts.filter(is_state))[..] {
            [before, after @ Schematic::Variable(_)] if before != after => {
                vec![Fact::equal(after, before)]
            }
            _ => Vec::new(),
        }
    }

    /// Uses the hypothesis and each lemma that needs no cases. Tells whether it has added a line.
    pub(super) fn use_lemmas(&self, draft: &mut Draft<'c>) -> bool {
        let count = draft.lines.len();
        for cited in self.forward_lemmas().filter(|cited| cited.lemma().conclusion.0.len() <= 1) {
            for instance in self.instances(draft.sequent(), cited) {
                let sequent = draft.sequent();
                if sequent.is_absurd() || sequent.judgements().len() > MOST_JUDGEMENTS {
                    break;
                }
                match self.news(sequent, cited, &instance).map(|statement| statement.0) {
                    Some(alternatives) if alternatives.is_empty() => {
                        draft.add(
                            ProofLine::new(Statement::CONTRADICTION, justification(cited)),
                            &[],
                        );
                    }
                    Some(alternatives) => {
                        draft.conclude(alternatives.concat(), justification(cited))
                    }
                    None => {}
                }
            }
        }
        draft.lines.len() > count
    }

    /// What one instance of `cited` concludes, unless that is known already.
    pub(super) fn news(
        &self,
        sequent: &Sequent<'c>,
        cited: Citable<'c>,
        instance: &Assignment,
    ) -> Option<Statement> {
        let statement = conclusion(sequent, cited.lemma(), instance);
        let is_known =
            statement.0.iter().any(|facts| sequent.witnesses(facts, sequent.variables()).is_some());
        (self.spend(1) && !is_known).then_some(statement)
    }

    /// The hypothesis, and the lemmas that cannot give ever larger facts.
    pub(super) fn forward_lemmas(&self) -> impl Iterator<Item = Citable<'c>> {
        let hypothesis = self.checker.cited(&Justification::Hypothesis);
        let lemmas = self.checker.lemmas.iter().filter(|lemma| self.is_bounded(lemma));
        hypothesis.into_iter().chain(lemmas.map(Citable::Lemma))
    }

    fn is_bounded(&self, lemma: &Lemma) -> bool {
        let sorts = &self.checker.theory.sorts;
        let matched = lemma
            .premises
            .iter()
            .filter(|premise| premise.relation().is_some() || premise.as_equation().is_some());
        let is_determined = variables_of(matched).len() == lemma.variables.len();
        let is_old = |part: &Schematic| {
            lemma.premises.iter().flat_map(Fact::subterms).any(|old| old == part)
        };
        let can_grow = |part: &Schematic| {
            let nests = |arg: &Schematic| {
                arg.as_variable().is_some_and(|place| sorts.may_have_sort(part, place.sort))
            };
            part.function().is_some_and(|function| function.builds_a_term())
                || part.is_rigid() && part.args().iter().any(nests)
        };
        let mut built = lemma
            .conclusion
            .facts()
            .filter(|fact| fact.relation().is_some())
            .flat_map(Fact::subterms);
        is_determined
            && !is_transitivity(self.checker.theory, lemma)
            && built.all(|part| !can_grow(part) || is_old(part))
    }

    /// The instances of `cited` whose premises are known.
    pub(super) fn instances(&self, sequent: &Sequent<'c>, cited: Citable<'c>) -> Vec<Assignment> {
        let lemma = cited.lemma();
        // What no premise determines stays as it is in the claim.
        let matched = variables_of(
            lemma
                .premises
                .iter()
                .filter(|premise| premise.relation().is_some() || premise.as_equation().is_some()),
        );
        let unmatched = lemma.variables.iter().filter(|variable| !matched.contains(variable));
        let unchanged = Assignment::from_iter(
            unmatched.map(|variable| (*variable, sequent.normal(&(*variable).into()))),
        );
        let starts = match (cited, self.checker.measure) {
            (Citable::Hypothesis(_), Some(Measure::Structure(variable))) => {
                let whole = sequent.normal(&variable.into());
                let parts = whole.subterms().filter(|part| {
                    whole.is_built_from(part) && sequent.theory.sorts.has_sort(part, variable.sort)
                });
                parts.map(|part| unchanged.clone().with(variable, part.clone())).collect()
            }
            _ => vec![unchanged],
        };
        let mut instances = Vec::new();
        for start in starts {
            sequent.solutions(&lemma.premises, &lemma.variables, &start, &mut |instance| {
                let is_allowed = !matches!(cited, Citable::Hypothesis(_))
                    || self.checker.is_smaller(sequent, instance);
                if is_allowed && !instances.contains(instance) {
                    instances.push(instance.clone());
                }
                instances.len() >= MOST_INSTANCES
            });
        }
        instances
    }
}
