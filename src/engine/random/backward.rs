//! This module generates derivable goals by running the rules backward, as random terms are seldom
//! well typed. The idea is that of Fetscher, Claessen, Pałka, Hughes and Findler, "Making Random
//! Judgments", 2015.
//!
//! A goal starts as unknowns. Each random rule solves some of them and poses its premises. The
//! unknowns that suspended constraints still need are then narrowed a constructor at a time, and
//! the rest are filled in at random.
//!
//! ```text
//! ⊢ ?e : ?t                   the goal
//! ⊢ ?e1 + ?e2 : int           after the rule for +
//! ⊢ ?n1 + ?n2 : int           after the axiom for numbers, twice
//! ⊢ 3 + 0 : int               filled in
//! ```

use super::Generator;
use super::shrink::replaced;
use crate::engine::search::{Deferred, DeferredTask, Inference, InferenceRequest, Inferrer};
use crate::engine::unknowns::{Capture, Substitution, SuspendedConstraint};
use crate::model::{Judgement, Relation, Schema, Side, Sort, Term, Unknown, deep};
use crate::rules::{Collection, Operation, Property, Rule, Rules, Start};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The tries that a whole derivation may take, besides those for its size.
const BASE_FUEL: u32 = 120;
/// The further tries for each rule that the derivation is to have.
const FUEL_PER_RULE: u32 = 16;
/// The tries that one goal within the derivation may take, besides those for its size.
const BASE_SHARE: u32 = 12;
/// The further tries for each rule that such a goal is to have.
const SHARE_PER_RULE: u32 = 8;
/// This much work of the inference context counts as one try.
const WORK_PER_TRY: u64 = 100;
/// How far past its size a branch may grow, when no axiom will close it.
const SLACK: i32 = 3;
const MOST_WAYS: usize = 8;
/// Narrowing prefers leaves after so many constructors, and has nothing else after twice as many.
const NARROWINGS: u32 = 12;

/// Generates random instances of a goal that have a derivation.
pub struct BackwardGenerator<'r> {
    pub generator: Generator<'r>,
    /// The most nodes in a part that the rules leave free.
    pub filling: usize,
    inferrer: Inferrer<'r>,
    /// The tries that are left.
    fuel: u32,
    /// The tries that all goals so far have taken.
    pub(super) spent: u64,
    /// How likely each rule is to be tried early. The weights are drawn anew for each goal, as a
    /// fault often needs much of a few rules and none of the rest.
    weights: FxHashMap<*const Schema, usize>,
}

/// A derivation so far. Only what it says of its unknowns is kept.
#[derive(Clone, Default)]
pub(super) struct PartialDerivation {
    pub known: Substitution,
    deferred: Vec<Deferred>,
    /// The calls that an equation has been chosen for.
    called: Vec<Rc<SuspendedConstraint>>,
}

/// A way to derive a goal that a generator has posed.
pub(super) type Growth<'a, 'r> = &'a dyn Fn(
    &mut BackwardGenerator<'r>,
    &Judgement,
    &PartialDerivation,
) -> Option<PartialDerivation>;

impl<'r> BackwardGenerator<'r> {
    pub fn new(rules: &'r Rules, seed: u64) -> BackwardGenerator<'r> {
        let mut generator = Generator::new(rules, seed);
        generator.add_stores();
        let inferrer = Inferrer::new(rules, Vec::new(), 0);
        inferrer.inference_context().capture.set(Capture::Await);
        BackwardGenerator {
            generator,
            filling: 4,
            inferrer,
            fuel: 0,
            spent: 0,
            weights: FxHashMap::default(),
        }
    }

    pub(super) fn rules(&self) -> &'r Rules {
        self.inferrer.rules()
    }

    /// A goal of `relation` with a new unknown at each place.
    pub(super) fn blank(&self, relation: Relation) -> Judgement {
        self.inferrer.freshened(&[self.rules().blank(relation)]).swap_remove(0)
    }

