//! This module makes the goals of a language's judgements, with an unknown for each place that is
//! not given.

use super::language::{Property, Rules, Start};
use super::rule::Pattern;
use crate::model::{
    Configuration, Judgement, Premise, Purpose, Relation, Side, Sort, SortSet, Store, Term, Unknown,
};

impl Rules {
    /// The configuration in which `program` starts. A language with no store ignores `store`.
    pub fn start(&self, program: Term, store: Store) -> Configuration {
        Configuration::new(
            program,
            if self.notation.has_store() { store } else { Store::default() },
        )
    }

    /// The judgement `from → ??`. If `from` has results after its state, they stand for the `??`.
    pub fn goal(&self, relation: Relation, from: &Configuration) -> Judgement {
        let Some(layout) = self.notation.layout(relation) else {
            return Judgement { relation, from: self.notation.side(from), to: None };
        };
        let (state, results) = from.state.split_at(layout.width());
        let to = (!results.is_empty()).then(|| Side::of_parts(results.iter().cloned()));
        Judgement { relation, from: Side::new(from.term.clone(), state.to_vec()), to }
    }

    /// The configuration that the rules for `goal` are matched against. That of a transition always
    /// has a store.
    pub fn given(&self, goal: &Judgement) -> Configuration {
        if self.notation.is_transition(goal.relation) {
            goal.from.configuration()
        } else {
            goal.from.clone().into()
        }
    }

    /// The goal that has only this subject, and an unknown for each other place.
    pub fn goal_about(&self, relation: Relation, subject: Term) -> Judgement {
        self.reopened(&Judgement { relation, from: Side::new(Some(subject), []), to: None })
    }

    /// `judgement` with its results still to be found.
    pub fn reopened(&self, judgement: &Judgement) -> Judgement {
        let given = judgement.goal();
        let Some(layout) = self.notation.layout(given.relation) else { return given };
        let first_unused = given
            .from
            .parts()
            .flat_map(Term::unknowns)
            .map(|unknown| unknown.number + 1)
            .fold(0, u32::max);
        let places = self.places(given.relation).zip(&layout.places).zip(first_unused..);
        let terms = places.map(|((sort, place), number)| {
            given.at(*place).cloned().unwrap_or(Term::Unknown(Unknown { number, sort }))
        });
        let [from, to] = layout.sides(&Vec::from_iter(terms));
        Judgement { relation: given.relation, from, to: Some(to) }
    }

    /// A goal of `relation` with an unknown at every place.
    pub fn blank(&self, relation: Relation) -> Judgement {
        let nothing = Judgement { relation, from: Side::new(None, []), to: None };
        let start = self.system(relation).and_then(|system| system.starts.first());
        match start {
            Some(start) if self.notation.is_transition(relation) => {
                let mut numbers = 0..;
                let from = start.map(|part| {
                    let sort = self.signature.sort_of(part).unwrap_or(self.signature.sorts.any());
                    Term::Unknown(Unknown { number: numbers.next().unwrap_or(0), sort })
                });
                Judgement { from, ..nothing }
            }
            _ => self.reopened(&nothing),
        }
    }

    /// The sort at each place of a relation's `form`. A transition has none.
    pub fn places(&self, relation: Relation) -> impl Iterator<Item = Sort> {
        self.syntax.form(relation).into_iter().flat_map(|form| form.places())
    }

    /// The `form` line of a relation.
    pub fn form(&self, relation: Relation) -> Option<Term> {
        let form = self.syntax.form(relation)?;
        Some(Term::node(self.syntax.mixfix.op(form), form.shown.clone()))
    }

    /// The `start` line of the judgement called `typing`, or else of the first judgement that does
    /// not run a program.
    pub fn typing(&self) -> Option<&Start> {
        self.starts
            .iter()
            .filter(|start| !start.relation.is_run())
            .min_by_key(|start| start.relation.name() != "typing")
    }

