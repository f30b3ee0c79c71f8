//! This module compares terms up to the renaming of bound variables (α-equivalence) and the laws.
//!
//! Two terms are compared by naming each bound variable after its de Bruijn level (de Bruijn,
//! "Lambda calculus notation with nameless dummies", 1972):
//!
//! ```text
//! λx. λy. x z       gives    λ#0. λ#1. #0 z
//! ```

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::binders::{Binders, level_name, map_names, names_in};
use super::scopes::StandardForm;
use super::{Name, Term};

impl Binders {
    /// `term` with each bound variable named after its binder's depth. Two terms are the same up
    /// to renaming exactly when their canonical forms are equal.
    pub fn canonical(&self, term: &Term) -> Term {
        self.canonical_at(term, 0)
    }

    /// The canonical form of a term whose free variables may have the first `depth` level names.
    fn canonical_at(&self, term: &Term, depth: usize) -> Term {
        let term = self.with_level_names(term, depth, &mut LevelNames::default());
        if self.laws.is_empty() { term } else { self.laws.canonical(&term) }
    }

    /// Whether two terms are the same up to renaming.
    pub fn are_alike(&self, a: &Term, b: &Term) -> bool {
        a == b || self.canonical_pair(a, b).is_some_and(|[a, b]| a == b)
    }

    /// The canonical forms of `a` and `b`. Returns `None` unless they are nodes of one size and
    /// head.
    pub fn canonical_pair(&self, a: &Term, b: &Term) -> Option<[Term; 2]> {
        let may_agree = a.size() == b.size() && a.op().is_some() && a.op() == b.op();
        (may_agree || !self.laws.is_empty()).then(|| [a, b].map(|term| self.canonical(term)))
    }

    /// The canonical form of `term`, which stands under `depth` bound names.
    fn with_level_names(&self, term: &Term, depth: usize, levels: &mut LevelNames) -> Term {
        if let Some(x) = term.as_var() {
            return Term::var(*levels.get(&x).unwrap_or(&x));
        } else if let Some((term, names)) = self.unzipped(term) {
            return names.zipped(&self.with_level_names(&term, depth, levels));
        } else if let Some(law) = self.laws.of_scopes(term) {
            let free = self.free_variables(term).into_iter();
            let outer = free.filter_map(|x| Some((x, *levels.get(&x)?)));
            let term = outer.fold(term.clone(), |term, (x, level)| self.rename(&term, x, level));
            return StandardForm::of(&term, law, self)
                .least(depth, &|part, depth| self.canonical_at(part, depth));
        }
        let scopes = self.scopes(term);
        if scopes.binders.is_empty() {
            return term.map_args(|_, arg| self.with_level_names(arg, depth, levels));
        }
        // Each name of each declaration: its argument, the name, and its level.
        let declarations = (0..scopes.args.len()).filter(|arg| scopes.declares(*arg));
        let names = declarations
            .flat_map(|arg| names_in(&scopes.args[arg]).into_iter().map(move |x| (arg, x)));
        let declared: SmallVec<[_; 2]> =
            names.zip(depth..).map(|((arg, x), level)| (arg, x, level_name(level))).collect();
        term.map_args(|index, arg| {
            let is_in_force = |place| {
                place == index
                    || scopes.declarations_over(index).any(|declaration| declaration == place)
            };
            let mut shadowed = SmallVec::<[_; 2]>::new();
            for &(_, x, level) in declared.iter().filter(|(place, ..)| is_in_force(*place)) {
                shadowed.push((x, levels.insert(x, level).unwrap_or(x)));
            }
            let arg = if scopes.declares(index) {
                map_names(arg, &|x| levels[&x])
            } else {
                self.with_level_names(arg, depth + declared.len(), levels)
            };
            levels.extend(shadowed.into_iter().rev());
            arg
        })
    }
}

/// The name that each bound variable in scope has in the canonical form.
type LevelNames = FxHashMap<Name, Name>;
