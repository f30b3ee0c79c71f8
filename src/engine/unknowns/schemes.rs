//! Hindley and Milner's two operations.

use super::Unifier;
use crate::model::{Growth, Name, Purpose, Term, Unknown};
use crate::rules::Scheme;

impl Unifier<'_, '_> {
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
            binders.free_variables(&self.known.resolved(monotype)).into_iter().collect();
        names.retain(|name| name.kind() == scheme.kind);
        if !names.is_empty() {
            let context = self.known.resolved(context);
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
        let (binders, sorts) = (&self.inquiry.rules.signature.binders, self.sorts());
        let mut term = self.known.head(term).clone();
        while term.op() == Some(scheme.op) {
            let whole = self.known.resolved(&term);
            let names = Some(&whole.args()[scheme.names]).filter(|names| !names.is_open())?;
            self.inquiry.charge(u64::from(whole.size()) / 4);
            term = names.subterms().filter_map(Term::as_var).fold(
                whole.args()[1 - scheme.names].clone(),
                |body, name| {
                    binders.substitute(&body, &self.inquiry.unknown(scheme.monotype), name).0
                },
            );
        }
        let may_bind = |own: Unknown| {
            own.sort != scheme.monotype
                && sorts.forms(scheme.op).any(|form| sorts.contains(form.sorts, own.sort))
        };
        (!matches!(term, Term::Unknown(own) if may_bind(own))).then_some(term)
    }
}
