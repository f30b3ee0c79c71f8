//! Rule files that may not mean what they say, and the bundled files, which get no warning.

use crate::desk::{Desk, json, premise};

#[test]
fn a_comment_that_would_eat_a_rule_is_refused() {
    let desk = Desk::new();
    let declared = "extends stlc\nsmall-step\nn = n1 // n2\n--- HALF\nn1 + n2 → n";
    desk.write("mine.rules", declared).premise(&["rules", "mine.rules"]).refuses("two spaces");
    for (rule, words) in [
        ("p = n // m", "may start a comment"),
        ("p = n / m\n--- D\n<n / m, σ> -> <p, σ>\n/* a\n", "never closed"),
    ] {
        desk.write(
            "mine.rules",
            format!("extends imp\nsmall-step\n{rule}\n--- DIV\n<n / m, σ> -> <p, σ>"),
        );
        desk.premise(&["rules", "mine.rules"]).refuses(words);
    }
}

#[test]
fn a_binder_that_no_line_declares() {
    let desk = Desk::new();
    let sheet = |syntax: &str, rule: &str| {
        let head = format!(
            "syntax\nx ::= variable\ne ::= x | {syntax}\nsmall-step\nstart e\nfinal irreducible"
        );
        desk.write("base.rules", format!("{head}\n\n{rule}")).write("mine.rules", "extends base");
        desk.premise(&["rules", "mine.rules"])
    };
    for (syntax, rule) in [
        ("lam(x, e) | app(e0, e1)", "e' = e0[e1/x]\n--- BETA\napp(lam(x, e0), e1) -> e'"),
        ("rec(x, e)", "--- UNROLL\nrec(x, e) -> e[rec(x, e)/x]"),
        ("for x := e0 to e1 do e", "--- FOR\nfor x := e0 to e1 do e -> e[e0/x]"),
    ] {
        assert_eq!(sheet(syntax, rule).says(0, "binds x in e").err, "", "{rule}");
    }
    sheet("var(x) | lam(e0, e1)", "--- BETA\nlam(var(x), e) -> e[e/x]").refuses("capture");
    let built_in = "e' = e0[e1/x]\n--- BETA\napp(lam(fun x -> e0), e1) -> e'";
    assert_eq!(sheet("lam(fun x -> e) | app(e0, e1)", built_in).err, "");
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
