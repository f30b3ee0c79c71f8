//! `premise denote` prints the denotation of a program, and the table of a loop's iterates.

use super::progress::Spinner;
use super::{Console, ExitReason, args::DenoteArgs};
use crate::denotation::{EquationalCalculation, Iterates, Meaning, NoDenotation, VariableRange};
use crate::model::limits;
use crate::render::{Report, ReportKind};

pub fn denote(args: &DenoteArgs, console: &mut Console) -> anyhow::Result<ExitReason> {
    let target = console.target(ReportKind::Document, "denote")?;
    let loaded = console.load(&args.input)?;
    let (meaning, given) = loaded.denotation()?;
    let most = console.most(limits::LOOP_TESTS);
    let progress = Spinner::start("finding the fixed point", "");

    let mut store = given.clone();
    let mut iterates = None;
    if args.iterates.is_some() || !args.over.is_empty() {
        let over = VariableRange::checked(&args.over, &meaning, &given)?;
        let count = args.iterates.map_or(Iterates::USUAL_COUNT, |count| count as usize);
        iterates = Some(Iterates::of(&meaning, &given, &over, count, most)?);
        // The table's first row stands in for whatever the store does not say.
        for VariableRange { variable, values } in over {
            if !Meaning::sets(&store, variable) {
                store = meaning.with_value(&store, variable, *values.start());
            }
        }
        // A whole call, such as `fix F 2`, has no place for that store.
        if meaning.expression(&store) == meaning.expression(&given) {
            store = given.clone();
        }
    }
    let calculation = EquationalCalculation::of(&meaning, &store, most);
    let start = store
        .as_store()
        .map_or(loaded.start.clone(), |store| loaded.start.with_store(store.clone()));
    drop(progress);
    console.show(Report::Denotation(&start, &calculation, iterates.as_ref()), &target, &loaded)?;
    Ok(match calculation.meaning {
        _ if iterates.is_some_and(|table| table.has_met_limit()) => ExitReason::Unknown,
        Err(NoDenotation::Limit(_)) => ExitReason::Unknown,
        Ok(_) => ExitReason::Good,
        // The user asked for the table, and not about this store.
        Err(_) if store != given => ExitReason::Good,
        Err(_) => ExitReason::Bad,
    })
}
