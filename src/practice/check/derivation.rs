//! Checking an answer that is one tree, a verdict, or both.

use super::arrows::{root_relations, set_relations};
use super::attempts::compare;
use super::ending::Closing;
use super::mistake::{Fault, MistakeKind, goes_no_further};
use super::nodes::NodeChecker;
use super::task::MarkingTask;
use super::trace::TraceChecker;
use super::tutor::Tutor;
use crate::engine::{DerivationResult, EvaluationOutcome, derive_goal};
use crate::model::{Configuration, Judgement, Relation, Side, limits, plural};
use crate::practice::read::legend::Legend;
use crate::practice::read::trees::WrittenTree;
use crate::practice::read::verdict::{ClaimedEnding, Verdict};

/// Checks an answer that is no trace, and returns its description: "a typing derivation of 5
/// rules".
pub fn derivation(
    tree: Option<WrittenTree>,
    legend: &Legend,
    trace: &mut TraceChecker,
    closing: Closing,
    task: MarkingTask,
) -> Result<String, Fault> {
    let Some(tree) = tree else { return bare_verdict(trace.tutor, legend, closing, task) };
    trace.omissions.record_unnamed(tree.unnamed());
    let mut relations = root_relations(&tree, trace.tutor.rules);
    if let Some(asked) = task.relation.filter(|asked| relations.contains(asked)) {
        relations = vec![asked];
    }
    let last = relations.pop().expect("a root is of some relation");
    for relation in relations {
        if let Ok(description) = in_relation(tree.clone(), relation, legend, trace, closing, task) {
            return Ok(description);
        }
        trace.current = None;
    }
    in_relation(tree, last, legend, trace, closing, task)
}

/// Checks `tree` as a derivation whose root is in `relation`, and returns its description.
fn in_relation(
    mut tree: WrittenTree,
    relation: Relation,
    legend: &Legend,
    trace: &mut TraceChecker,
    closing: Closing,
    task: MarkingTask,
) -> Result<String, Fault> {
    let tutor = trace.tutor;
    let rules = tutor.rules;
    set_relations(&mut tree, relation, rules);
    let root = tree.root();
    let line = root.line;
    task.admit(relation, line)?;
    let goal = task.posed.goal(rules, relation)?;
    if rules.notation.is_transition(relation) {
        trace.arrive_at_root(root)?;
    }
    let is_cut_off = closing.verdict.is_some_and(Verdict::is_cut_off);
    if let Some(verdict) = closing.verdict
        && is_cut_off
        && (root.has_gap() || !rules.notation.is_transition(relation))
    {
        return Err(Fault::cut_off(verdict.entry.line));
    }

    // A verdict after a small step that has a result is about the run, and denies no derivation.
    let is_about_run =
        relation == Relation::SMALL_STEP && !root.has_gap() && task.posed.written().is_none();
    let denial =
        closing.verdict.filter(|verdict| verdict.ending != ClaimedEnding::Final && !is_about_run);
    if denial.is_some() || root.has_gap() {
        let derived = search(goal, tutor, closing.most);
        match (&derived.outcome, denial) {
            (EvaluationOutcome::Stuck(_) | EvaluationOutcome::Diverges(_), _) => {
                compare(&tree, &derived.tree, legend, tutor)?;
                return no_derivation(&derived.outcome, tutor, legend, closing);
            }
            (EvaluationOutcome::Limit(limit), None) if rules.notation.is_transition(relation) => {
                return Err(Fault::at_limit(line, "whether this goal has a result", *limit));
            }
            (_, Some(denial)) if root.has_gap() || !rules.notation.is_transition(relation) => {
                return Err(false_denial(&derived.outcome, relation, denial));
            }
            _ => {}
        }
    }

    let size = tree.claims.iter().filter(|claim| claim.part.is_none()).count();
    let conclusion = NodeChecker::new(tree, legend, tutor).verify(goal)?;
    let end = match &conclusion.to {
        Some(to) if rules.notation.is_transition(relation) => to.clone().into(),
        to => Configuration::bare(to.iter().flat_map(Side::parts).next().cloned()),
    };
    let as_derivation = || verify_closing(&EvaluationOutcome::Final, &end, tutor, legend, closing);
    if is_about_run {
        trace.take_step(&conclusion, line);
        if let Some(line) = closing.ellipsis
            && trace.has_step() == Ok(false)
        {
            return Err(goes_no_further(line));
        }
        // `derive` ends a small step as it does any derivation, with `final` and its result.
        let has_result = closing.verdict.is_some_and(|verdict| verdict.detail.is_some())
            && as_derivation().is_ok();
        if closing.verdict.is_some() && !has_result {
            trace.finish(Closing { ellipsis: None, ..closing }, legend)?;
        }
    } else {
        as_derivation()?;
    }
    let name = relation.name().replace("hoare", "Hoare");
    let article = if name.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
    Ok(format!("{article} {name} derivation of {}", plural(size, "rule")))
}

