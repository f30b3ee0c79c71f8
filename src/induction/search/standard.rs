//! This module guesses the small lemmas that a book uses without stating them. A guess is used only
//! once it is proved.
//!
//! | Lemma | Example |
//! | --- | --- |
//! | Runs can be joined | `e →* e'` and `e' →* e''` give `e →* e''` |
//! | A rule for one step holds for runs | `e1 →* e1'` gives `e1 + e2 →* e1' + e2` |
//! | A value takes no step | `v → e'` is a contradiction |
//! | An environment can be widened | `Γ ⊢ e : τ` gives `Γ1, Γ ⊢ e : τ` |
//! | A step unsets no variable | `x ∈ dom(σ)` and `⟨c, σ⟩ → σ'` give `x ∈ dom(σ')` |

use crate::induction::kernel::{
    Assignment, Fact, Function, InferenceRule, Lemma, Metavariable, Predicate, Schematic, Sequent,
    Statement, Theory, variables_of,
};
use crate::induction::naming::Namer;
use crate::model::{Closure, Relation, Term};

pub const TRANSITIVITY: &str = "Transitivity";

/// The relation whose runs `relation` holds of, if it is a closure. A file may define one itself,
/// with a rule for no steps and a rule that puts one step before a run.
pub fn steps_of(theory: &Theory, relation: Relation) -> Option<Relation> {
    let step = |rule: &InferenceRule| match &rule.lemma.premises[..] {
        [step, run]
            if step.relation() != Some(relation)
                && rule.conclusion().args.last() == run.args.last() =>
        {
            let is_transitive = step
                .relation()
                .is_some_and(|steps| relation.name() == Closure::Transitive.name_for(steps.name()));
            if run.relation() == Some(relation) || is_transitive { step.relation() } else { None }
        }
        _ => None,
    };
    let steps = theory.rules_of(relation).iter().find_map(step)?;
    let is_of_closure =
        |rule: &InferenceRule| rule.lemma.premises.is_empty() || step(rule) == Some(steps);
    theory.rules_of(relation).iter().all(is_of_closure).then_some(steps)
}

/// Whether `lemma` says that two runs can be joined.
pub fn is_transitivity(theory: &Theory, lemma: &Lemma) -> bool {
    let ([first, second], [conclusion]) =
        (&lemma.premises[..], &Vec::from_iter(lemma.conclusion.facts())[..])
    else {
        return false;
    };
    conclusion.relation().is_some_and(|relation| steps_of(theory, relation).is_some())
        && [first, second].iter().all(|premise| premise.predicate == conclusion.predicate)
        && first.args.first() == conclusion.args.first()
        && second.args.last() == conclusion.args.last()
}

/// The guesses that may help to prove `claim`. Each may need those before it.
pub fn standard_lemmas(theory: &Theory, claim: &Lemma) -> Vec<Lemma> {
    let mut lemmas = Vec::new();
    for premise in &claim.premises {
        let Some(relation) = premise.relation() else { continue };
        let step = match steps_of(theory, relation) {
            Some(_) => {
                theory.rules_of(relation).iter().find_map(|rule| rule.lemma.premises.first())
            }
            None => Some(premise),
        };
        lemmas.extend(step.into_iter().flat_map(|step| normal_forms(theory, step)));
    }
    for relation in claim.conclusion.facts().filter_map(Fact::relation) {
        let Some(steps) = steps_of(theory, relation) else { continue };
        let last_premises =
            theory.rules_of(relation).iter().filter_map(|rule| rule.lemma.premises.last());
        let Some(runs) = last_premises.filter_map(Fact::relation).next() else { continue };
        lemmas.extend(transitivity(theory, runs));
        lemmas.extend(kept_variables(theory, steps, runs));
        lemmas.extend(theory.rules_of(steps).iter().filter_map(|rule| lifted(theory, rule, runs)));
    }
    lemmas.extend(claim.premises.iter().find_map(|premise| widening(theory, claim, premise)));
    let mut seen = vec![claim.name.clone()];
    lemmas.retain(|lemma| {
        !seen.contains(&lemma.name) && {
            seen.push(lemma.name.clone());
            true
        }
    });
    lemmas
}

fn step_rules<'t>(
    theory: &'t Theory,
    runs: Relation,
) -> impl Iterator<Item = (&'t InferenceRule, &'t Fact, &'t Fact)> {
    theory.rules_of(runs).iter().filter_map(|rule| match &rule.lemma.premises[..] {
        [step, run] => Some((rule, step, run)),
        _ => None,
    })
}

