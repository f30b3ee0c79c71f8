//! The programs inside the binary.

use crate::model::Source;
use crate::syntax::Header;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    pub file: &'static str,
    pub text: &'static str,
}

macro_rules! embedded {
    ($($file:literal),* $(,)?) => {
        &[$(Example { file: $file, text: include_str!(concat!("../../programs/", $file)) }),*]
    };
}

/// In the order of a course.
const FILES: &[Example] = embedded![
    "foo_bar.arith",
    "assignment.arith",
    "precedence.arith",
    "unset.arith",
    "lattice.aexp",
    "numerals.aexp",
    "first.imp",
    "conditional.imp",
    "sum.imp",
    "factorial.imp",
    "gcd.imp",
    "collatz.imp",
    "primes.imp",
    "countdown.imp",
    "forever.imp",
    "local.imp",
    "cornell.imp",
    "swap.imp",
    "race.imp",
    "for.imp",
    "for.rules",
    "square.fun",
    "omega.fun",
    "capture.fun",
    "fixpoint.fun",
    "diamond.fun",
    "totals.calc",
    "input.assign",
    "gauss.hoare",
    "weak.hoare",
    "product.hoare",
    "division.hoare",
    "root.hoare",
    "times.goal",
    "subtraction.goal",
    "twice.lam",
    "mismatch.lam",
    "identity.lam",
    "width.lam",
    "cell.lam",
    "escape.lam",
    "closure.ml",
    "inference.ml",
    "compiled.while",
    "exception.lam",
    "static.while",
    "dynamic.while",
    "commute.goal",
    "handshake.ccs",
];

pub const FIRST: Example = FILES[0];

pub fn programs() -> impl Iterator<Item = Example> {
    FILES.iter().copied().filter(|example| !example.file.ends_with(".rules"))
}

/// By its name, with or without the extension.
pub fn find(name: &str) -> Option<Example> {
    FILES.iter().copied().find(|example| example.file == name || example.name() == name)
}

impl Example {
    pub fn name(self) -> &'static str {
        self.file.split('.').next().unwrap_or(self.file)
    }

    pub fn source(self) -> Arc<Source> {
        Source::new(self.file, self.text)
    }

    /// What it teaches.
    pub fn summary(self) -> String {
        Header::of(&self.source()).summary
    }
}
