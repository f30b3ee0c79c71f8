//! The derivation of a goal, in any relation.

use super::answer::Halt;
use super::{Outcome, Record, Repeat, Search, Want};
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

/// The first derivation in file order, with at most `most` goals.
pub fn derive(
    rules: &Rules,
    relation: Relation,
    start: &Configuration,
    most: Option<u64>,
) -> Derived {
    let search = |record, goals| {
        let mut search = Search::new(rules, record);
        search.allowance = (goals, Limit::Goals(goals));
        search.most_work = most.map_or(u64::MAX, |most| most.saturating_add(MOST_WORK));
        search
    };
    let goals = most.unwrap_or(u64::MAX);
    // An endless loop meets its limit sooner, and in less memory, with no tree to build.
    let limit = match search(Record::Nothing, goals).solve(relation, start, Want::First) {
        Err(Halt::Limit(limit)) => Some(limit),
        _ => None,
    };
    let mut search =
        search(Record::Trees, if limit.is_some() { goals.min(GOALS_SHOWN) } else { goals });
    let (outcome, tree) = match search.solve(relation, start, Want::First) {
        Ok(mut answer) => match answer.solutions.pop() {
            Some(found) => {
                let tree = found.proof.expect("trees are recorded");
                return Derived { outcome: Outcome::Final, end: found.to, tree };
            }
            None => {
                let failure = answer.into_failure(rules.goal(relation, start));
                (Outcome::Stuck(failure.clone()), failure.tree)
            }
        },
        Err(halt) => halted(rules, &search, limit.unwrap_or(halt.in_step())),
    };
    Derived { outcome, end: start.clone(), tree }
}

/// If an open goal repeats, the derivation diverges there. Otherwise it has met `limit`.
fn halted(rules: &Rules, search: &Search, limit: Limit) -> (Outcome, Rc<Derivation>) {
    let mut seen = FxHashSet::default();
    match search.open_goals().enumerate().find(|(_, goal)| !seen.insert(*goal)) {
        Some((depth, (relation, goal))) => {
            (Outcome::Diverges(Repeat::Goal(rules.goal(relation, goal))), search.unfinished(depth))
        }
        None => (Outcome::Limit(limit), search.unfinished(search.open_goals().count() - 1)),
    }
}
