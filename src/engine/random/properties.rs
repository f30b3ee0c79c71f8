//! This module tests the properties of a rule file on random cases, in the manner of Claessen and
//! Hughes, "QuickCheck: A Lightweight Tool for Random Testing of Haskell Programs", 2000. It can
//! refute a property, and never proves one.

use super::backward::BackwardGenerator;
use super::coverage::Coverage;
use super::scale::{CaseSizes, SizeSchedule};
use super::shrink::{regrouped_cases, replaced, smaller_cases};
use super::uses::UseGenerator;
use crate::engine::search::{DerivationSearch, Failure, Record, Want};
use crate::model::{Configuration, Derivation, Limit, Premise, Relation, Term};
use crate::rules::{Property, Rules};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

/// The goals that one search for a case may open.
const GOALS: u64 = 5_000;
/// A claim that needs more gets a second search with this many, before it is called undecided.
const PATIENT_GOALS: u64 = 100_000;
/// How deep the premises of a property are searched if they have no end of results.
const HORIZON: usize = 8;
/// The most results of the premises for which the claim is tried.
const MOST_RESULTS: usize = 20;

/// The rounds that are allowed for each case that is asked for.
const PATIENCE: usize = 20;
/// A property that has had few cases after this many rounds is also given random inputs.
const PROBATION: usize = 40;
/// How many of those it is given in each round.
const BLIND_CASES: usize = 100;
/// After this many such rounds with no new case, it is taken to have no more, as a table has not.
const MOST_BARREN_ROUNDS: usize = 200;
/// Once one property has failed, the others get this many more rounds.
const AFTERMATH: usize = 500;
/// How many times in a row a case leads to the next, as `e` does to `e'`.
const MOST_SUCCESSORS: usize = 6;
/// The most nodes in a term that becomes the input of the next case.
const LARGEST_SUCCESSOR: u32 = 300;
/// A larger case is not used as a part of others.
const LARGEST_PART: u32 = 30;
/// A starved trial counts one more case with the same rules after this many rounds.
const ROUNDS_PER_LIKE_CASE: usize = 10;
/// Programs that use what they define are tried from this round on, so that small cases come first.
const FIRST_ROUND_WITH_USES: usize = 40;
/// A counterexample of one of these sizes is regrouped, once no other edit will shrink it.
const REGROUPED_SIZES: Range<u32> = 13..45;
/// The smaller cases that are tried for one counterexample.
const MOST_SHRINKS: usize = 20_000;

/// How one property has fared.
pub struct PropertyTrial {
    pub name: String,
    /// The different cases of which the premises held.
    pub tried: usize,
    /// A metavariable of a property with no premises. It is new below the bar, and so means "for
    /// some". The writer is more likely to mean "for all", so such a property is never passed.
    pub unquantified: Option<Term>,
    /// The cases on which the search for the claim met a limit.
    pub undecided: usize,
    pub counterexample: Option<Counterexample>,
}

pub struct Counterexample {
    /// Each input of the property, with its term.
    pub inputs: Vec<[Term; 2]>,
    /// The property's premises and its alternatives, with those terms in them.
    pub premises: Vec<Premise>,
    pub alternatives: Vec<Vec<Premise>>,
    /// The derivations of the premises.
    pub derivations: Vec<Rc<Derivation>>,
    /// Why the alternative that comes closest fails.
    pub failure: Failure,
}

impl PropertyTrial {
    pub fn is_undecided(&self) -> bool {
        let is_open = self.tried == 0 || self.undecided > 0 || self.unquantified.is_some();
        is_open && self.counterexample.is_none()
    }
}

/// A property that is being tested.
struct OngoingTrial<'r> {
    property: &'r Property,
    result: PropertyTrial,
    /// The number of cases that is asked for.
    wanted: usize,
    /// The inputs of the cases so far.
    seen: FxHashSet<Vec<Term>>,
    /// Whether it is also given random inputs. Some premises, such as a sum of two calls, are hard
    /// to run backward and easy to meet.
    is_starved: bool,
    /// How many rounds of random inputs have gone by since its last case.
    barren_rounds: usize,
    /// How many cases have used each set of rules, by its digest, if the trial is starved.
    kinds: FxHashMap<u64, usize>,
}

