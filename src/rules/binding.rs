//! A language's binders: checking those that it declares, and noticing those that it does not.

use super::draft::{Draft, Origin, Written};
use super::production::declared_sort;
use super::{Binding, Sorts};
use crate::conditions::{Mode, is_computed, substitution};
use crate::model::{Binder, Binders, Diagnostic, Premise, Source, Term};
use crate::syntax::Printer;
use std::sync::Arc;

/// The draft's lines that are in force, each once. `source` is the file that is being loaded.
pub fn bindings<'d>(
    draft: &'d Draft,
    sorts: &Sorts,
    source: &Arc<Source>,
) -> Result<Vec<&'d (Binding, Origin)>, Diagnostic> {
    let mut kept: Vec<&(Binding, Origin)> = Vec::new();
    for line @ (binding, origin) in &draft.bindings {
        let checked = check_declared(&binding.form, sorts, origin)
            .and_then(|()| check_names(binding, draft, sorts, origin));
        match checked {
            Err(error) if Arc::ptr_eq(&origin.source, source) => return Err(error),
            // An inherited line goes with its construct, if that is removed or declared otherwise.
            Err(_) => {}
            Ok(()) if kept.iter().any(|(earlier, _)| earlier.says_the_same(binding)) => {}
            Ok(()) => kept.push(line),
        }
    }
    Ok(kept)
}

/// The classic binders, and these.
pub fn binders(bindings: &[&(Binding, Origin)]) -> Result<Binders, Diagnostic> {
    let mut binders = Binders::clone(Binders::classic());
    for (binding, origin) in bindings {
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

/// What is bound is a variable or a pattern of them, and not a whole term: by the line's own
/// metavariable, and by the syntax.
fn check_names(
    binding: &Binding,
    draft: &Draft,
    sorts: &Sorts,
    origin: &Origin,
) -> Result<(), Diagnostic> {
    let forms = || sorts.forms_like(&binding.form);
    let can_hold = |sort, set| sorts.parts(sort).into_iter().any(|part| sorts.contains(set, part));
    let holds_construct = |sort| forms().any(|form| can_hold(sort, form.sorts));
    let holds_variable = |sort| can_hold(sort, sorts.of_variables());
    for &index in &binding.names {
        let Term::Meta(name, at) = &binding.form.args()[index] else {
            unreachable!("a reader binds metavariables")
        };
        let fault = |message: &str, hint: &str| {
            Err(origin.source.error(*at, format!("`{name}` {message}")).hint(hint))
        };
        let (own, places) =
            (declared_sort(&draft.productions, *name), || forms().map(|form| form.args[index]));
        if holds_construct(own) || !holds_variable(own) {
            let hint = format!(
                "write `{} binds x in e`, with `x ::= variable` under `syntax`; \
                 a pattern cannot hold the construct that binds it",
                if draft.notation.declared.is_some() { "λx. e" } else { "lam(x, e)" }
            );
            return fault("is not a variable or a pattern, so it cannot be bound", &hint);
        }
        if places().any(holds_construct) || !places().any(holds_variable) {
            let hint = "write the construct as it stands under `syntax`, in the same order";
            return fault("stands where the syntax has no variable or pattern", hint);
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
