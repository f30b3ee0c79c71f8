//! This module decides whether one expression follows from another by the equations, used in any
//! order and at any place.
//!
//! It looks for a standard reduction (Curry and Feys, 1958): some steps at the top of the
//! expression, and then steps inside each of its parts.

use super::unfold::{Unfolder, UnfoldingJustification};
use crate::model::{Name, Op, Purpose, Term, deep, limits};
use crate::rules::semantics::{Equation, SemanticFunction};
use std::rc::Rc;

/// How many nodes the search may pass over for one line.
const MOST_WORK: u64 = 5_000_000;

pub enum Rewriting {
    /// The second expression follows from the first by these steps.
    Found(Vec<UnfoldingJustification>),
    Impossible,
    Undecided,
}

struct Search<'a> {
    unfolder: Unfolder<'a>,
    steps: Vec<UnfoldingJustification>,
    work: u64,
    /// How many binders have been entered. Their variables are labels, which have no value.
    binders: usize,
    is_complete: bool,
}

impl Unfolder<'_> {
    pub fn rewriting(self, from: &Term, to: &Term) -> Rewriting {
        let to = canonical(to, 0);
        // Most people keep to the usual order, in which a whole loop can be left out at little
        // cost.
        let mut steps = Vec::new();
        let mut expression = from.clone();
        let mut work = 0;
        while steps.len() < limits::EQUATIONS && work < MOST_WORK {
            if expression.size() == to.size() && canonical(&expression, 0) == to {
                return Rewriting::Found(steps);
            }
            let Some(step) = self.step(&expression) else { break };
            work += u64::from(expression.size());
            expression = step.expression;
            steps.push(step.by);
        }
        let mut search =
            Search { unfolder: self, steps: Vec::new(), work: 0, binders: 0, is_complete: true };
        match search.reaches(from, &to) {
            true => Rewriting::Found(search.steps),
            false if search.is_complete => Rewriting::Impossible,
            false => Rewriting::Undecided,
        }
    }
}

impl Search<'_> {
    fn reaches(&mut self, from: &Term, to: &Term) -> bool {
        let before = self.steps.len();
        let mut from = from.clone();
        loop {
            self.work += u64::from(from.size());
            if self.work > MOST_WORK {
                self.is_complete = false;
                break;
            }
            let at_top = self.steps.len();
            if deep(|| self.parts_reach(&from, to)) {
                return true;
            }
            self.steps.truncate(at_top);
            let Some((next, by)) = self.top_step(&from) else { break };
            self.steps.push(by);
            from = next;
        }
        self.steps.truncate(before);
        false
    }

    fn parts_reach(&mut self, from: &Term, to: &Term) -> bool {
        if from.op().is_none() || head(from) != head(to) || from.args().len() != to.args().len() {
            return from == to;
        }
        let outer = self.binders;
        let [from, to] = [from, to].map(|term| with_labels(term, outer));
        let reach = from.args().iter().zip(to.args()).enumerate().all(|(index, (part, other))| {
            let is_inside =
                matches!((from.op(), index), (Some(Op::LAMBDA), _) | (Some(Op::LET_IN), 0 | 2));
            self.binders = outer + usize::from(is_inside);
            self.reaches(part, other)
        });
        self.binders = outer;
        reach
    }

    /// The step at the top of `term` if its parts need not be worked out for that, and else the
    /// next step that leads to one.
    fn top_step(&mut self, term: &Term) -> Option<(Term, UnfoldingJustification)> {
        let unfolder = self.unfolder;
        let has_label = |term: &Term| {
            term.subterms()
                .any(|part| matches!(part, Term::Label(name) if name.as_str().starts_with('#')))
        };
        let is_value = |term: &Term| !has_label(term) && unfolder.next_redex(term).is_none();
        let is_ready = match (unfolder.0.rules.semantics.called(term), term.as_application()) {
            (Some((function, arguments)), _) => arguments
                .iter()
                .enumerate()
                .all(|(index, argument)| ignores(function, index) || is_value(argument)),
            (_, Some([function, _])) => match function.view() {
                Some((Op::LAMBDA, [pattern, _])) => pattern.as_meta().is_some(),
                head => matches!(head, Some((Op::IDENTITY | Op::COMPOSED, _))),
            },
            _ => matches!(term.view(), Some((Op::FIX, _) | (Op::LET_IN, [Term::Meta(..), ..]))),
        };
        if is_ready && let Some(step) = unfolder.contract(term) {
            return Some(step);
        } else if let Some([function, _]) = term.as_application()
            && (function.purpose() == Purpose::Computed || function.op() == Some(Op::FIX))
            && let Some((function, by)) = deep(|| self.top_step(function))
        {
            return Some((term.replaced(&[0], function), by));
        }
        let step = unfolder.step(term)?;
        self.is_complete &= !has_label(&step.replaced);
        (!has_label(&step.replaced)).then_some((step.expression, step.by))
    }
}

/// Whether no equation of `function` looks at the argument with this `index`.
fn ignores(function: &SemanticFunction, index: usize) -> bool {
    let ignores = |equation: &Rc<Equation>| {
        equation.conditions.is_empty()
            && equation.parameters().get(index).is_none_or(|pattern| pattern.as_meta().is_some())
    };
    index > 0 && !function.equations.is_empty() && function.equations.iter().all(ignores)
}

/// The head of `term`, which is the same for two ways to write one thing.
fn head(term: &Term) -> Option<Op> {
    Some(match term.op()? {
        Op::LOOKUP => Op::APPLIED,
        Op::NOWHERE => Op::BOTTOM,
        op => op,
    })
}

/// `term` with a label for each name that its own head binds, where `depth` binders are round it.
fn with_labels(term: &Term, depth: usize) -> Term {
    let label = |(index, name)| (name, Term::Label(Name::new(&format!("#{depth}.{index}"))));
    let labels = Vec::from_iter(term.bound_at(0).into_iter().enumerate().map(label));
    term.map_args(|index, arg| {
        if term.bound_at(index).is_empty() { arg.clone() } else { arg.instantiated(&labels) }
    })
}

/// A term that is equal for all the ways to write `term` and to name its bound variables.
fn canonical(term: &Term, depth: usize) -> Term {
    let Some(op) = head(term) else { return term.clone() };
    let labelled = with_labels(term, depth);
    let parts = labelled.args().iter().enumerate();
    Term::node(
        op,
        parts.map(|(index, part)| {
            deep(|| canonical(part, depth + usize::from(!term.bound_at(index).is_empty())))
        }),
    )
}
