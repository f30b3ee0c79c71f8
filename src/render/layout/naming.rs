//! Names for stores and long terms, and the legend that defines them.

use crate::model::{Configuration, Name, Op, Store, Term};
use crate::syntax::{Focus, Mark, Names, Position, Printer, Role, Text, metavariable};
use rustc_hash::{FxHashMap, FxHashSet};

/// How much is abbreviated. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    Nothing,
    Stores,
    Loops,
    LongTerms,
    ShortTerms,
}

impl Naming {
    pub const ALL: [Naming; 5] =
        [Naming::Nothing, Naming::Stores, Naming::Loops, Naming::LongTerms, Naming::ShortTerms];
}

/// A loop or a repeated term narrower than this reads better than any name.
const SHORT: usize = 18;
const LONG: usize = 40;

/// The stores and terms of a figure, in the order of their first appearance.
#[derive(Default)]
pub struct Census {
    order: Vec<Term>,
    /// In how many different places each stands.
    places: FxHashMap<Term, u32>,
    /// Names that the program uses, so that no abbreviation may.
    taken: FxHashSet<Name>,
    pub invariants: FxHashSet<Term>,
}

impl Census {
    /// With room for one small step's tree.
    pub fn roomy() -> Census {
        let places = FxHashMap::with_capacity_and_hasher(32, Default::default());
        Census { order: Vec::with_capacity(32), places, ..Census::default() }
    }

    pub fn avoid(&mut self, name: &str) {
        self.taken.insert(Name::new(name));
    }

    /// A term that holds the mark is not counted, as a name would hide the mark.
    pub fn count(&mut self, mut term: &Term, marked: &[u8]) {
        let mut later = smallvec::SmallVec::<[_; 16]>::new();
        for &index in marked {
            let Some((before, [inner, after @ ..])) =
                term.args().split_at_checked(usize::from(index))
            else {
                break;
            };
            before.iter().for_each(|part| self.count(part, &[]));
            later.extend(after.iter().rev());
            term = inner;
        }
        later.push(term);
        while let Some(term) = later.pop() {
            match term {
                Term::Var(x, _) => _ = self.taken.insert(*x),
                Term::Node(_) | Term::Store(_) => match self.places.get_mut(term) {
                    Some(places) => *places += 1,
                    None => {
                        self.places.insert(term.clone(), 1);
                        self.order.push(term.clone());
                        later.extend(term.args().iter().rev());
                    }
                },
                _ => {}
            }
        }
    }

    pub fn abbreviate(&self, naming: Naming, printer: Printer) -> Abbreviations {
        let mut chosen = Abbreviations::default();
        let mut groups: [(&str, Vec<&Term>); 7] =
            [printer.notation.store.as_str(), "w", "c", "f", "e", "P", "I"]
                .map(|stem| (stem, Vec::new()));
        let reaches = |term: &Term, width: usize| {
            printer.reach([term], width)
                || Printer { budget: width, ..printer }.term(term).width() >= width
        };
        for term in &self.order {
            let is_named = match term.op() {
                None => naming >= Naming::Stores,
                _ if naming >= Naming::Loops && self.invariants.contains(term) => {
                    reaches(term, SHORT / 2)
                }
                _ if naming < Naming::Loops
                    || self.places[term] < 2 && !term.op().is_some_and(Op::is_loop) =>
                {
                    false
                }
                Some(op) if op.is_loop() => reaches(term, SHORT),
                Some(
                    Op::Lookup | Op::Update | Op::Subst | Op::Meaning | Op::Call | Op::Renamed,
                ) => false,
                _ => {
                    naming > Naming::Loops
                        && reaches(term, if naming == Naming::LongTerms { LONG } else { SHORT })
                }
            };
            if is_named {
                groups[if self.invariants.contains(term) { 6 } else { group(term) }].1.push(term);
            }
        }
        for (index, (stem, terms)) in groups.into_iter().enumerate() {
            let first = usize::from(index > 0);
            let plain = (terms.len() == 1).then(|| stem.to_string());
            let spelled =
                plain.into_iter().chain((first..).map(|number| format!("{stem}{number}")));
            let mut free = spelled
                .map(|name| metavariable(&name, printer.charset))
                .filter(|name| !self.is_taken(name));
            for (term, name) in terms.into_iter().zip(&mut free) {
                chosen.define(term.clone(), name);
            }
        }
        chosen
    }

    fn is_taken(&self, name: &str) -> bool {
        self.taken.iter().take(8).any(|x| x.as_str() == name)
            || self.taken.len() > 8 && self.taken.contains(&Name::new(name))
    }
}

