//! An unfolding that is built by hand. The student picks the equation for each call, and says when
//! a step is plain mathematics.

use crate::denotation::{EquationalCalculation, Meaning, UnfoldingJustification, UnfoldingStep};
use crate::model::{Term, limits};
use crate::rules::semantics::Equation;
use std::rc::Rc;

pub struct UnfoldingByHand {
    meaning: Meaning,
    pub calculation: EquationalCalculation,
    /// How many lines have been made, after the first.
    pub made: usize,
}

impl UnfoldingByHand {
    pub fn new(meaning: Meaning, store: &Term) -> UnfoldingByHand {
        let calculation =
            EquationalCalculation::of(&meaning, store, Some(limits::LOOP_TESTS_IN_RULE));
        UnfoldingByHand { meaning, calculation, made: 0 }
    }

    /// The step that is to be made next, unless the last line has been reached.
    pub fn due(&self) -> Option<&UnfoldingStep> {
        self.calculation.lines.get(self.made)
    }

    /// What may justify the step that is due: each equation of the function that it calls.
    pub fn choices(&self) -> Vec<UnfoldingJustification> {
        let Some(step) = self.due() else { return Vec::new() };
        let equations: &[Rc<Equation>] =
            match (&step.by, self.meaning.rules.semantics.called(&step.replaced)) {
                (UnfoldingJustification::Equation(_), Some((function, _))) => &function.equations,
                _ => &[],
            };
        let choices =
            Vec::from_iter(equations.iter().cloned().map(UnfoldingJustification::Equation));
        if choices.is_empty() { vec![step.by.clone()] } else { choices }
    }

    /// Makes the next line if `choice` is what justifies it, and tells whether it is.
    pub fn choose(&mut self, choice: &UnfoldingJustification) -> bool {
        let is_right = self.due().is_some_and(|step| step.by == *choice);
        self.made += usize::from(is_right);
        is_right
    }

    pub fn undo(&mut self) {
        self.made = self.made.saturating_sub(1);
    }
}
