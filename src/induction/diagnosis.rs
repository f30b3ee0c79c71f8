//! This module works out which mistake a rejected proof has made, and says what to do next.

use super::counterexamples::{Convention, step_as_claim};
use super::kernel::{
    Branch, CaseHeading, CaseSubject, Checker, Fact, Flaw, Justification, Knowledge, Metavariable,
    Obstacle, ProofCase, ProofLine, Rejection, Schematic, Sequent, Standing, Statement, entered,
    variables_of,
};
use super::naming::{Namer, named};
use super::printing::{FactPrinter, joined, typed};
use crate::practice::{Fault, Mistake, MistakeKind};
use crate::syntax::Text;

/// What becomes of the cases that a proof calls similar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sketches {
    Refused,
    /// The search does them.
    FilledIn,
}

pub struct Diagnosis<'p> {
    pub printer: FactPrinter<'p>,
    pub sketches: Sketches,
}

/// The kind of a mistake, with what is said of it.
pub type Finding = (MistakeKind, String);

impl Diagnosis<'_> {
    pub fn fault(&self, rejection: &Rejection) -> Fault {
        let Rejection { line, known, checker, flaw } = rejection;
        let sequent = &known.sequent;
        let wrong = |(kind, reason): Finding| {
            Fault::from(Mistake { line: *line, kind, reason, correction: None })
        };
        match flaw {
            _ if sequent.standing() == Standing::TooLarge => {
                Fault::undecided(*line, "the terms here are too large to check")
            }
            Flaw::Obstacle(Obstacle(why)) => {
                Fault::undecided(*line, format!("this cannot be checked, as {why}"))
            }
            Flaw::NoSuchInduction => {
                wrong((MistakeKind::NoSuchCases, self.what_induction_is_on(checker)))
            }
            Flaw::NoSuchCases(subject) => {
                wrong((MistakeKind::NoSuchCases, self.why_no_cases(subject.as_ref())))
            }
            Flaw::MissingCase(branch, cases) => {
                match cases.iter().find_map(|case| self.reused_in_heading(branch, case)) {
                    Some((line, reason)) => {
                        Mistake { line, kind: MistakeKind::NameNotNew, reason, correction: None }
                            .into()
                    }
                    None => wrong((
                        MistakeKind::MissingCase,
                        format!("this case can arise: add `Case {}`", self.heading(branch)),
                    )),
                }
            }
            Flaw::StopsShort => wrong((
                MistakeKind::StopsShort,
                format!("this case has still to show {}", self.wanted(checker, sequent)),
            )),
            Flaw::Sketched(branch) => {
                let case = branch.as_ref().map_or("this case".into(), |branch| {
                    format!("`Case {}`", self.heading(branch))
                });
                match self.sketches {
                    Sketches::Refused => wrong((
                        MistakeKind::MissingCase,
                        format!("to call a case similar does not prove it: write out {case}"),
                    )),
                    Sketches::FilledIn => Fault::undecided(
                        *line,
                        format!("the search found no proof of {case}: write it out"),
                    ),
                }
            }
            Flaw::DoesNotFollow(step) => {
                let known = checker
                    .with_rule_names(known, step)
                    .filter(|named| self.makes_sense(named, step))
                    .unwrap_or(known.clone());
                self.of_step(checker, &known, step)
            }
        }
    }

    /// Whether a line is about the parts of its rule, where it has their names.
    fn makes_sense(&self, named: &Knowledge, step: &ProofLine) -> bool {
        match &step.justification {
            Justification::Equalities => false,
            Justification::Inversion(judgement) => named.sequent.holds(judgement),
            _ => true,
        }
    }

    pub(super) fn fact(&self, fact: &Fact) -> Text {
        Text::prose(&typed(&self.printer.fact(fact)))
    }

    pub(super) fn term(&self, term: &Schematic) -> Text {
        Text::prose(&typed(&self.printer.term(term)))
    }

    pub(super) fn statement(&self, statement: &Statement) -> String {
        typed(&self.printer.statement(statement))
    }

    pub(super) fn quoted(&self, sequent: &Sequent, facts: &[Fact]) -> String {
        let texts = self.printer.facts(&named(sequent, facts));
        joined(texts.iter().map(|text| Text::prose(&format!("`{}`", typed(text)))), " and ")
            .to_string()
    }

    fn heading(&self, branch: &Branch) -> String {
        match branch.rule {
            Some(rule) => rule.lemma.name.clone(),
            None => self.statement(&Statement::all_of(named(&branch.sequent, &branch.facts))),
        }
    }

    fn wanted(&self, checker: &Checker, sequent: &Sequent) -> String {
        let claim = checker.claim;
        let step =
            step_as_claim(sequent, &claim.conclusion, &claim.existentials(), Convention::Tacit);
        let alternatives =
            Vec::from_iter(step.conclusion.0.iter().map(|facts| self.quoted(sequent, facts)));
        let unknown = Vec::from_iter(
            step.existentials().into_iter().map(|variable| self.term(&variable.into())),
        );
        match (alternatives.is_empty(), unknown.is_empty()) {
            (true, _) => "a contradiction".into(),
            (_, true) => alternatives.join(" or "),
            _ => format!(
                "{}, for some {}",
                alternatives.join(" or "),
                Text::in_words(unknown, " and ")
            ),
        }
    }

    fn what_induction_is_on(&self, checker: &Checker) -> String {
        let premises = checker.claim.premises.iter().filter(|premise| premise.relation().is_some());
        let variables =
            checker.claim.variables.iter().map(|variable| self.term(&(*variable).into()));
        let subjects = premises.map(|premise| self.fact(premise)).chain(variables);
        let subjects = Text::in_words(
            subjects.map(|subject| Text::prose(&format!("`{subject}`"))).collect(),
            " or ",
        );
        format!(
            "an induction is on a premise of the claim or on one of its metavariables, as the \
             claim writes them: {subjects}"
        )
    }

    fn why_no_cases(&self, subject: Option<&CaseSubject>) -> String {
        match subject {
            Some(CaseSubject::Derivation(judgement)) => format!(
                "`{}` is not among the facts so \
                far: show it first",
                self.fact(judgement)
            ),
            Some(CaseSubject::Structure(variable)) => {
                format!(
                    "`{}` is not a metavariable here that has forms to tell apart: take \
                    cases on a judgement",
                    variable.name
                )
            }
            None => "nothing says what these are the cases of: write `By cases on …` above them, \
                or a line with `or`"
                .into(),
        }
    }

    /// What is said if `follows` holds of `statement` with a new metavariable in the place of an
    /// old one.
    pub(super) fn reused_name(
        &self,
        sequent: &Sequent,
        statement: &Statement,
        follows: &dyn Fn(Statement) -> bool,
    ) -> Option<String> {
        const MOST_OCCURRENCES: usize = 4;
        let mut old = variables_of(statement.facts());
        old.retain(|variable| sequent.variables().contains(variable));
        old.into_iter().rev().find_map(|variable| {
            let new = Namer::new(sequent).avoiding(statement.facts()).like(variable);
            let count = statement
                .facts()
                .flat_map(Fact::variables)
                .filter(|other| *other == variable)
                .count();
            let is_meant = |chosen: usize| {
                let with = |other: Metavariable| replaced(statement, variable, other, chosen);
                let is_vacuous = with(new).facts().any(|fact| {
                    fact.as_equation().is_some_and(|[left, _]| *left == new.into())
                        && count == 1
                        && fact.args[1].function().is_none()
                });
                let mut others = sequent
                    .variables()
                    .iter()
                    .filter(|other| other.is_written() && other.sort == variable.sort);
                !is_vacuous && follows(with(new)) && !others.any(|other| follows(with(*other)))
            };
            (1..1 << count.min(MOST_OCCURRENCES)).rev().any(is_meant).then(|| {
                format!(
                    "`{}` stands for something else already, which need not be this. Take a \
                    new name, such as `{}`",
                    variable.name, new.name
                )
            })
        })
    }

    fn reused_in_heading(&self, branch: &Branch, case: &ProofCase) -> Option<(usize, String)> {
        let CaseHeading::Facts(facts) = &case.heading else { return None };
        let is_form = |statement: &Statement| {
            statement.facts().all(|fact| fact.variables().next() == facts[0].variables().next())
        };
        let fits = |statement: Statement| {
            is_form(&statement)
                && entered(branch, &CaseHeading::Facts(statement.0.concat())).is_some()
        };
        let is_rigid =
            facts.iter().all(|fact| fact.as_equation().is_some_and(|[_, form]| form.is_rigid()));
        if !is_rigid {
            return None;
        }
        let reason = self.reused_name(&branch.sequent, &Statement::all_of(facts.clone()), &fits)?;
        Some((case.block.line, reason))
    }
}

/// `statement` with `new` for those occurrences of `old` whose bits are set in `chosen`.
fn replaced(
    statement: &Statement,
    old: Metavariable,
    new: Metavariable,
    mut chosen: usize,
) -> Statement {
    fn walk(term: &Schematic, [old, new]: [Metavariable; 2], chosen: &mut usize) -> Schematic {
        if term.as_variable() != Some(old) {
            return term.with_args(Vec::from_iter(
                term.args().iter().map(|arg| walk(arg, [old, new], chosen)),
            ));
        }
        let is_chosen = *chosen & 1 == 1;
        *chosen >>= 1;
        if is_chosen { new.into() } else { old.into() }
    }
    statement.map(|fact| fact.map(|arg| walk(arg, [old, new], &mut chosen)))
}
