//! The `binders` section: `lam(x, e) binds x in e`.

use super::file::{File, Result};
use crate::model::Term;
use crate::rules::Binding;
use crate::rules::paragraph::names;
use crate::syntax::Piece;

const HINT: &str = "write `lam(x, e) binds x in e`; rules go under `small-step` or `big-step`";

impl File<'_> {
    pub fn binders(&mut self, lines: &[Piece]) -> Result<()> {
        for &line in lines {
            let Some((form, clause)) = at_last_word(line, "binds") else {
                return self.error(line, "expected `binds` in this line of the binders", HINT);
            };
            let Some((names, scopes)) = at_last_word(clause, "in") else {
                return self.error(line, "expected `in` after the bound names", HINT);
            };
            if at_last_word(names, "in").is_some() {
                let hint = "write the construct again on another line, for its other scope";
                return self.error(line, "a line of the binders has one `in`", hint);
            }
            let construct = self.form(form)?;
            if construct.op().is_none() {
                return self.error(form, "only a construct can bind", HINT);
            }
            let (names, scopes) =
                (self.places(&construct, names)?, self.places(&construct, scopes)?);
            let binding = Binding { form: construct, names, scopes };
            self.draft.bindings.push((binding, self.origin(line)));
        }
        Ok(())
    }

    /// The arguments of `form` that a list such as `x1, x2` or `e1 and e2` names.
    fn places(&self, form: &Term, list: Piece) -> Result<Vec<usize>> {
        let words: Vec<_> = names(list).filter(|word| word.text != "and").collect();
        if words.is_empty() {
            return self.error(list, "a metavariable is missing here", HINT);
        }
        words.into_iter().map(|word| self.place(form, word)).collect()
    }

    fn place(&self, form: &Term, word: Piece) -> Result<usize> {
        let name = self.metavariable(word)?;
        let times = form.subterms().filter(|part| **part == name).count();
        let (fault, hint) = match (times, form.args().iter().position(|arg| *arg == name)) {
            (1, Some(place)) => return Ok(place),
            (0, _) => ("is not in this construct", "name one of its own metavariables"),
            (1, None) => (
                "is not an argument of this construct itself",
                "give the construct one metavariable for each argument, or declare the inner one",
            ),
            _ => ("stands twice in this construct", "number them: `e1`, `e2`"),
        };
        self.error(word, format!("`{}` {fault}", word.text), hint)
    }
}

/// What stands before and after the last `word` of a line.
pub fn at_last_word<'a>(line: Piece<'a>, word: &str) -> Option<(Piece<'a>, Piece<'a>)> {
    let is_alone = |&at: &usize| {
        let (before, after) = (&line.text[..at], &line.text[at + word.len()..]);
        [before.chars().next_back(), after.chars().next()]
            .iter()
            .flatten()
            .all(|c| c.is_whitespace())
    };
    let at = line.text.rmatch_indices(word).map(|(at, _)| at).find(is_alone)?;
    Some((line.before(at), line.after(at + word.len())))
}
