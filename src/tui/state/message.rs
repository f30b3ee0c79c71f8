//! What the stepper tells the user until the next key. The footer words it.

use crate::engine::Direction;
use crate::model::Diagnostic;
use crate::session::View;
use std::path::PathBuf;

pub enum Message {
    Error(Diagnostic),
    Warning(Diagnostic),
    Stopped,
    /// In steps a second.
    Speed(u32),
    NotFound(Sought, Direction),
    NoSuchTurn,
    NeedsSmallSteps,
    /// There is no successor with this index.
    NoSuccessor(usize),
    NoChoice,
    BreakpointAdded,
    BreakpointsCleared,
    NeedsBreakpoint,
    NeedsVariable,
    EmptyStore,
    NoTree,
    NoTyping,
    NothingToFold,
    DraftNotLoaded,
    Reloaded,
    ReloadedKeepingDraft,
    NothingToSave,
    Saved(PathBuf),
    /// With the number of its steps.
    ExportedTrace(u64, PathBuf),
    ExportedView(View, PathBuf),
}

/// What a search is for.
#[derive(Clone, Copy)]
pub enum Sought {
    Breakpoint,
    Match,
    StoreChange,
    Turn,
    Write,
}

impl From<Diagnostic> for Message {
    fn from(error: Diagnostic) -> Message {
        Message::Error(error)
    }
}
