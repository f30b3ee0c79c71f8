//! What `prove` and `equiv` claim is never contradicted by running the program.

use super::rules;
use crate::denotation::usual::command;
use crate::engine::Generator;
use crate::hoare::{Equivalence, Proof, ProofVerdict, Triple, equivalence, verify};
use crate::model::{Int, Name, Op, Source, Store, Term, Unset};
use crate::render::proof::ProofReport;
use crate::render::{Format, Report};
use crate::rules::Rules;
use crate::syntax::Charset;
use crate::validity::Solver;
use std::path::Path;
use std::time::Duration;

/// Each is a keyword or a function of SMT-LIB.
const NAMES: [&str; 3] = ["assert", "div", "ite"];

fn solver(name: &str) -> Solver {
    Solver::find(Some(Path::new(name)), Duration::from_secs(1)).unwrap().unwrap()
}

fn generator(rules: &Rules, seed: u64) -> Generator<'_> {
    let mut generator = Generator::new(rules, seed);
    generator.variables = NAMES.map(Name::new).to_vec();
    generator.numbers = vec![-7, -3, -2, -1, 0, 1, 2, 3, 5];
    generator
}

fn stores() -> impl Iterator<Item = Store> {
    let values = [-7, -3, -2, -1, 0, 1, 2, 5];
    (0..512).map(move |index| {
        (0..3)
            .map(|place| (Name::new(NAMES[place]), Int::from(values[index >> (3 * place) & 7])))
            .collect()
    })
}

fn end(c: &Term, start: &Store) -> Option<Store> {
    command(c, start, Unset::Stuck, 12).ok()
}

fn text(term: &Term) -> String {
    crate::syntax::Printer::new(Charset::Ascii, Default::default()).formula(term).to_string()
}

/// A command with a random invariant on each loop.
fn annotated(c: &Term, assertion: &mut dyn FnMut() -> Term) -> Term {
    let c = c.map_args(|_, arg| annotated(arg, assertion));
    match c.view() {
        Some((op, _)) if op.is_loop() => Term::node(Op::INVARIANT, [assertion(), c]),
        _ => c,
    }
}

/// The solver alone is asked too, as small values would otherwise refute most triples before it.
fn triples_are_sound(solver: &Solver) {
    let imp = rules("imp");
    let [commands, numbers, conditions] = imp.start_sorts().try_into().unwrap();
    let mut generator = generator(&imp, 16);
    let mut proved = 0;
    let mut refuted = 0;
    for round in 0..120 {
        let c = generator.term(commands, 3 + round % 9).unwrap();
        let c = annotated(&c, &mut || generator.term(conditions, 3).unwrap());
        let [a, b, other] =
            [numbers, conditions, conditions].map(|sort| text(&generator.term(sort, 4).unwrap()));
        let start = stores().nth(generator.below(512)).unwrap();
        let pinned = |store: &Store| {
            store
                .entries()
                .iter()
                .map(|(x, n)| format!("{x} = {n}"))
                .collect::<Vec<_>>()
                .join(" && ")
        };
        let (pre, post) = match (round % 4, end(&crate::syntax::erased(&c), &start)) {
            (0, Some(end)) => (pinned(&start), pinned(&end)),
            (1, _) => (b, format!("exists div. div = ({a}) + ite")),
            (2, _) => (format!("forall ite. ite > 3 || ite < 0 || ({b})"), other),
            _ => (b.clone(), format!("({b}) || ({other})")),
        };
        let source = Source::new("test", format!("{{{pre}}} {} {{{post}}}", text(&c)));
        let triple = Triple::of(&imp.parse_triple(&source, "").unwrap()).unwrap().unwrap();
        let breaks = |start: &Store| {
            Triple::holds(&triple.pre, start) == Some(true)
                && end(&triple.command, start)
                    .is_some_and(|end| Triple::holds(&triple.post, &end) == Some(false))
        };
        let proof = Proof::of(&triple).unwrap();
        if stores().any(|start| breaks(&start)) {
            assert!(
                !proof.obligations.iter().all(|obligation| solver.proves(&proof, obligation)),
                "{}",
                source.text
            );
        }
        match verify(&triple, &proof, Some(solver)).verdict {
            ProofVerdict::Proved => {
                assert!(!stores().any(|start| breaks(&start)), "{}", source.text);
                proved += 1;
            }
            ProofVerdict::Refuted { start, end } => {
                assert_eq!(
                    command(&triple.command, &start, Unset::Stuck, u64::MAX).as_ref(),
                    Ok(&end)
                );
                assert!(
                    Triple::holds(&triple.pre, &start) != Some(false)
                        && Triple::holds(&triple.post, &end) != Some(true)
                );
                refuted += 1;
            }
            _ => {}
        }
    }
    assert!(proved >= 15 && refuted >= 10, "{proved} proved, {refuted} refuted");
}

#[test]
#[ignore = "needs z3"]
fn z3_proves_no_triple_that_a_run_refutes() {
    triples_are_sound(&solver("z3"));
}

