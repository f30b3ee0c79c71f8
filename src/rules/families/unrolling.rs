//! This module unrolls a rule with families, once an application has found their lengths. The
//! result is a rule like any other, with one line for each premise and one name for each item.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Direction, Families, Repetition, indices};
use crate::model::{
    Family, IndexRange, Item, Letter, ListGrowth, Name, Premise, Purpose, Schema, Term,
};
use crate::rules::compile::hole;

/// The most unrolled forms of one rule that are kept for use again.
const MOST_KEPT: usize = 1024;

/// Unrolls one compiled rule, from the slots of an application of it.
#[derive(Debug)]
pub struct Unroller {
    pub rule: Rc<Families>,
    /// The slot of each letter that has one value in the whole rule.
    pub letters: Vec<(Letter, usize)>,
    /// The slots that keep the positions that a letter picked in each round of a repetition.
    pub local_letters: Vec<(Letter, usize)>,
    pub families: Vec<(Family, usize)>,
    /// For each repetition, the instructions of its loop and the slot of its counter.
    pub loops: Vec<(Range<usize>, usize)>,
    pub demands: Vec<Demand>,
    kept: RefCell<FxHashMap<Vec<Option<i64>>, Rc<Unrolled>>>,
}

/// What some instructions ask of the value in a slot. It is kept to explain why they fail.
#[derive(Debug)]
pub struct Demand {
    pub instructions: Range<usize>,
    pub slot: usize,
    pub kind: DemandKind,
}

#[derive(Debug)]
pub enum DemandKind {
    /// The value is an item of this family.
    Item(Family),
    /// The value is a position in this range.
    Position(IndexRange),
    /// The value is a list with an item for each position in this range.
    Length(IndexRange),
}

/// Why a value does not fit a family.
pub enum Unmet {
    /// The value is none of these.
    NotAmong(Term, Vec<Term>),
    /// The list does not have this length.
    Length(Term, i64),
}

/// A rule at given lengths.
#[derive(Debug)]
pub struct Unrolled {
    pub schema: Rc<Schema>,
    /// The items that the schema names, after its other metavariables.
    pub items: Vec<(Family, i64)>,
}

fn number(term: &Term) -> Option<i64> {
    if let Term::Small(number, _) = term { Some(*number) } else { None }
}

fn slot_of<K: PartialEq>(table: &[(K, usize)], key: K) -> Option<usize> {
    table.iter().find(|(own, _)| *own == key).map(|(_, slot)| *slot)
}

impl Unroller {
    pub fn new(rule: Rc<Families>) -> Unroller {
        Unroller {
            rule,
            letters: Vec::new(),
            local_letters: Vec::new(),
            families: Vec::new(),
            loops: Vec::new(),
            demands: Vec::new(),
            kept: RefCell::default(),
        }
    }

    pub fn letter_slot(&self, letter: Letter) -> Option<usize> {
        slot_of(&self.letters, letter)
    }

    pub fn family_slot(&self, family: Family) -> usize {
        slot_of(&self.families, family).expect("every family is declared")
    }

    pub fn item<'t>(&self, slots: &'t [Term], family: Family, position: i64) -> Option<&'t Term> {
        slots.get(self.family_slot(family))?.family_item(position)
    }

    fn value(&self, slots: &[Term], letter: Letter) -> Option<i64> {
        number(slots.get(self.letter_slot(letter)?)?)
    }

    fn ends(&self, slots: &[Term], range: &IndexRange) -> Option<(i64, i64)> {
        let value = |letter| self.value(slots, letter);
        range.low.value(value).zip(range.high.value(value))
    }

    /// Tells what was asked in vain, if a family is why the rule has failed at `instruction`.
    pub fn unmet(&self, slots: &[Term], instruction: usize) -> Option<Unmet> {
        let demand =
            self.demands.iter().find(|demand| demand.instructions.contains(&instruction))?;
        let value = slots.get(demand.slot)?.clone();
        Some(match &demand.kind {
            DemandKind::Item(family) => {
                let count = slots.get(self.family_slot(*family))?.family_items().len();
                let items = (0..).filter_map(|position| self.item(slots, *family, position));
                Unmet::NotAmong(value, items.take(count).cloned().collect())
            }
            DemandKind::Position(range) => {
                let (low, high) = self.ends(slots, range)?;
                Unmet::NotAmong(value, (low..=high).map(Term::int).collect())
            }
            DemandKind::Length(range) => {
                let (low, high) = self.ends(slots, range)?;
                Unmet::Length(value, high - low + 1)
            }
        })
    }

    /// Returns which line of the unrolled rule is `line` of the normal form, when the application
    /// has come to `instruction`.
    pub fn line(&self, slots: &[Term], line: usize, instruction: usize) -> usize {
        let mut unrolled = line;
        for (repetition, (body, counter)) in self.rule.repetitions.iter().zip(&self.loops) {
            let width = repetition.lines.len();
            let ends = self.ends(slots, &repetition.range);
            if repetition.lines.end <= line {
                let rounds = ends.map(|(low, high)| (high - low + 1).max(0) as usize);
                unrolled =
                    unrolled + rounds.map_or(repetition.written.len(), |n| n * width) - width;
            } else if body.contains(&instruction)
                && let Some(((low, high), at)) = ends.zip(slots.get(*counter).and_then(number))
            {
                let done =
                    if repetition.direction == Direction::Ascending { at - low } else { high - at };
                unrolled += done as usize * width;
            }
        }
        unrolled
    }

    /// Returns the rule at the lengths in `slots`. What has no length yet stays as it is written.
    pub fn unrolled(&self, general: &Rc<Schema>, slots: &[Term]) -> Rc<Unrolled> {
        let mut key: Vec<_> =
            self.letters.iter().map(|(letter, _)| self.value(slots, *letter)).collect();
        for (_, slot) in &self.local_letters {
            key.extend(
                slots.get(*slot).iter().flat_map(|picked| picked.family_items()).map(number),
            );
            key.push(None);
        }
        let mut kept = self.kept.borrow_mut();
        if kept.len() == MOST_KEPT {
            kept.clear();
        }
        let unroll = || {
            let mut unrolling = Unrolling {
                unroller: self,
                rule: &self.rule,
                slots,
                running: Vec::new(),
                items: FxHashMap::default(),
            };
            Rc::new(unrolling.rule(general))
        };
        kept.entry(key).or_insert_with(unroll).clone()
    }
}

