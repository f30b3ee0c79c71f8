//! This module states one step of a proof as a claim of its own: that the facts so far give what is
//! wanted. Such a claim can be pasted into a rule file, and tried on random cases.

use super::kernel::{
    Assignment, Fact, Height, Lemma, Metavariable, Predicate, Sequent, Statement, Theory,
    variables_of,
};
use super::naming::Namer;
use super::printing::FactPrinter;
use crate::engine::{PropertyTrial, test_property};
use crate::rules::Collection;
use crate::syntax::Charset;

/// Whether a claim has the facts that the variable convention gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    Stated,
    /// They are left unsaid, as in a book.
    Tacit,
}

/// The claim that the facts of `sequent` give `wanted`, in which the metavariables of `existential`
/// are still to be found.
pub fn step_as_claim(
    sequent: &Sequent,
    wanted: &Statement,
    existential: &[Metavariable],
    convention: Convention,
) -> Lemma {
    let mut namer = Namer::new(sequent);
    let mut renaming = Assignment::default();
    for variable in existential.iter().filter(|variable| !variable.name.as_str().starts_with('?')) {
        renaming.set(*variable, namer.like(*variable).into());
    }
    let wanted = wanted.instantiated(&renaming).map(|fact| super::search::tidied(sequent, fact));
    let is_shown = |condition: &&Fact| match condition.predicate {
        Predicate::IsDefined | Predicate::HasSort(_) => false,
        Predicate::Member(Collection::FreeNames, _) => convention == Convention::Stated,
        _ => true,
    };
    // The judgement that an induction is on says no more than the premises of its case do.
    let is_said = |(_, height): &&(Fact, Height)| {
        convention == Convention::Stated || *height != Height::AtMostTheSame
    };
    let judgements =
        sequent.judgements().iter().filter(is_said).map(|(judgement, _)| judgement.clone());
    let rewrites = sequent.rewrites().iter().map(|[call, value]| Fact::equal(value, call));
    let mut premises = Vec::from_iter(judgements.chain(rewrites));
    let mut in_play = variables_of(premises.iter().chain(wanted.facts()));
    in_play.retain(|variable| sequent.variables().contains(variable));
    let is_looked_up = |condition: &Fact| {
        sequent
            .rewrites()
            .iter()
            .any(|[call, _]| sequent.definedness(call).as_ref() == Some(condition))
    };
    let is_in_play = |condition: &&Fact| {
        condition.variables().all(|variable| in_play.contains(&variable))
            && !is_looked_up(condition)
    };
    premises.extend(sequent.conditions().iter().filter(is_shown).filter(is_in_play).cloned());
    let identities = Vec::from_iter(
        in_play.iter().map(|variable| Fact::equal(&(*variable).into(), &(*variable).into())),
    );
    let names = namer.unnamed(&identities);
    Lemma {
        name: String::new(),
        variables: in_play
            .iter()
            .map(|variable| {
                names.get(*variable).and_then(|name| name.as_variable()).unwrap_or(*variable)
            })
            .collect(),
        premises: premises.iter().map(|premise| premise.instantiated(&names)).collect(),
        conclusion: wanted.instantiated(&names),
    }
}

/// Tries `claim` on random cases, which may open this many `goals`. `None` if it cannot be stated
/// as a property that says just that.
pub fn tried(theory: &Theory, claim: &Lemma, goals: u64) -> Option<PropertyTrial> {
    const NAME: &str = "This-step";
    let printer = FactPrinter { theory, printer: theory.rules.printer(Charset::Unicode) };
    let rules = theory
        .rules
        .extended(format!("properties\n{}\n", printer.paragraph(claim, NAME).join("\n")))
        .ok()?;
    let property = rules.properties.last().filter(|property| property.name == NAME)?;
    let read = theory.lemma(NAME, &property.premises, &property.alternatives).ok()?;
    let is_same = |a: &Fact, b: &Fact| {
        a == b || a.as_equation().is_some_and(|[left, right]| Fact::equal(right, left) == *b)
    };
    let is_faithful = read.facts().count() == claim.facts().count()
        && read.facts().zip(claim.facts()).all(|(a, b)| is_same(a, b));
    is_faithful.then(|| test_property(&rules, property, 1, goals))
}
