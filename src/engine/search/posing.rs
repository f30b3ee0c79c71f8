//! This module works out what can be asked of a program: where its run starts, and its goal in each
//! judgement.

use super::{DerivationSearch, Record};
use crate::engine::unknowns::{Substitution, Unifier, UnknownResolver};
use crate::model::Sort;
use crate::model::{
    Configuration, Diagnostic, Judgement, Limit, Purpose, Relation, Source, Store, Term,
};
use crate::rules::{Rules, Start};
use crate::syntax::Piece;
use crate::syntax::declared::{NoGlossary, Passage};
use crate::syntax::{Program, ProgramReadings, parse_store};
use std::ops::Range;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

/// Where the first store is written.
pub type StoreText<'a> = Option<(&'a Arc<Source>, Range<usize>)>;

/// A program with the start of its run, and its goal in each judgement.
#[derive(Clone)]
pub struct Posed {
    /// Where a run starts. If the program cannot be run, this only holds its term.
    pub start: Configuration,
    /// The program's goal in each relation, or why that goal cannot be made. A goal that is written
    /// out comes first.
    goals: Vec<(Relation, Result<Judgement>)>,
    /// Whether the program is a goal that is written out.
    is_written: bool,
    /// Whether a store was given that nothing has a place for.
    pub ignores_store: bool,
    /// The call of a function that the program is, if it is one.
    pub call: Option<Term>,
    /// The store or the map from which a denotation starts, where a run has none.
    pub denoted_store: Option<Term>,
}

impl Posed {
    /// What can be asked of a configuration.
    pub fn at(rules: &Rules, start: &Configuration) -> Posed {
        let goal = |relation| rules.goal_at(relation, start);
        let goals = rules
            .sections()
            .filter_map(|system| Some((system.relation, Ok(goal(system.relation)?))))
            .collect();
        Posed {
            start: start.clone(),
            goals,
            is_written: false,
            ignores_store: false,
            call: None,
            denoted_store: None,
        }
    }

    /// The question that any one of these `goals` answers.
    pub fn of_goals(start: Configuration, goals: Vec<Judgement>) -> Posed {
        let goals = goals.into_iter().map(|goal| (goal.relation, Ok(goal))).collect();
        Posed {
            start,
            goals,
            is_written: true,
            ignores_store: false,
            call: None,
            denoted_store: None,
        }
    }

    /// Reads a program, and the store that it starts with.
    pub fn read(rules: &Rules, source: &Arc<Source>, store: StoreText) -> Result<(Program, Posed)> {
        let store_text = store.as_ref().map_or("", |(source, range)| &source.text[range.clone()]);
        let readings = rules.read_program(source, store_text);
        let text = rules.reader().uncommented(&source.text);
        let text = Passage { source, piece: Piece::whole(&text).after(0) };
        // The built-in grammar reads `A⟦a⟧σ` too, but as no program.
        let is_call = |term: &Term| rules.semantics.called(term).is_some();
        let is_program = readings.as_ref().is_ok_and(|readings| !is_call(&readings.program.term));
        if !rules.starts_like_call(text) {
            return Posed::of_readings(rules, readings?, store);
        }
        let call = rules
            .read_expression(text, &NoGlossary, &[])
            .map(|call| rules.with_store_if_missing(call));
        if is_program {
            // `f(1)` may be an application as well, and is a call only to `denote`.
            let (program, posed) = Posed::of_readings(rules, readings?, store)?;
            return Ok((
                program,
                Posed { call: posed.call.clone().or(call.ok().filter(is_call)), ..posed },
            ));
        }
        let call = call?;
        let program = Program::of_term(source, call.clone());
        let (_, mut posed) = Posed::of_readings(
            rules,
            ProgramReadings {
                program: program.clone(),
                goal: None,
                terms: Vec::new(),
                given: None,
            },
            None,
        )?;
        posed.denoted_store =
            denoted_store(rules, std::slice::from_ref(&call), store).transpose()?;
        if let Some(Term::Store(store)) = &posed.denoted_store {
            posed.start = rules.start(call.clone(), store.clone());
        }
        Ok((program, Posed { call: Some(call), ..posed }))
    }

