//! This module works back from the claim, as Prolog does: it matches a goal with the conclusion of
//! a rule, a lemma or the hypothesis, and goes on with the premises. The depth is raised step by
//! step.
//!
//! A goal `γ →* γ'` is worked from its left end, one stretch of steps after another.

use super::describing::{conclusion, justification};
use super::progress::{Draft, Prover};
use super::standard::{is_transitivity, steps_of};
use crate::induction::kernel::{
    Assignment, Citable, Fact, Function, Height, Justification, Measure, Metavariable, Predicate,
    Schematic, Statement, variables_of,
};
use crate::induction::naming::Namer;
use crate::model::deep;

const DEEPEST: u32 = 4;
/// How many stretches of steps a run may be made of.
const LONGEST_RUN: u32 = 9;
/// The fuel for one depth.
const ATTEMPT: u32 = 400;

/// How far a goal may be worked back.
#[derive(Clone, Copy)]
struct Reach {
    depth: u32,
    /// How many stretches a run may still have. With none, the goal is itself one stretch.
    stretches: u32,
}

/// What is done with each way to prove some goals. It gives `true` to stop.
type Continuation<'k, 'c> = &'k mut dyn FnMut(&Draft<'c>, &Assignment) -> bool;

impl<'c> Prover<'c> {
    /// `draft` with more lines that lead to the claim, if there are such.
    pub(super) fn finished(&self, draft: &Draft<'c>) -> Option<Draft<'c>> {
        let claim = self.checker.claim;
        let sequent = draft.sequent();
        let given = Assignment::from_iter(
            claim.variables.iter().map(|variable| (*variable, sequent.normal(&(*variable).into()))),
        );
        let mut result = None;
        for depth in 0..=DEEPEST {
            for facts in &claim.conclusion.0 {
                let reach = Reach { depth, stretches: LONGEST_RUN };
                let goals = Vec::from_iter(facts.iter().map(|fact| (fact, reach)));
                self.within(ATTEMPT, || {
                    self.prove_all(draft, &goals, &[], &given, &mut |draft, _| {
                        result = self.checker.is_done(&draft.known).then(|| draft.clone());
                        result.is_some()
                    })
                });
                if result.is_some() {
                    return result;
                }
            }
            if !self.is_cut_off.take() {
                break;
            }
        }
        None
    }

    /// Proves each of `goals`, and finds terms for their metavariables and for `others`.
    fn prove_all(
        &self,
        draft: &Draft<'c>,
        goals: &[(&Fact, Reach)],
        others: &[Metavariable],
        given: &Assignment,
        then: Continuation<'_, 'c>,
    ) -> bool {
        let sequent = draft.sequent();
        let urgency = |(goal, _): &(&Fact, Reach)| match goal.relation() {
            Some(_) => 1,
            None if goal.is_definition(given) || goal.args.iter().all(|arg| given.covers(arg)) => 0,
            None => 2,
        };
        let Some(next) = (0..goals.len()).min_by_key(|index| urgency(&goals[*index])) else {
            let Some(variable) = others.iter().find(|variable| !given.has(**variable)) else {
                return then(draft, given);
            };
            let guesses = sequent.inhabitants(*variable).into_iter().take(2);
            return guesses.into_iter().any(|term| {
                self.prove_all(draft, goals, others, &given.clone().with(*variable, term), then)
            });
        };
        let (goal, reach) = goals[next];
        let rest = [&goals[..next], &goals[next + 1..]].concat();
        deep(|| {
            self.prove(draft, goal, reach, given, &mut |draft, given| {
                self.prove_all(draft, &rest, others, given, then)
            })
        })
    }

    fn prove(
        &self,
        draft: &Draft<'c>,
        goal: &Fact,
        reach: Reach,
        given: &Assignment,
        then: Continuation<'_, 'c>,
    ) -> bool {
        let sequent = draft.sequent();
        let is_closed = goal.args.iter().all(|arg| given.covers(arg));
        if !self.spend(1) {
            return false;
        } else if is_closed && sequent.holds(&goal.instantiated(given)) {
            return then(draft, given);
        } else if let Some(condition) = self.missing_value(draft, goal, given) {
            let identity = Assignment::identity(condition.variables());
            let is_supplied = self.prove(draft, &condition, reach, &identity, &mut |draft, _| {
                self.prove(draft, goal, reach, given, then)
            });
            if is_supplied || condition.predicate != Predicate::IsDefined {
                return is_supplied;
            }
        } else if let Some((draft, given)) = self.with_named_value(draft, goal, given) {
            return then(&draft, &given);
        } else if is_closed && goal.relation().is_none() {
            if let Some(draft) = self.by_arithmetic(draft, goal.instantiated(given)) {
                return then(&draft, given);
            }
            self.wishes.borrow_mut().push(goal.instantiated(given));
        } else if !is_closed {
            let mut known = Vec::new();
            sequent.solutions(std::slice::from_ref(goal), &[], given, &mut |solution| {
                if !known.contains(solution) {
                    known.push(solution.clone());
                }
                known.len() > 6
            });
            if known.iter().any(|solution| then(draft, solution)) {
                return true;
            } else if let Some((draft, given)) = self.with_fresh_name(draft, goal, given) {
                return then(&draft, &given);
            }
        }
        self.is_cut_off.set(self.is_cut_off.get() || reach.depth == 0);
        reach.depth > 0 && self.by_rules_and_lemmas(draft, goal, reach, given, then)
    }

    /// What it takes for a call in a side condition to have a value, where that is not known.
    fn missing_value(&self, draft: &Draft<'c>, goal: &Fact, given: &Assignment) -> Option<Fact> {
        let sequent = draft.sequent();
        if goal.relation().is_some() || goal.predicate == Predicate::IsDefined {
            return None;
        }
        let calls = goal.subterms().filter(|part| part.function().is_some() && given.covers(part));
        let mut calls = Vec::from_iter(calls.map(|call| call.instantiated(given)));
        calls.retain(|call| sequent.value(call).is_none());
        sequent
            .definedness(&sequent.normal(calls.last()?))
            .filter(|condition| !sequent.holds(condition))
    }

    /// Gives the value of `n + m` a name, if `goal` is `p = n + m` with `p` still to be found.
    fn with_named_value(
        &self,
        draft: &Draft<'c>,
        goal: &Fact,
        given: &Assignment,
    ) -> Option<(Draft<'c>, Assignment)> {
        let sequent = draft.sequent();
        let [a, b] = goal.as_equation()?;
        let [unknown, known] = if given.covers(a) { [b, a] } else { [a, b] };
        let variable = unknown
            .as_variable()
            .filter(|variable| !given.has(*variable) && given.covers(known))?;
        let value = sequent.value(&known.instantiated(given))?;
        let justification = match value.function()? {
            function
                if function.builds_a_term()
                    || !sequent.theory.sorts.has_sort(&value, variable.sort) =>
            {
                return None;
            }
            Function::Arithmetic(_) | Function::Truth(..) => Justification::Arithmetic,
            _ => Justification::Definition,
        };
        let name = Schematic::from(Namer::new(sequent).like(variable));
        let mut draft = draft.clone();
        draft.conclude(vec![Fact::equal(&name, &value)], justification);
        Some((draft, given.clone().with(variable, name)))
    }

    /// Takes a new name for `l`, if `goal` is `l ∉ dom(σ)` with `l` still to be found.
    fn with_fresh_name(
        &self,
        draft: &Draft<'c>,
        goal: &Fact,
        given: &Assignment,
    ) -> Option<(Draft<'c>, Assignment)> {
        let (Predicate::Member(..), [Schematic::Variable(unknown), whole]) =
            (goal.predicate, &goal.args[..])
        else {
            return None;
        };
        let name = Namer::new(draft.sequent()).like(*unknown);
        let given = given.covers(whole).then(|| given.clone().with(*unknown, name.into()))?;
        let statement = Statement::all_of([goal.instantiated(&given)]);
        let known = self.checker.one_step(&draft.known, &statement, &Justification::Equalities)?;
        let mut draft = Draft { known, ..draft.clone() };
        draft
            .lines
            .push(crate::induction::kernel::ProofLine::new(statement, Justification::Equalities));
        Some((draft, given))
    }

    fn by_arithmetic(&self, draft: &Draft<'c>, condition: Fact) -> Option<Draft<'c>> {
        let sequent = draft.sequent();
        let is_comparison = |fact: &Fact| self.compares_integers(fact);
        // The solver is slow, and is asked only where it has an inequality to work with.
        let is_worth_asking = is_comparison(&condition)
            && (condition.as_equation().is_none()
                || sequent.conditions().iter().any(is_comparison));
        let is_refuted = || {
            let cases = sequent.excluded_middle(&condition);
            self.spend(50)
                && cases.is_some_and(|[holds, fails]| {
                    !holds.is_absurd() && fails.is_absurd_by_arithmetic() == Some(true)
                })
        };
        if !(sequent.is_identity(&condition) || is_worth_asking && is_refuted()) {
            return None;
        }
        let mut draft = draft.clone();
        draft.conclude(
            vec![super::describing::tidied(sequent, &condition)],
            Justification::Arithmetic,
        );
        Some(draft)
    }

    fn by_rules_and_lemmas(
        &self,
        draft: &Draft<'c>,
        goal: &Fact,
        reach: Reach,
        given: &Assignment,
        then: Continuation<'_, 'c>,
    ) -> bool {
        let sequent = draft.sequent();
        let theory = self.checker.theory;
        let mut filled = given.clone();
        for variable in variables_of([goal]).into_iter().filter(|variable| !given.has(*variable)) {
            filled.set(variable, Schematic::Wildcard(variable.sort));
        }
        let target = super::describing::tidied(sequent, &goal.instantiated(&filled));
        let is_run = goal.relation().is_some_and(|relation| steps_of(theory, relation).is_some());
        let rules = goal.relation().map_or(&[][..], |relation| theory.rules_of(relation));
        let rules =
            rules.iter().filter(|rule| sequent.may_conclude(rule, &target)).map(Citable::Rule);
        // An equation between two metavariables would fit every equation, and is used forwards.
        let fits = |fact: &Fact| {
            fact.predicate == goal.predicate
                && (fact.as_equation().is_none()
                    || fact.args.iter().any(|side| side.symbol().is_some()))
        };
        let lemmas = self
            .checker
            .cited(&Justification::Hypothesis)
            .into_iter()
            .chain(self.checker.lemmas.iter().map(Citable::Lemma));
        let lemmas = lemmas.filter(
            |cited| matches!(&cited.lemma().conclusion.0[..], [facts] if facts.iter().any(fits)),
        );
        let joins = |cited: &Citable| {
            is_run
                && (is_transitivity(theory, cited.lemma())
                    || matches!(cited, Citable::Rule(rule) if rule.lemma.premises.len() == 2))
        };
        let mut candidates = Vec::from_iter(lemmas.chain(rules));
        candidates.sort_by_key(|cited| {
            (
                joins(cited),
                matches!(cited, Citable::Rule(_)) == is_run,
                matches!(cited, Citable::Lemma(_)),
            )
        });
        for cited in candidates {
            if is_run
                && reach.stretches == 0
                && (joins(&cited) || matches!(cited, Citable::Rule(_)))
            {
                continue;
            }
            let lemma = cited.lemma();
            for start in sequent
                .instances_concluding(lemma, &target)
                .into_iter()
                .flat_map(|start| self.on_smaller(draft, cited, start))
            {
                let reach_of = |index: usize| match cited {
                    _ if joins(&cited) && index == 0 => Reach { stretches: 0, ..reach },
                    _ if joins(&cited) => Reach { stretches: reach.stretches - 1, ..reach },
                    // A lemma's premise that the goal says little of would be tried in too many
                    // ways.
                    Citable::Lemma(_)
                        if !lemma.premises[index].args.iter().all(|arg| start.covers(arg)) =>
                    {
                        Reach { depth: 0, ..reach }
                    }
                    _ => Reach { depth: reach.depth - 1, stretches: LONGEST_RUN.min(3) },
                };
                let premises = Vec::from_iter(
                    lemma
                        .premises
                        .iter()
                        .enumerate()
                        .map(|(index, premise)| (premise, reach_of(index))),
                );
                let mut conclude = |draft: &Draft<'c>, instance: &Assignment| {
                    self.conclude(draft, cited, instance, goal, given, then)
                };
                if self.prove_all(draft, &premises, &lemma.variables, &start, &mut conclude) {
                    return true;
                }
            }
        }
        false
    }

    /// The ways to extend `start` so that it is about something smaller, if it is for the
    /// hypothesis.
    fn on_smaller(
        &self,
        draft: &Draft<'c>,
        cited: Citable<'c>,
        start: Assignment,
    ) -> Vec<Assignment> {
        let sequent = draft.sequent();
        match (cited, self.checker.measure) {
            (Citable::Hypothesis(claim), Some(Measure::Premise(index))) => {
                let premise = &claim.premises[index];
                let lower =
                    sequent.judgements().iter().filter(|(_, height)| *height == Height::Lower);
                lower
                    .flat_map(|(judgement, _)| sequent.fact_matches(premise, judgement, &start))
                    .collect()
            }
            (Citable::Hypothesis(_), Some(Measure::Structure(variable)))
                if !start.has(variable) =>
            {
                let whole = sequent.normal(&variable.into());
                let parts = whole
                    .args()
                    .iter()
                    .filter(|part| sequent.theory.sorts.has_sort(part, variable.sort));
                parts.map(|part| start.clone().with(variable, part.clone())).collect()
            }
            (Citable::Hypothesis(_), _)
                if matches!(self.checker.measure, Some(Measure::Structure(_)))
                    && !self.checker.is_smaller(sequent, &start) =>
            {
                Vec::new()
            }
            _ => vec![start],
        }
    }

    /// Writes down what one instance of `cited` concludes, and goes on if that proves `goal`.
    fn conclude(
        &self,
        draft: &Draft<'c>,
        cited: Citable<'c>,
        instance: &Assignment,
        goal: &Fact,
        given: &Assignment,
        then: Continuation<'_, 'c>,
    ) -> bool {
        let sequent = draft.sequent();
        let has_values = |fact: &Fact| {
            fact.args.iter().all(|arg| sequent.value(&arg.instantiated(instance)).is_some())
        };
        let is_allowed = match cited {
            Citable::Rule(rule) => has_values(rule.conclusion()),
            Citable::Hypothesis(_) => self.checker.is_smaller(sequent, instance),
            Citable::Lemma(_) => true,
        };
        if !is_allowed || !sequent.admits(instance) {
            return false;
        }
        let facts = conclusion(sequent, cited.lemma(), instance).0.concat();
        if facts.iter().all(|fact| sequent.new_variables([fact]).is_empty() && sequent.holds(fact))
        {
            return false;
        }
        let mut draft = draft.clone();
        draft.conclude(facts.clone(), justification(cited));
        let sequent = draft.sequent();
        let mut solutions = Vec::new();
        let starts = match goal.relation() {
            Some(_) => facts
                .iter()
                .flat_map(|fact| {
                    sequent.fact_matches(goal, &fact.map(|arg| sequent.normal(arg)), given)
                })
                .collect(),
            None => vec![given.clone()],
        };
        for start in starts {
            sequent.solutions(std::slice::from_ref(goal), &[], &start, &mut |solution| {
                solutions.extend((!solutions.contains(solution)).then(|| solution.clone()));
                true
            });
        }
        solutions.iter().any(|solution| then(&draft, solution))
    }
}
