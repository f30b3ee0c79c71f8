//! This module carries out the instructions by which a rule goes through its families.

use super::application::Application;
use super::matching::Matching;
use crate::engine::Cause;
use crate::engine::unknowns::Substitution;
use crate::model::{Int, Limit, Term, Undefined, limits};
use crate::rules::{FamilyInstruction, Loop, Pattern, Rule, SlotIndex, Unmet};

impl<D: Matching> Application<'_, D> {
    fn index(&self, index: &SlotIndex) -> i64 {
        index.value(&self.stack[self.base..])
    }

    /// Returns how many rounds a loop has from the position `at` on.
    fn rounds_from(&self, at: i64, rounds: &Loop) -> i64 {
        (self.index(&rounds.last) - at) * rounds.direction.step() + 1
    }

    /// Makes `instruction` the next to be carried out.
    fn jump(&mut self, instruction: usize) {
        self.line = instruction - 1;
    }

    /// Carries out one instruction, and tells whether it holds.
    pub(super) fn step_through(&mut self, instruction: &FamilyInstruction) -> Result<bool, Cause> {
        match instruction {
            FamilyInstruction::Declare => self.stack.push(Term::empty_family()),
            FamilyInstruction::Count(index) => {
                let value = self.index(index);
                self.stack.push(Term::int(value));
                return Ok(value >= 0);
            }
            FamilyInstruction::Test(index, comparison) => {
                return Ok(comparison.holds(&self.index(index).into(), &Int::ZERO));
            }
            FamilyInstruction::Begin { rounds, after } => {
                let first = self.index(&rounds.first);
                let count = self.rounds_from(first, rounds);
                if count > limits::TERM_NODES.into() {
                    return Err(Undefined::Limit(Limit::TermNodes).into());
                }
                self.stack.push(Term::int(first));
                self.inference_context().charge(count.max(0) as u64);
                if count <= 0 {
                    self.stack.resize(self.base + self.rule.bound[*after], Term::empty_family());
                    self.jump(*after);
                }
            }
            FamilyInstruction::Repeat { rounds, body } => {
                let next =
                    self.index(&SlotIndex::of_slot(rounds.counter)) + rounds.direction.step();
                if self.rounds_from(next, rounds) > 0 {
                    self.stack.truncate(self.base + rounds.counter);
                    self.stack.push(Term::int(next));
                    self.jump(*body);
                }
            }
            FamilyInstruction::Assign(slot, value) => {
                self.stack[self.base + slot] = self.value(value)?
            }
            FamilyInstruction::Fetch { family, at, missing } => {
                let at = self.index(at);
                let item = match (self.stack[self.base + family].family_item(at), missing) {
                    (Some(item), _) => item.clone(),
                    (None, Some(sort)) if at >= 0 => {
                        let unknown = self.inference_context().unknown(*sort);
                        self.put_item(*family, at, unknown.clone());
                        unknown
                    }
                    (None, _) => return Ok(false),
                };
                self.stack.push(item);
            }
            FamilyInstruction::Link { family, at, item } => {
                return self.link(*family, self.index(at), *item);
            }
        }
        Ok(true)
    }

    fn put_item(&mut self, family: usize, at: i64, item: Term) {
        let family = &mut self.stack[self.base + family];
        *family = family.with_family_item(at, item);
    }

    fn link(&mut self, family: usize, at: i64, item: usize) -> Result<bool, Cause> {
        let Some(earlier) = self.stack[self.base + family].family_item(at).cloned() else {
            if at >= 0 {
                self.put_item(family, at, self.stack[self.base + item].clone());
            }
            return Ok(at >= 0);
        };
        let before = self.known.clone();
        if !self
            .matcher(self.rule.bound[self.line])
            .term(&Pattern::Same(item), &earlier)
            .map_err(Into::into)?
        {
            *self.known = before;
            return Ok(false);
        }
        self.wake().map(|()| true)
    }
}

impl Rule {
    /// Returns the cause and its terms, if a family is why the rule has failed at `instruction`.
    pub(super) fn unmet(
        &self,
        slots: &[Term],
        instruction: usize,
        known: &Substitution,
    ) -> Option<(Cause, Vec<Term>)> {
        Some(match self.families.as_ref()?.unmet(slots, instruction)? {
            Unmet::NotAmong(value, all) => (Cause::NotAmong, [vec![value], all].concat()),
            Unmet::Length(list, length)
                if known.resolved(&list).cells().count() as i64 != length =>
            {
                (Cause::OtherLength, vec![list, Term::int(length)])
            }
            Unmet::Length(..) => (Cause::False, Vec::new()),
        })
    }
}
