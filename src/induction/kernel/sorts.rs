//! This module says which sorts a schematic term is sure to have, and which it may have.
//!
//! Sorts may overlap in any way. That one includes another is a greatest fixed point over their
//! alternatives, and that two have a term in common is a least one. Both err on the safe side.

use super::schematic::{Container, Function, Schematic};
use crate::model::{NameKind, Op, Purpose, Sort, Term};

/// Infinitely many terms with no parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaves {
    Integers,
    Names(NameKind),
    Stores,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SortAlternative {
    Leaves(Leaves),
    Form(Schematic),
}

pub struct SortTable {
    /// The alternatives of each sort, with those of the sorts that it lists. The sorts of the file
    /// come first, and then `any`, `integers`, `truths`, `stores` and the plain names.
    alternatives: Vec<Vec<SortAlternative>>,
    /// `includes[whole][part]` holds if every term of `part` is one of `whole`.
    includes: Vec<Vec<bool>>,
    /// `overlaps[a][b]` holds unless the two sorts have no term in common.
    overlaps: Vec<Vec<bool>>,
    /// For each sort, the leaves that its terms can have anywhere in them.
    holds: Vec<Vec<Leaves>>,
    /// For each sort, whether its terms have a hole.
    contexts: Vec<bool>,
    /// Each head with an argument that is a name which a substitution leaves alone.
    declarations: Vec<(Op, usize)>,
    /// For each function of the file, the sort of its results.
    pub results: Vec<Sort>,
    pub any: Sort,
    pub integers: Sort,
    pub truths: Sort,
    pub stores: Sort,
}

impl Leaves {
    fn of(literal: &Term) -> Option<Leaves> {
        match literal {
            Term::Var(name, _) => Some(Leaves::Names(name.kind())),
            Term::Store(_) => Some(Leaves::Stores),
            _ => literal.as_int().map(|_| Leaves::Integers),
        }
    }
}

impl SortTable {
    /// `alternatives` are those of the sorts that the file declares.
    pub fn new(
        mut alternatives: Vec<Vec<SortAlternative>>,
        mut contexts: Vec<bool>,
        declarations: Vec<(Op, usize)>,
    ) -> SortTable {
        let [any, integers, truths, stores] =
            [0, 1, 2, 3].map(|n| Sort::of(alternatives.len() + n));
        let truth = |value| SortAlternative::Form(Schematic::Literal(Term::truth(value)));
        let leaves = |leaves| vec![SortAlternative::Leaves(leaves)];
        alternatives.extend([
            Vec::new(),
            leaves(Leaves::Integers),
            [true, false].map(truth).into(),
        ]);
        alternatives.extend([Leaves::Stores, Leaves::Names(NameKind::default())].map(leaves));
        let count = alternatives.len();
        contexts.resize(count, false);
        let mut table = SortTable {
            alternatives,
            includes: vec![vec![true; count]; count],
            overlaps: vec![vec![false; count]; count],
            holds: vec![Vec::new(); count],
            contexts,
            declarations,
            results: Vec::new(),
            any,
            integers,
            truths,
            stores,
        };
        while table.refine() {}
        table
    }

    /// Takes one step towards each of the fixed points, and tells whether anything has changed.
    fn refine(&mut self) -> bool {
        let mut has_changed = false;
        for (a, b) in self.all().flat_map(|a| self.all().map(move |b| (a, b))).collect::<Vec<_>>() {
            let parts = self.alternatives(b);
            let includes = a == self.any
                || b != self.any
                    && parts.iter().all(|part| match part {
                        SortAlternative::Leaves(_) => self.alternatives(a).contains(part),
                        SortAlternative::Form(form) => self.has_sort(form, a),
                    });
            let overlaps = a == self.any
                || b == self.any
                || parts.iter().any(|part| match part {
                    SortAlternative::Leaves(leaves) => self.may_have_leaf(a, *leaves),
                    SortAlternative::Form(form) => self.may_have_sort(form, a),
                });
            has_changed |=
                std::mem::replace(&mut self.includes[a.index()][b.index()], includes) != includes;
            has_changed |=
                std::mem::replace(&mut self.overlaps[a.index()][b.index()], overlaps) != overlaps;
        }
        for sort in self.all() {
            let mut held = Vec::new();
            for alternative in self.alternatives(sort) {
                match alternative {
                    SortAlternative::Leaves(leaves) => held.push(*leaves),
                    SortAlternative::Form(form) => held.extend(self.leaves_in(form)),
                }
            }
            for leaves in held {
                if !self.holds[sort.index()].contains(&leaves) {
                    self.holds[sort.index()].push(leaves);
                    has_changed = true;
                }
            }
        }
        has_changed
    }

