//! This module matches and unifies terms up to their laws.
//!
//! Matching lists each way to take a part from a term. There may be very many, so they count
//! against the limit on work before any is built. Unification cancels what two terms have in
//! common, and goes on only if the rest can agree in just one way. Otherwise it waits.

use super::replication::Unfolding;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Unifier;
use super::unifier::Alignment;
use crate::model::{Law, Laws, Limit, StandardForm, Term, limits};
use crate::rules::{PartSize, Restrictions};

/// What it costs to start splitting a term, in the units of the limit on work.
const SPLIT_WORK: u64 = 16;

impl<'r> Unifier<'_, 'r> {
    pub(super) fn laws(&self) -> &'r Laws {
        &self.inference_context.rules.signature.binders.laws
    }

    /// Drops the units and the repeats of a term that has just been built.
    pub(super) fn tidied(&self, term: &Term) -> Term {
        match self.laws().of(term) {
            Some(_) => self.laws().tidied(&self.resolved_for_walk(term)),
            None => term.clone(),
        }
    }

    /// Drops a `restriction` that has just been built, if its names are not used.
    pub(super) fn tidied_restriction(&self, restriction: &Term) -> Term {
        let binders = &self.inference_context.rules.signature.binders;
        match self.resolved_for_walk(restriction) {
            restriction if restriction.is_open() => restriction,
            restriction => binders.without_idle_restriction(&restriction),
        }
    }

    /// Lists the shapes of `whole` that have a restriction at the top. There is no telling while it
    /// has an unknown, unless it has that shape already.
    pub(super) fn widenings(
        &self,
        whole: &Term,
        law: Law,
        tried: Restrictions,
    ) -> Option<Vec<Term>> {
        let whole = self.resolved_for_walk(whole);
        if law.is_restriction(&whole) && (tried == Restrictions::First || whole.is_open()) {
            return Some(vec![whole]);
        } else if whole.is_open() {
            return None;
        }
        let form = StandardForm::of(&whole, law, &self.inference_context.rules.signature.binders);
        let count = if tried == Restrictions::First { 1 } else { usize::MAX };
        let charged =
            |widened: &Term| self.inference_context.charge(SPLIT_WORK + u64::from(widened.size()));
        Some(form.widenings().take(count).inspect(charged).collect())
    }

    /// Returns how many copies of a replication's body a rule may need at once: as many as the
    /// longest pattern has operands.
    fn copies(&self, law: Law) -> usize {
        let rules = self.inference_context.rules.sections().flat_map(|system| &system.rules);
        let parts =
            rules.flat_map(|rule| rule.schema.conclusion.from.parts()).flat_map(Term::subterms);
        let patterns = parts.filter(|part| part.op() == Some(law.op));
        patterns.map(|pattern| law.operands(pattern).0.len()).max().unwrap_or(0)
    }

    /// Lists each part of `whole` of the given size, the smallest first, with what is left. There
    /// is no telling if an unknown could stand for several operands.
    pub(super) fn parts(
        &self,
        whole: &Term,
        law: Law,
        size: PartSize,
        admits: &dyn Fn(&Term) -> bool,
    ) -> Option<Vec<[Term; 2]>> {
        let whole = self.resolved_for_walk(whole);
        let (operands, end) = law.operands(&whole);
        let is_open = |operand: &Term| match operand {
            Term::Unknown(unknown) => self.sorts().has_form(unknown.sort, law.op),
            _ => false,
        };
        if end.is_some() || !law.is_of_list() && operands.iter().any(is_open) {
            return None;
        }
        let copies = if operands.iter().any(|operand| law.is_replication(operand)) {
            self.copies(law)
        } else {
            0
        };
        let operands = Unfolding::of(operands, law, copies);
        let count = operands.len();
        let sizes = match size {
            PartSize::One => 1..=1,
            PartSize::Proper => 1..=count.saturating_sub(1),
            PartSize::Any => 0..=count,
            PartSize::AtMost(most) => 1..=count.saturating_sub(1).min(most),
        };
        // The two sides of a union may have members in common.
        let may_overlap = law.is_idempotent && law.is_of_list();
        let ways = match size {
            PartSize::AtMost(most) => (count as u64).saturating_pow(most as u32) / most as u64,
            PartSize::Proper | PartSize::Any if law.is_commutative => {
                (2 + u64::from(may_overlap)).saturating_pow(count as u32)
            }
            _ => count as u64,
        };
        if ways > limits::SPLITS {
            self.inference_context.exceeded.set(Some(Limit::Splits));
            return Some(Vec::new());
        }
        self.inference_context.charge(SPLIT_WORK + ways * count as u64);
        let choices = sizes.flat_map(|size| {
            (0..count).combinations(size).take(if law.is_commutative { usize::MAX } else { 1 })
        });
        let mut seen = FxHashSet::default();
        let part = |chosen: Vec<usize>| {
            if operands.has_copy_with_its_source(&chosen) {
                return None;
            }
            let taken: Vec<_> = chosen.iter().map(|place| operands.get(*place)).collect();
            let taken =
                if size == PartSize::One { taken[0].clone() } else { law.combined(taken, None)? };
            (admits(&taken) && seen.insert(taken.clone())).then_some((taken, chosen))
        };
        let parts: Vec<_> = choices.filter_map(part).collect();
        let split = |taken: &Term, removed: &[usize]| {
            let left = operands.without(removed);
            if left.is_empty() && matches!(size, PartSize::Proper | PartSize::AtMost(_)) {
                return None;
            }
            Some([taken.clone(), law.combined(left, None)?])
        };
        let mut splits: Vec<_> =
            parts.iter().filter_map(|(taken, chosen)| split(taken, chosen)).collect();
        if !may_overlap {
            return Some(splits);
        }
        for (taken, chosen) in &parts {
            let fewer =
                chosen.iter().copied().powerset().filter(|removed| removed.len() < chosen.len());
            splits.extend(fewer.filter_map(|removed| split(taken, &removed)));
        }
        Some(splits)
    }

    /// Makes `whole` the two `halves` put together, if it is an unknown and they can be.
    pub fn join_parts(&mut self, whole: &Term, halves: &[Term], law: Law, size: PartSize) -> bool {
        let (Term::Unknown(_), [part, rest]) = (self.known.head(whole), halves) else {
            return true;
        };
        let joined = match size {
            _ if !law.is_of_list() => Term::node(law.op, halves.to_vec()),
            PartSize::One => Term::cell(law.op, rest.clone(), part.clone()),
            _ => return true,
        };
        self.unify(whole, &self.tidied(&joined))
    }

    /// Returns the laws by which `a` and `b` may be equal, whatever their heads are. Two
    /// restrictions are first unified as they stand.
    pub(super) fn shared_law(&self, a: &Term, b: &Term) -> Option<Law> {
        let laws = self.laws();
        let of_restriction = || [a, b].into_iter().find_map(|side| laws.of_scopes(side));
        laws.of(a)
            .or_else(|| laws.of(b))
            .or_else(|| if a.op() == b.op() { None } else { of_restriction() })
    }

    /// Says how two terms can be made equal, if the head of either has laws.
    pub(super) fn aligned_by_law(&self, a: &Term, b: &Term) -> Option<Alignment> {
        let law = self.shared_law(a, b)?;
        let [a, b] = [a, b].map(|side| self.resolved_for_walk(side));
        let [(mut left, left_end), (mut right, right_end)] =
            [&a, &b].map(|side| law.operands(&self.laws().tidied(side)));
        let may_change =
            |operand: &Term| law.is_restriction(operand) || law.is_replication(operand);
        if left.iter().chain(&right).any(may_change) {
            let binders = &self.inference_context.rules.signature.binders;
            if binders.are_alike(&a, &b) {
                return Some(Alignment::As([Term::row([]), Term::row([])]));
            }
            return Some(if a.is_open() || b.is_open() {
                Alignment::NotYet
            } else {
                Alignment::Never
            });
        }
        self.cancel(law, &mut left, &mut right);
        let pair = |a: Term, b: Term| Alignment::As([a, b].map(|side| Term::row([side])));
        let is_variable = |operand: &Term| !law.is_of_list() && matches!(operand, Term::Unknown(_));
        let is_flexible = |operands: &[Term], end: &Option<Term>| {
            end.is_some() || operands.iter().any(is_variable)
        };
        let is_rigid = !is_flexible(&left, &left_end) && !is_flexible(&right, &right_end);
        let is_same_end = left_end == right_end;
        let rests = [(left, left_end), (right, right_end)];
        for [(own, own_end), (other, other_end)] in [[&rests[0], &rests[1]], [&rests[1], &rests[0]]]
        {
            let variable = match (&own[..], own_end) {
                ([], _) if other.is_empty() && is_same_end => {
                    return Some(pair(Term::Hole, Term::Hole));
                }
                ([], Some(end)) if !is_same_end => end,
                ([only], None) if is_variable(only) => only,
                ([only], _) if other.len() == 1 && is_same_end => {
                    return Some(pair(only.clone(), other[0].clone()));
                }
                _ => continue,
            };
            let rest = law.combined(other.clone(), other_end.clone());
            return Some(rest.map_or(Alignment::Never, |rest| pair(variable.clone(), rest)));
        }
        let [(left, _), (right, _)] = rests;
        let is_closed = !left.iter().chain(&right).any(Term::is_open);
        Some(if is_rigid && (is_closed || left.len() != right.len() && !law.is_idempotent) {
            Alignment::Never
        } else if is_rigid && !law.is_commutative {
            Alignment::As([left, right].map(Term::row))
        } else {
            Alignment::NotYet
        })
    }

    /// Removes the operands that the two sides have in common.
    fn cancel(&self, law: Law, left: &mut Vec<Term>, right: &mut Vec<Term>) {
        let binders = &self.inference_context.rules.signature.binders;
        self.inference_context.charge((left.len() * right.len()) as u64 / 4);
        if law.is_commutative {
            return left.retain(|own| {
                right
                    .iter()
                    .position(|other| binders.are_alike(own, other))
                    .map(|place| right.remove(place))
                    .is_none()
            });
        }
        // Without commutativity, only the two ends can be cancelled.
        for _ in 0..2 {
            while left
                .last()
                .zip(right.last())
                .is_some_and(|(own, other)| binders.are_alike(own, other))
            {
                left.pop();
                right.pop();
            }
            left.reverse();
            right.reverse();
        }
    }
}
