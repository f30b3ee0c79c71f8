//! `rules --prove`: the theorems of a first course are proved, and what is false or unsafe is not.

use crate::desk::{Desk, json, premise, project};
use serde_json::Value;

fn file(name: &str) -> String {
    project(&format!("tests/user/theorems/{name}")).display().to_string()
}

fn named(report: &Value, verdict: &str) -> Vec<String> {
    let properties = report["properties"].as_array().unwrap().iter();
    let chosen = properties.filter(|property| property["verdict"] == verdict);
    chosen.map(|property| property["name"].as_str().unwrap().to_string()).collect()
}

/// The one property that `text` states, as `--prove` reports it.
fn outcome(text: &str) -> Value {
    let desk = Desk::new();
    desk.write("mine.rules", text).json(&["rules", "mine.rules", "--prove", "Claim"])["properties"]
        [0]
    .clone()
}

#[test]
fn the_claims_of_a_first_course_are_proved_with_no_hint() {
    let courses = [
        (file("sums.rules"), 7),
        (file("while.rules"), 16),
        (file("soundness.rules"), 8),
        (file("typed-arith.rules"), 4),
        (file("compiler.rules"), 2),
        (file("products.rules"), 8),
        (file("by-name.rules"), 5),
        (file("lists.rules"), 6),
        (file("references.rules"), 5),
        ("peano".into(), 7),
        ("aexp".into(), 5),
        ("imp".into(), 16),
        ("stlc".into(), 8),
    ];
    for (rules, count) in courses {
        let report = json(&["rules", &rules, "--prove"]);
        assert_eq!(
            named(&report, "proved").len(),
            count,
            "{rules}: {:?}",
            named(&report, "unknown")
        );
        assert_eq!(report["properties"].as_array().unwrap().len(), count, "{rules}");
    }
}

#[test]
fn a_false_claim_is_refuted_and_the_others_are_proved() {
    let rules = file("arithmetic.rules");
    premise(&["rules", &rules, "--prove"]).says(1, "OneSuccessor: refuted.");
    let report = json(&["rules", &rules, "--prove"]);
    assert_eq!(
        named(&report, "proved"),
        ["Total", "Deterministic", "StepBack", "Agrees", "UniqueResult"]
    );
    assert_eq!(report["properties"][5]["proof"], Value::Null);
}

#[test]
fn each_printed_proof_checks() {
    let desk = Desk::new();
    for rules in ["peano", "aexp", "stlc", &file("compiler.rules")] {
        for property in json(&["rules", rules, "--prove"])["properties"].as_array().unwrap() {
            let name = property["name"].as_str().unwrap();
            desk.write("proof.txt", property["proof"].as_str().unwrap());
            desk.premise(&["check", "--rules", rules, "--property", name, "proof.txt"])
                .says(0, "correct");
        }
    }
}

#[test]
fn a_proof_that_is_printed_in_ascii_checks_too() {
    let desk = Desk::new();
    for (rules, name) in [("stlc", "Substitution"), ("imp", "Deterministic"), ("imp", "BigToSmall")]
    {
        let printed = premise(&["rules", rules, "--prove", name, "--ascii"]);
        let (_, proof) = printed.exits(0).split_once('\n').unwrap();
        assert!(!proof.contains(['σ', 'τ', '→', '⊕']), "{proof}");
        desk.write("proof.txt", proof);
        desk.premise(&["check", "--rules", rules, "--property", name, "proof.txt"])
            .says(0, "correct");
    }
}

#[test]
fn an_open_case_can_be_pasted_as_a_lemma() {
    let without = "extends stlc\nwithout Progress, Safety\nproperties\n";
    let claim = "  ⊢ e : τ   e →* e'\n  --- Claim\n  e' = v   or   e' → e''\n";
    let open = outcome(&format!("{without}{claim}"));
    assert_eq!(open["verdict"], "unknown");
    let lemmas =
        Vec::from_iter(open["open"].as_array().unwrap().iter().map(|text| text.as_str().unwrap()));
    assert!(
        lemmas[0].starts_with("// Case REFL of the induction on e →* e'\n⊢ e : τ\n---"),
        "{lemmas:?}"
    );
    assert_eq!(
        outcome(&format!("{without}{}\n\n{claim}", lemmas.join("\n\n")))["verdict"],
        "proved"
    );
}

