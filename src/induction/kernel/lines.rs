//! This module checks one line of a proof.
//!
//! The line's justification gives some sequents, one of which must be the case: one for each rule
//! of an inversion, or for each alternative of a lemma. The line follows if it holds in each of
//! them. The proof then goes on with what the line says, and with nothing else.

use super::formula::{Fact, Lemma, Statement, variables_of};
use super::proof::{Justification, ProofLine};
use super::schematic::{Assignment, Metavariable, Schematic};
use super::sequent::{Height, Sequent};
use super::theory::{InferenceRule, Theory};

/// What a proof may use, and what it is to show.
#[derive(Clone, Copy)]
pub struct Checker<'c> {
    pub theory: &'c Theory<'c>,
    /// The lemmas that are proved. A later one hides an earlier one of its name.
    pub lemmas: &'c [Lemma],
    pub claim: &'c Lemma,
    pub measure: Option<Measure>,
}

/// What has to be smaller where the induction hypothesis is used.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// The derivation of the premise with this index.
    Premise(usize),
    Structure(Metavariable),
}

/// What is known at one point of a proof.
#[derive(Clone)]
pub struct Knowledge<'c> {
    pub sequent: Sequent<'c>,
    /// The lines with `or` so far.
    pub disjunctions: Vec<Vec<Alternative>>,
}

/// One alternative of a line.
#[derive(Clone)]
pub struct Alternative {
    pub facts: Vec<(Fact, Height)>,
    /// What the variable convention adds: which names are fresh for which metavariables.
    freshness: Vec<Fact>,
}

/// Something that a line can cite.
#[derive(Clone, Copy)]
pub enum Citable<'c> {
    Hypothesis(&'c Lemma),
    Lemma(&'c Lemma),
    Rule(&'c InferenceRule),
}

impl<'c> Citable<'c> {
    pub fn lemma(self) -> &'c Lemma {
        match self {
            Citable::Hypothesis(lemma) | Citable::Lemma(lemma) => lemma,
            Citable::Rule(rule) => &rule.lemma,
        }
    }
}

impl<'c> Sequent<'c> {
    /// The metavariables of `facts` that have not been used so far.
    pub fn new_variables<'f>(
        &self,
        facts: impl IntoIterator<Item = &'f Fact>,
    ) -> Vec<Metavariable> {
        let mut variables = variables_of(facts);
        variables.retain(|variable| !self.variables().contains(variable));
        variables
    }

    /// Terms for the metavariables of `facts` with which they hold. Those of `fixed` stand for
    /// themselves.
    pub fn witnesses(&self, facts: &[Fact], fixed: &[Metavariable]) -> Option<Assignment> {
        let given = Assignment::identity(
            variables_of(facts).into_iter().filter(|variable| fixed.contains(variable)),
        );
        let found = self.first_solution(facts, &given)?;
        let keeps_given = given.iter().all(|(variable, term)| found.get(variable) == Some(term));
        (keeps_given && self.satisfies(facts, &found)).then_some(found)
    }

    pub fn with_alternative(&self, alternative: &Alternative) -> Sequent<'c> {
        let mut sequent = self.clone();
        let freshness = alternative.freshness.iter().map(|fact| (fact, Height::Unknown));
        sequent.assume_all(
            freshness.chain(alternative.facts.iter().map(|(fact, height)| (fact, *height))),
        );
        sequent
    }

    /// This sequent with each metavariable of `definitions` that is new as a name for its term.
    pub fn with_names(&self, definitions: &Assignment) -> Sequent<'c> {
        let mut sequent = self.clone();
        let new = definitions.iter().filter(|(variable, _)| !self.variables().contains(variable));
        let new = Assignment::from_iter(new.map(|(variable, term)| (variable, term.clone())));
        if self.admits(&new) {
            new.iter().for_each(|(variable, _)| sequent.declare(variable));
            let equations = Vec::from_iter(
                new.iter().map(|(variable, term)| Fact::equal(&variable.into(), term)),
            );
            sequent.assume_all(equations.iter().map(|equation| (equation, Height::Unknown)));
        }
        sequent
    }
}

