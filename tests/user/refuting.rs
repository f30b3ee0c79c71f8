//! Faults that `rules --test` finds only if the parts of a program work on each other. Each test
//! gives a `--count`, so that no result depends on the clock.

use crate::desk::Desk;
use serde_json::Value;

/// `ml` with references, small steps and runs of any length. It inherits a `let` that generalises
/// the type of any term.
const REFERENCES: &str = "\
extends ml
syntax
  l ::= variable \"loc\"
  e ::= ... | () | l | ref e | !e | e1 := e2 | e1; e2
  w ::= n | t | () | l | fun x -> e
  τ ::= ... | unit | τ ref
  E ::= [·] | E + e | w + E | E - e | w - E | E * e | w * E | E < e | w < E
      | if E then e2 else e3 | E e | w E | let x = E in e
      | ref E | !E | E := e | w := E | E; e
  σ ::= {l ↦ w, …}
  C ::= ⟨e, σ⟩

precedence
  right !e
  left  e1 e2 | ref e
  left  e1 * e2
  left  e1 + e2 | e1 - e2
  none  e1 < e2
  right e1 := e2
  right e1; e2
  left  τ ref
  right τ1 -> τ2

binders
  fun x -> e binds x in e
  let x = e1 in e2 binds x in e2
  let rec f x = e1 in e2 binds f, x in e1
  let rec f x = e1 in e2 binds f in e2

small-step
  form  C → C'
  start ⟨e, {}⟩
  final ⟨w, σ⟩

  p = n ⊕ m
  --- ADD for +, SUB for -, MUL for *
  ⟨E[n ⊕ m], σ⟩ → ⟨E[p], σ⟩

  t = (n < m)
  --- LT
  ⟨E[n < m], σ⟩ → ⟨E[t], σ⟩

  --- IF-T
  ⟨E[if true then e2 else e3], σ⟩ → ⟨E[e2], σ⟩

  --- IF-F
  ⟨E[if false then e2 else e3], σ⟩ → ⟨E[e3], σ⟩

  --- BETA
  ⟨E[(fun x -> e) w], σ⟩ → ⟨E[e{w/x}], σ⟩

  --- LET
  ⟨E[let x = w in e], σ⟩ → ⟨E[e{w/x}], σ⟩

  --- LET-REC
  ⟨E[let rec f x = e1 in e2], σ⟩ → ⟨E[e2{(fun x -> let rec f x = e1 in e1)/f}], σ⟩

  l ∉ dom(σ)
  --- REF
  ⟨E[ref w], σ⟩ → ⟨E[l], σ[l ↦ w]⟩

  w = σ(l)
  --- DEREF
  ⟨E[!l], σ⟩ → ⟨E[w], σ⟩

  l ∈ dom(σ)
  --- ASSIGN
  ⟨E[l := w], σ⟩ → ⟨E[()], σ[l ↦ w]⟩

  --- SEQ
  ⟨E[w; e], σ⟩ → ⟨E[e], σ⟩

judgement typing
  --- T-UNIT
  Γ ⊢ () : unit

  Γ ⊢ e : τ
  --- T-REF
  Γ ⊢ ref e : τ ref

  Γ ⊢ e : τ ref
  --- T-DEREF
  Γ ⊢ !e : τ

  Γ ⊢ e1 : τ ref   Γ ⊢ e2 : τ
  --- T-ASSIGN
  Γ ⊢ e1 := e2 : unit

  Γ ⊢ e1 : unit   Γ ⊢ e2 : τ
  --- T-SEQ
  Γ ⊢ e1; e2 : τ

judgement reaching
  form C ⇒ C'

  --- DONE
  C ⇒ C

  C → C1   C1 ⇒ C'
  --- MORE
  C ⇒ C'
";

const SAFETY: &str = "
properties
  ⊢ e : τ   ⟨e, {}⟩ ⇒ ⟨e', σ⟩
  --- Safety
  e' = w   or   ⟨e', σ⟩ → C
";

