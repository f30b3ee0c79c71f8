//! This module gives names to the metavariables that a case analysis or a lemma brings in.

use super::kernel::{Assignment, Fact, Metavariable, Schematic, Sequent, variables_of};
use crate::model::Name;
use crate::syntax::declared::stem;

/// Hands out names that a sequent does not have yet.
pub struct Namer<'s> {
    sequent: &'s Sequent<'s>,
    taken: Vec<Name>,
}

impl<'s> Namer<'s> {
    pub fn new(sequent: &'s Sequent<'s>) -> Namer<'s> {
        let written = sequent.variables().iter().filter(|variable| variable.is_written());
        Namer { sequent, taken: written.map(|variable| variable.name).collect() }
    }

    /// Keeps clear of the names in `facts` too.
    pub fn avoiding<'f>(mut self, facts: impl Iterator<Item = &'f Fact>) -> Namer<'s> {
        self.taken.extend(facts.flat_map(Fact::variables).map(|variable| variable.name));
        self
    }

    /// A new metavariable of the sort of `model`, with its name if that is free.
    pub fn like(&mut self, model: Metavariable) -> Metavariable {
        self.preferring(model, [])
    }

    /// As [`Namer::like`], but each of `wishes` is tried first.
    pub fn preferring(
        &mut self,
        model: Metavariable,
        wishes: impl IntoIterator<Item = String>,
    ) -> Metavariable {
        let theory = self.sequent.theory;
        let letters = theory.letters_of(model.sort);
        let is_of_sort =
            letters.iter().any(|letter| stem(letter.as_str()) == stem(model.name.as_str()));
        let first_choice =
            if is_of_sort { model.name } else { letters.first().copied().unwrap_or(model.name) };
        let letter = stem(first_choice.as_str());
        let primes = &first_choice.as_str()[first_choice.as_str().trim_end_matches('\'').len()..];
        let numbered = (1..).map(|number| format!("{letter}{number}{primes}"));
        let mut names = wishes
            .into_iter()
            .chain([first_choice.to_string()])
            .chain(numbered)
            .map(|name| Name::new(&name));
        let name = names.find(|name| !self.taken.contains(name)).expect("there is no end of names");
        self.taken.push(name);
        let signature = &theory.rules.signature;
        let sort =
            signature.sort_of(&crate::model::Term::meta(name.as_str())).unwrap_or(model.sort);
        Metavariable { name, sort, copy: 0 }
    }

    /// A name for each metavariable of `facts` that has none. Those that can keep the name that
    /// they have in their rule get it first.
    pub fn unnamed(&mut self, facts: &[Fact]) -> Assignment {
        let mut unnamed = variables_of(facts);
        unnamed
            .retain(|variable| !variable.is_written() || variable.name.as_str().starts_with('?'));
        let is_shared = |variable: &Metavariable| {
            unnamed.iter().filter(|other| other.name == variable.name).count() > 1
        };
        let (clashing, free): (Vec<_>, Vec<_>) = unnamed
            .iter()
            .partition(|variable| self.taken.contains(&variable.name) || is_shared(variable));
        let mut names = Assignment::from_iter(
            free.into_iter().map(|variable| (variable, self.like(variable).into())),
        );
        for variable in clashing {
            let letter = stem(variable.name.as_str());
            let is_bare = letter == variable.name.as_str() && !letter.starts_with(['#', '?']);
            let numbered =
                (1..if is_bare { 20 } else { 1 }).map(|number| format!("{letter}{number}"));
            names.set(variable, Schematic::from(self.preferring(variable, numbered)));
        }
        names
    }
}

/// `facts` with a name for each metavariable that has none in `sequent`.
pub fn named(sequent: &Sequent, facts: &[Fact]) -> Vec<Fact> {
    let names = Namer::new(sequent).unnamed(facts);
    facts.iter().map(|fact| fact.instantiated(&names)).collect()
}
