//! This module carries out the lines that an inference has deferred.

use super::Cause;
use super::inference::{Deferred, DeferredTask, Inferrer, Misfit};
use crate::engine::unknowns::Substitution;
use crate::model::Term;
use crate::rules::{Alternatives, Collection, Membership, Operation};

impl Inferrer<'_> {
    /// Carries out `deferred`, and returns the substitution after each way to do so. An `Ok` list
    /// is never empty. Returns `None` if too little is known yet.
    pub fn settle(
        &self,
        deferred: &Deferred,
        known: &Substitution,
    ) -> Option<Result<Vec<Substitution>, Misfit>> {
        let Deferred { line, operands, results, .. } = deferred;
        let alternatives = match deferred.task {
            DeferredTask::Generalise(scheme) => {
                let mut known = known.clone();
                let operands = [&operands[0], &operands[1]];
                let bound = self.unifier(&mut known).generalise_as(&scheme, operands, &results[0]);
                let bound = bound.map_err(|fault| Misfit::Scheme(*line, fault));
                return Some(bound.and_then(|()| self.wake(&mut known)).map(|()| vec![known]));
            }
            DeferredTask::Fresh { is_tested, .. }
                if !matches!(known.head(&results[0]), Term::Unknown(_)) =>
            {
                return Some(self.test_given(deferred, is_tested, known).map(|known| vec![known]));
            }
            DeferredTask::Fresh { alternatives, .. } | DeferredTask::Choose(alternatives) => {
                alternatives
            }
        };
        let mut ways = Vec::new();
        let mut misfit = Misfit::Line(*line, Cause::False);
        for (parts, known) in self.offered(alternatives, operands, &|_| true, known)? {
            let Some(mut known) = self.unified(&known, parts.parts().zip(results)) else {
                continue;
            };
            match self.wake(&mut known) {
                Ok(()) => ways.push(known),
                Err(latest) => misfit = latest,
            }
        }
        Some(if ways.is_empty() { Err(misfit) } else { Ok(ways) })
    }

    /// Checks that the name which has been given for the deferred `line` is really fresh, unless
    /// `is_tested` says that a later instruction does so.
    fn test_given(
        &self,
        line: &Deferred,
        is_tested: bool,
        known: &Substitution,
    ) -> Result<Substitution, Misfit> {
        let name = known.head(&line.results[0]).clone();
        let mut known = known.clone();
        if !is_tested && name.as_var().is_some() {
            let others =
                line.operands.iter().filter(|operand| !operand.is(&line.results[0])).cloned();
            let test = Operation::Has(Collection::FreeNames, Membership::NotIn);
            let operands = [name].into_iter().chain(others);
            let tested =
                self.unifier(&mut known).compute(&test, &Vec::from_iter(operands), || None);
            tested.map_err(|cause| self.misfit(line.line, cause))?;
        }
        Ok(known)
    }

    /// Returns the substitution after the first way to carry out all of `lines`. It is for when no
    /// more will become known.
    pub fn settle_all(
        &self,
        lines: &[Deferred],
        known: &Substitution,
    ) -> Result<Substitution, Misfit> {
        let Some(first) = lines.first() else { return Ok(known.clone()) };
        let settled = |(index, line)| Some((index, self.settle(line, known)?));
        let (index, ways) =
            lines.iter().enumerate().find_map(settled).ok_or(Misfit::Undecided(first.line))?;
        let rest = [&lines[..index], &lines[index + 1..]].concat();
        let mut misfit = None;
        for known in ways? {
            match self.settle_all(&rest, &known) {
                Ok(known) => return Ok(known),
                Err(other) => _ = misfit.get_or_insert(other),
            }
        }
        Err(misfit.expect("there is at least one way"))
    }

    /// Requires the parts of a deferred `split` to make up the term that is split.
    pub(super) fn join(&self, split: &Deferred, known: &mut Substitution) -> Result<(), Cause> {
        let operation = match split.task {
            DeferredTask::Choose(Alternatives::Contexts(_)) => Operation::Plug,
            DeferredTask::Choose(Alternatives::Cuts) => Operation::Extend,
            DeferredTask::Choose(Alternatives::Widenings(..)) => Operation::Identity,
            DeferredTask::Choose(Alternatives::Parts(law, size)) => {
                let mut unifier = self.unifier(known);
                return if unifier.join_parts(&split.operands[0], &split.results, law, size) {
                    Ok(())
                } else {
                    Err(Cause::False)
                };
            }
            _ => return Ok(()),
        };
        let mut unifier = self.unifier(known);
        let whole = &split.operands[0];
        let joined = unifier.compute(&operation, &split.results, || Some(whole.clone()))?;
        if joined.is_some_and(|joined| unifier.unify(&joined, whole)) {
            Ok(())
        } else {
            Err(Cause::False)
        }
    }
}
