//! Denotations and Hoare logics that a rule file states, through the real binary.

use crate::desk::{Desk, json, premise};
use crate::pty::Terminal;

const LOOPS: &str = "extends imp
syntax
  c ::= ... | do c while b
small-step
  ---- DO
  <do c while b, σ> -> <c; while b do c, σ>
big-step
  <c, σ> ==> σ1   <while b do c, σ1> ==> σ2
  ---- DO
  <do c while b, σ> ==> σ2
function C
  C[[do c while b]]σ = C[[while b do c]](C[[c]]σ)   by C-DO
judgement hoare
  |- {P} c {I}   {I /\\ b} c {I}
  ---- DO
  {P} do c while b {I /\\ !b}
";

/// While with a grammar of its own, in the notation of a book.
const BOOK: &str = include_str!("files/book.rules");

fn desk_with(rules: &str) -> Desk {
    let desk = Desk::new();
    desk.write("mine.rules", rules);
    desk
}

#[test]
fn a_wrong_equation_and_an_unsound_hoare_rule_are_found() {
    let test = |rules: &str| {
        desk_with(rules).premise(&["rules", "mine.rules", "--test", "--count", "200"])
    };
    test(LOOPS).says(0, "no disagreement with the rules").says(0, "none unsound");
    test(&LOOPS.replace("(C[[c]]σ)", "σ")).says(1, "the equations give").says(1, "none unsound");
    test(&LOOPS.replace("|- {P} c {I}", "|= P => I")).says(1, "DO is unsound for do");
    test(&LOOPS.replace("{I /\\ !b}", "{I /\\ b}")).says(1, "DO is unsound for do");

    test(BOOK).says(0, "Agree: no counterexample").says(0, "none unsound");
    test(&BOOK.replace("C⟦c2⟧ ∘ C⟦c1⟧", "C⟦c1⟧ ∘ C⟦c2⟧")).says(1, "Agree");
    test(&BOOK.replace("{Q[a/x]} x := a {Q}", "{Q} x := a {Q[a/x]}")).says(1, "Assign is unsound");
}

#[test]
fn the_continuation_semantics_agrees_with_its_steps() {
    let report = json(&["rules", "imp-break", "--test", "--count", "300"]);
    assert!(report["equations"]["tried"].as_u64().unwrap() > 200);
    assert!(report["equations"]["counterexample"].is_null());
    assert_eq!(json(&["denote", "search"])["end"]["store"]["n"], "2");
}

#[test]
fn a_call_that_comes_round_again_is_bottom_and_an_endless_one_meets_a_limit() {
    let desk = desk_with(BOOK);
    let outcome = |program: &str| {
        let arguments = ["denote", "--rules", "mine.rules", "--max-steps", "2000", "-e", program];
        desk.json(&arguments)["outcome"].clone()
    };
    assert_eq!(outcome("while true do skip"), "diverges");
    assert_eq!(outcome("x := 0; while true do x := x + 1"), "limit");
    assert_eq!(outcome("x := y"), "stuck");
    assert_eq!(outcome("fix (\\f. \\n. 1 + f n) 0"), "diverges");
    assert_eq!(outcome("fix (\\f. \\n. 1 + f (n + 1)) 0"), "limit");
    assert_eq!(outcome("fix (\\f. f) 0"), "diverges");
    assert_eq!(outcome("fix (\\f. \\n. (\\g. g g) (\\g. g g)) 0"), "diverges");
    assert_eq!(outcome("fix (\\f. \\n. if n = 0 then 1 else f (n - 1) + f (n - 1)) 60"), "limit");
}

#[test]
fn the_rows_of_a_table_are_not_the_store_of_a_whole_call() {
    let table =
        |call: &str| premise(&["denote", "-e", call, "--over", "n=0..2", "--format", "markdown"]);
    let factorial = table("fix (\\f. \\n. if n = 0 then 1 else n * f (n - 1)) 2");
    let factorial = factorial.exits(0);
    assert!(factorial.contains("Result: 2") && !factorial.contains("Store:"), "{factorial}");
    assert!(table("fix (\\f. \\n. if n < 3 then 1 else f n) 3").exits(1).contains("Result: ⊥"));
    assert!(table("while n > 0 do n := n - 1").exits(0).contains("Store: {n ↦ 0}"));
}

