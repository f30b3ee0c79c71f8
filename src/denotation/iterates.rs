//! Tabulates the Kleene iterates Γ⁰(⊥), Γ¹(⊥), … of a recursion over a range of stores. They
//! approximate its least fixed point: for a loop, Γⁿ(⊥) is defined where it ends within n tests.

use super::meaning::Meaning;
use super::outcome::NoDenotation;
use super::recursion::{Recursion, first_loop};
use super::unfold::Unfolder;
use crate::model::{Diagnostic, Limit, Name, Op, Term, Undefined, limits, variables};
use crate::syntax::clean;
use std::ops::RangeInclusive;

/// The values that one variable takes down the table.
#[derive(Clone, Debug)]
pub struct VariableRange {
    pub variable: Name,
    pub values: RangeInclusive<i64>,
}

/// A table with a row for each store and a column for each iterate.
pub struct Iterates {
    /// The phrase that the fixed point is the meaning of, if there is one.
    pub the_loop: Option<Term>,
    /// Γ, as it is in the first row.
    pub functional: Term,
    /// The n of the last iterate Γⁿ(⊥) in the table.
    pub count: usize,
    pub rows: Vec<IterateRow>,
}

pub struct IterateRow {
    /// What the iterates are applied to last: a store, a map or a number.
    pub argument: Term,
    /// The first n at which Γⁿ(⊥) is not ⊥ there, and its value, which later iterates keep.
    pub settled: Option<Settled>,
    recursion: Recursion,
}

type Settled = (usize, Result<Term, NoDenotation>);

impl IterateRow {
    /// Γⁿ(⊥)(σ)
    pub fn cell(&self, n: usize) -> Result<&Term, NoDenotation> {
        let settled = self.settled.as_ref().filter(|(first, _)| *first <= n);
        settled.ok_or(NoDenotation::Bottom)?.1.as_ref().map_err(|lack| *lack)
    }

    /// The first n at which Γⁿ(⊥) gives a value.
    pub fn defined_at(&self) -> Option<usize> {
        self.settled.as_ref().filter(|(_, cell)| cell.is_ok()).map(|(first, _)| *first)
    }
}

impl std::str::FromStr for VariableRange {
    type Err = String;

    fn from_str(text: &str) -> Result<VariableRange, String> {
        let parse = || {
            let (name, values) = text.split_once('=')?;
            let (low, high) =
                values.split_once("..=").or(values.split_once("..")).unwrap_or((values, values));
            Some(VariableRange {
                variable: Name::new(&clean(name.trim())),
                values: low.trim().parse().ok()?..=high.trim().parse().ok()?,
            })
        };
        match parse() {
            Some(range) if range.values.is_empty() => Err("the range ends before it starts".into()),
            range => range.ok_or("write a variable and its values, such as x=0..5".into()),
        }
    }
}

impl VariableRange {
    /// The ranges for the first recursion of a program that starts from `store`. They are the
    /// `given` ones, or else one variable from 0 to 5: the first of the loop's test. It fails if
    /// there is no recursion, if a given variable is not in the program, or if the table would be
    /// too long.
    pub fn checked(
        given: &[VariableRange],
        meaning: &Meaning,
        store: &Term,
    ) -> Result<Vec<VariableRange>, Diagnostic> {
        let no_loop = || {
            Diagnostic::new("the program has no loop, so it has no iterates")
                .usage("try `premise denote countdown --iterates 6`")
        };
        let the_loop = first_loop(meaning);
        let is_numeric = match reached(meaning, store, None) {
            Some(recursion) => {
                recursion.arguments.last().is_some_and(|last| last.as_int().is_some())
            }
            None => the_loop.map(|_| false).ok_or_else(no_loop)?,
        };
        let the_loop = the_loop.unwrap_or(&meaning.program);
        let known = Vec::from_iter(
            variables(&meaning.program)
                .into_iter()
                .chain(store.variables_with_values().into_iter().map(|(x, _)| x)),
        );
        let mut given = given.to_vec();
        if !is_numeric {
            for range in &mut given {
                let Some(variable) = known.iter().find(|x| x.as_str() == range.variable.as_str())
                else {
                    let mut names: Vec<_> =
                        variables(the_loop).into_iter().map(Name::as_str).collect();
                    names.sort_unstable();
                    return Err(Diagnostic::new(format!(
                        "the program has no variable `{}`",
                        range.variable
                    ))
                    .hint(format!("the loop has these: {}", names.join(", "))));
                };
                range.variable = *variable;
            }
        }
        let length = |range: &VariableRange| {
            range.values.end().abs_diff(*range.values.start()).saturating_add(1)
        };
        if given.iter().map(length).fold(1, u64::saturating_mul) > limits::ITERATE_ROWS as u64 {
            let message =
                format!("these ranges give more than the limit of {} stores", limits::ITERATE_ROWS);
            return Err(Diagnostic::new(message).hint("narrow them"));
        }
        let test =
            the_loop.args().get(usize::from(the_loop.op() == Some(Op::REPEAT))).unwrap_or(the_loop);
        let usual =
            if is_numeric { Some(Name::new("n")) } else { test.subterms().find_map(Term::as_var) };
        let usual = usual.map(|variable| VariableRange { variable, values: 0..=5 });
        Ok(if given.is_empty() { Vec::from_iter(usual) } else { given })
    }
}

