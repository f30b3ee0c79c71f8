//! This module finds the ranges that a rule leaves unsaid: those of `for each`, of overbars, and of
//! a letter that picks out one item. It refuses a rule in which one cannot be told.

use super::{Families, Misuse, Repetition, Segment, index_comparisons};
use crate::model::{
    Comparison, Family, Index, IndexRange, Item, Letter, Name, Premise, Purpose, Side, Span, Term,
    with_plain_index,
};
use crate::syntax::declared::Mixfix;

type Result<T> = std::result::Result<T, Misuse>;

/// An item as it occurs in a rule.
struct Occurrence {
    item: Item,
    at: Span,
}

/// A segment or a repetition: something that runs through a range.
struct Sweep {
    letter: Letter,
    range: IndexRange,
    /// The items whose index has the letter.
    items: Vec<Occurrence>,
}

fn is_unnamed(range: &IndexRange) -> bool {
    range.letters().any(|letter| matches!(letter, Letter::Unnamed(_)))
}

impl Families {
    pub(super) fn find_ranges(&mut self, mixfix: &Mixfix) -> Result<()> {
        self.check_collections(mixfix)?;
        self.make_members_items();
        self.share_unnamed_ranges()?;
        let starts_at_zero = |family: &Family| {
            self.extents(*family).iter().any(|range| range.low.as_number() == Some(0))
        };
        self.names.from_zero = self.names.families.iter().copied().filter(starts_at_zero).collect();
        self.find_integers(mixfix);
        self.check_nesting()?;
        self.check_lengths_of_results()?;
        self.find_positions()
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        let members =
            self.repetitions.iter().flat_map(|repetition| repetition.members.iter().flatten());
        self.lines.iter().flat_map(Premise::parts).chain(members).chain(self.conclusion.parts())
    }

    /// Returns the terms that stand outside the repetition at `index`.
    fn terms_outside(&self, index: usize) -> impl Iterator<Item = &Term> {
        let repeated = self.repetitions[index].lines.clone();
        let lines = self.lines.iter().enumerate().filter(move |(line, _)| !repeated.contains(line));
        let collections =
            self.repetitions.iter().filter_map(|other| Some(&other.members.as_ref()?[1]));
        lines.flat_map(|(_, line)| line.parts()).chain(collections).chain(self.conclusion.parts())
    }

    fn occurrences<'t>(&'t self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Occurrence> {
        let parts = terms.into_iter().flat_map(|term| self.parts(term));
        parts
            .filter_map(|part| Some(Occurrence { item: self.names.item(part)?, at: part.span() }))
            .collect()
    }

    /// Refuses `∀x ∈ S` if the rule does not say anywhere else what S is.
    fn check_collections(&self, mixfix: &Mixfix) -> Result<()> {
        for [_, collection] in self.repetitions.iter().flat_map(|repetition| &repetition.members) {
            let Term::Meta(name, at) = collection else { continue };
            let is_given = mixfix.syntax.given.is_some_and(|(given, _)| given == *name);
            let uses =
                self.terms().flat_map(|term| self.parts(term)).filter(|part| *part == collection);
            if !is_given && self.names.item(collection).is_none() && uses.count() == 1 {
                return Misuse::of(
                    *at,
                    format!("nothing binds `{name}`, so its members are not known"),
                    format!(
                        "write `{name}` in the conclusion or in a premise, or range over a \
                         collection that stands there"
                    ),
                );
            }
        }
        Ok(())
    }

