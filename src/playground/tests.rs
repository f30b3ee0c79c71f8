//! Tests the engine's side of the page, with no browser. `web/tests` drives the page itself.

use super::server::Server;
use crate::files::examples;
use serde_json::{Value, json};

/// The screen that `server` gives for `work` and `attempt`, once nothing is pending.
fn shown_by(server: &mut Server, work: &Value, attempt: Value) -> Value {
    let question = json!({ "work": work, "width": 50, "attempt": attempt }).to_string();
    loop {
        let screen: Value = serde_json::from_str(&server.answer(&question, &|| true)).unwrap();
        if screen["pending"].is_null() {
            return screen;
        }
    }
}

fn tried(work: Value, attempt: Value) -> Value {
    shown_by(&mut Server::default(), &work, attempt)
}

fn shown(work: Value) -> Value {
    tried(work, Value::Null)
}

fn text(markup: &Value) -> String {
    let pieces = markup.as_str().unwrap().split('<');
    pieces.map(|piece| piece.split_once('>').map_or(piece, |(_, rest)| rest)).collect()
}

/// The part of `typed` that is highlighted in the editor of `field`.
fn marked(screen: &Value, field: &str, typed: &str) -> String {
    let [start, end] = ["start", "end"].map(|key| screen["editors"][field]["mark"][key].as_u64());
    let units = Vec::from_iter(typed.encode_utf16());
    String::from_utf16(&units[start.unwrap() as usize..end.unwrap() as usize]).unwrap()
}

#[test]
fn every_view_of_every_example_shows_and_names_no_flag() {
    for example in examples::programs() {
        let server = &mut Server::default();
        for view in
            ["step", "derive", "denote", "prove", "graph", "check", "build", "properties", "rules"]
        {
            let work = json!({ "example": example.name(), "view": view, "step": "end" });
            let screen = shown_by(server, &work, Value::Null);
            let [lead, verdict, figure] =
                ["lead", "verdict", "derivation"].map(|part| text(&screen["parts"][part]));
            assert!(!(lead + &figure).is_empty(), "{work}");
            assert!(!verdict.contains(" --"), "{work}: {verdict}");
            assert_eq!(screen["parts"]["link"], "", "{work}");
        }
    }
}

#[test]
fn there_is_no_denotation_or_proof_under_other_rules() {
    let rules = "extends imp\nsmall-step\n--- ADD\n<n + m, σ> -> <0, σ>";
    for view in ["denote", "prove"] {
        let work = json!({ "rules": rules, "program": "{true} x := 1 + 1 {x = 2}", "view": view });
        let verdict = text(&shown(work)["parts"]["verdict"]);
        assert!(verdict.contains("rule ADD") && !verdict.contains(" --"), "{view}: {verdict}");
    }
}

#[test]
fn an_error_is_marked_in_the_editor_that_holds_it() {
    // Cleaning changes the length of all that comes before the mistake.
    let program = "// ﬁrst 𝑥\n𝑥\u{200b} := 1；y := true + 1";
    assert_eq!(marked(&shown(json!({ "program": program })), "program", program), "true");

    let screen = shown(json!({ "program": "y := x", "store": "x = 1, x = 2" }));
    assert_eq!(screen["editors"]["program"]["notes"], "");
    assert!(marked(&screen, "store", "x = 1, x = 2").starts_with('x'));

    let rules = "extends aexp\nsmall-step\nwithout NOTHING\n";
    let screen = shown(json!({ "program": "1", "rules": rules }));
    assert_eq!(marked(&screen, "rules", rules), "NOTHING");
    assert!(text(&screen["editors"]["rules"]["notes"]).starts_with("Line 3: "));
    assert_eq!(screen["stance"]["layout"], "broken");

    let screen = shown(json!({ "program": "1", "rules": "nothing" }));
    assert!(text(&screen["editors"]["rules"]["notes"]).contains("no rule set"));
}

#[test]
fn a_link_that_cannot_be_read_says_so() {
    let cases = [
        ("step", "-1", "`step=-1` cannot"),
        ("view", "tree", "`view=tree` cannot"),
        ("choices", "3:2,1:2", "`choices=3:2,1:2` cannot"),
        ("choices", "1:9", "step 1 has no successor 9"),
        ("choices", "99:2", "step 99 has no successor 2"),
        ("judgement", "typing", "no judgement"),
    ];
    for (field, value, words) in cases {
        let link = text(&shown(json!({ "example": "lattice", field: value }))["parts"]["link"]);
        assert!(link.contains(&words.replace('`', "")), "{field}={value}: {link}");
    }
}

