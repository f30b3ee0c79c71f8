//! This module carries out the operations of side conditions on terms that may have unknowns.
//!
//! An operation that needs the value of an unsolved unknown is suspended, and is woken when more
//! unknowns are solved, as a delayed goal is in constraint logic programming.

use super::Unifier;
use super::unifier::{Alignment, NoResult};
use crate::engine::cause::Cause;
use crate::model::{Comparison, Limit, Op, Term, Undefined, key_order, limits};
use crate::rules::{Collection, Head, Operation};
use rustc_hash::FxHashSet;
use std::cmp::Ordering;

/// The term that an operation gives. A test that holds gives `None`.
type OperationResult = Result<Option<Term>, NoResult>;

fn test(holds: bool) -> OperationResult {
    if holds { Ok(None) } else { Err(NoResult::Fails(Cause::False)) }
}

impl Unifier<'_, '_> {
    /// Carries out `operation` and returns its result, which is `None` for a test that holds. If
    /// the operation has to be suspended, `stand_in` makes the term that stands for its result
    /// meanwhile.
    pub fn compute(
        &mut self,
        operation: &Operation,
        operands: &[Term],
        stand_in: impl FnOnce() -> Option<Term>,
    ) -> Result<Option<Term>, Cause> {
        match self.evaluate(operation, operands) {
            Ok(Some(result)) if result.size() > limits::TERM_NODES => {
                Err(Undefined::Limit(Limit::TermNodes).into())
            }
            Ok(result) => Ok(result),
            Err(NoResult::Fails(cause)) => Err(cause),
            // Each use of the rule of consequence leaves implications that nothing will ever solve.
            Err(NoResult::Suspends)
                if *operation == Operation::Valid
                    && self.known.waiting().len() >= limits::OPEN_IMPLICATIONS =>
            {
                Err(Undefined::Limit(Limit::OpenImplications).into())
            }
            Err(NoResult::Suspends) => {
                let result = stand_in();
                self.suspend(operation.clone(), operands.to_vec(), result.clone());
                Ok(result)
            }
        }
    }

    /// Tries the suspended constraints again, until that solves no more unknowns.
    pub fn wake(&mut self) -> Result<(), Cause> {
        while let Some(woken) = self.known.wake() {
            self.inference_context.charge(woken.len() as u64);
            for constraint in woken {
                let mut unifier = Unifier {
                    inference_context: self.inference_context,
                    known: self.known,
                    rule: constraint.rule.as_str(),
                };
                let holds = match (
                    unifier.evaluate(&constraint.operation, &constraint.operands),
                    &constraint.result,
                ) {
                    (Ok(Some(value)), Some(result)) => unifier.agrees(&value, result),
                    (Ok(_), _) => true,
                    (Err(NoResult::Fails(limit @ Cause::Undefined(Undefined::Limit(_)))), _) => {
                        return Err(limit);
                    }
                    (Err(NoResult::Fails(_)), _) => false,
                    (Err(NoResult::Suspends), _) => {
                        self.known.suspend(constraint);
                        continue;
                    }
                };
                if !holds {
                    let cause = Cause::SuspendedConstraint(constraint.rule);
                    self.inference_context.failed_constraint.set(Some(constraint));
                    return Err(cause);
                }
            }
        }
        Ok(())
    }

    /// Unifies `value` with `wanted`. If that fails, it notes both terms as they were before.
    fn agrees(&mut self, value: &Term, wanted: &Term) -> bool {
        let before = self.known.clone();
        let agrees = self.unify(value, wanted);
        if !agrees {
            self.inference_context
                .found
                .replace(vec![before.resolved(value), before.resolved(wanted)]);
        }
        agrees
    }

