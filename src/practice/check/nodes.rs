//! Checking each node of a tree against its rule.
//!
//! The nodes are taken in the order in which a derivation is worked out. So a slip is reported
//! where it was made, and not at the root that it flows down to.

use super::conditions::verify_conditions;
use crate::engine::{
    Inference, InferenceRequest, Inferrer, Refusal, Substitution, UnknownResolver,
};
use crate::model::{Derivation, Judgement, ProofStatus, Term, Unknown};
use crate::practice::check::mistake::{Fault, Mistake, MistakeKind};
use crate::practice::check::tutor::Tutor;
use crate::practice::read::claims::{Citation, Claim};
use crate::practice::read::legend::{FIRST_UNWRITTEN, Legend};
use crate::practice::read::trees::WrittenTree;
use crate::rules::{Rule, Strategy};
use crate::syntax::TermAbbreviations;
use rustc_hash::FxHashMap;

pub struct NodeChecker<'a> {
    pub claims: Vec<Claim>,
    pub tutor: Tutor<'a>,
    pub inferrer: Inferrer<'a>,
    /// The sorts that the answer's unknowns have turned out to have.
    pub known: Substitution,
    legend: &'a Legend<'a>,
    names: TermAbbreviations,
}

/// The most combinations of readings that are tried for the premises of one node.
const MOST_READINGS: usize = 64;

/// A mistake, and how many premises of its node are to be checked before it counts.
pub struct Diagnosis {
    pub mistake: Mistake,
    pub premises_first: usize,
}

enum PendingCheck {
    Node(usize),
    Fault(Fault),
}

