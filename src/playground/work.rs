//! Defines what the page sends to the engine. The [`Work`] is all that the user has typed or
//! chosen. Its fields are those of the page's address, and old addresses must keep opening.

use crate::model::Diagnostic;
use crate::render::{Blank, Detail, Format, Medium};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

#[derive(Deserialize)]
pub struct PageQuestion {
    pub work: Work,
    /// The room for a tree, in ems.
    pub width: usize,
    /// What the user has just asked for, besides seeing the work.
    pub attempt: Option<OneOffAction>,
    /// A term that grows may fill the stack long after the step in view. The page then asks again,
    /// for no more of the run than it must have.
    #[serde(default)]
    pub cautious: bool,
}

/// The name of a field of the address. [`Work::texts`] takes the fields up to `Input`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum WorkField {
    Example,
    Rules,
    Program,
    Store,
    Input,
    View,
    /// The judgement whose derivation is in view. It is apart from `Judgement`, so that looking at
    /// a derivation leaves the judgement of an exercise as it is.
    Of,
    Judgement,
    /// The property that is proved, or whose proof is checked.
    Property,
    Typing,
    Choices,
    Step,
    Stage,
    Strict,
    Answer,
    Tree,
    Move,
}

/// The value of each field, as it is written in the address.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
pub struct Work(BTreeMap<WorkField, String>);

/// A change to the work. `None` takes a field out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Patch(pub BTreeMap<WorkField, Option<String>>);

/// Something that is asked once, and is no part of the work.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OneOffAction {
    Check,
    Reveal,
    /// Tries the properties on random cases.
    Test,
    Prove,
    /// A line to add to the tree's moves, if it can be made.
    Move(String),
    /// The number of hints to give, each of which gives more away.
    Hint(usize),
    Download(Download),
    /// The program has just come from the file with this name.
    Open(String),
}

/// The options of a file that the user asks to download.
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
pub enum ViewCommand {
    Step,
    Derive,
    Denote,
    Prove,
    Graph,
    Check,
    Build,
    Properties,
    Rules,
}

/// At this step, the run takes the successor with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SuccessorChoice {
    pub step: u64,
    pub successor: usize,
}

/// The word by which the address spells a field or a command.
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
    pub fn get(&self, field: WorkField) -> Option<&str> {
        self.0.get(&field).map(String::as_str)
    }

    /// Whether `field`, which is a switch, is on.
    pub fn has(&self, field: WorkField) -> bool {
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

    /// This work with only the fields that decide the program, its rules and its store.
    pub fn texts(&self) -> Work {
        Work(
            self.0.range(..=WorkField::Input).map(|(field, text)| (*field, text.clone())).collect(),
        )
    }

    /// The number in `field`, which is a step, a stage or a move. `end` is read as `u64::MAX`.
    pub fn place(&self, field: WorkField) -> Option<u64> {
        self.get(field)
            .and_then(|text| if text == "end" { Some(u64::MAX) } else { text.parse().ok() })
    }

    pub fn command(&self) -> Option<ViewCommand> {
        self.get(WorkField::View).and_then(of_word)
    }

    /// The successors that were chosen, in the order of their steps. They are written `3:2,7:2`,
    /// with successors counted from 1.
    pub fn choices(&self) -> Option<Vec<SuccessorChoice>> {
        let choice = |text: &str| {
            let (step, successor) = text.split_once(':')?;
            let step = step.parse().ok().filter(|step| *step > 0)?;
            Some(SuccessorChoice {
                step,
                successor: successor.parse::<usize>().ok()?.checked_sub(1)?,
            })
        };
        let all = self.get(WorkField::Choices)?.split(',').filter(|text| !text.is_empty());
        all.map(choice)
            .collect::<Option<Vec<_>>>()
            .filter(|all| all.is_sorted_by(|a, b| a.step < b.step))
    }

    /// A warning for each field that is there and cannot be read.
    pub fn misreadings(&self) -> Vec<Diagnostic> {
        let views = "step, derive, denote, prove, graph, check, build or rules";
        let mut warnings = Vec::new();
        let mut warn = |field: WorkField, form: &str| {
            let Some(value) = self.get(field) else { return };
            let message = format!("the link's `{}={value}` cannot be read", word(field));
            warnings.push(Diagnostic::new(message).hint(format!("write {form}")).warning());
        };
        for field in [WorkField::Step, WorkField::Stage, WorkField::Move] {
            if self.place(field).is_none() {
                warn(field, "a number, or `end`");
            }
        }
        if self.command().is_none() {
            warn(WorkField::View, views);
        }
        if self.choices().is_none() {
            warn(WorkField::Choices, "steps in order, with a successor: 3:2,7:2");
        }
        warnings
    }
}

impl Patch {
    pub fn of(field: WorkField, value: impl ToString) -> Patch {
        Patch::default().with(field, value)
    }

    pub fn with(self, field: WorkField, value: impl ToString) -> Patch {
        self.set(field, Some(value.to_string()))
    }

    pub fn without(self, field: WorkField) -> Patch {
        self.set(field, None)
    }

    pub fn set(mut self, field: WorkField, value: Option<String>) -> Patch {
        self.0.insert(field, value);
        self
    }

    pub fn with_choices(self, choices: &[SuccessorChoice]) -> Patch {
        if choices.is_empty() {
            return self.without(WorkField::Choices);
        }
        let written =
            choices.iter().map(|choice| format!("{}:{}", choice.step, choice.successor + 1));
        self.with(WorkField::Choices, Vec::from_iter(written).join(","))
    }

    /// Opens a bundled example from its start.
    pub fn example(name: &str) -> Patch {
        use WorkField::*;
        let rest = [Rules, Program, Store, Input, View, Of, Judgement, Typing, Choices, Step];
        let rest = rest.into_iter().chain([Stage, Strict, Answer, Tree, Move]);
        rest.fold(Patch::of(Example, name), Patch::without)
    }
}
