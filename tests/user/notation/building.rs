//! Building a tree with the keys, and the quiz on the same screen.

use crate::desk::Desk;
use crate::pty::{CLEAR, DOWN, ESC, RIGHT, Terminal};

const COMMUTE: [&str; 4] = ["--rules", "logic", "-e", r"p /\ q -> q /\ p"];

fn build(desk: &Desk, arguments: &[&str]) -> Terminal {
    let mut terminal = Terminal::open(desk, &[&["build"], arguments].concat());
    terminal.shows("Goal 1 of");
    terminal
}

#[test]
fn a_proof_is_built_saved_resumed_and_exported() {
    let desk = Desk::new();
    let mut terminal = build(&desk, &COMMUTE);
    terminal
        .press("3")
        .shows("No: ∧I concludes `Γ ⊢ φ ∧ ψ`, and `p ∧ q → q ∧ p` is not of the form");
    terminal.press("2").shows("Goal 1 of 1: p ∧ q ⊢ q ∧ p");
    terminal.press(&format!("{RIGHT}{RIGHT}\r")).shows("Goal 1 of 2: p ∧ q ⊢ q");
    terminal.press("1").shows("No: AX needs `q ∈ p ∧ q`");
    terminal.press("8").shows("Goal 1 of 2: p ∧ q ⊢ ?a ∧ q");
    terminal.press("fr\r").shows("`?a` is `r`").shows("p ∧ q ⊢ r ∧ q");
    terminal.press("u").shows("Goal 1 of 2: p ∧ q ⊢ ?a ∧ q");
    terminal.press("f?a = s\r").shows("`?a` is `s`").press("u").shows("p ∧ q ⊢ ?a ∧ q");
    terminal.press("q").shows("Leave and lose this tree?").press("n");
    terminal.press(&format!("w{CLEAR}half.txt\r")).shows("saved to half.txt").press("q").ends(0);
    let check = |file| desk.premise(&[&["check"], &COMMUTE[..], &[file]].concat());
    check("half.txt").says(1, "line 5: stopped early");

    let mut terminal = build(&desk, &["--resume", "half.txt"]);
    terminal.press(DOWN).shows("Goal 2 of 2: p ∧ q ⊢ p");
    terminal.press("\t\t\t").shows("Hint: the rule is ∧E1");
    terminal.press("//\\e1\r").shows("∧E1 applies");
    terminal.press("1").shows("Goal 1 of 1: p ∧ q ⊢ ?a ∧ q");
    terminal.press("1").shows("Proved, with 6 rules");
    terminal.press("x\r").shows("exported to program-tree.tex");
    terminal.press("w\r").shows("saved to half.txt").press("q").ends(0);
    check("half.txt").says(0, "correct: a proof derivation of 6 rules");
    assert_eq!(desk.read("program-tree.tex").matches("\\RightLabel").count(), 6);
}

#[test]
fn neither_saving_nor_opening_loses_work_unasked() {
    let desk = Desk::new();
    let mut terminal = build(&desk, &COMMUTE);
    terminal.press(&format!("2w{CLEAR}half.txt\r")).shows("saved to half.txt");
    terminal.press("3").shows("Goal 1 of 2").press("r\r").shows("Open it and lose this tree?");
    terminal.press("n").shows("Goal 1 of 2").press("r\r").shows("lose this tree?");
    terminal.press("y").shows("opened half.txt").shows("Goal 1 of 1");
    let edited = desk.read("half.txt") + "// Ada Lovelace\n";
    desk.write("half.txt", &edited);
    terminal.press("w\r").shows("Replace half.txt?").press("nq").ends(0);
    assert_eq!(desk.read("half.txt"), edited);
}

#[test]
fn later_choices_solve_the_unknowns_of_a_type() {
    let desk = Desk::new();
    let program = "fun f -> fun x -> f (f x)";
    let mut terminal = build(&desk, &["--rules", "ml", "--judgement", "typing", "-e", program]);
    terminal.press("778").shows("Goal 1 of 2");
    terminal.press("3833").shows("Proved, with 7 rules");
    terminal.shows("⊢ fun f -> fun x -> f (f x) : (?a -> ?a) -> ?a -> ?a");
}

