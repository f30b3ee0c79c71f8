//! Reading the configurations of an answer, with the names that it defines.

use super::classic;
use super::entries::Entry;
use super::marks::{definition, opens_pair};
use super::vocabulary::Vocabulary;
use super::written::{Sides, Written};
use crate::model::{Binders, Diagnostic, Limit, Name, Order, Source, Store, Term, deep, limits};
use crate::rules::Rules;
use crate::syntax::{Dialect, Grammar, Piece, Position, Reading, parse_store, plain_name};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

pub struct Legend<'a> {
    pub words: &'a Vocabulary<'a>,
    rules: &'a Rules,
    /// What `σ` is if the answer does not say.
    first: Store,
    /// By their plain names.
    definitions: FxHashMap<String, Definition<'a>>,
    /// Of the names that have been used, by their plain names.
    values: RefCell<FxHashMap<String, Value>>,
}

enum Value {
    BeingRead,
    Known(Term),
}

#[derive(Clone, Copy)]
struct Definition<'a> {
    entry: &'a Entry,
    name: &'a str,
    body: Piece<'a>,
}

impl<'a> Legend<'a> {
    pub fn new(words: &'a Vocabulary, first: Store, entries: &'a [Entry]) -> Result<Legend<'a>> {
        let mut definitions = FxHashMap::default();
        for entry in entries {
            for (name, body) in definitions_in(entry.piece()) {
                let own = Definition { entry, name: name.text, body };
                if definitions.insert(plain_name(name.text), own).is_some() {
                    let message = format!("`{}` is defined twice", name.text);
                    let hint = "give one of them another name";
                    return Err(entry.source.error(name.span(), message).hint(hint));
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
            let is_known = |value: Term| value.as_store().is_some() || self.has_sort(&value);
            if opens_pair(body.text) {
                return self.side(&entry.source, body).map(drop);
            }
            if self.value(name)?.is_some_and(is_known) {
                return Ok(());
            }
            let message = format!("this is neither a store nor a term of {}", self.rules.name);
            Err(entry.source.error(body.span(), message).hint("a remark starts with `//`"))
        })
    }

    fn has_sort(&self, term: &Term) -> bool {
        self.rules.signature.sorts.is_sorted(term)
    }

