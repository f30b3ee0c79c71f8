//! This module keeps what the lowering of one rule knows so far of its families and their indices.

use std::rc::Rc;

use crate::model::{Family, Index, Item, Letter, Term};
use crate::rules::families::{Families, Segment, SlotIndex, Unroller};

/// What the lowering of a rule knows of its families.
pub struct FamilyLowering<'a> {
    pub rule: &'a Families,
    pub unroller: Unroller,
    /// The slot of each letter that is bound only inside a loop, the innermost last.
    pub running: Vec<(Letter, usize)>,
    /// The families that have some item.
    pub linked: Vec<Family>,
    /// The families that a loop has filled. No item is made up for one of these.
    pub filled: Vec<Family>,
    pub waiting: Waiting<'a>,
    /// Each list that only a negated premise has, with the slot of the unknown that stands for it.
    pub free_lists: Vec<(Term, usize)>,
}

/// The slots that patterns have bound, and that are still to be matched with families.
#[derive(Default)]
pub struct Waiting<'a> {
    pub items: Vec<(usize, Item)>,
    pub segments: Vec<WaitingSegment<'a>>,
}

#[derive(Clone, Copy)]
pub struct WaitingSegment<'a> {
    pub slot: usize,
    pub segment: &'a Segment,
    /// Whether it is a result of the goal. That may be unknown, so its length is asked for last.
    pub is_result: bool,
}

impl<'a> FamilyLowering<'a> {
    pub fn new(rule: &'a Rc<Families>) -> FamilyLowering<'a> {
        FamilyLowering {
            rule,
            unroller: Unroller::new(rule.clone()),
            running: Vec::new(),
            linked: Vec::new(),
            filled: Vec::new(),
            waiting: Waiting::default(),
            free_lists: Vec::new(),
        }
    }

    pub fn slot(&self, letter: Letter) -> Option<usize> {
        let running = self.running.iter().rfind(|(other, _)| *other == letter);
        running.map(|(_, slot)| *slot).or_else(|| self.unroller.letter_slot(letter))
    }

    pub fn unsettled(&self, letters: impl IntoIterator<Item = Letter>) -> Vec<Letter> {
        let mut letters: Vec<_> =
            letters.into_iter().filter(|letter| self.slot(*letter).is_none()).collect();
        letters.sort();
        letters.dedup();
        letters
    }

    pub fn is_settled(&self, letters: impl IntoIterator<Item = Letter>) -> bool {
        self.unsettled(letters).is_empty()
    }

    pub fn in_slots(&self, index: &Index) -> SlotIndex {
        let part =
            |letter| (self.slot(letter).expect("the letter is settled"), index.coefficient(letter));
        SlotIndex { slots: index.letters().map(part).collect(), offset: index.offset }
    }

    /// Returns the collections whose members the rule goes through.
    pub fn collections(&self) -> impl Iterator<Item = &'a Term> + use<'a> {
        self.rule.repetitions.iter().filter_map(|repetition| Some(&repetition.members.as_ref()?[1]))
    }

    /// Returns the slots of the families that `term` mentions.
    pub fn slots_in(&self, term: &Term) -> Vec<usize> {
        let items = self.rule.parts(term).into_iter().filter_map(|part| self.rule.names.item(part));
        items.map(|item| self.unroller.family_slot(item.family)).collect()
    }

    pub fn waits_for(&self, letter: Letter) -> Option<usize> {
        let ends_with =
            |waiting: &WaitingSegment| waiting.segment.range.length().coefficient(letter) != 0;
        self.waiting.segments.iter().position(ends_with)
    }
}
