//! The machine and the circuit take exactly the steps of the plain transition function.

use super::{every_rule_set, parsed, random, rule_file, rules, shown, steps};
use crate::engine::{Circuit, Generator, History, Machine, Outcome, Repeat, Stepper, run};
use crate::model::{Configuration, Name, Op, Store, Term};
use crate::rules::Rules;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Rules that break what a fast path might take for granted.
const AWKWARD: [&str; 6] = [
    // An axiom that sees through a congruence, and comes after it.
    "extends imp\nsmall-step\n--- ZERO\n<a * 0, σ> -> <0, σ>",
    // One that comes before the congruence, and looks two levels down.
    "extends imp\nsmall-step\n--- LADD\n<(n + a0) + a1, σ> -> <n + (a0 + a1), σ>\n\n<a0, σ> -> <a0', σ>\n--- LATE\n<a0 + a1, σ> -> <a0' + a1, σ>",
    // A metavariable twice.
    "extends imp\nsmall-step\n--- LSUB\n<a - a, σ> -> <0, σ>\n\n<a0, σ> -> <a0', σ>\n--- LATE\n<a0 - a1, σ> -> <a0' - a1, σ>",
    // An axiom that depends on the store, before a congruence.
    "extends imp\nsmall-step\nσ(\"x\") > 2\n--- ASSGN1\n<x := a, σ> -> σ\n\n<a, σ> -> <a', σ>\n--- LATE\n<x := a, σ> -> <x := a', σ>",
    // An expression that changes the store, under congruences that forbid it.
    "extends imp\nsmall-step\nm = -n\n--- NEG\n<-n, σ> -> <m, σ[\"y\" |-> n]>",
    // A small step with a big step as its premise.
    "extends imp\nsmall-step\nwithout ASSGN1\n\n<a, σ> ==> n\n--- ASSGN\n<x := a, σ> -> σ[x |-> n]",
];

fn languages() -> impl Iterator<Item = Rules> {
    every_rule_set().chain(AWKWARD.map(rule_file))
}

/// Random bodies in a loop that ends after some hundred turns, unless the body interferes.
fn loops(rules: &Rules, count: usize) -> Vec<Configuration> {
    let frame = parsed(rules, "i := 0; while i < 150 do (skip; i := i + 1)").term.unwrap();
    let mut generator = Generator::new(rules, 8);
    generator.numbers.extend([7, i64::MAX / 3]);
    let looped = |index| {
        let body = generator.term(rules.start_sorts()[0], 4 + index as u32 % 18).unwrap();
        let store =
            ["x", "y", "z"].map(|x| (Name::new(x), generator.number())).into_iter().collect();
        Configuration::new(frame.replaced(&[1, 1, 0], body), store)
    };
    (0..count).map(looped).collect()
}

#[test]
fn the_machine_takes_the_plain_steps() {
    for rules in languages() {
        for start in random(&rules, 7, 500, 30) {
            let (mut machine, mut stepper) =
                (Machine::new(&rules, start.clone()), Stepper::new(&rules));
            for step in steps(&rules, &start).take(60) {
                assert_eq!(machine.step(), Ok(true), "{}", shown(&rules, &start));
                assert!(machine.configuration() == step.to, "{}", shown(&rules, &start));
            }
            let can_step = stepper.first(&machine.configuration()).map(|step| step.is_some());
            assert_eq!(machine.step(), can_step, "{}", shown(&rules, &start));
        }
    }
}

