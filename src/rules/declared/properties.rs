//! The `properties` section. The premises of each become one rule and its alternatives others, so
//! that the search itself can try a case.

use super::Result;
use super::assembly::Assembly;
use super::language::Property;
use super::modes::metavariables;
use super::reading::{Claim, Phrase, Written};
use crate::model::{Half, Judgement, Layout, Name, Op, Part, Relation, Side, Term};
use crate::rules::Strategy;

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
