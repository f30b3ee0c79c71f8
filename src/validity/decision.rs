//! This module decides one formula, for an obligation of `prove` or a premise `⊨ P` of a rule.

use super::assertion::AssertionEvaluator;
use super::formula::formula;
use super::samples::samples;
use super::smt::Query;
use super::solver::{Solver, SolverAnswer};
use crate::model::{Binders, Limit, Name, Op, Store, Term, Undefined, plural};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::OnceLock;

/// How many stores a formula is tested on.
const SAMPLES: usize = 2_000;
/// The work that all those tests may take.
const TESTING_WORK: u64 = 300_000;

/// What is known of a formula.
#[derive(Clone)]
pub enum Validity {
    Holds,
    /// The formula is false in this store.
    Fails(Store),
    /// The formula is undecided, for this reason.
    Unknown(String),
}

/// The solver for the premises of rules.
static SOLVER: OnceLock<Option<Solver>> = OnceLock::new();

thread_local! {
    /// A rule is tried many times while one line is marked, and the solver is asked only once.
    static DECIDED: RefCell<FxHashMap<Term, Validity>> = RefCell::default();
}

/// Sets the solver that decides `⊨`. Without this, it is the one on the PATH.
pub fn choose_solver(solver: Option<Solver>) {
    _ = SOLVER.set(solver);
}

/// Decides `formula`, which has these `variables` and may use the named assertions of
/// `definitions`. `query` asks for a store in which it is false. Small values are tried first: they
/// need no solver, and are the easiest to check by hand.
pub fn decide(
    formula: &Term,
    variables: &[Name],
    definitions: &[(Name, Term)],
    query: impl FnOnce() -> Query,
    solver: Option<&Solver>,
) -> Validity {
    if matches!(formula.view(), Some((Op::IMPLIES, [assumption, goal])) if assumption == goal) {
        return Validity::Holds;
    }
    let evaluator = || AssertionEvaluator::new(definitions, TESTING_WORK);
    let mut search = evaluator();
    let mut tested = 0;
    for store in samples(variables, [formula], SAMPLES) {
        match search.truth(formula, &store) {
            Some(false) => return Validity::Fails(store),
            truth => tested += usize::from(truth.is_some()),
        }
    }
    let Some(solver) = solver else {
        return Validity::Unknown(format!("only tested, on {}", plural(tested, "store")));
    };
    if variables.is_empty() && tested > 0 {
        return Validity::Holds;
    }
    let query = query();
    match solver.ask(&query) {
        SolverAnswer::Unsatisfiable => Validity::Holds,
        SolverAnswer::Satisfiable(store) => match evaluator().truth(formula, &store) {
            Some(false) => Validity::Fails(store),
            None if query.is_exact() => Validity::Fails(store),
            _ => Validity::Unknown(format!("{} gave values that do not break it", solver.name())),
        },
        SolverAnswer::Unknown(why) => Validity::Unknown(why),
    }
}

fn solver() -> Option<&'static Solver> {
    SOLVER.get_or_init(|| Solver::find(None, Solver::PATIENCE).ok().flatten()).as_ref()
}

/// Decides the `assertion` of a premise, which may be in any grammar.
fn validity(assertion: &Term) -> Result<Validity, Undefined> {
    let formula =
        formula(assertion).map_err(|part| Undefined::Limit(Limit::NoFormula(part.op())))?;
    if let Some(known) = DECIDED.with_borrow(|decided| decided.get(&formula).cloned()) {
        return Ok(known);
    }
    let mut variables = Vec::from_iter(Binders::built_in().free_variables(&formula));
    variables.sort();
    let query = || {
        let mut query = Query::new(&variables);
        let holds = query.term(&formula, &query.inputs());
        query.assert(&format!("(not {holds})"));
        query
    };
    let validity = decide(&formula, &variables, &[], query, solver());
    DECIDED.with_borrow_mut(|decided| decided.insert(formula, validity.clone()));
    Ok(validity)
}

/// Whether `⊨ assertion` holds. One that is not decided meets a limit, so it is never taken as
/// either.
pub fn is_valid(assertion: &Term) -> Result<bool, Undefined> {
    match validity(assertion)? {
        Validity::Holds => Ok(true),
        Validity::Fails(_) => Ok(false),
        Validity::Unknown(_) if solver().is_none() => Err(Undefined::Limit(Limit::NoSolver)),
        Validity::Unknown(_) => Err(Undefined::Limit(Limit::Solver)),
    }
}

/// Values for which `condition` is false, if it is a premise `⊨ P` that does not hold.
pub fn refutation(condition: &Term) -> Option<Store> {
    let (Op::VALID, [assertion]) = condition.view()? else { return None };
    if let Ok(Validity::Fails(store)) = validity(assertion) { Some(store) } else { None }
}
