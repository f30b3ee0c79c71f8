//! `check --property`: proofs as students write them, and each mistake that is named.

use crate::desk::{Desk, Output, premise, project};

const COMMUTES: &str = include_str!("theorems/sums-commutes.proof");
const UNIQUE: &str = include_str!("theorems/sums-unique.proof");
const PROGRESS: &str = include_str!("theorems/soundness-progress.proof");

fn marked(rules: &str, property: &str, proof: &str) -> Output {
    Desk::new().write("proof.txt", proof).premise(&[
        "check",
        "--rules",
        rules,
        "--property",
        property,
        "proof.txt",
    ])
}

/// `proof` with `new` in the place of `old`, which it must have.
fn with(proof: &str, old: &str, new: &str) -> String {
    assert!(proof.contains(old), "{old}");
    proof.replacen(old, new, 1)
}

#[test]
fn the_written_proofs_check_and_the_sketch_only_as_one() {
    let path = |name: &str| project(&format!("tests/user/theorems/{name}")).display().to_string();
    marked(&path("sums.rules"), "Commutes", COMMUTES).says(0, "correct");
    marked(&path("sums.rules"), "Unique", UNIQUE).says(0, "correct");
    let [rules, proof] = ["soundness.rules", "soundness-progress.proof"].map(path);
    let command = ["check", "--rules", &rules, "--property", "Progress", &proof];
    premise(&command)
        .says(1, "wrong at line 19: a case is missing: to call a case similar does not prove it");
    premise(&[&command[..], &["--sketch"]].concat()).says(0, "correct");
}

#[test]
fn a_proof_is_read_as_people_write_it() {
    let loose = "Proof.\r\nWe proceed by induction on the derivation of n1 plus n2 is n3:\r\n\r\n\
        case plus-z:\r\nn1 = Z and n3 = n2\r\nn2 plus Z is n2 by lemma RightZero.\r\n\
        case Plus-S:\r\nn₁ = S(n₄), n₃ = S(n₅), n₄ plus n₂ is n₅\r\n\
        n2 plus n4 is n5 by the induction hypothesis\r\nn2 plus S(n4) is S(n5) by \
        RightSuccessor\r\nQED\r\n";
    marked("peano", "Commutes", &format!("\u{feff}{loose}")).says(0, "correct");
    let latex = r"\begin{proof}
By induction on $n_1 \text{ plus } n_2 \text{ is } n_3$.

\textbf{Case} \textsc{Plus-Z}

$n_2 \text{ plus } Z \text{ is } n_2$ by RightZero

\textbf{Case} \textsc{Plus-S}

$n_1 = S(n_4)$ \qquad $n_3 = S(n_5)$ \\
$n_2 \text{ plus } n_4 \text{ is } n_5$ by IH \\
$n_2 \text{ plus } S(n_4) \text{ is } S(n_5)$ by RightSuccessor
\end{proof}";
    marked("peano", "Commutes", latex).says(0, "correct");
}

#[test]
fn cases_inside_cases_need_no_indentation() {
    let flat = Vec::from_iter(PROGRESS.lines().map(str::trim)).join("\n");
    let desk = Desk::new();
    desk.write("proof.txt", flat);
    desk.premise(&["check", "--rules", "stlc", "--property", "Progress", "proof.txt", "--sketch"])
        .says(0, "correct: a proof of Progress with 1 case");
}

#[test]
fn a_proof_may_state_a_lemma_and_share_a_case() {
    let proof = "Lemma Zero\n  for all n\n  ---\n  n plus Z is n\n\n  By induction on n.\n  Case \
        n = Z\n    Z plus Z is Z   by PLUS-Z\n\
        \x20 Case n = S(n1)\n    n1 plus Z is n1   by IH\n    S(n1) plus Z is S(n1)   by PLUS-S\n\
        \n";
    marked("peano", "Commutes", &format!("{proof}{}", with(COMMUTES, "RightZero", "Zero")))
        .says(0, "correct");
    let shared = "By induction on a ⇓ n.\nCase NUM\n  m = n   by inversion of a ⇓ m\nCase PLUS, \
        MINUS, MULT\n\
        \x20 a = a1 ⊕ a2   a1 ⇓ n1   a2 ⇓ n2   n = n1 ⊕ n2\n  a1 ⇓ m1   a2 ⇓ m2   m = m1 ⊕ \
        m2   by inversion of a ⇓ m\n\
        \x20 n1 = m1   n2 = m2   by IH\n";
    marked("aexp", "Deterministic", shared).says(0, "correct");
}

#[test]
fn a_missing_case_is_named() {
    let (first, _) = COMMUTES.split_once("Case PLUS-S").unwrap();
    marked("peano", "Commutes", first)
        .says(1, "wrong at line 1: a case is missing: this case can arise: add `Case PLUS-S`");
    let (first, _) = UNIQUE.split_once("Case n1 = S").unwrap();
    marked("peano", "Unique", first).says(1, "add `Case n1 = S(n)`");
}

#[test]
fn a_case_that_cannot_arise_may_be_left_out() {
    let proof =
        "By induction on ⟨while true do c, σ⟩ ⇓ σ'.\nCase WHILE-T\n  contradiction   by IH\n";
    marked("imp", "Endless", proof).says(0, "correct");
}

