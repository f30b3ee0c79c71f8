//! Whether two commands do the same from every store that sets their variables.

use super::Solver;
use super::laws::{normal, sequence};
use super::samples::{input_variables, samples, with_input};
use super::smt::Query;
use super::solver::Answer;
use super::symbolic::{Ghosts, execute};
use super::triple::{require_command, variables_of};
use super::verify::{TRIAL, UNROLLINGS};
use crate::denotation::{Fuel, Lack, command};
use crate::model::{Binders, Diagnostic, Name, Op, Store, Term, Unset, deep, plural};
use crate::syntax::Program;
use std::collections::BTreeSet;

const SAMPLES: usize = 500;

pub enum Equivalence {
    /// With the reason.
    Equivalent(String),
    Different {
        start: Store,
        outcomes: [Result<Store, Lack>; 2],
    },
    /// With what was tried.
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

pub fn equivalence(
    programs: [&Program; 2],
    solver: Option<&Solver>,
) -> Result<Equivalence, Diagnostic> {
    programs.into_iter().try_for_each(require_command)?;
    let commands = programs.map(|program| &program.term);
    let binders = Binders::classic();
    if binders.are_alike(commands[0], commands[1]) {
        return Ok(Equivalence::Equivalent("they are the same command".into()));
    }
    let mut laws = BTreeSet::new();
    let [first, second] = commands.map(|c| normal(c, &mut laws));
    let mut reasons: Vec<_> = laws.iter().map(|law| law.name().to_string()).collect();
    if binders.are_alike(&sequence(&first), &sequence(&second)) {
        return Ok(by(if reasons.is_empty() { vec!["`!!b` is `b`".into()] } else { reasons }));
    }
    let mut trials = Trials {
        commands,
        variables: [variables_of(commands), input_variables(commands)].concat(),
        agreed: 0,
        undecided: 0,
    };
    if let Some(difference) =
        samples(&trials.variables.clone(), commands, SAMPLES).find_map(|start| trials.differ(start))
    {
        return Ok(difference);
    }
    let Some(solver) = solver else { return Ok(trials.unknown(Solver::ADVICE)) };
    trials.undecided = trials.undecided.min(TRIAL.1);
    if !commands.into_iter().any(Term::has_loop) {
        return Ok(trials.decide(solver));
    }
    if congruent(&first, &second, solver) {
        let proof = agreement("the parts with no loop", solver);
        reasons.push(format!("equivalent parts may replace each other, and {proof}"));
        return Ok(by(reasons));
    }
    Ok(trials.unroll(solver))
}

fn by(laws: Vec<String>) -> Equivalence {
    Equivalence::Equivalent(format!("by these laws: {}", laws.join("; ")))
}

fn agreement(what: &str, solver: &Solver) -> String {
    format!("{} shows that {what} agree from every store", solver.name())
}

struct Trials<'a> {
    commands: [&'a Term; 2],
    variables: Vec<Name>,
    agreed: usize,
    undecided: usize,
}

impl Trials<'_> {
    /// With no loop, the solver's answer is the whole answer.
    fn decide(mut self, solver: &Solver) -> Equivalence {
        match difference(self.commands, 0, Observed::Results, solver) {
            Answer::Never => match stuck_difference(self.commands, solver) {
                Answer::Never => {
                    let proof = agreement("they", solver);
                    Equivalence::Equivalent(format!("neither has a loop, and {proof}"))
                }
                Answer::Example(_) => {
                    self.unknown("they can print different numbers before both are stuck")
                }
                Answer::Unknown(why) => self.unknown(&why),
            },
            Answer::Example(start) => {
                self.confirm(&start, solver).unwrap_or_else(|why| self.unknown(&why))
            }
            Answer::Unknown(why) => self.unknown(&why),
        }
    }

    /// With loops, the solver can only find a difference within a few turns.
    fn unroll(mut self, solver: &Solver) -> Equivalence {
        let mut why = "no law that premise knows relates their loops".to_string();
        for turns in UNROLLINGS {
            if let Answer::Example(start) =
                difference(self.commands, turns, Observed::Results, &solver.hasty())
            {
                match self.confirm(&start, solver) {
                    Ok(difference) => return difference,
                    Err(doubt) => why = doubt,
                }
            }
        }
        self.unknown(&why)
    }

