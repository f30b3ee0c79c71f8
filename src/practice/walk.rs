//! A path through the configurations, as far as the answer is right.

use super::entries::Entry;
use super::legend::{Legend, Written};
use super::marks::{Link, Steps};
use super::mistake::{Fault, Kind, Mistake};
use super::reasons::Tutor;
use super::rows::Row;
use super::skips::Skip;
use crate::model::{Arrow, Configuration, Relation, plural};
use rustc_hash::FxHashMap;

pub struct Walk<'a> {
    pub tutor: Tutor<'a>,
    pub start: &'a Configuration,
    pub current: Option<Configuration>,
    /// The line of `current`.
    pub line: usize,
    /// The steps so far, taking each `->*` along the path that was found.
    pub steps: u64,
    /// Each `->*`, which may have paths of other lengths.
    skips: Vec<Skip>,
    /// The step at which each configuration first came.
    seen: FxHashMap<Configuration, u64>,
    /// Each step that came back to a configuration, with the step at which that first came.
    pub repeats: Vec<[u64; 2]>,
    /// The arrow that ended the last row.
    pub onward: Option<Link>,
    /// Rules that were named before their step, and their line.
    pub announced: Option<(Vec<String>, usize)>,
    /// The number of the last row, written or not, and that of the first configuration.
    numbering: Option<(u64, u64)>,
    first_arrow: Option<Arrow>,
}

