//! How a course writes its configurations and arrows.

use super::{Configuration, Name, Relation, Row, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notation {
    pub order: Order,
    pub small_step: Arrow,
    pub big_step: Arrow,
    /// The letter that names stores.
    pub store: Name,
}

/// The shape of a configuration that still has a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    TermFirst,
    StoreFirst,
    TermOnly,
}

impl Notation {
    pub fn arrow(&self, relation: Relation) -> Arrow {
        if relation == Relation::BIG_STEP { self.big_step } else { self.small_step }
    }

    /// A whole configuration, as it is written in a trace.
    pub fn side(&self, configuration: &Configuration) -> Side {
        let state = if self.has_store() { configuration.state.clone() } else { Row::default() };
        Side { term: configuration.term.clone(), state }
    }

    pub fn has_store(&self) -> bool {
        self.order != Order::TermOnly
    }
}

impl Default for Notation {
    fn default() -> Notation {
        Notation {
            order: Order::TermFirst,
            small_step: Arrow::Single,
            big_step: Arrow::Down,
            store: Name::new("σ"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrow {
    Single,
    Long,
    Double,
    Down,
    Squiggle,
}

impl Arrow {
    pub const ALL: [Arrow; 5] =
        [Arrow::Long, Arrow::Single, Arrow::Double, Arrow::Down, Arrow::Squiggle];

    /// The symbol, its ASCII form, and any other spellings.
    pub fn spellings(self) -> &'static [&'static str] {
        match self {
            Arrow::Single => &["→", "->"],
            Arrow::Long => &["⟶", "-->"],
            Arrow::Double => &["⇒", "=>", "⟹"],
            Arrow::Down => &["⇓", "==>", "↓"],
            Arrow::Squiggle => &["⇝", "~>", "↝"],
        }
    }
}
