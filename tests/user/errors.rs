//! Bad input gets an error with its place and a hint.

use crate::desk::{Desk, premise};

/// Each input above its error.
pub fn refusals(inputs: &[&str], run: impl Fn(&str) -> crate::desk::Output) -> String {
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
        "x := y++",
        "a[0] := 1",
        "while true do break",
        "x := input + 1",
        "def f(x): skip",
        "while x < 3:\n    x = x + 1",
        "x := 1 /* never closed",
        "x := \"one\"",
        "x := (fun y -> y) 1",
        "repeat x := 1",
        "x := 1 od",
        "x := 1; end",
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
