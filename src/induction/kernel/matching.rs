//! This module finds terms for the metavariables of a lemma or a line, by matching them against the
//! facts of a sequent. It need not be trusted: whatever it finds is checked again.

use super::formula::{Fact, Lemma, Statement};
use super::maps::Exchange;
use super::schematic::{Assignment, Function, Metavariable, Schematic};
use super::sequent::Sequent;
use crate::model::Purpose;

/// How many partial matches are tried for one list of facts.
const MOST_MATCHES: usize = 5_000;

/// What is done with each solution. It gives `true` to stop.
pub type Visitor<'v> = &'v mut dyn FnMut(&Assignment) -> bool;

impl Sequent<'_> {
    pub(super) fn first_solution(&self, facts: &[Fact], given: &Assignment) -> Option<Assignment> {
        let mut found = None;
        self.solutions(facts, &[], given, &mut |solution| {
            found.replace(solution.clone()).is_none()
        });
        found
    }

    /// The first result of `attempt` for an instance of `lemma` whose premises hold. Those that
    /// conclude a fact of `wanted` come first.
    pub fn find_instance<T>(
        &self,
        lemma: &Lemma,
        wanted: &Statement,
        attempt: &mut dyn FnMut(&Assignment) -> Option<T>,
    ) -> Option<T> {
        let mut result = None;
        for start in self.suggested_instances(lemma, wanted).iter().chain([&Assignment::default()])
        {
            self.solutions(&lemma.premises, &lemma.variables, start, &mut |instance| {
                result = attempt(instance);
                result.is_some()
            });
            if result.is_some() {
                break;
            }
        }
        result
    }

    /// The partial instances of `lemma` that conclude a fact of `wanted`.
    pub fn suggested_instances(&self, lemma: &Lemma, wanted: &Statement) -> Vec<Assignment> {
        let unknown = self.new_variables(wanted.facts()).into_iter();
        let wildcards =
            unknown.map(|variable| (variable, Schematic::Wildcard(variable.sort))).collect();
        let targets =
            wanted.facts().map(|fact| fact.instantiated(&wildcards).map(|arg| self.normal(arg)));
        targets.flat_map(|target| self.instances_concluding(lemma, &target)).collect()
    }

    /// The partial instances of `lemma` that conclude `target`, which may have wildcards.
    pub fn instances_concluding(&self, lemma: &Lemma, target: &Fact) -> Vec<Assignment> {
        let mut instances = Vec::new();
        for concluded in lemma.conclusion.facts() {
            for found in self.fact_matches(concluded, target, &Assignment::default()) {
                let universal =
                    found.iter().filter(|(variable, _)| lemma.variables.contains(variable));
                let instance = universal.map(|(variable, term)| (variable, term.clone())).collect();
                if !instances.contains(&instance) {
                    instances.push(instance);
                }
            }
        }
        instances
    }

    /// Visits each extension of `given` to the metavariables of `facts` and to `others` with which
    /// the facts hold. Tells whether the visitor has stopped.
    pub fn solutions(
        &self,
        facts: &[Fact],
        others: &[Metavariable],
        given: &Assignment,
        visit: Visitor,
    ) -> bool {
        self.solve_all(&Vec::from_iter(facts), others, given, &mut { MOST_MATCHES }, visit)
    }

    fn solve_all(
        &self,
        facts: &[&Fact],
        others: &[Metavariable],
        given: &Assignment,
        fuel: &mut usize,
        visit: Visitor,
    ) -> bool {
        let Some(left) = fuel.checked_sub(1) else { return false };
        *fuel = left;
        let (closed, mut open): (Vec<&Fact>, Vec<&Fact>) =
            facts.iter().partition(|fact| fact.args.iter().all(|arg| given.covers(arg)));
        if !closed.iter().all(|fact| self.holds(&fact.instantiated(given))) {
            return false;
        }
        open.sort_by_key(|fact| match fact.relation() {
            Some(_) if fact.variables().any(|variable| given.has(variable)) => 1,
            Some(_) => 2,
            None if fact.is_definition(given) => 0,
            None => 3,
        });
        for fact in &open {
            let mut extensions = self.extensions(fact, given);
            if extensions.is_empty() && fact.relation().is_some() {
                return false;
            }
            extensions.retain(|extension| extension != given);
            if !extensions.is_empty() {
                return extensions
                    .iter()
                    .any(|extension| self.solve_all(&open, others, extension, fuel, visit));
            }
        }
        let mut variables =
            open.iter().flat_map(|fact| fact.variables()).chain(others.iter().copied());
        match variables.find(|variable| !given.has(*variable)) {
            Some(variable) => self.inhabitants(variable).into_iter().any(|term| {
                self.solve_all(&open, others, &given.clone().with(variable, term), fuel, visit)
            }),
            None => visit(given),
        }
    }

    /// Some terms of the sort of `variable`, for where nothing says which one is meant.
    pub fn inhabitants(&self, variable: Metavariable) -> Vec<Schematic> {
        let sorts = &self.theory.sorts;
        let constants =
            sorts.forms(variable.sort).filter(|form| form.variables().next().is_none()).cloned();
        let zero = Schematic::Literal(crate::model::Term::int(0));
        let known = self.variables().iter().rev().map(|known| self.normal(&(*known).into()));
        let mut terms = Vec::new();
        for term in known.chain(constants).chain([zero]) {
            if sorts.has_sort(&term, variable.sort) && !terms.contains(&term) {
                terms.push(term);
            }
        }
        terms
    }

    /// The ways to extend `given` so that `fact` looks like something that is known.
    pub fn extensions(&self, fact: &Fact, given: &Assignment) -> Vec<Assignment> {
        if let Some([a, b]) = fact.as_equation()
            && let Some([pattern, known]) =
                [[a, b], [b, a]].into_iter().find(|[_, side]| given.covers(side))
        {
            let value = self.value(&known.instantiated(given));
            return value.map_or(Vec::new(), |value| {
                self.matches(pattern, &value, Exchange::Updates, given)
            });
        }
        let equations = self.rewrites().iter();
        let equations = Vec::from_iter(equations.map(|[call, value]| Fact::equal(call, value)));
        let known = self
            .judgements()
            .iter()
            .map(|(judgement, _)| judgement)
            .chain(self.conditions())
            .chain(&equations);
        known.flat_map(|known| self.fact_matches(fact, known, given)).collect()
    }

    pub fn fact_matches(
        &self,
        pattern: &Fact,
        target: &Fact,
        given: &Assignment,
    ) -> Vec<Assignment> {
        if pattern.predicate != target.predicate {
            return Vec::new();
        }
        let in_order = |targets: &[Schematic]| {
            let places = pattern.args.iter().zip(targets).enumerate();
            // An environment may match in several ways, so the other places go first.
            let (environments, others): (Vec<_>, Vec<_>) =
                places.partition(|(place, _)| self.theory.is_environment(pattern, *place));
            others.into_iter().chain(environments).fold(
                vec![given.clone()],
                |found, (place, (part, target))| {
                    found
                        .iter()
                        .flat_map(|so_far| {
                            self.matches(part, target, self.exchange_at(pattern, place), so_far)
                        })
                        .collect()
                },
            )
        };
        let mut found = in_order(&target.args);
        if let Some([a, b]) = target.as_equation() {
            found.extend(in_order(&[b.clone(), a.clone()]));
        }
        found
    }

    /// The ways to extend `given` so that `pattern` is `target`, which is in normal form. A call
    /// that cannot be undone leaves its metavariables for later.
    pub fn matches(
        &self,
        pattern: &Schematic,
        target: &Schematic,
        exchange: Exchange,
        given: &Assignment,
    ) -> Vec<Assignment> {
        let is_vague = || target.subterms().any(|part| matches!(part, Schematic::Wildcard(_)));
        let only_if = |holds: bool| if holds { vec![given.clone()] } else { Vec::new() };
        match pattern {
            _ if matches!(target, Schematic::Wildcard(_)) => {
                only_if(self.theory.sorts.may_equal(pattern, target))
            }
            Schematic::Variable(variable) if !given.has(*variable) => match is_vague() {
                true => only_if(self.theory.sorts.may_have_sort(target, variable.sort)),
                false if self.truth(&Fact::has_sort(target, variable.sort)) == Some(true) => {
                    vec![given.clone().with(*variable, target.clone())]
                }
                false => Vec::new(),
            },
            _ if given.covers(pattern) => {
                let value = self.normal(&pattern.instantiated(given));
                only_if(
                    self.agree(&value, target, exchange)
                        || is_vague() && self.theory.sorts.may_equal(&value, target),
                )
            }
            _ => {
                let mut found = Vec::new();
                for operands in self.decompositions(pattern, target, exchange) {
                    let mut pairs =
                        Vec::from_iter(pattern.args().iter().zip(&operands).enumerate());
                    // The operands of a call may be known from its neighbours.
                    pairs.sort_by_key(|(_, (part, _))| part.function().is_some());
                    found.extend(pairs.into_iter().fold(
                        vec![given.clone()],
                        |found, (place, (part, target))| {
                            let is_older = pattern.newest_entry().is_some()
                                && place == pattern.rest_of_cell().unwrap_or(0);
                            let exchange = if is_older { exchange } else { Exchange::Updates };
                            found
                                .iter()
                                .flat_map(|so_far| self.matches(part, target, exchange, so_far))
                                .collect()
                        },
                    ));
                }
                if pattern.function().is_some_and(|function| *function != Function::Plug)
                    && self.theory.sorts.may_equal(pattern, target)
                {
                    found.push(given.clone());
                }
                found
            }
        }
    }

    /// The arguments with which the head of `pattern` gives `target`.
    fn decompositions(
        &self,
        pattern: &Schematic,
        target: &Schematic,
        exchange: Exchange,
    ) -> Vec<Vec<Schematic>> {
        let mut alike = vec![target.clone()];
        if pattern.newest_entry().is_some() {
            let older =
                std::iter::successors(target.newest_entry(), |(rest, ..)| rest.newest_entry());
            alike.extend(
                older.skip(1).filter_map(|(_, key, _)| self.with_newest(target, key, exchange)),
            );
        }
        let calls = self
            .rewrites()
            .iter()
            .filter(|[_, value]| pattern.function().is_some() && value == target);
        alike.extend(calls.map(|[call, _]| call.clone()));
        let mut found = Vec::from_iter(
            alike.iter().filter(|term| term.has_head_of(pattern)).map(|term| term.args().to_vec()),
        );
        match pattern.function() {
            Some(Function::Plug) => found.extend(splittings(target).into_iter().map(Vec::from)),
            Some(Function::Extend) => {
                found.extend(self.cuts(pattern, target).into_iter().map(Vec::from))
            }
            _ => {}
        }
        found
    }

    /// The ways to cut a list into an older and a newer part, for the call `join`.
    fn cuts(&self, join: &Schematic, list: &Schematic) -> Vec<[Schematic; 2]> {
        let sorts = &self.theory.sorts;
        let is_empty = |form: &&Schematic| {
            form.constructor().is_some_and(|op| op.operator().purpose == Purpose::EmptyList)
        };
        let lists = sorts.declared().filter(|sort| sorts.has_sort(list, *sort));
        let Some(empty) = lists.flat_map(|sort| sorts.forms(sort)).find(is_empty) else {
            return Vec::new();
        };
        let mut cuts = vec![[list.clone(), empty.clone()]];
        if let Some(rest) = list.rest_of_cell() {
            cuts.extend(
                self.cuts(join, &list.args()[rest])
                    .into_iter()
                    .map(|[older, newer]| [older, list.with_arg(rest, newer)]),
            );
        } else if let (Some(Function::Extend), [first, last]) = (list.function(), list.args()) {
            let longer = |[older, newer]: [Schematic; 2]| {
                [older, self.normal(&join.with_args([newer, last.clone()]))]
            };
            cuts.extend(self.cuts(join, first).into_iter().map(longer));
        } else if list != empty {
            cuts.push([empty.clone(), list.clone()]);
        }
        cuts
    }
}

/// The ways to split `term` into a context and what is in its hole. The empty context comes last.
fn splittings(term: &Schematic) -> Vec<[Schematic; 2]> {
    let mut found = Vec::new();
    if term.constructor().is_some() {
        for (place, arg) in term.args().iter().enumerate() {
            let plugged = match (arg.function(), arg.args()) {
                (Some(Function::Plug), [context, filling]) => {
                    Some([context.clone(), filling.clone()])
                }
                _ => None,
            };
            let inner = plugged.into_iter().chain(splittings(arg));
            found.extend(inner.map(|[context, filling]| [term.with_arg(place, context), filling]));
        }
    }
    found.push([Schematic::HOLE, term.clone()]);
    found
}
