//! What the targets in `fuzz/` call. Nothing here may panic, whatever the bytes.

use crate::engine::{derive, run};
use crate::model::{Configuration, Relation, Source, Store};
use crate::rules::{Rules, builtin};
use crate::syntax::{Charset, Printer, decode, parse_store};
use std::sync::Arc;

thread_local! {
    static RULES: Vec<Rules> =
        builtin::names().filter_map(|name| builtin::load(name).ok()).collect();
}

fn source(bytes: &[u8]) -> Option<Arc<Source>> {
    Some(decode("fuzz", bytes).ok()?.0)
}

/// An error is shown too, as that is where a bad span would bite.
fn shown<T>(result: Result<T, crate::Diagnostic>) -> Option<T> {
    result.map_err(|error| error.to_string()).ok()
}

/// The first byte picks the rule set.
fn under_rules(bytes: &[u8], test: impl Fn(&Rules, &Arc<Source>) -> Option<()>) -> Option<()> {
    let (pick, text) = bytes.split_first()?;
    RULES.with(|all| test(&all[usize::from(*pick) % all.len()], &source(text)?))
}

fn exercise(rules: &Rules, start: &Configuration) {
    let printer = rules.printer(Charset::Unicode);
    if rules.system(Relation::SMALL_STEP).is_some() {
        run(rules, start, Some(20), &mut |_| {}).outcome.reason(printer);
    }
    if rules.system(Relation::BIG_STEP).is_some() {
        derive(rules, Relation::BIG_STEP, start, Some(50)).outcome.reason(printer);
    }
}

/// What parses must print, and parse back the same.
pub fn program(bytes: &[u8]) {
    under_rules(bytes, |rules, source| {
        shown(rules.parse_triple(source));
        let program = shown(rules.parse(source))?;
        program.warnings.iter().for_each(|warning| _ = warning.to_string());
        for charset in [Charset::Unicode, Charset::Ascii] {
            let text = rules.printer(charset).term(&program.term).to_string();
            let again = rules.parse(&Source::new("printed", &*text)).map(|again| again.term);
            assert!(again.is_ok_and(|again| again == program.term), "{}: {text}", rules.name);
        }
        exercise(rules, &Configuration::new(program.term, Store::default()));
        Some(())
    });
}

pub fn rule_file(bytes: &[u8]) {
    let Some(rules) = source(bytes).and_then(|text| shown(Rules::load(&text, &builtin::resolve)))
    else {
        return;
    };
    let mut generator = crate::engine::Generator::new(&rules, 1);
    (3..6)
        .filter_map(|size| generator.configuration(size))
        .for_each(|start| exercise(&rules, &start));
}

pub fn store(bytes: &[u8]) {
    let read = |text: &Arc<Source>| shown(parse_store(text, 0..text.text.len()));
    let Some(store) = source(bytes).and_then(|text| read(&text)) else { return };
    let text = Printer::default().store(&store).to_string();
    assert!(read(&Source::new("printed", &*text)) == Some(store), "{text}");
}

/// The first line is the program, and the rest is the answer.
pub fn answer(bytes: &[u8]) {
    under_rules(bytes, |rules, source| {
        let (program, answer) = source.text.split_once('\n')?;
        let start = Configuration::new(
            rules.parse(&Source::new("program", program)).ok()?.term,
            Store::default(),
        );
        let answer = Source::new("answer", answer);
        shown(crate::practice::check(rules, &start, &answer, Charset::Unicode, Some(50))).map(drop)
    });
}