#[test]
fn an_example_that_is_edited_keeps_its_rules_and_its_kind() {
    let settled = |example, program| shown(json!({ "example": example, "program": program }));
    let screen = settled("foo_bar", "1 + 2");
    assert_eq!(screen["settled"], json!({ "example": null, "rules": "arith" }));
    for example in examples::programs() {
        let edited = settled(example.name(), example.text);
        let whole = shown(json!({ "example": example.name() }));
        for part in ["whose", "tabs", "derivation"] {
            assert_eq!(edited["parts"][part], whole["parts"][part], "{}", example.name());
        }
    }
}

#[test]
fn a_header_that_is_not_obeyed_is_pointed_out() {
    let screen = shown(json!({ "example": "foo_bar", "store": "foo = 1, bar = 1", "step": "end" }));
    assert!(text(&screen["editors"]["store"]["notes"]).contains("own foo = 4, bar = 3"));
    assert_eq!(text(&screen["parts"]["verdict"]), "final after 5 steps: 6");
}

#[test]
fn a_seek_goes_on_from_where_its_time_ran_out() {
    let mut server = Server::default();
    let mut places = Vec::new();
    let question = json!({ "work": { "example": "sum", "step": "end" }, "width": 50 }).to_string();
    let screen = loop {
        let screen: Value = serde_json::from_str(&server.answer(&question, &|| false)).unwrap();
        match screen["pending"].as_str() {
            Some("seek") => places.push(screen["stance"]["place"]["at"].as_u64().unwrap()),
            Some(_) => {}
            None => break screen,
        }
    };
    assert!(places.len() > 10 && places.is_sorted_by(|a, b| a < b), "{places:?}");
    assert_eq!(screen["settled"], json!({ "step": "1220" }));
}

#[test]
fn choices_lead_to_the_same_place_whatever_was_chosen_before() {
    let server = &mut Server::default();
    let cases = [
        ("1:3,2:2", "(3 * 2 + 5) * 3"),
        ("1:2", "(6 + 5) * (5 - 2)"),
        ("2:2", "(6 + (8 - 3)) * 3"),
    ];
    for (choices, term) in cases.into_iter().cycle().take(6) {
        let work = json!({ "example": "lattice", "choices": choices, "step": "2" });
        let spoken = text(&shown_by(server, &work, Value::Null)["parts"]["spoken"]);
        assert!(spoken.starts_with(&format!("{term}, by")), "{choices}: {spoken}");
    }
}

#[test]
fn moves_that_no_longer_apply_are_kept_until_another_is_made() {
    let tree = "typing\nrule T-ADD\nrule T-INT\nrule T-INT";
    let work =
        |program| json!({ "rules": "stlc", "program": program, "view": "build", "tree": tree });
    assert_eq!(text(&shown(work("1 + 2"))["parts"]["verdict"]), "Proved, with 3 rules");

    let screen = shown(work("1 + (2 + 3)"));
    assert!(text(&screen["parts"]["link"]).contains("rule T-INT of this tree does not apply"));
    assert_eq!(screen["settled"].get("tree"), None);

    let refused = tried(work("1 + (2 + 3)"), json!({ "move": "rule T-VAR" }));
    assert_eq!(refused["settled"].get("tree"), None);
    let made = tried(work("1 + (2 + 3)"), json!({ "move": "rule T-ADD" }));
    assert_eq!(made["settled"]["tree"], "typing\nrule T-ADD\nrule T-INT\nrule T-ADD");
}

/// Teachers post these, so each must open in every later release.
#[test]
fn links_of_the_first_playground_still_open() {
    let tree = "proof\nrule →I\nrule ∧I\ngoal 2\nrule ∧E1\nfill ?a = q\nfinish\nfinish";
    let cases = [
        (
            json!({ "rules": "arith", "program": "x + 1", "store": "x = 2", "step": "2" }),
            "final after 2 steps: 3",
        ),
        (
            json!({ "program": "read x; print x", "input": "7", "view": "step", "step": "end" }),
            "final after",
        ),
        (json!({ "example": "twice", "typing": "1", "step": "1" }), "typing: int"),
        (json!({ "example": "twice", "view": "derive", "judgement": "typing" }), "Result: int"),
        (
            json!({ "example": "race", "view": "graph", "choices": "2:2", "step": "end" }),
            "final after",
        ),
        (
            json!({ "example": "commute", "view": "build", "move": "6", "tree": tree }),
            "the branch is finished",
        ),
    ];
    for (work, verdict) in cases {
        let screen = shown(work.clone());
        assert_eq!(screen["parts"]["link"], "", "{work}");
        assert!(text(&screen["parts"]["verdict"]).starts_with(verdict), "{work}: {screen}");
    }
}

