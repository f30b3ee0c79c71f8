//! Decides the obligations of a proof, by testing and then by the SMT solver.
//!
//! An obligation may fail because the program is wrong, or because an invariant is too weak. To
//! tell the two apart, this module looks for a run of the program that breaks the triple.

use super::goals::not;
use super::symbolic::{GhostVariables, RUNNING, execute};
use super::triple::variables_of;
use super::{Obligation, Proof, Termination, Triple};
use crate::denotation::usual::command;
use crate::model::{Name, Store, Term, Unset};
use crate::validity::Query;
use crate::validity::Solver;
use crate::validity::SolverAnswer;
use crate::validity::Validity;
use crate::validity::{input_variables, samples, with_input};

/// How many stores a triple is tested on.
const SAMPLES: usize = 2_000;
/// The loop tests allowed to each trial run.
pub const TRIAL_LOOP_TESTS: u64 = 20_000;
/// The loop tests allowed until a run first uses them all. A program with no inputs has only one
/// run, so that run may be long.
pub const FIRST_TRIAL_LOOP_TESTS: u64 = 50 * TRIAL_LOOP_TESTS;
/// How many trial runs may use all of their loop tests.
pub const MOST_LONG_RUNS: usize = 40;
/// How often each loop is unrolled, in successive searches for a counterexample.
pub const UNROLLINGS: [usize; 2] = [2, 12];
/// How many assertions that evaluation cannot decide go to the solver, in one search.
const MOST_SOLVER_QUERIES: usize = 8;

pub struct Verification {
    pub verdict: ProofVerdict,
    /// The status of each of the proof's obligations, in their order.
    pub statuses: Vec<Validity>,
    pub termination: Termination,
}

impl Verification {
    /// The index of the first obligation that fails, and the values at which it does.
    pub fn first_failure(&self) -> Option<(usize, &Store)> {
        self.statuses.iter().enumerate().find_map(|(index, status)| match status {
            Validity::Fails(values) => Some((index, values)),
            _ => None,
        })
    }
}

/// What is known of a triple.
pub enum ProofVerdict {
    Proved,
    /// A real run from a store that satisfies the precondition ends outside the postcondition.
    Refuted {
        start: Store,
        end: Store,
    },
    /// An obligation fails, and no such run was found.
    Unproved,
    Unknown,
}

impl ProofVerdict {
    pub fn name(&self) -> &'static str {
        match self {
            ProofVerdict::Proved => "proved",
            ProofVerdict::Refuted { .. } => "refuted",
            ProofVerdict::Unproved => "unproved",
            ProofVerdict::Unknown => "unknown",
        }
    }
}

/// Decides each obligation of `proof`. Unless they all hold, it looks for a run that refutes
/// `triple`.
pub fn verify(triple: &Triple, proof: &Proof, solver: Option<&Solver>) -> Verification {
    let statuses: Vec<_> =
        proof.obligations.iter().map(|obligation| decide(obligation, proof, solver)).collect();
    let counterexample = |status: &Validity| {
        if let Validity::Fails(store) = status { Some(store.clone()) } else { None }
    };
    let suspects: Vec<_> = statuses.iter().filter_map(counterexample).collect();
    let verdict = if statuses.iter().all(|status| matches!(status, Validity::Holds)) {
        ProofVerdict::Proved
    } else {
        refutation(triple, &suspects, solver.map(Solver::hasty).as_ref()).unwrap_or(
            if suspects.is_empty() { ProofVerdict::Unknown } else { ProofVerdict::Unproved },
        )
    };
    Verification { verdict, statuses, termination: triple.termination }
}

impl Proof {
    /// The obligation as an SMT-LIB script, which is `unsat` exactly when it holds.
    pub fn script(&self, obligation: &Obligation) -> String {
        obligation.query(&self.definitions, &self.variables_in(obligation)).script()
    }

    /// The variables on which `obligation` may depend.
    fn variables_in(&self, obligation: &Obligation) -> Vec<Name> {
        if super::obligation::has_named_assertion(&obligation.goal) {
            self.variables.clone()
        } else {
            variables_of([&obligation.formula()])
        }
    }
}

fn decide(obligation: &Obligation, proof: &Proof, solver: Option<&Solver>) -> Validity {
    let variables = proof.variables_in(obligation);
    let query = || obligation.query(&proof.definitions, &variables);
    crate::validity::decide(&obligation.formula(), &variables, &proof.definitions, query, solver)
}

