//! The many ways in which people say which rule they used.

use super::marks::{depth, occurrences, opens_pair};
use super::vocabulary::{Vocabulary, is_capitals};
use crate::syntax::Piece;

/// A configuration, and the rules named after it.
pub type Labelled<'p> = (Piece<'p>, Vec<&'p str>);

impl Vocabulary<'_> {
    /// A closing `by LADD, VAR` that names only rules, which may hold arrows and brackets.
    pub fn by_rules<'p>(&self, piece: Piece<'p>) -> Option<Labelled<'p>> {
        occurrences(piece, "by").rev().take(8).find_map(|(own, _, rest)| {
            let names = self.rule_names(rest);
            let is_rule = |name: &&str| self.leading_rule(Piece::whole(name)).is_some();
            (!names.is_empty() && names.iter().all(is_rule)).then_some((own, names))
        })
    }

    /// With `by LADD, VAR`, `[VAR]` or just `VAR` after it, unless those words may be its own.
    pub fn labelled<'p>(&self, piece: Piece<'p>) -> Labelled<'p> {
        let without_by = || {
            let at = self.bracketed_label(piece).or_else(|| self.bare_label(piece))?;
            Some((piece.before(at), piece.after(at)))
        };
        match self.split_at_by(piece).or_else(without_by) {
            Some((own, rest)) => (own, self.rule_names(rest)),
            None => (piece, Vec::new()),
        }
    }

    fn split_at_by<'p>(&self, piece: Piece<'p>) -> Option<(Piece<'p>, Piece<'p>)> {
        let (own, by, rest) = occurrences(piece, "by").next_back()?;
        let is_variable = self.is_name(by) && self.rule_after(own, rest).is_none();
        (depth(own.text) <= 0 && !is_variable).then_some((own, rest))
    }

    /// Where a closing `[VAR]` or `(VAR, LADD)` starts.
    fn bracketed_label(&self, piece: Piece) -> Option<usize> {
        let (at, _) = word_starts(piece).filter(|(_, c)| "[(".contains(*c)).last()?;
        let (name, rest) = self.rule_after(piece.before(at), piece.after(at + 1))?;
        let is_label = is_capitals(name) || is_closed(piece.before(at));
        (is_label && rest.text.starts_with([']', ')', ',', '/'])).then_some(at)
    }

    /// Where a rule's name starts right after the bracket that closes a configuration.
    fn bare_label(&self, piece: Piece) -> Option<usize> {
        if is_closed(piece) {
            return None;
        }
        word_starts(piece).map(|(at, _)| at).find(|&at| {
            let own = piece.before(at);
            // A `>` with a space before it compares, and does not close.
            let last = own.text.rsplit(char::is_whitespace).next();
            is_closed(own)
                && !matches!(last, Some("->" | ">" | "<>"))
                && self.rule_after(own, piece.after(at)).is_some()
        })
    }

    /// The rule that `rest` starts with, unless that may be a variable of the term `own`.
    fn rule_after<'p>(&self, own: Piece, rest: Piece<'p>) -> Option<(&'p str, Piece<'p>)> {
        let is_variable = |name| self.is_name(name) && !own.text.ends_with(['⟩', '}']);
        self.leading_rule(rest).filter(|(name, _)| !is_variable(name))
    }

    /// Every word of a list of rules, whether or not there is such a rule.
    fn rule_names<'p>(&self, mut rest: Piece<'p>) -> Vec<&'p str> {
        let is_gap = |c: char| c.is_whitespace() || ",/;.()[]".contains(c);
        let mut names = Vec::new();
        while let Some(first) = rest.text.chars().next() {
            if let Some((name, after)) = self.leading_rule(rest) {
                names.push(name);
                rest = after;
                continue;
            }
            let end = rest.text.find(is_gap).unwrap_or(rest.text.len());
            names.extend(
                Some(&rest.text[..end])
                    .filter(|word| !["", "and", "then", "axiom", "rule", "+"].contains(word)),
            );
            rest = rest.after(end.max(first.len_utf8()));
        }
        names
    }

    /// `- [ADD] judgement` as `ADD judgement`. `None` if the line has no such bullet or brackets.
    pub fn unbracketed(&self, line: &str) -> Option<String> {
        let rule_at = |text| self.leading_rule(Piece::whole(text));
        if rule_at(line).is_some() {
            return None;
        }
        let item = ["- ", "* ", "• "].into_iter().find_map(|bullet| line.strip_prefix(bullet));
        let text = item.unwrap_or(line);
        let Some((name, rest)) = text.strip_prefix(['[', '(']).and_then(rule_at) else {
            return rule_at(text)?.1.at_arrow().map(|_| text.into());
        };
        let rest = rest.text.strip_prefix([']', ')'])?.trim_start();
        let is_label = is_capitals(name) && !self.is_name(name);
        (is_label || opens_pair(rest)).then(|| format!("{name} {rest}"))
    }
}

fn is_closed(piece: Piece) -> bool {
    piece.text.ends_with(['⟩', '>', '}'])
}

/// The characters that follow a space, outside brackets.
fn word_starts(piece: Piece) -> impl Iterator<Item = (usize, char)> {
    piece.outermost().filter(move |&(at, _)| piece.text[..at].ends_with(' '))
}
