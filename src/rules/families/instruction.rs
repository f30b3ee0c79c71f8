//! This module defines the instructions by which a compiled rule goes through its families.
//!
//! A family has one slot, which holds all its items so far. A loop has one for its counter, and the
//! slots after that are bound anew each time round.
//!
//! ```text
//! for each i   Γ ⊢ ti : Ti      Begin    at 1, up to n
//!                               Fetch    t at i
//!                               Premise  Γ ⊢ that : bind
//!                               Link     T at i, with what was bound
//!                               Repeat
//! ```

use super::Direction;
use crate::model::Term;

/// An index whose letters are in slots.
#[derive(Clone, Debug, PartialEq)]
pub struct SlotIndex {
    /// Each slot, with how many times it is counted.
    pub slots: Vec<(usize, i64)>,
    pub offset: i64,
}

/// The positions that a loop goes through.
#[derive(Clone, Debug, PartialEq)]
pub struct Loop {
    pub first: SlotIndex,
    pub last: SlotIndex,
    pub direction: Direction,
    pub counter: usize,
}

impl SlotIndex {
    pub fn of_slot(slot: usize) -> SlotIndex {
        SlotIndex { slots: vec![(slot, 1)], offset: 0 }
    }

    pub fn value(&self, slots: &[Term]) -> i64 {
        let part = |&(slot, times): &(usize, i64)| match slots[slot] {
            Term::Small(number, _) => times * number,
            _ => unreachable!("a letter is bound to a small number"),
        };
        self.offset + self.slots.iter().map(part).sum::<i64>()
    }
}
