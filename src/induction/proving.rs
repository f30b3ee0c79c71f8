//! This module gives the properties of a rule file their verdicts: proved, refuted or unknown.

use super::counterexamples::{Convention, step_as_claim};
use super::development::{Development, Unproved};
use super::kernel::{CaseHeading, CaseSubject, Checker, Lemma, Obstacle, WrittenProof};
use super::printing::{FactPrinter, GAP, joined, typed};
use super::search::{Effort, OpenCase};
use super::shown::{ProofPrinter, ShownArgument};
use crate::engine::{PropertyTrial, test_property};
use crate::rules::{Property, Rules};
use crate::syntax::{Charset, Text};

/// How many goals the search for a counterexample may open.
pub const GOALS: u64 = 200_000;

pub struct Theorem<'r> {
    pub property: &'r Property,
    pub verdict: TheoremVerdict,
}

pub enum TheoremVerdict {
    Proved(Box<ShownProof>),
    Refuted(Box<PropertyTrial>),
    Open(Vec<OpenGoal>),
    /// No proof was looked for, for this reason.
    Obstructed(String),
}

pub struct ShownProof {
    /// The proof as `check` takes it.
    pub text: String,
    pub lemmas: Vec<(ShownClaim, ShownArgument)>,
    pub claim: ShownClaim,
    pub main: ShownArgument,
}

pub struct ShownClaim {
    pub name: String,
    /// The metavariables that no premise has.
    pub quantified: Vec<Text>,
    pub premises: Vec<Text>,
    /// The metavariables that are only claimed to exist.
    pub existentials: Vec<Text>,
    pub alternatives: Vec<Vec<Text>>,
}

/// A case that stays open.
pub struct OpenGoal {
    /// Which case it is, such as `Case T-APP of the induction on ⊢ e : τ`.
    pub place: Option<String>,
    /// What is known and what is wanted, as a paragraph of `properties`.
    pub paragraph: Vec<String>,
}

impl TheoremVerdict {
    pub fn name(&self) -> &'static str {
        match self {
            TheoremVerdict::Proved(_) => "proved",
            TheoremVerdict::Refuted(_) => "refuted",
            TheoremVerdict::Open(_) | TheoremVerdict::Obstructed(_) => "unknown",
        }
    }
}

impl OpenGoal {
    pub fn text(&self) -> String {
        let comment = self.place.iter().map(|place| format!("// {place}"));
        Vec::from_iter(comment.chain(self.paragraph.iter().cloned())).join("\n")
    }
}

/// The verdict of each property of `rules`, or only of the one with the index `only`.
pub fn prove(rules: &Rules, only: Option<usize>, charset: Charset) -> Vec<Theorem<'_>> {
    let properties = &rules.properties[..only.map_or(rules.properties.len(), |index| index + 1)];
    let is_wanted = |index: usize| only.is_none_or(|only| only == index);
    let verdicts = Development::of(rules, |development| {
        let verdict = |(index, property)| development.verdict(property, is_wanted(index), charset);
        Vec::from_iter(properties.iter().enumerate().map(verdict))
    });
    let verdicts = verdicts.unwrap_or_else(|Obstacle(why)| {
        properties.iter().map(|_| TheoremVerdict::Obstructed(why.clone())).collect()
    });
    let wanted = properties.iter().zip(verdicts).enumerate().filter(|(index, _)| is_wanted(*index));
    let theorem = |(_, (property, verdict))| {
        if matches!(verdict, TheoremVerdict::Proved(_)) {
            return Theorem { property, verdict };
        }
        let trial = test_property(rules, property, 1, GOALS);
        Theorem {
            property,
            verdict: if trial.counterexample.is_some() {
                TheoremVerdict::Refuted(Box::new(trial))
            } else {
                verdict
            },
        }
    };
    wanted.map(theorem).collect()
}

impl Development<'_> {
    fn verdict(
        &mut self,
        property: &Property,
        is_wanted: bool,
        charset: Charset,
    ) -> TheoremVerdict {
        let printer = self.printer(charset);
        let effort = if is_wanted { Effort::AllCases } else { Effort::Proof };
        match self.prove(property, effort, |checker, case| open_goal(printer.facts, checker, case))
        {
            Ok(proof) => TheoremVerdict::Proved(shown_proof(
                printer,
                self.proved.last().expect("it is proved"),
                &proof,
            )),
            Err(Unproved::Obstacle(Obstacle(why))) => TheoremVerdict::Obstructed(why),
            Err(Unproved::Open(mut goals)) => {
                for (index, goal) in goals.iter_mut().enumerate() {
                    let bar = goal.paragraph.len() - 2;
                    goal.paragraph[bar].push_str(&format!(" {}-{}", property.name, index + 1));
                }
                TheoremVerdict::Open(goals)
            }
        }
    }
}

fn shown_proof(printer: ProofPrinter, claim: &Lemma, proof: &WrittenProof) -> Box<ShownProof> {
    let shown_claim = |lemma: &Lemma| {
        let named = lemma
            .existentials()
            .into_iter()
            .filter(|variable| !variable.name.as_str().starts_with('?'));
        ShownClaim {
            name: lemma.name.clone(),
            quantified: printer.facts.quantified(lemma),
            premises: printer.facts.facts(&lemma.premises),
            existentials: named.map(|variable| printer.facts.term(&variable.into())).collect(),
            alternatives: printer.facts.alternatives(&lemma.conclusion),
        }
    };
    Box::new(ShownProof {
        text: printer.text(proof),
        lemmas: proof
            .lemmas
            .iter()
            .map(|(lemma, argument)| (shown_claim(lemma), printer.argument(argument)))
            .collect(),
        claim: shown_claim(claim),
        main: printer.argument(&proof.main),
    })
}

fn open_goal(printer: FactPrinter, checker: &Checker, case: OpenCase) -> OpenGoal {
    let claim = checker.claim;
    let step = step_as_claim(
        &case.known.sequent,
        &claim.conclusion,
        &claim.existentials(),
        Convention::Tacit,
    );
    let place = case.heading.zip(case.induction).map(|(heading, subject)| {
        let heading = match heading {
            CaseHeading::Rule(name) => name,
            CaseHeading::Facts(facts) => typed(&joined(printer.facts(&facts), GAP)),
        };
        let subject = match subject {
            CaseSubject::Derivation(judgement) => printer.fact(&judgement),
            CaseSubject::Structure(variable) => printer.term(&variable.into()),
        };
        format!("Case {heading} of the induction on {}", typed(&subject))
    });
    OpenGoal { place, paragraph: printer.paragraph(&step, "") }
}
