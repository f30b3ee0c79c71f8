//! Rule files that add forms, judgements, functions and properties to a built-in language.

use crate::desk::Desk;
use crate::pty::Terminal;

const LOOPS: &str = "extends imp
syntax
  c ::= ... | do c while b | twice c
small-step
  --- DO
  ⟨do c while b, σ⟩ → ⟨c; while b do c, σ⟩

  --- TWICE
  ⟨twice c, σ⟩ → ⟨c; c, σ⟩
big-step
  ⟨c, σ⟩ ⇓ σ1   ⟨while b do c, σ1⟩ ⇓ σ2
  --- DO
  ⟨do c while b, σ⟩ ⇓ σ2

  ⟨c; c, σ⟩ ⇓ σ1
  --- TWICE
  ⟨twice c, σ⟩ ⇓ σ1
";

const TYPES: &str = r#"extends loops.rules
syntax
  τ ::= int | bool | cmd
  e ::= a | b | c
  Γ ::= x : τ, …
judgement typing
  form  Γ ⊢ e : τ
  start "x" : int ⊢ e : ?

  --- T-NUM
  Γ ⊢ n : int

  τ = Γ(x)
  --- T-VAR
  Γ ⊢ x : τ

  Γ ⊢ a0 : int   Γ ⊢ a1 : int
  --- T-OP for +, *
  Γ ⊢ a0 ⊕ a1 : int

  Γ ⊢ a0 : int   Γ ⊢ a1 : int
  --- T-LT
  Γ ⊢ a0 < a1 : bool

  Γ ⊢ x : int   Γ ⊢ a : int
  --- T-ASSIGN
  Γ ⊢ x := a : cmd

  Γ ⊢ c : cmd   Γ ⊢ b : bool
  --- T-DO
  Γ ⊢ do c while b : cmd
function size
  form size(a) = n
  size(a0 + a1) = size(a0) + size(a1) + 1
  size(a0 * a1) = size(a0) + size(a1) + 1
  size(a) = 1
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("loops.rules", LOOPS).write("types.rules", TYPES);
    desk
}

#[test]
fn a_new_form_runs_in_both_semantics() {
    let desk = desk();
    for (program, store) in [
        ("x := 5; do x := x + 1 while x < 3", "{x ↦ 6}"),
        ("x := 0; do { x := x + 1; y := x } while (x < 3); z := 1", "{x ↦ 3, y ↦ 3, z ↦ 1}"),
        ("x := 1; twice twice x := x * 2", "{x ↦ 16}"),
        ("x := 0; while x < 3 do do x := x + 2 while false", "{x ↦ 4}"),
    ] {
        let input = ["--rules", "loops.rules", "-e", program];
        desk.premise(&[&["run"], &input[..]].concat()).says(0, store);
        assert_eq!(
            desk.json(&[&["derive"], &input[..]].concat())["end"],
            desk.json(&[&["run"], &input[..]].concat())["end"]
        );
    }
}

#[test]
fn a_program_with_only_old_forms_is_read_as_under_imp() {
    let desk = desk();
    for program in [
        "x = 0; WHILE x < 3 DO x++ OD",
        "int k = 7; m := k div 2; if m <> 3 then m := 0 fi",
        "x := 3;\nwhile (x > 0) {\n  x -= 1;\n}",
        "twice := 2; y := twice + 1",
    ] {
        let trace =
            |rules| desk.premise(&["trace", "--rules", rules, "-e", program]).exits(0).to_string();
        assert_eq!(trace("loops.rules"), trace("imp"), "{program}");
        assert_eq!(trace("types.rules"), trace("imp"), "{program}");
    }
}

#[test]
fn a_judgement_over_while_is_derived_and_checked_in_each_form() {
    let desk = desk();
    let input = "--rules types.rules --store x=0 -e 'do x := x + 1 while x < 2'";
    for command in ["derive --judgement typing", "derive", "trace"] {
        for format in ["text", "outline", "latex"] {
            let line = format!(
                "premise {command} {input} --format {format} > a && premise check {input} a"
            );
            desk.shell(&line).says(0, "correct");
        }
    }
    desk.premise(&["derive", "--rules", "types.rules", "--judgement", "typing", "-e", "y := 1"])
        .says(1, "T-VAR needs");
    desk.premise(&["derive", "--rules", "types.rules", "-e", "size(1 + x * 2) = ?"]).says(0, "= 5");
}

