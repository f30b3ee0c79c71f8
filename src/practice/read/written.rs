//! A configuration as a student wrote it, which may leave things out.

use crate::model::{Binders, Configuration, Diagnostic, Name, Source, Store, Term, Unset};
use crate::syntax::Piece;
use std::sync::Arc;

/// What reads configurations, with the names that an answer defines.
pub trait Sides {
    fn side(&self, source: &Arc<Source>, piece: Piece) -> Result<Written, Diagnostic>;
}

/// One side of an arrow, as the student wrote it.
#[derive(Clone)]
pub struct Written {
    /// `x = 1` alone may assign or compare, so a term can have two readings. A bare store has none.
    pub(super) readings: Vec<Term>,
    pub store: Option<Store>,
    /// `s` alone may be the usual name of the store, or the program's own variable.
    pub(super) variable: Option<Term>,
    /// Where an unset variable is 0, a store may say so or not.
    pub(super) unset: Unset,
    pub(super) binders: Arc<Binders>,
    /// That of the arrow before it.
    pub label: Option<Term>,
}

impl Written {
    /// In a declared notation, where the state is a part of the term.
    pub fn whole(term: Term, binders: &Arc<Binders>) -> Written {
        let (readings, unset, binders) = (vec![term], Unset::Stuck, binders.clone());
        Written { readings, store: None, variable: None, unset, binders, label: None }
    }

    /// A label may be left out.
    pub fn has_label(&self, label: Option<&Term>) -> bool {
        self.label.as_ref().zip(label).is_none_or(|(own, label)| self.binders.are_alike(own, label))
    }

    pub fn term(&self) -> Option<&Term> {
        self.readings.first()
    }

    pub fn has_term(&self, term: Option<&Term>) -> bool {
        match term {
            Some(term) => self.readings.iter().any(|own| self.binders.are_alike(own, term)),
            None => self.readings.is_empty(),
        }
    }

    /// `goal` with the writer's own names for its bound variables, which the premises then use.
    pub fn naming(&self, goal: &Configuration) -> Configuration {
        let renamed = goal.term.as_ref().filter(|term| !self.readings.contains(term));
        let is_alike = |own: &&Term| renamed.is_some_and(|term| self.binders.are_alike(own, term));
        self.readings.iter().find(is_alike).map_or(goal.clone(), |own| goal.with_term(own.clone()))
    }

    /// A store that is left out is the one from `before`.
    pub fn is(&self, configuration: &Configuration, before: &Store) -> bool {
        let (term, store) = (&configuration.term, configuration.store());
        if self.variable.is_some() && self.variable == *term && before == store {
            return true;
        }
        self.reads_alike(self.store.as_ref().unwrap_or(before), store)
            && self.has_term(term.as_ref())
    }

    fn reads_alike(&self, own: &Store, right: &Store) -> bool {
        let agrees = |x: &Name| own.read(*x, self.unset).ok() == right.read(*x, self.unset).ok();
        own == right
            || self.unset == Unset::Zero
                && own.differences(right).iter().all(agrees)
                && own.printed() == right.printed()
                && own.input().eq(right.input())
    }

    pub fn configuration(&self, before: &Store) -> Configuration {
        Configuration::new(self.term().cloned(), self.store.as_ref().unwrap_or(before).clone())
    }
}
