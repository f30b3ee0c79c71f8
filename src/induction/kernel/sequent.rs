//! A sequent holds what is known at one point of a proof, in a normal form. Its equations are
//! solved by unification, and what is left of them rewrites the calls of functions, as in
//! congruence closure (Nelson and Oppen, 1980).
//!
//! ```text
//! assumed    e = e1 + e2    p = n + m    Γ ⊢ e : int    x ∉ dom(Γ, y : τ)
//! kept as    e := e1 + e2   n + m ↦ p    Γ ⊢ e1 + e2 : int    x ≠ y    x ∉ dom(Γ)
//! ```

use super::formula::{Fact, Predicate, Reduction};
use super::schematic::{Assignment, Function, Metavariable, Schematic};
use super::theory::Theory;
use std::cell::Cell;

/// A sequent with a larger term is given up.
pub(super) const LARGEST_TERM: u32 = 600;
/// How often the facts are simplified by each other, after one is added.
const MOST_PASSES: usize = 12;
/// How deep one fact is taken apart. A function that never ends would go on for ever.
const DEEPEST_FACT: usize = 60;

#[derive(Clone)]
pub struct Sequent<'t> {
    pub theory: &'t Theory<'t>,
    /// Every metavariable so far, solved or not.
    variables: Vec<Metavariable>,
    /// No solved metavariable occurs in these terms, or in `rewrites`.
    solved: Assignment,
    /// Calls of functions, each with its value.
    rewrites: Vec<[Schematic; 2]>,
    judgements: Vec<(Fact, Height)>,
    /// The other facts.
    conditions: Vec<Fact>,
    standing: Standing,
    has_changed: bool,
    /// How many equations are being unfolded, and how many more may be.
    pub(super) unfolding: Cell<(u32, u32)>,
}

/// How a judgement's lowest derivation compares with the one that an induction is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Height {
    Lower,
    AtMostTheSame,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Open,
    /// The facts contradict each other.
    Absurd,
    /// A term has grown too large, and nothing more is shown.
    TooLarge,
}

impl Function {
    /// Whether a call builds a term, and so may stand for a metavariable. The value of any other
    /// call is given a name, as in `p = n + m`.
    pub fn builds_a_term(&self) -> bool {
        use Function::*;
        matches!(self, Update(_) | Restore | Output | Extend | Substitute | Plug)
    }
}

