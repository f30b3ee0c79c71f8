//! What `trace` and `derive` print is a correct answer, and a slip in it is caught at its line.

use super::{classic_examples, classic_rule_sets, random, shown, written};
use crate::engine::{EvaluationOutcome, Excerpt, Posed, derive, run};
use crate::model::{Configuration, Relation, Source};
use crate::practice::{Checked, MarkingTask, Rigour, check};
use crate::render::{Detail, Format, Report};
use crate::rules::Rules;
use crate::syntax::{Charset, clean};

const MOST: u64 = 25;

pub fn trace(
    rules: &Rules,
    start: &Configuration,
    format: Format,
    charset: Charset,
    width: Option<usize>,
) -> String {
    let mut run = run(rules, start, Some(MOST), &mut |_| {});
    written(
        Report::Trace(Excerpt::whole(rules, start, &mut run), Detail::Lines),
        rules,
        format,
        charset,
        width,
    )
}

pub fn outline(
    rules: &Rules,
    start: &Configuration,
    charset: Charset,
    width: usize,
) -> Option<String> {
    let derived = derive(rules, Relation::BIG_STEP, start, Some(5_000));
    let is_settled = rules.system(Relation::BIG_STEP).is_some()
        && !matches!(derived.outcome, EvaluationOutcome::Limit(_));
    if !is_settled {
        return None;
    }
    Some(written(Report::Derivation(&derived), rules, Format::Outline, charset, Some(width)))
}

/// The line that is wrong, and why.
pub fn mark(
    rules: &Rules,
    start: &Configuration,
    answer: &str,
) -> Result<(), (Option<usize>, String)> {
    let task = MarkingTask {
        denotation: None,
        posed: &Posed::at(rules, start),
        relation: None,
        rigour: Rigour::Lenient,
        most: Some(MOST),
    };
    match check(rules, task, &Source::new("answer", clean(answer)), Charset::Unicode) {
        Ok(Checked::Correct(..)) => Ok(()),
        Ok(Checked::Wrong(mistake)) => Err((Some(mistake.line), mistake.explanation())),
        Ok(Checked::Undecided(doubt)) => Err((None, format!("undecided: {}", doubt.reason))),
        Err(error) => Err((None, error.to_string())),
    }
}

pub fn round_trip(
    rules: &Rules,
    start: &Configuration,
    charset: Charset,
    width: usize,
    failures: &mut Vec<String>,
) {
    let traces =
        [(Format::Text, None), (Format::Text, Some(width)), (Format::Outline, Some(width))];
    let traces = traces.map(|(format, width)| trace(rules, start, format, charset, width));
    for answer in traces.into_iter().chain(outline(rules, start, charset, width)) {
        if let Err((line, why)) = mark(rules, start, &answer) {
            failures.push(format!("{}\n{answer}\nline {line:?}: {why}", shown(rules, start)));
        }
    }
}

pub fn report(mut failures: Vec<String>) {
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} failures; the shortest:\n\n{}",
        failures.len(),
        failures[..failures.len().min(5)].join("\n\n")
    );
}

#[test]
fn what_is_printed_is_correct() {
    let mut failures = Vec::new();
    for rules in classic_rule_sets() {
        for (index, start) in random(&rules, 13, 200, 23).iter().enumerate() {
            let charset = [Charset::Unicode, Charset::Ascii][index % 2];
            round_trip(&rules, start, charset, [30, 45, 60, 80, 120][index % 5], &mut failures);
        }
    }
    report(failures);
}

#[test]
fn what_is_printed_for_the_examples_is_correct() {
    let mut failures = Vec::new();
    for example in classic_examples() {
        for (charset, width) in [
            (Charset::Unicode, 80),
            (Charset::Ascii, 80),
            (Charset::Unicode, 40),
            (Charset::Ascii, 50),
        ] {
            round_trip(&example.rules, &example.start, charset, width, &mut failures);
        }
    }
    report(failures);
}

/// `line` with one of its numbers changed, for each number after `from`.
fn other_numbers(line: &str, from: usize) -> Vec<String> {
    let is_start = |&(at, c): &(usize, char)| {
        at >= from && c.is_ascii_digit() && !line[..at].ends_with(|c: char| c.is_alphanumeric())
    };
    let end = line.find("   by ").unwrap_or(line.len());
    line[..end]
        .char_indices()
        .filter(is_start)
        .map(|(at, _)| format!("{}97{}", &line[..at], &line[at..]))
        .collect()
}