    fn begin(&mut self, size: u32) {
        self.inferrer.inference_context().begin(Vec::new(), Vec::new());
        self.fuel = BASE_FUEL + FUEL_PER_RULE * size;
        self.weights.clear();
    }

    /// An instance of `goal` with no unknowns, which was derived with about `size` rules.
    pub fn instance(&mut self, goal: &Judgement, size: u32) -> Option<Judgement> {
        self.instance_grown_by(goal, size, &|this, goal, partial| {
            this.grow(goal, size as i32, partial)
        })
    }

    fn instance_grown_by(
        &mut self,
        goal: &Judgement,
        size: u32,
        grow: Growth<'_, 'r>,
    ) -> Option<Judgement> {
        self.begin(size);
        let goal = self.inferrer.freshened(std::slice::from_ref(goal)).swap_remove(0);
        let partial = grow(self, &goal, &PartialDerivation::default())?;
        let known = self.ground(&goal.parts(), partial)?.known;
        let laws = &self.inferrer.rules().signature.binders.laws;
        let goal = goal.map(|part| laws.all_tidied(&known.resolved(part)));
        let is_well_formed = goal.parts().into_iter().all(Term::has_sorted_maps);
        is_well_formed.then_some(goal)
    }

    /// A program whose goal by the `start` line was derived with about `size` rules.
    pub fn program(&mut self, start: &Start, size: u32) -> Option<Term> {
        self.program_grown_by(start, size, &|this, goal, partial| {
            this.grow(goal, size as i32, partial)
        })
    }

    pub(super) fn program_grown_by(
        &mut self,
        start: &Start,
        size: u32,
        grow: Growth<'_, 'r>,
    ) -> Option<Term> {
        let unknown = Term::Unknown(Unknown { number: 0, sort: start.sort });
        let goal = self.inferrer.rules().started(start, &unknown, None).ok()?;
        let place = goal.given().iter().position(|part| matches!(part, Term::Unknown(_)))?;
        Some(self.instance_grown_by(&goal, size, grow)?.given()[place].clone())
    }

    /// Terms for the inputs of a property. The premises that come once those are chosen are not
    /// derived here, so they may still fail.
    pub fn case(&mut self, property: &Property, size: u32) -> Option<Vec<Term>> {
        self.case_grown_by(property, size, &|this, goal, partial| {
            this.grow(goal, size as i32, partial)
        })
    }

    pub(super) fn case_grown_by(
        &mut self,
        property: &Property,
        size: u32,
        grow: Growth<'_, 'r>,
    ) -> Option<Vec<Term>> {
        self.begin(size);
        let inputs: Vec<_> = property.inputs.iter().map(|input| self.unknown_for(input)).collect();
        let goal = Judgement {
            relation: property.hypothesis,
            from: Property::given(inputs.clone()),
            to: None,
        };
        let rule = &self.inferrer.rules().system(property.hypothesis)?.rules[0];
        let (inference, mut partial) = self.apply(rule, &goal, &PartialDerivation::default())?;
        let is_open = |term: &Term, known: &Substitution| known.resolved(term).is_open();
        for premise in &inference.premises {
            if inputs.iter().any(|input| is_open(input, &partial.known)) {
                partial = grow(self, premise, &partial)?;
                partial = self.ground(&premise.given(), partial)?;
            }
        }
        let known = self.ground(&Vec::from_iter(&inputs), partial)?.known;
        Some(inputs.iter().map(|input| self.well_formed(&known.resolved(input))).collect())
    }

    /// Random terms for the inputs of a property, chosen with no regard to its premises.
    pub fn blind_case(&mut self, property: &Property) -> Option<Vec<Term>> {
        const LARGEST: usize = 8;
        let signature = &self.inferrer.rules().signature;
        let random_term = |input| {
            let sort = signature.sorts.only(signature.sort_of(input)?);
            if !self.generator.proven.is_empty() && self.generator.below(2) == 0 {
                return Some(self.generator.around_proven(sort, 4)?.with_sorted_maps());
            }
            let size = 1 + self.generator.below(LARGEST) as u32;
            Some(self.generator.term(sort, size)?.with_sorted_maps())
        };
        property.inputs.iter().map(random_term).collect()
    }

