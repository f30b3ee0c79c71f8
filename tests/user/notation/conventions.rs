//! A rule file means what a book would mean by it, or else it is refused with the line to add.

use crate::desk::{Desk, Output, premise, project};

fn file(name: &str) -> String {
    std::fs::read_to_string(project(&format!("tests/user/files/{name}.rules"))).unwrap()
}

/// Runs a command under the rule file with this text.
fn under(rules: &str, command: &str, program: &str) -> Output {
    Desk::new().write("mine.rules", rules).premise(&[
        command,
        "--rules",
        "mine.rules",
        "-e",
        program,
    ])
}

fn loaded(rules: &str, flags: &[&str]) -> Output {
    Desk::new().write("mine.rules", rules).premise(&[&["rules", "mine.rules"], flags].concat())
}

#[test]
fn a_binder_is_renamed_to_a_name_that_is_new_to_the_whole_rule() {
    for conditions in ["y ∉ fv(e)", "y ∉ fv(e)   y ≠ x", "y ≠ x   y ∉ fv(e)", "y fresh"] {
        let rules = file("rename").replace("y ∉ fv(e)", conditions);
        under(&rules, "run", "(λy'. λy. y) y").says(0, "value: λy''. y''");
    }
}

#[test]
fn a_binder_that_is_new_on_the_right_is_fresh() {
    let desk = Desk::new();
    desk.write("mine.rules", file("fresh"));
    let check = |answer| {
        desk.write("a", answer)
            .premise(&["check", "--rules", "mine.rules", "-e", "CPS⟦k⟧ = ?", "a"])
            .code
    };
    assert_eq!(check("CPS⟦k⟧ = λk. k k"), Some(1));
    assert_eq!(check("CPS⟦k⟧ = λj. j k"), Some(0));
    under(&file("fresh"), "derive", "CPS⟦k⟧ = ?").says(0, "λk'. k' k");
}

#[test]
fn an_update_may_stand_before_its_map() {
    under(&file("update"), "run", "a := 7 | {b ↦ 5}").says(0, "{a ↦ 7, b ↦ 5}");
}

#[test]
fn a_substitution_shows_what_binds() {
    let declared = "grammar own\nsyntax\n  x ::= variable\n  e ::= x | λx. e | e1 e2\n\
        precedence\n  left e1 e2\n\
                    small-step\n  form e → e'\n\n  --- BETA\n  (λx. e) e2 → e[e2/x]\n";
    under(declared, "run", "(λx. λy. x) y").says(0, "λy'. y");
    loaded(declared, &[]).says(0, "λx. e binds x in e");
    let classic = file("lambda").replace("  lam(x, e) binds x in e\n", "");
    let run = under(&classic, "run", "app(lam(x, lam(y, x)), y)");
    assert_eq!(run.says(0, "lam(y', y)").err, "");
}

#[test]
fn a_form_may_bind_by_way_of_another() {
    let syntax = "grammar own\nsyntax\nx ::= variable\nn ::= integer\n\
        e ::= n | x | λx. e | let x = e1 in e2";
    let expanding = format!(
        "{syntax} | (e1 @ e2)\nsmall-step\nform e → e'\n\n--- BETA\n(λx. e1 @ e2) → e1[e2/x]\n\n\
         --- LET\nlet x = e1 in e2 → (λx. e2 @ e1)\n"
    );
    under(&expanding, "run", "(λy. let x = 1 in y @ x)").says(0, "value: x");
    let machine = format!(
        "{syntax}\nK ::= done | letk(x, e, K)\nsmall-step\nform K ▷ e → K' ▷ e'\n\
         start done ▷ e\nfinal done ▷ n\n\n--- PUSH\nK ▷ let x = e1 in e2 → letk(x, e2, K) ▷ e1\n\n\
         --- POP\nletk(x, e, K) ▷ n → K ▷ e[n/x]\n"
    );
    under(&machine, "run", "let x = 1 in let x = 2 in x").says(0, "done ▷ 2");
}

#[test]
fn not_every_substitution_shows_a_binder() {
    let unification = "grammar own\nsyntax\nX ::= variable\nT, S ::= X | Nat | Bool\n\
        C ::= done | S = T ; C\nsmall-step\nform C → C'\nfinal done\n\n\
        --- SAME\nT = T ; C → C\n\n--- ELIM\nX = T ; C → C[T/X]\n";
    under(unification, "run", "A = Nat ; A = Bool ; done").says(1, "Nat = Bool");
    let preconditions = "grammar own\nsyntax\nx ::= variable\nn ::= integer\na ::= n | x\n\
        P ::= a1 < a2\nc ::= end | x := a; c\nfunction wp\nform wp(c, P) = P'\n\
        wp(end, P) = P\nwp(x := a; c, P) = wp(c, P)[a/x]\n";
    under(preconditions, "derive", "wp(x := 1; end, x < 2) = ?").says(0, "= 1 < 2");
}