/// Looks for a run that refutes `triple`. It starts from sampled stores, then from the `suspects`
/// in which an obligation fails, and then from stores that `solver` finds.
fn refutation(
    triple: &Triple,
    suspects: &[Store],
    solver: Option<&Solver>,
) -> Option<ProofVerdict> {
    let variables = [triple.variables(), input_variables([&triple.command])].concat();
    let completed = |store: &Store| {
        variables.iter().map(|&x| (x, store.get(x).cloned().unwrap_or(0.into()))).collect()
    };
    let mut search = RefutationSearch { triple, solver, long_runs: 0, solver_queries: 0 };
    let small = samples(&variables, [&triple.pre, &triple.command, &triple.post], SAMPLES);
    if let Some(verdict) =
        small.chain(suspects.iter().map(completed)).find_map(|start| search.refutes(start))
    {
        return Some(verdict);
    }
    // The solver can find a store that no sample is near: for a short run, or just for the
    // precondition.
    let solver = solver?;
    search.long_runs = 0;
    search.solver_queries = 0;
    UNROLLINGS.into_iter().map(Some).chain([None]).find_map(|unrollings| {
        let mut query =
            Query::new(&[&variables[..], &[GhostVariables::new().output_index]].concat());
        let pre = query.term(&triple.pre, &query.inputs());
        query.assert(&pre);
        if let Some(unrollings) = unrollings {
            let end = execute(&mut query, &triple.command, unrollings);
            let post = query.term(&triple.post, &end);
            let status = &end[&GhostVariables::new().status];
            query.assert(&format!("(and (= {status} {RUNNING}) (not {post}))"));
        }
        match solver.ask(&query) {
            SolverAnswer::Satisfiable(store) => search.refutes(completed(&store)),
            _ => None,
        }
    })
}

/// Runs a triple's command from one store after another, within a budget.
struct RefutationSearch<'a> {
    triple: &'a Triple,
    solver: Option<&'a Solver>,
    /// How many runs have met a limit.
    long_runs: usize,
    solver_queries: usize,
}

impl RefutationSearch<'_> {
    /// The refutation by the run from `start`, whose input variables become the run's input.
    fn refutes(&mut self, start: Store) -> Option<ProofVerdict> {
        with_input(&start, &input_variables([&self.triple.command]), |start| self.runs_wrong(start))
    }

    fn runs_wrong(&mut self, start: Store) -> Option<ProofVerdict> {
        let triple = self.triple;
        if self.long_runs > MOST_LONG_RUNS || Triple::holds(&triple.pre, &start) == Some(false) {
            return None;
        }
        let loop_tests =
            if self.long_runs == 0 { FIRST_TRIAL_LOOP_TESTS } else { TRIAL_LOOP_TESTS };
        let end = command(&triple.command, &start, Unset::Stuck, loop_tests);
        self.long_runs +=
            usize::from(matches!(end, Err(crate::denotation::NoDenotation::Limit(_))));
        let end = end.ok()?;
        let is_wrong =
            self.surely_holds(&not(&triple.post), &end) && self.surely_holds(&triple.pre, &start);
        is_wrong.then_some(ProofVerdict::Refuted { start, end })
    }

    /// Whether `assertion` is known to hold in `store`, by evaluation or else by the solver.
    fn surely_holds(&mut self, assertion: &Term, store: &Store) -> bool {
        if let Some(truth) = Triple::holds(assertion, store) {
            return truth;
        }
        self.solver_queries += 1;
        let Some(solver) = self.solver else { return false };
        if self.solver_queries > MOST_SOLVER_QUERIES {
            return false;
        }
        let mut query = Query::new(&[]);
        let values = store.entries().into_iter().fold(query.inputs(), |values, (x, n)| {
            query.assigned(&values, x, &Term::int(n.clone()))
        });
        let holds = query.term(assertion, &values);
        query.assert(&format!("(not {holds})"));
        matches!(solver.ask(&query), SolverAnswer::Unsatisfiable)
    }
}

#[cfg(test)]
impl Solver {
    /// Whether the solver alone proves `obligation`, with no testing before it.
    pub fn proves(&self, proof: &Proof, obligation: &Obligation) -> bool {
        matches!(
            self.ask(&obligation.query(&proof.definitions, &proof.variables_in(obligation))),
            SolverAnswer::Unsatisfiable
        )
    }
}
