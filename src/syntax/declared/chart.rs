//! An Earley parser, which keeps every parse.
//!
//! Precedence is applied on the way. A call knows which forms may not start its term, and a
//! finished term knows which may not take it as their first operand. A term is finished only if the
//! next token can follow it there, so a chain takes linear time whichever way it leans.

use super::form::Edge;
use super::lexer::Lexeme;
use super::productions::Syntax;
use super::table::{Symbol, Table};
use crate::model::deep;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A production, read as far as its dot.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Item {
    pub production: u32,
    pub dot: u32,
    pub call: u32,
    /// Once it is finished, the forms that may not follow it.
    refused: Refused,
}

/// How an item came about: from the one before, and what stands at the symbol between them.
#[derive(Clone, Copy)]
pub struct Link {
    pub previous: u32,
    pub child: Child,
}

#[derive(Clone, Copy)]
pub enum Child {
    Terminal,
    Parse(u32),
    LeftOut,
}

/// A nonterminal that is wanted at a position.
pub struct Call {
    pub start: u32,
    /// The forms that may not start it.
    refused: Refused,
    waiting: SmallVec<[u32; 4]>,
    is_root: bool,
}

/// The finished items of a call that end at one position.
pub struct Parse {
    pub call: u32,
    pub end: u32,
    pub items: SmallVec<[u32; 1]>,
}

/// The number of a set of constructors. The first set is empty.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Refused(u32);

/// The terminals of a lexeme by number, each with how many lexemes it takes.
type Lookahead = SmallVec<[(u32, u8); 2]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precedence {
    Applied,
    Ignored,
}

pub struct Chart<'a> {
    pub table: &'a Table,
    syntax: &'a Syntax,
    /// Each with its first link, unless its dot is at the start.
    pub items: Vec<(Item, Option<Link>)>,
    pub other_links: FxHashMap<u32, Vec<Link>>,
    pub calls: Vec<Call>,
    pub parses: Vec<Parse>,
    /// The last position that anything reached, and the terminals that were wanted there.
    pub position: usize,
    pub wanted: FixedBitSet,
    /// How many more items and links there may be.
    work: usize,
    sets: Vec<FixedBitSet>,
    set_numbers: FxHashMap<FixedBitSet, Refused>,
    unions: FxHashMap<(Refused, Refused), Refused>,
    /// For each constructor, as in [`Table::refused`].
    refused: Vec<[Refused; 2]>,
    /// The present lexeme, and a number that it shares with those like it.
    lookahead: (Lookahead, u32),
    can_follow: FxHashMap<(u32, Refused, u32), bool>,
    here: Here,
}

/// What is known only of the present position.
#[derive(Default)]
struct Here {
    items: FxHashMap<Item, u32>,
    calls: FxHashMap<(u32, Refused), u32>,
    parses: FxHashMap<(u32, Refused), u32>,
    /// The items that have read one lexeme from here, and those that have read two.
    scanned: [Vec<(Item, Link)>; 2],
}

