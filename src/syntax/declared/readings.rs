//! Builds terms from the parses in a chart, by following its back pointers. Parses that give the
//! same term are one reading, and of several readings the cheapest is meant. Two that cost the same
//! are an ambiguity.

use super::chart::{BackPointer, Chart, Child};
use super::form::Edge;
use super::glossary::Glossary;
use super::lexer::{Lexeme, Lexer};
use super::precedence::PrecedenceLevels;
use super::preferences::Preferences;
use super::productions::Syntax;
use super::table::{EarleyRule, SemanticAction};

use crate::model::{Args, Int, Name, Span, Term, Unknown, deep};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

/// What an operand costs that is looser than the form that it stands in.
const TOO_LOOSE_COST: u32 = 1;

/// A term, or the arguments that an item has read so far, with its cost.
#[derive(Clone)]
pub struct CostedReading<T = Term> {
    pub value: T,
    cost: u32,
    /// The index of the form at its top, unless it is in brackets.
    form: Option<usize>,
    pub flaw: Option<Rc<ReadingFlaw>>,
}

/// Why a reading is an error, if it is the one that is chosen.
pub enum ReadingFlaw {
    /// Two readings of the same stretch.
    Ambiguous([Term; 2]),
    /// An integer with more bits than the limit.
    LongNumber(Span),
}

/// The cheapest readings so far. Two are enough to show that there are several.
type Cheapest<T> = SmallVec<[CostedReading<T>; 1]>;

#[derive(Clone)]
enum ParseState {
    Unread,
    /// The parse is being read. One that needs itself gets no reading for that part, and so ends.
    InProgress,
    Read(Option<CostedReading>),
}

/// Finds the readings of the parses in one chart, and remembers them.
pub struct Readings<'a> {
    chart: &'a Chart<'a>,
    syntax: &'a Syntax,
    levels: &'a PrecedenceLevels,
    preferences: &'a Preferences,
    text: &'a str,
    lexemes: &'a [Lexeme],
    /// Indexed as the parses of the chart are.
    parses: Vec<ParseState>,
    /// The arguments before the dot of each item that has several back pointers.
    prefixes: FxHashMap<u32, Cheapest<Args>>,
    /// A named unknown has the number of the lexeme where it was first met.
    unknowns: FxHashMap<&'a str, u32>,
    glossary: Option<&'a dyn Glossary>,
    /// The glossary's number for the unknown at each lexeme.
    glossary_numbers: FxHashMap<u32, u32>,
}

