//! This view shows a Hoare proof, with one rule in focus at each stage.

use super::{IterationStart, Staged};
use crate::files::LoadedProgram;
use crate::hoare::{Proof, Triple};
use crate::model::{Derivation, Diagnostic, Judgement};
use crate::rules::LogicSource;
use crate::session::prover::Prover;
use crate::session::tree::FocusedTree;
use crate::syntax::{Charset, Correctness};
use std::cell::OnceCell;

pub struct ProofView {
    goal: Judgement,
    triple: Result<Triple, Diagnostic>,
    proof: OnceCell<Result<Proof, Diagnostic>>,
    pub prover: Prover,
    rule: usize,
}

impl ProofView {
    /// Returns `None` for a program with no assertions around it.
    pub fn new(loaded: &LoadedProgram) -> Option<ProofView> {
        let program = &loaded.program;
        let contract = program.contract.clone()?;
        Some(ProofView {
            goal: Judgement::triple(contract.pre, program.term.clone(), contract.post),
            triple: Triple::of(program)?,
            // The invariants can still be watched in a run under the user's own rules.
            proof: match loaded.require_meaning("prove") {
                Ok(()) if loaded.rules.logic_source != LogicSource::Stated => OnceCell::new(),
                Ok(()) => {
                    OnceCell::from(Triple::of(program)?.and_then(|triple| loaded.proof(&triple)))
                }
                Err(refusal) => OnceCell::from(Err(refusal)),
            },
            prover: Prover::default(),
            rule: 0,
        })
    }

    pub fn triple(&self) -> Result<&Triple, &Diagnostic> {
        self.triple.as_ref()
    }

    pub fn correctness(&self) -> Correctness {
        self.triple.as_ref().map_or(Correctness::Partial, |triple| triple.termination.correctness())
    }

    pub fn proof(&self) -> Result<&Proof, &Diagnostic> {
        let triple = self.triple()?;
        self.proof.get_or_init(|| Proof::of(triple)).as_ref()
    }

    /// The whole proof, or just its goal if it cannot be built.
    pub fn tree(&self) -> FocusedTree {
        match self.proof() {
            Ok(proof) => FocusedTree { root: proof.tree.clone(), focus: self.stage() },
            Err(_) => FocusedTree::goal(self.goal.clone()),
        }
    }

    /// Starts the solver on the obligations, if there is a proof and the solver has not started.
    pub fn solve(&mut self, charset: Charset) {
        if self.proof().is_ok()
            && let Ok(triple) = &self.triple
            && let Some(Ok(proof)) = self.proof.get()
        {
            self.prover.start(triple, proof, charset);
        }
    }

    /// The stage of each loop's rule. A proof has each loop once, however often it turns.
    pub fn turns(&self) -> impl Iterator<Item = IterationStart> {
        // Below the rule for a loop there may be a CONSEQ about the same loop.
        let is_topmost = |node: &Derivation| {
            let subject = node.conclusion.subject();
            node.premises.iter().all(|premise| premise.conclusion.subject() != subject)
        };
        let nodes = self.proof().into_iter().flat_map(|proof| proof.tree.nodes());
        let topmost = (0..).zip(nodes).filter(move |(_, node)| is_topmost(node));
        topmost.filter_map(|(index, node)| IterationStart::of(index, node.conclusion.subject()))
    }
}

impl Staged for ProofView {
    fn unit(&self) -> &'static str {
        "rule"
    }

    fn last(&self) -> usize {
        self.proof().map_or(0, |proof| proof.tree.size() - 1)
    }

    fn wanted(&self) -> usize {
        self.rule
    }

    fn want(&mut self, rule: usize) {
        self.rule = rule;
    }
}