#[test]
fn the_circuit_takes_the_plain_steps() {
    let mut replayed = 0;
    for rules in languages().filter(|rules| rules.has(Op::While)) {
        for start in loops(&rules, 60) {
            let Some(mut circuit) = Circuit::new(&rules) else { continue };
            let is_modest =
                |to: &Configuration| to.store.entries().iter().all(|(_, n)| n.words() < 4);
            let plain: Vec<_> =
                steps(&rules, &start).map(|step| step.to).take(500).take_while(is_modest).collect();
            let (mut at, mut current) = (0, start.clone());
            // It stops at the store that it watches, and this one never comes.
            let never: Store = [(Name::new("i"), (-1).into())].into_iter().collect();
            while at < plain.len() {
                let most = (1 + at % 23).min(plain.len() - at);
                let taken =
                    circuit.run(&rules, &mut current, &never, most as u64, u64::MAX / 2) as usize;
                assert!(
                    taken == 0 || current == plain[at + taken - 1],
                    "after step {at} of {}",
                    shown(&rules, &start)
                );
                (at, replayed) = (at + taken.max(1), replayed + taken);
                current = plain[at - 1].clone();
            }
        }
    }
    assert!(replayed > 100_000, "{replayed}");
}

/// Remembers every configuration, which a run must not.
fn naive(
    rules: &Rules,
    start: &Configuration,
    most: u64,
) -> (&'static str, u64, Option<u64>, Configuration) {
    let (mut seen, mut stepper) = (FxHashMap::default(), Stepper::new(rules));
    let (mut current, mut count) = (start.clone(), 0);
    loop {
        if let Some(first) = seen.insert(current.clone(), count) {
            return ("diverges", count, Some(first), current);
        }
        match stepper.first(&current) {
            Ok(None) => return (stepper.ending(&current).name(), count, None, current),
            Ok(Some(step)) if count < most => (current, count) = (step.to, count + 1),
            _ => return ("limit", count, None, current),
        }
    }
}

#[test]
fn a_run_ends_as_the_plain_one_does() {
    let late_cycles = [
        "x := 0; while true do if x < 400 then x := x + 1 else x := 397",
        "x := 1; while true do x := x * 3 % 257",
        "x := 0; while x < 300 do x := x + 1; while true do skip",
        "x := 0; while true do (x := x + 1; y := 7 / (300 - x))",
        "x := 9223372036854775500; while x < 9223372036854775900 do x := x + 1",
    ];
    for rules in ["imp", "imp-cornell", "imp-nielson"].map(rules) {
        let is_linear = |start: &Configuration| {
            start.term.iter().flat_map(Term::subterms).all(|term| term.op() != Some(Op::Mul))
        };
        let random = loops(&rules, 40).into_iter().filter(is_linear);
        for start in late_cycles.map(|text| parsed(&rules, text)).into_iter().chain(random) {
            let expected = naive(&rules, &start, 6_000);
            for most in [6_000, expected.1, expected.1.saturating_sub(1)]
                .into_iter()
                .filter(|most| *most > 0)
            {
                let run = run(&rules, &start, Some(most), &mut |_| {});
                let first = if let Outcome::Diverges(Repeat::Step { first, .. }) = run.outcome {
                    Some(first)
                } else {
                    None
                };
                let expected =
                    if most >= expected.1 { expected.clone() } else { naive(&rules, &start, most) };
                assert!(
                    (run.outcome.name(), run.steps, first, run.end) == expected,
                    "{most}: {}",
                    shown(&rules, &start)
                );
            }
        }
    }
}

#[test]
fn history_finds_every_step_again() {
    let imp = Rc::new(rules("imp"));
    let start = parsed(&imp, "s := 0; i := 0; while i < 900 do (s := s + i * i; i := i + 1)");
    let plain: Vec<_> = steps(&imp, &start).collect();
    let (mut history, mut random) = (History::new(imp.clone(), start), oorandom::Rand32::new(1));
    for _ in 0..2_000 {
        let index = random.rand_range(0..plain.len() as u32) as usize;
        let step = history.step(index as u64 + 1).unwrap();
        assert!(
            step.to == plain[index].to && step.origin() == plain[index].origin(),
            "step {}",
            index + 1
        );
    }
    assert_eq!(history.reach(u64::MAX), plain.len() as u64);
}
