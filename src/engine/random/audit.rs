//! Testing a rule set on random programs.

use super::Generator;
use super::shrink::shrink;
use crate::engine::run::{Graph, Kind, Run, run};
use crate::engine::search::{Derived, Failure, Outcome, Stepper, derive};
use crate::model::{Configuration, Derivation, Relation, Schema, Term};
use crate::rules::Rules;
use rustc_hash::FxHashSet;
use std::rc::Rc;

const MOST_STEPS: u64 = 200;
const LARGEST_PROGRAM: u32 = 18;
/// A term that has grown past this is taken to grow for ever.
const LARGEST_TERM: u32 = 2_000;

pub struct Audit {
    pub programs: usize,
    /// Those of them that ended before any limit. A declared notation counts none.
    pub ended: Option<usize>,
    /// The smallest program found of each kind.
    pub findings: Vec<(Finding, Configuration)>,
    pub unfired: Vec<(Relation, Rc<Schema>)>,
    pub properties: Vec<Trial>,
}

pub struct Trial {
    pub name: String,
    /// The different cases of which the premises held.
    pub tried: usize,
    /// With no premises, its metavariables are new below the bar, and so mean "for some". Its
    /// writer is more likely to mean "for all", so this one of them keeps it from being passed.
    pub unquantified: Option<Term>,
    /// Those of them on which the search for the claim met a limit.
    pub undecided: usize,
    pub counterexample: Option<Counterexample>,
}

pub struct Counterexample {
    /// Each input of the property, with its term.
    pub inputs: Vec<[Term; 2]>,
    /// The property's premises and its alternatives, with those terms in them.
    pub premises: Vec<Term>,
    pub alternatives: Vec<Vec<Term>>,
    /// Of the premises.
    pub derivations: Vec<Rc<Derivation>>,
    /// Of the alternative that comes closest.
    pub failure: Failure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Nondeterministic,
    /// Other than on a division by zero, which would hide every larger program.
    Stuck,
    Disagreement,
}

impl Finding {
    pub const ALL: [Finding; 3] =
        [Finding::Nondeterministic, Finding::Stuck, Finding::Disagreement];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    NothingFound,
    Fault,
    /// No fault was found, but something that was to be tested could not be.
    Undecided,
}

impl Audit {
    pub fn verdict(&self) -> Verdict {
        let is_refuted = |trial: &Trial| trial.counterexample.is_some();
        if !self.findings.is_empty() || self.properties.iter().any(is_refuted) {
            Verdict::Fault
        } else if self.ended.unwrap_or(self.programs) == 0
            || self.properties.iter().any(Trial::is_undecided)
        {
            Verdict::Undecided
        } else {
            Verdict::NothingFound
        }
    }
}

impl Trial {
    pub fn is_undecided(&self) -> bool {
        let is_open = self.tried == 0 || self.undecided > 0 || self.unquantified.is_some();
        is_open && self.counterexample.is_none()
    }
}

/// Of a classic language.
pub fn audit(rules: &Rules, seed: u64, count: usize) -> Audit {
    let mut generator = Generator::new(rules, seed);
    generator.add_constants_of_rules();
    let mut tally = Tally::default();
    for index in 0..count {
        tally.test(
            rules,
            generator.configuration(1 + (index * LARGEST_PROGRAM as usize / count) as u32),
        );
    }
    // A rule that chance has missed gets programs made to match it.
    generator.variables.truncate(1);
    generator.proven = working_parts(rules, &mut generator);
    let mut unfired = Vec::new();
    for system in &rules.systems {
        for rule in &system.rules {
            let mut tries = 0..count.max(5_000);
            while !tally.fired.contains(&Rc::as_ptr(&rule.schema)) {
                if tries.next().is_none() {
                    unfired.push((system.relation, rule.schema.clone()));
                    break;
                }
                let program = generator.instance(rule, 6);
                let is_program = |term: &Term| rules.is_program(term);
                tally.test(
                    rules,
                    program.filter(|program| program.term.as_ref().is_some_and(is_program)),
                );
            }
        }
    }
    let findings = Finding::ALL
        .into_iter()
        .zip(tally.smallest)
        .filter_map(|(finding, program)| Some((finding, program?)));
    Audit {
        programs: tally.programs,
        ended: Some(tally.ended),
        findings: findings.collect(),
        unfired,
        properties: Vec::new(),
    }
}

/// Small terms that do something with a variable and end well. Given only one variable, a loop
/// made of them often changes what its test reads.
fn working_parts(rules: &Rules, generator: &mut Generator) -> Vec<Term> {
    let works = |program: &Configuration| match rules.system(Relation::BIG_STEP) {
        Some(_) => {
            let derived = derive(rules, Relation::BIG_STEP, program, Some(20));
            matches!(derived.outcome, Outcome::Final) && derived.tree.size() > 1
        }
        None => matches!(run(rules, program, Some(20), &mut |_| {}).outcome, Outcome::Final),
    };
    let mut seen = FxHashSet::default();
    let programs = (0..6_000).filter_map(|index| generator.configuration(3 + index % 3));
    let terms = programs.filter(works).filter_map(|program| program.term);
    let is_open = |term: &Term| !rules.signature.binders.free_variables(term).is_empty();
    terms.filter(|term| is_open(term) && seen.insert(term.clone())).collect()
}

