//! This module proves one case. Where conclusions and goals do not meet, it splits the case
//! further.
//!
//! A split loses nothing, so none is ever taken back. If the proof of one of its cases makes no use
//! of the split, that proof serves for all of them.

use super::choosing::Split;
use super::describing::described;
use super::progress::{Draft, Prover};
use crate::induction::kernel::{
    Assignment, Branch, CaseAnalysis, CaseHeading, CaseSubject, Fact, Justification, Knowledge,
    Predicate, ProofBlock, ProofCase, ProofLine, Sequent, Statement, Unassisted, entered,
};
use crate::induction::naming::named;

/// How often conclusions are drawn from conclusions, in one block.
const MOST_PASSES: usize = 4;
/// How many splits may stand inside each other.
pub const DEEPEST_SPLIT: usize = 6;

/// A proof of a case, or else what was known where the search gave up.
pub type Attempt<'c> = Result<ProofBlock, Box<Knowledge<'c>>>;

impl<'c> Prover<'c> {
    /// A proof of the claim from what is `known`.
    pub fn fill_in(&self, known: &Knowledge<'c>) -> Option<ProofBlock> {
        let sequent = &known.sequent;
        let mut draft = Draft::new(known.clone());
        let facts = Vec::from_iter(
            sequent.unsolved().map(|variable| Fact::equal(&variable.into(), &variable.into())),
        );
        let names = crate::induction::naming::Namer::new(sequent).unnamed(&facts);
        if names != Assignment::default() {
            let equations =
                names.iter().map(|(variable, name)| Fact::equal(name, &variable.into()));
            self.write(
                &mut draft,
                ProofLine::new(Statement::all_of(equations), Justification::Equalities),
            )?;
        }
        self.solve(draft, DEEPEST_SPLIT).ok()
    }

    fn write(&self, draft: &mut Draft<'c>, line: ProofLine) -> Option<()> {
        draft.known = self.checker.follow(&draft.known, &line)?;
        draft.lines.push(line);
        Some(())
    }

    /// Proves the claim after the lines that `draft` has, all of which are kept.
    pub(super) fn solve(&self, draft: Draft<'c>, splits: usize) -> Attempt<'c> {
        let Draft { known, lines: opening, spent } = draft;
        let block =
            self.search(Draft { known: known.clone(), lines: Vec::new(), spent }, splits)?;
        let mut block = self.pruned(&known, block).ok_or_else(|| Box::new(known.clone()))?;
        if block.analysis.is_none() {
            self.close(&known, &mut block);
        }
        block.lines.splice(..0, opening);
        Ok(block)
    }

    fn search(&self, mut draft: Draft<'c>, splits: usize) -> Attempt<'c> {
        let done = |draft: Draft| Ok(ProofBlock { lines: draft.lines, ..ProofBlock::default() });
        let is_done = |draft: &Draft<'c>| self.checker.is_done(&draft.known);
        for _ in 0..MOST_PASSES {
            if is_done(&draft) {
                break;
            }
            let has_inverted = self.invert(&mut draft);
            if !(!is_done(&draft) && self.use_lemmas(&mut draft) || has_inverted) {
                break;
            }
        }
        self.wishes.take();
        if is_done(&draft) {
            return done(draft);
        } else if let Some(finished) = self.finished(&draft) {
            return done(finished);
        }
        let stuck = Box::new(draft.known.clone());
        let split = if splits > 0 && self.fuel() > 0 { self.choose_split(&draft) } else { None };
        let Some(split) = split else {
            let contradiction = ProofLine::new(Statement::CONTRADICTION, Justification::Arithmetic);
            let comparisons =
                draft.sequent().conditions().iter().filter(|fact| self.compares_integers(fact));
            let is_absurd = comparisons.count() > 0
                && self.spend(50)
                && self.write(&mut draft, contradiction).is_some();
            return if is_absurd { done(draft) } else { Err(stuck) };
        };
        let before = draft.clone();
        let (subject, branches) = match split {
            Split::Line(line) => {
                let headings = line.statement.0.clone();
                self.write(&mut draft, line).ok_or(stuck.clone())?;
                let alternatives =
                    draft.known.disjunctions.last().ok_or(stuck.clone())?.iter().zip(headings);
                let branch = |(alternative, facts)| Branch {
                    rule: None,
                    facts,
                    sequent: draft.sequent().with_alternative(alternative),
                };
                (None, alternatives.map(branch).collect())
            }
            Split::On(CaseSubject::Derivation(judgement)) => {
                let branches = self.possible_cases(draft.sequent(), &judgement);
                draft.spent.push(judgement.clone());
                (Some(CaseSubject::Derivation(judgement)), branches)
            }
            Split::On(CaseSubject::Structure(variable)) => (
                Some(CaseSubject::Structure(variable)),
                draft.sequent().forms(variable).unwrap_or_default(),
            ),
        };
        let mut cases = Vec::new();
        for branch in branches.iter().filter(|branch| !branch.sequent.is_absurd()) {
            let case = self
                .case(&draft, branch, splits - 1)
                .map_err(|inner| if subject.is_none() { inner } else { stuck.clone() })?;
            let mut unsplit = case.block.clone();
            unsplit.lines.drain(..usize::from(branch.rule.is_some()).min(unsplit.lines.len()));
            if self.checker.block(before.known.clone(), &unsplit, &mut Unassisted).is_ok() {
                unsplit.lines.splice(..0, before.lines);
                return Ok(unsplit);
            }
            cases.push(case);
        }
        if subject.is_none() {
            cases.sort_by_key(|case| case.block.all_lines().len() + case.block.cases().len());
        }
        let is_immediate = subject.is_none() && self.checker.is_done(&draft.known);
        let analysis = (!is_immediate).then_some(CaseAnalysis { subject, cases, line: 0 });
        Ok(ProofBlock { lines: draft.lines, analysis, ..ProofBlock::default() })
    }

    pub(super) fn compares_integers(&self, fact: &Fact) -> bool {
        let sorts = &self.checker.theory.sorts;
        matches!(fact.predicate, Predicate::Compare(_))
            && fact.args.iter().all(|arg| sorts.has_sort(arg, sorts.integers))
    }

    /// Proves one case of a split in `outer`. Its heading or its first line names its parts.
    pub(super) fn case(
        &self,
        outer: &Draft<'c>,
        branch: &Branch<'c>,
        splits: usize,
    ) -> Result<ProofCase, Box<Knowledge<'c>>> {
        let sequent = outer.sequent();
        let stuck = || Box::new(outer.known.with_sequent(branch.sequent.clone()));
        let heading = heading(sequent, branch);
        let mut draft = outer.inside(entered(branch, &heading).ok_or_else(stuck)?);
        let parts = if branch.rule.is_some() {
            named(sequent, &described(sequent, branch))
        } else {
            Vec::new()
        };
        if !parts.is_empty() {
            self.write(
                &mut draft,
                ProofLine::new(Statement::all_of(parts), Justification::Equalities),
            )
            .ok_or_else(stuck)?;
        }
        Ok(ProofCase { heading, block: self.solve(draft, splits)? })
    }
}

/// The heading of `branch`, which is a case of a split in `outer`.
pub fn heading(outer: &Sequent, branch: &Branch) -> CaseHeading {
    match branch.rule {
        Some(rule) => CaseHeading::Rule(rule.lemma.name.clone()),
        None => CaseHeading::Facts(named(outer, &branch.facts)),
    }
}
