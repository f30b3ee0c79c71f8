//! Stores to try, the smallest first.

use crate::model::{Arithmetic, Int, Name, Op, Store, Term};
use oorandom::Rand32;

/// Every store of small values while there are few, then seeded ones that also use the numbers
/// in `terms` and their neighbours. No store comes twice.
pub fn samples<'a>(
    variables: &[Name],
    terms: impl IntoIterator<Item = &'a Term>,
    count: usize,
) -> impl Iterator<Item = Store> {
    let small = |index: usize| {
        Int::from(if index % 2 == 1 { index as i64 / 2 + 1 } else { -(index as i64) / 2 })
    };
    let mut values: Vec<Int> = (0..13).map(small).collect();
    let written = terms.into_iter().flat_map(Term::subterms).filter_map(Term::as_int).take(60);
    for n in written
        .flat_map(|n| [0, 1, -1].map(|step| n.arithmetic(Arithmetic::Add, &step.into())))
        .flatten()
    {
        values.extend(Some(n).filter(|n| !values.contains(n)));
    }
    let (width, variables) = (variables.len(), variables.to_vec());
    let size = move |base: usize| base.checked_pow(width as u32);
    let bases = (1..=values.len().max(41))
        .map_while(move |base| Some((base, size(base).filter(|size| *size <= count / 2)?)));
    let digits = move |base: usize, number: usize| {
        (0..width).map(|place| number / base.pow(place as u32) % base).collect::<Vec<_>>()
    };
    let all = bases.flat_map(move |(base, size)| (0..size).map(move |number| digits(base, number)));
    let mut random = Rand32::new(1);
    let drawn = (0..count).map(move |round| {
        let choices = if round % 2 == 0 { values.len() } else { 5 };
        (0..width)
            .map(|_| values[random.rand_range(0..choices as u32) as usize].clone())
            .collect::<Vec<_>>()
    });
    let mut seen = rustc_hash::FxHashSet::default();
    let stores = all.map(move |digits| digits.into_iter().map(small).collect()).chain(drawn);
    let stores = stores
        .map(move |values: Vec<Int>| variables.iter().copied().zip(values).collect::<Store>());
    // A large store costs more to build and to keep.
    stores
        .filter(move |store| seen.insert(store.clone()))
        .take(count.min(1 + 100_000 / width.max(1)))
}

/// How many numbers a trial may read, and how many of them are chosen freely.
const INPUT: (usize, usize) = (48, 3);

/// Variables that no program can spell, for the first numbers that these commands read.
pub fn input_variables<'a>(commands: impl IntoIterator<Item = &'a Term>) -> Vec<Name> {
    let reads = commands.into_iter().flat_map(Term::subterms).any(|c| c.op() == Some(Op::READ));
    (0..INPUT.1).filter(|_| reads).map(|index| Name::new(&format!("#input{index}"))).collect()
}

/// What `trial` finds from `store`, with the values of `inputs` to read, again and again. It is
/// given no more of them than it needs.
pub fn with_input<T>(
    store: &Store,
    inputs: &[Name],
    mut trial: impl FnMut(Store) -> Option<T>,
) -> Option<T> {
    let values = inputs.iter().map(|x| store.get(*x).cloned().unwrap_or(Int::ZERO)).cycle();
    let bare = inputs.iter().fold(store.clone(), |store, x| store.restored(*x, None));
    let mut fed = |count| trial(bare.with_input(values.clone().take(count)));
    let found = fed(INPUT.0)?;
    (0..INPUT.0).filter(|_| !inputs.is_empty()).find_map(fed).or(Some(found))
}