#[test]
fn a_pattern_does_not_match_a_name_that_is_hidden() {
    let rules = "grammar own\nsyntax\nx, y ::= variable\nt ::= yes | no\ne ::= x | λx. e\n\
        binders\nλx. e binds x in e\nfunction bool\nform bool(e) = t\n\
        bool(λx. λy. x) = yes\nbool(λx. λy. y) = no\n";
    under(rules, "derive", "bool(λa. λa. a) = ?").says(0, "= no");
}

#[test]
fn the_rules_show_whether_a_list_is_an_environment_or_a_set() {
    let annotated = "extends stlc\nsyntax\nq ::= const | mut\nΓ ::= x : q τ, …\njudgement typing\n\
        x : q τ ∈ Γ\n--- T-VAR\nΓ ⊢ x : τ\n\n\
        Γ, x : const τ ⊢ e : τ'\n--- T-ABS\nΓ ⊢ λx:τ. e : τ → τ'\n";
    under(annotated, "derive", "⊢ λx:int. λx:bool. x + 1 : ?").exits(1);
    let worlds = "grammar own\nsyntax\nw ::= variable\np ::= variable\nA, B ::= p | A → B\n\
        Γ ::= w : A, …\nprecedence\nright A → B\njudgement holds\nform Γ ⊢ w : A\ngives nothing\n\n\
        w : A ∈ Γ\n--- HYP\nΓ ⊢ w : A\n\nΓ, w : A ⊢ w : B\n--- IMP\nΓ ⊢ w : A → B\n";
    under(worlds, "derive", "⊢ w : p → q → p").exits(0);
    let bounds = "grammar own\nsyntax\nX ::= variable\nT ::= X | Top\nΣ ::= X <: T, …\n\
        judgement below\nform Σ ⊢ X <: T\ngives nothing\n\nX <: T ∈ Σ\n--- HYP\nΣ ⊢ X <: T\n";
    under(bounds, "derive", "A <: B, A <: C ⊢ A <: B").exits(0);
}

#[test]
fn a_reduction_that_a_step_calls_makes_up_no_value() {
    let rules = "extends stlc\njudgement reduction\nform e ↝ e'\n\n--- SND\nv1 + v2 ↝ e2\n\n\
        small-step\ne ↝ e'\n--- STEP\nE[e] → E[e']\n";
    loaded(rules, &[]).refuses("`e2`");
}

#[test]
fn a_name_that_nothing_could_bind_is_refused() {
    let syntax = "grammar own\nsyntax\nx ::= variable\nn ::= integer\n";
    let buried = format!(
        "{syntax}e ::= x | n | let d in e\nd ::= x = e\n\
         small-step\nform e → e'\n\n--- LET\nlet x = n in e → e[n/x]\n"
    );
    loaded(&buried, &[]).refuses("would capture");
    // Here the name is free, and the substitution shows no binder.
    let triples = format!(
        "{syntax}a ::= x | n\nP ::= a1 < a2\nc ::= x := a\nT ::= {{P1}} c {{P2}}\n\
         judgement valid\nform ⊢ T\ngives nothing\n\n--- ASSIGN\n⊢ {{P[a/x]}} x := a {{P}}\n"
    );
    assert!(!loaded(&triples, &[]).exits(0).contains("binds"));
    under(&triples, "derive", "⊢ {1 < 2} y := 1 {y < 2}").exits(0);
    under(&triples, "derive", "⊢ {1 < 2} y := 1 {z < 2}").exits(1);
}

#[test]
fn membership_sees_the_last_entry_for_a_name() {
    let rules = "extends stlc\njudgement typing\n  x : τ ∈ Γ\n  --- T-VAR\n  Γ ⊢ x : τ\n";
    under(rules, "derive", "⊢ (λx:int. λx:bool. x + 1) 1 true : ?").exits(1);
    under(rules, "derive", "⊢ (λx:bool. λx:int. x + 1) true 1 : ?").says(0, ": int");
}

#[test]
fn a_metavariable_that_nothing_gives_a_value_is_refused() {
    let with = |rule| format!("extends stlc\nsmall-step\n  {rule}\n");
    loaded(&with("--- SND\n  E[v1 + v2] → E[e2]"), &[]).refuses("`e2`").refuses("any e2");
    loaded(&with("--- LET\n  E[(λx:τ. e) v] → E[e[v1/x]]"), &[]).refuses("`v1`");
    let havoc = "extends stlc\nsyntax\n  e ::= ... | havoc\nsmall-step\n  any n\n  --- HAVOC\n  \
        E[havoc] → E[n]\n";
    let desk = Desk::new();
    desk.write("mine.rules", havoc).write("a", "havoc + 1\n-> 41 + 1\n-> 42");
    desk.premise(&["check", "--rules", "mine.rules", "-e", "havoc + 1", "a"]).says(0, "correct");
}