    /// Turns the variable of each `∀` into a family, and so too any metavariable that occurs only
    /// under it, since they may differ from one member to the next.
    fn make_members_items(&mut self) {
        for index in 0..self.repetitions.len() {
            let Some([pattern, collection]) = self.repetitions[index].members.clone() else {
                continue;
            };
            let lines = self.repetitions[index].lines.clone();
            let outside: Vec<_> = self.terms_outside(index).flat_map(Term::metavariables).collect();
            let inside = self.lines[lines.clone()]
                .iter()
                .flat_map(Premise::parts)
                .flat_map(Term::metavariables);
            let local =
                pattern.metavariables().chain(inside.filter(|part| !outside.contains(part)));
            let local: Vec<Term> =
                local.filter(|part| self.names.item(part).is_none()).cloned().collect();
            let mut families = Vec::new();
            for part in &local {
                let Term::Meta(name, _) = part else { continue };
                let is_free = |name| {
                    !self.names.families.contains(&Family(name))
                        && !families
                            .iter()
                            .any(|(own, family)| *own != part && *family == Family(name))
                };
                families.push((
                    part,
                    Family(if is_free(*name) { *name } else { name.primed(is_free) }),
                ));
            }
            for line in &mut self.lines[lines] {
                *line = line.map(|part| as_items(part, &families));
            }
            self.repetitions[index].members = Some([as_items(&pattern, &families), collection]);
            families.iter().for_each(|(_, family)| self.names.add(*family));
        }
    }

    /// Lists the segments, and then the repetitions.
    fn sweeps(&self) -> Vec<Sweep> {
        let sweep = |letter, range: &IndexRange, mut items: Vec<Occurrence>| {
            items.retain(|occurrence| occurrence.item.index.coefficient(letter) == 1);
            Sweep { letter, range: range.clone(), items }
        };
        let segments = self.segments.iter().map(|segment| {
            sweep(Letter::InList, &segment.range, self.occurrences([&segment.item]))
        });
        let repetitions = self.repetitions.iter().map(|repetition| {
            let terms = self.lines[repetition.lines.clone()].iter().flat_map(Premise::parts);
            sweep(repetition.letter, &repetition.range, self.occurrences(terms))
        });
        segments.chain(repetitions).collect()
    }

    fn set_range(&mut self, sweep: usize, range: IndexRange) {
        match sweep.checked_sub(self.segments.len()) {
            None => self.segments[sweep].range = range,
            Some(repetition) => self.repetitions[repetition].range = range,
        }
    }