#[test]
fn any_fixed_point_has_a_table_of_iterates() {
    let defined = |report: serde_json::Value| {
        Vec::from_iter(
            report["iterates"].as_array().unwrap().iter().map(|row| row["defined_at"].as_u64()),
        )
    };
    let book = ["denote", "--rules", "mine.rules", "-e", "while 1 <= x do x := x - 1"];
    let table = ["--iterates", "2", "--over", "x=0..2"];
    assert_eq!(
        defined(desk_with(BOOK).json(&[&book[..], &table].concat())),
        [Some(1), Some(2), None]
    );
    assert_eq!(
        defined(json(&["denote", "search", "--iterates", "2", "--over", "n=0..2"])),
        [None, Some(2), Some(1)]
    );
}

#[test]
fn a_function_over_functions_and_environments_is_unfolded() {
    let desk = desk_with(
        "grammar own\nsyntax\n x ::= variable\n n ::= integer\n e ::= n | x | \
         e1 + e2 | λx. e | e1 e2\n\
         ρ ::= {x ↦ n, …}\nprecedence\n left e1 e2\n left e1 + e2\n\
         function E\n form E⟦e⟧ρ = D\n start E⟦e⟧{}\n E⟦n⟧ρ = n\n E⟦x⟧ρ = ρ(x)\n\
         E⟦e1 + e2⟧ρ = E⟦e1⟧ρ + E⟦e2⟧ρ\n E⟦λx. e⟧ρ = λd. E⟦e⟧ρ[x ↦ d]\n E⟦e1 \
         e2⟧ρ = (E⟦e1⟧ρ)(E⟦e2⟧ρ)\n",
    );
    let twice =
        ["--rules", "mine.rules", "-e", "(\\f. \\x. f (f x)) (\\y. y + z) 1", "--store", "z=20"];
    let shown = desk.premise(&[&["denote"], &twice[..]].concat());
    shown.says(0, "= 41   by arithmetic");
    desk.write("answer", &shown.out)
        .premise(&[&["check"], &twice[..], &["answer"]].concat())
        .says(0, "correct");
}

#[test]
fn an_unfolding_may_take_its_steps_in_any_order() {
    let desk = Desk::new();
    let marked = |answer: &str| {
        desk.write("answer", answer).premise(&[
            "check",
            "-e",
            "y := x + 1",
            "--store",
            "x=2",
            "answer",
        ])
    };
    let right = "C[[y := x + 1]]s = s[y -> A[[x + 1]]s]\n= s[y -> A[[x]]s + \
         A[[1]]s] by A-ADD\n= s[y -> A[[x]]s + 1]\n\
                 = s[y -> 3]\n= {x -> 2, y -> 3}";
    marked(right).says(0, "correct: an unfolding of 6 lines");
    marked(&right.replace("y -> 3]", "y -> 4]")).says(1, "wrong at line 4");
    marked(&right.replace("A-ADD", "A-SUB")).says(1, "A-SUB is not used");
    marked(&right.replace("\n= s[y -> 3]\n= {x -> 2, y -> 3}", "")).says(1, "stopped early");
    marked(&right.replace("C[[y := x + 1]]", "C[[y := 1 + x]]")).says(1, "another program");
    marked(&format!("{right}\ndiverges")).says(1, "wrong at line 6");
    let latex = "\\begin{align*}\n\\mathcal{C}\\llbracket y := x + 1 \
         \\rrbracket\\sigma &= \\sigma[y \\mapsto 2 + 1] \\\\\n\
                 &= \\{x \\mapsto 2, y \\mapsto 3\\}\n\\end{align*}";
    marked(latex).says(0, "correct");
}

#[test]
fn what_denote_prints_checks_in_each_format() {
    let desk = Desk::new();
    for example in ["first", "totals", "input", "search", "forever", "conditional"] {
        for flags in [["--width", "60"], ["--ascii", "--width=60"], ["--format", "latex"]] {
            desk.write("answer", premise(&[&["denote", example], &flags[..]].concat()).out);
            desk.premise(&["check", example, "answer"]).says(0, "correct: an unfolding");
        }
    }
}

