//! Which lines of an answer belong together. The layout suggests it, and the grammar decides.

use super::Result;
use crate::practice::read::entries::Line;

/// How many other ends are tried for one entry, in each direction.
const MOST_ENDS: usize = 60;

/// The entries of `lines`. `opens` says whether a line seems to start one, given the first line of
/// the one before. `read` reads some lines as one.
pub fn gather<T>(
    lines: &[Line],
    opens: impl Fn(&Line, &Line) -> bool,
    read: impl Fn(&[Line]) -> Result<T>,
    may_continue: impl Fn(&T, &Line) -> bool,
) -> Result<Vec<T>> {
    let (mut entries, mut start, mut previous) = (Vec::new(), 0, 0);
    while start < lines.len() {
        let ends = (start + 1..=lines.len())
            .filter(|end| lines.get(*end).is_none_or(|next| opens(next, &lines[start])));
        let usual = ends.clone().next().expect("the last line ends an entry");
        let error = match read(&lines[start..usual]) {
            Ok(entry) => {
                entries.push(entry);
                (previous, start) = (start, usual);
                continue;
            }
            Err(error) => error,
        };
        // What seemed to start an entry may be the rest of this one, or of the one before.
        let others =
            (start + 1..usual).rev().take(MOST_ENDS).chain(ends.clone().skip(1).take(MOST_ENDS));
        let mut tries = others.map(|end| start..end).collect::<Vec<_>>();
        if entries.last().is_some_and(|last| may_continue(last, &lines[start])) {
            tries.extend(ends.take(MOST_ENDS).map(|end| previous..end));
        }
        let found =
            tries.into_iter().find_map(|range| Some((read(&lines[range.clone()]).ok()?, range)));
        let (entry, range) = found.ok_or(error)?;
        entries.truncate(entries.len() - usize::from(range.start < start));
        entries.push(entry);
        (previous, start) = (range.start, range.end);
    }
    Ok(entries)
}
