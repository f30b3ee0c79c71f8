//! Programs made to order: of a given length, and using given rules.
//!
//! A seeded local search changes one subterm at a time and keeps what comes no further from the
//! wish. It counts its tries and never the clock, so a seed gives one sheet everywhere.

use super::classic::oddities;
use crate::engine::{Generator, Outcome, Run, Stepper};
use crate::model::{Configuration, Diagnostic, Int, Op, Path, Relation, Term, canonical, plural};
use crate::rules::{Mask, Rule, Rules};
use std::ops::RangeInclusive;

/// The tries from one starting point, and the starting points for one exercise.
const TRIES: usize = 1_500;
const STARTS: usize = 20;
/// The steps that the search for one exercise may take in all.
const WORK: u64 = 400_000;
/// What a fault costs, and what an oddity does.
const FAULT: u64 = 6;
const ODDITY: u64 = 4;

pub struct Wish {
    pub seed: u64,
    pub count: usize,
    pub steps: RangeInclusive<u64>,
    pub using: Vec<String>,
}

pub struct Exercise {
    pub start: Configuration,
    pub run: Run,
}

struct Search<'a> {
    rules: &'a Rules,
    wish: &'a Wish,
    using: Vec<&'a Rule>,
    /// The constructs that those rules are about.
    wanted: Vec<Op>,
    generator: Generator<'a>,
    work: u64,
}

/// How far a program is from the wish.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Distance {
    faults: u64,
    oddities: u64,
}

pub fn exercises(rules: &Rules, wish: &Wish) -> Result<Vec<Exercise>, Diagnostic> {
    let system = rules.require(Relation::SmallStep)?;
    let unknown = |name| {
        let names: Vec<_> = system.rules.iter().map(|rule| rule.schema.name.as_str()).collect();
        Diagnostic::new(format!("{} has no small-step rule called {name}", rules.name))
            .hint(format!("its rules are {}", names.join(", ")))
    };
    let using = wish
        .using
        .iter()
        .map(|name| rules.named(Relation::SmallStep, name.trim()).ok_or_else(|| unknown(name)))
        .collect::<Result<Vec<_>, _>>()?;
    let wanted = using
        .iter()
        .filter_map(|rule| rule.schema.conclusion.subject())
        .flat_map(Term::subterms)
        .filter_map(Term::op)
        .collect();
    let mut generator = Generator::new(rules, wish.seed);
    generator.numbers = vec![1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9];
    let (mut search, mut found) =
        (Search { rules, wish, using, wanted, generator, work: 0 }, Vec::new());
    while found.len() < wish.count {
        let Some(exercise) = search.next(&found) else {
            let (low, high) = (wish.steps.start(), wish.steps.end());
            let using = if wish.using.is_empty() {
                String::new()
            } else {
                format!(" and using {}", wish.using.join(", "))
            };
            let amount = if found.is_empty() {
                "no program".into()
            } else {
                format!("only {}", plural(found.len(), "program"))
            };
            let error = Diagnostic::new(format!(
                "the search found {amount} of {} ending in {low} to {high} steps{using}",
                rules.name
            ));
            return Err(error.hint(
                "the request may be impossible: widen --steps, or ask for fewer rules or programs",
            ));
        };
        found.push(exercise);
    }
    Ok(found)
}