    fn leaves_in(&self, form: &Schematic) -> Vec<Leaves> {
        let leaves = |part: &Schematic| match part {
            Schematic::Variable(variable) => self.holds[variable.sort.index()].clone(),
            Schematic::Literal(literal) => Vec::from_iter(Leaves::of(literal)),
            _ => Vec::new(),
        };
        form.subterms().flat_map(leaves).collect()
    }

    pub fn all(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.alternatives.len()).map(Sort::of)
    }

    /// The sorts that the file declares.
    pub fn declared(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.any.index()).map(Sort::of)
    }

    pub fn alternatives(&self, sort: Sort) -> &[SortAlternative] {
        &self.alternatives[sort.index()]
    }

    pub fn forms(&self, sort: Sort) -> impl Iterator<Item = &Schematic> {
        self.alternatives(sort).iter().filter_map(|alternative| match alternative {
            SortAlternative::Form(form) => Some(form),
            SortAlternative::Leaves(_) => None,
        })
    }

    pub fn includes(&self, whole: Sort, part: Sort) -> bool {
        self.includes[whole.index()][part.index()]
    }

    pub fn overlap(&self, a: Sort, b: Sort) -> bool {
        self.overlaps[a.index()][b.index()]
    }

    /// Whether `sort` has no terms, as a sort with no base case has not.
    pub fn is_empty(&self, sort: Sort) -> bool {
        !self.overlap(sort, sort)
    }

    /// Whether a term of `sort` can have such a leaf anywhere in it.
    pub fn may_hold(&self, sort: Sort, leaves: Leaves) -> bool {
        sort == self.any || self.holds[sort.index()].contains(&leaves)
    }

    /// The kind of the names in `sort`, if it has those and nothing else.
    pub fn name_kind(&self, sort: Sort) -> Option<NameKind> {
        match self.alternatives(sort) {
            [SortAlternative::Leaves(Leaves::Names(kind))] => Some(*kind),
            _ => None,
        }
    }

    /// The kind of name that `term` is sure to be.
    pub fn kind_of(&self, term: &Schematic) -> Option<NameKind> {
        match term {
            Schematic::Variable(variable) => self.name_kind(variable.sort),
            Schematic::Literal(literal) => Some(literal.as_var()?.kind()),
            _ => None,
        }
    }

    /// The sort that has these leaves and nothing else.
    pub fn of_leaves(&self, leaves: Leaves) -> Option<Sort> {
        self.all().find(|sort| self.alternatives(*sort) == [SortAlternative::Leaves(leaves)])
    }

    pub fn is_context(&self, sort: Sort) -> bool {
        self.contexts[sort.index()]
    }

    /// The argument of a context in which its hole is.
    pub fn place_of_hole(&self, context: &Schematic) -> Option<usize> {
        let has_hole = |arg: &Schematic| match arg {
            Schematic::Variable(variable) => self.is_context(variable.sort),
            _ => *arg == Schematic::HOLE || self.place_of_hole(arg).is_some(),
        };
        let is_frame = context.constructor()?.operator().is_frame;
        if is_frame { context.args().iter().position(has_hole) } else { None }
    }

    /// The one form of entry of `sort`, if it is a list or a map of keys with values.
    pub fn entry(&self, sort: Sort) -> Option<(Container, &Schematic)> {
        let purpose = |form: &Schematic| form.constructor().map(|op| op.operator().purpose);
        match self.alternatives(sort) {
            [SortAlternative::Form(map)] if purpose(map) == Some(Purpose::Map) => {
                Some((Container::Map, self.entry(map.args()[0].as_variable()?.sort)?.1))
            }
            [SortAlternative::Form(a), SortAlternative::Form(b)] => {
                let (empty, cell) = if a.as_cell().is_some() { (b, a) } else { (a, b) };
                let (rest, mut item) = cell.as_cell()?;
                if let Some(variable) = item.as_variable() {
                    let [SortAlternative::Form(form)] = self.alternatives(variable.sort) else {
                        return None;
                    };
                    item = form;
                }
                let is_list = purpose(empty) == Some(Purpose::EmptyList)
                    && self.includes(sort, rest.as_variable()?.sort);
                (is_list && item.args().len() == 2).then_some((Container::List, item))
            }
            _ => None,
        }
    }

    /// Whether every value of `term` has this sort.
    pub fn has_sort(&self, term: &Schematic, sort: Sort) -> bool {
        if sort == self.any {
            return true;
        }
        match (term, term.function()) {
            (Schematic::Variable(variable), _) => self.includes(sort, variable.sort),
            (Schematic::Wildcard(part), _) => self.includes(sort, *part),
            (_, Some(function)) => self.has_result_of_sort(function, term.args(), sort),
            (Schematic::Literal(literal), _)
                if Leaves::of(literal).is_some_and(|leaves| self.has_leaves(sort, leaves)) =>
            {
                true
            }
            _ => self.forms(sort).any(|form| self.fits(term, form)),
        }
    }

    fn has_leaves(&self, sort: Sort, leaves: Leaves) -> bool {
        self.alternatives(sort).contains(&SortAlternative::Leaves(leaves))
    }

    fn may_have_leaf(&self, sort: Sort, leaves: Leaves) -> bool {
        let is_one = |form: &Schematic| match form {
            Schematic::Literal(literal) => Leaves::of(literal) == Some(leaves),
            _ => false,
        };
        self.has_leaves(sort, leaves) || self.forms(sort).any(is_one)
    }

    /// Whether every value of `term` is an instance of `form`, which is an alternative of a sort.
    pub fn fits(&self, term: &Schematic, form: &Schematic) -> bool {
        match form {
            Schematic::Variable(variable) => self.has_sort(term, variable.sort),
            _ => {
                term.has_head_of(form)
                    && term.args().iter().zip(form.args()).all(|(arg, place)| self.fits(arg, place))
            }
        }
    }

    pub(super) fn has_result_of_sort(
        &self,
        function: &Function,
        operands: &[Schematic],
        sort: Sort,
    ) -> bool {
        let parts = || self.declared().filter(|part| self.includes(sort, *part));
        match function {
            Function::Arithmetic(_) | Function::Lookup(Container::Store) => {
                self.includes(sort, self.integers)
            }
            Function::Update(Container::Store) | Function::Restore | Function::Output => {
                self.includes(sort, self.stores)
            }
            Function::Truth(_, words) => words.iter().all(|word| self.has_sort(word, sort)),
            Function::Call(index) => self.includes(sort, self.results[*index]),
            Function::Opaque(_, result) => self.includes(sort, *result),
            Function::Lookup(_) => self.declared().any(|table| {
                self.entry(table).is_some_and(|(_, entry)| self.has_sort(&entry.args()[1], sort))
                    && self.has_sort(&operands[0], table)
            }),
            Function::Update(_) => parts().any(|table| {
                let takes =
                    |entry: &Schematic| self.fits(&entry.with_args(operands[1..].to_vec()), entry);
                self.entry(table).is_some_and(|(_, entry)| takes(entry))
                    && self.has_sort(&operands[0], table)
            }),
            Function::Extend => parts().any(|list| {
                self.is_list(list) && operands.iter().all(|half| self.has_sort(half, list))
            }),
            Function::Substitute => parts().any(|part| {
                self.has_sort(&operands[0], part) && self.survives(part, &operands[1], &operands[2])
            }),
            Function::Plug => parts().any(|part| {
                self.has_sort(&operands[1], part) && self.wraps(&operands[0], part, &mut Vec::new())
            }),
        }
    }

    /// Whether `sort` has the lists of some items, of every length, and nothing else.
    pub fn is_list(&self, sort: Sort) -> bool {
        self.alternatives(sort).iter().all(|alternative| {
            let SortAlternative::Form(form) = alternative else { return false };
            match form.as_cell() {
                Some((rest, _)) => rest.as_variable().is_some_and(|rest| rest.sort == sort),
                None => {
                    form.constructor().is_some_and(|op| op.operator().purpose == Purpose::EmptyList)
                }
            }
        })
    }

    /// Whether each term of `sort` keeps that sort when `value` is substituted for `name` in it.
    fn survives(&self, sort: Sort, value: &Schematic, name: &Schematic) -> bool {
        let Some(kind) = self.kind_of(name) else { return false };
        let mut reached = vec![sort];
        let mut next = 0;
        while let Some(&part) = reached.get(next) {
            if self.may_have_leaf(part, Leaves::Names(kind)) && !self.has_sort(value, part) {
                return false;
            }
            for form in self.forms(part).flat_map(Schematic::subterms) {
                for (place, arg) in form.args().iter().enumerate() {
                    match arg.as_variable() {
                        _ if self.is_left_alone(form, place) => {}
                        Some(variable) if !reached.contains(&variable.sort) => {
                            reached.push(variable.sort)
                        }
                        None if self.kind_of(arg).is_some() => return false,
                        _ => {}
                    }
                }
            }
            next += 1;
        }
        true
    }

    /// Whether a substitution leaves this argument of `term` as it is.
    pub fn is_left_alone(&self, term: &Schematic, place: usize) -> bool {
        term.constructor().is_some_and(|op| self.declarations.contains(&(op, place)))
    }

    /// Whether `context` with any term of `sort` in its hole has that sort again. `assumed` are the
    /// sorts of context for which this is being shown.
    fn wraps(&self, context: &Schematic, sort: Sort, assumed: &mut Vec<Sort>) -> bool {
        if let Some(variable) = context.as_variable() {
            if assumed.contains(&variable.sort) {
                return true;
            }
            assumed.push(variable.sort);
            return self.is_context(variable.sort)
                && self.forms(variable.sort).all(|frame| self.wraps(frame, sort, assumed));
        }
        match self.place_of_hole(context) {
            Some(place) => {
                self.wraps(&context.args()[place], sort, assumed)
                    && self.has_sort(&context.with_arg(place, Schematic::Wildcard(sort)), sort)
            }
            None => *context == Schematic::HOLE,
        }
    }

    /// `false` only if no value of `term` has this sort.
    pub fn may_have_sort(&self, term: &Schematic, sort: Sort) -> bool {
        match (term, term.function()) {
            _ if sort == self.any => true,
            (Schematic::Variable(variable), _) => self.overlap(sort, variable.sort),
            (Schematic::Wildcard(other), _) => self.overlap(sort, *other),
            (_, Some(Function::Truth(_, words))) => {
                words.iter().any(|word| self.may_have_sort(word, sort))
            }
            (_, Some(Function::Call(index))) => self.overlap(sort, self.results[*index]),
            (_, Some(_)) => [self.integers, self.stores]
                .into_iter()
                .all(|base| self.overlap(sort, base) || !self.has_sort(term, base)),
            _ => {
                self.has_sort(term, sort) || self.forms(sort).any(|form| self.may_equal(term, form))
            }
        }
    }

    /// `false` only if the two have no value in common, whatever their metavariables stand for.
    /// Renaming a bound name changes no head and no sort, so this holds under binders too.
    pub fn may_equal(&self, a: &Schematic, b: &Schematic) -> bool {
        match (a, b) {
            (Schematic::Variable(variable), other) | (other, Schematic::Variable(variable)) => {
                self.may_have_sort(other, variable.sort)
            }
            (Schematic::Wildcard(sort), other) | (other, Schematic::Wildcard(sort)) => {
                self.may_have_sort(other, *sort)
            }
            _ if a.is_rigid() && b.is_rigid() => {
                a.has_head_of(b) && a.args().iter().zip(b.args()).all(|(a, b)| self.may_equal(a, b))
            }
            _ => [(a, b), (b, a)].into_iter().all(|(term, other)| {
                let is_pair = other.constructor() == Some(Op::PAIR);
                let bases = [self.integers, self.stores].into_iter();
                let mut bases = bases.filter(|base| self.has_sort(term, *base));
                bases.all(|base| self.may_have_sort(other, base))
                    && !(is_pair && self.declared().any(|sort| self.has_sort(term, sort)))
            }),
        }
    }
}
