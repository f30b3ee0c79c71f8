//! Reads an unfolding: a chain of equalities, one expression a line.
//!
//! ```text
//!   A⟦x + 1⟧σ
//! = A⟦x⟧σ + A⟦1⟧σ   by A-ADD
//!     where σ = {x ↦ 2}
//! = 3
//! ```

use super::transcript::plain_lines;
use crate::denotation::Meaning;
use crate::model::variables;
use crate::model::{Configuration, Diagnostic, Name, Sort, Source, Term};
use crate::rules::Rules;
use crate::syntax::declared::{Glossary, GlossaryEntry, Passage};
use crate::syntax::metalanguage::{Cursor, name_key};
use crate::syntax::tokens;
use crate::syntax::{Piece, clean};
use std::rc::Rc;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

/// The words that say how a calculation ends.
const ENDINGS: [&str; 3] = ["diverges", "stuck", "limit"];

pub struct WrittenUnfolding {
    pub lines: Vec<WrittenEquality>,
    /// The number and the first word of a last line such as `diverges`.
    pub ending: Option<(usize, &'static str)>,
}

pub struct WrittenEquality {
    pub line: usize,
    pub text: String,
    /// What the text is, or why it cannot be read.
    pub expression: Result<Term>,
    /// The names after `by`.
    pub reasons: Vec<String>,
}

/// The names that `where` lines define.
struct Names<'r> {
    rules: &'r Rules,
    defined: Vec<(Name, Term)>,
}

/// The text of `answer`, without LaTeX or comments, if it starts with the call of a function.
pub fn unfolding_text(
    answer: &Arc<Source>,
    rules: &Rules,
    start: &Configuration,
) -> Option<Arc<Source>> {
    // In LaTeX the heading of the list of equations is no text, so the list is left out here.
    let mut is_listing = false;
    let unlisted = answer.text.lines().map(|line| {
        is_listing =
            line.contains("section*{Equations}") || is_listing && line.starts_with("\\makebox");
        if is_listing { "" } else { line }
    });
    let lines =
        plain_lines(&answer.with_text(Vec::from_iter(unlisted).join("\n")), rules, start).ok()?;
    let mut written = lines
        .iter()
        .map(|(_, line)| line.trim())
        .filter(|line| !line.is_empty() && !is_definition(line));
    let first = Source::new("", written.next()?.trim_start_matches(['(', '=', ' ']));
    let cursor = Cursor(Passage::whole(&first));
    let has_brackets = first.text[cursor.word().len()..].starts_with('⟦')
        || first.text[cursor.word().len()..].starts_with("[[");
    let goes_on = written.any(|line| line.starts_with('='));
    let is_semantic =
        has_brackets
            && rules.semantics.functions.iter().all(|function| {
                function.form.name() != cursor.word() || function.is_of_metalanguage()
            });
    (is_semantic && !cursor.word().is_empty() && !rules.syntax.mixfix.has_token("⟦")
        || rules.starts_like_call(Passage::whole(&first)) && (goes_on || is_semantic))
        .then(|| answer.transcript(&lines))
}

/// Whether `line` starts with `where`, or with a name and `=`.
fn is_definition(line: &str) -> bool {
    let (word, rest) = Piece::whole(line).word();
    let is_name = word.text.starts_with(char::is_alphabetic)
        && word.text.chars().all(|c| c.is_alphanumeric() || "_'′".contains(c));
    ["where", "let"].contains(&word.text) && !rest.text.contains(" in ")
        || word.text == "where"
        || is_name && ["= ", "≡", "=== "].iter().any(|sign| rest.text.starts_with(sign))
}

impl WrittenUnfolding {
    /// Reads `text`, which is about the program of `meaning` and starts from `store`.
    pub fn read(text: &Arc<Source>, meaning: &Meaning, store: &Term) -> Result<WrittenUnfolding> {
        let rules = &*meaning.rules;
        let whole = Passage::whole(text);
        let mut entries: Vec<Passage> = Vec::new();
        let mut ending = None;
        for line in Piece::lines(&text.text).filter(|line| !line.text.is_empty()) {
            let word = line.word().0.text.trim_end_matches([':', '.']);
            let is_in_legend = entries.last().is_none_or(|last| is_definition(last.text()));
            let has_begun = entries.iter().any(|entry| !is_definition(entry.text()));

            if word == "Equations" {
                // The list of the equations that were used is no part of the calculation.
                let last = Piece::lines(&text.text).filter(|line| !line.text.is_empty()).last();
                ending = last.and_then(|line| ending_of(whole.with(line)));
                break;
            } else if let Some(found) = ending_of(whole.with(line)) {
                ending = Some(found);
            } else if let Some(last) = entries.last_mut()
                && !line.text.starts_with('=')
                && word != "where"
                && !(is_in_legend
                    && (is_definition(line.text)
                        || !has_begun && rules.starts_like_call(whole.with(line))))
            {
                *last = whole.at(last.piece.start..line.range().end);
            } else {
                entries.push(whole.with(line));
            }
        }
        let (definitions, equalities): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|entry| is_definition(entry.text()));
        let names = Names::of(Names::initial(meaning, store), definitions)?;
        let equalities = equalities.into_iter().enumerate().flat_map(|(index, entry)| {
            // The first line may have both sides of the first equality.
            let sign =
                if index == 0 { entry.piece.outermost().find(|(_, c)| *c == '=') } else { None };
            entry
                .piece
                .split_at(sign.map(|(at, _)| at))
                .into_iter()
                .map(move |piece| entry.with(piece))
        });
        let lines = equalities.filter_map(|entry| names.equality(entry)).collect();
        Ok(WrittenUnfolding { lines, ending })
    }
}

