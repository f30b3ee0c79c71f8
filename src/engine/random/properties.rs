//! Trying the properties of a rule file on random cases. It can refute one, and never proves it.

use super::audit::{Audit, Counterexample, Trial};
use super::backward::Backward;
use super::scale::{Scale, Sizes};
use super::shrink::{edits, replaced};
use crate::engine::search::{Failure, Record, Search, Want};
use crate::model::{Configuration, Derivation, Limit, Relation, Schema, Term};
use crate::rules::Rules;
use crate::rules::declared::{Declared, Property};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The goals that one case may take, and how deep its premises go if they have no end of results.
const GOALS: u64 = 5_000;
/// A claim that needs more gets a second search with this many, before it is called undecided.
const PATIENT_GOALS: u64 = 100_000;
const HORIZON: usize = 8;
const MOST_RESULTS: usize = 20;

/// So many tries for each case that is asked for.
const PATIENCE: usize = 20;
/// Once one property has failed, the others get so many tries more.
const AFTERMATH: usize = 500;
/// How far a case is followed to the next, as from `e` to `e'`, and how large it may grow.
const FOLLOWED: (usize, u32) = (6, 300);
/// The smaller cases that are tried for one counterexample.
const MOST_SHRINKS: usize = 20_000;

enum Finding {
    /// The premises do not hold.
    Vacuous,
    /// With each row of outputs that the premises have.
    Holds(Vec<Vec<Term>>),
    Undecided,
    /// For these outputs, which the premises have by this derivation.
    Fails(Vec<Term>, Rc<Derivation>, Failure),
}

struct Tester<'r> {
    rules: &'r Rules,
    declared: &'r Declared,
    backward: Backward<'r>,
    reached: FxHashSet<*const Schema>,
    scale: Scale,
    /// Those of the round that is under way.
    sizes: Sizes,
    /// Until one case of the property in hand has stayed undecided.
    is_patient: bool,
}

/// Tries each property on up to `count` cases, for as long as `goes_on` says.
pub fn test_properties(
    rules: &Rules,
    seed: u64,
    count: usize,
    goes_on: &dyn Fn() -> bool,
) -> Audit {
    let declared = rules.declared.as_deref().expect("only a declared notation has properties");
    let mut backward = Backward::new(rules, seed);
    let mut scale =
        if declared.properties.is_empty() { Scale::ordinary() } else { Scale::default() };
    backward.generator.add_constants_of_rules();
    let (usual_numbers, sizes) =
        (backward.generator.numbers.len(), scale.next(&mut backward.generator));
    let mut tester = Tester {
        rules,
        declared,
        backward,
        reached: FxHashSet::default(),
        scale,
        sizes,
        is_patient: true,
    };
    let trial = |property: &Property| Trial {
        name: property.name.clone(),
        tried: 0,
        unquantified: property.unquantified().cloned(),
        undecided: 0,
        counterexample: None,
    };
    let mut properties: Vec<_> = declared.properties.iter().map(trial).collect();
    let mut seen = vec![FxHashSet::default(); properties.len()];
    let (mut last, mut programs) = (count.saturating_mul(PATIENCE * properties.len().max(1)), 0);
    for round in (0..).take_while(|_| goes_on()) {
        let size = tester.begin_round(usual_numbers);
        let is_due = |trial: &Trial| trial.counterexample.is_none() && trial.tried < count;
        let has_more = match properties.is_empty() {
            true => programs < count && tester.unreached().next().is_some(),
            false => properties.iter().any(is_due),
        };
        if round >= last || !has_more {
            break;
        }
        // Making a case costs more than trying it, so each serves every property that it suits.
        let source = declared.properties.get(round % properties.len().max(1));
        let case = source.and_then(|own| tester.backward.case(own, size));
        let all = declared.properties.iter().zip(&mut properties).zip(&mut seen);
        for ((property, trial), seen) in all.filter(|((_, trial), _)| is_due(trial)) {
            let suits = |inputs: &&Vec<Term>| tester.suits(property, inputs);
            if let Some(inputs) = case.as_ref().filter(suits).cloned() {
                tester.try_one(property, inputs, count, trial, seen, goes_on);
                last =
                    if trial.counterexample.is_some() { last.min(round + AFTERMATH) } else { last };
            }
        }
        programs += if properties.is_empty() { tester.derive_each(size) } else { 0 };
    }
    programs += properties.iter().map(|trial| trial.tried).sum::<usize>();
    Audit {
        programs,
        ended: None,
        findings: Vec::new(),
        unfired: tester.unreached().collect(),
        properties,
    }
}

