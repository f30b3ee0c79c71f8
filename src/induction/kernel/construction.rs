//! This module builds the theory of a rule file: first its sorts, then its functions, and then its
//! relations. An obstacle in one rule spreads to all that depends on that rule.

use super::formula::{Fact, Lemma, Statement, variables_of};
use super::schematic::{Assignment, Function, Metavariable, Schematic, Symbol};
use super::sorts::{Leaves, SortAlternative, SortTable};
use super::theory::{InductiveDefinition, InferenceRule, Obstacle, RuleRole, Theory};
use super::translation::{Translation, unknown};
use crate::model::{Closure, Premise, Relation, Sort, Term};
use crate::rules::{ProductionAlternative, Rule, Rules};

impl<'r> Theory<'r> {
    pub fn of(rules: &'r Rules) -> Translation<Theory<'r>> {
        let sorts = sort_table(rules)?;
        let mut theory = Theory { rules, sorts, relations: Vec::new(), functions: Vec::new() };
        theory.define_functions();
        for system in rules.judgements() {
            let translated = system.rules.iter().map(|rule| theory.rule(rule));
            let (rules, obstacle) = match translated.collect() {
                Ok(rules) => (rules, None),
                Err(obstacle) => (Vec::new(), Some(obstacle)),
            };
            theory.relations.push(InductiveDefinition {
                relation: system.relation,
                rules,
                framed_rules: Vec::new(),
                environments: Vec::new(),
                obstacle,
            });
        }
        theory.find_environments();
        for index in 0..theory.relations.len() {
            if let Err(obstacle) = theory.apply_convention(index) {
                theory.relations[index].obstacle = Some(obstacle);
            }
        }
        theory.check_runs();
        while theory.spread_obstacles() {}
        theory.find_total_functions();
        Ok(theory)
    }

    fn rule(&self, rule: &Rule) -> Translation<InferenceRule> {
        let schema = rule.schema.clone();
        let in_rule = |Obstacle(why)| Obstacle(format!("{why}, which {} needs", schema.name));
        if rule.families.is_some() {
            return Err(in_rule(Obstacle("proofs cannot reason about an ellipsis yet".into())));
        }
        let conclusion = vec![Premise::Judgement(schema.conclusion.clone())];
        let mut lemma =
            self.lemma(&schema.name, &schema.premises, &[conclusion]).map_err(in_rule)?;
        lemma.variables = variables_of(lemma.facts());
        Ok(InferenceRule { lemma, schema, bound_names: Vec::new(), role: RuleRole::Ordinary })
    }

    /// Tests the bound names of each rule of one relation, and makes its framed rules.
    fn apply_convention(&mut self, relation: usize) -> Translation<()> {
        for index in 0..self.relations[relation].rules.len() {
            let rule = &self.relations[relation].rules[index];
            let bound_names = self.fresh_names(&rule.lemma)?;
            let mut framed_rules = Vec::new();
            for lemma in self.frames(rule).unwrap_or_default() {
                let bound_names = self.fresh_names(&lemma)?;
                let schema = rule.schema.clone();
                framed_rules.push(InferenceRule {
                    lemma,
                    schema,
                    bound_names,
                    role: RuleRole::Framed,
                });
            }
            let definition = &mut self.relations[relation];
            definition.rules[index].bound_names = bound_names;
            if !framed_rules.is_empty() {
                definition.rules[index].role = RuleRole::Passing;
            }
            definition.framed_rules.append(&mut framed_rules);
        }
        Ok(())
    }

    /// The bound names of a rule or an equation, if each of them can be taken to be fresh.
    pub(super) fn fresh_names(&self, rule: &Lemma) -> Translation<Vec<super::theory::BoundName>> {
        let name = &rule.name;
        if rule.facts().any(|fact| self.has_particular_name(fact)) {
            return Err(Obstacle(format!(
                "{name} treats one name unlike the others, so a proof cannot rename bound names"
            )));
        }
        self.bound_names(&rule.premises, &rule.conclusion.0[0][0]).map_err(|bound| {
            Obstacle(format!(
                "the variable convention is not safe for {name}: what it concludes may depend on \
                 which name its `{}` is, so a proof cannot take that name to be fresh",
                bound.name
            ))
        })
    }

    /// `rule` for each frame of its context, if it concludes `E[e] → E[e']` from `e → e'` alone.
    fn frames(&self, rule: &InferenceRule) -> Option<Vec<Lemma>> {
        let [premise] = &rule.lemma.premises[..] else { return None };
        let is_plug = |part: &&Schematic| part.function() == Some(&Function::Plug);
        let plugs = Vec::from_iter(rule.conclusion().subterms().filter(is_plug));
        let context = plugs.first()?.args()[0].as_variable()?;
        let keeps_sort = |plug: &&Schematic| {
            plug.args()[0] == context.into()
                && plug.args()[1]
                    .as_variable()
                    .is_some_and(|inner| self.sorts.has_sort(plug, inner.sort))
        };
        let with = |frame: &Schematic| rule.conclusion().map(|arg| self.plugged_with(arg, frame));
        let is_linear = variables_of([premise]).len() == premise.variables().count();
        if !plugs.iter().all(keeps_sort)
            || with(&Schematic::HOLE) != *premise
            || !is_linear
            || premise.subterms().any(|part| part.function().is_some())
            || premise.variables().any(|variable| variable == context)
        {
            return None;
        }
        let framed = |frame: &Schematic| {
            let inner = frame.variables().filter(|part| self.sorts.is_context(part.sort));
            let inner = Vec::from_iter(inner);
            if inner.len() > 1 || inner.iter().any(|inner| inner.sort != context.sort) {
                return None;
            }
            let emptied =
                Assignment::from_iter(inner.iter().map(|inner| (*inner, Schematic::HOLE)));
            let conclusion = Statement::all_of([with(&frame.instantiated(&emptied))]);
            let mut lemma = Lemma::new(&rule.lemma.name, vec![premise.clone()], conclusion);
            lemma.variables = variables_of(lemma.facts());
            Some(lemma)
        };
        self.sorts
            .forms(context.sort)
            .filter(|frame| **frame != Schematic::HOLE)
            .map(framed)
            .collect()
    }

    /// `term` with `frame` for the context of each `E[e]` in it.
    fn plugged_with(&self, term: &Schematic, frame: &Schematic) -> Schematic {
        if term.function() != Some(&Function::Plug) {
            return term.map_args(|arg| self.plugged_with(arg, frame));
        }
        match self.sorts.place_of_hole(frame) {
            Some(place) => frame.with_arg(place, self.plugged_with(term, &frame.args()[place])),
            None => term.args()[1].clone(),
        }
    }

    /// Gives the closures of a transition an obstacle if they miss a step. Their rules know only
    /// the configurations of the `start` and `final` lines.
    fn check_runs(&mut self) {
        let steps = Relation::SMALL_STEP;
        let closures =
            [Closure::Reflexive, Closure::Transitive].map(|closure| closure.name_for(steps.name()));
        for index in 0..self.relations.len() {
            let InductiveDefinition { relation, rules, .. } = &self.relations[index];
            let shapes = || rules.iter().filter_map(|rule| rule.lemma.premises.first());
            let is_followed = |rule: &&InferenceRule| {
                let sides = &rule.conclusion().args;
                let fits = |shape: &Fact| {
                    sides.iter().zip(&shape.args).all(|(side, shape)| self.sorts.fits(side, shape))
                };
                shapes().any(fits)
                    || !shapes().any(|shape| self.sorts.may_equal(&sides[0], &shape.args[0]))
            };
            if closures.iter().any(|name| name == relation.name())
                && self.rules.notation.layout(steps).is_none()
                && let Some(missed) = self.rules_of(steps).iter().find(|rule| !is_followed(rule))
            {
                let name = &missed.lemma.name;
                self.relations[index].obstacle = Some(Obstacle(format!(
                    "a run cannot be followed through {name}, which has a configuration that no \
                     `start` line has"
                )));
            }
        }
    }

    /// Gives one more relation or function the obstacle of something that it uses, if there is one.
    fn spread_obstacles(&mut self) -> bool {
        for index in 0..self.relations.len() {
            let definition = &self.relations[index];
            let mut facts = definition.rules.iter().flat_map(|rule| rule.lemma.facts());
            if definition.obstacle.is_none()
                && let Some(obstacle) = facts.find_map(|fact| self.obstacle(fact))
            {
                drop(facts);
                self.relations[index].obstacle = Some(obstacle);
                return true;
            }
        }
        for index in 0..self.functions.len() {
            let definition = &self.functions[index];
            let facts = definition.equations.iter().flat_map(|equation| {
                let terms = equation.patterns.iter().chain(&equation.value);
                terms.map(|term| Fact::equal(term, term)).chain(equation.conditions.iter().cloned())
            });
            let obstacle = facts.into_iter().find_map(|fact| self.obstacle(&fact));
            if definition.obstacle.is_none() && obstacle.is_some() {
                self.functions[index].obstacle = obstacle;
                return true;
            }
        }
        false
    }
}

fn sort_table(rules: &Rules) -> Translation<SortTable> {
    let signature = &rules.signature;
    if !signature.binders.laws.is_empty() || !rules.syntax.mixfix.laws.is_empty() {
        return Err(Obstacle("proofs cannot reason about sets, or up to `laws`, yet".into()));
    }
    let mut declarations = Vec::new();
    for binding in &signature.bindings {
        let is_one_name = |place: &usize| signature.stands_for_name(&binding.form.args()[*place]);
        if binding.field.is_some() || !binding.names.iter().all(is_one_name) {
            return unknown(rules, &binding.form);
        }
    }
    for form in signature.sorts.all_forms() {
        let binders = signature.binders.of(form.op, form.args.len());
        let places = binders.iter().map(|binder| binder.names).chain(form.op.operator().target);
        declarations.extend(places.map(|place| (form.op, place)));
    }
    let alternatives = signature.declared_sorts().map(|sort| {
        let mut alternatives = Vec::new();
        add_alternatives(rules, sort, &mut vec![sort], &mut alternatives);
        alternatives
    });
    let alternatives = Vec::from_iter(alternatives);
    let contexts = rules.contexts.iter().copied().take(alternatives.len()).collect();
    let table = SortTable::new(alternatives, contexts, declarations);
    match table.declared().find(|sort| table.is_empty(*sort)) {
        Some(sort) => {
            let name = signature.productions[sort.index()].names[0];
            Err(Obstacle(format!("there is no term of the sort `{name}`, as it has no base case")))
        }
        None => Ok(table),
    }
}

/// Adds the alternatives of `sort` to `found`, with those of each sort that it lists.
fn add_alternatives(
    rules: &Rules,
    sort: Sort,
    visited: &mut Vec<Sort>,
    found: &mut Vec<SortAlternative>,
) {
    for alternative in &rules.signature.productions[sort.index()].alternatives {
        let alternative = match alternative {
            ProductionAlternative::Integer => SortAlternative::Leaves(Leaves::Integers),
            ProductionAlternative::Store => SortAlternative::Leaves(Leaves::Stores),
            ProductionAlternative::Variable(kind) => SortAlternative::Leaves(Leaves::Names(*kind)),
            ProductionAlternative::Prefixed(_) | ProductionAlternative::Unsorted => continue,
            ProductionAlternative::Form(form) => match rules.signature.sort_of(form) {
                Some(part) if visited.contains(&part) => continue,
                Some(part) => {
                    visited.push(part);
                    add_alternatives(rules, part, visited, found);
                    continue;
                }
                None => SortAlternative::Form(pattern(rules, form, &mut 0)),
            },
        };
        if !found.contains(&alternative) {
            found.push(alternative);
        }
    }
}

/// The alternative `form`, with a metavariable of its own at each place.
fn pattern(rules: &Rules, form: &Term, places: &mut u32) -> Schematic {
    match (form.as_meta().zip(rules.signature.sort_of(form)), form.view()) {
        (Some((name, sort)), _) => {
            *places += 1;
            Metavariable { name, sort, copy: *places }.into()
        }
        (_, Some((op, args))) => Schematic::node(
            Symbol::Constructor(op),
            args.iter().map(|arg| pattern(rules, arg, places)),
        ),
        _ => Schematic::Literal(form.clone()),
    }
}
