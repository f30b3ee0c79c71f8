//! Families, sets, negation and laws: their misuse, their limits, and the languages that have them.

use super::{answer, desk};
use crate::desk::{Desk, json, premise};

const SYNTAX: &str = "grammar own\nsyntax\n  x ::= variable\n  n ::= integer\n  \
                      t, s ::= a | b | f(t) | [t1, …, tn] | t * t\n  Δ ::= n, …   multiset\n";

fn assert_refused(file: String, place: &str, words: &str) {
    let output = Desk::new().write("my.rules", file).premise(&["rules", "my.rules"]);
    output.refuses(words).refuses(&format!("my.rules:{place}"));
}

#[test]
fn a_misuse_is_an_error_at_its_place_with_its_mend() {
    for (premises, conclusion, place, words) in [
        ("t1 → s1   …   tm → sm", "[t1, …, tn] → [s1, …, sn]", "10:17", "end both with n"),
        ("", "[t1, …, tn] → [t1, …, tm]", "12:25", "this family has unequal lengths"),
        ("", "[t1, …, tn] → sj", "12:17", "write the family out as `s1, …, sn`"),
        ("ti → s", "f(t) → s", "10:3", "nothing binds the index of `ti`"),
        ("for each i   ti → si", "f(t) → t", "10:16", "nothing binds this index"),
        ("for each i   t → s", "f(t) → s", "10:3", "nothing on this line has the index i"),
        ("", "[t1, …, sn] → a", "12:11", "differ in more than their indices"),
        ("t1 → s1   …", "[t1, …, tn] → a", "10:13", "write the first premise and the last"),
        ("∀n ∈ Δ. t → a", "f(t) → a", "10:8", "nothing binds `Δ`"),
        ("not t → a", "f(t) → a", "10:3", "depends on its own negation"),
        ("not t = a", "f(t) → a", "10:7", "write a side condition with `≠`"),
    ] {
        let file =
            format!("{SYNTAX}small-step\n  form t → s\n\n  {premises}\n  --- R\n  {conclusion}\n");
        assert_refused(file, place, words);
    }
}

#[test]
fn a_law_of_scope_that_cannot_hold_is_refused_at_its_place() {
    let syntax =
        "grammar own\nsyntax\n  x ::= variable\n  P ::= 0 | x | P + P | new x P | !P | ?P\nlaws\n";
    let monoid = "  P + P is associative and commutative, with unit 0\n";
    for (earlier, law, place, words) in [
        ("", "!P is a replication over P + P", "6:28", "on an earlier line"),
        (monoid, "!P is a restriction over P + P", "7:9", "this is no law of such a form"),
        (monoid, "new x P is a restriction over P + P", "7:3", "write `new x P binds x in P`"),
        (
            monoid,
            "!P is a replication over P + P\n  ?P is a replication over P + P",
            "8:3",
            "has a replication already",
        ),
    ] {
        let file =
            format!("{syntax}{earlier}  {law}\nsmall-step\n  form P → P'\n\n  --- R\n  !P → P\n");
        assert_refused(file, place, words);
    }
}

#[test]
fn a_server_and_its_clients_have_one_node_for_each_class() {
    let client = |x| format!("new {x} s⟨{x}⟩.{x}(r).r⟨r⟩.0");
    let clients = ["a", "b", "c"].map(client).join(" | ");
    let program = format!("{clients} | !s(k).new n k⟨n⟩.n(z).0");
    // Each of three clients that are alike is at one of four stages, which makes 20 multisets.
    premise(&["graph", "--rules", "pi", "-e", &program]).says(0, "20 configurations, 30 edges");
}

#[test]
fn a_step_is_found_among_more_operands_than_could_be_split_in_every_way() {
    let idle = Vec::from_iter((0..30).map(|number| format!("!c{number}(x).0"))).join(" | ");
    let program = format!("a⟨b⟩.0 | {idle} | a(x).0");
    premise(&["run", "--rules", "pi", "-e", &program]).says(0, "final after 1 step");
}

#[test]
fn splitting_a_large_multiset_meets_a_limit() {
    let desk = Desk::new();
    let rule = "judgement split\n  form Δ ⊢ t\n  gives nothing\n\n  \
                Δ1 ⊢ t   Δ2 ⊢ s\n  --- R\n  Δ1, Δ2 ⊢ t * s\n";
    desk.write("my.rules", [SYNTAX, rule].concat());
    let outcome = |count: u32| {
        let members = Vec::from_iter((0..count).map(|member| member.to_string())).join(", ");
        answer(&desk.json(&[
            "derive",
            "--rules",
            "my.rules",
            "-e",
            &format!("{members} ⊢ (a * b) * a"),
        ]))
    };
    assert_eq!([6, 40].map(outcome), ["stuck", "limit"]);
}