#[test]
fn the_question_mark_of_a_start_line_asks_for_the_result() {
    under(&file("gradual"), "derive", "1").says(0, "⊢ 1 : Int");
}

#[test]
fn a_slip_in_the_syntax_is_an_error_at_its_place() {
    for (line, words) in [
        ("E ::= ... | E1 + E2", "two holes"),
        ("E ::= ... | v + e", "no place for the hole"),
        ("s ::= float", "no built-in sort called `float`"),
        ("s ::= yes | no |", "an alternative is missing"),
    ] {
        loaded(&format!("extends stlc\nsyntax\n  {line}\n"), &[])
            .refuses(words)
            .refuses("mine.rules:3:");
    }
}

#[test]
fn a_failure_names_a_rule_that_stands_among_the_properties() {
    let rules =
        "extends stlc\nsyntax\n  e ::= ... | unit\nproperties\n  --- T-UNIT\n  Γ ⊢ unit : int\n";
    under(rules, "derive", "⊢ unit : ?").says(1, "T-UNIT").says(1, "properties");
}

#[test]
fn a_distinct_list_has_each_key_once() {
    premise(&["run", "--rules", "records", "-e", "{a = 1, a = 2}.a"]).refuses("`a` stands twice");
    premise(&["derive", "--rules", "records", "-e", "λx:{a : int, a : top}. x"]).refuses("twice");
}

#[test]
fn cases_grow_until_a_property_is_refuted() {
    loaded(&file("few"), &["--test"]).says(1, "S(S(S(S(Z))))");
    let numbers = "grammar own\nsyntax\n  n ::= integer\njudgement fine\n  form n fine\n  \
        gives nothing\n\n  \
                   n ≠ 1000\n  --- FINE\n  n fine\nproperties\n  any n\n  --- AllFine\n  n fine\n";
    loaded(numbers, &["--test"]).says(1, "1000");
    let lists = "grammar own\nsyntax\n  L ::= ε | a : …\n  a ::= o\n  n ::= integer\n\
        function length\n  form length(L) = n\n  \
                 length(ε) = 0\n  length(a : L) = 1 + length(L)\nproperties\n  n = length(L)\n  \
        --- Short\n  n < 12\n";
    loaded(lists, &["--test"]).says(1, "counterexample");
}

#[test]
fn a_test_that_decides_nothing_says_so_first() {
    let property = |premise, claim| {
        let rules = format!(
            "grammar own\nsyntax\n  n ::= integer\nfunction spin\n  form spin(n) = n'\n  \
        spin(n) = spin(n + 1)\n\
             properties\n  any n\n  --- True\n  n = n\n\n  {premise}\n  --- Open\n  {claim}\n"
        );
        let report = loaded(&rules, &["--test", "--count", "3"]);
        assert!(report.exits(3).starts_with("Open: undecided"), "{}", report.out);
    };
    property("n < n", "n = 0");
    property("any n", "spin(n) = 0");
    property("", "n = 0");
}

#[test]
fn a_flag_that_cannot_be_obeyed_is_refused() {
    premise(&["run", "compiled", "--unset", "stuck"]).refuses("--unset");
    premise(&["rules", "machine", "--unset", "zero"]).refuses("--unset");
    premise(&["exercise", "--hoare"]).refuses("--hoare");
    premise(&["exercise", "--store", "x=1"]).refuses("--store");
    premise(&["quiz", "gauss"]).refuses("triple");
}

#[test]
fn a_rule_file_comes_before_the_built_in_rules_of_its_name() {
    let desk = Desk::new();
    desk.write("imp.rules", "extends imp\nunset zero\n").write("cbv", "not a rule file");
    desk.premise(&["run", "--rules", "imp", "-e", "y := x"]).says(0, "y ↦ 0");
    desk.premise(&["run", "-e", "y := x"]).says(1, "stuck");
    desk.premise(&["run", "--rules", "cbv", "-e", "1 + 1"]).says(0, "2");
    desk.shell("premise rules arith --source > arith.rules").exits(0);
}

#[test]
fn all_work_counts_against_the_limit() {
    premise(&["run", "--rules", "refs", "-e", "(λx. ref 1; x x) (λx. ref 1; x x)"])
        .says(3, "limit");
    let lets = (1..=5).map(|n| format!("let f{n} = fun y -> f{0} (f{0} y) in ", n - 1));
    let program = format!("let f0 = fun x -> fun k -> k x x in {}f5", lets.collect::<String>());
    let typing = ["derive", "--rules", "ml", "--judgement", "typing", "-e", &program];
    premise(&typing).says(3, "limit");
    premise(&[&typing[..], &["--max-steps", "1000"]].concat()).says(3, "limit");
}