    /// Returns `terms` with random terms in place of their unknowns.
    pub fn filled(&mut self, terms: &[Term]) -> Option<Vec<Term>> {
        let partial = self.fill(&Vec::from_iter(terms), &PartialDerivation::default())?;
        Some(terms.iter().map(|term| self.well_formed(&partial.known.resolved(term))).collect())
    }

    /// Returns `term` as the reader would build it: with its maps in order, and no units or
    /// repeats.
    fn well_formed(&self, term: &Term) -> Term {
        self.inferrer.rules().signature.binders.laws.all_tidied(term).with_sorted_maps()
    }

    fn unknown_for(&self, metavariable: &Term) -> Term {
        let signature = &self.inferrer.rules().signature;
        self.inferrer
            .inference_context()
            .unknown(signature.sort_of(metavariable).unwrap_or(signature.sorts.any()))
    }

    /// Pays for one try and for the work since the last. Returns `None` if the fuel has run out.
    pub(super) fn spend(&mut self) -> Option<()> {
        let work = self.inferrer.inference_context().work.take() / WORK_PER_TRY;
        self.spent += work + 1;
        self.fuel = self.fuel.saturating_sub(work.try_into().unwrap_or(u32::MAX)).checked_sub(1)?;
        Some(())
    }

    /// Derives `goal` with about `size` random rules. It gets only a share of the fuel, so that a
    /// goal with no derivation cannot use it all up.
    pub(super) fn grow(
        &mut self,
        goal: &Judgement,
        size: i32,
        partial: &PartialDerivation,
    ) -> Option<PartialDerivation> {
        let is_chosen = goal.given().iter().any(|part| partial.known.resolved(part).is_open());
        let share =
            if is_chosen { BASE_SHARE + SHARE_PER_RULE * size.max(0) as u32 } else { u32::MAX };
        let kept = self.fuel.saturating_sub(share);
        self.fuel -= kept;
        let rules = self.shuffled_rules(goal, size, &partial.known);
        let grown = rules.into_iter().find_map(|rule| {
            // A goal with nothing to choose takes as many rules as it takes.
            let size = if is_chosen || rule.is_guess { size } else { size.max(2) };
            let has_room = size > 1 || size >= -SLACK && is_constructive(&rule.schema);
            if !has_room && !is_axiom(&rule.schema) {
                return None;
            }
            self.spend()?;
            let (inference, partial) = self.apply(rule, goal, partial)?;
            deep(|| self.premises(&inference, size, partial))
        });
        self.fuel += kept;
        grown
    }

