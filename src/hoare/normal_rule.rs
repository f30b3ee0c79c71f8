//! This module puts the rules of transitions in a normal form, in which two ways to write one rule
//! are the same.
//!
//! Names are dropped, metavariables are numbered, a store that is left out is put in, and a side
//! condition that only names a value is inlined. So `p = n + m` over `⟨n + m, σ⟩ → ⟨p, σ⟩` becomes
//! `⟨#0 + #1, #2⟩ → ⟨add(#0, #1), #2⟩`.

use crate::model::Name;
use crate::model::{Op, Relation, Side, Sort, Store, Term};
use crate::rules::{Expression, Instruction, Operation, Pattern, Rule, Sorts, StoreOperation};
use StoreOperation::*;
use rustc_hash::FxHashMap;

pub struct NormalRule {
    /// The left of the conclusion, each line above the bar, and the right of the conclusion.
    pub parts: Vec<NormalPart>,
    /// The sort of each metavariable, or `None` for one that is any store.
    pub sorts: Vec<Option<Sort>>,
}

#[derive(Clone, PartialEq)]
pub enum NormalPart {
    Metavariable(usize),
    Leaf(Term),
    Node(Op, Vec<NormalPart>),
    Call(Operation, Vec<NormalPart>),
    Configuration(Vec<NormalPart>),
    Premise(Relation, Vec<NormalPart>),
    /// A test, or the two sides of an equation.
    Condition(Vec<NormalPart>),
    /// A part that none of the usual rules has.
    Other,
}

impl NormalRule {
    pub fn of(rule: &Rule, sorts: &Sorts) -> NormalRule {
        let mut normaliser = Normaliser::new(sorts);
        let mut parts = vec![normaliser.goal(&rule.from)];
        parts.extend(
            rule.instructions.iter().filter_map(|instruction| normaliser.instruction(instruction)),
        );
        parts.push(NormalPart::Configuration(
            rule.to.parts().map(|part| normaliser.expression(part)).collect(),
        ));
        // A value that is never used may still be undefined, which stops the rule.
        parts.extend(
            normaliser.unused.into_iter().map(|(_, value)| NormalPart::Condition(vec![value])),
        );
        NormalRule { parts, sorts: normaliser.metavariables }
    }

    /// The normal form of one configuration of a `final` line.
    pub fn of_final(configuration: &Side<Pattern>, sorts: &Sorts) -> NormalRule {
        let mut normaliser = Normaliser::new(sorts);
        let parts = vec![normaliser.goal(configuration)];
        NormalRule { parts, sorts: normaliser.metavariables }
    }
}

impl NormalPart {
    pub fn children(&self) -> &[NormalPart] {
        match self {
            NormalPart::Node(_, children)
            | NormalPart::Call(_, children)
            | NormalPart::Configuration(children)
            | NormalPart::Premise(_, children)
            | NormalPart::Condition(children) => children,
            NormalPart::Metavariable(_) | NormalPart::Leaf(_) | NormalPart::Other => &[],
        }
    }
}

struct Normaliser<'a> {
    sorts: &'a Sorts,
    metavariables: Vec<Option<Sort>>,
    /// What each slot stands for: a metavariable, or an inlined value.
    slots: FxHashMap<usize, NormalPart>,
    /// The inlined slots that nothing has read yet, with their values.
    unused: Vec<(usize, NormalPart)>,
    /// The term on the left of the conclusion.
    subject: NormalPart,
    /// The store on the left of the conclusion.
    store: Option<NormalPart>,
}

