//! Generates the stores on which an assertion or a command is tested, the smallest first.

use crate::model::{Arithmetic, Int, Name, Op, Store, Term};
use oorandom::Rand32;

/// At most `count` distinct stores over `variables`. First comes every store of small values, for
/// as long as there are few of them. Then come random stores, from a fixed seed, which also use the
/// numbers in `terms` and their neighbours.
pub fn samples<'a>(
    variables: &[Name],
    terms: impl IntoIterator<Item = &'a Term>,
    count: usize,
) -> impl Iterator<Item = Store> {
    // 0, 1, -1, 2, -2, …
    let small = |index: usize| {
        Int::from(if index % 2 == 1 { index as i64 / 2 + 1 } else { -(index as i64) / 2 })
    };
    let mut values: Vec<Int> = (0..13).map(small).collect();
    let written = terms.into_iter().flat_map(Term::subterms).filter_map(Term::as_int).take(60);
    for n in written
        .flat_map(|n| [0, 1, -1].map(|step| n.arithmetic(Arithmetic::Add, &step.into())))
        .flatten()
    {
        if !values.contains(&n) {
            values.push(n);
        }
    }
    // A store over the first `base` small values is a number of `width` digits in that base.
    let width = variables.len();
    let variables = variables.to_vec();
    let bases = (1..=values.len().max(41)).map_while(move |base| {
        let size = base.checked_pow(width as u32)?;
        (size <= count / 2).then_some((base, size))
    });
    let digits = move |base: usize, number: usize| {
        (0..width).map(|place| number / base.pow(place as u32) % base).collect::<Vec<_>>()
    };
    let enumerated =
        bases.flat_map(move |(base, size)| (0..size).map(move |number| digits(base, number)));
    let mut random = Rand32::new(1);
    let drawn = (0..count).map(move |round| {
        let choices = if round % 2 == 0 { values.len() } else { 5 };
        (0..width)
            .map(|_| values[random.rand_range(0..choices as u32) as usize].clone())
            .collect::<Vec<_>>()
    });
    let mut seen = rustc_hash::FxHashSet::default();
    let stores = enumerated.map(move |digits| digits.into_iter().map(small).collect()).chain(drawn);
    let stores = stores
        .map(move |values: Vec<Int>| variables.iter().copied().zip(values).collect::<Store>());
    // A large store costs more to build and to keep.
    stores
        .filter(move |store| seen.insert(store.clone()))
        .take(count.min(1 + 100_000 / width.max(1)))
}

/// How many numbers a trial run may read.
const LONGEST_INPUT: usize = 48;
/// How many of the numbers that a trial run reads are sampled. The rest of its input repeats them.
const SAMPLED_INPUTS: usize = 3;

/// Variables that no program can spell, which stand for the first numbers that `commands` read.
/// There are none if no command reads.
pub fn input_variables<'a>(commands: impl IntoIterator<Item = &'a Term>) -> Vec<Name> {
    let reads = commands.into_iter().flat_map(Term::subterms).any(|c| c.op() == Some(Op::READ));
    if !reads {
        return Vec::new();
    }
    (0..SAMPLED_INPUTS).map(|index| Name::new(&format!("#input{index}"))).collect()
}

/// Runs `trial` from `store`, with an input that cycles through the values of the variables
/// `inputs`. If `trial` finds something, the result is what it finds with the shortest such input.
pub fn with_input<T>(
    store: &Store,
    inputs: &[Name],
    mut trial: impl FnMut(Store) -> Option<T>,
) -> Option<T> {
    let values = inputs.iter().map(|x| store.get(*x).cloned().unwrap_or(Int::ZERO)).cycle();
    let bare = inputs.iter().fold(store.clone(), |store, x| store.with_optional(*x, None));
    let mut trial_with = |length| trial(bare.with_input(values.clone().take(length)));
    let found = trial_with(LONGEST_INPUT)?;
    if inputs.is_empty() {
        return Some(found);
    }
    (0..LONGEST_INPUT).find_map(trial_with).or(Some(found))
}
