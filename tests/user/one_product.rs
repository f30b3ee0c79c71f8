//! `imp`, and the same language in a grammar of its own, are marked and tested alike.

use crate::desk::{Desk, project};
use crate::pty::Terminal;

fn declared_while() -> String {
    project("benches/peers/while.rules").display().to_string()
}

/// The verdict and the kind of mistake, which must be the same under both rule files.
fn mark(program: &str, answer: &str) -> String {
    let desk = Desk::new();
    desk.write("answer.txt", answer);
    let [built_in, declared] = ["imp", &declared_while()].map(|rules| {
        let output = desk.premise(&[
            "check",
            "--rules",
            rules,
            "--store",
            "x=1",
            "-e",
            program,
            "answer.txt",
        ]);
        let line = output
            .out
            .lines()
            .next()
            .unwrap_or_else(|| panic!("{rules}: {answer}\n{}", output.err));
        Vec::from_iter(line.split(": ").take(2)).join(": ")
    });
    assert_eq!(built_in, declared, "{answer}");
    built_in
}

#[test]
fn what_people_write_by_hand_is_right_under_both() {
    for (program, answer) in [
        ("x := 3", "<x := 3, s> -> s[x -> 3]\nqed"),
        ("x := 3", "s = {x -> 1}\n<x := 3, s>\n-> s[3/x]"),
        ("x := 3", "<x := 3, σ>  # the start\n-> σ[x := 3]  // the end\nFinal."),
        ("x := 3; skip", "<x := 3; skip;, {x:1}> -> <SKIP, {x:3}> -> {x:3}"),
        (
            "while x <= 0 do skip",
            "-> <if x <= 0 then { skip; while x <= 0 do skip od } else skip fi, σ>
             ->* <IF False THEN (skip; w), σ>\n->* σ",
        ),
        ("while x <= 0 do skip", "<w, σ>\n-> <if x <= 0 then skip; w else skip, σ>\n->* σ"),
        (
            "x := 1; while x <= 0 do skip; x := 2",
            "->* <if x <= 0 then skip; w else skip; x := 2, σ>\n->* σ[x -> 2]",
        ),
        ("x := x + 2", "x := x + 2\n-> x := 1 + 2\n-> x := 3\n-> {x = 3}"),
        (
            "while x <= 0 do skip",
            "<w, σ>\n-> <if x <= 0 then (skip; w) else skip, σ>\n->* <skip, σ>\n-> σ",
        ),
        (
            "x := 1 + 2",
            "1. <x := 1 + 2, s0>\n2. <x := 3, s0> [ADD]\n3. s1 (ASSGN) where s1 = s0[x -> 3]",
        ),
        (
            "x := 1 + 2",
            "C0 -> C1 by ASSGN1, ADD\nC1 -> σ1\n\
             where C0 = ⟨x := 1 + 2, σ⟩\n  C1 = ⟨x := 3, σ⟩\n  σ1 = {x ↦ 3}",
        ),
        (
            "x := x + 2",
            "[ASSGN1] (σ, x := x + 2) -> (σ, x := 1 + 2)
  - LADD x + 2 -> 1 + 2
    VAR <x, [x |-> 1]> -> <1, s>
      because σ(x) = 1
      x ∈ dom(σ)",
        ),
        ("x := 1 + 2", "ASSGN1 x := 1 + 2 -> x := 3\n  ADD 1 + 2 -> 3\n    provided 3 = 1 + 2"),
        ("x := 1 + 2", "ASSGN1 x := 1 + 2 -> x := 3\n  ADD 1 + 2 -> 3\n    3 = 1 + 2"),
        ("x := 1 + 2", "ASSGN1 x := 1 + 2 -> x := 3\n  ADD 1 + 2 -> 3\n    Since 3 =\n    1 + 2"),
        (
            "if 1 <= 2 then skip else skip",
            "IF1 ⟨if 1 ≤ 2 then skip else skip, σ⟩ → ⟨if tt then skip else skip, σ⟩
  LE ⟨1 <= 2, σ⟩ → ⟨true, σ⟩
    since 1 ≤ 2",
        ),
    ] {
        assert!(mark(program, answer).starts_with("correct"), "{answer}");
    }
}

