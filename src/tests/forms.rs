//! The core takes any number of judgement forms, and configurations of any shape. No classic file
//! can declare those, so these languages are drafted directly.

use super::{fast_paths, for_all, rule_file};
use crate::engine::{Generator, Graph, Outcome, derive, run};
use crate::model::{
    Configuration, Half, Item, Judgement, Part, Premise, Relation, Side, Source, Span, Term,
};
use crate::rules::draft::{Draft, Origin, Section, State, Written};
use crate::rules::{Rules, compile};
use crate::syntax::{Charset, Dialect, Position, Reading};

/// A row of terms with bars between them. The first is the subject.
fn side(text: &str) -> Side {
    let mut parts = text.split(" | ").filter(|part| !part.is_empty()).map(term);
    Side::new(parts.next(), parts)
}

fn term(text: &str) -> Term {
    let reading =
        Reading { dialect: Dialect::Rule(None), is_constructor: &|_| true, ..Reading::PLAIN };
    reading.term(&Source::new("term", text), 0..text.len(), Position::Expression).unwrap()
}

fn configuration(text: &str) -> Configuration {
    let Side { term, state } = side(text);
    Configuration { term, state }
}

fn holds(relation: Relation, from: &str, to: &str) -> Judgement {
    Judgement { relation, from: side(from), to: Some(side(to)) }
}

fn premise(relation: Relation, from: &str, to: &str) -> Premise {
    Premise::Judgement(holds(relation, from, to))
}

fn condition(text: &str) -> Premise {
    Premise::Condition(term(text))
}

/// `starts` has a line for each relation, and a rule goes to that of its conclusion.
fn language(
    syntax: &str,
    starts: &[(Relation, &str)],
    rules: Vec<(&str, Vec<Premise>, Judgement)>,
) -> Rules {
    let classic = rule_file(&format!("syntax\n{syntax}\nbig-step\nstart e"));
    let origin = Origin { source: classic.source.clone(), span: Span::NONE };
    let section = |&(relation, start): &(Relation, &str)| Section {
        starts: vec![(side(start), origin.clone())],
        irreducible_is_final: true,
        ..Section::new(relation, origin.clone())
    };
    let mut sections: Vec<_> = starts.iter().map(section).collect();
    for (name, premises, conclusion) in rules {
        let own = sections.iter_mut().find(|own| own.relation == conclusion.relation).unwrap();
        own.rules.push(Written {
            name: name.into(),
            origin: origin.clone(),
            premises: premises.into_iter().map(|premise| (premise, Span::NONE)).collect(),
            conclusion: (conclusion, Span::NONE),
            foreign_arrows: Vec::new(),
        });
    }
    let productions = classic.signature.productions;
    let draft = Draft { state: State::Written, productions, sections, ..Draft::default() };
    compile(draft, &classic.source).unwrap_or_else(|error| panic!("{error}"))
}

/// A form whose places have a sign and spaces between them.
fn form(name: &'static str, places: &[(Half, Part)], signs: &[&'static str]) -> Relation {
    let between = signs.iter().map(|sign| vec![Item::Space, Item::Sign(sign, sign), Item::Space]);
    let places = places.iter().zip(between.chain([Vec::new()]));
    let items =
        places.map(|(&(half, part), after)| [vec![Item::Place(half, part)], after].concat());
    Relation::declare(name, &items.collect::<Vec<_>>().concat())
}