impl<'r> OngoingTrial<'r> {
    fn new(rules: &Rules, property: &'r Property, wanted: usize) -> OngoingTrial<'r> {
        let result = PropertyTrial {
            name: property.name.clone(),
            tried: 0,
            unquantified: property.unquantified().cloned(),
            undecided: 0,
            counterexample: None,
        };
        // Rules that look things up in a given table seldom find them when they run backwards.
        let is_starved = rules.given_value.is_some();
        OngoingTrial {
            property,
            result,
            wanted,
            seen: FxHashSet::default(),
            is_starved,
            barren_rounds: 0,
            kinds: FxHashMap::default(),
        }
    }

    /// Tells whether enough cases have used just the rules that this one has. Cases that are built
    /// from earlier ones would otherwise all be of the kind that holds most easily.
    fn has_enough_like(&mut self, rules_used: u64, round: usize) -> bool {
        let count = self.kinds.entry(rules_used).or_default();
        let is_enough = self.is_starved && *count > round / ROUNDS_PER_LIKE_CASE;
        *count += usize::from(!is_enough);
        is_enough
    }

    /// Whether it needs more cases.
    fn is_due(&self) -> bool {
        let is_exhausted = self.result.tried > 0 && self.barren_rounds > MOST_BARREN_ROUNDS;
        self.result.counterexample.is_none() && self.result.tried < self.wanted && !is_exhausted
    }
}

enum CaseOutcome {
    /// The premises do not hold.
    Vacuous,
    /// The claim holds for each of these rows of outputs of the premises.
    Holds(Vec<Vec<Term>>),
    /// The search for the claim met a limit.
    Undecided,
    /// The claim fails for these outputs, which the premises have by this derivation.
    Fails(Vec<Term>, Rc<Derivation>, Failure),
}

struct PropertyTester<'r> {
    rules: &'r Rules,
    backward: BackwardGenerator<'r>,
    coverage: &'r mut Coverage,
    /// How many of the generator's numbers it has in every round.
    usual_numbers: usize,
    scale: SizeSchedule,
    /// The sizes of the round that is under way.
    sizes: CaseSizes,
    /// Whether a claim that meets a limit gets a second search. That stops once one case of the
    /// property has stayed undecided.
    is_patient: bool,
    /// Whether the case is a program that uses what it defines. Those are never small.
    is_case_with_uses: bool,
    round: usize,
    /// The rules that the last case has used.
    last_case: Coverage,
    /// The goals that trying the cases has opened.
    goals: Cell<u64>,
}

/// Tries one property until about `goals` goals have been opened, whatever the clock says.
pub fn test_property(rules: &Rules, property: &Property, seed: u64, goals: u64) -> PropertyTrial {
    let budget = TrialBudget { cases: goals as usize, goals, goes_on: &|| true };
    test_properties(rules, std::slice::from_ref(property), seed, budget, &mut Coverage::default())
        .remove(0)
}

/// How much the testing of properties may take.
pub(super) struct TrialBudget<'a> {
    /// The cases for each property.
    pub cases: usize,
    /// The goals that making and trying all the cases may open.
    pub goals: u64,
    pub goes_on: &'a dyn Fn() -> bool,
}

pub(super) fn test_properties(
    rules: &Rules,
    properties: &[Property],
    seed: u64,
    TrialBudget { cases: count, goals, goes_on }: TrialBudget,
    coverage: &mut Coverage,
) -> Vec<PropertyTrial> {
    let mut tester = PropertyTester::new(rules, seed, SizeSchedule::default(), coverage);
    let mut trials =
        Vec::from_iter(properties.iter().map(|property| OngoingTrial::new(rules, property, count)));
    let mut uses = UseGenerator::new(rules, seed);
    let mut last_round = count.saturating_mul(PATIENCE * trials.len());
    for round in 0.. {
        if !goes_on() || tester.goals.get() + tester.backward.spent > goals {
            break;
        }
        let size = tester.begin_round();
        if round >= last_round || !trials.iter().any(OngoingTrial::is_due) {
            break;
        }
        let turn = round % trials.len();
        let property = trials[turn].property;
        if let Some(case) = tester.backward.case(property, size) {
            tester.try_on_all(&mut trials, &case, goes_on);
        }
        let is_refuted = trials.iter().any(|trial| trial.result.counterexample.is_some());
        if round >= FIRST_ROUND_WITH_USES && !is_refuted && uses.serves(property) {
            tester.is_case_with_uses = true;
            for case in uses.cases_after(property, tester.backward.spent) {
                tester.try_on_all(&mut trials, &case, goes_on);
            }
            tester.is_case_with_uses = false;
        }
        if round / trials.len() == PROBATION {
            trials[turn].is_starved |= trials[turn].result.tried < PROBATION / 4;
        }
        if trials[turn].is_starved && trials[turn].is_due() {
            trials[turn].barren_rounds += 1;
            let blind = (0..BLIND_CASES).filter_map(|_| tester.backward.blind_case(property));
            for case in Vec::from_iter(blind) {
                tester.try_on_all(&mut trials, &case, goes_on);
            }
        }
        if trials.iter().any(|trial| trial.result.counterexample.is_some()) {
            last_round = last_round.min(round + AFTERMATH);
        }
    }
    trials.into_iter().map(|trial| trial.result).collect()
}

