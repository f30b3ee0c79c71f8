//! Whatever is written of a derivation or a run checks as correct, and any one change is caught.

use super::languages;
use crate::engine::{
    BackwardGenerator, DerivationResult, EvaluationOutcome, Excerpt, Generator, Posed, derive_goal,
    run,
};
use crate::files::LoadedProgram;
use crate::model::{Derivation, Judgement, Name, Relation, Source, Term};
use crate::practice::{Checked, Construction, MarkingTask, Reply, Rigour, Workbench, check};
use crate::render::{Detail, Format, Report};
use crate::rules::{Rules, Strategy};
use crate::syntax::{Charset, clean};
use crate::tests::checking::report;
use crate::tests::transcripts::drawn;
use crate::tests::{examples, written};
use std::rc::Rc;

const MOST_GOALS: u64 = 3_000;

/// Derivable goals of each judgement, and random programs, many of which are stuck.
fn goals(rules: &Rules, count: u32) -> Vec<Judgement> {
    let mut backward = BackwardGenerator::new(rules, 3);
    let mut generator = Generator::new(rules, 4);
    let mut all = Vec::new();
    for size in (0..count).map(|index| 2 + index % 9) {
        for system in rules.sections() {
            let goal = backward.instance(&rules.blank(system.relation), size);
            let is_open = size % 2 == 0 || system.relation == Relation::SMALL_STEP;
            all.extend(goal.map(|goal| if is_open { rules.reopened(&goal) } else { goal }));
        }
        all.extend(generator.goal(size));
    }
    all.retain(|goal| has_distinct_keys(rules, goal));
    all
}

/// Poses `goal` by way of its text, as a user would give it.
fn posed(rules: &Rules, goal: &Judgement) -> Posed {
    let text = rules.printer(Charset::Unicode).judgement(goal, [None; 2]).to_string();
    Posed::read(rules, &Source::new("goal", text), None).unwrap_or_else(|error| panic!("{error}")).1
}

/// The line that is wrong, and why.
fn mark(rules: &Rules, posed: &Posed, answer: &str) -> Result<(), (Option<usize>, String)> {
    let task = MarkingTask {
        denotation: None,
        posed,
        relation: None,
        rigour: Rigour::Lenient,
        most: Some(MOST_GOALS),
    };
    match check(rules, task, &Source::new("answer", clean(answer)), Charset::Unicode) {
        Ok(Checked::Correct(..)) => Ok(()),
        Ok(Checked::Wrong(mistake)) => Err((Some(mistake.line), mistake.explanation())),
        Ok(Checked::Undecided(doubt)) => Err((None, format!("undecided: {}", doubt.reason))),
        Err(error) => Err((None, error.to_string())),
    }
}

fn looks(index: usize) -> (Charset, Option<usize>) {
    ([Charset::Unicode, Charset::Ascii][index % 2], [None, Some(40), Some(72)][index % 3])
}

fn derivations(rules: &Rules, count: u32) -> impl Iterator<Item = (Posed, DerivationResult)> {
    goals(rules, count).into_iter().filter_map(|goal| settled(rules, posed(rules, &goal)))
}

/// `posed` with its derivation or its failure, or `None` if the search meets a limit.
fn settled(rules: &Rules, posed: Posed) -> Option<(Posed, DerivationResult)> {
    let derived = derive_goal(rules, posed.goal_named(rules, None).ok()?, Some(MOST_GOALS));
    match derived.outcome {
        EvaluationOutcome::Final | EvaluationOutcome::Stuck(_) => Some((posed, derived)),
        _ => None,
    }
}

/// The goals of bare programs under each `start` line, whose results have unknowns left in them.
fn started(rules: &Rules, count: u32) -> Vec<Posed> {
    let mut generator = Generator::new(rules, 6);
    let starts = &rules.starts;
    let sizes = (0..count).flat_map(|index| starts.iter().map(move |start| (start, 2 + index % 7)));
    let goals = sizes.filter_map(|(start, size)| {
        let program = generator.term(rules.signature.sorts.only(start.sort), size)?;
        rules.started(start, &program, None).ok()
    });
    let is_valid = |goal: &Judgement| has_distinct_keys(rules, goal);
    goals.filter(is_valid).map(|goal| posed(rules, &goal)).collect()
}

