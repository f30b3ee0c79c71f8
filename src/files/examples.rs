//! The example programs are embedded in the binary, and grouped here by topic.

use crate::model::Source;
use crate::rules::builtin;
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

pub struct Topic {
    pub title: &'static str,
    files: &'static [Example],
}

/// The topics, in the order of a course.
pub const TOPICS: &[Topic] = &[
    Topic {
        title: "Expressions",
        files: embedded![
            "foo_bar.arith",
            "assignment.arith",
            "precedence.arith",
            "unset.arith",
            "lattice.aexp",
            "numerals.aexp"
        ],
    },
    Topic {
        title: "While programs",
        files: embedded![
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
            "for.rules"
        ],
    },
    Topic {
        title: "Functions and the lambda calculus",
        files: embedded!["square.fun", "omega.fun", "capture.fun", "fixpoint.fun", "diamond.fun"],
    },
    Topic { title: "Denotations", files: embedded!["totals.calc", "input.assign", "search.imp"] },
    Topic {
        title: "Hoare logic",
        files: embedded![
            "gauss.hoare",
            "weak.hoare",
            "product.hoare",
            "division.hoare",
            "root.hoare",
            "power.hoare",
            "euclid.hoare"
        ],
    },
    Topic { title: "Inductive definitions", files: embedded!["times.goal", "subtraction.goal"] },
    Topic {
        title: "Types",
        files: embedded!["twice.lam", "mismatch.lam", "identity.lam", "width.lam", "address.lam"],
    },
    Topic { title: "Objects", files: embedded!["pair.fj"] },
    Topic { title: "References", files: embedded!["cell.lam", "escape.lam"] },
    Topic {
        title: "Closures and type inference",
        files: embedded!["closure.ml", "inference.ml", "compose.lam"],
    },
    Topic { title: "Abstract machines", files: embedded!["compiled.while", "exception.lam"] },
    Topic { title: "Procedures and scope", files: embedded!["static.while", "dynamic.while"] },
    Topic {
        title: "Logic and processes",
        files: embedded!["commute.goal", "handshake.ccs", "mobile.pi"],
    },
];

/// The example that the stepper starts on if no program is named.
pub const FIRST: Example = TOPICS[0].files[0];

impl Topic {
    pub fn programs(&self) -> impl Iterator<Item = Example> + use<> {
        self.files.iter().copied().filter(|example| !example.file.ends_with(".rules"))
    }
}

pub fn programs() -> impl Iterator<Item = Example> {
    TOPICS.iter().flat_map(Topic::programs)
}

/// The example or bundled rule file with this name, with or without the extension.
pub fn find(name: &str) -> Option<Example> {
    let mut files = TOPICS.iter().flat_map(|topic| topic.files).copied();
    files.find(|example| example.file == name || example.name() == name)
}

impl Example {
    pub fn name(self) -> &'static str {
        self.file.split('.').next().unwrap_or(self.file)
    }

    pub fn source(self) -> Arc<Source> {
        Source::new(self.file, self.text)
    }

    /// The name of its rule set.
    pub fn rules(self) -> &'static str {
        let usual = || builtin::for_extension(self.file.rsplit('.').next())[0];
        Header::of(&self.source()).rules.map_or_else(usual, |range| &self.text[range])
    }

    /// What the example teaches, from its header.
    pub fn summary(self) -> String {
        Header::of(&self.source()).summary
    }
}
