//! Reading the terms of an answer, with the names that its `where` lines define.

use super::Result;
use super::recall::{Recall, SHORTEST};
use crate::model::{
    Derivation, Judgement, Name, Relation, Sort, Source, Term, Unknown, deep, lettered,
};
use crate::practice::read::entries::Entry;
use crate::practice::read::marks::definition;
use crate::practice::read::written::{Sides, Written};
use crate::rules::Rules;
use crate::rules::declared::Declared;
use crate::syntax::declared::{
    Defined, Dialect, Glossary, Nonterminal, Passage, plain_metavariable, stem,
};
use crate::syntax::symbols::in_latin;
use crate::syntax::{Charset, Names, Piece};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

/// An unknown that is written as one is printed has the number that prints so. Then come those with
/// other names, and then the bare ones.
const FIRST_NAMED: u32 = 26_000;
const FIRST_GAP: u32 = 1 << 23;
pub const FIRST_UNWRITTEN: u32 = 1 << 28;

pub fn is_lettered(unknown: Unknown) -> bool {
    unknown.number < FIRST_NAMED
}

/// Whether it was written `?` or `??`.
pub fn is_gap(unknown: Unknown) -> bool {
    (FIRST_GAP..FIRST_UNWRITTEN).contains(&unknown.number)
}

pub struct Terms<'r> {
    pub rules: &'r Rules,
    pub(super) declared: &'r Declared,
    /// The program's own names, which no other spelling of a defined one may hide.
    taken: &'r FxHashSet<Name>,
    definitions: Vec<Definition>,
    /// The index of each, by its key.
    indices: FxHashMap<String, usize>,
    unknowns: RefCell<FxHashMap<String, u32>>,
    gaps: Cell<u32>,
    /// A derivation often has one judgement many times.
    judgements: RefCell<FxHashMap<String, Judgement>>,
    recall: RefCell<Recall>,
}

struct Definition {
    entry: Entry,
    value: RefCell<Value>,
}

#[derive(Clone)]
enum Value {
    Unread,
    BeingRead,
    Known(Rc<Defined>),
}

/// `Γ₁` and `Gamma1` are one name.
fn key(name: &str) -> String {
    in_latin(&plain_metavariable(name))
}

impl Definition {
    /// The name, and what it stands for.
    fn sides(&self) -> (Piece<'_>, Piece<'_>) {
        definition(self.entry.piece()).expect("it was taken for a definition")
    }
}

impl<'r> Terms<'r> {
    /// Each entry is a definition.
    pub fn new(rules: &'r Rules, taken: &'r FxHashSet<Name>, entries: Vec<Entry>) -> Result<Self> {
        let unread = |entry| Definition { entry, value: RefCell::new(Value::Unread) };
        let (definitions, mut indices) =
            (Vec::from_iter(entries.into_iter().map(unread)), FxHashMap::default());
        for (index, own) in definitions.iter().enumerate() {
            let (name, _) = own.sides();
            if indices.insert(key(name.text), index).is_some() {
                let error = own
                    .entry
                    .source
                    .error(name.span(), format!("`{}` is defined twice", name.text));
                return Err(error.hint("give one of them another name"));
            }
        }
        let declared = rules.declared.as_deref().expect("the notation is declared");
        let (unknowns, gaps, judgements, recall) = Default::default();
        let terms = Terms {
            rules,
            declared,
            taken,
            definitions,
            indices,
            unknowns,
            gaps,
            judgements,
            recall,
        };
        terms.definitions.iter().try_for_each(|own| terms.value(own).map(drop))?;
        Ok(terms)
    }

    /// What each defined term is called.
    pub fn names(&self) -> Names {
        let named = |own: &Definition| {
            Some((self.value(own).ok()?.term.clone(), own.sides().0.text.into()))
        };
        self.definitions.iter().filter_map(named).collect()
    }