impl<'a> Readings<'a> {
    pub fn new(
        chart: &'a Chart<'a>,
        Lexer { syntax, glossary, .. }: Lexer<'a>,
        levels: &'a PrecedenceLevels,
        preferences: &'a Preferences,
        text: &'a str,
        lexemes: &'a [Lexeme],
    ) -> Readings<'a> {
        Readings {
            chart,
            syntax,
            levels,
            text,
            lexemes,
            parses: vec![ParseState::Unread; chart.parses.len()],
            prefixes: FxHashMap::default(),
            unknowns: FxHashMap::default(),
            preferences,
            glossary,
            glossary_numbers: FxHashMap::default(),
        }
    }

    /// The cheapest reading of `parses`, which all cover the same stretch.
    pub fn of(&mut self, parses: &[u32]) -> Option<CostedReading> {
        let preferences = self.preferences;
        let mut cheapest = Cheapest::new();
        for reading in parses.iter().filter_map(|parse| self.parse(*parse)) {
            offer(&mut cheapest, reading, |a, b| preferences.prefers(a, b));
        }
        single_reading(cheapest)
    }

    fn parse(&mut self, index: u32) -> Option<CostedReading> {
        match &self.parses[index as usize] {
            ParseState::Unread => {}
            ParseState::InProgress => return None,
            ParseState::Read(reading) => return reading.clone(),
        }
        self.parses[index as usize] = ParseState::InProgress;
        let chart = self.chart;
        let mut cheapest = Cheapest::new();
        let parse = &chart.parses[index as usize];
        let lexemes = chart.calls[parse.call as usize].start as usize..parse.end as usize;
        for &item in &parse.items {
            let production = self.production(item);
            for args in deep(|| self.arguments(item)) {
                let reading = self.built(production, args, lexemes.clone());
                offer(&mut cheapest, reading, |a, b| self.preferences.prefers(a, b));
            }
        }
        let reading = single_reading(cheapest);
        self.parses[index as usize] = ParseState::Read(reading.clone());
        reading
    }

    fn production(&self, item: u32) -> &'a EarleyRule {
        &self.chart.table.productions[self.chart.items[item as usize].0.production as usize]
    }

    /// The cheapest readings of what stands before the dot of `item`.
    fn arguments(&mut self, item: u32) -> Cheapest<Args> {
        let Some(first) = self.chart.items[item as usize].1 else {
            return smallvec![CostedReading {
                value: Args::new(),
                cost: 0,
                form: None,
                flaw: None
            }];
        };
        let others = self.chart.other_back_pointers.get(&item);
        if others.is_some()
            && let Some(known) = self.prefixes.get(&item)
        {
            return known.clone();
        }
        let mut cheapest = Cheapest::new();
        for back_pointer in std::iter::once(&first).chain(others.into_iter().flatten()) {
            for args in self.follow(*back_pointer) {
                offer(&mut cheapest, args, |a, b| match self.production(item).action {
                    SemanticAction::Node(op) => self.preferences.prefers_operands(op, a, b),
                    _ => false,
                });
            }
        }
        if others.is_some() {
            self.prefixes.insert(item, cheapest.clone());
        }
        cheapest
    }

    /// The readings of the arguments of `previous`, each with `child` as one more.
    fn follow(&mut self, BackPointer { previous, child }: BackPointer) -> Cheapest<Args> {
        let production = self.production(previous);
        let dot = self.chart.items[previous as usize].0.dot as usize;
        let mut readings = self.arguments(previous);
        let child = match child {
            Child::Terminal => return readings,
            Child::Parse(parse) => self.parse(parse),
            Child::LeftOut => self.chart.table.left_out(production.symbols[dot]).map(|empty| {
                CostedReading { value: empty.clone(), cost: 0, form: None, flaw: None }
            }),
        };
        let Some(child) = child else { return Cheapest::new() };
        let edge = [(0, Edge::First), (production.symbols.len() - 1, Edge::Last)]
            .into_iter()
            .find(|(at, _)| *at == dot);
        let is_too_loose =
            production.form.zip(child.form).zip(edge).is_some_and(|((outer, inner), (_, edge))| {
                self.levels.is_too_loose(&self.syntax.forms[outer], edge, &self.syntax.forms[inner])
            });
        for args in &mut readings {
            args.value.push(child.value.clone());
            args.cost =
                args.cost.saturating_add(child.cost + TOO_LOOSE_COST * u32::from(is_too_loose));
            args.form = child.form;
            args.flaw = smaller_flaw(args.flaw.take(), child.flaw.clone());
        }
        readings
    }

    /// The reading that `production` builds from `args`, which cover these `lexemes`.
    fn built(
        &mut self,
        production: &EarleyRule,
        mut args: CostedReading<Args>,
        lexemes: std::ops::Range<usize>,
    ) -> CostedReading {
        let range =
            self.lexemes[lexemes.start].range.start..self.lexemes[lexemes.end - 1].range.end;
        let text = &self.text[range.clone()];
        let span = Span::from(range);
        let value = match &production.action {
            SemanticAction::Node(op) => Term::node_at(*op, args.value, span),
            SemanticAction::Same => args.value.swap_remove(0),
            SemanticAction::Grouping => {
                args.cost += u32::from(args.value[0].is_barred());
                args.value.swap_remove(0)
            }
            SemanticAction::Tuple { op, item } => {
                let list = &args.value[0];
                args.cost += u32::from(list.op() == Some(*item) && !list.args()[0].is_barred());
                Term::node_at(*op, args.value, span)
            }
            SemanticAction::Constant(term) => term.clone(),
            SemanticAction::Template(template) => template.filled(&args.value, span),
            SemanticAction::Integer => {
                Int::parse(text).map(|n| Term::int_at(n, span)).unwrap_or_else(|| {
                    args.flaw = Some(Rc::new(ReadingFlaw::LongNumber(span)));
                    Term::Hole
                })
            }
            SemanticAction::Name(kind) => {
                let literal = self.syntax.literal_sort(*kind).map(|sort| sort.normalised(text));
                Term::Var(
                    Name::of_kind(literal.as_deref().unwrap_or(text.trim_matches('"')), *kind),
                    span,
                )
            }
            SemanticAction::Metavariable if self.glossary.is_some() => {
                Term::Meta(Name::new(text), span)
            }
            SemanticAction::Metavariable => Term::Meta(self.syntax.metavariable(text), span),
            SemanticAction::Unknown(sort) => {
                let position = lexemes.start as u32;
                let is_named = !text.trim_start_matches('?').is_empty();
                let number = match self.glossary {
                    Some(glossary) => *self
                        .glossary_numbers
                        .entry(position)
                        .or_insert_with(|| glossary.unknown(text)),
                    None if is_named => *self.unknowns.entry(text).or_insert(position),
                    None => position,
                };
                Term::Unknown(Unknown { number, sort: *sort })
            }
        };
        let form = if production.symbols.len() == 1 { args.form } else { production.form };
        CostedReading {
            value,
            cost: args.cost.saturating_add(production.cost),
            form,
            flaw: args.flaw,
        }
    }
}

/// Keeps `reading` among the `cheapest`, unless it costs more than they do.
fn offer<T: PartialEq>(
    cheapest: &mut Cheapest<T>,
    reading: CostedReading<T>,
    prefers: impl Fn(&T, &T) -> bool,
) {
    let beats = |a: &CostedReading<T>, b: &CostedReading<T>| {
        a.cost < b.cost || a.cost == b.cost && prefers(&a.value, &b.value)
    };
    cheapest.retain(|kept| !beats(&reading, kept));
    if cheapest.iter().any(|kept| beats(kept, &reading)) {
        return;
    }
    match cheapest.iter().position(|kept| kept.value == reading.value) {
        Some(same) => cheapest[same].flaw = smaller_flaw(cheapest[same].flaw.take(), reading.flaw),
        None if cheapest.len() < 2 => cheapest.push(reading),
        None => {}
    }
}

/// The first of the `cheapest` readings, with an ambiguity as its flaw if there is a second.
fn single_reading(cheapest: Cheapest<Term>) -> Option<CostedReading> {
    let mut readings = cheapest.into_iter();
    let mut first = readings.next()?;
    if let Some(second) = readings.next() {
        let ambiguity = Rc::new(ReadingFlaw::Ambiguous([first.value.clone(), second.value]));
        first.flaw = smaller_flaw(smaller_flaw(first.flaw.take(), second.flaw), Some(ambiguity));
    }
    Some(first)
}

/// The flaw that covers less of the text.
fn smaller_flaw(a: Option<Rc<ReadingFlaw>>, b: Option<Rc<ReadingFlaw>>) -> Option<Rc<ReadingFlaw>> {
    let length = |flaw: &Rc<ReadingFlaw>| match &**flaw {
        ReadingFlaw::Ambiguous([term, _]) => term.span().range().map_or(0, |range| range.len()),
        ReadingFlaw::LongNumber(_) => 0,
    };
    a.into_iter().chain(b).min_by_key(length)
}
