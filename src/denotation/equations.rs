//! The semantic equations. The one that is shown is the one that is used: the general form comes
//! from applying the same function to metavariables.

use crate::model::{Name, Op, Store, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    pub name: String,
    /// `left = right`, over metavariables.
    pub general: Term,
}

/// `F⟦phrase⟧argument`
pub fn meaning(function: &str, phrase: &Term, argument: Option<Term>) -> Term {
    Term::node(
        Op::Meaning,
        [Term::Label(Name::new(function)), phrase.clone()].into_iter().chain(argument),
    )
}

/// The right side of the equation whose left side is `F⟦phrase⟧argument`.
pub fn right_side(function: &str, phrase: &Term, argument: Option<&Term>) -> Option<Term> {
    let node = |op, args: &[Term]| Term::node(op, args.iter().cloned());
    let of = |function, part: &Term| meaning(function, part, argument.cloned());
    let then = |c: &Term, store: Term| meaning("C", c, Some(store));
    let variable = |x| Term::var(Name::new(x));
    let is_variable = phrase.as_var().is_some() || *phrase == Term::meta("x");
    Some(match (function, phrase.view(), argument.cloned()) {
        ("P", Some((Op::On, [s])), _) => meaning("S", s, Some(Term::int(0))),
        ("P", _, Some(n)) => {
            let input = node(Op::Update, &[Term::Store(Store::default()), variable("a"), n]);
            node(Op::Lookup, &[then(phrase, input), variable("z")])
        }
        ("S", Some((Op::Total, [e, s])), _) if s.op() == Some(Op::Off) => {
            node(Op::List, &[of("E", e)])
        }
        ("S", Some((Op::Total, [e, s])), _) => {
            let list = node(Op::Cons, &[variable("m"), meaning("S", s, Some(variable("m")))]);
            node(Op::Let, &[variable("m"), of("E", e), list])
        }
        ("S", ..) => node(Op::List, &[]),
        ("E", Some((Op::IfZero, [e1, e2, e3])), _) => {
            node(Op::If, &[node(Op::Eq, &[of("E", e1), Term::int(0)]), of("E", e2), of("E", e3)])
        }
        ("E", None, Some(n)) if is_variable => n,
        ("A", None, Some(store)) if is_variable => node(Op::Lookup, &[store, phrase.clone()]),
        ("A", Some((Op::Numeral, [n])), _) => n.clone(),
        ("A" | "B" | "E", None, _) => phrase.clone(),
        ("A" | "B" | "E", Some((op, args)), _) => {
            let inner = if op.is_comparison() { "A" } else { function };
            Term::node(
                if op == Op::Mul { Op::Times } else { op },
                args.iter().map(|arg| of(inner, arg)),
            )
        }
        ("C", Some(view), Some(store)) => match view {
            (Op::Skip, []) => store,
            (Op::Assign, [x, a]) => node(Op::Update, &[store, x.clone(), of("A", a)]),
            (Op::Print, [a]) => {
                node(Op::Call, &[Term::Label(Name::new("output")), store, of("A", a)])
            }
            (Op::Seq, [c0, c1]) => then(c1, of("C", c0)),
            (Op::If, [b, c0, c1]) => node(Op::If, &[of("B", b), of("C", c0), of("C", c1)]),
            // A fixed point of Γ is Γ of itself.
            (Op::While, [b, c]) => node(Op::If, &[of("B", b), then(phrase, of("C", c)), store]),
            (Op::Repeat, [c, b]) => {
                then(&node(Op::If, &[b.clone(), node(Op::Skip, &[]), phrase.clone()]), of("C", c))
            }
            (Op::Let, [x, a, c]) => {
                let inside = then(c, node(Op::Update, &[store.clone(), x.clone(), of("A", a)]));
                node(Op::Update, &[inside, x.clone(), node(Op::Lookup, &[store, x.clone()])])
            }
            _ => return None,
        },
        _ => return None,
    })
}

impl Equation {
    pub fn of(function: &str, phrase: &Term) -> Option<Equation> {
        let (name, form) = general_form(function, phrase);
        let argument = match function {
            "P" if phrase.op() == Some(Op::On) => None,
            "P" | "S" | "E" => Some(Term::meta("n")),
            _ => Some(Term::meta("σ")),
        };
        let right = right_side(function, &form, argument.as_ref())?;
        let general = Term::node(Op::Eq, [meaning(function, &form, argument), right]);
        Some(Equation { name: format!("{function}-{name}"), general })
    }
}

/// The name of the phrase's construct, and the construct over metavariables.
fn general_form(function: &str, phrase: &Term) -> (String, Term) {
    let Some(op) = phrase.op() else {
        return match (function, phrase) {
            ("E", Term::Var(..)) => ("LAST".into(), phrase.clone()),
            ("E", _) => ("NUM".into(), Term::meta("N")),
            (_, Term::Var(..)) => ("VAR".into(), Term::meta("x")),
            (_, Term::Bool(truth, _)) => (truth.to_string().to_uppercase(), phrase.clone()),
            _ => ("NUM".into(), Term::meta("n")),
        };
    };
    let parts: &[&str] = match (function, op) {
        ("P", Op::On) => &["S"],
        ("P", _) => return ("RUN".into(), Term::meta("c")),
        (_, Op::Total) if phrase.args()[1].op() == Some(Op::Off) => {
            return ("LAST".into(), Term::node(op, [Term::meta("E"), phrase.args()[1].clone()]));
        }
        (_, Op::Total) => &["E", "S"],
        ("E", _) => &["E1", "E2", "E3"],
        (_, Op::Numeral) => &["n"],
        (_, Op::Neg | Op::Print) => &["a"],
        (_, Op::Not) => &["b"],
        (_, Op::And | Op::Or) => &["b0", "b1"],
        (_, Op::Assign | Op::Let) => &["x", "a", "c"],
        (_, Op::Seq) => &["c0", "c1"],
        (_, Op::If) => &["b", "c0", "c1"],
        (_, Op::While) => &["b", "c"],
        (_, Op::Repeat) => &["c", "b"],
        _ => &["a0", "a1"],
    };
    let name = match op {
        Op::Assign => "ASSGN".into(),
        Op::Let => "LOCAL".into(),
        Op::IfZero => "IF".into(),
        _ => format!("{op:?}").to_uppercase(),
    };
    (name, Term::node(op, parts.iter().take(phrase.args().len()).map(|part| Term::meta(part))))
}