#[test]
fn a_false_implication_is_shown_with_values_and_a_true_one_needs_a_solver() {
    let desk = Desk::new();
    let marked = |pre: &str| {
        desk.write(
            "answer",
            format!("CONSEQ {{{pre}}} y := x {{y > 1}}\n  ASSGN {{x > 1}} y := x {{y > 1}}"),
        );
        let without_solver = "PATH=$(dirname $(command -v premise)) premise";
        desk.shell(&format!("{without_solver} check -e '{{{pre}}} y := x {{y > 1}}' answer"))
    };
    marked("x > 0").says(1, "`⊨ x > 0 ⇒ x > 1`, which is false at {x ↦ 1}");
    marked("x > 2").says(3, "no SMT solver");
}

#[test]
fn a_proof_of_partial_correctness_does_not_answer_a_total_triple() {
    let desk = Desk::new();
    desk.write("answer", "ASSGN {1 = 1} x := 1 {x = 1}");
    desk.premise(&["check", "-e", "{1 = 1} x := 1 {x = 1}", "answer"]).says(0, "correct");
    desk.premise(&["check", "-e", "[1 = 1] x := 1 [x = 1]", "answer"])
        .says(1, "the question is about total");
}

#[test]
fn prove_refuses_what_the_file_states_otherwise() {
    let prove = |rules: &str| {
        desk_with(rules).premise(&[
            "prove",
            "--rules",
            "mine.rules",
            "-e",
            "{x = 0} x := x + 1 {x = 1}",
        ])
    };
    prove("extends imp\nfunction A\n A[[a0 + a1]]σ = 0   by A-ADD")
        .refuses("assumes the usual equations");
    prove("extends imp\njudgement hoare\n without CONSEQ").refuses("the usual Hoare rule CONSEQ");
    prove("extends imp\njudgement hoare\n --- ASSGN\n {Q} x := a {Q}")
        .refuses("the usual Hoare rule ASSGN");
    let new_form = ["prove", "--rules", "mine.rules", "-e", "{true} do x := 1 while false {x = 1}"];
    desk_with(LOOPS).premise(&new_form).refuses("knows only the built-in constructs");
}

#[test]
fn a_file_may_use_the_names_of_the_bundled_functions_and_assertions_for_its_own() {
    let desk = desk_with(
        "extends imp\nsyntax\n P, e ::= integer\nfunction C\n form C(c) = n\n C(skip) = 0\n\
         judgement A\n form c costs P\n start c costs ?\n P = C(c)\n --- COST\n c costs P",
    );
    desk.premise(&["derive", "--rules", "mine.rules", "--judgement", "A", "-e", "skip"])
        .says(0, "skip costs 0");
    desk.premise(&["denote", "--rules", "mine.rules", "-e", "x := 1"]).says(0, "by C-ASSGN");
}

#[test]
fn a_mistake_in_an_equation_has_its_place() {
    let load = |equation: &str| {
        desk_with(&format!("extends imp\nfunction C\n {equation}"))
            .premise(&["rules", "mine.rules"])
    };
    load("C[[skip]]σ = σ1").refuses("nothing binds `σ1`").refuses("mine.rules:3:15");
    load("C[[skip]]σ = D[[skip]]σ").refuses("there is no function `D⟦…⟧`");
    load("C[[skip]]σ = if true then σ").refuses("expected `else`");
    load("A[[n]]σ = n").refuses("no equation of its function");
    load("C[[skip σ = σ").refuses("never closed");
}

#[test]
fn an_unfolding_and_a_hoare_derivation_are_built_by_hand() {
    let desk = Desk::new();
    let mut unfolding =
        Terminal::open(&desk, &["build", "--judgement", "denotation", "-e", "x := 1"]);
    unfolding.shows("Work out").press("\r").shows("That equation is not the one");
    unfolding.press("j\r").shows("by C-ASSGN").press("\r\r").shows("The unfolding is complete.");
    unfolding.press("q").ends(0);
    Terminal::open(&desk, &["build", "-e", "{1 = 1} x := 1 {x = 1}"])
        .shows("{1 = 1} x := 1 {x = 1}")
        .shows("ASSGN");
}