impl<'a> Chart<'a> {
    pub fn new(
        table: &'a Table,
        syntax: &'a Syntax,
        precedence: Precedence,
        work: usize,
    ) -> Chart<'a> {
        let mut chart = Chart {
            table,
            syntax,
            items: Vec::new(),
            other_links: FxHashMap::default(),
            calls: Vec::new(),
            parses: Vec::new(),
            position: 0,
            wanted: FixedBitSet::with_capacity(table.terminals.len()),
            work,
            sets: vec![FixedBitSet::new()],
            set_numbers: FxHashMap::default(),
            unions: FxHashMap::default(),
            refused: vec![Default::default(); table.refused.len()],
            lookahead: Default::default(),
            can_follow: FxHashMap::default(),
            here: Here::default(),
        };
        if precedence == Precedence::Applied {
            chart.refused = table
                .refused
                .iter()
                .map(|sets| sets.each_ref().map(|set| chart.number(set)))
                .collect();
        }
        chart
    }

    pub fn is_spent(&self) -> bool {
        self.work == 0
    }

    /// Reads as far as it can. The calls of `roots` are the first, in order.
    pub fn fill(&mut self, roots: &[u32], lexemes: &[Lexeme]) {
        let mut kinds = FxHashMap::default();
        for (position, lexeme) in lexemes.iter().enumerate() {
            if position > 0 && self.here.scanned.iter().all(Vec::is_empty) || self.is_spent() {
                return;
            }
            let terminals = lexeme
                .terminals
                .iter()
                .map(|own| (own, 1))
                .chain(lexeme.with_next.iter().map(|own| (own, 2)));
            let lookahead: Lookahead = terminals
                .filter_map(|(own, length)| Some((*self.table.terminals.get(own)?, length)))
                .collect();
            let next = kinds.len() as u32;
            self.lookahead = (lookahead.clone(), *kinds.entry(lookahead).or_insert(next));
            let mut done = self.move_to(position);
            for root in roots.iter().filter(|_| position == 0) {
                let call = self.call(*root, Refused::default());
                self.calls[call as usize].is_root = true;
            }
            while done < self.items.len() && !self.is_spent() {
                self.process(done as u32);
                done += 1;
            }
        }
    }

    /// Gives the index of the first item there.
    fn move_to(&mut self, position: usize) -> usize {
        let first = self.items.len();
        self.position = position;
        self.wanted.clear();
        self.here.items.clear();
        self.here.calls.clear();
        self.here.parses.clear();
        let arrived = std::mem::take(&mut self.here.scanned[0]);
        self.here.scanned.swap(0, 1);
        arrived.into_iter().for_each(|(item, link)| self.add(item, link));
        first
    }

    fn starts(&self, terminals: &FixedBitSet) -> bool {
        self.lookahead.0.iter().any(|(terminal, _)| terminals.contains(*terminal as usize))
    }

    fn add(&mut self, item: Item, link: Link) {
        let (first, may_end) =
            &self.table.productions[item.production as usize].rest[item.dot as usize];
        if !may_end && !self.starts(first) {
            return;
        }
        self.work = self.work.saturating_sub(1);
        let next = self.items.len() as u32;
        match *self.here.items.entry(item).or_insert(next) {
            index if index == next => self.items.push((item, Some(link))),
            index => self.other_links.entry(index).or_default().push(link),
        }
    }

    fn process(&mut self, index: u32) {
        let (item, table) = (self.items[index as usize].0, self.table);
        let symbols = &table.productions[item.production as usize].symbols;
        let advanced = Item { dot: item.dot + 1, ..item };
        match symbols.get(item.dot as usize).copied() {
            None => self.finish(index, item),
            Some(Symbol::Terminal(wanted)) => {
                self.wanted.insert(wanted as usize);
                for &(_, length) in self.lookahead.0.iter().filter(|(own, _)| *own == wanted) {
                    let link = Link { previous: index, child: Child::Terminal };
                    self.here.scanned[usize::from(length) - 1].push((advanced, link));
                }
            }
            Some(symbol @ (Symbol::Call(nonterminal) | Symbol::Place(nonterminal))) => {
                let refused = match self.constructor(item) {
                    _ if item.dot == 0 => self.calls[item.call as usize].refused,
                    Some(own) if item.dot as usize + 1 == symbols.len() => self.refused[own][0],
                    _ => Refused::default(),
                };
                let call = self.call(nonterminal, refused);
                self.calls[call as usize].waiting.push(index);
                if table.left_out(symbol).is_some() {
                    self.add(advanced, Link { previous: index, child: Child::LeftOut });
                }
            }
        }
    }

    fn constructor(&self, item: Item) -> Option<usize> {
        Some(self.syntax.forms[self.table.productions[item.production as usize].form?].constructor)
    }

    fn call(&mut self, nonterminal: u32, refused: Refused) -> u32 {
        let call = self.calls.len() as u32;
        if let Some(known) = self.here.calls.get(&(nonterminal, refused)) {
            return *known;
        }
        self.here.calls.insert((nonterminal, refused), call);
        self.calls.push(Call {
            start: self.position as u32,
            refused,
            waiting: SmallVec::new(),
            is_root: false,
        });
        for &production in &self.table.choices[nonterminal as usize] {
            let item = Item { production, dot: 0, call, refused: Refused::default() };
            if self.starts(&self.table.productions[production as usize].rest[0].0)
                && !self.is_refused(item, refused)
            {
                self.work = self.work.saturating_sub(1);
                self.items.push((item, None));
            }
        }
        call
    }

    /// Whether `item` is about to read the first operand of one of these forms.
    fn is_refused(&self, item: Item, refused: Refused) -> bool {
        let form = self.table.productions[item.production as usize].form.filter(|_| item.dot == 0);
        form.map(|form| &self.syntax.forms[form]).is_some_and(|form| {
            self.sets[refused.0 as usize].contains(form.constructor) && form.is_open(Edge::First)
        })
    }

    fn finish(&mut self, index: u32, item: Item) {
        let is_empty = self.calls[item.call as usize].start as usize == self.position;
        if is_empty || !self.can_follow(item.call, item.refused) {
            return;
        }
        let next = self.parses.len() as u32;
        let parse = *self.here.parses.entry((item.call, item.refused)).or_insert(next);
        if parse != next {
            return self.parses[parse as usize].items.push(index);
        }
        self.parses.push(Parse {
            call: item.call,
            end: self.position as u32,
            items: smallvec::smallvec![index],
        });
        for place in 0..self.calls[item.call as usize].waiting.len() {
            let previous = self.calls[item.call as usize].waiting[place];
            if let Some(advanced) = self.advanced(previous, item.refused) {
                self.add(advanced, Link { previous, child: Child::Parse(parse) });
            }
        }
    }

    /// A waiting item, once it has read a term that these forms may not follow.
    fn advanced(&mut self, waiting: u32, refused: Refused) -> Option<Item> {
        let item =
            Some(self.items[waiting as usize].0).filter(|own| !self.is_refused(*own, refused))?;
        let is_last =
            item.dot as usize + 1 == self.table.productions[item.production as usize].symbols.len();
        let refused = match self.constructor(item) {
            _ if !is_last => Refused::default(),
            Some(own) => self.union(refused, self.refused[own][1]),
            None => refused,
        };
        Some(Item { dot: item.dot + 1, refused, ..item })
    }

    /// Whether the present lexeme can come after a term of this call. A wrong yes costs only time.
    fn can_follow(&mut self, call: u32, refused: Refused) -> bool {
        let key = (call, refused, self.lookahead.1);
        if let Some(known) = self.can_follow.get(&key) {
            return *known;
        }
        self.can_follow.insert(key, true);
        let is_end =
            self.calls[call as usize].is_root && self.lookahead.0.iter().any(|(own, _)| *own == 0);
        let can = is_end
            || (0..self.calls[call as usize].waiting.len()).any(|place| {
                let Some(item) = self.advanced(self.calls[call as usize].waiting[place], refused)
                else {
                    return false;
                };
                let (first, may_end) =
                    &self.table.productions[item.production as usize].rest[item.dot as usize];
                self.starts(first) || *may_end && deep(|| self.can_follow(item.call, item.refused))
            });
        self.can_follow.insert(key, can);
        can
    }

    fn number(&mut self, set: &FixedBitSet) -> Refused {
        if set.is_clear() {
            return Refused::default();
        }
        self.set_numbers.get(set).copied().unwrap_or_else(|| {
            let number = Refused(self.sets.len() as u32);
            self.sets.push(set.clone());
            self.set_numbers.insert(set.clone(), number);
            number
        })
    }

    fn union(&mut self, a: Refused, b: Refused) -> Refused {
        if a == b || a.0 == 0 || b.0 == 0 {
            return Refused(a.0.max(b.0));
        }
        self.unions.get(&(a, b)).copied().unwrap_or_else(|| {
            let union = self.number(&(&self.sets[a.0 as usize] | &self.sets[b.0 as usize]));
            self.unions.insert((a, b), union);
            union
        })
    }

    /// The parses of a call that end at the present position.
    pub fn finished(&self, call: u32) -> Vec<u32> {
        let mut parses: Vec<_> = self
            .here
            .parses
            .iter()
            .filter(|((own, _), _)| *own == call)
            .map(|(_, parse)| *parse)
            .collect();
        parses.sort_unstable();
        parses
    }
}
