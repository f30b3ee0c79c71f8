//! A language's binders: checking those that it declares, and noticing those that it does not.

use super::draft::{Draft, Origin, Written};
use super::production::declared_sort;
use super::{Binding, Sorts};
use crate::conditions::{Mode, is_computed, substitution};
use crate::model::{Binder, Binders, Diagnostic, Premise, Source, Term};
use crate::syntax::Printer;
use std::sync::Arc;

/// The classic binders, and those of the draft. `source` is the file that is being loaded.
pub fn binders(draft: &Draft, sorts: &Sorts, source: &Arc<Source>) -> Result<Binders, Diagnostic> {
    let mut binders = Binders::clone(Binders::classic());
    for (binding, origin) in &draft.bindings {
        // An inherited line may outlive its construct.
        if Arc::ptr_eq(&origin.source, source) {
            check_declared(&binding.form, sorts, origin)?;
            check_names(binding, draft, sorts, origin)?;
        }
        let (op, args) = binding.form.view().expect("a reader binds only in constructs");
        for &names in &binding.names {
            for &scope in &binding.scopes {
                binders.add(op, Binder { arity: args.len(), names, scope });
            }
        }
        let own = binders.of(op, args.len());
        if let Some(both) = own.iter().find(|a| own.iter().any(|b| a.names == b.scope)) {
            let part = brief(&args[both.names]);
            let error = origin.error(format!("`{part}` cannot be both a bound name and a scope"));
            return Err(error.hint("write `lam(x, e) binds x in e`: the name, and then its scope"));
        }
    }
    Ok(binders)
}

pub fn check_declared(term: &Term, sorts: &Sorts, origin: &Origin) -> Result<(), Diagnostic> {
    if sorts.forms_like(term).next().is_some() {
        return Ok(());
    }
    let error = origin.source.error(term.span(), "this construct is not in the language's syntax");
    Err(error.hint(format!("add it under `syntax`, for example `e ::= ... | {}`", brief(term))))
}

/// What is bound is a variable or a pattern of them, and not a whole term.
fn check_names(
    binding: &Binding,
    draft: &Draft,
    sorts: &Sorts,
    origin: &Origin,
) -> Result<(), Diagnostic> {
    for place in binding.names.iter().map(|index| &binding.form.args()[*index]) {
        let Term::Meta(name, at) = place else { unreachable!("a reader binds metavariables") };
        let parts = sorts.parts(declared_sort(&draft.productions, *name));
        let is_among = |set| parts.iter().any(|part| sorts.contains(set, *part));
        let holds_itself = sorts.forms_like(&binding.form).any(|form| is_among(form.sorts));
        if holds_itself || !is_among(sorts.of_variables()) {
            let message = format!("`{name}` is not a variable or a pattern, so it cannot be bound");
            let hint = "write `lam(x, e) binds x in e`, with `x ::= variable` under `syntax`";
            return Err(origin.source.error(*at, message).hint(hint));
        }
    }
    Ok(())
}

/// A warning for each rule that substitutes for one argument of a construct in another, where no
/// binder says that the one is bound in the other.
pub fn undeclared_binders(draft: &Draft, binders: &Binders) -> Vec<Diagnostic> {
    let rules = draft.sections.iter().flat_map(|section| &section.rules);
    let mut warnings: Vec<_> = rules.filter_map(|rule| warning(rule, binders)).collect();
    // The rules of one paragraph share their text.
    warnings.dedup_by_key(|warning| warning.place.as_ref().map(|(_, at)| *at));
    warnings
}

fn warning(rule: &Written, binders: &Binders) -> Option<Diagnostic> {
    let premises = rule.premises.iter().flat_map(|(premise, _)| Premise::parts(premise));
    let terms: Vec<_> =
        premises.chain(rule.conclusion.0.parts()).flat_map(Term::subterms).collect();
    terms.iter().find_map(|call| {
        let [body, _, x] = substitution(call)?;
        let body =
            std::iter::successors(Some(body), |body| Some(&substitution(body)?[0])).last()?;
        let (construct, scope) = terms
            .iter()
            .find_map(|term| Some((term, undeclared_scope(term, x, body, binders)?)))?;
        let [construct, x, scope] = [construct, x, scope].map(brief);
        let message = format!(
            "substitution does not know that `{construct}` binds {x}, \
             so it can capture a variable or replace a bound one"
        );
        let hint = format!("say so in a section `binders`: `{construct} binds {x} in {scope}`");
        Some(rule.origin.source.error(call.span(), message).hint(hint).warning())
    })
}

/// The argument of `term` that holds a part of `body`, if another holds `x` and is not declared
/// to bind there.
fn undeclared_scope<'t>(
    term: &'t Term,
    x: &Term,
    body: &Term,
    binders: &Binders,
) -> Option<&'t Term> {
    let is_syntax = |op: crate::model::Op| !is_computed(term, Mode::Syntax) && !op.is_comparison();
    let (op, args) = term.view().filter(|(op, _)| is_syntax(*op))?;
    let holds = |arg: &Term, part: &Term| arg.subterms().any(|own| own == part);
    let is_body = |arg: &Term| {
        body.subterms().any(|part| matches!(part, Term::Meta(..)) && part != x && holds(arg, part))
    };
    let is_name = |arg: &Term| arg == x || op.is_declared() && holds(arg, x) && !is_body(arg);
    let names = args.iter().position(is_name)?;
    let declared = binders.of(op, args.len());
    let is_declared = |scope| declared.contains(&Binder { arity: args.len(), names, scope });
    (0..args.len()).find(|&scope| is_body(&args[scope]) && !is_declared(scope)).map(|at| &args[at])
}

fn brief(term: &Term) -> String {
    Printer::default().brief().term(term).to_string()
}
