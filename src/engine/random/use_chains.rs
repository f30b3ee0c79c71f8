//! This module generates well-typed programs that define a value and then use it several times. It
//! chains eliminations forward from a variable, which extends the rule that Pałka, Claessen, Russo
//! and Hughes have for calls in "Testing an Optimising Compiler by Generating Random Lambda Terms",
//! 2011.
//!
//! Rules that are picked at random seldom use one name twice, or take apart what they have built.
//! An unsound type system often shows only then.
//!
//! ```text
//! let x = ref (fun y -> y) in     introductions make a value
//! x := (fun y -> 0);              eliminations use it
//! if !x true then 1 else 2        and use it again, here at another type
//! ```

use super::backward::{BackwardGenerator, PartialDerivation};
use super::roles::{Join, JoinKind, RuleRoles, is_under_binder};
use crate::engine::search::Inference;
use crate::model::{Judgement, Schema, Side, Sort, Term, deep};
use crate::rules::Rule;
use std::rc::Rc;

/// The size of a premise that is left to the backward generator.
const SIDE_SIZE: i32 = 2;
/// The most introductions that are nested to make a value.
const DEEPEST_VALUE: usize = 5;
/// The most eliminations in one use.
const LONGEST_USE: usize = 5;
/// The most terms that come between a definition and its last use.
const MOST_STATEMENTS: usize = 4;
/// How many terms deep a use may stand in the arguments of other uses.
const DEEPEST_NESTING: u32 = 3;

/// Derives `goal` with such a program, or backward if its judgement is not among `roles`.
pub(super) fn grow_with_uses<'r>(
    backward: &mut BackwardGenerator<'r>,
    roles: &[RuleRoles<'r>],
    goal: &Judgement,
    partial: &PartialDerivation,
) -> Derived {
    let is_chosen = goal.subject().is_some_and(|term| partial.known.resolved(term).is_open());
    match roles.iter().find(|roles| is_chosen && roles.relation == goal.relation) {
        Some(roles) => {
            let is_crowded = backward.generator.below(3) > 0;
            ProgramBuilder { backward, roles, is_crowded }.program(goal, &Scope::default(), partial)
        }
        None => backward.grow(goal, SIDE_SIZE, partial),
    }
}

/// The variables that the term of a goal may use.
#[derive(Clone, Default)]
struct Scope {
    /// The variable whose uses the program is about.
    defined: Option<Term>,
    /// The variables that have been bound, with the innermost last.
    bound: Vec<Term>,
    /// How many uses the goal is an argument of.
    nesting: u32,
    /// The introduction that the goal is a premise of.
    introduction: Option<*const Schema>,
}

impl Scope {
    fn with(&self, name: &Term) -> Scope {
        let mut scope = self.clone();
        scope.bound.push(name.clone());
        scope
    }

    fn nested(&self) -> Scope {
        Scope { nesting: self.nesting + 1, introduction: None, ..self.clone() }
    }
}

/// The derivation with one more goal derived, if that could be done.
type Derived = Option<PartialDerivation>;

/// A judgement that has been derived, and is not yet a premise of anything.
#[derive(Clone)]
struct Lemma {
    judgement: Judgement,
    partial: PartialDerivation,
}

struct ProgramBuilder<'a, 'r> {
    backward: &'a mut BackwardGenerator<'r>,
    roles: &'a RuleRoles<'r>,
    /// Whether every type variable of the program has one name, and most annotations are that name.
    is_crowded: bool,
}

