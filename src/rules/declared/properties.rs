//! The `properties` section. The premises of each become one rule and its alternatives others, so
//! that the search itself can try a case.

use super::Declared;
use super::Result;
use super::assembly::Assembly;
use super::language::Property;
use super::reading::{Claim, Phrase, Written};
use crate::model::{Half, Judgement, Layout, Name, Op, Part, Purpose, Relation, Side, Term};
use crate::rules::mathematics::Mathematics;
use crate::rules::mathematics::metavariables;
use crate::rules::{Rules, Strategy};

impl Assembly<'_> {
    pub fn add_property(&mut self, claim: &Claim) -> Result<Property> {
        let [inputs, outputs] = self.roles(&claim.premises);
        let hypothesis =
            self.hidden(claim, std::slice::from_ref(&claim.premises), &inputs, &outputs)?;
        let terms = |lines: &Vec<Phrase>| lines.iter().map(|own| own.term.clone()).collect();
        Ok(Property {
            name: claim.name.text().into(),
            premises: terms(&claim.premises),
            alternatives: claim.alternatives.iter().map(terms).collect(),
            hypothesis,
            claim: self.hidden(
                claim,
                &claim.alternatives,
                &[&inputs[..], &outputs].concat(),
                &[],
            )?,
            inputs,
            outputs,
        })
    }

    /// The metavariables that some line needs before any gives them, and the others.
    fn roles(&self, lines: &[Phrase]) -> [Vec<Term>; 2] {
        let mut roles: [Vec<Term>; 2] = Default::default();
        for Phrase { term, .. } in lines {
            let is_known = |side: &Term| {
                metavariables(side).all(|own| roles.iter().flatten().any(|known| known == own))
            };
            let parts: [Vec<Term>; 2] = match (self.judgement(term), term.view()) {
                (Some(own), _) => [&own.from, &own.to.expect("it is written")]
                    .map(|side| side.parts().cloned().collect()),
                (_, Some((Op::EQ, [left, right]))) => {
                    let readiness = |side| (self.vocabulary.is_computed(side), is_known(side));
                    let sides = if readiness(left) > readiness(right) {
                        [left, right]
                    } else {
                        [right, left]
                    };
                    sides.map(|side| vec![side.clone()])
                }
                _ => [vec![term.clone()], Vec::new()],
            };
            for (role, parts) in parts.iter().enumerate() {
                for own in
                    parts.iter().flat_map(metavariables).filter(|own| matches!(own, Term::Meta(..)))
                {
                    if !roles.iter().flatten().any(|known| known == own) {
                        roles[role].push(own.clone());
                    }
                }
            }
        }
        roles
    }

    /// A relation from these metavariables to those, with a rule for each row of lines.
    fn hidden(
        &mut self,
        claim: &Claim,
        rows: &[Vec<Phrase>],
        from: &[Term],
        to: &[Term],
    ) -> Result<Relation> {
        let (from, to) = (Property::given(from.to_vec()), Side::of_parts(to.to_vec()));
        let places = |half, side: &Side| {
            let parts =
                side.term.iter().map(|_| Part::Term).chain((0..side.state.len()).map(Part::State));
            Vec::from_iter(parts.map(|part| (half, part)))
        };
        let places = [places(Half::From, &from), places(Half::To, &to)].concat();
        let (layout, name) =
            (Layout { op: self.layouts[0].op, places, gives: Vec::new() }, claim.name.text());
        let relation = Relation::declare(Name::new(name).as_str(), Box::leak(Box::new(layout)));
        let compiled = |lines: &Vec<Phrase>| {
            let conclusion = Phrase { term: Term::Hole, at: claim.name };
            let written =
                Written { is_of_family: false, name, premises: lines.clone(), conclusion };
            let judgement = Judgement { relation, from: from.clone(), to: Some(to.clone()) };
            self.compiled(&written, judgement, false).map(|([rule, _], _)| rule)
        };
        let rules = rows.iter().map(compiled).collect::<Result<_>>()?;
        self.systems.push(self.system(relation, Strategy::Property, rules));
        Ok(relation)
    }
}

impl Declared {
    /// Says where a property belongs, if it is written just as a rule for `goal` would be.
    pub fn property_like_rule(&self, goal: &Judgement, rules: &Rules) -> Option<String> {
        let is_like_rule = |property: &&Property| {
            let [lines] = &property.alternatives[..] else { return false };
            let [line] = &lines[..] else { return false };
            let Some(claim) = self.judgement(line, rules.notation) else { return false };
            // A claim about any term at all, such as `⊢ e' : τ`, is no rule that went astray.
            let places = self.places(claim.relation);
            let is_general = line.args().iter().zip(places).all(|(arg, sort)| {
                let is_given = claim.given().contains(&arg) && arg.purpose() != Purpose::EmptyList;
                !is_given || self.mixfix.sort_of(arg) == Some(sort)
            });
            let subjects = claim.subject().zip(goal.subject());
            claim.relation == goal.relation
                && !is_general
                && subjects.is_some_and(|(pattern, term)| self.may_match(pattern, term, rules))
        };
        let (name, relation) =
            (&self.properties.iter().find(is_like_rule)?.name, goal.relation.name());
        let section = match relation {
            "small-step" | "big-step" => relation.into(),
            _ => format!("judgement {relation}"),
        };
        Some(format!(
            "{name} stands under `properties`, where it is a claim to test; \
             as a rule it belongs under `{section}`"
        ))
    }

    /// Whether `term` has the constructors and the sorts that a pattern as it is written asks for.
    fn may_match(&self, pattern: &Term, term: &Term, rules: &Rules) -> bool {
        if let Some(sort) = self.mixfix.sort_of(pattern) {
            return term.is_open() || rules.signature.sorts.is(term, sort);
        }
        match (pattern.purpose(), pattern.args()) {
            (Purpose::Plug, [_, inner]) => {
                term.subterms().any(|part| self.may_match(inner, part, rules))
            }
            (Purpose::Join | Purpose::Map | Purpose::Computed, _) => true,
            (_, []) => pattern == term,
            (_, args) => {
                pattern.op() == term.op()
                    && args
                        .iter()
                        .zip(term.args())
                        .all(|(arg, part)| self.may_match(arg, part, rules))
            }
        }
    }
}
