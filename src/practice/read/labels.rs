//! The many ways in which people say which rule they used.

use super::marks::{depth, occurrences};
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
        let is_closed = |own: Piece| own.text.ends_with(['⟩', '>', '}']);
        let rule_after = |own: Piece, rest: Piece<'p>| {
            let is_variable = |name| self.is_name(name) && !own.text.ends_with(['⟩', '}']);
            self.leading_rule(rest).filter(|(name, _)| !is_variable(name))
        };
        let by = occurrences(piece, "by").next_back().filter(|&(own, word, rest)| {
            depth(own.text) <= 0 && (!self.is_name(word) || rule_after(own, rest).is_some())
        });
        let words = || piece.outermost().filter(|&(at, _)| piece.text[..at].ends_with(' '));
        let bracketed = || {
            let (at, _) = words().filter(|(_, c)| "[(".contains(*c)).last()?;
            let (name, rest) = rule_after(piece.before(at), piece.after(at + 1))?;
            let is_label = is_capitals(name) || is_closed(piece.before(at));
            (is_label && rest.text.starts_with([']', ')', ',', '/'])).then_some(at)
        };
        // A `>` with a space before it compares, and does not close.
        let is_bare = |&at: &usize| {
            let own = piece.before(at);
            let last = own.text.rsplit(char::is_whitespace).next().unwrap_or(own.text);
            is_closed(own)
                && !["->", ">", "<>"].contains(&last)
                && !is_closed(piece)
                && rule_after(own, piece.after(at)).is_some()
        };
        let unworded = || {
            let at = bracketed().or_else(|| words().map(|(at, _)| at).find(is_bare))?;
            Some((piece.before(at), piece.after(at)))
        };
        match by.map(|(own, _, rest)| (own, rest)).or_else(unworded) {
            Some((own, rest)) => (own, self.rule_names(rest)),
            None => (piece, Vec::new()),
        }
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
                    .filter(|word| !["", "and", "then", "axiom", "rule"].contains(word)),
            );
            rest = rest.after(end.max(first.len_utf8()));
        }
        names
    }

    /// `- [ADD] judgement` as `ADD judgement`.
    pub fn unbracketed(&self, line: &str) -> String {
        let start = |text| self.leading_rule(Piece::whole(text));
        let item = ["- ", "* ", "• "].into_iter().find_map(|bullet| line.strip_prefix(bullet));
        let text = item.unwrap_or(line);
        let named = || match text.strip_prefix(['[', '(']).and_then(start) {
            Some((name, rest)) => {
                let rest = rest.text.strip_prefix([']', ')'])?.trim_start();
                let is_label = is_capitals(name) && !self.is_name(name);
                (is_label || rest.starts_with(['⟨', '<'])).then(|| format!("{name} {rest}"))
            }
            None => start(text).filter(|(_, rest)| rest.at_arrow().is_some()).map(|_| text.into()),
        };
        start(line).is_none().then(named).flatten().unwrap_or_else(|| line.to_string())
    }
}
