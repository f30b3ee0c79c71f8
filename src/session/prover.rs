//! The SMT solver at work on a proof's obligations, on a thread of its own.

use crate::hoare::{Proof, Solver, Status, Triple, Verdict, verify};
use crate::render::proof::{status, verdict};
use crate::syntax::{Charset, Mark, Printer, Text};
use std::sync::atomic::Ordering;
use std::thread::JoinHandle;

#[derive(Default)]
pub struct Prover {
    /// The solver, and the thread that is asking it.
    work: Option<(Option<Solver>, JoinHandle<Option<Findings>>)>,
    findings: Option<Findings>,
}

/// A verification in words, as terms cannot leave their thread.
pub struct Findings {
    pub verdict: Text,
    /// One for each obligation.
    pub statuses: Vec<(Validity, Text)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Validity {
    Holds,
    Fails,
    Unknown,
}

impl Prover {
    pub fn findings(&self) -> Option<&Findings> {
        self.findings.as_ref()
    }

    /// Does nothing if it has started before. A thread can be given only the text, so a triple
    /// whose reading depends on more than that is verified here and now.
    pub fn start(&mut self, triple: &Triple, proof: &Proof, charset: Charset) {
        if self.work.is_some() || self.findings.is_some() {
            return;
        }
        let solver = Solver::find(None, Solver::PATIENCE).ok().flatten();
        if !triple.reads_back() {
            self.findings = Some(findings(triple, proof, solver.as_ref(), charset));
            return;
        }
        let (source, asked) = (triple.source.clone(), solver.clone());
        let thread = std::thread::spawn(move || {
            let triple = Triple::read(&source)?;
            Some(findings(&triple, &Proof::of(&triple).ok()?, asked.as_ref(), charset))
        });
        self.work = Some((solver, thread));
    }

    /// `true` if the findings have just come.
    pub fn collect(&mut self) -> bool {
        let Some((_, thread)) = self.work.take_if(|(_, thread)| thread.is_finished()) else {
            return false;
        };
        self.findings = thread.join().ok().flatten();
        true
    }
}

/// The solver must not outlive the stepper.
impl Drop for Prover {
    fn drop(&mut self) {
        if let Some((Some(solver), thread)) = self.work.take() {
            solver.is_cancelled.store(true, Ordering::Relaxed);
            _ = thread.join();
        }
    }
}

fn findings(triple: &Triple, proof: &Proof, solver: Option<&Solver>, charset: Charset) -> Findings {
    let printer = Printer::new(charset, Default::default());
    let found = verify(triple, proof, solver);
    let verdict = match (&found.verdict, solver) {
        (Verdict::Unknown, None) => Text::prose(&format!("unknown: {}", Solver::ADVICE)),
        (Verdict::Proved, _) => verdict(&found, printer).marked(Mark::Result),
        _ => verdict(&found, printer),
    };
    let statuses = found.statuses.iter().map(|own| (validity(own), status(own, printer)));
    Findings { verdict, statuses: statuses.collect() }
}

fn validity(status: &Status) -> Validity {
    match status {
        Status::Holds => Validity::Holds,
        Status::Unknown(_) => Validity::Unknown,
        _ => Validity::Fails,
    }
}
