//! This module compiles the operations on sets and maps, and the patterns that match up to laws.
//!
//! Such a pattern takes its parts from the term one at a time. Those that stand for one item go
//! first, since they rule most ways out.
//!
//! ```text
//! x!y. P | x?z. Q | R     Choose  one operand that is x!y. P, and the rest
//!                         Choose  one operand of the rest that is x?z. Q, and the rest as R
//! ```

use std::rc::Rc;

use super::lowering::Lowering;
use super::vocabulary::{Computation, OperationTable};
use crate::model::{Law, Purpose, Side, Term};
use crate::rules::{
    Alternatives, CollectionShape, Expression, Instruction, Operation, PartSize, Restrictions,
    SetExpression,
};
use crate::syntax::declared::{HeadMeaning, ListKind, SetOperator};

/// A pattern whose parts may match those of a term in several ways.
pub struct Splitting {
    pub law: Law,
    /// Each part, with whether it stands for one operand or item.
    parts: Vec<(Term, PartSize)>,
}

impl OperationTable<'_> {
    /// Returns the computation of `term`, if it is an operation on collections or a comparison.
    pub(super) fn on_sets(&self, term: &Term) -> Option<Computation> {
        let mixfix = &self.syntax.mixfix;
        let mut operands = Vec::new();
        let (term, (list, kind, brackets)) = match mixfix.meaning(term)? {
            HeadMeaning::Entries(_) => return Some((Operation::Entries, term.args().to_vec())),
            HeadMeaning::CompareSets(relation) => {
                let sides =
                    [0, 1].map(|side| self.set_expression(&term.args()[side], &mut operands));
                return Some((Operation::CompareSets(*relation, Rc::new(sides)), operands));
            }
            HeadMeaning::Collected(sort) => (&term.args()[0], mixfix.collection_heads(*sort)?),
            HeadMeaning::OnSets(_) | HeadMeaning::Grouped => {
                (term, (mixfix.pairs(), ListKind::Set, None))
            }
            _ => return None,
        };
        let shape = CollectionShape { cell: list.cell(), empty: list.empty, kind, brackets };
        Some((
            Operation::Gather(Rc::new(self.set_expression(term, &mut operands)), shape),
            operands,
        ))
    }

    fn set_expression(&self, term: &Term, operands: &mut Vec<Term>) -> SetExpression {
        let first = operands.len();
        match self.syntax.mixfix.meaning(term) {
            Some(HeadMeaning::OnSets(operator)) => {
                let sides = [0, 1].map(|side| self.set_expression(&term.args()[side], operands));
                SetExpression::Apply(*operator, Box::new(sides))
            }
            Some(HeadMeaning::Grouped) => self.set_expression(&term.args()[0], operands),
            Some(HeadMeaning::Single) => {
                operands.push(term.args()[0].clone());
                SetExpression::Single(first)
            }
            _ => {
                let (collection, sets) = self.collection(term);
                operands.extend_from_slice(sets);
                SetExpression::Members(collection, first..operands.len())
            }
        }
    }

    /// Tells whether `pattern` can match a term that has another shape.
    pub fn is_matched_by_laws(&self, pattern: &Term) -> bool {
        self.splitting(pattern).is_some() || self.syntax.mixfix.laws.is_restriction(pattern)
    }

    /// Returns the parts of `pattern`, if it matches up to laws or in any order.
    pub fn splitting(&self, pattern: &Term) -> Option<Splitting> {
        let mixfix = &self.syntax.mixfix;
        let mut parts = Vec::new();
        let is_rest = |(part, _): &(Term, PartSize)| {
            matches!(mixfix.meaning(part), Some(HeadMeaning::Entries(_)))
        };
        let law = match (mixfix.meaning(pattern), pattern.purpose()) {
            (Some(HeadMeaning::Collected(sort)), _) => {
                let (list, _, brackets) = mixfix.collection_heads(*sort)?;
                for operand in self.disjoint_operands(&pattern.args()[0])? {
                    match brackets {
                        Some(_) if operand.op() == brackets => {
                            add_segments(operand.entries(), &mut parts)
                        }
                        Some(brackets) => parts.push((
                            Term::node(mixfix.entries_head(brackets), [operand.clone()]),
                            PartSize::Any,
                        )),
                        None => add_segments(operand, &mut parts),
                    }
                }
                Law::of_multiset(list.cell(), list.empty)
            }
            (_, Purpose::Map) => {
                add_segments(pattern.entries(), &mut parts);

                let list =
                    mixfix.list_of(pattern.entries()).filter(|_| parts.iter().any(is_rest))?;
                Law::of_multiset(list.cell(), list.empty)
            }
            (_, Purpose::Cell(_) | Purpose::Join) => {
                let cell = mixfix.laws.0.first().and(mixfix.list_of(pattern))?.cell();
                add_segments(pattern, &mut parts);
                let law = *mixfix.laws.0.iter().find(|law| law.op == cell)?;
                // In braces, `{φ, Δ}` is a member and the others. Bare, `Δ, φ` is a union.
                Law { is_idempotent: law.is_idempotent && !parts.iter().any(is_rest), ..law }
            }
            _ => {
                let law = mixfix.laws.of(pattern)?;
                let (operands, _) = law.operands(pattern);
                let sorts = &self.signature.sorts;
                let is_many = |operand: &Term| {
                    let holds_head =
                        self.sort_of(operand).is_some_and(|sort| sorts.has_form(sort, law.op));
                    law.is_associative
                        && (holds_head
                            || self.is_computed(operand)
                            || operand.purpose() == Purpose::Plug)
                };
                // If any part could be the unit, `P | Q` would match every term, and match it
                // again.
                let many =
                    if operands.iter().all(is_many) { PartSize::Proper } else { PartSize::Any };
                parts.extend(operands.iter().map(|operand| {
                    (operand.clone(), if is_many(operand) { many } else { PartSize::One })
                }));
                law
            }
        };
        if law.is_commutative {
            parts.sort_by_key(|(_, size)| *size != PartSize::One);
        }
        Some(Splitting { law, parts })
    }

    /// Returns the operands of `h1 ⊎ h2 ⊎ h3`, if `term` has no other operation.
    fn disjoint_operands<'t>(&self, term: &'t Term) -> Option<Vec<&'t Term>> {
        match self.syntax.mixfix.meaning(term) {
            Some(HeadMeaning::OnSets(SetOperator::DisjointUnion)) => Some(
                [
                    self.disjoint_operands(&term.args()[0])?,
                    self.disjoint_operands(&term.args()[1])?,
                ]
                .concat(),
            ),
            _ if self.is_computed(term) => None,
            _ => Some(vec![term]),
        }
    }
}

