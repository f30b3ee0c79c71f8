//! The big-step derivation of a program.

use super::solver::{Halt, Record, Solver, Want};
use super::{Failure, Outcome, Repeat};
use crate::model::{Configuration, Derivation, Limit, Relation};
use crate::rules::Rules;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// How much of a derivation that met a limit is shown: enough to see where it is going.
const GOALS_SHOWN: u64 = 40;
const MOST_WORK: u64 = 30_000_000;

pub struct Derived {
    pub outcome: Outcome,
    /// The result, or the start if there is none.
    pub end: Configuration,
    /// Partial unless the outcome is final.
    pub tree: Rc<Derivation>,
}

pub fn derive(rules: &Rules, start: &Configuration, most: Option<u64>) -> Derived {
    let solver = |record, goals: Option<u64>| {
        let mut solver = Solver::new(rules, record);
        solver.allowance = (goals.unwrap_or(u64::MAX), Limit::Goals(goals.unwrap_or(0)));
        solver.most_work = most.map_or(u64::MAX, |most| most.saturating_add(MOST_WORK));
        solver
    };
    // An endless loop meets its limit sooner, and in less memory, with no tree to build.
    let limit = match solver(Record::Nothing, most).solve(Relation::BigStep, start, Want::First) {
        Err(Halt::Limit(limit)) => Some(limit),
        _ => None,
    };
    let goals =
        if limit.is_some() { Some(most.unwrap_or(u64::MAX).min(GOALS_SHOWN)) } else { most };
    let mut solver = solver(Record::Trees, goals);
    let (outcome, tree) = match solver.solve(Relation::BigStep, start, Want::First) {
        Ok(mut answer) => {
            match answer.solutions.pop().and_then(|found| Some((found.to, found.proof?))) {
                Some((end, tree)) => return Derived { outcome: Outcome::Final, end, tree },
                None => {
                    let failure = Failure::of(answer, rules, Relation::BigStep, start);
                    (Outcome::Stuck(failure.clone()), failure.tree)
                }
            }
        }
        Err(halt) => {
            let mut seen = FxHashSet::default();
            let repeat = solver.open_goals().position(|goal| !seen.insert(goal));
            let tree = solver.unfinished(repeat.unwrap_or(solver.open_goals().count() - 1));
            match repeat.and_then(|depth| solver.open_goals().nth(depth)) {
                Some((relation, goal)) => {
                    (Outcome::Diverges(Repeat::Goal(rules.goal(relation, goal))), tree)
                }
                None => (Outcome::Limit(limit.unwrap_or(halt.in_step())), tree),
            }
        }
    };
    Derived { outcome, end: start.clone(), tree }
}
