//! The sorts and binders of a declared notation, as the engine needs them and as a sheet shows
//! them.

use super::Result;
use crate::model::{Name, Sort, Span, Term};
use crate::rules::draft::Origin;
use crate::rules::{Alternative, Binding, Production};
use crate::syntax::declared::{self, Class, Form, Mixfix, Passage};

/// The sort of every term. It comes after those of the file.
pub fn any_sort(mixfix: &Mixfix) -> Sort {
    Sort::of(mixfix.syntax.sorts.len())
}

/// One that the file does not name gets a name that no file can write.
fn names(mixfix: &Mixfix, sort: Sort) -> Vec<Name> {
    let own = mixfix.syntax.sorts.get(sort.index()).map(|own| own.names.clone());
    own.filter(|names| !names.is_empty())
        .unwrap_or_else(|| vec![Name::new(&format!("#{}#", sort.index()))])
}

/// With lists as cells, and with every inclusion written out.
pub fn productions(mixfix: &Mixfix) -> Vec<Production> {
    let (syntax, any) = (&mixfix.syntax, any_sort(mixfix));
    let place = |sort| Term::Meta(names(mixfix, sort)[0], Span::NONE);
    let terms = |form: &Form| match (form.class, form.places().map(place).collect::<Vec<_>>()) {
        (Class::List, places) => {
            let list = mixfix.list(form.constructor);
            vec![
                Term::node(list.empty, []),
                Term::cell(list.cell(), places[0].clone(), places[1].clone()),
            ]
        }
        (_, places) => vec![Term::node(mixfix.op(form), places)],
    };
    let alternatives = |own: &declared::Alternative| match own {
        declared::Alternative::Integer => vec![Alternative::Integer],
        declared::Alternative::Name(kind) => vec![Alternative::Variable(*kind)],
        declared::Alternative::Leaf(leaf) => vec![Alternative::Form(leaf.clone())],
        declared::Alternative::Sort(_) => Vec::new(),
        declared::Alternative::Form(form) => {
            terms(&syntax.forms[*form]).into_iter().map(Alternative::Form).collect()
        }
    };
    let production = |sort: Sort| {
        let own = syntax.sorts.get(sort.index()).into_iter().flat_map(|own| &own.alternatives);
        let parts =
            syntax.all().filter(|part| sort == any || *part != sort && mixfix.is_part(*part, sort));
        let all = own.flat_map(alternatives).chain(parts.map(place).map(Alternative::Form));
        Production { names: names(mixfix, sort), alternatives: all.collect() }
    };
    syntax.all().chain([any]).map(production).collect()
}

/// The lines of the `syntax` section.
pub fn shown(mixfix: &Mixfix) -> Vec<Production> {
    let syntax = &mixfix.syntax;
    let production = |sort: Sort| {
        let own = &syntax.sorts[sort.index()];
        let empty = syntax
            .list(sort)
            .filter(|_| !own.empties.is_empty())
            .map(|list| Term::node(mixfix.list(list.constructor).empty, []));
        let others = own.alternatives.iter().flat_map(|own| written(mixfix, own));
        Production {
            names: own.names.clone(),
            alternatives: empty.into_iter().map(Alternative::Form).chain(others).collect(),
        }
    };
    syntax.all().filter(|sort| syntax.name(*sort).is_some()).map(production).collect()
}

fn written(mixfix: &Mixfix, alternative: &declared::Alternative) -> Vec<Alternative> {
    let syntax = &mixfix.syntax;
    let terms = |sort: Sort| match syntax.name(sort) {
        Some(name) => vec![Term::Meta(name, Span::NONE)],
        None => syntax
            .alternatives(sort)
            .iter()
            .flat_map(|own| written(mixfix, own))
            .filter_map(|own| match own {
                Alternative::Form(term) => Some(term),
                _ => None,
            })
            .collect(),
    };
    let forms = match alternative {
        declared::Alternative::Integer => return vec![Alternative::Integer],
        declared::Alternative::Name(kind) => match syntax.prefixes[kind.index()].as_str() {
            "" => return vec![Alternative::Variable(*kind)],
            prefix => return vec![Alternative::Prefixed(Name::new(prefix))],
        },
        declared::Alternative::Leaf(leaf) => vec![leaf.clone()],
        declared::Alternative::Sort(sort) => terms(*sort),
        declared::Alternative::Form(form) => match &syntax.forms[*form] {
            list if list.class == Class::List => {
                let items = list.places().skip(1).flat_map(terms);
                items.map(|item| Term::node(mixfix.op(list), [item, Term::meta("…")])).collect()
            }
            form => {
                let place = |(shown, sort): (&Term, Sort)| match shown {
                    Term::Label(_) => terms(sort).swap_remove(0),
                    _ => shown.clone(),
                };
                vec![Term::node(mixfix.op(form), form.shown.iter().zip(form.places()).map(place))]
            }
        },
    };
    forms.into_iter().map(Alternative::Form).collect()
}

/// `λx:τ. e binds x in e`, once for each head that it is about.
pub fn bindings(mixfix: &Mixfix, line: Passage) -> Result<Vec<(Binding, Origin)>> {
    const HINT: &str = "write `λx. e binds x in e`";
    let Some((form, clause)) = line.at_word("binds") else {
        return line.refuse("expected `binds` in this line of the binders", HINT);
    };
    let Some((names, scopes)) = clause.at_word("in") else {
        return line.refuse("expected `in` after the bound names", HINT);
    };
    let (form, ops) = mixfix.named(form)?;
    let place = |word: Passage| match form.place_of(word.text()) {
        Some(place) if form.shown.iter().filter(|own| **own == form.shown[place]).count() == 1 => {
            Ok(place)
        }
        Some(_) => word.refuse(
            format!("`{}` stands twice in this form", word.text()),
            "number them: `e1`, `e2`",
        ),
        None => word.refuse(
            format!("`{}` is not in this form", word.text()),
            "name one of its own metavariables",
        ),
    };
    let places = |list: Passage| match list.list() {
        words if words.is_empty() => list.refuse("a metavariable is missing here", HINT),
        words => words.into_iter().map(place).collect::<Result<Vec<_>>>(),
    };
    let (names, scopes) = (places(names)?, places(scopes)?);
    let origin = Origin { source: line.source.clone(), span: line.piece.span() };
    let binding = |op| Binding {
        form: Term::node(op, form.shown.clone()),
        names: names.clone(),
        scopes: scopes.clone(),
    };
    Ok(ops.into_iter().map(|op| (binding(op), origin.clone())).collect())
}