    /// What can be asked of a program that has been read.
    pub fn of_readings(
        rules: &Rules,
        readings: ProgramReadings,
        store: StoreText,
    ) -> Result<(Program, Posed)> {
        let ProgramReadings { program, goal, terms, .. } = readings;
        let store = store.filter(|(source, range)| !source.text[range.clone()].trim().is_empty());
        let is_written = goal.is_some();
        let mut goals = Vec::from_iter(goal.map(|goal| (goal.relation, Ok(goal))));
        // For each goal that has a place for the store, whether the store suits it.
        let mut store_checks = Vec::new();
        let mut start = None;
        if !is_written && rules.is_program(&program.term) {
            let first_store = store
                .clone()
                .map_or(Ok(Store::default()), |(source, range)| parse_store(source, range));
            if rules.notation.has_store()
                || !first_store.as_ref().is_ok_and(|store| !store.is_empty())
            {
                store_checks.push(first_store.clone().map(drop));
            }
            let configuration = first_store.map(|store| rules.start(program.term.clone(), store));
            for relation in rules.transitions() {
                goals.push((
                    relation,
                    configuration.clone().map(|start| rules.transition_goal(relation, &start)),
                ));
            }
            start = configuration.ok();
        }
        for line in &rules.starts {
            let Some((_, term)) = terms.iter().find(|(sort, _)| *sort == line.sort) else {
                continue;
            };
            if goals.iter().all(|(relation, _)| *relation != line.relation) {
                let mut goal = rules.started(line, term, store.clone());
                if goal.is_err() && start.is_some() {
                    // The store is the run's, and is no environment of this judgement.
                    goal = rules.started(line, term, None);
                }
                if line.store.is_some() {
                    store_checks.push(goal.clone().map(drop));
                }
                goals.push((line.relation, goal));
            }
        }
        let denoted_store = if start.is_none() {
            denoted_store(rules, &rules.semantics.starts, store.clone())
        } else {
            None
        };
        store_checks.extend(denoted_store.clone().map(|store| store.map(drop)));
        // A store may suit only some of the judgements, but it must suit one.
        if let Some(Err(error)) = store_checks.first()
            && store_checks.iter().all(Result::is_err)
        {
            return Err(error.clone());
        }
        let start = start.unwrap_or_else(|| {
            let step = goals.iter().find(|(relation, _)| *relation == Relation::SMALL_STEP);
            let subject = step.and_then(|(_, goal)| goal.as_ref().ok()?.subject());
            let term = subject.unwrap_or(&program.term).clone();
            if rules.has_transitions() {
                rules.start(term, Store::default())
            } else {
                Configuration::bare(term)
            }
        });
        let ignores_store = store.is_some() && store_checks.is_empty();
        let call = if is_written {
            goals[0].1.as_ref().ok().and_then(|goal| rules.call_of(goal))
        } else {
            None
        };
        let denoted_store = denoted_store.and_then(Result::ok);
        Ok((program, Posed { start, goals, is_written, ignores_store, call, denoted_store }))
    }

    /// The relation of the goal, if the program is a goal that is written out.
    pub fn written(&self) -> Option<Relation> {
        if self.is_written { self.relations().next() } else { None }
    }

    /// The relations that the program has a goal in, or would have but for an error.
    pub fn relations(&self) -> impl Iterator<Item = Relation> + '_ {
        self.goals.iter().map(|(relation, _)| *relation)
    }

    pub fn goal(&self, rules: &Rules, relation: Relation) -> Result<&Judgement> {
        rules.require(relation)?;
        let Some((_, goal)) = self.goals.iter().find(|(other, _)| *other == relation) else {
            if self.goals.is_empty() && self.call.is_some() {
                return Err(call_is_no_program());
            }
            let has_start = rules.notation.is_transition(relation)
                || rules.starts.iter().any(|start| start.relation == relation);
            let error = Diagnostic::new(format!("this program is no goal of {}", relation.name()));
            return Err(match (self.relations().next(), has_start) {
                (Some(other), true) => error
                    .hint(format!("it is one of {}", other.name()))
                    .usage(format!("it is one of {}: use `premise derive`", other.name())),
                _ => error.hint("that judgement has no `start` line, so write its goal out"),
            });
        };
        goal.as_ref().map_err(Diagnostic::clone)
    }

    /// As [`Posed::goal_named`] with no name, or else the goal of the first small step.
    pub fn main_goal(&self, rules: &Rules) -> Result<&Judgement> {
        let step = |error| self.goal(rules, Relation::SMALL_STEP).or(Err(error));
        self.goal_named(rules, None).or_else(step)
    }

    /// The goal to derive: of the judgement with this name, or else the one that is written out, or
    /// else of `big-step`, or else of the first judgement that has a `start`.
    pub fn goal_named(&self, rules: &Rules, name: Option<&str>) -> Result<&Judgement> {
        let Some(name) = name else {
            let big_step =
                self.relations().find(|relation| relation.name() == Relation::BIG_STEP.name());
            let other = self.relations().find(|relation| *relation != Relation::SMALL_STEP);
            let relation = self.written().or(big_step).or(other);
            let first = rules
                .judgements()
                .map(|system| system.relation)
                .find(|relation| *relation != Relation::SMALL_STEP);
            return self.goal(rules, relation.or(first).unwrap_or(Relation::BIG_STEP));
        };
        self.goal(rules, rules.relation_named(name)?)
    }
}

