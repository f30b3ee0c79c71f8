//! This module describes how a course writes its configurations and arrows.

use super::interner::Interner;
use super::{
    Configuration, JudgementLayout, Lambda, Name, ProgramDefinitions, Relation, Row, Side,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notation {
    /// Whether the language has assertions, whose connectives are written ∧, ∨ and ¬.
    pub has_assertions: bool,
    pub order: Order,
    pub small_step: Arrow,
    pub big_step: Arrow,
    /// The letter that names stores.
    pub store: Name,
    /// The `form` line of small steps. Without one they are written with `order` and `small_step`.
    pub step_form: Option<&'static JudgementLayout>,
    /// The tokens of the forms that the rule file declares, if it declares any.
    pub tokens: Option<&'static DeclaredTokens>,
    /// How the program writes its functions.
    pub lambda: Lambda,
    /// The names that the program defines.
    pub defined: ProgramDefinitions,
}

/// What printing needs to know of a file's tokens, beyond the templates of its heads.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct DeclaredTokens {
    /// The pairs of characters that would be read as one token if they touched. The list is sorted.
    pub joins: Vec<[char; 2]>,
    pub typesetting: Vec<Typesetting>,
    /// The names of rules that are tokens of the language too.
    pub labels_like_tokens: Vec<Name>,
    /// Whether the language has lists as Lisp does, where brackets round a number would make one.
    pub has_s_expressions: bool,
}

impl DeclaredTokens {
    pub fn interned(self) -> &'static DeclaredTokens {
        static TOKENS: Interner<DeclaredTokens> = Interner::new();
        TOKENS.intern(self)
    }
}

/// How the rule file wants a token typeset.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Typesetting {
    pub token: Name,
    /// The token in LaTeX's mathematics mode.
    pub latex: Option<String>,
    pub typst: Option<String>,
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

    /// How `relation` is written, if it has a `form` line.
    #[inline]
    pub fn layout(&self, relation: Relation) -> Option<&'static JudgementLayout> {
        if relation == Relation::SMALL_STEP { self.step_form } else { relation.layout() }
    }

    /// Whether `relation` is a transition: a configuration, an arrow and another configuration.
    /// Its results may then be a term, a store or both, where a `form` has fixed places.
    #[inline]
    pub fn is_transition(&self, relation: Relation) -> bool {
        self.layout(relation).is_none()
    }

    /// A whole configuration, as it is written in a trace.
    pub fn side(&self, configuration: &Configuration) -> Side {
        let state = if self.has_store() { configuration.state.clone() } else { Row::default() };
        Side { term: configuration.term.clone(), state }
    }

    /// This notation without what comes from the program.
    pub fn plain(self) -> Notation {
        Notation { lambda: Lambda::default(), defined: ProgramDefinitions::default(), ..self }
    }

    pub fn has_store(&self) -> bool {
        self.order != Order::TermOnly
    }
}

impl Default for Notation {
    fn default() -> Notation {
        Notation {
            has_assertions: false,
            order: Order::TermFirst,
            small_step: Arrow::Single,
            big_step: Arrow::Down,
            store: Name::new("σ"),
            step_form: None,
            tokens: None,
            lambda: Lambda::default(),
            defined: ProgramDefinitions::default(),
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