#[test]
fn a_rule_of_a_transition_may_call_a_function_and_ask_a_judgement() {
    let desk = desk();
    desk.write(
        "weigh.rules",
        "extends types.rules\nsyntax\n  c ::= ... | weigh a\nsmall-step\n  \
         \"x\" : int ⊢ a : int   n = size(a)\n  --- WEIGH\n  ⟨weigh a, σ⟩ → output(σ, n)",
    );
    let run = |program| desk.premise(&["run", "--rules", "weigh.rules", "-e", program]);
    run("x := 0; while x < 2 do (x := x + 1; weigh 1 + x)").says(0, "3, 3");
    run("weigh y").says(1, "stuck");
}

#[test]
fn a_property_of_while_holds_or_has_a_counterexample() {
    let desk = desk();
    let test = |claim: &str| {
        let rules =
            format!("extends types.rules\nproperties\n  ⟨a, σ⟩ → ⟨a', σ'⟩\n  --- P\n  {claim}");
        desk.write("claim.rules", rules).premise(&[
            "rules",
            "claim.rules",
            "--test",
            "--count",
            "60",
        ])
    };
    test("σ' = σ").says(0, "P: no counterexample in 60 cases.");
    test("a' = a").says(1, "`, which does not hold");
    test("size(a') < size(a)")
        .says(1, "P: a counterexample")
        .says(1, "premise step --rules claim.rules");
}

#[test]
fn a_tree_of_while_is_built_with_unknowns_and_saved() {
    let desk = desk();
    let mut builder = Terminal::open(
        &desk,
        &["build", "--rules", "loops.rules", "-e", "x := 1; twice x := x + 1"],
    );
    builder.shows("Goal 1 of 1").press("/seq\r").shows("Goal 1 of 2").shows("⟨twice x := x + 1, ?");
    builder.press("w\x15half.txt\r").shows("saved to").press("q").ends(0);
    let mut resumed = Terminal::open(&desk, &["build", "--resume", "half.txt"]);
    resumed.shows("Goal 1 of 2").press("a").shows("Goal 1 of 1").press("a").shows("Proved");
}

#[test]
fn one_run_reports_every_error_with_its_file_and_line() {
    let desk = Desk::new();
    desk.write("base.rules", "extends imp\nunset maybe\nsmall-step\n--- A\n⟨skip, σ⟩ → σ[x ↦ 1]\n");
    desk.write(
        "top.rules",
        "extends base.rules\nwithout NONE\nsmall-step\n--- B\n⟨skip, s⟩ → σ\n\n\
         --- C\n⟨x := 1 +, σ⟩ → σ\n\n⟨skip, σ⟩ → σ\n\n--- D\n⟨skip, σ⟩ ⇒ σ\n",
    );
    desk.write(
        "own.rules",
        "extends stlc\nsyntax\n  e ::= ... | havoc |\nbinders\n  λx:τ. e binds y in e\n\
         small-step\n--- A\nhavoc → n\n\n--- B\nif if → 1\n\njudgement typing\n--- C\nΓ ⊢ : τ\n",
    );
    let places = |file| {
        let output = desk.premise(&["rules", file]);
        output.exits(2);
        let places = output.err.lines().filter_map(|line| line.trim().strip_prefix("--> "));
        Vec::from_iter(places.map(|place| place.rsplit_once(':').unwrap().0.to_string()))
    };
    let top = ["top.rules:2", "top.rules:5", "top.rules:8", "top.rules:10", "top.rules:13"];
    assert_eq!(places("top.rules"), [&top[..], &["base.rules:2", "base.rules:5"]].concat());
    assert_eq!(
        places("own.rules"),
        ["own.rules:3", "own.rules:5", "own.rules:8", "own.rules:11", "own.rules:15"]
    );
}

