//! A `.hoare` file in the stepper: its proof, the solver at work on it, and its invariants
//! watched as the run reaches them.

use crate::engine::{Direction, History, Search, Step, Stop};
use crate::hoare::{Proof, Solver, Status, Triple, Verdict, verify};
use crate::model::{Diagnostic, Source, Span, Term};
use crate::render::proof::{status, verdict};
use crate::syntax::{Mark, Printer, Program, Reading, Text};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::JoinHandle;

pub struct Logic {
    pub triple: Triple,
    proof: OnceCell<Result<Proof, Diagnostic>>,
    /// The solver, and the thread that is asking it.
    work: Option<(Option<Solver>, JoinHandle<Option<Findings>>)>,
    pub findings: Option<Findings>,
    invariants: Rc<FxHashMap<Span, Term>>,
    /// The search for the first invariant that is false, until it ends.
    watch: Option<Search>,
    pub first_false: Option<u64>,
}

/// A verification in words, as terms cannot leave their thread.
pub struct Findings {
    pub verdict: Text,
    /// For each obligation: whether it holds, if that is known, and in words.
    pub statuses: Vec<(Option<bool>, Text)>,
}

impl Logic {
    pub fn new(triple: Triple) -> Logic {
        let invariants =
            Rc::new(triple.invariants().map(|(at, invariant)| (at, invariant.clone())).collect());
        let mut logic = Logic {
            triple,
            proof: OnceCell::new(),
            work: None,
            findings: None,
            invariants,
            watch: None,
            first_false: None,
        };
        logic.watch = Some(Search::new(vec![logic.broken()], Direction::Forward, 0));
        logic
    }

    pub fn proof(&self) -> &Result<Proof, Diagnostic> {
        self.proof.get_or_init(|| Proof::of(&self.triple))
    }

    /// The line of the loop that this step unrolls, and whether its invariant holds.
    pub fn invariant(&self, step: &Step) -> Option<(usize, Option<bool>)> {
        evaluate(&self.invariants, step)
            .map(|(at, truth)| (self.triple.source.line(at.start()), truth))
    }

    /// Stops where an invariant is false.
    pub fn broken(&self) -> Stop {
        let invariants = self.invariants.clone();
        Stop::Where(Rc::new(move |step| {
            matches!(evaluate(&invariants, step), Some((_, Some(false))))
        }))
    }

    pub fn is_behind(&self, position: u64) -> bool {
        self.watch.as_ref().is_some_and(|watch| watch.at < position)
    }

    /// Watches one more stretch of the run.
    pub fn catch_up(&mut self, history: &mut History) {
        if let Some(found) = self.watch.as_mut().and_then(|watch| watch.advance(history)) {
            (self.watch, self.first_false) = (None, found);
        }
    }

    /// Starts on the obligations, if that has not been done.
    pub fn solve(&mut self, printer: Printer<'static>) {
        if self.work.is_none() && self.findings.is_none() && self.proof().is_ok() {
            let (solver, source) =
                (Solver::find(None, Solver::PATIENCE).ok().flatten(), self.triple.source.clone());
            let (own, charset) = (solver.clone(), printer.charset);
            let thread = std::thread::spawn(move || {
                findings(&source, own.as_ref(), Printer::new(charset, Default::default()))
            });
            self.work = Some((solver, thread));
        }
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
impl Drop for Logic {
    fn drop(&mut self) {
        if let Some((Some(solver), thread)) = self.work.take() {
            solver.is_cancelled.store(true, Ordering::Relaxed);
            _ = thread.join();
        }
    }
}

fn evaluate(invariants: &FxHashMap<Span, Term>, step: &Step) -> Option<(Span, Option<bool>)> {
    let from = Some(step).filter(|step| step.starts_turn())?.redex().conclusion.from()?;
    let at = from.term.as_ref()?.span();
    Some((at, Triple::holds(invariants.get(&at)?, from.store.as_ref()?.as_store()?)))
}

fn findings(source: &Arc<Source>, solver: Option<&Solver>, printer: Printer) -> Option<Findings> {
    let triple = Triple::of(&Program::parse_triple(source, Reading::PLAIN).ok()?)?.ok()?;
    let found = verify(&triple, &Proof::of(&triple).ok()?, solver);
    let mut words = verdict(&found, printer);
    match (&found.verdict, solver) {
        (Verdict::Unknown, None) => words = Text::prose(&format!("unknown: {}", Solver::ADVICE)),
        (Verdict::Proved, _) => words = words.marked(Mark::Result),
        _ => {}
    }
    let holds =
        |own: &Status| (!matches!(own, Status::Unknown(_))).then_some(matches!(own, Status::Holds));
    Some(Findings {
        verdict: words,
        statuses: found.statuses.iter().map(|own| (holds(own), status(own, printer))).collect(),
    })
}
