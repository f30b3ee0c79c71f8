//! The marks that give a line of an answer its role: arrows, step numbers, words and signs.

use crate::model::Arrow;
use crate::syntax::{Piece, is_letter};

/// An arrow between two configurations of a trace.
#[derive(Clone, Copy)]
pub struct TraceLink {
    /// `None` where lines follow each other with no arrow.
    pub arrow: Option<Arrow>,
    pub steps: StepCount,
}

/// How many steps an arrow stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepCount {
    One,
    /// `->*`
    Any,
    /// `->^+`
    Some,
    /// `->^2`
    Exactly(u64),
}

impl TraceLink {
    pub const UNWRITTEN: TraceLink = TraceLink { arrow: None, steps: StepCount::One };

    /// The link that `arrow` makes with the `*` or `^2` that may start `rest`, a part of `whole`,
    /// and what follows. A `β` is part of the arrow only if it touches it.
    pub fn of<'p>(arrow: Arrow, whole: Piece<'p>, rest: Piece<'p>) -> (TraceLink, Piece<'p>) {
        let touches = !whole.text[..rest.start - whole.start].ends_with(char::is_whitespace);
        let subscript = ["_β", "β"].into_iter().find(|beta| {
            touches
                && rest.text.strip_prefix(beta).is_some_and(|after| after.starts_with([' ', '*']))
        });
        let rest = rest.after(subscript.map_or(0, str::len));
        let (steps, length) = power(rest.text).unwrap_or((StepCount::One, 0));
        (TraceLink { arrow: Some(arrow), steps }, rest.after(length))
    }
}

/// The power that `text` starts with, and its length.
fn power(text: &str) -> Option<(StepCount, usize)> {
    let first = text.chars().next()?;
    let steps = match first {
        '*' | '∗' | '⋆' => StepCount::Any,
        '²' => StepCount::Exactly(2),
        '³' => StepCount::Exactly(3),
        '^' => return exponent(&text[1..]).map(|(steps, length)| (steps, length + 1)),
        _ => return None,
    };
    Some((steps, first.len_utf8()))
}

/// The `2`, `{12}`, `+` or `n` after a `^`, and its length.
fn exponent(text: &str) -> Option<(StepCount, usize)> {
    let (exponent, braces) = match text.strip_prefix('{') {
        Some(rest) => (rest.split_once('}')?.0, 2),
        None if text.starts_with('*') => ("*", 0),
        None => (text.split([' ', '<', '⟨', '{', '(']).next()?, 0),
    };
    let steps = match exponent.as_bytes() {
        [b'+'] => StepCount::Some,
        [b'*' | b'a'..=b'z' | b'A'..=b'Z'] => StepCount::Any,
        _ => StepCount::Exactly(exponent.parse().ok()?),
    };
    Some((steps, exponent.len() + braces))
}

/// The link that `piece` starts with, and what follows.
pub fn leading_arrow(piece: Piece<'_>) -> Option<(TraceLink, Piece<'_>)> {
    if let Some(star) = ["↠", "->>"].into_iter().find(|star| piece.text.starts_with(star)) {
        return Some((TraceLink { arrow: None, steps: StepCount::Any }, piece.after(star.len())));
    }
    Arrow::ALL.into_iter().find_map(|arrow| {
        let spelling =
            arrow.spellings().iter().find(|spelling| piece.text.starts_with(**spelling))?;
        Some(TraceLink::of(arrow, piece, piece.after(spelling.len())))
    })
}

/// The number that is written before a row of a trace.
#[derive(Clone, Copy)]
pub struct RowNumber {
    pub value: u64,
    /// Whether it is `3.` or `3)`, as in a list, and not the bare `3` that `trace` prints.
    pub is_listed: bool,
}

/// The `3`, `3.` or `3:` that numbers a step, and the rest.
pub fn numbered(piece: Piece<'_>) -> (Option<RowNumber>, Piece<'_>) {
    let digits = piece.text.find(|c: char| !c.is_ascii_digit()).unwrap_or(piece.text.len());
    let (Ok(value), rest) = (piece.text[..digits].parse(), piece.after(digits)) else {
        return (None, piece);
    };
    match rest.text.strip_prefix(['.', ':', ')']) {
        Some(after) if after.starts_with(' ') => {
            (Some(RowNumber { value, is_listed: true }), rest.after(1))
        }
        _ if leading_arrow(rest).is_some() || rest.text.starts_with('⟨') => {
            (Some(RowNumber { value, is_listed: false }), rest)
        }
        _ => (None, piece),
    }
}

/// Whether `piece` starts with an arrow, perhaps after a number.
pub fn starts_step(piece: Piece) -> bool {
    leading_arrow(numbered(piece).1).is_some()
}

/// Whether `word` may introduce a side condition, in any case.
pub fn opens_condition(word: &str) -> bool {
    let openers = ["if", "since", "where", "because", "as", "when", "provided"];
    openers.iter().any(|opener| word.eq_ignore_ascii_case(opener))
}

pub fn starts_with_since(piece: Piece) -> bool {
    piece.word().0.text.eq_ignore_ascii_case("since")
}

/// Whether `text` starts as a configuration in angle brackets does.
pub fn opens_pair(text: &str) -> bool {
    text.starts_with(['⟨', '<'])
}

/// The name in a heading such as `D₁:`, which starts a subderivation.
pub fn part_heading(text: &str) -> Option<&str> {
    text.strip_suffix(':').filter(|name| is_part_name(name))
}

pub fn is_part_name(name: &str) -> bool {
    name.strip_prefix('D').is_some_and(|number| number.chars().all(char::is_numeric))
}

/// Each place where `word` stands by itself, in any case: the text before it, the word as it is
/// spelled there, and the text after it.
pub fn occurrences<'p>(
    piece: Piece<'p>,
    word: &str,
) -> impl DoubleEndedIterator<Item = (Piece<'p>, &'p str, Piece<'p>)> {
    let first = word.as_bytes()[0];
    let starts =
        piece.text.bytes().enumerate().filter(move |(_, c)| c.eq_ignore_ascii_case(&first));
    starts.filter_map(move |(at, _)| {
        let spelled = piece
            .text
            .get(at..at + word.len())
            .filter(|spelled| spelled.eq_ignore_ascii_case(word))?;
        let is_joined = |c: char| !c.is_whitespace();
        let end = at + word.len();
        let is_alone =
            !piece.text[..at].ends_with(is_joined) && !piece.text[end..].starts_with(is_joined);
        is_alone.then(|| (piece.before(at), spelled, piece.after(end)))
    })
}

/// How many more brackets `text` opens than it closes.
pub fn depth(text: &str) -> isize {
    let count = |brackets: &str| text.chars().filter(|c| brackets.contains(*c)).count() as isize;
    count("([{⟨⟦") - count(")]}⟩⟧")
}

/// The name and the body, if `piece` is `name = body` or `name ≡ body`.
pub fn definition(piece: Piece<'_>) -> Option<(Piece<'_>, Piece<'_>)> {
    let length = piece.text.find(|c| !is_letter(c))?;
    let rest = piece.after(length);
    let sign = ["≡", "==", "="].into_iter().find(|sign| rest.text.starts_with(sign))?;
    let is_arrow = leading_arrow(rest).is_some();
    (piece.text.starts_with(char::is_alphabetic) && !is_arrow)
        .then(|| (piece.before(length), rest.after(sign.len())))
}
