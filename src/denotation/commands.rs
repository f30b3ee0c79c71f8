//! The semantic function C.

use super::{arithmetic, boolean};
use crate::model::{Int, Limit, Op, Reason, Store, Term, Undefined, Unset, deep};

/// C⟦c⟧σ
pub fn command(c: &Term, store: &Store, unset: Unset, fuel: &mut Fuel) -> Result<Store, Lack> {
    let (mut c, mut store) = (c, store.clone());
    // A long sequence nests to the right, so its rest is a jump and not a call.
    while let Some((Op::SEQ, [c0, c1])) = c.view() {
        (c, store) = (c1, deep(|| command(c0, &store, unset, fuel))?);
    }
    let mut value = |a: &Term| fuel.value(a, &store, unset);
    match c.view() {
        Some((Op::SKIP, [])) => Ok(store),
        Some((Op::ASSIGN, [Term::Var(x, _), a])) => Ok(store.with(*x, value(a)?)),
        Some((Op::ASSIGN, [xs, values])) => {
            xs.components().zip(values.components()).try_fold(store.clone(), |after, (x, a)| {
                Ok(after.with(x.as_var().ok_or(Undefined::WrongKind)?, value(a)?))
            })
        }
        Some((Op::READ, [Term::Var(x, _)])) => Ok(store.rest()?.with(*x, store.next()?)),
        Some((Op::ABORT, [])) => Err(Undefined::Aborted.into()),
        Some((Op::FOR, [x, first, last, c])) => {
            let [first, last] = [value(first)?, value(last)?].map(Term::int);
            deep(|| command(&counting(x, &first, &last, c), &store, unset, fuel))
        }
        Some((Op::PRINT, [a])) => Ok(store.printing(value(a)?)?),
        Some((Op::LET, [Term::Var(x, _), a, c])) => {
            let inner = store.with(*x, value(a)?);
            Ok(deep(|| command(c, &inner, unset, fuel))?.restored(*x, store.get(*x).cloned()))
        }
        Some((Op::IF, [b, c0, c1])) => {
            let branch = if fuel.truth(b, &store, unset)? { c0 } else { c1 };
            deep(|| command(branch, &store, unset, fuel))
        }
        Some((Op::WHILE | Op::REPEAT, _)) => fix(c, store, unset, fuel),
        _ => Err(Undefined::WrongKind.into()),
    }
}

/// `x := first; while x ≤ last do (c; x := x + 1)`, which is `for` once `last` is a number.
pub fn counting(x: &Term, first: &Term, last: &Term, c: &Term) -> Term {
    let node = |op, args: [&Term; 2]| Term::node(op, args.map(Term::clone));
    let next = node(Op::ASSIGN, [x, &node(Op::ADD, [x, &Term::int(1)])]);
    let the_loop = node(Op::WHILE, [&node(Op::LE, [x, last]), &node(Op::SEQ, [c, &next])]);
    node(Op::SEQ, [&node(Op::ASSIGN, [x, first]), &the_loop])
}

/// What Γ(φ)(σ) is, whatever φ is.
pub enum Turn {
    Store(Store),
    /// φ of this store.
    Again(Store),
}

/// The functional Γ of a loop.
pub fn gamma(the_loop: &Term, store: &Store, unset: Unset, fuel: &mut Fuel) -> Result<Turn, Lack> {
    fuel.turn()?;
    Ok(match the_loop.view() {
        Some((Op::WHILE, [b, c])) => match fuel.truth(b, store, unset)? {
            true => Turn::Again(deep(|| command(c, store, unset, fuel))?),
            false => Turn::Store(store.clone()),
        },
        Some((Op::REPEAT, [c, b])) => {
            let after = deep(|| command(c, store, unset, fuel))?;
            if fuel.truth(b, &after, unset)? { Turn::Store(after) } else { Turn::Again(after) }
        }
        _ => return Err(Undefined::WrongKind.into()),
    })
}

/// (⊔ Γⁿ(⊥))(σ). If Γ comes back to a store, no iterate is defined there; Brent's method sees it.
fn fix(the_loop: &Term, mut store: Store, unset: Unset, fuel: &mut Fuel) -> Result<Store, Lack> {
    let (mut earlier, mut turns) = (store.clone(), 0u64);
    loop {
        store = match gamma(the_loop, &store, unset, fuel)? {
            Turn::Store(end) => return Ok(end),
            Turn::Again(next) if next == earlier => return Err(Lack::Bottom),
            Turn::Again(next) => next,
        };
        turns += 1;
        if turns.is_power_of_two() {
            earlier = store.clone();
        }
    }
}

/// Why there is no result. The three are never confused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lack {
    /// ⊥: the program is shown never to end.
    Bottom,
    Error(Undefined),
    /// No result was found, but there may be one.
    Limit(Limit),
}

impl From<Undefined> for Lack {
    fn from(why: Undefined) -> Lack {
        if let Undefined::Limit(limit) = why { Lack::Limit(limit) } else { Lack::Error(why) }
    }
}

impl Lack {
    /// The name of the outcome, as for a run.
    pub fn name(self) -> &'static str {
        match self {
            Lack::Bottom => "diverges",
            Lack::Error(_) => "stuck",
            Lack::Limit(_) => "limit",
        }
    }

    pub fn reason(self) -> Reason {
        match self {
            Lack::Bottom => {
                Reason::new("a loop comes back to the same store, so no iterate is defined there")
            }
            Lack::Error(why) => why.reason(),
            Lack::Limit(limit) => limit.reason(),
        }
    }
}

/// How many more loop tests, and how much other work, a search for a fixed point may take.
pub struct Fuel {
    most: u64,
    turns: u64,
    work: u64,
}

impl Fuel {
    pub fn new(most: Option<u64>) -> Fuel {
        let most = most.unwrap_or(u64::MAX);
        Fuel { most, turns: most, work: most.saturating_mul(10).saturating_add(100_000) }
    }

    pub fn turn(&mut self) -> Result<(), Lack> {
        self.turns = self.turns.checked_sub(1).ok_or(Lack::Limit(Limit::Turns(self.most)))?;
        Ok(())
    }

    pub fn spend(&mut self, work: u64) -> Result<(), Lack> {
        self.work = self.work.checked_sub(work).ok_or(Lack::Limit(Limit::Work))?;
        Ok(())
    }

    fn value(&mut self, a: &Term, store: &Store, unset: Unset) -> Result<Int, Lack> {
        let n = arithmetic(a, store, unset)?;
        self.spend(u64::from(a.size()) + n.words() / 4).map(|()| n)
    }

    fn truth(&mut self, b: &Term, store: &Store, unset: Unset) -> Result<bool, Lack> {
        self.spend(u64::from(b.size()) / 2)?;
        Ok(boolean(b, store, unset)?)
    }
}