fn has_distinct_keys(rules: &Rules, goal: &Judgement) -> bool {
    let distinct = &rules.syntax.mixfix.distinct;
    goal.parts().into_iter().all(|part| distinct.repeated_key(part).is_none())
}

fn note_unless_correct(rules: &Rules, posed: &Posed, text: &str, failures: &mut Vec<String>) {
    if let Err((line, why)) = mark(rules, posed, text) {
        failures.push(format!("{}:\n{text}\nline {line:?}: {why}", rules.name));
    }
}

#[test]
fn every_derivation_that_is_written_checks_in_each_form() {
    let mut failures = Vec::new();
    for rules in languages() {
        let mut finished = 0;
        let programs = started(&rules, 30).into_iter().filter_map(|posed| settled(&rules, posed));
        for (index, (posed, derived)) in derivations(&rules, 30).chain(programs).enumerate() {
            finished += usize::from(matches!(derived.outcome, EvaluationOutcome::Final));
            let (charset, width) = looks(index);
            let report = || Report::Derivation(&derived);
            let texts = [Format::Outline, Format::Braces]
                .map(|format| written(report(), &rules, format, charset, width));
            // The judgements take turns, so the looks must not keep step with them.
            for text in texts.into_iter().chain([drawn(report(), &rules, index + index / 6)]) {
                note_unless_correct(&rules, &posed, &text, &mut failures);
            }
        }
        assert!(finished >= 10, "{}: {finished}", rules.name);
    }
    report(failures);
}

#[test]
fn every_trace_that_is_written_checks_in_each_form() {
    let mut failures = Vec::new();
    for rules in languages().filter(|rules| rules.system(Relation::SMALL_STEP).is_some()) {
        let mut steps = 0;
        let step = |goal: Judgement| rules.goal_at(Relation::SMALL_STEP, &goal.from.into());
        let starts = goals(&rules, 20).into_iter().filter_map(step);
        for (index, posed) in starts.map(|goal| posed(&rules, &goal)).enumerate() {
            steps += check_traces(&rules, &posed, index, &mut failures);
        }
        assert!(steps >= 10, "{}: {steps}", rules.name);
    }
    report(failures);
}

/// Gives the number of steps.
fn check_traces(rules: &Rules, posed: &Posed, look: usize, failures: &mut Vec<String>) -> u64 {
    let mut run = run(rules, &posed.start, Some(25), &mut |_| {});
    if matches!(run.outcome, EvaluationOutcome::Limit(_)) {
        return 0;
    }
    for format in [Format::Text, Format::Outline, Format::Braces] {
        let trace = Excerpt::whole(rules, &posed.start, &mut run);
        let (charset, width) = looks(look);
        let text = written(Report::Trace(trace, Detail::Lines), rules, format, charset, width);
        note_unless_correct(rules, posed, &text, failures);
    }
    for detail in [Detail::Lines, Detail::Trees] {
        let trace = Report::Trace(Excerpt::whole(rules, &posed.start, &mut run), detail);
        note_unless_correct(rules, posed, &drawn(trace, rules, look + look / 6), failures);
    }
    run.steps
}

#[test]
fn what_is_written_for_the_examples_checks_in_each_form() {
    let mut failures = Vec::new();
    for LoadedProgram { rules, posed, .. } in
        examples().filter(|example| !example.rules.has_transitions())
    {
        for relation in posed.relations() {
            let derived = derive_goal(&rules, posed.goal(&rules, relation).unwrap(), None);
            for look in 0..6 {
                if relation == Relation::SMALL_STEP {
                    check_traces(&rules, &posed, look, &mut failures);
                } else {
                    let text = drawn(Report::Derivation(&derived), &rules, look);
                    note_unless_correct(&rules, &posed, &text, &mut failures);
                }
            }
        }
    }
    report(failures);
}

