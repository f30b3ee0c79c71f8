//! What a program calls its bound names never changes its result or its verdict.

use super::{rule_file, rules, written};
use crate::engine::{
    BackwardGenerator, EvaluationOutcome, Excerpt, Generator, Posed, derive_goal, run,
};
use crate::model::{Name, Relation, Source, Term};
use crate::practice::{Checked, MarkingTask, Rigour, check};
use crate::render::{Detail, Format, Report};
use crate::rules::Rules;
use crate::syntax::{Charset, clean};

const MOST_STEPS: u64 = 12;

/// Rules that move a term under a binder, take one from under it, or compare bound names.
const STEPS: [&str; 9] = [
    "---- LET\nlet1(x, e1, e2) → e2[e1/x]",
    "---- FLOAT\napp(let1(x, e1, e2), e3) → let1(x, e1, app(e2, e3))",
    "---- SINK\nlet1(x, e1, lam(y, e2)) → lam(y, let1(x, e1, e2))",
    "---- ASSOC\nlet1(x, let1(y, e1, e2), e3) → let1(y, e1, let1(x, e2, e3))",
    "---- NAME\napp(lam(x, e1), e2) → let1(x, e2, e1)",
    "---- TWICE\napp(app(lam(x, lam(y, e1)), e2), e3) → e1[e2/x][e3/y]",
    "e → e'\n---- XI\nlam(x, e) → lam(x, e')",
    "e1 → e1'\n---- LEFT\napp(e1, e2) → app(e1', e2)",
    "e2 → e2'\n---- BODY\nlet1(x, e1, e2) → let1(x, e1, e2')",
];

/// Further rules, which only a file with a declared grammar can state.
const DECLARED_STEPS: [&str; 5] = [
    "x ∉ fv(e)\n---- ETA\nlam(x, app(e, x)) → e",
    "x ∉ fv(e2)\n---- DROP\nlet1(x, e1, e2) → e2",
    "---- EXPAND\nlet1(x, e1, e2) → app(lam(k, app(k, e1)), lam(x, e2))",
    "x ∉ fv(e3)\n---- LIFT\napp(e3, let1(x, e1, e2)) → let1(x, e1, app(e3, e2))",
    "x ≠ y\n---- SWAP\nlam(x, lam(y, app(e1, e2))) → lam(y, lam(x, e1))",
];

const SUBSTITUTION: &str = "function sub\nform sub(e1, x, e2) = e3\n\n\
    sub(x, x, e) = e\nsub(y, x, e) = y\n\
    sub(app(e1, e2), x, e) = app(sub(e1, x, e), sub(e2, x, e))\n\
    sub(lam(x, e1), x, e) = lam(x, e1)\n\
    sub(lam(y, e1), x, e) = lam(y, sub(e1, x, e))WHERE\n\
    sub(let1(x, e1, e2), x, e) = let1(x, sub(e1, x, e), e2)\n\
    sub(let1(y, e1, e2), x, e) = let1(y, sub(e1, x, e), sub(e2, x, e))WHERE\n";

const TYPING: &str = "judgement typing\nform Γ ⊢ e : τ\nstart ⊢ e : ?\n\n\
    LOOKUP\n---- VAR\nΓ ⊢ x : τ\n\n\
    FRESHΓ, x : τ1 ⊢ e : τ2\n---- ABS\nΓ ⊢ lam(x, e) : to(τ1, τ2)\n\n\
    Γ ⊢ e1 : to(τ1, τ2)   Γ ⊢ e2 : τ1\n---- APP\nΓ ⊢ app(e1, e2) : τ2\n\n\
    Γ ⊢ e1 : τ1   Γ, x : τ1 ⊢ e2 : τ2\n---- BIND\nΓ ⊢ let1(x, e1, e2) : τ2\n";

