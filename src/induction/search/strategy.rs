//! This module chooses the induction. It tries none, then each premise, and then each metavariable,
//! and keeps the shortest proof that an induction on a premise gives.

use super::progress::{Draft, Prover};
use super::splitting::DEEPEST_SPLIT;
use super::standard::steps_of;
use crate::induction::kernel::{
    Argument, CaseAnalysis, CaseSubject, Checker, Fact, Function, Knowledge, ProofBlock, Schematic,
};

/// The fuel for one case of an induction.
const CASE: u32 = 12_000;

/// How many inductions are compared, to show the open cases of the best.
const COMPARED: usize = 2;

/// How hard to try.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// The claim is a guess, and is given up at the first case that is not easy.
    Guess,
    /// The claim is given up at the first case that stays open.
    Proof,
    /// Every case is tried, so that those which stay open can be shown.
    AllCases,
}

/// A case that the search has not proved.
pub struct OpenCase<'c> {
    pub induction: Option<CaseSubject>,
    /// The rule of the case, or the form of its metavariable.
    pub heading: Option<crate::induction::kernel::CaseHeading>,
    pub known: Knowledge<'c>,
}

/// A proof of the claim of `checker`, or else the open cases of the attempt that came closest.
pub fn find_argument<'c>(
    checker: Checker<'c>,
    hint: Option<CaseSubject>,
    effort: Effort,
) -> Result<Argument, Vec<OpenCase<'c>>> {
    // A lemma about judgements that the claim has nothing to do with would mostly be in the way.
    let rules = checker.theory.rules;
    let reached = checker
        .claim
        .facts()
        .filter_map(Fact::relation)
        .flat_map(|relation| rules.reachable(relation));
    let reached = Vec::from_iter(reached.map(|system| system.relation));
    let mut near = checker.lemmas.to_vec();
    near.retain(|lemma| {
        lemma.facts().filter_map(Fact::relation).all(|relation| reached.contains(&relation))
    });
    if near.len() < checker.lemmas.len()
        && let Ok(argument) = with_lemmas(
            Checker { lemmas: &near, ..checker },
            hint.clone(),
            effort.min(Effort::Proof),
        )
    {
        return Ok(argument);
    }
    with_lemmas(checker, hint, effort)
}

fn with_lemmas<'c>(
    checker: Checker<'c>,
    hint: Option<CaseSubject>,
    effort: Effort,
) -> Result<Argument, Vec<OpenCase<'c>>> {
    let fuel = if effort == Effort::Guess { CASE / 4 } else { CASE };
    let direct = Prover::new(checker, fuel / 4).solve(Draft::new(checker.start()), 2);
    let subjects = hint.clone().map_or_else(|| subjects(&checker), |hint| vec![hint]);
    let stuck = match direct {
        Ok(body) if hint.is_none() => return Ok(Argument { induction: None, body }),
        Ok(_) => checker.start(),
        Err(known) => *known,
    };
    let mut shortest: Option<Argument> = None;
    for (index, subject) in subjects.iter().enumerate() {
        if shortest.is_some() && matches!(subject, CaseSubject::Structure(_)) {
            break;
        }
        let is_long_shot = shortest.is_some() || index >= COMPARED;
        let fuel = if is_long_shot { fuel / 4 } else { fuel };
        if let Ok(argument) = by_induction(checker, subject, fuel, Effort::Proof)
            && shortest.as_ref().is_none_or(|other| length(&argument) < length(other))
        {
            shortest = Some(argument);
        }
    }
    shortest.ok_or_else(|| {
        let subjects = subjects.iter().take(if effort == Effort::AllCases { COMPARED } else { 0 });
        let attempts =
            subjects.filter_map(|subject| by_induction(checker, subject, fuel / 8, effort).err());
        let closest = attempts
            .filter(|(_, open)| !open.is_empty())
            .min_by_key(|(all, open)| 1_000 * open.len() / all);
        closest.map_or_else(
            || vec![OpenCase { induction: None, heading: None, known: stuck }],
            |(_, open)| open,
        )
    })
}

