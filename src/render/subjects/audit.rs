//! This module reports what testing a rule set on random cases found.

use super::properties;
use super::steps::rule_list;
use super::trace::{failure, verdict};
use crate::agreement::{Agreement, EquationTrial, SoundnessTrial};
use crate::engine::{
    Audit, EvaluationOutcome, Finding, Step, Stepper, TestProgram, derive_goal, run,
};
use crate::model::Term;
use crate::model::{Configuration, Derivation, Op, Relation, plural};
use crate::render::layout::document::Document;
use crate::rules::Rules;
use crate::syntax::{Printer, Text};
use std::io;

const MOST_STEPS: Option<u64> = Some(10_000);

pub fn name(finding: Finding) -> &'static str {
    match finding {
        Finding::Nondeterministic => "nondeterministic",
        Finding::Stuck => "stuck",
        Finding::Disagreement => "disagreement",
    }
}

/// `address` is what names these rules on a command line.
pub fn blocks(
    document: &mut Document,
    rules: &Rules,
    audit: &Audit,
    agreement: &Agreement,
    address: &str,
) -> io::Result<()> {
    let printer = document.style.printer;
    properties::blocks(document, rules, audit, address)?;
    if audit.is_empty() {
        let why = if audit.programs > 0 {
            "no program ended before a limit"
        } else {
            "no goal could be made"
        };
        document.say(&format!("Undecided: {why}, so nothing was tested."))?;
    }
    if audit.programs > 0 {
        document.say(&format!(
            "Ran {} under {}.",
            plural(audit.programs, "random program"),
            rules.name
        ))?;
    } else if audit.goals > 0 {
        let goals = plural(audit.goals, "random goal");
        document.say(&format!(
            "{} has no `properties` section, so nothing was claimed of its {goals}.",
            rules.name
        ))?;
    }

    let is_tested = |finding: &Finding| {
        audit.programs > 0
            && match finding {
                Finding::Nondeterministic => rules.system(Relation::SMALL_STEP).is_some(),
                Finding::Stuck => true,
                Finding::Disagreement => rules.runs().count() == 2,
            }
    };
    let labels = Finding::ALL.map(|finding| format!("{}:", name(finding)));
    let mut fields = Vec::new();
    for finding in Finding::ALL.into_iter().filter(is_tested) {
        let label = labels[finding as usize].as_str();
        let Some((_, program)) = audit.findings.iter().find(|(found, _)| *found == finding) else {
            let aside = match finding {
                Finding::Stuck if rules.type_system().is_some() => " among those that have a type",
                Finding::Stuck if rules.signature.has(Op::DIV) => ", division by zero aside",
                _ => "",
            };
            fields.push((label, Text::prose(&format!("none found{aside}"))));
            continue;
        };
        fields.push((label, printer.configuration(&program.start(rules), None)));
        fields
            .extend(evidence(rules, finding, program, printer).into_iter().map(|line| ("", line)));
        if audit.tolerated.contains(&finding) {
            let why = if audit.properties.is_empty() {
                "its steps have labels"
            } else {
                "its `properties` say what it claims"
            };
            fields.push(("", Text::prose(&format!("This is not counted as a fault, as {why}."))));
        }
    }
    fields.extend(
        agreement
            .equations
            .iter()
            .flat_map(|trial| labelled("equations:", equations(rules, trial, printer))),
    );
    fields.extend(
        agreement
            .soundness
            .iter()
            .flat_map(|trial| labelled("Hoare rules:", soundness(trial, printer))),
    );
    for system in rules.judgements() {
        let unfired = audit.unfired.iter().filter(|(relation, _)| *relation == system.relation);
        let mut names: Vec<_> = unfired.map(|(_, rule)| rule.name.as_str()).collect();
        names.dedup();
        if !names.is_empty() {
            let list = rule_list(names.into_iter(), printer);
            fields.push((
                "never fired:",
                Text::prose(system.relation.name()).space().append(&list).clone(),
            ));
        }
    }
    if audit.unfired.is_empty() {
        fields.push(("never fired:", Text::prose("none")));
    }
    document.fields(&fields)
}

