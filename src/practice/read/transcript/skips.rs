//! `→ …` between two configurations, which says what `→*` does.

use super::lines::{Lines, opens_legend};
use crate::model::Arrow;
use crate::practice::read::marks::{leading_arrow, numbered, starts_step};
use crate::syntax::Piece;

const DOTS: [&str; 4] = ["...", "…", "⋮", "⋯"];

/// Takes the dots out, and stars the arrow after them. If no configuration follows, gives their
/// line, which says that the run goes on.
pub fn mark_skips(lines: &mut Lines) -> Option<(usize, String)> {
    let (mut dots, mut previous): (Option<usize>, Option<&mut String>) = (None, None);
    for (number, line) in lines.iter_mut().filter(|(_, line)| !line.is_empty()) {
        if opens_legend(line) {
            continue;
        } else if !DOTS.iter().any(|own| line.contains(own)) && dots.take().is_some() {
            // Where no line starts with an arrow, one that did would join those after it.
            match previous.as_mut().filter(|_| !starts_step(Piece::whole(line).after(0))) {
                Some(previous) => previous.push_str(" →*"),
                None => *line = starred(line),
            }
        }
        while let Some((before, after)) = at_dots(line) {
            dots = after.is_empty().then_some(*number);
            *line = if after.is_empty() {
                before.into()
            } else {
                format!("{before} {}", starred(after))
            };
        }
        previous = if line.is_empty() { previous } else { Some(line) };
    }
    dots.map(|number| (number, "→ …".into()))
}

/// What stands before some dots and the arrow to them, and what stands after.
fn at_dots(line: &str) -> Option<(&str, &str)> {
    let (before, after) = DOTS.iter().find_map(|dots| line.split_once(dots))?;
    let (before, after) = (before.trim_end(), after.trim_start_matches('.').trim_start());
    let mut arrows = Arrow::ALL.into_iter().flat_map(Arrow::spellings);
    let own = arrows
        .find_map(|arrow| before.strip_suffix(arrow))
        .or(before.is_empty().then_some(before))?;
    let is_number = own.trim().trim_end_matches('.').parse::<u64>().is_ok();
    let is_whole = after.is_empty() || leading_arrow(Piece::whole(after)).is_some();
    is_whole.then_some((if is_number { "" } else { own.trim_end() }, after))
}

fn starred(line: &str) -> String {
    let (_, step) = numbered(Piece::whole(line).after(0));
    let rest = leading_arrow(step).map_or(step, |(_, rest)| rest);
    format!("{}→* {}", &line[..step.start], rest.text)
}