/// `REFERENCES` with a `let` that generalises only these forms, and only beyond this context.
fn restricted(forms: &str, context: &str) -> String {
    let rules = format!(
        "judgement typing
  Γ ⊢ u : τ1   s = generalise({context}, τ1)   Γ, x : s ⊢ e2 : τ
  --- T-LET
  Γ ⊢ let x = u in e2 : τ

  Γ ⊢ e1 : τ1   Γ, x : τ1 ⊢ e2 : τ
  --- T-LET-MONO
  Γ ⊢ let x = e1 in e2 : τ
"
    );
    let syntax = format!("  u ::= {forms}\n  σ ::=");
    REFERENCES.replace("  σ ::=", &syntax).replace("judgement typing", &rules) + SAFETY
}

fn reports(file: &str, count: u32, seeds: u32) -> Vec<Value> {
    let desk = Desk::new();
    desk.write("mine.rules", file);
    let count = count.to_string();
    let report = |seed: u32| {
        let seed = seed.to_string();
        desk.json(&["rules", "mine.rules", "--test", "--count", &count, "--seed", &seed])
    };
    (1..=seeds).map(report).collect()
}

/// For each seed, a program that refutes some property of `file` within `count` cases.
#[track_caller]
fn counterexamples(file: &str, count: u32, seeds: u32) -> Vec<String> {
    let counterexample = |report: &Value| {
        let mut trials = report["properties"].as_array().unwrap().iter();
        let program = trials.find_map(|trial| trial["counterexample"].as_str());
        program.unwrap_or_else(|| panic!("{report}")).to_string()
    };
    reports(file, count, seeds).iter().map(counterexample).collect()
}

#[test]
fn references_need_a_value_restriction() {
    for program in counterexamples(&[REFERENCES, SAFETY].concat(), 1_000, 5) {
        assert!(["let ", "ref ", ":=", "!"].iter().all(|part| program.contains(part)), "{program}");
        assert!(program.len() < 130, "{program}");
    }
}

#[test]
fn a_value_restriction_that_is_too_lax_is_refuted() {
    for (forms, context) in [("w | x | ref u", "Γ"), ("w | x | e1 e2", "Γ"), ("w | x", "∅")] {
        counterexamples(&restricted(forms, context), 5_000, 2);
    }
}

#[test]
fn the_right_value_restriction_gives_no_alarm() {
    let report = &reports(&restricted("w | x", "Γ"), 500, 1)[0];
    assert!(report["properties"][0]["counterexample"].is_null(), "{report}");
}

#[test]
fn a_typed_program_that_gets_stuck_is_found_with_no_property() {
    for report in reports(REFERENCES, 3_000, 2) {
        assert!(
            report["stuck"]["term"].as_str().is_some_and(|term| term.contains(":=")),
            "{report}"
        );
    }
}

/// The variable convention would rename the `α` of a rule that only leaves out `α ∉ fv(Γ)`, and so
/// keep it sound. This rule binds the same name in the type by an equation, which captures.
#[test]
fn a_type_variable_that_is_not_fresh_is_refuted() {
    let file = "extends system-f
judgement typing
  Γ ⊢ e : τ   α1 = α
  --- T-TABS
  Γ ⊢ Λα. e : ∀α1. τ
";
    for program in counterexamples(file, 1_000, 5) {
        assert!(program.len() < 60, "{program}");
    }
}

#[test]
fn a_loop_that_takes_the_wrong_store_disagrees_with_its_small_steps() {
    let last_turn = "⟨c, σ⟩ ⇓ σ'   ⟨b, σ⟩ ⇓ true\n--- REPEAT-T\n⟨repeat c until b, σ⟩ ⇓ σ'\n";
    let other_turns = "⟨c, σ⟩ ⇓ σ1   ⟨b, σ⟩ ⇓ false   ⟨repeat c until b, σ1⟩ ⇓ σ'\n\
                       --- REPEAT-F\n⟨repeat c until b, σ⟩ ⇓ σ'\n";
    let first_store = "⟨b, σ⟩ ⇓ true   ⟨c, σ⟩ ⇓ σ1   ⟨while b do c, σ1⟩ ⇓ σ'\n\
                       --- WHILE-T\n⟨while b do c, σ⟩ ⇓ σ1\n";
    for rules in [&format!("{last_turn}\n{other_turns}"), other_turns, first_store] {
        for report in reports(&format!("extends imp\nbig-step\n{rules}"), 3_000, 3) {
            assert!(report["disagreement"].is_object(), "{rules}{report}");
        }
    }
}
