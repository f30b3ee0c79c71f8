//! This module substitutes for several names at once, or updates several keys.
//!
//! ```text
//! (x y)[y/x, x/y]    gives    y x,    where one after the other would give x x
//! ```

use super::Unifier;
use super::unifier::NoResult;
use crate::engine::Cause;
use crate::model::{Name, NameKind, Term};
use crate::rules::{Operation, Pairing};

impl Unifier<'_, '_> {
    /// Returns the items of a list that has a known end, in written order.
    pub(super) fn items(&self, list: &Term) -> Result<Vec<Term>, NoResult> {
        let cells = self.cells(list)?;
        let mut items: Vec<_> =
            cells.iter().filter_map(|cell| Some(cell.as_cell()?.1.clone())).collect();
        if cells.first().is_some_and(Term::is_environment) {
            items.reverse();
        }
        Ok(items)
    }

    pub(super) fn simultaneously(
        &mut self,
        single: &Operation,
        pairing: Pairing,
        operands: &[Term],
    ) -> Result<Term, NoResult> {
        let first = self.items(&operands[1])?;
        let pairs: Vec<[Term; 2]> = match pairing {
            Pairing::Listed { name } => first
                .iter()
                .map(|pair| [name, 1 - name].map(|place| pair.args()[place].clone()))
                .collect(),
            Pairing::Zipped => {
                let values = self.items(&operands[2])?;
                if values.len() != first.len() {
                    return Err(NoResult::Fails(Cause::False));
                }
                first.into_iter().zip(values).map(Into::into).collect()
            }
        };
        match single {
            Operation::Update { entry, cell } => {
                pairs.into_iter().try_fold(operands[0].clone(), |whole, pair| {
                    self.updated(&whole, Term::node(*entry, pair), *cell)
                })
            }
            _ => self.substituted_at_once(&operands[0], &pairs),
        }
    }

    /// Each name is first renamed to one that no program has, so that no value is substituted in.
    /// For the same reason, such a name stands in for each unknown of a value until the end.
    fn substituted_at_once(&mut self, body: &Term, pairs: &[[Term; 2]]) -> Result<Term, NoResult> {
        let stand_in = |number: usize, kind| Term::var(Name::of_kind(&format!("#{number}'"), kind));
        let mut body = body.clone();
        let mut unknowns = Vec::new();
        let mut replacements = Vec::new();
        for (number, [name, value]) in pairs.iter().enumerate() {
            let kind = self.settled(name)?.as_var().ok_or(NoResult::Fails(Cause::False))?.kind();
            body = self.substituted(&body, &stand_in(number, kind), name)?;
            let value = self.known.resolved(value).map_unknowns(&mut |unknown| {
                unknowns
                    .push((stand_in(pairs.len() + unknowns.len(), NameKind::default()), unknown));
                unknowns[unknowns.len() - 1].0.clone()
            });
            replacements.push((value, stand_in(number, kind)));
        }
        for (value, name) in replacements {
            body = self.substituted(&body, &value, &name)?;
        }
        Ok(unknowns.into_iter().fold(body, |body, (name, unknown)| {
            with_replaced(&body, &name, &Term::Unknown(unknown))
        }))
    }
}

fn with_replaced(term: &Term, name: &Term, value: &Term) -> Term {
    if term == name {
        value.clone()
    } else {
        term.map_args(|_, arg| with_replaced(arg, name, value))
    }
}
