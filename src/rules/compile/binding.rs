//! This module checks the binders that a language declares, and makes its signature.

use super::Result;
use super::implied::{BinderEvidence, brief, can_be_bound};
use super::written::WrittenBinding;
use crate::model::{
    Binder, Binders, Diagnostic, Errors, ListedNames, Name, NameKind, Purpose, Sort, Source, Term,
};
use crate::syntax::{Binding, Production, Signature, Sorts, declared_sort};
use std::sync::Arc;

/// The signature with these productions, the last of which is that of the sort of all terms. Its
/// binders are those of the `written` lines, and those that the rules give `evidence` of.
pub fn signature(
    source: &Arc<Source>,
    productions: Vec<Production>,
    written: &[WrittenBinding],
    evidence: &BinderEvidence,
    errors: &Errors,
) -> Result<Signature> {
    let sorts = Sorts::new(&productions).ok_or_else(|| {
        Diagnostic::new(format!(
            "{} has more sorts and nested forms than the limit of {}",
            source.name,
            Sorts::MOST
        ))
    })?;
    let mut binders = Binders::clone(Binders::built_in());
    let mut bindings: Vec<Binding> = Vec::new();
    for line in written {
        match check_bindable(line, &productions, &sorts) {
            // An inherited line goes with its construct, if that is removed or declared otherwise.
            Err(_) if line.is_inherited => {}
            Err(error) => errors.add(error),
            Ok(()) if bindings.iter().any(|earlier| earlier.says_the_same(&line.binding)) => {}
            Ok(()) => {
                if let Some(more) = errors.recover(with_binding(&binders, line)) {
                    binders = more;
                    bindings.push(line.binding.clone());
                }
            }
        }
    }
    bindings.extend(evidence.imply(&productions, &sorts, &mut binders, errors));

    binders.laws = evidence.mathematics.mixfix.laws.clone();
    for form in &evidence.mathematics.mixfix.forms_with_laws {
        errors.recover(check_restriction(form, &binders, source));
    }
    let forms = sorts.all_forms();
    let binding_forms = || forms.iter().filter(|form| binders.has_head(form.op, form.args.len()));
    let mixfix = evidence.mathematics.mixfix;
    let name_kind = |sort| {
        if sort == sorts.any() {
            None
        } else if mixfix.is_empty() {
            sorts.has_only_names(sort).then(NameKind::default)
        } else {
            mixfix.kind(sort)
        }
    };
    Ok(Signature {
        renames: !binders.laws.is_empty()
            || binding_forms().any(|form| form.op.operator().purpose != Purpose::Local),
        has_binders: !binders.laws.is_empty() || binding_forms().next().is_some(),
        constructors: forms
            .iter()
            .filter_map(|form| form.op.declared_name())
            .map(Name::new)
            .collect(),
        name_kinds: (0..productions.len()).map(Sort::of).map(name_kind).collect(),
        binders: Arc::new(binders),
        productions,
        bindings,
        sorts,
    })
}

/// `binders` with those that one line of the `binders` section declares.
fn with_binding(
    binders: &Binders,
    WrittenBinding { binding, at, .. }: &WrittenBinding,
) -> Result<Binders> {
    let mut binders = binders.clone();
    let (op, args) = binding.form.view().expect("a reader binds only in constructs");
    for &names in &binding.names {
        for &scope in &binding.scopes {
            match binding.field {
                Some(field) => binders
                    .add_listed(ListedNames { op, arity: args.len(), list: names, field }, scope),
                None => binders.add(op, Binder { arity: args.len(), names, scope }),
            }
        }
    }
    let of_form = binders.of(op, args.len());
    if let Some(both) = of_form.iter().find(|a| of_form.iter().any(|b| a.names == b.scope)) {
        let message =
            format!("`{}` cannot be both a bound name and a scope", brief(&args[both.names]));
        return at.refuse(message, "write `lam(x, e) binds x in e`: the name, and then its scope");
    }
    Ok(binders)
}

/// The error for a construct that a line of a file uses, and that its `syntax` section lacks.
pub fn undeclared_construct(term: &Term, source: &Arc<Source>) -> Diagnostic {
    let error = source.error(term.span(), "this construct is not in the language's syntax");
    error.hint(format!("add it under `syntax`, for example `e ::= ... | {}`", brief(term)))
}

/// Refuses `form` if a law calls it a restriction, and it does not bind names in its body alone.
fn check_restriction(form: &Term, binders: &Binders, source: &Arc<Source>) -> Result<()> {
    if !binders.laws.is_restriction(form) {
        return Ok(());
    }
    let (op, args) = form.view().expect("a restriction is a node");
    let scopes = binders.of(op, args.len());
    if scopes.is_empty() || scopes.iter().any(|binder| binder.scope != args.len() - 1) {
        return Err(source
            .error(
                form.span(),
                "a restriction must bind a name in its last place, and nowhere else",
            )
            .hint("write `new x P binds x in P` under `binders`"));
    }
    Ok(())
}

/// Checks that what a line binds is a variable or a pattern of variables, and not a whole term.
/// Both the line's metavariable and its place in the syntax must say so.
fn check_bindable(
    WrittenBinding { binding, at, .. }: &WrittenBinding,
    productions: &[Production],
    sorts: &Sorts,
) -> Result<()> {
    let forms = || sorts.forms_like(&binding.form);
    if forms().next().is_none() {
        return Err(undeclared_construct(&binding.form, at.source));
    }
    let is_bindable = |sort| can_be_bound(sort, &binding.form, sorts);
    for &index in &binding.names {
        let Term::Meta(name, span) = &binding.name(index) else {
            unreachable!("a reader binds metavariables")
        };
        let fault = |message: &str, hint: &str| {
            Err(at.source.error(*span, format!("`{name}` {message}")).hint(hint))
        };
        if !is_bindable(declared_sort(productions, *name)) {
            let hint = "write `lam(x, e) binds x in e`, with `x ::= variable` under `syntax`; \
                        a pattern cannot hold the construct that binds it";
            return fault("is not a variable or a pattern, so it cannot be bound", hint);
        }
        if binding.field.is_none() && !forms().all(|form| is_bindable(form.args[index])) {
            let hint = "write the construct as it stands under `syntax`, in the same order";
            return fault("stands where the syntax has no variable or pattern", hint);
        }
    }
    Ok(())
}
