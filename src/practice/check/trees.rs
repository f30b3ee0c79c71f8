//! Checking a derivation written as an outline.
//!
//! Each claim is checked against its rule with the student's own premises, in the order of
//! evaluation. So any legal derivation is right, and a slip is reported where it was made rather
//! than at the root that it flows down to.

use super::conditions::false_condition;
use super::mistake::{Fault, Kind, Mistake};
use super::tutor::Tutor;
use crate::engine::{Attempt, Cause, Progress};
use crate::model::{
    Arrow, Configuration, Derivation, Diagnostic, Judgement, Relation, Undefined, deep, plural,
};
use crate::practice::read::entries::Entry;
use crate::practice::read::legend::Legend;
use crate::practice::read::outline::{Claim, Outline};
use crate::practice::read::vocabulary::{Label, same_name};
use crate::rules::{Rule, Rules};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

pub struct TreeChecker<'a> {
    pub outline: Outline<'a>,
    pub legend: &'a Legend<'a>,
    pub tutor: Tutor<'a>,
    /// The relation that the root is being checked in.
    pub root_relation: Cell<Relation>,
    /// What each claim was found to prove, in each relation.
    results: RefCell<FxHashMap<(usize, Relation), Configuration>>,
}

/// A claim, and the goal that its place in the tree gives it.
#[derive(Clone, Copy)]
struct Task<'t> {
    claim: &'t Claim<'t>,
    relation: Relation,
    goal: &'t Configuration,
}

