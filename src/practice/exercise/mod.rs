//! Generating exercises to the `requirements`. `search`, `distance` and `classic` make programs of
//! a classic language. `declared` and `taste` make goals of any other.

mod classic;
mod declared;
mod distance;
mod requirements;
mod search;
mod taste;

pub use requirements::{Exercise, Requirements};

use crate::model::Diagnostic;
use crate::rules::Rules;

pub fn exercises(rules: &Rules, requirements: &Requirements) -> Result<Vec<Exercise>, Diagnostic> {
    match rules.declared {
        None => search::exercises(rules, requirements),
        Some(_) => declared::exercises(rules, requirements),
    }
}
