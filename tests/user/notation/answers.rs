//! `check` in a declared notation: other people's right answers, and each mistake by its name.

use crate::desk::{Desk, Output};

fn check(rules: &str, program: &str, answer: &str, flags: &[&str]) -> Output {
    let arguments = [&["check", "--rules", rules, "-e", program, "answer"], flags].concat();
    Desk::new().write("answer", answer).premise(&arguments)
}

/// The rules, the program and the answer.
#[rustfmt::skip]
const RIGHT: &[[&str; 3]] = &[
    // As the CoPL course writes it, with comments and with every semicolon or none.
    ["peano", "S(Z) plus Z is ?", "(* 1 + 0 *)\nS(Z) plus Z is S(Z)\n  by PLUS-S\n{\n  Z plus Z is Z by plus-z {}; // base\n};"],
    ["logic", "p, q ⊢ p ∧ q", r"p, q |- p /\ q by /\I { p, q |- p by AX {} p, q |- q by AX {} }"],
    // A search would never take these detours.
    ["logic", "p ⊢ p", "∧E1 p ⊢ p\n  ∧I p ⊢ p ∧ p\n    AX p ⊢ p\n    AX p ⊢ p"],
    ["peano", "Z < S(S(S(Z)))", "TRANS Z < S(S(S(Z)))\n TRANS Z < S(S(Z))\n  NEXT Z < S(Z)\n  NEXT S(Z) < S(S(Z))\n NEXT S(S(Z)) < S(S(S(Z)))"],
    ["peano", "Z < S(S(S(Z)))", "TRANS Z < S(S(S(Z)))\n NEXT Z < S(Z)\n TRANS S(Z) < S(S(S(Z)))\n  NEXT S(Z) < S(S(Z))\n  NEXT S(S(Z)) < S(S(S(Z)))"],
    // Any type that the rules allow, and not only the principal one.
    ["ml", "fun x -> x", "T-FUN |- fun x -> x : int -> int\n  T-VAR x : int |- x : int"],
    ["ml", "fun x -> x", "|- fun x -> x : ?t -> ?t by T-FUN\n  x : ?t |- x : ?t by T-VAR"],
    ["ml", "let k = fun x -> fun y -> x in 1", "|- let k = fun x -> fun y -> x in 1 : int by T-LET {
        |- fun x -> fun y -> x : 'a -> 'b -> 'a by T-FUN { x : 'a |- fun y -> x : 'b -> 'a by T-FUN {
            x : 'a, y : 'b |- x : 'a by T-VAR {} } };
        k : forall 'q 'p. 'p -> 'q -> 'p |- 1 : int by T-INT {} }"],
    // Bound names are the writer's own.
    ["stlc", "λx:int. x", "T-ABS ⊢ λy:int. y : int → int\n  T-VAR z : int ⊢ z : int\n    since (z : int)(z) = int"],
    ["system-f", "x : a ⊢ Λa. λy:a. y : ?", "T-TABS x : a ⊢ Λa. λy:a. y : ∀b. b → b\n  T-ABS x : a ⊢ λy:c. y : c → c\n    T-VAR x : a, y : c ⊢ y : c"],
    ["system-f", "x : a ⊢ Λa. x : ?", "T-TABS x : a ⊢ Λa. x : ∀b. a\n  T-VAR x : a ⊢ x : a"],
    // So are fresh ones, in a tree and in a trace.
    ["refs", "ref 5", "REF ⟨ref 5, {}⟩ → ⟨loc7, {loc7 ↦ 5}⟩"],
    ["refs", "!(ref 5)", "⟨!(ref 5), {}⟩\n→ ⟨!loc7, {loc7 ↦ 5}⟩ by REF\n→ ⟨5, {loc7 ↦ 5}⟩"],
    ["refs", "ref 1; !(ref 2)", "⟨ref 1; !(ref 2), {}⟩\n->* ⟨!loc3, {loc9 ↦ 1, loc3 ↦ 2}⟩\n-> ⟨2, {loc9 ↦ 1, loc3 ↦ 2}⟩"],
    // The rules' own arrow is also a type's, and their braces and semicolons are also the answer's.
    ["stlc", "(λf:int → int. f 1) (λx:int. x)", r"(\f:int -> int. f 1) (\x:int. x) -> (\y:int. y) 1 -> 1"],
    ["records", "{by = {}}", "⊢ {by = {}} : {by : {}} by T-FIELD { ⊢ {} : {} by T-EMPTY {} ⊢ {} : {} by T-EMPTY {} }"],
    ["stlc", "1 + (2 + 3) + 4", "CONTEXT 1 + (2 + 3) + 4 → 1 + 5 + 4\n  CONTEXT 1 + (2 + 3) → 1 + 5\n    ADD 2 + 3 → 5\n      since 2 + 3 = 5"],
    ["ccs", "a.0 + a.0", "a.0 + a.0\n-a-> 0 by SUM2, ACT"],
    ["ccs", "a.0 | ~a.0", "a.0 | ~a.0 -tau-> 0 | 0"],
    ["stlc", "λx:int. x", "T-ABS ⊢ f : t\n  T-VAR G ⊢ x : int\nwhere f = λx:int. x\n      t = int → int\n      G = x : int"],
    ["stlc", "1 + true", "no derivation"],
    ["stlc", "1 + true", "No derivation."],
    ["stlc", "1 + 2", "(T-ADD) ⊢ 1 + 2 : int\n  ⊢ 1 : int (T-INT)\n  ⊢ 2 : int [T-INT]"],
    // A wrapped row is no premise.
    ["stlc", "(λx:int. x) (1 + 2)", "(λx:int. x) (1 + 2)\n→ (λx:int. x)\n    3\n→ 3"],
];

#[test]
fn every_valid_answer_passes_and_not_only_ours() {
    for [rules, program, answer] in RIGHT {
        check(rules, program, answer, &[]).says(0, "correct");
    }
}

/// The rules, the program, the answer, and the start of the verdict.
#[rustfmt::skip]
const WRONG: &[[&str; 4]] = &[
    ["logic", "p ∧ q ⊢ q", "∧E1 p ∧ q ⊢ q\n  AX p ∧ q ⊢ p ∧ q", "line 1: wrong rule"],
    ["stlc", "1 + 2", "T-LT ⊢ 1 + 2 : int", "line 1: wrong rule: T-LT concludes `Γ ⊢ e₁ < e₂ : bool`"],
    ["stlc", "1", "T-NUM ⊢ 1 : int", "line 1: wrong rule: stlc has no typing rule called T-NUM"],
    ["stlc", "1 + 2", "T-ADD ⊢ 1 + 2 : int\n  T-INT ⊢ 1 : int", "line 1: a premise is missing: T-ADD has 2 premises, and this has 1: it needs `Γ ⊢ e₂ : int`"],
    ["stlc", "1", "T-INT ⊢ 1 : int\n  T-INT ⊢ 1 : int", "line 2: an extra premise"],
    ["stlc", "1 + 2", "T-ADD ⊢ 1 + 2 : int\n  T-INT ⊢ 2 : int\n  T-INT ⊢ 1 : int", "line 1: premises out of order"],
    ["stlc", "λx:int. 1", "T-ABS ⊢ λx:int. 1 : int → int\n  T-INT ⊢ 1 : int", "line 2: the environment is not extended"],
    ["ml", "let x = 1 in 2", "LET ∅ ⊢ let x = 1 in 2 ⇓ 2\n  INT ∅ ⊢ 1 ⇓ 1\n  INT ∅ ⊢ 2 ⇓ 2", "line 3: the environment is not extended"],
    ["stlc", "if true then 1 else false", "T-IF ⊢ if true then 1 else false : int\n T-BOOL ⊢ true : bool\n T-INT ⊢ 1 : int\n T-BOOL ⊢ false : bool",
        "line 1: two types should agree: T-IF needs `false : int`, and its premise has `bool`"],
    ["system-f", "x : a ⊢ Λa. x : ?", "T-TABS x : a ⊢ Λa. x : ∀a. a\n  T-VAR x : a ⊢ x : a", "line 1: a name is not fresh"],
    ["refs", "⟨ref 5, {loc1 ↦ 0}⟩", "REF ⟨ref 5, {loc1 ↦ 0}⟩ → ⟨loc1, {loc1 ↦ 5}⟩", "line 1: a name is not fresh"],
    ["refs", "⟨ref 5, {loc1 ↦ 0}⟩", "⟨ref 5, {loc1 ↦ 0}⟩\n→ ⟨loc1, {loc1 ↦ 5}⟩", "line 2: a name is not fresh"],
    ["ml", "y : 'a ⊢ let z = y in 1 : ?", "T-LET y : 'a ⊢ let z = y in 1 : int\n T-VAR y : 'a ⊢ y : 'a\n T-INT y : 'a, z : ∀'a. 'a ⊢ 1 : int",
        "line 1: wrong generalisation: `'a` is free in `Γ`, so T-LET may not generalise it"],
    ["ml", "fun x -> x", "T-FUN ⊢ fun x -> x : ?a -> ?b\n  T-VAR x : ?a ⊢ x : ?b", "line 2: two types should agree"],
    ["ml", "1 + 2", "ADD ∅ ⊢ 1 + 2 ⇓ 4\n  INT ∅ ⊢ 1 ⇓ 1\n  INT ∅ ⊢ 2 ⇓ 2", "line 1: wrong arithmetic"],
    ["ml", "1 + 2", "ADD ∅ ⊢ 1 + 2 ⇓ 3\n  INT ∅ ⊢ 1 ⇓ 1\n  INT ∅ ⊢ 2 ⇓ 2\n  since 4 = 2 + 2", "line 4: a side condition fails"],
    ["ml", "⊢ fun x -> x : bool -> bool", "T-FUN ⊢ fun x -> x : int -> int\n  T-VAR x : int ⊢ x : int", "line 1: wrong result: the goal asks for another"],
    ["stlc", "1", "T-INT ⊢ 2 : int", "line 1: starts from another program"],
    ["logic", "p ⊢ q", "p ⊢ q by AX {}", "line 1: a side condition fails: AX needs `q ∈ p`"],
    ["logic", "p → p", "⊢ p → p by →I {\n p ⊢ p by ? {} }", "line 2: stopped early"],
    ["stlc", "1", "T-INT ⊢ 1 : ??", "line 1: stopped early"],
    ["stlc", "1 + 2", "no derivation", "line 1: wrong result: the goal of typing has a derivation"],
    ["stlc", "1 + 2", "T-ADD ⊢ 1 + 2 : int\n  T-INT ⊢ 1 : int\n   T-INT ⊢ 2 : int",
        "line 1: a premise is missing: T-ADD has 2 premises, and this has 1: line 3 belongs beside line 2"],
    ["machine", "read({x ↦ 3}, x) = ?", "read({x ↦ 3}, x) = 0 by read {}", "line 1: wrong result"],
    ["stlc", "(1 + 2) + (3 + 4)", "(1 + 2) + (3 + 4)\n→ (1 + 2) + 7", "line 2: wrong order of evaluation"],
    ["stlc", "(1 + 2) + (3 + 4)", "(1 + 2) + (3 + 4)\n→ 3 + 7", "line 2: two steps in one"],
    ["stlc", "1 + 2", "1 + 2\n→ 4", "line 2: wrong arithmetic"],
    ["stlc", "1 + 2", "1 + 2\n→ 3 by BETA", "line 2: wrong rule: BETA concludes"],
    ["ccs", "a.0", "a.0\n-b-> 0", "line 2: wrong result"],
];

#[test]
fn each_mistake_is_named_at_its_line() {
    for [rules, program, answer, verdict] in WRONG {
        check(rules, program, answer, &[]).says(1, &format!("wrong at {verdict}"));
    }
}

#[test]
fn a_teacher_can_ask_for_one_judgement() {
    let typing = "⊢ 1 : int by T-INT {}";
    check("ml", "1", typing, &["--judgement", "typing"]).exits(0);
    check("ml", "1", typing, &["--judgement", "big-step"]).says(1, "this is about typing");
    check("ml", "1", typing, &["--judgement", "types"]).refuses("it has big-step, typing");
}

#[test]
fn what_cannot_be_read_has_its_place() {
    for (answer, message, place) in [
        (
            "⊢ 1 + 2 : int by T-ADD {\n  ⊢ 1 : int by T-INT {}",
            "this brace is never closed",
            "answer:1:24",
        ),
        ("⊢ 1 + 2 : int by T-ADD {\n  ⊢ 1 : int }", "this judgement names no rule", "answer:2:3"),
        ("⊢ 1 + 2 : int by T-ADD {\n  ⊢ 1 : int by T-INT; }", "no `{` follows", "answer:2:16"),
        ("⊢ 1 + 2 : int by T-ADD {\n  ⊢ 1 : int T-INT {} }", "`by` is missing", "answer:2:13"),
        ("⊢ 1 + 2 : int by T-ADD {} }", "the derivation has ended", "answer:1:27"),
        ("T-ADD ⊢ 1 + 2 : int\n  T-INT ⊢ 1 : : int", "but found `:`", "answer:2:"),
        ("T-ADD ⊢ e : int\nwhere e = e + 1", "`e` is defined by itself", "answer:2:"),
        ("", "is empty", ""),
    ] {
        check("stlc", "1 + 2", answer, &[]).refuses(message).refuses(place);
    }
}

#[test]
fn a_classic_tree_is_written_and_read_in_braces_too() {
    let desk = Desk::new();
    desk.premise(&["derive", "factorial", "--format", "braces", "-o", "answer"]).exits(0);
    desk.premise(&["check", "factorial", "answer"]).says(0, "correct: a big-step derivation");
    let right = desk.read("answer");
    let line = right.lines().position(|line| line.contains("by VAR {}")).unwrap() + 1;
    desk.write("answer", right.replacen("by VAR {}", "by NUM {}", 1));
    desk.premise(&["check", "factorial", "answer"]).says(1, &format!("line {line}: wrong rule"));
}

/// Most of each line repeats the one before, and is not parsed again. A slip in it must still show.
#[test]
fn a_large_derivation_is_checked_whole() {
    let (desk, program) = (Desk::new(), format!("0{}", " + 1".repeat(1_000)));
    let run = |command, rest: &[&str]| {
        desk.premise(&[&[command, "--rules", "stlc", "-e", &program], rest].concat())
    };
    run("derive", &["--format", "braces", "-o", "answer"]).exits(0);
    run("check", &["answer"]).says(0, "of 2001 rules");
    let right = desk.read("answer");
    for (old, new) in [("⊢ 0 + 1", "⊢ 0 + 2"), (" : int by", " + 1 : int by"), ("⊢ 0", "⊢ 1 < 0")]
    {
        let mut lines: Vec<_> = right.lines().map(String::from).collect();
        lines[500] = lines[500].replacen(old, new, 1);
        desk.write("answer", lines.join("\n"));
        run("check", &["answer"]).says(1, "wrong at line 501");
    }
}
