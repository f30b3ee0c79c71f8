//! This module runs random programs, to find one that has two different steps, gets stuck, or has
//! small steps and big steps that disagree.

use super::backward::BackwardGenerator;
use super::coverage::Coverage;
use super::entangled::LoopCorpus;
use super::generate::Generator;
use super::shrink::shrink;
use super::uses::UseGenerator;
use crate::engine::run::{ConfigurationKind, FinishedRun, Graph, run};
use crate::engine::search::{DerivationResult, EvaluationOutcome, Stepper, derive, derive_goal};
use crate::model::Side;
use crate::model::{
    Configuration, Derivation, Judgement, Name, Relation, Source, Store, Term, program_and_store,
    variables,
};
use crate::rules::Rules;
use crate::syntax::Signature;
use itertools::Itertools;
use rustc_hash::FxHashSet;

const MOST_STEPS: u64 = 200;
const LARGEST_PROGRAM: usize = 18;
/// Of the programs past this many, some are made so that their parts work on each other.
const PLAIN_PROGRAMS: usize = 500;
/// A term that has grown past this is taken to grow for ever.
const LARGEST_TERM: u32 = 2_000;
/// The goals that the typing of one program may take.
const TYPING_GOALS: u64 = 2_000;

/// What a run can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Nondeterministic,
    /// The run gets stuck. A division by zero does not count, as it would hide every larger
    /// program.
    Stuck,
    /// The small steps and the big step give different results.
    Disagreement,
}

impl Finding {
    pub const ALL: [Finding; 3] =
        [Finding::Nondeterministic, Finding::Stuck, Finding::Disagreement];
}

/// A program, as it starts in each relation that runs it.
#[derive(Clone)]
pub struct TestProgram {
    pub small_step: Option<Configuration>,
    pub big_step: Option<Judgement>,
}

impl TestProgram {
    /// `case` is the program with the values of its variables.
    pub fn new(rules: &Rules, case: &Configuration) -> TestProgram {
        let goal = |relation: Relation| {
            if rules.notation.is_transition(relation) {
                return Some(rules.goal(relation, case));
            }
            let program = case.term.as_ref()?;
            let sorts = &rules.signature.sorts;
            let start = rules
                .starts
                .iter()
                .find(|start| start.relation == relation && sorts.is(program, start.sort))?;
            let entries = case.store().entries().into_iter().map(|(x, n)| format!("{x} = {n}"));
            let store = Source::new("store", Vec::from_iter(entries).join(", "));
            // A store that does not hold integers stays as the `start` line has it.
            let with_store = rules.started(start, program, Some((&store, 0..store.text.len())));
            with_store.or_else(|_| rules.started(start, program, None)).ok()
        };
        let small_step =
            rules.system(Relation::SMALL_STEP).and_then(|system| goal(system.relation));
        TestProgram {
            small_step: small_step.map(|goal| rules.given(&goal)),
            big_step: rules.big_step().and_then(goal),
        }
    }

    /// The configuration that the program starts in, to be shown.
    pub fn start(&self, rules: &Rules) -> Configuration {
        let of_big_step = || self.big_step.as_ref().map(|goal| rules.given(goal));
        self.small_step.clone().or_else(of_big_step).expect("a program that was run has a start")
    }
}

pub(super) struct RunTester<'a> {
    rules: &'a Rules,
    coverage: &'a mut Coverage,
    loops: LoopCorpus,
    pub programs: usize,
    pub ended: usize,
    /// For each kind of finding, the smallest program that shows it.
    pub smallest: [Option<TestProgram>; 3],
    smallest_sizes: [u32; 3],
}

