//! Substitution with names agrees with substitution on de Bruijn indices, where capture cannot be.

use super::rules;
use crate::engine::Generator;
use crate::model::{Name, Op, Term, canonical, free_variables, substitute};

#[derive(Clone, Debug, PartialEq)]
enum Nameless {
    Bound(usize),
    Leaf(Term),
    Node(Op, Vec<Nameless>),
}

fn nameless(term: &Term, scope: &[Name]) -> Nameless {
    match (term, term.view()) {
        (Term::Var(x, _), _) if scope.contains(x) => {
            Nameless::Bound(scope.iter().rev().position(|y| y == x).unwrap())
        }
        (_, Some((op @ (Op::Fun | Op::Let), [Term::Var(x, _), outside @ .., body]))) => {
            let body = nameless(body, &[scope, &[*x]].concat());
            Nameless::Node(
                op,
                outside.iter().map(|part| nameless(part, scope)).chain([body]).collect(),
            )
        }
        (_, Some((op, args))) => {
            Nameless::Node(op, args.iter().map(|arg| nameless(arg, scope)).collect())
        }
        (leaf, None) => Nameless::Leaf(leaf.clone()),
    }
}

/// Free variables keep their names, so `value` has no index to shift.
fn replaced(term: &Nameless, value: &Nameless, x: Name) -> Nameless {
    match term {
        Nameless::Leaf(leaf) if leaf.as_var() == Some(x) => value.clone(),
        Nameless::Node(op, args) => {
            Nameless::Node(*op, args.iter().map(|arg| replaced(arg, value, x)).collect())
        }
        other => other.clone(),
    }
}

#[test]
fn substitution_agrees_with_de_bruijn_indices() {
    let lambda = super::rule_file(
        "syntax\n x ::= variable\n a ::= x | fun x -> a | a0 a1 | let x = a0 in a1\nsmall-step\n start a\n final x\n\n --- STAY\n x -> x",
    );
    let (mut generator, mut renamed) = (Generator::new(&lambda, 9), 0);
    generator.variables = ["x", "y", "y'", "y''"].map(Name::new).to_vec();
    for round in 0..6_000 {
        let [term, value] = [3 + round % 25, 1 + round % 7]
            .map(|size| generator.term(lambda.program_sorts(), size).unwrap());
        let x = generator.variables[round as usize % 3];
        let (result, renamings) = substitute(&term, &value, x);
        assert_eq!(
            nameless(&result, &[]),
            replaced(&nameless(&term, &[]), &nameless(&value, &[]), x)
        );
        // Only where needed: there is something to capture, and it arrives.
        assert!(renamings.is_empty() || free_variables(&term).contains(&x));
        assert!(
            renamings.is_empty()
                || renamings.iter().any(|(old, _)| free_variables(&value).contains(old))
        );
        renamed += renamings.len();
    }
    assert!(renamed > 300, "{renamed}");
}

#[test]
fn canonical_forms_are_equal_exactly_up_to_renaming() {
    let beta = rules("beta");
    let terms: Vec<_> =
        super::random(&beta, 10, 500, 5).into_iter().filter_map(|program| program.term).collect();
    let forms: Vec<_> =
        terms.iter().map(|term| (term, canonical(term), nameless(term, &[]))).collect();
    let mut variants = 0;
    for (first, second) in
        forms.iter().flat_map(|first| forms.iter().map(move |second| (first, second)))
    {
        assert_eq!(first.1 == second.1, first.2 == second.2);
        variants += usize::from(first.1 == second.1 && first.0 != second.0);
    }
    assert!(variants > 0);
}
