//! Decides whether two commands do the same from every store that sets their variables.
//!
//! The commands are first compared in the normal form of `laws`, and then run from sampled stores.
//! After that, the SMT solver decides for commands with no loop. Commands with loops are equivalent
//! if they are congruent. Otherwise, unrolling their loops can only find a difference.

use super::laws::{normal_form, sequence};
use super::symbolic::{GhostVariables, RUNNING, STUCK, UNROLLING_EXCEEDED, execute};
use super::triple::{require_command, variables_of};
use super::verify::{FIRST_TRIAL_LOOP_TESTS, MOST_LONG_RUNS, TRIAL_LOOP_TESTS, UNROLLINGS};
use crate::denotation::{NoDenotation, usual::command};
use crate::model::{Binders, Diagnostic, Name, Op, Store, Term, Unset, deep, plural};
use crate::syntax::Program;
use crate::validity::Query;
use crate::validity::Solver;
use crate::validity::SolverAnswer;
use crate::validity::{input_variables, samples, with_input};
use std::collections::BTreeSet;

/// How many stores the commands are run from.
const SAMPLES: usize = 500;

pub enum Equivalence {
    /// The commands are equivalent, for this reason.
    Equivalent(String),
    /// The runs from `start` have these two different `outcomes`.
    Different { start: Store, outcomes: [Result<Store, NoDenotation>; 2] },
    /// The question is undecided. The text says what was tried.
    Unknown(String),
}

impl Equivalence {
    pub fn name(&self) -> &'static str {
        match self {
            Equivalence::Equivalent(_) => "equivalent",
            Equivalence::Different { .. } => "different",
            Equivalence::Unknown(_) => "unknown",
        }
    }
}

/// Compares two programs. It fails if either is not a command.
pub fn equivalence(
    programs: [&Program; 2],
    solver: Option<&Solver>,
) -> Result<Equivalence, Diagnostic> {
    programs.into_iter().try_for_each(require_command)?;
    let commands = programs.map(|program| &program.term);
    let binders = Binders::built_in();
    if binders.are_alike(commands[0], commands[1]) {
        return Ok(Equivalence::Equivalent("they are the same command".into()));
    }
    let mut laws = BTreeSet::new();
    let [first, second] = commands.map(|c| normal_form(c, &mut laws));
    let mut reasons: Vec<_> = laws.iter().map(|law| law.name().to_string()).collect();
    if binders.are_alike(&sequence(&first), &sequence(&second)) {
        return Ok(by_laws(if reasons.is_empty() { vec!["`!!b` is `b`".into()] } else { reasons }));
    }
    let mut search = DifferenceSearch {
        commands,
        variables: [variables_of(commands), input_variables(commands)].concat(),
        agreed: 0,
        undecided: 0,
    };
    if let Some(difference) =
        samples(&search.variables.clone(), commands, SAMPLES).find_map(|start| search.differ(start))
    {
        return Ok(difference);
    }
    let Some(solver) = solver else { return Ok(search.unknown(Solver::ADVICE)) };
    search.undecided = search.undecided.min(MOST_LONG_RUNS);
    if !commands.into_iter().any(Term::has_loop) {
        return Ok(search.decide(solver));
    }
    if congruent(&first, &second, solver) {
        let proof = agreement("the parts with no loop", solver);
        reasons.push(format!("equivalent parts may replace each other, and {proof}"));
        return Ok(by_laws(reasons));
    }
    Ok(search.unroll(solver))
}

fn by_laws(laws: Vec<String>) -> Equivalence {
    Equivalence::Equivalent(format!("by these laws: {}", laws.join("; ")))
}

fn agreement(what: &str, solver: &Solver) -> String {
    format!("{} shows that {what} agree from every store", solver.name())
}

/// Runs two commands from one store after another, and counts the results.
struct DifferenceSearch<'a> {
    commands: [&'a Term; 2],
    variables: Vec<Name>,
    /// From how many stores the commands did the same.
    agreed: usize,
    /// From how many stores a run met a limit.
    undecided: usize,
}

