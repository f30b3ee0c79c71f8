//! Systems after those of other books, and the parts of the format that no bundled file uses.

use super::{answer, desk};
use crate::desk::{Desk, premise};
use crate::worked::{length, names, steps};
use serde_json::Value;

fn under(desk: &Desk, command: &str, rules: &str, program: &str) -> Value {
    desk.json(&[
        command,
        "--rules",
        &format!("{rules}.rules"),
        "-e",
        program,
        "--max-steps",
        "20000",
    ])
}

#[test]
fn goals_of_other_systems() {
    let desk = desk();
    for (rules, goal, wanted) in [
        ("typed-arith", "iszero succ 0", "Bool"),
        ("typed-arith", "iszero (pred (succ (pred 0))) -->* true", "true"),
        ("typed-arith", "succ true", "stuck"),
        ("subtyping", r"(\f:Unit -> Top. f unit) (\x:Top. \x:Unit. x)", "Top"),
        ("subtyping", "Top <: Unit", "stuck"),
        ("while", "(while true do skip) or x := 1", "[x |-> 1]"),
        ("while", "A[[x + 2]][x |-> 3] = ?", "5"),
        ("while", "{1 = 1} x := 1; y := x {y = 1}", ""),
        ("continuations", "3 + 5 evalto ?", "8"),
        ("sequents", "((p ⊃ q) ⊃ p) ⊃ p", ""),
        ("sequents", r"p \/ ~p", ""),
        ("sequents", "p ⊃ q", "stuck"),
        ("conversion", r"(\x. x) a == (\y. a) b", ""),
        ("bidirectional", "((λf. f ()) : (unit → unit) → unit) (λx. x)", "unit"),
        ("bidirectional", "⊢ λf. λx. f x : ? ▷ ?", "'a -> 'b -> 'c and 'a = 'b -> 'c"),
    ] {
        assert_eq!(answer(&under(&desk, "derive", rules, goal)), wanted, "{goal}");
    }
}

#[test]
fn runs_of_other_systems() {
    let desk = desk();
    for (rules, program, outcome, end) in [
        ("typed-arith", "pred (succ (succ (pred 0)))", "final", "succ 0"),
        (
            "typed-arith",
            "succ (if 0 then true else false)",
            "stuck",
            "succ (if 0 then true else false)",
        ),
        (
            "while",
            "x := 3; y := 1; while ¬x = 1 do (y := y * x; x := x - 1)",
            "final",
            "[x |-> 1, y |-> 6]",
        ),
        ("conversion", r"(\x. x x) (\y. y y)", "diverges", r"(\y. y y) (\y. y y)"),
        ("abstract-trees", "ap(lam{nat}(x.s(x)); z)", "final", "s(z)"),
    ] {
        let run = under(&desk, "run", rules, program);
        assert_eq!([&run["outcome"], &run["end"]["term"]], [outcome, end]);
    }
    let graph = under(&desk, "graph", "conversion", r"(\x. \y. x y) y ((\z. z) w)");
    assert_eq!([length(&graph["nodes"]), length(&graph["finals"])], [8, 1]);
}

#[test]
fn the_order_of_the_rules_does_not_decide_what_is_derivable() {
    let rules = [
        "n1 < n2   n2 < n3\n--- TRANS\nn1 < n3",
        "--- NEXT\nn < S(n)",
        "n1 < n2\n--- BACK\nn1 < n2",
    ];
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let desk = Desk::new();
        let body = order.map(|at| rules[at]).join("\n\n");
        let head =
            "grammar own\nsyntax\nn ::= Z | S(n)\njudgement less\nform n1 < n2\ngives nothing";
        desk.write("a.rules", format!("{head}\n\n{body}"));
        assert_eq!(
            names(&under(&desk, "derive", "a", "Z < S(S(Z))")["derivation"]),
            "TRANS/NEXT/NEXT"
        );
    }
}

#[test]
fn a_file_extends_a_neighbour_before_a_bundled_file_of_its_name() {
    let desk = Desk::new();
    let stlc = premise(&["rules", "stlc", "--source"]).exits(0).replace("T-INT", "MINE");
    desk.write("child.rules", "extends stlc");
    assert_eq!(names(&under(&desk, "derive", "child", "1")["derivation"]), "T-INT");
    desk.write("stlc.rules", stlc);
    assert_eq!(names(&under(&desk, "derive", "child", "1")["derivation"]), "MINE");
}

#[test]
fn an_extension_adds_forms_sugar_spellings_and_rules() {
    let desk = Desk::new();
    desk.write(
        "pairs.rules",
        "extends stlc
         syntax
           v ::= ... | ⟨v1, v2⟩
           e ::= ... | ⟨e1, e2⟩ | e1 ⊗ e2
           E ::= ... | ⟨E, e⟩ | ⟨v, E⟩
         spellings
           ⊗ typed (x)
         sugar
           twice e means ⟨e, e⟩
         small-step
           --- MAKE
           e1 ⊗ e2 → twice e2",
    );
    let trace = under(&desk, "trace", "pairs", "0 (x) 1 + 2");
    assert_eq!(steps(&trace), ["MAKE", "CONTEXT/ADD", "CONTEXT/ADD"]);
    assert_eq!([&trace["start"]["term"], &trace["end"]["term"]], ["0 (x) 1 + 2", "⟨3, 3⟩"]);
}

