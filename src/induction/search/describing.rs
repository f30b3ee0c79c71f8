//! This module says in facts what a case or a lemma adds to what is known.

use crate::induction::kernel::{
    Assignment, Branch, Citable, Fact, Justification, Lemma, Predicate, Schematic, Sequent,
    Statement,
};
use crate::induction::naming::Namer;
use crate::syntax::declared::stem;

/// The facts that `branch` has and `outer` has not. Some of their metavariables may have no names.
pub fn described(outer: &Sequent, branch: &Branch) -> Vec<Fact> {
    let inner = &branch.sequent;
    let solved = outer
        .unsolved()
        .filter(|variable| variable.is_written() && inner.solution(*variable).is_some());
    let mut facts = Vec::from_iter(
        solved.map(|variable| Fact::equal(&variable.into(), &inner.normal(&variable.into()))),
    );
    let is_stated = |premise: &&Fact| {
        branch.rule.is_some() && !matches!(premise.predicate, Predicate::Underivable(_))
    };
    let premises = branch.facts.iter().filter(is_stated).map(|premise| tidied(inner, premise));
    let is_old = |fact: &Fact| outer.new_variables([fact]).is_empty() && outer.holds(fact);
    let is_carried_over = |[call, _]: &&[Schematic; 2]| {
        outer.rewrites().iter().any(|[old, _]| old.map_args(|arg| inner.normal(arg)) == *call)
    };
    let rewrites = inner
        .rewrites()
        .iter()
        .filter(|rewrite| !is_carried_over(rewrite))
        .map(|[call, value]| Fact::equal(value, call));
    let unsolved =
        inner.conditions().iter().filter(|condition| condition.as_equation().is_some()).cloned();
    for fact in premises.chain(rewrites).chain(unsolved) {
        let flipped = fact.as_equation().map(|[a, b]| Fact::equal(b, a));
        let is_repeated = facts.contains(&fact)
            || flipped.is_some_and(|flipped| flipped == fact || facts.contains(&flipped));
        if !is_repeated && (fact.relation().is_some() || !is_old(&fact)) {
            facts.push(fact);
        }
    }
    facts
}

/// `fact` in normal form, but with the call that an equation is about still in it.
pub fn tidied(sequent: &Sequent, fact: &Fact) -> Fact {
    fact.map(|arg| match arg.function() {
        Some(function) if fact.as_equation().is_some() && !function.builds_a_term() => {
            arg.map_args(|operand| sequent.normal(operand))
        }
        _ => sequent.normal(arg),
    })
}

/// What one instance of `lemma` concludes, with a new name for each thing that it says exists.
pub fn conclusion(sequent: &Sequent, lemma: &Lemma, instance: &Assignment) -> Statement {
    let mut namer = Namer::new(sequent);
    let mut names = instance.clone();
    // Where `e` is `e1`, the `e'` and the `v` that go with it are `e1'` and `v1`.
    let subject = lemma
        .conclusion
        .facts()
        .flat_map(Fact::variables)
        .find_map(|variable| instance.get(variable)?.as_variable());
    let number = subject.map_or("", |subject| {
        subject.name.as_str()[stem(subject.name.as_str()).len()..].trim_end_matches('\'')
    });
    for existential in lemma.existentials() {
        let name = existential.name.as_str();
        let (letter, tail) = name.split_at(stem(name).len());
        let wish = (!letter.starts_with('?') && tail.chars().all(|c| c == '\''))
            .then(|| format!("{letter}{number}{tail}"));
        names.set(existential, namer.preferring(existential, wish).into());
    }
    lemma.conclusion.instantiated(&names).map(|fact| tidied(sequent, fact))
}

pub fn justification(cited: Citable) -> Justification {
    match cited {
        Citable::Hypothesis(_) => Justification::Hypothesis,
        _ => Justification::Citation(cited.lemma().name.clone()),
    }
}
