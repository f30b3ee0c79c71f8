//! This module knows which constructs bind which names. It finds free variables, and
//! substitutes without capture.
//!
//! Substitution renames a binder only where it would capture a free variable of the value:
//!
//! ```text
//! (λy. x y)[z/x]    gives    λy. z y
//! (λy. x y)[y/x]    gives    λy'. y y'
//! ```

use super::constructs::BINDERS;
use super::unzipping::ListedNames;
use super::{Args, Laws, Name, Op, Term, deep};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

/// In a node with `arity` arguments, each variable in argument `names` is bound in argument
/// `scope`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Binder {
    pub arity: usize,
    pub names: usize,
    pub scope: usize,
}

/// The binders of a language, by head. Where two bind one name in one scope, the later hides the
/// earlier.
#[derive(Clone, Debug)]
pub struct Binders {
    /// The binders of each head.
    by_head: Vec<Vec<Binder>>,
    listed: Vec<ListedNames>,
    /// What else makes terms equal, beside the renaming of bound variables.
    pub laws: Laws,
}

/// The names that one argument declares. There are several if it is a pattern.
pub(super) type DeclaredNames = SmallVec<[Name; 2]>;

/// The binders of one node, with the arguments that they refer to by index.
#[derive(Clone, Copy)]
pub(super) struct NodeScopes<'a> {
    pub(super) binders: &'a [Binder],
    pub(super) args: &'a [Term],
}

impl<'a> NodeScopes<'a> {
    /// Whether argument `arg` declares bound names, and so holds no use of any name.
    pub(super) fn declares(self, arg: usize) -> bool {
        self.binders.iter().any(|binder| binder.names == arg)
    }

    /// The arguments that declare the names bound in argument `arg`, from the left.
    pub(super) fn declarations_over(self, arg: usize) -> impl Iterator<Item = usize> + 'a {
        self.binders.iter().filter(move |binder| binder.scope == arg).map(|binder| binder.names)
    }

    /// Whether the node binds `x` in argument `arg`.
    fn binds_in(self, arg: usize, x: Name) -> bool {
        let mut declarations = self.declarations_over(arg).map(|names| &self.args[names]);
        declarations.any(|declaration| {
            declaration.may_mention(x)
                && (declaration.op().is_none() || names_in(declaration).contains(&x))
        })
    }

    /// Whether an `x` that is free in argument `arg` is free in the node.
    #[inline]
    fn may_use_freely(self, arg: usize, x: Name) -> bool {
        !self.declares(arg) && !self.binds_in(arg, x)
    }

    /// The arguments in which an occurrence of `x` can be free in the node.
    fn args_that_may_use(self, x: Name) -> impl Iterator<Item = usize> + 'a {
        (0..self.args.len()).filter(move |&arg| self.may_use_freely(arg, x))
    }
}

/// The variables of a name or a pattern, each once.
#[inline]
pub(super) fn names_in(declaration: &Term) -> DeclaredNames {
    declaration.as_var().map_or_else(|| names_in_pattern(declaration), |x| smallvec::smallvec![x])
}

fn names_in_pattern(declaration: &Term) -> DeclaredNames {
    let mut seen = FxHashSet::default();
    declaration.subterms().filter_map(Term::as_var).filter(|x| seen.insert(*x)).collect()
}

/// Every variable in `term`, free or bound.
pub fn variables(term: &Term) -> FxHashSet<Name> {
    term.subterms().filter_map(Term::as_var).collect()
}