impl<'t> Sequent<'t> {
    pub fn new(theory: &'t Theory<'t>) -> Sequent<'t> {
        Sequent {
            theory,
            variables: Vec::new(),
            solved: Assignment::default(),
            rewrites: Vec::new(),
            judgements: Vec::new(),
            conditions: Vec::new(),
            standing: Standing::Open,
            has_changed: false,
            unfolding: Cell::default(),
        }
    }

    pub fn standing(&self) -> Standing {
        self.standing
    }

    pub fn is_absurd(&self) -> bool {
        self.standing == Standing::Absurd
    }

    pub fn variables(&self) -> &[Metavariable] {
        &self.variables
    }

    pub fn unsolved(&self) -> impl Iterator<Item = Metavariable> {
        self.variables.iter().copied().filter(|variable| !self.solved.has(*variable))
    }

    pub fn solution(&self, variable: Metavariable) -> Option<&Schematic> {
        self.solved.get(variable)
    }

    pub fn rewrites(&self) -> &[[Schematic; 2]] {
        &self.rewrites
    }

    pub fn judgements(&self) -> &[(Fact, Height)] {
        &self.judgements
    }

    pub fn conditions(&self) -> &[Fact] {
        &self.conditions
    }

    pub fn declare(&mut self, variable: Metavariable) {
        if !self.variables.contains(&variable) {
            self.variables.push(variable);
        }
    }

    /// Declares a metavariable like `model` that no proof has written yet.
    pub fn new_copy(&mut self, model: Metavariable) -> Metavariable {
        let copy = Metavariable { copy: self.variables.len() as u32 + 1, ..model };
        self.variables.push(copy);
        copy
    }

    pub(super) fn make_absurd(&mut self) {
        self.standing = Standing::Absurd;
    }

    pub fn assume(&mut self, fact: &Fact) {
        self.assume_all([(fact, Height::Unknown)]);
    }

    pub fn assume_all<'f>(&mut self, facts: impl IntoIterator<Item = (&'f Fact, Height)>) {
        for (fact, height) in facts {
            self.add(fact, height, 0);
        }
        self.settle();
    }

    fn add(&mut self, fact: &Fact, height: Height, depth: usize) {
        if self.standing != Standing::Open || depth > DEEPEST_FACT {
            return;
        }
        let fact = fact.map(|arg| self.taken_as_defined(arg, depth));
        if fact.size() > LARGEST_TERM {
            self.standing = Standing::TooLarge;
        } else if fact.relation().is_some() {
            match self.judgements.iter_mut().find(|(known, _)| *known == fact) {
                Some((_, known)) => *known = height.min(*known),
                None => self.judgements.push((fact, height)),
            }
        } else {
            self.add_condition(fact, depth);
        }
    }

    /// The normal form of `term`, once each call in it is assumed to have a value.
    fn taken_as_defined(&mut self, term: &Schematic, depth: usize) -> Schematic {
        if term.symbol().is_none() {
            return self.normal(term);
        } else if term.size() > LARGEST_TERM {
            self.standing = Standing::TooLarge;
            return term.clone();
        }
        let term = term.map_args(|arg| self.taken_as_defined(arg, depth));
        let term = self.applied(term);
        match self.definedness(&term) {
            Some(condition) if self.truth(&condition) != Some(true) => {
                self.add_condition(condition, depth + 1);
                self.normal(&term)
            }
            _ => term,
        }
    }

    fn add_condition(&mut self, fact: Fact, depth: usize) {
        match (self.truth(&fact), self.reduced(&fact)) {
            (Some(true), _) => {}
            (Some(false), _) => self.make_absurd(),
            (None, Reduction::All(parts)) => {
                parts.iter().for_each(|part| self.add(part, Height::Unknown, depth + 1));
            }
            _ => {
                self.has_changed = true;
                self.add_irreducible(fact, depth);
            }
        }
    }

    fn add_irreducible(&mut self, fact: Fact, depth: usize) {
        let sorts = &self.theory.sorts;
        let mut consequences = Vec::new();
        match (fact.predicate, &fact.args[..]) {
            (_, [a, b]) if fact.as_equation().is_some() => match self.oriented(a, b) {
                Some([Schematic::Variable(variable), value]) => {
                    self.solve(*variable, value);
                    consequences.push(Fact::has_sort(value, variable.sort));
                }
                Some([call, value]) => self.rewrites.push([call.clone(), value.clone()]),
                None => {
                    consequences = self.equations_outside_binders(a, b);
                    self.conditions.push(fact);
                }
            },
            (Predicate::HasSort(sort), [term @ Schematic::Variable(variable)])
                if sorts.includes(variable.sort, sort) =>
            {
                let name = self.theory.letter_of(sort).unwrap_or(variable.name);
                let narrower = self.new_copy(Metavariable { name, sort, copy: 0 });
                consequences.push(Fact::equal(term, &narrower.into()));
            }
            (Predicate::IsDefined, [call]) => {
                consequences = self.consequences_of_value(call);
                self.conditions.push(fact);
            }
            _ => self.conditions.push(fact),
        }
        consequences.iter().for_each(|fact| self.add(fact, Height::Unknown, depth + 1));
    }

    /// The side of an equation that is to be replaced, and then the other.
    fn oriented<'a>(&self, a: &'a Schematic, b: &'a Schematic) -> Option<[&'a Schematic; 2]> {
        let rank = |term: &Schematic, other: &Schematic| match (term, term.function()) {
            _ if other.contains(term) => None,
            (Schematic::Variable(variable), _) => {
                let age = self.variables.iter().position(|known| known == variable);
                let is_wide = self.theory.sorts.has_sort(other, variable.sort);
                Some((2, is_wide, !variable.is_written(), age.unwrap_or(0)))
            }
            (_, Some(function)) => Some((
                if function.builds_a_term() { 1 } else { 3 },
                false,
                false,
                term.size() as usize,
            )),
            _ => None,
        };
        let ranks = [rank(a, b), rank(b, a)];
        ranks[0].or(ranks[1]).map(|_| if ranks[0] >= ranks[1] { [a, b] } else { [b, a] })
    }

    fn solve(&mut self, variable: Metavariable, value: &Schematic) {
        let solution = Assignment::default().with(variable, value.clone());
        let earlier = self.solved.iter().map(|(other, term)| (other, term.instantiated(&solution)));
        self.solved = earlier.collect::<Assignment>().with(variable, value.clone());
        let mut terms = self.rewrites.iter_mut().flatten();
        terms.by_ref().for_each(|term| *term = term.instantiated(&solution));
        let mut terms =
            self.solved.iter().map(|(_, term)| term).chain(self.rewrites.iter().flatten());
        if terms.any(|term| term.size() > LARGEST_TERM) {
            self.standing = Standing::TooLarge;
        }
    }

    /// Simplifies each fact by the others. Stopping early leaves facts that are true all the same.
    fn settle(&mut self) {
        for _ in 0..MOST_PASSES {
            if !std::mem::take(&mut self.has_changed) || self.standing != Standing::Open {
                break;
            }
            for _ in 0..self.rewrites.len() {
                let [call, value] = self.rewrites.remove(0);
                let equation = Fact::equal(&call, &value);
                let is_settled = self.is_settled(&equation)
                    && self
                        .oriented(&call, &value)
                        .is_some_and(|[old, _]| old.function().is_some())
                    && self.definedness(&call).is_none_or(|condition| self.is_inert(&condition));
                if is_settled {
                    self.rewrites.push([call, value]);
                } else {
                    self.add(&equation, Height::Unknown, 0);
                }
            }
            for _ in 0..self.conditions.len() {
                let condition = self.conditions.remove(0);
                if self.is_settled(&condition) {
                    self.conditions.push(condition);
                } else {
                    self.add(&condition, Height::Unknown, 0);
                }
            }
            for (judgement, height) in std::mem::take(&mut self.judgements) {
                self.add(&judgement, height, 0);
            }
        }
        if self.standing == Standing::Open
            && self.conditions.iter().any(|fact| self.is_refuted_negation(fact))
        {
            self.make_absurd();
        }
    }

    /// Whether adding `condition` again would keep it just as it is.
    fn is_settled(&self, condition: &Fact) -> bool {
        condition.args.iter().all(|arg| self.normal(arg) == *arg)
            && self.truth(condition).is_none()
            && matches!(self.reduced(condition), Reduction::None)
    }

    /// Whether nothing new follows from the fact that a call has a value.
    fn is_inert(&self, definedness: &Fact) -> bool {
        match (self.truth(definedness), definedness.predicate) {
            (None, Predicate::IsDefined) => self
                .consequences_of_value(&definedness.args[0])
                .iter()
                .all(|consequence| self.holds(consequence)),
            (truth, _) => truth == Some(true),
        }
    }

    /// Whether `fact` follows from the facts so far by equalities alone.
    pub fn holds(&self, fact: &Fact) -> bool {
        self.height(fact).is_some()
    }

    /// What is known of the height of `fact`, if it holds.
    pub fn height(&self, fact: &Fact) -> Option<Height> {
        match self.standing {
            Standing::Absurd => return Some(Height::Lower),
            Standing::TooLarge => return None,
            Standing::Open => {}
        }
        let args = fact.args.iter().map(|arg| self.value(arg)).collect::<Option<Vec<_>>>()?;
        let fact = Fact::new(fact.predicate, args);
        if fact.relation().is_none() {
            return (self.truth(&fact) == Some(true)).then_some(Height::Unknown);
        }
        let known =
            self.judgements.iter().filter(|(known, _)| self.are_the_same_fact(known, &fact));
        known.map(|(_, height)| *height).min()
    }

    /// Whether each term of `assignment` has a value of the sort of its metavariable.
    pub fn admits(&self, assignment: &Assignment) -> bool {
        assignment.iter().all(|(variable, term)| {
            term.subterms().all(|part| match part {
                Schematic::Variable(part) => self.variables.contains(part),
                _ => !matches!(part, Schematic::Wildcard(_)),
            }) && self.holds(&Fact::has_sort(term, variable.sort))
        })
    }

    /// Whether `facts` hold, with the terms of `assignment` for all of their metavariables.
    pub fn satisfies(&self, facts: &[Fact], assignment: &Assignment) -> bool {
        self.admits(assignment)
            && facts.iter().all(|fact| {
                fact.variables().all(|variable| assignment.has(variable))
                    && self.holds(&fact.instantiated(assignment))
            })
    }
}