#[test]
fn an_inversion_that_forgets_a_rule_is_named() {
    let proof = "⟨b, σ⟩ ⇓ false   σ' = σ   by inversion of ⟨while b do c, σ⟩ ⇓ σ'\n";
    marked("imp", "Unroll", proof)
        .says(1, "line 1: an inversion forgets a rule: WHILE-T can also conclude");
}

#[test]
fn the_hypothesis_needs_something_smaller_and_its_premises() {
    let itself = with(COMMUTES, "n2 plus n4 is n5         by IH", "n2 plus n1 is n3   by IH");
    marked("peano", "Commutes", &itself).says(
        1,
        "line 9: the hypothesis does not apply: `S(n4) plus n2 is S(n5)` is not derived inside",
    );
    let early = with(
        UNIQUE,
        "  n4 = S(n6)   n plus n2 is n6   by inversion of n1 plus n2 is n4\n  n5 = n6 ",
        "  n5 = n2 ",
    );
    marked("peano", "Unique", &early)
        .says(1, "line 9: a premise is missing: the hypothesis needs `n plus n2 is n2` here");
    let none = with(COMMUTES, "By induction on", "By cases on");
    marked("peano", "Commutes", &none).says(1, "no induction was begun");
}

#[test]
fn the_claim_and_later_properties_cannot_be_cited() {
    marked("peano", "Commutes", &with(COMMUTES, "by IH", "by Commutes"))
        .says(1, "line 9: circular reasoning: Commutes is what is being proved");
    marked("peano", "Commutes", &with(COMMUTES, "by RightZero", "by Associates"))
        .says(1, "line 5: circular reasoning: Associates comes after Commutes");
}

#[test]
fn a_name_that_is_not_new_is_named() {
    let reused = with(UNIQUE, "n4 = S(n6)   n plus n2 is n6", "n4 = S(n5)   n plus n2 is n5");
    marked("peano", "Unique", &reused)
        .says(1, "line 9: a name is not new: `n5` stands for something else already");
    marked("peano", "Unique", &with(UNIQUE, "Case n1 = S(n)", "Case n1 = S(n2)"))
        .says(1, "line 7: a name is not new: `n2`");
    let progress = with(PROGRESS, "v2 = m ", "v2 = n ");
    marked("stlc", "Progress", &progress)
        .says(1, "line 15: a name is not new: `n` stands for something else already");
}

#[test]
fn a_fact_that_does_not_follow_has_a_counterexample_if_it_is_false() {
    let false_step = with(COMMUTES, "n2 plus S(n4) is S(n5)", "n2 plus S(n4) is n5");
    marked("peano", "Commutes", &false_step)
        .says(1, "line 10: a fact does not follow")
        .says(1, "The step is false where");
    let no_reason = with(COMMUTES, "   by RightSuccessor", "");
    let output = marked("peano", "Commutes", &no_reason);
    assert!(
        !output.says(1, "Add `by` and the rule or the lemma").out.contains("false"),
        "{}",
        output.out
    );
}

#[test]
fn a_case_that_stops_short_says_what_is_wanted() {
    let short = with(COMMUTES, "  n2 plus S(n4) is S(n5)   by RightSuccessor", "");
    marked("peano", "Commutes", &short).says(
        1,
        "line 9: a case stops short: this case has still to show `n2 plus S(n4) is S(n5)`",
    );
}

#[test]
fn a_term_that_doubles_forty_times_leaves_the_proof_undecided() {
    let rules = "grammar own\nsyntax\n  n ::= integer\n  e ::= n | p(e1, e2)\nfunction \
        twice\n  form twice(e, n) = e'\n  twice(e, 0) = e\n  twice(e, n) = twice(p(e, e), n - \
        1)\nproperties\n  twice(e, 40) = e1\n  --- Claim\n  e = e1\n";
    let desk = Desk::new();
    desk.write("twice.rules", rules).write("proof.txt", "e = e1\n");
    desk.premise(&["check", "--rules", "twice.rules", "--property", "Claim", "proof.txt"])
        .says(3, "too large");
}

#[test]
fn what_cannot_be_read_is_not_wrong() {
    marked("peano", "Commutes", &with(COMMUTES, "RightZero", "RightZeroo"))
        .refuses("did you mean `RightZero`?");
    marked("peano", "Commutes", &with(COMMUTES, "n2 plus Z is n2", "n2 plus is n2"))
        .refuses("proof.txt:5");
    marked("peano", "Commutes", "").refuses("has no proof in it");
    let deep = String::from_iter((0..60).map(|depth| format!("{:depth$}Case n1 = Z\n", "")));
    marked("peano", "Commutes", &deep).refuses("too large to check");
}

#[test]
fn the_runs_of_two_premises_can_be_joined() {
    let rules = "extends stlc\nproperties\n  e →* e1   e1 →* e2   ⊢ e : τ\n  --- Claim\n  \
                 e2 = v   or   e2 → e3\n";
    let proof = "e →* e2   by Transitivity\ne2 = v   or   e2 → e3   by Safety\n";
    let desk = Desk::new();
    desk.write("runs.rules", rules).write("proof.txt", proof);
    desk.premise(&["check", "--rules", "runs.rules", "--property", "Claim", "proof.txt"])
        .says(0, "correct");
}
