//! This module reads a term of any grammar as a formula about integers. A form means what its
//! tokens usually mean, so `P ∧ Q`, `P && Q` and `P and Q` are all the conjunction.

use crate::model::{Op, TemplateSymbol, Term, deep};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Category {
    Number,
    Formula,
    /// The name that a quantifier or a sum binds.
    Name,
}

use Category::{Formula, Name, Number};

/// Each head with the ways to write it, what it gives, and what it takes. A `_` is a place.
#[rustfmt::skip]
const MEANINGS: [(Op, &[&str], Category, &[Category]); 27] = [
    (Op::AND, &["_∧_", "_&&_", "_&_", "_and_", "_/\\_"], Formula, &[Formula; 2]),
    (Op::OR, &["_∨_", "_||_", "_or_", "_\\/_"], Formula, &[Formula; 2]),
    (Op::NOT, &["¬_", "!_", "not_", "~_"], Formula, &[Formula]),
    (Op::IMPLIES, &["_⇒_", "_⟹_", "_→_", "_⊃_", "_==>_", "_=>_", "_->_", "_implies_"],
        Formula, &[Formula; 2]),
    (Op::CONGRUENT, &["_⇔_", "_⟺_", "_↔_", "_<=>_", "_<->_", "_iff_"], Formula, &[Formula; 2]),
    (Op::FORALL, &["∀_._", "forall_._", "∀_,_", "forall_,_"], Formula, &[Name, Formula]),
    (Op::EXISTS, &["∃_._", "exists_._", "∃_,_", "exists_,_"], Formula, &[Name, Formula]),
    (Op::EQ, &["_=_", "_==_"], Formula, &[Number; 2]),
    (Op::NE, &["_≠_", "_!=_", "_<>_"], Formula, &[Number; 2]),
    (Op::LT, &["_<_"], Formula, &[Number; 2]),
    (Op::LE, &["_≤_", "_<=_"], Formula, &[Number; 2]),
    (Op::GT, &["_>_"], Formula, &[Number; 2]),
    (Op::GE, &["_≥_", "_>=_"], Formula, &[Number; 2]),
    (Op::ADD, &["_+_"], Number, &[Number; 2]),
    (Op::SUB, &["_-_", "_−_"], Number, &[Number; 2]),
    (Op::MUL, &["_*_", "_×_", "_·_", "_⋆_"], Number, &[Number; 2]),
    (Op::DIV, &["_/_", "_div_", "_÷_"], Number, &[Number; 2]),
    (Op::MOD, &["_%_", "_mod_"], Number, &[Number; 2]),
    (Op::NEG, &["-_", "−_"], Number, &[Number]),
    (Op::POWER, &["_^_", "_**_"], Number, &[Number; 2]),
    (Op::FACT, &["fact(_)", "_!"], Number, &[Number]),
    (Op::MIN, &["min(_,_)"], Number, &[Number; 2]),
    (Op::MAX, &["max(_,_)"], Number, &[Number; 2]),
    (Op::ABS, &["abs(_)", "|_|"], Number, &[Number]),
    (Op::GCD, &["gcd(_,_)"], Number, &[Number; 2]),
    (Op::SUM, &["sum(_,_,_,_)"], Number, &[Name, Number, Number, Number]),
    (Op::NUMERAL, &["⌜_⌝"], Number, &[Number]),
];
const TRUTHS: [(bool, [&str; 4]); 2] =
    [(true, ["true", "tt", "⊤", "True"]), (false, ["false", "ff", "⊥", "False"])];

/// `assertion` with the built-in heads. The error is a part of it that has no usual meaning there.
pub fn formula(assertion: &Term) -> Result<Term, &Term> {
    converted(assertion, Formula)
}

/// The head of `term` as a formula has it: a built-in head over the same arguments, or a truth
/// value.
pub fn usual_meaning(term: &Term) -> Option<Term> {
    let written = skeleton(term)?;
    if let Some((truth, _)) = TRUTHS.iter().find(|(_, words)| words.contains(&written.as_str())) {
        return Some(Term::truth(*truth));
    }
    let (op, ..) =
        MEANINGS.iter().find(|(_, spellings, ..)| spellings.contains(&written.as_str()))?;
    Some(Term::node(*op, term.args().iter().cloned()))
}

fn converted(term: &Term, wanted: Category) -> Result<Term, &Term> {
    let usual = usual_meaning(term).unwrap_or_else(|| term.clone());
    let meaning =
        MEANINGS.iter().find(|(op, ..)| usual.op() == Some(*op) && skeleton(term).is_some());
    match (&usual, meaning, wanted) {
        (Term::Var(x, _), _, Number | Name) if x.literal_sort().is_none() => {
            Ok(Term::var(x.spelled()))
        }
        (Term::Small(..) | Term::Big(..), _, Number) | (Term::Bool(..), _, Formula) => Ok(usual),
        (_, Some((op, _, gives, takes)), _)
            if *gives == wanted && takes.len() == term.args().len() =>
        {
            let parts = term
                .args()
                .iter()
                .zip(*takes)
                .map(|(arg, wanted)| deep(|| converted(arg, *wanted)));
            let parts: Vec<_> = parts.collect::<Result<_, _>>()?;
            let implies = |from: usize| {
                Term::node(Op::IMPLIES, [parts[from].clone(), parts[1 - from].clone()])
            };
            Ok(match *op {
                Op::CONGRUENT => Term::node(Op::AND, [implies(0), implies(1)]),
                Op::NUMERAL => parts[0].clone(),
                op => Term::node(op, parts),
            })
        }
        _ => Err(term),
    }
}

/// The tokens of the head of `term`, with `_` at each place.
fn skeleton(term: &Term) -> Option<String> {
    let operator = term.op()?.operator();
    let written = |symbol: &TemplateSymbol| match *symbol {
        TemplateSymbol::Keyword(text)
        | TemplateSymbol::Prose(text)
        | TemplateSymbol::Sign(text, _)
        | TemplateSymbol::Arrow(text, _) => text.into(),
        TemplateSymbol::Operand(_) | TemplateSymbol::Place(_) => "_".into(),
        TemplateSymbol::Operands => vec!["_"; term.args().len()].join(","),
        TemplateSymbol::Space | TemplateSymbol::Function => String::new(),
    };
    Some(operator.template.iter().map(written).collect())
}