#[test]
fn a_mistake_has_the_same_name_under_both() {
    for (program, answer, mistake) in [
        ("x := 3", "⟨x := 3, σ⟩\n→ ⟨skip, σ[x ↦ 3]⟩", "line 2: ends in skip"),
        ("x := 3", "ASSGN ⟨x := 3, σ⟩ → ⟨skip, σ[x ↦ 3]⟩", "line 1: ends in skip"),
        ("x := 3", "⟨x := 3, σ⟩\n→ σ", "line 2: the store is not updated rightly"),
        ("x := 1 + 2", "⟨x := 1 + 2, σ⟩\n→ ⟨x := 4, σ⟩", "line 2: wrong arithmetic"),
        ("x := x + 2", "⟨x := x + 2, σ⟩\n→ ⟨x := 3, σ⟩", "line 2: two steps in one"),
        (
            "x := x + (1 + 2)",
            "⟨x := x + (1 + 2), σ⟩\n→ ⟨x := x + 3, σ⟩",
            "line 2: wrong order of evaluation",
        ),
        ("x := 1 + 2", "ASSGN1 ⟨x := 1 + 2, σ⟩ → ⟨x := 3, σ⟩", "line 1: a premise is missing"),
        (
            "while x <= 0 do (skip; skip)",
            "⟨w, σ⟩\n→ ⟨if x <= 0 then skip; skip; w else skip, σ⟩",
            "line 2: dropped brackets",
        ),
    ] {
        assert_eq!(mark(program, answer), format!("wrong at {mistake}"));
    }
}

#[test]
fn what_either_prints_is_right_under_the_other() {
    let declared = declared_while();
    let program = "while x <= 1 do (x := x + 1; if x <= 1 then (skip; skip) else skip); skip";
    for [writer, reader] in [["imp", &declared], [&declared, "imp"]] {
        let input = format!("--store x=0 -e '{program}'");
        for form in
            ["", "--ascii --width 40", "--trees --width 60", "--format outline", "--format latex"]
        {
            let line = format!(
                "premise trace --rules {writer} {input} {form} > a && \
                 premise check --rules {reader} {input} a"
            );
            Desk::new().shell(&line).says(0, "correct");
        }
    }
}

#[test]
fn a_file_with_its_own_grammar_gets_every_check() {
    let test = |rules: &str| {
        let file = format!("extends {}\n{rules}", declared_while());
        Desk::new().write("mine.rules", file).premise(&[
            "rules",
            "mine.rules",
            "--test",
            "--count",
            "300",
        ])
    };
    test("").says(0, "nondeterministic: none found").says(0, "stuck:            none found");
    test("small-step\n--- EAGER\n⟨a0 + a1, σ⟩ → ⟨a0, σ⟩").says(1, "by ASSGN1, EAGER");
    test("without SKIP").says(1, "stuck:            ⟨skip, {}⟩");
    let big_steps = "big-step\nform ⟨c, σ⟩ ⇓ σ'\nstart ⟨c, {}⟩ ⇓ ?\n\n--- ANY\n⟨c, σ⟩ ⇓ σ";
    test(big_steps).says(1, "big-step ends in");
}

#[test]
fn a_tree_that_refers_to_a_part_can_be_resumed() {
    let tree = "ASSGN ⟨x := 1 + 2, {}⟩ ⇓ {x ↦ 3}\n  ⟨1 + 2, {}⟩ ⇓ 3 see D1\nD1:
ADD ⟨1 + 2, {}⟩ ⇓ 3\n  INT ⟨1, {}⟩ ⇓ 1\n  INT ⟨2, {}⟩ ⇓ 2";
    let desk = Desk::new();
    desk.write("tree.txt", tree);
    let mut terminal = Terminal::open(&desk, &["build", "--rules", "imp", "--resume", "tree.txt"]);
    terminal.shows("ADD").shows("ASSGN");
}