/// The lines that show how `program` bears out `finding`.
fn evidence(rules: &Rules, finding: Finding, program: &TestProgram, printer: Printer) -> Vec<Text> {
    let small = program.small_step.iter().map(|start| {
        let run = run(rules, start, MOST_STEPS, &mut |_| {});
        match run.outcome {
            EvaluationOutcome::Final => Text::prose("small-step ends in ")
                .append(&printer.configuration(&run.end, None))
                .clone(),
            _ => Text::prose(&format!("small-step: {}", verdict(rules, &run, printer))),
        }
    });
    let big = program.big_step.iter().map(|goal| {
        let derived = derive_goal(rules, goal, MOST_STEPS);
        match failure(&derived, printer) {
            Some(why) => Text::prose(&format!("big-step: {why}")),
            None => Text::prose("big-step ends in ")
                .append(&printer.configuration(&derived.end, None))
                .clone(),
        }
    });
    match finding {
        Finding::Stuck => small.chain(big).take(1).collect(),
        Finding::Disagreement => small.chain(big).collect(),
        Finding::Nondeterministic => {
            let line = |step: &Step| {
                let mut line = printer.judgement(&step.derivation.conclusion, [None; 2]);
                line.say(" by ")
                    .append(&rule_list(step.derivation.nodes().map(Derivation::name), printer));
                line
            };
            first_fork(rules, &program.start(rules)).iter().flatten().map(line).collect()
        }
    }
}

/// The steps from the first configuration of the run that has different successors.
fn first_fork(rules: &Rules, start: &Configuration) -> Option<Vec<Step>> {
    let mut stepper = Stepper::new(rules);
    let mut current = start.clone();
    loop {
        let steps = stepper.successors(&current).ok()?;
        current = steps.first()?.to.clone();
        if steps.iter().any(|step| step.to != current) {
            return Some(steps);
        }
    }
}

/// `lines` as fields, of which the first has the `label`.
fn labelled(label: &str, lines: Vec<Text>) -> impl Iterator<Item = (&str, Text)> {
    [label].into_iter().chain(std::iter::repeat("")).zip(lines)
}

fn equations(rules: &Rules, trial: &EquationTrial, printer: Printer) -> Vec<Text> {
    let Some((program, denotation)) = &trial.disagreement else {
        let programs = plural(trial.compared, "program");
        return vec![Text::prose(&format!("no disagreement with the rules in {programs}"))];
    };
    let denoted = match denotation {
        Ok(end) => {
            Text::prose("the equations give ").append(&printer.configuration(end, None)).clone()
        }
        Err(lack) => Text::prose(&format!("the equations: {}: {}", lack.name(), lack.reason())),
    };
    let run = evidence(rules, Finding::Stuck, program, printer);
    [vec![printer.configuration(&program.start(rules), None)], run, vec![denoted]].concat()
}

fn soundness(trial: &SoundnessTrial, printer: Printer) -> Vec<Text> {
    let Some(unsound) = &trial.unsound else {
        let mut line = Text::prose(&format!("none unsound in {}", plural(trial.tried, "instance")));
        if !trial.untried.is_empty() {
            line.say("; not tried: ")
                .append(&rule_list(trial.untried.iter().map(String::as_str), printer));
        }
        return vec![line];
    };
    let mut first = printer.rule_name(&unsound.rule.name);
    first.say(" is unsound for ").append(&printer.term(&unsound.command));
    let mut lines = vec![first];
    lines.extend((!unsound.assertions.is_empty()).then(|| Text::prose("Its premises hold if")));
    for (name, stores) in &unsound.assertions {
        let mut line = Text::prose("  ");
        line.append(&printer.term(&Term::meta(name.as_str())));
        line.say(if stores.is_empty() { " is false everywhere" } else { " is true only at " });
        line.append(&Text::in_words(
            stores.iter().map(|store| printer.store(store)).collect(),
            " and ",
        ));
        lines.push(line);
    }
    let mut last = Text::prose("but from ");
    last.append(&printer.store(&unsound.start));
    match &unsound.end {
        Some(end) => {
            last.say(" it ends in ").append(&printer.store(end)).say(", outside the postcondition.")
        }
        None => last.say(" it never ends."),
    };
    lines.push(last);
    lines
}
