//! This module decides side conditions, as far as the forms of their terms and the facts of a
//! sequent settle them. Every term here is in normal form.

use super::formula::{Fact, Predicate, Reduction};
use super::schematic::{Container, Function, Schematic};
use super::sequent::Sequent;
use super::sorts::Leaves;
use crate::model::{Comparison, Purpose, Term};
use crate::rules::{Collection, Membership};

impl Sequent<'_> {
    /// Whether a side condition holds, if that is settled.
    pub fn truth(&self, fact: &Fact) -> Option<bool> {
        self.truth_by_parts(fact).or_else(|| Some(!self.truth_by_parts(&fact.complement()?)?))
    }

    pub fn are_distinct(&self, a: &Schematic, b: &Schematic) -> bool {
        a != b && self.truth(&Fact::equal(a, b)) == Some(false)
    }

    pub fn is_fresh(&self, name: &Schematic, term: &Schematic) -> bool {
        self.truth(&Fact::fresh(name, term)) == Some(true)
    }

    fn truth_by_parts(&self, fact: &Fact) -> Option<bool> {
        let parts = match self.parts(fact) {
            Reduction::False => return Some(false),
            Reduction::All(parts) => parts,
            Reduction::None => return self.is_known(fact).then_some(true),
        };
        let mut truth = Some(true);
        for part in &parts {
            match self.truth(part) {
                Some(false) => return Some(false),
                Some(true) => {}
                None => truth = None,
            }
        }
        truth
    }

    /// The parts of `fact`. If it says that not all of some facts hold, and all but one do, it says
    /// that this one does not.
    pub(super) fn reduced(&self, fact: &Fact) -> Reduction {
        match (self.parts(fact), fact.complement().map(|complement| self.parts(&complement))) {
            (Reduction::None, Some(Reduction::All(mut parts))) => {
                parts.retain(|part| self.truth(part) != Some(true));
                match &parts[..] {
                    [part] => {
                        part.complement().map_or(Reduction::None, |part| Reduction::All(vec![part]))
                    }
                    _ => Reduction::None,
                }
            }
            (reduction, _) => reduction,
        }
    }

    fn parts(&self, fact: &Fact) -> Reduction {
        match (fact.predicate, &fact.args[..]) {
            (Predicate::Compare(Comparison::Equal), [a, b]) => self.equality(a, b),
            (Predicate::Compare(Comparison::Unequal), _) => Reduction::None,
            (Predicate::Compare(comparison), [a, b]) => match (a, b) {
                (Schematic::Literal(n), Schematic::Literal(m)) => {
                    match n.as_int().zip(m.as_int()) {
                        Some((n, m)) => Reduction::of(comparison.holds(&n, &m)),
                        None => Reduction::None,
                    }
                }
                _ if a == b => Reduction::of(comparison.holds(&0, &0)),
                _ => Reduction::None,
            },
            (Predicate::Member(Collection::FreeNames, Membership::NotIn), [name, term]) => {
                self.freshness(name, term)
            }
            (Predicate::Member(collection, Membership::NotIn), [member, whole]) => {
                self.absence(collection, member, whole)
            }
            (Predicate::HasSort(sort), [term]) => self.membership_of_sort(term, sort),
            (Predicate::IsDefined, [term]) if self.is_defined_anyway(term) => Reduction::of(true),
            (Predicate::IsDefined, [call]) if self.fits_no_equation(call) => Reduction::False,
            _ => Reduction::None,
        }
    }

    fn equality(&self, a: &Schematic, b: &Schematic) -> Reduction {
        if self.are_alike(a, b) {
            return Reduction::of(true);
        } else if !self.theory.sorts.may_equal(a, b) || a.is_built_from(b) || b.is_built_from(a) {
            return Reduction::False;
        }
        for (call, word) in [(a, b), (b, a)] {
            if let Some(Function::Truth(comparison, [yes, no])) = call.function()
                && yes != no
                && (word == yes || word == no)
            {
                let test = Fact::new(Predicate::Compare(*comparison), call.args().to_vec());
                return Reduction::All(Vec::from_iter(if word == yes {
                    Some(test)
                } else {
                    test.complement()
                }));
            }
        }
        // Two binders with different names may be equal though their scopes are not.
        let has_same_names = self
            .theory
            .binders(a)
            .iter()
            .all(|binder| b.args().get(binder.names) == Some(&a.args()[binder.names]));
        if a.is_rigid() && b.is_rigid() && has_same_names {
            Reduction::All(a.args().iter().zip(b.args()).map(|(a, b)| Fact::equal(a, b)).collect())
        } else {
            Reduction::None
        }
    }

    /// What follows from the equality of two binders, whatever their names are.
    pub(super) fn equations_outside_binders(&self, a: &Schematic, b: &Schematic) -> Vec<Fact> {
        if !a.is_rigid() || !a.has_head_of(b) {
            return Vec::new();
        }
        let is_outside = |place: &usize| {
            !self.theory.declares(a, *place) && self.theory.bound_in(a, *place).next().is_none()
        };
        (0..a.args().len())
            .filter(is_outside)
            .map(|place| Fact::equal(&a.args()[place], &b.args()[place]))
            .collect()
    }

    fn freshness(&self, name: &Schematic, term: &Schematic) -> Reduction {
        let sorts = &self.theory.sorts;
        let Some(kind) = sorts.kind_of(name) else { return Reduction::None };
        let in_all =
            || Reduction::All(term.args().iter().map(|arg| Fact::fresh(name, arg)).collect());
        match term {
            _ if sorts.kind_of(term).is_some() => Reduction::All(vec![Fact::unequal(name, term)]),
            Schematic::Literal(_) => Reduction::of(true),
            Schematic::Variable(variable)
                if !sorts.may_hold(variable.sort, Leaves::Names(kind)) =>
            {
                Reduction::of(true)
            }
            _ if matches!(term.function(), Some(Function::Plug | Function::Extend)) => in_all(),
            _ if term.constructor().is_none_or(|op| op.operator().purpose == Purpose::Local) => {
                Reduction::None
            }
            _ => {
                let mut parts = Vec::new();
                for (place, arg) in term.args().iter().enumerate() {
                    let bound = || self.theory.bound_in(term, place);
                    if self.theory.declares(term, place) || bound().any(|bound| bound == name) {
                        continue;
                    } else if !bound().all(|bound| self.are_distinct(bound, name))
                        && !self.is_fresh(name, arg)
                    {
                        return Reduction::None;
                    }
                    parts.push(Fact::fresh(name, arg));
                }
                Reduction::All(parts)
            }
        }
    }

    /// The parts of `member ∉ dom(whole)`, or of `member ∉ whole`.
    fn absence(&self, collection: Collection, member: &Schematic, whole: &Schematic) -> Reduction {
        let absent = |whole| Fact::absent(collection, member, whole);
        let newest = match collection {
            Collection::Keys => whole.newest_entry().map(|(rest, key, _)| (rest, key)),
            _ => whole.as_cell(),
        };
        let purpose = whole.constructor().map(|op| op.operator().purpose);
        Reduction::All(match (newest, whole.function(), whole.args()) {
            (Some((rest, newest)), ..) => vec![Fact::unequal(member, newest), absent(rest)],
            (_, Some(Function::Extend), [older, newer]) => vec![absent(older), absent(newer)],
            (_, Some(Function::Output), [store, _]) => vec![absent(store)],
            (_, Some(Function::Restore), [_, name, outer]) if name == member => vec![absent(outer)],
            (_, Some(Function::Restore), [inner, name, _]) if self.are_distinct(name, member) => {
                vec![absent(inner)]
            }
            (_, _, [entries]) if purpose == Some(Purpose::Map) => vec![absent(entries)],
            _ if purpose == Some(Purpose::EmptyList) => Vec::new(),
            _ if matches!(whole, Schematic::Literal(Term::Store(store)) if store.is_empty()) => {
                Vec::new()
            }
            _ => return Reduction::None,
        })
    }

    fn membership_of_sort(&self, term: &Schematic, sort: crate::model::Sort) -> Reduction {
        let sorts = &self.theory.sorts;
        if sorts.has_sort(term, sort) || !sorts.may_have_sort(term, sort) {
            return Reduction::of(sorts.has_sort(term, sort));
        }
        let mut forms = sorts.forms(sort).filter(|form| sorts.may_equal(term, form));
        match (forms.next(), forms.next()) {
            (Some(form), None) if term.is_rigid() => {
                let mut parts = Vec::new();
                if fitting(term, form, &mut parts) {
                    Reduction::All(parts)
                } else {
                    Reduction::None
                }
            }
            _ => Reduction::None,
        }
    }

    /// Whether a condition with no parts is one of the facts, or plainly follows from some.
    fn is_known(&self, fact: &Fact) -> bool {
        let has =
            |fact: &Fact| self.conditions().iter().any(|known| self.are_the_same_fact(known, fact));
        if has(fact) {
            return true;
        }
        let sorts = &self.theory.sorts;
        match (fact.predicate, &fact.args[..]) {
            (Predicate::Compare(comparison), [a, b]) => {
                let is_implied = self.conditions().iter().any(|known| {
                    let (Predicate::Compare(stated), [c, d]) = (known.predicate, &known.args[..])
                    else {
                        return false;
                    };
                    let orders = [(0, 1), (0, 0), (1, 0)].into_iter();
                    let mut orders = orders.filter(|(n, m)| stated.holds(n, m));
                    [c, d] == [a, b] && orders.clone().all(|(n, m)| comparison.holds(&n, &m))
                        || [d, c] == [a, b] && orders.all(|(n, m)| comparison.holds(&m, &n))
                });
                is_implied
                    || comparison == Comparison::Unequal
                        && (self.is_apart_as_key(a, b) || self.is_apart_as_key(b, a))
            }
            (Predicate::Member(Collection::Keys, Membership::NotIn), [name, whole]) => {
                self.theory.container(whole).is_some_and(|kind| kind != Container::Store)
                    && !sorts.may_have_sort(whole, sorts.stores)
                    && self.is_fresh(name, whole)
            }
            // A function makes up no name.
            (Predicate::Member(Collection::FreeNames, Membership::NotIn), [name, term]) => {
                let operands = match (term.function(), term.args()) {
                    (_, [_, value, _]) if self.theory.substituted_name(term) == Some(name) => {
                        std::slice::from_ref(value)
                    }
                    (Some(Function::Opaque(..)), _) | (None, _) => return false,
                    (Some(Function::Call(_)), _) if !self.binds_kind_of(name) => return false,
                    (Some(Function::Truth(_, words)), _) => words,
                    (_, operands) => operands,
                };
                operands.iter().all(|operand| self.is_fresh(name, operand))
            }
            (Predicate::HasSort(sort), [term]) => self.conditions().iter().any(|known| {
                matches!(known.predicate, Predicate::HasSort(part) if sorts.includes(sort, part))
                    && known.args[0] == *term
            }),
            _ => false,
        }
    }

    /// Whether names like `name` are bound anywhere, so that no rule mentions a particular one.
    fn binds_kind_of(&self, name: &Schematic) -> bool {
        self.theory.sorts.kind_of(name).is_some_and(|kind| self.theory.binds_kind(kind))
    }

    /// Whether `a` is known to be a key of something of which `b` is not.
    fn is_apart_as_key(&self, a: &Schematic, b: &Schematic) -> bool {
        self.conditions().iter().any(|known| {
            known.predicate == Predicate::Member(Collection::Keys, Membership::In)
                && known.args[0] == *a
                && known.args[1].as_variable().is_some()
                && self.is_known(&Fact::absent(Collection::Keys, b, &known.args[1]))
        })
    }

    /// Whether `fact` is `not J`, and an instance of `J` is known.
    pub(super) fn is_refuted_negation(&self, fact: &Fact) -> bool {
        let Predicate::Underivable(relation) = fact.predicate else { return false };
        self.judgements().iter().any(|(known, _)| {
            known.relation() == Some(relation)
                && known
                    .args
                    .iter()
                    .zip(&fact.args)
                    .all(|(term, pattern)| self.is_instance(term, pattern))
        })
    }

    fn is_instance(&self, term: &Schematic, pattern: &Schematic) -> bool {
        match pattern {
            Schematic::Wildcard(sort) => self.theory.sorts.has_sort(term, *sort),
            _ => {
                term.has_head_of(pattern)
                    && term
                        .args()
                        .iter()
                        .zip(pattern.args())
                        .all(|(arg, place)| self.is_instance(arg, place))
            }
        }
    }
}

/// Adds to `parts` what makes `term` an instance of `form`, and tells whether that can be said
/// without a new metavariable.
fn fitting(term: &Schematic, form: &Schematic, parts: &mut Vec<Fact>) -> bool {
    match form {
        Schematic::Variable(place) => parts.push(Fact::has_sort(term, place.sort)),
        _ if form.args().is_empty() => parts.push(Fact::equal(term, form)),
        _ => {
            return term.has_head_of(form)
                && term
                    .args()
                    .iter()
                    .zip(form.args())
                    .all(|(arg, place)| fitting(arg, place, parts));
        }
    }
    true
}
