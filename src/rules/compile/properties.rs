//! This module compiles the `properties` section. The premises of a property become one rule of a
//! hidden relation, and its alternatives become the rules of another, so that the ordinary search
//! can try a case.

use super::Result;
use super::assembly::Assembly;
use super::written::{WrittenLine, WrittenProperty, WrittenRule};
use crate::model::{
    Half, Judgement, JudgementLayout, Name, Op, Premise, Relation, Side, SidePart, Term,
};
use crate::rules::Strategy;
use crate::rules::language::{InductionHint, Property, System};

impl Assembly<'_> {
    pub fn add_property(&mut self, written: &WrittenProperty) -> Result<Property> {
        for lines in written.alternatives.iter().chain([&written.premises]) {
            self.add_negations(lines);
        }
        let lines =
            |lines: &Vec<WrittenLine>| Vec::from_iter(lines.iter().map(|line| self.premise(line)));
        let premises = lines(&written.premises);
        let alternatives = written.alternatives.iter().map(lines).collect();
        let [inputs, outputs] = self.inputs_and_outputs(&premises);
        let hypothesis = self.add_hidden_relation(
            written,
            std::slice::from_ref(&written.premises),
            &inputs,
            &outputs,
        )?;
        let claim = self.add_hidden_relation(
            written,
            &written.alternatives,
            &[&inputs[..], &outputs].concat(),
            &[],
        )?;
        let name = written.name.text().into();
        let hint = written.hint.as_ref().map(|line| self.hint(line, &premises)).transpose()?;
        let quantified = written.quantified;
        Ok(Property {
            name,
            quantified,
            premises,
            alternatives,
            inputs,
            outputs,
            hypothesis,
            claim,
            hint,
        })
    }

    /// The one of `premises`, or of their metavariables, that `line` is.
    fn hint(&self, line: &WrittenLine, premises: &[Premise]) -> Result<InductionHint> {
        let mut metavariables =
            premises.iter().flat_map(Premise::parts).flat_map(Term::metavariables);
        let hint = match self.premise(line) {
            Premise::Judgement(subject) => {
                let is_subject = |premise: &Premise| premise.judgement() == Some(&subject);
                premises.iter().position(is_subject).map(InductionHint::Premise)
            }
            Premise::Condition(subject) => metavariables
                .find(|metavariable| **metavariable == subject)
                .and_then(Term::as_meta)
                .map(InductionHint::Metavariable),
        };
        hint.ok_or_else(|| {
            line.at
                .error("this is not above the bar")
                .hint("an induction is on one of the premises, or on a metavariable that they have")
        })
    }

    /// The inputs, which are the metavariables that some line needs before any line gives them, and
    /// then the other metavariables of `lines`.
    fn inputs_and_outputs(&self, lines: &[Premise]) -> [Vec<Term>; 2] {
        let mut roles = [Vec::new(), Vec::new()];
        let has_role = |roles: &[Vec<Term>; 2], metavariable: &Term| {
            roles.iter().any(|role| role.contains(metavariable))
        };
        for line in lines {
            let is_known = |side: &Term| {
                side.metavariables().all(|metavariable| has_role(&roles, metavariable))
            };
            let needed_and_given: [Vec<Term>; 2] = match line {
                Premise::Judgement(judgement) => [Some(&judgement.from), judgement.to.as_ref()]
                    .map(|side| side.into_iter().flat_map(Side::parts).cloned().collect()),
                Premise::Condition(equation) if equation.is_equation() => {
                    let left = &equation.args()[0];
                    let right = &equation.args()[1];
                    let readiness = |side| (self.vocabulary.is_computed(side), is_known(side));
                    let sides = if readiness(left) > readiness(right) {
                        [left, right]
                    } else {
                        [right, left]
                    };
                    sides.map(|side| vec![side.clone()])
                }
                Premise::Condition(test) => [vec![test.clone()], Vec::new()],
            };
            for (role, parts) in needed_and_given.iter().enumerate() {
                for metavariable in parts.iter().flat_map(Term::metavariables) {
                    if matches!(metavariable, Term::Meta(name, _) if Some(*name) != self.given())
                        && !has_role(&roles, metavariable)
                    {
                        roles[role].push(metavariable.clone());
                    }
                }
            }
        }
        roles
    }

    /// Adds a relation that is given the metavariables `from` and finds the metavariables `to`. It
    /// has one rule for each of `rows`, which holds that rule's premises.
    fn add_hidden_relation(
        &mut self,
        property: &WrittenProperty,
        rows: &[Vec<WrittenLine>],
        from: &[Term],
        to: &[Term],
    ) -> Result<Relation> {
        let from = Property::given(from.to_vec());
        let to = Side::of_parts(to.to_vec());
        let places = |half, side: &Side| {
            let parts = side
                .term
                .iter()
                .map(|_| SidePart::Term)
                .chain((0..side.state.len()).map(SidePart::State));
            Vec::from_iter(parts.map(|part| (half, part)))
        };
        let places = [places(Half::From, &from), places(Half::To, &to)].concat();
        let name = property.name.text();
        // No judgement of it is ever printed, so any head will do.
        let layout = JudgementLayout { op: Op::TRUTH, places, gives: Vec::new() }.interned();
        let relation = Relation::declare(Name::new(name), self.systems.len(), layout);
        let compiled = |lines: &Vec<WrittenLine>| {
            let conclusion = WrittenLine::of_term(Term::Hole, property.name);
            let written =
                WrittenRule { is_of_family: false, name, premises: lines.clone(), conclusion };
            let judgement = Judgement { relation, from: from.clone(), to: Some(to.clone()) };
            self.compiled(&written, judgement, false).map(|rule| rule.finding)
        };
        let rules = rows.iter().map(compiled).collect::<Result<_>>()?;
        self.systems.push(System::new(
            relation,
            Strategy::Property,
            rules,
            &self.vocabulary.signature.sorts,
        ));
        Ok(relation)
    }
}