    fn evaluate(&mut self, operation: &Operation, operands: &[Term]) -> OperationResult {
        let operand = |index: usize| &operands[index];
        Ok(Some(match operation {
            Operation::Identity => operand(0).clone(),
            Operation::Arithmetic(arithmetic) if self.has_literal(operands) => {
                let result = self
                    .settled(operand(0))?
                    .literal_arithmetic(*arithmetic, self.settled(operand(1))?)?;
                self.inference_context
                    .charge(result.as_var().map_or(0, |name| name.as_str().len() as u64));
                result
            }
            Operation::Size => {
                let whole = self.settled(operand(0))?;
                Term::int(
                    whole
                        .string_length()
                        .map_or_else(|| self.cells(whole).map(|cells| cells.len()), Ok)?
                        as i64,
                )
            }
            Operation::Arithmetic(_) => self.calculated(
                operation,
                &[self.integer(operand(0))?.clone(), self.integer(operand(1))?.clone()],
            )?,
            Operation::Formula(_)
            | Operation::OnStore(_)
            | Operation::Denote(_)
            | Operation::Valid
            | Operation::Keeps
            | Operation::SubstituteAll => {
                let operands: Vec<_> =
                    operands.iter().map(|operand| self.known.resolved(operand)).collect();
                if operands.iter().any(Term::is_open) {
                    return Err(NoResult::Suspends);
                }
                self.calculated(operation, &operands)?
            }
            Operation::Test(comparison) => {
                return test(self.compare(*comparison, operand(0), operand(1))?);
            }
            Operation::Truth(comparison, words) => {
                words[usize::from(!self.compare(*comparison, operand(0), operand(1))?)].clone()
            }
            Operation::Lookup => {
                let (_, found) = self.find_entry(operand(0), operand(1), false)?;
                self.item(&found.ok_or(NoResult::Fails(Cause::Absent))?)?.args()[1].clone()
            }
            Operation::Update { entry, cell } => {
                self.updated(operand(0), Term::node(*entry, operands[1..].to_vec()), *cell)?
            }
            Operation::Ordered if self.laws().of(operand(0)).is_some() => self.tidied(operand(0)),
            Operation::Ordered if self.laws().is_restriction(operand(0)) => {
                self.tidied_restriction(operand(0))
            }
            Operation::Ordered => self.ordered(&self.known.resolved(operand(0)))?,
            Operation::Extend => {
                let cells = self.cells(operand(1))?;
                self.tidied(
                    &cells.iter().rfold(operand(0).clone(), |list, cell| cell.with_rest(list)),
                )
            }
            Operation::Entries => self.settled(operand(0))?.entries().clone(),
            Operation::Gather(expression, shape) => self.gathered(expression, *shape, operands)?,
            Operation::CompareSets(relation, sides) => {
                return test(self.compare_sets(*relation, sides, operands)?);
            }
            Operation::Substitute => self.substituted(operand(0), operand(1), operand(2))?,
            Operation::Plug => {
                let context = self.known.resolved(operand(0));
                let path = context.path_to_hole().ok_or(NoResult::Suspends)?;
                self.inference_context.charge(path.len() as u64);
                context.replaced(&path, operand(1).clone())
            }
            Operation::Rebind(names) => self.with_declared_names(operand(0), *names, operand(1))?,
            Operation::Has(collection, wanted) => {
                return test(wanted.holds(self.has(*collection, operand(0), &operands[1..])?));
            }
            Operation::Generalise(scheme) => self.generalised(scheme, operand(0), operand(1)),
            Operation::Instance(scheme) => {
                self.instance(scheme, operand(0)).ok_or(NoResult::Suspends)?
            }
            Operation::Call(function) => self.value_of(*function, operands)?,
            Operation::Given => self
                .inference_context
                .rules
                .given_value
                .clone()
                .ok_or(NoResult::Fails(Cause::Absent))?,
            Operation::Refute(relation) => return test(self.is_underivable(*relation, operands)?),
            Operation::Simultaneous(single, pairing) => {
                self.simultaneously(single, *pairing, operands)?
            }
            Operation::Fits(sort) => {
                return test(self.narrow(operand(0), *sort).ok_or(NoResult::Suspends)?);
            }
            Operation::Unify
                if matches!(self.aligned(operand(0), operand(1)), Alignment::NotYet) =>
            {
                return Err(NoResult::Suspends);
            }
            Operation::Unify => return test(self.unify(operand(0), operand(1))),
        }))
    }

    /// Follows solved unknowns from `term`, and suspends if that ends in an unsolved one.
    pub(super) fn settled<'t>(&'t self, term: &'t Term) -> Result<&'t Term, NoResult> {
        match self.known.head(term) {
            Term::Unknown(_) => Err(NoResult::Suspends),
            head => Ok(head),
        }
    }

