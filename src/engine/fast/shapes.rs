//! Between configurations and their shapes, which have a register in the place of each integer.

use super::code::{Move, RegisterFile, fits_register};
use super::recorder::{Unrecordable, map_leaves};
use crate::model::{Configuration, Int, Name, Purpose, Register, Registers, Store, Term};
use rustc_hash::FxHashMap;
use std::convert::Infallible;
use std::rc::Rc;

/// Where a shape has a changing integer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Variable(Name),
    /// In this part of the configuration, after so many others. Each part counts for itself, so
    /// that a step in the program moves nothing in the map beside it.
    Leaf(usize, usize),
}

/// The register that every shape has for each place.
#[derive(Default)]
pub struct Homes(FxHashMap<Place, Register>);

impl Homes {
    fn of(&mut self, place: Place, file: &mut RegisterFile) -> Register {
        *self.0.entry(place).or_insert_with(|| file.fresh())
    }

    /// The shape of a configuration, with its values put in their registers.
    pub fn enter(
        &mut self,
        from: &Configuration,
        file: &mut RegisterFile,
    ) -> Result<Configuration, Unrecordable> {
        let entered = map_parts(from, |part| match part {
            Part::Store(store) => {
                let mut registers = Registers::default();
                for (x, n) in store.as_store().ok_or(Unrecordable)?.entries() {
                    let home = self.of(Place::Variable(x), file);
                    file.values[home.index()] =
                        Some(n.clone()).filter(fits_register).ok_or(Unrecordable)?;
                    registers.held.insert(x, home);
                }
                Ok(Term::Registers(Rc::new(registers)))
            }
            Part::Leaf(_, leaf) if leaf.as_int().is_none_or(|n| fits_register(&n)) => {
                Ok(leaf.clone())
            }
            Part::Leaf(..) => Err(Unrecordable),
        })?;
        Ok(self.settle(&entered, file)?.0)
    }

    /// `to` with each value in its home, and the moves to get there.
    pub fn settle(
        &mut self,
        to: &Configuration,
        file: &mut RegisterFile,
    ) -> Result<(Configuration, Vec<Move>), Unrecordable> {
        let (mut moves, mut counts) = (Vec::new(), FxHashMap::<usize, usize>::default());
        let mut house = |place, source, file: &mut RegisterFile| {
            let target = self.of(place, file);
            moves.extend((target != source).then_some(Move { target, source }));
            target
        };
        let settled = map_parts(to, |part| match part {
            Part::Store(Term::Registers(store)) => {
                let housed = |(x, source): (&Name, &Register)| {
                    (*x, house(Place::Variable(*x), *source, file))
                };
                let held = store.held.iter().map(housed).collect();
                Ok(Term::Registers(Rc::new(Registers { held, printed: Vec::new() })))
            }
            Part::Leaf(part, Term::Register(source, span)) if !file.is_constant(*source) => {
                let count = counts.entry(part).or_default();
                *count += 1;
                Ok(Term::Register(house(Place::Leaf(part, *count), *source, file), *span))
            }
            Part::Leaf(_, Term::Register(constant, span)) => {
                Ok(Term::int_at(file.values[constant.index()].clone(), *span))
            }
            Part::Store(_)
            | Part::Leaf(_, Term::Store(_) | Term::Registers(_) | Term::Unknown(_)) => {
                Err(Unrecordable)
            }
            Part::Leaf(_, leaf) => Ok(leaf.clone()),
        })?;
        Ok((settled, moves))
    }
}

/// The configuration that a shape stands for now. `output` has what has been printed.
pub fn filled(shape: &Configuration, values: &[Int], output: &Store) -> Configuration {
    let value = |register: &Register| values[register.index()].clone();
    let Ok(filled) = map_parts::<Infallible>(shape, |part| {
        Ok(match part {
            Part::Store(Term::Registers(store)) => {
                let before = output.entries().into_iter().map(|(x, _)| x);
                let restore = |own: Store, x| own.restored(x, store.held.get(&x).map(value));
                Term::Store(before.chain(store.held.keys().copied()).fold(output.clone(), restore))
            }
            Part::Leaf(_, Term::Register(own, span)) => Term::int_at(value(own), *span),
            Part::Store(other) | Part::Leaf(_, other) => other.clone(),
        })
    });
    filled
}

enum Part<'a> {
    /// A store that is the whole state.
    Store(&'a Term),
    /// With the number of the part of the configuration that it is in.
    Leaf(usize, &'a Term),
}

fn map_parts<E>(
    of: &Configuration,
    mut change: impl FnMut(Part) -> Result<Term, E>,
) -> Result<Configuration, E> {
    let mut in_leaves =
        |part, term: &Term| map_leaves(term, &mut |leaf| change(Part::Leaf(part, leaf)));
    let term = of.term.as_ref().map(|term| match term.purpose() {
        Purpose::Configuration => term.try_map_args(&mut in_leaves),
        _ => in_leaves(0, term),
    });
    let term = term.transpose()?;
    let state = match of.state.only() {
        Some(Term::Store(_) | Term::Registers(_)) => {
            of.state.try_map(|own| change(Part::Store(own)))
        }
        _ => of.state.try_map(|own| in_leaves(usize::MAX, own)),
    };
    Ok(Configuration { term, state: state? })
}
