//! This module derives a goal of any relation, and returns the tree with the way in which the
//! search ended.

use super::answer::Halt;
use super::frame::{Bounds, GoalQuery, Refutation};
use super::rounds::RoundBounds;
use super::stages::{Stage, UnresolvedTree, stage};
use super::{DerivationSearch, EvaluationOutcome, Record, Repeat, Want};
use crate::engine::unknowns::{Substitution, UnknownResolver};
use crate::model::{
    Configuration, Derivation, Judgement, Limit, ProofStatus, Relation, Side, Term, limits,
};
use crate::rules::Rules;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// How much of a derivation that met a limit is shown: enough to see where it is going.
const GOALS_SHOWN: u64 = 40;
/// The work that a search may do, besides one unit for each goal that it is allowed.
const MOST_WORK: u64 = 30_000_000;
/// A smaller tree is looked for only if the first has at most this many nodes.
const LARGEST_TREE_TO_MINIMISE: u32 = 300;
/// The goals that the search for a smaller tree may open.
const MINIMISING_GOALS: u64 = 20_000;

/// What the search for a derivation of one goal came to.
pub struct DerivationResult {
    pub outcome: EvaluationOutcome,
    /// The result, or the start if there is none.
    pub end: Configuration,
    /// The derivation, which is partial unless the outcome is final.
    pub tree: Rc<Derivation>,
    /// The tree before its unknowns were resolved, if it had any.
    unresolved: Option<UnresolvedTree>,
}

impl DerivationResult {
    /// The tree at the stage with this number, with the unknowns that are solved by then.
    pub fn stage(&self, number: usize) -> Stage {
        self.unresolved
            .as_ref()
            .map_or_else(|| stage(&self.tree, number), |unresolved| unresolved.stage(number))
    }

    /// What the file calls the results, in its order. There are none unless the outcome is final.
    pub fn results(&self, rules: &Rules) -> Vec<&Term> {
        if !matches!(self.outcome, EvaluationOutcome::Final) {
            return Vec::new();
        }
        let conclusion = &self.tree.conclusion;
        match rules.notation.layout(conclusion.relation) {
            Some(layout) => layout
                .gives
                .iter()
                .filter_map(|place| conclusion.at(layout.places[*place]))
                .collect(),
            None => conclusion.to.iter().flat_map(Side::parts).collect(),
        }
    }
}

/// Limits `search` to `goals` goals, and to the work that goes with the user's limit `most`.
fn limited(mut search: DerivationSearch, goals: u64, most: Option<u64>) -> DerivationSearch {
    search.most_goals = goals;
    search.goal_limit = Limit::Goals(goals);
    if let Some(inference_context) = &search.context.inference_context {
        inference_context.negation_goals.set(most);
    }
    search.allow_work(most.map_or(u64::MAX, |most| most.saturating_add(MOST_WORK)));
    search
}

/// Finds the first derivation from `start` in file order, and opens at most `most` goals.
pub fn derive(
    rules: &Rules,
    relation: Relation,
    start: &Configuration,
    most: Option<u64>,
) -> DerivationResult {
    let search =
        |record, goals| limited(DerivationSearch::new(rules, relation, record), goals, most);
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
                return DerivationResult {
                    outcome: EvaluationOutcome::Final,
                    end: found.to,
                    tree,
                    unresolved: None,
                };
            }
            None => {
                let failure = answer.into_failure(rules.goal(relation, start));
                (EvaluationOutcome::Stuck(failure.clone()), failure.tree)
            }
        },
        Err(halt) => halted(rules, &search, limit.unwrap_or(halt.in_step())),
    };
    DerivationResult { outcome, end: start.clone(), tree, unresolved: None }
}

/// If an open goal repeats, the derivation diverges there. Otherwise it has met `limit`.
fn halted(
    rules: &Rules,
    search: &DerivationSearch,
    limit: Limit,
) -> (EvaluationOutcome, Rc<Derivation>) {
    let mut seen = FxHashSet::default();
    match search.open_goals().enumerate().find(|(_, goal)| !seen.insert(*goal)) {
        Some((depth, (relation, goal))) => (
            EvaluationOutcome::Diverges(Repeat::Goal(rules.goal(relation, goal))),
            search.unfinished(depth),
        ),
        None => {
            (EvaluationOutcome::Limit(limit), search.unfinished(search.open_goals().count() - 1))
        }
    }
}

