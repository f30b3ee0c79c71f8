//! Taking again, on other numbers, steps that have been taken before.
//!
//! Each turn of a loop goes through the same terms, with different integers in them. A *shape* is
//! a configuration with a register in the place of each integer. The solver steps a shape once,
//! by the rules, while a [`Recorder`] notes the arithmetic and how each comparison came out. From
//! then on that step is those few instructions, and the next shape. Steps are still taken one by
//! one. What `recording` does not know to be safe goes back to the machine.

use super::recorder::{Instruction, Recorder, Register, register, with_integers};
use super::solver::{Record, Solver, Want};
use crate::model::{Configuration, Int, Name, Relation, Span, Store, Term};
use crate::rules::Rules;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::RefCell;

/// Recording may cost this many nodes, and then one more for every few steps of the run.
const CREDIT: u64 = 200_000;
const STEPS_PER_NODE: u64 = 4;
/// The most nodes that the shapes may hold, which bounds the memory.
const MOST_KEPT: u64 = 600_000;
const SHAPE_WEIGHT: u64 = 40;

#[derive(Default)]
pub struct Circuit {
    recorder: RefCell<Recorder>,
    shapes: Vec<Shape>,
    /// Equal terms from different lines stay apart, for the source pane.
    indices: FxHashMap<(Configuration, Vec<Span>), usize>,
    /// The register of each variable, and of each of a term's changing integers, left to right.
    homes: FxHashMap<Name, Register>,
    leaves: Vec<Register>,
    spent: u64,
    kept: u64,
}

struct Shape {
    configuration: Configuration,
    /// At most one has all its guards hold.
    edges: Vec<Edge>,
}

struct Edge {
    code: Box<[Instruction]>,
    /// Made all at once, after the code: to where, and from where.
    moves: Box<[[Register; 2]]>,
    to: usize,
}

impl Circuit {
    /// Takes up to `most` steps from `from`, where the run has had `age`, and says how many. It
    /// stops as soon as the store is `watched`, where a configuration might repeat.
    pub fn run(
        &mut self,
        rules: &Rules,
        from: &mut Configuration,
        watched: &Store,
        most: u64,
        age: u64,
    ) -> u64 {
        let credit = CREDIT + age / STEPS_PER_NODE;
        let Some(mut at) = self.enter(from, credit) else { return 0 };
        let watched: Vec<_> = watched
            .entries()
            .into_iter()
            .filter_map(|(x, n)| Some((*self.homes.get(&x)? as usize, word(n)?)))
            .collect();
        let (mut taken, mut witness) = (0, 0);
        'run: while taken < most {
            let registers = &mut self.recorder.get_mut().registers[..];
            while let Some(edge) = self.shapes[at]
                .edges
                .iter()
                .find(|edge| edge.code.iter().all(|each| each.run(registers)))
            {
                shift(&edge.moves, registers);
                (at, taken) = (edge.to, taken + 1);
                // One variable that differs is enough, and it is usually the same one.
                let differs = |&(home, n): &(usize, i64)| registers[home] != n;
                if !watched.get(witness).is_some_and(differs) {
                    let Some(other) = watched.iter().position(differs) else { break 'run };
                    witness = other;
                }
                if taken == most {
                    break 'run;
                }
            }
            if self.record(rules, at, credit + taken / STEPS_PER_NODE).is_none() {
                break;
            }
        }
        *from = self.filled(at, &from.store);
        taken
    }

    /// The shape of a configuration, with its values put in their registers.
    fn enter(&mut self, from: &Configuration, credit: u64) -> Option<usize> {
        self.spend(from, credit)?;
        let term = self.recorder.get_mut().literal(from.term.as_ref()?).ok()?;
        let mut store = Store::default();
        for (x, n) in from.store.entries() {
            let home = self.home(x);
            self.recorder.get_mut().registers[home as usize] = word(n)?;
            store = store.with(x, Int::Small(home.into()));
        }
        Some(self.shape(Configuration::new(term, store)))
    }