impl<'c> Knowledge<'c> {
    pub fn with_sequent(&self, sequent: Sequent<'c>) -> Knowledge<'c> {
        Knowledge { sequent, disjunctions: self.disjunctions.clone() }
    }

    /// What is known after `statement`, if it holds in each of `branches`. Otherwise the index of a
    /// branch in which it does not.
    pub fn after(
        &self,
        statement: &Statement,
        branches: &[Sequent<'c>],
    ) -> Result<Knowledge<'c>, usize> {
        let old = self.sequent.variables();
        let unproved = |facts: &Vec<Fact>| Alternative {
            facts: facts.iter().map(|fact| (fact.clone(), Height::Lower)).collect(),
            freshness: self.possible_freshness(facts),
        };
        let mut alternatives = Vec::from_iter(statement.0.iter().map(unproved));
        for (index, branch) in branches.iter().enumerate().filter(|(_, branch)| !branch.is_absurd())
        {
            let mut pairs = statement.0.iter().zip(&mut alternatives);
            let shown = pairs.find_map(|(facts, alternative)| {
                Some((branch.witnesses(facts, old)?, alternative))
            });
            let (witnesses, alternative) = shown.ok_or(index)?;
            for (fact, height) in &mut alternative.facts {
                *height = branch
                    .height(&fact.instantiated(&witnesses))
                    .unwrap_or(Height::Unknown)
                    .max(*height);
            }
            alternative.freshness.retain(|fact| branch.holds(&fact.instantiated(&witnesses)));
        }
        let mut next = self.clone();
        variables_of(statement.facts())
            .into_iter()
            .for_each(|variable| next.sequent.declare(variable));
        match &alternatives[..] {
            [] => next.sequent.make_absurd(),
            [alternative] => next.sequent = next.sequent.with_alternative(alternative),
            _ => next.disjunctions.push(alternatives),
        }
        Ok(next)
    }

    /// Each fact `x ∉ fv(e)` in which `x` or `e` is one of the new metavariables of `facts`.
    fn possible_freshness(&self, facts: &[Fact]) -> Vec<Fact> {
        let theory = self.sequent.theory;
        let new = self.sequent.new_variables(facts);
        if new.is_empty() {
            return Vec::new();
        }
        let all = Vec::from_iter(self.sequent.unsolved().chain(new.iter().copied()));
        let mut freshness = Vec::new();
        for name in all.iter().filter(|name| theory.sorts.name_kind(name.sort).is_some()) {
            for other in all
                .iter()
                .filter(|other| *other != name && (new.contains(name) || new.contains(other)))
            {
                freshness.push(Fact::fresh(&(*name).into(), &(*other).into()));
            }
        }
        freshness
    }
}

impl<'c> Checker<'c> {
    /// What is known after `line`, if it follows.
    pub fn follow(&self, known: &Knowledge<'c>, line: &ProofLine) -> Option<Knowledge<'c>> {
        if known.sequent.is_absurd() {
            return Some(known.clone());
        }
        let by_rule_names = self.with_rule_names(known, line);
        by_rule_names
            .and_then(|named| self.follow_as_named(&named, line))
            .or_else(|| self.follow_as_named(known, line))
    }

    /// `known`, where each new metavariable of `line` that the rule of a case has too is the
    /// rule's.
    pub fn with_rule_names(
        &self,
        known: &Knowledge<'c>,
        line: &ProofLine,
    ) -> Option<Knowledge<'c>> {
        let inverted = line.justification.parts().iter().filter_map(|part| match part {
            Justification::Inversion(judgement) => Some(judgement),
            _ => None,
        });
        let sequent = &known.sequent;
        let of_rule = |new: Metavariable| {
            let copy = sequent
                .variables()
                .iter()
                .rfind(|old| old.name == new.name && old.sort == new.sort)?;
            Some((new, Schematic::from(*copy)))
        };
        let new = sequent.new_variables(line.statement.facts().chain(inverted));
        let names = Assignment::from_iter(new.into_iter().filter_map(of_rule));
        (names != Assignment::default()).then(|| known.with_sequent(sequent.with_names(&names)))
    }

    fn follow_as_named(&self, known: &Knowledge<'c>, line: &ProofLine) -> Option<Knowledge<'c>> {
        let ProofLine { statement, justification, .. } = line;
        let at_once = |known: &Knowledge<'c>, statement: &Statement| {
            justification.parts().iter().find_map(|part| self.one_step(known, statement, part))
        };
        at_once(known, statement).or_else(|| {
            // The same reason may serve each fact in turn, as in `e1 ⇓ n1   e2 ⇓ n2   by IH`.
            let [facts @ [_, _, ..]] =
                &statement.0.iter().map(Vec::as_slice).collect::<Vec<_>>()[..]
            else {
                return None;
            };
            facts.iter().try_fold(known.clone(), |known, fact| {
                at_once(&known, &Statement::all_of([fact.clone()]))
            })
        })
    }

