//! The worked answers of the bundled languages.

use super::answer;
use crate::desk::{json, premise};
use crate::worked::{length, names, steps, under};
use serde_json::{Value, json};

fn derived(rules: &str, goal: &str) -> Value {
    under("derive", rules, goal, "")
}

fn typed(rules: &str, program: &str) -> Value {
    json(&["derive", "--rules", rules, "-e", program, "--judgement", "typing"])
}

/// The last configuration, and the rules of each step.
fn traced(rules: &str, program: &str) -> (String, String) {
    let trace = under("trace", rules, program, "");
    assert_eq!(trace["outcome"], "final");
    (trace["end"]["term"].as_str().unwrap().into(), steps(&trace).join(", "))
}

fn with_rules(derived: &Value) -> (String, String) {
    (answer(derived), names(&derived["derivation"]))
}

fn with_size(derived: &Value) -> (String, usize) {
    (answer(derived), length(&derived["derivation"]))
}

fn pair(first: &str, second: &str) -> (String, String) {
    (first.into(), second.into())
}

#[test]
fn peano() {
    let product = derived("peano", "S(S(Z)) times S(S(Z)) is ?");
    assert_eq!(with_size(&product), ("S(S(S(S(Z))))".into(), 9));
    let difference = derived("peano", "? plus S(Z) is S(S(S(Z)))");
    assert_eq!(difference["derivation"][0]["conclusion"], "S(S(Z)) plus S(Z) is S(S(S(Z)))");
    assert_eq!(names(&difference["derivation"]), "PLUS-S/PLUS-S/PLUS-Z");
    let rules = names(&derived("peano", "Z < S(S(S(Z)))")["derivation"]);
    assert_eq!(["TRANS", "NEXT", "/"].map(|name| rules.matches(name).count()), [2, 3, 4]);
    premise(&["derive", "--rules", "peano", "-e", "Z < Z"]).says(1, "stuck");
}

#[test]
fn stlc() {
    assert_eq!(
        traced("stlc", "(λf:int → int. f (f 1)) (λx:int. x + 20)"),
        pair("41", "BETA, CONTEXT/BETA, CONTEXT/ADD, BETA, ADD")
    );
    assert_eq!(
        traced("stlc", "1 + if 1 < 2 then 3 else 4 + 5"),
        pair("4", "CONTEXT/LT, CONTEXT/IF-T, ADD")
    );
    assert_eq!(
        with_rules(&derived("stlc", "(λx:int. x + 40) 2")),
        pair("int", "T-APP/T-ABS/T-ADD/T-VAR/T-INT/T-INT")
    );
    premise(&["derive", "mismatch"]).says(1, "T-IF needs `false : int`, and it is `bool`");
}

#[test]
fn system_f() {
    for (program, wanted) in [
        ("(λf:∀b. b → b. f [int] 1) (Λa. λx:a. x)", "int"),
        ("Λb. (Λa. Λb. λx:a. λy:b. x) [b]", "forall b. forall b'. b -> b' -> b"),
        ("Λa. λx:a. Λa. x", "forall a. a -> forall a'. a"),
        (r"(/\a. \x:a. x) [forall b. b -> b]", "(forall b. b -> b) -> forall b. b -> b"),
    ] {
        assert_eq!(answer(&derived("system-f", program)), wanted);
    }
    assert_eq!(answer(&derived("system-f", "⊢ Λa. λx:a. x : ∀c. c → c")), "forall a. a -> a");
    assert_eq!(answer(&derived("system-f", "⊢ Λa. λx:a. Λa. x : ∀a. a → ∀a. a")), "stuck");
}

#[test]
fn refs() {
    assert_eq!(
        traced("refs", "let r = ref 5 in r := !r + 2; !r"),
        pair("<7, {loc1 |-> 7}>", "REF, BETA, DEREF, ADD, ASSIGN, SEQ, DEREF")
    );
    assert_eq!(
        traced("refs", "1 + callcc (λk. 10 + k 2)"),
        pair("<3, {}>", "CALLCC, BETA, THROW, ADD")
    );
    let step = derived("refs", "<!loc4, {loc4 |-> 1}> -> ?");
    assert_eq!(step["derivation"][0]["conclusion"], "<!loc4, {loc4 |-> 1}> -> <1, {loc4 |-> 1}>");
    assert_eq!(under("run", "refs", "!loc1 + 1", "loc1 = 4")["end"]["store"], json!({"loc1": "4"}));
}

