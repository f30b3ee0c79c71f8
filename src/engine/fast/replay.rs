//! Taking again, on other numbers, steps that have been taken before.
//!
//! Each turn of a loop goes through the same terms, with different integers in them. A *shape* is
//! a configuration with a register in the place of each integer. The search steps a shape once, by
//! the rules, while a [`Recorder`] notes the arithmetic and how each comparison came out. From then
//! on that step is those few instructions, and the next shape. Steps are still taken one by one,
//! and one that cannot be recorded goes back to the machine.

use super::recorder::{Instruction, Recorder, RegisterFile, Unrecordable, map_leaves};
use crate::engine::search::{Record, Search, Want};
use crate::model::{Configuration, Int, Name, Register, Registers, Relation, Span, Store, Term};
use crate::rules::Rules;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::convert::Infallible;
use std::rc::Rc;

/// Recording may cost this many nodes, and then one more for every few steps of the run.
const CREDIT: u64 = 200_000;
const STEPS_PER_NODE: u64 = 4;
/// The most nodes that the shapes may hold, which bounds the memory.
const MOST_KEPT: u64 = 600_000;
const SHAPE_WEIGHT: u64 = 40;

#[derive(Default)]
pub struct Replay {
    recorder: Recorder,
    shapes: Vec<Shape>,
    /// Equal terms from different lines stay apart, for the source pane.
    indices: FxHashMap<(Configuration, Vec<Span>), usize>,
    /// The register of each variable, and of each of a shape's changing integers, left to right.
    homes: FxHashMap<Name, Register>,
    leaves: Vec<Register>,
    /// The last configuration that was given back, and its shape. The registers still hold it.
    parked: Option<(Configuration, usize)>,
    spent: u64,
    kept: u64,
}

struct Shape {
    configuration: Configuration,
    /// Any whose guards all hold is the step to take.
    edges: Vec<Edge>,
}

struct Edge {
    code: Box<[Instruction]>,
    /// Made all at once, after the code.
    moves: Box<[Move]>,
    to: usize,
}

#[derive(Clone, Copy)]
struct Move {
    target: Register,
    source: Register,
}