#[test]
fn the_premises_of_a_family_stand_above_one_bar() {
    let arguments = ["--rules", "variants", "--judgement", "typing", "-e", "{a = true, b = unit}"];
    let outline = premise(&[&["derive", "--format", "outline"], &arguments[..]].concat());
    let lines = Vec::from_iter(outline.exits(0).lines());
    assert_eq!(lines[1..], ["  T-TRUE ⊢ true : Bool", "  T-UNIT ⊢ unit : Unit"]);

    let desk = Desk::new();
    let check = |lines: &[&str]| {
        desk.write("answer.txt", lines.join("\n"));
        desk.premise(&[&["check"], &arguments[..], &["answer.txt"]].concat())
    };
    check(&lines).exits(0);
    check(&lines[..2]).says(1, "T-RCD has 2 premises, and this has 1");
}

#[test]
fn an_underscore_in_a_name_is_not_taken_for_the_mark_of_an_index() {
    let check = |name: &str| {
        let answer = format!("VAR ⟨x_1, {{x_1 ↦ 2}}⟩ ⇓ 2\n  since 2 = σ({name})\n");
        let arguments = ["check", "-e", "x_1", "--store", "x_1=2", "answer.txt"];
        Desk::new().write("answer.txt", answer).premise(&arguments)
    };
    check("x_1").says(0, "correct");
    check("x1").says(1, "this is not a side condition of VAR");
}

#[test]
fn a_goal_that_comes_round_is_stuck() {
    for (rules, goal) in
        [("peano", "S(Z) < Z"), ("java", "A <: B"), ("subtyping.rules", "Top <: Unit")]
    {
        assert_eq!(answer(&desk().json(&["derive", "--rules", rules, "-e", goal])), "stuck");
    }
}

#[test]
fn featherweight_java_runs_its_example_and_lists_every_superclass() {
    premise(&["run", "pair"]).says(0, "new B()");
    let all = premise(&["derive", "--all", "--rules", "java", "-e", "Triple <: ?"]);
    assert_eq!(all.exits(0), "Triple <: Triple\nTriple <: Pair\nTriple <: Object\n\n3 results\n");
}

#[test]
fn a_list_that_only_a_negated_premise_has_may_have_any_length() {
    let outline = |goal| premise(&["derive", "--rules", "java", "--format", "outline", "-e", goal]);
    outline("override(setfst, A, A → A)").says(0, "since not mtype(setfst, A) = D̄ → D₀");
    outline("override(setfst, Pair, Object → Pair)").says(0, "O-SAME");
    outline("override(setfst, Pair, A → A)").exits(1);
}

#[test]
fn variants_and_java_have_progress_and_preservation() {
    for language in ["variants", "java"] {
        let report = json(&["rules", language, "--test", "--count", "300"]);
        let trials = report["properties"].as_array().unwrap();
        assert!(trials.iter().all(|trial| trial["counterexample"].is_null()), "{report}");
        for name in ["Progress", "Preservation"] {
            assert!(
                trials.iter().any(|trial| trial["name"] == name && trial["tried"] == 300),
                "{report}"
            );
        }
    }
}

#[test]
fn a_bug_that_is_planted_in_variants_or_java_is_found() {
    for (language, property, old, new) in [
        ("variants", "Preservation", "Γ ⊢ t1.lj : Tj", "Γ ⊢ t1.lj : T1"),
        ("variants", "Preservation", "  Γ ⊢ tj : Tj\n", "  Γ ⊢ tj : T\n"),
        ("variants", "Progress", " | {v1, …, vn} | {l1 = v1", " | {l1 = v1"),
        ("java", "Progress", "f̄   Γ ⊢ t̄ : C̄   C̄ <: D̄", "f̄   Γ ⊢ t̄ : C̄"),
        ("java", "Preservation", "Γ ⊢ t0.fi : Ci", "Γ ⊢ t0.fi : C0"),
    ] {
        let sound = premise(&["rules", language, "--source"]).out;
        assert_eq!(sound.matches(old).count(), 1, "{old}");
        let desk = Desk::new();
        desk.write("mine.rules", sound.replace(old, new));
        let report = desk.json(&["rules", "mine.rules", "--test", "--count", "3000"]);
        let trial =
            report["properties"].as_array().unwrap().iter().find(|trial| trial["name"] == property);
        assert!(trial.unwrap()["counterexample"].is_string(), "{new}: {report}");
    }
}
