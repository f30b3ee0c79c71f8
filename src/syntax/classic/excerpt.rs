//! This module reads a term or a side condition of an answer in the built-in grammar, and replaces
//! the names that the answer defines.

use super::mathematics::{MathematicsMarker, domain_test};
use super::position::Position;
use super::reader::is_keyword;
use super::reading::Reading;
use super::store::parse_store;
use super::{Dialect, Grammar};
use crate::model::{Diagnostic, Limit, Name, Op, Source, Span, Term, Unknown, deep, limits};
use crate::syntax::declared::{Glossary, Passage};
use crate::syntax::reader::TermReader;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// The grammar has no unknowns, so `?a` is read as a name with this letter for its `?`.
const UNKNOWN_MARK: &str = "Q";

type Result<T> = std::result::Result<T, Diagnostic>;

/// One text of an answer, as the grammar can read it.
struct AnswerExcerpt<'a> {
    reader: TermReader<'a>,
    glossary: &'a dyn Glossary,
    source: Arc<Source>,
    range: Range<usize>,
    /// The names that stand for its unknowns and for the stores that it writes out.
    stand_ins: FxHashMap<String, Term>,
}

/// What a name in a side condition can stand for, by its place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NamePlace {
    Store,
    /// A piece of program, where `s` is a variable even if a store has that name.
    Syntax,
    Value,
}

impl TermReader<'_> {
    /// Reads the passage `at` as a command, and then as an expression if that differs and is in the
    /// language.
    pub(in crate::syntax) fn built_in_terms(
        &self,
        at: Passage,
        glossary: &dyn Glossary,
    ) -> Result<Vec<Term>> {
        if at.text().is_empty() {
            return at
                .refuse("expected a configuration here", "write one on each side of the arrow");
        }
        let full_stops = if self.grammar == Grammar::FullStop { &['.'][..] } else { &[] };
        let at = at.with(at.piece.before(at.text().trim_end_matches(full_stops).len()));
        let excerpt = AnswerExcerpt::new(*self, at, glossary);
        let command = excerpt.term(Position::Command)?;
        if command.size() > limits::TERM_NODES {
            return Err(at.error(Limit::TermNodes.to_string()));
        }
        if let Some(stray) = excerpt.stray_words(&command) {
            let hint = "write the rules after `by`, and a remark after `//`";
            return Err(at.source.error(stray, "this is no part of a configuration").hint(hint));
        }
        let is_ambiguous = may_be_expression(&command, at.source);
        let with_truth_values = with_truth_values(&command, at.text());
        let mut readings = vec![command];
        if is_ambiguous {
            let expression = excerpt.term(Position::Expression)?;
            if expression.is_open() || self.signature.sorts.is_sorted(&expression) {
                readings.push(expression);
            }
        }
        // The last reading is the one that a name stands for.
        if let Some(reading) = with_truth_values {
            readings.insert(readings.len() - 1, reading);
        }
        Ok(readings)
    }

    /// A side condition, with its mathematics marked.
    pub(in crate::syntax) fn built_in_condition(
        &self,
        at: Passage,
        glossary: &dyn Glossary,
    ) -> Result<Term> {
        let operand = |piece, place| {
            let excerpt =
                AnswerExcerpt::new(*self, at.with(piece), glossary).with_named_stores(at.source)?;
            excerpt.resolved(&excerpt.formula()?, place)
        };
        let marker = MathematicsMarker(&self.signature.productions);
        let Some((test, [variable, store])) = domain_test(at.piece) else {
            return Ok(marker.formula(&operand(at.piece, NamePlace::Value)?));
        };
        Ok(Term::node(
            test,
            [
                operand(variable, NamePlace::Syntax)?,
                marker.syntax(&operand(store, NamePlace::Store)?),
            ],
        ))
    }

    /// Whether `word` is a keyword of the built-in grammar. In capitals it is taken for a rule's
    /// name.
    pub(in crate::syntax) fn is_built_in_keyword(&self, word: &str) -> bool {
        let is_key = self.grammar == Grammar::Calculator
            && ["on", "off"].iter().any(|key| word.eq_ignore_ascii_case(key));
        is_key || is_keyword(word) && word != word.to_uppercase()
    }
}

