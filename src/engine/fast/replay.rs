//! Taking again, on other numbers, steps that have been taken before.
//!
//! Each turn of a loop goes through the same terms, with different integers in them. A *shape* is
//! a configuration with a register in the place of each integer that changes. The search steps a
//! shape once, by the rules, while a [`Recorder`] notes the arithmetic and how each comparison came
//! out. From then on that step is those few instructions, and the next shape. Steps are still taken
//! one by one, and one that cannot be recorded goes back to the machine.

use super::code::Instruction;
use super::following::{Edge, Progress, Shape, Stop};
use super::recorder::{Notes, Recorder, Unrecordable};
use super::shapes::{Homes, filled};
use crate::engine::search::{Record, Search, Want};
use crate::model::{Comparison, Configuration, Relation, Span, Term};
use crate::rules::Rules;
use rustc_hash::FxHashMap;

/// Recording may cost a few nodes for each step of the run, up to this many, and after that one for
/// every few steps. So a run with no loop in it loses little.
const EARLY_CREDIT: u64 = 200_000;
const NODES_PER_STEP: u64 = 4;
const STEPS_PER_NODE: u64 = 4;
/// The most nodes that the shapes may hold, which bounds the memory.
const MOST_KEPT: u64 = 600_000;
/// Shapes that fill that room are forgotten after this many steps, to make way for a later loop.
const LIFETIME: u64 = 4 * STEPS_PER_NODE * MOST_KEPT;
/// No shape is made unless there is credit for a short loop of its like.
const FEWEST_SHAPES: u64 = 32;
const SHAPE_WEIGHT: u64 = 40;

#[derive(Default)]
pub struct Replay {
    recorder: Recorder,
    homes: Homes,
    shapes: Vec<Shape>,
    /// Equal terms from different lines stay apart, for the source pane.
    indices: FxHashMap<(Configuration, Vec<Span>), usize>,
    /// The last configuration that was given back, and its shape. The registers still hold it.
    parked: Option<(Configuration, usize)>,
    watched: Option<Configuration>,
    /// The age of the run when it last had no shapes.
    born: u64,
    spent: u64,
    kept: u64,
}

impl Replay {
    /// Takes up to `most` steps from `from`, where the run has had `age`, and says how many. It
    /// stops at any configuration that may be the `watched` one.
    pub fn run(
        &mut self,
        rules: &Rules,
        from: &mut Configuration,
        watched: Option<&Configuration>,
        most: u64,
        age: u64,
    ) -> u64 {
        // Where the search guesses, which step is first depends on how many goals it has opened,
        // and so on which of them are equal.
        if rules.declared.as_ref().is_some_and(|own| own.guessing.contains(&Relation::SMALL_STEP)) {
            return 0;
        }
        if self.kept >= MOST_KEPT && age - self.born >= LIFETIME {
            *self = Replay { born: age, ..Replay::default() };
        }
        let early = EARLY_CREDIT.min(age.saturating_mul(NODES_PER_STEP));
        let credit = early + (age - self.born) / STEPS_PER_NODE;
        watched.into_iter().for_each(|own| self.watch(rules, own));
        let Ok(at) = self.enter(rules, from, credit) else { return 0 };
        let mut progress = Progress::new(at, most, from.store(), watched.unwrap_or(from).store());
        loop {
            let stop = progress.follow(&self.shapes, &mut self.recorder.file.get_mut().values);
            let credit = credit + progress.taken() / STEPS_PER_NODE;
            if stop == Stop::Done || self.record(rules, progress.at, credit).is_err() {
                break;
            }
        }
        let values = &self.recorder.file.get_mut().values;
        *from = filled(&self.shapes[progress.at].configuration, values, &progress.output);
        self.parked = Some((from.clone(), progress.at));
        progress.taken()
    }

    fn watch(&mut self, rules: &Rules, watched: &Configuration) {
        if !self.watched.as_ref().is_some_and(|own| is_one(own, watched)) {
            self.watched = Some(watched.clone());
            for at in 0..self.shapes.len() {
                self.shapes[at].repeat = self.repeat(rules, &self.shapes[at].configuration);
            }
        }
    }