    /// Runs both from the solver's example.
    fn confirm(&mut self, start: &Store, solver: &Solver) -> Result<Equivalence, String> {
        self.differ(start.restored(Ghosts::new().place, None))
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

    /// A command that is stuck does not end, just as one that loops.
    fn differ(&mut self, start: Store) -> Option<Equivalence> {
        with_input(&start, &input_variables(self.commands), |start| self.differ_from(start))
    }

    fn differ_from(&mut self, start: Store) -> Option<Equivalence> {
        let turns = match self.undecided {
            0 => 50 * TRIAL.0,
            count if count <= TRIAL.1 => TRIAL.0,
            _ => 200,
        };
        let outcomes =
            self.commands.map(|c| command(c, &start, Unset::Stuck, &mut Fuel::new(Some(turns))));
        match &outcomes {
            [Err(Lack::Limit(_)), _] | [_, Err(Lack::Limit(_))] => self.undecided += 1,
            [first, second] if first.as_ref().ok() == second.as_ref().ok() => self.agreed += 1,
            _ => return Some(Equivalence::Different { start, outcomes }),
        }
        None
    }
}

/// What two runs are compared by.
#[derive(Clone, Copy)]
enum Observed {
    /// Whether they end, and how. This is what their denotations say.
    Results,
    /// What they have printed when both are stuck. Their denotations are the same there, but a user
    /// sees it, so such commands are called neither equivalent nor different.
    OutputWhenStuck,
}

/// A store from which two commands with no loop are both stuck, having printed different numbers.
fn stuck_difference(commands: [&Term; 2], solver: &Solver) -> Answer {
    let has = |ops: &[Op]| {
        let mut parts = commands.into_iter().flat_map(Term::subterms);
        parts.any(|part| part.op().is_some_and(|op| ops.contains(&op)))
    };
    match has(&[Op::PRINT]) && has(&[Op::ABORT, Op::DIV, Op::MOD]) {
        true => difference(commands, 0, Observed::OutputWhenStuck, solver),
        false => Answer::Never,
    }
}

/// A store from which the two differ, within this many turns of each loop.
fn difference(commands: [&Term; 2], turns: usize, observed: Observed, solver: &Solver) -> Answer {
    let (ghosts, variables) = (Ghosts::new(), variables_of(commands));
    let mut query = Query::new(&[&variables[..], &[ghosts.place]].concat());
    let [first, second] = commands.map(|c| execute(&mut query, c, turns));
    let (fate, state) = match observed {
        Observed::Results => (0, [&variables[..], &[ghosts.taken]].concat()),
        Observed::OutputWhenStuck => (1, Vec::new()),
    };
    let compared = state.iter().chain([&ghosts.count, &ghosts.number]);
    let differences: String =
        compared.map(|x| format!(" (distinct {} {})", first[x], second[x])).collect();
    let (own, other) = (&first[&ghosts.fate], &second[&ghosts.fate]);
    let differ = format!("(or (distinct {own} {other}) (and (= {own} {fate}) (or{differences})))");
    query.assert(&format!("(and (< {own} 2) (< {other} 2) {differ})"));
    solver.ask(&query)
}

/// Whether the loops stand in the same places, with equivalent code between and inside them.
fn congruent(first: &[Term], second: &[Term], solver: &Solver) -> bool {
    let same = |own: Term, other: Term| {
        own == other
            || matches!(difference([&own, &other], 0, Observed::Results, solver), Answer::Never)
                && matches!(stuck_difference([&own, &other], solver), Answer::Never)
    };
    let printing = |b: &Term| {
        Term::node(Op::IF, [b.clone(), Term::node(Op::PRINT, [Term::int(1)]), sequence(&[])])
    };
    let parts = |own: &Term, other: &Term| {
        let [own, other] = [own, other].map(|c| normal(c, &mut BTreeSet::new()));
        deep(|| congruent(&own, &other, solver))
    };
    let alike = |(own, other): (&Term, &Term)| match (own.view(), other.view()) {
        _ if own == other => true,
        (
            Some((op @ (Op::WHILE | Op::IF), [b, cs @ ..])),
            Some((same_op, [other_b, others @ ..])),
        ) if op == same_op => {
            same(printing(b), printing(other_b))
                && cs.iter().zip(others).all(|(c, other)| parts(c, other))
        }
        (Some((Op::LET, [x, a, c])), Some((Op::LET, [y, other_a, other]))) => {
            x == y && a == other_a && parts(c, other)
        }
        _ => false,
    };
    let loops =
        |commands: &[Term]| commands.iter().filter(|c| c.has_loop()).cloned().collect::<Vec<_>>();
    let (own_loops, other_loops) = (loops(first), loops(second));
    own_loops.len() == other_loops.len()
        && own_loops.iter().zip(&other_loops).all(alike)
        && first
            .split(Term::has_loop)
            .zip(second.split(Term::has_loop))
            .all(|(own, other)| same(sequence(own), sequence(other)))
}
