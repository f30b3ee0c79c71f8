//! One rule applied to one goal, a line at a time, with someone else supplying the premises.

use super::{Application, Context, Progress};
use crate::engine::unknowns::Known;
use crate::model::{Concrete, Configuration, Derivation, Standing, Term};
use crate::rules::{Rule, Rules};
use std::rc::Rc;

/// An [`Application`] that owns its slots.
pub struct Attempt<'a> {
    context: Context<'a, Concrete>,
    rule: &'a Rule,
    goal: &'a Configuration,
    slots: Vec<Term>,
    line: usize,
}

impl<'a> Attempt<'a> {
    /// `None` if the goal does not have the form of the rule's conclusion.
    pub fn new(rules: &'a Rules, rule: &'a Rule, goal: &'a Configuration) -> Option<Attempt<'a>> {
        let context = Context::new(rules, &Concrete);
        let mut attempt = Attempt { context, rule, goal, slots: Vec::new(), line: 0 };
        (attempt.resume(|application| application.start()) == Ok(true)).then_some(attempt)
    }

    /// Goes on through the side conditions.
    pub fn advance(&mut self) -> Progress {
        self.resume(|application| application.advance())
    }

    /// Gives the premise its result. `false` if that is not of the form that the rule asks for.
    pub fn supply(&mut self, result: &Configuration) -> bool {
        self.resume(|application| application.supply(result)).is_ok()
    }

    /// Passes over the side condition that has just failed. `None` if the rule needs what it binds.
    pub fn waive(&mut self) -> Option<()> {
        let binds_nothing = self.rule.bound.get(self.line + 1) == Some(&self.rule.bound[self.line]);
        binds_nothing.then(|| self.line += 1)
    }

    /// The line that is being worked on.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The rule with what is bound so far, for instantiating its side conditions.
    pub fn node(&self) -> Rc<Derivation> {
        let bindings = self.slots[..self.rule.bound[self.line]].iter().cloned().map(Some).collect();
        let (schema, goal) = (self.rule.schema.clone(), self.rule.schema.conclusion.goal());
        Derivation::new(Some(schema), goal, bindings, Vec::new(), Standing::Proved)
    }

    fn resume<T>(&mut self, work: impl FnOnce(&mut Application<Concrete>) -> T) -> T {
        let Attempt { ref context, rule, goal, slots: ref mut stack, line } = *self;
        let known = &mut Known::default();
        let mut application = Application { context, rule, goal, stack, base: 0, line, known };
        let result = work(&mut application);
        self.line = application.line;
        result
    }
}
