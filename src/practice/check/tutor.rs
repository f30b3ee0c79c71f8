//! Why a rule does not apply, and how a wrong result differs from the right one.

use super::mistake::Kind;
use crate::engine::{Attempt, Need, Outcome, Stepper, derive};
use crate::model::{
    Configuration, Derivation, Op, Path, Premise, Relation, Schema, Term, Undefined,
};
use crate::practice::read::legend::Written;
use crate::rules::{Mask, Pattern, Rule, Rules};
use crate::syntax::Printer;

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

    pub fn general(&self, schema: &Schema) -> String {
        format!(
            "`{}`",
            Printer { budget: 200, ..self.printer.brief() }
                .judgement(&schema.conclusion, [None; 2])
        )
    }

    /// Why `rule` proves nothing about `goal`. `None` if it does.
    pub fn why_not(&self, rule: &Rule, goal: &Configuration) -> Option<String> {
        let Some(mut attempt) = Attempt::new(self.rules, rule, goal) else {
            return Some(self.misfit(rule, goal));
        };
        let name = &rule.schema.name;
        loop {
            let (relation, premise) = match attempt.advance() {
                Need::Nothing(_) => return None,
                Need::Fails(why) => return Some(self.failing(&attempt, why)),
                Need::Premise(relation, premise) => (relation, premise),
            };
            let results = self.results(relation, &premise);
            if results.iter().any(|result| attempt.supply(result)) {
                continue;
            }
            let subject = premise.term.as_ref().map(|term| self.quoted(term)).unwrap_or_default();
            return Some(match results.first() {
                Some(result) => self.unwanted(&attempt, &subject, result),
                None if relation == Relation::BigStep => {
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
        match relation {
            Relation::SmallStep => Stepper::new(self.rules)
                .successors(goal)
                .into_iter()
                .flatten()
                .map(|step| step.to)
                .collect(),
            Relation::BigStep => {
                let derived = derive(self.rules, goal, Some(100_000));
                Vec::from_iter(matches!(derived.outcome, Outcome::Final).then_some(derived.end))
            }
        }
    }

    /// The attempt's premise has a result of another form than the rule asks for.
    pub fn unwanted(&self, attempt: &Attempt, subject: &str, result: &Configuration) -> String {
        let node = attempt.node();
        let wanted = match node.rule.as_ref().and_then(|rule| rule.premises.get(attempt.line)) {
            Some(Premise::Judgement(judgement)) => {
                judgement.to().map(|side| self.printer.brief().side(side, None))
            }
            _ => None,
        };
        let found = result.term.as_ref().map_or("a bare store".into(), |term| self.quoted(term));
        format!(
            "{} needs {subject} to give `{}`, but it gives {found}",
            node.name(),
            wanted.unwrap_or_default()
        )
    }

    /// The attempt's side condition fails.
    pub fn failing(&self, attempt: &Attempt, why: Option<Undefined>) -> String {
        let node = attempt.node();
        let condition = match node.rule.as_ref().and_then(|rule| rule.premises.get(attempt.line)) {
            Some(Premise::Condition(condition)) => self.quoted(&node.instantiate(condition)),
            _ => "its result".into(),
        };
        match why {
            None => format!("{} needs {condition}, which does not hold", node.name()),
            Some(Undefined::Unset(x)) => format!("{} needs {x} in the store", node.name()),
            Some(why) => format!("{} needs {condition}, which has no value: {why}", node.name()),
        }
    }

    /// The goal does not have the form of the rule's conclusion.
    pub fn misfit(&self, rule: &Rule, goal: &Configuration) -> String {
        let (name, written) = (&rule.schema.name, rule.schema.conclusion.subject());
        let Some(((pattern, term), written)) =
            rule.from.term.as_ref().zip(goal.term.as_ref()).zip(written)
        else {
            return format!("{name} needs a term, and a bare store is the end");
        };
        let path = self.clash(pattern, term).unwrap_or_default();
        let (Some((first, _)), Some(wanted), Some(found)) =
            (path.split_first(), written.at(&path), term.at(&path))
        else {
            return format!(
                "{name} is about {}, and {} is not of that form",
                self.quoted(written),
                self.quoted(term)
            );
        };
        let place = match (term.op(), first) {
            _ if path.len() > 1 => "inside",
            (Some(Op::If | Op::IfZero | Op::While), 0) => "as the test",
            (Some(Op::Let), 1) => "to bind",
            (Some(Op::App), 0) => "as the function",
            (Some(Op::App), _) => "as the argument",
            (_, 0) if term.args().len() == 2 => "on the left",
            _ if term.args().len() == 2 => "on the right",
            _ => "inside",
        };
        let sort = path.iter().try_fold(pattern, |pattern, &index| {
            if let Pattern::Node(_, args) = pattern { args.get(usize::from(index)) } else { None }
        });
        match sort {
            Some(Pattern::Bind(_, sort)) if self.is_value(*sort) => {
                format!("{name} needs a value {place}, and {} is not one", self.quoted(found))
            }
            _ => format!(
                "{name} needs {} {place}, and there is {}",
                self.quoted(wanted),
                self.quoted(found)
            ),
        }
    }

    /// Whether no term of this sort can take a step.
    fn is_value(&self, sort: Mask) -> bool {
        self.rules.system(Relation::SmallStep).is_some_and(|system| {
            self.rules.sorts.heads(sort).into_iter().all(|head| system.is_inert(head))
        })
    }

    /// Where `term` first departs from `pattern`.
    fn clash(&self, pattern: &Pattern, term: &Term) -> Option<Path> {
        match pattern {
            Pattern::Bind(_, sort) if self.rules.sorts.of(term).meets(*sort) => None,
            Pattern::Leaf(leaf) if leaf.is(term) => None,
            Pattern::Node(op, args)
                if term.op() == Some(*op) && args.len() == term.args().len() =>
            {
                args.iter().zip(term.args()).zip(0..).find_map(|((arg, part), index)| {
                    Some([vec![index], self.clash(arg, part)?].concat())
                })
            }
            _ => Some(Path::new()),
        }
    }

    /// Why the subterm at `path`, which could step by itself, may not step where it stands.
    pub fn blocked(&self, from: &Configuration, path: &[u8]) -> Option<String> {
        let term = from.term.as_ref()?;
        (0..path.len().min(200)).find_map(|depth| {
            let goal = Configuration::new(term.at(&path[..depth])?.clone(), from.store.clone());
            let leads_there = |rule: &&Rule| {
                rule.schema.hole.as_ref().is_some_and(|hole| hole.from[0] == path[depth])
            };
            let ways: Vec<_> = self
                .rules
                .for_goal(Relation::SmallStep, &goal)
                .into_iter()
                .filter(leads_there)
                .collect();
            match ways.first() {
                _ if ways.iter().any(|rule| Attempt::new(self.rules, rule, &goal).is_some()) => {
                    None
                }
                Some(rule) => Some(self.misfit(rule, &goal)),
                None => Some(format!(
                    "no rule lets {} take a step inside {}",
                    self.quoted(term.at(&path[..=depth])?),
                    self.quoted(goal.term.as_ref()?)
                )),
            }
        })
    }

    /// How `written` differs from `to`, which follows from `from`. `redex` is the node that does the work.
    pub fn difference(
        &self,
        redex: &Derivation,
        from: &Configuration,
        to: &Configuration,
        written: &Written,
    ) -> (Kind, String) {
        let (name, store) = (redex.name(), written.store.as_ref().unwrap_or(&from.store));
        let general = redex.rule.as_ref().map(|rule| self.general(rule)).unwrap_or_default();
        let conditions = redex.rule.iter().flat_map(|rule| &rule.premises).filter_map(|line| {
            if let Premise::Condition(term) = line { Some(self.quoted(term)) } else { None }
        });
        let conditions = conditions.collect::<Vec<_>>().join(" and ");
        let requires = format!(
            "{name} requires {general}{}{conditions}",
            if conditions.is_empty() { "" } else { " with " }
        );
        if written.has_term(to.term.as_ref()) {
            let part = to
                .store
                .differences(store)
                .first()
                .map_or("what has been printed".into(), |x| format!("`{x}`"));
            return (Kind::Store, format!("{requires}, so look again at {part}"));
        }
        let leaves =
            to.term.as_ref().zip(written.term()).map(|(right, own)| differing(right, own).1);
        match leaves {
            Some([right, own])
                if right.op().is_none() && own.op().is_none() && own.as_var().is_none() =>
            {
                let is_computed = !conditions.is_empty()
                    && redex.conclusion.to().is_none_or(|to| to.term.as_ref() == Some(right))
                    && redex.bound().any(|(_, term)| term == right);
                match is_computed {
                    true => (
                        Kind::Arithmetic,
                        format!("{requires}, and that does not give {}", self.quoted(own)),
                    ),
                    false => (
                        Kind::WrongResult,
                        format!("{requires}, and nothing there gives {}", self.quoted(own)),
                    ),
                }
            }
            _ => (Kind::WrongResult, requires),
        }
    }
}

/// The smallest subterms that hold every difference between two terms, and their place.
pub fn differing<'t>(mut first: &'t Term, mut second: &'t Term) -> (Path, [&'t Term; 2]) {
    let mut path = Path::new();
    while first.op().is_some()
        && first.op() == second.op()
        && first.args().len() == second.args().len()
    {
        let mut places = first
            .args()
            .iter()
            .zip(second.args())
            .zip(0..)
            .filter(|((own, other), _)| own != other);
        let (Some(((own, other), index)), None) = (places.next(), places.next()) else { break };
        path.push(index);
        (first, second) = (own, other);
    }
    (path, [first, second])
}