#[test]
fn a_rule_that_applies_in_several_ways_asks_which() {
    let desk = Desk::new();
    let mut terminal = build(&desk, &["--rules", "logic", "-e", "p → r, q → r, q ⊢ r"]);
    terminal.press("61").shows("Which way?").shows("2 p → r, q → r, q ⊢ q → r");
    terminal.press("2").shows("Goal 1 of 1: p → r, q → r, q ⊢ q");
    terminal.press("a").shows("Proved, with 3 rules");
}

/// Each takes several guesses along one branch, which only a search for normal proofs gets to.
#[test]
fn the_usual_exercises_of_natural_deduction_can_be_finished() {
    for (goal, size) in [
        ("(p → r) ∧ (q → r) → p ∨ q → r", 12),
        ("¬p ∧ ¬q → ¬(p ∨ q)", 12),
        ("(p ∨ q) ∧ (p ∨ r) → p ∨ q ∧ r", 15),
    ] {
        let desk = Desk::new();
        let mut terminal = build(&desk, &["--rules", "logic", "-e", goal]);
        terminal.press("a").shows(&format!("Proved, with {size} rules"));
    }
}

#[test]
fn a_hint_says_when_a_goal_is_hopeless() {
    let desk = Desk::new();
    let mut terminal = build(&desk, &["--rules", "ml", "-e", "if 1 < 2 then 3 else 4"]);
    terminal.press("/if-f\r\t").shows("has no derivation").shows("undo a move");
}

#[test]
fn the_stepper_builds_the_goal_in_view_in_a_classic_language_too() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, &["--rules", "aexp", "-e", "(1 + 2) * 3"]);
    terminal.shows("small-step").press("m").shows("Goal 1 of 1");
    terminal.press("/mult-1\r").shows("Goal 1 of 1: 1 + 2 → ?a");
    terminal.press(&format!("w{CLEAR}half.txt\r")).shows("saved to");
    terminal.press(ESC).shows("small-step").press("q").ends(0);
    build(&desk, &["--resume", "half.txt"]).press("a").shows("Proved, with 2 rules");
}

#[test]
fn a_tree_that_a_signal_cuts_off_is_kept() {
    let desk = Desk::new();
    let mut terminal = build(&desk, &COMMUTE);
    terminal.press("2").shows("→I applies");
    desk.shell(&format!("kill {}", terminal.id())).exits(0);
    terminal.shows("program-tree.save");
    assert!(desk.read("program-tree.save").contains("p ∧ q ⊢ q ∧ p by ? {}"));
}

#[test]
fn the_quiz_takes_any_rule_that_leads_somewhere() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, &["quiz", "--rules", "logic", "-e", "p ⊢ q ∨ p ∨ p"]);
    terminal.shows("Which rule proves the goal?").press("4").shows("Right: ∨I1 applies");
    terminal.press("4").shows("Undecided: ∨I1 applies, but the search found no way on");
    terminal.press("3").shows("Not quite: ");
    terminal.press("/\\/i2\r1").shows("Score: 2 of 3").shows("∨I2 (1 time)");
}

#[test]
fn the_quiz_asks_about_each_step_of_a_declared_language() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, &["quiz", "--rules", "stlc", "-e", "(1 + 2) < 4"]);
    terminal.shows("Point at the redex").press(&format!("{RIGHT}\r")).shows("`1 + 2` is the redex");
    terminal.press(&format!("{CLEAR}4 < 4\r")).shows("wrong arithmetic");
    terminal.press(&format!("{CLEAR}3 < 4\r")).shows("Which rule proves the goal?");
    terminal.press("13").shows("ADD completes the tree").shows("Point at the redex");
}

#[test]
fn a_rule_waits_for_its_sets_and_a_family_opens_a_goal_for_each_item() {
    let desk = Desk::new();
    let mut terminal = build(
        &desk,
        &["--rules", "constraints", "--judgement", "constraint-typing", "-e", "true 0"],
    );
    terminal.press("384").shows("CT-ZERO completes the tree");
    let mut terminal = build(
        &desk,
        &["--rules", "variants", "--judgement", "typing", "-e", "{true, unit, false}"],
    );
    terminal
        .press("8")
        .shows("Goal 1 of 3: ⊢ true")
        .press("475")
        .shows("T-FALSE completes the tree");
}