    /// The program's own `e1` is not the answer's `e₁`.
    fn definition(&self, name: &str) -> Option<Definition<'a>> {
        let found = self.definitions.get(&plain_name(name)).copied();
        found.filter(|own| own.name == name || !self.words.is_name(name))
    }

    pub fn binders(&self) -> &Arc<Binders> {
        &self.rules.signature.binders
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definition(name).is_some()
    }

    /// Whether a word is a name of the program or of the answer.
    pub fn is_known(&self, word: &str) -> bool {
        self.words.is_name(word)
            || self.defines(word)
            || self.rules.notation.defined.get(word).is_some()
    }

    /// What a name stands for, if the answer or the program defines it.
    pub fn value(&self, name: &str) -> Result<Option<Term>> {
        let Some(Definition { entry, body, .. }) = self.definition(name) else {
            return Ok(self
                .rules
                .notation
                .defined
                .get(name)
                .or(self.words.named_loop(&plain_name(name)))
                .cloned());
        };
        let name = plain_name(name);
        match self.values.borrow().get(&name) {
            Some(Value::Known(value)) => return Ok(Some(value.clone())),
            Some(Value::BeingRead) => {
                let message = format!("`{name}` is defined by itself");
                return Err(entry.source.error(body.span(), message).hint("write it out once"));
            }
            None => {}
        }
        self.values.borrow_mut().insert(name.clone(), Value::BeingRead);
        let value = deep(|| match self.store(&entry.source, body)? {
            Some(store) => Ok(Term::Store(store)),
            None => self
                .readings(&entry.source, body)
                .map(|mut readings| readings.swap_remove(readings.len() - 1)),
        })?;
        self.values.borrow_mut().insert(name, Value::Known(value.clone()));
        Ok(Some(value))
    }

    pub fn named_store(&self, name: &str) -> Result<Option<Store>> {
        let usual = ["σ", "s", self.rules.notation.store.as_str()];
        let number = usual
            .into_iter()
            .find_map(|stem| plain_name(name).strip_prefix(stem).map(str::to_string));
        let spellings =
            number.iter().flat_map(|number| usual.map(|stem| format!("{stem}{number}")));
        let mut keys = std::iter::once(plain_name(name)).chain(spellings);
        match keys.find_map(|key| self.definitions.get(&key)) {
            Some(own) => Ok(self.value(own.name)?.and_then(|value| value.as_store().cloned())),
            None => Ok(matches!(number.as_deref(), Some("" | "0")).then(|| self.first.clone())),
        }
    }

    /// A literal, a name or `output(σ, n)`, then any updates. `None` if this is no store.
    fn store(&self, source: &Arc<Source>, piece: Piece) -> Result<Option<Store>> {
        let brackets = piece.outermost().skip(1).filter(|&(_, c)| c == '[');
        let cuts: Vec<_> = brackets.map(|(at, _)| at).chain([piece.text.len()]).collect();
        let Some(mut store) = self.base_store(source, piece.before(cuts[0]))? else {
            return Ok(None);
        };
        for pair in cuts.windows(2) {
            let updates = updates(source, piece.cut(pair[0]..pair[1]))?;
            if updates.size() > updates.len() {
                return Ok(None);
            }
            for (x, n) in updates.entries() {
                store = store.with(x, n.clone());
            }
        }
        Ok(Some(store))
    }

    fn base_store(&self, source: &Arc<Source>, piece: Piece) -> Result<Option<Store>> {
        if piece.text.starts_with("output(")
            && let Some([inner, n]) = piece.after("output".len()).pair(|_| false)
        {
            let n = Reading::PLAIN.term(source, n.range(), Position::Expression)?.as_int();
            let inner = deep(|| self.store(source, inner))?;
            return Ok(inner.zip(n).and_then(|(store, n)| store.printing(n).ok()));
        }
        let is_term = piece.text.contains(":=") || piece.text.starts_with("[|");
        match piece.text.starts_with(['{', '[', '∅']) && !is_term {
            true => parse_store(source, piece.range()).map(Some),
            false => self.named_store(piece.text),
        }
    }

    /// As a command, and then as an expression if that differs and is in the language.
    fn readings(&self, source: &Arc<Source>, mut piece: Piece) -> Result<Vec<Term>> {
        if piece.text.is_empty() {
            return Err(source
                .error(piece.span(), "expected a configuration here")
                .hint("write one on each side of the arrow"));
        }
        if self.rules.grammar == Grammar::FullStop {
            piece = piece.before(piece.text.trim_end_matches('.').len());
        }
        let command = self.term(source, piece, Position::Command)?;
        if command.size() > limits::TERM_NODES {
            return Err(source.error(piece.span(), Limit::TermNodes.to_string()));
        }
        if let Some(at) = classic::stray_words(&command, self.rules, &|word| self.is_known(word)) {
            let hint = "write the rules after `by`, and a remark after `//`";
            return Err(source.error(at, "this is no part of a configuration").hint(hint));
        }
        let is_ambiguous = classic::is_ambiguous(&command, source);
        let with_truth_values = classic::with_truth_values(&command, piece.text);
        let mut readings = vec![command];
        if is_ambiguous {
            let expression = self.term(source, piece, Position::Expression)?;
            readings.extend(self.has_sort(&expression).then_some(expression));
        }
        // The last reading is the one that a name stands for.
        if let Some(reading) = with_truth_values {
            readings.insert(readings.len() - 1, reading);
        }
        Ok(readings)
    }

    fn term(&self, source: &Arc<Source>, piece: Piece, position: Position) -> Result<Term> {
        let term = self.rules.reading(|reading| {
            let is_known = &|word: &str| self.is_known(word);
            Reading { dialect: Dialect::Excerpt, is_known, ..reading }.term(
                source,
                piece.range(),
                position,
            )
        })?;
        let named = |name: Name| self.named_store(name.as_str());
        self.expanded(&self.rules.with_stores(&term, source, &named)?)
    }

    /// With each defined name replaced. A variable of the program never stands for a store.
    fn expanded(&self, term: &Term) -> Result<Term> {
        let Some(name) = term.as_var().map(|x| x.as_str()) else {
            return term.try_map_args(|_, arg| self.expanded(arg));
        };
        let is_literal =
            |own: Definition| own.body.text.starts_with('{') && !own.body.text.contains(":=");
        let value = match self.words.is_name(name) {
            true if self.definition(name).is_some_and(is_literal) => None,
            true => self.value(name)?.filter(|value| value.as_store().is_none()),
            false => self.value(name)?,
        };
        Ok(value.unwrap_or_else(|| term.clone()))
    }

    /// A store or a term by itself.
    fn bare_side(&self, source: &Arc<Source>, piece: Piece) -> Result<Written> {
        let store = match self.rules.notation.order {
            Order::TermOnly => None,
            _ => self.store(source, piece)?,
        };
        let (readings, variable) = match store {
            Some(_) if self.words.is_name(piece.text) => {
                (Vec::new(), Some(Term::var(Name::new(piece.text))))
            }
            Some(_) => (Vec::new(), None),
            None => (self.readings(source, piece)?, None),
        };
        Ok(Written {
            readings,
            store,
            variable,
            unset: self.rules.unset,
            binders: self.binders().clone(),
            label: None,
        })
    }

    /// The halves of a pair, which may lack its brackets or have them in the other order.
    fn term_and_store<'p>(
        &self,
        source: &Arc<Source>,
        piece: Piece<'p>,
    ) -> Result<Option<[Piece<'p>; 2]>> {
        let is_store = |part: Piece| matches!(self.store(source, part), Ok(Some(_)));
        let is_store_first = self.rules.notation.order == Order::StoreFirst;
        let pair =
            piece.pair(|part| is_store(part) && (is_store_first || part.text.starts_with('{')));
        if pair.is_none() && opens_pair(piece.text) {
            let hint = "write it like `<x := 1, {y -> 2}>`, and the rules after `by`";
            return Err(source.error(piece.span(), "this is not a whole configuration").hint(hint));
        }
        let unbracketed =
            || at_last_comma(piece).filter(|halves| halves.iter().copied().any(is_store));
        let Some([first, second]) = pair.or_else(unbracketed) else { return Ok(None) };
        let is_as_usual = is_store(first) == is_store_first;
        let starts_with_store = if is_as_usual { is_store_first } else { !is_store(second) };
        Ok(Some(if starts_with_store { [second, first] } else { [first, second] }))
    }
}

