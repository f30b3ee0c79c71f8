//! Symbolic integers, for a step that is being recorded.

use super::Name;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register(pub u32);

impl Register {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A store of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Registers {
    pub held: BTreeMap<Name, Register>,
    /// In this step, oldest first.
    pub printed: Vec<Register>,
}

impl Registers {
    pub fn all(&self) -> impl Iterator<Item = Register> {
        self.held.values().chain(&self.printed).copied()
    }
}
