//! Works out how the sorts relate: which is a subsort of which, which share a term, and which forms
//! are one constructor.
//!
//! Inclusion is a greatest fixed point over the alternatives of the sorts, and sharing a term is a
//! least fixed point.
//!
//! Forms with the same tokens and places are one constructor if some term could be of both. Where
//! none could, as with the sums of terms and of types, each keeps its own spacing and precedence.

use super::Result;
use super::collections::ListStyle;
use super::form::{DeclaredForm, FormClass, FormPart};
use super::productions::{DeclaredAlternative, SortLine, Syntax};
use crate::model::{NameKind, Sort, Term};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// The members of a sort are its alternatives and those of the sorts that it includes. All sorts
/// together may have this many.
const MOST_MEMBERS: usize = 10_000;

#[derive(Debug, Default)]
pub struct SortAnalysis {
    /// For each sort, its alternatives with those of the sorts that it names.
    members: Vec<Vec<DeclaredAlternative>>,
    /// For each sort, the sorts that hold all its terms.
    supersorts: Vec<FixedBitSet>,
    /// For each sort, the sorts that it shares a term with.
    intersecting: Vec<FixedBitSet>,
    /// For each constructor, the indices of its forms.
    pub constructors: Vec<Vec<usize>>,
    /// The sorts that only serve to read a list with a hole.
    with_holes: Vec<Sort>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FixedPoint {
    /// It is reached from the relation that has no pair.
    Least,
    /// It is reached from the relation that has every pair.
    Greatest,
}

/// A list in round brackets, which with one item looks like that item in brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RoundList {
    /// `(e1, …, en)`. There `(e)` is `e`.
    Tuple,
    /// `(e1 … en)`, as in Lisp. There `(e)` is a list.
    Symbolic,
}

impl SortAnalysis {
    /// Tells which kind of list in round brackets `form` is, if it can be an item of its own list.
    pub fn round_list(&self, syntax: &Syntax, form: &DeclaredForm) -> Option<RoundList> {
        let [FormPart::Token(open), FormPart::Place(list), FormPart::Token(close)] = form.parts[..]
        else {
            return None;
        };
        let list = syntax.list(list).filter(|_| open.as_str() == "(" && close.as_str() == ")")?;
        let is_same = |item: usize| syntax.forms[item].constructor == form.constructor;
        let kind =
            if list.parts[1].token().is_some() { RoundList::Tuple } else { RoundList::Symbolic };
        self.forms(list.places().last()?).any(is_same).then_some(kind)
    }

    /// Analyses the sorts that `lines` declare, and gives each form of `syntax` the number of its
    /// constructor.
    pub fn of(syntax: &mut Syntax, lines: &[SortLine]) -> Result<SortAnalysis> {
        let members: Vec<_> = syntax.all().map(|sort| members(syntax, sort)).collect();
        if members.iter().map(Vec::len).sum::<usize>() > MOST_MEMBERS {
            let message = format!(
                "with those that they include, the sorts have more forms \
                 than the limit of {MOST_MEMBERS}"
            );
            return lines[0].names[0].refuse(message, "include fewer sorts in one another");
        }
        let mut skeletons = FxHashMap::default();
        let kinds: Vec<_> = syntax.forms.iter().map(|form| syntax.kind_of(form)).collect();
        for (form, kind) in syntax.forms.iter_mut().zip(kinds) {
            let key = (
                kind,
                form.class == FormClass::List,
                form.class == FormClass::Map,
                Vec::from_iter(form.skeleton()),
            );
            let next = skeletons.len();
            form.constructor = *skeletons.entry(key).or_insert(next);
        }
        let mut analysis = SortAnalysis { members, ..SortAnalysis::default() };
        analysis.with_holes =
            syntax.all().filter(|sort| syntax.without_hole(*sort) != *sort).collect();
        analysis.check(syntax, lines)?;
        analysis.supersorts =
            analysis.relate(syntax, FixedPoint::Greatest, SortAnalysis::is_covered);
        analysis.intersecting =
            analysis.relate(syntax, FixedPoint::Least, SortAnalysis::has_common_term);
        analysis.group_constructors(syntax);
        Ok(analysis)
    }

    /// The alternatives of `sort`, with those of the sorts that it includes.
    pub fn members(&self, sort: Sort) -> &[DeclaredAlternative] {
        &self.members[sort.index()]
    }