fn ending_of(line: Passage) -> Option<(usize, &'static str)> {
    let word = line.piece.word().0.text.trim_end_matches([':', '.']);
    Some((number(line), ENDINGS.into_iter().find(|ending| *ending == word)?))
}

fn number(at: Passage) -> usize {
    at.error("").line().unwrap_or(1)
}

impl<'r> Names<'r> {
    /// Reads each of `definitions` once those that it uses are read.
    fn of(mut names: Names<'r>, definitions: Vec<Passage>) -> Result<Names<'r>> {
        let rules = names.rules;
        let split = |entry: Passage<'_>| {
            let (word, rest) = entry.piece.word();
            let piece = if ["where", "let"].contains(&word.text) { rest } else { entry.piece };
            let sign =
                ["≡", "===", "=="].into_iter().find(|sign| piece.word().1.text.starts_with(sign));
            let (name, value) = piece.split_once(sign.unwrap_or("=")).ok_or_else(|| {
                entry.error("this defines no name").hint("write `where σ1 = {x ↦ 1}`")
            })?;
            Ok((Name::new(name.text), value.range()))
        };
        let Some(text) = definitions.first().copied() else { return Ok(names) };
        let mut pending = definitions.into_iter().map(split).collect::<Result<Vec<_>>>()?;

        while !pending.is_empty() {
            let uses = |range: &std::ops::Range<usize>, name: Name| {
                tokens(text.at(range.clone()).text()).any(|word| word == name.as_str())
            };
            let is_ready = |(name, range): &(Name, _)| {
                pending.iter().all(|(other, _)| other == name || !uses(range, *other))
            };
            let (name, range) = pending.remove(pending.iter().position(is_ready).unwrap_or(0));
            let at = text.at(range);
            let expression = || rules.read_expression(at, &names, &names.defined);
            let phrase = || rules.read_phrase(at, None, &names);
            let is_mathematics = at.text().starts_with('{')
                || at.text().contains(['⟦', '↦', 'λ'])
                || at.text().contains("[[")
                || at.text().contains("->");
            let value = if is_mathematics {
                expression().or_else(|error| phrase().or(Err(error)))
            } else {
                phrase().or_else(|error| expression().or(Err(error)))
            };
            names.defined.push((name, value?));
        }
        Ok(names)
    }

    /// The usual names of the first store, but for those that are variables of the program. A
    /// `where` line may hide them.
    fn initial(meaning: &'r Meaning, store: &Term) -> Names<'r> {
        let taken = [variables(&meaning.program), variables(store)];
        let is_free = |name: &&str| taken.iter().flatten().all(|x| x.as_str() != *name);
        let names = ["σ", "σ0", "s", "s0"].into_iter().filter(is_free);
        Names {
            rules: &meaning.rules,
            defined: names.map(|name| (Name::new(name), store.clone())).collect(),
        }
    }

    /// Reads `= expression   by NAME`. A line of dots says nothing.
    fn equality(&self, entry: Passage) -> Option<WrittenEquality> {
        let mut cursor = Cursor(entry);
        cursor.eat(&["="]);
        if cursor.is_at(&["…", "..."]) || cursor.text().is_empty() {
            return None;
        }
        let text = cursor.text().trim_end_matches(['.', ',']);
        let by = text.rmatch_indices("by").map(|(at, _)| at).find(|at| {
            text[..*at].ends_with([' ', '\n', '(', '['])
                && text[at + 2..].starts_with([' ', '\n'])
                && !text[*at..].contains(['⟧', '}'])
        });
        let cited = text
            .rfind(" [")
            .or(text.rfind(" ("))
            .filter(|at| self.is_equation(text[at + 2..].trim_end_matches([']', ')'])));
        let (end, reasons) = match (by, cited) {
            (Some(at), _) => (text[..at].trim_end_matches(['(', '[']).len(), &text[at + 2..]),
            (_, Some(at)) => (at, &text[at + 2..]),
            _ => (text.len(), ""),
        };
        let at = cursor.take(end);
        let reasons = reasons
            .trim_end_matches([']', ')'])
            .split([',', ' ', '\n'])
            .filter(|name| !name.is_empty() && *name != "and");
        Some(WrittenEquality {
            line: number(entry),
            text: clean(at.text()),
            expression: self.rules.read_expression(at, self, &self.defined),
            reasons: reasons.map(String::from).collect(),
        })
    }

    fn is_equation(&self, name: &str) -> bool {
        let mut equations =
            self.rules.semantics.functions.iter().flat_map(|function| &function.equations);
        equations.any(|equation| equation.name.eq_ignore_ascii_case(name) && name.contains('-'))
    }

    fn value(&self, word: &str) -> Option<&Term> {
        self.defined
            .iter()
            .rfind(|(name, _)| name_key(name.as_str()) == name_key(word))
            .map(|(_, term)| term)
    }
}

impl Glossary for Names<'_> {
    fn meaning(&self, word: &str) -> Result<Option<Rc<GlossaryEntry>>> {
        let entry = |term: &Term| {
            let has = |sort: &Sort| self.rules.signature.sorts.is(term, *sort);
            Rc::new(GlossaryEntry {
                term: term.clone(),
                sorts: self.rules.syntax.mixfix.syntax.all().filter(has).collect(),
            })
        };
        Ok(self.value(word).filter(|term| !term.is_store()).map(entry))
    }

    fn is_known(&self, word: &str) -> bool {
        self.value(word).is_some_and(|term| !term.is_store())
    }

    fn store(&self, word: &str) -> Result<Option<Term>> {
        Ok(self.value(word).filter(|term| term.is_store()).cloned())
    }

    fn unknown(&self, _: &str) -> u32 {
        0
    }
}