/// A proof of one case, from what is `known` in it.
pub fn fill_in<'c>(checker: Checker<'c>, known: &Knowledge<'c>) -> Option<ProofBlock> {
    Prover::new(checker, CASE).fill_in(known)
}

/// How long `argument` is to read. A case counts as a line.
fn length(argument: &Argument) -> usize {
    fn of(block: &ProofBlock) -> usize {
        block.lines.len() + block.cases().iter().map(|case| 1 + of(&case.block)).sum::<usize>()
    }
    of(&argument.body)
}

/// What an induction could be on, with the likelier first.
fn subjects(checker: &Checker) -> Vec<CaseSubject> {
    let sorts = &checker.theory.sorts;
    let claim = checker.claim;
    let is_plugged =
        |fact: &&Fact| fact.subterms().any(|part| part.function() == Some(&Function::Plug));
    let mut judgements = Vec::from_iter(
        claim
            .premises
            .iter()
            .filter(|premise| premise.relation().is_some() && !is_plugged(premise)),
    );
    judgements.sort_by_key(|premise| {
        premise.relation().and_then(|relation| steps_of(checker.theory, relation)).is_none()
    });
    let is_recursive = |sort| {
        sorts
            .forms(sort)
            .flat_map(Schematic::variables)
            .any(|place| sorts.overlap(sort, place.sort))
    };
    let mut variables = claim.variables.clone();
    variables.retain(|variable| is_recursive(variable.sort));
    variables
        .sort_by_key(|variable| (!sorts.is_context(variable.sort), sorts.is_list(variable.sort)));
    let derivations = judgements.into_iter().cloned().map(CaseSubject::Derivation);
    let structures = variables.iter().copied().map(CaseSubject::Structure);
    if variables.first().is_some_and(|variable| sorts.is_context(variable.sort))
        && claim.premises.iter().any(|premise| is_plugged(&premise))
    {
        structures.chain(derivations).collect()
    } else {
        derivations.chain(structures).collect()
    }
}

/// A proof by induction on `subject`, or else how many cases it has and those that stay open.
fn by_induction<'c>(
    checker: Checker<'c>,
    subject: &CaseSubject,
    fuel: u32,
    effort: Effort,
) -> Result<Argument, (usize, Vec<OpenCase<'c>>)> {
    let checker = checker.by_induction_on(subject).ok_or((1, Vec::new()))?;
    let mut outer = Draft::new(checker.start());
    let branches = match subject {
        CaseSubject::Derivation(judgement) => {
            outer.spent.push(judgement.clone());
            let mut branches = outer.sequent().rule_cases(judgement).unwrap_or_default();
            // The rules of a closure are not the writer's, and nor are their impossible cases.
            let is_closure = judgement
                .relation()
                .and_then(|relation| steps_of(checker.theory, relation))
                .is_some();
            branches.retain(|branch| !(is_closure && branch.is_impossible()));
            branches
        }
        CaseSubject::Structure(variable) => {
            outer.sequent().forms(*variable).ok_or((1, Vec::new()))?
        }
    };
    let mut cases = Vec::new();
    let mut open = Vec::new();
    for branch in &branches {
        match Prover::new(checker, fuel).case(&outer, branch, DEEPEST_SPLIT) {
            Ok(case) => cases.push(case),
            Err(known) => open.push(OpenCase {
                induction: Some(subject.clone()),
                heading: Some(super::splitting::heading(outer.sequent(), branch)),
                known: *known,
            }),
        }
        if effort != Effort::AllCases && !open.is_empty() {
            break;
        }
    }
    if !open.is_empty() {
        return Err((branches.len(), open));
    }
    let analysis = Some(CaseAnalysis { subject: Some(subject.clone()), cases, line: 0 });
    Ok(Argument {
        induction: Some(subject.clone()),
        body: ProofBlock { analysis, ..ProofBlock::default() },
    })
}
