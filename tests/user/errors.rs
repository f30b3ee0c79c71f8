//! Bad input gets an error with its place and a hint.

use crate::desk::{Desk, premise};

/// Each input above its error.
fn refusals(inputs: &[&str], run: impl Fn(&str) -> crate::desk::Output) -> String {
    let refusal = |input: &&str| {
        let output = run(input);
        output.refuses("hint: ").refuses("^");
        format!("{input}\n\n{}", output.err)
    };
    inputs.iter().map(refusal).collect::<Vec<_>>().join("\n────────\n")
}

#[test]
fn programs() {
    let inputs = [
        "x := ",
        "x := (1 + 2",
        "x := 1 y := 2",
        "while x < 3 x := x + 1",
        "if x < 3 y := 1",
        "if x then y := 1",
        "x := true",
        "x := 1 < 2 < 3",
        "x := 1 $ 2",
        "x := 1.5",
        "x += 1",
        "x++",
        "a[0] := 1",
        "while true do break",
        "input x",
        "def f(x): skip",
        "while x < 3:\n    x = x + 1",
        "x := 1 /* never closed",
        "x := \"one\"",
        "x := (fun y -> y) 1",
        "repeat x := 1",
        "x := 1 od",
        "while true do done = 1",
        "x := 1; end := 2",
    ];
    insta::assert_snapshot!(refusals(&inputs, |program| premise(&["run", "-e", program])));
}

#[test]
fn programs_outside_a_smaller_language() {
    premise(&["run", "--rules", "assign", "-e", "if a = 0 then z := 1"]).refuses("has no `else`");
    premise(&["run", "--rules", "calc", "-e", "ON OFF"]).refuses("TOTAL");
}

#[test]
fn stores() {
    let inputs = ["x", "x=", "x=1,x=2", "x=y", "1=2", "{x=1"];
    insta::assert_snapshot!(refusals(&inputs, |store| premise(&[
        "run", "-e", "skip", "--store", store
    ])));
}

#[test]
fn rule_files() {
    let inputs = [
        "extends imp\nsmall-step\n--- A\n<q, σ> -> σ",
        "extends imp\nsmall-step\n--- A\n<skip, σ> -> <c, σ>",
        "extends imp\nsmall-step\n<c0, σ> -> σ\n--- A\n<skip, σ> -> σ",
        "extends imp\nsmall-step\n--- A\n<skip, σ> -> σ\n\n--- A\n<print n, σ> -> σ",
        "extends imp\nsmall-step\n--- A\n<σ, skip> -> σ",
        "extends imp\nsmall-step\n--- A\nskip -> σ",
        "extends imp\nsmall-step\n---\n<skip, σ> -> σ",
        "extends imp\nsmall-step\n<skip, σ> -> σ",
        "extends mine.rules",
        "extends nothing",
        "extends imp\nwithout NOTHING",
        "language mine\nsyntax\ne ::= integer\nsmall-step\n--- A\ne -> e",
        "x := 1",
        "extends imp\nsmall-step\n--- A\n<x := n, σ> -> σ[x -> n, x -> n]",
    ];
    let run = |text: &str| Desk::new().write("mine.rules", text).premise(&["rules", "mine.rules"]);
    insta::assert_snapshot!(refusals(&inputs, run));
}

#[test]
fn usage() {
    premise(&["run"]).refuses("no program was given");
    premise(&["run", "absent.imp"]).refuses("there is no file called absent.imp");
    premise(&["run", "sum", "--rules", "imq"]).refuses("imp-cornell");
    premise(&["run", "sum", "--format", "dot"]).refuses("json");
    premise(&["derive", "race"]).refuses("big-step");
    premise(&["trace", "sum", "--steps", "9..3"]).refuses("ends before it starts");
    premise(&["prove", "--hoare", "-e", "{true} while true do skip {true}"]).refuses("invariant");
}

#[test]
fn an_input_is_never_written_over() {
    let desk = Desk::new();
    desk.write("a.imp", "x := 1").write("mine.rules", "extends imp");
    desk.premise(&["trace", "a.imp", "--format", "text", "-o", "./a.imp"]).exits(2);
    desk.premise(&[
        "trace",
        "a.imp",
        "--rules",
        "mine.rules",
        "--format",
        "text",
        "-o",
        "mine.rules",
    ])
    .exits(2);
    desk.shell("premise trace - --format text -o a.imp < a.imp").refuses("a.imp is an input");
    assert_eq!([desk.read("a.imp"), desk.read("mine.rules")], ["x := 1", "extends imp"]);
}

#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let desk = Desk::new();
    desk.write("old.txt", "precious");
    // A limit on the size of files stands in for a full disk.
    desk.shell("trap '' XFSZ; ulimit -f 4; premise trace sum -o old.txt").refuses("old.txt");
    assert_eq!(desk.read("old.txt"), "precious");
    assert_eq!(desk.shell("ls -A").out, "old.txt\n");
    desk.premise(&["trace", "sum", "-o", "absent/new.txt"]).refuses("absent/new.txt");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    for format in ["text", "json", "latex"] {
        let output =
            Desk::new().shell(&format!("premise trace sum --trees --format {format} | head -n 1"));
        assert_eq!((output.out.lines().count(), &*output.err), (1, ""));
    }
}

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
