//! One rule applied to one goal, a line at a time, with someone else supplying the premises.

use super::matching::{Context, matches_side};
use crate::model::{Configuration, Derivation, Relation, Standing, Term, Undefined};
use crate::rules::{Head, Line, Rule, Rules};
use std::cell::Cell;
use std::rc::Rc;

pub struct Attempt<'a> {
    rules: &'a Rules,
    rule: &'a Rule,
    goal: &'a Configuration,
    slots: Vec<Term>,
    /// The line that is being worked on.
    pub line: usize,
}

pub enum Need {
    Premise(Relation, Configuration),
    /// The line is a side condition that is false, or has no value for this reason.
    Fails(Option<Undefined>),
    Nothing(Configuration),
}

impl Rules {
    /// The rules for the construct at the head of `goal`, whether or not they match it.
    pub fn for_goal(&self, relation: Relation, goal: &Configuration) -> Vec<&Rule> {
        let Some((system, term)) = self.system(relation).zip(goal.term.as_ref()) else {
            return Vec::new();
        };
        system
            .candidates(Head::of(term))
            .iter()
            .map(|&index| &system.rules[usize::from(index)])
            .collect()
    }

    /// A name in the wrong case is the rule too, unless another is called just that.
    pub fn named(&self, relation: Relation, name: &str) -> Option<&Rule> {
        let (rules, lower) = (&self.system(relation)?.rules, name.to_lowercase());
        rules
            .iter()
            .find(|rule| rule.schema.name == name)
            .or_else(|| rules.iter().find(|rule| rule.schema.name.to_lowercase() == lower))
    }
}

impl<'a> Attempt<'a> {
    /// `None` if the goal does not have the form of the rule's conclusion.
    pub fn new(rules: &'a Rules, rule: &'a Rule, goal: &'a Configuration) -> Option<Attempt<'a>> {
        let mut slots = vec![Term::GAP; rule.slots()];
        matches_side(&rule.from, goal, &mut slots, &rules.sorts).then_some(Attempt {
            rules,
            rule,
            goal,
            slots,
            line: 0,
        })
    }

    /// Goes on through the side conditions.
    pub fn advance(&mut self) -> Need {
        let context =
            Context { rules: self.rules, goal: self.goal, work: &Cell::new(0), recorder: None };
        let need = loop {
            break match self.rule.lines.get(self.line) {
                None => context.configuration(&self.rule.to, &self.slots).map(Need::Nothing),
                Some(Line::Solve { relation, from, .. }) => context
                    .configuration(from, &self.slots)
                    .map(|goal| Need::Premise(*relation, goal)),
                Some(condition) => match context.holds(condition, &mut self.slots) {
                    Ok(true) => {
                        self.line += 1;
                        continue;
                    }
                    other => other.map(|_| Need::Fails(None)),
                },
            };
        };
        need.unwrap_or_else(|why| Need::Fails(Some(why)))
    }

    /// Gives the premise its result. `false` if that is not of the form that the rule asks for.
    pub fn supply(&mut self, result: &Configuration) -> bool {
        let Some(Line::Solve { to, .. }) = self.rule.lines.get(self.line) else { return false };
        let fits = matches_side(to, result, &mut self.slots, &self.rules.sorts);
        self.line += usize::from(fits);
        fits
    }

    /// The rule with what is bound so far, for instantiating its side conditions.
    pub fn node(&self) -> Rc<Derivation> {
        let bindings = self.slots[..self.rule.bound[self.line]].iter().cloned().map(Some).collect();
        let schema = &self.rule.schema;
        Derivation::new(
            Some(schema.clone()),
            schema.conclusion.goal(),
            bindings,
            Vec::new(),
            Standing::Proved,
        )
    }
}