/// Checks an answer that has no tree, and so can say only that there is no derivation.
fn bare_verdict(
    tutor: Tutor,
    legend: &Legend,
    closing: Closing,
    task: MarkingTask,
) -> Result<String, Fault> {
    let Some(verdict) = closing.verdict else {
        return Err(MistakeKind::StoppedEarly.at(1, "the answer has only definitions").into());
    };
    let goal = match task.relation {
        Some(relation) => task.posed.goal(tutor.rules, relation)?,
        None => denied_goal(verdict, tutor, task)?,
    };
    if verdict.is_cut_off() {
        return Err(Fault::cut_off(verdict.entry.line));
    }
    match search(goal, tutor, closing.most).outcome {
        outcome @ (EvaluationOutcome::Stuck(_) | EvaluationOutcome::Diverges(_)) => {
            no_derivation(&outcome, tutor, legend, closing)
        }
        _ if verdict.ending == ClaimedEnding::Final => Err(MistakeKind::StoppedEarly
            .at(verdict.entry.line, "the derivation is missing")
            .into()),
        outcome => Err(false_denial(&outcome, goal.relation, verdict)),
    }
}

/// Checks the end of an answer that rightly has no derivation. The search ended in `outcome`.
fn no_derivation(
    outcome: &EvaluationOutcome,
    tutor: Tutor,
    legend: &Legend,
    closing: Closing,
) -> Result<String, Fault> {
    // These words are true whether the search is stuck or comes round.
    let is_neutral = |verdict: &&Verdict| {
        verdict.detail.is_none() && verdict.entry.source.text.starts_with(['n', 'N'])
    };
    let closing =
        Closing { verdict: closing.verdict.filter(|verdict| !is_neutral(verdict)), ..closing };
    verify_closing(outcome, &Configuration::bare(None), tutor, legend, closing)?;
    Ok(format!("the goal has no derivation ({})", outcome.name()))
}

/// The fault in saying that there is no derivation, where the search has found one or met a limit.
fn false_denial(outcome: &EvaluationOutcome, relation: Relation, denial: &Verdict) -> Fault {
    match outcome {
        EvaluationOutcome::Limit(limit) => {
            Fault::at_limit(denial.entry.line, "whether the goal has a derivation", *limit)
        }
        _ => MistakeKind::WrongResult
            .at(denial.entry.line, format!("the goal of {} has a derivation", relation.name()))
            .into(),
    }
}

/// Checks that what follows a tree is true of its `outcome`. `end` holds the tree's result.
fn verify_closing(
    outcome: &EvaluationOutcome,
    end: &Configuration,
    tutor: Tutor,
    legend: &Legend,
    closing: Closing,
) -> Result<(), Fault> {
    if let Some(line) = closing.ellipsis
        && !matches!(outcome, EvaluationOutcome::Diverges(_))
    {
        return Err(goes_no_further(line));
    }
    let Some(verdict) = closing.verdict else { return Ok(()) };
    verdict.verify(outcome, end, tutor, legend)?;
    if verdict.steps.is_some() {
        return Err(MistakeKind::WrongCount
            .at(verdict.entry.line, "a derivation takes no steps")
            .into());
    }
    Ok(())
}

/// The goal of an answer that has no tree to show which judgement it is about. If the program is a
/// goal of several, they must all have a derivation or all have none.
fn denied_goal<'t>(
    denial: &Verdict,
    tutor: Tutor,
    task: MarkingTask<'t>,
) -> Result<&'t Judgement, Fault> {
    let rules = tutor.rules;
    let posed = task.posed;
    let relations = posed.relations().filter(|relation| *relation != Relation::SMALL_STEP);
    let goals: Vec<_> = relations.filter_map(|relation| posed.goal(rules, relation).ok()).collect();
    if denial.ending != ClaimedEnding::Final && goals.len() > 1 && posed.written().is_none() {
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

/// Searches for a derivation of `goal`. `most` is the limit on steps that is in force.
fn search(goal: &Judgement, tutor: Tutor, most: Option<u64>) -> DerivationResult {
    if !tutor.rules.has_unknowns(goal.relation) {
        return derive_goal(tutor.rules, goal, Some(limits::DERIVATION_NODES));
    }
    derive_goal(tutor.rules, goal, most.map(|most| most.max(limits::GUESSING_NODES)))
}