impl Search<'_> {
    /// A program with no oddity, or failing that the least odd one.
    fn next(&mut self, earlier: &[Exercise]) -> Option<Exercise> {
        let mut best: Option<(u64, Configuration)> = None;
        self.work = 0;
        for _ in 0..STARTS {
            let (distance, program) = self.descend(earlier)?;
            if distance.faults == 0
                && best.as_ref().is_none_or(|(least, _)| distance.oddities < *least)
            {
                best = Some((distance.oddities, program));
            }
            if best.as_ref().is_some_and(|(oddities, _)| *oddities == 0) || self.work > WORK {
                break;
            }
        }
        let mut start = best?.1;
        // The store gives only what the program reads before writing.
        let whole = self.distance(&start, earlier);
        for x in self.generator.variables.clone() {
            let less = Configuration { store: start.store.restored(x, None), ..start.clone() };
            let is_absent = start
                .term
                .as_ref()
                .is_some_and(|term| !crate::model::free_variables(term).contains(&x));
            if is_absent || self.distance(&less, earlier) == whole && !self.reads(&start, x) {
                start = less;
            }
        }
        Some(Exercise { run: crate::engine::run(self.rules, &start, None, &mut |_| {}), start })
    }

    /// Whether a branch that is not taken reads `x`, which should then have a value too.
    fn reads(&self, program: &Configuration, x: crate::model::Name) -> bool {
        let mut uses = program
            .term
            .iter()
            .flat_map(Term::subterms)
            .filter(|part| part.args().iter().any(|arg| arg.as_var() == Some(x)));
        uses.next().is_some_and(|first| {
            !first.op().is_some_and(|op| op.assigns() || op.binds())
                || first.args()[1].subterms().any(|part| part.as_var() == Some(x))
        })
    }

    fn descend(&mut self, earlier: &[Exercise]) -> Option<(Distance, Configuration)> {
        let size = 4 + self.generator.below(*self.wish.steps.start().min(&12) as usize + 4) as u32;
        let mut program = self.generator.configuration(size)?;
        // The first sort is the main kind of program, unless the wish is about another.
        let main = *self.rules.start_sorts().first()?;
        let is_open = self.rules.has(Op::Fun) && self.generator.below(3) > 0;
        let sort = if is_open { self.rules.program_sorts() } else { main };
        program.term = Some(self.generator.term(sort, size)?);
        let mut distance = self.distance(&program, earlier);
        for _ in 0..TRIES {
            if distance.total() == 0 || self.work > WORK {
                break;
            }
            let Some(changed) = self.changed(&program, sort) else { continue };
            // Looking at a program is cheaper than running it.
            if changed.term.iter().any(|term| {
                ODDITY * u64::from(oddities(term, self.rules, &self.wanted)) > distance.total()
            }) {
                continue;
            }
            let own = self.distance(&changed, earlier);
            if own.total() <= distance.total() {
                (program, distance) = (changed, own);
            }
        }
        Some((distance, program))
    }

    /// The program with one subterm or one value in the store replaced.
    fn changed(&mut self, program: &Configuration, sort: Mask) -> Option<Configuration> {
        let (generator, term) = (&mut self.generator, program.term.as_ref()?);
        if generator.below(8) == 0 && !program.store.is_empty() {
            let pick = generator.below(generator.variables.len());
            return Some(Configuration {
                store: program.store.with(generator.variables[pick], generator.number()),
                ..program.clone()
            });
        }
        let path = place(term, generator.below(term.size() as usize));
        let (old, sorts) = (term.at(&path)?, &self.rules.sorts);
        let has_loops = self.rules.has(Op::While);
        let mut attempt = || {
            let size = 1 + generator.below(5) as u32;
            let new = match generator.below(5) {
                4 if old.as_int().is_some() => Term::int(1 + generator.below(20) as i64),
                4 if has_loops => counting(old, generator),
                0 if !self.using.is_empty() => {
                    let rule = self.using[generator.below(self.using.len())];
                    generator.instance(rule, 3)?.term?
                }
                1 => old.subterms().nth(generator.below(old.size() as usize))?.clone(),
                2 => {
                    let around = generator.term(sorts.of(old), 2 + size)?;
                    let inner = place(&around, generator.below(around.size() as usize));
                    around.replaced(&inner, old.clone())
                }
                _ => generator.term(sorts.of(old), size)?,
            };
            Some(term.replaced(&path, new))
                .filter(|whole| whole != term && sorts.of(whole).meets(sort))
        };
        (0..4).find_map(|_| attempt()).map(|term| Configuration::new(term, program.store.clone()))
    }

    fn distance(&mut self, program: &Configuration, earlier: &[Exercise]) -> Distance {
        let (low, high) = (*self.wish.steps.start(), *self.wish.steps.end());
        let (mut stepper, mut current, mut steps, mut missing) =
            (Stepper::new(self.rules), program.clone(), 0, self.using.clone());
        let is_large = |n: &Int| *n > 999.into() || *n < (-99).into();
        let (mut is_unwieldy, mut turns) = (false, 0);
        while steps <= 2 * high + 8
            && current.term.as_ref().is_none_or(|term| term.size() < 400)
            && let Ok(Some(step)) = stepper.first(&current)
        {
            missing
                .retain(|rule| step.derivation.nodes().all(|node| node.name() != rule.schema.name));
            is_unwieldy |=
                step.redex().bound().filter_map(|(_, term)| term.as_int()).any(|n| is_large(&n));
            turns += u32::from(step.starts_turn());
            (current, steps) = (step.to, steps + 1);
            if current.store.entries().iter().any(|(_, n)| n.words() > 0) {
                break;
            }
        }
        self.work += steps + 2;
        let ends = matches!(stepper.first(&current), Ok(None))
            && matches!(stepper.ending(&current), Outcome::Final);
        let Some(term) = &program.term else {
            return Distance { faults: u64::MAX / 1_000, oddities: 0 };
        };
        let is_repeat = earlier
            .iter()
            .filter_map(|exercise| exercise.start.term.as_ref())
            .any(|own| own.size() == term.size() && canonical(own) == canonical(term));
        // A loop should go round, unless one is asked for in too few steps for that.
        let is_idle = (high >= 12 || !self.wanted.iter().any(|op| op.is_loop()))
            && turns < 2
            && term.has_loop();
        let off = low.saturating_sub(steps) + steps.saturating_sub(high);
        let excess = u64::from(term.size())
            .saturating_sub(10 + steps.min(12) + 2 * self.using.len() as u64 + steps / 4);
        let faults = FAULT
            * (2 * u64::from(!ends) + 2 * missing.len() as u64 + u64::from(is_repeat))
            + (FAULT * off).div_ceil(low.max(4));
        Distance {
            faults,
            oddities: u64::from(oddities(term, self.rules, &self.wanted))
                + u64::from(is_idle)
                + u64::from(is_unwieldy)
                + excess.div_ceil(3),
        }
    }
}

impl Distance {
    fn total(self) -> u64 {
        self.faults + ODDITY * self.oddities
    }
}

/// A loop around `body`. Chance alone seldom finds one that goes round and ends.
fn counting(body: &Term, generator: &mut Generator) -> Term {
    let pick = generator.below(generator.variables.len());
    let (x, (test, step)) = (
        Term::var(generator.variables[pick]),
        [(Op::Gt, Op::Sub), (Op::Lt, Op::Add)][generator.below(2)],
    );
    let count = Term::node(Op::Assign, [x.clone(), Term::node(step, [x.clone(), Term::int(1)])]);
    Term::node(
        Op::While,
        [
            Term::node(test, [x, Term::int(generator.number())]),
            Term::node(Op::Seq, [body.clone(), count]),
        ],
    )
}

/// The path to the subterm with this index in pre-order.
pub fn place(mut term: &Term, mut index: usize) -> Path {
    let mut path = Path::new();
    while index > 0 {
        index -= 1;
        for (arg, position) in term.args().iter().zip(0..) {
            if index < arg.size() as usize {
                path.push(position);
                term = arg;
                break;
            }
            index -= arg.size() as usize;
        }
    }
    path
}