    /// The indices of the forms among the members of `sort`.
    pub fn forms(&self, sort: Sort) -> impl Iterator<Item = usize> + '_ {
        self.members(sort).iter().filter_map(|member| match member {
            DeclaredAlternative::Form(form) => Some(*form),
            _ => None,
        })
    }

    /// The kinds of name among the members of `sort`.
    pub fn kinds(&self, sort: Sort) -> impl Iterator<Item = NameKind> + '_ {
        self.members(sort).iter().filter_map(|member| match member {
            DeclaredAlternative::Name(kind) => Some(*kind),
            _ => None,
        })
    }

    /// Whether every term of `part` is one of `whole`.
    pub fn is_part(&self, part: Sort, whole: Sort) -> bool {
        self.supersorts[part.index()].contains(whole.index())
    }

    /// Whether some term is of both sorts.
    pub fn intersect(&self, a: Sort, b: Sort) -> bool {
        self.intersecting[a.index()].contains(b.index())
    }

    /// Whether no other sort holds all of `sort`. Of equal sorts, the first counts.
    pub fn is_widest(&self, sort: Sort) -> bool {
        self.supersorts[sort.index()]
            .ones()
            .map(Sort::of)
            .filter(|other| !self.with_holes.contains(other))
            .all(|other| other >= sort && self.is_part(other, sort))
    }

    /// The widest of `sorts`: going through them in order, each that holds the best so far replaces
    /// it.
    pub fn widest(&self, sorts: impl Iterator<Item = Sort>) -> Option<Sort> {
        sorts.reduce(|best, sort| if self.is_part(best, sort) { sort } else { best })
    }

    pub fn has_only_names(&self, sort: Sort) -> bool {
        self.members(sort).iter().all(|member| matches!(member, DeclaredAlternative::Name(_)))
    }

    pub fn has_integers(&self, sort: Sort) -> bool {
        self.members(sort).iter().any(is_integer)
    }

    /// Whether every term of `sort` is an integer.
    pub fn is_integer(&self, sort: Sort) -> bool {
        self.members(sort).iter().all(is_integer)
    }

    /// Whether the forms `a` and `b` could write the same term.
    pub fn overlap(&self, a: &DeclaredForm, b: &DeclaredForm) -> bool {
        a.skeleton().eq(b.skeleton())
            && a.distinguishing_places()
                .zip(b.distinguishing_places())
                .all(|(a, b)| self.intersect(a, b))
    }

    /// Returns the pairs of lists in which two forms differ, if they are alike but for those. Both
    /// `{t1, …, tn}` and `{l1 = t1, …, ln = tn}` have the term `{}`, so they are one constructor.
    fn lists_apart(
        &self,
        syntax: &Syntax,
        a: &DeclaredForm,
        b: &DeclaredForm,
    ) -> Option<Vec<[usize; 2]>> {
        let list = |sort: Sort| match syntax.alternatives(sort) {
            [DeclaredAlternative::Form(form)] if syntax.list(sort).is_some() => Some(*form),
            _ => None,
        };
        let lists = |(a, b): (Sort, Sort)| {
            let has_ends =
                [a, b].iter().any(|sort| syntax.sorts[sort.index()].style != ListStyle::Open);
            let pair = [list(a)?, list(b)?];
            (has_ends && syntax.forms[pair[0]].constructor == syntax.forms[pair[1]].constructor)
                .then_some(pair)
        };
        if a.constructor != b.constructor || a.class == FormClass::List {
            return None;
        }
        a.places().zip(b.places()).filter(|(a, b)| !self.intersect(*a, *b)).map(lists).collect()
    }

    /// Gives a form that is no alternative a constructor of its own.
    pub fn add_constructor(&mut self, syntax: &mut Syntax, form: usize) {
        syntax.forms[form].constructor = self.constructors.len();
        self.constructors.push(vec![form]);
    }

    pub fn add_sugar(&mut self, sort: Sort, form: usize) {
        self.members[sort.index()].push(DeclaredAlternative::Form(form));
    }

    /// The relation between sorts that is this `fixed_point` of `holds`, as a row for each sort.
    fn relate(
        &self,
        syntax: &Syntax,
        fixed_point: FixedPoint,
        holds: RelationTest,
    ) -> Vec<FixedBitSet> {
        let initially = fixed_point == FixedPoint::Greatest;
        let mut row = FixedBitSet::with_capacity(syntax.sorts.len());
        row.set_range(.., initially);
        let mut relation = vec![row; syntax.sorts.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (a, b) in syntax.all().flat_map(|a| syntax.all().map(move |b| (a, b))) {
                let is_unchanged = relation[a.index()].contains(b.index()) == initially;
                if is_unchanged && holds(self, syntax, &relation, a, b) != initially {
                    relation[a.index()].toggle(b.index());
                    has_changed = true;
                }
            }
        }
        relation
    }

    /// Whether some member of `whole` covers each member of `part`, given the inclusions `so_far`.
    fn is_covered(&self, syntax: &Syntax, so_far: &[FixedBitSet], part: Sort, whole: Sort) -> bool {
        let is_held =
            |member| self.members(whole).iter().any(|other| agree(syntax, so_far, member, other));
        let has_hole = |sort: Sort| syntax.sorts[sort.index()].hole.is_some();
        part == whole
            || !has_hole(part) && !has_hole(whole) && self.members(part).iter().all(is_held)
    }

    /// Whether `a` and `b` share a term, given the pairs that are known `so_far` to share one. A
    /// hole may become any term.
    fn has_common_term(&self, syntax: &Syntax, so_far: &[FixedBitSet], a: Sort, b: Sort) -> bool {
        let [a, b] = [a, b].map(|sort| syntax.without_hole(sort));
        let has_hole = |sort| self.members(sort).contains(&DeclaredAlternative::Leaf(Term::Hole));
        let is_shared = |member| {
            let agrees = |other| {
                agree(syntax, so_far, member, other)
                    || is_integer(other) && *member == DeclaredAlternative::Integer
            };
            self.members(b).iter().any(agrees)
        };
        a == b || has_hole(a) || has_hole(b) || self.members(a).iter().any(is_shared)
    }

    /// Makes one constructor of the forms that overlap, and numbers the constructors.
    fn group_constructors(&mut self, syntax: &mut Syntax) {
        let mut groups = petgraph::unionfind::UnionFind::new(syntax.forms.len());
        for (index, form) in syntax.forms.iter().enumerate() {
            for (earlier, other) in syntax.forms[..index].iter().enumerate() {
                if form.constructor == other.constructor && self.overlap(form, other) {
                    groups.union(index, earlier);
                } else if let Some(lists) = self.lists_apart(syntax, form, other) {
                    groups.union(index, earlier);
                    lists.into_iter().for_each(|[a, b]| _ = groups.union(a, b));
                }
            }
        }
        let mut numbers = FxHashMap::default();
        for (index, form) in syntax.forms.iter_mut().enumerate() {
            form.constructor =
                *numbers.entry(groups.find(index)).or_insert(self.constructors.len());
            self.constructors.resize(self.constructors.len().max(form.constructor + 1), Vec::new());
            self.constructors[form.constructor].push(index);
        }
    }

    /// Checks that each sort has a term, and that its kinds of name can be told apart.
    fn check(&self, syntax: &Syntax, lines: &[SortLine]) -> Result<()> {
        let mut has_term = vec![false; syntax.sorts.len()];
        let is_finite = |has_term: &[bool], member: &DeclaredAlternative| match member {
            DeclaredAlternative::Form(form) if syntax.forms[*form].class != FormClass::List => {
                syntax.forms[*form].places().all(|sort| has_term[sort.index()])
            }
            _ => true,
        };
        while let Some(sort) = syntax.all().find(|sort| {
            !has_term[sort.index()]
                && self.members(*sort).iter().any(|member| is_finite(&has_term, member))
        }) {
            has_term[sort.index()] = true;
        }
        for (sort, line) in syntax.all().zip(lines) {
            let at = line.names[0];
            if !has_term[sort.index()]
                || syntax.list(sort).is_some_and(|list| list.places().all(|place| place == sort))
            {
                let message = format!("`{}` contains only itself, so it has no terms", at.text());
                return at.refuse(message, "give it an alternative that ends, such as a keyword");
            }
            let mut prefixes: Vec<_> =
                self.kinds(sort).map(|kind| syntax.prefixes[kind.index()]).collect();
            prefixes.sort();
            if prefixes.windows(2).any(|pair| pair[0] == pair[1]) {
                let message = format!("`{}` has two kinds of name that look alike", at.text());
                let hint =
                    "declare them on one line, or give one a prefix: `l ::= variable \"loc\"`";
                return at.refuse(message, hint);
            }
        }
        Ok(())
    }
}