#[test]
fn ml() {
    assert_eq!(with_size(&json(&["derive", "closure"])), ("12".into(), 12));
    assert_eq!(answer(&typed("ml", "fun f -> fun x -> f (f x)")), "(?a -> ?a) -> ?a -> ?a");
    let polymorphic = typed("ml", "let id x = x in if id true then id 1 else 2");
    assert_eq!(with_size(&polymorphic), ("int".into(), 11));
    assert_eq!(answer(&typed("ml", "let id x = x in id id")), "?a -> ?a");
    for program in [
        "fun id -> if id true then id 1 else 2",
        "fun x -> x x",
        "fun y -> let f = fun x -> y in if f 1 then f true + 1 else 2",
    ] {
        assert_eq!(answer(&typed("ml", program)), "stuck");
    }
}

#[test]
fn records() {
    assert_eq!(
        traced("records", "(λr:{a : int}. r.a) {b = 1, a = (λx:int. x) 2}"),
        pair("2", "APP2/FIELD/BETA, BETA, PROJ")
    );
    assert_eq!(
        with_rules(&derived("records", "{a : int} → top <: {b : int, a : int} → top")),
        pair("", "S-ARROW/S-FIELD/S-EMPTY/S-INT/S-TOP")
    );
}

#[test]
fn machine() {
    let run = json(&["run", "compiled"]);
    assert_eq!(run["end"]["term"], "<eps, eps, {x |-> 1, y |-> 6}>");
    assert_eq!((&run["steps"], &run["end"]["store"]), (&json!(35), &json!({"x": "1", "y": "6"})));
    assert_eq!(answer(&derived("machine", "CS⟦x := 1⟧ = ?")), "PUSH 1 : STORE x");
}

#[test]
fn logic() {
    assert_eq!(with_rules(&derived("logic", "p ∧ q → q ∧ p")), pair("", "→I/∧I/∧E2/AX/∧E1/AX"));
    assert_eq!(with_rules(&derived("logic", "p ∨ q ⊢ q ∨ p")), pair("", "∨E/AX/∨I2/AX/∨I1/AX"));
    premise(&["derive", "--rules", "logic", "-e", "p ∨ ¬p", "--max-steps", "50000"])
        .says(3, "limit");
}

#[test]
fn ccs() {
    let graph = json(&["graph", "handshake"]);
    assert_eq!([length(&graph["nodes"]), length(&graph["edges"])], [4, 5]);
    let silent: Vec<_> =
        graph["edges"].as_array().unwrap().iter().filter(|edge| edge["label"] == "tau").collect();
    assert_eq!((silent.len(), &silent[0]["rules"]), (1, &json!(["SYNC", "ACT", "ACT"])));
    let trace = under("trace", "ccs", r"(a.b.0 | ~a.0) \ a", "");
    let labels: Vec<_> =
        trace["transitions"].as_array().unwrap().iter().map(|step| &step["label"]).collect();
    assert_eq!(labels, ["tau", "b"]);
}

#[test]
fn cek() {
    assert_eq!(json(&["run", "exception"])["end"]["term"], "42 |> halt");
    assert_eq!(traced("cek", "let k = λx. λy. x in k 1 (raise 7)").0, "7 Uparrow halt");
}

#[test]
fn static_and_dynamic_scope() {
    assert_eq!(answer(&json(&["derive", "static"])), "{loc1 |-> 5, loc2 |-> 2, loc3 |-> 5}");
    assert_eq!(answer(&json(&["derive", "dynamic"])), "{loc1 |-> 10, loc2 |-> 1, loc3 |-> 10}");
    let squares = "begin var i := 0, array a[3] in while i < 3 do (a[i] := i * i; i := i + 1) end";
    assert_eq!(answer(&derived("static-scope", squares)), "{loc1 |-> 3, loc2 |-> [0, 1, 4]}");
    assert_eq!(answer(&derived("static-scope", "begin array a[1] in a[1] := 0 end")), "stuck");
}

#[test]
fn trees() {
    let commands = [
        "derive identity",
        "derive mismatch",
        "derive inference --judgement typing",
        "derive static",
        "trace twice --trees --steps 2",
        "trace escape --trees --ascii",
        "trace handshake",
        "graph handshake",
        "ast width",
        "rules ccs",
        "rules machine",
    ];
    let shown = |command: &str| {
        let output = super::desk().shell(&format!("premise {command} --width 80"));
        format!("$ premise {command}\n{}", output.exits(command.contains("mismatch").into()))
    };
    insta::assert_snapshot!(commands.map(shown).join("\n"));
}
