//! `premise denote`

use super::progress::Progress;
use super::{Console, Status, args::Denote};
use crate::denotation::{Calculation, Fuel, Iterates, Lack, Phrase, Range, first_loop};
use crate::files::Loaded;
use crate::model::{Diagnostic, free_variables, limits};
use crate::render::{Report, Subject};

pub fn denote(args: &Denote, console: &mut Console) -> anyhow::Result<Status> {
    let target = console.target(Subject::Document, "denote")?;
    let mut loaded = console.load(&args.input)?;
    let phrase = Phrase::of(&loaded.program, loaded.rules.grammar, loaded.rules.unset)?;
    let most = console.most(limits::LOOP_TESTS);
    let progress = Progress::start("finding the fixed point", "");
    let mut iterates = None;
    if args.iterates.is_some() || !args.over.is_empty() {
        let over = ranges(&args.over, &loaded)?;
        let count = args.iterates.map_or(Iterates::USUAL_COUNT, |count| count as usize);
        iterates = Iterates::of(&phrase, &loaded.start.store, &over, count, &mut Fuel::new(most));
        // The table's first row stands in for whatever the store does not say.
        for Range { variable, values } in over {
            let store = &mut loaded.start.store;
            *store = store
                .with(variable, store.get(variable).cloned().unwrap_or((*values.start()).into()));
        }
    }
    let calculation = Calculation::of(&phrase, &loaded.start.store, &mut Fuel::new(most));
    drop(progress);
    console.show(
        Report::Denotation(&loaded.start, &calculation, iterates.as_ref()),
        &target,
        &loaded,
    )?;
    Ok(match calculation.meaning {
        Ok(_) => Status::Good,
        Err(Lack::Limit(_)) => Status::Unknown,
        Err(_) => Status::Bad,
    })
}

fn ranges(given: &[Range], loaded: &Loaded) -> Result<Vec<Range>, Diagnostic> {
    let term = &loaded.program.term;
    let no_loop = || {
        Diagnostic::new("the program has no loop, so it has no iterates")
            .hint("leave out --iterates and --over")
    };
    let the_loop = first_loop(term).ok_or_else(no_loop)?;
    let variables = crate::model::variables(term);
    if let Some(Range { variable, .. }) =
        given.iter().find(|range| !variables.contains(&range.variable))
    {
        let mut known: Vec<_> = free_variables(the_loop).into_iter().map(|x| x.as_str()).collect();
        known.sort_unstable();
        return Err(Diagnostic::new(format!("the program has no variable `{variable}`"))
            .hint(format!("the loop has these: {}", known.join(", "))));
    }
    let length =
        |range: &Range| range.values.end().abs_diff(*range.values.start()).saturating_add(1);
    if given.iter().map(length).fold(1, u64::saturating_mul) > limits::ITERATE_ROWS as u64 {
        let message =
            format!("--over gives more than the limit of {} stores", limits::ITERATE_ROWS);
        return Err(Diagnostic::new(message).hint("narrow the ranges"));
    }
    Ok(if given.is_empty() { Vec::from_iter(Range::usual(the_loop)) } else { given.to_vec() })
}
