//! This view shows a table of a loop's Kleene iterates, one more column at each stage.

use super::Staged;
use super::denotation::MOST_TURNS;
use crate::denotation::{Iterates, VariableRange};
use crate::files::LoadedProgram;
use crate::model::Diagnostic;

const MOST_COLUMNS: usize = 40;

#[derive(Default)]
pub struct IteratesView {
    /// This is `None` until the user has said which stores the table is over.
    pub table: Option<Iterates>,
    column: usize,
}

impl IteratesView {
    /// Makes the table over the stores in `ranges`, with enough columns for every row that settles.
    pub fn over(
        ranges: &[VariableRange],
        loaded: &LoadedProgram,
    ) -> Result<IteratesView, Diagnostic> {
        let (meaning, store) = loaded.denotation()?;
        let ranges = VariableRange::checked(ranges, &meaning, &store)?;
        let mut table = Iterates::of(&meaning, &store, &ranges, MOST_COLUMNS, Some(MOST_TURNS))?;
        let settled = table.rows.iter().filter_map(|row| Some(row.settled.as_ref()?.0));
        table.count = settled.fold(Iterates::USUAL_COUNT, usize::max);
        Ok(IteratesView { table: Some(table), column: 0 })
    }
}

impl Staged for IteratesView {
    fn unit(&self) -> &'static str {
        "iterate"
    }

    fn last(&self) -> usize {
        self.table.as_ref().map_or(0, |table| table.count)
    }

    fn wanted(&self) -> usize {
        self.column
    }

    fn want(&mut self, column: usize) {
        self.column = column;
    }
}