impl Sides for Legend<'_> {
    fn side(&self, source: &Arc<Source>, piece: Piece) -> Result<Written> {
        let Some([term, store]) = self.term_and_store(source, piece)? else {
            return self.bare_side(source, piece);
        };
        let unknown = || {
            source
                .error(store.span(), "this is not a store")
                .hint("write one like `{x -> 1}`, or name it in a line `where s1 = {x -> 1}`")
        };
        let store = Some(self.store(source, store)?.ok_or_else(unknown)?);
        let readings = self.readings(source, term)?;
        Ok(Written {
            readings,
            store,
            variable: None,
            unset: self.rules.unset,
            binders: self.binders().clone(),
            label: None,
        })
    }
}

/// The names and bodies in `a = …, b = …`.
fn definitions_in(piece: Piece<'_>) -> impl Iterator<Item = (Piece<'_>, Piece<'_>)> {
    let ends_one = |at: usize| {
        let rest = piece.after(at + 1);
        rest.text.is_empty() || definition(rest).is_some()
    };
    let commas = piece.outermost().filter(|&(at, c)| c == ',' && ends_one(at));
    piece.split_at(commas.map(|(at, _)| at)).into_iter().filter_map(definition)
}

/// What `[x ↦ 3]` or `[3/x]` sets.
fn updates(source: &Arc<Source>, piece: Piece) -> Result<Store> {
    let Some((n, x)) = piece.text.trim_matches(['[', ']']).split_once('/') else {
        return parse_store(source, piece.range());
    };
    let turned = Source::excerpt(&source.name, format!("{x} = {n}"), source.line(piece.start));
    parse_store(&turned, 0..turned.text.len())
}

fn at_last_comma(piece: Piece<'_>) -> Option<[Piece<'_>; 2]> {
    let (comma, _) = piece.outermost().filter(|&(_, c)| c == ',').last()?;
    Some([piece.before(comma), piece.after(comma + 1)])
}
