//! Parsing one text: the attempts, their limits, and which error explains a failure.

use super::Result;
use super::ambiguity::Ambiguity;
use super::chart::{Chart, Precedence};
use super::heads::Heads;
use super::lexer::{Lexeme, Lexer};
use super::lexicon::{Dialect, Terminal};
use super::precedence::Levels;
use super::readings::{Flaw, Readings};
use super::table::{Nonterminal, Table};
use super::unexpected::unexpected;
use super::words::Passage;
use crate::model::{Diagnostic, Term, limits};

/// The items and links of one parse: so many for any text, so many more a token, so many in all.
const LEAST_WORK: usize = 200_000;
const WORK_PER_TOKEN: usize = 600;
const MOST_WORK: usize = 12_000_000;
/// Past that, an ambiguity is looked for among so many of the first parses.
const PARSES_SEARCHED: usize = 5_000;

pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub heads: &'a Heads,
    pub levels: &'a Levels,
    pub table: &'a Table,
    pub passage: Passage<'a>,
    /// No two are the same.
    pub roots: &'a [Nonterminal],
}

impl<'a> Parser<'a> {
    /// The text as each of the roots, where it is one.
    pub fn parse(&self) -> Result<Vec<Option<Term>>> {
        let lexemes = self.lexer.split(self.passage)?;
        let work = (LEAST_WORK + WORK_PER_TOKEN * lexemes.len()).min(MOST_WORK);
        let chart = self.chart(&lexemes, Precedence::Applied, work);
        if let Some(readings) = self.readings(&chart, &lexemes) {
            return readings;
        } else if chart.is_spent() {
            return Err(self.overrun(&chart, &lexemes, work));
        }
        // Precedence only chooses, so a text may have a reading without it. Or it may have two.
        let liberal = Lexer { is_liberal: true, ..self.lexer }.split(self.passage)?;
        let attempt = |lexemes, precedence, work| {
            self.readings(&self.chart(lexemes, precedence, work), lexemes)
        };
        let readings = attempt(&liberal, Precedence::Applied, work)
            .or_else(|| attempt(&lexemes, Precedence::Ignored, LEAST_WORK));
        readings.unwrap_or_else(|| Err(self.refusal(lexemes, chart.position)))
    }

    fn numbered_roots(&self) -> Vec<u32> {
        self.roots.iter().filter_map(|root| self.table.nonterminals.get(root).copied()).collect()
    }

    fn chart(&self, lexemes: &[Lexeme], precedence: Precedence, work: usize) -> Chart<'a> {
        let mut chart = Chart::new(self.table, self.lexer.syntax, precedence, work);
        chart.fill(&self.numbered_roots(), lexemes);
        chart
    }

    /// `None` if the chart has no parse of the whole text.
    fn readings(&self, chart: &Chart, lexemes: &[Lexeme]) -> Option<Result<Vec<Option<Term>>>> {
        if chart.position + 1 < lexemes.len() || chart.is_spent() {
            return None;
        }
        let text = &self.passage.source.text;
        let mut readings = Readings::new(chart, self.lexer, self.levels, text, lexemes);
        let mut calls = 0..;
        let reading = |root| {
            self.table.nonterminals.get(root)?;
            let reading = readings.of(&chart.finished(calls.next()?))?;
            Some(reading.flaw.map_or(Ok(reading.value), |flaw| Err(self.flawed(&flaw))))
        };
        let all: Vec<_> = self.roots.iter().map(reading).collect();
        all.iter().any(Option::is_some).then(|| all.into_iter().map(Option::transpose).collect())
    }

    fn flawed(&self, flaw: &Flaw) -> Diagnostic {
        let Parser { heads, levels, passage, lexer, .. } = *self;
        match flaw {
            Flaw::Ambiguous([a, b]) => {
                Ambiguity { syntax: lexer.syntax, heads, levels, passage }.error([a, b])
            }
            Flaw::LongNumber(at) => {
                let bits = limits::INTEGER_BITS;
                passage
                    .source
                    .error(*at, format!("this integer has more than the limit of {bits} bits"))
            }
        }
    }

    /// The work of a parse grows so far almost only by an ambiguity, which then shows early.
    fn overrun(&self, chart: &Chart, lexemes: &[Lexeme], work: usize) -> Diagnostic {
        let source = self.passage.source;
        let mut readings = Readings::new(chart, self.lexer, self.levels, &source.text, lexemes);
        let mut first = 0..chart.parses.len().min(PARSES_SEARCHED) as u32;
        if let Some(flaw) = first.find_map(|parse| readings.of(&[parse])?.flaw) {
            return self.flawed(&flaw);
        }
        let message = format!("reading as far as this took more than the limit of {work} steps");
        let hint = "add brackets or lines of `precedence`, so that there are fewer ways to try";
        source.error(lexemes[chart.position].range.clone(), message).hint(hint)
    }

    /// The parser looks ahead, so it is run again with a lexeme that could be anything.
    fn refusal(&self, mut lexemes: Vec<Lexeme>, position: usize) -> Diagnostic {
        lexemes.truncate(position + 1);
        let anything = self.table.terminals.keys().copied().collect();
        let found = std::mem::replace(&mut lexemes[position].terminals, anything);
        let chart = self.chart(&lexemes, Precedence::Applied, MOST_WORK);
        lexemes[position].terminals = found;
        let can_end =
            (0..self.numbered_roots().len() as u32).any(|root| !chart.finished(root).is_empty());
        let is_wanted = |(own, number): &(&Terminal, &u32)| {
            chart.wanted.contains(**number as usize) || can_end && **own == Terminal::End
        };
        let mut wanted: Vec<_> = self.table.terminals.iter().filter(is_wanted).collect();
        let has_metavariables = self.lexer.dialect == Dialect::Rule;
        wanted.retain(|(own, _)| has_metavariables || !matches!(own, Terminal::Metavariable(_)));
        wanted.sort_by_key(|(_, number)| **number);
        let wanted: Vec<_> = wanted.into_iter().map(|(own, _)| *own).collect();
        unexpected(self.lexer, self.passage, &lexemes, &wanted)
    }
}