impl DifferenceSearch<'_> {
    /// Decides the equivalence of commands with no loop, for which the solver's answer is complete.
    fn decide(mut self, solver: &Solver) -> Equivalence {
        match difference(self.commands, 0, Observed::Results, solver) {
            SolverAnswer::Unsatisfiable => match stuck_difference(self.commands, solver) {
                SolverAnswer::Unsatisfiable => {
                    let proof = agreement("they", solver);
                    Equivalence::Equivalent(format!("neither has a loop, and {proof}"))
                }
                SolverAnswer::Satisfiable(_) => {
                    self.unknown("they can print different numbers before both are stuck")
                }
                SolverAnswer::Unknown(why) => self.unknown(&why),
            },
            SolverAnswer::Satisfiable(start) => {
                self.confirm(&start, solver).unwrap_or_else(|why| self.unknown(&why))
            }
            SolverAnswer::Unknown(why) => self.unknown(&why),
        }
    }

    /// Looks for a difference between commands with loops, within a few iterations of each loop.
    fn unroll(mut self, solver: &Solver) -> Equivalence {
        let mut why = "no law that premise knows relates their loops".to_string();
        for unrollings in UNROLLINGS {
            if let SolverAnswer::Satisfiable(start) =
                difference(self.commands, unrollings, Observed::Results, &solver.hasty())
            {
                match self.confirm(&start, solver) {
                    Ok(difference) => return difference,
                    Err(unconfirmed) => why = unconfirmed,
                }
            }
        }
        self.unknown(&why)
    }

    /// Runs both commands from the solver's example `start`. It fails if they do not differ there.
    fn confirm(&mut self, start: &Store, solver: &Solver) -> Result<Equivalence, String> {
        self.differ(start.with_optional(GhostVariables::new().output_index, None))
            .ok_or_else(|| format!("{} gave a store from which they do not differ", solver.name()))
    }

    fn unknown(&self, why: &str) -> Equivalence {
        let undecided = match self.undecided {
            0 => String::new(),
            count => format!(", and from {count} more a run was too long to tell"),
        };
        let agreed = plural(self.agreed, "store");
        Equivalence::Unknown(format!("they agreed from {agreed}{undecided}; but {why}"))
    }

    /// The difference between the runs from `start`, whose input variables become their input. A
    /// run that is stuck has no result, just as a run that loops has none.
    fn differ(&mut self, start: Store) -> Option<Equivalence> {
        with_input(&start, &input_variables(self.commands), |start| self.differ_from(start))
    }

    fn differ_from(&mut self, start: Store) -> Option<Equivalence> {
        let loop_tests = match self.undecided {
            0 => FIRST_TRIAL_LOOP_TESTS,
            count if count <= MOST_LONG_RUNS => TRIAL_LOOP_TESTS,
            _ => 200,
        };
        let outcomes = self.commands.map(|c| command(c, &start, Unset::Stuck, loop_tests));
        match &outcomes {
            [Err(NoDenotation::Limit(_)), _] | [_, Err(NoDenotation::Limit(_))] => {
                self.undecided += 1
            }
            [first, second] if first.as_ref().ok() == second.as_ref().ok() => self.agreed += 1,
            _ => return Some(Equivalence::Different { start, outcomes }),
        }
        None
    }
}

/// What two runs are compared by.
#[derive(Clone, Copy)]
enum Observed {
    /// Whether the runs end, and in what state. This is what the denotations say.
    Results,
    /// What the runs have printed when both are stuck. The denotations are the same there, but a
    /// user sees the output, so such commands are called neither equivalent nor different.
    OutputWhenStuck,
}

