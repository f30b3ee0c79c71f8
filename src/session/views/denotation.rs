//! The denotation, line by line.

use super::{Staged, TurnStart};
use crate::denotation::{Calculation, Fuel, Phrase, Unfolded};
use crate::files::Loaded;
use crate::model::Store;
use std::cell::OnceCell;

/// The stepper must answer at once, so this is less than a command allows.
pub const MOST_TURNS: u64 = 500_000;

pub struct DenotationView {
    /// `None` if the program has no denotation.
    phrase: Option<Phrase>,
    store: Store,
    calculation: OnceCell<Calculation>,
    line: usize,
}

impl DenotationView {
    pub fn new(loaded: &Loaded) -> DenotationView {
        DenotationView {
            phrase: Phrase::of(&loaded.program, loaded.rules.grammar, loaded.rules.unset)
                .ok()
                .filter(|_| loaded.require_meaning("denote").is_ok()),
            store: loaded.start.store().clone(),
            calculation: OnceCell::new(),
            line: 0,
        }
    }

    pub fn exists(&self) -> bool {
        self.phrase.is_some()
    }

    pub fn calculation(&self) -> Option<&Calculation> {
        let phrase = self.phrase.as_ref()?;
        let calculate = || Calculation::of(phrase, &self.store, &mut Fuel::new(Some(MOST_TURNS)));
        Some(self.calculation.get_or_init(calculate))
    }

    fn lines(&self) -> &[Unfolded] {
        self.calculation().map_or(&[], |calculation| &calculation.lines)
    }

    /// The lines that the user has reached.
    pub fn lines_so_far(&self) -> &[Unfolded] {
        &self.lines()[..self.stage()]
    }

    pub fn is_at_result(&self) -> bool {
        let has_result = self.calculation().is_some_and(|all| all.meaning.is_ok());
        has_result && self.stage() > 0 && self.is_at_last()
    }

    pub fn turns(&self) -> impl Iterator<Item = TurnStart> {
        let numbered = (1..).zip(self.lines());
        numbered.filter_map(|(number, line)| TurnStart::of(number, Some(line.phrase()?.0)))
    }
}

impl Staged for DenotationView {
    fn unit(&self) -> &'static str {
        "line"
    }

    fn last(&self) -> usize {
        self.lines().len()
    }

    fn wanted(&self) -> usize {
        self.line
    }

    fn want(&mut self, line: usize) {
        self.line = line;
    }
}
