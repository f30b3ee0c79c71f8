//! This module gives a term its normal form in a sequent, by the laws of the built-in functions and
//! the equations of the file's own.
//!
//! Each law is a Kleene equality: if the operands have values, then the two sides have the same
//! value or neither has one.

use super::formula::{Fact, Predicate};
use super::schematic::{Assignment, Container, Function, Schematic};
use super::sequent::{LARGEST_TERM, Sequent};
use super::theory::DefiningEquation;
use crate::model::{Purpose, Term, Unset};

/// How many equations are unfolded for one call, and for the calls that it leads to.
const MOST_UNFOLDINGS: u32 = 64;

/// Whether an equation applies to a call.
pub enum Fit {
    Yes(Assignment),
    No,
    /// It applies if these side conditions hold.
    If(Assignment, Vec<Fact>),
    Unclear,
}

impl Sequent<'_> {
    /// The normal form of a term whose calls are known to have values.
    pub fn normal(&self, term: &Schematic) -> Schematic {
        match term {
            Schematic::Variable(variable) => {
                self.solution(*variable).map_or_else(|| term.clone(), |value| self.normal(value))
            }
            Schematic::Node(_) => self.applied(term.map_args(|arg| self.normal(arg))),
            _ => term.clone(),
        }
    }

    /// The normal form of `term`, if each call in it is known to have a value.
    pub fn value(&self, term: &Schematic) -> Option<Schematic> {
        if term.symbol().is_none() {
            return Some(self.normal(term));
        }
        let mut has_operands = true;
        let term = term.map_args(|arg| {
            let value = self.value(arg);
            has_operands &= value.is_some();
            value.unwrap_or_else(|| arg.clone())
        });
        if !has_operands {
            return None;
        }
        let value = self.applied(term);
        self.definedness(&value)
            .is_none_or(|condition| self.truth(&condition) == Some(true))
            .then_some(value)
    }

    /// What it takes for the head of `term` to have a value, if it may have none.
    pub fn definedness(&self, term: &Schematic) -> Option<Fact> {
        match (term.function()?, term.args()) {
            (Function::Arithmetic(operation), [_, divisor]) if operation.divides() => {
                Some(Fact::unequal(divisor, &Schematic::Literal(Term::int(0))))
            }
            (Function::Lookup(Container::Store), _) if self.theory.rules.unset == Unset::Zero => {
                None
            }
            (Function::Lookup(_), [container, key]) => Some(Fact::has_key(key, container)),
            (Function::Call(_) | Function::Opaque(..), _) => {
                Some(Fact::new(Predicate::IsDefined, [term.clone()]))
            }
            _ => None,
        }
    }

    /// Whether a term has a value, though no fact says so of this very term.
    pub(super) fn is_defined_anyway(&self, term: &Schematic) -> bool {
        match term.function() {
            Some(Function::Call(index)) => {
                self.theory.functions[*index].total_on.as_ref().is_some_and(|parameters| {
                    term.args()
                        .iter()
                        .zip(parameters)
                        .all(|(arg, parameter)| self.theory.sorts.has_sort(arg, parameter.sort))
                })
            }
            Some(Function::Opaque(..)) => false,
            _ => {
                self.definedness(term).is_none_or(|condition| self.truth(&condition) == Some(true))
            }
        }
    }

    /// The normal form of a term whose arguments are in normal form.
    pub(super) fn applied(&self, term: Schematic) -> Schematic {
        let Some(function) = term.function() else { return term };
        if term.size() <= LARGEST_TERM
            && let Some(simpler) = self.by_law(function, &term)
        {
            return simpler;
        }
        let known = self.rewrites().iter().find(|[call, _]| self.are_alike(call, &term));
        known.map_or(term, |[_, value]| value.clone())
    }

    fn by_law(&self, function: &Function, call: &Schematic) -> Option<Schematic> {
        let again =
            |args: &[&Schematic]| self.applied(call.with_args(args.iter().copied().cloned()));
        match (function, call.args()) {
            (Function::Arithmetic(operation), [Schematic::Literal(n), Schematic::Literal(m)]) => {
                let [n, m] = [n.as_int()?.word()?, m.as_int()?.word()?];
                Some(Schematic::Literal(Term::int(operation.on_words(n, m)?)))
            }
            (Function::Truth(comparison, words), [a, b]) => {
                Some(words[usize::from(!self.truth(&Fact::compare(*comparison, a, b))?)].clone())
            }
            (Function::Lookup(_), [container, key]) => self.looked_up(container, key, &again),
            (Function::Update(Container::Store | Container::Map) | Function::Restore, _) => {
                self.updated(call)
            }
            (Function::Extend, [older, newer]) => match (newer.rest_of_cell(), newer.function()) {
                _ if is_empty_list(newer) => Some(older.clone()),
                _ if is_empty_list(older) => Some(newer.clone()),
                (Some(rest), _) => Some(newer.with_arg(rest, again(&[older, &newer.args()[rest]]))),
                (_, Some(Function::Extend)) => {
                    Some(again(&[&again(&[older, &newer.args()[0]]), &newer.args()[1]]))
                }
                _ => None,
            },
            (Function::Substitute, [body, value, name]) => {
                self.substituted(body, value, name, &|part| again(&[part, value, name]))
            }
            (Function::Plug, [context, inner]) => match self.theory.sorts.place_of_hole(context) {
                Some(place) => {
                    Some(context.with_arg(place, again(&[&context.args()[place], inner])))
                }
                None => (*context == Schematic::HOLE).then(|| inner.clone()),
            },
            (Function::Call(_), _) => self.unfolded(call),
            _ => None,
        }
    }

    /// `body[value/name]`, where `inside` gives the same substitution in a part of `body`.
    fn substituted(
        &self,
        body: &Schematic,
        value: &Schematic,
        name: &Schematic,
        inside: &dyn Fn(&Schematic) -> Schematic,
    ) -> Option<Schematic> {
        if body == name {
            return Some(value.clone());
        } else if self.is_fresh(name, body) {
            return Some(body.clone());
        } else if matches!(body.constructor()?.operator().purpose, Purpose::Map | Purpose::Local) {
            return None;
        }
        let mut args = Vec::new();
        for (place, arg) in body.args().iter().enumerate() {
            let bound = || self.theory.bound_in(body, place);
            if self.theory.sorts.is_left_alone(body, place) || bound().any(|bound| bound == name) {
                args.push(arg.clone());
            } else if bound()
                .all(|bound| self.are_distinct(bound, name) && self.is_fresh(bound, value))
            {
                args.push(inside(arg));
            } else {
                return None;
            }
        }
        Some(body.with_args(args))
    }

    /// The value of `call` by the first equation that fits it.
    fn unfolded(&self, call: &Schematic) -> Option<Schematic> {
        self.while_unfolding(|| {
            let (equation, fit) = self.candidates(call).next()?;
            let Fit::Yes(assignment) = fit else { return None };
            let value = equation.value.as_ref()?;
            if assignment.covers(value) {
                self.value(&value.instantiated(&assignment))
                    .filter(|value| value.size() <= LARGEST_TERM)
            } else {
                None
            }
        })
    }

    fn while_unfolding<T>(&self, work: impl FnOnce() -> Option<T>) -> Option<T> {
        let (depth, left) = self.unfolding.get();
        let left = if depth == 0 { MOST_UNFOLDINGS } else { left.checked_sub(1)? };
        self.unfolding.set((depth + 1, left));
        let result = work();
        self.unfolding.set((depth, self.unfolding.get().1));
        result
    }

    /// The equations that may fit `call`, in their order.
    pub fn candidates<'a>(
        &'a self,
        call: &'a Schematic,
    ) -> impl Iterator<Item = (&'a DefiningEquation, Fit)> {
        let equations = match call.function() {
            Some(Function::Call(index)) => &self.theory.functions[*index].equations[..],
            _ => &[],
        };
        let fits = equations.iter().map(|equation| (equation, self.fit(equation, call.args())));
        fits.filter(|(_, fit)| !matches!(fit, Fit::No))
    }

    pub(super) fn fits_no_equation(&self, call: &Schematic) -> bool {
        let Some(Function::Call(index)) = call.function() else { return false };
        self.theory.functions[*index].obstacle.is_none()
            && self.while_unfolding(|| Some(self.candidates(call).next().is_none())) == Some(true)
    }

    /// What follows if `call` has a value, and only one equation can give it one.
    pub(super) fn consequences_of_value(&self, call: &Schematic) -> Vec<Fact> {
        let candidates = self
            .while_unfolding(|| Some(Vec::from_iter(self.candidates(call))))
            .unwrap_or_default();
        let (equation, assignment, mut facts) = match &candidates[..] {
            [(equation, Fit::Yes(assignment))] => (equation, assignment, Vec::new()),
            [(equation, Fit::If(assignment, conditions))] => {
                (equation, assignment, conditions.clone())
            }
            _ => return Vec::new(),
        };
        let value = equation.value.iter().filter(|value| assignment.covers(value));
        facts.extend(value.map(|value| Fact::equal(call, &value.instantiated(assignment))));
        facts
    }

    fn fit(&self, equation: &DefiningEquation, args: &[Schematic]) -> Fit {
        let sorts = &self.theory.sorts;
        if !equation.patterns.iter().zip(args).all(|(pattern, arg)| sorts.may_equal(pattern, arg)) {
            return Fit::No;
        }
        let mut assignment = Assignment::default();
        let mut pending = Vec::new();
        if !equation
            .patterns
            .iter()
            .zip(args)
            .all(|(pattern, arg)| self.bind(pattern, arg, &mut assignment, &mut pending))
        {
            return Fit::Unclear;
        }
        for condition in &equation.conditions {
            let is_closed = |side: &Schematic| assignment.covers(side);
            match condition.as_equation() {
                _ if condition.args.iter().all(is_closed) => {
                    pending.push(condition.instantiated(&assignment))
                }
                Some([pattern, known] | [known, pattern]) if is_closed(known) => {
                    let value = self.value(&known.instantiated(&assignment));
                    if !value.is_some_and(|value| {
                        self.bind(pattern, &value, &mut assignment, &mut pending)
                    }) {
                        return Fit::Unclear;
                    }
                }
                _ => return Fit::Unclear,
            }
        }
        pending.retain(|condition| !self.holds(condition));
        if pending.iter().any(|condition| {
            condition.complement().is_some_and(|complement| self.holds(&complement))
        }) {
            Fit::No
        } else if pending.is_empty() {
            Fit::Yes(assignment)
        } else {
            Fit::If(assignment, pending)
        }
    }

    /// Matches `pattern` with `term`. What the match depends on is added to `pending`.
    fn bind(
        &self,
        pattern: &Schematic,
        term: &Schematic,
        assignment: &mut Assignment,
        pending: &mut Vec<Fact>,
    ) -> bool {
        match pattern {
            Schematic::Variable(variable) if !assignment.has(*variable) => {
                assignment.set(*variable, term.clone());
                self.theory.sorts.has_sort(term, variable.sort)
            }
            _ if assignment.covers(pattern) => {
                pending.push(Fact::equal(term, &pattern.instantiated(assignment)));
                true
            }
            _ => {
                // A bound name that the pattern has twice could be renamed to fit.
                let names =
                    self.theory.binders(pattern).iter().map(|binder| &pattern.args()[binder.names]);
                pattern.is_rigid()
                    && pattern.has_head_of(term)
                    && !names.into_iter().any(|name| assignment.covers(name))
                    && pattern
                        .args()
                        .iter()
                        .zip(term.args())
                        .all(|(place, arg)| self.bind(place, arg, assignment, pending))
            }
        }
    }
}

fn is_empty_list(term: &Schematic) -> bool {
    term.constructor().is_some_and(|op| op.operator().purpose == Purpose::EmptyList)
}
