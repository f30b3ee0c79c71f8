//! This module works out which mistake a rejected proof has made, and says what to do next.

use super::counterexamples::{Convention, step_as_claim, tried};
use super::kernel::{
    Assignment, Branch, CaseHeading, CaseSubject, Checker, Citable, Fact, Flaw, Justification,
    Knowledge, Measure, Metavariable, Obstacle, ProofCase, ProofLine, Rejection, Schematic,
    Sequent, Standing, Statement, entered, variables_of,
};
use super::naming::{Namer, named};
use super::printing::{FactPrinter, joined, typed};
use super::search::{described, tidied};
use crate::practice::{Fault, Mistake, MistakeKind};
use crate::syntax::Text;

/// How many goals the search for a counterexample to one step may open.
const GOALS: u64 = 20_000;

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
type Finding = (MistakeKind, String);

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

    fn fact(&self, fact: &Fact) -> Text {
        Text::prose(&typed(&self.printer.fact(fact)))
    }

    fn term(&self, term: &Schematic) -> Text {
        Text::prose(&typed(&self.printer.term(term)))
    }

    fn statement(&self, statement: &Statement) -> String {
        typed(&self.printer.statement(statement))
    }

    fn quoted(&self, sequent: &Sequent, facts: &[Fact]) -> String {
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

    fn of_step<'c>(&self, checker: &Checker<'c>, known: &Knowledge<'c>, step: &ProofLine) -> Fault {
        let sequent = &known.sequent;
        let justification = &step.justification.parts()[0];
        let cited = checker.cited(justification);
        let finding = match justification {
            Justification::Hypothesis if cited.is_empty() => Some((
                MistakeKind::NotSmaller,
                "there is no hypothesis, as no induction was begun: open with `By induction on …`"
                    .into(),
            )),
            Justification::Hypothesis => self.on_nothing_smaller(checker, known, step),
            Justification::Inversion(judgement) => {
                self.of_inversion(known, judgement, &step.statement)
            }
            _ => None,
        };
        let is_about_new_things = match justification {
            Justification::Inversion(_) => true,
            Justification::Equalities => sequent.unsolved().any(|variable| !variable.is_written()),
            _ => cited.iter().any(|cited| !cited.lemma().existentials().is_empty()),
        };
        let follows = |statement: Statement| {
            checker.follow(known, &ProofLine { statement, ..step.clone() }).is_some()
        };
        let finding = finding
            .or_else(|| {
                self.reused_name(sequent, &step.statement, &follows)
                    .filter(|_| is_about_new_things)
                    .map(|why| (MistakeKind::NameNotNew, why))
            })
            .or_else(|| {
                cited
                    .iter()
                    .find_map(|cited| self.missing_premise(sequent, *cited, &step.statement))
            });
        let counterexample = self.counterexample(sequent, &step.statement);
        let is_undecided = |fact: &Fact| {
            sequent
                .excluded_middle(fact)
                .is_some_and(|[_, fails]| fails.is_absurd_by_arithmetic().is_none())
        };
        if counterexample.is_none()
            && *justification == Justification::Arithmetic
            && step.statement.facts().any(is_undecided)
        {
            return Fault::undecided(
                step.line,
                "this needs an SMT solver such as z3, and none has decided it",
            );
        }
        let (kind, reason) = finding.unwrap_or_else(|| {
            (
                MistakeKind::DoesNotFollow,
                self.what_it_gives(checker, known, step, counterexample.is_some()),
            )
        });
        let reason = counterexample
            .map_or(reason.clone(), |counterexample| format!("{reason}. {counterexample}"));
        Mistake {
            line: step.line,
            kind,
            reason,
            correction: self.other_justification(checker, known, step),
        }
        .into()
    }

    /// The finding if the hypothesis would give the line, but for the size of its instance.
    fn on_nothing_smaller<'c>(
        &self,
        checker: &Checker<'c>,
        known: &Knowledge<'c>,
        step: &ProofLine,
    ) -> Option<Finding> {
        let sequent = &known.sequent;
        let claim = checker.claim;
        let instance = sequent.find_instance(claim, &step.statement, &mut |instance| {
            known
                .after(&step.statement, &sequent.apply_lemma(claim, instance)?)
                .ok()
                .map(|_| instance.clone())
        })?;
        let reason = match checker.measure? {
            Measure::Premise(index) => format!(
                "{} is not derived inside the derivation that the induction is on. Use the \
                 hypothesis on a premise of the rule of this case",
                self.quoted(sequent, &[claim.premises[index].instantiated(&instance)])
            ),
            Measure::Structure(variable) => format!(
                "`{}` is not a part of `{}`. Use the hypothesis on a part of it",
                self.term(instance.get(variable)?),
                self.term(&sequent.normal(&variable.into()))
            ),
        };
        Some((MistakeKind::NotSmaller, reason))
    }

    fn of_inversion<'c>(
        &self,
        known: &Knowledge<'c>,
        judgement: &Fact,
        statement: &Statement,
    ) -> Option<Finding> {
        let sequent = &known.sequent;
        let inverted = self.fact(judgement);
        let Some(branches) = sequent.inversion(judgement) else {
            return Some((
                MistakeKind::MissingPremise,
                format!(
                    "`{inverted}` is not among the facts so far, and so cannot be inverted: show \
                     it first"
                ),
            ));
        };
        let possible = Vec::from_iter(branches.iter().filter(|branch| !branch.is_impossible()));
        let (covered, forgotten): (Vec<&Branch>, Vec<&Branch>) =
            possible.iter().partition(|branch| {
                known.after(statement, std::slice::from_ref(&branch.sequent)).is_ok()
            });
        let name = &forgotten.first()?.rule?.lemma.name;
        let also = if covered.is_empty() { "" } else { "also " };
        (!covered.is_empty() || statement.0.is_empty()).then(|| {
            (
                MistakeKind::ForgottenRule,
                format!(
                    "{name} can {also}conclude `{inverted}`. Give \
                its facts after `or`, or write `By cases on {inverted}.`"
                ),
            )
        })
    }

    /// What is said if `follows` holds of `statement` with a new metavariable in the place of an
    /// old one.
    fn reused_name(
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
        let reason = self
            .reused_name(&branch.sequent, &Statement::all_of(facts.clone()), &fits)
            .filter(|_| is_rigid)?;
        Some((case.block.line, reason))
    }

    /// The finding if `cited` concludes a fact of `statement`, and one of its premises is not
    /// known.
    fn missing_premise(
        &self,
        sequent: &Sequent,
        cited: Citable,
        statement: &Statement,
    ) -> Option<Finding> {
        let lemma = cited.lemma();
        let mut instance = sequent.suggested_instances(lemma, statement).into_iter().next()?;
        for (count, premise) in lemma.premises.iter().enumerate() {
            let start = instance.clone();
            let is_known =
                sequent.solutions(&lemma.premises[..=count], &[], &start, &mut |solution| {
                    instance = solution.clone();
                    true
                });
            if !is_known {
                let unknown = premise.variables().filter(|variable| !instance.has(*variable));
                let unknown = Assignment::from_iter(
                    unknown.map(|variable| (variable, Schematic::Wildcard(variable.sort))),
                );
                let needed = self.quoted(
                    sequent,
                    &[tidied(sequent, &premise.instantiated(&unknown).instantiated(&instance))],
                );
                let name = if matches!(cited, Citable::Hypothesis(_)) {
                    "the hypothesis"
                } else {
                    &lemma.name
                };
                return Some((
                    MistakeKind::MissingPremise,
                    format!(
                        "{name} needs {needed} here, which is not among the facts so far: show \
                         that first"
                    ),
                ));
            }
        }
        None
    }

    fn counterexample(&self, sequent: &Sequent, statement: &Statement) -> Option<String> {
        let step = step_as_claim(
            sequent,
            statement,
            &sequent.new_variables(statement.facts()),
            Convention::Stated,
        );
        let found = tried(sequent.theory, &step, GOALS)?.counterexample?;
        let printer = self.printer.printer;
        let values = found.inputs.iter().map(|[name, term]| {
            Text::prose(&format!("`{} = {}`", typed(&printer.term(name)), printer.formula(term)))
        });
        let claims = Vec::from_iter(
            found.alternatives.iter().flatten().map(|line| format!("`{}`", printer.premise(line))),
        );
        let says = if claims.is_empty() {
            String::new()
        } else {
            format!(", and it says {}", claims.join(", "))
        };
        let with = if found.inputs.is_empty() {
            String::new()
        } else {
            format!(" where {}", Text::in_words(values.collect(), " and "))
        };
        Some(format!("The step is false{with}: the facts so far hold{says}"))
    }

    /// What the justification of `step` does give.
    fn what_it_gives<'c>(
        &self,
        checker: &Checker<'c>,
        known: &Knowledge<'c>,
        step: &ProofLine,
        is_false: bool,
    ) -> String {
        let sequent = &known.sequent;
        let next = if is_false { "" } else { ". Give another reason, or take smaller steps" };
        match &step.justification.parts()[0] {
            Justification::Equalities if is_false => "this is none of the facts so far".into(),
            Justification::Equalities => {
                "this is none of the facts so far. Add `by` and the rule or the lemma that gives it"
                    .into()
            }
            Justification::Inversion(judgement) => match sequent.inversion(judgement).as_deref() {
                Some([only]) if !described(sequent, only).is_empty() => format!(
                    "the inversion gives {}{next}",
                    self.quoted(sequent, &described(sequent, only))
                ),
                _ => format!("no rule that concludes `{}` gives this{next}", self.fact(judgement)),
            },
            justification => match checker.cited(justification).first() {
                Some(cited) => {
                    let name = if matches!(cited, Citable::Hypothesis(_)) {
                        "the hypothesis"
                    } else {
                        &cited.lemma().name
                    };
                    format!(
                        "{name} concludes `{}`, and the facts so far give no instance of it that \
                         is this{next}",
                        self.statement(&cited.lemma().conclusion)
                    )
                }
                None => format!("the facts so far do not give this{next}"),
            },
        }
    }

    /// The line with a justification by which it does follow.
    fn other_justification<'c>(
        &self,
        checker: &Checker<'c>,
        known: &Knowledge<'c>,
        step: &ProofLine,
    ) -> Option<String> {
        let lemmas = checker.theory.all_rules().map(|rule| &rule.lemma).chain(checker.lemmas);
        let citations =
            lemmas.map(|lemma| (lemma.name.clone(), Justification::Citation(lemma.name.clone())));
        let mut reasons =
            [("IH".to_string(), Justification::Hypothesis)].into_iter().chain(citations);
        let (reason, _) = reasons.find(|(_, justification)| {
            checker.one_step(known, &step.statement, justification).is_some()
        })?;
        Some(format!("{}   by {reason}", self.statement(&step.statement)))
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
