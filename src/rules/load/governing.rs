//! This module works out which premises each `for each` or `∀` repeats.

use super::Result;
use crate::model::{Item, Op, Span, Term};
use crate::rules::compile::written::WrittenLine;

const HEADINGS: [Op; 3] = [Op::FOR_EACH, Op::FOR_EACH_IN, Op::FOR_MEMBERS];

/// Tells whether `line` mentions the index or the member that `heading` runs through.
fn uses(line: &WrittenLine, heading: &Term) -> bool {
    let whole = line.transition.as_ref().map_or(line.term.clone(), |step| step.as_term());
    whole.metavariables().any(|used| match (&heading.args()[0], used) {
        (Term::Label(letter), Term::Meta(name, _)) => {
            let has_letter =
                |item: Item| item.index.letters().any(|used| used.to_string() == letter.as_str());
            name == letter || Item::of(*name).is_some_and(has_letter)
        }
        (membership, _) => membership.args()[0].metavariables().any(|member| member == used),
    })
}

/// Tells each heading how many lines it governs. Those are the rest of its row in the file. A
/// heading that ends its row governs what stands before it there, from the first line that uses it.
/// One that stands alone governs the next row.
pub fn with_governed_lines(mut lines: Vec<WrittenLine>) -> Result<Vec<WrittenLine>> {
    let row = |line: &WrittenLine| line.at.source.text[..line.at.piece.start].rfind('\n');
    let is_heading = |line: &WrittenLine| line.term.op().is_some_and(|op| HEADINGS.contains(&op));
    let mut first_free = 0;
    while let Some(mut at) = (first_free..lines.len()).find(|at| is_heading(&lines[*at])) {
        let own_row = row(&lines[at]);
        if lines.get(at + 1).is_none_or(|next| row(next) != own_row) {
            let mut in_row = (first_free..at).filter(|line| row(&lines[*line]) == own_row);
            let first_user = in_row.clone().find(|line| uses(&lines[*line], &lines[at].term));
            let start = first_user.or(in_row.next()).unwrap_or(at);
            lines[start..=at].rotate_right(1);
            at = start;
        }
        let Some(governed_row) = lines.get(at + 1).map(row) else {
            return lines[at].at.refuse(
                "no premise follows this",
                "write the premise that is repeated on the same line",
            );
        };
        let count = lines[at + 1..].iter().take_while(|line| row(line) == governed_row).count();
        let heading = &mut lines[at].term;
        let args = heading.args().iter().cloned().chain([Term::Small(count as i64, Span::NONE)]);
        *heading = Term::node_at(
            heading.op().expect("a heading has a head"),
            args.collect(),
            heading.span(),
        );
        first_free = at + 1 + count;
    }
    Ok(lines)
}
