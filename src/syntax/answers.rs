//! This module reads the terms, judgements and side conditions of an answer, whichever grammar its
//! language has. A [`Glossary`] says what the names that the answer defines stand for.

use super::classic::{Grammar, parse_store};
use super::comments::Comments;
use super::declared;
use super::declared::{Glossary, Nonterminal, Passage};
use super::piece::Piece;
use super::print::Printer;
use super::reader::{TermReader, in_either_grammar};
use super::tokens;
use crate::model::Op;
use crate::model::{Diagnostic, Judgement, Purpose, Sort, Source, Store, Term};
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

impl TermReader<'_> {
    /// The text of an answer, with spaces for its comments.
    pub fn uncommented_answer(&self, source: &Arc<Source>) -> Result<String> {
        let comments = self.answer_comments();
        if self.grammar == Grammar::Own {
            let text = self.syntax.mixfix.blanked(Passage::whole(source))?;
            return Ok(if comments == Comments::AfterSpace {
                comments.blanked(&text)
            } else {
                text
            });
        }
        match comments.unclosed(source) {
            Some(error) => Err(error),
            None => Ok(comments.blanked(&source.text)),
        }
    }

    /// Whether the language has this keyword or sign.
    pub fn is_token(&self, word: &str) -> bool {
        self.syntax.mixfix.has_token(word)
            || self.grammar != Grammar::Own && self.is_built_in_keyword(word)
    }

    /// Each way to read the passage `at` as a term. The list is never empty. A declared grammar
    /// reads the term in the first of `sorts` that it can have.
    pub fn terms(&self, at: Passage, sorts: &[Sort], glossary: &dyn Glossary) -> Result<Vec<Term>> {
        let declared = || self.declared_term(at, sorts, glossary).map(|term| vec![term]);
        if self.grammar == Grammar::Own {
            // The language's own grammar takes `SKIP` for a variable.
            let is_keyword_in_capitals = |word: &str| {
                word.starts_with(|c: char| c.is_ascii_uppercase())
                    && !glossary.is_known(word)
                    && self.is_token(&word.to_lowercase())
            };
            let term = self.declared_term(at, sorts, glossary);
            let may_be_respelled = term.is_err()
                || self.is_while_language() && tokens(at.text()).any(is_keyword_in_capitals);
            let respelled =
                if may_be_respelled { self.respelled_term(at, sorts, glossary) } else { None };
            return Ok(vec![respelled.map_or(term, Ok)?]);
        }
        // The built-in grammar may take a new form for something else, which then has no sort.
        let built_in = || {
            let readings = self.built_in_terms(at, glossary)?;
            let has_sort = |term: &Term| {
                matches!(term, Term::Unknown(_)) || self.signature.sorts.is_sorted(term)
            };
            let is_doubtful = !self.syntax.mixfix.is_empty() && !readings.iter().any(has_sort);
            Ok(if is_doubtful { declared().unwrap_or(readings) } else { readings })
        };
        in_either_grammar(&self.syntax.mixfix, at.text(), built_in, declared)
    }

    fn declared_term(&self, at: Passage, sorts: &[Sort], glossary: &dyn Glossary) -> Result<Term> {
        let syntax = &self.syntax.mixfix.syntax;
        let mut sorts = sorts.to_vec();
        if sorts.contains(&self.signature.sorts.any()) {
            sorts = syntax.all().collect();
            sorts.sort_by_key(|sort| syntax.list(*sort).is_some());
        }
        let roots = Vec::from_iter(sorts.into_iter().map(Nonterminal::Term));
        self.syntax.mixfix.read_in(glossary, at, declared::TextKind::Program, &roots)
    }

    fn is_while_language(&self) -> bool {
        ["while", "skip", ":=", ";"].iter().all(|token| self.syntax.mixfix.has_token(token))
    }

    /// In a While language with a grammar of its own, reads the spellings of other courses, such as
    /// `od` and `{ … }`. The built-in grammar reads the text, and the language's own grammar reads
    /// what is printed of that. The two must give trees of one shape.
    fn respelled_term(&self, at: Passage, sorts: &[Sort], glossary: &dyn Glossary) -> Option<Term> {
        if !self.is_while_language() {
            return None;
        }
        let built_in = TermReader { grammar: Grammar::Shared, ..*self };
        built_in.built_in_terms(at, glossary).ok()?.iter().find_map(|reading| {
            let printed = Source::new("", Printer::default().term(reading).as_str());
            let term = self.declared_term(Passage::whole(&printed), sorts, glossary).ok()?;
            let arity = |part: &Term| part.args().len();
            term.subterms().map(arity).eq(reading.subterms().map(arity)).then_some(term)
        })
    }

    /// Reads the passage `at` as a judgement with a `form`. Returns `None` if the language has no
    /// such judgement.
    pub fn judgement(&self, at: Passage, glossary: &dyn Glossary) -> Option<Result<Judgement>> {
        if self.syntax.relations.is_empty() {
            return None;
        }
        let term = self.syntax.mixfix.read_in(
            glossary,
            at,
            declared::TextKind::Program,
            &[Nonterminal::Goal],
        );
        Some(term.map(|term| {
            self.syntax.judgement(&term, self.notation).expect("a goal is a judgement")
        }))
    }

    pub fn side_condition(&self, at: Passage, glossary: &dyn Glossary) -> Result<Term> {
        let read = |roots: &[Nonterminal]| {
            self.syntax.mixfix.read_in(glossary, at, declared::TextKind::Condition, roots)
        };
        // A formula by itself claims to be valid.
        let formula = || {
            let sorts = Vec::from_iter(self.syntax.mixfix.syntax.all());
            let formula = self.declared_term(at, &sorts, glossary).ok()?;
            let is_implication = |op: Op| {
                op == Op::IMPLIES || op.is_mixfix() && op.description().contains(['⇒', '⟹', '→'])
            };
            formula.op().is_some_and(is_implication).then(|| Term::node(Op::VALID, [formula]))
        };
        let declared = || read(&[Nonterminal::Line]).or_else(|error| formula().ok_or(error));
        if self.grammar == Grammar::Own {
            return declared();
        }
        if self.notation.has_assertions
            && let Some(valid) = formula()
        {
            return Ok(valid);
        }
        in_either_grammar(
            &self.syntax.mixfix,
            at.text(),
            || self.built_in_condition(at, glossary),
            declared,
        )
    }

    /// The store that is written out in the passage `at`, as `{x ↦ 1}`, `[x = 1]` or `∅`. It is of
    /// the same sort as `model`.
    pub fn store_literal(&self, at: Passage, model: &Term) -> Result<Term> {
        let Some(sort) = self.map_sort(model) else {
            return parse_store(at.source, at.piece.range()).map(Term::Store);
        };
        let empty = self.syntax.mixfix.empty(sort).expect("a map can be empty");
        let inside = if at.text() == "∅" { at.piece.before(0) } else { inside_brackets(at)? };
        if inside.text.is_empty() {
            Ok(empty)
        } else {
            self.with_store(&empty, sort, at.source, inside.range()).or_else(|error| {
                // It may be spelled as a built-in store can be, such as `{x:3}`.
                let store = parse_store(at.source, at.piece.range()).map_err(|_| error.clone())?;
                if store.size() > store.len() {
                    // It has output or input, which a map cannot hold.
                    return Err(error);
                }
                let entries = store.entries().into_iter().map(|(x, n)| format!("{x} = {n}"));
                let plain = Source::new("", Vec::from_iter(entries).join(", "));
                self.with_store(&empty, sort, &plain, 0..plain.text.len()).or(Err(error))
            })
        }
    }

    /// `store` after the update in the passage `at`, such as `[x ↦ 3]`, `[x := 3]` or `[3/x]`.
    /// Returns `None` if the brackets hold more than variables.
    pub fn updated_store(&self, store: &Term, at: Passage) -> Result<Option<Term>> {
        let inside = at.text().trim_matches(['[', ']']);
        let respelled = match inside.split_once('/') {
            Some((n, x)) => Some(format!("[{x} = {n}]")),
            None => inside.contains(":=").then(|| at.text().replace(":=", " =")),
        };
        let respelled = respelled
            .map(|text| Source::excerpt(&at.source.name, text, at.source.line(at.piece.start)));
        let at = respelled.as_ref().map_or(at, Passage::whole);
        if let Some(sort) = self.map_sort(store) {
            return self.with_store(store, sort, at.source, inside_brackets(at)?.range()).map(Some);
        }
        let updates = parse_store(at.source, at.piece.range())?;
        let updated = |store: &Store| {
            updates
                .entries()
                .into_iter()
                .fold(store.clone(), |store, (x, n)| store.with(x, n.clone()))
        };
        Ok(if updates.size() > updates.len() {
            None
        } else {
            store.as_store().map(updated).map(Term::Store)
        })
    }

    /// The sort of a store that is a declared map.
    fn map_sort(&self, store: &Term) -> Option<Sort> {
        let mixfix = &self.syntax.mixfix;
        let is_sort_of_store = |sort: &Sort| {
            store.purpose() == Purpose::Map
                && mixfix.empty(*sort).is_some()
                && self.signature.sorts.is(store, *sort)
        };
        mixfix.widest(mixfix.syntax.all().filter(is_sort_of_store))
    }
}

fn inside_brackets(at: Passage<'_>) -> Result<Piece<'_>> {
    if at.text().len() < 2 || !at.text().starts_with(['[', '{']) || !at.text().ends_with([']', '}'])
    {
        return at.refuse("this is not a store", "write one like `{x -> 1}`");
    }
    Ok(at.piece.cut(1..at.text().len() - 1))
}