impl<'r> Tester<'r> {
    /// Draws the sizes of the next case, and gives the rules that its derivation is to have.
    fn begin_round(&mut self, usual_numbers: usize) -> u32 {
        self.sizes = self.scale.next(&mut self.backward.generator);
        self.backward.filling = self.sizes.filling;
        let numbers = &mut self.backward.generator.numbers;
        numbers.truncate(usual_numbers);
        numbers.extend(std::iter::repeat_n(self.sizes.number, 1 + self.sizes.doublings as usize));
        self.sizes.rules
    }

    /// An equation of a function is in no tree, and so is not counted.
    fn unreached(&self) -> impl Iterator<Item = (Relation, Rc<Schema>)> {
        let systems = self.rules.judgements();
        let all = systems
            .flat_map(|own| own.rules.iter().map(|rule| (own.relation, rule.schema.clone())));
        all.filter(|(_, rule)| !self.reached.contains(&Rc::as_ptr(rule)))
    }

    fn search(&self, record: Record, goals: u64) -> Search<'r> {
        let mut search = Search::new(self.rules, record);
        search.allowance = (goals, Limit::Goals(goals));
        search.allow_work(200 * goals);
        search
    }

    fn note(&mut self, tree: &Derivation) {
        self.reached.extend(tree.nodes().filter_map(|node| node.rule.as_ref().map(Rc::as_ptr)));
    }

    /// With no property to try, a goal of each judgement shows which rules can apply at all.
    fn derive_each(&mut self, size: u32) -> usize {
        let (rules, mut count) = (self.rules, 0);
        for system in rules.judgements() {
            let Some(goal) =
                self.backward.instance(&self.declared.blank(system.relation, rules.notation), size)
            else {
                continue;
            };
            self.results(system.relation, &goal.from.into(), Record::Outlines)
                .iter()
                .for_each(|(_, tree)| self.note(tree));
            count += 1;
        }
        count
    }

    /// Every result if there are only so many, or else those of small derivations, or else one.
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
            let answer = search.solve(relation, from, want).ok()?;
            (horizon.is_none() || !answer.solutions.is_empty()).then_some(answer)
        });
        let solutions = answer.into_iter().flat_map(|own| own.solutions).take(MOST_RESULTS);
        solutions.filter_map(|own| Some((own.to.parts().cloned().collect(), own.proof?))).collect()
    }

    fn examine(&mut self, property: &Property, inputs: &[Term], record: Record) -> Finding {
        let asked = |terms: Vec<Term>| -> Configuration { Property::given(terms).into() };
        if !self.are_terms(inputs) {
            return Finding::Vacuous;
        }
        let (mut held, mut is_undecided) = (Vec::new(), false);
        for (outputs, tree) in self.results(property.hypothesis, &asked(inputs.to_vec()), record) {
            // An output that is left open may be anything, and the claim is about all of those.
            let filled = self.backward.filled(&outputs);
            let Some(outputs) = filled.filter(|terms| *terms == outputs || self.are_terms(terms))
            else {
                continue;
            };
            let case = asked([inputs, &outputs].concat());
            self.note(&tree);
            let solve =
                |goals| self.search(record, goals).solve(property.claim, &case, Want::First);
            let solved = match solve(GOALS) {
                Err(_) if self.is_patient => solve(PATIENT_GOALS),
                solved => solved,
            };
            match solved {
                Err(_) => is_undecided = true,
                Ok(answer) if answer.solutions.is_empty() => {
                    return Finding::Fails(
                        outputs,
                        tree,
                        answer.into_failure(self.rules.goal(property.claim, &case)),
                    );
                }
                Ok(answer) => answer
                    .solutions
                    .iter()
                    .flat_map(|own| &own.proof)
                    .for_each(|own| self.note(own)),
            }
            held.push(outputs);
        }
        match held.is_empty() {
            true => Finding::Vacuous,
            false if is_undecided => Finding::Undecided,
            false => Finding::Holds(held),
        }
    }

    /// A list that is declared `distinct` and has a key twice is no term of the language.
    fn are_terms(&self, terms: &[Term]) -> bool {
        terms.iter().all(|term| self.declared.mixfix.distinct.repeated_key(term).is_none())
    }

    fn suits(&self, property: &Property, terms: &[Term]) -> bool {
        let fits =
            |(term, input)| self.rules.signature.sorts.is(term, self.declared.sort_of(input));
        terms.len() == property.inputs.len() && terms.iter().zip(&property.inputs).all(fits)
    }

    /// A case, and then those that it leads to.
    fn try_one(
        &mut self,
        property: &Property,
        first: Vec<Term>,
        count: usize,
        trial: &mut Trial,
        seen: &mut FxHashSet<Vec<Term>>,
        goes_on: &dyn Fn() -> bool,
    ) {
        let mut next = Some(first);
        for _ in 0..=FOLLOWED.0 {
            let Some(inputs) =
                next.take().filter(|own| trial.tried < count && seen.insert(own.clone()))
            else {
                return;
            };
            self.is_patient = trial.undecided == 0;
            let finding = self.examine(property, &inputs, Record::Outlines);
            self.is_patient = false;
            match finding {
                Finding::Vacuous => {}
                // The sizes have outgrown what one case may take, which says nothing of the claim.
                Finding::Undecided if self.sizes.doublings > 0 => {
                    return self.scale.note_too_large(self.sizes);
                }
                _ => {
                    trial.tried += 1;
                    self.scale.note_new_case();
                }
            }
            match finding {
                Finding::Vacuous => {}
                Finding::Undecided => trial.undecided += 1,
                Finding::Holds(held) => next = self.successor(property, inputs, &held[0]),
                Finding::Fails(..) => {
                    let inputs = self.shrunk(property, inputs, goes_on);
                    trial.counterexample = self.counterexample(property, &inputs);
                }
            }
        }
    }

    /// The inputs with the last output in the place of the first of its sort.
    fn successor(
        &self,
        property: &Property,
        mut inputs: Vec<Term>,
        outputs: &[Term],
    ) -> Option<Vec<Term>> {
        let (output, term) =
            property.outputs.last().zip(outputs.last().filter(|own| own.size() <= FOLLOWED.1))?;
        let place = property
            .inputs
            .iter()
            .position(|own| self.declared.sort_of(own) == self.declared.sort_of(output))?;
        inputs[place] = term.clone();
        Some(inputs)
    }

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
        loop {
            let mut cases = self.smaller(property, &inputs).into_iter().take_while(|_| may_try());
            match cases.find(|own| {
                matches!(self.examine(property, own, Record::Outlines), Finding::Fails(..))
            }) {
                Some(smaller) => inputs = smaller,
                None => return inputs,
            }
        }
    }

    /// The smallest first. A part that stands in several places, as a type does, may also change in
    /// all of them at once.
    fn smaller(&self, property: &Property, inputs: &[Term]) -> Vec<Vec<Term>> {
        let sorts = &self.rules.signature.sorts;
        let mut leaves = self.backward.generator.leaves(sorts.only(self.declared.any));
        leaves.retain(|leaf| !is_arbitrary(leaf));
        let mut all = Vec::new();
        for (place, term) in inputs.iter().enumerate() {
            all.extend(
                edits(term, &leaves)
                    .into_iter()
                    .map(|new| [&inputs[..place], &[new], &inputs[place + 1..]].concat()),
            );
        }
        let mut parts = FxHashSet::default();
        for old in inputs.iter().flat_map(Term::subterms).filter(|own| parts.insert((*own).clone()))
        {
            let others = old.subterms().skip(1).chain(&leaves);
            all.extend(
                others.map(|new| {
                    inputs.iter().map(|term| replaced(term, old, new)).collect::<Vec<_>>()
                }),
            );
        }
        let mut seen = FxHashSet::default();
        all.retain(|own| {
            weight(own) < weight(inputs)
                && self.suits(property, own)
                && own.iter().all(Term::has_sorted_maps)
                && seen.insert(own.clone())
        });
        all.sort_by_cached_key(|own| weight(own));
        all
    }

    fn counterexample(&mut self, property: &Property, inputs: &[Term]) -> Option<Counterexample> {
        self.is_patient = true;
        // An output that is left open is filled anew each time.
        let mut findings = (0..100).map(|_| self.examine(property, inputs, Record::Trees));
        let Finding::Fails(outputs, tree, failure) =
            findings.find(|own| matches!(own, Finding::Fails(..)))?
        else {
            return None;
        };
        let values: Vec<_> = property
            .inputs
            .iter()
            .zip(inputs)
            .chain(property.outputs.iter().zip(&outputs))
            .collect();
        let lines = |lines: &Vec<Term>| {
            Vec::from_iter(lines.iter().map(|line| {
                values.iter().fold(line.clone(), |line, (old, new)| replaced(&line, old, new))
            }))
        };
        Some(Counterexample {
            inputs: property
                .inputs
                .iter()
                .zip(inputs)
                .map(|(own, term)| [own.clone(), term.clone()])
                .collect(),
            premises: lines(&property.premises),
            alternatives: property.alternatives.iter().map(lines).collect(),
            derivations: tree.premises.clone(),
            failure,
        })
    }
}

/// What shrinking lessens: the nodes, then the names, and then the numbers other than 0 and 1.
fn weight(terms: &[Term]) -> [usize; 3] {
    let tests: [fn(&Term) -> bool; 3] = [|_| true, |part| part.as_var().is_some(), is_arbitrary];
    tests.map(|test| terms.iter().flat_map(Term::subterms).filter(|part| test(part)).count())
}

fn is_arbitrary(term: &Term) -> bool {
    term.as_int().is_some_and(|n| n != 0.into() && n != 1.into())
}