    fn home(&mut self, x: Name) -> Register {
        *self.homes.entry(x).or_insert_with(|| self.recorder.get_mut().fresh())
    }

    fn spend(&mut self, on: &Configuration, credit: u64) -> Option<()> {
        let spent = self.spent + weight(on);
        (spent <= credit && self.kept < MOST_KEPT).then(|| self.spent = spent)
    }

    fn shape(&mut self, configuration: Configuration) -> usize {
        let spans = configuration.term.iter().flat_map(Term::subterms).map(Term::span).collect();
        *self.indices.entry((configuration.clone(), spans)).or_insert_with(|| {
            self.kept += weight(&configuration);
            self.shapes.push(Shape { configuration, edges: Vec::new() });
            self.shapes.len() - 1
        })
    }

    /// Adds the edge that the registers' present values take from this shape.
    fn record(&mut self, rules: &Rules, at: usize, credit: u64) -> Option<()> {
        let from = self.shapes[at].configuration.clone();
        self.spend(&from, credit)?;
        self.recorder.get_mut().code.clear();
        let mut solver = Solver::new(rules, Record::Nothing);
        solver.recorder = Some(&self.recorder);
        let to = solver
            .solve(Relation::SmallStep, &from, Want::First)
            .ok()?
            .solutions
            .into_iter()
            .next()?
            .to;
        drop(solver);
        self.spend(&to, credit)?;
        let (mut moves, mut count) = (Vec::new(), 0);
        let term = with_integers(to.term.as_ref()?, &mut |index| {
            let source = index as Register;
            if self.recorder.get_mut().is_constant(source) {
                return index;
            }
            if count == self.leaves.len() {
                self.leaves.push(self.recorder.get_mut().fresh());
            }
            moves.push([self.leaves[count], source]);
            count += 1;
            self.leaves[count - 1].into()
        })?;
        let mut store = to.store.clone();
        for x in to.store.differences(&from.store) {
            if let Some(source) = to.store.get(x) {
                moves.push([self.home(x), register(source).ok()?]);
                store = store.with(x, Int::Small(self.home(x).into()));
            }
        }
        moves.retain(|[target, source]| target != source);
        let edge = Edge {
            code: self.recorder.get_mut().code[..].into(),
            moves: moves.into(),
            to: self.shape(Configuration::new(term, store)),
        };
        self.shapes[at].edges.push(edge);
        Some(())
    }

    /// The configuration that a shape stands for now. `old` has what has been printed.
    fn filled(&mut self, at: usize, old: &Store) -> Configuration {
        let (shape, registers) =
            (&self.shapes[at].configuration, &self.recorder.get_mut().registers);
        let value = |index: i64| registers[index as usize];
        let held = |x| shape.store.get(x).and_then(word).map(|index| Int::Small(value(index)));
        let names = old.entries().into_iter().chain(shape.store.entries());
        let store = names.fold(old.clone(), |store, (x, _)| store.restored(x, held(x)));
        let term = shape.term.as_ref().and_then(|term| with_integers(term, &mut |n| value(n)));
        Configuration::new(term.expect("a shape's term has only registers"), store)
    }
}

#[inline]
fn shift(moves: &[[Register; 2]], registers: &mut [i64]) {
    match *moves {
        [] => {}
        [[target, source]] => registers[target as usize] = registers[source as usize],
        _ => {
            let values: SmallVec<[i64; 8]> =
                moves.iter().map(|&[_, source]| registers[source as usize]).collect();
            moves
                .iter()
                .zip(values)
                .for_each(|(&[target, _], value)| registers[target as usize] = value);
        }
    }
}

fn weight(configuration: &Configuration) -> u64 {
    SHAPE_WEIGHT
        + configuration.store.len() as u64
        + configuration.term.as_ref().map_or(0, |term| term.size().into())
}

fn word(n: &Int) -> Option<i64> {
    if let Int::Small(n) = n { Some(*n) } else { None }
}
