//! `prove`, `equiv` and `denote` give no verdict that the loaded rules do not bear out.

use crate::desk::{Desk, premise};
use crate::pty::Terminal;

const ZERO: &str = "extends imp\nsmall-step\n--- ADD\n<n + m, σ> -> <0, σ>";

/// `Ok` if `denote` answers about `program` under these rules, and otherwise its refusal.
#[track_caller]
fn judged(rules: &str, program: &str) -> Result<(), String> {
    let desk = Desk::new();
    desk.write("mine.rules", rules);
    let output =
        desk.premise(&["denote", "--rules", "mine.rules", "-e", program, "--store", "y=1"]);
    match output.code {
        Some(2) => Err(output.refuses("assumes the usual rules").err.clone()),
        _ => Ok(()),
    }
}

#[test]
fn no_command_answers_where_one_and_one_make_nought() {
    let desk = Desk::new();
    desk.write("mine.rules", ZERO);
    for (command, verdict) in [
        ("prove --hoare -e '{1 + 1 = 2} x := 1 + 1 {x = 2}'", "proved"),
        ("equiv -e 'x := 1 + 1' -e 'skip; x := 1 + 1'", "equivalent"),
        ("denote -e '1 + 1'", "= 2"),
    ] {
        let under = |command: &str| desk.shell(&format!("premise {command} --rules mine.rules"));
        under(command).refuses("rule ADD of mine.rules").refuses("use --rules imp");
        desk.shell(&format!("premise {command} --rules imp")).says(0, verdict);
        assert_eq!(under(&command.replace("1 + 1", "1 * 2")).says(0, verdict).err, "");
    }
}

#[test]
fn a_construct_with_other_rules_is_refused() {
    let imp = premise(&["rules", "imp", "--source"]).out;
    let small = |rules: &str| format!("extends imp\nsmall-step\n{rules}");
    let looping = "while y < 2 do y := 2";
    for (rules, program, fault) in [
        (ZERO.into(), "x := 1 + 1", "small-step rule ADD of mine.rules"),
        (imp.replace("⟨-a, σ⟩ ⇓ m", "⟨-a, σ⟩ ⇓ n"), "x := -y", "big-step rule NEG"),
        (small("--- MORE\n<a * 1, σ> -> <0, σ>"), "x := 2 * y", "rule MORE"),
        (small("--- ANY\n<c, σ> -> σ"), "x := 1", "rule ANY"),
        (small("--- FLIP\n<true, σ> -> <false, σ>"), looping, "rule FLIP"),
        (small("--- VAR\n<x, σ> -> <0, σ>"), "x := y", "rule VAR"),
        (small("without WHILE"), looping, "lacks the small-step rule WHILE of imp"),
        // The loop unfolds to an `if`.
        (small("--- IF-T\n<if true then c0 else c1, σ> -> <c1, σ>"), looping, "rule IF-T"),
        (small("p = n - m   p1 = n / m\n--- SUB\n<n - m, σ> -> <p, σ>"), "x := 1 - 0", "SUB"),
        (imp.replace("final σ | ⟨n", "final σ | ⟨x := a, σ⟩ | ⟨n"), "x := 1", "`final` line"),
        (imp.replace("n, m, p ::= integer", "n, m ::= integer\n p ::= 0 | 1"), "x := 1 + 1", "ADD"),
        (
            "extends imp-plus\nsmall-step\n--- GO\n<abort, σ> -> σ".into(),
            "x := 1; abort",
            "--rules imp-plus",
        ),
        (premise(&["examples", "for.rules"]).out, "for x := 1 to y do skip", "rule FOR"),
    ] {
        let refusal = judged(&rules, program).expect_err(fault);
        assert!(refusal.contains(fault), "no `{fault}` in:\n{refusal}");
    }
}

#[test]
fn renamed_restated_and_unused_rules_do_not_count() {
    let all = "x := 0; while x < 3 && !(y = 0) do (let z = -x in print z % 2; x := x + 1)";
    for name in ["imp", "imp-plus", "imp-cornell", "imp-par", "cbv"] {
        assert_eq!(judged(&format!("extends {name}"), all), Ok(()), "{name}");
    }
    let imp = premise(&["rules", "imp", "--source"]).out;
    let small = |rules: &str| format!("extends imp\nsmall-step\n{rules}");
    for (rules, program) in [
        (imp.replace("ADD", "PLUS").replace('σ', "s").replace("c0", "c7"), all),
        (small("without ADD\nn + m = p\n--- PLUS\n<n + m, σ> -> <p, σ>"), all),
        (small("σ' = σ[x ↦ m]\n--- ASSGN\n<x := m, σ> -> σ'"), all),
        (
            "extends imp\nbig-step\n<a0, σ> ⇓ n   <a1, σ> ⇓ m\n--- ADD\n<a0 + a1, σ> ⇓ n + m"
                .into(),
            all,
        ),
        ("extends imp\nwithout big-step".into(), all),
        ("extends imp-nielson".into(), "while y < 2 do y := y + 1"),
        ("extends imp-plus".into(), "read x; x, y := y, x; for z := 1 to 2 do skip"),
        (ZERO.into(), "x := 2 * y"),
        (small("--- VAR\n<x, σ> -> <0, σ>"), "x := 1"),
        (small("--- EARLY\n<print a; c, σ> -> σ"), "x := 1; y := 2"),
        (premise(&["examples", "for.rules"]).out, all),
        ("extends calc".into(), "ON 1 + 2 TOTAL OFF"),
        ("extends assign".into(), "z := a + 1."),
        ("extends aexp".into(), "(1 + 2) * 3"),
    ] {
        assert_eq!(judged(&rules, program), Ok(()), "{rules}");
    }
}

#[test]
fn rules_that_no_built_in_set_can_vouch_for_are_refused() {
    let desk = Desk::new();
    desk.write(
        "mine.rules",
        "extends assign\nbig-step\nstart <c, σ>\nfinal σ\n--- STOP\n<c, σ> ⇓ σ",
    );
    let denote = desk.premise(&["denote", "--rules", "mine.rules", "-e", "z := a."]);
    denote.refuses("no built-in set has the big-step rules of mine.rules");
    // The command's own reason comes first.
    desk.write("mine.rules", ZERO.replace("imp", "cbv"));
    let denote = desk.premise(&["denote", "--rules", "mine.rules", "-e", "fun x -> x + 1"]);
    denote.refuses("has no denotation");
}

#[test]
fn both_sides_of_an_equivalence_and_every_file_of_the_rules_count() {
    let desk = Desk::new();
    desk.write("zero.rules", ZERO).write("mine.rules", "extends zero").write("a.imp", "x := 2");
    desk.write("b.imp", "// rules: mine.rules\nx := 1 + 1");
    desk.premise(&["equiv", "a.imp", "b.imp"]).refuses("rule ADD").refuses("b.imp:2:6");
    desk.shell("premise prove --smt --rules mine.rules gauss").refuses("rule ADD");
}

#[test]
fn the_stepper_says_why_it_has_no_proof_denotation_or_iterates() {
    let desk = Desk::new();
    desk.write("mine.rules", ZERO);
    desk.write("a.hoare", "{true} while x < 2 invariant true do x := 1 + 1 {true}");
    let mut terminal = Terminal::open(&desk, &["a.hoare", "--rules", "mine.rules"]);
    terminal.shows("`prove` assumes the usual rules");
    terminal.press("\x1b[Z").shows("`denote` assumes the usual rules");
    terminal.press("\t\ti\r").shows("`denote` assumes the usual rules");
}
