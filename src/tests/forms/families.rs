//! A rule with an ellipsis derives what its instances derive, when they are written out as text.

use super::values::{Bindings, Checker, places};
use super::{Dice, all_derived, derived, rule_file};
use crate::engine::EvaluationOutcome;
use crate::model::{Derivation, Premise};

/// The most items that a list of a goal has.
const LONGEST: usize = 3;

/// A rule as a book writes it, or its instance for a length `n` and a position `j`.
#[derive(Clone, Copy)]
enum Reading {
    General,
    Instance { n: usize, j: usize },
}

/// A stretch of a list or of the premises. In its text, `#` stands for the index.
#[derive(Clone, Copy)]
enum Stretch {
    One(&'static str),
    All(&'static str),
    ForEach(&'static str),
    Barred(&'static str),
    Reversed(&'static str),
    Before(&'static str),
    At(&'static str),
    After(&'static str),
}

use Stretch::{After, All, At, Barred, Before, ForEach, One, Reversed};

impl Stretch {
    fn written(self, reading: Reading) -> Vec<String> {
        let (One(text) | All(text) | ForEach(text) | Barred(text) | Reversed(text) | Before(text)
        | At(text) | After(text)) = self;
        let at = |index: &str| text.replace('#', index);
        let from = |first, last| vec![at(first), "…".into(), at(last)];
        let Reading::Instance { n, j } = reading else {
            return match self {
                One(_) | At(_) => vec![at("j")],
                All(_) => from("1", "n"),
                ForEach(_) => vec![format!("for each i   {}\n", at("i"))],
                Barred(_) => vec![at("\u{304}")],
                Reversed(_) => from("n", "1"),
                Before(_) => from("1", "j-1"),
                After(_) => from("j+1", "n"),
            };
        };
        let positions: Vec<_> = match self {
            One(_) | At(_) => vec![j],
            All(_) | ForEach(_) | Barred(_) => (1..=n).collect(),
            Reversed(_) => (1..=n).rev().collect(),
            Before(_) => (1..j).collect(),
            After(_) => (j + 1..=n).collect(),
        };
        positions.iter().map(|position| at(&position.to_string())).collect()
    }
}

/// The premises, the list that is given, and the list that results.
type Shape = [Vec<Stretch>; 3];

fn random_shape(dice: &mut Dice) -> Shape {
    let item = dice.pick(&["t#", "t#", "f(t#)", "<t#; u#>"]);
    let result = dice.pick(&["s#", "f(s#)", "<t#; s#>"]);
    let split = |middle| vec![Before(item), middle, After(item)];
    let mut shape = match dice.below(8) {
        0 => [vec![All("t# ~ s#")], vec![All(item)], vec![All(result)]],
        1 => [vec![ForEach("t# ~ s#")], vec![All(item)], vec![Reversed(result)]],
        2 => [vec![Barred("t# ~ s#")], vec![Barred("t#")], vec![Barred("s#"), Barred("t#")]],
        3 => [vec![At("t# ~ s")], split(At(item)), split(One("s"))],
        4 => [vec![At("t# ~ s")], vec![All(item)], vec![One("s"), At(item)]],
        5 => [vec![Before("t# ~ a")], split(At("b")), vec![After(item), Before("t#")]],
        6 => [vec![ForEach("t# ~ r")], vec![One("r"), All(item)], vec![Reversed("t#")]],
        _ => [vec![All("t# ~ s#"), All("t# ~ r#")], vec![All(item)], vec![All("<s#; r#>")]],
    };
    for list in &mut shape[1..] {
        match dice.below(6) {
            0 => list.insert(0, One("a")),
            1 => list.push(One("b")),
            _ => {}
        }
    }
    shape
}

fn rule(shape: &Shape, name: &str, reading: Reading) -> String {
    let joined = |stretches: &[Stretch], separator: &str| {
        Vec::from_iter(stretches.iter().flat_map(|stretch| stretch.written(reading)))
            .join(separator)
    };
    let premises = shape[0].iter().map(|stretch| joined(&[*stretch], "   "));
    let premises: String = premises
        .filter(|line| !line.is_empty())
        .map(|line| format!("  {}\n", line.trim_end()))
        .collect();
    let [given, result] = [1, 2].map(|at| joined(&shape[at], ", "));
    format!("\n{premises}  --- {name}\n  [{given}] ~ [{result}]\n")
}

/// A file in which `~` has rules with families, and `≈` has their instances.
fn random_rule_file(dice: &mut Dice) -> String {
    let common = "\n  --- A\n  a ~ a\n\n  --- B\n  b ~ a\n\n  t ~ s\n  --- F\n  f(t) ~ s\n";
    let [mut general, mut instances] = [common, common].map(String::from);
    for number in 0..1 + dice.below(3) {
        let shape = random_shape(dice);
        general += &rule(&shape, &format!("R{number}"), Reading::General);
        let has_position = shape.iter().flatten().any(|stretch| matches!(stretch, At(_)));
        for n in 0..=LONGEST {
            for j in 1..=if has_position { n } else { 1 } {
                instances +=
                    &rule(&shape, &format!("R{number}-{n}-{j}"), Reading::Instance { n, j });
            }
        }
    }
    format!(
        "grammar own\nsyntax\n  r, s, t, u ::= a | b | f(t) | <t; t> | [t1, …, tn]\n\
         judgement general\n  form t ~ s\n{general}judgement instances\n  form t ≈ s\n{}",
        instances.replace('~', "≈")
    )
}

fn random_list(dice: &mut Dice, depth: usize) -> String {
    let wrapper = dice.pick(&["@", "@", "f(@)", "<@; b>"]);
    let items = (0..dice.below(LONGEST + 1)).map(|_| match dice.below(7) {
        0 if depth > 0 => wrapper.replace('@', &random_list(dice, depth - 1)),
        1 => dice.pick(&["a", "b"]).into(),
        _ => wrapper.replace('@', dice.pick(&["a", "b"])),
    });
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// Whether an instance of the node's rule has exactly the node's premises and conclusion.
fn is_an_instance(checker: &Checker, node: &Derivation) -> bool {
    let rules = checker.rules;
    let is_twin = |name: &str| name.split('-').next() == Some(node.name());
    let twins = rules
        .all()
        .map(|rule| &rule.schema)
        .filter(|twin| twin.conclusion.relation != node.conclusion.relation && is_twin(&twin.name));
    twins.into_iter().any(|twin| {
        let lines = twin.premises.iter().map(|premise| match premise {
            Premise::Judgement(judgement) => judgement,
            Premise::Condition(_) => unreachable!("these rules have no conditions"),
        });
        let patterns = lines.chain([&twin.conclusion]).flat_map(|line| places(rules, line));
        let above = node.premises.iter().map(|premise| &premise.conclusion);
        let terms = above.chain([&node.conclusion]).flat_map(|line| places(rules, line));
        let mut bound = Bindings::new();
        twin.premises.len() == node.premises.len()
            && patterns.zip(terms).all(|(pattern, term)| {
                checker.bind(pattern, &checker.scoping.plain(term), &mut bound)
            })
    })
}

#[test]
fn a_random_rule_with_families_derives_what_its_instances_do() {
    let mut nodes = 0;
    for mut dice in (0..60).map(Dice::new) {
        let text = random_rule_file(&mut dice);
        let rules = rule_file(&text);
        let checker = Checker::new(&rules);
        for _ in 0..25 {
            let list = random_list(&mut dice, 1);
            let found = all_derived(&rules, &format!("{list} ~ ?"));
            let wanted = all_derived(&rules, &format!("{list} ≈ ?"));
            let wanted = wanted.iter().map(|judgement| judgement.replace('≈', "~")).collect();
            assert_eq!(found, wanted, "{text}\n{list}");
            let first = derived(&rules, &format!("{list} ~ ?"), None);
            assert_eq!(matches!(first.outcome, EvaluationOutcome::Final), !found.is_empty());
            if !found.is_empty() {
                nodes += checker.replay(&first.tree);
                assert!(
                    first.tree.nodes().all(|node| is_an_instance(&checker, node)),
                    "{text}\n{list}"
                );
            }
        }
    }
    assert!(nodes > 800, "{nodes}");
}
