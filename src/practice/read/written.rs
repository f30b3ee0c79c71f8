//! A configuration as a student wrote it, which may leave things out.

use crate::model::{Configuration, Name, Store, Term, Unset, canonical};

/// One side of an arrow, as the student wrote it.
pub struct Written {
    /// `x = 1` alone may assign or compare, so a term can have two readings. A bare store has none.
    pub(super) readings: Vec<Term>,
    pub store: Option<Store>,
    /// `s` alone may be the usual name of the store, or the program's own variable.
    pub(super) variable: Option<Term>,
    /// Where an unset variable is 0, a store may say so or not.
    pub(super) unset: Unset,
}

impl Written {
    pub fn term(&self) -> Option<&Term> {
        self.readings.first()
    }

    pub fn has_term(&self, term: Option<&Term>) -> bool {
        term.map_or(self.readings.is_empty(), |term| {
            self.readings.iter().any(|own| {
                own == term || own.size() == term.size() && canonical(own) == canonical(term)
            })
        })
    }

    /// A store that is left out is the one from `before`.
    pub fn is(&self, configuration: &Configuration, before: &Store) -> bool {
        let Configuration { term, store } = configuration;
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
    }

    pub fn configuration(&self, before: &Store) -> Configuration {
        Configuration {
            term: self.term().cloned(),
            store: self.store.as_ref().unwrap_or(before).clone(),
        }
    }
}
