//! The many ways in which people say which rule they used.

use super::marks::{find_word, is_capitals, leading_name};
use crate::rules::Rules;
use crate::syntax::Piece;

/// The configuration, and the rules named after it: `by LADD, VAR`, `[VAR]` or just `VAR`.
/// Where `by` may be a variable, it starts the names only if a known one follows.
pub fn labelled<'p>(
    piece: Piece<'p>,
    rules: &Rules,
    by_is_variable: impl Fn() -> bool,
) -> (Piece<'p>, Vec<&'p str>) {
    let by = find_word(piece, "by")
        .filter(|&at| leading_name(piece.after(at + 2), rules).is_some() || !by_is_variable());
    let is_closed = |at: usize| piece.before(at).text.ends_with(['⟩', '>', '}']);
    let words = || piece.outermost().filter(|&(at, _)| piece.text[..at].ends_with(' '));
    let bracket =
        words().filter(|(_, c)| "[(".contains(*c)).map(|(at, _)| at).last().filter(|&at| {
            leading_name(piece.after(at + 1), rules).is_some_and(|(name, rest)| {
                rest.text.starts_with([']', ')', ',', '/']) && (is_capitals(name) || is_closed(at))
            })
        });
    // A `>` with a space before it compares, and does not close.
    let is_bare = |&at: &usize| {
        let last = piece.before(at).text.rsplit(char::is_whitespace).next().unwrap_or_default();
        is_closed(at)
            && !["->", ">", "<>"].contains(&last)
            && !piece.text.ends_with(['⟩', '>', '}'])
            && leading_name(piece.after(at), rules).is_some()
    };
    let bare = || words().map(|(at, _)| at).find(is_bare);
    let (own, mut rest) = match (by, bracket) {
        (Some(at), _) => (piece.before(at), piece.after(at + 2)),
        _ => match bracket.or_else(bare) {
            Some(at) => (piece.before(at), piece.after(at)),
            None => return (piece, Vec::new()),
        },
    };
    let (mut names, is_gap) = (Vec::new(), |c: char| c.is_whitespace() || ",/;.()[]".contains(c));
    while let Some(first) = rest.text.chars().next() {
        let (name, after) = leading_name(rest, rules).unwrap_or_else(|| {
            let end = rest.text.find(is_gap).unwrap_or(rest.text.len());
            (&rest.text[..end], rest.after(end.max(first.len_utf8())))
        });
        names.extend(Some(name).filter(|name| !["", "and", "then"].contains(name)));
        rest = after;
    }
    (own, names)
}

/// `- [ADD] judgement` as `ADD judgement`.
pub fn unbracketed(line: &str, rules: &Rules) -> String {
    let start = |text| leading_name(Piece::whole(text), rules);
    let item = ["- ", "* ", "• "].into_iter().find_map(|bullet| line.strip_prefix(bullet));
    let text = item.unwrap_or(line);
    let named = || match text.strip_prefix(['[', '(']).and_then(start) {
        Some((name, rest)) => {
            let rest = rest.text.strip_prefix([']', ')'])?.trim_start();
            (is_capitals(name) || rest.starts_with(['⟨', '<'])).then(|| format!("{name} {rest}"))
        }
        None => start(text).filter(|(_, rest)| rest.at_arrow().is_some()).map(|_| text.to_string()),
    };
    named().unwrap_or_else(|| line.to_string())
}
