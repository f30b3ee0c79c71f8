//! Checking each node of a tree against its rule.
//!
//! The nodes are taken in the order in which a derivation is worked out. So a slip is reported
//! where it was made, and not at the root that it flows down to.

use super::conditions::verify_conditions;
use crate::engine::{Inference, Inferrer, Known, Refusal, Resolver, Wanted};
use crate::model::{Derivation, Judgement, Standing, Term, Unknown};
use crate::practice::check::mistake::{Fault, Kind, Mistake};
use crate::practice::check::tutor::Tutor;
use crate::practice::read::declared::{Citation, Claim, FIRST_UNWRITTEN, Terms, Tree, is_gap};
use crate::rules::{Rule, Strategy};
use crate::syntax::Names;
use rustc_hash::FxHashMap;

pub struct NodeChecker<'a> {
    pub claims: &'a [Claim],
    pub tutor: Tutor<'a>,
    pub inferrer: Inferrer<'a>,
    /// The sorts that the answer's unknowns have turned out to have.
    pub known: Known,
    terms: &'a Terms<'a>,
    names: Names,
}

/// A mistake, and how many premises of its node are to be checked before it counts.
pub struct Blame {
    pub mistake: Mistake,
    pub after: usize,
}

enum Pending {
    Node(usize),
    Fault(Fault),
}

impl<'a> NodeChecker<'a> {
    /// An unknown in an answer stands for any term, so nothing may solve it.
    pub fn new(tree: &'a Tree, terms: &'a Terms, tutor: Tutor<'a>) -> NodeChecker<'a> {
        let parts = tree.claims.iter().flat_map(|claim| claim.judgement.parts());
        let inferrer =
            Inferrer::about_all_values(tutor.rules, parts.cloned().collect(), FIRST_UNWRITTEN);
        let (claims, known, names) = (&tree.claims, Known::default(), terms.names());
        NodeChecker { claims, tutor, inferrer, known, terms, names }
    }

    /// The root must be the goal, with anything for the goal's unknowns.
    pub fn answers(&mut self, goal: &Judgement) -> Result<(), Mistake> {
        let (root, apart) = (&self.claims[0], self.inferrer.freshened(std::slice::from_ref(goal)));
        let (own, parts) = (root.judgement.parts(), apart[0].parts().into_iter());
        let given = apart[0].given().into_iter().zip(root.judgement.given());
        let (kind, reason) = match self.inferrer.unified(&self.known, given) {
            None => (Kind::OtherProgram, "this is not the goal that was given"),
            Some(known) => match self.inferrer.unified(&known, parts.zip(own)) {
                Some(known) => {
                    self.known = known;
                    return Ok(());
                }
                None => (Kind::WrongResult, "the goal asks for another result"),
            },
        };
        Err(kind.at(root.line, reason).corrected(self.tutor.printer.judgement(goal, [None; 2])))
    }

    /// A mistake anywhere counts for more than a node that too little is known of.
    pub fn verify(&mut self) -> Result<(), Fault> {
        let (mut pending, mut doubt) = (vec![Pending::Node(0)], None);
        while let Some(next) = pending.pop() {
            let index = match next {
                Pending::Node(index) => index,
                Pending::Fault(fault @ Fault::Undecided(_)) => {
                    doubt.get_or_insert(fault);
                    continue;
                }
                Pending::Fault(fault) => return Err(fault),
            };
            let claim = &self.claims[index];
            if claim.part.is_some() {
                pending.push(Pending::Node(self.part_of(claim)?));
                continue;
            }
            self.inferrer.renew_allowance();
            let instance = self.instance(claim);
            let refusal = instance.is_none().then(|| self.undecided_refusal(claim)).flatten();
            let limit = refusal.as_ref().and_then(Refusal::limit);
            if let Some(limit) = self.inferrer.inquiry().exceeded.take().or(limit) {
                return Err(Fault::at_limit(claim.line, "whether the rule applies", limit));
            }
            let (fault, after) = match (instance, refusal) {
                (Some(inference), _) => (self.accept(claim, inference).err(), claim.premises.len()),
                (None, Some(refusal)) => {
                    let (_, reason) = self.wording().explain(&refusal, &self.premises(claim));
                    (Some(Fault::undecided(claim.line, reason)), claim.premises.len())
                }
                (None, None) => {
                    let Blame { mistake, after } = self.diagnosis(index);
                    (Some(mistake.into()), after)
                }
            };
            pending.extend(fault.map(Pending::Fault));
            pending.extend(claim.premises[..after].iter().rev().copied().map(Pending::Node));
        }
        doubt.map_or(Ok(()), Err)
    }

    /// How a rule that the claim cites could be neither used nor ruled out, if one could not.
    fn undecided_refusal(&self, claim: &Claim) -> Option<Refusal> {
        self.fittings(claim).filter_map(Result::err).find(Refusal::is_undecided)
    }

    /// How the claim fits each rule that it cites. One with a gap is tried against none.
    fn fittings(&self, claim: &Claim) -> impl Iterator<Item = Result<Inference, Refusal>> {
        let premises = self.premises(claim);
        let rules = if has_gap(&claim.judgement) { Vec::new() } else { self.cited(claim) };
        rules.into_iter().filter_map(move |rule| self.fit(rule, &claim.judgement, &premises))
    }

    /// A part's first line must say what the line that refers to it says.
    fn part_of(&self, claim: &Claim) -> Result<usize, Mistake> {
        let Some((_, Some(index))) = claim.part else {
            return Err(
                Kind::MissingPremise.at(claim.line, "the part that this refers to is not there")
            );
        };
        let (root, line) = (&self.claims[index], claim.line);
        let pairs = claim.judgement.parts().into_iter().zip(root.judgement.parts());
        if root.judgement.relation != claim.judgement.relation
            || self.inferrer.unified(&self.known, pairs).is_none()
        {
            let reason = format!("line {line} refers to this part, and says something else");
            return Err(Kind::WrongPremise.at(root.line, reason));
        }
        let names =
            |claim| Vec::from_iter(self.cited(claim).into_iter().map(|own| &own.schema.name));
        let is_unsaid = [claim, root].iter().any(|own| own.citation == Citation::Unsaid);
        if !is_unsaid && names(claim) != names(root) {
            let is_right = self.instance(root).is_some();
            let reason = format!("lines {line} and {} are one node, and name two rules", root.line);
            return Err(Kind::WrongRule.at(if is_right { line } else { root.line }, reason));
        }
        Ok(index)
    }

    /// The claim as an instance of a rule that it cites.
    pub fn instance(&self, claim: &Claim) -> Option<Inference> {
        self.fittings(claim).find_map(Result::ok)
    }

    pub fn premises(&self, claim: &Claim) -> Vec<Judgement> {
        claim.premises.iter().map(|own| self.claims[*own].judgement.clone()).collect()
    }

    /// `None` if the rule has another number of premises.
    pub fn fit(
        &self,
        rule: &Rule,
        conclusion: &Judgement,
        premises: &[Judgement],
    ) -> Option<Result<Inference, Refusal>> {
        let wanted = Wanted { most: 1, premises: Some(premises), is_final: true };
        (rule.schema.judgements().count() == premises.len())
            .then(|| self.inferrer.fit(rule, conclusion, &self.known, wanted))
    }

    /// The rules that the claim may be an instance of, by what it says.
    pub fn cited(&self, claim: &Claim) -> Vec<&'a Rule> {
        let (rules, goal) = (self.tutor.rules, &claim.judgement);
        let mut all = match &claim.citation {
            Citation::Rule(name) => rules.all_named(goal.relation, name),
            Citation::Unsaid => self.inferrer.candidates(goal, &self.known),
            Citation::Open | Citation::NoRule => Vec::new(),
        };
        if rules.system(goal.relation).is_some_and(|own| own.strategy == Strategy::FirstFit) {
            let fits = |rule: &&Rule| {
                self.inferrer.ways(rule, &goal.goal(), &self.known, Wanted::open(1)).is_ok()
            };
            all = Vec::from_iter(all.iter().copied().find(fits).or(all.first().copied()));
        }
        all
    }

