//! Operations on sets give what the standard library gives, and a pattern splits in every way.

use std::collections::BTreeSet;

use super::values::Checker;
use super::{Dice, all_derived, derived, rule_file};
use crate::engine::EvaluationOutcome;

type Set = BTreeSet<usize>;

const SYNTAX: &str = "grammar own\nsyntax\n  n ::= integer\n  S ::= {n, …}   set\n  \
                      Δ ::= n, …   multiset\n  h ::= {n ↦ n, …}\n";

/// A random operation on `S1`, `S2` and `S3`, and its value when they are `sets`.
fn operation(dice: &mut Dice, sets: &[Set; 3], depth: usize) -> (String, Set) {
    if depth == 0 {
        let at = dice.below(4);
        return sets
            .get(at)
            .map_or(("{1, 2}".into(), [1, 2].into()), |set| (format!("S{}", at + 1), set.clone()));
    }
    let [(left, a), (right, b)] = [(); 2].map(|()| {
        let depth = dice.below(depth);
        let (text, value) = operation(dice, sets, depth);
        (if depth > 0 { format!("({text})") } else { text }, value)
    });
    match dice.below(3) {
        0 => (format!("{left} ∪ {right}"), &a | &b),
        1 => (format!("{left} ∩ {right}"), &a & &b),
        _ => (format!("{left} ∖ {right}"), &a - &b),
    }
}

fn members(dice: &mut Dice) -> Vec<usize> {
    (0..dice.below(6)).map(|_| dice.below(4)).collect()
}

fn listed<T: ToString>(members: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(members.into_iter().map(|member| member.to_string())).join(", ")
}

#[test]
fn a_random_rule_computes_and_compares_sets_as_the_standard_library_does() {
    let mut outcomes = [0; 2];
    for seed in 0..80 {
        let rule = |sets: &[Set; 3]| {
            let mut dice = Dice::new(seed);
            let [(result, value), (left, a), (right, b)] =
                [3, 1, 1].map(|depth| operation(&mut dice, sets, depth));
            let (sign, holds) = dice.pick(&[
                ("⊆", a.is_subset(&b)),
                ("⊈", !a.is_subset(&b)),
                ("=", a == b),
                ("≠", a != b),
            ]);
            (format!("{left} {sign} {right}   S = {result}"), holds.then_some(value))
        };
        let premises = rule(&Default::default()).0;
        let rules = rule_file(&format!(
            "{SYNTAX}judgement making\n  form S1; S2; S3 make S\n\n  {premises}\n  --- R\n  \
             S1; S2; S3 make S\n"
        ));
        let mut dice = Dice::new(seed + 1_000);
        for _ in 0..12 {
            let written = [(); 3].map(|()| members(&mut dice));
            let wanted = rule(&written.clone().map(Set::from_iter)).1;
            let given = written.map(|members| format!("{{{}}}", listed(members))).join("; ");
            let holds = |result: &str| {
                let found = derived(&rules, &format!("{given} make {result}"), None);
                matches!(found.outcome, EvaluationOutcome::Final)
                    && Checker::new(&rules).replay(&found.tree) == 1
            };
            outcomes[usize::from(wanted.is_some())] += 1;
            assert_eq!(holds("?"), wanted.is_some(), "{premises}\n{given}");
            if let Some(wanted) = wanted {
                assert!(
                    holds(&format!("{{{}}}", listed(wanted.iter().rev()))),
                    "{premises}\n{given}"
                );
                let other = &wanted ^ &[dice.below(4)].into();
                assert!(!holds(&format!("{{{}}}", listed(other))), "{premises}\n{given}");
            }
        }
    }
    assert!(outcomes.iter().all(|count| *count > 200), "{outcomes:?}");
}

#[test]
fn a_multiset_and_a_map_are_split_in_every_way_once() {
    let rules = rule_file(&format!(
        "{SYNTAX}judgement bag\n  form [Δ] has [Δ1]\n\n  --- BAG\n  [Δ1, Δ2] has [Δ1]\n\
         judgement heap\n  form h holds h1\n\n  h = h1 ⊎ h2\n  --- HEAP\n  h holds h1\n"
    ));
    let checker = Checker::new(&rules);
    let mut dice = Dice::new(0);
    for _ in 0..60 {
        let members = members(&mut dice);
        let set = Set::from_iter(members.clone());
        let choices = |member: &usize| 1 + members.iter().filter(|other| *other == member).count();
        let entries = listed(set.iter().map(|key| format!("{key} ↦ 0")));
        for (goal, ways) in [
            (format!("[{}] has [?]", listed(&members)), set.iter().map(choices).product()),
            (format!("{{{entries}}} holds ?"), 1 << set.len()),
        ] {
            let found = all_derived(&rules, &goal);
            assert_eq!(found.len(), ways, "{found:?}");
            for judgement in found {
                checker.replay(&derived(&rules, &judgement, None).tree);
            }
        }
    }
}