impl<'a> RunTester<'a> {
    pub fn new(rules: &'a Rules, coverage: &'a mut Coverage) -> RunTester<'a> {
        RunTester {
            rules,
            coverage,
            loops: LoopCorpus::default(),
            programs: 0,
            ended: 0,
            smallest: Default::default(),
            smallest_sizes: [u32::MAX; 3],
        }
    }

    /// Runs `count` programs, or as many as there is time for.
    pub fn test(&mut self, seed: u64, count: usize, goes_on: &dyn Fn() -> bool) {
        let rules = self.rules;
        if rules.runnable_sorts().is_empty() {
            return;
        }
        let mut generator = Generator::new(rules, seed);
        generator.add_constants_of_rules();
        let mut typed =
            rules.type_system().map(|typing| (typing, BackwardGenerator::new(rules, seed)));
        let mut uses = UseGenerator::new(rules, seed);
        // The properties of a file have had such programs already.
        let typing = rules
            .type_system()
            .filter(|typing| rules.properties.is_empty() && uses.has_variables(typing.relation));
        let is_compared = rules.runs().count() > 1;
        let surplus = count.saturating_sub(PLAIN_PROGRAMS);
        let with_uses = if typing.is_some() { surplus / 5 } else { 0 };
        let entangled = if is_compared { surplus / 3 * 2 } else { 0 };
        let plain = count - with_uses - entangled;
        for index in 0..plain {
            if !goes_on() {
                break;
            }
            let size = 1 + (index * LARGEST_PROGRAM / plain) as u32;
            // Random terms are seldom well typed, so every other one is made from its typing.
            let case = match &mut typed {
                Some((typing, backward)) if index % 2 == 1 => {
                    let program =
                        backward.program(typing, size).filter(|program| rules.is_runnable(program));
                    program.map(|program| generator.started(program))
                }
                _ => generator.configuration(size),
            };
            self.try_one(case);
        }
        for _ in (0..with_uses).take_while(|_| goes_on()) {
            let program = typing.and_then(|typing| uses.program(typing));
            self.try_program(&mut generator, program);
        }
        if rules.has_transitions() || entangled > 0 {
            generator.variables.truncate(1);
            generator.proven = working_parts(rules, &mut generator);
        }
        if entangled > 0 {
            self.try_entangled(&mut generator, entangled, goes_on);
        }
        if rules.has_transitions() {
            self.aim_at_unfired_rules(&mut generator, count.max(5_000), goes_on);
        }
    }

    /// Runs `count` programs that are made of those proven parts which read or change the store.
    fn try_entangled(
        &mut self,
        generator: &mut Generator,
        count: usize,
        goes_on: &dyn Fn() -> bool,
    ) {
        let rules = self.rules;
        let mut parts = generator.proven.clone();
        parts.retain(|part| works_on_store(rules, generator, part));
        let proven = std::mem::replace(&mut generator.proven, parts);
        let sort = rules.runnable_sorts()[0];
        for _ in (0..count).take_while(|_| goes_on()) {
            let program = self.loops.program(rules, generator, sort);
            self.try_program(generator, program);
        }
        generator.proven = proven;
    }

    fn try_program(&mut self, generator: &mut Generator, program: Option<Term>) {
        let program = program.filter(|program| self.rules.is_runnable(program));
        self.try_one(program.map(|program| generator.started(program)));
    }

    /// A transition rule that chance has missed gets up to `tries` programs made to match it.
    fn aim_at_unfired_rules(
        &mut self,
        generator: &mut Generator,
        tries: usize,
        goes_on: &dyn Fn() -> bool,
    ) {
        let rules = self.rules;
        for rule in rules
            .transitions()
            .filter_map(|relation| rules.system(relation))
            .flat_map(|system| &system.rules)
        {
            for _ in 0..tries {
                if self.coverage.has(rule) || !goes_on() {
                    break;
                }
                let case = generator.instance(rule, 6);
                self.try_one(
                    case.filter(|case| {
                        case.term.as_ref().is_some_and(|term| rules.is_runnable(term))
                    }),
                );
            }
        }
    }

    fn try_one(&mut self, case: Option<Configuration>) {
        let Some(case) = case else { return };
        let rules = self.rules;
        self.programs += 1;
        let mut note = |tree: &Derivation| {
            self.coverage.note(tree);
            if let Some(program) = &case.term
                && tree.conclusion.relation.is_big_step()
            {
                self.loops.note(program, tree);
            }
        };
        let Some(findings) = examine(rules, &case, &mut note) else {
            return;
        };
        self.ended += 1;
        for finding in findings {
            if size_of(&case) < self.smallest_sizes[finding as usize] {
                let shows = |smaller: &_| {
                    examine(rules, smaller, &mut |_| {}).is_some_and(|all| all.contains(&finding))
                };
                let shrunk = shrink(rules, case.clone(), &shows);
                self.smallest_sizes[finding as usize] = size_of(&shrunk);
                self.smallest[finding as usize] = Some(TestProgram::new(rules, &shrunk));
            }
        }
    }
}

