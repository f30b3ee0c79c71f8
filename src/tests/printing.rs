//! What is printed parses back, and has no bracket that it could do without.

use super::{every_rule_set, random, rule_file, steps};
use crate::model::{Configuration, Source, Term};
use crate::rules::Rules;
use crate::syntax::{Charset, parse_store};

fn languages() -> impl Iterator<Item = Rules> {
    let everything = "extends cbv\nsyntax\n c ::= ... | c0 par c1 | c0 [] c1 | for x := a0 to a1 do c | both(c0, c1)\n a ::= ... | least(a0, a1)";
    every_rule_set().chain([rule_file(everything)])
}

fn read(rules: &Rules, text: &str) -> Option<Term> {
    rules.parse(&Source::new("printed", text)).ok().map(|program| program.term)
}

#[test]
fn print_then_parse_is_the_identity() {
    for rules in languages() {
        for term in random(&rules, 1, 1_500, 30).into_iter().filter_map(|program| program.term) {
            for charset in [Charset::Unicode, Charset::Ascii] {
                let text = rules.printer(charset).term(&term).to_string();
                assert!(read(&rules, &text) == Some(term.clone()), "{}: {text}", rules.name);
                assert!(charset == Charset::Unicode || text.is_ascii(), "{text}");
            }
        }
    }
}

#[test]
fn what_a_run_passes_through_parses_back() {
    for rules in languages().filter(|rules| rules.name != "calc") {
        for start in random(&rules, 2, 100, 20) {
            for Configuration { term, store } in steps(&rules, &start).take(15).map(|step| step.to)
            {
                let printer = rules.printer(Charset::Ascii);
                let text = Source::new("store", printer.store(&store).to_string());
                assert_eq!(parse_store(&text, 0..text.text.len()).unwrap(), store);
                let Some(term) = term else { continue };
                let text = printer.term(&term).to_string();
                assert!(read(&rules, &text) == Some(term), "{}: {text}", rules.name);
            }
        }
    }
}

#[test]
fn every_bracket_is_needed() {
    for rules in
        every_rule_set().filter(|rules| ["arith", "aexp", "imp", "imp-par"].contains(&&*rules.name))
    {
        for term in random(&rules, 3, 500, 16).into_iter().filter_map(|program| program.term) {
            let (text, mut open) =
                (rules.printer(Charset::Ascii).term(&term).to_string(), Vec::new());
            for (at, bracket) in text.match_indices(['(', ')']) {
                if bracket == "(" {
                    open.push(at);
                    continue;
                }
                let start = open.pop().unwrap();
                // `!(x = 1)` keeps its brackets for the reader, who may not know how far `!` reaches.
                if !text[..start].ends_with('!') {
                    let (before, inside) = (&text[..start], &text[start + 1..at]);
                    // `-(3)` is a negation, and `-3` a number.
                    let gap =
                        if before.ends_with('-') && !inside.starts_with('-') { "" } else { " " };
                    let without = format!("{before}{gap}{inside} {}", &text[at + 1..]);
                    assert!(
                        read(&rules, &without) != Some(term.clone()),
                        "{text} is also {without}"
                    );
                }
            }
        }
    }
}
