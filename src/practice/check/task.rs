//! The question that an answer is marked against.

use super::mistake::{Mistake, MistakeKind};
use crate::denotation::Meaning;
use crate::engine::Posed;
use crate::model::Relation;
use crate::model::{Diagnostic, Term};

#[derive(Clone, Copy)]
pub struct MarkingTask<'a> {
    pub posed: &'a Posed,
    /// The judgement that is asked for. If this is `None`, an answer may be of any judgement that
    /// the program is a goal of.
    pub relation: Option<Relation>,
    /// A run with no end may be left after so many steps, if the answer says so as `trace` does.
    pub most: Option<u64>,
    pub rigour: Rigour,
    /// Finds the program's meaning and its first store, if an answer may be an unfolding.
    pub denotation: Option<&'a dyn Fn() -> Result<(Meaning, Term), Diagnostic>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rigour {
    Lenient,
    /// Every step is written, and has the name of a rule.
    Strict,
}

impl MarkingTask<'_> {
    /// Refuses an answer about `relation` if the question is about another. `line` is the first
    /// line of the answer.
    pub(super) fn admit(&self, relation: Relation, line: usize) -> Result<(), Mistake> {
        let admitted: Vec<_> = match self.relation {
            Some(asked) => vec![asked],
            None => self.posed.relations().collect(),
        };
        if admitted.contains(&relation) {
            return Ok(());
        }
        let names: Vec<_> = admitted.iter().map(|relation| relation.name()).collect();
        let reason = format!(
            "this is about {}, and the question is about {}",
            relation.name(),
            names.join(" or ")
        );
        Err(MistakeKind::OtherProgram.at(line, reason))
    }
}
