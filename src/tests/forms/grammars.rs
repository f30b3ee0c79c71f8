//! What is printed parses back to the same term, in any grammar.

use super::{Dice, languages, rule_file};
use crate::engine::Generator;
use crate::model::Source;
use crate::rules::Rules;
use crate::syntax::Charset;
use crate::syntax::declared::{Nonterminal, Passage, TextKind};

/// `@` is a token of the form's own. `e` is a term, `v` a value, `τ` a type and `L` a list.
const SHAPES: [&str; 22] = [
    "e1 @ e2",
    "e1 @ e2",
    "e1 @ e2",
    "@ e",
    "e @",
    "e1 e2",
    "λx. e",
    "@ x : τ. e",
    "if e1 then e2",
    "if e1 then e2 else e3",
    "e1 @ e2 @ e3",
    "e1[e2]",
    "e @ τ",
    "v @ e",
    "@ e1 e2",
    "{L}",
    "@(L)",
    "⟨e1, e2⟩",
    "e.x",
    "@[e1, …, en]",
    "⟦e1, …, en⟧",
    "@ x1 : e1; …; xn : en end",
];
const TOKENS: [&str; 18] = [
    "+", "-", "*", "!", "::", "<", "<=", "→", "⊕", "¬", "++", "and", "not", "of", "^", "&&", "=",
    "~",
];

fn random_grammar(seed: u64) -> String {
    let mut dice = Dice::new(seed);
    let mut below = |bound| dice.below(bound);
    let mut tokens = TOKENS.to_vec();
    let mut forms = Vec::new();
    for _ in 0..2 + below(6) {
        let mut form = SHAPES[below(SHAPES.len())].to_string();
        while form.contains('@') {
            form = form.replacen('@', tokens.swap_remove(below(tokens.len())), 1);
        }
        if !forms.contains(&form) {
            forms.push(form);
        }
    }
    let mut precedence = String::new();
    for form in forms.iter().map(String::as_str).chain(["τ1 ⇒ τ2"]) {
        precedence += &match below(6) {
            0 => String::new(),
            1 if !precedence.is_empty() => format!(" | {form}"),
            kind => format!("\n  {} {form}", ["left", "left", "right", "right", "none"][kind - 1]),
        };
    }
    let list = ["e, …", "nil | e; …", "x ↦ e, …"][below(3)];
    format!(
        "grammar own\nsyntax\n  x ::= variable\n  n ::= integer\n  τ ::= int | τ1 ⇒ τ2\n  \
         v ::= n | unit\n  L ::= {list}\n  e ::= v | x | {}\n\
         precedence{precedence}\njudgement good\n  form e good",
        forms.join(" | ")
    )
}

fn round_trips(rules: &Rules, count: u32) {
    let mixfix = &rules.syntax.mixfix;
    let mut generator = Generator::new(rules, 5);
    let sorts: Vec<_> =
        mixfix.syntax.all().filter(|sort| mixfix.syntax.name(*sort).is_some()).collect();
    for (round, sort) in (0..count).zip(sorts.into_iter().cycle()) {
        let term = generator.term(rules.signature.sorts.only(sort), 1 + round % 23).unwrap();
        // The generator knows nothing of `distinct`.
        if mixfix.distinct.repeated_key(&term).is_some() {
            continue;
        }
        for charset in [Charset::Unicode, Charset::Ascii] {
            let source = Source::new("printed", rules.printer(charset).term(&term).to_string());
            let read =
                mixfix.read(Passage::whole(&source), TextKind::Program, &[Nonterminal::Term(sort)]);
            let read = read.unwrap_or_else(|error| panic!("{}\n{error}", rules.source.text));
            assert!(read == [Some(term.clone())], "{}\n{}", rules.source.text, source.text);
        }
    }
}

#[test]
fn terms_of_random_grammars_parse_back() {
    for seed in 0..1_000 {
        round_trips(&rule_file(&random_grammar(seed)), 180);
    }
}

#[test]
fn terms_of_every_sort_of_every_language_parse_back() {
    for rules in languages() {
        round_trips(&rules, 1_500);
    }
}