/// Derives up to `count` random goals, until every rule of a judgement with a `form` has applied.
/// Gives how many there were.
pub(super) fn derive_random_goals(
    rules: &Rules,
    seed: u64,
    count: usize,
    goes_on: &dyn Fn() -> bool,
    coverage: &mut Coverage,
) -> usize {
    let mut tester = PropertyTester::new(rules, seed, SizeSchedule::ordinary(), coverage);
    let mut goals = 0;
    for _ in 0..count.saturating_mul(PATIENCE) {
        if !goes_on()
            || goals >= count
            || tester
                .coverage
                .unfired(rules)
                .all(|(relation, _)| rules.notation.is_transition(relation))
        {
            break;
        }
        let size = tester.begin_round();
        goals += tester.derive_each(size);
    }
    goals
}

impl<'r> PropertyTester<'r> {
    fn new(
        rules: &'r Rules,
        seed: u64,
        mut scale: SizeSchedule,
        coverage: &'r mut Coverage,
    ) -> PropertyTester<'r> {
        let mut backward = BackwardGenerator::new(rules, seed);
        backward.generator.add_constants_of_rules();
        let usual_numbers = backward.generator.numbers.len();
        let sizes = scale.next(&mut backward.generator);
        PropertyTester {
            rules,
            backward,
            coverage,
            usual_numbers,
            scale,
            sizes,
            is_patient: true,
            is_case_with_uses: false,
            round: 0,
            last_case: Coverage::default(),
            goals: Cell::new(0),
        }
    }

    /// Draws the sizes of the next case, and gives the rules that its derivation is to have.
    fn begin_round(&mut self) -> u32 {
        self.round += 1;
        self.sizes = self.scale.next(&mut self.backward.generator);
        self.backward.filling = self.sizes.filling;
        let numbers = &mut self.backward.generator.numbers;
        numbers.truncate(self.usual_numbers);
        numbers.extend(std::iter::repeat_n(self.sizes.number, 1 + self.sizes.doublings as usize));
        self.sizes.rules
    }

    fn search(&self, record: Record, goals: u64) -> DerivationSearch<'r> {
        let mut search = DerivationSearch::with_unknowns(self.rules, record);
        search.most_goals = goals;
        search.goal_limit = Limit::Goals(goals);
        search.allow_work(200 * goals);
        search
    }

    fn note_effort(&self, search: &DerivationSearch) {
        self.goals.set(self.goals.get() + 1 + search.goals + search.work() / 200);
    }

    /// Derives a goal of each judgement that has a `form`, and gives how many could be made.
    fn derive_each(&mut self, size: u32) -> usize {
        let rules = self.rules;
        let mut count = 0;
        for system in
            rules.judgements().filter(|system| !rules.notation.is_transition(system.relation))
        {
            let Some(goal) = self.backward.instance(&rules.blank(system.relation), size) else {
                continue;
            };
            for (_, tree) in self.results(system.relation, &goal.from.into(), Record::Outlines) {
                self.coverage.note(&tree);
            }
            count += 1;
        }
        count
    }

    /// The results of the goal `from`, each with its derivation: all of them if the search for all
    /// ends, or else those of shallow derivations, or else the first.
    fn results(
        &self,
        relation: Relation,
        from: &Configuration,
        record: Record,
    ) -> Vec<(Vec<Term>, Rc<Derivation>)> {
        let tries = [(Want::All, None), (Want::All, Some(HORIZON)), (Want::First, None)];
        let answer = tries.into_iter().find_map(|(want, horizon)| {
            let mut search = self.search(record, GOALS);
            search.horizon = horizon;
            let answer = search.solve(relation, from, want);
            self.note_effort(&search);
            let answer = answer.ok()?;
            (horizon.is_none() || !answer.solutions.is_empty()).then_some(answer)
        });
        let mut solutions =
            answer.map_or_else(Vec::new, |answer| answer.solutions.into_iter().collect());
        // The last results are kept as well as the first, as a run gets stuck at its end.
        let surplus = solutions.len().saturating_sub(MOST_RESULTS);
        if surplus > 0 {
            solutions.drain(MOST_RESULTS / 2..MOST_RESULTS / 2 + surplus);
        }
        solutions
            .into_iter()
            .filter_map(|solution| Some((solution.to.parts().cloned().collect(), solution.proof?)))
            .collect()
    }

    /// Tests `property` on one row of `inputs`.
    fn examine(&mut self, property: &Property, inputs: &[Term], record: Record) -> CaseOutcome {
        let asked = |terms: Vec<Term>| -> Configuration { Property::given(terms).into() };
        if !self.are_terms(inputs) {
            return CaseOutcome::Vacuous;
        }
        self.last_case = Coverage::default();
        let mut held = Vec::new();
        let mut is_undecided = false;
        for (outputs, tree) in self.results(property.hypothesis, &asked(inputs.to_vec()), record) {
            // An output that is left open may be anything, and the claim is about all of those.
            let filled = self.backward.filled(&outputs);
            let Some(outputs) = filled.filter(|terms| *terms == outputs || self.are_terms(terms))
            else {
                continue;
            };
            let case = asked([inputs, &outputs].concat());
            self.coverage.note(&tree);
            self.last_case.note(&tree);
            let solve = |goals| {
                let mut search = self.search(record, goals);
                let answer = search.solve(property.claim, &case, Want::First);
                self.note_effort(&search);
                answer
            };
            let solved = match solve(GOALS) {
                Err(_) if self.is_patient => solve(PATIENT_GOALS),
                solved => solved,
            };
            match solved {
                Err(_) => is_undecided = true,
                Ok(answer) if answer.solutions.is_empty() => {
                    return CaseOutcome::Fails(
                        outputs,
                        tree,
                        answer.into_failure(self.rules.goal(property.claim, &case)),
                    );
                }
                Ok(answer) => {
                    for proof in answer.solutions.iter().flat_map(|solution| &solution.proof) {
                        self.coverage.note(proof);
                        self.last_case.note(proof);
                    }
                }
            }
            held.push(outputs);
        }
        if held.is_empty() {
            CaseOutcome::Vacuous
        } else if is_undecided {
            CaseOutcome::Undecided
        } else {
            CaseOutcome::Holds(held)
        }
    }

    /// Whether all of `terms` belong to the language. A list that is declared `distinct` and has a
    /// key twice does not.
    fn are_terms(&self, terms: &[Term]) -> bool {
        terms.iter().all(|term| self.rules.syntax.mixfix.distinct.repeated_key(term).is_none())
    }

    /// Whether `terms` have the sorts of the inputs of `property`.
    fn suits(&self, property: &Property, terms: &[Term]) -> bool {
        let signature = &self.rules.signature;
        let fits = |(term, input)| {
            signature.sort_of(input).is_some_and(|sort| signature.sorts.is(term, sort))
        };
        terms.len() == property.inputs.len() && terms.iter().zip(&property.inputs).all(fits)
    }

    /// Making a case costs more than trying it, so `case` serves every property that it suits.
    fn try_on_all(
        &mut self,
        trials: &mut [OngoingTrial],
        case: &[Term],
        goes_on: &dyn Fn() -> bool,
    ) {
        for trial in trials {
            if trial.is_due() && self.suits(trial.property, case) {
                self.try_one(trial, case.to_vec(), goes_on);
            }
        }
    }

    /// Tests the property of `trial` on the case `first`, and then on the cases that it leads to.
    fn try_one(&mut self, trial: &mut OngoingTrial, first: Vec<Term>, goes_on: &dyn Fn() -> bool) {
        let property = trial.property;
        let mut next = Some(first);
        for _ in 0..=MOST_SUCCESSORS {
            let Some(inputs) = next.take() else { return };
            if !trial.is_due() || !trial.seen.insert(inputs.clone()) {
                return;
            }
            self.is_patient = trial.result.undecided == 0 && !self.is_case_with_uses;
            let finding = self.examine(property, &inputs, Record::Outlines);
            self.is_patient = false;
            match finding {
                CaseOutcome::Vacuous => {}
                CaseOutcome::Holds(_)
                    if trial.has_enough_like(self.last_case.digest(), self.round) =>
                {
                    return;
                }
                // The sizes have outgrown what one case may take, which says nothing of the claim.
                CaseOutcome::Undecided if self.is_case_with_uses => return,
                CaseOutcome::Undecided if self.sizes.doublings > 0 => {
                    return self.scale.note_too_large(self.sizes);
                }
                _ => {
                    trial.result.tried += 1;
                    trial.barren_rounds = 0;
                    self.scale.note_new_case();
                }
            }
            match finding {
                CaseOutcome::Vacuous => {}
                CaseOutcome::Undecided => trial.result.undecided += 1,
                CaseOutcome::Holds(held) => {
                    // Where few cases meet the premises, new ones are built from those that have.
                    let parts = inputs
                        .iter()
                        .filter(|term| trial.is_starved && term.size() <= LARGEST_PART);
                    self.backward.generator.proven.extend(parts.cloned());
                    next = self.successor(property, inputs, &held[0]);
                }
                CaseOutcome::Fails(..) => {
                    let inputs = self.shrunk(property, inputs, goes_on);
                    trial.result.counterexample = self.counterexample(property, &inputs);
                }
            }
        }
    }

    /// The next case: `inputs` with the last of `outputs` in place of the first input of its sort.
    fn successor(
        &self,
        property: &Property,
        mut inputs: Vec<Term>,
        outputs: &[Term],
    ) -> Option<Vec<Term>> {
        let output = property.outputs.last()?;
        let term = outputs.last()?;
        if term.size() > LARGEST_SUCCESSOR {
            return None;
        }
        let place = property.inputs.iter().position(|input| {
            self.rules.signature.sort_of(input) == self.rules.signature.sort_of(output)
        })?;
        inputs[place] = term.clone();
        Some(inputs)
    }

    /// Shrinks the failing `inputs` greedily, for as long as a smaller case fails too.
    fn shrunk(
        &mut self,
        property: &Property,
        mut inputs: Vec<Term>,
        goes_on: &dyn Fn() -> bool,
    ) -> Vec<Term> {
        let mut tries = 0..MOST_SHRINKS;
        // A slow case is still worth some shrinking, when the time is over.
        let mut may_try =
            || tries.next().is_some_and(|count| count < MOST_SHRINKS / 100 || goes_on());
        let sorts = &self.rules.signature.sorts;
        let leaves = self.backward.generator.leaves(sorts.only(sorts.any()));
        let mut regroups = false;
        'shrinking: loop {
            let suits = |case: &[Term]| self.suits(property, case);
            let cases = if regroups {
                regrouped_cases(&self.rules.signature, &inputs, &leaves, suits)
            } else {
                smaller_cases(&inputs, &leaves, suits)
            };
            for case in cases {
                if !may_try() {
                    return inputs;
                }
                if matches!(self.examine(property, &case, Record::Outlines), CaseOutcome::Fails(..))
                {
                    inputs = case;
                    regroups = false;
                    continue 'shrinking;
                }
            }
            if regroups || !REGROUPED_SIZES.contains(&inputs.iter().map(Term::size).sum()) {
                return inputs;
            }
            regroups = true;
        }
    }

    fn counterexample(&mut self, property: &Property, inputs: &[Term]) -> Option<Counterexample> {
        self.is_patient = true;
        // An output that is left open is filled anew each time.
        let mut findings = (0..100).map(|_| self.examine(property, inputs, Record::Trees));
        let CaseOutcome::Fails(outputs, tree, failure) =
            findings.find(|outcome| matches!(outcome, CaseOutcome::Fails(..)))?
        else {
            return None;
        };
        let values: Vec<_> = property
            .inputs
            .iter()
            .zip(inputs)
            .chain(property.outputs.iter().zip(&outputs))
            .collect();
        let with_values = |term: &Term| {
            values.iter().fold(term.clone(), |term, (old, new)| replaced(&term, old, new))
        };
        let lines =
            |lines: &Vec<Premise>| Vec::from_iter(lines.iter().map(|line| line.map(with_values)));
        Some(Counterexample {
            inputs: property
                .inputs
                .iter()
                .zip(inputs)
                .map(|(input, term)| [input.clone(), term.clone()])
                .collect(),
            premises: lines(&property.premises),
            alternatives: property.alternatives.iter().map(lines).collect(),
            derivations: tree.premises.clone(),
            failure,
        })
    }
}
