//! This module lists the alternatives of a `Choose` instruction: the members of a collection, the
//! ways to cut a list in two, the ways to split a term into a context and a subterm, or the fresh
//! names.
//!
//! ```text
//! (1 + 2) + 3  as  E[e]    E = [·], e = (1 + 2) + 3
//!                          E = [·] + 3, e = 1 + 2    and so on inwards
//! ```

use std::ops::RangeInclusive;

use super::{Substitution, Unifier};
use crate::model::{Configuration, Name, NameKind, Path, Sort, Term, deep, limits};
use crate::rules::{Alternatives, Operation};

/// The terms that a line of a rule may be matched against, and the substitution that goes with
/// them.
pub type LineAlternative = (Configuration, Substitution);

/// Says which parts of a term a rule can use, so that no context or list is built for the others.
pub struct SplitFilter<'a> {
    pub admits: &'a dyn Fn(&Term) -> bool,
    /// Whether a part is stuck. Only a rule that passes a step through a context has this test, and
    /// it never uses the empty context. If no part is admitted, the last stuck part is offered, as
    /// it shows why the whole term is stuck.
    pub is_stuck: Option<&'a dyn Fn(&Term) -> bool>,
}

impl Unifier<'_, '_> {
    /// Lists the `alternatives` for `operands`. If too little is known to list them, it returns
    /// none and marks the rule as undecided.
    pub fn alternatives(
        &mut self,
        alternatives: Alternatives,
        operands: &[Term],
        filter: &SplitFilter,
    ) -> Vec<LineAlternative> {
        let found = match alternatives {
            Alternatives::Members(collection) => {
                let all = self.members(collection, operands).ok();
                all.map(|all| {
                    all.into_iter().map(|member| self.alternative(member, None)).collect()
                })
            }
            Alternatives::Cuts => Some(match self.cuts(&operands[0], filter) {
                Some(all) => {
                    all.into_iter().map(|(base, rest)| self.alternative(base, Some(rest))).collect()
                }
                None => vec![self.cut_later(&operands[0])],
            }),
            Alternatives::Contexts(sort) => {
                let whole = self.known.resolved(&operands[0]);
                let split = |path: Path| {
                    self.alternative(whole.replaced(&path, Term::Hole), whole.at(&path).cloned())
                };
                Some(self.holes(&whole, sort, filter).into_iter().map(split).collect())
            }
            Alternatives::FreshIfUnknown(_)
                if !matches!(self.known.head(&operands[0]), Term::Unknown(_)) =>
            {
                Some(vec![self.alternative(operands[0].clone(), None)])
            }
            Alternatives::Fresh(kind) | Alternatives::FreshIfUnknown(kind) => {
                Some(self.fresh(kind, operands))
            }
            Alternatives::Keyed(place) => self.items(&operands[0]).ok().map(|items| {
                let with_key = |item: Term| {
                    let mut known = self.known.clone();
                    let key = self.known.head(&item).args().get(place)?;
                    let has_key = self.branch(&mut known).unify(key, &operands[1]);
                    has_key.then_some((Configuration::bare(item), known))
                };
                items.into_iter().filter_map(with_key).collect()
            }),
            Alternatives::Parts(law, size) => {
                self.parts(&operands[0], law, size, filter.admits).map(|all| {
                    all.into_iter().map(|[part, rest]| self.alternative(part, Some(rest))).collect()
                })
            }
            Alternatives::Widenings(law, tried) => {
                self.widenings(&operands[0], law, tried).map(|all| {
                    all.into_iter().map(|widened| self.alternative(widened, None)).collect()
                })
            }
            Alternatives::Length => Some(self.numbers(self.lengths(operands))),
            Alternatives::Between => {
                let [Term::Small(low, _), Term::Small(high, _)] = operands else {
                    unreachable!("an index is a small number")
                };
                Some(self.numbers(*low..=*high))
            }
            Alternatives::Enumerated(collection) => {
                self.members(collection, operands).ok().map(|members| {
                    let count = Term::int(members.len() as i64);
                    let add = |family: Term, (member, at)| family.with_family_item(at, member);
                    let family = members.into_iter().zip(1..).fold(Term::empty_family(), add);
                    vec![self.alternative(count, Some(family))]
                })
            }
        };
        found.unwrap_or_else(|| {
            self.mark_undecided();
            Vec::new()
        })
    }

