//! This module unfolds the replications among some operands by the law `!P ≡ P | !P`, so that a
//! pattern can take copies of `P`. A copy from which nothing is taken is folded up again.

use crate::model::{Law, Term};

/// Some operands, and after them the operands of the copies.
pub(super) struct Unfolding(Vec<Operand>);

struct Operand {
    term: Term,
    /// The copy that the operand belongs to, unless it was there from the start.
    copy: Option<BodyCopy>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct BodyCopy {
    /// The place of the replication.
    source: usize,
    number: usize,
}

impl Unfolding {
    /// Unfolds each replication among `operands` this many times, and likewise those that come out.
    pub fn of(operands: Vec<Term>, law: Law, copies: usize) -> Unfolding {
        let mut all = Vec::from_iter(operands.into_iter().map(|term| Operand { term, copy: None }));
        let mut source = 0;
        while let Some(operand) = all.get(source) {
            // A replication that is the same as an earlier one has nothing more to give.
            let is_new = || all[..source].iter().all(|earlier| earlier.term != operand.term);
            if law.is_replication(&operand.term) && is_new() {
                let (body, _) = law.operands(&operand.term.args()[0]);
                for number in 0..copies {
                    let copy = Some(BodyCopy { source, number });
                    all.extend(body.iter().map(|term| Operand { term: term.clone(), copy }));
                }
            }
            source += 1;
        }
        Unfolding(all)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, place: usize) -> Term {
        self.0[place].term.clone()
    }

    /// Lists the copies that have to be made for the operand at `place` to be there.
    fn copies_for(&self, place: usize) -> impl Iterator<Item = BodyCopy> {
        std::iter::successors(self.0[place].copy, |copy| self.0[copy.source].copy)
    }

    /// Tells whether the operands at `places` hold a replication and a copy from it. Such a part
    /// could be unfolded again and again, and the replication alone stands for as much.
    pub fn has_copy_with_its_source(&self, places: &[usize]) -> bool {
        let mut copies = places.iter().flat_map(|place| self.copies_for(*place));
        copies.any(|copy| places.contains(&copy.source))
    }

    /// Lists what is left when the operands at `places` are taken.
    pub fn without(&self, places: &[usize]) -> Vec<Term> {
        let made = Vec::from_iter(places.iter().flat_map(|place| self.copies_for(*place)));
        let is_left = |(place, operand): &(usize, &Operand)| {
            !places.contains(place) && operand.copy.is_none_or(|copy| made.contains(&copy))
        };
        self.0.iter().enumerate().filter(is_left).map(|(_, operand)| operand.term.clone()).collect()
    }
}
