//! Why a goal has no derivation.

use super::solver::Answer;
use crate::model::{Above, Configuration, Derivation, Premise, Relation, Standing, Undefined};
use crate::rules::Rules;
use crate::syntax::Printer;
use std::rc::Rc;

/// The attempt that came closest. Its last premises lead to the one thing that fails.
#[derive(Clone, Debug)]
pub struct Failure {
    pub tree: Rc<Derivation>,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    NoRule,
    Undefined(Undefined),
    /// A side condition is false.
    False,
    /// A premise has a result, but not of the form that the rule asks for.
    Mismatch,
}

impl Failure {
    pub(super) fn of(
        answer: Answer,
        rules: &Rules,
        relation: Relation,
        goal: &Configuration,
    ) -> Failure {
        answer.failure.map(|failure| *failure).unwrap_or_else(|| Failure {
            tree: Derivation::open(rules.goal(relation, goal), Standing::Unprovable),
            cause: Cause::NoRule,
        })
    }

    pub fn is_division_by_zero(&self) -> bool {
        self.cause == Cause::Undefined(Undefined::DivisionByZero)
    }

    /// The nodes from the root to the one that fails.
    pub fn path(&self) -> Vec<&Derivation> {
        let unproved = |node: &&Derivation| node.standing != Standing::Proved;
        std::iter::successors(Some(&*self.tree), |node| {
            node.premises.last().map(Rc::as_ref).filter(unproved)
        })
        .collect()
    }

    pub fn explain(&self, printer: Printer) -> String {
        let printer = printer.brief();
        let mut path = self.path();
        let Some(last) = path.pop() else { return String::new() };
        let subject = last.conclusion.from().map(|side| match &side.term {
            Some(term) => printer.term(term),
            None => printer.side(side, None),
        });
        let subject = subject.unwrap_or_default();
        let mut names: Vec<_> = path.iter().map(|node| node.name()).collect();
        names.dedup();
        if names.len() > 8 {
            names.splice(3..names.len() - 4, [printer.charset.pick("…", "...")]);
        }
        let lead = match names.as_slice() {
            [] if self.cause == Cause::NoRule => return format!("no rule applies to `{subject}`"),
            [] => format!("at `{subject}`,"),
            [only] => format!("{only} leads to `{subject}`, where"),
            [most @ .., final_] => {
                format!("{} and {final_} lead to `{subject}`, where", most.join(", "))
            }
        };
        format!("{lead} {}", self.need(last, printer))
    }

    /// What the failing rule needs and does not get.
    fn need(&self, node: &Derivation, printer: Printer) -> String {
        let name = node.name();
        let line = match (&node.rule, node.standing) {
            (Some(rule), Standing::FailsAt(line)) => rule.premises.get(usize::from(line)),
            _ => None,
        };
        let condition = node.above().into_iter().find_map(|above| match above {
            Above::Failing(condition) => Some(printer.formula(&condition)),
            _ => None,
        });
        match (self.cause, line, condition) {
            (Cause::Undefined(Undefined::Unset(x)), ..) => {
                format!("{name} needs {x} in the store; give it with --store {x}=0")
            }
            (Cause::Undefined(Undefined::DivisionByZero), ..) => {
                format!("{name} needs a divisor other than 0: this is a division by zero")
            }
            (Cause::Undefined(why), _, Some(condition)) => {
                format!("{name} needs `{condition}`, but {why}")
            }
            (Cause::Undefined(why), ..) => format!("{name} fails because {why}"),
            (Cause::False, _, Some(condition)) => {
                format!("{name} needs `{condition}`, which does not hold")
            }
            (Cause::Mismatch, Some(Premise::Judgement(wanted)), _) => {
                let side = |side: Option<&crate::model::Side>| {
                    side.map(|side| printer.side(side, None)).unwrap_or_default()
                };
                let found = node.premises.last().map(|premise| &premise.conclusion);
                let part = found
                    .and_then(|found| found.subject())
                    .map(|part| printer.term(part))
                    .unwrap_or_default();
                let wanted = wanted.map(|part| node.instantiate(part));
                let (wanted, found) = (side(wanted.to()), side(found.and_then(|found| found.to())));
                format!(
                    "{name} needs `{part}` to give a result of the form `{wanted}`, but it gives `{found}`"
                )
            }
            _ => "no rule applies".to_string(),
        }
    }
}
