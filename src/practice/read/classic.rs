//! What reading an answer knows of the classic languages: While, λ and the calculator.

use crate::model::{Name, Op, Source, Span, Term, deep};
use crate::rules::Rules;

/// Whether this command also reads as an expression, as `x = 1` may assign or compare.
pub fn is_ambiguous(command: &Term, source: &Source) -> bool {
    let has_plain_sign =
        |range| source.text.get(range).is_some_and(|own: &str| !own.contains(":="));
    let may_compare = |part: &Term| {
        part.op() == Some(Op::ASSIGN) && part.span().range().is_none_or(has_plain_sign)
    };
    matches!(command.op(), Some(Op::ASSIGN | Op::IF | Op::LET))
        && command.subterms().take(10_000).any(may_compare)
}

/// The place of something after a term that the grammar has taken for an argument: anything, if the
/// language has no functions, and otherwise a word that nothing binds or knows.
pub fn stray_words(term: &Term, rules: &Rules, is_known: &dyn Fn(&str) -> bool) -> Option<Span> {
    let mut right_edge = std::iter::successors(Some(term), |own| own.args().last());
    let argument = &right_edge.find(|own| own.op() == Some(Op::APP))?.args()[1];
    let is_unknown = |x: Name| {
        rules.signature.binders.is_free(term, x) && x.as_str().len() > 2 && !is_known(x.as_str())
    };
    let is_stray = !rules.signature.has(Op::APP) || argument.as_var().is_some_and(is_unknown);
    is_stray.then(|| argument.span())
}

/// Some books write `tt` and `ff`. Gives that reading of `term`, if its `text` may have them.
pub fn with_truth_values(term: &Term, text: &str) -> Option<Term> {
    fn replaced(term: &Term) -> Term {
        match term.as_var().map(|x| x.as_str()) {
            Some(name @ ("tt" | "ff")) => Term::truth(name == "tt"),
            _ => deep(|| term.map_args(|_, arg| replaced(arg))),
        }
    }
    (text.contains("tt") || text.contains("ff")).then(|| replaced(term))
}

/// Whether `text` ends in `fun`, `fun x` or `fun x ->`.
pub fn ends_in_binder(text: &str) -> bool {
    let is_fun = |word: &str| word.trim_start_matches(['(', '<', '⟨', '!', '-', '[', '`']) == "fun";
    let mut backward = text.rsplit(char::is_whitespace);
    match [(); 3].map(|()| backward.next()) {
        [Some(last), ..] if is_fun(last) => true,
        [Some(last), Some(second), _] if is_fun(second) && !last.ends_with('>') => true,
        [Some("->"), _, Some(third)] => is_fun(third),
        _ => false,
    }
}

pub fn is_calculator_key(word: &str) -> bool {
    ["on", "off"].iter().any(|key| word.eq_ignore_ascii_case(key))
}