    /// The guards under which `shape` is the watched configuration, but for input and output.
    fn repeat(&self, rules: &Rules, shape: &Configuration) -> Option<Box<[Instruction]>> {
        let size = |own: &Configuration| own.term.as_ref().map(Term::size);
        let watched = self.watched.as_ref().filter(|own| size(own) == size(shape))?;
        let [shape, watched] = [shape, watched].map(|own| rules.representative(own));
        let mut guards = Vec::new();
        for (own, other) in shape.parts().zip(watched.parts()) {
            let guard = |pair| Instruction::Guard(Comparison::Equal, pair, true);
            guards.extend(self.recorder.pairs(own, other)?.into_iter().map(guard));
        }
        Some(guards.into())
    }

    fn enter(
        &mut self,
        rules: &Rules,
        from: &Configuration,
        credit: u64,
    ) -> Result<usize, Unrecordable> {
        // Entering anew would keep one more shape for each pause, with that moment's numbers in it.
        if let Some((_, at)) = self.parked.take().filter(|(parked, _)| is_one(parked, from)) {
            return Ok(at);
        }
        self.spend(from, credit)?;
        let shape = self.homes.enter(from, self.recorder.file.get_mut())?;
        Ok(self.shape(rules, shape))
    }

    fn spend(&mut self, on: &Configuration, credit: u64) -> Result<(), Unrecordable> {
        let spent = self.spent + weight(on);
        let is_too_large = weight(on) > credit / FEWEST_SHAPES;
        if on.term.is_none() || is_too_large || spent > credit || self.kept >= MOST_KEPT {
            return Err(Unrecordable);
        }
        self.spent = spent;
        Ok(())
    }

    fn shape(&mut self, rules: &Rules, configuration: Configuration) -> usize {
        let spans = configuration.parts().flat_map(Term::subterms).map(Term::span).collect();
        let at = *self.indices.entry((configuration.clone(), spans)).or_insert(self.shapes.len());
        if at == self.shapes.len() {
            self.kept += weight(&configuration);
            let repeat = self.repeat(rules, &configuration);
            self.shapes.push(Shape::new(configuration, repeat));
        }
        at
    }

    /// Adds the edge that the registers' present values take from this shape.
    fn record(&mut self, rules: &Rules, at: usize, credit: u64) -> Result<(), Unrecordable> {
        let from = self.shapes[at].configuration.clone();
        self.spend(&from, credit)?;
        let mut search = Search::over(rules, Record::Nothing, &self.recorder);
        let answer = search.solve(Relation::SMALL_STEP, &from, Want::First);
        self.spent += search.effort();
        drop(search);
        let Notes { code, prints, is_spoilt } = self.recorder.notes.take();
        let solution =
            answer.ok().filter(|_| !is_spoilt).and_then(|own| own.solutions.into_iter().next());
        let (to, _) = rules.labelled(solution.ok_or(Unrecordable)?.to);
        let printed = match to.state.only() {
            Some(Term::Registers(store)) => store.printed[..].into(),
            _ => Box::<[_]>::default(),
        };
        // A print that is thrown away could still meet the limit on output.
        if printed.len() != prints || to.term.is_none() || weight(&to) > credit / FEWEST_SHAPES {
            return Err(Unrecordable);
        }
        let file = self.recorder.file.get_mut();
        let (to, moves) = self.homes.settle(&to, file)?;
        let moves = file.in_sequence(&moves, code.len());
        let edge = Edge { code: code.into(), printed, moves, to: self.shape(rules, to) };
        self.shapes[at].add(edge);
        Ok(())
    }
}

/// Whether the two are one and the same, without a look inside their terms.
fn is_one(a: &Configuration, b: &Configuration) -> bool {
    a.term.as_ref().zip(b.term.as_ref()).is_some_and(|(a, b)| a.is(b)) && a.state == b.state
}

fn weight(configuration: &Configuration) -> u64 {
    let weight = |part: &Term| match part {
        Term::Store(store) => store.len() as u64,
        Term::Registers(store) => store.held.len() as u64,
        _ => part.size().into(),
    };
    SHAPE_WEIGHT + configuration.parts().map(weight).sum::<u64>()
}
