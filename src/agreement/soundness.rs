//! This module looks for an instance of a Hoare rule whose premises are true of the file's runs,
//! and whose conclusion is not.
//!
//! Each assertion of the rule stands for a finite set of stores, so a triple can be decided
//! exactly, by running its command from each of them. The sets start with one store for the
//! conclusion's precondition, and grow by the strongest postconditions until every premise holds.

use crate::engine::working_parts;
use crate::engine::{Generator, Inferrer, TestProgram, endings};
use crate::model::variables;
use crate::model::{
    Configuration, Int, Judgement, Name, Op, Premise, Purpose, Schema, Store, Term, Valuation,
    program_and_store,
};
use crate::rules::Rules;
use crate::syntax::Correctness;
use crate::syntax::declared::HeadMeaning;
use crate::validity::{AssertionEvaluator, formula, usual_meaning};
use oorandom::Rand32;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How often the sets may grow before an instance is given up.
const MOST_ROUNDS: usize = 12;
/// How many numbers a run can read, which is more than it has steps.
const INPUT: usize = 256;
const EVALUATION_WORK: u64 = 10_000;

/// What testing the Hoare rules of a file has found.
pub struct SoundnessTrial {
    /// How many instances had premises that were shown to hold.
    pub tried: usize,
    /// The rules that had no such instance, as they have a quantifier or a fresh name.
    pub untried: Vec<String>,
    pub unsound: Option<UnsoundInstance>,
}

pub struct UnsoundInstance {
    pub rule: Rc<Schema>,
    pub command: Term,
    /// The stores in which each assertion of the rule holds.
    pub assertions: Vec<(Name, Vec<Store>)>,
    /// A store that satisfies the conclusion's precondition.
    pub start: Store,
    /// Where the command ends from there, outside the postcondition, or `None` if it must end and
    /// does not.
    pub end: Option<Store>,
}

/// Tries each Hoare rule of `logic` on `count` instances.
pub fn test_soundness(
    logic: &Rules,
    seed: u64,
    count: usize,
    goes_on: &dyn Fn() -> bool,
) -> Option<SoundnessTrial> {
    if logic.triples().next().is_none() || logic.runnable_sorts().is_empty() {
        return None;
    }
    let mut generators = [2, 1].map(|count| {
        let mut generator = Generator::new(logic, seed);
        generator.variables.truncate(count);
        generator
    });
    generators[1].proven = working_parts(logic, &mut generators[1]);
    let mut random = Rand32::new(seed);
    let mut trial = SoundnessTrial { tried: 0, untried: Vec::new(), unsound: None };
    let rules = logic.triples().flat_map(|(relation, correctness)| {
        logic
            .system(relation)
            .into_iter()
            .flat_map(|system| &system.rules)
            .map(move |rule| (&rule.schema, correctness))
    });
    let rules = Vec::from_iter(rules);
    let mut tried = vec![0; rules.len()];
    // Every other instance has one variable, and parts that use it, so that a loop takes a few
    // turns.
    'instances: for index in (0..count).take_while(|_| goes_on()) {
        for ((rule, correctness), tried) in rules.iter().zip(&mut tried) {
            let generator = &mut generators[index % 2];
            let size = 1 + (index / 2 % 6) as u32;
            let value = |x: &Name| (x.spelled(), Int::from(i64::from(random.rand_range(0..6)) - 2));
            let start: Store = generator.variables.iter().map(value).collect();
            let Some(mut instance) = Instance::of(logic, rule, *correctness, generator, size)
            else {
                continue;
            };
            let Some(unsound) = instance.unsoundness(rule, start) else { continue };
            *tried += 1;
            if unsound.is_some() {
                trial.unsound = unsound;
                break 'instances;
            }
        }
    }
    trial.tried = tried.iter().sum();
    let untried = rules.iter().zip(&tried).filter(|(_, tried)| **tried == 0);
    trial.untried = untried.map(|((rule, _), _)| rule.name.clone()).collect();
    trial.untried.sort();
    trial.untried.dedup();
    Some(trial)
}

/// A rule with a term for each metavariable that is no assertion.
struct Instance<'r> {
    logic: &'r Rules,
    correctness: Correctness,
    phrases: Valuation,
    sets: Vec<(Name, Vec<Store>)>,
    runs: FxHashMap<(Term, Term), Option<Ends>>,
}

/// The stores in which a command can end, and whether it can also go on for ever.
type Ends = (Vec<Store>, bool);

/// `{pre} command {post}`, or an implication if there is no command.
struct Claim {
    pre: Term,
    command: Option<Term>,
    post: Term,
}

