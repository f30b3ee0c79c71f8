//! Gives the productions of a declared grammar, as the engine needs them and as a sheet shows them.

use super::collections::ListStyle;
use super::form::{DeclaredForm, FormClass};
use super::mixfix::Mixfix;
use super::productions::DeclaredAlternative;
use crate::model::{Family, Letter, Name, Sort, Span, Term};
use crate::syntax::{Production, ProductionAlternative};

impl Mixfix {
    /// One production for each sort, with lists as cells and with every inclusion written out. The
    /// last is that of the sort of all terms.
    pub fn abstract_productions(&self) -> Vec<Production> {
        let any = Sort::of(self.syntax.sorts.len());
        let production = |sort: Sort| {
            let declared =
                self.syntax.sorts.get(sort.index()).into_iter().flat_map(|sort| &sort.alternatives);
            let mut alternatives: Vec<_> =
                declared.flat_map(|declared| self.abstract_alternatives(declared)).collect();
            let is_part = |part: &Sort| sort == any || *part != sort && self.is_part(*part, sort);
            alternatives.extend(
                self.syntax
                    .all()
                    .filter(is_part)
                    .map(|part| ProductionAlternative::Form(self.metavariable(part))),
            );
            if sort == any && self.syntax.is_extension {
                alternatives.push(ProductionAlternative::Unsorted);
            }
            Production { names: self.names(sort), alternatives }
        };
        self.syntax.all().chain([any]).map(production).collect()
    }

    /// The metavariables of `sort`. A sort that the file does not name gets a name that no file can
    /// write.
    fn names(&self, sort: Sort) -> Vec<Name> {
        match self.syntax.sorts.get(sort.index()) {
            Some(named) if !named.names.is_empty() => named.names.clone(),
            _ => vec![Name::new(&format!("#{}#", sort.index()))],
        }
    }

    pub(super) fn metavariable(&self, sort: Sort) -> Term {
        Term::Meta(self.names(sort)[0], Span::NONE)
    }

    fn abstract_alternatives(&self, declared: &DeclaredAlternative) -> Vec<ProductionAlternative> {
        let form = match declared {
            DeclaredAlternative::Integer => return vec![ProductionAlternative::Integer],
            DeclaredAlternative::Name(kind) => return vec![ProductionAlternative::Variable(*kind)],
            DeclaredAlternative::Leaf(leaf) => {
                return vec![ProductionAlternative::Form(leaf.clone())];
            }
            DeclaredAlternative::Sort(_) => return Vec::new(),
            DeclaredAlternative::Form(form) => &self.syntax.forms[*form],
        };
        let places: Vec<_> = form.places().map(|sort| self.metavariable(sort)).collect();
        if form.is_store() {
            vec![ProductionAlternative::Store]
        } else if let Some((sort, hole)) = self.hole_of(form) {
            self.frames_of_list(sort, hole).into_iter().map(ProductionAlternative::Form).collect()
        } else if form.class == FormClass::List {
            let list = self.list(form.constructor);
            let cell = Term::cell(list.cell(), places[0].clone(), places[1].clone());
            [Term::node(list.empty, []), cell].map(ProductionAlternative::Form).into()
        } else {
            vec![ProductionAlternative::Form(self.built(form, &places))]
        }
    }

    /// One production for each line of the `syntax` section, as it is written.
    pub fn written_productions(&self) -> Vec<Production> {
        let syntax = &self.syntax;
        let production = |sort: Sort| {
            let declared = &syntax.sorts[sort.index()];
            let mut alternatives = Vec::new();
            if let Some(list) = syntax.list(sort)
                && !declared.empties.is_empty()
            {
                alternatives.push(ProductionAlternative::Form(Term::node(
                    self.list(list.constructor).empty,
                    [],
                )));
            }
            alternatives.extend(
                declared
                    .alternatives
                    .iter()
                    .flat_map(|declared| self.written_alternatives(declared)),
            );
            Production { names: declared.names.clone(), alternatives }
        };
        syntax.all().filter(|sort| syntax.name(*sort).is_some()).map(production).collect()
    }

    /// The metavariable of a sort, or its forms if it has none.
    fn written_terms(&self, sort: Sort) -> Vec<Term> {
        if let Some(name) = self.syntax.name(sort) {
            return vec![Term::Meta(name, Span::NONE)];
        }
        let alternatives = self
            .syntax
            .alternatives(sort)
            .iter()
            .flat_map(|declared| self.written_alternatives(declared));
        let form = |alternative| {
            if let ProductionAlternative::Form(term) = alternative { Some(term) } else { None }
        };
        alternatives.filter_map(form).collect()
    }

    fn written_alternatives(&self, declared: &DeclaredAlternative) -> Vec<ProductionAlternative> {
        let terms = match declared {
            DeclaredAlternative::Integer => return vec![ProductionAlternative::Integer],
            DeclaredAlternative::Name(kind) => match self.syntax.prefixes[kind.index()].as_str() {
                "" => return vec![ProductionAlternative::Variable(*kind)],
                prefix => return vec![ProductionAlternative::Prefixed(Name::new(prefix))],
            },
            DeclaredAlternative::Leaf(leaf) => vec![leaf.clone()],
            DeclaredAlternative::Sort(sort) => self.written_terms(*sort),
            DeclaredAlternative::Form(form) => match &self.syntax.forms[*form] {
                store if store.is_store() => return vec![ProductionAlternative::Store],
                list if self.hole_of(list).is_some() => {
                    let (_, hole) = self.hole_of(list).expect("the list has a hole");
                    let heads = self.list(list.constructor);
                    let written = |sort| self.written_terms(sort).swap_remove(0);
                    let parts = [
                        hole.before.map(written),
                        Some(heads.of([written(hole.item)])),
                        hole.after.map(written),
                    ];
                    Vec::from_iter(
                        parts
                            .into_iter()
                            .flatten()
                            .reduce(|left, right| Term::node(self.op(list), [left, right])),
                    )
                }
                list if list.class == FormClass::List => {
                    let items = list.places().skip(1).flat_map(|item| self.written_terms(item));
                    let style = self.syntax.sorts
                        [list.places().next().expect("a list has places").index()]
                    .style;
                    items.map(|item| self.written_list(list, item, style)).collect()
                }
                form => {
                    let place = |(shown, sort): (&Term, Sort)| match shown {
                        Term::Label(_) => self.written_terms(sort).swap_remove(0),
                        _ => shown.clone(),
                    };
                    vec![self.built(
                        form,
                        &Vec::from_iter(form.shown.iter().zip(form.places()).map(place)),
                    )]
                }
            },
        };
        terms.into_iter().map(ProductionAlternative::Form).collect()
    }

    /// Returns a list of `item` in the given style.
    pub(super) fn written_list(&self, form: &DeclaredForm, item: Term, style: ListStyle) -> Term {
        let list = self.list(form.constructor);
        match style {
            ListStyle::Open => Term::node(self.op(form), [item, Term::meta("…")]),
            ListStyle::TwoEnded => {
                let ends = [1.into(), Letter::Written('n').into()]
                    .map(|index| renamed(&item, &|family| family.at(&index)));
                Term::node(list.range, ends)
            }
            ListStyle::Barred => list.of([renamed(&item, &Family::whole)]),
        }
    }
}

/// Gives each metavariable of the item of a list the name that `name` makes of its family.
fn renamed(item: &Term, name: &dyn Fn(Family) -> Name) -> Term {
    let Term::Meta(written, span) = item else { return item.map_args(|_, arg| renamed(arg, name)) };
    Term::Meta(name(Family::of(*written).unwrap_or(Family(*written))), *span)
}
