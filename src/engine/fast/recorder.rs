//! A domain of registers, which notes what a step does to its numbers while the search takes it.
//!
//! Where a rule computes or compares, the recorder does so on the registers' present values, and
//! writes it down. A rule has no other way to look at a register, so the notes are complete.

use crate::engine::search::Matching;
use crate::model::{
    Arithmetic, Comparison, Domain, Limit, Name, Register, Registers, Span, Term, Undefined,
};
use crate::rules::{Sort, Sorts};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A step that does more than this is left to the machine.
const LONGEST_CODE: usize = 64;

/// A step needs more than registers can hold: a big integer, input, output, or too much code.
#[derive(Clone, Copy)]
pub struct Unrecordable;

/// A limit stops the search at once, where a mere failure would send it to another rule.
impl From<Unrecordable> for Undefined {
    fn from(_: Unrecordable) -> Undefined {
        Undefined::Limit(Limit::Registers)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Instruction {
    /// The first register gets the other two, combined.
    Compute(Arithmetic, [Register; 3]),
    /// The step goes this way only if the comparison comes out like this.
    Guard(Comparison, [Register; 2], bool),
}

impl Instruction {
    /// `false` if a guard fails, or a result is not a machine word.
    #[inline]
    pub fn run(self, values: &mut [i64]) -> bool {
        match self {
            Instruction::Compute(operation, [result, left, right]) => {
                let value = operation.on_words(values[left.index()], values[right.index()]);
                value.map(|value| values[result.index()] = value).is_some()
            }
            Instruction::Guard(comparison, [left, right], truth) => {
                comparison.holds(&values[left.index()], &values[right.index()]) == truth
            }
        }
    }
}

#[derive(Default)]
pub struct RegisterFile {
    pub values: Vec<i64>,
    /// What the step being recorded has done so far.
    pub code: Vec<Instruction>,
    constants: FxHashMap<i64, Register>,
    is_constant: Vec<bool>,
    /// Registers for results, which each step uses afresh.
    scratch: Vec<Register>,
}

impl RegisterFile {
    pub fn fresh(&mut self) -> Register {
        self.values.push(0);
        self.is_constant.push(false);
        Register(self.values.len() as u32 - 1)
    }

    pub fn is_constant(&self, register: Register) -> bool {
        self.is_constant[register.index()]
    }

    pub fn constant(&mut self, n: i64) -> Register {
        self.constants.get(&n).copied().unwrap_or_else(|| {
            let register = self.fresh();
            (self.values[register.index()], self.is_constant[register.index()]) = (n, true);
            self.constants.insert(n, register);
            register
        })
    }

    /// Notes an instruction, and runs it.
    fn note(&mut self, instruction: Instruction) -> Result<(), Unrecordable> {
        self.code.push(instruction);
        let fits = self.code.len() <= LONGEST_CODE && instruction.run(&mut self.values);
        if fits { Ok(()) } else { Err(Unrecordable) }
    }
}

#[derive(Default)]
pub struct Recorder(pub RefCell<RegisterFile>);

impl Recorder {
    fn is_equal_to(&self, register: Register, n: i64) -> Result<bool, Unrecordable> {
        let constant = self.0.borrow_mut().constant(n);
        self.compare(Comparison::Equal, &register, &constant)
    }
}

impl Domain for Recorder {
    type Number = Register;
    type Store = Registers;
    type Refusal = Unrecordable;

    fn as_number(term: &Term) -> Option<Register> {
        debug_assert!(term.as_int().is_none(), "every integer comes in through a register");
        if let Term::Register(register, _) = term { Some(*register) } else { None }
    }

    fn as_store(term: &Term) -> Option<&Registers> {
        if let Term::Registers(store) = term { Some(store) } else { None }
    }

    fn term(n: Register, span: Span) -> Term {
        Term::Register(n, span)
    }

    fn zero(&self) -> Register {
        self.0.borrow_mut().constant(0)
    }

    fn literal(&self, leaf: &Term, span: Span) -> Result<Term, Unrecordable> {
        match leaf {
            Term::Small(n, _) => Ok(Term::Register(self.0.borrow_mut().constant(*n), span)),
            Term::Bool(truth, _) => Ok(Term::Bool(*truth, span)),
            Term::Var(x, _) => Ok(Term::Var(*x, span)),
            Term::Store(store) if store.is_empty() => Ok(Term::Registers(Rc::default())),
            _ => Err(Unrecordable),
        }
    }

    fn arithmetic(
        &self,
        operation: Arithmetic,
        n: &Register,
        m: &Register,
    ) -> Result<Register, Undefined> {
        let is_by_zero = operation.divides() && self.0.borrow().values[m.index()] == 0;
        if is_by_zero && self.is_equal_to(*m, 0)? {
            return Err(Undefined::DivisionByZero);
        }
        let file = &mut *self.0.borrow_mut();
        while file.scratch.len() <= file.code.len() {
            let register = file.fresh();
            file.scratch.push(register);
        }
        let result = file.scratch[file.code.len()];
        file.note(Instruction::Compute(operation, [result, *n, *m]))?;
        Ok(result)
    }

    fn compare(
        &self,
        comparison: Comparison,
        n: &Register,
        m: &Register,
    ) -> Result<bool, Unrecordable> {
        let file = &mut *self.0.borrow_mut();
        let truth = comparison.holds(&file.values[n.index()], &file.values[m.index()]);
        let guard = Instruction::Guard(comparison, [*n, *m], truth);
        let is_settled = n == m || file.is_constant(*n) && file.is_constant(*m);
        if !is_settled && !file.code.contains(&guard) {
            file.note(guard)?;
        }
        Ok(truth)
    }

    /// Terms that differ in more than their registers need no guard, and otherwise one pair of
    /// registers that differ is enough.
    fn equal(&self, left: &Term, right: &Term) -> Result<bool, Unrecordable> {
        let Some(mut pairs) = register_pairs(left, right) else { return Ok(false) };
        let differs = |(n, m): &(Register, Register)| {
            let values = &self.0.borrow().values;
            values[n.index()] != values[m.index()]
        };
        if let Some(witness) = pairs.iter().copied().find(differs) {
            pairs = vec![witness];
        }
        let compare = |all, (n, m)| Ok(all && self.compare(Comparison::Equal, &n, &m)?);
        pairs.into_iter().try_fold(true, compare)
    }

    fn words(_: &Register) -> u64 {
        0
    }

    fn get(store: &Registers, x: Name) -> Option<Register> {
        store.get(&x).copied()
    }

    fn set(store: &Registers, x: Name, value: Option<Register>) -> Term {
        let mut store = store.clone();
        match value {
            Some(register) => store.insert(x, register),
            None => store.remove(&x),
        };
        Term::Registers(Rc::new(store))
    }

    fn print(_: &Registers, _: Register) -> Result<Term, Undefined> {
        Err(Unrecordable.into())
    }

    fn input(_: &Registers) -> Result<(Register, Term), Undefined> {
        Err(Unrecordable.into())
    }
}

impl Matching for Recorder {
    /// A sort of single numbers can tell one integer from another.
    fn has_sort(&self, sorts: &Sorts, term: &Term, sort: Sort) -> Result<bool, Unrecordable> {
        if sorts.is(term, sort) {
            return Ok(true);
        }
        let telling = sorts.telling_integers(sort);
        if telling.is_empty() {
            return Ok(false);
        }
        let revealed = map_leaves(term, &mut |leaf| {
            for literal in &telling {
                if self.is_leaf(leaf, literal)? {
                    return Ok(literal.clone());
                }
            }
            Ok(leaf.clone())
        })?;
        Ok(sorts.is(&revealed, sort))
    }

    fn is_leaf(&self, term: &Term, leaf: &Term) -> Result<bool, Unrecordable> {
        match (term, leaf) {
            (Term::Register(register, _), Term::Small(n, _)) => self.is_equal_to(*register, *n),
            (_, Term::Small(..) | Term::Big(..) | Term::Bool(..) | Term::Var(..)) => {
                Ok(leaf.is(term))
            }
            _ => Err(Unrecordable),
        }
    }
}

/// The registers that stand at the same places of two terms. `None` if they differ otherwise.
fn register_pairs(left: &Term, right: &Term) -> Option<Vec<(Register, Register)>> {
    let (mut pairs, mut pending) = (Vec::new(), vec![(left, right)]);
    while let Some(pair) = pending.pop() {
        match pair {
            (left, right) if left.is(right) => {}
            (Term::Register(n, _), Term::Register(m, _)) => pairs.push((*n, *m)),
            (Term::Registers(a), Term::Registers(b)) if a.keys().eq(b.keys()) => {
                pairs.extend(a.values().copied().zip(b.values().copied()));
            }
            (Term::Node(a), Term::Node(b)) if a.op == b.op && a.args.len() == b.args.len() => {
                pending.extend(a.args.iter().zip(&b.args));
            }
            _ => return None,
        }
    }
    Some(pairs)
}

/// `term` with `change` applied to each leaf, from left to right.
pub fn map_leaves<E>(
    term: &Term,
    change: &mut dyn FnMut(&Term) -> Result<Term, E>,
) -> Result<Term, E> {
    match term {
        Term::Node(_) => term.try_map_args(|_, arg| map_leaves(arg, change)),
        leaf => change(leaf),
    }
}
