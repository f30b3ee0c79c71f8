//! Rule files that say `grammar own`.

mod answers;
mod books;
mod building;
mod conventions;
mod errors;
mod exercises;
mod families;
mod meaning;
mod properties;
mod worked;

use crate::desk::{Desk, project};
use serde_json::Value;

/// A desk with the rule files of `tests/user/files` on it.
fn desk() -> Desk {
    let desk = Desk::new();
    for file in std::fs::read_dir(project("tests/user/files")).unwrap().map(Result::unwrap) {
        desk.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    desk
}

/// The results of a derivation, or else its outcome.
fn answer(derived: &Value) -> String {
    let results =
        derived["results"].as_array().unwrap().iter().map(|result| result.as_str().unwrap());
    match derived["outcome"].as_str().unwrap() {
        "final" => results.collect::<Vec<_>>().join(" and "),
        outcome => outcome.into(),
    }
}
