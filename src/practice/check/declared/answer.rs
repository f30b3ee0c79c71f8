//! Checking a whole answer, section by section.

use super::attempts::compare;
use super::nodes::NodeChecker;
use crate::engine::{Derived, Outcome, derive_goal};
use crate::model::{
    Configuration, Judgement, Relation, Side, Source, Term, limits, plural, variables,
};
use crate::practice::check::ending::Closing;
use crate::practice::check::mistake::{Fault, Kind, goes_no_further};
use crate::practice::check::task::Task;
use crate::practice::check::trace::TraceChecker;
use crate::practice::check::tutor::Tutor;
use crate::practice::read::answer::{Heading, HeadingKind};
use crate::practice::read::declared::{Answer, Body, Terms, Tree};
use crate::practice::read::verdict::{Ending, Verdict};
use crate::practice::read::written::Written;
use std::sync::Arc;

pub fn whole(source: &Arc<Source>, mut trace: TraceChecker, task: Task) -> Result<String, Fault> {
    let (tutor, rules) = (trace.tutor, trace.tutor.rules);
    let goals = task.posed.relations().filter_map(|own| task.posed.goal(rules, own).ok());
    let names = goals.flat_map(Judgement::parts).flat_map(variables);
    let taken = names.map(|name| name.spelled()).collect();
    let answer = Answer::read(rules, source, &taken)?;
    let verdict = answer.verdict.as_ref().map(Verdict::read).transpose()?;
    let closing = Closing { verdict: verdict.as_ref(), ellipsis: answer.ellipsis, most: task.most };
    for section in &answer.sections {
        if let Body::Tree(tree) = &section.body {
            trace.omissions.leave_unnamed(tree.unnamed());
        }
    }
    let (first, last) = (&answer.sections[0], &answer.sections[answer.sections.len() - 1]);
    match (first.heading, &first.body) {
        (None, Body::Tree(_) | Body::Empty) if answer.sections.len() > 1 => {
            let line = answer.sections[1].heading.map_or(1, |own| own.line);
            return Err(Kind::WrongCount
                .at(line, "the step before this one has no heading")
                .into());
        }
        (None, Body::Tree(tree)) => {
            return derivation(Some(tree), &first.terms, tutor, closing, task);
        }
        (None, Body::Empty) => return derivation(None, &first.terms, tutor, closing, task),
        (Some(heading), _) => task.admit(Relation::SMALL_STEP, heading.line)?,
        (_, Body::Trace(rows)) => task.admit(Relation::SMALL_STEP, rows[0].0)?,
    }
    for section in &answer.sections {
        if let Some(heading) = section.heading {
            trace.heading(heading, matches!(section.body, Body::Empty))?;
        }
        match (&section.body, section.heading) {
            (Body::Trace(rows), _) => rows
                .iter()
                .try_for_each(|(line, row)| trace.follow(row, *line, |own| Ok(own.clone())))?,
            (Body::Tree(tree), Some(heading)) => step(&mut trace, tree, &section.terms, heading)?,
            _ => {}
        }
    }
    trace.finish(closing, &last.terms)
}

/// The derivation of the next step, or the attempt at one where the run is stuck.
fn step(
    trace: &mut TraceChecker,
    tree: &Tree,
    terms: &Terms,
    heading: Heading,
) -> Result<(), Fault> {
    let (root, rules) = (&tree.claims[0], trace.tutor.rules);
    let ends =
        root.judgement.subject().zip(root.judgement.to.as_ref().and_then(|to| to.term.as_ref()));
    let Some((from, to)) = ends.filter(|_| root.judgement.relation == Relation::SMALL_STEP) else {
        return Err(Kind::NoStep.at(root.line, "this is no small step").into());
    };
    trace.arrive(&Written::whole(from.clone(), &rules.signature.binders), root.line)?;
    if heading.kind == HeadingKind::NoStep
        && let Some(failure) = trace.failure(root.line)?
    {
        return compare(tree, &failure.tree, terms, trace.tutor);
    }
    NodeChecker::new(tree, terms, trace.tutor).verify()?;
    trace.take(Configuration::bare(to.clone()), 1, root.line);
    Ok(())
}

