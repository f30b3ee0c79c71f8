//! Reading the configurations of an answer, with the names that it defines.

use super::entries::Entry;
use super::marks::definition;
use super::vocabulary::Vocabulary;
use crate::model::{
    Configuration, Diagnostic, Int, Name, Op, Source, Store, Term, Unset, canonical, deep, limits,
};
use crate::rules::Rules;
use crate::syntax::{Dialect, Grammar, Piece, Position, Reading, parse_store};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

/// One side of an arrow, as the student wrote it.
pub struct Written {
    /// `x = 1` alone may assign or compare, so a term can have two readings. A bare store has none.
    readings: Vec<Term>,
    pub store: Option<Store>,
    /// `s` alone may be the usual name of the store, or the program's own variable.
    variable: Option<Term>,
    /// Where an unset variable is 0, a store may say so or not.
    unset: Unset,
}

impl Written {
    pub fn term(&self) -> Option<&Term> {
        self.readings.first()
    }

    pub fn has_term(&self, term: Option<&Term>) -> bool {
        term.map_or(self.readings.is_empty(), |term| {
            self.readings.iter().any(|own| {
                own == term || own.size() == term.size() && canonical(own) == canonical(term)
            })
        })
    }

    /// A store that is left out is the one from `before`.
    pub fn is(&self, configuration: &Configuration, before: &Store) -> bool {
        let (own, right) = (self.store.as_ref().unwrap_or(before), &configuration.store);
        let reads_alike = || {
            own.differences(right)
                .iter()
                .all(|x| own.read(*x, self.unset).ok() == right.read(*x, self.unset).ok())
                && own.printed() == right.printed()
        };
        let is_variable = self.variable.is_some() && self.variable == configuration.term;
        (own == right || self.unset == Unset::Zero && reads_alike())
            && self.has_term(configuration.term.as_ref())
            || is_variable && before == right
    }

    pub fn configuration(&self, before: &Store) -> Configuration {
        Configuration {
            term: self.term().cloned(),
            store: self.store.as_ref().unwrap_or(before).clone(),
        }
    }
}

pub struct Legend<'a> {
    pub words: &'a Vocabulary<'a>,
    rules: &'a Rules,
    /// What `σ` is if the answer does not say.
    first: Store,
    /// By their keys.
    definitions: FxHashMap<String, Definition<'a>>,
    /// `None` while a name's own definition is being read.
    values: RefCell<FxHashMap<String, Option<Term>>>,
}

#[derive(Clone, Copy)]
struct Definition<'a> {
    entry: &'a Entry,
    name: &'a str,
    body: Piece<'a>,
}

/// `σ₁` and `sigma1` are one name.
pub fn key(name: &str) -> String {
    let digit = |c| {
        if ('₀'..='₉').contains(&c) {
            char::from(b'0' + (c as u32 - '₀' as u32) as u8)
        } else {
            c
        }
    };
    name.replace("sigma", "σ").chars().map(digit).collect()
}