#[test]
#[ignore = "needs z3"]
fn powers_and_common_divisors_are_proved() {
    let remainders = "{a = A && b = B && A >= 0 && B >= 0} while b != 0 \
         invariant gcd(a, b) = gcd(A, B) && a >= 0 && b >= 0 \
                      variant b do (t := a % b; a := b; b := t) {a = gcd(A, B)}";
    let squares = "{n >= 0} r := 1; b := x; e := n; while e > 0 invariant r * b \
         ^ e = x ^ n && e >= 0 \
                   do (if e % 2 = 1 then r := r * b else skip; b := b * b; e := e / 2) {r = x ^ n}";
    let others = "{x = -2 ^ 2} y := x {y = -4 && abs(y) = max(min(4, 5), gcd(0, 0))}";
    for arguments in
        [&["power"][..], &["euclid"], &["-e", remainders], &["-e", squares], &["-e", others]]
    {
        premise(&[&["prove"], arguments].concat()).says(0, "proved");
    }
    premise(&["prove", "-e", "{true} skip {gcd(x, 6) != 3}"]).says(1, "refuted");
    // This is true, and the laws of `gcd` that the solver has do not show it.
    premise(&["prove", "-e", "{true} skip {gcd(5 * x, 5 * y) = 5 * gcd(x, y)}"]).says(3, "unknown");
}

#[test]
#[ignore = "needs z3"]
fn what_prove_prints_checks_in_each_format() {
    let desk = Desk::new();
    for example in ["gauss", "division", "root", "product", "power", "euclid"] {
        for flags in [
            ["--width", "80"],
            ["--ascii", "--width=120"],
            ["--format", "outline"],
            ["--format", "latex"],
        ] {
            desk.write("answer", premise(&[&["prove", example], &flags[..]].concat()).out);
            desk.premise(&["check", example, "answer"]).says(0, "correct");
        }
    }
    desk.write("answer", premise(&["prove", "weak"]).out)
        .premise(&["check", "weak", "answer"])
        .says(1, "which is false at");
}

/// A seeded choice of the next part of a program.
fn pick<'a>(random: &mut oorandom::Rand32, choices: &[&'a str]) -> &'a str {
    choices[random.rand_range(0..choices.len() as u32) as usize]
}

/// A command of any construct, whose loops end and keep the invariant `k = 1`.
fn command(random: &mut oorandom::Rand32, depth: u32, is_total: bool) -> String {
    let simple = [
        "skip",
        "x := y + 1",
        "y := x * 2 - y",
        "print x",
        "read x",
        "(x, y) := (y, x + 1)",
        "x := x / 2",
    ];
    if depth == 0 {
        return pick(random, &simple).into();
    }
    let test = pick(random, &["x < y", "!(x = 0) && y > 1", "x > 0 || y % 2 = 0"]);
    let [first, second] = [(); 2].map(|()| command(random, depth - 1, is_total));
    let leaf = pick(random, &simple);
    let variant = if is_total { "variant i" } else { "" };
    match random.rand_range(0..7) {
        0 | 1 => format!("{first}; {second}"),
        2 => format!("if {test} then ({first}) else ({second})"),
        3 => format!("(let x = y + x in ({first}))"),
        4 => format!("while i > 0 invariant k = 1 {variant} do ({leaf}; i := i - 1)"),
        5 => format!("(repeat ({leaf}; i := i - 1) until i <= 0 invariant k = 1 {variant})"),
        _ => format!("for j := 1 to n invariant k = 1 do ({leaf})"),
    }
}

#[test]
#[ignore = "needs z3"]
fn every_proof_that_prove_finds_follows_the_rules_on_the_sheet() {
    let desk = Desk::new();
    let mut random = oorandom::Rand32::new(31);
    for round in 0..27 {
        let c = command(&mut random, 1 + round % 3, round % 2 == 0);
        desk.write(
            "triple.hoare",
            format!("// rules: imp-plus\n{{k = 1 && x >= 0}} {c} {{k = 1 && (x > y || x <= y)}}"),
        );
        let format = ["outline", "text", "latex"][round as usize / 3 % 3];
        let proof = desk.premise(&["prove", "triple.hoare", "--format", format]);
        assert_eq!(proof.code, Some(0), "{c}\n{}", proof.err);
        let marked = desk.write("answer", &proof.out).premise(&["check", "triple.hoare", "answer"]);
        assert_eq!(marked.code, Some(0), "{c} as {format}\n{}{}", marked.out, marked.err);
    }
}