impl Rules {
    fn transition_goal(&self, relation: Relation, from: &Configuration) -> Judgement {
        Judgement { relation, from: from.clone().into(), to: None }
    }

    /// Calls `function` on `argument`. The outer `Option` is `None` if no equation fits, and the
    /// inner one if the function only tests its argument.
    pub(super) fn value_of(
        &self,
        function: Relation,
        argument: &Configuration,
    ) -> std::result::Result<Option<Option<Term>>, Limit> {
        let search = DerivationSearch::with_unknowns(self, Record::Nothing);
        search.inference_context().begin(argument.parts().cloned().collect(), Vec::new());
        search.begin_step();
        let value = Unifier {
            inference_context: search.inference_context(),
            known: &mut Substitution::default(),
            rule: function.name(),
        }
        .call(function, argument)?;
        Ok(value
            .map(|(term, known)| term.map(|term| UnknownResolver::renumbering(&known).term(&term))))
    }

    /// The goal that a `start` line makes of a program.
    pub fn started(&self, start: &Start, program: &Term, store: StoreText) -> Result<Judgement> {
        let name = start.relation.name();
        let argument = Configuration::bare(program.clone());
        let mut term = match start.function.map(|function| self.value_of(function, &argument)) {
            None => program.clone(),
            Some(Ok(Some(Some(term)))) => term,
            Some(Ok(_)) => {
                let error = Diagnostic::new(format!(
                    "the `start` line of {name} has no value for this program"
                ));
                return Err(error.hint("some function in it has no equation that fits"));
            }
            Some(Err(limit)) => {
                return Err(Diagnostic::new(format!(
                    "in the `start` line of {name}, {}",
                    limit.reason().fact()
                )));
            }
        };
        if let Some(((path, sort), (source, range))) = start.store.as_ref().zip(store) {
            let old = term.at(path).expect("the store stands at a fixed place");
            term = term.replaced(path, self.reader().with_store(old, *sort, source, range)?);
        }
        Ok(self
            .syntax
            .judgement(&term, self.notation)
            .unwrap_or_else(|| self.goal_about(start.relation, term)))
    }

    /// The goal of `relation` for the program that a configuration still has to run, if it has one.
    pub fn goal_at(&self, relation: Relation, configuration: &Configuration) -> Option<Judgement> {
        if self.notation.is_transition(relation) {
            return Some(self.transition_goal(relation, configuration));
        }
        let starts = &self.starts;
        let whole = configuration.term.as_ref()?;
        let parts = if whole.purpose() == Purpose::Configuration { whole.args() } else { &[] };
        let mut pairs = [whole]
            .into_iter()
            .chain(parts)
            .flat_map(|term| starts.iter().map(move |start| (start, term)));
        let (start, term) = pairs.find(|(start, term)| {
            start.relation == relation && self.signature.sorts.is(term, start.sort)
        })?;
        self.started(start, term, None).ok()
    }
}

/// The first store or map that one of `calls` has, with the entries of `store` added.
fn denoted_store(rules: &Rules, calls: &[Term], store: StoreText) -> Option<Result<Term>> {
    let (source, range) =
        store.filter(|(source, range)| !source.text[range.clone()].trim().is_empty())?;
    let written = calls.iter().find_map(|call| call.at(&call.store_place()?))?;
    let mixfix = &rules.syntax.mixfix;
    let is_its_sort =
        |sort: &Sort| mixfix.has_entries(*sort) && rules.signature.sorts.is(written, *sort);
    let sort = mixfix.syntax.all().find(is_its_sort).unwrap_or(rules.signature.sorts.any());
    Some(rules.reader().with_store(written, sort, source, range))
}

/// The error for the call of a function, where only a program will do.
pub fn call_is_no_program() -> Diagnostic {
    Diagnostic::new("this is the call of a function, and no program")
        .usage("`premise denote` unfolds it")
}