impl Binders {
    /// The binders of the built-in grammar's constructs.
    pub fn built_in() -> &'static Arc<Binders> {
        static BUILT_IN: LazyLock<Arc<Binders>> = LazyLock::new(|| {
            let mut binders =
                Binders { by_head: Vec::new(), listed: Vec::new(), laws: Laws::default() };
            for (op, arity) in BINDERS {
                binders.add(op, Binder { arity, names: 0, scope: arity - 1 });
            }
            Arc::new(binders)
        });
        &BUILT_IN
    }

    pub fn add(&mut self, op: Op, binder: Binder) {
        self.by_head.resize(self.by_head.len().max(op.index() + 1), Vec::new());
        let of_head = &mut self.by_head[op.index()];
        if let Err(place) = of_head.binary_search(&binder) {
            of_head.insert(place, binder);
        }
    }

    /// Tells whether the forms with this head and arity bind any name.
    pub fn has_head(&self, op: Op, arity: usize) -> bool {
        !self.of(op, arity).is_empty() || self.listed.iter().any(|names| names.op == op)
    }

    /// Makes the names in the items of a list bind in the argument `scope`.
    pub fn add_listed(&mut self, names: ListedNames, scope: usize) {
        self.add(names.op, Binder { arity: names.arity + 1, names: names.arity, scope });
        self.listed.push(names);
    }

    /// Returns `term` with the names of its list as one more argument, if they bind.
    #[inline]
    pub(super) fn unzipped(&self, term: &Term) -> Option<(Term, &ListedNames)> {
        let names = self.listed.iter().find(|names| names.is_of(term))?;
        Some((names.unzipped(term), names))
    }

    /// The binders of a node with this head and number of arguments.
    #[inline]
    pub fn of(&self, op: Op, arity: usize) -> &[Binder] {
        match self.by_head.get(op.index()) {
            Some(all) if !all.is_empty() => {
                let mut groups = all.chunk_by(|a, b| a.arity == b.arity);
                groups.find(|group| group[0].arity == arity).unwrap_or(&[])
            }
            _ => &[],
        }
    }

    #[inline]
    pub(super) fn scopes<'a>(&'a self, term: &'a Term) -> NodeScopes<'a> {
        let args = term.args();
        NodeScopes { binders: term.op().map_or(&[], |op| self.of(op, args.len())), args }
    }

    /// Whether the head of `term` binds anything.
    pub fn binds(&self, term: &Term) -> bool {
        !self.scopes(term).binders.is_empty()
    }

    /// Whether the head of `term` binds `x`.
    pub fn binds_name(&self, term: &Term, x: Name) -> bool {
        let scopes = self.scopes(term);
        (0..scopes.args.len()).any(|arg| scopes.binds_in(arg, x))
    }

    /// The names that the head of `term` binds.
    pub fn declared<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = Name> + 'a {
        self.scopes(term).binders.iter().flat_map(|binder| names_in(&term.args()[binder.names]))
    }

    /// Whether `x` is among the [free variables](Binders::free_variables) of `term`.
    pub fn is_free(&self, term: &Term, x: Name) -> bool {
        if term.op().is_none() || !term.may_mention(x) {
            return term.as_var() == Some(x);
        } else if let Some((term, _)) = self.unzipped(term) {
            return self.is_free(&term, x);
        }
        deep(|| {
            self.scopes(term).args_that_may_use(x).any(|arg| self.is_free(&term.args()[arg], x))
        })
    }

    /// The variables that `term` reads or writes outside any binder of theirs.
    pub fn free_variables(&self, term: &Term) -> FxHashSet<Name> {
        let mut free = FxHashSet::default();
        self.collect_free(term, &mut Vec::new(), &mut free);
        free
    }

    fn collect_free(&self, term: &Term, bound: &mut Vec<Name>, free: &mut FxHashSet<Name>) {
        let Term::Node(node) = term else {
            if let Some(x) = term.as_var()
                && !bound.contains(&x)
                && x.literal_sort().is_none()
            {
                free.insert(x);
            }
            return;
        };
        if let Some((term, _)) = self.unzipped(term) {
            return self.collect_free(&term, bound, free);
        }
        let scopes = self.scopes(term);
        let bound_outside = bound.len();
        deep(|| {
            for (index, arg) in node.args.iter().enumerate() {
                if !scopes.declares(index) {
                    for declaration in scopes.declarations_over(index) {
                        bound.extend(names_in(&node.args[declaration]));
                    }
                    self.collect_free(arg, bound, free);
                    bound.truncate(bound_outside);
                }
            }
        })
    }

    /// Whether substituting for `x` changes `term`.
    fn reads(&self, term: &Term, x: Name) -> bool {
        let Some((op, args)) = term.view() else { return term.as_var() == Some(x) };
        if !term.may_mention(x) {
            return false;
        } else if let Some((term, _)) = self.unzipped(term) {
            return self.reads(&term, x);
        }
        let mut read_args =
            self.scopes(term).args_that_may_use(x).filter(|arg| Some(*arg) != op.operator().target);
        deep(|| read_args.any(|arg| self.reads(&args[arg], x)))
    }

    /// `term` with `new` for each free occurrence of `old`, even one that is assigned to. `new`
    /// must be unused in `term`.
    pub fn rename(&self, term: &Term, old: Name, new: Name) -> Term {
        if term.as_var() == Some(old) {
            return Term::Var(new, term.span());
        } else if let Some((term, names)) = self.unzipped(term) {
            return names.zipped(&self.rename(&term, old, new));
        }
        let scopes = self.scopes(term);
        term.map_args(|index, arg| {
            if scopes.declares(index) || scopes.binds_in(index, old) {
                arg.clone()
            } else {
                self.rename(arg, old, new)
            }
        })
    }

    /// `term` with `new` for the `old` that its head binds.
    pub fn rebind(&self, term: &Term, old: Name, new: Name) -> Term {
        let scopes = self.scopes(term);
        term.map_args(|index, arg| {
            if scopes.declares(index) {
                map_names(arg, &|x| if x == old { new } else { x })
            } else if scopes.binds_in(index, old) {
                self.rename(arg, old, new)
            } else {
                arg.clone()
            }
        })
    }

    /// `term` with the names that its argument `place` declares renamed to the names in `wanted`.
    /// Returns `None` if the numbers of names differ, or a new name would capture a free variable.
    pub fn with_declared_names(&self, term: &Term, place: usize, wanted: &Term) -> Option<Term> {
        let old = names_in(&term.args()[place]);
        let new = names_in(wanted);
        let scopes = self.scopes(term);
        let binders = scopes.binders.iter().filter(|binder| binder.names == place);
        let captures = |y: &Name| {
            !old.contains(y)
                && binders.clone().any(|binder| self.is_free(&scopes.args[binder.scope], *y))
        };
        if old.len() != new.len() || new.iter().any(captures) {
            return None;
        }
        // Rename by way of names that no program has, as an old name may be among the new.
        let temporaries = (0..old.len())
            .map(|index| Name::of_kind(level_name(index).as_str(), old[index].kind()));
        let temporaries: DeclaredNames = temporaries.collect();
        let steps = old.iter().zip(&temporaries).chain(temporaries.iter().zip(&new));
        Some(steps.fold(term.clone(), |term, (old, new)| {
            let scopes = self.scopes(&term);
            term.map_args(|index, arg| {
                if index == place {
                    map_names(arg, &|x| if x == *old { *new } else { x })
                } else if scopes.declarations_over(index).any(|declaration| declaration == place) {
                    // Substitution leaves a variable alone where it is assigned to.
                    let (substituted, _) = self.substitute(arg, &Term::var(*new), *old);
                    self.rename(&substituted, *old, *new)
                } else {
                    arg.clone()
                }
            })
        }))
    }

    /// Returns `term[value/x]`, and the old and new name of each binder that was renamed. A binder
    /// is renamed only where it would capture.
    pub fn substitute(&self, term: &Term, value: &Term, x: Name) -> (Term, Vec<(Name, Name)>) {
        let mut substituter = Substituter {
            binders: self,
            value,
            x,
            free: FxHashMap::default(),
            renamings: Vec::new(),
        };
        (substituter.apply(term), substituter.renamings)
    }
}

