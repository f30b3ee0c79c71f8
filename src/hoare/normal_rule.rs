//! A normal form of classic rules, in which two ways to write one rule are the same.
//!
//! Names are dropped, metavariables are numbered, a store that is left out is put in, and a side
//! condition that only names a value is inlined. So `p = n + m` over `⟨n + m, σ⟩ → ⟨p, σ⟩` becomes
//! `⟨#0 + #1, #2⟩ → ⟨add(#0, #1), #2⟩`.

use crate::conditions::Primitive;
use crate::model::{Op, Relation, Side, Sort, Store, Term};
use crate::rules::{Expression, Line, Pattern, Rule, Sorts};
use rustc_hash::FxHashMap;

pub struct NormalRule {
    /// The left of the conclusion, each line above the bar, and the right of the conclusion.
    pub parts: Vec<Shape>,
    /// That of each metavariable, or `None` for one that is any store.
    pub sorts: Vec<Option<Sort>>,
}

#[derive(Clone, PartialEq)]
pub enum Shape {
    Metavariable(usize),
    Leaf(Term),
    Node(Op, Vec<Shape>),
    Call(Primitive, Vec<Shape>),
    Configuration(Vec<Shape>),
    Premise(Relation, Vec<Shape>),
    /// A test, or the two sides of an equation.
    Condition(Vec<Shape>),
    /// A part that no classic rule has.
    Other,
}

impl NormalRule {
    pub fn of(rule: &Rule, sorts: &Sorts) -> NormalRule {
        let mut normaliser = Normaliser::new(sorts);
        let mut parts = vec![normaliser.goal(&rule.from)];
        parts.extend(rule.lines.iter().filter_map(|line| normaliser.line(line)));
        parts.push(Shape::Configuration(
            rule.to.parts().map(|part| normaliser.expression(part)).collect(),
        ));
        // A value that is never used may still be undefined, which stops the rule.
        parts.extend(normaliser.unused.into_iter().map(|(_, value)| Shape::Condition(vec![value])));
        NormalRule { parts, sorts: normaliser.metavariables }
    }

    /// That of one configuration of a `final` line.
    pub fn of_final(configuration: &Side<Pattern>, sorts: &Sorts) -> NormalRule {
        let mut normaliser = Normaliser::new(sorts);
        let parts = vec![normaliser.goal(configuration)];
        NormalRule { parts, sorts: normaliser.metavariables }
    }
}

impl Shape {
    pub fn children(&self) -> &[Shape] {
        match self {
            Shape::Node(_, children)
            | Shape::Call(_, children)
            | Shape::Configuration(children)
            | Shape::Premise(_, children)
            | Shape::Condition(children) => children,
            Shape::Metavariable(_) | Shape::Leaf(_) | Shape::Other => &[],
        }
    }
}

struct Normaliser<'a> {
    sorts: &'a Sorts,
    metavariables: Vec<Option<Sort>>,
    slots: FxHashMap<usize, Shape>,
    /// The inlined slots that nothing has read yet, with their values.
    unused: Vec<(usize, Shape)>,
    /// The term and the store on the left of the conclusion.
    subject: Shape,
    store: Option<Shape>,
}

impl<'a> Normaliser<'a> {
    fn new(sorts: &'a Sorts) -> Normaliser<'a> {
        Normaliser {
            sorts,
            metavariables: Vec::new(),
            slots: FxHashMap::default(),
            unused: Vec::new(),
            subject: Shape::Other,
            store: None,
        }
    }

    fn goal(&mut self, goal: &Side<Pattern>) -> Shape {
        let parts = Vec::from_iter(goal.parts().map(|part| self.pattern(part)));
        self.subject = parts[0].clone();
        self.store = parts.last().cloned();
        Shape::Configuration(parts)
    }

    /// `None` for a line that is inlined.
    fn line(&mut self, line: &Line) -> Option<Shape> {
        Some(match line {
            Line::Premise { relation, from, to } => {
                let from = from.parts().map(|part| self.expression(part)).collect();
                let to = to.parts().map(|part| self.pattern(part)).collect();
                Shape::Premise(*relation, [from, to].map(Shape::Configuration).into())
            }
            Line::Define(Pattern::Bind(slot, sort), value) if self.always_has(value, *sort) => {
                let value = self.expression(value);
                self.unused.push((*slot, value.clone()));
                self.slots.insert(*slot, value);
                return None;
            }
            Line::Define(pattern, value) => {
                Shape::Condition(vec![self.expression(value), self.pattern(pattern)])
            }
            Line::Test(test) => Shape::Condition(vec![self.expression(test)]),
            _ => Shape::Other,
        })
    }

    /// Whether every result of `value` is of this sort, so that naming it tests nothing.
    fn always_has(&self, value: &Expression, sort: Sort) -> bool {
        use Primitive::*;
        match value {
            Expression::Compute(Arithmetic(_) | Negate | Lookup | Next | Value, _) => {
                self.sorts.contains(self.sorts.of_integers(), sort)
            }
            Expression::Compute(Order(_) | Equal | Unequal | Not | And | Or | Truth, _) => {
                [true, false].into_iter().all(|truth| self.sorts.is(&Term::truth(truth), sort))
            }
            Expression::Compute(Update | Restore | Output | Rest, _) => self.has_stores(sort),
            _ => false,
        }
    }

    fn has_stores(&self, sort: Sort) -> bool {
        self.sorts.is(&Term::Store(Store::default()), sort)
    }

    fn metavariable(&mut self, sort: Option<Sort>) -> Shape {
        self.metavariables.push(sort.filter(|sort| !self.has_stores(*sort)));
        Shape::Metavariable(self.metavariables.len() - 1)
    }

    fn slot(&mut self, slot: usize) -> Shape {
        self.unused.retain(|(unused, _)| *unused != slot);
        self.slots.get(&slot).cloned().unwrap_or(Shape::Other)
    }

    fn pattern(&mut self, pattern: &Pattern) -> Shape {
        match pattern {
            Pattern::Bind(slot, sort) => {
                let metavariable = self.metavariable(Some(*sort));
                self.slots.insert(*slot, metavariable.clone());
                metavariable
            }
            Pattern::Same(slot) => self.slot(*slot),
            Pattern::Leaf(leaf) => Shape::Leaf(leaf.clone()),
            Pattern::Node(op, args) => {
                Shape::Node(*op, args.iter().map(|arg| self.pattern(arg)).collect())
            }
            // A premise that leaves its store out is taken to keep that of the conclusion.
            Pattern::Any => self.store.clone().unwrap_or_else(|| self.metavariable(None)),
        }
    }

    fn expression(&mut self, expression: &Expression) -> Shape {
        let mut all = |args: &[Expression]| args.iter().map(|arg| self.expression(arg)).collect();
        match expression {
            Expression::Build(op, args) => Shape::Node(*op, all(args)),
            Expression::Compute(primitive, args) => Shape::Call(*primitive, all(args)),
            Expression::Slot(slot) => self.slot(*slot),
            Expression::Subject => self.subject.clone(),
            Expression::Kept(_) => self.store.clone().unwrap_or(Shape::Other),
            Expression::Leaf(leaf) => Shape::Leaf(leaf.clone()),
        }
    }
}
