//! This module defines what a proof can say: facts, statements that are made of them, and lemmas.

use super::schematic::{Assignment, Metavariable, Schematic};
use crate::model::{Comparison, Relation, Sort};
use crate::rules::{Collection, Membership};

/// A judgement or a side condition. A fact also says that each function in it has a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Fact {
    pub predicate: Predicate,
    pub args: Vec<Schematic>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Predicate {
    /// The arguments are the places of the judgement's form, or the two sides of a transition.
    Derivable(Relation),
    /// `not J`
    Underivable(Relation),
    Compare(Comparison),
    /// `x ∈ dom(Γ)`, `x ∉ fv(e)` or `φ ∈ Γ`, of the member and then the term on the right.
    Member(Collection, Membership),
    HasSort(Sort),
    /// Its one argument, a call of a partial function, has a value.
    IsDefined,
}

/// Some facts hold together, or else some others do. With no alternatives it is a contradiction.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Statement(pub Vec<Vec<Fact>>);

/// For all values of `variables` of which the premises hold, the conclusion holds for some values
/// of its other metavariables. A rule is a lemma too.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub name: String,
    pub variables: Vec<Metavariable>,
    pub premises: Vec<Fact>,
    pub conclusion: Statement,
}

/// What a side condition is equivalent to.
pub(super) enum Reduction {
    False,
    /// All of these smaller ones.
    All(Vec<Fact>),
    None,
}

impl Reduction {
    pub(super) fn of(truth: bool) -> Reduction {
        if truth { Reduction::All(Vec::new()) } else { Reduction::False }
    }
}

impl Fact {
    pub fn new(predicate: Predicate, args: impl IntoIterator<Item = Schematic>) -> Fact {
        Fact { predicate, args: args.into_iter().collect() }
    }

    pub fn compare(comparison: Comparison, a: &Schematic, b: &Schematic) -> Fact {
        Fact::new(Predicate::Compare(comparison), [a.clone(), b.clone()])
    }

    pub fn equal(a: &Schematic, b: &Schematic) -> Fact {
        Fact::compare(Comparison::Equal, a, b)
    }

    pub fn unequal(a: &Schematic, b: &Schematic) -> Fact {
        Fact::compare(Comparison::Unequal, a, b)
    }

    pub fn absent(collection: Collection, member: &Schematic, whole: &Schematic) -> Fact {
        Fact::new(Predicate::Member(collection, Membership::NotIn), [member.clone(), whole.clone()])
    }

    /// `key ∈ dom(container)`
    pub fn has_key(key: &Schematic, container: &Schematic) -> Fact {
        let predicate = Predicate::Member(Collection::Keys, Membership::In);
        Fact::new(predicate, [key.clone(), container.clone()])
    }

    /// `name ∉ fv(term)`
    pub fn fresh(name: &Schematic, term: &Schematic) -> Fact {
        Fact::absent(Collection::FreeNames, name, term)
    }

    pub fn has_sort(term: &Schematic, sort: Sort) -> Fact {
        Fact::new(Predicate::HasSort(sort), [term.clone()])
    }

    /// The relation of a fact that has a derivation.
    pub fn relation(&self) -> Option<Relation> {
        if let Predicate::Derivable(relation) = self.predicate { Some(relation) } else { None }
    }

    pub fn as_equation(&self) -> Option<[&Schematic; 2]> {
        let is_equation = self.predicate == Predicate::Compare(Comparison::Equal);
        is_equation.then(|| [&self.args[0], &self.args[1]])
    }

    /// Whether it is an equation with one side known under `given`, and no call to undo on the
    /// other.
    pub fn is_definition(&self, given: &Assignment) -> bool {
        self.as_equation().is_some_and(|[a, b]| {
            given.covers(a) && b.function().is_none() || given.covers(b) && a.function().is_none()
        })
    }

    /// The side condition that holds exactly if this one does not.
    pub fn complement(&self) -> Option<Fact> {
        use Comparison::*;
        let predicate = match self.predicate {
            Predicate::Compare(comparison) => Predicate::Compare(match comparison {
                Equal => Unequal,
                Unequal => Equal,
                Less => AtLeast,
                AtLeast => Less,
                AtMost => Greater,
                Greater => AtMost,
            }),
            Predicate::Member(whole, Membership::In) => Predicate::Member(whole, Membership::NotIn),
            Predicate::Member(whole, Membership::NotIn) => Predicate::Member(whole, Membership::In),
            _ => return None,
        };
        Some(Fact { predicate, args: self.args.clone() })
    }

    pub fn map(&self, change: impl FnMut(&Schematic) -> Schematic) -> Fact {
        Fact::new(self.predicate, self.args.iter().map(change))
    }

    pub fn instantiated(&self, assignment: &Assignment) -> Fact {
        self.map(|arg| arg.instantiated(assignment))
    }

    pub fn subterms(&self) -> impl Iterator<Item = &Schematic> {
        self.args.iter().flat_map(Schematic::subterms)
    }

    pub fn variables(&self) -> impl Iterator<Item = Metavariable> {
        self.args.iter().flat_map(Schematic::variables)
    }

    pub fn size(&self) -> u32 {
        self.args.iter().map(Schematic::size).fold(0, u32::saturating_add)
    }
}

/// The metavariables of `facts`, each once, in the order of their first occurrences.
pub fn variables_of<'f>(facts: impl IntoIterator<Item = &'f Fact>) -> Vec<Metavariable> {
    let mut variables = Vec::new();
    for variable in facts.into_iter().flat_map(Fact::variables) {
        if !variables.contains(&variable) {
            variables.push(variable);
        }
    }
    variables
}

impl Statement {
    pub const CONTRADICTION: Statement = Statement(Vec::new());

    pub fn all_of(facts: impl IntoIterator<Item = Fact>) -> Statement {
        Statement(vec![facts.into_iter().collect()])
    }

    pub fn facts(&self) -> impl Iterator<Item = &Fact> {
        self.0.iter().flatten()
    }

    pub fn map(&self, mut change: impl FnMut(&Fact) -> Fact) -> Statement {
        Statement(self.0.iter().map(|facts| facts.iter().map(&mut change).collect()).collect())
    }

    pub fn instantiated(&self, assignment: &Assignment) -> Statement {
        self.map(|fact| fact.instantiated(assignment))
    }
}

impl Lemma {
    /// The lemma that is about all values of the metavariables of its premises.
    pub fn new(name: impl Into<String>, premises: Vec<Fact>, conclusion: Statement) -> Lemma {
        Lemma { name: name.into(), variables: variables_of(&premises), premises, conclusion }
    }

    /// The metavariables that only the conclusion has.
    pub fn existentials(&self) -> Vec<Metavariable> {
        let mut variables = variables_of(self.conclusion.facts());
        variables.retain(|variable| !self.variables.contains(variable));
        variables
    }

    pub fn facts(&self) -> impl Iterator<Item = &Fact> {
        self.premises.iter().chain(self.conclusion.facts())
    }
}
