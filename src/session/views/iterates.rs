//! The iterates of a loop, column by column.

use super::Staged;
use super::denotation::MOST_TURNS;
use crate::denotation::{Iterates, Phrase, Range};
use crate::files::Loaded;
use crate::model::Diagnostic;

const MOST_COLUMNS: usize = 40;

#[derive(Default)]
pub struct IteratesView {
    /// `None` until the user has said which stores it is over.
    pub table: Option<Iterates>,
    column: usize,
}

impl IteratesView {
    /// The table has columns enough for every row that settles.
    pub fn over(ranges: &[Range], loaded: &Loaded) -> Result<IteratesView, Diagnostic> {
        loaded.require_meaning("denote")?;
        let phrase = Phrase::of(&loaded.program, loaded.rules.grammar, loaded.rules.unset)?;
        let (ranges, store) = (Range::checked(ranges, &phrase.term)?, loaded.start.store());
        let mut table = Iterates::of(&phrase, store, &ranges, MOST_COLUMNS, Some(MOST_TURNS));
        if let Some(table) = &mut table {
            let settled = table.rows.iter().filter_map(|row| Some(row.settled.as_ref()?.0));
            table.count = settled.fold(Iterates::USUAL_COUNT, usize::max);
        }
        Ok(IteratesView { table, column: 0 })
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