/// How many of the places of a run its last configuration takes.
fn width(rule: &InferenceRule, step: &Fact) -> usize {
    let stepped = variables_of([step]);
    let is_end = |arg: &&Schematic| arg.variables().all(|variable| !stepped.contains(&variable));
    rule.conclusion().args.iter().rev().take_while(is_end).count()
}

fn declaring<'t>(theory: &'t Theory, variables: &[Metavariable]) -> Sequent<'t> {
    let mut sequent = Sequent::new(theory);
    variables.iter().for_each(|variable| sequent.declare(*variable));
    sequent
}

fn transitivity(theory: &Theory, runs: Relation) -> Option<Lemma> {
    let (rule, step, _) = step_rules(theory, runs).next()?;
    let width = width(rule, step);
    let places = &rule.conclusion().args;
    let prefix = places.get(..places.len().checked_sub(2 * width)?)?;
    let end = Fact::new(Predicate::IsDefined, places[places.len() - width..].to_vec());
    let configuration = |number: usize| {
        let numbered = |variable: Metavariable| {
            let name = variable.name.as_str().trim_end_matches('\'');
            Metavariable { name: crate::model::Name::new(&format!("{name}{number}")), ..variable }
        };
        end.instantiated(
            &end.variables().map(|variable| (variable, numbered(variable).into())).collect(),
        )
        .args
    };
    let run = |from, to| {
        Fact::new(
            Predicate::Derivable(runs),
            [prefix.to_vec(), configuration(from), configuration(to)].concat(),
        )
    };
    Some(Lemma::new(TRANSITIVITY, vec![run(1, 2), run(2, 3)], Statement::all_of([run(1, 3)])))
}

/// `step` with the arrow of `runs`.
fn as_run(theory: &Theory, step: &Fact, runs: Relation) -> Option<Fact> {
    let sequent = declaring(theory, &variables_of([step]));
    step_rules(theory, runs).find_map(|(rule, pattern, rest)| {
        let instance =
            sequent.fact_matches(pattern, step, &Assignment::default()).into_iter().next()?;
        let end = rest.args.len() - width(rule, pattern);
        let places = rule.conclusion().args[..end]
            .iter()
            .chain(rest.args.get(end.checked_sub(width(rule, pattern))?..end)?);
        Some(Fact::new(
            Predicate::Derivable(runs),
            places.map(|place| place.instantiated(&instance)),
        ))
    })
}

/// `rule` for runs, if its one premise is a step.
fn lifted(theory: &Theory, rule: &InferenceRule, runs: Relation) -> Option<Lemma> {
    let [premise] = &rule.lemma.premises[..] else { return None };
    if premise.predicate != rule.conclusion().predicate {
        return None;
    }
    let conclusion = Statement::all_of([as_run(theory, rule.conclusion(), runs)?]);
    let premises = vec![as_run(theory, premise, runs)?];
    let siblings = theory
        .rules_of(premise.relation()?)
        .iter()
        .filter(|other| other.lemma.name == rule.lemma.name);
    let earlier = siblings.take_while(|other| !std::ptr::eq(*other, rule)).count();
    let name = format!("{}*{}", rule.lemma.name, "'".repeat(earlier));
    Some(Lemma { name, variables: rule.lemma.variables.clone(), premises, conclusion })
}

/// That older entries do no harm, if `premise` has an empty environment and the conclusion has not.
fn widening(theory: &Theory, claim: &Lemma, premise: &Fact) -> Option<Lemma> {
    let place = (0..premise.args.len()).find(|place| theory.is_environment(premise, *place))?;
    let concluded = claim.conclusion.facts().find(|fact| fact.predicate == premise.predicate)?;
    if premise.args[place].variables().next().is_some() {
        return None;
    }
    let older = concluded.args[place].as_variable()?;
    let sequent = declaring(theory, &[older]);
    let mut namer = Namer::new(&sequent);
    let mut general = |sort| {
        Some(Schematic::from(namer.like(Metavariable {
            name: theory.letter_of(sort)?,
            sort,
            copy: 0,
        })))
    };
    let places: Vec<_> =
        theory.rules.places(premise.relation()?).map(&mut general).collect::<Option<_>>()?;
    let narrow = Fact::new(premise.predicate, places);
    let join = theory.rules.syntax.mixfix.list_of(&premise.args[place].as_term())?.join;
    let joined = theory
        .term(&Term::node(join, [Schematic::from(older).as_term(), narrow.args[place].as_term()]))
        .ok()?;
    let mut wide = narrow.clone();
    wide.args[place] = joined.with_args([older.into(), narrow.args[place].clone()]);
    let mut lemma = Lemma::new("Widening", vec![narrow], Statement::all_of([wide]));
    lemma.variables.push(older);
    Some(lemma)
}

