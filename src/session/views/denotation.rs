//! This view shows the calculation of a program's denotation, one line at each stage.

use super::{IterationStart, Staged};
use crate::denotation::{EquationalCalculation, Meaning, UnfoldingStep};
use crate::engine::EngineSearch;
use crate::files::LoadedProgram;
use crate::model::Term;
use crate::model::{Diagnostic, Op};
use std::cell::OnceCell;

/// The limit on turns of loops. The stepper must answer at once, so it is less than a command's.
pub const MOST_TURNS: u64 = 500_000;

pub struct DenotationView {
    /// This is `None` if the program has no denotation. It is an error if the program's rules give
    /// it another meaning than the semantic functions do.
    meaning: Option<Result<(Meaning, Term), Diagnostic>>,
    calculation: OnceCell<EquationalCalculation>,
    line: usize,
}

/// The program's meaning, with the store that it starts from.
fn meaning(loaded: &LoadedProgram) -> Option<Result<(Meaning, Term), Diagnostic>> {
    let LoadedProgram { rules, program, posed, .. } = loaded;
    Meaning::of(rules, &EngineSearch, program, posed.call.as_ref()).ok()?;
    let has_for = program.term.subterms().any(|part| part.op() == Some(Op::FOR));
    match loaded.denotation() {
        Ok(denotation) => Some(Ok(denotation)),
        // Courses differ on `for`, so one with other rules is a new construct, with no denotation.
        Err(_) if has_for => None,
        Err(refusal) => Some(Err(refusal)),
    }
}

impl DenotationView {
    pub fn new(loaded: &LoadedProgram) -> DenotationView {
        DenotationView { meaning: meaning(loaded), calculation: OnceCell::new(), line: 0 }
    }

    pub fn exists(&self) -> bool {
        self.meaning.is_some()
    }

    /// Why there is no calculation, though the view exists.
    pub fn refusal(&self) -> Option<&Diagnostic> {
        self.meaning.as_ref()?.as_ref().err()
    }

    pub fn calculation(&self) -> Option<&EquationalCalculation> {
        let (meaning, store) = self.meaning.as_ref()?.as_ref().ok()?;
        let calculate = || EquationalCalculation::of(meaning, store, Some(MOST_TURNS));
        Some(self.calculation.get_or_init(calculate))
    }

    fn lines(&self) -> &[UnfoldingStep] {
        self.calculation().map_or(&[], |calculation| &calculation.lines)
    }

    /// The lines that the user has reached.
    pub fn lines_so_far(&self) -> &[UnfoldingStep] {
        &self.lines()[..self.stage()]
    }

    pub fn is_at_result(&self) -> bool {
        let has_result = self.calculation().is_some_and(|all| all.meaning.is_ok());
        has_result && self.stage() > 0 && self.is_at_last()
    }

    /// The lines at which a turn of a loop begins.
    pub fn turns(&self) -> impl Iterator<Item = IterationStart> {
        let numbered = (1..).zip(self.lines());
        numbered.filter_map(|(number, line)| IterationStart::of(number, Some(line.phrase()?.0)))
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