#[test]
fn a_condition_that_is_never_decided_is_a_limit() {
    let desk = Desk::new();
    let rules = "grammar own\nsyntax\nn, m ::= integer\njudgement a\nform n below m\n\n\
                 n < m\n--- A\nn below m";
    desk.write("a.rules", rules);
    let answers = ["1 below 2", "2 below 1", "1 below ?"]
        .map(|goal| answer(&under(&desk, "derive", "a", goal)));
    assert_eq!(answers, ["2", "stuck", "limit"]);
}

#[test]
fn long_and_deep_programs_are_read_typed_and_run() {
    let desk = Desk::new();
    let lets: String =
        (0..1_000).map(|n| format!("let x{} = fun y -> x{n} y in\n", n + 1)).collect();
    desk.write("lets", format!("let x0 y = y in {lets} x1000 1"));
    desk.write("chain", vec!["1"; 10_001].join(" + "));
    desk.write("brackets", format!("{}1{}", "(".repeat(1_000), ")".repeat(1_000)));
    desk.shell(
        "premise derive lets --rules ml --judgement typing --format outline --width 80 | head -1",
    )
    .says(0, "T-LET");
    desk.premise(&["run", "chain", "--rules", "stlc"]).says(0, "10001");
    desk.premise(&["run", "brackets", "--rules", "stlc"]).says(0, "1");
}

#[test]
fn commands_for_classic_languages_say_why_they_refuse() {
    premise(&["denote", "twice"]).refuses("stlc has no function with a `start` line");
    for command in [&["prove", "twice"][..], &["equiv", "twice", "twice"]] {
        premise(command).refuses("`grammar own`").refuses("built in for the constructs of While");
    }
}

#[test]
fn the_library_runs_types_and_labels() {
    let ml = premise::Language::builtin("ml").unwrap();
    let program = ml.parse("fun x -> x + y", "y = 1").unwrap();
    assert_eq!(program.derive(None).unwrap().results, ["⟨fun x -> x + y; y |-> 1⟩"]);
    let typed = ml.parse("fun x -> x + 1", "").unwrap().derive_in("typing", None).unwrap();
    assert_eq!((typed.results, typed.tree.rules().len()), (vec!["int -> int".to_string()], 4));
    assert!(program.run(None).is_err() && program.derive_in("kinding", None).is_err());
    let process = premise::Language::builtin("ccs").unwrap().parse("a.0 + ~b.0", "").unwrap();
    let labels: Vec<_> = process
        .successors()
        .unwrap()
        .iter()
        .map(|successor| successor.1.label().unwrap())
        .collect();
    assert_eq!(labels, ["a", "~b"]);
}

#[test]
fn a_list_that_is_unknown_is_joined_from_its_parts() {
    let rules = "grammar own\nsyntax\nc ::= a | b\nw ::= ε | c …\nr ::= c | r1; r2\n\
                 judgement match\nform w matches r\ngives nothing\n\n--- CHAR\nc matches c\n\n\
                 w1 matches r1   w2 matches r2\n--- THEN\nw1 w2 matches r1; r2";
    let derived = under(Desk::new().write("a.rules", rules), "derive", "a", "? matches a; (b; a)");
    assert_eq!(derived["derivation"][0]["conclusion"], "a b a matches a; (b; a)");
}

#[test]
fn membership_finds_the_innermost_entry_first() {
    let desk = Desk::new();
    desk.write("a.rules", "extends stlc\njudgement typing\nx : τ ∈ Γ\n--- T-VAR\nΓ ⊢ x : τ");
    assert_eq!(answer(&under(&desk, "derive", "a", "λx:int. λx:bool. x")), "int -> bool -> bool");
}

#[test]
fn a_condition_that_waited_names_the_terms_that_clash() {
    let rules = "grammar own\nsyntax\nx ::= variable\nn ::= integer\na ::= n | x\nP ::= a1 < a2\n\
                 judgement hoare\nform {P} x := a {P'}\n\n--- ASSIGN\n{P[a/x]} x := a {P}";
    let arguments = ["derive", "--rules", "a.rules", "-e", "{x < 3} x := 1 {x < 3}"];
    let output = Desk::new().write("a.rules", rules).premise(&arguments);
    output.says(1, "ASSIGN computes `1 < 3` where it needs `x < 3`");
}

#[test]
fn a_sign_on_a_number_needs_no_brackets() {
    let ast = desk().json(&["ast", "--rules", "krivine.rules", "-e", "(#0) (#1) ((#2) (#0))"]);
    assert_eq!(ast["term"], "#0 #1 (#2 #0)");
}

#[test]
fn rule_names_have_an_ascii_spelling() {
    let outline =
        premise(&["derive", "commute", "--ascii", "--format", "outline"]).exits(0).to_string();
    assert!(outline.starts_with("->I |- p /\\ q -> q /\\ p\n  /\\I "), "{outline}");
    let sheet = premise(&["rules", "logic", "--ascii"]).exits(0).to_string();
    assert!(sheet.is_ascii() && sheet.contains("- _|_E") && sheet.contains("phi, ..."), "{sheet}");
}