/// Lists the items of a list that a rule writes, and the lists that stand among them.
pub(super) fn add_segments(list: &Term, parts: &mut Vec<(Term, PartSize)>) {
    match (list.purpose(), list.as_cell()) {
        (Purpose::EmptyList, _) => {}
        (Purpose::Join, _) => list.args().iter().for_each(|half| add_segments(half, parts)),
        (_, Some((rest, item))) => {
            add_segments(rest, parts);
            parts.push((item.clone(), PartSize::One));
        }
        _ => parts.push((list.clone(), PartSize::Any)),
    }
}

impl Lowering<'_> {
    /// Matches the value of `slot` with a `pattern` such as `new x P`.
    pub(super) fn widen(&mut self, slot: usize, law: Law, pattern: &Term) {
        let is_open = matches!(pattern.args().last(), Some(Term::Meta(..)));
        let tried = if is_open { Restrictions::First } else { Restrictions::Each };
        let first_new_slot = self.rule.slots.len();
        let widened = Side::of_parts([self.node(pattern)]);
        let whole = [Expression::Slot(slot)].into();
        self.push(Instruction::Choose(Alternatives::Widenings(law, tried), whole, widened));
        self.add_renamings([pattern], first_new_slot);
    }

    /// Matches the value of `slot` with the parts of a pattern.
    pub(super) fn split_by_law(
        &mut self,
        mut slot: usize,
        Splitting { law, mut parts }: Splitting,
    ) {
        let is_last_left_over =
            parts.last().is_some_and(|(_, size)| *size != PartSize::One || !law.is_of_list());
        let last = parts.pop_if(|_| is_last_left_over).map(|(last, _)| last);
        let last =
            last.or(law.unit.map(|unit| unit.term())).expect("a pattern has an operand or a unit");
        let Some(((final_part, final_size), earlier)) = parts.split_last() else {
            let operation = if law.is_of_list() { Operation::Entries } else { Operation::Identity };
            let pattern = self.pattern(&last);
            return self.push(Instruction::Compute(
                operation,
                [Expression::Slot(slot)].into(),
                Some(pattern),
            ));
        };
        for (part, size) in earlier {
            let first_new_slot = self.rule.slots.len();
            let taken = self.pattern(part);
            let (rest, left) = self.temporary_slot();
            let operands = [Expression::Slot(slot)].into();
            self.push(Instruction::Choose(
                Alternatives::Parts(law, *size),
                operands,
                Side::of_parts([taken, left]),
            ));
            self.add_renamings([part], first_new_slot);
            slot = rest;
        }
        self.choose(
            Alternatives::Parts(law, *final_size),
            [Expression::Slot(slot)].into(),
            &[final_part.clone(), last],
        );
    }
}
