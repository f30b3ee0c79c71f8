//! Settling a proof's obligations, and telling a wrong program from a weak invariant.

use super::assertion::Evaluator;
use super::goals::not;
use super::samples::{input_variables, samples, with_input};
use super::smt::Query;
use super::solver::Answer;
use super::symbolic::{Ghosts, execute};
use super::triple::variables_of;
use super::{Obligation, Proof, Solver, Termination, Triple};
use crate::denotation::{Fuel, command};
use crate::model::{Name, Store, Term, Unset};

const SAMPLES: usize = 2_000;
/// The loop tests allowed to each trial run, and how many trials may use them all.
pub const TRIAL: (u64, usize) = (20_000, 40);
pub const UNROLLINGS: [usize; 2] = [2, 12];

pub struct Verification {
    pub verdict: Verdict,
    /// One for each obligation.
    pub statuses: Vec<Status>,
    pub termination: Termination,
}

impl Verification {
    /// The index of the first obligation that fails, and the values at which it does.
    pub fn first_failure(&self) -> Option<(usize, &Store)> {
        self.statuses.iter().enumerate().find_map(|(index, status)| match status {
            Status::Fails(values) => Some((index, values)),
            _ => None,
        })
    }
}

pub enum Verdict {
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

pub enum Status {
    Holds,
    Fails(Store),
    /// With the reason.
    Unknown(String),
}

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Refuted { .. } => "refuted",
            Verdict::Unproved => "unproved",
            Verdict::Unknown => "unknown",
        }
    }
}

pub fn verify(triple: &Triple, proof: &Proof, solver: Option<&Solver>) -> Verification {
    let statuses: Vec<_> =
        proof.obligations.iter().map(|obligation| settle(obligation, proof, solver)).collect();
    let values = |status: &Status| {
        if let Status::Fails(store) = status { Some(store.clone()) } else { None }
    };
    let suspects: Vec<_> = statuses.iter().filter_map(values).collect();
    let verdict = match statuses.iter().all(|status| matches!(status, Status::Holds)) {
        true => Verdict::Proved,
        false => refutation(triple, &suspects, solver.map(Solver::hasty).as_ref())
            .unwrap_or(if suspects.is_empty() { Verdict::Unknown } else { Verdict::Unproved }),
    };
    Verification { verdict, statuses, termination: triple.termination }
}

impl Proof {
    /// The obligation as an SMT-LIB script, which is `unsat` exactly when it holds.
    pub fn script(&self, obligation: &Obligation) -> String {
        obligation.query(&self.definitions, &self.mentioned(obligation)).script()
    }

    fn mentioned(&self, obligation: &Obligation) -> Vec<Name> {
        match super::obligation::has_name(&obligation.goal) {
            true => self.variables.clone(),
            false => variables_of([&obligation.formula()]),
        }
    }
}

/// Small values come first: they need no solver, and are the easiest to check by hand.
fn settle(obligation: &Obligation, proof: &Proof, solver: Option<&Solver>) -> Status {
    if obligation.assumption == obligation.goal {
        return Status::Holds;
    }
    let (formula, variables) = (obligation.formula(), proof.mentioned(obligation));
    let evaluator = || Evaluator::new(&proof.definitions, Fuel::new(Some(20_000)));
    let (mut search, mut tested) = (evaluator(), 0);
    for store in samples(&variables, [&formula], SAMPLES) {
        match search.truth(&formula, &store) {
            Some(false) => return Status::Fails(store),
            truth => tested += usize::from(truth.is_some()),
        }
    }
    let Some(solver) = solver else {
        return Status::Unknown(format!(
            "only tested, on {}",
            crate::model::plural(tested, "store")
        ));
    };
    match solver.ask(&obligation.query(&proof.definitions, &variables)) {
        Answer::Never => Status::Holds,
        Answer::Example(store) if evaluator().truth(&formula, &store) == Some(true) => {
            Status::Unknown(format!("{} gave values that do not break it", solver.name()))
        }
        Answer::Example(store) => Status::Fails(store),
        Answer::Unknown(why) => Status::Unknown(why),
    }
}

