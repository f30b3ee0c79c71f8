//! This module holds the state of a search: the lines of a block so far, and the work that is left.

use crate::induction::kernel::{
    Checker, Fact, Height, Justification, Knowledge, ProofLine, Sequent, Statement, variables_of,
};
use std::cell::{Cell, RefCell};

pub struct Prover<'c> {
    pub checker: Checker<'c>,
    fuel: Cell<u32>,
    /// Whether a goal has been given up for lack of depth.
    pub(super) is_cut_off: Cell<bool>,
    /// The side conditions that working back from the claim has needed, and could not decide.
    pub(super) wishes: RefCell<Vec<Fact>>,
}

/// A block that is being written.
#[derive(Clone)]
pub struct Draft<'c> {
    pub known: Knowledge<'c>,
    pub lines: Vec<ProofLine>,
    /// The judgements that have been inverted.
    pub spent: Vec<Fact>,
}

impl<'c> Prover<'c> {
    pub fn new(checker: Checker<'c>, fuel: u32) -> Prover<'c> {
        Prover {
            checker,
            fuel: Cell::new(fuel),
            is_cut_off: Cell::default(),
            wishes: RefCell::default(),
        }
    }

    /// Uses up some fuel, and tells whether there was any left.
    pub(super) fn spend(&self, amount: usize) -> bool {
        let before = self.fuel.get();
        self.fuel.set(before.saturating_sub(amount as u32));
        before > 0
    }

    pub(super) fn fuel(&self) -> u32 {
        self.fuel.get()
    }

    /// Runs `work` with no more than `most` of the fuel.
    pub(super) fn within<T>(&self, most: u32, work: impl FnOnce() -> T) -> T {
        let spare = self.fuel.get().saturating_sub(most);
        self.fuel.set(self.fuel.get() - spare);
        let result = work();
        self.fuel.set(self.fuel.get() + spare);
        result
    }
}

impl<'c> Draft<'c> {
    pub fn new(known: Knowledge<'c>) -> Draft<'c> {
        Draft { known, lines: Vec::new(), spent: Vec::new() }
    }

    pub fn sequent(&self) -> &Sequent<'c> {
        &self.known.sequent
    }

    /// An empty block inside this one.
    pub fn inside(&self, sequent: Sequent<'c>) -> Draft<'c> {
        Draft {
            known: self.known.with_sequent(sequent),
            lines: Vec::new(),
            spent: self.spent.clone(),
        }
    }

    pub fn is_spent(&self, fact: &Fact) -> bool {
        let sequent = self.sequent();
        self.spent.iter().any(|spent| {
            spent.predicate == fact.predicate && spent.map(|arg| sequent.normal(arg)) == *fact
        })
    }

    /// Adds a line that holds in each of `branches`, and tells whether it does.
    pub fn add(&mut self, line: ProofLine, branches: &[Sequent<'c>]) -> bool {
        let Ok(known) = self.known.after(&line.statement, branches) else { return false };
        self.known = known;
        self.lines.push(line);
        true
    }

    /// Adds a line that is the very conclusion of a rule or a lemma. It is checked later.
    pub fn conclude(&mut self, facts: Vec<Fact>, justification: Justification) {
        let sequent = &mut self.known.sequent;
        variables_of(&facts).into_iter().for_each(|variable| sequent.declare(variable));
        sequent.assume_all(facts.iter().map(|fact| (fact, Height::Unknown)));
        self.lines.push(ProofLine::new(Statement::all_of(facts), justification));
    }
}
