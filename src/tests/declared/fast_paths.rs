//! The machine takes the steps that the search finds first, also through evaluation contexts.

use super::{languages, rule_file};
use crate::engine::{Generator, Machine, Posed};
use crate::model::{Configuration, Relation, Source};
use crate::tests::fast_paths::hold_machine_to_the_plain_steps;
use crate::tests::{for_all, steps};

/// Its frames overlap, some look at a neighbour's sort, and rules compete with them.
const CONTEXTS: &str = "grammar own
syntax
  n, m ::= integer
  v ::= n | box v
  e ::= v | e1 + e2 | e1 or e2 | box e | open e | stop
  E ::= [·] | e + E | E + v | E or e | e or E | box E | open E
small-step
  form e → e'
";
const RULES: [&str; 6] = [
    "e → e'\n--- CONTEXT\nE[e] → E[e']",
    "--- ADD\nn + m → n",
    "--- LEFT\nv or e → v",
    "--- OPEN\nopen (box e) → e",
    "n < m\n--- DEEP\n(box n + e) + m → e + e",
    "e → n\n--- PEEK\nopen e → n",
];

#[test]
fn the_machine_agrees_with_the_search() {
    let in_order = |first: usize| [&RULES[first..], &RULES[..first]].concat().join("\n\n");
    let own = [0, 1, 3].map(|first| rule_file(&format!("{CONTEXTS}\n{}", in_order(first))));
    assert!(own.iter().all(|rules| rules.declared.as_ref().unwrap().context_rule.is_some()));
    let mut taken = 0;
    for rules in languages().chain(own) {
        let mut generator = Generator::new(&rules, 21);
        let goals = (0..1_500).filter_map(|round| generator.goal(2 + round % 40));
        for goal in goals.filter(|own| own.relation == Relation::SMALL_STEP) {
            let start = Configuration::bare(goal.from.term);
            for_all(&rules, [start.clone()], |own| hold_machine_to_the_plain_steps(&rules, own));
            taken += steps(&rules, &start).take(60).count();
        }
    }
    assert!(taken > 20_000, "{taken}");
}

#[test]
fn a_long_chain_takes_constant_work_for_each_step() {
    let stlc = super::rules("stlc");
    let effort = |length: usize| {
        let source = Source::new("test", format!("0{}", " + 1".repeat(length)));
        let (_, posed) = Posed::read(&stlc, &source, None).unwrap();
        let mut machine = Machine::new(&stlc, posed.start);
        machine.retrace(length as u64);
        machine.effort()
    };
    assert!(effort(2_000) <= 11 * effort(200));
}
