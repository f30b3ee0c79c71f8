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
use crate::model::{Comparison, Sort, Term};
use crate::rules::Expression;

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

#[derive(Clone, Debug, PartialEq)]
pub enum FamilyInstruction {
    /// Binds the next slot to a family with no items.
    Declare,
    /// Binds the next slot to the value of an index, and fails if that is negative.
    Count(SlotIndex),
    /// Compares an index with zero.
    Test(SlotIndex, Comparison),
    /// Binds the counter of a loop. If the loop has no rounds, it skips to the instruction `after`.
    Begin { rounds: Loop, after: usize },
    /// Goes back to the instruction `body`, unless the loop has had its last round.
    Repeat { rounds: Loop, body: usize },
    /// Gives a slot another value.
    Assign(usize, Expression),
    /// Binds the next slot to an item. If there is none, it becomes an unknown of the sort
    /// `missing`, and without such a sort the rule fails.
    Fetch { family: usize, at: SlotIndex, missing: Option<Sort> },
    /// Makes the value of the slot `item` an item of a family, or matches it with the one there.
    Link { family: usize, at: SlotIndex, item: usize },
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
