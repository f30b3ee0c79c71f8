//! This module computes with sets, multisets and maps.

use super::Unifier;
use super::unifier::NoResult;
use crate::engine::Cause;
use crate::model::{Purpose, Term};
use crate::rules::{CollectionShape, ListKind, SetExpression, SetOperator, SetRelation};

/// When two members count as the same.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sameness {
    Equal,
    /// They are equal, and neither has been paired with another yet.
    Paired,
    /// They have one key.
    Key,
}

impl Unifier<'_, '_> {
    pub(super) fn gathered(
        &self,
        expression: &SetExpression,
        shape: CollectionShape,
        operands: &[Term],
    ) -> Result<Term, NoResult> {
        let is_map = shape.brackets.is_some_and(|op| op.operator().purpose == Purpose::Map);
        let sameness = match shape.kind {
            _ if is_map => Sameness::Key,
            ListKind::Multiset => Sameness::Paired,
            _ => Sameness::Equal,
        };
        let mut members = self.computed_members(expression, sameness, operands)?;
        let empty = Term::node(shape.empty, []);
        if !Term::cell(shape.cell, empty.clone(), Term::Hole).is_environment() {
            members.reverse();
        }
        let list =
            members.into_iter().fold(empty, |list, member| Term::cell(shape.cell, list, member));
        match shape.brackets {
            Some(brackets) if is_map => {
                self.ordered(&self.known.resolved(&Term::node(brackets, [list])))
            }
            Some(brackets) => Ok(Term::node(brackets, [list])),
            None => Ok(list),
        }
    }

    pub(super) fn compare_sets(
        &self,
        relation: SetRelation,
        sides: &[SetExpression; 2],
        operands: &[Term],
    ) -> Result<bool, NoResult> {
        let is_multiset = |operand: &Term| {
            self.laws()
                .of(self.known.head(operand).entries())
                .is_some_and(|law| !law.is_idempotent && law.is_of_list())
        };
        let sameness =
            if operands.iter().any(is_multiset) { Sameness::Paired } else { Sameness::Equal };
        let left = self.computed_members(&sides[0], sameness, operands)?;
        let right = self.computed_members(&sides[1], sameness, operands)?;
        let is_within = |part: &[Term], whole: &[Term]| -> Result<bool, NoResult> {
            Ok(self.partitioned(part, whole, sameness)?[1].is_empty())
        };
        Ok(match relation {
            SetRelation::Subset => is_within(&left, &right)?,
            SetRelation::NotSubset => !is_within(&left, &right)?,
            _ => {
                (is_within(&left, &right)? && is_within(&right, &left)?)
                    == (relation == SetRelation::Equal)
            }
        })
    }

    fn computed_members(
        &self,
        expression: &SetExpression,
        sameness: Sameness,
        operands: &[Term],
    ) -> Result<Vec<Term>, NoResult> {
        let (operator, sides) = match expression {
            SetExpression::Members(collection, range) => {
                return self.members(*collection, &operands[range.clone()]);
            }
            SetExpression::Single(place) => return Ok(vec![operands[*place].clone()]),
            SetExpression::Apply(operator, sides) => (operator, sides),
        };
        let left = self.computed_members(&sides[0], sameness, operands)?;
        let right = self.computed_members(&sides[1], sameness, operands)?;
        // An entry is removed or overridden by its key, in a list as in a map.
        let is_by_key = *operator == SetOperator::Override
            || right.iter().all(|key| self.known.head(key).args().is_empty())
                && left.iter().all(|entry| self.is_entry(entry));
        let sameness = if is_by_key { Sameness::Key } else { sameness };
        Ok(match operator {
            SetOperator::Union | SetOperator::DisjointUnion if sameness == Sameness::Paired => {
                [left, right].concat()
            }
            SetOperator::Union | SetOperator::DisjointUnion => {
                let [common, new] = self.partitioned(&right, &left, sameness)?;
                let clashes = match operator {
                    SetOperator::Union => {
                        sameness == Sameness::Key
                            && !self.partitioned(&common, &left, Sameness::Equal)?[1].is_empty()
                    }
                    _ => !common.is_empty(),
                };
                if clashes {
                    return Err(NoResult::Fails(Cause::False));
                }
                [left, new].concat()
            }
            SetOperator::Intersection => {
                std::mem::take(&mut self.partitioned(&left, &right, sameness)?[0])
            }
            SetOperator::Difference => {
                std::mem::take(&mut self.partitioned(&left, &right, sameness)?[1])
            }
            SetOperator::Override => {
                let [_, kept] = self.partitioned(&left, &right, sameness)?;
                [kept, right].concat()
            }
        })
    }

    fn is_entry(&self, member: &Term) -> bool {
        self.inference_context
            .rules
            .entries
            .iter()
            .any(|entry| Some(entry.op) == self.known.head(member).op())
    }

    /// Returns the `members` that are among `others`, and those that are not.
    fn partitioned(
        &self,
        members: &[Term],
        others: &[Term],
        sameness: Sameness,
    ) -> Result<[Vec<Term>; 2], NoResult> {
        self.inference_context.charge((members.len() * others.len()) as u64 / 4);
        let compared = |member: &Term| {
            let member = self.known.head(member);
            if sameness == Sameness::Key { member.key() } else { member }.clone()
        };
        let mut others: Vec<_> = others.iter().map(compared).collect();
        let mut parts = [Vec::new(), Vec::new()];
        for member in members {
            let own = compared(member);
            let mut found = Ok(None);
            for (place, other) in others.iter().enumerate() {
                match self.are_equal(&own, other) {
                    Ok(false) => continue,
                    Ok(true) => found = Ok(Some(place)),
                    Err(waits) => found = Err(waits),
                }
                if found.is_ok() {
                    break;
                }
            }
            let found = found?;
            parts[usize::from(found.is_none())].push(member.clone());
            if let Some(place) = found.filter(|_| sameness == Sameness::Paired) {
                others.remove(place);
            }
        }
        Ok(parts)
    }
}
