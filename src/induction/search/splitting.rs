//! This module proves one case. Where conclusions and goals do not meet, it splits the case
//! further.
//!
//! A split loses nothing, so none is ever taken back. If the proof of one of its cases makes no use
//! of the split, that proof serves for all of them.

use super::describing::{described, justification};
use super::forward::MOST_RULES;
use super::progress::{Draft, Prover};
use crate::induction::kernel::{
    Assignment, Branch, CaseAnalysis, CaseHeading, CaseSubject, Fact, Fit, Function, Justification,
    Knowledge, Metavariable, Predicate, ProofBlock, ProofCase, ProofLine, Schematic, Sequent,
    Statement, Unassisted, entered,
};
use crate::induction::naming::named;
use crate::rules::Collection;

/// How often conclusions are drawn from conclusions, in one block.
const MOST_PASSES: usize = 4;
/// How many splits may stand inside each other.
pub const DEEPEST_SPLIT: usize = 6;

/// A proof of a case, or else what was known where the search gave up.
pub type Attempt<'c> = Result<ProofBlock, Box<Knowledge<'c>>>;

enum Split {
    /// The alternatives of a line.
    Line(ProofLine),
    On(CaseSubject),
}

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
        let Some(split) = self.choose_split(&draft).filter(|_| splits > 0 && self.fuel() > 0)
        else {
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

    fn compares_integers(&self, fact: &Fact) -> bool {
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

    fn choose_split(&self, draft: &Draft<'c>) -> Option<Split> {
        let terms = self.terms_in_play(draft.sequent());
        let sequent = draft.sequent();
        let on_condition = |condition: &Fact| {
            let condition = super::describing::tidied(sequent, condition);
            let cases = sequent.excluded_middle(&condition)?;
            let alternatives = vec![vec![condition.clone()], vec![condition.complement()?]];
            cases.iter().all(|case| !case.is_absurd()).then(|| {
                Split::Line(ProofLine::new(Statement(alternatives), Justification::Equalities))
            })
        };
        let on_variable = |variable: Metavariable| {
            (variable.is_written() && sequent.forms(variable).is_some())
                .then_some(Split::On(CaseSubject::Structure(variable)))
        };
        let parts = || terms.iter().flat_map(Schematic::subterms);
        let wishes = self.wishes.take();
        let keys = self
            .goals(sequent)
            .into_iter()
            .chain(sequent.conditions().iter().cloned())
            .filter_map(|fact| key_in_question(&fact));
        let blocked = parts()
            .filter_map(|call| blocking_condition(sequent, call))
            .chain(keys)
            .find_map(|condition| on_condition(&condition));
        let inversion = || {
            self.judgement_to_split(draft)
                .map(|judgement| Split::On(CaseSubject::Derivation(judgement)))
        };
        let operand =
            || parts().filter_map(|call| blocking_variable(sequent, call)).find_map(on_variable);
        let enumeration = || {
            parts()
                .filter_map(Schematic::as_variable)
                .filter(|variable| self.is_enumeration(*variable))
                .find_map(on_variable)
        };
        let wish = || {
            wishes
                .iter()
                .filter(|wish| wish.as_equation().is_none() || self.compares_integers(wish))
                .find_map(on_condition)
        };
        let in_the_way = self.variables_in_the_way(sequent);
        let deciding = || {
            in_the_way
                .iter()
                .copied()
                .filter(|variable| self.is_enumeration(*variable))
                .find_map(on_variable)
        };
        let split = blocked
            .or_else(deciding)
            .or_else(|| self.disjunction(draft))
            .or_else(inversion)
            .or_else(operand);
        split
            .or_else(enumeration)
            .or_else(|| in_the_way.iter().copied().find_map(on_variable))
            .or_else(wish)
    }

    /// The facts of the claim in normal form, with a wildcard for each thing that is to be found.
    fn goals(&self, sequent: &Sequent) -> Vec<Fact> {
        let claim = self.checker.claim;
        let wildcards = claim
            .existentials()
            .into_iter()
            .map(|variable| (variable, Schematic::Wildcard(variable.sort)))
            .collect();
        claim
            .conclusion
            .facts()
            .map(|fact| fact.instantiated(&wildcards).map(|arg| sequent.normal(arg)))
            .collect()
    }

    fn terms_in_play(&self, sequent: &Sequent) -> Vec<Schematic> {
        let judgements = sequent.judgements().iter().map(|(judgement, _)| judgement.clone());
        let facts =
            self.goals(sequent).into_iter().chain(judgements).chain(self.wishes.borrow().clone());
        sequent
            .rewrites()
            .iter()
            .flatten()
            .cloned()
            .chain(facts.flat_map(|fact| fact.args))
            .collect()
    }

    /// A line with `or` that the hypothesis or a lemma gives.
    fn disjunction(&self, draft: &Draft<'c>) -> Option<Split> {
        let sequent = draft.sequent();
        self.forward_lemmas().filter(|cited| cited.lemma().conclusion.0.len() > 1).find_map(
            |cited| {
                let statement = self
                    .instances(sequent, cited)
                    .iter()
                    .find_map(|instance| self.news(sequent, cited, instance))?;
                Some(Split::Line(ProofLine::new(statement, justification(cited))))
            },
        )
    }

    /// The oldest judgement whose form leaves only some of its rules.
    fn judgement_to_split(&self, draft: &Draft<'c>) -> Option<Fact> {
        let sequent = draft.sequent();
        let mut judgements = sequent.judgements().iter().map(|(judgement, _)| judgement);
        let is_telling = |judgement: &&Fact| {
            let all = judgement
                .relation()
                .map_or(0, |relation| self.checker.theory.rules_to_invert(relation).count());
            let count = self.rules_that_may_give(sequent, judgement);
            let is_particular = judgement.subterms().any(|part| {
                let is_narrow = |variable: Metavariable| {
                    self.is_narrow(variable)
                        && judgement.args[..judgement.args.len() - 1]
                            .iter()
                            .any(|arg| arg.contains(part))
                };
                part.as_variable().is_some_and(is_narrow) || part.is_rigid() && self.is_phrase(part)
            });
            count <= MOST_RULES
                && (count < all && (is_particular || count <= 3) || all <= 2)
                && !draft.is_spent(judgement)
        };
        judgements.find(is_telling).cloned()
    }

    /// Whether `term` is more than a wrapper, such as a configuration is.
    fn is_phrase(&self, term: &Schematic) -> bool {
        let sorts = &self.checker.theory.sorts;
        let is_recursive = |sort| {
            sorts
                .forms(sort)
                .flat_map(Schematic::variables)
                .any(|place| sorts.overlap(place.sort, sort))
        };
        sorts
            .declared()
            .any(|sort| sorts.has_sort(term, sort) && is_recursive(sort) && !sorts.is_list(sort))
    }

    /// Whether `variable` stands for only some of the terms of another sort, as `v` does.
    fn is_narrow(&self, variable: Metavariable) -> bool {
        let sorts = &self.checker.theory.sorts;
        sorts.declared().any(|sort| {
            sorts.includes(sort, variable.sort)
                && !sorts.includes(variable.sort, sort)
                && self.is_phrase(&variable.into())
        })
    }

    /// Whether the sort of `variable` has a few forms, none of which has a part of that sort.
    fn is_enumeration(&self, variable: Metavariable) -> bool {
        let sorts = &self.checker.theory.sorts;
        let mut places = sorts.forms(variable.sort).flat_map(Schematic::variables);
        sorts.alternatives(variable.sort).len() <= 4
            && places.all(|place| sorts.forms(place.sort).all(|form| form.args().is_empty()))
    }

    /// The metavariables whose forms decide which rule gives the claim.
    fn variables_in_the_way(&self, sequent: &Sequent) -> Vec<Metavariable> {
        let theory = self.checker.theory;
        let mut variables = Vec::new();
        for goal in self.goals(sequent) {
            let rules = goal.relation().map_or(&[][..], |relation| theory.rules_of(relation));
            for rule in rules.iter().filter(|rule| sequent.may_conclude(rule, &goal)) {
                let pairs = goal
                    .args
                    .iter()
                    .zip(&rule.conclusion().args)
                    .filter(|(_, pattern)| pattern.is_rigid());
                variables.extend(
                    pairs.filter_map(|(term, pattern)| theory.undecided_variable(term, pattern)),
                );
            }
            variables.extend(
                goal.as_equation().and_then(|[term, form]| theory.undecided_variable(term, form)),
            );
        }
        variables.retain(|variable| theory.sorts.alternatives(variable.sort).len() <= 4);
        variables
    }
}

/// The heading of `branch`, which is a case of a split in `outer`.
pub fn heading(outer: &Sequent, branch: &Branch) -> CaseHeading {
    match branch.rule {
        Some(rule) => CaseHeading::Rule(rule.lemma.name.clone()),
        None => CaseHeading::Facts(named(outer, &branch.facts)),
    }
}

/// Whether the key of `x ∈ dom(σ[y ↦ n])` is that of the newest entry.
fn key_in_question(fact: &Fact) -> Option<Fact> {
    let (Predicate::Member(Collection::Keys, _), [key, whole]) = (fact.predicate, &fact.args[..])
    else {
        return None;
    };
    Some(Fact::equal(key, newest_key(whole)?))
}

fn newest_key(container: &Schematic) -> Option<&Schematic> {
    match container.function() {
        Some(Function::Restore) => Some(&container.args()[1]),
        _ => container.newest_entry().map(|(_, key, _)| key),
    }
}

/// A side condition that keeps `call` from being worked out.
fn blocking_condition(sequent: &Sequent, call: &Schematic) -> Option<Fact> {
    match (call.function()?, call.args()) {
        (Function::Lookup(_), [container, key]) => Some(Fact::equal(key, newest_key(container)?)),
        (Function::Substitute, [body, _, name]) => {
            sequent.theory.sorts.kind_of(body).map(|_| Fact::equal(body, name))
        }
        _ => match sequent.candidates(call).next()? {
            (_, Fit::If(_, conditions)) => conditions.into_iter().next(),
            _ => None,
        },
    }
}

/// A metavariable whose form keeps `call` from being worked out, if it has few forms.
fn blocking_variable(sequent: &Sequent, call: &Schematic) -> Option<Metavariable> {
    if call.function() == Some(&Function::Plug) {
        let is_equated = sequent.rewrites().iter().any(|[plug, _]| plug == call);
        return call.args()[0].as_variable().filter(|_| is_equated);
    }
    let (equation, _) = sequent.candidates(call).next()?;
    let mut pairs = call.args().iter().zip(&equation.patterns);
    let variable =
        pairs.find_map(|(term, pattern)| sequent.theory.undecided_variable(term, pattern))?;
    (sequent.theory.sorts.alternatives(variable.sort).len() <= 4).then_some(variable)
}
