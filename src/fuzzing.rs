//! These functions are the bodies of the targets in `fuzz/`. None may panic, whatever the bytes.

use crate::engine::{Generator, Posed, derive_goal, run};
use crate::model::{Judgement, Relation, Source};
use crate::practice::{Construction, MarkingTask, Rigour, check};
use crate::render::{CellPage, Document, Style, sheet};
use crate::rules::{Rules, builtin};
use crate::syntax::{Charset, Printer, decode, parse_store};
use std::sync::Arc;

thread_local! {
    static RULES: Vec<Rules> =
        builtin::names().filter_map(|name| builtin::load(name).ok()).collect();
}

fn source(bytes: &[u8]) -> Option<Arc<Source>> {
    decode("fuzz", bytes).ok()
}

/// The value of `result`. An error is printed to a string, as that is where a bad span would panic.
fn shown<T>(result: Result<T, crate::Diagnostic>) -> Option<T> {
    result.map_err(|error| error.to_string()).ok()
}

/// Runs `test` on the rule set that the first of `bytes` picks, and on the text of the others.
fn under_rules(bytes: &[u8], test: impl Fn(&Rules, &Arc<Source>) -> Option<()>) -> Option<()> {
    let (pick, text) = bytes.split_first()?;
    RULES.with(|all| test(&all[usize::from(*pick) % all.len()], &source(text)?))
}

/// Runs or derives `goal` for a few steps, and draws its tree.
fn solve_and_draw(rules: &Rules, goal: &Judgement) {
    let printer = rules.printer(Charset::Unicode);
    if goal.relation == Relation::SMALL_STEP {
        run(rules, &goal.from.configuration(), Some(20), &mut |_| {}).outcome.reason(printer);
    }
    let derived = derive_goal(rules, goal, Some(50));
    derived.outcome.reason(printer);
    let mut page = CellPage::new(80, Charset::Unicode);
    _ = Document::new(&mut page, Style::cells(printer, 80)).derivation(&derived.tree);
}

fn solve_every_goal(rules: &Rules, posed: &Posed) {
    let goals = posed.relations().filter_map(|relation| posed.goal(rules, relation).ok());
    for goal in goals {
        solve_and_draw(rules, goal);
    }
}

/// Reads `bytes` as a program and solves its goals. A program that parses must print, and parse
/// back the same.
pub fn program(bytes: &[u8]) {
    under_rules(bytes, |rules, source| {
        if rules.has_transitions() {
            shown(rules.parse_triple(source, ""));
        }
        let (program, posed) = shown(Posed::read(rules, source, None))?;
        // Unknowns are numbered as they are met, so a term with one may come back renumbered.
        if !program.term.is_open() {
            for charset in [Charset::Unicode, Charset::Ascii] {
                let text = rules.printer(charset).term(&program.term).to_string();
                let again = Posed::read(rules, &Source::new("printed", &*text), None);
                assert!(
                    again.is_ok_and(|(again, _)| again.term == program.term),
                    "{}: {text}",
                    rules.name
                );
            }
        }
        solve_every_goal(rules, &posed);
        Some(())
    });
}

/// Loads `bytes` as a rule file, draws its sheet, and solves some random goals of it.
pub fn rule_file(bytes: &[u8]) {
    let Some(rules) = source(bytes).and_then(|text| shown(Rules::load(&text, &builtin::resolve)))
    else {
        return;
    };
    let mut page = CellPage::new(80, Charset::Unicode);
    let style = Style::cells(rules.printer(Charset::Unicode), 80);
    _ = sheet::sheet(&mut Document::new(&mut page, style), &rules);
    let mut generator = Generator::new(&rules, 1);
    for size in 3..6 {
        if let Some(goal) = generator.goal(size) {
            solve_and_draw(&rules, &goal);
        }
        if let Some(start) = generator.configuration(size) {
            solve_every_goal(&rules, &Posed::at(&rules, &start));
        }
    }
}

/// Reads `bytes` as a store. A store that parses must print, and parse back the same.
pub fn store(bytes: &[u8]) {
    let read = |text: &Arc<Source>| shown(parse_store(text, 0..text.text.len()));
    let Some(store) = source(bytes).and_then(|text| read(&text)) else { return };
    let text = Printer::default().store(&store).to_string();
    assert!(read(&Source::new("printed", &*text)) == Some(store), "{text}");
}

/// Checks an answer. The first line of the text is the program, and the rest is the answer.
pub fn answer(bytes: &[u8]) {
    under_rules(bytes, |rules, source| {
        let (program, answer) = source.text.split_once('\n')?;
        let (_, posed) = Posed::read(rules, &Source::new("program", program), None).ok()?;
        let task = MarkingTask {
            denotation: None,
            posed: &posed,
            relation: None,
            rigour: Rigour::Lenient,
            most: Some(50),
        };
        let answer = Source::new("answer", answer);
        shown(Construction::read(rules, &answer));
        shown(check(rules, task, &answer, Charset::Unicode)).map(drop)
    });
}
