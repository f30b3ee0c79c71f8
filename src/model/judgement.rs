//! Configurations, and the judgements that relate them.

use super::{Name, Store, Term, canonical};
use smallvec::{SmallVec, smallvec};

/// What is left to run, and the store. With no term it is a bare store, the end of a command.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Configuration {
    pub term: Option<Term>,
    pub store: Store,
}

impl Configuration {
    /// What its big integers, and the stores inside its term, add to its size.
    pub fn bulk(&self) -> u64 {
        self.term.as_ref().map_or(0, Term::bulk) + self.store.bulk()
    }

    /// The nodes and numbers in it. With its bulk, that is roughly what it costs to write out.
    pub fn size(&self) -> u64 {
        let term = self.term.as_ref().map_or(0, Term::size);
        u64::from(term) + self.store.size() as u64
    }

    pub fn new(term: Term, store: Store) -> Configuration {
        Configuration { term: Some(term), store }
    }

    /// The representative of this configuration up to renaming of bound variables.
    pub fn canonical(&self) -> Configuration {
        Configuration { term: self.term.as_ref().map(canonical), store: self.store.clone() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    SmallStep,
    BigStep,
}

impl Relation {
    pub const BOTH: [Relation; 2] = [Relation::SmallStep, Relation::BigStep];

    pub fn name(self) -> &'static str {
        match self {
            Relation::SmallStep => "small-step",
            Relation::BigStep => "big-step",
        }
    }
}

/// One side of an arrow, as it is written: a pair, a bare term or a bare store.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Side {
    pub term: Option<Term>,
    pub store: Option<Term>,
}

impl Side {
    /// The parts of `configuration` that this side, taken as a shape, has a place for.
    pub fn filled(&self, configuration: &Configuration) -> Side {
        Side {
            term: configuration.term.clone(),
            store: self.store.as_ref().map(|_| Term::Store(configuration.store.clone())),
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        self.term.iter().chain(&self.store)
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Side {
        Side {
            term: self.term.as_ref().map(&mut change),
            store: self.store.as_ref().map(&mut change),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    /// `from → to` or `from ⇓ to`. A goal has no `to` yet.
    Transition { relation: Relation, from: Side, to: Option<Side> },
    /// `{pre} command {post}`
    Triple { pre: Term, command: Term, post: Term },
}

impl Judgement {
    /// What stands left of the arrow. A triple has no arrow.
    pub fn from(&self) -> Option<&Side> {
        match self {
            Judgement::Transition { from, .. } => Some(from),
            Judgement::Triple { .. } => None,
        }
    }

    pub fn to(&self) -> Option<&Side> {
        match self {
            Judgement::Transition { to, .. } => to.as_ref(),
            Judgement::Triple { .. } => None,
        }
    }

    pub fn relation(&self) -> Option<Relation> {
        match self {
            Judgement::Transition { relation, .. } => Some(*relation),
            Judgement::Triple { .. } => None,
        }
    }

    /// The piece of program that the judgement is about.
    pub fn subject(&self) -> Option<&Term> {
        match self {
            Judgement::Transition { from, .. } => from.term.as_ref(),
            Judgement::Triple { command, .. } => Some(command),
        }
    }

    /// Every term and store in the judgement.
    pub fn parts(&self) -> SmallVec<[&Term; 4]> {
        match self {
            Judgement::Transition { from, to, .. } => {
                from.parts().chain(to.iter().flat_map(Side::parts)).collect()
            }
            Judgement::Triple { pre, command, post } => smallvec![pre, command, post],
        }
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Judgement {
        match self {
            Judgement::Transition { relation, from, to } => Judgement::Transition {
                relation: *relation,
                from: from.map(&mut change),
                to: to.as_ref().map(|to| to.map(&mut change)),
            },
            Judgement::Triple { pre, command, post } => {
                Judgement::Triple { pre: change(pre), command: change(command), post: change(post) }
            }
        }
    }

    /// The same judgement with its result still to be found.
    pub fn goal(&self) -> Judgement {
        match self {
            Judgement::Transition { relation, from, .. } => {
                Judgement::Transition { relation: *relation, from: from.clone(), to: None }
            }
            triple => triple.clone(),
        }
    }
}

/// How a course writes its judgements.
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
        match relation {
            Relation::SmallStep => self.small_step,
            Relation::BigStep => self.big_step,
        }
    }

    /// A whole configuration, as it is written in a trace.
    pub fn side(&self, configuration: &Configuration) -> Side {
        let has_store = self.order != Order::TermOnly;
        Side {
            term: configuration.term.clone(),
            store: has_store.then(|| Term::Store(configuration.store.clone())),
        }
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