/// An answer that is one tree, a verdict, or both.
fn derivation(
    tree: Option<&Tree>,
    terms: &Terms,
    tutor: Tutor,
    Closing { verdict, ellipsis, most }: Closing,
    task: Task,
) -> Result<String, Fault> {
    let (rules, root) = (tutor.rules, tree.map(|tree| &tree.claims[0]));
    if let Some(line) = ellipsis {
        return Err(goes_no_further(line));
    }
    root.map_or(Ok(()), |root| task.admit(root.judgement.relation, root.line))?;
    let goal = match root.map(|root| root.judgement.relation).or(task.relation) {
        Some(relation) => task.posed.goal(rules, relation)?,
        None => denied_goal(verdict, tutor, task)?,
    };
    if let Some(verdict) = verdict.filter(|verdict| verdict.is_cut_off()) {
        return Err(Fault::cut_off(verdict.entry.line));
    }
    let name = goal.relation.name();
    let denial = verdict.filter(|own| own.ending != Ending::Final || tree.is_none());
    let (outcome, end, what) = match (tree, denial) {
        (Some(tree), None) => {
            let mut checker = NodeChecker::new(tree, terms, tutor);
            checker.answers(goal)?;
            checker.verify()?;
            let result = tree.claims[0].judgement.to.iter().flat_map(Side::parts).next().cloned();
            let size = tree.claims.iter().filter(|claim| claim.part.is_none()).count();
            let article = if name.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
            let what = format!("{article} {name} derivation of {}", plural(size, "rule"));
            (Outcome::Final, result, what)
        }
        (_, Some(denial)) => {
            let (outcome, line) = (refutation(goal, tree, terms, tutor, most)?, denial.entry.line);
            match outcome {
                Outcome::Stuck(_) => {}
                _ if denial.ending == Ending::Final => {
                    return Err(Kind::StoppedEarly.at(line, "the derivation is missing").into());
                }
                Outcome::Final => {
                    let reason = format!("the goal of {name} has a derivation");
                    return Err(Kind::WrongResult.at(line, reason).into());
                }
                Outcome::Limit(limit) => {
                    return Err(Fault::at_limit(line, "whether the goal has a derivation", limit));
                }
                Outcome::Diverges(_) => {
                    return Err(Fault::undecided(line, "the search for a derivation does not end"));
                }
            }
            (outcome, None::<Term>, "the goal has no derivation".into())
        }
        (None, None) => {
            return Err(Kind::StoppedEarly.at(1, "the answer has only definitions").into());
        }
    };
    if let Some(verdict) = verdict {
        verdict.verify(&outcome, &Configuration::bare(end), tutor, terms)?;
        if verdict.steps.is_some() {
            return Err(Kind::WrongCount
                .at(verdict.entry.line, "a derivation takes no steps")
                .into());
        }
    }
    Ok(what)
}

/// The goal of an answer that has no tree to show which judgement it is about. If the program is a
/// goal of several, they must all have a derivation or all have none.
fn denied_goal<'t>(
    verdict: Option<&Verdict>,
    tutor: Tutor,
    task: Task<'t>,
) -> Result<&'t Judgement, Fault> {
    let (rules, posed) = (tutor.rules, task.posed);
    let relations = posed.relations().filter(|relation| *relation != Relation::SMALL_STEP);
    let goals: Vec<_> = relations.filter_map(|relation| posed.goal(rules, relation).ok()).collect();
    if let Some(denial) = verdict
        && denial.ending != Ending::Final
        && goals.len() > 1
        && posed.written().is_none()
    {
        let endings: Vec<_> =
            goals.iter().map(|goal| search(goal, tutor, task.most).outcome.name()).collect();
        if endings.iter().any(|ending| *ending != endings[0]) {
            let names: Vec<_> = goals.iter().map(|goal| goal.relation.name()).collect();
            let message = format!("this does not say whether it is about {}", names.join(" or "));
            let error =
                denial.entry.error(&message, "choose the judgement that the question is about");
            let flags: Vec<_> = names.iter().map(|name| format!("--judgement {name}")).collect();
            return Err(error.usage(format!("add {}", flags.join(" or "))).into());
        }
    }
    Ok(posed.main_goal(rules)?)
}

fn search(goal: &Judgement, tutor: Tutor, most: Option<u64>) -> Derived {
    derive_goal(tutor.rules, goal, most.map(|most| most.max(limits::GUESSING_NODES)))
}

/// How the search for `goal` ends. If that is with no derivation, `tree` must be its attempt.
fn refutation(
    goal: &Judgement,
    tree: Option<&Tree>,
    terms: &Terms,
    tutor: Tutor,
    most: Option<u64>,
) -> Result<Outcome, Fault> {
    let derived = search(goal, tutor, most);
    if let (Outcome::Stuck(_), Some(tree)) = (&derived.outcome, tree) {
        compare(tree, &derived.tree, terms, tutor)?;
    }
    Ok(derived.outcome)
}