/// Small terms that do something with a variable and end well. Given only one variable, a loop
/// made of them often changes what its test reads.
pub fn working_parts(rules: &Rules, generator: &mut Generator) -> Vec<Term> {
    let works = |case: &Configuration| match rules.big_step() {
        Some(big_step) => {
            let derived = derive(rules, big_step, case, Some(20));
            matches!(derived.outcome, EvaluationOutcome::Final) && derived.tree.size() > 1
        }
        None => matches!(run(rules, case, Some(20), &mut |_| {}).outcome, EvaluationOutcome::Final),
    };
    let mut seen = FxHashSet::default();
    let cases = (0..6_000).filter_map(|index| generator.configuration(3 + index % 3));
    let terms = cases.filter(works).filter_map(|case| case.term);
    let is_open = |term: &Term| !rules.signature.binders.free_variables(term).is_empty();
    terms.filter(|term| is_open(term) && seen.insert(term.clone())).collect()
}

/// Whether the first store makes a difference to the value of `part`, or `part` changes a variable
/// to a value that depends on that store. Printing does not count.
fn works_on_store(rules: &Rules, generator: &mut Generator, part: &Term) -> bool {
    const STORES: usize = 4;
    let variables_of = |configuration: &Configuration| {
        let store = program_and_store(configuration.parts())[1]?;
        let entries =
            |store: &Store| store.entries().into_iter().map(|(x, n)| (x, n.clone())).collect();
        Some(store.as_store().map_or_else(|| store.clone(), |store| Term::Store(entries(store))))
    };
    let outcome = |_| {
        let program = TestProgram::new(rules, &generator.started(part.clone()));
        let end = endings(rules, &program)?.ends.pop()?;
        let first = variables_of(&program.start(rules));
        let changed = variables_of(&end).filter(|last| Some(last) != first.as_ref());
        Some((program_and_store(end.parts())[0].cloned(), changed))
    };
    !(0..STORES).filter_map(outcome).all_equal()
}

fn size_of(configuration: &Configuration) -> u32 {
    configuration.term.as_ref().map_or(0, Term::size)
}

/// What `case` shows. It is `None` if a limit came before anything could be told. `note` is shown
/// each derivation that is found on the way.
fn examine(
    rules: &Rules,
    case: &Configuration,
    note: &mut dyn FnMut(&Derivation),
) -> Option<Vec<Finding>> {
    let program = TestProgram::new(rules, case);
    let big = program.big_step.as_ref().map(|goal| derive_goal(rules, goal, Some(20 * MOST_STEPS)));
    if let Some(DerivationResult { outcome: EvaluationOutcome::Final, tree, .. }) = &big {
        note(tree);
    }
    let is_stuck = |outcome: &EvaluationOutcome| {
        matches!(outcome, EvaluationOutcome::Stuck(why) if !why.is_division_by_zero())
            && should_end(rules, case, &program)
    };
    let Some(start) = &program.small_step else {
        let outcome =
            big.map(|big| big.outcome).filter(|end| !matches!(end, EvaluationOutcome::Limit(_)))?;
        return Some(if is_stuck(&outcome) { vec![Finding::Stuck] } else { Vec::new() });
    };
    let small = ShortRun::of(rules, start, note);
    if matches!(small.run.outcome, EvaluationOutcome::Limit(_)) && !small.forks {
        return None;
    }
    let mut findings = Vec::new();
    if small.forks {
        findings.push(Finding::Nondeterministic);
    }
    if is_stuck(&small.run.outcome) {
        findings.push(Finding::Stuck);
    }
    if big.is_some_and(|big| !small.agrees_with(&big, rules, start)) {
        findings.push(Finding::Disagreement);
    }
    Some(findings)
}

/// Whether getting stuck would be the fault of the rules. It is the program's if that has no type,
/// or has a free variable that nothing gives a value.
fn should_end(rules: &Rules, case: &Configuration, program: &TestProgram) -> bool {
    let Some(term) = &case.term else { return true };
    if let Some(goal) = rules.type_system().and_then(|typing| rules.goal_at(typing.relation, case))
    {
        return matches!(
            derive_goal(rules, &goal, Some(TYPING_GOALS)).outcome,
            EvaluationOutcome::Final
        );
    }
    let start = program.start(rules);
    let [_, store] = program_and_store(start.parts());
    let is_given = |x: &Name| {
        store.is_some_and(|store| store.as_store().is_some() || variables(store).contains(x))
    };
    rules.signature.binders.free_variables(term).iter().all(is_given)
}

/// A short run, with every successor of each of its configurations looked at.
struct ShortRun {
    run: FinishedRun,
    /// Whether some configuration has two different successors.
    forks: bool,
}

