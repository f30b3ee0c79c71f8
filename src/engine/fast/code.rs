//! Registers, and the instructions that a recorded step runs on them.

use crate::model::{Arithmetic, Comparison, Int, Register};
use rustc_hash::FxHashMap;

/// With a longer integer, a step's time goes on arithmetic, which the machine counts as work.
const MOST_WORDS: u64 = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Instruction {
    /// The first register gets the other two, combined.
    Compute(Arithmetic, [Register; 3]),
    /// The step goes this way only if the comparison comes out like this.
    Guard(Comparison, [Register; 2], bool),
}

#[derive(Clone, Copy)]
pub struct Move {
    pub target: Register,
    pub source: Register,
}

pub fn fits_register(n: &Int) -> bool {
    n.words() <= MOST_WORDS
}

impl Instruction {
    /// `false` if a guard fails, or a result is undefined or does not fit.
    #[inline(always)]
    pub fn run(self, values: &mut [Int]) -> bool {
        match self {
            Instruction::Compute(operation, [result, left, right]) => {
                if let (&Int::Small(n), &Int::Small(m)) =
                    (&values[left.index()], &values[right.index()])
                    && let Some(p) = operation.on_words(n, m)
                    && let Int::Small(word) = &mut values[result.index()]
                {
                    *word = p;
                    return true;
                }
                compute_big(operation, [result, left, right], values)
            }
            Instruction::Guard(comparison, [left, right], truth) => {
                comparison.holds(&values[left.index()], &values[right.index()]) == truth
            }
        }
    }
}

#[cold]
#[inline(never)]
fn compute_big(operation: Arithmetic, registers: [Register; 3], values: &mut [Int]) -> bool {
    let [result, left, right] = registers.map(Register::index);
    let value = values[left].arithmetic(operation, &values[right]).ok().filter(fits_register);
    value.map(|value| values[result] = value).is_some()
}

impl Move {
    #[inline(always)]
    pub fn run(self, values: &mut [Int]) {
        let (target, source) = (self.target.index(), self.source.index());
        match (&values[source], &values[target]) {
            (&Int::Small(n), Int::Small(_)) => values[target] = Int::Small(n),
            _ => move_big(target, source, values),
        }
    }
}

#[cold]
#[inline(never)]
fn move_big(target: usize, source: usize, values: &mut [Int]) {
    values[target] = values[source].clone();
}

#[derive(Default)]
pub struct RegisterFile {
    pub values: Vec<Int>,
    constants: FxHashMap<Int, Register>,
    is_constant: Vec<bool>,
    /// Registers for results, which each step uses afresh.
    scratch: Vec<Register>,
}

impl RegisterFile {
    pub fn fresh(&mut self) -> Register {
        self.values.push(Int::ZERO);
        self.is_constant.push(false);
        Register(self.values.len() as u32 - 1)
    }

    pub fn is_constant(&self, register: Register) -> bool {
        self.is_constant[register.index()]
    }

    pub fn constant(&mut self, n: Int) -> Register {
        self.constants.get(&n).copied().unwrap_or_else(|| {
            let register = self.fresh();
            (self.values[register.index()], self.is_constant[register.index()]) = (n.clone(), true);
            self.constants.insert(n, register);
            register
        })
    }

    pub fn scratch(&mut self, index: usize) -> Register {
        while self.scratch.len() <= index {
            let register = self.fresh();
            self.scratch.push(register);
        }
        self.scratch[index]
    }

    /// Moves that, made one by one, do what these would do if made all at once. The first `used`
    /// scratch registers are left alone.
    pub fn in_sequence(&mut self, moves: &[Move], used: usize) -> Box<[Move]> {
        let (mut saves, mut rest) = (Vec::new(), Vec::new());
        let mut overwritten = rustc_hash::FxHashSet::default();
        for &Move { target, mut source } in moves {
            if overwritten.contains(&source) {
                let spare = self.scratch(used + saves.len());
                saves.push(Move { target: spare, source });
                source = spare;
            }
            rest.push(Move { target, source });
            overwritten.insert(target);
        }
        saves.into_iter().chain(rest).collect()
    }
}