impl<'a> AnswerExcerpt<'a> {
    /// The passage `at`, with a name standing in for each unknown such as `?a`.
    fn new(reader: TermReader<'a>, at: Passage, glossary: &'a dyn Glossary) -> AnswerExcerpt<'a> {
        let mut excerpt = AnswerExcerpt {
            reader,
            glossary,
            source: at.source.clone(),
            range: at.piece.range(),
            stand_ins: FxHashMap::default(),
        };
        let mut text = None;
        for (offset, _) in at.text().match_indices('?') {
            let rest = &at.text()[offset + 1..];
            let name =
                &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len())];
            if name.starts_with(|c: char| c.is_ascii_lowercase()) {
                let start = at.piece.start + offset;
                text.get_or_insert_with(|| at.source.text.clone())
                    .replace_range(start..start + 1, UNKNOWN_MARK);
                let unknown =
                    Unknown { number: glossary.unknown(name), sort: reader.signature.sorts.any() };
                excerpt.stand_ins.insert(format!("{UNKNOWN_MARK}{name}"), Term::Unknown(unknown));
            }
        }
        if let Some(text) = text {
            excerpt.source = at.source.with_text(text);
        }
        excerpt
    }

    /// Gives each store that is written out a name, so that the grammar of rules can read the rest.
    /// `written` is the source as the user has it.
    fn with_named_stores(mut self, written: &Arc<Source>) -> Result<AnswerExcerpt<'a>> {
        let mut text = String::new();
        let mut rest = self.range.clone();
        while let Some(open) =
            self.source.text[rest.clone()].find('{').map(|offset| rest.start + offset)
            && let Some(close) =
                self.source.text[open..rest.end].find('}').map(|offset| open + offset)
        {
            let name = format!("store_{}_", self.stand_ins.len());
            text += &format!("{} {name}", &self.source.text[rest.start..open]);
            self.stand_ins.insert(name, Term::Store(parse_store(written, open..close + 1)?));
            rest.start = close + 1;
        }
        if !text.is_empty() {
            text += &self.source.text[rest];
            self.source = Source::excerpt(&written.name, text, written.line(self.range.start));
            self.range = 0..self.source.text.len();
        }
        Ok(self)
    }

    fn is_known(&self, word: &str) -> bool {
        self.stand_ins.contains_key(word) || self.glossary.is_known(word)
    }

    fn parse(&self, grammar: Grammar, dialect: Dialect, position: Position) -> Result<Term> {
        self.reader.reading(|reading| {
            let reading =
                Reading { grammar, dialect, is_known: &|word| self.is_known(word), ..reading };
            reading.term(&self.source, self.range.clone(), position)
        })
    }

    fn term(&self, position: Position) -> Result<Term> {
        let term = self.parse(self.reader.grammar, Dialect::Excerpt, position)?;
        let named = |name: Name| {
            Ok(self.glossary.store(name.as_str())?.and_then(|store| store.as_store().cloned()))
        };
        self.expanded(&self.reader.with_stores(&term, &self.source, &named)?)
    }

    fn formula(&self) -> Result<Term> {
        self.parse(Grammar::Shared, Dialect::Rule(None), Position::Expression)
    }

    /// `term` with each defined name replaced.
    fn expanded(&self, term: &Term) -> Result<Term> {
        match term.as_var() {
            Some(name) => Ok(self.meaning(name.as_str())?.unwrap_or_else(|| term.clone())),
            None => term.try_map_args(|_, arg| self.expanded(arg)),
        }
    }

    fn meaning(&self, word: &str) -> Result<Option<Term>> {
        match self.stand_ins.get(word) {
            Some(term) => Ok(Some(term.clone())),
            None => Ok(self.glossary.meaning(word)?.map(|defined| defined.term.clone())),
        }
    }

    /// A side condition with what its names stand for. The grammar has read them as metavariables.
    fn resolved(&self, term: &Term, place: NamePlace) -> Result<Term> {
        let Some((op, args)) = term.view() else {
            let Term::Meta(_, span) = term else { return Ok(term.clone()) };
            // The grammar of rules has one spelling of `e₁` and `e1`, which here may be two things.
            let word = &self.source.text[span.start()..span.end()];
            let store = if place == NamePlace::Store && !self.stand_ins.contains_key(word) {
                self.glossary.store(word)?
            } else {
                None
            };
            let meaning = self
                .meaning(word)?
                .filter(|term| place != NamePlace::Syntax || term.as_store().is_none());
            return Ok(store.or(meaning).unwrap_or_else(|| Term::var(Name::new(word))));
        };
        // The grammar reads `next(σ)` as an application.
        let (op, args) = match (op, args) {
            (Op::APP, [Term::Meta(name, _), store @ ..])
                if name.as_str() == "next" && place == NamePlace::Value =>
            {
                (Op::NEXT, store)
            }
            (Op::APP, [Term::Meta(name, _), store @ ..])
                if name.as_str() == "rest" && place != NamePlace::Syntax =>
            {
                (Op::REST, store)
            }
            _ => (op, args),
        };
        let resolved = |(index, arg)| deep(|| self.resolved(arg, place.of_argument(op, index)));
        let args: Vec<_> = args.iter().enumerate().map(resolved).collect::<Result<_>>()?;
        Ok(match (op, args.first().and_then(Term::as_int)) {
            // `-5` is a number, however it came about.
            (Op::NEG, Some(n)) if place != NamePlace::Syntax => {
                n.negated().map_or_else(|_| term.clone(), Term::int)
            }
            (Op::TIMES, _) if place != NamePlace::Syntax => Term::node(Op::MUL, args),
            _ => Term::node(op, args),
        })
    }

    /// The place of something after a term that the grammar has taken for an argument: anything, if
    /// the language has no functions, and otherwise a word that nothing binds or knows.
    fn stray_words(&self, term: &Term) -> Option<Span> {
        let signature = self.reader.signature;
        let is_application = |part: &&Term| part.op() == Some(Op::APP);
        if !signature.has(Op::APP) {
            return term.subterms().find(is_application).map(|part| part.args()[1].span());
        }
        let mut right_edge = std::iter::successors(Some(term), |part| part.args().last());
        let argument = &right_edge.find(is_application)?.args()[1];
        let is_unknown = |x: Name| {
            signature.binders.is_free(term, x) && x.as_str().len() > 2 && !self.is_known(x.as_str())
        };
        if argument.as_var().is_some_and(is_unknown) { Some(argument.span()) } else { None }
    }
}

