//! Recorded steps, as a graph of shapes, and the loop that follows them.

use super::code::{Instruction, Move};
use crate::model::{Configuration, Int, Register, Store};

pub struct Shape {
    pub configuration: Configuration,
    /// If it can be the watched configuration, the guards that say that it is.
    pub repeat: Option<Box<[Instruction]>>,
    /// Any whose guards all hold is the step to take.
    edges: Vec<Edge>,
    /// Most steps only move a number, or not even that. Such an edge is also kept here, with where
    /// it leads, which takes a fifth off the time of a loop.
    plain: Option<(Option<Move>, usize)>,
}

pub struct Edge {
    pub code: Box<[Instruction]>,
    pub printed: Box<[Register]>,
    pub moves: Box<[Move]>,
    pub to: usize,
}

/// Where a replay has got to.
pub struct Progress {
    pub at: usize,
    /// It has all that has been printed.
    pub output: Store,
    most: u64,
    left: u64,
    /// How many numbers the watched configuration has printed.
    watched_output: usize,
}

#[derive(PartialEq)]
pub enum Stop {
    Done,
    /// The shape has no edge for the present values.
    Unrecorded,
}

impl Shape {
    pub fn new(configuration: Configuration, repeat: Option<Box<[Instruction]>>) -> Shape {
        Shape { configuration, repeat, edges: Vec::new(), plain: None }
    }

    pub fn add(&mut self, edge: Edge) {
        if edge.code.is_empty() && edge.printed.is_empty() && edge.moves.len() <= 1 {
            self.plain = Some((edge.moves.first().copied(), edge.to));
        }
        self.edges.push(edge);
    }

    /// The one whose guards hold, with its code run.
    #[inline(always)]
    fn edge(&self, values: &mut [Int]) -> Option<&Edge> {
        let mut edges = self.edges.iter();
        loop {
            let edge = edges.next()?;
            if runs(&edge.code, values) {
                return Some(edge);
            }
        }
    }
}

impl Progress {
    pub fn new(at: usize, most: u64, store: &Store, watched: &Store) -> Progress {
        let (output, watched_output) = (store.clone(), watched.printed_count());
        Progress { at, output, most, left: most, watched_output }
    }

    pub fn taken(&self) -> u64 {
        self.most - self.left
    }

    /// Takes recorded steps, and after the first stops where the run may be repeating itself.
    #[inline(never)]
    pub fn follow(&mut self, shapes: &[Shape], values: &mut [Int]) -> Stop {
        let (mut at, mut left) = (self.at, self.left);
        let stop = loop {
            let shape = &shapes[at];
            if left == 0 || self.may_repeat(shape, values) && left < self.most {
                break Stop::Done;
            }
            if let Some((only, to)) = shape.plain {
                if let Some(only) = only {
                    only.run(values);
                }
                (at, left) = (to, left - 1);
                continue;
            }
            let Some(edge) = shape.edge(values) else { break Stop::Unrecorded };
            if !edge.printed.is_empty() && !self.print(&edge.printed, values) {
                break Stop::Done;
            }
            for each in &edge.moves {
                each.run(values);
            }
            (at, left) = (edge.to, left - 1);
        };
        (self.at, self.left) = (at, left);
        stop
    }

    #[inline(always)]
    fn may_repeat(&self, shape: &Shape, values: &mut [Int]) -> bool {
        let Some(guards) = &shape.repeat else { return false };
        runs(guards, values) && self.output.printed_count() == self.watched_output
    }

    /// `false` at the limit on output, which the machine reports.
    #[cold]
    fn print(&mut self, printed: &[Register], values: &[Int]) -> bool {
        let print = |store: Store, own: &Register| store.printing(values[own.index()].clone());
        let longer = printed.iter().try_fold(self.output.clone(), print);
        longer.map(|longer| self.output = longer).is_ok()
    }
}

/// `Iterator::all` is not inlined here, and a call for each step halves the speed of a loop.
#[inline(always)]
fn runs(code: &[Instruction], values: &mut [Int]) -> bool {
    for instruction in code {
        if !instruction.run(values) {
            return false;
        }
    }
    true
}
