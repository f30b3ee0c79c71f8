//! Substitution knows the binders of the grammar, and not those that a rule file invents.

use super::draft::{Draft, Written};
use crate::model::{Diagnostic, Op, Premise, Term};
use crate::syntax::Printer;

/// A warning for each rule that substitutes for one argument of a construct in another.
pub fn unknown_binders(draft: &Draft) -> Vec<Diagnostic> {
    let rules = draft.sections.iter().flatten().flat_map(|section| &section.rules);
    let mut warnings: Vec<_> = rules.filter_map(warning).collect();
    // The rules of one paragraph share their text.
    warnings.dedup_by_key(|warning| warning.place.as_ref().map(|(_, at)| *at));
    warnings
}

fn warning(rule: &Written) -> Option<Diagnostic> {
    let premises = rule.premises.iter().flat_map(|(premise, _)| Premise::parts(premise));
    let terms: Vec<_> =
        premises.chain(rule.conclusion.0.parts()).flat_map(Term::subterms).collect();
    terms.iter().find_map(|substitution| {
        let (Op::Subst, [body, _, x]) = substitution.view()? else { return None };
        let binder = terms.iter().find(|term| binds_unknown(term, x, body))?;
        let [binder, x] = [binder, x].map(|term| Printer::default().brief().term(term));
        let message = format!(
            "substitution does not know that `{binder}` binds {x}, \
             so it can capture a variable or replace a bound one"
        );
        let hint = "write the construct with `fun x -> e` or `let x = e0 in e1` inside it, \
                    whose variables are renamed as needed";
        Some(rule.origin.source.error(substitution.span(), message).hint(hint).warning())
    })
}

/// Whether `term` holds `x` in one argument and a part of `body` in another, as a binder does,
/// without being the binder that substitution would take it for.
fn binds_unknown(term: &Term, x: &Term, body: &Term) -> bool {
    let Some((op, args)) = term.view() else { return false };
    let holds = |arg: &Term, part: &Term| arg.subterms().any(|own| own == part);
    let is_body = |arg: &Term| {
        body.subterms().any(|part| matches!(part, Term::Meta(..)) && part != x && holds(arg, part))
    };
    let names = |arg: &Term| arg == x || op == Op::Call && holds(arg, x) && !is_body(arg);
    let is_mathematics = matches!(op, Op::Subst | Op::Update) || op.is_comparison();
    match args.split_last() {
        _ if is_mathematics || !args.iter().any(names) => false,
        Some((_, outside_scope)) if op.binds() => outside_scope.iter().any(is_body),
        _ => args.iter().any(is_body),
    }
}
