//! Testing a rule set on random programs.

use super::generate::smaller;
use super::{Generator, Graph, Kind, Outcome, Stepper, derive, run};
use crate::model::{Configuration, Derivation, Op, Relation, Schema, Term, free_variables};
use crate::rules::Rules;
use rustc_hash::FxHashSet;
use std::rc::Rc;

const MOST_STEPS: u64 = 200;
const LARGEST_PROGRAM: u32 = 18;
/// A term that has grown past this is taken to grow for ever.
const LARGEST_TERM: u32 = 2_000;

pub struct Audit {
    pub programs: usize,
    /// The smallest program found of each kind.
    pub findings: Vec<(Finding, Configuration)>,
    pub unfired: Vec<(Relation, Rc<Schema>)>,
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

pub fn audit(rules: &Rules, seed: u64, count: usize) -> Audit {
    let mut generator = Generator::new(rules, seed);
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
    for relation in Relation::BOTH {
        for rule in rules.system(relation).into_iter().flat_map(|system| &system.rules) {
            let mut tries = 0..count.max(5_000);
            while !tally.fired.contains(&Rc::as_ptr(&rule.schema)) {
                if tries.next().is_none() {
                    unfired.push((relation, rule.schema.clone()));
                    break;
                }
                let program = generator.instance(rule, 6);
                let is_program = |term: &Term| rules.sorts.of(term).meets(rules.program_sorts());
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
    Audit { programs: tally.programs, findings: findings.collect(), unfired }
}

/// Small terms that do something with a variable and end well. Given only one variable, a loop
/// made of them often changes what its test reads.
fn working_parts(rules: &Rules, generator: &mut Generator) -> Vec<Term> {
    let works = |program: &Configuration| match rules.system(Relation::BigStep) {
        Some(_) => {
            let derived = derive(rules, program, Some(20));
            matches!(derived.outcome, Outcome::Final) && derived.tree.size() > 1
        }
        None => matches!(run(rules, program, Some(20), &mut |_| {}).outcome, Outcome::Final),
    };
    let mut seen = FxHashSet::default();
    let programs = (0..6_000).filter_map(|index| generator.configuration(3 + index % 3));
    let terms = programs.filter(works).filter_map(|program| program.term);
    terms.filter(|term| !free_variables(term).is_empty() && seen.insert(term.clone())).collect()
}

#[derive(Default)]
struct Tally {
    programs: usize,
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
        for finding in examine(rules, &program, &mut note) {
            let best = &mut self.smallest[finding as usize];
            if best.as_ref().is_none_or(|best| size_of(&program) < size_of(best)) {
                *best = Some(shrink(rules, program.clone(), finding));
            }
        }
    }
}

fn size_of(program: &Configuration) -> u32 {
    program.term.as_ref().map_or(0, |term| term.size())
}

fn examine(
    rules: &Rules,
    program: &Configuration,
    note: &mut dyn FnMut(&Derivation),
) -> Vec<Finding> {
    let mut findings = Vec::new();
    let big =
        rules.system(Relation::BigStep).map(|_| derive(rules, program, Some(20 * MOST_STEPS)));
    if let Some(big) = big.as_ref().filter(|big| matches!(big.outcome, Outcome::Final)) {
        note(&big.tree);
    }
    let is_stuck =
        |outcome: &Outcome| matches!(outcome, Outcome::Stuck(why) if !why.is_division_by_zero());
    if rules.system(Relation::SmallStep).is_none() {
        return Vec::from_iter(big.filter(|big| is_stuck(&big.outcome)).map(|_| Finding::Stuck));
    }
    let (mut stepper, mut current, mut forks) = (Stepper::new(rules), program.clone(), false);
    let mut steps = 0;
    while steps < MOST_STEPS && size_of(&current) < LARGEST_TERM {
        let successors = stepper.successors(&current).unwrap_or_default();
        let Some(first) = successors.first() else { break };
        successors.iter().for_each(|step| note(&step.derivation));
        forks |= successors.iter().any(|step| step.to != first.to);
        (current, steps) = (first.to.clone(), steps + 1);
    }
    let small = run(rules, program, Some(steps.max(1)), &mut |_| {});
    findings.extend(forks.then_some(Finding::Nondeterministic));
    findings.extend(is_stuck(&small.outcome).then_some(Finding::Stuck));
    let Some(big) = big else { return findings };
    let agrees = match (&small.outcome, &big.outcome) {
        (Outcome::Limit(_), _) | (_, Outcome::Limit(_)) => true,
        (_, Outcome::Final) if forks => {
            let graph = Graph::explore(rules, program, Some(2_000), &mut |_| {});
            let mut ends =
                graph.of_kind(Kind::Final).into_iter().map(|node| &graph.nodes[node].configuration);
            graph.limit.is_some() || ends.any(|end| result(end) == result(&big.end))
        }
        (Outcome::Final, Outcome::Final) => result(&small.end) == result(&big.end),
        (small, big) => !matches!(small, Outcome::Final) && !matches!(big, Outcome::Final),
    };
    findings.extend((!agrees).then_some(Finding::Disagreement));
    findings
}

/// Ending in `skip` and ending in a bare store are the same result.
fn result(end: &Configuration) -> Configuration {
    let mut end = end.canonical();
    end.term.take_if(|term| term.op() == Some(Op::Skip));
    end
}

fn shrink(rules: &Rules, mut program: Configuration, finding: Finding) -> Configuration {
    let shows = |program: &Configuration| examine(rules, program, &mut |_| {}).contains(&finding);
    loop {
        let mut terms = program.term.as_ref().map(smaller).unwrap_or_default();
        terms.retain(|term| rules.sorts.of(term).meets(rules.program_sorts()));
        terms.sort_by_key(|term| term.size());
        match terms
            .into_iter()
            .map(|term| Configuration::new(term, program.store.clone()))
            .find(shows)
        {
            Some(smaller) => program = smaller,
            None => break,
        }
    }
    let used = program.term.as_ref().map(free_variables).unwrap_or_default();
    let entries = program.store.entries().into_iter().filter(|(x, _)| used.contains(x));
    let tidy = Configuration {
        term: program.term.clone(),
        store: entries.map(|(x, n)| (x, n.clone())).collect(),
    };
    if shows(&tidy) { tidy } else { program }
}
