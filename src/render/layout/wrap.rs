//! This module breaks a long line where a person would: at the arrow, after a `;`, outside
//! brackets.
//!
//! It is greedy. It fills one line at a time, and ends that line at the space with the least cost.
//!
//! ```text
//! ⟨y := x + x; z := y, {x ↦ 1}⟩    becomes    ⟨y := x + x; z := y,
//!                                               {x ↦ 1}⟩
//! ```

use super::constructs;
use super::ruler::Ruler;
use crate::syntax::{Mark, Role, Text};

pub type TextToken<'a> = (&'a str, Role, Mark);

/// Ends a line that breaks inside a number or a name.
const HYPHEN: &str = "\\";

/// Whether [`wrap`] broke this line inside a token.
pub fn is_hyphenated(line: &Text) -> bool {
    matches!(line.tokens().last(), Some((HYPHEN, Role::Symbol, _)))
}

/// Breaks `text` into lines no wider than `width`. A number or name too long for a line goes on
/// after a `\`.
pub fn wrap(text: &Text, width: usize, ruler: Ruler) -> Vec<Text> {
    if ruler.measure(text) <= width {
        return vec![text.clone()];
    }
    let width = width.max(ruler.ems(4));
    let is_prose = text.tokens().next().is_some_and(|(_, role, _)| role == Role::Prose);
    let indent = if is_prose || width < ruler.ems(12) { 0 } else { 2 };
    let mut tokens: Vec<TextToken> = text.tokens().collect();
    let mut lines = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    while start < tokens.len() {
        let mut line = Text::default();
        if !lines.is_empty() && tokens[start].1 != Role::Arrow {
            line.pad(indent);
        }
        let room = width - ruler.measure(&line);
        match break_at(&tokens[start..], room, depth, ruler) {
            Some(count) => {
                for &token in &tokens[start..start + count] {
                    depth += nesting(token);
                    line.push(token);
                }
                start += count;
                start += usize::from(tokens.get(start).is_some_and(|token| token.1 == Role::Space));
            }
            None => {
                let (token, role, mark) = tokens[start];
                let (head, tail) = token.split_at(fitting_prefix(token, role, room, ruler));
                line.push((head, role, mark));
                line.put(HYPHEN, Role::Symbol);
                tokens[start].0 = tail;
                start += usize::from(tail.is_empty());
            }
        }
        lines.push(line);
    }
    lines
}

/// Breaks `text` as [`wrap`] does, but indents no line, for a typesetter that joins them again.
pub fn wrap_flush(text: &Text, width: usize, ruler: Ruler) -> Vec<Text> {
    wrap(text, width, ruler).iter().map(Text::flush).collect()
}

/// Cuts `sentences` at each space between their words, for a typesetter to fill lines with. A
/// formula stays whole, unless it takes more than half of `width`.
pub fn unbreakable_pieces(sentences: &Text, width: usize, ruler: Ruler) -> Vec<Text> {
    let mut pieces = vec![Text::default()];
    let tokens = Vec::from_iter(sentences.tokens());
    let is_prose =
        |index: usize| tokens.get(index).is_some_and(|(_, role, _)| *role == Role::Prose);
    for (index, token) in tokens.iter().enumerate() {
        if token.1 == Role::Space && (is_prose(index.wrapping_sub(1)) || is_prose(index + 1)) {
            pieces.push(Text::default());
        } else {
            pieces.last_mut().expect("there is a piece").push(*token);
        }
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces.iter().flat_map(|piece| wrap_flush(piece, width / 2, ruler)).collect()
}

/// How many of `tokens` go on a line that is `room` wide, and starts `depth` brackets deep. Returns
/// `None` if not even the first fits.
fn break_at(tokens: &[TextToken], room: usize, mut depth: i64, ruler: Ruler) -> Option<usize> {
    let mut used = 0;
    // The cost and the index of the cheapest break so far.
    let mut best = None;
    for (index, &token) in tokens.iter().enumerate() {
        if token.1 == Role::Space
            && index > 0
            && let Some(next) = tokens.get(index + 1)
        {
            let slack = ((room - used) * 100 / room) as i64;
            let cost = break_cost(tokens[index - 1], *next, slack, depth);
            if best.is_none_or(|(least, _)| cost <= least) {
                best = Some((cost, index));
            }
        }
        used += token_width(token, room, ruler);
        depth += nesting(token);
        if used > room {
            return best.map(|(_, index)| index).or((index > 0).then_some(index));
        }
    }
    Some(tokens.len())
}

/// The cost of a break between `before` and `next`, which is `depth` brackets deep and leaves
/// `slack` per cent of the line empty.
fn break_cost(before: TextToken, next: TextToken, slack: i64, depth: i64) -> i64 {
    match (before, next) {
        (_, (_, Role::Arrow, _)) => -1_000,
        ((word, Role::Keyword, _), _) if constructs::is_binder(word) => slack + 1_000,
        // Before a store rather than inside it.
        ((",", ..), ("{", ..)) => slack / 3 + 8 * depth,
        ((_, Role::Prose | Role::Code, _), _) | (_, (_, Role::Prose | Role::Code, _)) => slack,
        ((";", ..), _) => slack + 8 * depth,
        (_, (word, Role::Keyword, _)) if constructs::opens_clause(word) => slack + 8 * depth,
        ((word, ..), _) if constructs::may_end_line(word) => slack + 8 * depth + 12,
        // A line that began with an operator could be read as a new step.
        (_, (sign, Role::Symbol, _)) if nesting(next) <= 0 && sign != "!" => slack + 1_000,
        _ => slack + 8 * depth + 60,
    }
}

/// Whether a line reads well if it breaks at the space between `before` and `next`.
pub fn is_between_clauses(before: TextToken, next: TextToken) -> bool {
    let ends_assertion = ["}", "]"].contains(&before.0) && nesting(next) >= 0;
    before.0 == ";"
        || before.1 == Role::Keyword && constructs::may_end_line(before.0) && before.0 != "then"
        || next.1 == Role::Keyword && constructs::opens_clause(next.0)
        || next.0 == "{"
        || ends_assertion
}

/// The width of a token, or just more than `room` for a huge one. A million digits need not all be
/// measured to see that they do not fit.
fn token_width((text, role, _): TextToken, room: usize, ruler: Ruler) -> usize {
    if text.len() > 8 * ruler.most_characters(room) { room + 1 } else { ruler.token(text, role) }
}

/// How many bytes of `token` fit in `room` before a hyphen. The first character always does.
fn fitting_prefix(token: &str, role: Role, room: usize, ruler: Ruler) -> usize {
    let mut used = ruler.token(HYPHEN, Role::Symbol);
    let overflows = |&(at, c): &(usize, char)| {
        used += ruler.token(c.encode_utf8(&mut [0; 4]), role);
        at > 0 && used > room
    };
    token.char_indices().find(overflows).map_or(token.len(), |(at, _)| at)
}

/// The change that `token` makes to the depth of brackets.
fn nesting(token: TextToken) -> i64 {
    match token {
        ("(" | "{" | "[" | "⟨" | "⟦", Role::Symbol, _) => 1,
        (")" | "}" | "]" | "⟩" | "⟧", Role::Symbol, _) => -1,
        _ => 0,
    }
}