#[derive(Default)]
struct Tally {
    programs: usize,
    ended: usize,
    fired: FxHashSet<*const Schema>,
    smallest: [Option<Configuration>; 3],
}

impl Tally {
    fn test(&mut self, rules: &Rules, program: Option<Configuration>) {
        let Some(program) = program else { return };
        self.programs += 1;
        let mut note = |tree: &Derivation| {
            self.fired.extend(tree.nodes().filter_map(|node| node.rule.as_ref().map(Rc::as_ptr)))
        };
        let Some(findings) = examine(rules, &program, &mut note) else { return };
        self.ended += 1;
        for finding in findings {
            let best = &mut self.smallest[finding as usize];
            if best.as_ref().is_none_or(|best| size_of(&program) < size_of(best)) {
                let shows = |smaller: &_| {
                    examine(rules, smaller, &mut |_| {}).is_some_and(|all| all.contains(&finding))
                };
                *best = Some(shrink(rules, program.clone(), &shows));
            }
        }
    }
}

fn size_of(program: &Configuration) -> u32 {
    program.term.as_ref().map_or(0, |term| term.size())
}

/// `note` is shown each derivation that is found on the way. `None` if a limit came before anything
/// could be told.
fn examine(
    rules: &Rules,
    program: &Configuration,
    note: &mut dyn FnMut(&Derivation),
) -> Option<Vec<Finding>> {
    let big = rules.system(Relation::BIG_STEP);
    let big = big.map(|own| derive(rules, own.relation, program, Some(20 * MOST_STEPS)));
    if let Some(big) = big.as_ref().filter(|big| matches!(big.outcome, Outcome::Final)) {
        note(&big.tree);
    }
    let is_stuck =
        |outcome: &Outcome| matches!(outcome, Outcome::Stuck(why) if !why.is_division_by_zero());
    if rules.system(Relation::SMALL_STEP).is_none() {
        let outcome = big.map(|big| big.outcome).filter(|end| !matches!(end, Outcome::Limit(_)))?;
        return Some(Vec::from_iter(is_stuck(&outcome).then_some(Finding::Stuck)));
    }
    let walk = Walk::of(rules, program, note);
    if matches!(walk.run.outcome, Outcome::Limit(_)) && !walk.forks {
        return None;
    }
    let found = [
        (walk.forks, Finding::Nondeterministic),
        (is_stuck(&walk.run.outcome), Finding::Stuck),
        (big.is_some_and(|big| !walk.agrees_with(&big, rules, program)), Finding::Disagreement),
    ];
    Some(found.into_iter().filter_map(|(is_found, finding)| is_found.then_some(finding)).collect())
}

/// A short run, with every successor of each of its configurations looked at.
struct Walk {
    run: Run,
    forks: bool,
}

impl Walk {
    fn of(rules: &Rules, program: &Configuration, note: &mut dyn FnMut(&Derivation)) -> Walk {
        let (mut stepper, mut current) = (Stepper::new(rules), program.clone());
        let (mut steps, mut forks, signature) = (0, false, &rules.signature);
        let differ = |a: &Configuration, b: &Configuration| {
            a != b && (!signature.renames() || signature.canonical(a) != signature.canonical(b))
        };
        while steps < MOST_STEPS
            && size_of(&current) < LARGEST_TERM
            && let Ok(successors) = stepper.successors(&current)
            && let Some(first) = successors.first()
        {
            successors.iter().for_each(|step| note(&step.derivation));
            forks = forks || successors.iter().any(|step| differ(&step.to, &first.to));
            (current, steps) = (first.to.clone(), steps + 1);
        }
        Walk { run: run(rules, program, Some(steps.max(1)), &mut |_| {}), forks }
    }

    /// A limit contradicts nothing. Where the run forks, any of its ends may be the big step's.
    fn agrees_with(&self, big: &Derived, rules: &Rules, program: &Configuration) -> bool {
        let is_result = |end: &Configuration| result(rules, end) == result(rules, &big.end);
        match (&self.run.outcome, &big.outcome) {
            (Outcome::Limit(_), _) | (_, Outcome::Limit(_)) => true,
            (_, Outcome::Final) if self.forks => {
                let graph = Graph::explore(rules, program, Some(2_000), &mut |_| {});
                let mut ends = graph.nodes.iter().filter(|node| node.kind == Kind::Final);
                graph.limit.is_some() || ends.any(|end| is_result(&end.configuration))
            }
            (Outcome::Final, Outcome::Final) => is_result(&self.run.end),
            (small, big) => !matches!(small, Outcome::Final) && !matches!(big, Outcome::Final),
        }
    }
}

/// Ending in a unit and ending in a bare state are the same result.
fn result(rules: &Rules, end: &Configuration) -> Configuration {
    let mut end = rules.signature.canonical(end);
    end.term.take_if(|term| term.is_unit());
    end
}
