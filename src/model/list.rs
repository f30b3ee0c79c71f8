//! This module builds and takes apart lists and maps of terms.
//!
//! A list is a chain of cells, so it has sorts, binders and unknowns as any term does, and an
//! extended environment shares all of the one before. A cell's arguments are in the written order.

use super::{ListGrowth, Op, Purpose, Term, deep};
use std::cmp::Ordering;
use std::convert::Infallible;

impl ListGrowth {
    /// Which argument of a cell is the rest of the list.
    pub fn rest(self) -> usize {
        match self {
            ListGrowth::Front => 1,
            ListGrowth::Back => 0,
        }
    }
}

impl Term {
    /// The list `rest` with one more item, at the end where cells of `op` grow.
    pub fn cell(op: Op, rest: Term, item: Term) -> Term {
        match op.operator().purpose {
            Purpose::Cell(ListGrowth::Front) => Term::node(op, [item, rest]),
            _ => Term::node(op, [rest, item]),
        }
    }

    /// The rest of the list, and the item that was added last.
    #[inline]
    pub fn as_cell(&self) -> Option<(&Term, &Term)> {
        let Purpose::Cell(growth) = self.purpose() else { return None };
        Some((&self.args()[growth.rest()], &self.args()[1 - growth.rest()]))
    }

    /// The cells of a list or a map, from the newest.
    pub fn cells(&self) -> impl Iterator<Item = &Term> {
        let lists = std::iter::successors(Some(self.entries()), |list| Some(list.as_cell()?.0));
        lists.filter(|list| list.as_cell().is_some())
    }

    /// The items of a list or a map, in the written order.
    pub fn items(&self) -> Vec<&Term> {
        let mut items: Vec<_> = self.cells().filter_map(|cell| Some(cell.as_cell()?.1)).collect();
        if self.entries().purpose() == Purpose::Cell(ListGrowth::Back) {
            items.reverse();
        }
        items
    }

    /// The list inside a map. Anything else is itself.
    pub fn entries(&self) -> &Term {
        if matches!(self.purpose(), Purpose::Map | Purpose::Set) { &self.args()[0] } else { self }
    }

    /// The key of an item: its first argument if it has two or more, and otherwise the whole item.
    pub fn key(&self) -> &Term {
        match self.args() {
            [key, _, ..] => key,
            _ => self,
        }
    }

    /// The newest item of this list, if an older one has its key.
    pub fn repeated_item(&self) -> Option<&Term> {
        let (rest, item) = self.as_cell()?;
        let is_repeated = rest.items().iter().any(|older| older.key() == item.key());
        if is_repeated { Some(item) } else { None }
    }

    /// Whether it is a map, or a list that grows at its back as a context or an environment does.
    pub fn is_environment(&self) -> bool {
        matches!(self.purpose(), Purpose::Map | Purpose::Cell(ListGrowth::Back))
    }

    /// This list with the items of `other` added where it grows.
    pub fn extended(&self, other: &Term) -> Term {
        let cells: Vec<_> = other.cells().collect();
        cells.into_iter().rfold(self.clone(), |list, cell| cell.with_rest(list))
    }

    /// This cell's item on the list `rest`.
    pub fn with_rest(&self, rest: Term) -> Term {
        let Purpose::Cell(growth) = self.purpose() else { unreachable!("only a cell has an item") };
        self.replaced(&[growth.rest() as u8], rest)
    }

    /// This term with each map in it [sorted](Term::sorted_map). An edit may leave a map unsorted.
    pub fn with_sorted_maps(&self) -> Term {
        let term = self.map_args(|_, arg| arg.with_sorted_maps());
        if term.purpose() == Purpose::Map { term.sorted_map() } else { term }
    }

    pub fn has_sorted_maps(&self) -> bool {
        self.with_sorted_maps() == *self
    }

    /// This map with its entries in the order of their keys. Of the entries with one key, only the
    /// last is kept.
    pub fn sorted_map(&self) -> Term {
        let Ok(map) = self.try_sorted_map::<Infallible>(|key| Ok(key.clone()));
        map
    }

    /// As [`Term::sorted_map`], but compares what `view` makes of each key.
    pub fn try_sorted_map<E>(&self, view: impl Fn(&Term) -> Result<Term, E>) -> Result<Term, E> {
        // A map grows at the back, so a cell has the rest first and its entry second.
        let cells = self.cells().map(|cell| Ok((view(cell.args()[1].key())?, cell)));
        let mut cells = cells.collect::<Result<Vec<_>, E>>()?;
        let Some(empty) = cells.last().map(|(_, cell)| cell.args()[0].clone()) else {
            return Ok(self.clone());
        };
        // The cells come newest first and the sort is stable, so the newest of each key is kept.
        cells.sort_by(|(a, _), (b, _)| key_order(a, b));
        cells.dedup_by(|(a, _), (b, _)| a == b);
        Ok(self
            .replaced(&[0], cells.into_iter().fold(empty, |list, (_, cell)| cell.with_rest(list))))
    }
}

/// The order of a map's keys: numbers by value, and names so that `loc9` comes before `loc10`.
pub fn key_order(a: &Term, b: &Term) -> Ordering {
    let natural = |text: &'static str| {
        (text.trim_end_matches(|c: char| c.is_ascii_digit()), text.len(), text)
    };
    let class = |term: &Term| (term.op().map(Op::order), term.as_var().is_some(), term.as_int());
    match (a.as_var(), b.as_var()) {
        (Some(x), Some(y)) if x == y => Ordering::Equal,
        (Some(x), Some(y)) => (natural(x.as_str()), x.kind()).cmp(&(natural(y.as_str()), y.kind())),
        _ => class(a).cmp(&class(b)).then_with(|| {
            let mut orders = a.args().iter().zip(b.args()).map(|(a, b)| deep(|| key_order(a, b)));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        }),
    }
}