/// The name of the bound variable at `level`. No program can spell it, so it cannot meet a free
/// variable.
pub(super) fn level_name(level: usize) -> Name {
    Name::new(&format!("#{level}"))
}

/// `declaration`, a name or a pattern, with `change` applied to each variable.
pub(super) fn map_names(declaration: &Term, change: &dyn Fn(Name) -> Name) -> Term {
    match declaration {
        Term::Var(x, span) => Term::Var(change(*x), *span),
        _ => declaration.map_args(|_, arg| map_names(arg, change)),
    }
}

/// The state of one substitution of `value` for `x`.
struct Substituter<'a> {
    binders: &'a Binders,
    value: &'a Term,
    x: Name,
    /// Whether each name that has been asked about is free in `value`.
    free: FxHashMap<Name, bool>,
    renamings: Vec<(Name, Name)>,
}

impl Substituter<'_> {
    fn apply(&mut self, term: &Term) -> Term {
        let Some(op) = term.op() else {
            return if term.as_var() == Some(self.x) { self.value } else { term }.clone();
        };
        if !term.may_mention(self.x) {
            return term.clone();
        }
        if self.binders.binds(term) {
            return self.under_binders(term);
        } else if let Some((term, names)) = self.binders.unzipped(term) {
            return names.zipped(&self.under_binders(&term));
        }
        let target = op.operator().target;
        term.map_args(
            |index, arg| if Some(index) == target { arg.clone() } else { self.apply(arg) },
        )
    }

    fn under_binders(&mut self, term: &Term) -> Term {
        let mut term = Cow::Borrowed(term);
        while let Some(y) = self.capturing_name(&term) {
            let fresh = self.fresh(&term, y);
            self.renamings.push((y, fresh));
            term = Cow::Owned(self.binders.rebind(&term, y, fresh));
        }
        let scopes = self.binders.scopes(&term);
        let target = term.op().and_then(|op| op.operator().target);
        let mut args = Args::with_capacity(scopes.args.len());
        for arg in scopes.args {
            args.push(arg.clone());
        }
        // Scopes go first, so that the renamings in a scope are listed right after its binder's.
        for is_scope in [true, false] {
            for (index, arg) in scopes.args.iter().enumerate() {
                if arg.may_mention(self.x)
                    && scopes.declarations_over(index).next().is_some() == is_scope
                    && Some(index) != target
                    && scopes.may_use_freely(index, self.x)
                {
                    args[index] = deep(|| self.apply(arg));
                }
            }
        }
        term.with_args(args)
    }

    /// A name that is free in the value, and that the head of `term` binds round an `x` that is to
    /// be replaced.
    fn capturing_name(&mut self, term: &Term) -> Option<Name> {
        let Substituter { binders, value, x, .. } = *self;
        let scopes = binders.scopes(term);
        let mut is_free = |y: &Name| {
            value.may_mention(*y)
                && *self.free.entry(*y).or_insert_with(|| binders.is_free(value, *y))
        };
        let mut others = scopes.binders.iter().filter(|binder| !scopes.binds_in(binder.scope, x));
        others.find_map(|binder| {
            let y = names_in(&scopes.args[binder.names]).into_iter().find(&mut is_free)?;
            if binders.reads(&scopes.args[binder.scope], x) { Some(y) } else { None }
        })
    }

    /// `y` with enough primes to be unused in the value, and in the declarations and scopes of
    /// `term`.
    fn fresh(&self, term: &Term, y: Name) -> Name {
        let scopes = self.binders.scopes(term);
        let places = scopes.binders.iter().flat_map(|binder| [binder.names, binder.scope]);
        let parts = places.map(|arg| &scopes.args[arg]).chain([self.value]);
        let used: FxHashSet<_> = parts.flat_map(variables).collect();
        y.primed(|name| !used.contains(&name))
    }
}

/// The simultaneous substitution `term[values/targets]`. `values` and `targets` may be tuples.
pub fn substituted(term: &Term, values: &Term, targets: &Term) -> Term {
    let binders = Binders::built_in();
    if let Some(x) = targets.as_var() {
        return binders.substitute(term, values, x).0;
    }
    // The targets are first renamed apart, so that no value is substituted into another.
    let names = targets.components().filter_map(Term::as_var);
    let renamings: Vec<_> = names.map(|x| (x, Name::new(&format!("#{x}")))).collect();
    let mut term = term.clone();
    for (x, temporary) in &renamings {
        term = binders.rename(&term, *x, *temporary);
    }
    let pairs = renamings.iter().zip(values.components());
    pairs.fold(term, |term, ((_, temporary), a)| binders.substitute(&term, a, *temporary).0)
}
