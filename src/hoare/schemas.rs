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
    While,
    /// WHILE, for a test with a division: the invariant implies D, that no divisor is 0.
    DividingWhile,
    Strengthen,
    Weaken,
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

impl Rule {
    fn schema(self) -> Schema {
        let all = ["P", "P'", "Q", "Q'", "R", "I", "D", "b", "c", "c0", "c1", "x", "y", "a"]
            .map(Term::meta);
        let [p, p_, q, q_, r, i, d, b, c, c0, c1, x, y, a] = all.each_ref();
        let node = |op, args: &[&Term]| Term::node(op, args.iter().map(|&arg| arg.clone()));
        let premise = |parts: [&Term; 3]| Premise::Judgement(triple(parts));
        let implies = |left, right| Premise::Condition(node(Op::IMPLIES, &[left, right]));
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
            Rule::While | Rule::DividingWhile => {
                let safety = (self == Rule::DividingWhile).then(|| implies(i, d));
                let premises = safety.into_iter().chain([premise([&yes(i), c, i])]).collect();
                ("WHILE", "I b c D", premises, triple([i, &node(Op::WHILE, &[b, c]), &no(i)]))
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