/// The rule that a claim names first.
#[derive(Clone, Copy)]
enum Named<'a> {
    Nothing,
    Rule(&'a Rule),
    Unknown(&'a str),
}

/// How a claim compares with one rule.
enum Fit {
    Instance(Configuration),
    /// With how many of its parts were right before this.
    Miss(usize, Mistake),
}

impl<'a> TreeChecker<'a> {
    /// There must be an entry.
    pub fn new(
        entries: &'a [Entry],
        legend: &'a Legend<'a>,
        tutor: Tutor<'a>,
    ) -> Result<TreeChecker<'a>, Fault> {
        let outline = Outline::read(entries, legend)?;
        if let Some(claim) = outline.dangling() {
            let reason = "the part that this refers to is not there";
            return Err(Kind::MissingPremise.at(claim.line, reason).into());
        }
        let results = RefCell::default();
        let root_relation = Cell::new(Relation::SMALL_STEP);
        Ok(TreeChecker { outline, legend, tutor, root_relation, results })
    }

    pub fn verify_root(
        &self,
        relation: Relation,
        goal: &Configuration,
    ) -> Result<Configuration, Fault> {
        self.root_relation.set(relation);
        self.verify(0, relation, goal)
    }

    /// Students type `=>` for `⇓`, so an arrow that the rules do not use may stand for either.
    pub fn check_arrow(&self, claim: &Claim, relation: Relation) -> Result<(), Mistake> {
        let (rules, arrow) = (self.tutor.rules, claim.arrow);
        let is_of =
            |own: Relation| rules.system(own).is_some() && rules.notation.arrow(own) == arrow;
        let is_like_root = arrow == self.outline.root().arrow
            && relation == self.root_relation.get()
            && arrow != Arrow::Down;
        let is_right = match Relation::CLASSIC.into_iter().any(is_of) {
            true => is_of(relation),
            false => is_like_root || usual_relation(arrow) == relation,
        };
        if is_right { Ok(()) } else { Err(self.tutor.wrong_arrow(relation, claim.line)) }
    }

    /// The result of the claim with this index, which is about `goal`.
    fn verify(
        &self,
        index: usize,
        relation: Relation,
        goal: &Configuration,
    ) -> Result<Configuration, Fault> {
        let claim = &self.outline.claims[index];
        if let Some(result) = self.results.borrow().get(&(index, relation)) {
            return Ok(result.clone());
        }
        self.check_arrow(claim, relation)?;
        let goal = &claim.from.naming(goal);
        let result = self.apply_some_rule(Task { claim, relation, goal })?;
        // A part's first line must say what the line that refers to it says.
        if let Some(part) = claim.part {
            let root = &self.outline.claims[part];
            if !root.from.is(goal, goal.store()) {
                let line = claim.line;
                let reason =
                    format!("line {line} refers to this part, and is about something else");
                return Err(Kind::WrongPremise.at(root.line, reason).into());
            }
            self.verify(part, relation, goal)?;
        }
        self.results.borrow_mut().insert((index, relation), result.clone());
        Ok(result)
    }

    /// Tries the rule that is named, and then the others, in case only the name is wrong.
    fn apply_some_rule(&self, task: Task) -> Result<Configuration, Fault> {
        let (Task { claim, relation, goal }, rules) = (task, self.tutor.rules);
        let named = Named::by(claim, rules, relation);
        let mut candidates = rules.for_goal(relation, goal);
        candidates.sort_by_key(|rule| !named.is(rule));
        // The mistake to report is against the rule named, or else against the closest.
        let mut closest: Option<((bool, usize), Mistake)> = None;
        for rule in candidates {
            let Some(attempt) = Attempt::new(rules, rule, goal) else { continue };
            match deep(|| self.follow(task, rule, attempt))? {
                Fit::Instance(result) => {
                    let missed = closest.map(|(_, mistake)| mistake.kind);
                    let Some(mistake) = self.misnamed(task, named, rule, missed) else {
                        return Ok(result);
                    };
                    return Err(mistake.corrected(self.right_line(task, rule, &result)).into());
                }
                Fit::Miss(progress, mistake) => {
                    let rank = (named.is(rule), progress);
                    closest = closest.filter(|(best, _)| *best >= rank).or(Some((rank, mistake)));
                }
            }
        }
        let reason = match (named, closest) {
            (_, Some(((true, _), mistake))) | (Named::Nothing, Some((_, mistake))) => {
                return Err(mistake.into());
            }
            (Named::Nothing, None) => "no rule has a conclusion of this form".into(),
            (Named::Rule(rule), _) => self.tutor.misfit(rule, goal),
            (Named::Unknown(name), _) => self.tutor.no_such_rule(relation, name),
        };
        Err(Kind::WrongRule.at(claim.line, reason).into())
    }

    /// What is untrue in the labels of a claim that is an instance of `rule`. `missed` is how the
    /// closest of the rules tried before it failed.
    fn misnamed(
        &self,
        Task { claim, relation, goal }: Task,
        named: Named,
        rule: &Rule,
        missed: Option<Kind>,
    ) -> Option<Mistake> {
        let reason = match named {
            Named::Unknown(name) => self.tutor.no_such_rule(relation, name),
            Named::Rule(own) if !named.is(rule) => {
                let applies =
                    || format!("{} has other premises or another result", own.schema.name);
                let kind = missed.filter(|kind| *kind == Kind::SideCondition);
                let reason = self.tutor.why_not(own, goal).unwrap_or_else(applies);
                return Some(kind.unwrap_or(Kind::WrongRule).at(claim.line, reason));
            }
            _ => match claim.names().find(|name| !same_name(name, &rule.schema.name)) {
                Some(other) => format!("a line is by one rule, and this is not by {other}"),
                None if claim.label == Label::NoRule => "a rule does apply here".into(),
                None => return None,
            },
        };
        Some(Kind::WrongRule.at(claim.line, reason))
    }

    /// Applies `rule` with the claim's own premises. An error is in a premise, whatever the rule.
    fn follow(&self, task: Task, rule: &Rule, mut attempt: Attempt) -> Result<Fit, Fault> {
        let (Task { claim, goal, .. }, tutor) = (task, self.tutor);
        let premises = &self.outline.holder(claim).premises;
        let mut used = 0;
        let result = loop {
            let (relation, subgoal) = match attempt.advance() {
                Progress::Concludes(result) => break result,
                Progress::Needs(relation, subgoal) => (relation, subgoal),
                Progress::Offers(_) => unreachable!("a classic rule matches in one way"),
                Progress::Fails(Cause::Undefined(Undefined::Limit(limit))) => {
                    return Err(Fault::at_limit(claim.line, "whether the rule applies", limit));
                }
                Progress::Fails(why) => {
                    let reason = tutor.failing(&attempt, why);
                    return Ok(Fit::Miss(used, Kind::SideCondition.at(claim.line, reason)));
                }
            };
            let is_it = |next: &&usize| self.outline.claims[**next].from.is(&subgoal, goal.store());
            let Some(&next) = premises.get(used).filter(is_it) else {
                let right =
                    tutor.printer.judgement(&tutor.rules.goal(relation, &subgoal), [None; 2]);
                let mistake = self.wrong_premise(task, rule, used, &subgoal);
                return Ok(Fit::Miss(used, mistake.corrected(right)));
            };
            let result = self.verify(next, relation, &subgoal)?;
            if !attempt.supply(&result) {
                let reason =
                    tutor.unwanted(&attempt, &tutor.subject(subgoal.term.as_ref()), &result);
                return Ok(Fit::Miss(used, Kind::WrongRule.at(claim.line, reason)));
            }
            used += 1;
        };
        let mistake = match premises.get(used) {
            Some(&extra) => {
                let reason = format!("{}, and this is one more", has_premises(rule));
                Some(Kind::ExtraPremise.at(self.outline.claims[extra].line, reason))
            }
            None => self.wrong_conclusion(task, rule, &attempt.node(), &result)?,
        };
        Ok(mistake.map_or(Fit::Instance(result), |mistake| Fit::Miss(used + 1, mistake)))
    }

    /// After `used` premises the rule needs one about `subgoal`, and the next is not.
    fn wrong_premise(
        &self,
        task: Task,
        rule: &Rule,
        used: usize,
        subgoal: &Configuration,
    ) -> Mistake {
        let holder = self.outline.holder(task.claim);
        let rest: Vec<_> =
            holder.premises[used..].iter().map(|&index| &self.outline.claims[index]).collect();
        let (name, has, own_line) = (&rule.schema.name, has_premises(rule), holder.line);
        let subject = self.tutor.subject(subgoal.term.as_ref());
        let (given, wanted) = (holder.premises.len(), premise_count(rule));
        let Some(next) = rest.first().filter(|_| given >= wanted) else {
            let reason = format!("{has}, and the one about {subject} is not there");
            return Kind::MissingPremise.at(own_line, reason);
        };
        let (kind, reason) = if given > wanted {
            (Kind::ExtraPremise, format!("{has}, and the next is about {subject}"))
        } else if rest.iter().any(|later| later.from.is(subgoal, task.goal.store())) {
            (Kind::PremiseOrder, format!("{name} needs the premise about {subject} first"))
        } else if next.from.has_term(subgoal.term.as_ref()) {
            (Kind::Store, format!("{name} on line {own_line} runs {subject} in another store"))
        } else {
            let reason = format!("{name} on line {own_line} needs a premise about {subject} here");
            (Kind::WrongPremise, reason)
        };
        kind.at(next.line, reason)
    }

    /// With the premises right, what is wrong with the result or with a side condition.
    fn wrong_conclusion(
        &self,
        task: Task,
        rule: &Rule,
        instance: &Derivation,
        result: &Configuration,
    ) -> Result<Option<Mistake>, Diagnostic> {
        let Task { claim, goal, .. } = task;
        let (kind, reason) = match &claim.to {
            Some(to) if to.is(result, goal.store()) => {
                return false_condition(claim, instance, self.legend, self.tutor.printer);
            }
            Some(to) => self.tutor.difference(instance, goal, result, to),
            None => (Kind::StoppedEarly, "this goal has a result".into()),
        };
        Ok(Some(kind.at(claim.line, reason).corrected(self.right_line(task, rule, result))))
    }

    fn right_line(&self, task: Task, rule: &Rule, result: &Configuration) -> String {
        let judgement = Judgement {
            relation: task.relation,
            from: self.tutor.rules.notation.side(task.goal),
            to: rule.schema.conclusion.to.as_ref().map(|shape| shape.filled(result)),
        };
        format!("{} {}", rule.schema.name, self.tutor.printer.judgement(&judgement, [None; 2]))
    }
}

impl<'a> Named<'a> {
    fn by(claim: &Claim<'a>, rules: &'a Rules, relation: Relation) -> Named<'a> {
        let Some(name) = claim.names().next() else { return Named::Nothing };
        rules.named(relation, name).map_or(Named::Unknown(name), Named::Rule)
    }

    fn is(self, rule: &Rule) -> bool {
        matches!(self, Named::Rule(own) if std::ptr::eq(own, rule))
    }
}

fn premise_count(rule: &Rule) -> usize {
    rule.lines.iter().filter(|line| line.is_premise()).count()
}

/// "ADD has 2 premises"
fn has_premises(rule: &Rule) -> String {
    format!("{} has {}", rule.schema.name, plural(premise_count(rule), "premise"))
}

/// What an arrow stands for in most books.
pub fn usual_relation(arrow: Arrow) -> Relation {
    match arrow {
        Arrow::Single | Arrow::Long => Relation::SMALL_STEP,
        _ => Relation::BIG_STEP,
    }
}
