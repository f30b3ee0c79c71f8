//! This module holds the rule files that are bundled in the binary. They load exactly as a user's
//! file does.

use super::Rules;
use crate::model::{Diagnostic, Source};
use crate::syntax::Grammar;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

macro_rules! embedded {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../rules/", $name, ".rules")))),*]
    };
}

/// The languages whose rules agree with the usual equations.
const WITH_DENOTATIONS: &[(&str, &str)] = embedded![
    "arith",
    "aexp",
    "aexp-left",
    "imp",
    "imp-cornell",
    "imp-nielson",
    "imp-par",
    "imp-plus",
    "cbv",
    "cbn",
    "beta",
    "calc",
    "assign"
];

const OTHERS: &[(&str, &str)] = embedded![
    "peano",
    "stlc",
    "system-f",
    "records",
    "refs",
    "ml",
    "machine",
    "cek",
    "static-scope",
    "dynamic-scope",
    "logic",
    "ccs",
    "variants",
    "java",
    "constraints",
    "pi",
    "imp-break"
];

const USUAL: &str = include_str!("../../rules/usual.rules");

/// Each name with the text of its file.
fn files() -> impl Iterator<Item = &'static (&'static str, &'static str)> {
    WITH_DENOTATIONS.iter().chain(OTHERS)
}

/// The names of the bundled languages whose rules agree with the usual equations.
pub fn with_denotations() -> impl Iterator<Item = &'static str> {
    WITH_DENOTATIONS.iter().map(|(name, _)| *name)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    files().map(|(name, _)| *name)
}

pub fn source(name: &str) -> Option<Arc<Source>> {
    let found = files().find(|(bundled, _)| *bundled == name);
    found.map(|(name, text)| Source::new(*name, *text))
}

/// The name of the bundled rule file that has exactly this text.
pub fn name_of(text: &str) -> Option<&'static str> {
    files().find(|(_, bundled)| *bundled == text).map(|(name, _)| *name)
}

/// Whether `rules` are those of a bundled file, word for word.
pub fn has(rules: &Rules) -> bool {
    source(&rules.name).is_some_and(|bundled| bundled.text == rules.source.text)
}

/// Whether `source` is one of the files in the binary.
pub fn is_bundled(source: &Source) -> bool {
    source.path.is_none() && (source.text == USUAL || name_of(&source.text).is_some())
}

/// The bundled rules that have the usual meanings of the constructs of `grammar`.
pub fn usual(grammar: Grammar) -> Rc<Rules> {
    thread_local! {
        static LOADED: [OnceCell<Rc<Rules>>; 3] = Default::default();
    }
    let (index, name) = match grammar {
        Grammar::Calculator => (0, "calc"),
        Grammar::FullStop => (1, "assign"),
        _ => (2, "usual"),
    };
    let load = || {
        let source = source(name).unwrap_or_else(|| Source::new(name, USUAL));
        Rc::new(Rules::load(&source, &resolve).expect("a bundled file loads"))
    };
    LOADED.with(|loaded| loaded[index].get_or_init(load).clone())
}

pub fn load(name: &str) -> Result<Rules, Diagnostic> {
    Rules::load(&source(name).ok_or_else(|| unknown(name))?, &resolve)
}

/// Resolves `extends` among the built-in rule sets only.
pub fn resolve(name: &str, _: &Source) -> Result<Arc<Source>, Diagnostic> {
    source(name).ok_or_else(|| unknown(name))
}

/// The error for a `name` that is neither a bundled rule set nor a file.
pub fn unknown(name: &str) -> Diagnostic {
    let known = names().collect::<Vec<_>>().join(", ");
    Diagnostic::new(format!("there is no rule set or file called `{name}`"))
        .hint(format!("the built-in rule sets are {known}"))
}

/// The rule sets to try for a program with this file extension. The program runs under the first
/// set that can read it.
pub fn for_extension(extension: Option<&str>) -> &'static [&'static str] {
    match extension.map(str::to_lowercase).as_deref() {
        Some("arith") => &["arith"],
        Some("aexp") => &["aexp"],
        Some("fun") => &["cbv"],
        Some("calc") => &["calc"],
        Some("assign") => &["assign"],
        Some("lam" | "lambda" | "lc") => &["imp", "imp-plus", "beta"],
        _ => &["imp", "imp-plus"],
    }
}