#[test]
fn the_small_lemmas_that_a_book_leaves_out_are_stated_and_proved_first() {
    let closed =
        "extends stlc\nproperties\n  Γ, x : τ' ⊢ e : τ   ⊢ v : τ'\n  --- Claim\n  Γ ⊢ e{v/x} : τ\n";
    let run = "extends arith\nproperties\n  ⟨σ, e⟩ ⇓ ⟨σ', n⟩\n  --- Claim\n  ⟨σ, e⟩ →* ⟨σ', n⟩\n";
    for (rules, lemma) in [(closed, "Lemma Widening"), (run, "Lemma LADD*")] {
        let report = outcome(rules);
        assert!(report["proof"].as_str().is_some_and(|proof| proof.contains(lemma)), "{report}");
    }
}

#[test]
fn a_hint_chooses_the_induction() {
    let claim = |hint| {
        format!(
            "extends peano\nwithout Unique\nproperties\n  n1 plus n2 is n3   n1 plus n2 is \
             n4\n  --- Claim, by induction on {hint}\n  n3 = n4\n"
        )
    };
    for hint in ["n1", "n1 plus n2 is n4"] {
        let proof = outcome(&claim(hint))["proof"].clone();
        assert!(
            proof.as_str().unwrap().starts_with(&format!("By induction on {hint}.")),
            "{proof}"
        );
    }
    Desk::new()
        .write("mine.rules", claim("n7"))
        .premise(&["rules", "mine.rules"])
        .refuses("this is not above the bar");
}

#[test]
fn a_rule_for_which_the_variable_convention_is_unsound_is_named() {
    // The example of Urban, Berghofer and Norrish: a rule that takes a binder off.
    let rules = "grammar own\nsyntax\n  x ::= variable\n  e ::= x | λx. e\nbinders\n  λx. e \
        binds x in e\n\
        judgement strip\n  form e ↦ e'\n\n  --- VAR\n  x ↦ x\n\n  e ↦ e'\n  --- LAM\n  λx. e ↦ \
        e'\n\n\
        properties\n  e ↦ e'   e ↦ e''\n  --- Claim\n  e' = e''\n";
    let report = outcome(rules);
    assert_ne!(report["verdict"], "proved");
    assert!(report["reason"].as_str().unwrap().contains("not safe for LAM"), "{report}");
}

#[test]
fn the_false_claims_that_come_closest_are_not_proved() {
    let folder = project("tests/user/theorems/false");
    let mut count = 0;
    for entry in std::fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "rules") {
            let rules = path.display().to_string();
            let report = json(&["rules", &rules, "--prove", "Claim"]);
            assert_ne!(report["properties"][0]["verdict"].as_str().unwrap(), "proved", "{rules}");
            let proof = path.with_extension("proof");
            if proof.exists() {
                let marked = json(&[
                    "check",
                    "--rules",
                    &rules,
                    "--property",
                    "Claim",
                    &proof.display().to_string(),
                ]);
                assert_ne!(marked["verdict"].as_str().unwrap(), "correct", "{rules}");
            }
            count += 1;
        }
    }
    assert!(count >= 10);
}