/// Derives `goal`, and opens at most `most` goals. The goal may have results and unknowns. A
/// transition gets its first derivation in file order, and any other goal gets a small one.
pub fn derive_goal(rules: &Rules, goal: &Judgement, most: Option<u64>) -> DerivationResult {
    if rules.notation.is_transition(goal.relation)
        && goal.to.is_none()
        && !goal.from.parts().any(Term::is_open)
    {
        return derive(rules, goal.relation, &goal.from.configuration(), most);
    }
    let goals = most.unwrap_or(u64::MAX);
    let prepared = |record| {
        let mut search = limited(DerivationSearch::with_unknowns(rules, record), goals, most);
        (search.begin_with(goal), search)
    };
    // The rounds build no trees. Only the one that settles the goal is run again, with them.
    let (query, mut rounds) = prepared(Record::Nothing);
    let settled = rounds.rounds(&query, Want::First).map(|(answer, round_bounds)| {
        answer
            .solutions
            .first()
            .map_or(round_bounds, |found| rounds.smallest(&query, round_bounds, found.size))
    });
    drop(rounds);
    let (query, mut search) = prepared(Record::Trees);
    let (outcome, tree, known) = match settled {
        Ok(round_bounds) => search.retrace(&query, round_bounds, goal),
        Err(halt) => search.sketch(&query, halt, goals.min(GOALS_SHOWN)),
    };
    let start = Configuration::bare(goal.from.term.clone());
    let derived = resolved(rules, outcome, tree, known, start.clone());
    // An unknown that is solved with itself twice over, again and again, is soon too large.
    let is_huge = |term: &Term| term.size() > limits::TERM_NODES;
    if !derived.tree.nodes().flat_map(|node| node.conclusion.parts()).any(is_huge) {
        return derived;
    }
    let tree = Derivation::open(goal.goal(), ProofStatus::Reached(0));
    DerivationResult {
        outcome: EvaluationOutcome::Limit(Limit::TermNodes),
        end: start,
        tree,
        unresolved: None,
    }
}

/// Applies `known` to the tree `raw`. The unknowns that are left are numbered anew, with those of
/// the results first.
fn resolved(
    rules: &Rules,
    outcome: EvaluationOutcome,
    raw: Rc<Derivation>,
    known: Substitution,
    start: Configuration,
) -> DerivationResult {
    let mut resolver = UnknownResolver::renumbering(&known);
    for result in raw.conclusion.to.iter().flat_map(Side::parts) {
        resolver.term(result);
    }
    let is_open = |node: &Derivation| node.conclusion.parts().iter().any(|part| part.is_open());
    let has_unknowns = raw.nodes().any(is_open);
    let tree = match &outcome {
        EvaluationOutcome::Stuck(failure) => failure.tree.clone(),
        _ if has_unknowns
            || raw.nodes().flat_map(Derivation::bound).any(|(_, term)| term.is_open()) =>
        {
            // An unknown in a set may have turned out to be another of its members.
            let laws = &rules.signature.binders.laws;
            raw.map(&mut |term| match resolver.term(term) {
                term if laws.is_empty() => term,
                term => laws.all_tidied(&term),
            })
        }
        _ => raw.clone(),
    };
    let unresolved = has_unknowns.then(|| UnresolvedTree::new(raw, known.clone()));
    let mut derived = DerivationResult { outcome, end: start, tree, unresolved };
    if matches!(derived.outcome, EvaluationOutcome::Final) {
        derived.end.term = derived.results(rules).first().copied().cloned();
    }
    derived
}

/// How a search ends, its tree, and the values of that tree's unknowns.
type SearchEnding = (EvaluationOutcome, Rc<Derivation>, Substitution);

