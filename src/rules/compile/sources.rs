//! This module finds where each metavariable of a rule gets its value.
//!
//! One that gets none is usually an unknown, as `τ` is in `Γ ⊢ nil : list τ`. There are two
//! exceptions. A bound name is made up fresh, as `k` is in `CPS⟦x⟧ = λk. k x`. And in a rule that
//! evaluates, any other is a slip of the pen, which would make up a result.

use super::vocabulary::{OperationTable, is_universal};
use crate::model::{Judgement, Premise, Relation, Side, Term};
use crate::syntax::declared::HeadMeaning;

/// One rule, to be asked where its metavariables get their values.
pub struct ValueSources<'a> {
    pub vocabulary: &'a OperationTable<'a>,
    pub premises: &'a [Premise],
    pub conclusion: &'a Judgement,
    /// The small steps, the big steps and the functions of the language.
    pub evaluations: &'a [Relation],
}

impl<'a> ValueSources<'a> {
    /// The names that the rule binds and that nothing gives it.
    pub fn new_names(&self) -> Vec<Term> {
        let mut places: Vec<(Option<usize>, &Term)> =
            results(self.conclusion).map(|part| (None, part)).collect();
        for (line, premise) in self.premises.iter().enumerate() {
            match premise {
                Premise::Condition(condition) => places.push((Some(line), condition)),
                Premise::Judgement(judgement) if self.evaluates(self.conclusion) => {
                    places.extend(judgement.from.parts().map(|part| (Some(line), part)))
                }
                Premise::Judgement(_) => {}
            }
        }
        let mut names = Vec::new();
        for (line, form) in places
            .into_iter()
            .flat_map(|(line, term)| term.subterms().map(move |form| (line, form)))
        {
            // Which name `∀α. τ` binds is for the prover to choose.
            if !self.evaluates(self.conclusion) && form.op().is_some_and(is_universal) {
                continue;
            }
            for (name, scope) in self.bound_in(form) {
                if !self.is_chosen(name) && self.is_filled(scope, line) && !names.contains(name) {
                    names.push(name.clone());
                }
            }
        }
        names
    }

    /// A metavariable of a rule that evaluates, if nothing could ever give it a value.
    pub fn unsourced(&self, new_names: &[Term]) -> Option<&'a Term> {
        if !self.evaluates(self.conclusion) {
            return None;
        }
        let mut sources: Vec<&Term> = self.matched().collect();
        // The label of a step may be settled by the rule that takes the step as a premise.
        if self.conclusion.relation == Relation::SMALL_STEP {
            let labels = self.conclusion.to.iter().flat_map(|to| to.state.iter());
            sources.extend(labels.flat_map(Term::metavariables));
        }
        for premise in self.premises {
            if !premise.judgement().is_some_and(|judgement| self.evaluates(judgement)) {
                for part in premise.parts() {
                    self.note_solvable(part, &mut sources);
                }
            }
        }
        let all = self.premises.iter().flat_map(Premise::parts).chain(results(self.conclusion));
        all.flat_map(Term::subterms).find(|part| {
            matches!(part, Term::Meta(..)) && !sources.contains(part) && !new_names.contains(part)
        })
    }

    fn evaluates(&self, judgement: &Judgement) -> bool {
        self.evaluations.contains(&judgement.relation)
    }

    /// The metavariables of the goal, and those in the results of the premises.
    fn matched(&self) -> impl Iterator<Item = &'a Term> {
        let premises = self.premises.iter().filter_map(Premise::judgement).flat_map(results);
        self.conclusion.from.parts().chain(premises).flat_map(Term::metavariables)
    }

    /// Adds to `solvable` the metavariables of `term` that unification may solve, which are all but
    /// those in a substitution.
    fn note_solvable(&self, term: &'a Term, solvable: &mut Vec<&'a Term>) {
        if matches!(term, Term::Meta(..)) {
            solvable.push(term);
        } else if self.vocabulary.mathematics().substitution(term).is_none() {
            for arg in term.args() {
                self.note_solvable(arg, solvable);
            }
        }
    }

    /// Each single name that the head of `form` binds, with a scope of it.
    fn bound_in(&self, form: &'a Term) -> Vec<(&'a Term, &'a Term)> {
        let Some((op, args)) = form.view() else { return Vec::new() };
        let binders = self.vocabulary.signature.binders.of(op, args.len()).iter();
        let pairs = binders.flat_map(|binder| {
            args[binder.names].subterms().map(|name| (name, &args[binder.scope]))
        });
        pairs.filter(|(name, _)| self.is_name(name)).collect()
    }

    pub fn is_name(&self, term: &Term) -> bool {
        matches!(term, Term::Meta(..)) && self.vocabulary.signature.stands_for_name(term)
    }

    /// Each side condition, with the index of its line.
    fn conditions(&self) -> impl Iterator<Item = (usize, &'a Term)> {
        self.premises.iter().enumerate().filter_map(|(line, premise)| match premise {
            Premise::Condition(condition) => Some((line, condition)),
            Premise::Judgement(_) => None,
        })
    }

    /// Whether a pattern matches the name, or a side condition says which it is.
    fn is_chosen(&self, name: &Term) -> bool {
        let chooses =
            |(_, condition): (usize, &Term)| match self.vocabulary.syntax.mixfix.meaning(condition)
            {
                Some(
                    HeadMeaning::Member
                    | HeadMeaning::NotMember
                    | HeadMeaning::Fresh
                    | HeadMeaning::Any,
                ) => condition.args()[0].subterms().any(|part| part == name),
                _ => condition.is_equation() && condition.args().contains(name),
            };
        self.matched().any(|part| part == name) || self.conditions().any(chooses)
    }

    /// Whether every metavariable of `scope` gets a value from some line other than `line`. If not,
    /// the binder is a pattern, as it is in `e = λx. e'`.
    fn is_filled(&self, scope: &'a Term, line: Option<usize>) -> bool {
        let others = self.conditions().filter(|(other, _)| Some(*other) != line);
        let mut known: Vec<_> = self.matched().collect();
        known.extend(others.flat_map(|(_, condition)| condition.metavariables()));
        scope.metavariables().all(|part| known.contains(&part) || self.is_name(part))
    }
}

fn results(judgement: &Judgement) -> impl Iterator<Item = &Term> {
    judgement.to.iter().flat_map(Side::parts)
}