/// Asks for a store from which two commands with no loop are both stuck, having printed different
/// numbers.
fn stuck_difference(commands: [&Term; 2], solver: &Solver) -> SolverAnswer {
    let has = |ops: &[Op]| {
        let mut parts = commands.into_iter().flat_map(Term::subterms);
        parts.any(|part| part.op().is_some_and(|op| ops.contains(&op)))
    };
    if has(&[Op::PRINT]) && has(&[Op::ABORT, Op::DIV, Op::MOD]) {
        difference(commands, 0, Observed::OutputWhenStuck, solver)
    } else {
        SolverAnswer::Unsatisfiable
    }
}

/// Asks for a store from which `commands` differ, within `unrollings` iterations of each loop.
fn difference(
    commands: [&Term; 2],
    unrollings: usize,
    observed: Observed,
    solver: &Solver,
) -> SolverAnswer {
    let ghosts = GhostVariables::new();
    let variables = variables_of(commands);
    let mut query = Query::new(&[&variables[..], &[ghosts.output_index]].concat());
    let [first, second] = commands.map(|c| execute(&mut query, c, unrollings));
    let (status, state) = match observed {
        Observed::Results => (RUNNING, [&variables[..], &[ghosts.read_count]].concat()),
        Observed::OutputWhenStuck => (STUCK, Vec::new()),
    };
    let compared = state.iter().chain([&ghosts.printed_count, &ghosts.printed_number]);
    let differences: String =
        compared.map(|x| format!(" (distinct {} {})", first[x], second[x])).collect();
    let first_status = &first[&ghosts.status];
    let second_status = &second[&ghosts.status];
    let states_differ = format!("(and (= {first_status} {status}) (or{differences}))");
    let differ = format!("(or (distinct {first_status} {second_status}) {states_differ})");
    let both_finish =
        format!("(< {first_status} {UNROLLING_EXCEEDED}) (< {second_status} {UNROLLING_EXCEEDED})");
    query.assert(&format!("(and {both_finish} {differ})"));
    solver.ask(&query)
}

/// Whether two sequences in normal form have their loops in the same places, with equivalent code
/// between the loops and inside them.
fn congruent(first: &[Term], second: &[Term], solver: &Solver) -> bool {
    let equivalent = |left: Term, right: Term| {
        left == right
            || matches!(
                difference([&left, &right], 0, Observed::Results, solver),
                SolverAnswer::Unsatisfiable
            ) && matches!(stuck_difference([&left, &right], solver), SolverAnswer::Unsatisfiable)
    };
    // Two tests are compared as commands that print when the test holds.
    let printing = |b: &Term| {
        Term::node(Op::IF, [b.clone(), Term::node(Op::PRINT, [Term::int(1)]), sequence(&[])])
    };
    let bodies_congruent = |left: &Term, right: &Term| {
        let [left, right] = [left, right].map(|c| normal_form(c, &mut BTreeSet::new()));
        deep(|| congruent(&left, &right, solver))
    };
    let alike = |(left, right): (&Term, &Term)| match (left.view(), right.view()) {
        _ if left == right => true,
        (
            Some((op @ (Op::WHILE | Op::IF), [b, bodies @ ..])),
            Some((other_op, [other_b, other_bodies @ ..])),
        ) if op == other_op => {
            equivalent(printing(b), printing(other_b))
                && bodies.iter().zip(other_bodies).all(|(c, other_c)| bodies_congruent(c, other_c))
        }
        (Some((Op::LET, [x, a, c])), Some((Op::LET, [y, other_a, other_c]))) => {
            x == y && a == other_a && bodies_congruent(c, other_c)
        }
        _ => false,
    };
    let loops =
        |commands: &[Term]| commands.iter().filter(|c| c.has_loop()).cloned().collect::<Vec<_>>();
    let first_loops = loops(first);
    let second_loops = loops(second);
    first_loops.len() == second_loops.len()
        && first_loops.iter().zip(&second_loops).all(alike)
        && first
            .split(Term::has_loop)
            .zip(second.split(Term::has_loop))
            .all(|(left, right)| equivalent(sequence(left), sequence(right)))
}