#[test]
#[ignore = "needs cvc5"]
fn cvc5_proves_no_triple_that_a_run_refutes() {
    triples_are_sound(&solver("cvc5"));
}

/// Loops that count down, round random commands of imp-plus that may spoil the count.
#[test]
#[ignore = "needs z3"]
fn what_is_proved_to_end_ends_and_its_decorated_program_is_proved() {
    let plus = rules("imp-plus");
    let z3 = solver("z3");
    let [commands, _, conditions] = plus.start_sorts().try_into().unwrap();
    let mut generator = generator(&plus, 18);
    generator.variables = ["x", "y", "z"].map(Name::new).to_vec();
    let renamed = |store: Store| {
        let values = store.entries().into_iter().map(|(_, n)| n.clone());
        Store::from_iter(["x", "y", "z"].map(Name::new).into_iter().zip(values))
    };
    let settle = |text: &str| {
        let triple = Triple::of(&plus.parse_triple(&Source::new("test", text), "").ok()?)?.ok()?;
        let proof = Proof::of(&triple).ok()?;
        let verification = verify(&triple, &proof, Some(&z3.hasty()));
        Some((triple, proof, verification))
    };
    let mut proved = 0;
    let mut failed = 0;
    for round in 0..160 {
        let c = generator.term(commands, 2 + round % 6).unwrap().with_balanced_assignments();
        let c = text(&annotated(&c, &mut || Term::truth(true)));
        let post = text(&generator.term(conditions, 3).unwrap());
        let inner = "while y > 0 inv true variant y do y--";
        let body = [
            format!("while x > 0 inv true variant x do ({c}; x--)"),
            format!("while x > 0 inv x < 9 variant x do ({inner}; {c}; {{x < 9}} x--)"),
            format!("repeat {{inv: true}} ({c}; x--) until x <= 0 variant x"),
            format!("for z := x to 2 inv x < 9 do {c}; {inner}"),
        ];
        let written = format!("[x < 9] {} [x <= 0 || y <= 0 || {post}]", body[round as usize % 4]);
        let Some((triple, proof, verification)) = settle(&written) else { continue };
        if !matches!(verification.verdict, ProofVerdict::Proved) {
            failed += 1;
            continue;
        }
        for start in stores().map(|store| {
            renamed(store).with_input([5, -3, 7].map(Int::from).into_iter().cycle().take(500))
        }) {
            let end = command(&triple.command, &start, Unset::Stuck, 5_000);
            assert!(
                end.is_ok_and(|end| Triple::holds(&triple.post, &end) != Some(false)),
                "{written}"
            );
        }
        let report =
            Report::Proof(ProofReport { proof: &proof, verification: &verification, advice: None });
        let printed = super::written(report, &plus, Format::Text, Charset::Unicode, Some(60));
        assert!(
            settle(&printed)
                .is_some_and(|settled| matches!(settled.2.verdict, ProofVerdict::Proved)),
            "{written}\n{printed}"
        );
        proved += 1;
    }
    assert!(proved >= 20 && failed >= 20, "{proved} proved, {failed} not");
}

/// Pairs that differ in one place, so that many are equivalent and many are not.
fn equivalences_are_sound(solver: Option<&Solver>) {
    let imp = rules("imp");
    let mut generator = generator(&imp, 17);
    let mut counts = [0; 2];
    for round in 0..150 {
        let first = generator.term(imp.start_sorts()[0], 4 + round % 10).unwrap();
        let mut others = crate::engine::smaller(&imp, &first);
        others.retain(|term| imp.signature.sorts.is_of(term, imp.start_sorts()[0]));
        if others.is_empty() {
            continue;
        }
        let second = others.swap_remove(generator.below(others.len()));
        let [first, second] =
            [first, second].map(|c| imp.parse(&Source::new("test", text(&c))).unwrap());
        let outcomes = |start: &Store, turns| {
            [&first, &second].map(|c| command(&c.term, start, Unset::Stuck, turns))
        };
        match equivalence([&first, &second], solver).unwrap() {
            Equivalence::Equivalent(why) => {
                let is_open =
                    |end: &_| matches!(end, Err(crate::denotation::NoDenotation::Limit(_)));
                for ends in stores()
                    .map(|start| outcomes(&start, 12))
                    .filter(|ends| !ends.iter().any(is_open))
                {
                    assert!(
                        ends[0].as_ref().ok() == ends[1].as_ref().ok(),
                        "{} ~ {} {why}",
                        first.source.text,
                        second.source.text
                    );
                }
                counts[0] += 1;
            }
            Equivalence::Different { start, .. } => {
                let [one, other] = outcomes(&start, 1_000_000);
                assert_ne!(one.ok(), other.ok());
                counts[1] += 1;
            }
            Equivalence::Unknown(_) => {}
        }
    }
    assert!(counts.iter().all(|count| *count >= 10), "{counts:?}");
}

#[test]
fn the_laws_equate_no_commands_that_differ() {
    equivalences_are_sound(None);
}

#[test]
#[ignore = "needs z3"]
fn the_solver_equates_no_commands_that_differ() {
    equivalences_are_sound(Some(&solver("z3")));
}