    /// Returns the stretches of a family that `sweeps` go through. Those that adjoin are made one,
    /// as in `t1, …, tj-1, tj, tj+1, …, tn`. The longest come first.
    fn extents_in<'s>(
        &self,
        family: Family,
        sweeps: impl Iterator<Item = &'s Sweep>,
    ) -> Vec<IndexRange> {
        let mut pieces = Vec::new();
        for sweep in sweeps {
            let own = sweep.items.iter().filter(|own| own.item.family == family);
            pieces
                .extend(own.map(|own| sweep.range.shifted(&own.item.index.without(sweep.letter))));
        }
        let swept = pieces.len();
        let runs = |letter| {
            letter == Letter::InList || self.repetitions.iter().any(|own| own.letter == letter)
        };
        for Occurrence { item, .. } in self.occurrences(self.terms()) {
            if item.family == family && !item.index.letters().any(runs) {
                pieces.push(IndexRange { low: item.index.clone(), high: item.index });
            }
        }
        let mut extents: Vec<_> = (0..swept).map(|piece| joined(&pieces[piece], &pieces)).collect();
        extents.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        extents.into_iter().map(|(range, _)| range).collect()
    }

    fn extents(&self, family: Family) -> Vec<IndexRange> {
        self.extents_in(family, self.sweeps().iter())
    }

    /// Gives each sweep that has no written range that of its families. Families that are only
    /// ever written with overbars share a length if they stand together anywhere.
    fn share_unnamed_ranges(&mut self) -> Result<()> {
        let segments = self.segments.len();
        let mut sweeps = self.sweeps();
        let is_of_members = |sweep: usize| {
            sweep >= segments && self.repetitions[sweep - segments].members.is_some()
        };
        let mut open: Vec<_> = (0..sweeps.len())
            .filter(|at| is_unnamed(&sweeps[*at].range) && !is_of_members(*at))
            .collect();
        while let Some(&first) = open.first() {
            let known = || {
                sweeps
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| !open.contains(at))
                    .map(|(_, sweep)| sweep)
            };
            let mut shared = None;
            for (place, sweep) in open.iter().enumerate() {
                if let Some(range) = self.range_of(&sweeps[*sweep], known)? {
                    shared = Some((place, range));
                    break;
                }
            }
            let (place, range) = match shared {
                Some(shared) => shared,
                None if first < segments => (0, sweeps[first].range.clone()),
                None => return self.no_range(first - segments, &sweeps[first]),
            };
            let sweep = open.remove(place);
            sweeps[sweep].range = range.clone();
            self.set_range(sweep, range);
        }
        Ok(())
    }

    /// Returns the range in which each item of `sweep` is within its family, if one is known.
    fn range_of<'s, I: Iterator<Item = &'s Sweep>>(
        &self,
        sweep: &Sweep,
        known: impl Fn() -> I,
    ) -> Result<Option<IndexRange>> {
        let mut found: Option<(IndexRange, Family)> = None;
        for Occurrence { item, at } in &sweep.items {
            let Some(extent) = self.extents_in(item.family, known()).into_iter().next() else {
                continue;
            };
            let range = extent.shifted(&-item.index.without(sweep.letter));
            let Some((earlier, family)) = &mut found else {
                found = Some((range, item.family));
                continue;
            };
            let [above, below] =
                [&range.low - &earlier.low, &earlier.high - &range.high].map(|gap| gap.as_number());
            let Some((above, below)) = above.zip(below) else {
                // Two lengths that nobody wrote are made one when the rule is applied.
                if is_unnamed(&range) || is_unnamed(earlier) {
                    continue;
                }
                return unequal(*at, (*family, earlier), (item.family, &range));
            };
            *earlier = IndexRange {
                low: earlier.low.plus(above.max(0)),
                high: earlier.high.plus(-below.max(0)),
            };
        }
        Ok(found.map(|(range, _)| range))
    }

    /// Refuses premises that run up to `letter` through a family that ends somewhere else.
    fn check_lengths_of_premises(&self, letter: Letter) -> Result<()> {
        let repeated = self.repetitions.iter().zip(self.sweeps().split_off(self.segments.len()));
        for (Repetition { range, .. }, sweep) in
            repeated.filter(|(own, _)| own.range.letters().any(|other| other == letter))
        {
            for Occurrence { item, at } in &sweep.items {
                if let Some(extent) =
                    self.extents(item.family).iter().find(|extent| *extent != range)
                {
                    return unequal(*at, (item.family, extent), (item.family, range));
                }
            }
        }
        Ok(())
    }

    fn no_range<T>(&self, repetition: usize, sweep: &Sweep) -> Result<T> {
        let heading = self.repetitions[repetition].written[0].parts()[0].span();
        let letter = sweep.letter;
        match sweep.items.first() {
            Some(Occurrence { item, at }) => unbound(*at, item.family, "how many items it has"),
            None => Misuse::of(
                heading,
                format!("nothing on this line has the index {letter}"),
                format!(
                    "`for each {letter}` governs the rest of its line: write `t{letter}` there"
                ),
            ),
        }
    }

    fn find_integers(&mut self, mixfix: &Mixfix) {
        let used: Vec<_> = self.terms().flat_map(|term| self.letters(term)).collect();
        let ranges =
            self.repetitions.iter().flat_map(|own| own.range.letters().chain([own.letter]));
        let used = [used, ranges.collect()].concat();
        let integer = |character: char| {
            let name = character.to_string();
            let letter = Letter::Written(character);
            let integer = Term::meta(&name);
            let occurs = self.terms().flat_map(Term::subterms).any(|part| *part == integer);
            (occurs && used.contains(&letter) && mixfix.is_integer(&name))
                .then_some((letter, integer))
        };
        self.integers = Letter::WRITTEN.into_iter().filter_map(integer).collect();
    }

    /// Refuses an ellipsis inside another, if it differs from one item to the next.
    fn check_nesting(&self) -> Result<()> {
        let varies = |segment: &&Segment| {
            let mut ends = segment.term.metavariables().filter_map(|end| self.names.item(end));
            ends.any(|item| item.index.coefficient(Letter::InList) != 0)
        };
        match self.segments.iter().find(varies) {
            Some(segment) => Misuse::of(
                segment.term.span(),
                "this list differs from one item of the list round it to the next",
                "give the inner list a sort of its own, and index a metavariable of that sort",
            ),
            None => Ok(()),
        }
    }

    /// Refuses a result whose length nothing gives, though its family has a length elsewhere.
    fn check_lengths_of_results(&self) -> Result<()> {
        let given = self.lines.iter().flat_map(Premise::parts).chain(self.conclusion.from.parts());
        let mut known: Vec<_> = given.flat_map(|term| self.letters(term)).collect();
        known.extend(self.integers.iter().map(|(letter, _)| *letter));
        known.extend(self.repetitions.iter().flat_map(|repetition| repetition.range.letters()));
        let results =
            self.conclusion.to.iter().flat_map(Side::parts).flat_map(|term| self.parts(term));
        for segment in results.filter_map(|part| self.segment(part)) {
            if segment.range.letters().all(|letter| known.contains(&letter)) {
                continue;
            }
            for Occurrence { item, at } in self.occurrences([&segment.item]) {
                let is_known =
                    |range: &&IndexRange| range.letters().all(|letter| known.contains(&letter));
                if let Some(other) = self.extents(item.family).iter().find(is_known) {
                    return unequal(at, (item.family, other), (item.family, &segment.range));
                }
            }
        }
        Ok(())
    }

    /// Finds the range of each letter that is neither running nor the end of a list.
    fn find_positions(&mut self) -> Result<()> {
        let conditions = self.lines.iter().filter(|line| line.judgement().is_none());
        let comparisons: Vec<_> =
            conditions.filter_map(|line| index_comparisons(line.parts()[0])).flatten().collect();
        let ends: Vec<_> =
            self.segments.iter().flat_map(|segment| segment.range.letters()).collect();
        for letter in Letter::WRITTEN.map(Letter::Written) {
            let running: Vec<_> = self
                .repetitions
                .iter()
                .filter(|own| own.letter == letter)
                .flat_map(|own| own.lines.clone())
                .collect();
            let lines = self.lines.iter().enumerate().filter(|(line, _)| !running.contains(line));
            let terms: Vec<_> =
                lines.flat_map(|(_, line)| line.parts()).chain(self.conclusion.parts()).collect();
            let mut occurrences = self.occurrences(terms.iter().copied());
            occurrences.retain(|own| own.item.index.coefficient(letter) != 0);
            let within_family = |Occurrence { item, .. }: &Occurrence| {
                let mut extents = self.extents(item.family).into_iter();
                let extent =
                    extents.find(|extent| extent.letters().all(|other| other != letter))?;
                Some(extent.shifted(&-item.index.without(letter)))
            };
            let is_single = |own: &&Occurrence| own.item.index.coefficient(Letter::InList) == 0;
            let range = stated_range(letter, &comparisons)
                .or_else(|| occurrences.iter().filter(is_single).find_map(within_family));
            let repetition = self
                .repetitions
                .iter()
                .find(|own| own.range.letters().any(|other| other == letter));
            let mentioning = terms.iter().find(|term| self.letters(term).contains(&letter));
            let at = mentioning
                .map(|term| term.span())
                .or(repetition.map(|own| own.written[0].parts()[0].span()));
            let is_length = ends.contains(&letter) || self.integer(letter).is_some();
            match (range, occurrences.first(), at) {
                (Some(range), ..) => self.positions.push((letter, range)),
                (None, _, None) => continue,
                _ if is_length => continue,
                (None, Some(own), _) => {
                    return unbound(
                        own.at,
                        own.item.family,
                        &format!("what the index {letter} ranges over"),
                    );
                }
                // The premises alone say how many there are.
                (None, None, Some(at)) => {
                    self.check_lengths_of_premises(letter)?;
                    return unbound(
                        at,
                        Family(Name::new("t")),
                        &format!("what the index {letter} is"),
                    );
                }
            }
            for index in 0..self.repetitions.len() {
                let is_outside =
                    self.terms_outside(index).any(|term| self.letters(term).contains(&letter));
                if !is_outside
                    && !is_length
                    && self.repetitions.iter().all(|own| {
                        own.letter != letter && own.range.letters().all(|other| other != letter)
                    })
                {
                    self.repetitions[index].local.push(letter);
                }
            }
        }
        Ok(())
    }
}