    fn alternative(&self, first: Term, second: Option<Term>) -> LineAlternative {
        (
            Configuration { term: Some(first), state: second.into_iter().collect() },
            self.known.clone(),
        )
    }

    fn numbers(&self, numbers: RangeInclusive<i64>) -> Vec<LineAlternative> {
        numbers.map(|number| self.alternative(Term::int(number), None)).collect()
    }

    /// Returns the lengths that `lists` may all have. If none of them has a known end, only the
    /// shortest few are tried, and a failure of those decides nothing.
    fn lengths(&self, lists: &[Term]) -> RangeInclusive<i64> {
        if let Some(length) = self.known_length(lists) {
            return length..=length;
        }
        self.mark_undecided();
        let least = lists.iter().map(|list| self.known.resolved(list).cells().count()).max();
        let least = least.unwrap_or(0) as i64;
        least..=least + limits::GUESSED_ITEMS
    }

    /// Returns the length of the first of `lists` that has a known end, or is a number.
    pub fn known_length(&self, lists: &[Term]) -> Option<i64> {
        let length = |list: &Term| {
            let domain = self.inference_context.domain;
            match self.known.head(list) {
                list @ (Term::Node(_) | Term::Unknown(_)) => {
                    Some(self.cells(list).ok()?.len() as i64)
                }
                number => match self.inference_context.unless_refused(domain.revealed(number))? {
                    Term::Small(length, _) => Some(length.min(i64::from(limits::TERM_NODES) + 1)),
                    _ => Some(-1),
                },
            }
        };
        lists.iter().find_map(length)
    }

    /// Cuts a list that is not known yet into two unknowns, with a suspended constraint that they
    /// join to give `list`.
    fn cut_later(&self, list: &Term) -> LineAlternative {
        let any = self.inference_context.rules.signature.sorts.any();
        let base = self.inference_context.unknown(any);
        let rest = self.inference_context.unknown(any);
        let mut known = self.known.clone();
        let mut unifier = self.branch(&mut known);
        unifier.suspend(Operation::Extend, vec![base.clone(), rest.clone()], Some(list.clone()));
        unifier.alternative(base, Some(rest))
    }

    /// Notes that the rule can be neither used nor ruled out, so the search is not exhaustive.
    pub(super) fn mark_undecided(&self) {
        self.inference_context.undecided.set(Some(Name::new(self.rule)));
    }

    /// The ways to cut `list` into the part that it grew from and the rest, with the leftmost cut
    /// first. Returns `None` if the length of `list` is not known yet.
    fn cuts(&self, list: &Term, filter: &SplitFilter) -> Option<Vec<(Term, Term)>> {
        let cells = self.cells(list).ok()?;
        let empty = self
            .known
            .head(cells.last().and_then(Term::as_cell).map_or(list, |(rest, _)| rest))
            .clone();
        let bases =
            cells.iter().chain([&empty]).enumerate().filter(|(_, base)| (filter.admits)(base));
        let cut = |(count, base): (usize, &Term)| {
            self.inference_context.charge(count as u64);
            (
                base.clone(),
                cells[..count].iter().rfold(empty.clone(), |list, cell| cell.with_rest(list)),
            )
        };
        let mut cuts: Vec<_> = bases.map(cut).collect();
        if cells.first().is_some_and(Term::is_environment) {
            cuts.reverse();
        }
        Some(cuts)
    }

    /// Where a context of this sort can have its hole in `whole`, from the outside in.
    fn holes(&self, whole: &Term, sort: Sort, filter: &SplitFilter) -> Vec<Path> {
        let mut finder = HoleFinder {
            unifier: self,
            filter,
            path: Path::new(),
            found: Vec::new(),
            stuck: None,
            visits: 0,
        };
        finder.visit(whole, sort);
        let HoleFinder { mut found, stuck, visits, .. } = finder;
        if found.is_empty() {
            found.extend(stuck);
        }
        self.inference_context.charge(found.iter().map(|path| path.len() as u64).sum());
        // Trying the forms of a context at a node takes as long as passing a dozen.
        self.inference_context.charge_walk(12 * visits);
        found
    }