#[test]
fn partial_and_overlapping_functions_prove_nothing_false() {
    let syntax = "grammar own\nsyntax\n  n ::= Z | S(n)\njudgement same\n  form n1 ~ n2\n\n  --- \
        SAME\n  n ~ n\n\nfunction f\n  form f(n) = n'\n";
    for (equations, claim, verdict) in [
        ("  f(S(n)) = n\n", "n1 = f(n)", "refuted"),
        ("  f(S(n)) = S(f(n))\n  f(Z) = Z\n", "f(n) = Z", "refuted"),
        ("  f(Z) = Z\n  f(n) = S(Z)\n", "f(n) = S(Z)", "refuted"),
        ("  f(n) = S(f(n))\n", "f(n) ~ f(n)", "unknown"),
        ("  f(Z) = Z\n  f(S(n)) = S(f(n))\n", "f(n) = n", "proved"),
    ] {
        let report = outcome(&format!(
            "{syntax}{equations}\nproperties\n  for all n\n  --- Claim\n  {claim}\n"
        ));
        assert_eq!(report["verdict"], verdict, "{equations}");
    }
    let total = "extends imp\nproperties\n  for all n, m, σ\n  --- Claim\n  ⟨n / m, σ⟩ ⇓ p\n";
    assert_eq!(outcome(total)["verdict"], "refuted");
}

#[test]
fn closures_serve_tests_rules_and_goals() {
    let desk = Desk::new();
    desk.premise(&["derive", "--rules", "aexp", "-e", "(1 + 2) * 3 ->* 9"]).says(0, "STEP");
    desk.premise(&["derive", "--rules", "stlc", "-e", "1 + 2 ->+ 3"]).says(0, "REFL");
    desk.write(
        "runs.rules",
        "extends imp\nproperties\n  ⟨c, σ⟩ ⇓ σ'\n  --- Runs\n  ⟨c, σ⟩ →+ σ'\n",
    );
    desk.premise(&["rules", "runs.rules", "--test", "--count", "60"])
        .says(0, "Runs: no counterexample in 60 cases");
}

#[test]
fn an_inherited_theorem_is_proved_again_but_not_tested() {
    let desk = Desk::new();
    desk.write("more.rules", "extends peano\njudgement sum\n  --- ODD\n  Z plus Z is S(Z)\n");
    desk.premise(&["rules", "more.rules", "--test", "--count", "50"]).exits(0);
    desk.premise(&["rules", "more.rules", "--prove", "Unique"]).says(1, "Unique: refuted.");
    desk.premise(&["rules", "more.rules", "--prove", "Uniq"]).refuses("it has Total, Unique");
}

#[test]
fn a_worksheet_keeps_the_headings_and_leaves_the_cases_out() {
    let sheet = premise(&["rules", "peano", "--prove", "Commutes", "--blank"]);
    assert!(
        sheet.exits(0).contains("Case PLUS-S") && !sheet.out.contains("by IH"),
        "{}",
        sheet.out
    );
    premise(&["trace", "-e", "skip", "--blank"]).refuses("--blank rules");
}

#[test]
#[ignore = "needs TeX and Typst"]
fn the_typeset_proofs_compile() {
    let desk = Desk::new();
    for rules in ["stlc", "aexp", &file("compiler.rules")] {
        for options in [&[][..], &["--blank"]] {
            for output in ["proofs.tex", "proofs.typ"] {
                desk.premise(&[&["rules", rules, "--prove", "-o", output], options].concat())
                    .exits(0);
            }
            desk.run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "proofs.tex"])
                .exits(0);
            desk.run("typst", &["compile", "proofs.typ"]).exits(0);
        }
    }
}

#[test]
fn a_function_that_recurses_in_its_first_equation_is_tested_without_a_hang() {
    let rules = "grammar own\nsyntax\n  n ::= Z | S(n)\nfunction f\n  form f(n) = n'\n  f(S(n)) \
        = S(f(n))\n  f(n) = n\nproperties\n  f(n) = n1   f(n1) = S(n2)\n  --- Claim\n  n1 = n\n";
    let desk = Desk::new();
    desk.write("f.rules", rules)
        .premise(&["rules", "f.rules", "--test", "--count", "5"])
        .says(0, "no counterexample in 5 cases");
}
