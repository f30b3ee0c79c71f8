//! Systems that were stated from the manual alone, each with examples of its book's kind.

use super::{answer, desk};

/// Derives each goal, which `⟹` parts from its results or its outcome.
#[track_caller]
fn derives(flags: &str, cases: &[&str]) {
    let desk = desk();
    for case in cases {
        let (goal, wanted) = case.split_once('⟹').unwrap();
        let arguments = ["derive", "-e", goal, "--rules"].into_iter().chain(flags.split(' '));
        assert_eq!(answer(&desk.json(&Vec::from_iter(arguments))), wanted.trim(), "{goal}");
    }
}

#[test]
fn objects_are_typed_selected_from_and_updated() {
    derives(
        "objects.rules --judgement typing",
        &["[l = ς(x : [l : []]) x.l].l ⟹ []", "[] ⟹ []", "[l = ς(x : [l : []]) []].m ⟹ stuck"],
    );
    derives("objects.rules", &["([l = ς(x : [l : []]) x.l].l ⇐ ς(y : [l : []]) []).l ⟹ []"]);
}

#[test]
fn linear_logic_uses_each_hypothesis_once() {
    derives(
        "linear.rules",
        &[
            "⊢ p ⊗ q ⊸ q ⊗ p ⟹",
            "p ⊢ p & p ⟹",
            "p ⊢ p ⊗ p ⟹ stuck",
            "p, q ⊢ p ⟹ stuck",
            "a, a ⊸ b, b ⊸ c, c ⊸ d, d ⊸ e, e ⊸ f, f ⊸ g ⊢ g ⊗ g ⟹ stuck",
        ],
    );
}

#[test]
fn a_sequent_of_sets_may_keep_its_principal_formula_and_needs_no_cut() {
    let desk = desk();
    let outline =
        |goal| desk.premise(&["derive", "--rules", "lk.rules", "--format", "outline", "-e", goal]);
    assert_eq!(
        outline("⊢ p ∨ ¬p").exits(0),
        "∨R1 ⊢ p ∨ ¬p\n  ∨R2 ⊢ p ∨ ¬p, p\n    ¬R ⊢ p, ¬p\n      Ax p ⊢ p\n"
    );
    assert!(!outline("⊢ ((p → q) → p) → p").exits(0).contains("Cut"));
    derives("lk.rules --max-steps 2000", &["⊢ p ⟹ limit"]);

    let cut = "  Γ ⊢ Δ, A   A, Γ ⊢ Δ\n  ------------------- Cut\n  Γ ⊢ Δ\n";
    desk.write("lk.rules", desk.read("lk.rules").replace(cut, ""));
    outline("(p → q) → p, q ∨ r ⊢ q ∧ p").says(1, "lead to `p, r ⊢ q`, where no rule applies");
}

#[test]
fn scheme_has_nested_lists_and_negative_numbers() {
    let desk = desk();
    let trace = |program| desk.premise(&["trace", "--rules", "scheme.rules", "-e", program]);
    trace("((lambda (x y) (+ x y)) (- 1 3) -4)")
        .says(0, "((lambda (x y) (+ x y)) -2 -4)")
        .says(0, "final after 3 steps: -6");
    trace("(letrec ((f (lambda (n) (if (zero? n) 1 (* n (f (- n 1))))))) (f 3))")
        .says(0, "final after 23 steps: 6");
    trace("((lambda (x) x) 1 2)").says(1, "stuck after 0 steps");
}

#[test]
fn a_process_with_priority_has_one_node_for_each_class() {
    let desk = desk();
    for (process, nodes) in
        [("θ(a.0 + τ.b.0)", 3), ("(a.b.0 | 'a.0) \\ {a}", 3), ("(a.0 | b.0) ; c.0", 5)]
    {
        let graph = desk.json(&["graph", "--rules", "priority.rules", "-e", process]);
        assert_eq!(graph["nodes"].as_array().unwrap().len(), nodes, "{process}");
    }
}

#[test]
fn analyses_compute_with_sets() {
    derives("liveness.rules", &["while [x > 1]^1 do [x := x - y]^2 ⟹ {x, y}"]);
    derives(
        "effects.rules",
        &["new A r := 1 in (fn x => r := x) (!r) ⟹ int and {!A, A :=, new A}"],
    );
}

#[test]
fn a_small_c_has_a_table_of_functions_strings_and_a_dangling_else() {
    derives(
        "minic.rules",
        &[
            "int fact(int n) { if (n < 1) return 1; else return n * fact(n - 1); } fact(3) ⟹ 6",
            "string greet(string s) { return \"hi \" + s; } greet(\"bob\") ⟹ \"hi bob\"",
            "{} ⊢ if (1) if (0) x = 1; else x = 2; ⇒ ? ⟹ {x |-> 2}",
            "{a ↦ int, b ↦ string} ⊨ {b ↦ \"x\", a ↦ 1} ⟹",
            "{a ↦ int} ⊨ {b ↦ \"x\", a ↦ 1} ⟹ stuck",
        ],
    );
}

#[test]
fn each_spelling_of_the_manual_works_in_ascii() {
    derives(
        "spellings.rules",
        &[
            "subst 1 [a, b, [a, b]] gives ? ⟹ [b, a]",
            "subst 2 [a, b, [a, letrec a = b in a]] gives ? ⟹ [b, letrec a' = a in a']",
            "subst 3 [[a], [f], letrec f = a, g = f in g] gives ? ⟹ letrec f' = f, g = f' in g",
            "subst 3 [[a], [1, 2], a] gives ? ⟹ stuck",
            "subst 4 y <- a; b; c gives ? ⟹ a",
            "subst 5 1.50 gives ? ⟹ 2.25",
            "f as List Nat val ⟹ stuck",
            "sets {a, b, c} {b} have ? ⟹ 2",
            "sets {b} {a, b} have ? ⟹ stuck",
            "maps 1 {a |-> 1} give ? ⟹ {a |-> 0}",
            "maps 2 {a |-> 1, b |-> 7} give ? ⟹ {a |-> 1}",
            "maps 3 {a |-> 1} give ? ⟹ {a |-> 1}",
            "maps 3 {a |-> 1, b |-> 0} give ? ⟹ stuck",
        ],
    );
    let desk = desk();
    let trace = |program| desk.premise(&["trace", "--rules", "spellings.rules", "-e", program]);
    trace("{a = 1, b = [2, 3], c = [4]}").says(0, "final after 2 steps: {a = 1, b = 2, c = 4}");
    trace("{a = []}").says(1, "stuck after 0 steps");
}