    fn has_literal<'t>(&self, operands: impl IntoIterator<Item = &'t Term>) -> bool {
        operands.into_iter().any(|operand| self.known.head(operand).is_literal())
    }

    fn integer<'t>(&'t self, term: &'t Term) -> Result<&'t Term, NoResult> {
        let term = self.settled(term)?;
        if Head::of(term) == Head::INTEGER { Ok(term) } else { Err(Undefined::WrongKind.into()) }
    }

    /// The result of an operation whose operands have no unknowns.
    fn calculated(&self, operation: &Operation, operands: &[Term]) -> Result<Term, NoResult> {
        let domain = self.inference_context.domain;
        let result = domain.calculate(self.inference_context, operation, operands)?;
        // An integer that a production names has sorts of its own, so no register may hide one.
        for named in self.sorts().single_integers() {
            if result.as_int().is_none() && domain.are_equal(&result, named)? {
                return domain.revealed(&result).map_err(Into::into);
            }
        }
        Ok(result)
    }

    pub(super) fn ordered(&self, map: &Term) -> Result<Term, NoResult> {
        if map.items().iter().any(|item| item.key().is_open()) {
            return Err(NoResult::Suspends);
        }
        Ok(map.try_sorted_map(|key| self.inference_context.domain.revealed(key))?)
    }

    fn compare(&self, comparison: Comparison, a: &Term, b: &Term) -> Result<bool, NoResult> {
        match comparison {
            Comparison::Equal => self.are_equal(a, b),
            Comparison::Unequal => Ok(!self.are_equal(a, b)?),
            _ if self.has_literal([a, b]) => Ok(comparison
                .holds(&self.settled(a)?.literal_order(self.settled(b)?)?, &Ordering::Equal)),
            _ => {
                let operands = [self.integer(a)?.clone(), self.integer(b)?.clone()];
                let truth = self.inference_context.domain.calculate(
                    self.inference_context,
                    &Operation::Test(comparison),
                    &operands,
                )?;
                Ok(truth.as_truth() == Some(true))
            }
        }
    }

    /// Whether `a` and `b` are equal. It suspends if that depends on what their unknowns turn out
    /// to be.
    pub(super) fn are_equal(&self, a: &Term, b: &Term) -> Result<bool, NoResult> {
        if let (Term::Var(x, _), Term::Var(y, _)) = (a, b) {
            return Ok(x == y);
        }
        let mut trial = self.known.clone();
        let unifies = self.branch(&mut trial).unify(a, b);
        let depends_on_unknowns =
            if unifies { !trial.is(self.known) } else { self.may_coincide(a, b) };
        if depends_on_unknowns { Err(NoResult::Suspends) } else { Ok(unifies) }
    }

    /// Whether `a` and `b` are equal for some values of the rigid unknowns.
    fn may_coincide(&self, a: &Term, b: &Term) -> bool {
        if !a.is_open() && !b.is_open() || self.inference_context.rigid.borrow().is_empty() {
            return false;
        }
        let rigid = self.inference_context.rigid.take();
        let unifies = self.branch(&mut self.known.clone()).unify(a, b);
        self.inference_context.rigid.replace(rigid);
        unifies
    }

    /// The cell that was added last to a list or a map, or `None` if it is empty.
    fn newest_cell<'t>(&'t self, list: &'t Term) -> Result<Option<&'t Term>, NoResult> {
        let list = self.settled(self.settled(list)?.entries())?;
        Ok(list.as_cell().map(|_| list))
    }

    fn item<'t>(&'t self, cell: &'t Term) -> Result<&'t Term, NoResult> {
        self.settled(cell.as_cell().expect("only a cell has an item").1)
    }

    /// The cells of `list`, from the newest.
    pub(super) fn cells(&self, list: &Term) -> Result<Vec<Term>, NoResult> {
        let mut cells = Vec::new();
        let mut next = self.newest_cell(list)?;
        while let Some((cell, (rest, _))) = next.and_then(|cell| Some((cell, cell.as_cell()?))) {
            cells.push(cell.clone());
            next = self.newest_cell(rest)?;
        }
        self.inference_context.charge(cells.len() as u64 / 4);
        self.inference_context.charge_walk(2 * cells.len() as u64);
        Ok(cells)
    }

    /// Looks for the newest entry of `list` with `key`. Returns the cells that are newer than it,
    /// which are collected only if `keeps_path` is set, and the entry's cell.
    fn find_entry(
        &self,
        list: &Term,
        key: &Term,
        keeps_path: bool,
    ) -> Result<(Vec<Term>, Option<Term>), NoResult> {
        let mut newer = Vec::new();
        let mut found = None;
        let mut next = self.newest_cell(list)?;
        let mut count = 0;
        while let Some((cell, (rest, _))) = next.and_then(|cell| Some((cell, cell.as_cell()?))) {
            if let [entry_key, _] = self.item(cell)?.args()
                && self.are_equal(entry_key, key)?
            {
                found = Some(cell.clone());
                break;
            }
            if keeps_path {
                newer.push(cell.clone());
            }
            next = self.newest_cell(rest)?;
            count += 1;
        }
        self.inference_context.charge(count as u64 / 16);
        self.inference_context.charge_walk(count as u64 * if keeps_path { 16 } else { 1 });
        Ok((newer, found))
    }

    /// Returns the list or map `whole` with `entry` added, in place of the newest entry with the
    /// same key if there is one. `cell` is the head of its cells.
    pub(super) fn updated(&self, whole: &Term, entry: Term, cell: Op) -> Result<Term, NoResult> {
        let whole = self.settled(whole)?;
        let key = self.known.resolved(entry.key());
        let list = self.settled(whole.entries())?;
        let is_map = !whole.entries().is(whole);
        if is_map && key.is_open() {
            return Err(NoResult::Suspends);
        }
        let (mut newer, found) = self.find_entry(list, &key, true)?;
        let rest = |cell: &Term| cell.as_cell().expect("it is a cell").0.clone();
        let below = match found {
            Some(old) => rest(&old),
            None if !is_map && !newer.is_empty() && !list.is_environment() => {
                rest(&newer[newer.len() - 1])
            }
            None => {
                newer.truncate(if is_map { self.count_later(&newer, &key)? } else { 0 });
                newer.last().map_or(list.clone(), rest)
            }
        };
        let list =
            newer.iter().rfold(Term::cell(cell, below, entry), |list, cell| cell.with_rest(list));
        Ok(if is_map { whole.replaced(&[0], list) } else { list })
    }

    /// How many of a map's `cells`, from the newest, have a key that comes after `key`.
    fn count_later(&self, cells: &[Term], key: &Term) -> Result<usize, Undefined> {
        let revealed =
            |key: &Term| self.inference_context.domain.revealed(&self.known.resolved(key));
        let key = revealed(key)?;
        for (count, cell) in cells.iter().enumerate() {
            if key_order(&revealed(cell.args()[1].key())?, &key).is_le() {
                return Ok(count);
            }
        }
        Ok(cells.len())
    }

    fn has(&self, collection: Collection, member: &Term, sets: &[Term]) -> Result<bool, NoResult> {
        if collection == Collection::FreeNames {
            let x = self.settled(member)?.as_var().ok_or(Undefined::WrongKind)?;
            let is_free = sets.iter().any(|set| {
                self.inference_context
                    .rules
                    .signature
                    .binders
                    .is_free(&self.resolved_for_walk(set), x)
            });
            return if !is_free && sets.iter().any(|set| self.may_gain_free(set, x)) {
                Err(NoResult::Suspends)
            } else {
                Ok(is_free)
            };
        }
        let mut answer = Ok(false);
        for candidate in self.members(collection, sets)? {
            match self.are_equal(&candidate, member) {
                Ok(true) => return Ok(true),
                Ok(false) => {}
                waits => answer = waits,
            }
        }
        answer
    }

    /// The members of a `collection` of `sets`, in the written order. Free names are in
    /// alphabetical order.
    pub(super) fn members(
        &self,
        collection: Collection,
        sets: &[Term],
    ) -> Result<Vec<Term>, NoResult> {
        if collection == Collection::FreeNames {
            let sets: Vec<_> = sets.iter().map(|set| self.resolved_for_walk(set)).collect();
            let free = sets
                .iter()
                .flat_map(|set| self.inference_context.rules.signature.binders.free_variables(set));
            let free: std::collections::BTreeSet<_> = free.collect();
            return if sets.iter().any(Term::is_open) {
                Err(NoResult::Suspends)
            } else {
                Ok(free.into_iter().map(Term::var).collect())
            };
        }
        let mut cells = self.cells(&sets[0])?;
        if collection == Collection::Items {
            cells = self.unhidden(cells);
        }
        if cells.first().is_some_and(Term::is_environment) {
            cells.reverse();
        }
        let member = |cell: &Term| match collection {
            Collection::Keys => Ok(self.item(cell)?.key().clone()),
            _ => Ok(cell.as_cell().expect("it is a cell").1.clone()),
        };
        cells.iter().map(member).collect()
    }

    /// Returns `cells`, which are in order from the newest, without the entries that a newer one
    /// hides.
    fn unhidden(&self, mut cells: Vec<Term>) -> Vec<Term> {
        let entries = &self.inference_context.rules.entries;
        let mut seen = FxHashSet::default();
        cells.retain(|cell| {
            let Ok(item) = self.item(cell) else { return true };
            let entry = entries.iter().find(|entry| item.op() == Some(entry.op));
            let key = entry.and_then(|entry| {
                Some((entry.op, self.known.head(&item.args()[entry.key]).as_var()?))
            });
            key.is_none_or(|key| seen.insert(key))
        });
        cells
    }
}
