//! Hindley and Milner's two operations.

use super::Unifier;
use crate::model::{Growth, Name, Purpose, Term, Unknown};
use crate::rules::Scheme;

/// How a scheme differs from what `generalise` gives. Each term is a name or an unknown.
#[derive(Clone, Debug)]
pub enum Misbinding {
    /// It binds this, which is free in the context.
    Free(Term),
    /// It leaves this unbound.
    Left(Term),
    OtherType,
}

impl Unifier<'_, '_> {
    /// Makes `wanted` what `generalise` gives, with its names in any order and spelled in any way.
    pub fn generalise_as(
        &mut self,
        scheme: &Scheme,
        [context, monotype]: [&Term; 2],
        wanted: &Term,
    ) -> Result<(), Misbinding> {
        if matches!(self.known.head(wanted), Term::Unknown(own) if !self.inquiry.is_rigid(*own)) {
            let general = self.generalised(scheme, context, monotype);
            return self.unify(&general, wanted).then_some(()).ok_or(Misbinding::OtherType);
        }
        let (body, standing) = self.opened(scheme, wanted).ok_or(Misbinding::OtherType)?;
        if !self.unify(&body, monotype) {
            return Err(Misbinding::OtherType);
        }
        let bound: Vec<_> = standing.iter().map(|own| self.known.resolved(own)).collect();
        let (own, free) = (self.variables(scheme, monotype), self.variables(scheme, context));
        for (index, variable) in bound.iter().enumerate() {
            if !own.contains(variable) || bound[..index].contains(variable) {
                return Err(Misbinding::OtherType);
            } else if free.contains(variable) {
                return Err(Misbinding::Free(variable.clone()));
            }
        }
        if let Some(left) = own.iter().find(|own| !bound.contains(own) && !free.contains(own)) {
            return Err(Misbinding::Left(left.clone()));
        }
        for variable in bound {
            if let Term::Unknown(unknown) = variable
                && !self.inquiry.is_rigid(unknown)
            {
                let name = self.new_name(scheme.kind, &[]);
                self.known.solve(unknown, Term::var(name));
            }
        }
        Ok(())
    }

    /// The free names and the unknowns of `term` that a scheme could bind.
    fn variables(&self, scheme: &Scheme, term: &Term) -> Vec<Term> {
        let (binders, sorts) = (&self.inquiry.rules.signature.binders, self.sorts());
        let mut names = Vec::from_iter(binders.free_variables(&self.walked(term)));
        names.retain(|name| name.kind() == scheme.kind);
        names.sort();
        let mut all: Vec<_> = names.into_iter().map(Term::var).collect();
        self.find_unknown(term, &mut |own| {
            let may_be_name = sorts.contains(sorts.of_names(scheme.kind), own.sort);
            all.extend(may_be_name.then_some(Term::Unknown(own)));
            false
        });
        all
    }

    /// Each unknown that is generalised is solved as a name, so that the tree reads as a book's
    /// does. That name is new to the whole derivation, and so can capture nothing that is solved
    /// later.
    pub(super) fn generalised(&mut self, scheme: &Scheme, context: &Term, monotype: &Term) -> Term {
        let (binders, sorts) = (&self.inquiry.rules.signature.binders, self.sorts());
        let mut unknowns: Vec<Unknown> = Vec::new();
        self.find_unknown(monotype, &mut |own| {
            unknowns.extend(
                Some(own).filter(|own| sorts.contains(sorts.of_names(scheme.kind), own.sort)),
            );
            false
        });
        if !unknowns.is_empty() {
            self.find_unknown(context, &mut |free| {
                unknowns.retain(|own| own.number != free.number);
                unknowns.is_empty()
            });
        }
        let mut names: Vec<Name> =
            binders.free_variables(&self.walked(monotype)).into_iter().collect();
        names.retain(|name| name.kind() == scheme.kind);
        if !names.is_empty() {
            let context = self.walked(context);
            names.retain(|name| !binders.is_free(&context, *name));
        }
        names.sort();
        for unknown in unknowns {
            let name = self.new_name(scheme.kind, &[]);
            self.known.solve(unknown, Term::var(name));
            names.push(name);
        }
        let bound = |names: Term, body: Term| {
            Term::node(scheme.op, if scheme.names == 0 { [names, body] } else { [body, names] })
        };
        let body = self.known.resolved(monotype);
        match scheme.list {
            _ if names.is_empty() => body,
            None => names.into_iter().rfold(body, |body, name| bound(Term::var(name), body)),
            Some([empty, cell]) => {
                if cell.operator().purpose == Purpose::Cell(Growth::Front) {
                    names.reverse();
                }
                bound(
                    names.into_iter().fold(Term::node(empty, []), |list, name| {
                        Term::cell(cell, list, Term::var(name))
                    }),
                    body,
                )
            }
        }
    }

    /// `None` while it cannot be told whether `term` binds anything.
    pub(super) fn instance(&self, scheme: &Scheme, term: &Term) -> Option<Term> {
        self.opened(scheme, term).map(|(body, _)| body)
    }

    /// The body of a scheme, and the new unknowns that stand in it for the bound names.
    fn opened(&self, scheme: &Scheme, term: &Term) -> Option<(Term, Vec<Term>)> {
        let (binders, sorts) = (&self.inquiry.rules.signature.binders, self.sorts());
        let (mut term, mut standing) = (self.known.head(term).clone(), Vec::new());
        while term.op() == Some(scheme.op) {
            let whole = Some(self.walked(&term)).filter(|whole| whole.op().is_some())?;
            let names = Some(&whole.args()[scheme.names]).filter(|names| !names.is_open())?;
            self.inquiry.charge(u64::from(whole.size()) / 4);
            term = names.subterms().filter_map(Term::as_var).fold(
                whole.args()[1 - scheme.names].clone(),
                |body, name| {
                    self.inquiry.charge_walk(4 * u64::from(body.size()));
                    standing.push(self.inquiry.unknown(scheme.monotype));
                    binders.substitute(&body, &standing[standing.len() - 1], name).0
                },
            );
        }
        let may_bind = |own: Unknown| {
            own.sort != scheme.monotype
                && !self.inquiry.is_rigid(own)
                && sorts.has_form(own.sort, scheme.op)
        };
        (!matches!(term, Term::Unknown(own) if may_bind(own))).then_some((term, standing))
    }
}
