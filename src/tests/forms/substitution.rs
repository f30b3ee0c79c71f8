//! Substitution and equality up to renaming agree with de Bruijn indices, where there are several
//! kinds of name and where a list of names is bound.

use super::plain::Scoping;
use super::{rule_file, rules};
use crate::engine::Generator;
use crate::model::Term;
use crate::rules::Rules;

const PATTERNS: &str = "grammar own
syntax
  x, f ::= variable
  α ::= variable
  X ::= x, …
  τ ::= α | τ1 → τ2 | ∀α. τ
  L ::= e, …
  e ::= x | fn [X] e | rec f x. e | call e [L] | unpack α x = e1 in e2 | e as τ
binders
  ∀α. τ binds α in τ
  fn [X] e binds X in e
  rec f x. e binds f, x in e
  unpack α x = e1 in e2 binds α, x in e2
small-step
  form e ⟶ e'";

fn languages() -> [Rules; 3] {
    [rules("system-f"), rules("ml"), rule_file(PATTERNS)]
}

fn random(rules: &Rules, generator: &mut Generator, sort: &str, size: u32) -> Term {
    let sort = rules.syntax.mixfix.syntax.sort_of(sort).unwrap();
    generator.term(rules.signature.sorts.only(sort), size).unwrap()
}

#[test]
fn substitution_agrees_with_de_bruijn_indices() {
    let sorts = [["e", "e", "x"], ["e", "τ", "α"], ["τ", "τ", "α"]];
    let cases = [&sorts[..], &[["s", "τ", "α"]], &sorts];
    for (rules, cases) in languages().iter().zip(cases) {
        let scoping = Scoping::new(rules);
        let mut generator = Generator::new(rules, 3);
        let mut renamed = 0;
        for (round, [whole, part, name]) in (0..3_000).zip(cases.iter().cycle()) {
            let [term, value, x] = [(whole, 3 + round % 25), (part, 1 + round % 7), (name, 1)]
                .map(|(sort, size)| random(rules, &mut generator, sort, size));
            let x = x.as_var().unwrap();
            let (result, renamings) = rules.signature.binders.substitute(&term, &value, x);
            let [term, value] =
                [term, value].map(|term| scoping.nameless(&scoping.plain(&term), &[]));
            let wanted = term.replaced(&super::plain::name(x), &value);
            assert_eq!(scoping.nameless(&scoping.plain(&result), &[]), wanted);
            renamed += renamings.len();
        }
        assert!(renamed > 50, "{}: {renamed}", rules.name);
    }
}

#[test]
fn terms_are_alike_exactly_if_their_indices_are_equal() {
    for (rules, sort) in languages().iter().zip(["e", "s", "e"]) {
        let scoping = Scoping::new(rules);
        let mut generator = Generator::new(rules, 4);
        let terms = (0..400).map(|round| random(rules, &mut generator, sort, 2 + round % 5));
        let all: Vec<_> =
            terms.map(|term| (scoping.nameless(&scoping.plain(&term), &[]), term)).collect();
        let mut variants = 0;
        for ((a, first), (b, second)) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            assert_eq!(rules.signature.binders.are_alike(first, second), a == b, "{first:?}");
            variants += usize::from(a == b && first != second);
        }
        assert!(variants > 50, "{}: {variants}", rules.name);
    }
}