fn refutation(triple: &Triple, suspects: &[Store], solver: Option<&Solver>) -> Option<Verdict> {
    let variables = [triple.variables(), input_variables([&triple.command])].concat();
    let whole = |store: &Store| {
        variables.iter().map(|&x| (x, store.get(x).cloned().unwrap_or(0.into()))).collect()
    };
    let mut trials = Trials { triple, solver, long_runs: 0, questions: 0 };
    let small = samples(&variables, [&triple.pre, &triple.command, &triple.post], SAMPLES);
    if let Some(verdict) =
        small.chain(suspects.iter().map(whole)).find_map(|start| trials.refutes(start))
    {
        return Some(verdict);
    }
    // The solver can find a store that no sample is near: for a short run, or just for the
    // precondition.
    let solver = solver?;
    (trials.long_runs, trials.questions) = (0, 0);
    UNROLLINGS.into_iter().map(Some).chain([None]).find_map(|turns| {
        let mut query = Query::new(&[&variables[..], &[Ghosts::new().place]].concat());
        let pre = query.term(&triple.pre, &query.inputs());
        query.assert(&pre);
        if let Some(turns) = turns {
            let end = execute(&mut query, &triple.command, turns);
            let post = query.term(&triple.post, &end);
            query.assert(&format!("(and (= {} 0) (not {post}))", end[&Ghosts::new().fate]));
        }
        match solver.ask(&query) {
            Answer::Example(store) => trials.refutes(whole(&store)),
            _ => None,
        }
    })
}

struct Trials<'a> {
    triple: &'a Triple,
    solver: Option<&'a Solver>,
    long_runs: usize,
    questions: usize,
}

impl Trials<'_> {
    fn refutes(&mut self, start: Store) -> Option<Verdict> {
        with_input(&start, &input_variables([&self.triple.command]), |start| self.runs_wrong(start))
    }

    fn runs_wrong(&mut self, start: Store) -> Option<Verdict> {
        let triple = self.triple;
        if self.long_runs > TRIAL.1 || Triple::holds(&triple.pre, &start) == Some(false) {
            return None;
        }
        // The first runs may be long: a program with no inputs has only one.
        let turns = if self.long_runs == 0 { 50 * TRIAL.0 } else { TRIAL.0 };
        let end = command(&triple.command, &start, Unset::Stuck, &mut Fuel::new(Some(turns)));
        self.long_runs += usize::from(matches!(end, Err(crate::denotation::Lack::Limit(_))));
        let end = end.ok()?;
        let is_wrong = self.surely(&not(&triple.post), &end) && self.surely(&triple.pre, &start);
        is_wrong.then_some(Verdict::Refuted { start, end })
    }

    /// A few assertions that evaluation cannot decide go to the solver.
    fn surely(&mut self, assertion: &Term, store: &Store) -> bool {
        Triple::holds(assertion, store).unwrap_or_else(|| {
            self.questions += 1;
            self.solver.filter(|_| self.questions <= 8).is_some_and(|solver| {
                let mut query = Query::new(&[]);
                let values = store.entries().into_iter().fold(query.inputs(), |values, (x, n)| {
                    query.assigned(&values, x, &Term::int(n.clone()))
                });
                let holds = query.term(assertion, &values);
                query.assert(&format!("(not {holds})"));
                matches!(solver.ask(&query), Answer::Never)
            })
        })
    }
}

#[cfg(test)]
impl Solver {
    /// The solver's own word, with no search for small values before it.
    pub fn proves(&self, proof: &Proof, obligation: &Obligation) -> bool {
        matches!(
            self.ask(&obligation.query(&proof.definitions, &proof.mentioned(obligation))),
            Answer::Never
        )
    }
}
