//! This module generates programs for a transition that take a given number of steps and use given
//! rules.
//!
//! The search is hill climbing with random restarts: it changes one subterm at a time, and keeps
//! each change that comes no further from the requirements. It counts its tries and never the
//! clock, so a seed gives one sheet everywhere.

use super::constructs;
use super::distance::{ProgramWithStore, Scorer};
use super::requirements::{Distance, Exercise, ExerciseEnding, Requirements, Untyped};
use crate::engine::{Generator, derive, run};
use crate::model::{Diagnostic, Path, Relation, SortSet, Term};
use crate::rules::Rules;

/// The changes that are tried from one random program.
const TRIES_PER_START: usize = 1_500;
/// The random programs that the search for one exercise may start from.
const STARTS_PER_EXERCISE: usize = 20;
/// The steps that the search for one exercise may take in all.
const STEPS_PER_EXERCISE: u64 = 400_000;

struct ProgramSearch<'a> {
    rules: &'a Rules,
    requirements: &'a Requirements,
    scorer: Scorer<'a>,
    generator: Generator<'a>,
}

pub fn exercises(rules: &Rules, requirements: &Requirements) -> Result<Vec<Exercise>, Diagnostic> {
    let scorer = Scorer::new(rules, requirements)?;
    let mut generator = Generator::new(rules, requirements.seed);
    generator.numbers = vec![1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9];
    let mut search = ProgramSearch { rules, requirements, scorer, generator };
    let exercise = |(found, end)| {
        search.scorer.end = end;
        let program = search.best_typed().ok_or_else(|| requirements.too_few(rules, found, end))?;
        let start = search.with_least_store(program.clone()).start();
        let relation = requirements.relation;
        search.scorer.earlier.push(program.term);
        Ok(if relation == Relation::SMALL_STEP {
            Exercise::Run(start.clone(), run(rules, &start, None, &mut |_| {}))
        } else {
            Exercise::Goal(rules.goal(relation, &start), derive(rules, relation, &start, None))
        })
    };
    requirements.ends().into_iter().enumerate().map(exercise).collect()
}