/// That a step unsets no variable, if a rule restores one and so might.
fn kept_variables(theory: &Theory, steps: Relation, runs: Relation) -> Vec<Lemma> {
    let restores = theory.rules_of(steps).iter().filter_map(|rule| {
        let restore = rule
            .conclusion()
            .subterms()
            .find(|part| part.function() == Some(&Function::Restore))?;
        Some((rule, restore.args()[1].clone()))
    });
    let mut lemmas = Vec::new();
    for (rule, name) in restores {
        let sequent = declaring(theory, &rule.lemma.variables);
        let fits = |step: &&Fact| {
            !sequent.fact_matches(step, rule.conclusion(), &Assignment::default()).is_empty()
        };
        let Some(step) = step_rules(theory, runs).map(|(_, step, _)| step).find(fits) else {
            continue;
        };
        let stores =
            step.subterms().filter(|part| theory.sorts.has_sort(part, theory.sorts.stores));
        if let [before, after] = Vec::from_iter(stores)[..] {
            let label = if step.args.contains(after) { "SetAtEnd" } else { "StaysSet" };
            let premises = vec![step.clone(), Fact::has_key(&name, before)];
            lemmas.push(Lemma::new(
                label,
                premises,
                Statement::all_of([Fact::has_key(&name, after)]),
            ));
        }
    }
    lemmas.sort_by_key(|lemma| lemma.premises[0].size());
    lemmas
}

/// That the terms of a smaller sort take no `step`, and nor do those of a judgement such as `e
/// val`.
fn normal_forms(theory: &Theory, step: &Fact) -> Vec<Lemma> {
    let sorts = &theory.sorts;
    let variables = variables_of([step]);
    let has_twin = |subject: &&Metavariable| {
        variables.iter().filter(|other| other.sort == subject.sort).count() == 2
    };
    let is_phrase = |subject: &&Metavariable| {
        sorts.forms(subject.sort).next().is_some() && !sorts.is_list(subject.sort)
    };
    let Some(subject) = variables.iter().filter(is_phrase).find(has_twin) else {
        return Vec::new();
    };
    let sequent = declaring(theory, &variables);
    let mut lemmas = Vec::new();
    for sort in sorts
        .declared()
        .filter(|sort| sorts.includes(subject.sort, *sort) && !sorts.includes(*sort, subject.sort))
    {
        let is_recursive = sorts.forms(sort).flat_map(Schematic::variables).any(|place| {
            sorts.includes(sort, place.sort)
                && sorts.forms(place.sort).any(|form| !form.args().is_empty())
        });
        if is_recursive && let Some(name) = theory.letter_of(sort) {
            let value = Namer::new(&sequent).like(Metavariable { name, sort, copy: 0 });
            let premise = step.instantiated(&Assignment::default().with(*subject, value.into()));
            lemmas.push(Lemma::new(
                format!("NormalForm-{name}"),
                vec![premise],
                Statement::CONTRADICTION,
            ));
        }
    }
    // The smaller sorts go first, as a larger one is made of them.
    lemmas.sort_by_key(|lemma| {
        lemma
            .variables
            .iter()
            .map(|variable| sorts.alternatives(variable.sort).len())
            .sum::<usize>()
    });
    for definition in theory.relations.iter().filter(|definition| definition.obstacle.is_none()) {
        let is_about_subject = |rule: &InferenceRule| match &rule.conclusion().args[..] {
            [term] => sorts.has_sort(term, subject.sort),
            _ => false,
        };
        if !definition.rules.is_empty() && definition.rules.iter().all(is_about_subject) {
            let value = Fact::new(Predicate::Derivable(definition.relation), [(*subject).into()]);
            let name = format!("NormalForm-{}", definition.relation.name());
            lemmas.push(Lemma::new(name, vec![value, step.clone()], Statement::CONTRADICTION));
        }
    }
    lemmas
}
