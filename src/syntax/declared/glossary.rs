//! A glossary holds what the texts of one answer share: the names that the answer defines, and its
//! unknowns.

use super::Result;
use crate::model::{Sort, Term};
use std::rc::Rc;

pub trait Glossary {
    /// What `word` stands for, if anything.
    fn meaning(&self, word: &str) -> Result<Option<Rc<GlossaryEntry>>>;

    /// Whether `word` is a name of the program or of the answer.
    fn is_known(&self, word: &str) -> bool;

    /// The store that `word` stands for, where only a store can stand.
    fn store(&self, word: &str) -> Result<Option<Term>>;

    /// The number of the unknown that is written so. A bare `?` is a new one each time.
    fn unknown(&self, text: &str) -> u32;
}

/// What a name of an answer stands for.
pub struct GlossaryEntry {
    pub term: Term,
    /// The sorts of the places where the name may stand.
    pub sorts: Vec<Sort>,
}

/// The glossary of a text that defines no names.
pub struct NoGlossary;

impl Glossary for NoGlossary {
    fn meaning(&self, _: &str) -> Result<Option<Rc<GlossaryEntry>>> {
        Ok(None)
    }

    fn is_known(&self, _: &str) -> bool {
        false
    }

    fn store(&self, _: &str) -> Result<Option<Term>> {
        Ok(None)
    }

    fn unknown(&self, _: &str) -> u32 {
        0
    }
}