    fn read(&self, at: Passage, roots: &[Nonterminal]) -> Result<Term> {
        self.declared.mixfix.read_in(self, at, Dialect::Program, roots)
    }

    pub fn of_sort(&self, at: Passage, sort: Sort) -> Result<Term> {
        match sort == self.declared.any {
            true => self.of_any_sort(at),
            false => self.read(at, &[Nonterminal::Term(sort)]),
        }
    }

    /// Of the first sort that it can have, lists last.
    fn of_any_sort(&self, at: Passage) -> Result<Term> {
        let syntax = &self.declared.mixfix.syntax;
        let mut sorts: Vec<_> = syntax.all().collect();
        sorts.sort_by_key(|sort| syntax.list(*sort).is_some());
        self.read(at, &Vec::from_iter(sorts.into_iter().map(Nonterminal::Term)))
    }

    /// Of any form.
    pub fn judgement(&self, at: Passage) -> Result<Judgement> {
        if let Some(known) = self.judgements.borrow().get(at.text()) {
            return Ok(known.clone());
        }
        let (gaps, is_long) = (self.gaps.get(), at.text().len() >= SHORTEST);
        let recalled = is_long.then(|| self.recalled(at.text())).flatten();
        let judgement = recalled.map_or_else(|| self.goal(self, at), Ok)?;
        if is_long && self.definitions.is_empty() {
            self.recall.borrow_mut().note(
                &judgement,
                at.text(),
                self.rules.printer(Charset::Unicode),
            );
        }
        if gaps == self.gaps.get() {
            self.judgements.borrow_mut().insert(at.text().into(), judgement.clone());
        }
        Ok(judgement)
    }

    fn goal(&self, glossary: &dyn Glossary, at: Passage) -> Result<Judgement> {
        let term =
            self.declared.mixfix.read_in(glossary, at, Dialect::Program, &[Nonterminal::Goal])?;
        Ok(self.declared.judgement(&term, self.rules.notation).expect("a goal is a judgement"))
    }

    fn recalled(&self, text: &str) -> Option<Judgement> {
        let shortened = self.recall.borrow().shortened(text)?;
        let (source, more) =
            (Source::new("", &*shortened.text), &|word: &str| shortened.meaning(word).cloned());
        let judgement = self.goal(&Extended { terms: self, more }, Passage::whole(&source)).ok()?;
        shortened.is_faithful(&judgement).then_some(judgement)
    }

    /// The index of the form of a small step.
    fn step_form(&self) -> Result<usize> {
        self.rules.require(Relation::SMALL_STEP)?;
        let step = self.declared.relations.iter().find(|(_, own)| *own == Relation::SMALL_STEP);
        Ok(step.expect("each section has a form").0)
    }

    /// The label in `text`, if that is the arrow of a small step.
    pub(super) fn arrow(&self, text: &str) -> Option<Option<Term>> {
        let (source, form) = (Source::new("", format!("? {text} ?")), self.step_form().ok()?);
        let step = self.read(Passage::whole(&source), &[Nonterminal::Judgement(form)]).ok()?;
        match step.args() {
            [Term::Unknown(_), label @ .., Term::Unknown(_)] => Some(label.first().cloned()),
            _ => None,
        }
    }

    /// A side condition of `node`, which may call a term what the rule calls it.
    pub fn condition(&self, at: Passage, node: &Derivation) -> Result<Term> {
        let more = &|word: &str| {
            let mut bound = node.bound().filter(|_| !self.is_own(word));
            bound.find(|(name, _)| key(name.as_str()) == key(word)).map(|(_, term)| term.clone())
        };
        let glossary = Extended { terms: self, more };
        self.declared.mixfix.read_in(&glossary, at, Dialect::Condition, &[Nonterminal::Line])
    }

    /// Whether `word` is a name of the program or a keyword of its language.
    pub(super) fn is_own(&self, word: &str) -> bool {
        self.taken.contains(&Name::new(word)) || self.declared.mixfix.has_token(word)
    }

