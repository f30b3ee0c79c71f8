//! Substituting and renaming in terms that have unknowns.
//!
//! `(∃y. R(x, y))[?t/x]` is `∃y. R(?t, y)`, provided that `y` is not free in whatever `?t` turns
//! out to be. That proviso is kept with the unknown, as a freshness constraint is in nominal
//! unification (Urban, Pitts and Gabbay, 2004).

use super::unifier::Stall;
use super::{Capture, Unifier};
use crate::engine::cause::Cause;
use crate::model::{Name, Term, Undefined, Unknown, deep, variables};

impl Unifier<'_, '_> {
    /// Whether an unknown in `term` may come to have `x` free.
    pub(super) fn may_gain(&self, term: &Term, x: Name) -> bool {
        self.find_unknown(term, &mut |unknown| self.may_come_to_hold(unknown, x))
    }

    fn may_come_to_hold(&self, unknown: Unknown, x: Name) -> bool {
        !self.inquiry.is_rigid(unknown)
            && self.sorts().may_hold(unknown.sort, x.kind())
            && !self.known.excluded(unknown).contains(&x)
    }

    fn awaits(&self, term: &Term) -> bool {
        term.is_open() && self.inquiry.capture.get() == Capture::Await
    }

    /// Keeps `x` out of whatever the unknowns of `term` turn out to be.
    fn exclude(&mut self, term: &Term, x: Name) {
        let mut unknowns = Vec::new();
        self.find_unknown(term, &mut |unknown| {
            unknowns.push(unknown);
            false
        });
        unknowns.retain(|unknown| self.may_come_to_hold(*unknown, x));
        unknowns.into_iter().for_each(|unknown| self.known.exclude(unknown, x));
    }

    /// Whether `value` has none of the names that `unknown` may not have. Its own unknowns then
    /// may not have them either.
    pub(super) fn passes_on_exclusions(&mut self, unknown: Unknown, value: &Term) -> bool {
        for x in self.known.excluded(unknown).to_vec() {
            if self.inquiry.rules.signature.binders.is_free(&self.walked(value), x) {
                // Under another name for the binder this might fit, so nothing is ruled out.
                self.give_up();
                return false;
            }
            self.exclude(value, x);
        }
        true
    }

    /// `term[value/name]`
    pub(super) fn substituted(
        &mut self,
        term: &Term,
        value: &Term,
        name: &Term,
    ) -> Result<Term, Stall> {
        let x = self.settled(name)?.as_var().ok_or(Undefined::WrongKind)?;
        if self.may_gain(term, x) {
            return Err(Stall::Waits);
        }
        let (mut term, value) = (self.known.resolved(term), self.known.resolved(value));
        let binders = &self.inquiry.rules.signature.binders;
        let may_capture = |part: &Term| binders.declared(part).any(|y| self.may_gain(&value, y));
        if self.awaits(&value) && term.subterms().any(may_capture) {
            return Err(Stall::Waits);
        }
        self.inquiry.charge(term.size().into());
        if value.is_open() && !self.awaits(&value) {
            term = self.made_safe(&term, &value, x)?;
        }
        Ok(binders.substitute(&term, &value, x).0)
    }

    /// `term` with binders that cannot capture anything of `value`, once that stands for `x`. A
    /// binder keeps its name unless the value may well need it, as it is free in the goal.
    fn made_safe(&mut self, term: &Term, value: &Term, x: Name) -> Result<Term, Stall> {
        let binders = &self.inquiry.rules.signature.binders;
        if !binders.is_free(term, x) {
            return Ok(term.clone());
        }
        let mut term = term.clone();
        for mut y in Vec::from_iter(binders.declared(&term)) {
            let is_wanted = self.may_gain(value, y) && self.inquiry.has_free(y);
            if is_wanted || binders.is_free(value, y) {
                if self.may_gain(&term, y) {
                    return Err(Stall::Waits);
                }
                let used = [variables(&term), variables(value)];
                let is_unused =
                    |new| !used.iter().any(|all| all.contains(&new)) && !self.inquiry.has_free(new);
                let new = y.primed(is_unused);
                (term, y) = (binders.rebind(&term, y, new), new);
                self.exclude(&term, y);
            }
            self.exclude(value, y);
        }
        term.try_map_args(|_, arg| deep(|| self.made_safe(arg, value, x)))
    }

    /// `term` with the names of `wanted` for those that its head binds at this argument.
    pub(super) fn rebound(
        &mut self,
        term: &Term,
        place: usize,
        wanted: &Term,
    ) -> Result<Term, Stall> {
        let binders = &self.inquiry.rules.signature.binders;
        let (term, wanted) = (self.walked(term), self.known.resolved(wanted));
        let Some(old) = term.args().get(place) else { return Ok(term) };
        if !binders.binds(&term) || *old == wanted || old.is_open() || wanted.is_open() {
            return Ok(term);
        }
        if self.awaits(&term) || variables(old).into_iter().any(|x| self.may_gain(&term, x)) {
            return Err(Stall::Waits);
        }
        let renamed = binders.rebound(&term, place, &wanted).ok_or(Stall::Fails(Cause::False))?;
        variables(&wanted).into_iter().for_each(|x| self.exclude(&term, x));
        Ok(renamed)
    }
}
