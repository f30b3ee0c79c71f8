//! This module lowers the families of a rule. A segment of a list and a repeated premise each
//! become a loop, and each letter gets its value from the length of a list or by trying every
//! position.
//!
//! An item cannot be put in its family before its index is known, nor can a list be gone through
//! before its length is. So a pattern binds either to a temporary slot, and it waits there.

use super::family_state::{FamilyLowering, Waiting, WaitingSegment};

use super::lowering::{DueComparisons, Lowering, Result};
use crate::model::{Comparison, Index, IndexRange, Item, Letter, ListGrowth, Premise, Side, Term};
use crate::rules::families::{
    Demand, DemandKind, Direction, Loop, Repetition, Segment, SlotIndex, index_comparisons,
};
use crate::rules::{
    Alternatives, Expression, FamilyInstruction, Instruction, InstructionOrigin, Operation, Pattern,
};

impl<'a> Lowering<'a> {
    fn state(&mut self) -> &mut FamilyLowering<'a> {
        self.families.as_mut().expect("the rule has families")
    }

    fn step(&mut self, instruction: FamilyInstruction) {
        self.push(Instruction::Family(Box::new(instruction)));
    }

    /// Adds an instruction that binds the next slot, and returns that slot.
    fn binding(&mut self, instruction: FamilyInstruction) -> usize {
        let (slot, _) = self.temporary_slot();
        self.step(instruction);
        slot
    }

    fn count(&mut self, index: &Index) -> usize {
        let index = self.state().in_slots(index);
        self.binding(FamilyInstruction::Count(index))
    }

    fn test(&mut self, index: &Index, comparison: Comparison) {
        let index = self.state().in_slots(index);
        self.step(FamilyInstruction::Test(index, comparison));
    }

    /// Adds a choice of one number, and returns its slot.
    fn number(
        &mut self,
        alternatives: Alternatives,
        operands: impl IntoIterator<Item = usize>,
    ) -> usize {
        let (slot, pattern) = self.temporary_slot();
        let operands = operands.into_iter().map(Expression::Slot).collect();
        self.push(Instruction::Choose(alternatives, operands, Side::of_parts([pattern])));
        slot
    }

    fn match_slot(&mut self, slot: usize, pattern: Pattern) {
        self.push(Instruction::Compute(
            Operation::Identity,
            [Expression::Slot(slot)].into(),
            Some(pattern),
        ));
    }

    pub(super) fn declare_families(&mut self) {
        let Some(FamilyLowering { rule, .. }) = self.families else { return };
        for family in &rule.names.families {
            let slot = self.binding(FamilyInstruction::Declare);
            self.state().unroller.families.push((*family, slot));
        }
        for letter in rule.repetitions.iter().flat_map(|repetition| &repetition.local) {
            let slot = self.binding(FamilyInstruction::Declare);
            self.state().unroller.local_letters.push((*letter, slot));
        }
    }

    /// Tells whether `term` can be built, if it is an item or a segment.
    pub(super) fn is_family_bound(&self, term: &Term) -> Option<bool> {
        let state = self.families.as_ref()?;
        let are_known = || state.is_settled(state.rule.letters(term));
        match state.rule.segment(term) {
            Some(segment) => Some(are_known() && self.is_bound(&segment.item)),
            None => state
                .rule
                .names
                .item(term)
                .map(|item| are_known() && state.linked.contains(&item.family)),
        }
    }

    /// Returns the pattern of `term`, if it is an item or a segment.
    pub(super) fn family_pattern(&mut self, term: &Term) -> Option<Pattern> {
        let rule = self.families.as_ref()?.rule;
        if let Some(segment) = rule.segment(term) {
            let mut given = self.conclusion.from.parts().flat_map(Term::subterms);
            let is_result =
                self.serving == InstructionOrigin::Goal && !given.any(|part| part == term);
            let (slot, pattern) = self.temporary_slot();
            self.state().waiting.segments.push(WaitingSegment { slot, segment, is_result });
            return Some(pattern);
        }
        let item = rule.names.item(term)?;
        let (slot, _) = self.temporary_slot();
        self.state().waiting.items.push((slot, item));
        Some(Pattern::Bind(slot, self.vocabulary.sort_of(term)?))
    }

    /// Matches one of the waiting items or segments, and tells whether any was due.
    pub(super) fn match_waiting(&mut self, due: DueComparisons) -> Result<bool> {
        let Some(state) = &self.families else { return Ok(false) };
        let is_all = due == DueComparisons::All;
        let Waiting { items, segments } = &state.waiting;
        let can_pick = |letter: Letter| {
            let range = state.rule.position(letter).filter(|_| state.waits_for(letter).is_none());
            range.is_some_and(|range| state.is_settled(range.letters()))
        };
        let unsettled = |own: &WaitingSegment| state.unsettled(own.segment.range.letters());
        let adds_up = |own: &WaitingSegment| {
            let length = own.segment.range.length();
            unsettled(own).len() == 1
                || unsettled(own).into_iter().all(|letter| length.coefficient(letter) > 0)
        };
        let item = items.iter().position(|(_, item)| state.is_settled(item.index.letters()));
        let segment = (segments.iter().position(|own| unsettled(own).is_empty()))
            .or_else(|| segments.iter().position(|own| !own.is_result && adds_up(own)))
            .or_else(|| segments.iter().position(|own| is_all || !own.is_result));
        let picked = items.iter().position(|(_, item)| {
            is_all || state.unsettled(item.index.letters()).into_iter().all(can_pick)
        });
        match (item, segment, picked) {
            (Some(place), ..) | (None, None, Some(place)) => {
                let (slot, item) = self.state().waiting.items.remove(place);
                self.link(slot, &item)?;
            }
            (None, Some(place), _) => self.match_segment(place)?,
            (None, None, None) => return Ok(false),
        }
        Ok(true)
    }

    fn link(&mut self, slot: usize, Item { family, index }: &Item) -> Result<()> {
        let first = self.rule.instructions.len();
        let is_picked =
            !self.state().is_settled(index.letters()) && self.state().filled.contains(family);
        let demand = DemandKind::Item(*family);
        self.settle(index.letters())?;
        let state = self.state();
        state.linked.push(*family);
        if state.running.iter().any(|(letter, _)| index.coefficient(*letter) != 0) {
            state.filled.push(*family);
        }
        let (family, at) = (state.unroller.family_slot(*family), state.in_slots(index));
        self.step(FamilyInstruction::Link { family, at, item: slot });
        if is_picked {
            self.note_demand(first, slot, demand);
        }
        Ok(())
    }

    /// Notes what the instructions from `first` on ask of the value in `slot`.
    fn note_demand(&mut self, first: usize, slot: usize, kind: DemandKind) {
        let instructions = first..self.rule.instructions.len();
        self.state().unroller.demands.push(Demand { instructions, slot, kind });
    }

    /// Gives a value to each of `letters` that has none.
    fn settle(&mut self, letters: impl IntoIterator<Item = Letter>) -> Result<()> {
        for letter in letters {
            let state = self.state();
            let rule = state.rule;
            if state.slot(letter).is_some() {
                continue;
            } else if let Some(place) = state.waits_for(letter) {
                self.match_segment(place)?;
                continue;
            }
            let given = rule.integer(letter).and_then(|integer| self.slot(integer));
            let first = self.rule.instructions.len();
            let slot = match rule.position(letter) {
                Some(range) if !self.settling.contains(&letter) => {
                    self.settling.push(letter);
                    self.settle(range.letters())?;
                    self.settling.pop();
                    if self.state().slot(letter).is_some() {
                        continue;
                    }
                    let ends = [self.count(&range.low), self.count(&range.high)];
                    self.number(Alternatives::Between, ends)
                }
                _ => self.number(Alternatives::Length, given),
            };
            self.bind_letter(letter, slot);
            if let Some((given, range)) = given.zip(rule.position(letter)) {
                self.note_demand(first, given, DemandKind::Position(range.clone()));
            }
        }
        Ok(())
    }

    fn bind_letter(&mut self, letter: Letter, slot: usize) {
        let state = self.state();
        let kept = state.unroller.local_letters.iter().find(|(own, _)| *own == letter);
        match (kept, state.running.first()) {
            (Some(&(_, family)), Some(&(_, counter))) => {
                state.running.push((letter, slot));
                self.step(FamilyInstruction::Link {
                    family,
                    at: SlotIndex::of_slot(counter),
                    item: slot,
                });
            }
            _ => state.unroller.letters.push((letter, slot)),
        }
        if let Some(integer) = self.state().rule.integer(letter) {
            let pattern = self.pattern(integer);
            self.match_slot(slot, pattern);
        }
    }

    /// Solves the letters of `range` from the length of a list.
    fn measure(&mut self, list: usize, range: &IndexRange) -> Result<()> {
        let length = range.length();
        let mut unsettled = self.state().unsettled(length.letters());
        if unsettled.is_empty() {
            return Ok(());
        }
        let alike =
            self.state().waiting.segments.iter().filter(|own| own.segment.range.length() == length);
        let lists: Vec<_> = [list].into_iter().chain(alike.map(|own| own.slot)).collect();
        let measured = self.number(Alternatives::Length, lists);
        // In `n + k` each part is at most the whole. What is taken away must have its own range.
        unsettled.sort_by_key(|letter| length.coefficient(*letter));
        let last = unsettled.pop().expect("some letter is unsettled");
        for letter in unsettled {
            if length.coefficient(letter) < 0 {
                self.settle([letter])?;
                continue;
            }
            let zero = self.count(&0.into());
            let most =
                SlotIndex { offset: (-length.offset).max(0), ..SlotIndex::of_slot(measured) };
            let most = self.binding(FamilyInstruction::Count(most));
            let slot = self.number(Alternatives::Between, [zero, most]);
            self.bind_letter(letter, slot);
        }
        if self.state().slot(last).is_none() {
            let sign = length.coefficient(last).signum();
            let rest = if sign > 0 { -length.without(last) } else { length.without(last) };
            let mut value = self.state().in_slots(&rest);
            value.slots.push((measured, sign));
            let slot = self.binding(FamilyInstruction::Count(value));
            self.bind_letter(last, slot);
        }
        Ok(())
    }

    /// Takes a waiting list apart, cell by cell.
    fn match_segment(&mut self, place: usize) -> Result<()> {
        let WaitingSegment { slot: whole, segment, .. } =
            self.state().waiting.segments.remove(place);
        self.measure(whole, &segment.range)?;
        let first = self.rule.instructions.len();
        let (slot, pattern) = self.temporary_slot();
        self.match_slot(whole, pattern);
        let Segment { item, list, .. } = segment;
        self.through_segment(segment, ListGrowth::Front, |lowering| {
            let (rest, item) = if list.growth == ListGrowth::Front {
                let item = lowering.pattern(item);
                (lowering.temporary_slot(), item)
            } else {
                (lowering.temporary_slot(), lowering.pattern(item))
            };
            let mut parts = [rest.1, item];
            parts.rotate_left(list.growth.rest());
            lowering.match_slot(slot, Pattern::Node(list.cell(), parts.into()));
            lowering.step(FamilyInstruction::Assign(slot, Expression::Slot(rest.0)));
            Ok(())
        })?;
        self.match_slot(slot, Pattern::Node(list.empty, Box::default()));
        self.note_demand(first, whole, DemandKind::Length(segment.range.clone()));
        Ok(())
    }

    /// Lowers a loop over a segment. It goes in written order if the list has the given `growth`.
    fn through_segment(
        &mut self,
        segment: &Segment,
        growth: ListGrowth,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let Segment { item, range, direction, list, .. } = segment;
        self.settle(range.letters())?;
        self.test(&range.length(), Comparison::AtLeast);
        self.prepare_loop(&[item], &[])?;
        let direction = if list.growth == growth { *direction } else { direction.reversed() };
        self.in_loop(Letter::InList, range, direction, body).map(drop)
    }

    /// Binds what is the same in every round of a loop over `terms`, which has its `own` letters.
    fn prepare_loop(&mut self, terms: &[&Term], own: &[Letter]) -> Result<()> {
        let rule = self.state().rule;
        let mut letters: Vec<_> = terms.iter().flat_map(|term| rule.letters(term)).collect();
        letters.retain(|letter| !own.contains(letter));
        self.settle(letters)?;
        for part in terms.iter().flat_map(|term| rule.parts(term)) {
            let is_own = own.iter().any(|letter| rule.integer(*letter) == Some(part));
            if matches!(part, Term::Meta(..)) && rule.names.item(part).is_none() && !is_own {
                self.any(part)?;
            }
        }
        Ok(())
    }

    /// Lowers a loop, and returns the slot of its counter.
    fn in_loop(
        &mut self,
        letter: Letter,
        range: &IndexRange,
        direction: Direction,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<usize> {
        let mut ends = [&range.low, &range.high].map(|end| self.state().in_slots(end));
        if direction == Direction::Descending {
            ends.reverse();
        }
        let [first, last] = ends;
        let rounds = Loop { first, last, direction, counter: self.rule.slots.len() };
        let begin = self.rule.instructions.len();
        let counter = self.binding(FamilyInstruction::Begin { rounds: rounds.clone(), after: 0 });
        let outer_letters = self.state().running.len();
        self.state().running.push((letter, counter));
        // What waits outside the loop must be matched even if there are no rounds.
        let waiting = std::mem::take(&mut self.state().waiting);
        let splits = std::mem::take(&mut self.splits);
        let comparisons = std::mem::take(&mut self.comparisons);
        body(self)?;
        self.compare(DueComparisons::All)?;
        self.step(FamilyInstruction::Repeat { rounds: rounds.clone(), body: begin + 1 });
        let after = self.rule.instructions.len();
        self.rule.instructions[begin] =
            Instruction::Family(Box::new(FamilyInstruction::Begin { rounds, after }));
        self.rule.slots[counter..].fill(None);
        (self.splits, self.comparisons) = (splits, comparisons);
        self.state().waiting = waiting;
        self.state().running.truncate(outer_letters);
        Ok(counter)
    }

    /// Returns the expression of `term`, if it is an item, a segment or a letter used as a number.
    pub(super) fn family_expression(&mut self, term: &Term) -> Result<Option<Expression>> {
        let Some(FamilyLowering { rule, .. }) = self.families else { return Ok(None) };
        if let Some((_, slot)) = self.state().free_lists.iter().find(|(list, _)| list == term) {
            return Ok(Some(Expression::Slot(*slot)));
        }
        if let Some(segment) = rule.segment(term) {
            return self.build_segment(segment).map(|slot| Some(Expression::Slot(slot)));
        }
        if let Some((letter, _)) = rule.integers.iter().find(|(_, integer)| integer == term)
            && self.slot(term).is_none()
        {
            self.settle([*letter])?;
        }
        let Some(Item { family, index }) = rule.names.item(term) else { return Ok(None) };
        self.settle(index.letters())?;
        while self.match_waiting(DueComparisons::Ready)? {}
        let sort = self.vocabulary.sort_of(term);
        let state = self.state();
        let missing = sort.filter(|_| !state.filled.contains(&family));
        state.linked.push(family);
        let (family, at) = (state.unroller.family_slot(family), state.in_slots(&index));
        Ok(Some(Expression::Slot(self.binding(FamilyInstruction::Fetch { family, at, missing }))))
    }

    /// Makes an unknown for each list of the negated premise `line` whose length nothing else
    /// speaks of, and returns the slots of those that stand for any list at all. Any other stays
    /// unknown, so that the premise is not decided.
    pub(super) fn free_lists(&mut self, line: &Term) -> Vec<usize> {
        let Some(FamilyLowering { rule, .. }) = self.families else { return Vec::new() };
        let mut slots = Vec::new();
        for segment in rule.segments_only_in(line) {
            let sorts = &self.vocabulary.signature.sorts;
            let is_any_item = self.vocabulary.sort_of(&segment.item).is_some_and(|item_sort| {
                let item = 1 - segment.list.growth.rest();
                sorts
                    .forms(segment.list.cell())
                    .all(|form| sorts.is_part(form.args[item], item_sort))
            });
            let is_alone =
                rule.segments.iter().filter(|other| other.range == segment.range).count() == 1;
            let any = sorts.any();
            let (slot, _) = self.temporary_slot();
            self.push(Instruction::Unknown(any));
            self.state().free_lists.push((segment.term.clone(), slot));
            slots.extend((is_any_item && is_alone).then_some(slot));
        }
        slots
    }

    /// Builds a list cell by cell, and returns its slot.
    fn build_segment(&mut self, segment: &'a Segment) -> Result<usize> {
        let Segment { item, range, list, .. } = segment;
        let rule = self.state().rule;
        let is_open = |letter| {
            let state = self.families.as_ref().expect("the rule has families");
            let is_number =
                rule.integer(letter).is_some_and(|integer| self.slot(integer).is_some());
            state.slot(letter).is_none()
                && state.waits_for(letter).is_none()
                && rule.position(letter).is_none()
                && !is_number
        };
        let is_open = range.letters().any(is_open) && self.serving != InstructionOrigin::Results;
        let (slot, pattern) = self.temporary_slot();
        // A list whose length nothing has given yet is an unknown, which the premise may solve.
        if is_open {
            self.push(Instruction::Unknown(self.vocabulary.signature.sorts.any()));
            self.state().waiting.segments.push(WaitingSegment { slot, segment, is_result: true });
            return Ok(slot);
        }
        self.settle(rule.letters(&segment.term))?;
        while self.match_waiting(DueComparisons::Ready)? {}
        let empty = Expression::Build(list.empty, Box::default());
        self.push(Instruction::Compute(Operation::Identity, [empty].into(), Some(pattern)));
        self.through_segment(segment, ListGrowth::Back, |lowering| {
            let mut parts = [Expression::Slot(slot), lowering.expression(item)?];
            parts.rotate_left(list.growth.rest());
            lowering.step(FamilyInstruction::Assign(
                slot,
                Expression::Build(list.cell(), parts.into()),
            ));
            Ok(())
        })?;
        Ok(slot)
    }

    /// Returns the repetition that starts at `line`, if one does.
    pub(super) fn repetition_at(&self, line: usize) -> Option<&'a Repetition> {
        self.families.as_ref()?.rule.repetitions.iter().find(|own| own.lines.start == line)
    }

    pub(super) fn repetition(&mut self, repetition: &'a Repetition) -> Result<()> {
        let Repetition { lines, letter, range, direction, members, local, .. } = repetition;
        let rule = self.state().rule;
        let mut listed = None;
        if let Some([member, collection]) = members {
            let (collection, sets) = self.vocabulary.collection(collection);
            let operands = self.expressions(sets)?;
            let [(count, first), (all, second)] = [self.temporary_slot(), self.temporary_slot()];
            self.push(Instruction::Choose(
                Alternatives::Enumerated(collection),
                operands,
                Side::of_parts([first, second]),
            ));
            self.bind_letter(range.high.as_letter().expect("the members are counted"), count);
            listed = Some((all, member));
        }
        self.settle(range.letters())?;
        let terms: Vec<_> = rule.lines[lines.clone()].iter().flat_map(Premise::parts).collect();
        for range in local.iter().filter_map(|letter| rule.position(*letter)) {
            self.settle(range.letters().filter(|other| other != letter && !local.contains(other)))?;
        }
        self.prepare_loop(&terms, &[&[*letter], &local[..]].concat())?;
        while self.match_waiting(DueComparisons::Ready)? {}
        let first = self.rule.instructions.len() + 1;
        let counter = self.in_loop(*letter, range, *direction, |lowering| {
            let counter = lowering.rule.slots.len() - 1;
            let mentions = |integer: &&Term| {
                terms.iter().flat_map(|term| term.subterms()).any(|part| part == *integer)
            };
            if let Some(integer) = rule.integer(*letter).filter(mentions) {
                let pattern = lowering.pattern(integer);
                lowering.match_slot(counter, pattern);
            }
            if let Some((family, member)) = listed {
                let at = SlotIndex::of_slot(counter);
                let slot = lowering.binding(FamilyInstruction::Fetch { family, at, missing: None });
                let pattern = lowering.pattern(member);
                lowering.match_slot(slot, pattern);
                lowering.compare(DueComparisons::Ready)?;
            }
            lines.clone().try_for_each(|line| lowering.line(line))
        })?;
        let body = first..self.rule.instructions.len();
        self.state().unroller.loops.push((body, counter));
        Ok(())
    }

    /// Lowers `condition` if it compares indices, and tells whether it does.
    pub(super) fn index_condition(&mut self, condition: &Term) -> Result<bool> {
        let Some(comparisons) = index_comparisons(condition) else { return Ok(false) };
        for (left, comparison, right) in comparisons {
            self.settle(left.letters().chain(right.letters()))?;
            self.test(&(&left - &right), comparison);
        }
        Ok(true)
    }
}