impl DerivationSearch<'_> {
    fn begin_with(&mut self, goal: &Judgement) -> GoalQuery {
        let results = goal.to.clone().unwrap_or(Side::new(None, []));
        self.inference_context()
            .begin(goal.from.parts().cloned().collect(), results.parts().cloned().collect());
        self.root(GoalQuery::new(goal.relation, self.rules.given(goal)), results)
    }

    /// Runs the round that settled the goal once more, to record its tree.
    fn retrace(
        &mut self,
        query: &GoalQuery,
        round_bounds: RoundBounds,
        goal: &Judgement,
    ) -> SearchEnding {
        let mut answer = match self.within(round_bounds, query, Want::First, u64::MAX) {
            Ok(answer) => answer,
            Err(halt) => return self.cut_short(query, halt),
        };
        if let Some(found) = answer.solutions.pop() {
            return (
                EvaluationOutcome::Final,
                found.proof.expect("trees are recorded"),
                found.known,
            );
        }
        let mut failure = answer.into_failure(goal.clone());
        if failure.tree.rule.is_none() {
            failure.tree = self.bare(query, ProofStatus::Unprovable);
        }
        let explained = failure.resolved().with_obstacle(self.rules);
        (EvaluationOutcome::Stuck(explained), failure.tree, failure.known)
    }

    /// Records the first `goals` goals of a search that met a limit, without its guesses.
    fn sketch(&mut self, query: &GoalQuery, halt: Halt, goals: u64) -> SearchEnding {
        let round_bounds =
            RoundBounds { bounds: Bounds { guesses: 0, ..Bounds::NONE }, deepest: None };
        _ = self.within(round_bounds, query, Want::First, goals);
        self.cut_short(query, halt)
    }

    fn cut_short(&self, query: &GoalQuery, halt: Halt) -> SearchEnding {
        let (tree, known) = match self.frames.last() {
            Some(top) => (self.unfinished(self.frames.len() - 1), top.query.known.clone()),
            None => (self.bare(query, ProofStatus::Reached(0)), Substitution::default()),
        };
        let limit = if let Halt::Limit(limit) = halt { limit } else { Limit::Circle };
        (EvaluationOutcome::Limit(limit), tree, known)
    }

    /// Tightens the bounds of a round whose tree has `size` nodes, for as long as a smaller tree is
    /// soon found. Returns the bounds within which the smallest of those trees is found first.
    fn smallest(
        &mut self,
        query: &GoalQuery,
        mut round_bounds: RoundBounds,
        mut size: u32,
    ) -> RoundBounds {
        let last_goal = self.goals.saturating_add(MINIMISING_GOALS);
        let guesses = round_bounds.bounds.guesses + 1;
        let has_choice =
            self.round.has_choice || round_bounds.bounds.guesses > 0 || self.round.cuts > 0;
        while has_choice && (2..=LARGEST_TREE_TO_MINIMISE).contains(&size) {
            let tighter = RoundBounds {
                bounds: Bounds { guesses, room: size - 1, ..round_bounds.bounds },
                deepest: None,
            };
            match self
                .within(tighter, query, Want::First, last_goal)
                .map(|answer| answer.solutions.into_iter().next())
            {
                Ok(Some(smaller)) => {
                    round_bounds = tighter;
                    size = smaller.size;
                }
                _ => break,
            }
        }
        round_bounds
    }
}

/// The different results of one goal.
pub struct AllResults {
    /// The goal with each of its results, in the order in which they were found.
    pub conclusions: Vec<Judgement>,
    /// What ended the search, if there may be more.
    pub limit: Option<Limit>,
}

/// Finds the different results of `goal`, in rounds that allow ever more guesses.
pub fn derive_all(rules: &Rules, goal: &Judgement, most: Option<u64>) -> AllResults {
    let goals = most.unwrap_or(u64::MAX);
    let mut search = limited(DerivationSearch::with_unknowns(rules, Record::Nothing), goals, most);
    let query = search.begin_with(goal);
    let mut all = AllResults { conclusions: Vec::new(), limit: None };
    let mut seen = FxHashSet::default();
    for guesses in 0.. {
        let refutation = if search.is_refuted(&query, search.most_trials()) {
            Refutation::Done
        } else {
            Refutation::Tried
        };
        let bounds = Bounds { guesses, refutation, ..Bounds::NONE };
        let answer = search.within(RoundBounds { bounds, deepest: None }, &query, Want::All, goals);
        let found = match &answer {
            Ok(answer) => &answer.solutions[..],
            Err(_) => search.frames.first().map_or(&[][..], |root| &root.answer.solutions),
        };
        for solution in found {
            let found = goal.to.clone().filter(|_| goal.parts().len() > goal.given().len());
            let mut resolver = UnknownResolver::renumbering(&solution.known);
            let conclusion =
                Judgement { to: found.or(Some(solution.to.clone().into())), ..goal.clone() }
                    .map(|part| resolver.term(part));
            let parts =
                conclusion.parts().into_iter().map(|part| rules.signature.binders.canonical(part));
            if seen.insert(Vec::from_iter(parts)) {
                all.conclusions.push(conclusion);
            }
        }
        all.limit = match answer {
            Err(Halt::Limit(limit)) => Some(limit),
            Err(_) => Some(Limit::Circle),
            Ok(_) if all.conclusions.len() > limits::RESULTS => Some(Limit::Results),
            Ok(_) if search.round.cuts == 0 => {
                search.inference_context().undecided.get().map(Limit::Undecided)
            }
            Ok(_) if search.goals > goals => Some(search.goal_limit),
            Ok(_) => continue,
        };
        break;
    }
    all.conclusions.truncate(limits::RESULTS);
    all
}
