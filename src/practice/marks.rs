//! The marks that give a line of an answer its role: arrows, step numbers, rule names and signs.

use crate::model::{Arrow, Relation};
use crate::rules::Rules;
use crate::syntax::Piece;

/// The arrow that `piece` starts with, whether it may skip steps, and what follows.
pub fn leading_arrow(piece: Piece<'_>) -> Option<(bool, Piece<'_>)> {
    if let Some(star) = ["↠", "->>"].into_iter().find(|star| piece.text.starts_with(star)) {
        return Some((true, piece.after(star.len())));
    }
    let mut spellings = Arrow::ALL.into_iter().flat_map(Arrow::spellings);
    Some(starred(piece.after(spellings.find(|arrow| piece.text.starts_with(**arrow))?.len())))
}

/// Whether what follows an arrow lets it skip steps, as `*` and `^2` do, and the rest.
pub fn starred(piece: Piece<'_>) -> (bool, Piece<'_>) {
    let prefix = |piece: Piece, all: &[&str]| {
        all.iter().find(|each| piece.text.starts_with(**each)).map(|each| each.len())
    };
    let is_subscript = |&length: &usize| piece.text[length..].starts_with([' ', '*']);
    let piece = piece.after(prefix(piece, &["_β", "β"]).filter(is_subscript).unwrap_or(0));
    let power = piece
        .text
        .starts_with('^')
        .then(|| piece.text.find([' ', '<', '⟨', '{', '(']).unwrap_or(1));
    let star = prefix(piece, &["^*", "*", "∗", "⋆", "²", "³"]).or(power);
    (star.is_some(), piece.after(star.unwrap_or(0)))
}

/// Without the `3`, `3.` or `3:` that numbers a step.
pub fn unnumbered(piece: Piece<'_>) -> Piece<'_> {
    let digits =
        piece.text.len() - piece.text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let rest = piece.after(digits);
    match rest.text.strip_prefix(['.', ':', ')']) {
        _ if digits == 0 => piece,
        Some(after) if after.starts_with(' ') => rest.after(1),
        _ if leading_arrow(rest).is_some() || rest.text.starts_with('⟨') => rest,
        _ => piece,
    }
}

/// The rule's name that `piece` starts with, and the rest. A name may hold any character.
pub fn leading_name<'a>(piece: Piece<'a>, rules: &Rules) -> Option<(&'a str, Piece<'a>)> {
    let systems = Relation::BOTH.into_iter().filter_map(|relation| rules.system(relation));
    let names = systems.flat_map(|system| &system.rules).map(|rule| rule.schema.name.as_str());
    let starts = |name: &&str| {
        let own = piece.text.get(..name.len()).is_some_and(|own| {
            own.eq_ignore_ascii_case(name)
                || !own.is_ascii() && own.to_lowercase() == name.to_lowercase()
        });
        own && !piece.text[name.len()..]
            .starts_with(|c: char| c.is_alphanumeric() || "-_'".contains(c))
    };
    names
        .filter(starts)
        .map(str::len)
        .max()
        .map(|length| (&piece.text[..length], piece.after(length)))
}

/// `D₁:`, which starts a subderivation.
pub fn part_heading(text: &str) -> Option<&str> {
    text.strip_suffix(':').filter(|name| {
        name.strip_prefix('D').is_some_and(|number| number.chars().all(char::is_numeric))
    })
}

/// Where the word stands outside all brackets.
pub fn find_word(piece: Piece, word: &str) -> Option<usize> {
    let is_there = |&at: &usize| {
        let (before, rest) = piece.text.split_at(at);
        let is_alone = before.is_empty() || before.ends_with(char::is_whitespace);
        is_alone
            && rest.get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word))
            && !rest[word.len()..].starts_with(|c: char| !c.is_whitespace())
    };
    piece
        .text
        .char_indices()
        .map(|(at, _)| at)
        .rfind(is_there)
        .filter(|&at| is_balanced(&piece.text[..at]))
}

/// In capitals a rule's name is no keyword or variable: `LET`, but not `let`.
pub fn is_capitals(name: &str) -> bool {
    name == name.to_uppercase()
}

pub fn depth(text: &str) -> isize {
    let count = |brackets: &str| text.chars().filter(|c| brackets.contains(*c)).count() as isize;
    count("([{⟨⟦") - count(")]}⟩⟧")
}

fn is_balanced(text: &str) -> bool {
    depth(text) <= 0
}

/// `name =` or `name ≡`: the name, and the rest.
pub fn definition(piece: Piece<'_>) -> Option<(Piece<'_>, Piece<'_>)> {
    let length = piece.text.find(|c: char| !c.is_alphanumeric() && !"_'".contains(c))?;
    let rest = piece.after(length);
    let sign = ["≡", "==", "="].into_iter().find(|sign| rest.text.starts_with(sign))?;
    piece
        .text
        .starts_with(char::is_alphabetic)
        .then(|| (piece.before(length), rest.after(sign.len())))
}
