//! What a language with a declared notation has beyond its systems.

use super::entries::Entry;
use crate::model::{Path, Relation, Side, Sort, Term};
use crate::rules::{ContextRule, Production};
use crate::syntax::declared::Mixfix;

#[derive(Debug)]
pub struct Declared {
    pub mixfix: Mixfix,
    /// The `syntax`, `precedence` and `sugar` sections, to be shown.
    pub productions: Vec<Production>,
    pub precedence: Vec<(&'static str, Vec<Term>)>,
    pub sugar: Vec<[Term; 2]>,
    /// The sort of every term.
    pub any: Sort,
    /// For each sort, whether it is a context.
    pub contexts: Vec<bool>,
    /// The entries that hide an earlier one with the same name, such as `x : τ`.
    pub entries: Vec<Entry>,
    /// Each relation, with the index of its form.
    pub relations: Vec<(usize, Relation)>,
    pub starts: Vec<Start>,
    /// The function that has a value at each final configuration.
    pub finals: Option<Relation>,
    pub properties: Vec<Property>,
    /// The relations whose search may have to guess.
    pub guessing: Vec<Relation>,
    /// Whether a small step can have a label, an unknown or a fresh name, and so needs to be
    /// searched for from the whole configuration.
    pub has_global_steps: bool,
    pub context_rule: Option<ContextRule>,
}

/// How a bare program becomes a goal, or a configuration.
#[derive(Debug)]
pub struct Start {
    pub relation: Relation,
    /// That of the program.
    pub sort: Sort,
    /// The function that gives the goal, or `None` if the program is the configuration.
    pub function: Option<Relation>,
    /// Where in that the store is, and its sort.
    pub store: Option<(Path, Sort)>,
}

/// A claim that is written as a rule.
#[derive(Debug)]
pub struct Property {
    pub name: String,
    pub premises: Vec<Term>,
    /// One of these is claimed to hold. Each has lines of its own.
    pub alternatives: Vec<Vec<Term>>,
    /// The metavariables of the premises that make up a case, and those that follow from them.
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
    /// From the inputs to the outputs.
    pub hypothesis: Relation,
    /// Holds of the inputs and the outputs if some alternative does.
    pub claim: Relation,
}

impl Property {
    /// A metavariable of the claim, if there are no premises to say what it ranges over.
    pub fn unquantified(&self) -> Option<&Term> {
        if !self.premises.is_empty() {
            return None;
        }
        let mut parts = self.alternatives.iter().flatten().flat_map(Term::subterms);
        parts.find(|part| matches!(part, Term::Meta(..)))
    }
    /// What the two relations are asked of. Their rules have no subject of their own.
    pub fn given(terms: impl IntoIterator<Item = Term>) -> Side {
        Side::new(Some(Term::Hole), terms)
    }
}
