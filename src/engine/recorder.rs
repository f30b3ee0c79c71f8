//! Noting what a step does to its numbers, while the solver takes it.
//!
//! In the configuration given to the solver, each integer is the index of a register. Where a
//! rule computes or compares, the recorder does so on the registers' values, and writes it down.

use crate::model::{Int, Op, Store, Term, Undefined, Unset};
use rustc_hash::FxHashMap;

/// A step that does more than this is left to the solver.
const LONGEST_CODE: usize = 64;

/// The answer to anything that registers cannot stand for. It stops the solver.
pub const UNRECORDABLE: Undefined = Undefined::Limit(crate::model::Limit::Work);

pub type Register = u32;

#[derive(Clone, Copy)]
pub enum Instruction {
    /// The first register gets the other two, combined.
    Compute(Op, [Register; 3]),
    /// The step goes this way only if the comparison comes out like this.
    Guard(Op, [Register; 2], bool),
}

#[derive(Default)]
pub struct Recorder {
    pub registers: Vec<i64>,
    pub code: Vec<Instruction>,
    constants: FxHashMap<i64, Register>,
    is_constant: Vec<bool>,
    /// Registers for results, which each step uses afresh.
    scratch: Vec<Register>,
}

impl Instruction {
    /// `false` if a guard fails, or a result is not a machine word.
    #[inline]
    pub fn run(self, registers: &mut [i64]) -> bool {
        match self {
            Instruction::Compute(op, [result, left, right]) => {
                let value =
                    Int::word_arithmetic(op, registers[left as usize], registers[right as usize]);
                value.map(|value| registers[result as usize] = value).is_some()
            }
            Instruction::Guard(op, [left, right], truth) => {
                op.holds(registers[left as usize].cmp(&registers[right as usize])) == truth
            }
        }
    }
}

pub fn register(index: &Int) -> Result<Register, Undefined> {
    if let Int::Small(index) = index { Ok(*index as Register) } else { Err(UNRECORDABLE) }
}

impl Recorder {
    pub fn fresh(&mut self) -> Register {
        self.registers.push(0);
        self.is_constant.push(false);
        self.registers.len() as Register - 1
    }

    pub fn is_constant(&self, register: Register) -> bool {
        self.is_constant[register as usize]
    }

    /// A term whose integers are values, with a constant register for each.
    pub fn literal(&mut self, term: &Term) -> Result<Term, Undefined> {
        with_integers(term, &mut |n| self.holding(n).into()).ok_or(UNRECORDABLE)
    }

    pub fn constant(&mut self, n: i64) -> Int {
        Int::Small(self.holding(n).into())
    }

    fn holding(&mut self, n: i64) -> Register {
        self.constants.get(&n).copied().unwrap_or_else(|| {
            let register = self.fresh();
            (self.registers[register as usize], self.is_constant[register as usize]) = (n, true);
            self.constants.insert(n, register);
            register
        })
    }

    pub fn compute(&mut self, op: Op, left: &Int, right: &Int) -> Result<Int, Undefined> {
        while self.scratch.len() <= self.code.len() {
            let register = self.fresh();
            self.scratch.push(register);
        }
        let result = self.scratch[self.code.len()];
        self.note(Instruction::Compute(op, [result, register(left)?, register(right)?]))?;
        Ok(Int::Small(result.into()))
    }

    pub fn compare(&mut self, op: Op, left: &Int, right: &Int) -> Result<bool, Undefined> {
        let operands = [register(left)?, register(right)?];
        let truth = Instruction::Guard(op, operands, true).run(&mut self.registers);
        self.note(Instruction::Guard(op, operands, truth)).map(|()| truth)
    }

