//! This module takes out of a block each line and each fact that the checker can do without.

use super::describing::tidied;
use super::progress::Prover;
use crate::induction::kernel::{
    Fact, Justification, Knowledge, Metavariable, ProofBlock, ProofLine, Statement, Unassisted,
};

impl<'c> Prover<'c> {
    /// Ends `block` with a line that says why it is done, where its last line leaves that unsaid.
    pub(super) fn close(&self, known: &Knowledge<'c>, block: &mut ProofBlock) {
        let follow = |known: Knowledge<'c>, line| self.checker.follow(&known, line);
        let Some(Knowledge { sequent, .. }) = block.lines.iter().try_fold(known.clone(), follow)
        else {
            return;
        };
        let claim = self.checker.claim;
        let statement = if sequent.is_absurd() {
            Statement::CONTRADICTION
        } else if block.lines.is_empty()
            && claim.conclusion.facts().all(|fact| fact.relation().is_some())
        {
            let mut shown = claim.conclusion.0.iter().filter_map(|facts| {
                let witnesses = sequent.witnesses(facts, &claim.variables)?;
                Some(Statement::all_of(
                    facts.iter().map(|fact| tidied(&sequent, &fact.instantiated(&witnesses))),
                ))
            });
            let Some(statement) = shown.next() else { return };
            statement
        } else {
            return;
        };
        let is_named = statement.facts().flat_map(Fact::variables).all(Metavariable::is_written);
        if is_named && block.lines.last().is_none_or(|last| last.statement != statement) {
            block.lines.push(ProofLine::new(statement, Justification::Equalities));
        }
    }

    /// `block` without what it does not need. `None` if it does not check in the first place.
    pub(super) fn pruned(
        &self,
        known: &Knowledge<'c>,
        mut block: ProofBlock,
    ) -> Option<ProofBlock> {
        let mut earlier = Vec::new();
        let mut known = known.clone();
        for line in std::mem::take(&mut block.lines) {
            // A line that the search should not have written may not be needed.
            if let Some(next) = self.checker.follow(&known, &line) {
                earlier.push((std::mem::replace(&mut known, next), line));
            }
        }
        let checks = |known: &Knowledge<'c>, block: &ProofBlock| {
            self.checker.block(known.clone(), block, &mut Unassisted).is_ok()
        };
        if !checks(&known, &block) {
            return None;
        }
        while let Some((known, line)) = earlier.pop() {
            let later = block.all_lines();
            let introduced = known.sequent.new_variables(line.statement.facts());
            let mut mentioned = later
                .iter()
                .flat_map(|line| line.statement.facts())
                .flat_map(|fact| fact.variables());
            // Without the line that brings in a name, a later one would seem to do so.
            let is_named_here = mentioned.any(|variable| introduced.contains(&variable));
            drop(mentioned);
            if !is_named_here && checks(&known, &block) {
                continue;
            }
            let is_inversion = matches!(line.justification, Justification::Inversion(_));
            let count = if is_inversion { line.statement.facts().count() } else { 0 };
            block.lines.insert(0, line);
            for index in (0..count).rev() {
                let mut shorter = block.clone();
                let facts = &mut shorter.lines[0].statement.0[0];
                let removed = facts.remove(index);
                let is_still_named = removed.variables().all(|variable| {
                    !introduced.contains(&variable)
                        || facts.iter().any(|fact| fact.variables().any(|other| other == variable))
                });
                if !facts.is_empty()
                    && (is_still_named || !is_named_here)
                    && checks(&known, &shorter)
                {
                    block = shorter;
                }
            }
        }
        Some(block)
    }
}
