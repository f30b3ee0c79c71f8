//! What parses, and may not mean what it seems to.

use crate::desk::{Desk, json, premise};

#[test]
fn a_program_that_may_not_mean_what_it_seems_gets_a_warning() {
    for (program, warning) in [
        ("while false do\n  x := 1;\n  y := 1", "indented as if inside the `while`"),
        (
            "while false do\n  if true then x := 1;\n  y := 1\nend",
            "this `end` closes the `if` on line 2",
        ),
        ("if true then\n  if false then x := 1\nelse x := 2", "belongs to the `if` on line 2"),
        ("1 <- 3", "to assign, write"),
    ] {
        let output = premise(&["run", "-e", program]);
        assert!(output.says(0, "final").err.contains(warning), "{output:?}");
    }
    assert_eq!(
        premise(&["run", "-e", "while false do\n  if true then x := 1 fi;\n  y := 1\nend"]).err,
        ""
    );
}

#[track_caller]
fn warns(rules: &str, programs: &[&str], words: &str) {
    for program in programs {
        let err = premise(&["run", "--rules", rules, "-e", program]).err;
        assert!(err.starts_with("warning") && err.contains(words), "{program}\n{err}");
    }
}

#[track_caller]
fn is_quiet(rules: &str, programs: &[&str]) {
    for program in programs {
        let output = premise(&["run", "--rules", rules, "--unset", "zero", "-e", program]);
        assert_eq!((output.code, &*output.err), (Some(0), ""), "{program}");
    }
}

#[test]
fn assertions_that_would_run() {
    warns(
        "imp",
        &["{k = 1} m := k; {m = 1}", "k := 1; {{k = 1}} m := k", "{true} skip; {k = 1}"],
        "--hoare",
    );
    is_quiet(
        "imp",
        &[
            "if k = 0 then {k = 1} else {k = 2}",
            "while (k < 1) {k = k + 1} m = k",
            "{k = 1; m = 2} {k := 3}",
        ],
    );
}

#[test]
fn a_comment_that_looks_like_code() {
    let eaten = [
        "(λx. x) #1 p",
        "k := 9\nwhile k # 0 do k := k - 1",
        "k := 9;\nwhile k#0 do\n  k := k - 1",
        "k := 9; h := k // 2",
        "k := 9; h := (k + 1)//k + 1; print h",
        "k := 9; if k // 2 = 4 then skip",
        "k := 9; while (k # 0) { k = k - 1 }",
        "k := 9; h := k // 2 mod 3 # half",
        "size := 9; h := 18 // size",
    ];
    warns("cbv", &eaten, "starts a comment");
    let remarks = [
        "k := 9 // 2 times as many",
        "k := 9; // 2",
        "k := 9; print k    // 9",
        "k := 9 // k = 9",
        "k := 9 # counter",
        "x := 9 // x-coordinate",
        "x := 9 // x = 1 (initially)",
        "x := 9 // 1) set up",
        "x := 9 // 0 -> 1",
        "x := 9 // O(1)",
        "# 1\nk := 9 // k is nine",
        "while k > 0 do // 2\n skip",
    ];
    is_quiet("imp", &remarks);
}

#[test]
fn a_comment_that_eats_a_rule() {
    let desk = Desk::new();
    for (rule, words) in [
        ("p = n // m", "starts a comment"),
        ("p = n / m\n--- D\n<n / m, σ> -> <p, σ>\n/* a\n", "never closed"),
    ] {
        desk.write(
            "mine.rules",
            format!("extends imp\nsmall-step\n{rule}\n--- DIV\n<n / m, σ> -> <p, σ>"),
        );
        assert!(desk.premise(&["rules", "mine.rules"]).says(0, "DIV").err.contains(words));
    }
}

#[test]
fn a_block_is_no_scope() {
    let shadowing = [
        "int k; k = 1; { int k; k = 2; } print(k);",
        "begin int k; if (true) { int j, k; } end",
        "k := 1; while k < 2 do int k; k := 2 od",
        "{ int k; } print k",
    ];
    warns("imp", &shadowing, "let k");
    is_quiet(
        "imp",
        &[
            "{ int k; k = 2; print k }",
            "{ int k; k = 1 } { int k; k = 2 }",
            "int k; { int j; j = k }",
        ],
    );
}

#[test]
fn there_is_no_decrement() {
    warns(
        "imp",
        &["k = 9; h = --k;", "k = 9; print(1 + --k)", "k = 9; h = k-- - 1"],
        "no decrement",
    );
    is_quiet("imp", &["h := k--1", "h := k--k", "h := - -k; // --k"]);
}

#[test]
fn a_binder_that_substitution_does_not_know() {
    let desk = Desk::new();
    let warning = |syntax: &str, rule: &str| {
        let head = format!(
            "syntax\nx ::= variable\ne ::= x | {syntax}\nsmall-step\nstart e\nfinal irreducible"
        );
        desk.write("base.rules", format!("{head}\n\n{rule}")).write("mine.rules", "extends base");
        desk.premise(&["run", "--rules", "mine.rules", "-e", "y"]).says(0, "final").err.clone()
    };
    for (syntax, rule) in [
        ("lam(x, e) | app(e0, e1)", "e' = e0[e1/x]\n--- BETA\napp(lam(x, e0), e1) -> e'"),
        ("rec(x, e)", "--- UNROLL\nrec(x, e) -> e[rec(x, e)/x]"),
        ("var(x) | lam(e0, e1)", "--- BETA\nlam(var(x), e) -> e[e/x]"),
        ("for x := e0 to e1 do e", "--- FOR\nfor x := e0 to e1 do e -> e[e0/x]"),
    ] {
        assert!(warning(syntax, rule).contains("can capture a variable"), "{rule}");
    }
    let cured = "e' = e0[e1/x]\n--- BETA\napp(lam(fun x -> e0), e1) -> e'";
    assert_eq!(warning("lam(fun x -> e) | app(e0, e1)", cured), "");
    let program = "app(lam(fun x -> lam(fun y -> x)), y)";
    desk.premise(&["run", "--rules", "mine.rules", "-e", program]).says(0, "lam(fun y' -> y)");
}

#[test]
fn what_is_bundled_gets_no_warning() {
    for (command, list) in [("examples", "examples"), ("rules", "rule_sets")] {
        for entry in json(&[command])[list].as_array().unwrap() {
            let command = if command == "rules" { command } else { "ast" };
            assert_eq!(premise(&[command, entry["name"].as_str().unwrap()]).err, "");
        }
    }
}

#[test]
fn under_a_let_of_its_name_an_equals_sign_compares() {
    for (rules, program, result) in [
        ("cbv", "let k = 3 in k = 4", "value: false"),
        ("cbn", "let k = 3 in let j = 3 in if k > 0 then k = j else false", "value: true"),
        ("cbv", "let k = 3 in j = k", "{j ↦ 3}"),
        ("cbv", "let k = 3 in (k = 4; j = k)", "{j ↦ 4}"),
        ("cbv", "let k = 3 in if k > 5 then k = 4 else j = 5", "{j ↦ 5}"),
        ("cbv", "let k = 3 in { k = 4; }", "store: {}"),
        ("imp", "let k = 3 in k = 4", "store: {}"),
    ] {
        premise(&["run", "--rules", rules, "-e", program]).says(0, result);
    }
}