/// Stores, loops, other commands, functions, expressions and assertions each have their letter.
fn group(mut term: &Term) -> usize {
    while let Some((Op::If | Op::Let, [.., last])) = term.view() {
        term = last;
    }
    match term.op() {
        None if term.as_store().is_some() => 0,
        Some(op) if op.is_loop() => 1,
        Some(Op::Seq | Op::Assign | Op::Skip | Op::Print | Op::Par | Op::Choice) => 2,
        Some(Op::Fun) => 3,
        Some(Op::And | Op::Or | Op::Implies | Op::Forall | Op::Exists | Op::Not) => 5,
        Some(op) if op.is_comparison() => 5,
        _ => 4,
    }
}

#[derive(Default)]
pub struct Abbreviations {
    pub names: Names,
    order: Vec<Term>,
    used: FxHashSet<String>,
}

/// `σ₁ = {x ↦ 1}` or `w ≡ while …`
pub struct Definition {
    pub name: Text,
    pub body: Text,
}

impl Abbreviations {
    pub fn define(&mut self, term: Term, name: String) {
        self.order.push(term.clone());
        self.names.insert(term, name);
    }

    pub fn note_uses(&mut self, text: &Text) {
        for (name, ..) in text.tokens().filter(|(_, role, _)| *role == Role::Meta) {
            if !self.used.contains(name) {
                self.used.insert(name.to_string());
            }
        }
    }

    /// The names in use, and those that their definitions use: terms, then stores.
    pub fn legend(mut self, printer: Printer) -> impl Iterator<Item = Definition> {
        let order = std::mem::take(&mut self.order);
        let (stores, terms): (Vec<_>, Vec<_>) =
            order.into_iter().partition(|term| term.as_store().is_some());
        let places: FxHashMap<String, usize> =
            terms.iter().map(|term| self.names[term].clone()).zip(0..).collect();
        let mut pending: Vec<usize> = places
            .iter()
            .filter(|(name, _)| self.used.contains(*name))
            .map(|(_, place)| *place)
            .collect();
        let mut bodies = vec![None; terms.len()];
        while let Some(place) = pending.pop() {
            if bodies[place].is_none() {
                // A focus that marks nothing keeps the term itself from being named.
                let opened = Focus::Term(&[u8::MAX], Mark::None);
                let printer = Printer {
                    context: u32::MAX,
                    ..printer.naming(&self.names).at(Position::Expression)
                };
                let body = printer.focused(&terms[place], Some(opened));
                pending.extend(
                    body.tokens()
                        .filter(|token| token.1 == Role::Meta)
                        .filter_map(|token| places.get(token.0)),
                );
                bodies[place] = Some(body);
            }
        }
        bodies.iter().flatten().for_each(|body| self.note_uses(body));
        let named = move |name: &str, sign: &str, body: Text| {
            let mut name = Text::of(name, Role::Meta);
            name.space().put(sign, Role::Symbol);
            Definition { name, body }
        };
        let sign = printer.charset.pick("≡", "=");
        let terms = terms
            .iter()
            .zip(bodies)
            .filter_map(|(term, body)| Some(named(&self.names[term], sign, body?)));
        let terms: Vec<_> = terms.collect();
        let mut previous: Option<Term> = None;
        let stores = stores.into_iter().filter_map(move |store| {
            let name = self.names.get(&store).filter(|name| self.used.contains(*name))?;
            let change =
                previous.replace(store.clone()).and_then(|old| change(&old, store.as_store()?));
            let body = change.map_or_else(
                || printer.term(&store),
                |change| printer.naming(&self.names).formula(&change),
            );
            Some(named(name, "=", body))
        });
        terms.into_iter().chain(stores)
    }
}

/// A large store as one change to the one before, so that the legend stays linear in the run.
fn change(old: &Term, new: &Store) -> Option<Term> {
    const LARGE: usize = 8;
    let before = old.as_store().filter(|_| new.printed_count() > LARGE || new.len() > LARGE)?;
    match (
        before.differences(new).as_slice(),
        new.printed_count().checked_sub(before.printed_count())?,
    ) {
        (&[x], 0) => Some(Term::node(
            Op::Update,
            [old.clone(), Term::var(x), Term::int(new.get(x)?.clone())],
        )),
        ([], 1) => {
            let last = Term::int(new.last_printed(1).pop()?.clone());
            Some(Term::node(Op::Call, [Term::Label(Name::new("output")), old.clone(), last]))
        }
        _ => None,
    }
}

/// Names for the loops of a program, which come back in every step.
pub fn loop_names(start: &Configuration, printer: Printer) -> Abbreviations {
    let mut census = Census::default();
    start.term.iter().for_each(|term| census.count(term, &[]));
    census.abbreviate(Naming::Loops, printer)
}