/// A node of an outline: its depth, its rule and its judgement.
type Line = (usize, String, Judgement);

fn lines(node: &Derivation, depth: usize) -> Vec<Line> {
    let above = node.premises.iter().flat_map(|premise| lines(premise, depth + 1));
    [(depth, node.name().into(), node.conclusion.clone())].into_iter().chain(above).collect()
}

fn outline(rules: &Rules, lines: &[Line]) -> String {
    let printer = rules.printer(Charset::Unicode);
    let line = |(depth, rule, judgement): &Line| {
        format!("{}{rule} {}\n", "  ".repeat(*depth), printer.judgement(judgement, [None; 2]))
    };
    lines.iter().map(line).collect()
}

/// `judgement` with one leaf changed to a number or a name that stands nowhere else, or grown by a
/// constructor.
fn changed(rules: &Rules, judgement: &Judgement, generator: &mut Generator) -> Option<Judgement> {
    let layout = rules.notation.layout(judgement.relation)?;
    let sorts = &rules.signature.sorts;
    let mut terms: Vec<_> =
        layout.places.iter().map(|place| judgement.at(*place).unwrap().clone()).collect();
    let place = generator.below(terms.len());
    let mut path = Vec::new();
    while let parts @ [_, ..] = terms[place].at(&path)?.args() {
        path.push(generator.below(parts.len()) as u8);
    }
    let new = match terms[place].at(&path)? {
        Term::Small(..) => Term::int(987),
        Term::Var(x, _) if x.literal_sort().is_none() => {
            Term::var(Name::of_kind(&format!("{x}99"), x.kind()))
        }
        Term::Unknown(_) => return None,
        old => generator.term(sorts.of(old), 3)?,
    };
    let whole = terms[place].replaced(&path, new);
    let sort = rules.places(judgement.relation).nth(place)?;
    let is_other = !rules.signature.binders.are_alike(&whole, &terms[place]);
    if !(is_other && sorts.is(&whole, sort) && whole.has_sorted_maps()) {
        return None;
    }
    terms[place] = whole;
    let [from, to] = layout.sides(&terms);
    Some(Judgement { relation: judgement.relation, from, to: Some(to) })
}

