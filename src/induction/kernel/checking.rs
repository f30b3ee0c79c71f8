//! This module checks a whole argument: each line follows, each case that can arise is written,
//! and each case ends with the claim.

use super::cases::Branch;
use super::formula::{Fact, Lemma, Statement};
use super::lines::{Checker, Knowledge, Measure};
use super::proof::{
    Argument, CaseAnalysis, CaseHeading, CaseSubject, ProofBlock, ProofCase, ProofLine,
};
use super::sequent::{Height, Sequent};
use super::theory::{Obstacle, Theory};
use crate::model::deep;

/// How many lines with `or` are taken apart without a `Case`, to see whether a case is done.
const SILENT_CASES: usize = 3;

/// Where a proof goes wrong.
pub struct Rejection<'c> {
    pub line: usize,
    /// What is known at that point.
    pub known: Knowledge<'c>,
    pub checker: Checker<'c>,
    pub flaw: Flaw<'c>,
}

pub enum Flaw<'c> {
    Obstacle(Obstacle),
    /// The induction is on something that the premises do not have.
    NoSuchInduction,
    /// The subject of a case analysis is not known, or has no cases.
    NoSuchCases(Option<CaseSubject>),
    MissingCase(Box<Branch<'c>>, Vec<ProofCase>),
    DoesNotFollow(ProofLine),
    StopsShort,
    /// The proof leaves this case to the reader.
    Sketched(Option<Box<Branch<'c>>>),
}

/// What goes along with a check.
pub trait Assistant<'c> {
    /// A proof of a case that the text calls similar. It is checked as any other is.
    fn fill_in(&mut self, _checker: &Checker<'c>, _known: &Knowledge<'c>) -> Option<ProofBlock> {
        None
    }

    /// Is told of each line that follows from `known`.
    fn note(&mut self, _known: &Knowledge<'c>, _line: &ProofLine) {}
}

/// The assistant of a proof that has to stand by itself.
pub struct Unassisted;

impl Assistant<'_> for Unassisted {}

pub type CheckResult<'c> = Result<(), Box<Rejection<'c>>>;

impl<'c> Checker<'c> {
    /// Checks that `argument` proves `claim` from the rules and `lemmas`.
    pub fn check(
        theory: &'c Theory<'c>,
        lemmas: &'c [Lemma],
        claim: &'c Lemma,
        argument: &Argument,
        assistant: &mut dyn Assistant<'c>,
    ) -> CheckResult<'c> {
        let unmeasured = Checker { theory, lemmas, claim, measure: None };
        let refuse = |flaw| unmeasured.reject(argument.body.line, &unmeasured.start(), flaw);
        if let Some(obstacle) = claim.facts().find_map(|fact| theory.obstacle(fact)) {
            return refuse(Flaw::Obstacle(obstacle));
        }
        let checker = match &argument.induction {
            Some(subject) => match unmeasured.by_induction_on(subject) {
                Some(checker) => checker,
                None => return refuse(Flaw::NoSuchInduction),
            },
            None => unmeasured,
        };
        let known = checker.start();
        match (&argument.body.analysis, &argument.induction) {
            (Some(analysis), Some(CaseSubject::Derivation(premise)))
                if argument.opens_with_induction() =>
            {
                let branches = known.sequent.rule_cases(premise);
                checker.cases(&known, &argument.body, analysis, branches, assistant)
            }
            _ => checker.block(known, &argument.body, assistant),
        }
    }

    pub fn by_induction_on(&self, subject: &CaseSubject) -> Option<Checker<'c>> {
        let measure = match subject {
            CaseSubject::Derivation(judgement) => {
                judgement.relation()?;
                Measure::Premise(
                    self.claim.premises.iter().position(|premise| premise == judgement)?,
                )
            }
            CaseSubject::Structure(variable) if self.claim.variables.contains(variable) => {
                Measure::Structure(*variable)
            }
            CaseSubject::Structure(_) => return None,
        };
        Some(Checker { measure: Some(measure), ..*self })
    }

    /// What is known before the first line.
    pub fn start(&self) -> Knowledge<'c> {
        let mut sequent = Sequent::assuming(self.theory, self.claim);
        if let Some(Measure::Premise(index)) = self.measure {
            sequent.assume_all([(&self.claim.premises[index], Height::AtMostTheSame)]);
        }
        Knowledge { sequent, disjunctions: Vec::new() }
    }

    fn reject(&self, line: usize, known: &Knowledge<'c>, flaw: Flaw<'c>) -> CheckResult<'c> {
        Err(Box::new(Rejection { line, known: known.clone(), checker: *self, flaw }))
    }

    /// Whether the facts give the claim by equalities, or a contradiction.
    pub fn is_done(&self, known: &Knowledge<'c>) -> bool {
        let silent = known.disjunctions.len().saturating_sub(SILENT_CASES);
        self.shows_claim(&known.sequent, &known.disjunctions[silent..])
    }

    fn shows_claim(
        &self,
        sequent: &Sequent<'c>,
        disjunctions: &[Vec<super::lines::Alternative>],
    ) -> bool {
        let Statement(alternatives) = &self.claim.conclusion;
        sequent.is_absurd()
            || alternatives
                .iter()
                .any(|facts| sequent.witnesses(facts, &self.claim.variables).is_some())
            || disjunctions.split_last().is_some_and(|(last, earlier)| {
                last.iter().all(|alternative| {
                    self.shows_claim(&sequent.with_alternative(alternative), earlier)
                })
            })
    }

    pub fn block(
        &self,
        mut known: Knowledge<'c>,
        block: &ProofBlock,
        assistant: &mut dyn Assistant<'c>,
    ) -> CheckResult<'c> {
        for line in &block.lines {
            if let Some(obstacle) =
                line.statement.facts().find_map(|fact| self.theory.obstacle(fact))
            {
                return self.reject(line.line, &known, Flaw::Obstacle(obstacle));
            }
            let Some(next) = self.follow(&known, line) else {
                return self.reject(line.line, &known, Flaw::DoesNotFollow(line.clone()));
            };
            assistant.note(&known, line);
            known = next;
        }
        match (&block.analysis, block.sketch) {
            _ if known.sequent.is_absurd() => Ok(()),
            (Some(analysis), _) => deep(|| {
                self.cases(&known, block, analysis, self.branches(&known, analysis), assistant)
            }),
            _ if self.is_done(&known) => Ok(()),
            (None, Some(line)) => self.sketched(known, line, None, assistant),
            (None, None) => self.reject(
                block.lines.last().map_or(block.line, |last| last.line),
                &known,
                Flaw::StopsShort,
            ),
        }
    }

    fn sketched(
        &self,
        known: Knowledge<'c>,
        line: usize,
        branch: Option<&Branch<'c>>,
        assistant: &mut dyn Assistant<'c>,
    ) -> CheckResult<'c> {
        match assistant.fill_in(self, &known) {
            Some(block) if self.block(known.clone(), &block, &mut Unassisted).is_ok() => Ok(()),
            _ => self.reject(line, &known, Flaw::Sketched(branch.cloned().map(Box::new))),
        }
    }

    /// All the cases that `analysis` has to treat.
    pub fn branches(
        &self,
        known: &Knowledge<'c>,
        analysis: &CaseAnalysis,
    ) -> Option<Vec<Branch<'c>>> {
        let sequent = &known.sequent;
        let first = match (&analysis.subject, analysis.cases.first().map(|case| &case.heading)) {
            (Some(CaseSubject::Derivation(judgement)), _) => return sequent.inversion(judgement),
            (Some(CaseSubject::Structure(variable)), _) => return sequent.forms(*variable),
            (None, Some(CaseHeading::Facts(facts))) => facts.first()?,
            (None, _) => return None,
        };
        let has_first = |alternatives: &&Vec<super::lines::Alternative>| {
            alternatives
                .iter()
                .flat_map(|alternative| &alternative.facts)
                .any(|(fact, _)| fact == first)
        };
        let branch = |facts, sequent| Branch { rule: None, facts, sequent };
        let of_line = |alternatives: &Vec<super::lines::Alternative>| {
            let branches = alternatives.iter().map(|alternative| {
                branch(
                    alternative.facts.iter().map(|(fact, _)| fact.clone()).collect(),
                    sequent.with_alternative(alternative),
                )
            });
            Some(branches.collect())
        };
        let by_form = || match first.as_equation()? {
            [variable, form] if form.is_rigid() => sequent.forms(variable.as_variable()?),
            _ => None,
        };
        let by_truth = || {
            let [holds, fails] = sequent.excluded_middle(first)?;
            Some(vec![
                branch(vec![first.clone()], holds),
                branch(Vec::from_iter(first.complement()), fails),
            ])
        };
        let complement = first.complement().map(|fact| CaseHeading::Facts(vec![fact]));
        match known.disjunctions.iter().rfind(has_first) {
            Some(alternatives) => of_line(alternatives),
            None if analysis
                .cases
                .iter()
                .any(|case| Some(&case.heading) == complement.as_ref()) =>
            {
                by_truth()
            }
            None => known.disjunctions.last().and_then(of_line).or_else(by_form).or_else(by_truth),
        }
    }

    fn cases(
        &self,
        known: &Knowledge<'c>,
        block: &ProofBlock,
        analysis: &CaseAnalysis,
        branches: Option<Vec<Branch<'c>>>,
        assistant: &mut dyn Assistant<'c>,
    ) -> CheckResult<'c> {
        let Some(branches) = branches else {
            return self.reject(analysis.line, known, Flaw::NoSuchCases(analysis.subject.clone()));
        };
        let mut rejections = Vec::new();
        // A heading that serves several branches is not meant for those which cannot arise.
        let name = |branch: &Branch<'c>| branch.rule.map(|rule| &rule.lemma.name);
        let has_namesake = |branch: &Branch<'c>| {
            branches.iter().filter(|other| name(other) == name(branch)).count() > 1
        };
        let can_arise = |branch: &&Branch<'c>| {
            !(branch.sequent.is_absurd() || has_namesake(branch) && branch.is_impossible())
        };
        for branch in branches.iter().filter(can_arise) {
            let mut attempts = Vec::new();
            let is_proved = analysis.cases.iter().any(|case| {
                let Some(sequent) = entered(branch, &case.heading) else { return false };
                let result = self.block(known.with_sequent(sequent), &case.block, assistant);
                result.map_err(|rejection| attempts.push(rejection)).is_ok()
            });
            if is_proved || branch.is_impossible() && attempts.is_empty() {
                continue;
            }
            let inside = known.with_sequent(branch.sequent.clone());
            rejections.extend(
                match (attempts.into_iter().max_by_key(|attempt| attempt.line), block.sketch) {
                    (Some(furthest), _) => Some(furthest),
                    (None, Some(line)) => {
                        self.sketched(inside, line, Some(branch), assistant).err()
                    }
                    (None, None) => self
                        .reject(
                            analysis.line,
                            &inside,
                            Flaw::MissingCase(Box::new(branch.clone()), analysis.cases.clone()),
                        )
                        .err(),
                },
            );
            // The search asks only whether a proof checks, and its proofs have no lines to report.
            if analysis.line == 0 && !rejections.is_empty() {
                break;
            }
        }
        // A slip in a case that is written is reported before a case that is not.
        let rank = |rejection: &Rejection| {
            (matches!(rejection.flaw, Flaw::MissingCase(..)), rejection.line)
        };
        rejections.into_iter().min_by_key(|rejection| rank(rejection)).map_or(Ok(()), Err)
    }
}

/// The sequent of `branch` with the names that `heading` gives, if that is a heading of this case.
pub fn entered<'c>(branch: &Branch<'c>, heading: &CaseHeading) -> Option<Sequent<'c>> {
    let sequent = &branch.sequent;
    match heading {
        CaseHeading::Rule(name) => {
            branch.rule.filter(|rule| rule.lemma.name == *name).map(|_| sequent.clone())
        }
        CaseHeading::Facts(facts) => named(sequent, facts),
    }
}

fn named<'c>(sequent: &Sequent<'c>, facts: &[Fact]) -> Option<Sequent<'c>> {
    Some(sequent.with_names(&sequent.witnesses(facts, sequent.variables())?))
}
