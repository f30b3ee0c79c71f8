//! This module says which parts of a rule file a command needs.

/// How much of a file of the built-in grammar is loaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FileParts {
    All,
    /// Its `assertions` and its Hoare rules are passed over.
    #[default]
    WithoutLogic,
}

/// What a rule file is loaded for. A run needs the least, and so starts soonest.
#[derive(Clone, Debug, Default)]
pub struct LoadRequest {
    pub parts: FileParts,
    /// The kinds of claim that are read, up to this one.
    pub claims: ClaimKind,
    /// A goal or a proof, which may use closures that the file does not.
    pub mentioned: String,
}

/// The heading that a claim stands under.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum ClaimKind {
    /// It is tested and proved.
    #[default]
    Property,
    /// It is only proved, so that a file which extends this one is not tested on it.
    Theorem,
}