impl<'a> Walk<'a> {
    pub fn new(tutor: Tutor<'a>, start: &'a Configuration) -> Walk<'a> {
        Walk {
            tutor,
            start,
            current: None,
            line: 1,
            steps: 0,
            skips: Vec::new(),
            seen: FxHashMap::from_iter([(start.clone(), 0)]),
            repeats: Vec::new(),
            onward: None,
            announced: None,
            numbering: None,
            first_arrow: None,
        }
    }

    pub fn here(&self) -> &Configuration {
        self.current.as_ref().unwrap_or(self.start)
    }

    /// `written` must be where the walk is.
    pub fn arrive(&mut self, written: &Written, line: usize) -> Result<Configuration, Mistake> {
        let here = self.here().clone();
        if !written.is(&here, &here.store) {
            let part = if written.has_term(here.term.as_ref()) { "store" } else { "term" };
            let (kind, whose) = match self.current {
                None => (Kind::OtherProgram, "was given"),
                Some(_) => (Kind::WrongResult, "the step before ends in"),
            };
            let mistake = kind.at(line, format!("this is not the {part} that {whose}"));
            return Err(mistake.corrected(self.tutor.printer.configuration(&here, None)));
        }
        (self.current, self.line) = (Some(here.clone()), line);
        Ok(here)
    }

    pub fn take(&mut self, to: Configuration, steps: u64, line: usize) {
        self.steps += steps;
        let first = *self.seen.entry(to.clone()).or_insert(self.steps);
        self.repeats.extend((first < self.steps).then_some([self.steps, first]));
        (self.current, self.line) = (Some(to), line);
    }

    /// Whether the answer so far can be this many steps.
    pub fn has_taken(&self, steps: u64) -> bool {
        let counted = self.steps - self.skips.iter().map(|skip| skip.length).sum::<u64>();
        steps.checked_sub(counted).is_some_and(|rest| self.tutor.can_take(&self.skips, rest))
    }

    /// "a trace of 5 steps"
    pub fn description(&self) -> String {
        match self.skips.is_empty() {
            true => format!("a trace of {}", plural(self.steps, "step")),
            false => "a trace that skips steps".into(),
        }
    }

    /// One entry of a trace, which may hold several configurations.
    pub fn row(&mut self, entry: &Entry, legend: &Legend) -> Result<(), Fault> {
        let Row { number, stages, onward } = Row::read(entry, self.current.is_none(), legend.words);
        let (line, pending) = (entry.line, std::mem::replace(&mut self.onward, onward));
        for (place, stage) in stages.iter().enumerate() {
            let written = legend.side(&entry.source, stage.configuration)?;
            // Each line may be a whole transition, which starts where the last one ended.
            let is_opening = place == 0 && stage.link.is_none() && stages.len() > 1;
            let here = self.here().clone();
            if self.current.is_none() || is_opening && written.is(&here, &here.store) {
                self.arrive(&written, line)?;
                let names = stage.rules.iter().map(|name| name.to_string());
                self.announced = (!stage.rules.is_empty()).then(|| (names.collect(), line));
                continue;
            }
            let link = stage.link.or(pending).unwrap_or(Link::UNWRITTEN);
            self.check_arrow(link, line)?;
            self.follow(link, &written, &stage.rules, line)?;
        }
        Ok(self.check_number(number, line)?)
    }

    fn follow(
        &mut self,
        link: Link,
        to: &Written,
        names: &[&str],
        line: usize,
    ) -> Result<(), Mistake> {
        let (tutor, from) = (self.tutor, self.here().clone());
        let announced = self.announced.take();
        let earlier = announced
            .iter()
            .map(|(names, line)| (names.iter().map(String::as_str).collect(), *line));
        let labels: Vec<(Vec<_>, _)> = earlier.chain([(names.to_vec(), line)]).collect();
        if link.steps == Steps::One {
            let step = tutor.step(&from, to, names, line)?;
            for (names, line) in &labels[..labels.len() - 1] {
                tutor.step(&from, to, names, *line)?;
            }
            self.take(step.to, 1, line);
            return Ok(());
        }
        let skip = tutor.skip(&from, to, line)?;
        for (names, line) in labels.iter().filter(|(names, _)| !names.is_empty()) {
            if !tutor.can_use(&skip, names) {
                let unused = || {
                    format!("no path from the line before to this one uses {}", names.join(" and "))
                };
                return Err(
                    Kind::WrongRule.at(*line, tutor.unknown_rule(names).unwrap_or_else(unused))
                );
            }
        }
        match link.steps {
            Steps::Exactly(steps) if tutor.can_take(std::slice::from_ref(&skip), steps) => {
                self.take(skip.to, steps, line)
            }
            Steps::Exactly(steps) => {
                let reason = format!("this is not {} from the line before", plural(steps, "step"));
                return Err(Kind::WrongCount.at(line, reason));
            }
            _ => {
                self.take(skip.to.clone(), skip.length, line);
                self.skips.push(skip);
            }
        }
        Ok(())
    }

    /// A trace may use any one arrow for its steps, but not `⇓`, nor the big one beside another.
    fn check_arrow(&mut self, link: Link, line: usize) -> Result<(), Mistake> {
        let Some(arrow) = link.arrow else { return Ok(()) };
        let (rules, first) = (self.tutor.rules, *self.first_arrow.get_or_insert(arrow));
        let is_big = rules.system(Relation::BigStep).is_some() && arrow == rules.notation.big_step;
        match arrow != rules.notation.small_step
            && (arrow == Arrow::Down || is_big && arrow != first)
        {
            true => Err(self.tutor.wrong_arrow(Relation::SmallStep, line)),
            false => Ok(()),
        }
    }

    /// A number counts the steps, or else the rows. The first configuration may be 0 or 1.
    fn check_number(&mut self, number: Option<u64>, line: usize) -> Result<(), Mistake> {
        let (usual, origin) = match self.numbering {
            Some((previous, origin)) => (previous + 1, origin),
            None if self.steps == 0 && number == Some(1) => (1, 1),
            None => (self.steps.min(1), 0),
        };
        let counts_steps =
            |number: u64| number.checked_sub(origin).is_some_and(|n| self.has_taken(n));
        if let Some(number) = number.filter(|&number| number != usual && !counts_steps(number)) {
            let mistake = Kind::WrongCount.at(line, format!("this is not step {number}"));
            return Err(mistake.corrected(format!("the same, numbered {}", self.steps + origin)));
        }
        self.numbering = Some((number.unwrap_or(usual), origin));
        Ok(())
    }
}