impl<'a> NodeChecker<'a> {
    /// An unknown in an answer stands for any term, so nothing may solve it.
    pub fn new(tree: WrittenTree, legend: &'a Legend, tutor: Tutor<'a>) -> NodeChecker<'a> {
        let parts = tree.claims.iter().flat_map(|claim| claim.judgement.parts());
        let inferrer =
            Inferrer::about_all_values(tutor.rules, parts.cloned().collect(), FIRST_UNWRITTEN);
        NodeChecker {
            claims: tree.claims,
            tutor,
            inferrer,
            known: Substitution::default(),
            legend,
            names: legend.names(),
        }
    }

    /// Checks that the tree is a derivation of `goal`, and gives its conclusion.
    pub fn verify(mut self, goal: &Judgement) -> Result<Judgement, Fault> {
        let root = &self.claims[0];
        let fresh_goal = self.inferrer.freshened(std::slice::from_ref(goal)).swap_remove(0);
        let mut readings = Vec::from_iter(root.readings().cloned());
        let first = self.match_goal(&readings[0], &fresh_goal);
        readings.retain(|reading| self.match_goal(reading, &fresh_goal).is_ok());
        if readings.is_empty() {
            let (kind, reason) = first.expect_err("no reading answers the goal");
            return Err(kind
                .at(root.line, reason)
                .corrected(self.tutor.printer.judgement(goal, [None; 2]))
                .into());
        }
        self.known = self.match_goal(&readings[0], &fresh_goal).unwrap_or_default();
        self.claims[0].judgement = readings.remove(0);
        self.claims[0].alternatives = readings;
        self.verify_nodes()?;
        Ok(self.claims.swap_remove(0).judgement)
    }

    /// The substitution under which `root` is an instance of `goal`, or else why there is none.
    pub(super) fn match_goal(
        &self,
        root: &Judgement,
        goal: &Judgement,
    ) -> Result<Substitution, (MistakeKind, &'static str)> {
        let known = if root.relation == goal.relation {
            self.inferrer.unified_sides(&self.known, &goal.from, &root.from)
        } else {
            None
        };
        let known =
            known.ok_or((MistakeKind::OtherProgram, "this is not the goal that was given"))?;
        match goal.to.as_ref().zip(root.to.as_ref()) {
            Some((wanted, written)) => self
                .inferrer
                .unified_sides(&known, wanted, written)
                .ok_or((MistakeKind::WrongResult, "the goal asks for another result")),
            None => Ok(known),
        }
    }

    /// In how many ways a claim and its premises can be read together.
    fn combinations(&self, index: usize) -> usize {
        let claims = [&index].into_iter().chain(&self.claims[index].premises);
        claims.map(|claim| self.claims[*claim].readings().count()).fold(1, usize::saturating_mul)
    }

    /// Where a claim or its premises can be read in several ways, takes those with which it fits a
    /// rule. The readings of a claim that are left are those that suit the node below it.
    fn choose_readings(&mut self, index: usize) {
        let combinations = self.combinations(index);
        if combinations == 1 {
            return;
        }
        let claims =
            Vec::from_iter([index].into_iter().chain(self.claims[index].premises.iter().copied()));
        let counts =
            Vec::from_iter(claims.iter().map(|claim| self.claims[*claim].readings().count()));
        let fitting = (0..combinations.min(MOST_READINGS)).filter_map(|mut number| {
            let reading = |(claim, count): (&usize, &usize)| {
                let choice = number % count;
                number /= count;
                self.claims[*claim].readings().nth(choice).cloned()
            };
            let judgements: Vec<_> =
                claims.iter().zip(&counts).map(reading).collect::<Option<_>>()?;
            let claim = Claim { judgement: judgements[0].clone(), ..self.claims[index].clone() };
            let fits = |rule| {
                self.fit(rule, &judgements[0], &judgements[1..]).is_some_and(|fit| fit.is_ok())
            };
            self.cited(&claim).into_iter().any(fits).then_some(judgements)
        });
        let fitting: Vec<_> = fitting.collect();
        let Some(first) = fitting.first() else { return };
        for (place, claim) in claims.into_iter().enumerate() {
            let differs_only_here = |other: &&Vec<Judgement>| {
                (0..first.len()).all(|at| (other[at] == first[at]) != (at == place))
            };
            self.claims[claim].judgement = first[place].clone();
            self.claims[claim].alternatives = fitting
                .iter()
                .filter(differs_only_here)
                .map(|other| other[place].clone())
                .collect();
        }
    }

    /// Checks every node. A mistake anywhere counts for more than a node that cannot be decided.
    fn verify_nodes(&mut self) -> Result<(), Fault> {
        let mut pending = vec![PendingCheck::Node(0)];
        let mut first_undecided = None;
        while let Some(next) = pending.pop() {
            let index = match next {
                PendingCheck::Node(index) => index,
                PendingCheck::Fault(fault @ Fault::Undecided(_)) => {
                    first_undecided.get_or_insert(fault);
                    continue;
                }
                PendingCheck::Fault(fault) => return Err(fault),
            };
            self.inferrer.renew_allowance();
            self.tutor.check_arrow(
                &self.claims[index],
                self.claims[index].judgement.relation,
                &self.claims[0],
            )?;
            if self.claims[index].part.is_some() {
                pending.push(PendingCheck::Node(self.part_of(index)?));
                continue;
            }
            self.choose_readings(index);
            let claim = &self.claims[index];
            let instance = self.instance(claim);
            let refusal = if instance.is_none() { self.undecided_refusal(claim) } else { None };
            let limit = refusal.as_ref().and_then(Refusal::limit);
            if let Some(limit) = self.inferrer.inference_context().exceeded.take().or(limit) {
                return Err(Fault::at_limit(claim.line, "whether the rule applies", limit));
            }
            let (fault, premises_first) = match (instance, refusal) {
                (Some(inference), _) => {
                    let fault = self.verify_instance(claim, &inference).err();
                    // The node may have narrowed the sort of one of the answer's unknowns.
                    let is_narrowed = |unknown| {
                        !inference.known.head(&Term::Unknown(unknown)).is(&Term::Unknown(unknown))
                    };
                    if written_unknowns(claim, &inference).any(is_narrowed) {
                        self.known = inference.known;
                    }
                    (fault, claim.premises.len())
                }
                (None, Some(refusal)) => {
                    let (_, reason) = self.wording().explain(&refusal, &self.premises(claim));
                    (Some(Fault::undecided(claim.line, reason)), claim.premises.len())
                }
                (None, None) if self.combinations(index) > MOST_READINGS => {
                    let reason = "this line and its premises can be read in too many ways";
                    (Some(Fault::undecided(claim.line, reason)), claim.premises.len())
                }
                (None, None) => {
                    let Diagnosis { mistake, premises_first } = self.diagnosis(index);
                    (Some(mistake.into()), premises_first)
                }
            };
            if let Some(fault) = fault {
                pending.push(PendingCheck::Fault(fault));
            }
            pending.extend(
                claim.premises[..premises_first].iter().rev().copied().map(PendingCheck::Node),
            );
        }
        first_undecided.map_or(Ok(()), Err)
    }

    /// The refusal of a rule that `claim` cites and that could be neither used nor ruled out.
    fn undecided_refusal(&self, claim: &Claim) -> Option<Refusal> {
        self.fittings(claim).filter_map(Result::err).find(Refusal::is_undecided)
    }

    /// How the claim fits each rule that it cites. One with a gap is tried against none.
    fn fittings(&self, claim: &Claim) -> impl Iterator<Item = Result<Inference, Refusal>> {
        let premises = self.premises(claim);
        let rules = if claim.has_gap() { Vec::new() } else { self.cited(claim) };
        rules.into_iter().filter_map(move |rule| self.fit(rule, &claim.judgement, &premises))
    }

    /// The index of the root of the part that the claim `referring` refers to. The two claims must
    /// say the same.
    fn part_of(&mut self, referring: usize) -> Result<usize, Mistake> {
        let claim = &self.claims[referring];
        let Some(index) = claim.part.as_ref().and_then(|part| part.root) else {
            return Err(MistakeKind::MissingPremise
                .at(claim.line, "the part that this refers to is not there"));
        };
        let line = claim.line;
        let is_same = |reading: &&Judgement| {
            reading.to.is_some() == claim.judgement.to.is_some()
                && self.match_goal(reading, &claim.judgement).is_ok()
        };
        let Some(reading) = self.claims[index].readings().find(is_same).cloned() else {
            let reason = format!("line {line} refers to this part, and says something else");
            return Err(MistakeKind::WrongPremise.at(self.claims[index].line, reason));
        };
        self.claims[index].judgement = reading;
        self.claims[index].alternatives.clear();
        let claim = &self.claims[referring];
        let root = &self.claims[index];
        let names =
            |claim| Vec::from_iter(self.cited(claim).into_iter().map(|rule| &rule.schema.name));
        let is_unsaid = [claim, root].iter().any(|claim| claim.citation == Citation::Unsaid);
        if !is_unsaid && names(claim) != names(root) {
            let is_right = self.instance(root).is_some();
            let reason = format!("lines {line} and {} are one node, and name two rules", root.line);
            return Err(MistakeKind::WrongRule.at(if is_right { line } else { root.line }, reason));
        }
        Ok(index)
    }

    /// The claim as an instance of a rule that it cites.
    pub fn instance(&self, claim: &Claim) -> Option<Inference> {
        self.fittings(claim).find_map(Result::ok)
    }

    /// The judgements of the premises of `claim`.
    pub fn premises(&self, claim: &Claim) -> Vec<Judgement> {
        claim.premises.iter().map(|premise| self.claims[*premise].judgement.clone()).collect()
    }

    /// Applies `rule` to exactly this conclusion and these premises. The result is `None` if the
    /// rule has another number of premises.
    pub fn fit(
        &self,
        rule: &Rule,
        conclusion: &Judgement,
        premises: &[Judgement],
    ) -> Option<Result<Inference, Refusal>> {
        let wanted = InferenceRequest { most: 1, premises: Some(premises), is_final: true };
        let fit = rule
            .may_have_premises(premises.len())
            .then(|| self.inferrer.fit(rule, conclusion, &self.known, wanted));
        fit.filter(|fit| {
            let applied = fit.as_ref().unwrap_or_else(|refusal| &refusal.attempt);
            applied.rule.judgements().count() == premises.len()
        })
    }

    /// The rules that the claim may be an instance of, by what it says.
    pub fn cited(&self, claim: &Claim) -> Vec<&'a Rule> {
        let rules = self.tutor.rules;
        let goal = &claim.judgement;
        let mut all = match &claim.citation {
            Citation::Rule(name) => rules.all_named(goal.relation, name),
            Citation::Unsaid => self.inferrer.candidates(goal, &self.known),
            Citation::Open | Citation::NoRule => Vec::new(),
        };
        if rules.system(goal.relation).is_some_and(|system| system.strategy == Strategy::FirstFit) {
            let fits = |rule: &&Rule| {
                self.inferrer
                    .ways(rule, &goal.goal(), &self.known, InferenceRequest::open(1))
                    .is_ok()
            };
            all = Vec::from_iter(all.iter().copied().find(fits).or(all.first().copied()));
        }
        all
    }

    /// Checks the further labels and the side conditions of a claim that is an instance of its
    /// rule.
    fn verify_instance(&self, claim: &Claim, inference: &Inference) -> Result<(), Fault> {
        let is_its_name = |name| {
            self.tutor
                .rules
                .named(claim.judgement.relation, name)
                .is_some_and(|rule| rule.schema.name == inference.rule.name)
        };
        if let Some(other) = claim.other_names.iter().find(|name| !is_its_name(name)) {
            return Err(MistakeKind::WrongRule
                .at(claim.line, format!("a line is by one rule, and this is not by {other}"))
                .into());
        }
        if claim.conditions.is_empty() {
            return Ok(());
        }
        let mut resolver = UnknownResolver::new(&inference.known);
        let open = |premise: &Judgement| Derivation::open(premise.clone(), ProofStatus::Proved);
        let node = Derivation::new(
            Some(inference.rule.clone()),
            inference.conclusion.clone(),
            inference.bindings.clone(),
            inference.premises.iter().map(open).collect(),
            ProofStatus::Proved,
        );
        // An unknown whose sort was narrowed has a new number, and the answer knows it by the old.
        let narrowed = |old: Unknown| match inference.known.head(&Term::Unknown(old)) {
            Term::Unknown(new) => Some((new.number, old)),
            _ => None,
        };
        let originals: FxHashMap<_, _> =
            written_unknowns(claim, inference).filter_map(narrowed).collect();
        let mut as_written =
            |new: Unknown| Term::Unknown(*originals.get(&new.number).unwrap_or(&new));
        let node = node.map(&mut |term| resolver.term(term).map_unknowns(&mut as_written));
        verify_conditions(claim, &node, self.legend, &self.names, self.tutor)
    }
}

/// The answer's own unknowns in a claim and in its premises.
fn written_unknowns<'a>(
    claim: &'a Claim,
    inference: &'a Inference,
) -> impl Iterator<Item = Unknown> + 'a {
    let judgements = inference.premises.iter().chain([&claim.judgement]);
    judgements
        .flat_map(Judgement::parts)
        .flat_map(Term::unknowns)
        .filter(|unknown| unknown.number < FIRST_UNWRITTEN)
}