impl ProgramSearch<'_> {
    /// The best program, among those with a type if the language has typing.
    fn best_typed(&mut self) -> Option<ProgramWithStore> {
        self.scorer.untyped = Untyped::Tolerated;
        let best = self.best()?;
        if !self.scorer.lacks_type(&best.term) {
            return Some(best);
        }
        self.scorer.untyped = Untyped::Refused;
        self.best()
    }

    /// A program that meets the requirements, with no penalty or failing that the least.
    fn best(&mut self) -> Option<ProgramWithStore> {
        let mut best: Option<(u64, ProgramWithStore)> = None;
        self.scorer.work = 0;
        for _ in 0..STARTS_PER_EXERCISE {
            let (Distance { faults, penalty }, program) = self.descend()?;
            if faults == 0 && best.as_ref().is_none_or(|(least, _)| penalty < *least) {
                best = Some((penalty, program));
            }
            if matches!(best, Some((0, _))) || self.scorer.work > STEPS_PER_EXERCISE {
                break;
            }
        }
        best.map(|(_, program)| program)
    }

    /// `program` with a store that gives only the variables that it reads before writing.
    fn with_least_store(&mut self, mut program: ProgramWithStore) -> ProgramWithStore {
        let distance = self.scorer.distance(&program);
        let free = self.rules.signature.binders.free_variables(&program.term);
        for &x in &self.generator.variables {
            let less =
                ProgramWithStore { store: program.store.with_optional(x, None), ..program.clone() };
            let is_needed = free.contains(&x)
                && (self.scorer.distance(&less) != distance
                    || constructs::reads_first(&program.term, x));
            if !is_needed {
                program = less;
            }
        }
        program
    }

    /// From a random program, takes each change that is no worse.
    fn descend(&mut self) -> Option<(Distance, ProgramWithStore)> {
        let (mut program, sort) = self.random_program()?;
        let mut distance = self.scorer.distance(&program);
        for _ in 0..TRIES_PER_START {
            if distance.total() == 0 || self.scorer.work > STEPS_PER_EXERCISE {
                break;
            }
            let Some(changed) = self.changed(&program, sort) else { continue };
            if self.scorer.lower_bound(&changed.term).total() > distance.total() {
                continue;
            }
            let changed_distance = self.scorer.distance(&changed);
            if changed_distance.total() <= distance.total() {
                program = changed;
                distance = changed_distance;
            }
        }
        Some((distance, program))
    }

    /// A random program, and the sorts that it must stay in while it is changed.
    fn random_program(&mut self) -> Option<(ProgramWithStore, SortSet)> {
        let fewest_steps = *self.requirements.size.start();
        let size = 4 + self.generator.below(fewest_steps.min(12) as usize + 4) as u32;
        let store = self.generator.configuration(size)?.store().clone();
        // Reading a variable that is not set is how most programs get stuck.
        let store = if self.scorer.end == ExerciseEnding::Stuck {
            store.with_optional(self.generator.variables[0], None)
        } else {
            store
        };
        let main = *self.rules.start_sorts().first()?;
        let is_any_sort = constructs::has_functions(self.rules) && self.generator.below(3) > 0;
        let sort = if is_any_sort {
            self.rules.signature.sorts.union(self.rules.start_sorts())
        } else {
            main
        };
        Some((ProgramWithStore { term: self.generator.term(sort, size)?, store }, sort))
    }

    /// The program with one subterm or one value in the store replaced.
    fn changed(
        &mut self,
        ProgramWithStore { term, store }: &ProgramWithStore,
        sort: SortSet,
    ) -> Option<ProgramWithStore> {
        let generator = &mut self.generator;
        if generator.below(8) == 0 && !store.is_empty() {
            let pick = generator.below(generator.variables.len());
            let store = store.with(generator.variables[pick], generator.number());
            return Some(ProgramWithStore { term: term.clone(), store });
        }
        // Nothing can replace a constructor's name, but the tries are part of what a seed gives.
        let path = random_place(term, generator);
        let old = path.as_ref().and_then(|path| term.at(path)).unwrap_or(&Term::Hole);
        let term = (0..4).find_map(|_| {
            let new = self.replacement(old)?;
            let whole =
                self.rules.signature.binders.laws.all_tidied(&term.replaced(path.as_ref()?, new));
            (whole != *term && self.rules.signature.sorts.is_of(&whole, sort)).then_some(whole)
        })?;
        Some(ProgramWithStore { term, store: store.clone() })
    }

    /// An instance of a rule that is asked for, a part of `old`, a term around it, or a new one.
    fn replacement(&mut self, old: &Term) -> Option<Term> {
        let generator = &mut self.generator;
        let using = &self.scorer.using;
        let sort = self.rules.signature.sorts.proper_sorts(old);
        let size = 1 + generator.below(5) as u32;
        match generator.below(5) {
            0 if !using.is_empty() => {
                let rule = using[generator.below(using.len())];
                generator.instance(rule, 3)?.term
            }
            1 => old.at(&random_place(old, generator)?).cloned(),
            2 => {
                let around = generator.term(sort, 2 + size)?;
                Some(around.replaced(&random_place(&around, generator)?, old.clone()))
            }
            4 if old.as_int().is_some() => Some(Term::int(1 + generator.below(20) as i64)),
            4 if constructs::has_loops(self.rules) => {
                Some(constructs::counting_loop(old, generator))
            }
            _ => generator.term(sort, size),
        }
    }
}

/// The path to a random node of `term`. Each node that [`Term::size`] counts is as likely. The
/// result is `None` if the pick is the name of a constructor, which has no path.
pub fn random_place(mut term: &Term, generator: &mut Generator) -> Option<Path> {
    let mut index = generator.below(term.size() as usize) as u32;
    let mut path = Path::new();
    while index > 0 {
        let head = term.size() - term.args().iter().map(Term::size).sum::<u32>();
        index = index.checked_sub(head)?;
        for (arg, position) in term.args().iter().zip(0..) {
            if index < arg.size() {
                path.push(position);
                term = arg;
                break;
            }
            index -= arg.size();
        }
    }
    Some(path)
}