#[test]
fn unusual_rule_files_load() {
    let two_arities = "syntax\nn ::= integer\ne ::= n | f(e) | f(e1, e2)
        small-step\nstart e\nfinal n\n\nf(e, e) → e'\n--- F\nf(e) → e'";
    let subclasses = "grammar own\nsyntax\nC, D ::= A | B
        judgement sub\nform extends C D\n\n--- F\nextends A B";
    let program_twice = "grammar own\nsyntax\ne ::= z\nΓ ::= e, …
        judgement j\nform e / Γ ~ e1 ! e2\nstart e / Γ ~ e ! ?\n\n--- F\ne / Γ ~ e ! e";
    for file in [two_arities, subclasses, program_twice] {
        Desk::new().write("mine.rules", file).premise(&["rules", "mine.rules"]).says(0, " F");
    }
}

#[test]
fn a_new_form_may_have_a_sign_that_the_built_in_grammar_knows() {
    let desk = Desk::new();
    let rules = "extends imp\nsyntax\nc ::= ... | x++\nsmall-step
        n = σ(x)   m = n + 100\n--- INC\n⟨x++, σ⟩ → σ[x ↦ m]";
    desk.write("mine.rules", rules);
    let input = "--rules mine.rules -e 'x := 1; x++; x++'";
    desk.shell(&format!("premise run {input}")).says(0, "{x ↦ 201}");
    desk.shell(&format!("premise trace {input} > a; premise check {input} a")).says(0, "correct");
}

#[test]
fn a_connective_between_commands_is_a_new_form() {
    for sign in ["or", "||", "and"] {
        let rules = format!(
            "extends imp\nsyntax\nc ::= ... | c0 {sign} c1\nsmall-step
            --- BOTH\n⟨(print n) {sign} (print m), σ⟩ → ⟨print m, σ⟩\n
            --- SKIPPED\n⟨skip {sign} c, σ⟩ → ⟨c, σ⟩\n\n--- LEFT\n⟨c0 {sign} c1, σ⟩ → ⟨c0, σ⟩"
        );
        let desk = Desk::new();
        desk.write("mine.rules", rules);
        for (program, store) in [
            (format!("x := 1 {sign} x := 2; y := x"), "{x ↦ 1, y ↦ 1}"),
            (format!("(x := 1) {sign} (x := 2)"), "{x ↦ 1}"),
            (format!("print 1 {sign} print 72"), "72"),
            (format!("if false or true and true then (skip {sign} x := 2) else skip"), "{x ↦ 2}"),
        ] {
            let input = format!("--rules mine.rules -e '{program}'");
            desk.shell(&format!("premise run {input}")).says(0, store);
            desk.shell(&format!("premise trace {input} > a; premise check {input} a"))
                .says(0, "correct");
        }
    }
}

#[test]
fn an_end_that_may_close_two_constructs_is_refused_beside_a_new_form() {
    let body = "while x < 1 do\n  if x = 1 then y := 5;\n  x := x + 1\n";
    let run = |closer| {
        let program = format!("x := 0;\n{body}{closer};\ndo skip while false");
        desk().premise(&["run", "--rules", "loops.rules", "-e", &program])
    };
    run("end").refuses("two readings");
    run("od").says(0, "{x ↦ 1}");
}

#[test]
fn a_judgement_that_gives_no_types_excuses_no_stuck_program() {
    let rules = "extends imp\nsyntax\nc ::= ... | halt
        judgement quiet\nform c is quiet\ngives nothing\nstart c is quiet\n\n--- Q\nskip is quiet";
    let line = "premise rules mine.rules --test --count 30";
    Desk::new().write("mine.rules", rules).shell(line).says(1, "⟨halt, {}⟩");
}

#[test]
fn a_mistake_in_the_extended_file_is_an_error_there() {
    let desk = desk();
    desk.write("base.rules", "extends loops.rules\nsmall-step\n--- A\n⟨twice c, σ⟩ → ⟨q, σ⟩");
    desk.write("top.rules", "extends base.rules\nsyntax\n  c ::= ... | halt");
    desk.premise(&["rules", "top.rules"]).refuses("base.rules:4");
}

#[test]
fn a_family_with_one_name_is_labelled_with_it_once() {
    desk().premise(&["rules", "types.rules"]).says(0, "─ T-OP\n");
}
