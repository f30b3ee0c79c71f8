//! Why a goal has no derivation.

use crate::model::{Above, Advice, Derivation, Premise, Reason, Standing, Undefined};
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

impl From<Undefined> for Cause {
    fn from(why: Undefined) -> Cause {
        Cause::Undefined(why)
    }
}

impl Failure {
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

    pub fn explain(&self, printer: Printer) -> Reason {
        let printer = printer.brief();
        let mut path = self.path();
        let last = path.pop().expect("a path starts at the root");
        let subject = match last.conclusion.subject() {
            Some(term) => printer.term(term),
            None => printer.side(&last.conclusion.from, None),
        };
        let mut names: Vec<_> = path.iter().map(|node| node.name()).collect();
        names.dedup();
        if names.len() > 8 {
            names.splice(3..names.len() - 4, [printer.charset.pick("…", "...")]);
        }
        let need = self.need(last, printer);
        match names.as_slice() {
            [] if self.cause == Cause::NoRule => {
                Reason::new(format!("no rule applies to `{subject}`"))
            }
            [] => need.at(&format!("`{subject}`")),
            [only] => need.reached_by(&format!("{only} leads to `{subject}`")),
            [most @ .., final_] => {
                need.reached_by(&format!("{} and {final_} lead to `{subject}`", most.join(", ")))
            }
        }
    }

    /// What the failing rule needs and does not get.
    fn need(&self, node: &Derivation, printer: Printer) -> Reason {
        let name = node.name();
        let condition = node.above().into_iter().find_map(|above| match above {
            Above::Failing(condition) => Some(printer.formula(&condition)),
            _ => None,
        });
        Reason::new(match (self.cause, condition, mismatch(node, printer)) {
            (Cause::Undefined(Undefined::Unset(x)), ..) => {
                return Reason::advising(format!("{name} needs {x} in the store"), Advice::Give(x));
            }
            (Cause::Undefined(Undefined::DivisionByZero), ..) => {
                return Reason::new(format!("{name} needs a divisor other than 0"))
                    .remarking(": this is a division by zero");
            }
            (Cause::Undefined(why), Some(condition), _) => {
                format!("{name} needs `{condition}`, but {why}")
            }
            (Cause::Undefined(why), ..) => format!("{name} fails because {why}"),
            (Cause::False, Some(condition), _) => {
                format!("{name} needs `{condition}`, which does not hold")
            }
            (Cause::Mismatch, _, Some(mismatch)) => format!("{name} needs {mismatch}"),
            _ => "no rule applies".to_string(),
        })
    }
}

/// If `node` fails at a premise that has a result: the result that it asks for, and that one.
fn mismatch(node: &Derivation, printer: Printer) -> Option<String> {
    let Standing::FailsAt(line) = node.standing else { return None };
    let Premise::Judgement(wanted) = node.rule.as_ref()?.premises.get(usize::from(line))? else {
        return None;
    };
    let found = &node.premises.last()?.conclusion;
    let part = printer.term(found.subject()?);
    let wanted = printer.side(&wanted.to.as_ref()?.map(|part| node.instantiate(part)), None);
    let found = printer.side(found.to.as_ref()?, None);
    Some(format!("`{part}` to give a result of the form `{wanted}`, but it gives `{found}`"))
}