fn as_items(term: &Term, families: &[(&Term, Family)]) -> Term {
    match families.iter().find(|(metavariable, _)| *metavariable == term) {
        Some((_, family)) => Term::Meta(family.at(&Letter::InPremises.into()), term.span()),
        None if term.purpose() == Purpose::Range => term.clone(),
        None => term.map_args(|_, arg| as_items(arg, families)),
    }
}

/// Extends `range` with the pieces that adjoin it. Returns it with the number of pieces taken.
fn joined(range: &IndexRange, pieces: &[IndexRange]) -> (IndexRange, usize) {
    let mut range = range.clone();
    for count in 0..pieces.len() {
        if let Some(next) = pieces.iter().find(|piece| piece.low == range.high.plus(1)) {
            range.high = next.high.clone();
        } else if let Some(before) = pieces.iter().find(|piece| piece.high.plus(1) == range.low) {
            range.low = before.low.clone();
        } else {
            return (range, count);
        }
    }
    (range, pieces.len())
}

/// Returns the range that conditions such as `j ∈ 1..n` or `m ≤ n` give to a letter.
fn stated_range(letter: Letter, comparisons: &[(Index, Comparison, Index)]) -> Option<IndexRange> {
    let at_most = |(left, comparison, right): &(Index, Comparison, Index)| match comparison {
        Comparison::AtMost => Some((left.clone(), right.clone())),
        Comparison::Less => Some((left.plus(1), right.clone())),
        Comparison::AtLeast => Some((right.clone(), left.clone())),
        Comparison::Greater => Some((right.plus(1), left.clone())),
        _ => None,
    };
    let pairs: Vec<_> = comparisons.iter().filter_map(at_most).collect();
    let is_own = |index: &Index| index.coefficient(letter) == 1;
    let high = pairs
        .iter()
        .find(|(left, _)| is_own(left))
        .map(|(left, right)| right - &left.without(letter))?;
    let low = pairs
        .iter()
        .find(|(_, right)| is_own(right))
        .map(|(left, right)| left - &right.without(letter));
    Some(IndexRange { low: low.filter(|low| low.as_number().is_some()).unwrap_or(0.into()), high })
}

fn unequal<T>(at: Span, one: (Family, &IndexRange), other: (Family, &IndexRange)) -> Result<T> {
    let runs = |(family, range): (Family, &IndexRange)| {
        format!("`{}` runs from {} to {}", family.0, range.low, range.high)
    };
    let message = if one.0 == other.0 {
        format!(
            "this family has unequal lengths: {}, and here from {} to {}",
            runs(one),
            other.1.low,
            other.1.high
        )
    } else {
        format!("these families have unequal lengths: {}, and {}", runs(one), runs(other))
    };
    Misuse::of(
        at,
        message,
        format!("families of one length have one last index: end both with {}", one.1.high),
    )
}

fn unbound<T>(at: Span, family: Family, what: &str) -> Result<T> {
    let [first, last] = [1.into(), Letter::Written('n').into()].map(|index| family.at(&index));
    let last = with_plain_index(last.as_str());
    Misuse::of(
        at,
        format!("nothing binds this index: the rule does not say {what}"),
        format!(
            "write the family out as `{first}, …, {last}` in a list of the rule, or drop the index"
        ),
    )
}
