//! Properties of languages with a declared grammar.

mod checking;
mod families;
mod fast_paths;
mod grammars;
mod inference;
mod laws;
mod negation;
mod plain;
mod rechecking;
mod scopes;
mod sets;
mod substitution;
mod values;

use super::{rule_file, rules};
use crate::engine::{DerivationResult, Posed, derive_all, derive_goal};
use crate::model::{Judgement, Source};
use crate::rules::{Rules, builtin};
use crate::syntax::Charset;
use std::collections::BTreeSet;

macro_rules! files {
    ($($name:literal),*) => {
        [$(include_str!(concat!("../../../tests/user/files/", $name, ".rules"))),*]
    };
}

/// The bundled languages, and those written after the systems of other books.
pub fn languages() -> impl Iterator<Item = Rules> {
    let others = files![
        "abstract-trees",
        "bidirectional",
        "continuations",
        "conversion",
        "krivine",
        "linear",
        "minic",
        "objects",
        "quantifiers",
        "scheme",
        "sequents",
        "subtyping",
        "typed-arith",
        "while"
    ];
    let bundled =
        builtin::names().filter(|name| builtin::with_denotations().all(|other| other != *name));
    bundled.map(rules).filter(|rules| !rules.has_transitions()).chain(others.map(rule_file))
}

fn goal(rules: &Rules, program: &str, judgement: Option<&str>) -> Judgement {
    let read = Posed::read(rules, &Source::new("test", program), None);
    let (_, posed) = read.unwrap_or_else(|error| panic!("{error}"));
    posed.goal_named(rules, judgement).unwrap().clone()
}

fn derived(rules: &Rules, program: &str, judgement: Option<&str>) -> DerivationResult {
    derive_goal(rules, &goal(rules, program, judgement), Some(100_000))
}

/// The judgements that `derive --all` lists for a goal, whose search must come to an end.
fn all_derived(rules: &Rules, text: &str) -> BTreeSet<String> {
    let all = derive_all(rules, &goal(rules, text, None), Some(100_000));
    assert!(all.limit.is_none(), "{}\n{text}: {:?}", rules.source.text, all.limit);
    let printer = rules.printer(Charset::Unicode);
    all.conclusions.iter().map(|found| printer.judgement(found, [None; 2]).to_string()).collect()
}

/// Seeded choices, from which rule files and goals are made.
struct Dice(oorandom::Rand32);

impl Dice {
    fn new(seed: u64) -> Dice {
        Dice(oorandom::Rand32::new(seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.rand_range(0..bound as u32) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
