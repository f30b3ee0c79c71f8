//! This module builds the derivations of a search that records them: proofs, failed attempts and
//! unfinished trees.

use super::frame::{AnsweredPremise, ChoicePoint, GoalFrame, GoalQuery};
use super::goals::{DerivationSearch, Record};
use super::{Cause, Failure};
use crate::engine::unknowns::Substitution;
use crate::model::{Configuration, Derivation, Judgement, Moments, ProofStatus, Relation, Term};
use crate::rules::Rule;
use std::rc::Rc;

/// At the same line, an error says more than a mere guard.
enum FailureSeverity {
    Guard = 1,
    Error = 2,
}

impl<D> DerivationSearch<'_, D> {
    /// Notes that the current rule of `frame` fails at the instruction `line`.
    pub(super) fn note_failure(&self, frame: &mut GoalFrame, line: usize, cause: Cause) {
        let severity = match cause {
            Cause::Undefined(_) | Cause::Absent | Cause::NoEquation(_) => FailureSeverity::Error,
            _ => FailureSeverity::Guard,
        };
        let found = self
            .context
            .inference_context
            .as_ref()
            .map_or(Vec::new(), |inference_context| inference_context.found.take());
        let terms = if matches!(cause, Cause::False | Cause::SuspendedConstraint(_)) {
            found
        } else {
            Vec::new()
        };
        let unmet = frame
            .rule()
            .and_then(|rule| rule.unmet(self.slots_at(frame, rule, line), line, &frame.known));
        let (cause, terms) = unmet.filter(|_| cause == Cause::False).unwrap_or((cause, terms));
        self.keep_failure(frame, line, severity, (cause, terms, frame.known.clone()));
    }

    /// Notes that the premise of `choice` has no solution. A final configuration that takes no step
    /// explains nothing, so such a premise is passed over.
    pub(super) fn pass_on_failure(&self, frame: &mut GoalFrame, choice: &ChoicePoint) {
        let AnsweredPremise { query, answer, .. } =
            &self.answered[frame.first_answered + choice.answer];
        if query.relation != Some(Relation::SMALL_STEP) || !self.rules.is_final(&query.goal) {
            let fault = match answer.failure.as_deref() {
                Some(Failure { cause, terms, known, .. }) => (*cause, terms.clone(), known.clone()),
                None => (Cause::NoRule, Vec::new(), query.known.clone()),
            };
            self.keep_failure(frame, choice.line, FailureSeverity::Error, fault);
        }
    }

    /// Keeps the current attempt as the failure of `frame`, if it got further than any before.
    fn keep_failure(
        &self,
        frame: &mut GoalFrame,
        line: usize,
        severity: FailureSeverity,
        (cause, terms, known): (Cause, Vec<Term>, Substitution),
    ) {
        let Some(written) = self.written_line(frame, line) else { return };
        let closeness = 2 * written as u32 + severity as u32;
        if closeness > frame.closeness && frame.answer.solutions.is_empty() {
            let premises = self.premises(frame, &self.choices[frame.first_choice..]);
            let tree =
                self.partial(frame, line, premises, ProofStatus::FailsAt(written as u32), &known);
            frame.answer.failure =
                Some(Box::new(Failure { tree, cause, terms, known, obstacle: None }));
            frame.closeness = closeness;
        }
    }

    fn premises(&self, frame: &GoalFrame, choices: &[ChoicePoint]) -> Vec<Rc<Derivation>> {
        let tree = |choice: &ChoicePoint| {
            let AnsweredPremise { query, answer, .. } =
                &self.answered[frame.first_answered + choice.answer];
            query.relation?;
            let proof =
                answer.solutions.get(choice.solution).and_then(|solution| solution.proof.clone());
            let failed = || Some(answer.failure.as_ref()?.tree.clone());
            Some(proof.or_else(failed).unwrap_or_else(|| self.bare(query, ProofStatus::Unprovable)))
        };
        choices.iter().filter_map(tree).collect()
    }

    /// The judgement that is asked for, and when it was posed and settled.
    fn posed(&self, query: &GoalQuery, settled: &Substitution) -> (Judgement, Moments) {
        let goal = self.rules.goal(query.relation.expect("it is a premise"), &query.goal);
        let has_results = goal.to.is_some();
        (goal, Moments { posed: query.known.solved(), settled: settled.solved(), has_results })
    }

    /// A node for `query` with no rule and no premises.
    pub(super) fn bare(&self, query: &GoalQuery, standing: ProofStatus) -> Rc<Derivation> {
        let (goal, moments) = self.posed(query, &query.known);
        Derivation::at(moments, None, goal, Box::default(), Vec::new(), standing)
    }

    pub(super) fn proof(
        &self,
        frame: &GoalFrame,
        rule: &Rule,
        to: &Configuration,
    ) -> Rc<Derivation> {
        let (goal, moments) = self.posed(&frame.query, &frame.known);
        let to = goal
            .to
            .or_else(|| rule.schema.conclusion.to.as_ref().map(|written| written.filled(to)));
        let slots = self.slots_at(frame, rule, rule.instructions.len());
        let bindings = match self.record {
            Record::Trees => rule.bindings(slots),
            Record::Outlines | Record::Nothing => Box::default(),
        };
        let premises = self.premises(frame, &self.choices[frame.first_choice..]);
        Derivation::at(
            moments,
            Some(rule.schema_at(slots)),
            Judgement { to, ..goal },
            bindings,
            premises,
            ProofStatus::Proved,
        )
    }

    /// A node for the current rule of `frame`, which has got as far as the instruction `line`.
    fn partial(
        &self,
        frame: &GoalFrame,
        line: usize,
        premises: Vec<Rc<Derivation>>,
        standing: ProofStatus,
        known: &Substitution,
    ) -> Rc<Derivation> {
        let rule = frame.rule().expect("a goal that has reached a line has a rule under way");
        let (goal, moments) = self.posed(&frame.query, known);
        let slots = self.slots_at(frame, rule, line);
        Derivation::at(
            moments,
            Some(rule.schema_at(slots)),
            goal,
            rule.bindings(slots),
            premises,
            standing,
        )
    }

    /// Returns the slots that `rule` has bound when it comes to the instruction at `line`.
    fn slots_at(&self, frame: &GoalFrame, rule: &Rule, line: usize) -> &[Term] {
        &self.slots[frame.first_slot..][..rule.bound[line]]
    }

    fn written_line(&self, frame: &GoalFrame, line: usize) -> Option<usize> {
        let rule = frame.rule()?;
        rule.written_line(self.slots_at(frame, rule, line), line)
    }

    /// After a halt: the goals that were open, from the root.
    pub fn open_goals(&self) -> impl Iterator<Item = (Relation, &Configuration)> {
        self.frames.iter().map(|frame| (frame.relation(), &frame.query.goal))
    }

    /// After a halt: the derivation so far, with the open goal at `depth` left bare.
    pub fn unfinished(&self, depth: usize) -> Rc<Derivation> {
        let top = &self.frames[depth].query;
        self.frames[..=depth].windows(2).rfold(
            self.bare(top, ProofStatus::Reached(0)),
            |above, pair| {
                let frame = &pair[0];
                let premise = &pair[1];
                let choices = &self.choices[frame.first_choice..premise.first_choice];
                let (last, done) =
                    choices.split_last().expect("an open goal is some rule's premise");
                let mut premises = self.premises(frame, done);
                premises.push(above);
                let written = self.written_line(frame, last.line).expect("a premise is written");
                self.partial(
                    frame,
                    last.line,
                    premises,
                    ProofStatus::Reached(written as u32 + 1),
                    &top.known,
                )
            },
        )
    }
}