#[test]
fn a_type_system_of_three_judgements() {
    let [subject, beside, result] =
        [(Half::From, Part::Term), (Half::From, Part::State(0)), (Half::To, Part::Term)];
    let types = form("typing", &[beside, subject, result], &["⊢", ":"]);
    let has = form("lookup", &[subject, beside, result], &["∋", ":"]);
    let below = form("subtyping", &[subject, beside], &["<:"]);
    let rules = language(
        "x, y ::= variable\nn ::= integer\nt ::= num() | top() | arrow(t1, t2)\n\
         G ::= nil() | cons(x, t, G)\ne ::= x | n | lam(x, t, e) | app(e1, e2)",
        &[(types, "e | G"), (has, "G | x"), (below, "t1 | t2")],
        vec![
            ("NUM", vec![], holds(types, "n | G", "num()")),
            ("VAR", vec![premise(has, "G | x", "t")], holds(types, "x | G", "t")),
            (
                "ABS",
                vec![premise(types, "e | cons(x, t1, G)", "t2")],
                holds(types, "lam(x, t1, e) | G", "arrow(t1, t2)"),
            ),
            (
                "APP",
                vec![
                    premise(types, "e1 | G", "arrow(t1, t2)"),
                    premise(types, "e2 | G", "t3"),
                    premise(below, "t3 | t1", ""),
                ],
                holds(types, "app(e1, e2) | G", "t2"),
            ),
            ("HERE", vec![], holds(has, "cons(x, t, G) | x", "t")),
            (
                "THERE",
                vec![condition("x != y"), premise(has, "G | x", "t")],
                holds(has, "cons(y, t1, G) | x", "t"),
            ),
            ("SAME", vec![], holds(below, "t | t", "")),
            ("TOP", vec![], holds(below, "t | top()", "")),
        ],
    );
    let printer = rules.printer(Charset::Unicode);
    let typed = |program| derive(&rules, types, &configuration(program), Some(100));

    let good = typed(r#"app(lam("f", top(), lam("g", num(), "f")), 1) | nil()"#);
    let names: Vec<_> = good.tree.nodes().map(|node| node.name()).collect();
    assert_eq!(names, ["APP", "ABS", "ABS", "VAR", "THERE", "HERE", "NUM", "TOP"]);
    assert_eq!(good.end, configuration("arrow(num(), top())"));
    let line = |node: &Judgement| printer.judgement(node, [None; 2]).to_string();
    let lines: Vec<_> = good.tree.nodes().map(|node| line(&node.conclusion)).collect();
    assert_eq!(
        lines[5..],
        ["cons(f, top(), nil()) ∋ f : top()", "nil() ⊢ 1 : num()", "num() <: top()"]
    );
    assert_eq!(line(&good.tree.premises[1].conclusion.goal()), "nil() ⊢ 1 : ??");

    let reason = typed("app(1, 2) | nil()").outcome.reason(printer).unwrap().fact();
    assert!(reason.ends_with("of the form `arrow(t₁, t₂)`, but it gives `num()`"), "{reason}");
}

/// A term, a stack and a count. Some congruences ask for a sort of stack, or keep the state.
fn stack_machine() -> Rules {
    let step = Relation::SMALL_STEP;
    let congruence = |name, inner: (&str, &str), from, to| {
        (name, vec![premise(step, inner.0, inner.1)], holds(step, from, to))
    };
    let passes = ("e | k | m", "e' | k' | m'");
    language(
        "n, m, p ::= integer\nf ::= on(n, k)\nk ::= nil() | f\n\
         e ::= n | e1 + e2 | push(e) | pop() | full(e) | stays(e) | pure(e) | times(n, e)",
        &[(step, "e | k | m")],
        vec![
            congruence("LEFT", passes, "e + e2 | k | m", "e' + e2 | k' | m'"),
            congruence("RIGHT", passes, "n + e | k | m", "n + e' | k' | m'"),
            ("ADD", vec![condition("p = n + n1")], holds(step, "n + n1 | k | m", "p | k | m")),
            congruence("ARG", passes, "push(e) | k | m", "push(e') | k' | m'"),
            (
                "PUSH",
                vec![condition("p = m + 1")],
                holds(step, "push(n) | k | m", "n | on(n, k) | p"),
            ),
            ("POP", vec![], holds(step, "pop() | on(n, k) | m", "n | k | m")),
            ("EMPTY", vec![], holds(step, "pop() | nil() | m", "m | nil() | m")),
            congruence("FULL", ("e | f | m", "e' | k | p"), "full(e) | f | m", "full(e') | k | p"),
            congruence(
                "STAY",
                ("e | k | m", "e' | f | p"),
                "stays(e) | k | m",
                "stays(e') | f | p",
            ),
            congruence("PURE", ("e | k | m", "e' | k | m"), "pure(e) | k | m", "pure(e') | k | m"),
            ("FULL-OUT", vec![], holds(step, "full(e) | k | m", "e | k | m")),
            ("STAY-OUT", vec![], holds(step, "stays(e) | k | m", "e | k | m")),
            ("PURE-OUT", vec![], holds(step, "pure(e) | k | m", "e | k | m")),
            ("DONE", vec![condition("n <= 0")], holds(step, "times(n, e) | k | m", "0 | k | m")),
            (
                "AGAIN",
                vec![condition("n > 0"), condition("p = n - 1")],
                holds(step, "times(n, e) | k | m", "e + times(p, e) | k | m"),
            ),
        ],
    )
}

#[test]
fn a_configuration_of_three_places() {
    let rules = stack_machine();
    let start = configuration("times(3, push(2)) + pop() | nil() | 0");
    let ran = run(&rules, &start, None, &mut |_| {});
    assert!(matches!(ran.outcome, Outcome::Final));
    let end = rules.printer(Charset::Unicode).configuration(&ran.end, None);
    assert_eq!((end.as_str(), ran.steps), ("⟨8, on(2, on(2, nil())), 3⟩", 12));
    assert_eq!(Graph::explore(&rules, &start, None, &mut |_| {}).nodes.len(), 13);
}

#[test]
fn the_fast_paths_take_any_shape_of_configuration() {
    let rules = stack_machine();
    let (mut generator, empty) = (Generator::new(&rules, 3), configuration("0 | nil() | 0"));
    let start = |size: u32| empty.with_term(generator.term(rules.program_sorts(), 1 + size % 25));
    let replayed = for_all(&rules, (0..1_500).map(start), |start| {
        fast_paths::hold_machine_to_the_plain_steps(&rules, start);
        fast_paths::hold_replay_to_the_plain_steps(&rules, start)
    });
    assert!(replayed.iter().sum::<usize>() > 5_000);
}
