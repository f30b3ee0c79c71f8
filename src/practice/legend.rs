//! Reading the configurations and side conditions of an answer, with the names that it defines.

use super::answer::Entry;
use super::marks::definition;
use crate::model::{
    Configuration, Diagnostic, Name, Op, Source, Store, Term, Unset, canonical, deep, limits,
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
        (own == right || self.unset == Unset::Zero && reads_alike())
            && self.has_term(configuration.term.as_ref())
    }

    pub fn configuration(&self, before: &Store) -> Configuration {
        Configuration {
            term: self.term().cloned(),
            store: self.store.as_ref().unwrap_or(before).clone(),
        }
    }
}

pub struct Legend<'a> {
    rules: &'a Rules,
    /// What `σ` is if the answer does not say.
    first: &'a Store,
    definitions: FxHashMap<String, (&'a Entry, Piece<'a>)>,
    /// `None` while a name's own definition is being read.
    values: RefCell<FxHashMap<String, Option<Term>>>,
}

/// `σ₁` and `sigma1` are one name.
fn key(name: &str) -> String {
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
    pub fn new(rules: &'a Rules, first: &'a Store, entries: &'a [Entry]) -> Result<Legend<'a>> {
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
                if definitions.insert(key(name.text), (entry, body)).is_some() {
                    return Err(entry
                        .source
                        .error(name.span(), format!("`{}` is defined twice", name.text))
                        .hint("give one of them another name"));
                }
            }
        }
        Ok(Legend { rules, first, definitions, values: RefCell::default() })
    }

    /// What a name stands for, if the answer defines it.
    fn value(&self, name: &str) -> Result<Option<Term>> {
        let name = key(name);
        let Some(&(entry, body)) = self.definitions.get(&name) else { return Ok(None) };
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

    fn named_store(&self, name: &str) -> Result<Option<Store>> {
        let usual = ["σ", "s", self.rules.notation.store.as_str()];
        let number =
            usual.into_iter().find_map(|stem| key(name).strip_prefix(stem).map(str::to_string));
        let spellings =
            number.iter().flat_map(|number| usual.map(|stem| format!("{stem}{number}")));
        match std::iter::once(key(name))
            .chain(spellings)
            .find(|name| self.definitions.contains_key(name))
        {
            Some(name) => Ok(self.value(&name)?.and_then(|value| value.as_store().cloned())),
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
            store = Some(
                updates.entries().into_iter().fold(old, |store, (x, n)| store.with(x, n.clone())),
            );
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
            self.expanded(
                &self.rules.reading(|reading| reading.term(source, piece.range(), position))?,
            )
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
            let is_store = self
                .definitions
                .get(&key(x.as_str()))
                .is_some_and(|(_, body)| body.text.starts_with('{') && !body.text.contains(":="));
            return Ok(if is_store { None } else { self.value(x.as_str())? }
                .filter(|value| value.as_store().is_none())
                .unwrap_or_else(|| term.clone()));
        }
        let args: Vec<_> =
            deep(|| term.args().iter().map(|arg| self.expanded(arg)).collect::<Result<_>>())?;
        Ok(term.map_args(|index, _| args[index].clone()))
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
            let is_variable = self.first.get(Name::new(piece.text)).is_some()
                && !self.definitions.contains_key(&key(piece.text));
            let has_stores = self.rules.notation.order != crate::model::Order::TermOnly;
            return Ok(
                match if is_variable || !has_stores { None } else { self.store(source, piece)? } {
                    Some(store) => Written { readings: Vec::new(), store: Some(store), unset },
                    None => Written { readings: self.readings(source, piece)?, store: None, unset },
                },
            );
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
        Ok(Written { readings: self.readings(source, term)?, store, unset })
    }

    /// Whether `piece` states one of these side conditions.
    pub fn states(&self, entry: &Entry, piece: Piece, conditions: &[Term]) -> Result<bool> {
        if let Some((old, new)) = piece.split_once("renamed to") {
            let names = [old, new].map(|name| Term::var(Name::new(name.text)));
            return Ok(conditions.contains(&Term::node(Op::Renamed, names)));
        }
        // A store that is written out gets a name, so that a rule's grammar can read the rest.
        let (mut text, mut literals, mut rest) = (String::new(), FxHashMap::default(), piece);
        while let Some((open, close)) = rest
            .text
            .find('{')
            .and_then(|open| Some((open, open + rest.text[open..].find('}')? + 1)))
        {
            let name = format!("store_{}_", literals.len());
            text += &format!("{} {name}", &rest.text[..open]);
            literals.insert(name, parse_store(&entry.source, rest.cut(open..close).range())?);
            rest = Piece { text: &rest.text[close..], start: rest.start + close };
        }
        let source = Source::excerpt(&entry.source.name, text + rest.text, entry.line);
        let is_constructor = |name: Name| {
            name.as_str() == "output"
                || self.rules.reading(|reading| (reading.is_constructor)(name))
        };
        let reading = Reading {
            grammar: Grammar::Shared,
            dialect: Dialect::Rule(None),
            is_constructor: &is_constructor,
        };
        let written = reading.term(&source, 0..source.text.len(), Position::Expression)?;
        let written = canonical(&self.mathematics(&written, &literals, Place::Value)?);
        Ok(conditions.iter().any(|condition| {
            let condition = self
                .mathematics(condition, &literals, Place::Value)
                .map(|condition| canonical(&condition));
            condition.is_ok_and(|condition| match condition.view() {
                Some((Op::Eq, [left, right])) => {
                    let (truth, test) =
                        if matches!(left, Term::Bool(..)) { (left, right) } else { (right, left) };
                    let plain = if *truth == Term::truth(true) {
                        test.clone()
                    } else {
                        Term::node(Op::Not, [test.clone()])
                    };
                    written == condition
                        || written == Term::node(Op::Eq, [right.clone(), left.clone()])
                        || matches!(truth, Term::Bool(..)) && written == plain
                }
                _ => written == condition,
            })
        }))
    }

    /// A side condition with its names expanded, in one spelling.
    fn mathematics(
        &self,
        term: &Term,
        literals: &FxHashMap<String, Store>,
        place: Place,
    ) -> Result<Term> {
        let Some((op, args)) = term.view() else {
            let variable = |x: &Name| Term::var(Name::new(&key(x.as_str())));
            return Ok(match term {
                Term::Meta(name, _) => match literals.get(name.as_str()).cloned().map_or_else(
                    || {
                        if place == Place::Store || self.definitions.contains_key(name.as_str()) {
                            self.named_store(name.as_str())
                        } else {
                            Ok(None)
                        }
                    },
                    |store| Ok(Some(store)),
                )? {
                    Some(store) if place != Place::Syntax => Term::Store(store),
                    _ => {
                        match self.value(name.as_str())?.filter(|value| value.as_store().is_none())
                        {
                            Some(value) => self.mathematics(&value, literals, place)?,
                            None => variable(name),
                        }
                    }
                },
                Term::Var(x, _) => variable(x),
                leaf => leaf.clone(),
            });
        };
        let place = |index| match (op, index) {
            _ if place == Place::Syntax => place,
            (Op::App | Op::Lookup | Op::Update, 0) | (Op::Meaning, 2) => Place::Store,
            (Op::Update | Op::App, 1) | (Op::Meaning, 1) | (Op::Subst, _) => Place::Syntax,
            _ => Place::Value,
        };
        let args = args
            .iter()
            .enumerate()
            .map(|(index, arg)| deep(|| self.mathematics(arg, literals, place(index))));
        let args: Vec<_> = args.collect::<Result<_>>()?;
        let op = match op {
            Op::Times => Op::Mul,
            Op::Lookup => Op::App,
            op => op,
        };
        // `-5` is a number, however it came about.
        Ok(match (op, args[..].first().and_then(Term::as_int)) {
            (Op::Neg, Some(n)) => n.negated().map_or_else(|_| term.clone(), Term::int),
            _ => Term::node(op, args),
        })
    }
}

/// Some books write `tt` and `ff`.
fn with_truths(term: &Term) -> Term {
    match term.as_var().map(|x| x.as_str()) {
        Some(name @ ("tt" | "ff")) => Term::truth(name == "tt"),
        _ => deep(|| term.map_args(|_, arg| with_truths(arg))),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Store,
    /// A piece of program, where `s` is a variable even if a store has that name.
    Syntax,
    Value,
}