struct Unrolling<'a> {
    unroller: &'a Unroller,
    rule: &'a Families,
    slots: &'a [Term],
    /// The position of each repetition that is under way, the innermost last.
    running: Vec<(Letter, i64)>,
    /// The items that have been named, each with its place in the order of naming.
    items: FxHashMap<(Family, i64), usize>,
}

impl Unrolling<'_> {
    fn rule(&mut self, general: &Rc<Schema>) -> Unrolled {
        let conclusion = self.rule.conclusion.map(|part| self.term(part));
        let mut premises = Vec::new();
        for (index, line) in self.rule.lines.iter().enumerate() {
            match self.rule.repetitions.iter().find(|own| own.lines.contains(&index)) {
                Some(repetition) if repetition.lines.start == index => {
                    self.repeat(repetition, &mut premises)
                }
                Some(_) => {}
                None => premises.push(line.map(|part| self.term(part))),
            }
        }
        let mut items: Vec<_> = self.items.keys().copied().collect();
        items.sort_by_key(|item| self.items[item]);
        let names = items.iter().map(|(family, position)| family.at(&(*position).into()));
        let names = general.metavariables.iter().copied().chain(names).collect();
        let hole = hole(&premises, &conclusion);
        let schema = general.unrolled(names, premises, conclusion, hole);
        Unrolled { schema: Rc::new(schema), items }
    }

    fn value(&self, letter: Letter) -> Option<i64> {
        let running = self.running.iter().rfind(|(own, _)| *own == letter).map(|(_, at)| *at);
        let local = || {
            let picked = self.slots.get(slot_of(&self.unroller.local_letters, letter)?)?;
            number(picked.family_item(self.running.first()?.1)?)
        };
        running.or_else(local).or_else(|| self.unroller.value(self.slots, letter))
    }

    fn positions(&self, range: &IndexRange, direction: Direction) -> Option<Vec<i64>> {
        let value = |letter| self.value(letter);
        let mut positions: Vec<_> = (range.low.value(value)?..=range.high.value(value)?).collect();
        if direction == Direction::Descending {
            positions.reverse();
        }
        Some(positions)
    }

    fn repeat(&mut self, repetition: &Repetition, premises: &mut Vec<Premise>) {
        let Some(positions) = self.positions(&repetition.range, repetition.direction) else {
            return premises.extend(repetition.written.iter().cloned());
        };
        for position in positions {
            self.running.push((repetition.letter, position));
            for line in &self.rule.lines[repetition.lines.clone()] {
                premises.push(line.map(|part| self.term(part)));
            }
            self.running.pop();
        }
    }

    fn term(&mut self, term: &Term) -> Term {
        if let Some(segment) = self.rule.segment(term) {
            let Some(positions) = self.positions(&segment.range, segment.direction) else {
                let is_barred = term.args()[0] == term.args()[1];
                return if is_barred {
                    segment.list.of([term.args()[0].clone()])
                } else {
                    term.clone()
                };
            };
            return segment.list.of(Vec::from_iter(positions.into_iter().map(|position| {
                self.running.push((Letter::InList, position));
                let item = self.term(&segment.item);
                self.running.pop();
                item
            })));
        }
        if let Some(Item { family, index }) = self.rule.names.item(term)
            && let Some(position) = index.value(|letter| self.value(letter))
        {
            let next = self.items.len();
            self.items.entry((family, position)).or_insert(next);
            return Term::Meta(family.at(&position.into()), term.span());
        }
        let is_counter = |(letter, _): &&(Letter, i64)| self.rule.integer(*letter) == Some(term);
        if let Some((_, position)) = self.running.iter().find(is_counter) {
            return Term::int(*position);
        }
        match term {
            Term::Label(_) => self.label(term).unwrap_or_else(|| term.clone()),
            _ => flattened(term.map_args(|_, arg| self.term(arg))),
        }
    }

    /// Puts numbers for the indices that a label spells.
    fn label(&self, label: &Term) -> Option<Term> {
        let values = indices(label)
            .into_iter()
            .map(|index| Some(index.value(|letter| self.value(letter))?.to_string()));
        let values: Vec<_> = values.collect::<Option<_>>()?;
        (!values.is_empty()).then(|| Term::Label(Name::new(&values.join(".."))))
    }
}

/// Makes one list of two that are joined, if the one that is added has no open end.
fn flattened(term: Term) -> Term {
    let is_closed = |list: &Term| {
        let end = list.cells().last().and_then(Term::as_cell).map_or(list, |(rest, _)| rest);
        end.purpose() == Purpose::EmptyList
    };
    let (Purpose::Join, [left, right]) = (term.purpose(), term.args()) else { return term };
    let goes_on = |list: &Term, growth| list.purpose() == Purpose::Cell(growth) && is_closed(list);
    if right.purpose() == Purpose::EmptyList || goes_on(right, ListGrowth::Back) {
        left.extended(right)
    } else if left.purpose() == Purpose::EmptyList || goes_on(left, ListGrowth::Front) {
        right.extended(left)
    } else {
        term
    }
}
