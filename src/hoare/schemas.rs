//! The rules of Hoare logic, as they are shown.

use crate::model::{Binders, Derivation, Judgement, Name, Op, Premise, Schema, Standing, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rule {
    Skip,
    Assign,
    Print,
    Local,
    Seq,
    If,
    Read,
    Abort,
    While(Test, Ending),
    Repeat(Ending),
    /// `repeat`, by way of `while`.
    Unroll,
    For,
    Strengthen,
    Weaken,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Test {
    Safe,
    /// The invariant implies D, that no divisor is 0.
    Divides,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Ending {
    Unshown,
    /// By the variant e, whose value before a turn is V.
    Shown,
}

#[derive(Default)]
pub struct Schemas(FxHashMap<Rule, Rc<Schema>>);

impl Schemas {
    /// `bindings` are in the order of the rule's metavariables.
    pub fn apply(
        &mut self,
        rule: Rule,
        conclusion: [&Term; 3],
        bindings: &[&Term],
        premises: Vec<Rc<Derivation>>,
    ) -> Rc<Derivation> {
        let schema = self.0.entry(rule).or_insert_with(|| Rc::new(rule.schema())).clone();
        let bindings = bindings.iter().map(|&term| Some(term.clone())).collect();
        Derivation::new(Some(schema), triple(conclusion), bindings, premises, Standing::Proved)
    }
}

fn triple([pre, command, post]: [&Term; 3]) -> Judgement {
    Judgement::triple(pre.clone(), command.clone(), post.clone())
}

fn node(op: Op, args: &[&Term]) -> Term {
    Term::node(op, args.iter().map(|&arg| arg.clone()))
}

impl Rule {
    fn schema(self) -> Schema {
        let all = ["P", "P'", "Q", "Q'", "R", "I", "D", "b", "c", "c0", "c1", "x", "y", "a"]
            .map(Term::meta);
        let [p, p_, q, q_, r, i, d, b, c, c0, c1, x, y, a] = all.each_ref();
        let (all, and) =
            (["e", "V", "a0", "a1"].map(Term::meta), |p: &_, q: &_| node(Op::AND, &[p, q]));
        let [e, v, a0, a1] = all.each_ref();
        let [held, bounded, less] =
            [(Op::EQ, v), (Op::GE, &Term::int(0)), (Op::LT, v)].map(|(op, n)| node(op, &[e, n]));
        let premise = |parts: [&Term; 3]| Premise::Judgement(triple(parts));
        let implies = |left: &_, right: &_| Premise::Condition(node(Op::IMPLIES, &[left, right]));
        let (yes, no) =
            (|left| node(Op::AND, &[left, b]), |left| node(Op::AND, &[left, &node(Op::NOT, &[b])]));
        let (name, metavariables, premises, conclusion) = match self {
            Rule::Skip => ("SKIP", "P", vec![], triple([p, &node(Op::SKIP, &[]), p])),
            Rule::Print => ("PRINT", "P a", vec![], triple([p, &node(Op::PRINT, &[a]), p])),
            Rule::Assign => (
                "ASSGN",
                "x a Q",
                vec![],
                triple([&node(Op::SUBST, &[q, a, x]), &node(Op::ASSIGN, &[x, a]), q]),
            ),
            Rule::Local => {
                let renamed =
                    node(Op::SEQ, &[&node(Op::ASSIGN, &[y, a]), &node(Op::SUBST, &[c, y, x])]);
                (
                    "LOCAL",
                    "x y a c P Q",
                    vec![premise([p, &renamed, q])],
                    triple([p, &node(Op::LET, &[x, a, c]), q]),
                )
            }
            Rule::Seq => (
                "SEQ",
                "R P Q c0 c1",
                vec![premise([p, c0, r]), premise([r, c1, q])],
                triple([p, &node(Op::SEQ, &[c0, c1]), q]),
            ),
            Rule::If => (
                "IF",
                "b P Q c0 c1",
                vec![premise([&yes(p), c0, q]), premise([&no(p), c1, q])],
                triple([p, &node(Op::IF, &[b, c0, c1]), q]),
            ),
            Rule::Read => {
                let conclusion = triple([&node(Op::FORALL, &[x, q]), &node(Op::READ, &[x]), q]);
                ("READ", "x Q", vec![], conclusion)
            }
            Rule::Abort => ("ABORT", "P Q", vec![], triple([p, &node(Op::ABORT, &[]), q])),
            Rule::While(test, ending) => {
                let (name, metavariables, turn) = match ending {
                    Ending::Unshown => ("WHILE", "I b c D", vec![premise([&yes(i), c, i])]),
                    Ending::Shown => {
                        let turn = premise([&and(&yes(i), &held), c, &and(i, &less)]);
                        ("WHILE-TOTAL", "I b c e V D", vec![implies(&yes(i), &bounded), turn])
                    }
                };
                let premises =
                    (test == Test::Divides).then(|| implies(i, d)).into_iter().chain(turn);
                (
                    name,
                    metavariables,
                    premises.collect(),
                    triple([i, &node(Op::WHILE, &[b, c]), &no(i)]),
                )
            }
            Rule::Repeat(ending) => {
                let (name, metavariables, pre, again) = match ending {
                    Ending::Unshown => ("REPEAT", "I b c R Q", i.clone(), i.clone()),
                    Ending::Shown => (
                        "REPEAT-TOTAL",
                        "I b c R Q e V",
                        and(i, &held),
                        and(&and(i, &bounded), &less),
                    ),
                };
                let premises =
                    vec![premise([&pre, c, r]), implies(&yes(r), q), implies(&no(r), &again)];
                (name, metavariables, premises, triple([i, &node(Op::REPEAT, &[c, b]), q]))
            }
            Rule::Unroll => {
                let unrolled = node(Op::SEQ, &[c, &node(Op::WHILE, &[&node(Op::NOT, &[b]), c])]);
                (
                    "UNROLL",
                    "b c P Q",
                    vec![premise([p, &unrolled, q])],
                    triple([p, &node(Op::REPEAT, &[c, b]), q]),
                )
            }
            Rule::For => {
                let inside = and(&and(i, &node(Op::LE, &[a0, x])), &node(Op::LE, &[x, a1]));
                let next = node(Op::SUBST, &[i, &node(Op::ADD, &[x, &Term::int(1)]), x]);
                let [turns, is_empty] = [Op::LE, Op::GT].map(|op| node(op, &[a0, a1]));
                let case =
                    |test, then| node(Op::IMPLIES, &[test, &node(Op::SUBST, &[then, a0, x])]);
                let ended = node(Op::EQ, &[x, &node(Op::ADD, &[a1, &Term::int(1)])]);
                let premises =
                    vec![premise([&inside, c, &next]), implies(&and(&and(i, &turns), &ended), q)];
                let entry = and(&case(&turns, i), &case(&is_empty, q));
                (
                    "FOR",
                    "I x a0 a1 c Q",
                    premises,
                    triple([&entry, &node(Op::FOR, &[x, a0, a1, c]), q]),
                )
            }
            Rule::Strengthen => {
                ("CONSEQ", "P P' Q c", vec![implies(p, p_), premise([p_, c, q])], triple([p, c, q]))
            }
            Rule::Weaken => {
                ("CONSEQ", "Q' Q P c", vec![premise([p, c, q_]), implies(q_, q)], triple([p, c, q]))
            }
        };
        let metavariables = metavariables.split(' ').map(Name::new).collect();
        Schema::new(name.into(), metavariables, premises, conclusion, None, Binders::classic())
    }
}
