//! Properties that cross the layers, on seeded random programs. What a user can see from outside
//! is tested in `tests/`.

mod agreement;
mod checking;
mod every_line;
mod fast_paths;
mod fitting;
mod forms;
mod languages;
mod loading;
mod naming;
mod printing;
mod rechecking;
mod renaming;
mod respelling;
mod shrinking;
mod soundness;
mod stores;
mod substitution;
mod transcripts;
mod unfoldings;

use crate::engine::{Generator, Step, Stepper};
use crate::files::examples::programs;
use crate::files::{LoadedProgram, ProgramOrigin, Request};
use crate::model::{Configuration, Source};
use crate::render::{Format, Listing, Report, ReportKind, Target};
use crate::rules::{Rules, builtin};
use crate::syntax::Charset;
use rustc_hash::FxHashMap;
use shrinking::for_all;
use std::cell::RefCell;
use std::rc::Rc;

/// Its text is markup in LaTeX.
const LISTING: Listing = Listing { name: Some("test"), text: "x := 1 \\ `" };

pub fn rules(name: &str) -> Rules {
    builtin::load(name).unwrap()
}

fn classic_rule_sets() -> impl Iterator<Item = Rules> {
    builtin::with_denotations().map(rules)
}

fn rule_file(text: &str) -> Rules {
    Rules::load(&Source::new("test.rules", text), &builtin::resolve)
        .unwrap_or_else(|error| panic!("{error}"))
}

fn random_languages(count: u64) -> impl Iterator<Item = Rules> {
    (0..count).map(|seed| rule_file(&languages::random_rule_file(seed, &|n| format!("R{n}"))))
}

pub fn examples() -> impl Iterator<Item = LoadedProgram> {
    programs().map(|example| Request::new(ProgramOrigin::Example(example)).load().unwrap())
}

fn classic_examples() -> impl Iterator<Item = LoadedProgram> {
    examples().filter(|example| example.rules.has_transitions())
}

/// Programs of every size up to `largest` nodes.
fn random(rules: &Rules, seed: u64, count: u32, largest: u32) -> Vec<Configuration> {
    let mut generator = Generator::new(rules, seed);
    (0..count).map(|index| generator.configuration(1 + index % largest).unwrap()).collect()
}

fn parsed(rules: &Rules, text: &str) -> Configuration {
    let program = rules.parse(&Source::new("test", text)).unwrap_or_else(|error| panic!("{error}"));
    Configuration::new(program.term, Default::default())
}

/// For a failure's message.
fn shown(rules: &Rules, configuration: &Configuration) -> String {
    format!(
        "{}: {}",
        rules.name,
        rules.printer(Charset::Unicode).configuration(configuration, None)
    )
}

/// The run as the plain transition function takes it, until the term is too large to be quick.
fn steps<'a>(rules: &'a Rules, start: &Configuration) -> impl Iterator<Item = Step> + use<'a> {
    let mut stepper = Stepper::new(rules);
    let mut from = start.clone();
    std::iter::from_fn(move || {
        from.term.as_ref().filter(|term| term.size() < 500)?;
        let step = stepper.successors(&from).ok()?.into_iter().next()?;
        from = step.to.clone();
        Some(step)
    })
}

fn written(
    report: Report,
    rules: &Rules,
    format: Format,
    charset: Charset,
    width: Option<usize>,
) -> String {
    let target = Target { width, ..Target::new(format, ReportKind::Derivations, charset) };
    let mut out = Vec::new();
    report.write(&mut out, &target, rules, Some(LISTING)).unwrap();
    String::from_utf8(out).unwrap()
}

/// A bundled language that is loaded only once.
fn shared(name: &str) -> Rc<Rules> {
    thread_local! {
        static LOADED: RefCell<FxHashMap<String, Rc<Rules>>> = Default::default();
    }
    LOADED.with_borrow_mut(|loaded| {
        loaded.entry(name.into()).or_insert_with(|| rules(name).into()).clone()
    })
}
