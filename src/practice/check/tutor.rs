//! Why a rule does not apply, and how a wrong result differs from the right one.

use super::mistake::{Kind, Mistake};
use super::obstacle::Obstacle;
use crate::engine::{Attempt, Cause, Outcome, Progress, Stepper, derive};
use crate::model::{Configuration, Derivation, Premise, Relation, Schema, Term, Undefined};
use crate::practice::read::written::Written;
use crate::practice::subterms::differing;
use crate::rules::{Rule, Rules};
use crate::syntax::Printer;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Tutor<'a> {
    pub rules: &'a Rules,
    pub printer: Printer<'static>,
}

impl Tutor<'_> {
    /// A term in backticks, cut short if it is long.
    pub fn quoted(&self, term: &Term) -> String {
        format!("`{}`", self.printer.brief().term(term))
    }

    /// The term of a configuration or of a judgement, in a sentence.
    pub fn subject(&self, term: Option<&Term>) -> String {
        term.map_or("a bare store".into(), |term| self.quoted(term))
    }

    /// A rule's conclusion, in backticks.
    pub fn general(&self, schema: &Schema) -> String {
        let printer = Printer { budget: 200, ..self.printer.brief() };
        format!("`{}`", printer.judgement(&schema.conclusion, [None; 2]))
    }

    /// For a line of a failing derivation that should have been the conclusion of `right`.
    pub fn other_attempt(&self, line: usize, right: &Derivation) -> Mistake {
        let judgement = self.printer.judgement(&right.conclusion, [None; 2]);
        let reason = "there is no derivation, and this is not the attempt that gets furthest";
        Kind::WrongResult.at(line, reason).corrected(format!("{} {judgement}", right.name()))
    }

    /// A rule's name, as the reader's keyboard has it.
    pub fn name(&self, schema: &Schema) -> String {
        self.printer.rule_name(&schema.name).to_string()
    }

    pub fn no_such_rule(&self, relation: Relation, name: &str) -> String {
        format!("{} has no {} rule called {name}", self.rules.name, relation.name())
    }

    pub fn wrong_arrow(&self, relation: Relation, line: usize) -> Mistake {
        let arrow = self.printer.arrow(relation);
        let reason = format!(
            "this is a {} judgement, which {} writes with `{arrow}`",
            relation.name(),
            self.rules.name
        );
        Kind::WrongArrow.at(line, reason)
    }

    /// Why `rule` proves nothing about `goal`. `None` if it does.
    pub fn why_not(&self, rule: &Rule, goal: &Configuration) -> Option<String> {
        let Some(mut attempt) = Attempt::new(self.rules, rule, goal) else {
            return Some(self.misfit(rule, goal));
        };
        let name = &rule.schema.name;
        loop {
            let (relation, premise) = match attempt.advance() {
                Progress::Concludes(_) => return None,
                Progress::Fails(why) => return Some(self.failing(&attempt, why)),
                Progress::Needs(relation, premise) => (relation, premise),
                Progress::Offers(_) => unreachable!("a classic rule matches in one way"),
            };
            let results = self.results(relation, &premise);
            if results.iter().any(|result| attempt.supply(result)) {
                continue;
            }
            let subject = self.subject(premise.term.as_ref());
            return Some(match results.first() {
                Some(result) => self.unwanted(&attempt, &subject, result),
                None if relation == Relation::BIG_STEP => {
                    format!("{name} needs {subject} to have a result, and it has none")
                }
                None if self.rules.is_final(&premise) => {
                    format!("{name} needs {subject} to take a step, but it is finished")
                }
                None => format!("{name} needs {subject} to take a step, but it is stuck"),
            });
        }
    }

    fn results(&self, relation: Relation, goal: &Configuration) -> Vec<Configuration> {
        if relation == Relation::SMALL_STEP {
            let steps = Stepper::new(self.rules).successors(goal).into_iter().flatten();
            return steps.map(|step| step.to).collect();
        }
        let derived = derive(self.rules, relation, goal, Some(100_000));
        Vec::from_iter(matches!(derived.outcome, Outcome::Final).then_some(derived.end))
    }

    /// The attempt's premise has a result of another form than the rule asks for.
    pub fn unwanted(&self, attempt: &Attempt, subject: &str, result: &Configuration) -> String {
        let node = attempt.node();
        let wanted = match rule_of(&node).premises.get(attempt.line()) {
            Some(Premise::Judgement(judgement)) => judgement.to.as_ref(),
            _ => None,
        };
        let wanted = wanted.expect("an attempt asks for a result only at a judgement");
        let (wanted, found) =
            (self.printer.brief().side(wanted, None), self.subject(result.term.as_ref()));
        format!("{} needs {subject} to give `{wanted}`, but it gives {found}", node.name())
    }

    /// The attempt's side condition fails.
    pub fn failing(&self, attempt: &Attempt, cause: Cause) -> String {
        let node = attempt.node();
        let condition = match rule_of(&node).premises.get(attempt.line()) {
            Some(Premise::Condition(condition)) => self.quoted(&node.instantiate(condition)),
            _ => "its result".into(),
        };
        let name = node.name();
        match cause {
            Cause::Undefined(Undefined::Unset(x)) => format!("{name} needs {x} in the store"),
            Cause::Undefined(why) => format!("{name} needs {condition}, which has no value: {why}"),
            _ => format!("{name} needs {condition}, which does not hold"),
        }
    }

    /// The goal does not have the form of the rule's conclusion.
    pub fn misfit(&self, rule: &Rule, goal: &Configuration) -> String {
        self.explain(&Obstacle::of(self.rules, rule, goal))
    }

    pub fn explain(&self, obstacle: &Obstacle) -> String {
        match obstacle {
            Obstacle::NoTerm { rule } => {
                format!("{} needs a term, and a bare store is the end", rule.schema.name)
            }
            Obstacle::OtherForm { rule, wanted, found } => {
                let (wanted, found) = (self.quoted(wanted), self.quoted(found));
                format!("{} is about {wanted}, and {found} is not of that form", rule.schema.name)
            }
            Obstacle::OtherPart { rule, place, wanted, found } => {
                let (wanted, place, found) =
                    (self.quoted(wanted), place.words(), self.quoted(found));
                format!("{} needs {wanted} {place}, and there is {found}", rule.schema.name)
            }
            Obstacle::NoValue { rule, place, found } => {
                let (place, found) = (place.words(), self.quoted(found));
                format!("{} needs a value {place}, and {found} is not one", rule.schema.name)
            }
            Obstacle::NoCongruence { part, whole } => {
                let (part, whole) = (self.quoted(part), self.quoted(whole));
                format!("no rule lets {part} take a step inside {whole}")
            }
        }
    }

    /// How `written` differs from `to`, which follows from `from` by the work of `redex`.
    pub fn difference(
        &self,
        redex: &Derivation,
        from: &Configuration,
        to: &Configuration,
        written: &Written,
    ) -> (Kind, String) {
        if let Some(slip) = self.late_end(to, written) {
            return slip;
        }
        let requires = self.requirement(rule_of(redex));
        if written.has_term(to.term.as_ref()) {
            let changed = to.store().differences(written.store.as_ref().unwrap_or(from.store()));
            let part = changed.first().map_or("what has been printed".into(), |x| format!("`{x}`"));
            return (Kind::Store, format!("{requires}, so look again at {part}"));
        }
        let Some([right, own]) = wrong_constant(to, written) else {
            return (Kind::WrongResult, requires);
        };
        let own = self.quoted(own);
        match is_computed(right, redex) {
            true => (Kind::Arithmetic, format!("{requires}, and that does not give {own}")),
            false => (Kind::WrongResult, format!("{requires}, and nothing there gives {own}")),
        }
    }

    /// "ADD requires `…` with `p = n + m`"
    pub fn requirement(&self, rule: &Schema) -> String {
        let requires = format!("{} requires {}", self.name(rule), self.general(rule));
        let conditions: Vec<_> = side_conditions(rule).map(|own| self.quoted(own)).collect();
        match conditions.is_empty() {
            true => requires,
            false => format!("{requires} with {}", conditions.join(" and ")),
        }
    }
}

/// Of a node of a step, of a finished derivation or of an attempt.
pub fn rule_of(node: &Derivation) -> &Rc<Schema> {
    node.rule.as_ref().expect("only an open goal has no rule")
}

fn side_conditions(rule: &Schema) -> impl Iterator<Item = &Term> {
    rule.premises.iter().filter_map(|line| match line {
        Premise::Condition(condition) => Some(condition),
        Premise::Judgement(_) => None,
    })
}

/// The right leaf and the constant written for it, if the terms differ in nothing else.
fn wrong_constant<'t>(to: &'t Configuration, written: &'t Written) -> Option<[&'t Term; 2]> {
    let [right, own] = differing(to.term.as_ref()?, written.term()?).1;
    (right.op().is_none() && own.op().is_none() && own.as_var().is_none()).then_some([right, own])
}

/// Whether `result` is what a side condition of `redex` works out.
fn is_computed(result: &Term, redex: &Derivation) -> bool {
    side_conditions(rule_of(redex)).next().is_some()
        && redex.conclusion.to.as_ref().is_none_or(|to| to.term.as_ref() == Some(result))
        && redex.bound().any(|(_, term)| term == result)
}
