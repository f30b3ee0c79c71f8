//! Small steps, big steps and denotations are written apart, so each checks the others.

use super::{classic_rule_sets, for_all, random, rules, shown};
use crate::denotation::{EquationalCalculation, Iterates, Meaning, NoDenotation, VariableRange};
use crate::engine::EngineSearch;
use crate::engine::{AuditBudget, EvaluationOutcome, Finding, audit, derive, run, value};
use crate::model::Term;
use crate::model::{Binders, Configuration, Op, Relation, Source};
use crate::rules::Rules;
use crate::syntax::Charset;

#[derive(Debug, PartialEq)]
enum End {
    Final(Configuration),
    Stuck,
    Diverges,
}

/// `None` at a limit, where nothing is claimed.
fn end(outcome: &EvaluationOutcome, last: &Configuration) -> Option<End> {
    let mut last = last.map(|part| Binders::built_in().canonical(part));
    last.term.take_if(|term| term.op() == Some(Op::SKIP));
    match outcome {
        EvaluationOutcome::Final => Some(End::Final(last)),
        EvaluationOutcome::Stuck(_) => Some(End::Stuck),
        EvaluationOutcome::Diverges(_) => Some(End::Diverges),
        EvaluationOutcome::Limit(_) => None,
    }
}

fn small(rules: &Rules, start: &Configuration) -> Option<End> {
    let run = run(rules, start, Some(300), &mut |_| {});
    end(&run.outcome, &run.end)
}

fn big(rules: &Rules, start: &Configuration) -> Option<End> {
    let derived = derive(rules, Relation::BIG_STEP, start, Some(300));
    end(&derived.outcome, &derived.end)
}

fn meaning(rules: &Rules, start: &Configuration) -> Meaning {
    let text = rules.printer(Charset::Ascii).term(start.term.as_ref().unwrap()).to_string();
    let program = rules.parse(&Source::new("test", text)).unwrap();
    Meaning::of(&super::shared(&rules.name), &EngineSearch, &program, None).unwrap()
}

fn store(start: &Configuration) -> Term {
    Term::Store(start.store().clone())
}

fn denoted(rules: &Rules, start: &Configuration) -> Option<End> {
    match meaning(rules, start).end(&store(start), Some(300)) {
        Ok(last) => end(&EvaluationOutcome::Final, &last),
        Err(NoDenotation::Error(_)) => Some(End::Stuck),
        Err(NoDenotation::Bottom) => Some(End::Diverges),
        Err(NoDenotation::Limit(_)) => None,
    }
}

/// The two agree wherever both reach an end, and most programs do.
fn check(
    rules: &Rules,
    first: impl Fn(&Configuration) -> Option<End>,
    second: impl Fn(&Configuration) -> Option<End>,
) {
    let compared = for_all(rules, random(rules, 4, 600, 24), |start| {
        first(start).zip(second(start)).map(|(first, second)| assert!(first == second))
    });
    let compared = compared.iter().flatten().count();
    assert!(compared > 400, "{}: only {compared}", rules.name);
}

#[test]
fn small_steps_and_big_steps_agree() {
    for rules in classic_rule_sets().filter(|rules| rules.system(Relation::BIG_STEP).is_some()) {
        check(&rules, |start| small(&rules, start), |start| big(&rules, start));
    }
}

#[test]
fn the_variants_end_in_the_same_store() {
    let imp = rules("imp");
    for variant in ["imp-cornell", "imp-nielson"].map(rules) {
        check(&variant, |start| small(&variant, start), |start| small(&imp, start));
    }
    for extension in ["imp-par", "cbv", "cbn"].map(rules) {
        check(&imp, |start| small(&extension, start), |start| small(&imp, start));
    }
}

#[test]
fn the_denotation_agrees_with_both_operational_semantics() {
    let imp = rules("imp");
    let assign = rules("assign");
    check(&imp, |start| denoted(&imp, start), |start| small(&imp, start));
    check(&imp, |start| denoted(&imp, start), |start| big(&imp, start));
    check(&assign, |start| denoted(&assign, start), |start| small(&assign, start));
}

#[test]
fn a_calculator_totals_the_same_either_way() {
    let calc = rules("calc");
    let totals = |end| match end {
        Some(End::Final(end)) => value(&calc, &end, Default::default()),
        other => panic!("{other:?}"),
    };
    for start in random(&calc, 5, 300, 24) {
        assert_eq!(totals(denoted(&calc, &start)), totals(small(&calc, &start)));
    }
}

#[test]
fn unfolding_the_equations_ends_in_the_denotation() {
    for rules in ["imp", "calc", "assign"].map(rules) {
        for start in random(&rules, 6, 300, 20) {
            let program = meaning(&rules, &start);
            let calculation = EquationalCalculation::of(&program, &store(&start), Some(50));
            let Ok(meaning) = &calculation.meaning else { continue };
            let last = &calculation.lines.last().unwrap().expression;
            let expected = match (&meaning.term, &*rules.name) {
                (Some(value), _) => rules.printer(Charset::Ascii).term(value).to_string(),
                (None, "imp") => rules.printer(Charset::Ascii).store(meaning.store()).to_string(),
                _ => value(&rules, meaning, Default::default()).unwrap(),
            };
            assert_eq!(
                rules.printer(Charset::Ascii).formula(last).as_str(),
                expected,
                "{}",
                shown(&rules, &start)
            );
        }
    }
}

#[test]
fn an_iterate_is_defined_where_the_loop_ends_within_that_many_tests() {
    let imp = rules("imp");
    let start =
        super::parsed(&imp, "while x != 1 do if x % 2 = 0 then x := x / 2 else x := 3 * x + 1");
    let over: VariableRange = "x=-3..12".parse().unwrap();
    let iterates = Iterates::of(&meaning(&imp, &start), &store(&start), &[over], 12, None).unwrap();
    assert_eq!(iterates.rows.len(), 16);
    for row in iterates.rows {
        let from = start.with_store(row.argument.as_store().unwrap().clone());
        let tests = super::steps(&imp, &from).take(1_000).filter(|step| step.starts_turn()).count();
        assert_eq!(row.defined_at(), if tests <= 12 { Some(tests) } else { None });
    }
}

#[test]
fn every_rule_fires_and_only_the_expected_sets_fork_or_stick() {
    for rules in classic_rule_sets() {
        let found = audit(
            &rules,
            1,
            AuditBudget { programs: 600, cases: 600, start_clock: &|| Box::new(|| true) },
        );
        let unfired: Vec<_> = found.unfired.iter().map(|(_, rule)| &rule.name).collect();
        assert!(unfired.is_empty(), "{}: {unfired:?}", rules.name);
        let expected: &[_] = match &*rules.name {
            "aexp" | "imp-par" | "beta" => &[Finding::Nondeterministic],
            // They have no types, so `1 + true` is a program.
            "cbv" | "cbn" => &[Finding::Stuck],
            // A run is stuck at `abort`.
            "imp-plus" => &[Finding::Stuck],
            _ => &[],
        };
        let findings: Vec<_> = found.findings.iter().map(|(finding, _)| *finding).collect();
        assert_eq!(findings, expected, "{}", rules.name);
    }
}