    /// The rules for `goal` in a random order. Axioms tend to come first where `size` leaves no
    /// room, and last where it does.
    fn shuffled_rules(
        &mut self,
        goal: &Judgement,
        size: i32,
        known: &Substitution,
    ) -> Vec<&'r Rule> {
        let mut rules = self.inferrer.candidates(goal, known);
        rules.sort_by_cached_key(|rule| {
            let drawn = *self
                .weights
                .entry(Rc::as_ptr(&rule.schema))
                .or_insert_with(|| [1, 4, 4, 12][self.generator.below(4)]);
            let weight = drawn * if is_axiom(&rule.schema) == (size <= 1) { 24 } else { 1 };
            self.generator.below(1 << 20) / weight
        });
        rules
    }

    /// Picks one of the ways to apply `rule` to `goal`. Each metavariable that ranges over names is
    /// given a name at once.
    pub(super) fn apply(
        &mut self,
        rule: &Rule,
        goal: &Judgement,
        partial: &PartialDerivation,
    ) -> Option<(Inference, PartialDerivation)> {
        self.apply_with_names(rule, goal, partial, Vec::new())
    }

    /// Does what `apply` does, and tries each of `preferred` for the first name of its sort.
    pub(super) fn apply_with_names(
        &mut self,
        rule: &Rule,
        goal: &Judgement,
        partial: &PartialDerivation,
        mut preferred: Vec<(Sort, Term)>,
    ) -> Option<(Inference, PartialDerivation)> {
        let mut ways = self
            .inferrer
            .ways(rule, goal, &partial.known, InferenceRequest::open(MOST_WAYS))
            .ok()?;
        let inference = ways.swap_remove(self.generator.below(ways.len()));
        let mut partial = PartialDerivation { known: inference.known.clone(), ..partial.clone() };
        let choices =
            inference.deferred.iter().filter(|line| matches!(line.task, DeferredTask::Choose(_)));
        partial.deferred.extend(choices.cloned());
        for term in inference.bindings.iter().flatten() {
            if let Term::Unknown(unknown) = *partial.known.head(term)
                && self.inferrer.rules().signature.name_kind(unknown.sort).is_some()
            {
                let place = preferred.iter().position(|(sort, _)| *sort == unknown.sort);
                let first = place.map(|place| preferred.swap_remove(place).1);
                let mut names = first.into_iter().chain(self.expansions(unknown.sort, 0));
                partial.known =
                    names.find_map(|name| self.solved(unknown, &name, &partial.known))?;
            }
        }
        Some((inference, partial))
    }

    /// Derives the premises of `inference`, which share what is left of `size` at random.
    fn premises(
        &mut self,
        inference: &Inference,
        size: i32,
        mut partial: PartialDerivation,
    ) -> Option<PartialDerivation> {
        let count = inference.premises.len();
        let mut shares = vec![(size - 1).min(1); count];
        let mut spare = if count == 0 { 0 } else { size - 1 - count as i32 };
        while spare > 0 {
            shares[self.generator.below(count)] += spare.min(2);
            spare -= 2;
        }
        let mut order: Vec<_> = (0..count).collect();
        if generalisations(inference).next().is_none() && self.generator.below(3) == 0 {
            self.generator.shuffle(&mut order);
        }
        for place in 0..=count {
            partial = self.generalised(inference, place, partial)?;
            if let Some(&index) = order.get(place) {
                partial = self.grow(&inference.premises[index], shares[index], &partial)?;
            }
        }
        Some(partial)
    }

    /// Carries out the lines of `inference` that generalise a type after `count` premises.
    pub(super) fn generalised(
        &self,
        inference: &Inference,
        count: usize,
        mut partial: PartialDerivation,
    ) -> Option<PartialDerivation> {
        for line in generalisations(inference).filter(|line| line.after == count) {
            partial.known = self.inferrer.settle(line, &partial.known)?.ok()?.swap_remove(0);
        }
        Some(partial)
    }

    /// Extends `partial` so that the terms of each pair are equal, unless that breaks a constraint.
    pub(super) fn equated<'t>(
        &self,
        pairs: impl IntoIterator<Item = (&'t Term, &'t Term)>,
        partial: PartialDerivation,
    ) -> Option<PartialDerivation> {
        let mut known = self.inferrer.unified(&partial.known, pairs)?;
        self.inferrer.wake(&mut known).ok().map(|()| PartialDerivation { known, ..partial })
    }

    /// Extends `known` so that `unknown` is `value`, unless that breaks a constraint.
    pub(super) fn solved(
        &self,
        unknown: Unknown,
        value: &Term,
        known: &Substitution,
    ) -> Option<Substitution> {
        let mut known = self.inferrer.unified(known, [(&Term::Unknown(unknown), value)])?;
        self.inferrer.wake(&mut known).ok().map(|()| known)
    }

    /// Solves every unknown in `terms`, so that each side condition holds.
    fn ground(&mut self, terms: &[&Term], partial: PartialDerivation) -> Option<PartialDerivation> {
        self.fuel += BASE_FUEL;
        let partial = self.narrow(partial, 0)?;
        self.fill(terms, &partial)
    }

    fn fill(&mut self, terms: &[&Term], partial: &PartialDerivation) -> Option<PartialDerivation> {
        let mut partial = partial.clone();
        let sorts = &self.inferrer.rules().signature.sorts;
        while let Some(unknown) =
            terms.iter().find_map(|term| self.first_unknown(term, &partial.known))
        {
            let size = 1 + self.generator.below(self.filling) as u32;
            let value = self.generator.term(sorts.only(unknown.sort), size)?;
            partial.known = self.solved(unknown, &value, &partial.known)?;
        }
        Some(partial)
    }

    fn first_unknown(&self, term: &Term, known: &Substitution) -> Option<Unknown> {
        known.resolved(term).unknowns().next()
    }

    /// Carries out the deferred lines and narrows unknowns, until no constraint is suspended and no
    /// line is deferred. `depth` counts the narrowings so far.
    fn narrow(&mut self, mut partial: PartialDerivation, depth: u32) -> Option<PartialDerivation> {
        self.spend()?;
        let mut lines = partial.deferred.iter().enumerate();
        if let Some((index, ways)) =
            lines.find_map(|(at, line)| Some((at, self.inferrer.settle(line, &partial.known)?)))
        {
            let mut ways = ways.ok()?;
            self.generator.shuffle(&mut ways);
            partial.deferred.remove(index);
            let mut ways =
                ways.into_iter().map(|known| PartialDerivation { known, ..partial.clone() });
            return ways.find_map(|way| deep(|| self.narrow(way, depth)));
        }
        if let Some((call, goal)) = self.next_call(&partial) {
            partial.called.push(call);
            let size =
                1 + self.generator.below((NARROWINGS.saturating_sub(depth) / 2) as usize) as i32;
            let grown = self.grow(&goal, size, &partial)?;
            return deep(|| self.narrow(grown, depth + 1));
        }
        let mut suspended = partial.known.waiting().iter();
        let blocked = suspended
            .find_map(|constraint| Some((constraint, self.blocker(constraint, &partial.known)?)));
        let operands = || partial.deferred.iter().flat_map(|line| &line.operands);
        let Some(unknown) = blocked
            .map(|(_, unknown)| unknown)
            .or_else(|| operands().find_map(|operand| self.first_unknown(operand, &partial.known)))
        else {
            return (partial.known.waiting().is_empty() && partial.deferred.is_empty())
                .then_some(partial);
        };
        let mut values = self.expansions(unknown.sort, depth);
        if let Some((constraint, _)) = blocked {
            self.steer(&mut values, unknown, constraint, &partial.known);
        }
        values.into_iter().find_map(|value| {
            if self.fuel == 0 {
                return None;
            }
            let known = self.solved(unknown, &value, &partial.known)?;
            deep(|| self.narrow(PartialDerivation { known, ..partial.clone() }, depth + 1))
        })
    }

    /// Adjusts the `values` to try for `unknown`, if `constraint` is some `e[v/x]` with a result to
    /// give. The unknown is then either `x` or what stands in its place in that result. If that
    /// place is not known, `x` is still the likeliest value.
    fn steer(
        &mut self,
        values: &mut Vec<Term>,
        unknown: Unknown,
        constraint: &SuspendedConstraint,
        known: &Substitution,
    ) {
        let (Operation::Substitute, [body, value, name], Some(result)) =
            (&constraint.operation, &constraint.operands[..], &constraint.result)
        else {
            return;
        };
        let name = known.head(name);
        let result = known.resolved(result);
        let body = known.resolved(body);
        let unknown = Term::Unknown(unknown);
        let substituted = replaced(&body, name, &known.resolved(value));
        match counterpart(&substituted, &result, &unknown) {
            None | Some(Term::Unknown(_)) => {}
            Some(leaf) if leaf.args().is_empty() => *values = vec![leaf.clone()],
            Some(node) => values.retain(|candidate| candidate.op() == node.op()),
        }
        if body.subterms().any(|part| *part == unknown) {
            values.insert(self.generator.below(2).min(values.len()), name.clone());
        }
    }

    /// Finds a suspended call that has no equation chosen yet, and returns it with its goal. The
    /// function's equations then say what the arguments can be.
    fn next_call(
        &self,
        partial: &PartialDerivation,
    ) -> Option<(Rc<SuspendedConstraint>, Judgement)> {
        partial.known.waiting().iter().find_map(|constraint| {
            let Operation::Call(relation) = constraint.operation else { return None };
            let layout = self.inferrer.rules().notation.layout(relation)?;
            let places: Vec<_> =
                constraint.operands.iter().chain(&constraint.result).cloned().collect();
            let [from, to]: [Side; 2] = layout.sides(&places);
            let is_new = !partial.called.iter().any(|called| Rc::ptr_eq(called, constraint));
            is_new.then(|| (constraint.clone(), Judgement { relation, from, to: Some(to) }))
        })
    }

    /// The unknown that keeps `constraint` suspended. An operation that looks for a key needs
    /// nothing of the values, which it may yet solve, so an unknown among the keys comes first.
    fn blocker(&self, constraint: &SuspendedConstraint, known: &Substitution) -> Option<Unknown> {
        let list = match constraint.operation {
            Operation::Lookup | Operation::Update { .. } => constraint.operands.first(),
            Operation::Has(Collection::Keys, _) => constraint.operands.get(1),
            _ => None,
        };
        let list = list.map(|list| known.resolved(list));
        let in_keys = list.and_then(|list| {
            let keys = list.cells().filter_map(|cell| Some(cell.as_cell()?.1.key()));
            let end = list
                .cells()
                .last()
                .and_then(Term::as_cell)
                .map_or(list.entries(), |(rest, _)| rest);
            keys.chain([end]).flat_map(Term::unknowns).next()
        });
        in_keys.or_else(|| {
            constraint.operands.iter().find_map(|operand| self.first_unknown(operand, known))
        })
    }

    /// What an unknown of this sort may be, one constructor deep, in a random order.
    fn expansions(&mut self, sort: Sort, depth: u32) -> Vec<Term> {
        let sorts = &self.inferrer.rules().signature.sorts;
        let inference_context = self.inferrer.inference_context();
        let mut all = self.generator.leaves(sorts.only(sort));
        let forms = sorts
            .all_forms()
            .iter()
            .filter(|form| !form.args.is_empty() && sorts.contains(form.sorts, sort));
        if depth < 2 * NARROWINGS || all.is_empty() {
            all.extend(forms.map(|form| {
                Term::node(
                    form.op,
                    form.args.iter().map(|arg_sort| inference_context.unknown(*arg_sort)),
                )
            }));
        }
        self.generator.shuffle(&mut all);
        if depth >= NARROWINGS {
            all.sort_by_key(|term| term.args().len());
        }
        all
    }
}

/// What stands in `term` where `part` first does in `pattern`, as far as the two have one form.
fn counterpart<'t>(pattern: &Term, term: &'t Term, part: &Term) -> Option<&'t Term> {
    if pattern == part {
        return Some(term);
    }
    if pattern.op() != term.op() {
        return None;
    }
    pattern
        .args()
        .iter()
        .zip(term.args())
        .find_map(|(pattern, term)| counterpart(pattern, term, part))
}

fn generalisations(inference: &Inference) -> impl Iterator<Item = &Deferred> {
    inference.deferred.iter().filter(|line| matches!(line.task, DeferredTask::Generalise(_)))
}

fn is_axiom(rule: &Schema) -> bool {
    rule.judgements().next().is_none()
}

/// Whether `rule` is for results of one form, as the rule for `λ` is and that for application is
/// not. Only such a rule brings a goal nearer to the axioms.
fn is_constructive(rule: &Schema) -> bool {
    let mut results = rule.conclusion.to.iter().flat_map(Side::parts).peekable();
    match results.peek() {
        Some(_) => results.any(|term| term.op().is_some()),
        None => rule.conclusion.given().iter().any(|term| term.op().is_some()),
    }
}