impl ShortRun {
    fn of(rules: &Rules, start: &Configuration, note: &mut dyn FnMut(&Derivation)) -> ShortRun {
        let signature = &rules.signature;
        let differ = |a: &Configuration, b: &Configuration| {
            a != b && (!signature.renames || signature.canonical(a) != signature.canonical(b))
        };
        let mut stepper = Stepper::new(rules);
        let mut current = start.clone();
        let mut steps = 0;
        let mut forks = false;
        while steps < MOST_STEPS
            && size_of(&current) < LARGEST_TERM
            && let Ok(successors) = stepper.successors(&current)
            && let Some(first) = successors.first()
        {
            for step in &successors {
                note(&step.derivation);
            }
            forks = forks || successors.iter().any(|step| differ(&step.to, &first.to));
            current = first.to.clone();
            steps += 1;
        }
        ShortRun { run: run(rules, start, Some(steps.max(1)), &mut |_| {}), forks }
    }

    /// Whether this run from `start` agrees with the big step `big`. A limit contradicts nothing.
    /// Where the run forks, any of its ends may be the big step's.
    fn agrees_with(&self, big: &DerivationResult, rules: &Rules, start: &Configuration) -> bool {
        let is_result = |end: &Configuration| is_same_result(rules, end, big);
        let stops_anywhere =
            rules.system(Relation::SMALL_STEP).is_some_and(|system| system.finals.is_empty());
        match (&self.run.outcome, &big.outcome) {
            (EvaluationOutcome::Limit(_), _) | (_, EvaluationOutcome::Limit(_)) => true,
            (_, EvaluationOutcome::Final) if self.forks => {
                let graph = Graph::explore(rules, start, Some(2_000), &mut |_| {});
                let mut ends =
                    graph.nodes.iter().filter(|node| node.kind == ConfigurationKind::Final);
                graph.limit.is_some() || ends.any(|end| is_result(&end.configuration))
            }
            (EvaluationOutcome::Final, EvaluationOutcome::Final) => is_result(&self.run.end),
            // With no `final` line to tell them apart, a run that is stuck counts as final.
            (EvaluationOutcome::Final, _) => stops_anywhere,
            (_, big) => !matches!(big, EvaluationOutcome::Final),
        }
    }
}

/// Whether a run that ends in `end` has the results of the big step. Ending in a unit and ending in
/// a bare store are the same.
fn is_same_result(rules: &Rules, end: &Configuration, big: &DerivationResult) -> bool {
    let Signature { binders, sorts, .. } = &rules.signature;
    let relation = big.tree.conclusion.relation;
    let Some(layout) = rules.notation.layout(relation) else {
        let result = |end| {
            let mut end = rules.signature.canonical(end);
            end.term.take_if(|term| term.is_unit());
            end
        };
        return result(end) == result(&big.end);
    };
    // A result is compared only with a part of its sort, so a closure is not with a function.
    let parts =
        Vec::from_iter(end.parts().chain(program_and_store(end.parts()).into_iter().flatten()));
    let places = Vec::from_iter(rules.places(relation));
    layout.gives.iter().zip(big.results(rules)).all(|(place, result)| {
        let mut comparable = parts.iter().filter(|part| sorts.is(part, places[*place])).peekable();
        comparable.peek().is_none() || comparable.any(|part| binders.are_alike(part, result))
    })
}

/// Every way in which a program can end.
pub struct Endings {
    pub ends: Vec<Configuration>,
    pub may_diverge: bool,
}

/// The ends of `program` by its small steps, or else by its big step. `None` if a limit is met
/// first.
pub fn endings(rules: &Rules, program: &TestProgram) -> Option<Endings> {
    let (outcome, end) = match &program.small_step {
        Some(start) => {
            let small = ShortRun::of(rules, start, &mut |_| {});
            if small.forks {
                let graph = Graph::explore(rules, start, Some(2_000), &mut |_| {});
                let ends = graph.nodes.iter().filter(|node| node.kind == ConfigurationKind::Final);
                let ends = ends.map(|node| node.configuration.clone()).collect();
                return graph.limit.is_none().then_some(Endings { ends, may_diverge: false });
            }
            (small.run.outcome, small.run.end)
        }
        None => {
            let big = derive_goal(rules, program.big_step.as_ref()?, Some(20 * MOST_STEPS));
            let end = if rules.has_transitions() {
                big.end.clone()
            } else {
                Side::of_parts(big.results(rules).into_iter().cloned()).into()
            };
            (big.outcome, end)
        }
    };
    match outcome {
        EvaluationOutcome::Final => Some(Endings { ends: vec![end], may_diverge: false }),
        EvaluationOutcome::Limit(_) => None,
        _ => Some(Endings {
            ends: Vec::new(),
            may_diverge: matches!(outcome, EvaluationOutcome::Diverges(_)),
        }),
    }
}
