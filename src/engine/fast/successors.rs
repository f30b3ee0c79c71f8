//! All the steps of many configurations, which have most of their parts in common.
//!
//! A rule that passes on the steps of a subterm finds them in a table, so each is derived once
//! however many configurations have that subterm. Equal results are one and the same, which makes
//! the terms that are built from them quick to compare. Any other rule with a premise goes to the
//! search, for that subterm alone.

use crate::engine::search::{Application, Cause, Context, Step, Stepper, may_match};
use crate::engine::unknowns::Known;
use crate::model::{
    Concrete, Configuration, Limit, Relation, Schema, Term, Undefined, deep, limits,
};
use crate::rules::{Rule, Rules, Shape};
use rpds::List;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// With more transitions than this, the table is emptied.
const MOST_KEPT: usize = 1 << 20;

/// A step, with only the rules of its derivation.
pub struct Transition {
    pub to: Configuration,
    pub label: Option<Term>,
    pub rules: RuleList,
}

/// Root first.
pub type RuleList = Rc<List<Rc<Schema>>>;

/// A graph has many edges and few lists of rules, so each list is made once.
#[derive(Default)]
struct RuleLists(FxHashMap<Key, (RuleList, Option<RuleList>)>);

/// The addresses of a rule and of the list after it, which the table keeps alive.
type Key = (*const Schema, Option<*const List<Rc<Schema>>>);

impl RuleLists {
    fn of(&mut self, first: &Rc<Schema>, rest: Option<&RuleList>) -> RuleList {
        let made = || {
            let list = rest.map_or_else(List::new, |own| (**own).clone());
            (Rc::new(list.push_front(first.clone())), rest.cloned())
        };
        self.0.entry((Rc::as_ptr(first), rest.map(Rc::as_ptr))).or_insert_with(made).0.clone()
    }
}

pub struct Successors<'r> {
    rules: &'r Rules,
    stepper: Stepper<'r>,
    context: Context<'r, Concrete>,
    slots: Vec<Term>,
    /// Each part that has been met, with its transitions once they are known.
    table: FxHashMap<Configuration, Option<Rc<[Transition]>>>,
    lists: RuleLists,
    kept: usize,
    /// The most work that there may be by the end of this call.
    most_work: u64,
}

impl<'r> Successors<'r> {
    pub fn new(rules: &'r Rules) -> Successors<'r> {
        let (stepper, context) = (Stepper::in_outline(rules), Context::new(rules, &Concrete));
        let (slots, table, lists, kept, most_work) = Default::default();
        Successors { rules, stepper, context, slots, table, lists, kept, most_work }
    }

    /// As [`Stepper::successors`].
    pub fn of(&mut self, from: &Configuration) -> Result<Vec<Transition>, Limit> {
        if self.kept + self.lists.0.len() > MOST_KEPT {
            (self.table, self.lists, self.kept) = Default::default();
        }
        self.most_work = self.work() + limits::STEP_WORK;
        self.solve(from, 0)
    }

    /// The goals and other work of all calls so far.
    pub fn effort(&self) -> u64 {
        self.stepper.effort() + self.work()
    }

    fn work(&self) -> u64 {
        self.context.calculator.work.get()
    }

    fn solve(&mut self, goal: &Configuration, depth: usize) -> Result<Vec<Transition>, Limit> {
        let Rules { signature, declared, notation, .. } = self.rules;
        let Some((system, term)) = self.rules.system(Relation::SMALL_STEP).zip(goal.term.as_ref())
        else {
            return Ok(Vec::new());
        };
        let matches = |rule: &&Rule| {
            rule.from.term.as_ref().is_some_and(|own| may_match(own, term, &signature.sorts))
        };
        let matching: SmallVec<[_; 4]> = system.reductions(term).filter(matches).collect();
        // Equal terms that a program has defined under two names are told apart by their places.
        let may_share = declared.is_none() && notation.defined.is_empty();
        if !may_share || matching.iter().any(|rule| matches!(rule.shape, Shape::General)) {
            return Ok(self.stepper.successors(goal)?.into_iter().map(Transition::from).collect());
        } else if depth >= limits::DERIVATION_DEPTH {
            return Err(Limit::Depth);
        }
        let mut all = Vec::new();
        for rule in matching {
            let premises = match &rule.shape {
                Shape::Delegating { path, .. } => {
                    Some(self.of_part(goal.with_term(term.at(path).cloned()), depth + 1)?)
                }
                _ => None,
            };
            self.apply(rule, goal, premises.as_deref(), &mut all)?;
        }
        self.context.calculator.charge(all.len() as u64);
        if self.work() > self.most_work { Err(Limit::Work) } else { Ok(all) }
    }

    fn of_part(&mut self, part: Configuration, depth: usize) -> Result<Rc<[Transition]>, Limit> {
        if let Some(Some(known)) = self.table.get(&part) {
            return Ok(known.clone());
        }
        let mut all = deep(|| self.solve(&part, depth))?;
        for Transition { to, .. } in &mut all {
            match self.table.get_key_value(to) {
                Some((same, _)) => *to = same.clone(),
                None => _ = self.table.insert(to.clone(), None),
            }
        }
        let all = Rc::<[_]>::from(all);
        self.kept += 1 + all.len();
        self.table.insert(part, Some(all.clone()));
        Ok(all)
    }

    /// Adds what a rule gives: an axiom by itself, and any other for each step of its premise.
    fn apply(
        &mut self,
        rule: &Rule,
        goal: &Configuration,
        premises: Option<&[Transition]>,
        all: &mut Vec<Transition>,
    ) -> Result<(), Limit> {
        let (context, stack, known) = (&self.context, &mut self.slots, &mut Known::default());
        let mut application = Application { context, rule, goal, stack, base: 0, line: 0, known };
        if premises.is_some_and(<[_]>::is_empty) || application.start() != Ok(true) {
            return Ok(());
        }
        all.reserve(premises.map_or(1, <[_]>::len));
        let mut conclude = |premise: Option<&Transition>| {
            match application.finish(premise.map(|own| &own.to)) {
                Ok(to) => {
                    let rules = self.lists.of(&rule.schema, premise.map(|own| &own.rules));
                    all.push(Transition { to, label: None, rules });
                }
                Err(Cause::Undefined(Undefined::Limit(limit))) => return Err(limit),
                Err(_) => {}
            }
            Ok(())
        };
        match premises {
            Some(premises) => premises.iter().map(Some).try_for_each(conclude),
            None => conclude(None),
        }
    }
}

impl From<Step> for Transition {
    fn from(Step { to, label, derivation }: Step) -> Transition {
        let rules = Rc::new(derivation.nodes().filter_map(|node| node.rule.clone()).collect());
        Transition { to, label, rules }
    }
}