impl<'a> Normaliser<'a> {
    fn new(sorts: &'a Sorts) -> Normaliser<'a> {
        Normaliser {
            sorts,
            metavariables: Vec::new(),
            slots: FxHashMap::default(),
            unused: Vec::new(),
            subject: NormalPart::Other,
            store: None,
        }
    }

    fn goal(&mut self, goal: &Side<Pattern>) -> NormalPart {
        let parts = Vec::from_iter(goal.parts().map(|part| self.pattern(part)));
        self.subject = parts[0].clone();
        self.store = parts.last().cloned();
        NormalPart::Configuration(parts)
    }

    /// The normal form of `instruction`, or `None` if it only names a value and is inlined.
    fn instruction(&mut self, instruction: &Instruction) -> Option<NormalPart> {
        Some(match instruction {
            Instruction::Premise { relation, from, to } => {
                let from = from.parts().map(|part| self.expression(part)).collect();
                let to = to.parts().map(|part| self.pattern(part)).collect();
                NormalPart::Premise(*relation, [from, to].map(NormalPart::Configuration).into())
            }
            Instruction::Compute(operation, operands, pattern) => {
                let mut operands: Vec<_> =
                    operands.iter().map(|operand| self.expression(operand)).collect();
                let value = if *operation == Operation::Identity {
                    operands.remove(0)
                } else {
                    NormalPart::Call(operation.clone(), operands)
                };
                match pattern {
                    Some(Pattern::Bind(slot, sort)) if self.always_has(&value, *sort) => {
                        self.unused.push((*slot, value.clone()));
                        self.slots.insert(*slot, value);
                        return None;
                    }
                    Some(pattern) => NormalPart::Condition(vec![value, self.pattern(pattern)]),
                    None => NormalPart::Condition(vec![value]),
                }
            }
            Instruction::Unknown(_) | Instruction::Choose(..) | Instruction::Family(_) => {
                NormalPart::Other
            }
        })
    }

    /// Whether every result of `value` is of this sort, so that naming it tests nothing.
    fn always_has(&self, value: &NormalPart, sort: Sort) -> bool {
        let NormalPart::Call(operation, _) = value else { return false };
        let has_integers = self.sorts.contains(self.sorts.of_integers(), sort);
        match operation {
            _ if sort == self.sorts.any() => true,
            Operation::Arithmetic(_) | Operation::OnStore(Read | Next) => has_integers,
            Operation::Denote(call)
                if call.spine().0.args().first() == Some(&Term::Label(Name::new("A"))) =>
            {
                has_integers
            }
            Operation::Truth(..)
            | Operation::Formula(_)
            | Operation::Denote(_)
            | Operation::OnStore(Has(_)) => {
                [true, false].into_iter().all(|truth| self.sorts.is(&Term::truth(truth), sort))
            }
            Operation::OnStore(Write | Restore | Output | Rest) => self.has_stores(sort),
            _ => false,
        }
    }

    fn has_stores(&self, sort: Sort) -> bool {
        self.sorts.is(&Term::Store(Store::default()), sort)
    }

    fn metavariable(&mut self, sort: Option<Sort>) -> NormalPart {
        self.metavariables.push(sort.filter(|sort| !self.has_stores(*sort)));
        NormalPart::Metavariable(self.metavariables.len() - 1)
    }

    fn slot(&mut self, slot: usize) -> NormalPart {
        self.unused.retain(|(unused, _)| *unused != slot);
        self.slots.get(&slot).cloned().unwrap_or(NormalPart::Other)
    }

    fn pattern(&mut self, pattern: &Pattern) -> NormalPart {
        match pattern {
            Pattern::Bind(slot, sort) => {
                let metavariable = self.metavariable(Some(*sort));
                self.slots.insert(*slot, metavariable.clone());
                metavariable
            }
            Pattern::Same(slot) => self.slot(*slot),
            Pattern::Leaf(leaf) => NormalPart::Leaf(leaf.clone()),
            Pattern::Node(op, args) => {
                NormalPart::Node(*op, args.iter().map(|arg| self.pattern(arg)).collect())
            }
            // A premise that leaves its store out is taken to keep that of the conclusion.
            Pattern::Hold(_) => NormalPart::Other,
            Pattern::Any => self.store.clone().unwrap_or_else(|| self.metavariable(None)),
        }
    }

    fn expression(&mut self, expression: &Expression) -> NormalPart {
        match expression {
            Expression::Build(op, args) => {
                NormalPart::Node(*op, args.iter().map(|arg| self.expression(arg)).collect())
            }
            Expression::Slot(slot) => self.slot(*slot),
            Expression::Subject => self.subject.clone(),
            Expression::Kept(_) => self.store.clone().unwrap_or(NormalPart::Other),
            Expression::Leaf(leaf) => NormalPart::Leaf(leaf.clone()),
        }
    }
}
