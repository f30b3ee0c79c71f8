//! Parses one text. It makes up to three attempts, each with a limit on its work, and chooses the
//! error that explains a failure.

use super::Result;
use super::ambiguity::Ambiguity;
use super::chart::{Chart, Precedence};
use super::heads::Heads;
use super::lexer::{Lexeme, Lexer};
use super::lexicon::{Terminal, TextKind};
use super::precedence::PrecedenceLevels;
use super::preferences::Preferences;
use super::readings::{ReadingFlaw, Readings};
use super::table::{Nonterminal, ParseTable};
use super::unexpected::unexpected;
use super::words::Passage;
use crate::model::{Diagnostic, Term, limits};

/// How many items and back pointers the chart of any text may have.
const LEAST_WORK: usize = 200_000;
/// How many more it may have for each token.
const WORK_PER_TOKEN: usize = 600;
/// How many it may have, however long the text is.
const MOST_WORK: usize = 12_000_000;
/// When the limit is reached, an ambiguity is looked for among so many of the first parses.
const PARSES_SEARCHED: usize = 5_000;

pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub heads: &'a Heads,
    pub levels: &'a PrecedenceLevels,
    pub preferences: &'a Preferences,
    pub table: &'a ParseTable,
    pub passage: Passage<'a>,
    /// The nonterminals to read the passage as. No two are the same.
    pub roots: &'a [Nonterminal],
}

impl<'a> Parser<'a> {
    /// The term for each of the roots, or `None` for a root that the text is not.
    pub fn parse(&self) -> Result<Vec<Option<Term>>> {
        let lexemes = self.lexer.split(self.passage)?;
        let work = (LEAST_WORK + WORK_PER_TOKEN * lexemes.len()).min(MOST_WORK);
        let chart = self.chart(&lexemes, Precedence::Applied, work);
        if let Some(readings) = self.readings(&chart, &lexemes) {
            return readings;
        } else if chart.is_out_of_work() {
            return Err(self.limit_error(&chart, &lexemes, work));
        }
        // Precedence only chooses, so a text may have a reading without it. Or it may have two.
        let liberal = Lexer { is_liberal: true, ..self.lexer }.split(self.passage)?;
        let attempt = |lexemes, precedence, work| {
            self.readings(&self.chart(lexemes, precedence, work), lexemes)
        };
        let readings = attempt(&liberal, Precedence::Applied, work)
            .or_else(|| attempt(&lexemes, Precedence::Ignored, LEAST_WORK));
        readings.unwrap_or_else(|| Err(self.syntax_error(lexemes, chart.position)))
    }

    fn numbered_roots(&self) -> Vec<u32> {
        self.roots.iter().filter_map(|root| self.table.nonterminals.get(root).copied()).collect()
    }

    fn chart(&self, lexemes: &[Lexeme], precedence: Precedence, work: usize) -> Chart<'a> {
        let mut chart = Chart::new(self.table, self.lexer.syntax, precedence, work);
        chart.fill(&self.numbered_roots(), lexemes);
        chart
    }

    /// The term for each of the roots, or `None` if `chart` has no parse of the whole text.
    fn readings(&self, chart: &Chart, lexemes: &[Lexeme]) -> Option<Result<Vec<Option<Term>>>> {
        if chart.position + 1 < lexemes.len() || chart.is_out_of_work() {
            return None;
        }
        let text = &self.passage.source.text;
        let mut readings =
            Readings::new(chart, self.lexer, self.levels, self.preferences, text, lexemes);
        let mut calls = 0..;
        let reading = |root| {
            self.table.nonterminals.get(root)?;
            let reading = readings.of(&chart.finished(calls.next()?))?;
            Some(reading.flaw.map_or(Ok(reading.value), |flaw| Err(self.flaw_error(&flaw))))
        };
        let terms: Vec<_> = self.roots.iter().map(reading).collect();
        terms
            .iter()
            .any(Option::is_some)
            .then(|| terms.into_iter().map(Option::transpose).collect())
    }

    fn flaw_error(&self, flaw: &ReadingFlaw) -> Diagnostic {
        let Parser { heads, levels, passage, lexer, .. } = *self;
        match flaw {
            ReadingFlaw::Ambiguous([a, b]) => {
                Ambiguity { syntax: lexer.syntax, heads, levels, passage }.error([a, b])
            }
            ReadingFlaw::LongNumber(at) => {
                let bits = limits::INTEGER_BITS;
                passage
                    .source
                    .error(*at, format!("this integer has more than the limit of {bits} bits"))
            }
        }
    }

    /// The error for a `chart` that reached its limit of `work`. The cause is nearly always an
    /// ambiguity, which then shows early.
    fn limit_error(&self, chart: &Chart, lexemes: &[Lexeme], work: usize) -> Diagnostic {
        let source = self.passage.source;
        let mut readings =
            Readings::new(chart, self.lexer, self.levels, self.preferences, &source.text, lexemes);
        let mut first = 0..chart.parses.len().min(PARSES_SEARCHED) as u32;
        if let Some(flaw) = first.find_map(|parse| readings.of(&[parse])?.flaw) {
            return self.flaw_error(&flaw);
        }
        let message = format!("reading as far as this took more than the limit of {work} steps");
        let hint = "add brackets or lines of `precedence`, so that there are fewer ways to try";
        source.error(lexemes[chart.position].range.clone(), message).hint(hint)
    }

    /// The error for a text whose lexeme at `position` does not fit. The parser looks ahead, so to
    /// learn what would fit, it is run again with a lexeme that could be anything.
    fn syntax_error(&self, mut lexemes: Vec<Lexeme>, position: usize) -> Diagnostic {
        lexemes.truncate(position + 1);
        let anything = self.table.terminals.keys().copied().collect();
        let found = std::mem::replace(&mut lexemes[position].terminals, anything);
        let chart = self.chart(&lexemes, Precedence::Applied, MOST_WORK);
        lexemes[position].terminals = found;
        let can_end =
            (0..self.numbered_roots().len() as u32).any(|root| !chart.finished(root).is_empty());
        let is_wanted = |(terminal, number): &(&Terminal, &u32)| {
            chart.wanted.contains(**number as usize) || can_end && **terminal == Terminal::End
        };
        let mut wanted: Vec<_> = self.table.terminals.iter().filter(is_wanted).collect();
        let has_metavariables = self.lexer.dialect == TextKind::Rule;
        wanted.retain(|(terminal, _)| {
            has_metavariables || !matches!(terminal, Terminal::Metavariable(_))
        });
        wanted.sort_by_key(|(_, number)| **number);
        let wanted: Vec<_> = wanted.into_iter().map(|(terminal, _)| *terminal).collect();
        unexpected(self.lexer, self.passage, &lexemes, &wanted)
    }
}