    /// The fresh names of `kind` to try: first those that only the goal's results have, and then a
    /// new one. With no `kind`, it gives the least number that is no key in `avoided`.
    fn fresh(&self, kind: Option<NameKind>, avoided: &[Term]) -> Vec<LineAlternative> {
        let only = |name: Term, known: Substitution| (Configuration::bare(name), known);
        let avoided: Vec<_> = avoided.iter().map(|term| self.resolved_for_walk(term)).collect();
        let Some(kind) = kind else {
            let keys = avoided.iter().flat_map(Term::items).map(Term::key);
            let used: rustc_hash::FxHashSet<_> = keys
                .filter_map(|key| {
                    self.inference_context
                        .unless_refused(self.inference_context.domain.revealed(key))
                })
                .collect();
            return Vec::from_iter(
                (0..)
                    .map(Term::int)
                    .find(|n| !used.contains(n))
                    .map(|n| only(n, self.known.clone())),
            );
        };
        let is_as_good = |name: &&Name| name.kind() == kind && !self.known.has_given(**name);
        let mut wished: Vec<_> = self.inference_context.names(|[given, results]| {
            results.difference(given).filter(is_as_good).copied().collect()
        });
        wished.sort();
        let named = |wish: Option<Name>| {
            let mut known = self.known.clone();
            let name = match wish {
                Some(name) => {
                    known.give(name, known.next_name(kind));
                    name
                }
                None => self.branch(&mut known).new_name(kind, &avoided),
            };
            only(Term::var(name), known)
        };
        wished.into_iter().map(Some).chain([None]).map(named).collect()
    }

    /// Gives out a name of `kind` that is not in the goal, not in `avoided`, and not given out
    /// before.
    pub(super) fn new_name(&mut self, kind: NameKind, avoided: &[Term]) -> Name {
        let is_in = |term: &Term, name| {
            term.may_mention(name) && term.subterms().any(|part| part.as_var() == Some(name))
        };
        let is_used = |name: Name| {
            self.known.has_given(name)
                || self
                    .inference_context
                    .names(|sets| sets.iter().any(|names| names.contains(&name)))
                || avoided.iter().any(|term| is_in(term, name))
        };
        let first = self.known.next_name(kind);
        let mut names = (first..).filter_map(|number| {
            Some((self.inference_context.numbered_name(kind, number)?, number))
        });
        let (name, number) =
            names.find(|(name, _)| !is_used(*name)).expect("only so many names are used");
        self.inference_context.charge(u64::from(number - first));
        // Each name that is taken stands in a store or a context, which the rule goes through too.
        self.inference_context.charge_walk(24 * u64::from(number - first));
        self.known.give(name, number + 1);
        name
    }
}

/// Walks through a term to find the paths at which a context can have its hole.
struct HoleFinder<'a> {
    unifier: &'a Unifier<'a, 'a>,
    filter: &'a SplitFilter<'a>,
    path: Path,
    found: Vec<Path>,
    /// The path to the last stuck part that was met before any part was admitted.
    stuck: Option<Path>,
    visits: u64,
}

impl HoleFinder<'_> {
    fn visit(&mut self, term: &Term, context: Sort) {
        let rules = self.unifier.inference_context.rules;
        let sorts = &rules.signature.sorts;
        let contexts = &rules.contexts;
        self.unifier.inference_context.charge(1);
        self.visits += 1;
        if sorts.is(&Term::Hole, context)
            && !(self.filter.is_stuck.is_some() && self.path.is_empty())
        {
            if (self.filter.admits)(term) {
                self.found.push(self.path.clone());
            } else if self.found.is_empty()
                && self.filter.is_stuck.is_some_and(|is_stuck| is_stuck(term))
            {
                self.stuck.get_or_insert_default().clone_from(&self.path);
            }
        }
        if matches!(term, Term::Unknown(_)) {
            self.unifier.mark_undecided();
        }
        let mut visited = smallvec::SmallVec::<[_; 4]>::new();
        for form in sorts.forms_like(term).filter(|form| sorts.contains(form.sorts, context)) {
            let Some(place) = form.args.iter().position(|sort| contexts[sort.index()]) else {
                continue;
            };
            let fits = |(index, arg): (usize, &Term)| {
                let is_sure = index == place || sorts.is(arg, form.args[index]);
                if !is_sure && arg.is_open() {
                    self.unifier.mark_undecided();
                }
                is_sure
            };
            if !visited.contains(&(place, form.args[place]))
                && term.args().iter().enumerate().all(fits)
            {
                visited.push((place, form.args[place]));
                self.path.push(place as u8);
                deep(|| self.visit(&term.args()[place], form.args[place]));
                self.path.pop();
            }
        }
    }
}
