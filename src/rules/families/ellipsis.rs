//! This module works out what an ellipsis leaves out, by anti-unification of its two ends.
//!
//! ```text
//! ⟨e1, σ0⟩ ⇓ σ1  …  ⟨en, σn-1⟩ ⇓ σn     is     ⟨eₚ, σₚ₋₁⟩ ⇓ σₚ for p in 1..n
//! ```

use super::{Direction, Misuse};
use crate::model::{Index, IndexRange, Item, Letter, Span, Term};

/// What stands at each position of an ellipsis, and which positions there are.
pub struct Progression {
    /// One term for each term at either end.
    pub items: Vec<Term>,
    pub range: IndexRange,
    pub direction: Direction,
}

/// A place where the two ends have different items of one family.
struct Difference {
    first: Item,
    last: Item,
    at: Span,
}

const HINT: &str = "write the same thing at both ends, but for its indices: `t1, …, tn`";

/// Generalises the terms before an ellipsis and those after it, with `letter` as the position.
pub fn progression(first: &[Term], last: &[Term], letter: Letter) -> Result<Progression, Misuse> {
    let mut differences = Vec::new();
    for (first, last) in first.iter().zip(last) {
        note_differences(first, last, &mut differences)?;
    }
    let from_one = differences.iter().find(|pair| pair.first.index.as_number() == Some(1));
    let Some(base) = from_one.or(differences.first()) else {
        return Misuse::of(last[0].span(), "the two ends of this ellipsis are the same", HINT);
    };
    let distance = |pair: &Difference| &pair.last.index - &pair.first.index;
    if let Some(other) = differences.iter().find(|pair| distance(pair) != distance(base)) {
        let [one, another] = [base, other].map(|pair| {
            format!(
                "`{}` runs from {} to {}",
                pair.first.family.0, pair.first.index, pair.last.index
            )
        });
        let mended = other.first.family.0.to_string();
        let index = &other.first.index + &distance(base);
        return Misuse::of(
            other.at,
            format!("these families have unequal lengths: {one}, and {another}"),
            format!("in one list they have one length: end `{mended}` at the index {index}"),
        );
    }
    let (start, end) = (base.first.index.clone(), base.last.index.clone());
    let position = &Index::from(letter) - &start;
    let items =
        first.iter().zip(last).map(|(first, last)| general(first, last, &position)).collect();
    Ok(if descends(&start, &end) {
        Progression {
            items,
            range: IndexRange { low: end, high: start },
            direction: Direction::Descending,
        }
    } else {
        Progression {
            items,
            range: IndexRange { low: start, high: end },
            direction: Direction::Ascending,
        }
    })
}

/// Tells whether indices go down from `start` to `end`, as in `tn, …, t1`.
fn descends(start: &Index, end: &Index) -> bool {
    let rank = |index: &Index| {
        let rank = |letter| if matches!(letter, Letter::Written('i' | 'j')) { 1 } else { 2 };
        index.letters().map(rank).max()
    };
    (end - start).as_number().map_or(rank(start) > rank(end), |distance| distance < 0)
}

fn item(term: &Term) -> Option<Item> {
    if let Term::Meta(name, _) = term { Item::of(*name) } else { None }
}

fn note_differences(first: &Term, last: &Term, found: &mut Vec<Difference>) -> Result<(), Misuse> {
    if first == last {
        return Ok(());
    }
    let at = last.span();
    match (item(first), item(last)) {
        (Some(first), Some(last)) if first.family == last.family => {
            found.push(Difference { first, last, at });
        }
        _ if first.op().is_some()
            && first.op() == last.op()
            && first.args().len() == last.args().len() =>
        {
            for (first, last) in first.args().iter().zip(last.args()) {
                note_differences(first, last, found)?;
            }
        }
        _ => {
            return Misuse::of(
                at,
                "the two ends of this ellipsis differ in more than their indices",
                HINT,
            );
        }
    }
    Ok(())
}

/// Returns the term at any position, where `position` is its distance from `first`.
fn general(first: &Term, last: &Term, position: &Index) -> Term {
    match item(first) {
        _ if first == last => first.clone(),
        Some(item) => Term::Meta(item.family.at(&(&item.index + position)), last.span()),
        None => first.map_args(|place, arg| general(arg, &last.args()[place], position)),
    }
}