    fn defined(&self, term: Term) -> Rc<Defined> {
        let all = self.declared.mixfix.syntax.all();
        let sorts = all.filter(|sort| self.rules.signature.sorts.is(&term, *sort)).collect();
        Rc::new(Defined { term, sorts })
    }

    fn value(&self, own: &Definition) -> Result<Rc<Defined>> {
        let (name, body) = own.sides();
        let at = Passage { source: &own.entry.source, piece: body };
        match own.value.replace(Value::BeingRead) {
            Value::Unread => {}
            Value::BeingRead => {
                return at
                    .refuse(format!("`{}` is defined by itself", name.text), "write it out once");
            }
            Value::Known(value) => {
                own.value.replace(Value::Known(value.clone()));
                return Ok(value);
            }
        }
        let value = self.defined(deep(|| self.body(name.text, at))?);
        own.value.replace(Value::Known(value.clone()));
        Ok(value)
    }

    /// Of the sort that its name suggests, if it can be.
    fn body(&self, name: &str, at: Passage) -> Result<Term> {
        let (syntax, letter) = (&self.declared.mixfix.syntax, key(stem(name)));
        let is_suggested = |sort: &Sort| {
            syntax.sorts[sort.index()].names.iter().any(|own| key(own.as_str()) == letter)
        };
        match syntax.all().find(is_suggested).map(|sort| self.of_sort(at, sort)) {
            Some(suggested) => suggested.or_else(|error| self.of_any_sort(at).or(Err(error))),
            None => self.of_any_sort(at),
        }
    }
}

impl Sides for Terms<'_> {
    fn side(&self, source: &Arc<Source>, piece: Piece) -> Result<Written> {
        let mut sorts: Vec<_> =
            self.declared.mixfix.syntax.forms[self.step_form()?].places().collect();
        sorts.drain(1..sorts.len() - 1);
        sorts.dedup();
        let roots: Vec<_> = sorts.into_iter().map(Nonterminal::Term).collect();
        let term = self.read(Passage { source, piece }, &roots)?;
        Ok(Written::whole(term, &self.rules.signature.binders))
    }
}

impl Glossary for Terms<'_> {
    fn meaning(&self, word: &str) -> Result<Option<Rc<Defined>>> {
        if self.definitions.is_empty() {
            return Ok(None);
        }
        let own = self.indices.get(&key(word)).map(|index| &self.definitions[*index]);
        let is_meant = |own: &&Definition| own.sides().0.text == word || !self.is_own(word);
        own.filter(is_meant).map(|own| self.value(own)).transpose()
    }

    fn unknown(&self, text: &str) -> u32 {
        let name = text.trim_start_matches('?');
        if name.is_empty() {
            return FIRST_GAP + self.gaps.replace(self.gaps.get() + 1);
        }
        let mut all = self.unknowns.borrow_mut();
        let next = FIRST_NAMED + all.len() as u32;
        *all.entry(name.into()).or_insert_with(|| number_of(name).unwrap_or(next))
    }
}

/// The number that is printed so.
fn number_of(name: &str) -> Option<u32> {
    let letter = name.bytes().next().filter(u8::is_ascii_lowercase)?;
    let round = if name.len() == 1 { 0 } else { name[1..].parse::<u16>().ok()? };
    let number = 26 * u32::from(round) + u32::from(letter - b'a');
    (number < FIRST_NAMED && lettered(number) == name).then_some(number)
}

/// The names of an answer, and then some more.
struct Extended<'a> {
    terms: &'a Terms<'a>,
    more: &'a dyn Fn(&str) -> Option<Term>,
}

impl Glossary for Extended<'_> {
    fn meaning(&self, word: &str) -> Result<Option<Rc<Defined>>> {
        Ok(self.terms.meaning(word)?.or_else(|| Some(self.terms.defined((self.more)(word)?))))
    }

    fn unknown(&self, text: &str) -> u32 {
        self.terms.unknown(text)
    }
}