#[test]
fn any_single_change_is_caught_at_its_node() {
    let mut exact = 0;
    let mut beside = 0;
    let mut valid = 0;
    for rules in languages() {
        let mut generator = Generator::new(&rules, 9);
        let trees = derivations(&rules, 20)
            .filter(|(_, derived)| matches!(derived.outcome, EvaluationOutcome::Final));
        for (posed, DerivationResult { tree, .. }) in
            trees.filter(|(_, derived)| derived.tree.size() < 40)
        {
            let right = lines(&tree, 0);
            let at = generator.below(tree.size());
            let node = tree.nodes().nth(at).unwrap();
            let relation = right[at].2.relation;
            let parent = (0..at).rfind(|index| right[*index].0 < right[at].0).unwrap_or(0);
            let fault = |lines: &[Line]| {
                let text = outline(&rules, lines);
                (
                    mark(&rules, &posed, &text).err(),
                    format!("{}, line {}:\n{text}", rules.name, at + 1),
                )
            };
            let is_at = |lines: &[Line], places: &[usize], words: &[&str]| {
                let (found, text) = fault(lines);
                let (line, reason) = found.unwrap_or_else(|| panic!("accepted: {text}"));
                assert!(
                    places.iter().any(|place| line == Some(place + 1)),
                    "{line:?} {reason}: {text}"
                );
                assert!(words.iter().any(|start| reason.starts_with(start)), "{reason}: {text}");
            };
            let branch = &right[at..at + node.size()];
            let end = at + node.size();
            if at > 0 {
                is_at(
                    &[&right[..at], &right[end..]].concat(),
                    &[parent],
                    &["a premise is missing", "wrong rule"],
                );
                let longer = [&right[..end], branch, &right[end..]].concat();
                let copies = (at..longer.len()).filter(|index| longer[*index] == right[at]);
                is_at(
                    &longer,
                    &Vec::from_iter(copies.chain([parent])),
                    &["an extra premise", "wrong rule"],
                );
            }
            let system = rules.system(relation).unwrap();
            let other = &system.rules[generator.below(system.rules.len())].schema.name;
            let mut wrong = right.clone();
            wrong[at].1 = other.clone();
            // Two rules may both fit a node, as when both sides of `p ∨ p` are one.
            if fault(&wrong).0.is_some() {
                // In a run, a rule that is ruled out by its side condition alone is told apart.
                let kinds = ["wrong rule", "a side condition fails"];
                is_at(&wrong, &[at], &kinds[..if relation.is_run() { 2 } else { 1 }]);
            }
            let Some(judgement) = changed(&rules, &node.conclusion, &mut generator) else {
                continue;
            };
            let mut wrong = right.clone();
            wrong[at].2 = judgement.clone();
            match fault(&wrong) {
                (Some((line, _)), _) if line == Some(at + 1) => exact += 1,
                // Where both readings of the slip are sound by themselves, its neighbour is blamed.
                (Some((line, reason)), text) => {
                    let mut neighbours = node.numbered(at).map(|(index, _)| index).chain([parent]);
                    let is_sibling = |line: usize| {
                        (0..line - 1).rfind(|index| right[*index].0 < right[line - 1].0)
                            == Some(parent)
                    };
                    assert!(
                        neighbours.any(|index| line == Some(index + 1))
                            || line.is_some_and(is_sibling),
                        "{line:?} {reason}: {text}"
                    );
                    beside += 1;
                }
                (None, text) => {
                    let outcome = derive_goal(&rules, &judgement, Some(100_000)).outcome;
                    assert!(matches!(outcome, EvaluationOutcome::Final), "accepted: {text}");
                    valid += 1;
                }
            }
        }
    }
    assert!(exact > 300 && exact > 9 * (beside + valid), "{exact} {beside} {valid}");
}

/// A person who follows the hints gets there, and can save the tree at any point and go on.
#[test]
fn a_tree_can_be_built_saved_and_finished() {
    for rules in languages().map(Rc::new) {
        let trees = derivations(&rules, 6)
            .filter(|(_, derived)| matches!(derived.outcome, EvaluationOutcome::Final));
        for (index, (posed, derived)) in
            trees.filter(|(_, derived)| derived.tree.size() < 16).enumerate()
        {
            let goal = posed.goal_named(&rules, None).unwrap();
            if rules.system(goal.relation).unwrap().strategy == Strategy::FirstFit {
                continue;
            }
            let mut bench =
                Workbench::new(rules.clone(), Construction::new(goal.clone()), Charset::Unicode);
            let saved = |bench: &Workbench| {
                written(Report::Tree(bench.tree()), &rules, Format::Braces, looks(index).0, None)
            };
            for count in 0..3 * derived.tree.size() {
                let text = saved(&bench);
                let read = Construction::read(&rules, &Source::new("saved", clean(&text)));
                bench.replace(
                    read.unwrap_or_else(|error| panic!("{}: {error}\n{text}", rules.name)),
                );
                if bench.goal().is_none() {
                    break;
                }
                let last_open = *bench.open_goals().last().unwrap_or(&0);
                bench.select(if index % 2 == 1 { last_open } else { 0 });
                let plan =
                    bench.planned().unwrap_or_else(|why| panic!("{}: {why}\n{text}", rules.name));
                let reply = if count < 4 {
                    bench.apply_strictly(plan.name())
                } else {
                    bench.finish_branch()
                };
                assert!(
                    matches!(reply, Reply::Right(_)),
                    "{}: {}\n{text}",
                    rules.name,
                    plan.name()
                );
            }
            let text = saved(&bench);
            assert!(bench.is_finished(), "{}:\n{text}", rules.name);
            assert_eq!(mark(&rules, &posed, &text), Ok(()), "{}:\n{text}", rules.name);
        }
    }
}
