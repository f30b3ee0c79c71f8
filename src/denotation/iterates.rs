//! The approximations Γ⁰(⊥), Γ¹(⊥), … of a loop, over a range of stores.

use super::commands::{Turn, gamma};
use super::{Fuel, Lack, Phrase, command};
use crate::model::{Int, Name, Op, Store, Term};
use std::ops::RangeInclusive;

/// The values that one variable takes down the table.
#[derive(Clone, Debug)]
pub struct Range {
    pub variable: Name,
    pub values: RangeInclusive<i64>,
}

pub struct Iterates {
    pub the_loop: Term,
    /// The last n.
    pub count: usize,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub store: Store,
    /// The first n at which Γⁿ(⊥) is not ⊥ here, and what it and every later iterate then is.
    pub settled: Option<(usize, Result<Store, Lack>)>,
}

impl Row {
    /// Γⁿ(⊥)(σ)
    pub fn cell(&self, n: usize) -> Result<&Store, Lack> {
        let settled = self.settled.as_ref().filter(|(first, _)| *first <= n);
        settled.ok_or(Lack::Bottom)?.1.as_ref().map_err(|lack| *lack)
    }

    /// The first n at which Γⁿ(⊥) gives a store.
    pub fn defined_at(&self) -> Option<usize> {
        self.settled.as_ref().filter(|(_, cell)| cell.is_ok()).map(|(first, _)| *first)
    }
}

pub fn first_loop(program: &Term) -> Option<&Term> {
    program.subterms().find(|term| matches!(term.op(), Some(Op::While | Op::Repeat)))
}

impl Range {
    /// The first variable of the loop's test, from 0 to 5.
    pub fn usual(the_loop: &Term) -> Option<Range> {
        let test = &the_loop.args()[usize::from(the_loop.op() == Some(Op::Repeat))];
        Some(Range { variable: test.subterms().find_map(Term::as_var)?, values: 0..=5 })
    }
}

impl Iterates {
    /// Enough for a countdown over the usual range.
    pub const USUAL_COUNT: usize = 6;

    /// The table of the first loop. A variable outside `over` is as the program leaves it on
    /// reaching the loop.
    pub fn of(
        phrase: &Phrase,
        start: &Store,
        over: &[Range],
        count: usize,
        fuel: &mut Fuel,
    ) -> Option<Iterates> {
        let the_loop = first_loop(&phrase.term)?;
        let settings = over.iter().fold(vec![Vec::new()], |settings, range| {
            let extended = |setting: &Vec<_>, n| [setting, &[(range.variable, n)][..]].concat();
            settings
                .iter()
                .flat_map(|setting| range.values.clone().map(|n| extended(setting, n)))
                .collect()
        });
        let row = |setting: Vec<(Name, i64)>| {
            let set = |store: &Store| {
                setting.iter().fold(store.clone(), |store, &(x, n)| store.with(x, Int::from(n)))
            };
            let store = set(&entry(&phrase.term, set(start), phrase, fuel));
            Row { settled: settle(the_loop, store.clone(), count, phrase, fuel), store }
        };
        Some(Iterates {
            the_loop: the_loop.clone(),
            count,
            rows: settings.into_iter().map(row).collect(),
        })
    }
}

/// The store after the commands that stand before the loop, as far as they have one.
fn entry(mut c: &Term, mut store: Store, phrase: &Phrase, fuel: &mut Fuel) -> Store {
    while let Some((Op::Seq, [first, rest])) = c.view() {
        if first_loop(first).is_some() {
            c = first;
        } else {
            (c, store) = (rest, command(first, &store, phrase.unset, fuel).unwrap_or(store));
        }
    }
    store
}

/// Γⁿ(⊥)(σ) = Γ(Γⁿ⁻¹(⊥))(σ), which is a result, or is Γⁿ⁻¹(⊥) at the next store; and Γ⁰(⊥) = ⊥.
fn settle(
    the_loop: &Term,
    mut store: Store,
    count: usize,
    phrase: &Phrase,
    fuel: &mut Fuel,
) -> Option<(usize, Result<Store, Lack>)> {
    for n in 1..=count {
        match gamma(the_loop, &store, phrase.unset, fuel) {
            Ok(Turn::Again(next)) => store = next,
            Ok(Turn::Store(end)) => return Some((n, Ok(end))),
            Err(Lack::Bottom) => break,
            Err(lack) => return Some((n, Err(lack))),
        }
    }
    None
}