/// Whether two sorts are related, given the relation so far.
type RelationTest = fn(&SortAnalysis, &Syntax, &[FixedBitSet], Sort, Sort) -> bool;

/// Whether `other` writes what `member` does, given the relation `places` between the sorts of
/// their places. Until the forms are grouped, those with one skeleton have one number.
fn agree(
    syntax: &Syntax,
    places: &[FixedBitSet],
    member: &DeclaredAlternative,
    other: &DeclaredAlternative,
) -> bool {
    match (member, other) {
        (DeclaredAlternative::Form(a), DeclaredAlternative::Form(b)) => {
            let a = &syntax.forms[*a];
            let b = &syntax.forms[*b];
            let is_related = |(a, b): (Sort, Sort)| places[a.index()].contains(b.index());
            a.constructor == b.constructor
                && a.distinguishing_places().zip(b.distinguishing_places()).all(is_related)
        }
        _ => member == other || is_integer(member) && *other == DeclaredAlternative::Integer,
    }
}

fn is_integer(member: &DeclaredAlternative) -> bool {
    matches!(
        member,
        DeclaredAlternative::Integer | DeclaredAlternative::Leaf(Term::Small(..) | Term::Big(..))
    )
}

/// The alternatives of `sort` and of every sort that it includes, breadth first.
fn members(syntax: &Syntax, sort: Sort) -> Vec<DeclaredAlternative> {
    let mut sorts = vec![sort];
    let mut members = Vec::new();
    let mut done = 0;
    while let Some(next) = sorts.get(done).copied() {
        for alternative in syntax.alternatives(next) {
            match alternative {
                DeclaredAlternative::Sort(inner) if sorts.contains(inner) => {}
                DeclaredAlternative::Sort(inner) => sorts.push(*inner),
                DeclaredAlternative::Form(_) => members.push(alternative.clone()),
                leaf if members.contains(leaf) => {}
                leaf => members.push(leaf.clone()),
            }
        }
        done += 1;
    }
    members
}
