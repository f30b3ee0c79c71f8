//! On random stratified rules over three constants, the search agrees with their least model. Many
//! of the rules go round in circles, as transitivity does.

use std::collections::BTreeSet;

use super::values::Checker;
use super::{Dice, goal, rule_file};
use crate::engine::{EvaluationOutcome, derive_all, derive_goal};

const CONSTANTS: [char; 3] = ['a', 'b', 'c'];
const METAVARIABLES: [char; 3] = ['X', 'Y', 'Z'];
/// A relation may use itself and those before it, and deny those before it.
const RELATIONS: [char; 3] = ['~', '≈', '≺'];

/// How many goals a search may open.
const GOALS: u64 = 2_000;

type Atom = [char; 3];

struct Clause {
    head: Atom,
    body: Vec<Atom>,
    denied: Option<Atom>,
}

fn written([left, relation, right]: Atom) -> String {
    format!("{left} {relation} {right}")
}

fn random_clause(dice: &mut Dice, stratum: usize, is_fact: bool) -> Clause {
    let usable = &RELATIONS[..=stratum];
    let body = match dice.below(2) {
        _ if is_fact => Vec::new(),
        0 => vec![['X', dice.pick(usable), 'Y']],
        _ => vec![['X', dice.pick(usable), 'Z'], ['Z', dice.pick(usable), 'Y']],
    };
    let terms: &[char] = if is_fact { &CONSTANTS } else { &['X', 'Y', 'X', 'Y', 'a'] };
    let denied = (!is_fact && stratum > 0 && dice.below(2) == 0)
        .then(|| [dice.pick(terms), dice.pick(&RELATIONS[..stratum]), dice.pick(terms)]);
    Clause { head: [dice.pick(terms), RELATIONS[stratum], dice.pick(terms)], body, denied }
}

/// Adds to `model` all that follows by `clauses`.
fn saturate(model: &mut BTreeSet<Atom>, clauses: &[Clause]) {
    let size = model.len();
    for choice in 0..27 {
        let value = |term: char| match METAVARIABLES.iter().position(|x| *x == term) {
            Some(at) => CONSTANTS[choice / [1, 3, 9][at] % 3],
            None => term,
        };
        for Clause { head, body, denied } in clauses {
            let holds = |atom: &Atom| model.contains(&atom.map(value));
            if body.iter().all(holds) && !denied.iter().any(holds) {
                model.insert(head.map(value));
            }
        }
    }
    if model.len() > size {
        saturate(model, clauses);
    }
}

#[test]
fn random_rules_with_negation_derive_their_least_model() {
    let [mut derivable, mut refuted, mut undecided] = [0; 3];
    for mut dice in (0..40).map(Dice::new) {
        let mut text = String::from("grammar own\nsyntax\n  X, Y, Z ::= a | b | c\n");
        let mut model = BTreeSet::new();
        for (stratum, relation) in RELATIONS.into_iter().enumerate() {
            let clauses = [true, true, false, false]
                .map(|is_fact| random_clause(&mut dice, stratum, is_fact));
            saturate(&mut model, &clauses);
            text += &format!("judgement level{stratum}\n  form X {relation} Y\n");
            for (number, Clause { head, body, denied }) in clauses.into_iter().enumerate() {
                let denied = denied.map(|atom| format!("not {}", written(atom)));
                let premises =
                    Vec::from_iter(body.into_iter().map(written).chain(denied)).join("   ");
                text += &format!("\n  {premises}\n  --- R{stratum}{number}\n  {}\n", written(head));
            }
        }
        let rules = rule_file(&text);
        for (left, relation) in
            CONSTANTS.into_iter().flat_map(|left| RELATIONS.map(|relation| (left, relation)))
        {
            let atoms = CONSTANTS.map(|right| [left, relation, right]);
            for atom in atoms {
                let found = derive_goal(&rules, &goal(&rules, &written(atom), None), Some(GOALS));
                let (count, is_right) = match found.outcome {
                    EvaluationOutcome::Final => (
                        &mut derivable,
                        model.contains(&atom) && Checker::new(&rules).replay(&found.tree) > 0,
                    ),
                    EvaluationOutcome::Stuck(_) => (&mut refuted, !model.contains(&atom)),
                    _ => (&mut undecided, true),
                };
                assert!(is_right, "{text}\n{}", written(atom));
                *count += 1;
            }
            let all = derive_all(
                &rules,
                &goal(&rules, &written([left, relation, '?']), None),
                Some(GOALS),
            );
            let wanted = atoms.iter().filter(|atom| model.contains(*atom)).count();
            assert!(
                all.conclusions.len() == wanted || all.limit.is_some(),
                "{text}\n{left} {relation} ?"
            );
        }
    }
    assert!(derivable > 200 && refuted > 200, "{derivable} and {refuted}");
    // Rules that go round by swapping their places are not seen to guess, and meet the limit.
    assert!(undecided < (derivable + refuted) / 5, "{undecided} and {refuted}");
}
