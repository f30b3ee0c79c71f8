//! Matching up to laws finds what plain matching finds in all the shapes that the laws give a term.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::values::Checker;
use super::{Dice, all_derived, derived, goal, rule_file};
use crate::engine::EvaluationOutcome;
use crate::rules::Rules;

/// A capital letter is a metavariable.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Tree {
    Leaf(char),
    Times(Box<[Tree; 2]>),
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Tree::Leaf(letter) => write!(f, "{letter}"),
            Tree::Times(operands) => write!(f, "({} * {})", operands[0], operands[1]),
        }
    }
}

fn times(left: &Tree, right: &Tree) -> Tree {
    Tree::Times(Box::new([left.clone(), right.clone()]))
}

impl Tree {
    fn random(dice: &mut Dice, leaves: &[char], size: usize) -> Tree {
        if size == 1 {
            return Tree::Leaf(dice.pick(leaves));
        }
        let left = 1 + dice.below(size - 1);
        times(&Tree::random(dice, leaves, left), &Tree::random(dice, leaves, size - left))
    }

    /// The trees that one use of one of `laws` makes of this one.
    fn rewritten(&self, laws: &str) -> Vec<Tree> {
        let Tree::Times(operands) = self else { return Vec::new() };
        let [left, right] = &**operands;
        let mut trees = Vec::from_iter(laws.contains("commutative").then(|| times(right, left)));
        if laws.contains("associative") {
            if let Tree::Times(inner) = left {
                trees.push(times(&inner[0], &times(&inner[1], right)));
            }
            if let Tree::Times(inner) = right {
                trees.push(times(&times(left, &inner[0]), &inner[1]));
            }
        }
        trees.extend(left.rewritten(laws).iter().map(|left| times(left, right)));
        trees.extend(right.rewritten(laws).iter().map(|right| times(left, right)));
        trees
    }

    fn shapes(&self, laws: &str) -> BTreeSet<Tree> {
        let mut shapes = BTreeSet::new();
        let mut pending = vec![self.clone()];
        while let Some(shape) = pending.pop() {
            if shapes.insert(shape.clone()) {
                pending.extend(shape.rewritten(laws));
            }
        }
        shapes
    }

    fn matches(&self, term: &Tree, bound: &mut BTreeMap<char, Tree>) -> bool {
        match (self, term) {
            (Tree::Leaf(x), _) if x.is_uppercase() => {
                bound.entry(*x).or_insert(term.clone()) == term
            }
            (Tree::Times(a), Tree::Times(b)) => {
                a[0].matches(&b[0], bound) && a[1].matches(&b[1], bound)
            }
            _ => self == term,
        }
    }
}

fn language(laws: &str, conclusion: &str) -> Rules {
    rule_file(&format!(
        "grammar own\nsyntax\n  P, Q ::= a | b | o | P * Q\nprecedence\n  left P * Q\n\
         laws\n  P * Q is {laws}\njudgement part\n  form P has Q\n\n  --- R\n  {conclusion}\n"
    ))
}

fn holds(rules: &Rules, judgement: &str) -> bool {
    let found = derived(rules, judgement, None);
    matches!(found.outcome, EvaluationOutcome::Final)
        && Checker::new(rules).replay(&found.tree) == 1
}

#[test]
fn a_random_pattern_matches_a_term_in_each_of_its_shapes() {
    let mut matches = 0;
    for mut dice in (0..90).map(Dice::new) {
        let laws = dice.pick(&["associative", "commutative", "associative and commutative"]);
        let [left, right] = [(); 2].map(|()| {
            let size = 1 + dice.below(2);
            Tree::random(&mut dice, &['a', 'b', 'P', 'Q'], size)
        });
        let whole = times(&times(&left, &Tree::Leaf('P')), &right);
        let pattern = dice.pick(&[&whole, &times(&Tree::Leaf('P'), &right)]).clone();
        let rules = language(laws, &format!("{pattern} has P"));
        for size in [2, 3, 3, 4, 4, 5, 5] {
            let term = Tree::random(&mut dice, &['a', 'b'], size);
            let part = |shape: &Tree| {
                let mut bound = BTreeMap::new();
                pattern.matches(shape, &mut bound).then(|| bound[&'P'].shapes(laws).pop_first())?
            };
            let wanted = BTreeSet::from_iter(term.shapes(laws).iter().filter_map(part));
            let found = all_derived(&rules, &format!("{term} has ?"));
            assert_eq!(found.len(), wanted.len(), "{laws}: {pattern} in {found:?} of {term}");
            assert!(
                wanted.iter().all(|part| holds(&rules, &format!("{term} has {part}"))),
                "{laws}: {pattern} in {term}"
            );
            matches += wanted.len();
        }
    }
    assert!(matches > 200, "{matches}");
}

#[test]
fn terms_are_equal_exactly_when_their_normal_forms_are() {
    for laws in [
        "associative, with unit o",
        "commutative, with unit o",
        "commutative and idempotent",
        "associative and commutative, with unit o",
        "associative, commutative and idempotent, with unit o",
    ] {
        let rules = language(laws, "P has P");
        let scoping = Checker::new(&rules).scoping;
        let mut dice = Dice::new(0);
        let mut outcomes = [0; 2];
        for round in 0..300 {
            let [a, b] = [round % 4, round % 3]
                .map(|size| Tree::random(&mut dice, &['a', 'b', 'o'], 1 + size));
            let judgement = format!("{a} has {b}");
            let parts = Vec::from_iter(
                goal(&rules, &judgement, None).parts().into_iter().map(|part| scoping.plain(part)),
            );
            let are_equal = scoping.are_alike(&parts[0], &parts[1]);
            assert_eq!(holds(&rules, &judgement), are_equal, "{laws}: {judgement}");
            outcomes[usize::from(are_equal)] += 1;
        }
        assert!(outcomes.iter().all(|count| *count > 10), "{laws}: {outcomes:?}");
    }
}
