//! This module runs random programs, to find one whose denotation is not what its run gives.

use crate::denotation::{Meaning, NoDenotation};
use crate::engine::working_parts;
use crate::engine::{EngineSearch, Generator, TestProgram, endings, shrink};
use crate::model::{Configuration, Source, Term, program_and_store};
use crate::rules::semantics::Authorship;
use crate::rules::{Rules, ValueLocation};
use crate::syntax::Program;
use std::rc::Rc;

const LARGEST_PROGRAM: usize = 14;
const MOST_TURNS: u64 = 300;

/// What comparing the equations of a file with its rules has found.
pub struct EquationTrial {
    /// How many programs had both a denotation and a run that could be compared.
    pub compared: usize,
    /// The smallest of them on which the two differ, with its denotation.
    pub disagreement: Option<(TestProgram, Result<Configuration, NoDenotation>)>,
}

/// Tries `count` programs, or `None` if the file does not state both kinds of semantics.
pub fn test_equations(
    rules: &Rc<Rules>,
    seed: u64,
    count: usize,
    goes_on: &dyn Fn() -> bool,
) -> Option<EquationTrial> {
    let semantics = &rules.semantics;
    if semantics.authorship == Authorship::Inherited
        || semantics.starts.is_empty()
        || rules.runnable_sorts().is_empty()
    {
        return None;
    }
    let mut generator = Generator::new(rules, seed);
    // Every other program is made to match a rule, from small parts that all use one variable. So a
    // part often changes what another reads.
    let mut aimed = Generator::new(rules, seed);
    aimed.variables.truncate(1);
    aimed.proven = working_parts(rules, &mut aimed);
    let systems = rules.transitions().filter_map(|relation| rules.system(relation));
    let targets = Vec::from_iter(systems.flat_map(|system| &system.rules));
    let mut trial = EquationTrial { compared: 0, disagreement: None };
    for index in (0..count).take_while(|_| goes_on()) {
        let size = 2 + (index / 2 % LARGEST_PROGRAM) as u32;
        let case = match index % 2 {
            0 => generator.configuration(size),
            _ if targets.is_empty() => aimed.configuration(size),
            _ => {
                let target = targets[aimed.below(targets.len())];
                aimed
                    .instance(target, 6)
                    .filter(|case| case.term.as_ref().is_some_and(|term| rules.is_runnable(term)))
            }
        };
        let Some(case) = case else { continue };
        let Some(agrees) = agreement(rules, &case) else { continue };
        trial.compared += 1;
        if !agrees {
            let smallest = shrink(rules, case, &|smaller| agreement(rules, smaller) == Some(false));
            let program = TestProgram::new(rules, &smallest);
            trial.disagreement =
                denotation(rules, &smallest, &program).map(|denotation| (program, denotation));
            break;
        }
    }
    Some(trial)
}

fn denotation(
    rules: &Rc<Rules>,
    case: &Configuration,
    program: &TestProgram,
) -> Option<Result<Configuration, NoDenotation>> {
    let phrase = Program::of_term(&Source::new("test", ""), case.term.clone()?);
    let meaning = Meaning::of(rules, &EngineSearch, &phrase, None).ok()?;
    let start = program.start(rules);
    let store = program_and_store(start.parts())[1].filter(|store| store.is_store()).cloned();
    Some(meaning.end(&store.unwrap_or_else(|| meaning.empty_store()), Some(MOST_TURNS)))
}

/// Whether the denotation of `case` is an end of its run, or `None` if that cannot be told. A run
/// that is stuck and one that never ends both have no end.
fn agreement(rules: &Rc<Rules>, case: &Configuration) -> Option<bool> {
    let program = TestProgram::new(rules, case);
    let ends = endings(rules, &program)?.ends;
    let denoted = match denotation(rules, case, &program)? {
        Err(NoDenotation::Limit(_)) => return None,
        Err(_) => return Some(ends.is_empty()),
        Ok(denoted) => denoted,
    };
    let sorts = &rules.signature.sorts;
    let result = denoted.term.clone().unwrap_or_else(|| Term::Store(denoted.store().clone()));
    // A function, or a value of a sort that no run ends in, is no result of a run.
    let is_comparable = |part: &&Term| {
        if result.is_store() {
            part.is_store()
        } else {
            sorts.is_sorted(&result)
                && !part.is_store()
                && (result.op().is_none()
                    || sorts.meet(sorts.proper_sorts(part), sorts.proper_sorts(&result)))
        }
    };
    let is_same = |part: &Term| match (part.as_store(), result.as_store()) {
        (Some(end), Some(denoted)) if rules.value == ValueLocation::Output => {
            end.printed() == denoted.printed()
        }
        _ => rules.signature.binders.are_alike(part, &result),
    };
    let parts = ends
        .iter()
        .flat_map(|end| end.parts().chain(program_and_store(end.parts()).into_iter().flatten()));
    let comparable = Vec::from_iter(parts.filter(is_comparable));
    if comparable.is_empty() && !ends.is_empty() {
        None
    } else {
        Some(comparable.into_iter().any(is_same))
    }
}