/// Each change to one line must be reported at that line.
fn mutate(
    rules: &Rules,
    start: &Configuration,
    answer: &str,
    changes: impl Fn(usize, &str) -> Vec<String>,
    failures: &mut Vec<String>,
) -> usize {
    let lines: Vec<_> = answer.lines().collect();
    let mut count = 0;
    for (index, line) in lines.iter().enumerate() {
        for changed in changes(index, line) {
            let answer = [&lines[..index], &[&changed], &lines[index + 1..]].concat().join("\n");
            let marked = mark(rules, start, &answer);
            if !matches!(marked, Err((Some(line), _)) if line == index + 1) {
                failures.push(format!(
                    "{}\n{answer}\nline {} was changed: {marked:?}",
                    shown(rules, start),
                    index + 1
                ));
            }
            count += 1;
        }
    }
    count
}

/// A rule that the line does not use.
fn stranger(rules: &Rules, relation: Relation, line: &str, seed: usize) -> Option<String> {
    let all = rules.system(relation)?.rules.iter().map(|rule| rule.schema.name.clone());
    let unused: Vec<_> = all.filter(|name| !line.contains(name)).collect();
    unused.get(seed * 7 % unused.len().max(1)).cloned()
}

#[test]
fn one_slip_in_a_trace_is_caught_at_its_line() {
    let mut failures = Vec::new();
    let mut count = 0;
    for rules in classic_rule_sets() {
        for start in random(&rules, 14, 30, 10) {
            let answer = trace(&rules, &start, Format::Text, Charset::Unicode, None);
            let changes = |index, line: &str| match line.rsplit_once("   by ") {
                _ if index == 0 => other_numbers(line, 0),
                Some((step, names)) if index < 6 => {
                    let rest = names.find(',').map_or("", |at| &names[at..]);
                    let renamed = stranger(&rules, Relation::SMALL_STEP, names, index)
                        .map(|name| format!("{step}   by {name}{rest}"));
                    other_numbers(line, 3).into_iter().chain(renamed).collect()
                }
                _ => Vec::new(),
            };
            count += mutate(&rules, &start, &answer, changes, &mut failures);
        }
    }
    report(failures);
    assert!(count > 2_000, "{count}");
}

fn derivable() -> impl Iterator<Item = (Rules, Vec<(Configuration, String)>)> {
    classic_rule_sets().filter(|rules| rules.system(Relation::BIG_STEP).is_some()).map(|rules| {
        let ends = |start: &Configuration| {
            matches!(
                derive(&rules, Relation::BIG_STEP, start, Some(25)).outcome,
                EvaluationOutcome::Final
            )
        };
        let with_outline =
            |start| outline(&rules, &start, Charset::Unicode, 1_000).map(|answer| (start, answer));
        let all =
            random(&rules, 15, 60, 12).into_iter().filter(ends).filter_map(with_outline).collect();
        (rules, all)
    })
}

#[test]
fn one_slip_in_an_outline_is_caught_at_its_line() {
    let mut failures = Vec::new();
    let mut count = 0;
    for (rules, all) in derivable() {
        for (start, answer) in all {
            let changes = |index, line: &str| {
                let name = line.split_whitespace().next().filter(|word| *word != "since");
                let renamed = name.and_then(|name| {
                    Some(line.replacen(
                        name,
                        &stranger(&rules, Relation::BIG_STEP, name, index)?,
                        1,
                    ))
                });
                other_numbers(line, 0).into_iter().chain(renamed).collect()
            };
            count += mutate(&rules, &start, &answer, changes, &mut failures);
        }
    }
    report(failures);
    assert!(count > 2_000, "{count}");
}

#[test]
fn a_premise_left_out_or_repeated_is_caught() {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut count = 0;
    for (rules, all) in derivable() {
        for (start, answer) in all {
            let lines: Vec<_> = answer.lines().collect();
            for first in (1..lines.len()).filter(|&at| !lines[at].trim_start().starts_with("since"))
            {
                let end = (first + 1..lines.len())
                    .find(|&at| indent(lines[at]) <= indent(lines[first]))
                    .unwrap_or(lines.len());
                let parent =
                    (0..first).rfind(|&at| indent(lines[at]) < indent(lines[first])).unwrap();
                let without = [&lines[..first], &lines[end..]].concat().join("\n");
                let (line, why) = mark(&rules, &start, &without).unwrap_err();
                assert!(
                    line == Some(parent + 1) && why.contains("missing"),
                    "{without}\n{line:?} {why}"
                );
                let twice = [&lines[..end], &lines[first..]].concat().join("\n");
                let (line, why) = mark(&rules, &start, &twice).unwrap_err();
                assert!(line > Some(end) && why.contains("extra"), "{twice}\n{line:?} {why}");
                count += 1;
            }
        }
    }
    assert!(count > 500, "{count}");
}