#[test]
fn a_call_is_a_program_only_to_denote() {
    assert_eq!(json(&["denote", "-e", "C[[x := y]]", "--store", "y=2"])["end"]["store"]["x"], "2");
    for command in ["run", "derive", "graph", "ast"] {
        premise(&[command, "-e", "C[[skip]]{}"]).refuses("the call of a function");
    }
    let desk = desk_with("extends stlc\nfunction spin\n form spin(e) = e'\n spin(e) = spin(e)");
    let spinning = desk.json(&["denote", "--rules", "mine.rules", "-e", "spin(1)"]);
    assert_eq!(spinning["outcome"], "diverges");
}

#[test]
fn a_loop_rule_that_fails_only_after_two_turns_is_found() {
    let rules = LOOPS.replace("   {I /\\ b} c {I}", "");
    let report = desk_with(&rules).premise(&["rules", "mine.rules", "--test", "--count", "1500"]);
    report.says(1, "DO is unsound for do");
}

#[test]
fn an_equation_that_takes_two_commands_in_the_wrong_order_is_found() {
    let desk = desk_with("extends imp\nfunction C\n C[[c0; c1]] = C[[c0]] o C[[c1]]   by C-SEQ");
    desk.premise(&["rules", "mine.rules", "--test", "--count", "600"]).says(1, "the equations");
}

#[test]
fn a_map_with_several_keys_is_updated_in_an_unfolding() {
    let update = "function U\n form U(x, σ) = σ'\n U(x, σ) = σ[x ↦ 2]\nfunction C";
    let rules = BOOK.replace("function C", update);
    desk_with(&rules)
        .premise(&["denote", "--rules", "mine.rules", "-e", "U(x, {x ↦ 3, y ↦ 1})"])
        .says(0, "= {x ↦ 2, y ↦ 1}   by update");
}

#[test]
fn the_notations_of_books_are_read() {
    let desk = desk_with(
        "extends imp\nfunction C\n C[[skip]] = μf. id\n\
         C[[while b do c]] = FIX F   where F g s = if B[[b]]s = tt then g (C[[c]]s) else s",
    );
    let program = "skip; x := 2; while x > 0 do x := x - 1";
    assert_eq!(
        desk.json(&["denote", "--rules", "mine.rules", "-e", program])["end"]["store"]["x"],
        "0"
    );

    desk.write(
        "answer",
        "C[[x := x + 1; y := x]]σ = (C[[y := x]] ∘ C[[x := x + 1]])σ\n\
        = C[[y := x]](σ[x ↦ σ(x) + 1]) = C[[y := x]](σ[x ↦ 3])\n= σ[x ↦ 3][y ↦ 3]",
    );
    desk.premise(&["check", "-e", "x := x + 1; y := x", "--store", "x=2", "answer"])
        .says(0, "correct");

    desk.write(
        "answer",
        "\\begin{prooftree}\\AxiomC{}\\RightLabel{ASSGN}\n\
        \\UnaryInfC{$\\{\\max(n!, 2^{n}) > 0\\}\\ x := n\\ \
        \\{\\max(x!, 2^x) > 0\\}$}\n\\end{prooftree}",
    );
    let triple = "{max(n!, 2 ^ n) > 0} x := n {max(x!, 2 ^ x) > 0}";
    desk.premise(&["check", "-e", triple, "answer"]).says(0, "correct");
}

#[test]
fn a_search_under_the_rule_of_consequence_meets_a_limit() {
    let goal = ["derive", "--rules", "mine.rules", "-e", "⊢ {0 <= x} x := x + 1 {1 <= x}"];
    desk_with(BOOK).premise(&goal).says(3, "limit");
}