    pub fn one_step(
        &self,
        known: &Knowledge<'c>,
        statement: &Statement,
        justification: &Justification,
    ) -> Option<Knowledge<'c>> {
        let sequent = &known.sequent;
        // Such a line only gives names to terms that are there already.
        if let (Justification::Equalities | Justification::Definition, [facts]) =
            (justification, &statement.0[..])
            && let Some(witnesses) = sequent.witnesses(facts, sequent.variables())
        {
            return Some(known.with_sequent(sequent.with_names(&witnesses)));
        }
        let from = |start: &Sequent<'c>| match justification {
            Justification::Equalities | Justification::Definition => {
                known.after(statement, &by_logic(start, statement, &|case| case.is_absurd())).ok()
            }
            Justification::Arithmetic => {
                let by_solver = |sequent: &Sequent| {
                    sequent.is_absurd() || sequent.is_absurd_by_arithmetic() == Some(true)
                };
                let mut start = start.clone();
                let identities = Vec::from_iter(
                    statement
                        .facts()
                        .filter(|fact| is_closed(&start, fact) && start.is_identity(fact)),
                );
                start.assume_all(identities.into_iter().map(|fact| (fact, Height::Unknown)));
                let without_solver = known.after(statement, std::slice::from_ref(&start));
                without_solver
                    .or_else(|_| known.after(statement, &by_logic(&start, statement, &by_solver)))
                    .ok()
            }
            Justification::Inversion(judgement) if !is_closed(start, judgement) => None,
            Justification::Inversion(judgement) => {
                let possible = start
                    .inversion(judgement)?
                    .into_iter()
                    .filter(|branch| !branch.is_impossible());
                known.after(statement, &Vec::from_iter(possible.map(|branch| branch.sequent))).ok()
            }
            Justification::Several(_) => None,
            Justification::Hypothesis | Justification::Citation(_) => {
                self.cited(justification).into_iter().find_map(|cited| {
                    start.find_instance(cited.lemma(), statement, &mut |assignment| {
                        known.after(statement, &self.apply(start, cited, assignment)?).ok()
                    })
                })
            }
        };
        from(sequent).or_else(|| {
            let mut names = sequent.new_variables(statement.facts());
            names.retain(|name| self.theory.sorts.name_kind(name.sort).is_some());
            let with_fresh_names =
                || names.iter().fold(sequent.clone(), |start, name| start.with_fresh_name(*name));
            if names.is_empty() { None } else { from(&with_fresh_names()) }
        })
    }

    /// What `justification` names. Several judgements may each have a rule of one name.
    pub fn cited(&self, justification: &Justification) -> Vec<Citable<'c>> {
        match justification {
            Justification::Hypothesis => {
                Vec::from_iter(self.measure.map(|_| Citable::Hypothesis(self.claim)))
            }
            Justification::Citation(name) => {
                let lemma = self.lemmas.iter().rfind(|lemma| lemma.name == *name);
                let usable =
                    self.theory.relations.iter().filter(|definition| definition.obstacle.is_none());
                let rules = usable
                    .flat_map(|definition| &definition.rules)
                    .filter(|rule| rule.lemma.name == *name);
                lemma.map(Citable::Lemma).into_iter().chain(rules.map(Citable::Rule)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The sequents that follow from one instance of `cited`, if it can be used.
    pub fn apply(
        &self,
        sequent: &Sequent<'c>,
        cited: Citable<'c>,
        assignment: &Assignment,
    ) -> Option<Vec<Sequent<'c>>> {
        match cited {
            Citable::Rule(rule) => sequent.apply_rule(rule, assignment),
            Citable::Hypothesis(_) if !self.is_smaller(sequent, assignment) => None,
            Citable::Hypothesis(lemma) | Citable::Lemma(lemma) => {
                sequent.apply_lemma(lemma, assignment)
            }
        }
    }

    /// Whether this instance of the claim is smaller than the one that is being proved.
    pub fn is_smaller(&self, sequent: &Sequent, assignment: &Assignment) -> bool {
        match self.measure {
            Some(Measure::Premise(index)) => {
                sequent.height(&self.claim.premises[index].instantiated(assignment))
                    == Some(Height::Lower)
            }
            Some(Measure::Structure(variable)) => {
                let part = assignment.get(variable).and_then(|part| sequent.value(part));
                part.is_some_and(|part| sequent.normal(&variable.into()).is_built_from(&part))
            }
            None => false,
        }
    }
}

fn is_closed(sequent: &Sequent, fact: &Fact) -> bool {
    sequent.new_variables([fact]).is_empty()
}

/// The cases in which each side condition of `statement` holds and does not, but for those of which
/// `is_absurd` says so.
fn by_logic<'c>(
    sequent: &Sequent<'c>,
    statement: &Statement,
    is_absurd: &dyn Fn(&Sequent) -> bool,
) -> Vec<Sequent<'c>> {
    const MOST_CASES: usize = 32;
    let mut cases = vec![sequent.clone()];
    for condition in statement.facts() {
        if cases.len() < MOST_CASES {
            let split = |case: Sequent<'c>| {
                case.excluded_middle(condition).map_or_else(|| vec![case.clone()], Vec::from)
            };
            cases = cases.into_iter().flat_map(split).filter(|case| !case.is_absurd()).collect();
        }
    }
    let is_shown = |case: &Sequent| {
        statement.0.iter().any(|facts| case.witnesses(facts, sequent.variables()).is_some())
    };
    cases.retain(|case| is_shown(case) || !is_absurd(case));
    cases
}