impl<'a> Legend<'a> {
    pub fn new(words: &'a Vocabulary, first: Store, entries: &'a [Entry]) -> Result<Legend<'a>> {
        let mut definitions = FxHashMap::default();
        for entry in entries {
            let piece = entry.piece();
            let commas = piece.outermost().filter(|&(at, c)| {
                c == ','
                    && (definition(piece.after(at + 1)).is_some()
                        || piece.after(at + 1).text.is_empty())
            });
            for (name, body) in
                piece.split_at(commas.map(|(at, _)| at)).into_iter().filter_map(definition)
            {
                if definitions
                    .insert(key(name.text), Definition { entry, name: name.text, body })
                    .is_some()
                {
                    return Err(entry
                        .source
                        .error(name.span(), format!("`{}` is defined twice", name.text))
                        .hint("give one of them another name"));
                }
            }
        }
        Ok(Legend { words, rules: words.rules, first, definitions, values: RefCell::default() })
    }

    /// A definition that nothing uses claims nothing, but must still be a store, a term or both.
    pub fn verify_unused(&self) -> Result<()> {
        let is_unused = |(key, _): &(&String, _)| !self.values.borrow().contains_key(*key);
        let mut unused: Vec<_> =
            self.definitions.iter().filter(is_unused).map(|(_, own)| own).collect();
        unused.sort_by_key(|own| (own.entry.line, own.body.start));
        unused.into_iter().try_for_each(|&Definition { entry, name, body }| {
            let is_known = |value: Term| {
                value.as_store().is_some() || self.rules.sorts.of(&value) != Default::default()
            };
            let is_configuration = body.text.starts_with(['⟨', '<']);
            if is_configuration {
                return self.side(&entry.source, body).map(drop);
            }
            if self.value(name)?.is_some_and(is_known) {
                return Ok(());
            }
            let message = format!("this is neither a store nor a term of {}", self.rules.name);
            Err(entry.source.error(body.span(), message).hint("a remark starts with `//`"))
        })
    }

    /// The program's own `e1` is not the answer's `e₁`.
    fn definition(&self, name: &str) -> Option<Definition<'a>> {
        let found = self.definitions.get(&key(name)).copied();
        found.filter(|own| own.name == name || !self.words.is_name(name))
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definition(name).is_some()
    }

    /// What a name stands for, if the answer defines it.
    pub fn value(&self, name: &str) -> Result<Option<Term>> {
        let Some(Definition { entry, body, .. }) = self.definition(name) else { return Ok(None) };
        let name = key(name);
        let known = self.values.borrow().get(&name).cloned();
        if let Some(known) = known {
            let circular = || {
                entry
                    .source
                    .error(body.span(), format!("`{name}` is defined by itself"))
                    .hint("write it out once")
            };
            return known.map(Some).ok_or_else(circular);
        }
        self.values.borrow_mut().insert(name.clone(), None);
        let value = deep(|| match self.store(&entry.source, body)? {
            Some(store) => Ok(Term::Store(store)),
            None => self
                .readings(&entry.source, body)
                .map(|mut readings| readings.swap_remove(readings.len() - 1)),
        })?;
        self.values.borrow_mut().insert(name, Some(value.clone()));
        Ok(Some(value))
    }

    pub fn named_store(&self, name: &str) -> Result<Option<Store>> {
        let usual = ["σ", "s", self.rules.notation.store.as_str()];
        let number =
            usual.into_iter().find_map(|stem| key(name).strip_prefix(stem).map(str::to_string));
        let spellings =
            number.iter().flat_map(|number| usual.map(|stem| format!("{stem}{number}")));
        let mut keys = std::iter::once(key(name)).chain(spellings);
        match keys.find_map(|key| self.definitions.get(&key)) {
            Some(own) => Ok(self.value(own.name)?.and_then(|value| value.as_store().cloned())),
            None => Ok(matches!(number.as_deref(), Some("" | "0")).then(|| self.first.clone())),
        }
    }

    /// A literal, a name or `output(σ, n)`, then any updates. `None` if this is no store.
    fn store(&self, source: &Arc<Source>, piece: Piece) -> Result<Option<Store>> {
        let outermost = piece.outermost().skip(1).filter(|&(_, c)| c == '[');
        let cuts: Vec<_> = outermost.map(|(at, _)| at).chain([piece.text.len()]).collect();
        let base = piece.before(cuts[0]);
        let output = base.text.strip_prefix("output(").and_then(|_| base.after(6).pair(|_| false));
        let mut store = match output {
            Some([inner, n]) => {
                let n = Reading::PLAIN.term(source, n.range(), Position::Expression)?.as_int();
                deep(|| self.store(source, inner))?
                    .zip(n)
                    .and_then(|(store, n)| store.printing(n).ok())
            }
            None if base.text.starts_with(['{', '[', '∅'])
                && !base.text.contains(":=")
                && !base.text.starts_with("[|") =>
            {
                Some(parse_store(source, base.range())?)
            }
            None => self.named_store(base.text)?,
        };
        for pair in cuts.windows(2) {
            let Some(old) = store else { break };
            let update = piece.cut(pair[0]..pair[1]);
            // `σ[3/x]` is `σ[x ↦ 3]`.
            let updates = match update.text.trim_matches(['[', ']']).split_once('/') {
                Some((n, x)) => {
                    let text = Source::excerpt(
                        &source.name,
                        format!("{x} = {n}"),
                        source.line(update.start),
                    );
                    parse_store(&text, 0..text.text.len())?
                }
                None => parse_store(source, update.range())?,
            };
            let update = |store: Store, (x, n): (Name, &Int)| store.with(x, n.clone());
            store = (updates.printed_count() == 0)
                .then(|| updates.entries().into_iter().fold(old, update));
        }
        Ok(store)
    }

    /// As a command, and then as an expression if that differs and is in the language.
    fn readings(&self, source: &Arc<Source>, piece: Piece) -> Result<Vec<Term>> {
        if piece.text.is_empty() {
            return Err(source
                .error(piece.span(), "expected a configuration here")
                .hint("write one on each side of the arrow"));
        }
        let piece = if self.rules.grammar == Grammar::FullStop {
            piece.before(piece.text.trim_end_matches('.').len())
        } else {
            piece
        };
        let read = |position| {
            let term = self.rules.reading(|reading| {
                Reading { dialect: Dialect::Excerpt, ..reading }.term(
                    source,
                    piece.range(),
                    position,
                )
            })?;
            let named = |name: Name| self.named_store(name.as_str());
            self.expanded(&self.rules.with_stores(&term, source, &named)?)
        };
        let mut readings = vec![read(Position::Command)?];
        if readings[0].size() > limits::TERM_NODES {
            return Err(source.error(piece.span(), crate::model::Limit::TermNodes.to_string()));
        }
        let is_assignment = |term: &Term| {
            term.op() == Some(Op::Assign)
                && source
                    .text
                    .get(term.span().range().unwrap_or(0..0))
                    .is_some_and(|text| !text.contains(":="))
        };
        if matches!(readings[0].op(), Some(Op::Assign | Op::If | Op::Let))
            && readings[0].subterms().take(10_000).any(is_assignment)
        {
            readings.extend(
                Some(read(Position::Expression)?)
                    .filter(|term| self.rules.sorts.of(term) != Default::default()),
            );
        }
        if piece.text.contains("tt") || piece.text.contains("ff") {
            readings.insert(readings.len() - 1, with_truths(&readings[0]));
        }
        Ok(readings)
    }

    fn expanded(&self, term: &Term) -> Result<Term> {
        if self.definitions.is_empty() {
            return Ok(term.clone());
        }
        if let Some(x) = term.as_var() {
            let own = self.definition(x.as_str());
            let is_store = own
                .is_some_and(|own| own.body.text.starts_with('{') && !own.body.text.contains(":="));
            let value = if is_store && self.words.is_name(x.as_str()) {
                None
            } else {
                self.value(x.as_str())?
            };
            let stands =
                |value: &Term| value.as_store().is_none() || !self.words.is_name(x.as_str());
            return Ok(value.filter(stands).unwrap_or_else(|| term.clone()));
        }
        term.try_map_args(|_, arg| self.expanded(arg))
    }

    pub fn side(&self, source: &Arc<Source>, piece: Piece) -> Result<Written> {
        let is_store = |part: Piece| matches!(self.store(source, part), Ok(Some(_)));
        let is_store_first = self.rules.notation.order == crate::model::Order::StoreFirst;
        let unbracketed = || {
            let (comma, _) = piece.outermost().filter(|&(_, c)| c == ',').last()?;
            Some([piece.before(comma), piece.after(comma + 1)])
                .filter(|halves| halves.iter().any(|half| is_store(*half)))
        };
        let (unset, pair) = (
            self.rules.unset,
            piece.pair(|part| is_store(part) && (is_store_first || part.text.starts_with('{'))),
        );
        if pair.is_none() && piece.text.starts_with(['⟨', '<']) {
            let hint = "write it like `<x := 1, {y -> 2}>`, and the rules after `by`";
            return Err(source.error(piece.span(), "this is not a whole configuration").hint(hint));
        }
        let Some([first, second]) = pair.or_else(unbracketed) else {
            let variable = self.words.is_name(piece.text).then(|| Term::var(Name::new(piece.text)));
            let has_stores = self.rules.notation.order != crate::model::Order::TermOnly;
            return Ok(match if has_stores { self.store(source, piece)? } else { None } {
                Some(store) => {
                    Written { readings: Vec::new(), store: Some(store), variable, unset }
                }
                None => Written {
                    readings: self.readings(source, piece)?,
                    store: None,
                    variable: None,
                    unset,
                },
            });
        };
        let (term, store) = if is_store(first) && (is_store_first || !is_store(second))
            || is_store_first && !is_store(second)
        {
            (second, first)
        } else {
            (first, second)
        };
        let unknown = || {
            source
                .error(store.span(), "this is not a store")
                .hint("write one like `{x -> 1}`, or name it in a line `where s1 = {x -> 1}`")
        };
        let store = Some(self.store(source, store)?.ok_or_else(unknown)?);
        Ok(Written { readings: self.readings(source, term)?, store, variable: None, unset })
    }
}

/// Some books write `tt` and `ff`.
fn with_truths(term: &Term) -> Term {
    match term.as_var().map(|x| x.as_str()) {
        Some(name @ ("tt" | "ff")) => Term::truth(name == "tt"),
        _ => deep(|| term.map_args(|_, arg| with_truths(arg))),
    }
}
