//! What the page asks. The fields of the work are those of its address, which must keep opening.

use crate::model::Diagnostic;
use crate::render::{Blank, Detail, Format, Medium};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

#[derive(Deserialize)]
pub struct Question {
    pub work: Work,
    /// The room for a tree, in ems.
    pub width: usize,
    pub attempt: Option<Attempt>,
    /// A term that grows may fill the stack long after the step in view. The page then asks again,
    /// for no more of the run than it must have.
    #[serde(default)]
    pub cautious: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Field {
    Example,
    Rules,
    Program,
    Store,
    Input,
    View,
    /// The derivation in view. Looking at one leaves the judgement of an exercise as it is.
    Of,
    Judgement,
    Typing,
    Choices,
    Step,
    Stage,
    Strict,
    Answer,
    Tree,
    Move,
}

/// Each field as it is written in the address.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
pub struct Work(BTreeMap<Field, String>);

/// A change to the work. `None` takes a field out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Patch(pub BTreeMap<Field, Option<String>>);

/// Something that is asked once, and is no part of the work.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Attempt {
    Check,
    Reveal,
    /// A line to add to the tree's moves, if it can be made.
    Move(String),
    /// So many hints, each of which gives more away.
    Hint(usize),
    Download(Download),
    /// The program has just come from the file with this name.
    Open(String),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Download {
    pub format: Format,
    pub medium: Medium,
    pub detail: Detail,
    pub blank: Blank,
}

/// The values of `view`, which are named after the commands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Command {
    Step,
    Derive,
    Denote,
    Prove,
    Graph,
    Check,
    Build,
    Rules,
}

/// At this step, the run takes the successor with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Choice {
    pub step: u64,
    pub successor: usize,
}

/// The word for a field or a command.
pub fn word(value: impl Serialize) -> String {
    match serde_json::to_value(value) {
        Ok(Value::String(word)) => word,
        _ => unreachable!("a variant with no parts is a word"),
    }
}

fn of_word<T: DeserializeOwned>(word: &str) -> Option<T> {
    serde_json::from_value(word.into()).ok()
}

impl Work {
    pub fn get(&self, field: Field) -> Option<&str> {
        self.0.get(&field).map(String::as_str)
    }

    /// For a field that is on or off.
    pub fn has(&self, field: Field) -> bool {
        self.get(field).is_some_and(|value| !["0", "false"].contains(&value))
    }

    pub fn apply(&mut self, patch: &Patch) {
        for (field, value) in patch.0.clone() {
            match value {
                Some(value) => self.0.insert(field, value),
                None => self.0.remove(&field),
            };
        }
    }

    /// With only the fields that decide the program, its rules and its store.
    pub fn texts(&self) -> Work {
        Work(self.0.range(..=Field::Input).map(|(field, text)| (*field, text.clone())).collect())
    }

    /// A step, a stage or a move. `end` is the last that there is.
    pub fn place(&self, field: Field) -> Option<u64> {
        self.get(field)
            .and_then(|text| if text == "end" { Some(u64::MAX) } else { text.parse().ok() })
    }

    pub fn command(&self) -> Option<Command> {
        self.get(Field::View).and_then(of_word)
    }

    /// In the order of their steps. They are written `3:2,7:2`, with successors from 1.
    pub fn choices(&self) -> Option<Vec<Choice>> {
        let choice = |text: &str| {
            let (step, successor) = text.split_once(':')?;
            let step = step.parse().ok().filter(|step| *step > 0)?;
            Some(Choice { step, successor: successor.parse::<usize>().ok()?.checked_sub(1)? })
        };
        let all = self.get(Field::Choices)?.split(',').filter(|text| !text.is_empty());
        all.map(choice)
            .collect::<Option<Vec<_>>>()
            .filter(|all| all.is_sorted_by(|a, b| a.step < b.step))
    }

    /// A warning for each field that is there and cannot be read.
    pub fn misreadings(&self) -> Vec<Diagnostic> {
        let views = "step, derive, denote, prove, graph, check, build or rules";
        let places = [Field::Step, Field::Stage, Field::Move]
            .map(|field| (field, self.place(field).is_some(), "a number, or `end`"));
        let others = [
            (Field::View, self.command().is_some(), views),
            (Field::Choices, self.choices().is_some(), "steps in order, with a successor: 3:2,7:2"),
        ];
        let warning = |(field, is_read, form): (Field, bool, &str)| {
            let value = self.get(field).filter(|_| !is_read)?;
            let message = format!("the link's `{}={value}` cannot be read", word(field));
            Some(Diagnostic::new(message).hint(format!("write {form}")).warning())
        };
        places.into_iter().chain(others).filter_map(warning).collect()
    }
}

impl Patch {
    pub fn of(field: Field, value: impl ToString) -> Patch {
        Patch::default().with(field, value)
    }

    pub fn with(self, field: Field, value: impl ToString) -> Patch {
        self.set(field, Some(value.to_string()))
    }

    pub fn without(self, field: Field) -> Patch {
        self.set(field, None)
    }

    pub fn set(mut self, field: Field, value: Option<String>) -> Patch {
        self.0.insert(field, value);
        self
    }

    pub fn choosing(self, choices: &[Choice]) -> Patch {
        let written = choices.iter().map(|own| format!("{}:{}", own.step, own.successor + 1));
        self.set(
            Field::Choices,
            Some(Vec::from_iter(written).join(",")).filter(|_| !choices.is_empty()),
        )
    }

    /// Opens a bundled example from its start.
    pub fn example(name: &str) -> Patch {
        use Field::*;
        let rest = [Rules, Program, Store, Input, View, Of, Judgement, Typing, Choices, Step];
        let rest = rest.into_iter().chain([Stage, Strict, Answer, Tree, Move]);
        rest.fold(Patch::of(Example, name), Patch::without)
    }
}
