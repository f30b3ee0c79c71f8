//! Checking the binders that a language declares.

use super::draft::{Draft, Origin};
use super::production::declared_sort;
use super::{Binding, Sorts};

use crate::model::{Binder, Binders, Diagnostic, Sort, Source, Term};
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
    let is_bindable = |sort| can_be_bound(sort, &binding.form, sorts);
    for &index in &binding.names {
        let Term::Meta(name, at) = &binding.form.args()[index] else {
            unreachable!("a reader binds metavariables")
        };
        let fault = |message: &str, hint: &str| {
            Err(origin.source.error(*at, format!("`{name}` {message}")).hint(hint))
        };
        let (own, places) =
            (declared_sort(&draft.productions, *name), || forms().map(|form| form.args[index]));
        if !is_bindable(own) {
            let hint = format!(
                "write `{} binds x in e`, with `x ::= variable` under `syntax`; \
                 a pattern cannot hold the construct that binds it",
                if draft.notation.declared.is_some() { "λx. e" } else { "lam(x, e)" }
            );
            return fault("is not a variable or a pattern, so it cannot be bound", &hint);
        }
        if !places().all(is_bindable) {
            let hint = "write the construct as it stands under `syntax`, in the same order";
            return fault("stands where the syntax has no variable or pattern", hint);
        }
    }
    Ok(())
}

/// Whether the terms of `sort` are variables or patterns of them, which cannot hold `form` itself.
pub fn can_be_bound(sort: Sort, form: &Term, sorts: &Sorts) -> bool {
    let parts = sorts.parts(sort);
    let can_hold = |set| parts.iter().any(|part| sorts.contains(set, *part));
    can_hold(sorts.of_variables()) && !sorts.forms_like(form).any(|shape| can_hold(shape.sorts))
}

pub fn brief(term: &Term) -> String {
    Printer::default().brief().term(term).to_string()
}