impl<'r> ProgramBuilder<'_, 'r> {
    fn below(&mut self, bound: usize) -> usize {
        self.backward.generator.below(bound)
    }

    fn one_in(&mut self, bound: usize) -> bool {
        self.below(bound) == 0
    }

    fn shuffled<T: Clone>(&mut self, items: &[T]) -> Vec<T> {
        let mut items = items.to_vec();
        self.backward.generator.shuffle(&mut items);
        items
    }

    /// Derives `goal` with a new value, which is either used at once or named and used often.
    fn program(&mut self, goal: &Judgement, scope: &Scope, partial: &PartialDerivation) -> Derived {
        let judgement = self.goal_beside(goal);
        let depth =
            if self.one_in(4) { 1 + self.below(2) } else { 2 + self.below(DEEPEST_VALUE - 1) };
        let depth = if scope.bound.is_empty() { depth } else { usize::from(self.one_in(3)) };
        let mut grown = self.value(&judgement, depth, scope, partial)?;
        // A value that leaves a part of its type open can be used in more ways.
        if !results(&judgement).any(|term| grown.known.resolved(term).is_open()) {
            grown = self.value(&judgement, depth, scope, partial)?;
        }
        let partial = grown;
        let value = self.with_annotations(Lemma { judgement, partial })?;
        if scope.bound.is_empty() && self.one_in(4) {
            let chain = self.eliminations(value, scope);
            return self.longest_that_fits(goal, &chain);
        }
        // The term that is named may be one that has work to do, such as a call.
        let mut chain = if self.one_in(4) { self.eliminations(value, scope) } else { vec![value] };
        let value = chain.swap_remove(1.min(chain.len() - 1));
        let name = self.new_name(scope)?;
        let statements = if scope.bound.is_empty() { MOST_STATEMENTS } else { 1 };
        let statements = self.below(statements + 1).max(self.below(statements + 1));
        let inner = Scope { defined: Some(name.clone()), ..scope.with(&name) };
        let mut joins = self.shuffled(&self.roles.joins);
        joins.retain(|join| !matches!(join.kind, JoinKind::Sequence));
        if !self.one_in(6) {
            // A rule for definitions may do more than a redex does, such as generalise.
            joins.sort_by_key(|join| matches!(join.kind, JoinKind::Redex(_)));
        }
        joins.iter().find_map(|join| self.joined(goal, join, &value, &name, &inner, statements))
    }

    /// Derives `goal` with `count` uses that come one after another, and then a last one.
    fn statements(
        &mut self,
        goal: &Judgement,
        count: usize,
        scope: &Scope,
        partial: &PartialDerivation,
    ) -> Derived {
        let name = if self.one_in(6) { scope.bound.last() } else { scope.defined.as_ref() }?;
        if count == 0 && self.one_in(4) {
            let depth = 1 + self.below(2);
            return self.value(goal, depth, scope, partial);
        }
        let chain = self.uses(goal, name, scope, partial)?;
        // A variable that nothing eliminates is not worth a second statement.
        if count == 0 || chain.len() == 1 {
            // The type that the goal asks for may show the fault, with no elimination at the end.
            let is_cut = chain.len() > 2 && has_known_form(goal, partial) && self.one_in(2);
            let last = self.longest_that_fits(goal, &chain[..chain.len() - usize::from(is_cut)]);
            return last.or_else(|| self.value(goal, 0, scope, partial));
        }
        let name = self.new_name(scope)?;
        let mut joins = self.shuffled(&self.roles.joins);
        if !self.one_in(4) {
            // A binder takes a term of any type, and leaves the type of the rest free.
            joins.sort_by_key(|join| matches!(join.kind, JoinKind::Sequence));
        }
        joins.iter().find_map(|join| {
            let scope = match join.kind {
                JoinKind::Sequence => scope,
                _ => &scope.with(&name),
            };
            self.joined(goal, join, chain.last()?, &name, scope, count - 1)
        })
    }

    /// Derives `goal` by `join`, from `first` and a rest with `count` statements in `inner`. If the
    /// join binds a name, that is `name`.
    fn joined(
        &mut self,
        goal: &Judgement,
        join: &Join<'r>,
        first: &Lemma,
        name: &Term,
        inner: &Scope,
        count: usize,
    ) -> Derived {
        let (inference, partial) = self.apply(join.rule, goal, name, &first.partial)?;
        let partial =
            self.unified(inference.premises.get(join.first)?, &first.judgement, partial)?;
        self.premises(&inference, partial, |builder, place, goal, partial| match join.kind {
            _ if place == join.first => Some(partial.clone()),
            _ if place != join.rest => builder.backward.grow(goal, 1, partial),
            JoinKind::Redex(abstraction) => {
                let (inference, partial) = builder.apply(abstraction, goal, name, partial)?;
                builder.premises(&inference, partial, |builder, _, body, partial| {
                    builder.statements(body, count, inner, partial)
                })
            }
            _ => builder.statements(goal, count, inner, partial),
        })
    }

    /// Derives `goal` with about `depth` nested introductions.
    fn value(
        &mut self,
        goal: &Judgement,
        depth: usize,
        scope: &Scope,
        partial: &PartialDerivation,
    ) -> Derived {
        if depth == 0
            && let Some(leaf) = self.leaf(goal, scope, partial)
        {
            return Some(leaf);
        }
        let mut rules = self.shuffled(&self.roles.introductions);
        if !self.one_in(3) {
            // Two different rules in a row can disagree in more ways than one rule twice.
            rules.sort_by_key(|rule| scope.introduction == Some(Rc::as_ptr(&rule.schema)));
        }
        let introduced = rules.into_iter().find_map(|rule| {
            let scope = &Scope { introduction: Some(Rc::as_ptr(&rule.schema)), ..scope.clone() };
            let has_room = depth > 0 || has_known_form(goal, partial);
            let name = self.new_name(scope).filter(|_| has_room)?;
            let (inference, partial) = self.apply(rule, goal, &name, partial)?;
            let deep_place = self.below(inference.premises.len());
            self.premises(&inference, partial, |builder, place, premise, partial| {
                let depth = if place == deep_place { depth.saturating_sub(1) } else { 0 };
                let written = inference.rule.judgements().nth(place);
                let binds = written.is_some_and(|line| is_under_binder(&inference.rule, line));
                let scope = if binds { &scope.with(&name) } else { scope };
                builder.value(premise, depth, scope, partial)
            })
        });
        introduced.or_else(|| if depth > 0 { self.leaf(goal, scope, partial) } else { None })
    }

    /// Derives `goal` with a constant, a variable, or a use of a variable.
    fn leaf(&mut self, goal: &Judgement, scope: &Scope, partial: &PartialDerivation) -> Derived {
        let constant = |builder: &mut Self| {
            builder.shuffled(&builder.roles.constants).into_iter().find_map(|rule| {
                builder.backward.spend()?;
                let (inference, partial) = builder.backward.apply(rule, goal, partial)?;
                builder.premises(&inference, partial, |_, _, _, _| None)
            })
        };
        let variable = |builder: &mut Self| {
            let count = scope.bound.len();
            let is_innermost = builder.below(4) < if scope.nesting > 0 { 3 } else { 0 };
            let place = if is_innermost { count.checked_sub(1)? } else { builder.below(count) };
            let name = scope.bound.get(place)?;
            let is_deep = scope.nesting >= DEEPEST_NESTING;
            if scope.defined.is_none() && !is_deep && builder.one_in(4) {
                builder.program(goal, scope, partial)
            } else if is_deep || !builder.one_in(3) {
                let lemma = builder.assumption(goal, name, partial)?;
                builder.longest_that_fits(goal, &[lemma])
            } else {
                let chain = builder.uses(goal, name, scope, partial)?;
                builder.longest_that_fits(goal, &chain)
            }
        };
        // An argument that is a constant fixes a type, and a variable in a value leaves one open.
        if self.below(4) < if scope.nesting > 0 { 2 } else { 1 } {
            constant(self).or_else(|| variable(self))
        } else {
            variable(self).or_else(|| constant(self))
        }
    }

    /// Derives the type of `name` in the context of `goal`.
    fn assumption(
        &mut self,
        goal: &Judgement,
        name: &Term,
        partial: &PartialDerivation,
    ) -> Option<Lemma> {
        let mut judgement = self.goal_beside(goal);
        judgement.from.term = Some(name.clone());
        let partial = self.shuffled(&self.roles.assumptions).into_iter().find_map(|rule| {
            let (inference, partial) = self.apply(rule, &judgement, name, partial)?;
            self.premises(&inference, partial, |_, _, _, _| None)
        })?;
        Some(Lemma { judgement, partial })
    }

    /// Ever longer uses of `name` in the context of `goal`.
    fn uses(
        &mut self,
        goal: &Judgement,
        name: &Term,
        scope: &Scope,
        partial: &PartialDerivation,
    ) -> Option<Vec<Lemma>> {
        let variable = self.assumption(goal, name, partial)?;
        Some(self.eliminations(variable, scope))
    }

    /// `first`, and then lemmas of which each eliminates the one before. The chain mostly goes on
    /// until a type with no parts has been eliminated, as only that shows a value of another type.
    fn eliminations(&mut self, first: Lemma, scope: &Scope) -> Vec<Lemma> {
        let mut chain = vec![first];
        while let Some(last) = chain.last().filter(|_| chain.len() <= LONGEST_USE) {
            let known = &last.partial.known;
            let is_simple = results(&last.judgement).all(|term| known.head(term).args().is_empty());
            if chain.len() > 1 && self.one_in(if is_simple { 3 } else { 10 }) {
                break;
            }
            let mut rules = self.shuffled(&self.roles.eliminations).into_iter();
            let next = rules.find_map(|(rule, place)| self.eliminated(last, rule, place, scope));
            let Some(next) = next else { break };
            chain.push(next);
            if is_simple {
                break;
            }
        }
        chain
    }

    /// Applies `rule` forward, with `lemma` as its premise at `place`.
    fn eliminated(
        &mut self,
        lemma: &Lemma,
        rule: &'r Rule,
        place: usize,
        scope: &Scope,
    ) -> Option<Lemma> {
        let known = &lemma.partial.known;
        let asked = results(rule.schema.judgements().nth(place)?).map(Term::op);
        let given = results(&lemma.judgement).map(|term| known.head(term).op());
        if asked
            .zip(given)
            .any(|(asked, given)| asked.is_some() && given.is_some() && asked != given)
        {
            return None;
        }
        let judgement = self.goal_beside(&lemma.judgement);
        let name = self.new_name(scope)?;
        let (inference, partial) = self.apply(rule, &judgement, &name, &lemma.partial)?;
        let partial = self.unified(inference.premises.get(place)?, &lemma.judgement, partial)?;
        let scope = scope.nested();
        let partial = self.premises(&inference, partial, |builder, other, premise, partial| {
            if other == place {
                return Some(partial.clone());
            }
            let written = inference.rule.judgements().nth(other);
            let binds = written.is_some_and(|line| is_under_binder(&inference.rule, line));
            let scope = if binds { &scope.with(&name) } else { &scope };
            let depth = usize::from(builder.one_in(6));
            builder.value(premise, depth, scope, partial)
        })?;
        self.with_annotations(Lemma { judgement, partial })
    }

    fn longest_that_fits(&mut self, goal: &Judgement, chain: &[Lemma]) -> Derived {
        let fitted = |lemma: &Lemma| self.unified(goal, &lemma.judgement, lemma.partial.clone());
        chain.iter().rev().find_map(fitted)
    }

    /// Fills in what the term of `lemma` leaves open, such as the types that it names. Its own type
    /// then no longer waits for a substitution, and says which eliminations fit.
    fn with_annotations(&mut self, mut lemma: Lemma) -> Option<Lemma> {
        let sorts = &self.backward.rules().signature.sorts;
        let subject = lemma.judgement.subject()?;
        let favourites = self.favourite_names();
        for unknown in Vec::from_iter(lemma.partial.known.resolved(subject).unknowns()) {
            let favourite = favourites.iter().find(|(_, name)| sorts.is(name, unknown.sort));
            let value = match favourite {
                Some((_, name)) if self.is_crowded && !self.one_in(4) => name.clone(),
                _ => {
                    let size = if self.one_in(3) { 3 } else { 1 };
                    self.backward.generator.term(sorts.only(unknown.sort), size)?
                }
            };
            if let Some(known) = self.backward.solved(unknown, &value, &lemma.partial.known) {
                lemma.partial.known = known;
            }
        }
        Some(lemma)
    }

    /// The one name that is mostly used for each sort of bound names other than variables, so that
    /// one binder often hides or captures another.
    fn favourite_names(&self) -> Vec<(Sort, Term)> {
        let last = |sort: &Sort| Some((*sort, self.names(*sort).pop()?));
        self.roles.other_bound_sorts.iter().filter_map(last).collect()
    }

    fn names(&self, sort: Sort) -> Vec<Term> {
        self.backward.generator.leaves(self.backward.rules().signature.sorts.only(sort))
    }

    /// A name for a new variable. It seldom hides the defined one, or any while a name is unused.
    fn new_name(&mut self, scope: &Scope) -> Option<Term> {
        let mut names = self.names(self.roles.variable_sort);
        if !self.one_in(12) {
            names.retain(|name| Some(name) != scope.defined.as_ref());
            if names.iter().any(|name| !scope.bound.contains(name)) {
                names.retain(|name| !scope.bound.contains(name));
            }
        }
        let place = self.below(names.len());
        names.into_iter().nth(place)
    }

    /// A goal in the context of `goal`, whose term and results are new unknowns.
    fn goal_beside(&self, goal: &Judgement) -> Judgement {
        let blank = self.backward.blank(goal.relation);
        Judgement { from: Side { state: goal.from.state.clone(), ..blank.from }, ..blank }
    }

    /// Applies `rule` to `goal`. If it binds a variable, that is `name`.
    fn apply(
        &mut self,
        rule: &Rule,
        goal: &Judgement,
        name: &Term,
        partial: &PartialDerivation,
    ) -> Option<(Inference, PartialDerivation)> {
        self.backward.spend()?;
        let mut names = if self.is_crowded { self.favourite_names() } else { Vec::new() };
        names.push((self.roles.variable_sort, name.clone()));
        self.backward.apply_with_names(rule, goal, partial, names)
    }

    fn unified(&self, goal: &Judgement, lemma: &Judgement, partial: PartialDerivation) -> Derived {
        let pairs = goal.from.parts().zip(lemma.from.parts());
        self.backward.equated(pairs.chain(results(goal).zip(results(lemma))), partial)
    }

    /// Derives the premises of `inference` in order. `derive` is given those of its own judgement.
    fn premises(
        &mut self,
        inference: &Inference,
        mut partial: PartialDerivation,
        derive: impl Fn(&mut Self, usize, &Judgement, &PartialDerivation) -> Derived,
    ) -> Derived {
        for (place, premise) in inference.premises.iter().enumerate() {
            partial = self.backward.generalised(inference, place, partial)?;
            partial = if premise.relation == self.roles.relation {
                deep(|| derive(self, place, premise, &partial))?
            } else {
                let size = 1 + self.below(2 * SIDE_SIZE as usize) as i32;
                self.backward.grow(premise, size, &partial)?
            };
        }
        self.backward.generalised(inference, inference.premises.len(), partial)
    }
}

fn results(judgement: &Judgement) -> impl Iterator<Item = &Term> {
    judgement.to.iter().flat_map(Side::parts)
}

/// Whether the type of `goal` is known to have one form, so that an introduction brings it nearer
/// to the axioms.
fn has_known_form(goal: &Judgement, partial: &PartialDerivation) -> bool {
    results(goal).any(|term| partial.known.head(term).op().is_some())
}