impl<'r> Instance<'r> {
    fn of(
        logic: &'r Rules,
        rule: &Schema,
        correctness: Correctness,
        generator: &mut Generator,
        size: u32,
    ) -> Option<Instance<'r>> {
        let assertion_sort = logic.places(rule.conclusion.relation).next()?;
        let in_command = logic.parts_of_triple(&rule.conclusion)?[1].free_metavariables();
        let mut instance = Instance {
            logic,
            correctness,
            phrases: Vec::new(),
            sets: Vec::new(),
            runs: FxHashMap::default(),
        };
        for name in &rule.metavariables {
            let sort = logic.signature.sort_of(&Term::meta(name.as_str()))?;
            if sort == assertion_sort && !in_command.contains(name) {
                instance.sets.push((*name, Vec::new()));
            } else {
                let has_sort = |part: &&Term| {
                    logic.signature.sorts.is(part, sort)
                        && (!part.is_command() || is_changing(part))
                };
                let parts = Vec::from_iter(generator.proven.iter().filter(has_sort).cloned());
                let phrase = if parts.is_empty() || generator.below(4) == 0 {
                    generator.term(logic.signature.sorts.only(sort), size)?
                } else {
                    parts[generator.below(parts.len())].clone()
                };
                instance.phrases.push((*name, phrase));
            }
        }
        Some(instance)
    }

    /// How the conclusion fails at `start`, if it does. It is `None` if the premises cannot be made
    /// true, or something cannot be decided.
    fn unsoundness(&mut self, rule: &Rc<Schema>, start: Store) -> Option<Option<UnsoundInstance>> {
        let conclusion = self.triple(&rule.conclusion)?;
        let mut premises = Vec::new();
        for premise in &rule.premises {
            premises.extend(self.premise(premise)?);
        }
        self.make_true(&conclusion.pre, &start)?;
        let mut rounds = 0..MOST_ROUNDS;
        while premises
            .iter()
            .try_fold(false, |has_grown, premise| Some(self.grow(premise)? || has_grown))?
        {
            rounds.next()?;
        }
        if !self.truth(&conclusion.pre, &start)? {
            return None;
        }
        let command = conclusion.command?;
        let (ends, may_diverge) = self.run(&command, &start)?;
        let wrong_end =
            ends.into_iter().find(|end| self.truth(&conclusion.post, end) == Some(false));
        let is_unsound =
            wrong_end.is_some() || may_diverge && self.correctness == Correctness::Total;
        let assertions = self.sets.clone();
        Some(is_unsound.then(|| UnsoundInstance {
            rule: rule.clone(),
            command,
            assertions,
            start,
            end: wrong_end,
        }))
    }

    fn triple(&self, judgement: &Judgement) -> Option<Claim> {
        let [pre, command, post] =
            self.logic.parts_of_triple(judgement)?.map(|part| part.instantiated(&self.phrases));
        let is_built = command
            .subterms()
            .all(|part| part.as_meta().is_none() && part.purpose() != Purpose::Computed);
        is_built.then_some(Claim { pre, command: Some(command), post })
    }

    /// What a premise claims of the assertions. One that is about phrases alone must simply hold.
    fn premise(&self, premise: &Premise) -> Option<Option<Claim>> {
        let condition = match premise {
            Premise::Judgement(judgement) => return self.triple(judgement).map(Some),
            Premise::Condition(condition) => condition.instantiated(&self.phrases),
        };
        if let Some((Op::VALID, [assertion])) = condition.view() {
            let implication = usual_meaning(assertion)?;
            let (Op::IMPLIES, [pre, post]) = implication.view()? else { return None };
            return Some(Some(Claim { pre: pre.clone(), command: None, post: post.clone() }));
        }
        let is_closed = condition.metavariables().next().is_none();
        let holds = is_closed
            && Inferrer::about_all_values(self.logic, Vec::new(), 0).is_true(&condition)?;
        holds.then_some(None)
    }

    /// Adds to the sets what `premise` needs, and tells whether that was anything.
    fn grow(&mut self, premise: &Claim) -> Option<bool> {
        let mut has_grown = false;
        for start in self.candidates(&premise.pre)? {
            if !self.truth(&premise.pre, &start)? {
                continue;
            }
            let (ends, may_diverge) = match &premise.command {
                Some(command) => self.run(command, &start)?,
                None => (vec![start], false),
            };
            if may_diverge && self.correctness == Correctness::Total {
                return None;
            }
            for end in ends {
                if !self.truth(&premise.post, &end)? {
                    self.make_true(&premise.post, &end)?;
                    has_grown = true;
                }
            }
        }
        Some(has_grown)
    }

    fn set(&self, assertion: &Term) -> Option<&Vec<Store>> {
        self.sets
            .iter()
            .find(|(name, _)| assertion.as_meta() == Some(*name))
            .map(|(_, stores)| stores)
    }

    /// A finite set that has every store in which `assertion` holds.
    fn candidates(&self, assertion: &Term) -> Option<Vec<Store>> {
        self.set(assertion).cloned().or_else(|| match usual_meaning(assertion)?.view()? {
            (Op::AND, [left, right]) => self.candidates(left).or_else(|| self.candidates(right)),
            (Op::OR, [left, right]) => {
                Some([self.candidates(left)?, self.candidates(right)?].concat())
            }
            _ => None,
        })
    }

    /// Adds to the sets so that `assertion` holds in `store`.
    fn make_true(&mut self, assertion: &Term, store: &Store) -> Option<()> {
        if self.truth(assertion, store)? {
            return Some(());
        } else if let Some((_, stores)) =
            self.sets.iter_mut().find(|(name, _)| assertion.as_meta() == Some(*name))
        {
            stores.push(store.clone());
            return Some(());
        } else if let Some((inner, after)) = self.substituted(assertion, store) {
            return self.make_true(inner, &after);
        }
        match usual_meaning(assertion)?.view()? {
            (Op::AND, [left, right]) => {
                self.make_true(left, store).and_then(|()| self.make_true(right, store))
            }
            (Op::OR, [left, right]) => {
                self.make_true(left, store).or_else(|| self.make_true(right, store))
            }
            (Op::IMPLIES, [_, right]) => self.make_true(right, store),
            _ => None,
        }
    }

    /// The `P` of `P[a/x]`, and the store in which it must hold for that to hold in `store`.
    fn substituted<'t>(&self, assertion: &'t Term, store: &Store) -> Option<(&'t Term, Store)> {
        let mixfix = &self.logic.syntax.mixfix;
        let [inner, targets, values] = match (assertion.view()?, mixfix.meaning(assertion)) {
            ((Op::SUBST, [inner, values, targets]), _) => [inner, targets, values],
            (_, Some(HeadMeaning::Substitute)) => mixfix.operand_and_pair(assertion)?,
            _ => return None,
        };
        let mut after = store.clone();
        for (x, a) in targets.components().zip(values.components()) {
            let equation = formula(&Term::node(Op::EQ, [x.clone(), a.clone()])).ok()?;
            let value =
                AssertionEvaluator::new(&[], EVALUATION_WORK).value(&equation.args()[1], store)?;
            after = after.with(x.as_var()?.spelled(), value);
        }
        Some((inner, after))
    }

    fn truth(&self, assertion: &Term, store: &Store) -> Option<bool> {
        if let Some(stores) = self.set(assertion) {
            return Some(stores.contains(store));
        } else if let Some((inner, after)) = self.substituted(assertion, store) {
            return self.truth(inner, &after);
        } else if assertion.metavariables().next().is_none() {
            return AssertionEvaluator::new(&[], EVALUATION_WORK)
                .truth(&formula(assertion).ok()?, store);
        }
        let truth = |part| self.truth(part, store);
        match usual_meaning(assertion)?.view()? {
            (Op::NOT, [inner]) => Some(!truth(inner)?),
            (Op::AND, [left, right]) => Some(truth(left)? && truth(right)?),
            (Op::OR, [left, right]) => Some(truth(left)? || truth(right)?),
            (Op::IMPLIES, [left, right]) => Some(!truth(left)? || truth(right)?),
            _ => None,
        }
    }

    /// Runs `command` by the file's rules. An assertion says nothing of input and output, so every
    /// number that is read is the same, and its ends have only their variables.
    fn run(&mut self, command: &Term, start: &Store) -> Option<Ends> {
        let logic = self.logic;
        let run = || {
            let case =
                Configuration::new(command.clone(), start.with_input(vec![Int::from(7); INPUT]));
            let found = endings(logic, &TestProgram::new(logic, &case))?;
            let variables = |end: &Configuration| {
                let store = end
                    .parts()
                    .chain(program_and_store(end.parts()).into_iter().flatten())
                    .find(|part| part.is_store())?;
                let entries = store.variables_with_values().into_iter();
                let store: Store = entries
                    .map(|(x, n)| Some((x.spelled(), n.as_int()?)))
                    .collect::<Option<_>>()?;
                (store.len() == start.len()).then_some(store)
            };
            Some((found.ends.iter().map(variables).collect::<Option<_>>()?, found.may_diverge))
        };
        self.runs.entry((command.clone(), Term::Store(start.clone()))).or_insert_with(run).clone()
    }
}

/// Whether `command` may give a variable a value that depends on the one that it had.
fn is_changing(command: &Term) -> bool {
    command.subterms().any(|part| {
        part.op() == Some(Op::ASSIGN)
            && part.args()[1].op().is_some()
            && !variables(&part.args()[1]).is_empty()
    })
}
