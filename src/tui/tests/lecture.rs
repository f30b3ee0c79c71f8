//! These tests check what a class sees, on the smallest screen and on a large one.

use super::{App, example, open, program};
use crate::files::{ProgramOrigin, Request};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use rustc_hash::FxHashMap;

impl App {
    #[track_caller]
    fn shows(&mut self, all: &[&str]) -> &mut App {
        for words in all {
            self.place_of(words);
        }
        self
    }

    #[track_caller]
    fn lacks(&mut self, words: &str) -> &mut App {
        let screen = self.screen(80, 24);
        assert!(!screen.contains(words), "`{words}` is on:\n{screen}");
        self
    }
}

#[test]
fn it_opens_on_what_the_file_is_about() {
    example("factorial").shows(&["Program", "while x > 1 do {", "  y := y * x;", "step 0"]);
    example("closure").shows(&["Program", "let f = fun y -> y * a in  "]).lacks("Where");
    example("gauss").shows(&["CONSEQ", "Obligations", "Tab view"]);
    example("commute").shows(&["∧I", "∧E1", "AX"]).lacks("Where");
    example("times").lacks("stage 0");
    example("first")
        .press("O")
        .shows(&["Expressions", "While programs"])
        .press("⇥kkk\n")
        .shows(&["∧I"]);
    // `prove` gives such a command, to see a run that refutes.
    let request =
        Request { store: Some("S=1".into()), ..Request::new(ProgramOrigin::of("gauss".as_ref())) };
    open(request).shows(&["step 0", "Tab view"]);
}

#[test]
fn the_redex_shows_and_each_name_keeps_its_meaning() {
    for (width, height) in [(80, 24), (160, 50)] {
        let mut app = example("fixpoint");
        let mut heads = FxHashMap::default();
        for step in 1..=32 {
            let screen = app.press("l").screen(width, height);
            for (name, body) in screen.lines().filter_map(|line| line.split_once(" ≡ ")) {
                // Its parts may be named in one step and not in another.
                let head = Vec::from_iter(body.split(' ').take(2)).join(" ");
                assert_eq!(
                    heads.entry(name.to_string()).or_insert(head.clone()),
                    &head,
                    "{screen}"
                );
            }
            assert!(step != 12 || screen.contains("⟨(fun self -> "), "{screen}");
        }
        assert!(heads.len() >= 3);
    }
}

#[test]
fn what_is_cut_off_is_marked_and_can_be_reached() {
    let mut app = example("factorial");
    app.press("\t⇥").shows(&["more: J", "more: Z", "σ₀ = ", "σ₁ = ", "σ₉ = "]).lacks("σ₈ = ");
    assert!(app.place_of("σ₁ = ").1 < app.place_of("σ₉ = ").1);
    app.press("Z").shows(&["σ₈ = "]);
}

#[test]
fn a_tall_tree_gets_the_blank_rows_of_the_panes_below() {
    let mut app = program("arith", "(((((1 + 2) + 3) + 4) + 5) + 6) + 7");
    app.press("l").shows(&["3 = 1 + 2", "⟨σ, 3 + 3 + 4 + 5 + 6 + 7⟩"]).lacks("more");
}

#[test]
fn the_tabs_stay_beside_a_long_count() {
    example("gauss").press("\t\tg1000\n").shows(&["small-step", "proof", "graph", "1,000"]);
}

#[test]
fn a_graph_shows_its_key_its_outcomes_and_who_moved() {
    let mut app = example("race");
    app.press("\t").shows(&["#3 ⟨x := x + 1 par x := 0 + 1, {x ↦ 0}⟩", "{x ↦ 2}  ", " {x ↦ 1}  "]);
    app.press("ZZ").shows(&["LPAR1/VAR", "RPAR1/VAR"]);
}

#[test]
fn a_cancelled_save_leaves_no_error() {
    let mut app = example("first");
    app.press("e +").handle(&Event::Key(KeyEvent::new(KeyCode::Char('s'), KeyModifiers::CONTROL)));
    app.shows(&["Save the program as", "┘"]).press("⎋").lacks("on disk");
}

#[test]
fn a_long_store_stays_on_the_last_write() {
    let text = Vec::from_iter((10..70).map(|n| format!("x{n} := {n}"))).join("; ") + "; y := 1 + 2";
    let mut app = program("imp", &text);
    app.press("g60\n").shows(&["*x69"]).press("l").shows(&["│ x69  69", ": Z"]).lacks("│ x10 ");
    app.press("ZZZ").shows(&["x69"]).lacks("x10 ").press(&"K".repeat(50)).shows(&["x10 "]);
}

#[test]
fn bindings_and_advice_read_well() {
    example("gauss").shows(&["Q is S = 5050"]);
    example("twice").press("l l").lacks("x is x");
    example("unset").press("⇥").shows(&["; press", "S to give it: y=0"]).lacks("--store");
}
