//! A teacher's own rule files.

use crate::desk::{Desk, premise};

fn copy_of(name: &str) -> String {
    premise(&["rules", name, "--source"]).exits(0).to_string()
}

#[test]
fn a_copy_with_other_names_runs_under_those_names() {
    let desk = Desk::new();
    desk.write("mine.rules", copy_of("imp").replace("LADD", "E-Plus₁").replace("- VAR", "- Loc"));
    let output = desk.premise(&["trace", "--rules", "mine.rules", "--store", "x=1", "-e", "x + 1"]);
    output.says(0, "by E-Plus₁, Loc");
    desk.write("answer.txt", &output.out);
    desk.premise(&[
        "check",
        "--rules",
        "mine.rules",
        "--store",
        "x=1",
        "-e",
        "x + 1",
        "answer.txt",
    ])
    .says(0, "correct");
}

#[test]
fn testing_finds_a_planted_bug() {
    let desk = Desk::new();
    let imp = copy_of("imp");
    let tested = |right: &str, wrong: &str| {
        assert!(imp.contains(right));
        desk.write("mine.rules", imp.replacen(right, wrong, 1)).premise(&[
            "rules",
            "mine.rules",
            "--test",
        ])
    };
    assert_eq!(tested("", "").exits(0).matches("none").count(), 5);
    for (right, wrong, finding) in [
        (
            "⟨false || b, σ⟩ → ⟨b, σ⟩",
            "⟨false || b, σ⟩ → ⟨false, σ⟩",
            "disagreement:     ⟨false || true,",
        ),
        ("⟨n ⊕ a1, σ⟩ → ⟨n ⊕ a1', σ⟩", "⟨a0 ⊕ a1, σ⟩ → ⟨a0 ⊕ a1', σ⟩", "nondeterministic: ⟨"),
        ("⟨-n, σ⟩ → ⟨m, σ⟩", "⟨print -n, σ⟩ → ⟨print m, σ⟩", "stuck:            ⟨-"),
        ("⟨!b, σ⟩ ⇓ false", "⟨!b, σ⟩ ⇓ true", "disagreement:     ⟨!true,"),
        ("  m = -n\n", "  m = -n   n < n\n", "small-step NEG"),
    ] {
        tested(right, wrong).says(1, finding);
    }
}

#[test]
fn a_new_construct_needs_no_rust() {
    let desk = Desk::new();
    let rules = "extends imp\nsyntax\n a ::= ... | max(a0, a1)\nsmall-step\n\
                 n >= m\n--- MAX-L\n<max(n, m), sigma> -> <n, sigma>\n\n\
                 n < m\n--- MAX-R\n<max(n, m), sigma> -> <m, sigma>\n";
    desk.write("max.rules", rules)
        .write("a.imp", "// rules: max.rules\nx := max(2, 3) * max(5, 4)");
    desk.premise(&["trace", "a.imp"]).says(0, "MAX-R").says(0, "MAX-L").says(0, "{x ↦ 15}");
}

#[test]
fn a_rule_that_calls_itself_for_ever_meets_a_limit() {
    let desk = Desk::new();
    let growing = |arrow| format!("<x := a + 1, σ> {arrow} σ'\n--- ASSGN\n<x := a, σ> {arrow} σ'");
    desk.write(
        "mine.rules",
        format!("extends imp\nsmall-step\n{}\nbig-step\n{}", growing("->"), growing("⇓")),
    );
    for command in ["run", "trace", "derive", "graph"] {
        desk.premise(&[command, "--rules", "mine.rules", "-e", "x := 1"]).says(3, "limit");
    }
}

#[test]
fn ascii_spells_every_symbol() {
    let symbols = [
        ("⟨", "<"),
        ("⟩", ">"),
        ("→", "->"),
        ("⇓", "==>"),
        ("⇒", "=>"),
        ("σ", "sigma"),
        ("↦", "|->"),
    ];
    let more = [("⊕", "@"), ("≠", "!="), ("≤", "<="), ("≥", ">="), ("⟦", "[["), ("⟧", "]]")];
    let logic = [
        ("×", "*"),
        ("∧", "/\\"),
        ("¬", "~"),
        ("⊨", "|="),
        ("⊢", "|-"),
        ("∀", "forall "),
        ("∃", "exists "),
        ("∉", "notin"),
        ("⇒", "=>"),
    ];
    for name in ["imp", "imp-nielson"] {
        let ascii = symbols
            .iter()
            .chain(&more)
            .chain(&logic)
            .fold(copy_of(name), |text, (from, to)| text.replace(from, to));
        assert!(ascii.is_ascii());
        let desk = Desk::new();
        desk.write("mine.rules", ascii);
        for command in ["trace", "derive"] {
            let under = |rules| desk.json(&[command, "factorial", "--rules", rules]);
            assert_eq!(under("mine.rules"), under(name));
        }
    }
}

#[test]
fn a_big_step_may_compute_its_result_in_place() {
    let desk = Desk::new();
    desk.write(
        "mine.rules",
        "extends imp\nbig-step\n<a0, σ> ⇓ n   <a1, σ> ⇓ m\n--- MUL\n<a0 * a1, σ> ⇓ n * m + 1",
    );
    assert_eq!(
        desk.json(&["derive", "--rules", "mine.rules", "-e", "x := 2 * 3"])["end"]["store"]["x"],
        "7"
    );
    let denotation = desk.premise(&["denote", "--rules", "mine.rules", "-e", "2 * 3"]);
    denotation.refuses("the big-step rule MUL of mine.rules");
    assert_eq!(desk.premise(&["denote", "--rules", "imp-nielson", "-e", "x := 2 * 3"]).err, "");
}

const SNAPSHOT: &str = include_str!("../released/files/snapshot.rules");

#[test]
fn a_store_inside_a_term_keeps_its_values_through_a_long_loop() {
    let desk = Desk::new();
    let run = |program| {
        desk.write("mine.rules", SNAPSHOT).premise(&["run", "--rules", "mine.rules", "-e", program])
    };
    run("x := 1; i := 0; atomic(while i < 1000 do i := i + 1); y := x")
        .says(0, "{i ↦ 0, x ↦ 1, y ↦ 1}");
    run("x := 5000; i := 0; while i < 1000 do (atomic(x := x + i); i := i + 1)")
        .says(0, "{i ↦ 1000, x ↦ 5000}");
}

#[test]
fn a_store_inside_a_term_reads_back() {
    let desk = Desk::new();
    desk.write("mine.rules", SNAPSHOT);
    for program in ["atomic(x := 1)", "s := 1; print s; atomic(s := 2)"] {
        let under = |command: &str| {
            desk.shell(&format!("premise {command} --rules mine.rules -e '{program}'"))
        };
        for flags in
            ["", "--ascii", "--format outline --width 40", "--format outline --ascii --width 40"]
        {
            desk.write("answer.txt", under(&format!("trace {flags}")).exits(0));
            under("check answer.txt").says(0, "correct");
        }
        let trace = desk.json(&["trace", "--rules", "mine.rules", "-e", program]);
        for term in trace["transitions"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|step| step["to"]["term"].as_str())
        {
            assert_eq!(desk.json(&["ast", "--rules", "mine.rules", "-e", term])["term"], term);
        }
    }
    desk.write("answer.txt", "<atomic(skip), {}>\n-> <skip; undo({x -> 1}), {}>");
    desk.premise(&["check", "--rules", "mine.rules", "-e", "atomic(skip)", "answer.txt"])
        .says(1, "line 2");
}