/// A calculus with some of those rules in some order. An odd seed gives it the built-in grammar.
fn random_calculus(seed: u64) -> String {
    let dice = rules("arith");
    let mut dice = Generator::new(&dice, seed);
    let mut pick = |all: &[&'static str]| all[dice.below(all.len())];
    let is_declared = seed.is_multiple_of(2);
    let pool = [&STEPS[..], if is_declared { &DECLARED_STEPS } else { &[] }].concat();
    let mut steps = Vec::new();
    for rule in (0..6).map(|_| pick(&pool)) {
        if !steps.contains(&rule) {
            steps.push(rule);
        }
    }
    let beta = "---- BETA\napp(lam(x, e1), e2) → e1[e2/x]";
    let by_function = "---- BETA\napp(lam(x, e1), e2) → sub(e1, x, e2)";
    steps.push(if is_declared { pick(&[beta, by_function]) } else { beta });
    let lam = "lam(x, e) binds x in e\n";
    let binders = format!(
        "binders\nlet1(x, e1, e2) binds x in e2\n{}",
        pick(if steps.contains(&beta) {
            &["", "lam(x, e) binds x in e\n"]
        } else {
            std::slice::from_ref(&lam)
        })
    );
    let syntax =
        "syntax\nx, y, k ::= variable\ne ::= x | lam(x, e) | app(e1, e2) | let1(x, e1, e2)\n";
    let steps = steps.join("\n\n");
    if !is_declared {
        return format!("{syntax}{binders}small-step\nstart e\nfinal irreducible\n\n{steps}\n");
    }
    let conditions = ["", "   where y ∉ fv(e)", "   where y ∉ fv(e)   y ≠ x", "   where y fresh"];
    let substitution = SUBSTITUTION.replace("WHERE", pick(&conditions));
    let typing = TYPING.replace("LOOKUP", pick(&["τ = Γ(x)", "x : τ ∈ Γ"]));
    let typing = typing.replace("FRESH", pick(&["", "x ∉ dom(Γ)   "]));
    format!(
        "grammar own\n{syntax}τ ::= o | to(τ1, τ2)\nΓ ::= x : τ, …\n{binders}{substitution}{typing}\
         small-step\nform e → e'\n\n{steps}\n"
    )
}

/// `term` with each bound name changed to one of a few, so that they clash wherever they may.
fn renamed(rules: &Rules, term: &Term, dice: &mut Generator) -> Term {
    let binders = &rules.signature.binders;
    let mut term = term.map_args(|_, arg| renamed(rules, arg, dice));
    let all = term.op().map_or(&[][..], |op| binders.of(op, term.args().len()));
    for place in all.iter().map(|binder| binder.names) {
        let Some(old) = term.args()[place].as_var() else { continue };
        let stem = if old.as_str().starts_with('\'') { "'" } else { "" };
        let new =
            Name::of_kind(&format!("{stem}{}", ["x", "y", "k", "x'"][dice.below(4)]), old.kind());
        let changed = binders.with_declared_names(&term, place, &Term::var(new));
        term = changed.filter(|changed| binders.are_alike(changed, &term)).unwrap_or(term);
    }
    term
}

/// Poses `term` by way of its text, as a user would give it.
fn posed(rules: &Rules, term: &Term) -> Option<Posed> {
    let text = rules.printer(Charset::Unicode).term(term).to_string();
    Some(Posed::read(rules, &Source::new("program", text), None).ok()?.1)
}

fn is_correct(rules: &Rules, posed: &Posed, answer: &str) -> Result<(), String> {
    let task = MarkingTask {
        denotation: None,
        posed,
        relation: None,
        rigour: Rigour::Lenient,
        most: Some(MOST_STEPS),
    };
    match check(rules, task, &Source::new("answer", clean(answer)), Charset::Unicode) {
        Ok(Checked::Correct(..)) => Ok(()),
        Ok(other) => Err(other.words(true).join("\n")),
        Err(error) => Err(error.to_string()),
    }
}

/// Gives the number of steps and rules that were compared.
fn compare(rules: &Rules, [old, new]: [&Posed; 2], context: &str) -> u64 {
    let binders = &rules.signature.binders;
    let mut compared = 0;
    if old.goal(rules, Relation::SMALL_STEP).is_ok() {
        let [mut first, second] =
            [old, new].map(|posed| run(rules, &posed.start, Some(MOST_STEPS), &mut |_| {}));
        let ends = first.end.term.as_ref().zip(second.end.term.as_ref());
        assert!(ends.is_none_or(|(a, b)| binders.are_alike(a, b)), "{context}");
        assert_eq!(
            (first.outcome.name(), first.steps),
            (second.outcome.name(), second.steps),
            "{context}"
        );
        compared += first.steps;
        if matches!(first.outcome, EvaluationOutcome::Final) {
            let trace = Report::Trace(Excerpt::whole(rules, &old.start, &mut first), Detail::Lines);
            let answer = written(trace, rules, Format::Text, Charset::Unicode, None);
            assert_eq!(is_correct(rules, new, &answer), Ok(()), "{context}\n{answer}");
        }
    }
    for relation in old.relations().filter(|relation| *relation != Relation::SMALL_STEP) {
        let derived = [old, new]
            .map(|posed| derive_goal(rules, posed.goal(rules, relation).unwrap(), Some(2_000)));
        assert_eq!(derived[0].outcome.name(), derived[1].outcome.name(), "{context}");
        if matches!(derived[0].outcome, EvaluationOutcome::Final) {
            compared += derived[0].tree.size() as u64;
            let answer = written(
                Report::Derivation(&derived[0]),
                rules,
                Format::Outline,
                Charset::Unicode,
                None,
            );
            assert_eq!(is_correct(rules, new, &answer), Ok(()), "{context}\n{answer}");
        }
    }
    compared
}

/// A random program. If `size` is even, it is made to have a derivation, or to be what some rule
/// rewrites.
fn program(rules: &Rules, size: u32, generator: &mut Generator) -> Option<Term> {
    if rules.has_transitions() {
        let steps = &rules.system(Relation::SMALL_STEP)?.rules;
        let rule = &steps[generator.below(steps.len())];
        let instance = generator.instance(rule, size);
        let any = generator.configuration(size);
        let chosen = if size.is_multiple_of(2) { instance.or(any) } else { any };
        return chosen?.term;
    }
    let start = &rules.starts[generator.below(rules.starts.len())];
    let mut backward = BackwardGenerator::new(rules, generator.below(1 << 30) as u64);
    let goal = backward.instance(&rules.blank(start.relation), size / 2);
    if size.is_multiple_of(2)
        && let Some(goal) = goal
        && let Some(subject) = goal.subject()
        && rules.signature.sorts.is(subject, start.sort)
    {
        return Some(subject.clone());
    }
    generator.term(rules.signature.sorts.only(start.sort), size)
}

fn try_programs(rules: &Rules, seed: u64, count: u32) -> u64 {
    let mut generator = Generator::new(rules, seed);
    let mut compared = 0;
    for size in (0..count).map(|index| 5 + index % 14) {
        let Some(term) = program(rules, size, &mut generator) else { continue };
        let terms = [renamed(rules, &term, &mut generator), renamed(rules, &term, &mut generator)];
        let [Some(old), Some(new)] = terms.each_ref().map(|term| posed(rules, term)) else {
            continue;
        };
        let [a, b] = terms.each_ref().map(|term| rules.printer(Charset::Unicode).term(term));
        let file = if rules.name == "test" { &rules.source.text } else { &rules.name };
        compared += compare(rules, [&old, &new], &format!("{file}\n{a}\n{b}"));
    }
    compared
}

#[test]
fn under_random_rule_files() {
    let files = (0..40).map(|seed| try_programs(&rule_file(&random_calculus(seed)), seed, 40));
    let compared: u64 = files.sum();
    assert!(compared > 2_000, "{compared}");
}

#[test]
fn under_the_bundled_languages_that_substitute() {
    for name in ["cbv", "cbn", "beta", "stlc", "system-f", "records", "refs"] {
        let compared = try_programs(&rules(name), 5, 200);
        assert!(compared > 20, "{name}: {compared}");
    }
}