    /// The `start` line of a judgement that gives types: its name says so, or its form has a `:`.
    pub fn type_system(&self) -> Option<&Start> {
        self.typing().filter(|start| {
            let has_colon = self
                .syntax
                .form(start.relation)
                .is_some_and(|form| form.skeleton().flatten().any(|token| token.as_str() == ":"));
            has_colon || start.relation.name().to_lowercase().contains("typ")
        })
    }

    /// The sorts that the program of a transition may have, in the order of the `start` lines.
    pub fn start_sorts(&self) -> Vec<SortSet> {
        let sorts = &self.signature.sorts;
        let mut sets = Vec::new();
        for start in self.systems.iter().flat_map(|system| &system.start_patterns) {
            let set = match &start.term {
                Some(Pattern::Bind(_, sort)) => sorts.only(*sort),
                Some(Pattern::Node(op, _)) => sorts.union(sorts.forms(*op).map(|form| form.sorts)),
                _ => continue,
            };
            if !sets.contains(&set) {
                sets.push(set);
            }
        }
        sets
    }

    /// The `start` line that makes a run of a program, in a relation that has a `form`.
    pub fn run_start(&self) -> Option<&Start> {
        self.starts
            .iter()
            .filter(|start| start.relation.is_run())
            .min_by_key(|start| start.function.is_none())
    }

    /// The sorts of the programs that can be run, the main one first.
    pub fn runnable_sorts(&self) -> Vec<SortSet> {
        let of_form = self.run_start().map(|start| self.signature.sorts.only(start.sort));
        self.start_sorts().into_iter().chain(of_form).collect()
    }

    pub fn is_runnable(&self, program: &Term) -> bool {
        let sorts = &self.signature.sorts;
        sorts.is_of(program, sorts.union(self.runnable_sorts()))
            && self.syntax.mixfix.distinct.repeated_key(program).is_none()
    }

    /// Whether a transition can start from `term`.
    pub fn is_program(&self, term: &Term) -> bool {
        let sorts = &self.signature.sorts;
        sorts.is_of(term, sorts.union(self.start_sorts()))
    }

    /// A hint that names a property which is written just as a rule for `goal` would be, and says
    /// in which section such a rule belongs.
    pub fn property_like_rule(&self, goal: &Judgement) -> Option<String> {
        let is_like_rule = |property: &&Property| {
            let [lines] = &property.alternatives[..] else { return false };
            let [Premise::Judgement(claim)] = &lines[..] else { return false };
            // A claim about any term at all, such as `⊢ e' : τ`, is no rule that went astray.
            let mut places = claim.parts().into_iter().zip(self.places(claim.relation));
            let is_general = places.all(|(part, sort)| {
                let is_given =
                    claim.given().contains(&part) && part.purpose() != Purpose::EmptyList;
                !is_given || self.signature.sort_of(part) == Some(sort)
            });
            let subjects = claim.subject().zip(goal.subject());
            claim.relation == goal.relation
                && !is_general
                && subjects.is_some_and(|(pattern, term)| self.may_match(pattern, term))
        };
        let name = &self.properties.iter().find(is_like_rule)?.name;
        let section = match goal.relation.name() {
            section @ ("small-step" | "big-step") => section.into(),
            judgement => format!("judgement {judgement}"),
        };
        Some(format!(
            "{name} stands under `properties`, where it is a claim to test; \
             as a rule it belongs under `{section}`"
        ))
    }

    /// Whether `term` has the constructors and the sorts that a pattern as it is written asks for.
    fn may_match(&self, pattern: &Term, term: &Term) -> bool {
        if let Some(sort) = self.signature.sort_of(pattern) {
            return term.is_open() || self.signature.sorts.is(term, sort);
        }
        match (pattern.purpose(), pattern.args()) {
            (Purpose::Plug, [_, inner]) => term.subterms().any(|part| self.may_match(inner, part)),
            (Purpose::Join | Purpose::Map | Purpose::Computed, _) => true,
            (_, []) => pattern == term,
            (_, args) => {
                pattern.op() == term.op()
                    && args.iter().zip(term.args()).all(|(arg, part)| self.may_match(arg, part))
            }
        }
    }
}