    fn accept(&mut self, claim: &Claim, inference: Inference) -> Result<(), Fault> {
        let is_narrowed =
            |own: Unknown| !inference.known.head(&Term::Unknown(own)).is(&Term::Unknown(own));
        let written = || {
            let judgements = inference.premises.iter().chain([&claim.judgement]);
            let unknowns = judgements.flat_map(Judgement::parts).flat_map(Term::unknowns);
            unknowns.filter(|unknown| unknown.number < FIRST_UNWRITTEN)
        };
        if written().any(is_narrowed) {
            self.known = inference.known.clone();
        }
        if claim.conditions.is_empty() {
            return Ok(());
        }
        let mut resolver = Resolver::new(&inference.known);
        let open = |premise: &Judgement| Derivation::open(premise.clone(), Standing::Proved);
        let (rule, premises) = (Some(inference.rule.clone()), inference.premises.iter().map(open));
        let (conclusion, bindings) = (inference.conclusion.clone(), inference.bindings.clone());
        let node =
            Derivation::new(rule, conclusion, bindings, premises.collect(), Standing::Proved);
        // An unknown whose sort was narrowed has a new number, and the answer knows it by the old.

        let narrowed = |old: Unknown| match inference.known.head(&Term::Unknown(old)) {
            Term::Unknown(new) => Some((new.number, old)),
            _ => None,
        };
        let originals: FxHashMap<_, _> = written().filter_map(narrowed).collect();
        let mut as_written =
            |new: Unknown| Term::Unknown(*originals.get(&new.number).unwrap_or(&new));
        let node = node.map(&mut |term| resolver.term(term).map_unknowns(&mut as_written));
        verify_conditions(claim, &node, (self.terms, &self.names), self.tutor)
    }
}

/// Whether it has a `?` or a `??`.
pub fn has_gap(judgement: &Judgement) -> bool {
    judgement.parts().into_iter().flat_map(Term::unknowns).any(is_gap)
}
