//! Free variables, capture-avoiding substitution, and equality up to renaming.

use super::{Name, Term, deep};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

/// `term[value/x]`, renaming a binder only where it would capture. Also gives the renamings made.
pub fn substitute(term: &Term, value: &Term, x: Name) -> (Term, Vec<(Name, Name)>) {
    let substitution = Substitution { value, x, free: OnceCell::new() };
    let mut renamings = Vec::new();
    (substitution.apply(term, &mut renamings), renamings)
}

struct Substitution<'a> {
    value: &'a Term,
    x: Name,
    /// The free variables of `value`. Most substitutions pass no binder and never need them.
    free: OnceCell<FxHashSet<Name>>,
}

impl Substitution<'_> {
    fn apply(&self, term: &Term, renamings: &mut Vec<(Name, Name)>) -> Term {
        if term.as_var() == Some(self.x) {
            return self.value.clone();
        }
        let Some((y, body)) = binder(term) else {
            let target = term.op().is_some_and(|op| op.assigns());
            return term.map_args(|i, arg| match i {
                0 if target => arg.clone(),
                _ => self.apply(arg, renamings),
            });
        };
        let earlier = renamings.len();
        let mut bound = term.args()[0].clone();
        let mut new_body = if y == self.x { body.clone() } else { self.apply(body, renamings) };
        if !new_body.is(body) && self.free.get_or_init(|| free_variables(self.value)).contains(&y) {
            let mut used = variables(body);
            used.extend(variables(self.value));
            let fresh = y.primed(|name| !used.contains(&name));
            renamings.truncate(earlier);
            renamings.push((y, fresh));
            bound = Term::Var(fresh, bound.span());
            new_body = self.apply(&rename(body, y, fresh), renamings);
        }
        let last = term.args().len() - 1;
        term.map_args(|i, arg| match i {
            0 => bound.clone(),
            _ if i == last => new_body.clone(),
            _ => self.apply(arg, renamings),
        })
    }
}

/// The variable that `term` binds, and its scope.
fn binder(term: &Term) -> Option<(Name, &Term)> {
    let (op, args) = term.view()?;
    op.binds().then(|| Some((args[0].as_var()?, args.last()?))).flatten()
}

/// Renames the free occurrences of `old`, written ones included, to a name unused in `term`.
pub fn rename(term: &Term, old: Name, new: Name) -> Term {
    if term.as_var() == Some(old) {
        return Term::Var(new, term.span());
    }
    let shadowed = binder(term).is_some_and(|(y, _)| y == old);
    let last = term.args().len().saturating_sub(1);
    term.map_args(|i, arg| match shadowed && (i == 0 || i == last) {
        true => arg.clone(),
        false => rename(arg, old, new),
    })
}

/// Every variable in `term`, free or bound.
pub fn variables(term: &Term) -> FxHashSet<Name> {
    term.subterms().filter_map(Term::as_var).collect()
}

/// The variables that `term` reads or writes outside any binder of theirs.
pub fn free_variables(term: &Term) -> FxHashSet<Name> {
    fn collect(term: &Term, bound: &mut Vec<Name>, free: &mut FxHashSet<Name>) {
        if let Some(x) = term.as_var().filter(|x| !bound.contains(x)) {
            free.insert(x);
        }
        let args = term.args();
        let Some((y, body)) = binder(term) else {
            return args.iter().for_each(|arg| deep(|| collect(arg, bound, free)));
        };
        args[1..args.len() - 1].iter().for_each(|arg| deep(|| collect(arg, bound, free)));
        bound.push(y);
        deep(|| collect(body, bound, free));
        bound.pop();
    }
    let mut free = FxHashSet::default();
    collect(term, &mut Vec::new(), &mut free);
    free
}

/// `term` with each bound variable named after its binder's depth. Two terms are the same up to
/// renaming exactly when their canonical forms are equal.
pub fn canonical(term: &Term) -> Term {
    fn walk(term: &Term, depth: usize, names: &mut FxHashMap<Name, Name>) -> Term {
        if let Some(x) = term.as_var() {
            return Term::var(*names.get(&x).unwrap_or(&x));
        }
        let Some((y, _)) = binder(term) else {
            return term.map_args(|_, arg| walk(arg, depth, names));
        };
        // No program can spell this name, so it cannot meet a free variable.
        let level = Name::new(&format!("#{depth}"));
        let last = term.args().len() - 1;
        term.map_args(|i, arg| match i {
            0 => Term::var(level),
            _ if i == last => {
                let outer = names.insert(y, level).unwrap_or(y);
                let body = walk(arg, depth + 1, names);
                names.insert(y, outer);
                body
            }
            _ => walk(arg, depth, names),
        })
    }
    walk(term, 0, &mut FxHashMap::default())
}