impl Replay {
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
        let Ok(mut at) = self.enter(from, credit) else { return 0 };
        let housed = |(x, n): (Name, &Int)| Some((self.homes.get(&x)?.index(), n.word()?));
        let watched: Vec<_> = watched.entries().into_iter().filter_map(housed).collect();
        let (mut taken, mut witness) = (0, 0);
        'run: while taken < most {
            let values = &mut self.recorder.0.get_mut().values[..];
            while let Some(edge) = self.shapes[at].edges.iter().find(|edge| edge.runs(values)) {
                shift(&edge.moves, values);
                (at, taken) = (edge.to, taken + 1);
                // One variable that differs is enough, and it is usually the same one.
                let differs = |&(home, n): &(usize, i64)| values[home] != n;
                if !watched.get(witness).is_some_and(differs) {
                    let Some(other) = watched.iter().position(differs) else { break 'run };
                    witness = other;
                }
                if taken == most {
                    break 'run;
                }
            }
            if self.record(rules, at, credit + taken / STEPS_PER_NODE).is_err() {
                break;
            }
        }
        *from = self.filled(at, from.store());
        self.parked = Some((from.clone(), at));
        taken
    }

    fn file(&mut self) -> &mut RegisterFile {
        self.recorder.0.get_mut()
    }

    fn home(&mut self, x: Name) -> Register {
        *self.homes.entry(x).or_insert_with(|| self.recorder.0.get_mut().fresh())
    }

    /// The shape of a configuration, with its values put in their registers.
    fn enter(&mut self, from: &Configuration, credit: u64) -> Result<usize, Unrecordable> {
        // Entering anew would keep one more shape for each pause, with that moment's numbers in it.
        if let Some((parked, at)) = self.parked.take()
            && parked.term.as_ref().zip(from.term.as_ref()).is_some_and(|(a, b)| a.is(b))
            && parked.state == from.state
        {
            return Ok(at);
        }
        self.spend(from, credit)?;
        let shape = map_parts(from, |part| match part {
            Part::Store(store) => {
                let mut registers = Registers::new();
                for (x, n) in store.as_store().ok_or(Unrecordable)?.entries() {
                    let home = self.home(x);
                    self.file().values[home.index()] = n.word().ok_or(Unrecordable)?;
                    registers.insert(x, home);
                }
                Ok(Term::Registers(Rc::new(registers)))
            }
            Part::Leaf(Term::Small(n, span)) => Ok(Term::Register(self.file().constant(*n), *span)),
            Part::Leaf(leaf @ (Term::Bool(..) | Term::Var(..))) => Ok(leaf.clone()),
            Part::Leaf(_) => Err(Unrecordable),
        })?;
        Ok(self.shape(shape))
    }

    fn spend(&mut self, on: &Configuration, credit: u64) -> Result<(), Unrecordable> {
        let spent = self.spent + weight(on);
        if on.term.is_none() || spent > credit || self.kept >= MOST_KEPT {
            return Err(Unrecordable);
        }
        self.spent = spent;
        Ok(())
    }

    fn shape(&mut self, configuration: Configuration) -> usize {
        let spans = configuration.parts().flat_map(Term::subterms).map(Term::span).collect();
        *self.indices.entry((configuration.clone(), spans)).or_insert_with(|| {
            self.kept += weight(&configuration);
            self.shapes.push(Shape { configuration, edges: Vec::new() });
            self.shapes.len() - 1
        })
    }

    /// Adds the edge that the registers' present values take from this shape.
    fn record(&mut self, rules: &Rules, at: usize, credit: u64) -> Result<(), Unrecordable> {
        let from = self.shapes[at].configuration.clone();
        self.spend(&from, credit)?;
        self.file().code.clear();
        let answer = Search::over(rules, Record::Nothing, &self.recorder)
            .solve(Relation::SMALL_STEP, &from, Want::First)
            .or(Err(Unrecordable))?;
        let to = answer.solutions.into_iter().next().ok_or(Unrecordable)?.to;
        self.spend(&to, credit)?;
        let (to, moves) = self.settled(&to)?;
        let edge =
            Edge { code: self.file().code[..].into(), moves: moves.into(), to: self.shape(to) };
        self.shapes[at].edges.push(edge);
        Ok(())
    }

    /// `to` with each value in the register that any shape keeps it in, and the moves to get there.
    fn settled(&mut self, to: &Configuration) -> Result<(Configuration, Vec<Move>), Unrecordable> {
        let (mut moves, mut leaves) = (Vec::new(), 0);
        let mut put = |target, source| {
            moves.extend((target != source).then_some(Move { target, source }));
            target
        };
        let settled = map_parts(to, |part| match part {
            Part::Store(Term::Registers(store)) => {
                let housed = store.iter().map(|(x, source)| (*x, put(self.home(*x), *source)));
                Ok(Term::Registers(Rc::new(housed.collect())))
            }
            Part::Leaf(Term::Register(source, span)) if !self.file().is_constant(*source) => {
                if leaves == self.leaves.len() {
                    let fresh = self.file().fresh();
                    self.leaves.push(fresh);
                }
                leaves += 1;
                Ok(Term::Register(put(self.leaves[leaves - 1], *source), *span))
            }
            Part::Leaf(leaf @ (Term::Register(..) | Term::Bool(..) | Term::Var(..))) => {
                Ok(leaf.clone())
            }
            // Such as a store inside a term.
            _ => Err(Unrecordable),
        })?;
        Ok((settled, moves))
    }

    /// The configuration that a shape stands for now. `old` has what has been printed.
    fn filled(&self, at: usize, old: &Store) -> Configuration {
        let values = &self.recorder.0.borrow().values;
        let Ok(filled) = map_parts::<Infallible>(&self.shapes[at].configuration, |part| {
            Ok(match part {
                Part::Store(Term::Registers(store)) => {
                    let held = |x| store.get(&x).map(|home| Int::Small(values[home.index()]));
                    let names =
                        old.entries().into_iter().map(|(x, _)| x).chain(store.keys().copied());
                    Term::Store(names.fold(old.clone(), |store, x| store.restored(x, held(x))))
                }
                Part::Leaf(Term::Register(own, span)) => Term::Small(values[own.index()], *span),
                Part::Store(other) | Part::Leaf(other) => other.clone(),
            })
        });
        filled
    }
}

impl Edge {
    #[inline]
    fn runs(&self, values: &mut [i64]) -> bool {
        self.code.iter().all(|instruction| instruction.run(values))
    }
}

enum Part<'a> {
    /// A store that is the whole state.
    Store(&'a Term),
    Leaf(&'a Term),
}

fn map_parts<E>(
    of: &Configuration,
    mut change: impl FnMut(Part) -> Result<Term, E>,
) -> Result<Configuration, E> {
    let mut in_leaves = |term: &Term| map_leaves(term, &mut |leaf| change(Part::Leaf(leaf)));
    let term = of.term.as_ref().map(&mut in_leaves).transpose()?;
    let state = match of.state.only() {
        Some(Term::Store(_) | Term::Registers(_)) => {
            of.state.try_map(|own| change(Part::Store(own)))
        }
        _ => of.state.try_map(in_leaves),
    };
    Ok(Configuration { term, state: state? })
}

#[inline]
fn shift(moves: &[Move], values: &mut [i64]) {
    match *moves {
        [] => {}
        [Move { target, source }] => values[target.index()] = values[source.index()],
        _ => {
            let moved: SmallVec<[i64; 8]> =
                moves.iter().map(|each| values[each.source.index()]).collect();
            moves.iter().zip(moved).for_each(|(each, value)| values[each.target.index()] = value);
        }
    }
}

fn weight(configuration: &Configuration) -> u64 {
    let weight = |part: &Term| match part {
        Term::Store(store) => store.len() as u64,
        Term::Registers(store) => store.len() as u64,
        _ => part.size().into(),
    };
    SHAPE_WEIGHT + configuration.parts().map(weight).sum::<u64>()
}
