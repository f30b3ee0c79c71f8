//! Runs the SMT solver on a proof's obligations in a background thread, so that the stepper goes
//! on answering keys.

use crate::hoare::{Proof, ProofVerdict, Triple, verify};
use crate::render::proof;
use crate::syntax::{Charset, Mark, Printer, Text};
use crate::validity::{Solver, Validity};
use std::sync::atomic::Ordering;
use std::thread::JoinHandle;

#[derive(Default)]
pub struct Prover {
    running: Option<SolverThread>,
    findings: Option<ProverFindings>,
}

struct SolverThread {
    /// The solver that the thread is asking, if one is installed.
    solver: Option<Solver>,
    thread: JoinHandle<Option<ProverFindings>>,
}

/// The result of a verification. It is in words, as terms cannot leave their thread.
pub struct ProverFindings {
    pub verdict: Text,
    /// For each obligation, whether it is valid, and its status in words.
    pub statuses: Vec<(ObligationMark, Text)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ObligationMark {
    Holds,
    Fails,
    Unknown,
}

impl Prover {
    pub fn findings(&self) -> Option<&ProverFindings> {
        self.findings.as_ref()
    }

    /// Starts to verify `proof`, unless that was started before. A thread can be given only the
    /// source text, so a `triple` that cannot be read from its text alone is verified at once.
    pub fn start(&mut self, triple: &Triple, proof: &Proof, charset: Charset) {
        if self.running.is_some() || self.findings.is_some() {
            return;
        }
        let solver = Solver::find(None, Solver::PATIENCE).ok().flatten();
        if !triple.reads_back() {
            self.findings = Some(findings(triple, proof, solver.as_ref(), charset));
            return;
        }
        let source = triple.source.clone();
        let thread_solver = solver.clone();
        let thread = std::thread::spawn(move || {
            let triple = Triple::read(&source)?;
            Some(findings(&triple, &Proof::of(&triple).ok()?, thread_solver.as_ref(), charset))
        });
        self.running = Some(SolverThread { solver, thread });
    }

    /// Takes the findings from the thread if it has just finished, and returns whether it has.
    pub fn collect(&mut self) -> bool {
        let Some(finished) = self.running.take_if(|running| running.thread.is_finished()) else {
            return false;
        };
        self.findings = finished.thread.join().ok().flatten();
        true
    }
}

/// The solver must not outlive the stepper.
impl Drop for Prover {
    fn drop(&mut self) {
        if let Some(SolverThread { solver: Some(solver), thread }) = self.running.take() {
            solver.is_cancelled.store(true, Ordering::Relaxed);
            _ = thread.join();
        }
    }
}

fn findings(
    triple: &Triple,
    proof: &Proof,
    solver: Option<&Solver>,
    charset: Charset,
) -> ProverFindings {
    let printer = Printer::new(charset, Default::default());
    let found = verify(triple, proof, solver);
    let verdict = match (&found.verdict, solver) {
        (ProofVerdict::Unknown, None) => Text::prose(&format!("unknown: {}", Solver::ADVICE)),
        (ProofVerdict::Proved, _) => proof::verdict(&found, printer).marked(Mark::Result),
        _ => proof::verdict(&found, printer),
    };
    let statuses =
        found.statuses.iter().map(|status| (validity(status), proof::status(status, printer)));
    ProverFindings { verdict, statuses: statuses.collect() }
}

fn validity(status: &Validity) -> ObligationMark {
    match status {
        Validity::Holds => ObligationMark::Holds,
        Validity::Unknown(_) => ObligationMark::Unknown,
        _ => ObligationMark::Fails,
    }
}