impl Iterates {
    /// Enough iterates for a countdown over the default range.
    pub const USUAL_COUNT: usize = 6;

    /// Whether some cell is unknown because a limit was reached.
    pub fn has_met_limit(&self) -> bool {
        self.rows.iter().any(|row| matches!(row.settled, Some((_, Err(NoDenotation::Limit(_))))))
    }

    /// The table of the first recursion of a program, up to the iterate `count`. A variable outside
    /// `over` is as the program leaves it on reaching the loop from `start`. `most` is the limit on
    /// loop tests for each row.
    pub fn of(
        meaning: &Meaning,
        start: &Term,
        over: &[VariableRange],
        count: usize,
        most: Option<u64>,
    ) -> Result<Iterates, Diagnostic> {
        let settings = over.iter().fold(vec![Vec::new()], |settings, range| {
            let extended = |setting: &Vec<_>, n| [setting, &[(range.variable, n)][..]].concat();
            settings
                .iter()
                .flat_map(|setting| range.values.clone().map(|n| extended(setting, n)))
                .collect()
        });
        let row = |setting: Vec<(Name, i64)>| {
            let set = |argument: &Term| {
                let update =
                    |argument: Term, &(x, n): &(Name, i64)| meaning.with_value(&argument, x, n);
                setting.iter().fold(argument.clone(), update)
            };
            let mut recursion = reached(meaning, &set(start), most)?;
            let last = recursion.arguments.last_mut()?;
            *last = set(last);
            Some(IterateRow { argument: last.clone(), settled: None, recursion })
        };
        let rows: Option<Vec<_>> = settings.into_iter().map(row).collect();
        let mut rows = rows.ok_or_else(|| {
            Diagnostic::new(
                "the program does not come to a fixed point that is applied to something",
            )
            .hint("give the loop by itself, with the variables that it needs in the store")
        })?;
        settle_rows(&mut rows, most, |recursion, most| settle(meaning, recursion, count, most));
        let functional = rows[0].recursion.functional.clone();
        Ok(Iterates { the_loop: first_loop(meaning).cloned(), functional, count, rows })
    }
}

/// The first recursion that the program comes to from `store`.
fn reached(meaning: &Meaning, store: &Term, most: Option<u64>) -> Option<Recursion> {
    let most = most.map_or(limits::LOOP_TESTS_IN_RULE, |most| most.min(limits::LOOP_TESTS_IN_RULE));
    meaning.evaluating(Some(most), |evaluator| {
        Recursion::reached(Unfolder(evaluator), &meaning.expression(store), first_loop(meaning))
    })
}

/// Fills in each row by `settle`, with separate fuel. A table of endless rows must still end, so
/// the fuel starts small. The rows that run out get four times as much in each round, for as long
/// as all of them together can be afforded.
fn settle_rows(
    rows: &mut [IterateRow],
    most: Option<u64>,
    settle: impl Fn(&Recursion, Option<u64>) -> Option<Settled>,
) {
    const SMALL: u64 = 1_000_000;
    let affordable = most.map_or(u64::MAX, |most| most.max(SMALL).saturating_mul(4));
    let mut unsettled: Vec<_> = rows.iter_mut().collect();
    for quarterings in (0..=5).rev() {
        let share = most.map(|most| most.div_ceil(4u64.pow(quarterings)));
        if share.is_some_and(|share| share.saturating_mul(unsettled.len() as u64) > affordable) {
            break;
        }
        unsettled.retain_mut(|row| {
            row.settled = settle(&row.recursion, share);
            matches!(
                row.settled,
                Some((_, Err(NoDenotation::Limit(Limit::Turns(_) | Limit::Work))))
            )
        });
    }
}

/// The first n up to `count` at which Γⁿ(⊥) is not ⊥ at the arguments of `recursion`, and its
/// value.
///
/// Γⁿ(⊥) = Γ(Γⁿ⁻¹(⊥)), so the last iterate alone is evaluated. If it goes down to Γᵏ(⊥), then the
/// k - 1 before it would have done as well.
fn settle(
    meaning: &Meaning,
    recursion: &Recursion,
    count: usize,
    most: Option<u64>,
) -> Option<Settled> {
    let iterate = Term::node(Op::ITERATE, [recursion.functional.clone(), Term::int(count as i64)]);
    meaning.evaluating(most, |evaluator| {
        match evaluator.value(&iterate.applied_to(recursion.arguments.iter().cloned())) {
            Err(Undefined::Bottom) => None,
            value => {
                let spare = evaluator.least_iterate.get().clamp(1, count as i64) as usize - 1;
                Some((count - spare, value.map_err(Into::into)))
            }
        }
    })
}
