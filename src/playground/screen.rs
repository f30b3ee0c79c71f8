//! What the page is told. `web/types.d.ts` has the same shapes.

use super::work::{Field, Patch};
use serde::Serialize;
use std::collections::BTreeMap;

/// Whatever it leaves out stays as it is on the page.
#[derive(Default, Serialize)]
pub struct Screen {
    pub parts: BTreeMap<Part, String>,
    pub editors: BTreeMap<Field, Editor>,
    /// What the two menus show.
    pub menus: BTreeMap<Field, String>,
    pub stance: Option<Stance>,
    /// The work in its plainest form: a step that exists, or a move that was made.
    pub settled: Patch,
    /// If there is any, the page asks the same again.
    pub pending: Option<Pending>,
    pub file: Option<File>,
}

/// The elements that take markup, by their ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Examples,
    Rulesets,
    Whose,
    Link,
    Tabs,
    Formats,
    Lead,
    Actions,
    Verdict,
    Derivation,
    Trace,
    Templates,
    Spoken,
}

#[derive(Default, Serialize)]
pub struct Editor {
    /// What it holds until the user types in it.
    pub text: String,
    /// `None` if that cannot be told, as nothing loads.
    pub wanted: Option<bool>,
    pub notes: String,
    /// The name of the file that its text is saved to, if it can be saved.
    pub file: Option<String>,
    pub mark: Option<Highlight>,
}

/// A stretch of an editor's text, in the units of a browser's strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Highlight {
    pub start: usize,
    pub end: usize,
    pub kind: Emphasis,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Emphasis {
    Redex,
    Failure,
}

/// How the panel stands.
#[derive(Serialize)]
pub struct Stance {
    pub layout: Layout,
    pub place: Option<Place>,
    /// The general rule to show until another is pointed at.
    pub rule: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    /// A step's tree, its rule and the list of steps.
    Run,
    #[default]
    Document,
    Check,
    /// The texts do not load, so what is shown is out of date.
    Broken,
}

/// Where the slider is.
#[derive(Debug, Serialize)]
pub struct Place {
    pub field: Field,
    pub at: u64,
    pub last: u64,
    /// Whether there may be more after `last`.
    pub open: bool,
    pub words: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Pending {
    /// The panel is still to come. What is known is sent first, as it may take long or crash.
    Panel,
    /// The run has not come to the step that was asked for.
    Seek,
    /// The screen is right, and the run is being explored ahead of it.
    Lookahead,
}

#[derive(Serialize)]
pub struct File {
    pub name: String,
    pub text: String,
}
