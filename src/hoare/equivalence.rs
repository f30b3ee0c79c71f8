//! Whether two commands do the same from every store that sets their variables.

use super::Solver;
use super::laws::{normal, sequence};
use super::samples::samples;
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
    let canonical = |command: &Term| Binders::classic().canonical(command);
    if canonical(commands[0]) == canonical(commands[1]) {
        return Ok(Equivalence::Equivalent("they are the same command".into()));
    }
    let mut laws = BTreeSet::new();
    let [first, second] = commands.map(|c| normal(c, &mut laws));
    let mut reasons: Vec<_> = laws.iter().map(|law| law.name().to_string()).collect();
    let by = |reasons: Vec<String>| {
        Ok(Equivalence::Equivalent(format!("by these laws: {}", reasons.join("; "))))
    };
    if canonical(&sequence(&first)) == canonical(&sequence(&second)) {
        return by(if reasons.is_empty() { vec!["`!!b` is `b`".into()] } else { reasons });
    }
    let mut trials =
        Trials { commands, variables: variables_of(commands), agreed: 0, undecided: 0 };
    if let Some(difference) =
        samples(&trials.variables.clone(), commands, SAMPLES).find_map(|start| trials.differ(start))
    {
        return Ok(difference);
    }
    let mut why = Solver::ADVICE.to_string();
    if let Some(solver) = solver {
        let proof = |what| format!("{} shows that {what} agree from every store", solver.name());
        let has_loops = commands.into_iter().any(Term::has_loop);
        if has_loops && congruent(&first, &second, solver) {
            reasons.push(format!(
                "equivalent parts may replace each other, and {}",
                proof("the parts with no loop")
            ));
            return by(reasons);
        }
        why = "no law that premise knows relates their loops".into();
        trials.undecided = trials.undecided.min(TRIAL.1);
        for turns in if has_loops { &UNROLLINGS[..] } else { &[0] } {
            match difference(
                commands,
                *turns,
                &if has_loops { solver.hasty() } else { solver.clone() },
            ) {
                Answer::Never if !has_loops => {
                    return Ok(Equivalence::Equivalent(format!(
                        "neither has a loop, and {}",
                        proof("they")
                    )));
                }
                Answer::Example(start) => match trials
                    .differ(start.restored(Ghosts::new().place, None))
                {
                    Some(difference) => return Ok(difference),
                    None => {
                        why =
                            format!("{} gave a store from which they do not differ", solver.name())
                    }
                },
                Answer::Unknown(reason) if !has_loops => why = reason,
                _ => {}
            }
        }
    }
    let undecided = match trials.undecided {
        0 => String::new(),
        count => format!(", and from {count} more a run was too long to tell"),
    };
    Ok(Equivalence::Unknown(format!(
        "they agreed from {}{undecided}; but {why}",
        plural(trials.agreed, "store")
    )))
}

struct Trials<'a> {
    commands: [&'a Term; 2],
    variables: Vec<Name>,
    agreed: usize,
    undecided: usize,
}

impl Trials<'_> {
    /// A command that is stuck does not end, just as one that loops.
    fn differ(&mut self, start: Store) -> Option<Equivalence> {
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

/// A store from which the two differ, within this many turns of each loop.
fn difference(commands: [&Term; 2], turns: usize, solver: &Solver) -> Answer {
    let (ghosts, variables) = (Ghosts::new(), variables_of(commands));
    let mut query = Query::new(&[&variables[..], &[ghosts.place]].concat());
    let [first, second] = commands.map(|c| execute(&mut query, c, turns));
    let compared = variables.iter().chain([&ghosts.count, &ghosts.number]);
    let differences: String =
        compared.map(|x| format!(" (distinct {} {})", first[x], second[x])).collect();
    let (own, other) = (&first[&ghosts.fate], &second[&ghosts.fate]);
    let differ = format!("(or (distinct {own} {other}) (and (= {own} 0) (or{differences})))");
    query.assert(&format!("(and (< {own} 2) (< {other} 2) {differ})"));
    solver.ask(&query)
}

/// Whether the loops stand in the same places, with equivalent code between and inside them.
fn congruent(first: &[Term], second: &[Term], solver: &Solver) -> bool {
    let same = |own: Term, other: Term| {
        own == other || matches!(difference([&own, &other], 0, solver), Answer::Never)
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