impl NamePlace {
    fn of_argument(self, op: Op, index: usize) -> NamePlace {
        match (op, index) {
            _ if self == NamePlace::Syntax => self,
            (Op::APP | Op::LOOKUP | Op::UPDATE | Op::NEXT | Op::REST, 0) | (Op::MEANING, 2) => {
                NamePlace::Store
            }
            (Op::UPDATE | Op::APP | Op::MEANING, 1) | (Op::SUBST, _) => NamePlace::Syntax,
            _ => NamePlace::Value,
        }
    }
}

/// Whether this command also reads as an expression, as `x = 1` may assign or compare.
fn may_be_expression(command: &Term, source: &Source) -> bool {
    let has_plain_sign =
        |range| source.text.get(range).is_some_and(|text: &str| !text.contains(":="));
    let may_compare = |part: &Term| {
        part.op() == Some(Op::ASSIGN) && part.span().range().is_none_or(has_plain_sign)
    };
    matches!(command.op(), Some(Op::ASSIGN | Op::IF | Op::LET))
        && command.subterms().take(10_000).any(may_compare)
}

/// `term` with truth values for the variables `tt` and `ff`, as some books write them. Returns
/// `None` if it has neither. `text` is its source.
fn with_truth_values(term: &Term, text: &str) -> Option<Term> {
    fn replaced(term: &Term) -> Term {
        match term.as_var().map(|x| x.as_str()) {
            Some(name @ ("tt" | "ff")) => Term::truth(name == "tt"),
            _ => deep(|| term.map_args(|_, arg| replaced(arg))),
        }
    }
    if !text.contains("tt") && !text.contains("ff") {
        return None;
    }
    let reading = replaced(term);
    if reading == *term { None } else { Some(reading) }
}
