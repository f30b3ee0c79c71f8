//! How each kind of side condition is written in a rule.

use super::Primitive;
use crate::model::{Diagnostic, Op, Store, Term};

/// Whether `+` builds a term or adds.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Syntax,
    Mathematics,
}

/// A primitive with its operands, and the mode in which to read them.
pub struct Call {
    pub primitive: Primitive,
    pub operands: Vec<Term>,
    pub mode: Mode,
}

/// What `term` calls, or `None` if it only builds a term.
pub fn call(term: &Term, mode: Mode) -> Result<Option<Call>, Diagnostic> {
    let Some((op, args)) = term.view().filter(|_| is_computed(term, mode)) else { return Ok(None) };
    let mut operands = args.to_vec();
    let primitive = match (op, args) {
        (Op::NEG, _) => Primitive::Negate,
        (Op::EQ, _) => Primitive::Equal,
        (Op::NE, _) => Primitive::Unequal,
        (Op::NOT, _) => Primitive::Not,
        (Op::AND, _) => Primitive::And,
        (Op::OR, _) => Primitive::Or,
        (Op::LOOKUP, _) => Primitive::Lookup,
        (Op::UPDATE, [_, x, value]) => match value.view() {
            Some((Op::LOOKUP, [outer, y])) if x == y => {
                operands[2] = outer.clone();
                Primitive::Restore
            }
            _ => Primitive::Update,
        },
        (Op::NEXT, _) => Primitive::Next,
        (Op::REST, _) => Primitive::Rest,
        (Op::SUBST, _) => Primitive::Substitute,
        (Op::MEANING, [Term::Label(function), phrase, store @ ..]) => {
            let store = store.first().cloned().unwrap_or(Term::Store(Store::default()));
            operands = vec![phrase.clone(), store];
            match function.as_str() {
                "A" => Primitive::Value,
                "B" => Primitive::Truth,
                _ => {
                    let error = Diagnostic::new("a rule cannot call C");
                    return Err(error.hint("run a command with a premise"));
                }
            }
        }
        _ => match (op.arithmetic(), op.comparison(), term.as_output()) {
            (Some(operation), ..) => Primitive::Arithmetic(operation),
            (_, Some(comparison), _) => Primitive::Order(comparison),
            (.., Some(_)) => Primitive::Output,
            _ => unreachable!("whatever is computed has a primitive"),
        },
    };
    Ok(Some(Call { primitive, operands, mode: operand_mode(term, mode) }))
}

/// Whether the head of `term` is a function to call, and not a construct to build or match.
pub fn is_computed(term: &Term, mode: Mode) -> bool {
    match term.op() {
        Some(Op::LOOKUP | Op::UPDATE | Op::SUBST | Op::MEANING | Op::NEXT | Op::REST) => true,
        Some(Op::NEG | Op::NOT | Op::AND | Op::OR) => mode == Mode::Mathematics,
        Some(op) if op.is_arithmetic() || op.is_comparison() => mode == Mode::Mathematics,
        _ => term.as_output().is_some(),
    }
}

/// Substitution and the semantic functions take pieces of program.
fn operand_mode(term: &Term, mode: Mode) -> Mode {
    match is_computed(term, mode) && !matches!(term.op(), Some(Op::SUBST | Op::MEANING)) {
        true => Mode::Mathematics,
        false => Mode::Syntax,
    }
}

/// `term` with `σ(x)` as a lookup rather than an application, and `×` where `*` multiplies.
pub fn resolved(term: &Term, mode: Mode, is_store: &dyn Fn(&Term) -> bool) -> Term {
    let Some((op, args)) = term.view() else { return term.clone() };
    let op = match op {
        Op::APP if is_store(&args[0]) => Op::LOOKUP,
        Op::MUL if mode == Mode::Mathematics => Op::TIMES,
        op => op,
    };
    let term = Term::node_at(op, args.iter().cloned().collect(), term.span());
    let inner = operand_mode(&term, mode);
    let args = args.iter().map(|arg| resolved(arg, inner, is_store));
    Term::node_at(op, args.collect(), term.span())
}

/// `term` with `next(σ)` and `rest(σ)` as functions, unless the file has such a constructor.
pub fn with_input(term: &Term, is_constructor: &dyn Fn(Op) -> bool) -> Term {
    let term = term.map_args(|_, arg| with_input(arg, is_constructor));
    let op = match term.op().filter(|op| term.args().len() == 1 && op.is_declared()) {
        Some(op) if op.declared_name() == Some("next") && !is_constructor(op) => Op::NEXT,
        Some(op) if op.declared_name() == Some("rest") && !is_constructor(op) => Op::REST,
        _ => return term,
    };
    Term::node_at(op, term.args().iter().cloned().collect(), term.span())
}

/// Whether `term` can be true or false.
pub fn is_test(term: &Term) -> bool {
    let is_connective = |op| matches!(op, Op::NOT | Op::AND | Op::OR | Op::MEANING);
    term.op().is_none_or(|op| op.is_comparison() || is_connective(op))
}

/// Whether `term` does arithmetic or compares, on nothing but integers.
pub fn is_calculation(term: &Term, is_integer: &dyn Fn(&Term) -> bool) -> bool {
    let is_operator = |op: Op| op.is_arithmetic() || op.is_comparison() || op == Op::NEG;
    term.op().is_some()
        && term.subterms().all(|part| part.op().map_or_else(|| is_integer(part), is_operator))
}

pub fn makes_store(term: &Term) -> bool {
    matches!(term.op(), Some(Op::UPDATE | Op::REST)) || term.as_output().is_some()
}

/// The two sides of `left = right`.
pub fn equation(term: &Term) -> Option<&[Term; 2]> {
    term.args().try_into().ok().filter(|_| term.op() == Some(Op::EQ))
}

/// The t, v and x of `t[v/x]`.
pub fn substitution(term: &Term) -> Option<&[Term; 3]> {
    term.args().try_into().ok().filter(|_| term.op() == Some(Op::SUBST))
}

/// The x of `σ[x ↦ n]`.
pub fn updated_variable(term: &Term) -> Option<&Term> {
    term.args().get(1).filter(|_| term.op() == Some(Op::UPDATE))
}