    /// Two terms that differ in their registers may yet be equal.
    pub fn equal(&mut self, left: &Term, right: &Term) -> Result<bool, Undefined> {
        let mut pending = vec![(left.clone(), right.clone())];
        while let Some((left, right)) = pending.pop() {
            let is_alike = match (&left, &right) {
                _ if left == right => true,
                (Term::Small(n, _), Term::Small(m, _)) => {
                    self.compare(Op::Eq, &Int::Small(*n), &Int::Small(*m))?
                }
                (Term::Node(own), Term::Node(other)) => {
                    pending.extend(own.args.iter().cloned().zip(other.args.iter().cloned()));
                    own.op == other.op && own.args.len() == other.args.len()
                }
                // Nothing is printed while recording, so only the variables can differ.
                (Term::Store(own), Term::Store(other)) => {
                    own.differences(other).into_iter().all(|x| {
                        let values = own.get(x).cloned().zip(other.get(x).cloned());
                        values.map(|(n, m)| pending.push((Term::int(n), Term::int(m)))).is_some()
                    })
                }
                (Term::Bool(..) | Term::Var(..) | Term::Label(_), _)
                | (_, Term::Bool(..) | Term::Var(..) | Term::Label(_))
                | (Term::Small(..), Term::Node(_))
                | (Term::Node(_), Term::Small(..)) => false,
                _ => return Err(UNRECORDABLE),
            };
            if !is_alike {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A⟦a⟧σ
    pub fn arithmetic(&mut self, a: &Term, store: &Store, unset: Unset) -> Result<Int, Undefined> {
        if a.size() as usize > 2 * LONGEST_CODE {
            return Err(UNRECORDABLE);
        }
        let zero = self.constant(0);
        let (op, left, right) = match (a, a.view()) {
            (Term::Var(x, _), _) => {
                return store
                    .get(*x)
                    .cloned()
                    .map_or_else(|| store.read(*x, unset).map(|_| zero), Ok);
            }
            (_, Some((Op::Numeral, [n]))) => return self.arithmetic(n, store, unset),
            (_, Some((Op::Neg, [a]))) => (Op::Sub, zero, a),
            (_, Some((op, [a0, a1]))) if op.is_arithmetic() => {
                (op, self.arithmetic(a0, store, unset)?, a1)
            }
            _ => return a.as_int().ok_or(Undefined::WrongKind),
        };
        let right = self.arithmetic(right, store, unset)?;
        self.compute(op, &left, &right)
    }

    /// B⟦b⟧σ
    pub fn boolean(&mut self, b: &Term, store: &Store, unset: Unset) -> Result<bool, Undefined> {
        match (b, b.view()) {
            _ if b.size() as usize > 2 * LONGEST_CODE => Err(UNRECORDABLE),
            (Term::Bool(truth, _), _) => Ok(*truth),
            (_, Some((Op::Not, [b]))) => Ok(!self.boolean(b, store, unset)?),
            (_, Some((Op::And, [b0, b1]))) => {
                Ok(self.boolean(b0, store, unset)? && self.boolean(b1, store, unset)?)
            }
            (_, Some((Op::Or, [b0, b1]))) => {
                Ok(self.boolean(b0, store, unset)? || self.boolean(b1, store, unset)?)
            }
            (_, Some((op, [a0, a1]))) if op.is_comparison() => {
                let (left, right) =
                    (self.arithmetic(a0, store, unset)?, self.arithmetic(a1, store, unset)?);
                self.compare(op, &left, &right)
            }
            _ => Err(Undefined::WrongKind),
        }
    }

    fn note(&mut self, instruction: Instruction) -> Result<(), Undefined> {
        self.code.push(instruction);
        if self.code.len() <= LONGEST_CODE && instruction.run(&mut self.registers) {
            Ok(())
        } else {
            Err(UNRECORDABLE)
        }
    }
}

/// `term` with `change` applied to each integer, left to right. `None` if it holds what registers
/// cannot stand for: a big integer, or a store, whose own integers this would miss.
pub fn with_integers(term: &Term, change: &mut dyn FnMut(i64) -> i64) -> Option<Term> {
    match term {
        Term::Small(n, span) => Some(Term::Small(change(*n), *span)),
        Term::Bool(..) | Term::Var(..) | Term::Label(_) => Some(term.clone()),
        Term::Node(_) => term.try_map_args(|_, arg| with_integers(arg, change).ok_or(())).ok(),
        _ => None,
    }
}