#[test]
fn a_construct_of_a_rule_file_gets_no_built_in_meaning() {
    assert!(!text(&shown(json!({ "example": "for" }))["parts"]["tabs"]).contains("denotation"));
    let program = "{true} for i := 1 to 3 invariant true do skip {true}";
    let screen = shown(json!({ "rules": "for.rules", "program": program }));
    assert!(text(&screen["parts"]["verdict"]).contains("rule FOR of for.rules"), "{screen}");
}

#[test]
fn a_program_that_does_not_load_is_offered_other_rules_and_the_syntax() {
    let notes = |work| text(&shown(work)["editors"]["program"]["notes"]);
    let pasted = notes(json!({ "example": "foo_bar", "program": "while x < 1 do skip" }));
    assert!(pasted.contains("a program of imp") && pasted.contains("syntax of arith"), "{pasted}");
    assert!(!notes(json!({ "rules": "arith", "program": "1 +" })).contains("a program of"));
    assert!(notes(json!({ "example": "sum", "rules": "stlc" })).contains("an example of stlc"));
}

#[test]
fn a_context_is_given_in_a_goal_and_a_map_as_the_store() {
    let screen = shown(json!({ "rules": "stlc", "program": "x : int |- x + 1 : ?" }));
    assert_eq!(text(&screen["parts"]["verdict"]), "Result: int");
    assert_eq!(screen["editors"]["store"]["wanted"], false);
    assert_eq!(shown(json!({ "example": "compiled" }))["editors"]["store"]["wanted"], true);
}

#[test]
fn rules_that_are_typed_back_as_they_were_have_their_name_again() {
    let rules = crate::rules::builtin::source("stlc").unwrap().text.clone();
    assert_eq!(shown(json!({ "rules": rules, "program": "1" }))["settled"]["rules"], "stlc");
}

#[test]
fn a_program_from_a_file_gets_the_rules_of_its_header_or_its_extension() {
    let typed_rules = "extends aexp\nsmall-step\nwithout PLUS-3\n";
    for (before, file, program, after) in [
        ("cbv", "a.imp", "x := 1", "imp"),
        ("imp-cornell", "a.imp", "x := 1", "imp-cornell"),
        ("imp", "a.FUN", "(fun x -> x) 1", "cbv"),
        ("imp", "a.lc", "(λx. x) y", "beta"),
        ("cbn", "a.txt", "(fun x -> x) 1", "cbn"),
        ("cbv", "a.fun", "// rules: cbn\n(fun x -> x) 1", "cbn"),
        (typed_rules, "a.arith", "1 + 2", ""),
    ] {
        let screen = tried(json!({ "rules": before, "program": program }), json!({ "open": file }));
        assert_eq!(screen["menus"]["rules"], after, "{file} under {before}");
    }
}

#[test]
fn no_program_is_saved_with_an_extension_that_means_other_rules() {
    for (work, program, rules) in [
        (json!({ "example": "twice" }), "twice.lam", "stlc.rules"),
        (json!({ "program": "x := 1" }), "program.imp", "imp.rules"),
        (json!({ "program": "{true} skip {true}" }), "program.hoare", "imp.rules"),
        (json!({ "program": "1", "rules": "cbv" }), "program.fun", "cbv.rules"),
        (json!({ "program": "1", "rules": "cbn" }), "program.txt", "cbn.rules"),
        (json!({ "program": "1", "rules": "not yet\n" }), "program.txt", "mine.rules"),
    ] {
        let editors = &shown(work)["editors"];
        assert_eq!([&editors["program"]["file"], &editors["rules"]["file"]], [program, rules]);
    }
}

#[test]
fn properties_are_listed_tested_and_proved() {
    let work = json!({ "rules": "stlc", "view": "properties", "property": "Progress" });
    let listed = shown(work.clone());
    assert!(text(&listed["parts"]["lead"]).contains("Substitution"));
    assert!(text(&listed["parts"]["derivation"]).contains("Progress"));
    let tested = tried(work.clone(), json!("test"));
    assert!(text(&tested["parts"]["derivation"]).contains("Progress: no counterexample in"));
    let proved = tried(work, json!("prove"));
    assert_eq!(text(&proved["parts"]["verdict"]), "1 proved.");
    assert!(text(&proved["parts"]["derivation"]).contains("By the induction hypothesis"));
}

#[test]
fn the_check_tab_takes_a_proof_and_marks_its_wrong_line() {
    let proof = include_str!("../../tests/user/theorems/sums-commutes.proof");
    let checked = |answer: &str| {
        let work =
            json!({ "rules": "peano", "view": "check", "property": "Commutes", "answer": answer });
        tried(work, json!("check"))
    };
    assert!(text(&checked(proof)["parts"]["verdict"]).starts_with("correct"));
    let circular = proof.replace("by IH", "by Commutes");
    assert!(marked(&checked(&circular), "answer", &circular).ends_with("by Commutes"));
}
