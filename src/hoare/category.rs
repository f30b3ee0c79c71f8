//! Tells the commands of While from its arithmetic and its boolean expressions.

use crate::model::Term;
use crate::rules::builtin;
use crate::syntax::Grammar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SyntacticCategory {
    Arithmetic,
    Boolean,
    Command,
}

impl SyntacticCategory {
    /// The category of `term`, if it is a phrase of `imp-plus`.
    pub fn of(term: &Term) -> Option<SyntacticCategory> {
        use SyntacticCategory::{Arithmetic, Boolean, Command};
        let signature = &builtin::usual(Grammar::Shared).signature;
        let has = |metavariable| {
            signature
                .sort_of(&Term::meta(metavariable))
                .is_some_and(|sort| signature.sorts.is(term, sort))
        };
        let categories = [("a", Arithmetic), ("b", Boolean), ("c", Command)];
        categories
            .into_iter()
            .find(|(metavariable, _)| has(metavariable))
            .map(|(_, category)| category)
    }
}
