//! This module works out why one line of a proof does not follow.

use super::counterexamples::{Convention, step_as_claim, tried};
use super::diagnosis::{Diagnosis, Finding};
use super::kernel::{
    Assignment, Branch, Checker, Citable, Fact, Justification, Knowledge, Measure, ProofLine,
    Schematic, Sequent, Statement,
};
use super::printing::typed;
use super::search::{described, tidied};
use crate::practice::{Fault, Mistake, MistakeKind};
use crate::syntax::Text;

/// How many goals the search for a counterexample to one step may open.
const GOALS: u64 = 20_000;

impl Diagnosis<'_> {
    pub(super) fn of_step<'c>(
        &self,
        checker: &Checker<'c>,
        known: &Knowledge<'c>,
        step: &ProofLine,
    ) -> Fault {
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
                if !is_about_new_things {
                    return None;
                }
                Some((
                    MistakeKind::NameNotNew,
                    self.reused_name(sequent, &step.statement, &follows)?,
                ))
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
